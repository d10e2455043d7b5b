"""§63.11940(b)(3): a catalyst's annual checks, and the correction of what they find."""

from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.years import DAY, Span, long_date
from compliance.control.models import ControlDevice
from compliance.pvc import beds, devices
from compliance.pvc.models import DeviceCheck
from compliance.pvc.requirements.periods import used_days
from compliance.pvc.source_records import SourceRecords
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

CHECKS = {
    kind: RequirementName(f"catalyst_{kind}", str(DeviceCheck.Type(kind).label), citation)
    for kind, citation in beds.CATALYST_CHECKS.items()
}
CORRECTION = RequirementName("catalyst_correction", "Correction of a catalyst's problem", "§63.11940(b)(3)")


def catalysts(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    for device in scope.among(
        device for device in records.devices if device.type == devices.CHECKED_CATALYST
    ):
        if days := used_days(records, device, scope.span):
            for annual in beds.annual_checks(device):
                yield from _annual_check(device, annual, days)
            for check in DeviceCheck.objects.filter(device=device, problem_found=True):
                yield from _correction(device, check, days)


def _annual_check(device: ControlDevice, annual: beds.AnnualCheck, days: Days) -> Iterator[Requirement]:
    """Judge the days from one annual check to the next."""
    source, duty, due = device.source, CHECKS[annual.type], long_date(annual.due)
    last_day = annual.made - DAY if annual.made else date.max
    days &= Days(Span(annual.previous.checked_on if annual.previous else date.min, last_day))
    in_time = days & Days(Span(date.min, annual.due))
    label = f"Log the latest {duty.title.lower()} of {device}"
    remedy = Remedy.add(label, DeviceCheck, device=device, type=annual.type)
    unknown = "None is on record for the last year, and one may have been made before the records start."
    if annual.previous:
        detail = f"One was made on {long_date(annual.previous.checked_on)}. The next is due by {due}."
        yield duty.of(device, in_time, State.MET, detail, evidence=[annual.previous])
    elif max(device.first_day, source.compliance_date) < source.records_start:
        yield duty.of(device, in_time, State.UNDETERMINED, unknown, remedy)
    else:
        yield duty.of(device, in_time, State.NOT_YET_DUE, f"The first is due by {due}.", remedy)
    late = days - in_time
    if annual.due < source.records_start:
        first_year = late & Days(Span(date.min, source.records_start + beds.YEAR))
        yield duty.of(device, first_year, State.UNDETERMINED, unknown, remedy)
        yield duty.of(device, late - first_year, State.NOT_MET, "None was made for over a year.", remedy)
    else:
        yield duty.of(device, late, State.NOT_MET, f"It was not made by {due}.", remedy)


def _correction(device: ControlDevice, check: DeviceCheck, days: Days) -> Iterator[Requirement]:
    """After an inspection the deadline waits for the next vent gas, so it is unknown until that is."""
    due, found = beds.correction_due(check), f"What was found on {long_date(check.checked_on)}"
    waiting = days & Days(
        Span(check.checked_on, check.corrected_on - DAY if check.corrected_on else date.max)
    )
    late = waiting - Days(Span(date.min, due))
    if check.corrected_on and check.corrected_on > due:
        late |= days & Days(check.corrected_on)
    elif check.corrected_on and _may_have_taken_gas_first(check):
        detail = f"{found} was corrected within 15 days. No record shows that it took no vent gas until then."
        remedy = Remedy.edit(f"Enter when {device} next took vent gas after its activity test", check)
        yield CORRECTION.of(
            device, days & Days(check.corrected_on), State.UNDETERMINED, detail, remedy, [check]
        )
    elif check.corrected_on:
        detail = f"{found} was corrected in time."
        yield CORRECTION.of(device, days & Days(check.corrected_on), State.MET, detail, evidence=[check])
    remedy = Remedy.edit(
        f"Enter when the catalyst of {device} was corrected, and when it next took gas", check
    )
    detail = f"{found} is to be corrected by {long_date(due)}."
    yield CORRECTION.of(device, waiting - late, State.NOT_YET_DUE, detail, remedy, [check])
    state, detail = State.NOT_MET, f"{found} was not corrected by {long_date(due)}."
    if due < device.source.records_start or (
        check.type == check.Type.INSPECTION and not check.next_vented_on
    ):
        state, detail = State.UNDETERMINED, f"{detail} The records do not show when it next took vent gas."
    yield CORRECTION.of(device, late, state, detail, remedy, [check])


def _may_have_taken_gas_first(check: DeviceCheck) -> bool:
    """After an activity test the next vent gas cuts the 15 days short, §63.11940(b)(3)(i)."""
    waited = check.corrected_on != check.checked_on
    return check.type == check.Type.ACTIVITY and waited and not check.next_vented_on
