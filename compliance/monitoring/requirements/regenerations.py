"""Each regeneration of a carbon bed must keep to the operating limits of its flow and its temperature."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from calculations import intervals
from calculations.days import Days
from calculations.years import Span, common
from compliance.control.models import ControlDevice, Level, Parameter
from compliance.monitoring import excusing
from compliance.monitoring.features import (
    Regenerations,
)
from compliance.monitoring.models import RegenerationCycle
from compliance.monitoring.operating_days import OperatingDays, monitored_days
from compliance.monitoring.requirements.devices import MonitoredDevice
from compliance.monitoring.venting import Venting
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

KEY = "regeneration_cycles"


class Fault(NamedTuple):
    state: State
    detail: str
    remedy: Remedy | None = None


def last_day(cycle: RegenerationCycle) -> date:
    """The operating day on which a cycle ends, and so is judged."""
    return OperatingDays(cycle.device.source).day_containing(cycle.ended.timestamp() - 1)


def faults(cycle: RegenerationCycle, parameters: Sequence[Parameter]) -> Iterator[Fault]:
    day = last_day(cycle)
    for parameter in parameters:
        value, level = getattr(cycle, parameter.measures), parameter.level_on(day)
        if value is None:
            remedy = Remedy.edit(f"Enter the cycle's value of {parameter}", cycle)
            yield Fault(State.UNDETERMINED, f"{parameter} was not recorded.", remedy)
        elif level is None:
            remedy = Remedy.add(f"Enter the operating limit of {parameter}", Level, parameter=parameter)
            yield Fault(State.UNDETERMINED, f"{parameter} had no operating limit in force.", remedy)
        elif parameter.is_beyond(value, level.value):
            side = "below" if parameter.bound == Parameter.Bound.MINIMUM else "above"
            measured = f"{value:,.10g} {parameter.unit}".strip()
            detail = f"{parameter}, {measured}, was {side} the {level.stated}."
            if day in excusing.group_2a_days(cycle.device):
                yield Fault(State.DOES_NOT_APPLY, f"{detail} {excusing.GROUP_2A}")
            else:
                yield _past_its_limit(cycle, detail)


def _past_its_limit(cycle: RegenerationCycle, detail: str) -> Fault:
    periods = excusing.excusing_periods(cycle.device, cycle.seconds)
    if intervals.without([cycle.seconds], (period.seconds for period in periods)):
        return Fault(State.NOT_MET, detail)
    excuse = excusing.excused_by(periods)
    return Fault(excuse.state, f"{detail} {excuse.reason}", excuse.remedy)


def regeneration_cycles(monitored: MonitoredDevice) -> Iterator[Requirement]:
    device, logs, rule = monitored.device, monitored.logs, monitored.device.regulation.get(Regenerations)
    if not (rule and monitored.days):
        return
    if not (parameters := logs.regeneration_parameters_of(device)):
        return
    duty = RequirementName(KEY, "Regeneration within the operating limits", rule.citation)
    found = {cycle: list(faults(cycle, parameters)) for cycle in logs.of(device, RegenerationCycle)}
    faulty = Days(*(last_day(cycle) for cycle in found if found[cycle]))
    for cycle in found:
        day = Days(last_day(cycle)) & monitored.days
        for fault in found[cycle]:
            yield duty.of(device, day, fault.state, fault.detail, fault.remedy, [cycle])
        yield duty.of(
            device, day - faulty, State.MET, "Each cycle kept to the operating limits.", None, [cycle]
        )
    yield from _periods_without_a_cycle(monitored, duty)


def _periods_without_a_cycle(monitored: MonitoredDevice, duty: RequirementName) -> Iterator[Requirement]:
    """The rules set no interval, but a reporting period with venting and no cycle shows nothing."""
    device, days, today = monitored.device, monitored.days, monitored.device.place.today()
    ends = RegenerationCycle.objects.filter(device=device).values_list("ended", flat=True)
    regenerated = Days(*(monitored.clock.day_containing(ended.timestamp() - 1) for ended in ends))
    known_through = monitored.logs.known_through
    regenerated &= Days(Span(date.min, known_through))
    remedy = Remedy.add(f"Log the regeneration cycles of {device}", RegenerationCycle, device=device)
    for period in _periods(device, days):
        if Days(period) & regenerated:
            continue
        own = days & Days(period)
        known = min(period.end, today, known_through)
        venting = Venting(device, Span(period.start, max(period.start, known)))
        if venting.unknown or intervals.overlap([venting.seconds], venting.vented):
            is_running = period.end >= today or period.end > known_through
            detail = "No regeneration cycle is on record for the reporting period."
            yield duty.of(
                device, own, State.NOT_YET_DUE if is_running else State.UNDETERMINED, detail, remedy
            )
        else:
            yield from monitored.unlogged(duty, own)


def _periods(device: ControlDevice, days: Days) -> Iterator[Span]:
    """The monitored part of each reporting period that holds some days. The first takes in earlier days."""
    for period in device.source.schedule.periods_from(days.first):
        start = period.span.start if period.number > 1 else date.min
        yield common(Span(start, period.span.end), monitored_days(device))
        if period.span.end >= days.last:
            return
