"""A device's operating limits and the availability of its data, from its judged days."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.trace import Severity
from compliance.control.models import Level, Parameter
from compliance.monitoring import judging
from compliance.monitoring.doubts import Lack
from compliance.monitoring.features import (
    DailyAverages,
)
from compliance.monitoring.models import CanisterExchange, DeviceDay, ExcludedPeriod
from compliance.monitoring.requirements.devices import UNTIMED, MonitoredDevice
from compliance.records.kinds import kind_of
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName
from compliance.tenancy.current import org_url

KEY, UPSETS_KEY = "excursions", "limits_during_upsets"
Verdict = DeviceDay.Verdict


def operating_limits(monitored: MonitoredDevice) -> Iterator[Requirement]:
    device, monitoring = monitored.device, monitored.monitoring
    if not (judging.has_averages(device) or device.operating_requirement):
        return
    duty = RequirementName(KEY, "Operating limits and data availability", monitoring.citations.excursion)
    yield from _excursions(monitored, duty)
    others = [row for row in monitored.judged if row.verdict != Verdict.EXCURSION]
    doubtful: dict[tuple[str, Remedy], list[date]] = defaultdict(list)
    for row in (row for row in others if row.verdict == Verdict.OPEN):
        for doubt in _doubts(monitored, row):
            doubtful[doubt].append(row.day)
    for (detail, remedy), days in doubtful.items():
        yield duty.of(device, Days(*days), State.UNDETERMINED, detail, remedy)
    yield monitored.not_judged(duty)
    yield from monitored.unlogged(duty, monitored.ended)
    yield monitored.not_ended(duty)
    vented = Days(*(row.day for row in others if row.vented_minutes))
    parameters = [parameter for parameter in device.parameters.all() if parameter.is_continuous]
    evidence = [parameter for parameter in parameters if not parameter.retired_at]
    yield duty.of(
        device, vented, State.MET, f"The monitoring records show no {monitoring.excursion}.", None, evidence
    )
    idle = Days(*(row.day for row in others)) - vented
    yield duty.of(device, idle, State.DOES_NOT_APPLY, "No venting that the rule monitors is on record.")


def _excursions(monitored: MonitoredDevice, duty: RequirementName) -> Iterator[Requirement]:
    device, monitoring = monitored.device, monitored.monitoring
    if not (rows := [row for row in monitored.judged if row.verdict == Verdict.EXCURSION]):
        return
    records = {record.day: record for record in monitored.logs.excursions if record.device_id == device.pk}
    excuses = monitoring.excuses(device, rows)
    for row in rows:
        found, evidence = " ".join(dict.fromkeys(_found(row))), [*filter(None, [records.get(row.day)])]
        if excuse := excuses.get(row.day):
            detail = f"{found} {excuse.reason}"
            yield duty.of(
                device, Days(row.day), excuse.state, detail, excuse.remedy, [*evidence, *excuse.evidence]
            )
            if not excuse.state.is_open:  # What else is unknown of the day is not excused with it.
                for detail, remedy in _doubts(monitored, row):
                    yield duty.of(device, Days(row.day), State.UNDETERMINED, detail, remedy)
        else:
            lacks_data = any(result["insufficient_data"] for result in row.results)
            detail = f"{found} Each such day is {_one(monitoring.excursion)}."
            remedy = Remedy("Load any readings that are missing", org_url("datafile-load"))
            yield duty.of(
                device, Days(row.day), State.NOT_MET, detail, remedy if lacks_data else None, evidence
            )


def _one(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def _found(row: DeviceDay) -> Iterator[str]:
    """Say what made a day an excursion. It omits figures and episodes, so that like days are one entry."""
    if row.breaches:
        yield "The operating requirement of the monitoring plan was not met."
    for result in row.results:
        if result["past_level"]:
            limit = judging.level_of(result)
            yield f"{result['name']}: an average was {judging.side_of(result)} the {limit}."
        if result["insufficient_data"]:
            yield f"{result['name']}: the monitoring data were insufficient."


def _doubts(monitored: MonitoredDevice, row: DeviceDay) -> Iterator[tuple[str, Remedy]]:
    correct = Remedy("Open those days, and correct the records behind them", monitored.calendar_url)
    if not row.lacks:  # Judged by an earlier version, and waiting to be judged again.
        yield from ((doubt, correct) for doubt in row.doubts)
    for doubt, (lack, parameter) in zip(row.doubts, row.lacks, strict=False):
        yield UNTIMED if lack == Lack.TIMING else doubt, _remedy(monitored, Lack(lack), parameter)
    for finding in row.findings:
        if finding["severity"] != Severity.NOTE and finding["key"] not in judging.JUDGED_APART:
            yield f"{finding['place']}: {finding['message']}", correct


def _remedy(monitored: MonitoredDevice, lack: Lack, parameter: int | None) -> Remedy:
    device = monitored.device
    match lack:
        case Lack.PARAMETER:
            label = f"Enter the monitored parameter of {device}, with its operating limit"
            return Remedy.add(label, Parameter, device=device)
        case Lack.LIMIT:
            return Remedy.add("Enter the operating limit that was in force", Level, parameter=parameter)
        case Lack.READINGS:
            label = "Load readings for the time of venting, or correct the entries that leave it out"
            return Remedy(label, monitored.calendar_url)
        case Lack.EXPORT:
            label = "Load those readings. If there are none, log a monitor outage for that time"
            return Remedy(label, org_url("datafile-load"))
        case Lack.TIMING:
            return monitored.log_the_venting
        case Lack.AGREEMENT:
            label = "Correct the period of non-operation, or log the batch's actual venting periods"
            return Remedy(label, f"{kind_of(ExcludedPeriod).url()}?device={device.pk}")
        case Lack.EXCHANGE:
            return Remedy.add(
                f"Log that exchange of the canister of {device}", CanisterExchange, device=device
            )
        case Lack.PLAN:
            return Remedy.edit(f"Replace the operating requirement of {device} with parameters", device)


def limits_during_upsets(monitored: MonitoredDevice) -> Iterator[Requirement]:
    """The limits apply at all times, though an upset's readings are left out of a batch cycle's average."""
    if not (rule := monitored.device.regulation.get(DailyAverages)):
        return
    title = "Operating limits during start-up, shutdown and malfunction"
    duty = RequirementName(UPSETS_KEY, title, rule.at_all_times)
    load = Remedy("Load the readings of that period", org_url("datafile-load"))
    outcomes = {
        Severity.ERROR: (State.NOT_MET, monitored.record_the_failure),
        Severity.WARNING: (State.UNDETERMINED, load),
        Severity.NOTE: (State.MET, None),
    }
    for row in monitored.judged:
        for finding in (finding for finding in row.findings if finding["key"] == judging.UPSET):
            state, remedy = outcomes[finding["severity"]]
            periods = [
                period
                for period in monitored.logs.of(monitored.device, ExcludedPeriod)
                if period.kind != ExcludedPeriod.Kind.NON_OPERATION
                and row.day in monitored.days_of([period.seconds])
            ]
            detail = f"{finding['place']}: {finding['message']}"
            yield duty.of(monitored.device, Days(row.day), state, detail, remedy, periods)
            yield from monitored.unlogged(duty, Days(row.day))
