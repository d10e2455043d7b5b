"""A bypass line must divert nothing, and a flow indicator or a monthly look at its seal must show that."""

from collections.abc import Iterator
from datetime import date
from itertools import chain
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from calculations.days import Days
from calculations.intervals import Interval
from calculations.years import DAY, Span, common
from compliance.control.device_requirements import BYPASS_FLOW
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring import deadlines
from compliance.monitoring.models import BypassEvent, SealInspection
from compliance.monitoring.operating_days import monitored_days
from compliance.monitoring.requirements.devices import MonitoredDevice
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName
from compliance.tenancy.current import org_url

KEY, SEALS_KEY = "bypass", "seal_inspections"
FAILURES: dict[str, str] = {
    BypassEvent.Kind.DIVERSION: "The log shows that gas was diverted from the device.",
    BypassEvent.Kind.SEAL_BROKEN: "The log shows that the seal of the bypass line was broken.",
    BypassEvent.Kind.VALVE_MOVED: "The log shows that the bypass damper or valve was moved.",
}
"""A key that was checked out, or an indicator that was out, is reported but shows no diversion."""
INDICATOR_OUT = "The flow indicator was not operating for some of the venting."


def bypass_line(monitored: MonitoredDevice) -> Iterator[Requirement]:
    device = monitored.device
    if not (citation := monitored.monitoring.citations.bypass):
        return
    duty, clear = RequirementName(KEY, "No bypass of the device", citation), monitored.ended
    for event in monitored.logs.of(device, BypassEvent):
        days = monitored.days_of([event.seconds])
        if event.kind in FAILURES:
            clear -= days
            needs_no_gas = event.kind != BypassEvent.Kind.DIVERSION
            yield from monitored.failure(
                duty, [event.seconds], FAILURES[event.kind], [event], needs_no_gas=needs_no_gas
            )
        elif event.kind == BypassEvent.Kind.INDICATOR_OUT:
            remedy = Remedy.edit("Correct the entry if the indicator was operating", event)
            vented = monitored.days_of(monitored.vented_in(event.seconds))
            yield duty.of(device, vented, State.UNDETERMINED, INDICATOR_OUT, remedy, [event])
            yield from monitored.venting_unknown(duty, days)
    indicators = [
        parameter
        for parameter in device.parameters.all()
        if parameter.measures == BYPASS_FLOW and not parameter.retired_at
    ]
    if indicators:
        yield from _by_the_indicator(monitored, duty)
        detail = "Neither the flow indicator nor the log shows a diversion."
        yield duty.of(
            device, clear - monitored.days_of(_diverted(monitored)), State.MET, detail, None, indicators
        )
    elif device.bypass == ControlDevice.Bypass.FLOW_INDICATOR:
        label = f"Enter the bypass flow indicator of {device} as a parameter, and load its readings"
        remedy = Remedy.add(label, Parameter, device=device, measures=BYPASS_FLOW)
        detail = "No readings of the bypass flow indicator are on record."
        yield duty.of(device, monitored.ended, State.UNDETERMINED, detail, remedy)
    elif device.bypass == ControlDevice.Bypass.SEAL:
        yield from _by_the_seal(monitored, duty, clear)
    if indicators or device.bypass != ControlDevice.Bypass.NONE:
        yield monitored.not_ended(duty)


def _by_the_seal(monitored: MonitoredDevice, duty: RequirementName, clear: Days) -> Iterator[Requirement]:
    """An empty log shows nothing. The record that does is the month's inspection, §63.1326(e)(4)."""
    device, detail = monitored.device, "The log shows no diversion, broken seal or moved valve."
    remedy = Remedy.add(f"Log that month's inspection of the seal of {device}", SealInspection, device=device)
    for month in _months(monitored):
        days, intact = month.days & clear, [made for made in month.inspections if made.intact]
        clear -= days
        if intact:
            yield duty.of(
                device, days, State.MET, f"{detail} An inspection found the seal intact.", None, intact
            )
        elif month.is_running:
            yield duty.of(
                device, days, State.NOT_YET_DUE, f"{detail} The month's inspection is still to come."
            )
        else:
            unseen = f"{detail} But no inspection in the month found the seal intact."
            yield duty.of(device, days, State.UNDETERMINED, unseen, remedy)
    yield duty.of(device, clear, State.MET, f"{detail} So short a part of a month needs no inspection.")


def _diverted(monitored: MonitoredDevice) -> list[Interval]:
    """The times in which the flow indicator shows a diversion."""
    days = (monitored.clock.in_seconds(row.day, row.bypass.get("diversions", ())) for row in monitored.judged)
    return list(chain.from_iterable(days))


def _by_the_indicator(monitored: MonitoredDevice, duty: RequirementName) -> Iterator[Requirement]:
    read = [row for row in monitored.judged if row.bypass]
    detail = "The flow indicator shows that gas was diverted from the device."
    yield from monitored.failure(duty, _diverted(monitored), detail)
    blind = Days(*(row.day for row in read if any(found["key"] == "indicator_out" for found in row.findings)))
    load = Remedy("Load the readings of the bypass flow indicator", org_url("datafile-load"))
    detail = "No readings of the flow indicator are on record for some of the venting."
    yield duty.of(monitored.device, blind, State.UNDETERMINED, detail, load)
    unread = Days(*(row.day for row in monitored.judged if not row.bypass))
    detail = "The indicator's readings have not been judged yet."
    yield duty.of(monitored.device, unread, State.UNDETERMINED, detail, load)
    yield monitored.not_judged(duty)
    if out := Days(*(row.day for row in read if row.bypass["outages"])):
        yield from monitored.venting_unknown(duty, out)


def seal_inspections(monitored: MonitoredDevice) -> Iterator[Requirement]:
    device, citation = monitored.device, monitored.monitoring.citations.seals
    if not citation:
        return
    duty = RequirementName(SEALS_KEY, "Monthly inspection of the bypass seal", citation)
    source, broken = device.source, Days()
    for inspection in monitored.logs.inspections_of(device):
        if not inspection.intact:
            detail, day = "An inspection found the seal broken or the valve moved.", inspection.inspected_on
            broken |= Days(day) & monitored.days
            whole_day = [monitored.clock.seconds(Span(day, day))]
            yield from monitored.failure(duty, whole_day, detail, [inspection], needs_no_gas=True)
    remedy = Remedy.add(f"Log that month's inspection of {device}", SealInspection, device=device)
    for month in _months(monitored):
        if month.inspections:
            detail = "The seal was inspected in the month."
            yield duty.of(device, month.days - broken, State.MET, detail, None, month.inspections)
        elif month.is_running:
            yield duty.of(
                device, month.days, State.NOT_YET_DUE, "An inspection is due by the end of the month."
            )
        else:
            unrecorded = max(month.first_day, device.first_day, source.compliance_date) < source.records_start
            state = State.UNDETERMINED if unrecorded else State.NOT_MET
            detail = "No inspection of the seal is on record for the month."
            yield duty.of(device, month.days, state, detail, remedy)


class Month(NamedTuple):
    """Some days of a month that needs an inspection, as their report knows it."""

    first_day: date
    days: Days
    inspections: list[SealInspection]
    is_running: bool


def _months(monitored: MonitoredDevice) -> Iterator[Month]:
    """A month can lie in two reporting periods. The first knows nothing of what the second will bring."""
    device, logs, source = monitored.device, monitored.logs, monitored.device.source
    for first in logs.span.months() if device.bypass == ControlDevice.Bypass.SEAL else ():
        month = Span(first, first + relativedelta(months=1) - DAY)
        if not deadlines.needs_an_inspection(month, logs.under_the_rule(device)):
            continue
        days = Days(common(Span(monitored_days(device).start, date.max), common(month, logs.span)))
        period_end = min(next(source.schedule.periods_from(first)).span.end, month.end)
        early = days & Days(Span(first, period_end))
        for part, end in ((early, period_end), (days - early, month.end)):
            known = Span(first, min(end, logs.known_through))
            made = [own for own in logs.inspections_of(device) if known.holds(own.inspected_on)]
            yield Month(first, part, made, known.end < month.end or source.place.today() <= month.end)
