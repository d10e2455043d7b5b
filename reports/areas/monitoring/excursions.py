"""A device's excursions, §63.1335(e)(6)(iii)(B), with every daily average in the workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from calculations.intervals import Interval
from calculations.years import DAY, Span, common, long_date
from compliance.control.models import ControlDevice
from compliance.monitoring import judging, operating_requirements, unloaded
from compliance.monitoring.daily_averages import KEPT_TO_THE_LIMIT
from compliance.monitoring.features import (
    Monitoring,
    RecordedFailures,
)
from compliance.monitoring.models import DeviceDay, Excursion, Malfunction, RequirementLapse
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import OperatingDays, monitored_days
from compliance.monitoring.panel import needing_a_cause
from compliance.monitoring.requirements.excursions import KEY
from compliance.monitoring.venting import overlapping
from compliance.monitoring.whole_batches import LOOK_BACK_DAYS
from compliance.production.models import Batch
from compliance.records.kinds import kind_of
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from reports.areas import runs, totals
from reports.areas.entries import counted, state_operating_day
from reports.areas.monitoring import bypass
from reports.areas.monitoring.logs import Logs
from reports.builder import ReportBuilder
from reports.facts.values import numbered_words, remark
from reports.snapshot import Block, Facts, Sheet, Table, Text
from reports.subjects import PERIODIC

Verdict = DeviceDay.Verdict
STATED = ("average", "level", "available", "needed", "past_level", "insufficient_data")
FEW = 4
"""Of a parameter with more averages in a day, those within the level are left to the workbook."""


def blocks(device: ControlDevice, logs: Logs, builder: ReportBuilder) -> Iterator[Block]:
    if not (judging.has_days(device) and logs.is_under_the_rule(device)):
        return
    span = common(logs.span, monitored_days(device))
    word = device.regulation[Monitoring].excursion
    days = [day for day in logs.days[device] if span.holds(day.day)]
    url, verdicts = org_url("controldevice-calendar", pk=device.pk), Counter(day.verdict for day in days)
    if device in logs.recalculating:
        builder.block(f"The days of {device} are being recalculated.", url)
    if len(days) < span.length:
        builder.block(f"Not every operating day of {device} has ended and been judged.", url)
    vented = [day for day in days if day.vented_minutes]
    state_operating_day(builder, device.source)
    stated = builder.state("monitoring", device, days=span.length, days_with_venting=len(vented))
    stated.add(
        minutes_vented=sum(day.vented_minutes for day in vented), excursion_days=verdicts[Verdict.EXCURSION]
    )
    if days and not vented:
        text = f"No venting to {device} is on record, so no day of it was judged against an operating limit."
        builder.ask_to_review(text, url)
        yield Text(text=text)
    yield Facts(
        rows=[
            ("Operating day starts", f"{device.source.day_starts:%H:%M}, {device.place.time_zone}"),
            ("Days with venting", f"{len(vented)} of {span.length}"),
            ("Time vented", lasting(sum(day.vented_minutes for day in vented))),
            (f"Days with {word}s", str(verdicts[Verdict.EXCURSION])),
        ],
        totals=[builder.add_up(totals.of_days(device, days, word))],
    )
    yield from _excursions(device, [day for day in days if day.verdict == Verdict.EXCURSION], logs, builder)
    found = [(day.day, finding) for day in days for finding in day.findings if _is_listed(finding)]
    if found:
        for day, finding in found:
            said = " ".join(filter(None, (finding["place"], finding["message"], finding["citation"])))
            builder.state(
                "monitoring.day", device, day, finding=remark(said, finding["key"], [finding["place"]])
            )
        yield Table(
            caption="Other findings",
            headings=["Operating days", "Parameter", "Finding", "Paragraph"],
            rows=runs.by_days(
                (day, [finding["place"], finding["message"], finding["citation"]]) for day, finding in found
            ),
        )
    yield from bypass.blocks(device, days, builder)
    if doubtful := [day for day in days if day.doubts]:
        yield _doubts(device, doubtful, builder)
    logs.include_requirements(device, builder)
    states = {requirement.state for requirement in builder.requirements_of(device) if requirement.key == KEY}
    if (
        State.MET in states
        and states <= {State.MET, State.DOES_NOT_APPLY}
        and not verdicts[Verdict.EXCURSION]
    ):
        stated.add(no_excursion=True)
        yield Text(text=f"{device} had no {word}.", tone="statement")


def _is_listed(finding: dict[str, Any]) -> bool:
    """The bypass has its own tables, and an upset that kept to the limit is among the excluded periods."""
    return not (finding["message"] == KEPT_TO_THE_LIMIT or finding["key"] in judging.BYPASS_FINDINGS)


def _excursions(
    device: ControlDevice, days: Sequence[DeviceDay], logs: Logs, builder: ReportBuilder
) -> Iterator[Block]:
    if not days:
        return
    records = list(Excursion.objects.filter(device=device, day__in=[day.day for day in days]).order_by("day"))
    builder.rely_on(records)
    monitoring = device.regulation[Monitoring]
    number = counted(len(days), monitoring.excursion)
    text = f"{device} had {number}. {monitoring.consequence}".strip()
    if monitoring.excuses(device, days):  # Then the summary may have no failure that tells of them.
        builder.activities.append(f"{device} had {number}.")
    yield Text(text=text, totals=[builder.add_up(totals.of_days(device, days, monitoring.excursion))])
    _check(device, days, records, builder)
    for record in records:
        stated = builder.state("monitoring.day", device, record.day, excursion=True)
        stated.add(cause=record.cause, corrective_action=record.corrective_action)
    if averaged := [day for day in days if any(result["excursion"] for result in day.results)]:
        yield _averages(device, averaged, builder)
        if builder.subject.type is not PERIODIC:  # That report has a section for every period without data.
            yield from _gaps(device, averaged, logs)
    if breaches := runs.by_days((day.day, [" ".join(day.breaches)]) for day in days if day.breaches):
        lapses = [lapse.description.rstrip(".") for lapse in RequirementLapse.objects.filter(device=device)]
        for day in days:
            builder.state(
                "monitoring.day", device, day.day, breach=remark(" ".join(day.breaches), own=lapses)
            )
        yield Table(
            caption="Excursions as the monitoring plan defines them",
            citation=operating_requirements.citation(device),
            headings=["Operating days", "What was found"],
            rows=breaches,
        )
    yield Table(
        caption="Causes and corrective actions",
        headings=["Operating days", "Cause", "Corrective action"],
        rows=runs.by_days(
            (record.day, [record.cause or "Not on record", record.corrective_action or "Not on record"])
            for record in records
        ),
    )


def _averages(device: ControlDevice, days: Sequence[DeviceDay], builder: ReportBuilder) -> Table:
    monitoring = device.regulation[Monitoring]
    word, citation = monitoring.excursion, monitoring.citations.report
    listed = [
        (day, result)
        for day in days
        for result in day.results
        if result["excursion"] or _gives_context(result, day)
    ]
    for day, result in listed:
        _state_average(device, day, result, builder)
    return Table(
        caption=f"{word.capitalize()}s of {device}",
        citation=citation,
        headings=[
            *("Operating days", "Parameter", "Average", "Operating limit", "Data availability"),
            f"{word.capitalize()} type",
        ],
        rows=runs.by_days((day.day, _average_cells(result, day)) for day, result in listed),
        numbers=[2],
    )


def _average_cells(result: dict[str, Any], day: DeviceDay) -> list[str]:
    """Days with no reading at all are alike, however long they vented and whatever their batches."""
    level, why = judging.level_of(result), judging.type_of(result) or "–"
    own = (other for other in day.results if other["parameter"] == result["parameter"])
    if result["insufficient_data"] and not any(
        other["available"] or other["readings_averaged"] for other in own
    ):
        return [result["name"], "none", level, "No data", why]
    data = judging.data_of(result, before_unit="\n")
    return [f"{result['name']}: {result['over']}", judging.average_of(result), level, data, why]


def _gaps(device: ControlDevice, days: Sequence[DeviceDay], logs: Logs) -> Iterator[Table]:
    clock, gaps = OperatingDays(device.source), defaultdict[str, list[Interval]](list)
    for day in days:
        for result in (result for result in day.results if result["insufficient_data"]):
            gaps[result["name"]] += clock.in_seconds(day.day, result["gap_minutes"])
    if rows := [
        [*runs.start_and_duration(run, clock), name]
        for name, own in gaps.items()
        for run in runs.unbroken(own, logs.venting(device).vented)
    ]:
        yield Table(
            caption="Periods of venting in which data were not collected",
            citation=device.regulation[Monitoring].citations.report,
            headings=["Started", "Duration", "Parameter"],
            rows=rows,
        )


def _state_average(
    device: ControlDevice, day: DeviceDay, result: dict[str, Any], builder: ReportBuilder
) -> None:
    stated = builder.state(
        "monitoring.average", device, day.day, result["name"], numbered_words(result["over"])
    )
    stated.add(**{name: result[name] for name in STATED})
    clock = OperatingDays(device.source)
    for start, end in result["gap_minutes"] if result["insufficient_data"] else ():
        started = clock.local(clock.start(day.day) + 60 * start)
        builder.state("monitoring.no_data", device, started, result["name"], minutes=end - start)


def _gives_context(result: dict[str, Any], day: DeviceDay) -> bool:
    """Whether a result that is no excursion is listed beside those that are."""
    only_counts_data = result["average"] is None and result["level"] is None
    return not only_counts_data and sum(e["parameter"] == result["parameter"] for e in day.results) <= FEW


def _check(
    device: ControlDevice, days: Sequence[DeviceDay], records: Sequence[Excursion], builder: ReportBuilder
) -> None:
    monitoring = device.regulation[Monitoring]
    if unexplained := sum(not record.is_explained for record in records):
        message = f"{device}: {needing_a_cause(unexplained, monitoring.excursion)}"
        builder.ask_to_review(message, f"{kind_of(Excursion).url()}?device={device.pk}")
    clock, failures = OperatingDays(device.source), Malfunction.objects.filter(source=device.source)
    if not ((rule := device.regulation.get(RecordedFailures)) and rule.has_own_section):
        return
    if lacking := [
        long_date(day.day)
        for day in days
        if (day.breaches or any(result["past_level"] for result in day.results))
        and not overlapping(failures, clock.seconds(Span(day.day, day.day))).exists()
    ]:
        fault = (
            "missed its operating requirement"
            if device.operating_requirement
            else "was past an operating limit"
        )
        message = (
            f"{device} {fault} on {counted(len(lacking), 'day')}, first on {lacking[0]}, with "
            f"no failure on record. {rule.citation} asks for the excess emissions of each."
        )
        builder.ask_to_review(message, kind_of(Malfunction).url())


def _doubts(device: ControlDevice, days: Sequence[DeviceDay], builder: ReportBuilder) -> Table:
    by_doubt: dict[str, list[date]] = defaultdict(list)
    for day in days:
        for doubt in day.doubts:
            by_doubt[doubt].append(day.day)
    logged = Batch.objects.filter(
        unit_operation__process_unit__source=device.source,
        day__range=(days[0].day - LOOK_BACK_DAYS * DAY, days[-1].day + DAY),
    )
    batches = sorted(set(logged.values_list("name", flat=True)))
    for doubt, on in by_doubt.items():
        builder.state("monitoring.doubt", device, on[0], on[-1], days=len(on), why=remark(doubt, own=batches))
    untimed = [doubt for doubt in by_doubt if doubt.startswith(judging.UNTIMED)]
    if len(untimed) > runs.MOST_APART:  # Each names its own day's batches, so they would fill pages.
        on = sorted({day for doubt in untimed for day in by_doubt.pop(doubt)})
        by_doubt[f"{judging.UNTIMED} batches of each of those days."] = on
    return Table(
        caption="Days whose records are incomplete",
        headings=["First day", "Last day", "Days", "Why"],
        rows=[[long_date(on[0]), long_date(on[-1]), str(len(on)), doubt] for doubt, on in by_doubt.items()],
        numbers=[2],
    )


COLUMNS = {
    "Parameter": "name",
    "Over": "over",
    "Average": "average",
    "Unit": "unit",
    "Level is a": "bound",
    "Level": "level",
    "Readings averaged": "readings_averaged",
    "Data counted in": "counted_in",
    "Needed": "needed",
    "Available": "available",
}
FIGURES = ("average", "unit", "bound", "level", "readings_averaged", "needed", "available")


def _is_excursion(result: dict[str, Any]) -> str:
    if result["excursion"]:
        return "Yes"
    return State.UNDETERMINED.label if unloaded.KEY in result else "No"


def sheets(logs: Logs, builder: ReportBuilder) -> Iterator[Sheet]:
    results = [
        (device, day, result) for device, days in logs.days.items() for day in days for result in day.results
    ]
    rows: list[list[str | float | None]] = [
        [
            *(device.name, str(day.day), *(result[key] for key in COLUMNS.values())),
            *(day.vented_minutes, _is_excursion(result)),
        ]
        for device, day, result in results
    ]
    if rows:
        word = logs.devices[0].regulation[Monitoring].excursion.capitalize()
        headings = ["Device", "Operating day", *COLUMNS, "Vented that day (min)", word]
        values = (
            [
                device.name,
                day.day,
                result["name"],
                numbered_words(result["over"]),
                *(result[key] for key in FIGURES),
                day.vented_minutes,
                result["excursion"],
            ]
            for device, day, result in results
        )
        sheet = Sheet(name="Averages", headings=headings, rows=rows, dates=[1])
        yield builder.state_rows("monitoring.average_rows", sheet, values)
    yield from bypass.sheets(logs.days, builder)
