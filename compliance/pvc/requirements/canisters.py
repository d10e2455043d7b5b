"""§63.11940(e): a non-regenerative adsorber's outlet is read, and a spent canister is replaced in time."""

from collections.abc import Iterator

from calculations.days import Days
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.pvc import beds, devices, flow
from compliance.pvc.models import BedReading, BedReplacement
from compliance.pvc.requirements.periods import ended, used_days, whole_periods
from compliance.pvc.source_records import SourceRecords
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

READINGS = RequirementName("bed_readings", "Readings of the bed's outlet", "§63.11940(e)(2)")
REPLACEMENT = RequirementName(
    "canister_replacement", "Replacement after a breakthrough", "§63.11940(e)(3) and (4)"
)


def canisters(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    for device in scope.among(device for device in records.devices if device.type == devices.CANISTERS):
        for period in whole_periods(scope.source, scope.span):
            if days := used_days(records, device, period) & scope.days:
                yield from _of_a_period(records, device, period, days)


def _of_a_period(
    records: SourceRecords, device: ControlDevice, period: Span, days: Days
) -> Iterator[Requirement]:
    if not (found := beds.canisters(device, period.end)):
        detail = "Its canisters and their breakthrough concentration are not both on record."
        label = f"Describe the canisters of {device}, and give their breakthrough concentration as a level"
        yield READINGS.of(device, days, State.UNDETERMINED, detail, Remedy(label, device.get_absolute_url()))
        return
    fitted = Days(Span(found.system.installed.astimezone(device.place.zone).date(), period.end))
    detail = "The first bed on record was fitted after these days."
    remedy = Remedy.edit(f"Enter when the first bed of {device} was fitted", found.system)
    yield READINGS.of(device, days - fitted, State.UNDETERMINED, detail, remedy)
    days &= fitted
    over = days & Days(ended(records.source, period))
    yield READINGS.of(device, days - over, State.NOT_YET_DUE, "The day has not ended.")
    spent = Days() if found.system.watches_second_outlet else _spent(found, period)
    yield READINGS.of(device, over & spent, State.DOES_NOT_APPLY, "The bed was waiting to be replaced.")
    yield READINGS.of(device, over - spent, State.MET, "The bed was read as often as its life called for.")
    gas = flow.of_device(records, device, over)
    missed = found.missed & over
    remedy = Remedy.add(f"Enter the readings of {device} for those days", BedReading, device=device)
    yield from flow_dependent(READINGS, device, missed, gas, "The bed was not read.", remedy)

    detail = "No reading called for a replacement that was not made in time."
    yield REPLACEMENT.of(device, days - (missed & gas.possible), State.MET, detail)
    for breakthrough in found.breakthroughs:
        yield from _replacement(device, breakthrough, days, period)


def _spent(found: beds.Canisters, period: Span) -> Days:
    """The days after each breakthrough, up to that of its replacement."""
    times = (
        (breakthrough.time("detected"), breakthrough.time("replaced")) for breakthrough in found.breakthroughs
    )
    return Days(
        *(Span(first.date() + DAY, last.date() if last else period.end) for first, last in times if first)
    )


def flow_dependent(
    duty: RequirementName, device: ControlDevice, missed: Days, gas: flow.Flow, detail: str, remedy: Remedy
) -> Iterator[Requirement]:
    """A reading or a check is owed only on a day with flow. Not collecting it is a deviation."""
    yield duty.of(device, missed & gas.known, State.NOT_MET, detail, remedy)
    doubt = f"{detail} The batch log does not show whether the device had flow."
    for days, settles in gas.unknown:
        yield duty.of(device, missed & days, State.UNDETERMINED, doubt, settles)


def _replacement(
    device: ControlDevice, breakthrough: beds.Breakthrough, days: Days, period: Span
) -> Iterator[Requirement]:
    """A late one fails from the day of its deadline to the day on which it was made."""
    detected, due, replaced = (
        at and at.date() for at in map(breakthrough.time, ("detected", "due", "replaced"))
    )
    read_at, due_at, replaced_at = breakthrough.times
    read, last = f"It read {breakthrough.reading} on {read_at}.", replaced or period.end
    remedy = Remedy.add(f"Log the replacement of the canisters of {device}", BedReplacement, device=device)
    if due and breakthrough.is_deviation:
        said = {
            "overdue": f"No replacement is on record by {due_at}.",
            "late": f"It was to be replaced by {due_at}, and was replaced on {replaced_at}.",
            "one_of_two": "Both canisters were to be replaced, and only one was.",
        }[breakthrough.found["state"]]
        late = days & Days(Span(min(due, last), last))
        yield REPLACEMENT.of(device, late, State.NOT_MET, f"{read} {said}", None if replaced else remedy)
    elif detected and not replaced:
        waiting = days & Days(Span(detected, last))
        yield REPLACEMENT.of(device, waiting, State.NOT_YET_DUE, f"{read} {breakthrough.duty}.", remedy)
