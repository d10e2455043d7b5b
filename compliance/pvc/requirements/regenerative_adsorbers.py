"""§63.11940(d)(3) to (7): a regenerative adsorber's cycles, its daily check and its weekly readings."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from calculations.days import Days
from calculations.inputs import Refusal
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.monitoring.models import RegenerationCycle
from compliance.monitoring.operating_days import monitored_days
from compliance.pvc import devices, flow
from compliance.pvc.models import BedReading, DeviceCheck
from compliance.pvc.regenerations import TIMED, Regenerations
from compliance.pvc.requirements.canisters import flow_dependent
from compliance.pvc.requirements.periods import ended, used_days, whole_periods
from compliance.pvc.source_records import SourceRecords
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

VERIFICATION = RequirementName(
    "adsorber_verification", "Daily check of valve sequence and cycle time", "§63.11940(d)(6)"
)
READINGS = RequirementName("bed_readings", "Weekly readings of each bed's outlet", "§63.11940(d)(7)")
CYCLES = RequirementName(
    "regeneration_conditions", "Timing and conditions of regeneration", "§63.11940(d)(3) to (5)"
)
WEEK = timedelta(days=7)


def regenerative_adsorbers(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    for device in scope.among(device for device in records.devices if device.type in devices.REGENERATED):
        for period in whole_periods(scope.source, scope.span):
            days = used_days(records, device, period)
            over = days & Days(ended(scope.source, period))
            for duty in (VERIFICATION, READINGS, CYCLES):
                yield duty.of(device, days - over, State.NOT_YET_DUE, "The day has not ended.")
            if over:
                gas = flow.of_device(records, device, over)
                yield from _verification(device, over, gas)
                yield from _readings(device, over, gas)
                yield from _cycles(records, device, over, gas)


def _verification(device: ControlDevice, days: Days, gas: flow.Flow) -> Iterator[Requirement]:
    checks = DeviceCheck.objects.filter(device=device, type=DeviceCheck.Type.VERIFICATION)
    verified = Days(
        *(Span(first, last or first) for first, last in checks.values_list("checked_on", "through"))
    )
    yield VERIFICATION.of(device, days, State.MET, "They were verified on each day with flow.")
    label = f"Log the daily checks of {device}"
    remedy = Remedy.add(label, DeviceCheck, device=device, type=DeviceCheck.Type.VERIFICATION)
    detail = "Its valve sequence and cycle time were not verified."
    yield from flow_dependent(VERIFICATION, device, days - verified, gas, detail, remedy)


def _readings(device: ControlDevice, days: Days, gas: flow.Flow) -> Iterator[Requirement]:
    """Each bed must be read from the start, once a reading of the period or before shows that it exists."""
    zone = device.place.zone
    log = BedReading.objects.filter(device=device).order_by("at").values_list("outlet", "at")
    readings = [(outlet, day) for outlet, at in log if (day := at.astimezone(zone).date()) <= days.last]
    cycles = RegenerationCycle.objects.filter(device=device).values_list("started", flat=True)
    regenerated = [started.astimezone(zone).date() for started in cycles]
    yield READINGS.of(device, days, State.MET, "Each bed was read weekly, or once in each longer cycle.")
    start = monitored_days(device).start
    for outlet in sorted({"first", *(outlet for outlet, _ in readings)}):
        read = [day for own, day in readings if own == outlet and day >= start]
        waits = pairwise([start, *read, days.last + DAY])
        overdue = Days(
            *(Span(_reading_due(last, regenerated, days.last), following - DAY) for last, following in waits)
        )
        label = f"Enter the readings of the {outlet} bed of {device}"
        remedy = Remedy.add(label, BedReading, device=device, outlet=outlet)
        detail = f"The outlet of the {outlet} bed was overdue for a reading."
        yield from flow_dependent(READINGS, device, overdue & days, gas, detail, remedy)


def _reading_due(last: date, regenerated: list[date], until: date) -> date:
    """The next reading is due in a week or, where a cycle is longer than that, as the cycle ends.

    A cycle that is still running on the last day judged is taken to be as long as the one before it.
    """
    known = sorted(day for day in regenerated if day <= until)
    if len(known) > 1:
        known.append(known[-1] + (known[-1] - known[-2]))
    return max(last + WEEK, next((day for day in known if day > last), last))


def _cycles(
    records: SourceRecords, device: ControlDevice, days: Days, gas: flow.Flow
) -> Iterator[Requirement]:
    here = device.get_absolute_url()
    try:
        faults = list(Regenerations(device, Span(days.first, days.last)).faults())
    except Refusal as refusal:
        remedy = Remedy(f"Correct the parameters or the logged cycles of {device}", here)
        yield CYCLES.of(device, days, State.UNDETERMINED, f"They cannot be judged. {refusal.cause}", remedy)
        return
    for fault in faults:
        yield CYCLES.of(device, fault.days & days, fault.state, fault.detail, fault.remedy, [fault.cycle])
    for unknown, remedy in gas.unknown:
        detail = "The batch log does not show how long the beds were in service."
        yield CYCLES.of(device, unknown, State.UNDETERMINED, detail, remedy)
    # Without a limit nothing was judged, which the requirement of operating limits reports.
    owed = set(device.device_type.monitors) & set(TIMED)
    for span in records.steady_spans(Span(days.first, days.last)):
        if owed <= {own.measures for own in records.parameters_of(device) if own.level_on(span.start)}:
            yield CYCLES.of(device, days & Days(span), State.MET, "Each regeneration was within its limits.")
