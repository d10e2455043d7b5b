"""A flare must have a pilot flame whenever gas goes to it, and its monitor's records must show that."""

from collections.abc import Iterator

from calculations.days import Days
from calculations.intervals import Interval
from compliance.control.models import ControlDevice
from compliance.monitoring.features import (
    PilotFlameExcursions,
    PilotFlames,
)
from compliance.monitoring.models import MonitorOutage, PilotOutage, PilotReview
from compliance.monitoring.requirements.devices import MonitoredDevice
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

KEY = "pilot_flame"


def pilot_flame(monitored: MonitoredDevice) -> Iterator[Requirement]:
    device, rule = monitored.device, monitored.device.regulation.get(PilotFlames)
    if not rule or device.type != ControlDevice.Type.FLARE:
        return
    duty, lost = RequirementName(KEY, "Pilot flame", rule.citation), Days()
    is_always_needed = isinstance(rule, PilotFlameExcursions)

    def needed_in(time: Interval) -> list[Interval]:
        return [time] if is_always_needed else monitored.vented_in(time)

    for outage in monitored.logs.of(device, PilotOutage):
        detail = "Gas went to the flare while it had no pilot flame."
        if is_always_needed:
            detail = "The flare lost all its pilot flames."
        else:
            yield from monitored.venting_unknown(duty, monitored.days_of([outage.seconds]))
        yield from monitored.failure(duty, needed_in(outage.seconds), detail, [outage])
        lost |= monitored.days_of(needed_in(outage.seconds))
    for entry in monitored.logs.of(device, MonitorOutage):
        remedy = Remedy.edit("Correct the entry if a monitor of the pilot flame was operating", entry)
        blind, detail = monitored.days_of(needed_in(entry.seconds)), "Its pilot flame monitor was out."
        if not entry.parameter or entry.parameter.measures == KEY:
            yield duty.of(device, blind, State.UNDETERMINED, detail, remedy, [entry])
    yield monitored.not_ended(duty)
    days, needed = monitored.ended - lost, monitored.days_of(needed_in(monitored.logs.seconds))
    reviews = list(PilotReview.objects.filter(device=device))
    for review in reviews:
        detail = "Its monitor's records were reviewed, and no loss of the flame during venting is logged."
        yield duty.of(device, days & Days(review.span), State.MET, detail, None, [review])
    unreviewed = days - Days(*(review.span for review in reviews))
    remedy = Remedy.add(f"Log a review of the pilot flame records of {device}", PilotReview, device=device)
    detail = "Nothing on record shows that the pilot flame was monitored."
    yield duty.of(device, unreviewed & needed, State.UNDETERMINED, detail, remedy)
    yield from monitored.venting_unknown(duty, unreviewed - needed)
    yield duty.of(
        device, unreviewed - needed, State.DOES_NOT_APPLY, "No venting that the rule monitors is on record."
    )
