"""When an averaged point's device did not control its gas, and when the records do not show that it did."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from calculations import intervals
from calculations.days import Days
from calculations.intervals import Interval
from calculations.trace import Severity
from calculations.years import Span, spans_from
from compliance.control import findings
from compliance.control.equipment import Equipment
from compliance.control.models import ControlDevice
from compliance.monitoring import judging
from compliance.monitoring.models import BypassEvent, DeviceDay, PilotOutage, PilotReview, RegenerationCycle
from compliance.monitoring.models.logs import REGENERATION
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.requirements import regenerations
from compliance.monitoring.venting import Venting, overlapping
from compliance.records.current import current


class DeviceTimes(NamedTuple):
    """In seconds since 1970."""

    uncontrolled: list[Interval]
    """Its gas was diverted, or it is a flare that had no pilot flame."""
    unshown: list[Interval]
    """Its monitoring shows neither control nor an excursion."""
    events: list[BypassEvent | PilotOutage]


def read(equipment: Equipment, device: ControlDevice, span: Span) -> DeviceTimes:
    clock = OperatingDays(device.source)
    judged = list(DeviceDay.objects.filter(device=device, day__range=span).defer("results"))
    days = Days(*_unmonitored(equipment, device, span), *(day.day for day in judged if is_in_doubt(day)))
    if device.type == ControlDevice.Type.FLARE:
        days |= Days(span) - Days(*(review.span for review in current(PilotReview, device=device)))
    if judging.has_days(device):
        days |= Days(span) - Days(*(day.day for day in judged))
    unshown = [*map(clock.seconds, days.spans), *not_regenerated(equipment, device, clock.seconds(span))]
    if device.type == ControlDevice.Type.HALOGEN_SCRUBBER:  # Gas that passes it by has no more organic HAP.
        return DeviceTimes([], intervals.union(unshown), [])
    bypassed = _bypassed(device, span, judged)
    return bypassed._replace(unshown=intervals.union([*unshown, *bypassed.unshown]))


def is_in_doubt(day: DeviceDay) -> bool:
    """A finding about the bypass line concerns only its own minutes."""
    keys = {finding["key"] for finding in day.findings if finding["severity"] != Severity.NOTE}
    faulty = day.verdict != DeviceDay.Verdict.EXCURSION and keys.difference(judging.BYPASS_FINDINGS)
    return bool(day.doubts or faulty)


def _bypassed(device: ControlDevice, span: Span, judged: list[DeviceDay]) -> DeviceTimes:
    """A broken seal, a moved valve or an indicator that was out leaves open whether gas was diverted."""
    clock = OperatingDays(device.source)
    outages = list(overlapping(PilotOutage.objects.filter(device=device), clock.seconds(span)))
    logged = BypassEvent.objects.filter(device=device).exclude(kind=BypassEvent.Kind.KEY_OUT)
    events = list(overlapping(logged, clock.seconds(span)))
    diverted = [event.seconds for event in events if event.kind == BypassEvent.Kind.DIVERSION]
    unwatched = [event.seconds for event in events if event.kind != BypassEvent.Kind.DIVERSION]
    for day in judged:
        start = clock.start(day.day)
        for name, found in (("diversions", diverted), ("outages", unwatched)):
            found += [(start + 60 * first, start + 60 * last) for first, last in day.bypass.get(name, ())]
    unlit = [outage.seconds for outage in outages]
    if not (diverted or unwatched or unlit):
        return DeviceTimes([], [], [])
    venting = Venting(device, span)
    untimed = (clock.seconds(Span(day, day)) for day, lacks in venting.unknown.items() if lacks)
    touched = [day for day in untimed if intervals.overlap([day], [*diverted, *unwatched, *unlit])]
    return DeviceTimes(
        intervals.union([*diverted, *intervals.overlap(unlit, venting.vented)]),
        [*intervals.overlap(unwatched, venting.vented), *touched],
        [*outages, *events],
    )


def not_regenerated(equipment: Equipment, device: ControlDevice, seconds: Interval) -> Iterator[Interval]:
    """A carbon bed's control is shown from each regeneration that kept to its limits, until the next."""
    if not (parameters := [own for own in equipment.parameters_of(device) if own.measures in REGENERATION]):
        return
    cycles = sorted(current(RegenerationCycle, device=device), key=lambda cycle: cycle.started)
    starts = [*(cycle.seconds[0] for cycle in cycles), seconds[1]]
    yield seconds[0], starts[0]
    for cycle, following in zip(cycles, starts[1:], strict=True):
        if any(regenerations.faults(cycle, parameters)):
            yield cycle.seconds[0], following


def _unmonitored(equipment: Equipment, device: ControlDevice, span: Span) -> Iterator[Span]:
    """The days on which it lacks a parameter, a valid operating limit or its bypass line's records."""
    levels = (level for parameter in equipment.parameters_of(device) for level in parameter.levels.all())
    changes = {level.effective_on for level in levels}
    changes |= {tested.test.completed_on or span.start for tested in equipment.tests_of(device, date.max)}
    changes |= {evaluation.span.start for evaluation in equipment.evaluations_of(device)}
    for run in spans_from(sorted({span.start, *filter(span.holds, changes)})):
        day = run.start
        if any(findings.parameter_lacks(equipment, device, day)) or any(
            findings.level_lacks(equipment, device, day)
        ):
            yield Span(run.start, min(run.end, span.end))
