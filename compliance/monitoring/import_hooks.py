"""What an import does to each device's excursions, and what an export leaves behind."""

from collections import Counter
from collections.abc import Iterator

from calculations.years import long_date
from compliance.control.models import ControlDevice
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.monitoring import days, judging
from compliance.monitoring.features import Monitoring
from compliance.monitoring.models import DataFile, DeviceDay
from compliance.monitoring.operating_days import judged_days
from compliance.plant.models import UnitOperation
from compliance.requirements.model import State

MOST_DAYS_TRIED = 2 * 366
"""Beyond this a preview would take too long, and says only that the days will be judged."""


def excursions() -> dict[str, str]:
    devices = (device for device in days.current_devices() if judging.has_days(device))
    return {f"Operating days of {device.full_name}": _status(device) for device in devices}


def _status(device: ControlDevice) -> str:
    """Summarize the stored days, after judging here those that wait to be judged again."""
    whole = judged_days(device)
    waiting = Job.objects.filter(subject=queue.subject_of(device), state=Job.State.WAITING)
    spans = [span for job in waiting for span in job.arguments.get("spans", ())]
    windows = list(days.windows(whole, spans))
    if (count := sum(window.length for window in windows)) > MOST_DAYS_TRIED:
        return f"{count:,} days will be judged"
    stored = DeviceDay.objects.filter(device=device, day__range=whole).only("day", "verdict", "findings")
    rows = {row.day: row for row in stored}
    for window in windows:
        judge = judging.Judge(device, window)
        rows |= {day: judge.judge(day).row() for day in window.days()}
    marred = [day for day, row in rows.items() if row.verdict == DeviceDay.Verdict.EXCURSION]
    word = device.regulation[Monitoring].excursion
    status = f"No {word}"
    if marred:
        status = f"{word.capitalize()}s: {len(marred)}, the latest on {long_date(max(marred))}"
    others = Counter(
        State.NOT_MET if row.shows_another_failure else State.UNDETERMINED
        for row in rows.values()
        if row.verdict == DeviceDay.Verdict.OPEN
    )
    return status + "".join(
        f"; other days {state.label.lower()}: {others[state]}" for state in State if others[state]
    )


def has_devices(unit_operation: UnitOperation) -> bool:
    """Whether its source has a control device, whose days are judged by when each batch vented."""
    return ControlDevice.everything.filter(source__process_units=unit_operation.process_unit_id).exists()


def readings_left_behind() -> Iterator[str]:
    if count := DataFile.objects.count():
        yield (
            f"The workbook has no monitoring readings. Download the monitoring files ({count:,}) and load "
            "them, oldest first, after the workbook. Until then every day of venting is undetermined. The "
            "causes and corrective actions of excursions are carried."
        )
