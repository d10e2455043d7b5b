"""Whether each monitor is in calibration, when the next is due, and both on its device's page."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from calculations.days import Days
from calculations.years import DAY, Span, long_date
from compliance.control import gas_sources
from compliance.control.models import ControlDevice
from compliance.monitoring.days import current_devices
from compliance.monitoring.features import (
    Monitoring,
)
from compliance.monitoring.instruments import CalibrationStatus, Instrument, instruments_of
from compliance.monitoring.models import MonitorCalibration
from compliance.obligations import calendar
from compliance.plant.models import Source
from compliance.records.sections import Section
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

KEY = "calibration"


def monitors_are_calibrated(scope: Scope) -> Iterator[Requirement]:
    source = scope.source
    duty = RequirementName(
        KEY, "Calibration of monitors", source.regulation[Monitoring].citations.calibration
    )
    for instrument in instruments_of(scope.among(current_devices(source=source))):
        device = instrument.parameter.device
        judged = [
            requirement
            for span, status in instrument.statuses(scope.span)
            for requirement in _judge(duty, instrument, Days(span) & Days(device.days), status)
        ]
        outside = gas_sources.days_outside_the_rule(device) if judged else Days()
        for requirement in judged:
            detail = f"{device} is not used to comply with the rule."
            yield duty.of(device, requirement.days & outside, State.DOES_NOT_APPLY, detail)
            yield from replace(requirement, days=requirement.days - outside).due_from(source.compliance_date)


def _judge(
    duty: RequirementName, instrument: Instrument, days: Days, status: CalibrationStatus
) -> Iterator[Requirement]:
    """With no interval, only a failure or a missed calibration says anything."""
    parameter, frequency = instrument.parameter, status.frequency
    monitor = f"The monitor of {parameter}"
    evidence = [status.latest, status.passed, frequency.record if frequency else None]
    remedy = Remedy.add(f"Enter the calibration of {parameter}", MonitorCalibration, parameter=parameter)

    def found(on: Days, state: State, detail: str) -> Requirement:
        return duty.of(parameter.device, on, state, detail, remedy if state.is_open else None, evidence)

    if status.failed:
        detail = f"{monitor} failed its calibration on {long_date(status.failed.day)}"
        if any(own.record is None for own in status.frequencies):  # The rule itself sets an accuracy.
            yield found(days & Days(status.failed.day), State.NOT_MET, f"{detail}.")
        yield found(days, State.UNDETERMINED, f"{detail}, and none that passed is on record since.")
    elif status.passed and frequency:
        due_on = frequency.due_after(status.passed.day)
        in_time = days & Days(Span(date.min, due_on))
        detail = f"{monitor} is within its calibration interval: {frequency.words}. {instrument.caveat}"
        yield found(in_time, State.MET, detail.strip())
        detail = f"{monitor} was due for calibration by {long_date(due_on)} ({frequency.words})"
        yield found(days - in_time, State.UNDETERMINED, f"{detail}, and none is on record for these days.")
    elif frequency:
        detail = f"{monitor} is to be calibrated {frequency.words}, and no calibration is on record."
        yield found(days, State.UNDETERMINED, detail)
    if (missed := status.latest) and missed.result == MonitorCalibration.Result.MISSED:
        due_on = max(missed.day, status.due_on or missed.day)
        detail = f"{monitor} was not calibrated by {long_date(due_on)}, when that was due."
        yield found(days & Days(Span(due_on + DAY, date.max)), State.NOT_MET, detail)


def calibrations_due(source: Source, horizon: date) -> Iterator[calendar.Due]:
    """Only each monitor's next calibration is due. The one after it runs from the day of that."""
    for instrument in instruments_of(current_devices(source=source)):
        parameter, status = instrument.parameter, instrument.on(source.place.today())
        if (due_on := status.due_on) and due_on <= parameter.device.days.end:
            if status.failed or not (status.passed and status.frequency):
                why = "Its last calibration failed, or was not done."
            else:
                why = (
                    f"It last passed on {long_date(status.passed.day)}, and is due {status.frequency.words}."
                )
            yield calendar.Due(
                f"calibration:{parameter.pk}:{due_on}",
                f"Calibrate the monitor of {parameter} on {parameter.device}",
                source.regulation[Monitoring].citations.calibration,
                max(due_on, source.records_start),  # The calendar holds nothing earlier.
                f"{why} It leaves the calendar when a calibration that passed is logged.",
                parameter.device,
            )


def calibrations_of(device: ControlDevice) -> Section | None:
    today = device.place.today()
    rows = [(instrument, instrument.on(today)) for instrument in instruments_of([device])]
    context = {"rows": rows, "today": today, "device": device}
    return Section("monitoring/calibrations.html", context) if rows else None
