"""The oxidizer's fictional historian: a reading every five minutes, and a few bad days."""

import io
from collections.abc import Iterable
from datetime import date, datetime, time

import numpy as np
from django.utils import timezone

from calculations import intervals
from calculations.years import DAY, Span
from compliance.control.models import Parameter
from compliance.monitoring import loading
from compliance.monitoring.models import (
    CalibrationInterval,
    ExcessEmission,
    Malfunction,
    MonitorCalibration,
    MonitorOutage,
)
from compliance.monitoring.operating_days import OperatingDays, monitored_days
from compliance.monitoring.outcomes import Options
from compliance.monitoring.venting import Venting
from compliance.records.changes import Change
from compliance.records.kinds import kind_of
from compliance.tenancy.roles import Actor
from demo import historian
from demo.author import REASON, typed

STEP_SECONDS = 300
USUAL_F, VENTING_F, FAULTY_F = 1502, 14, 1441
COLD = {
    date(2026, 2, 11): (
        "The fuel gas regulator iced up, and the burner could not hold its set point.",
        "The regulator was thawed, and its line was heat traced.",
    ),
    date(2026, 8, 19): (
        "The combustion air damper stuck open.",
        "Its actuator was replaced, and added to the quarterly checks.",
    ),
    date(2026, 12, 9): ("", ""),
}
SILENT = {
    date(2026, 10, 6): (
        "The historian's interface stopped. The thermocouple itself was working.",
        "The interface was restarted, and now raises an alarm when it stops.",
    )
}
CALIBRATIONS = (date(2026, 1, 14), date(2026, 4, 15), date(2026, 7, 15), date(2026, 10, 14))
FIRST_CALIBRATION = date(2025, 10, 15)
PASSED = {"result": "passed", "performed_by": "Instrument shop (fictional)"}


def _firebox() -> Parameter | None:
    return kind_of(Parameter).queryset().filter(tag="TI-4101.PV", retired_at=None).first()


def _hours(days: OperatingDays, day: date, first: int, last: int) -> tuple[datetime, datetime]:
    return datetime.combine(day, time(first), days.zone), datetime.combine(day, time(last), days.zone)


def _seconds(days: OperatingDays, dates: Iterable[date], first: int, last: int) -> list[intervals.Interval]:
    return [(a.timestamp(), b.timestamp()) for a, b in (_hours(days, day, first, last) for day in dates)]


def load_until_now(actor: Actor) -> None:
    """Export what the historian has gathered since the last file, and load it."""
    if not (firebox := _firebox()):
        return
    days, now = OperatingDays(firebox.device.source), timezone.now().timestamp()
    first = days.start(monitored_days(firebox.device).start)
    if not len(at := historian.times_to_load(first, STEP_SECONDS)):
        return
    start = float(at[0])
    vented = Venting(firebox.device, Span(days.day_containing(start), days.day_containing(now) + DAY)).batch
    degrees = USUAL_F + VENTING_F * intervals.holds(vented, at) + 4 * np.sin(at / 9000)
    degrees[intervals.holds(_seconds(days, COLD, 1, 23), at)] += FAULTY_F - USUAL_F
    degrees[intervals.holds(_seconds(days, CALIBRATIONS, 9, 10), at)] = 32
    degrees += np.random.default_rng(int(start)).normal(0, 2.5, len(at))
    silent = intervals.holds(_seconds(days, SILENT, 3, 19), at)
    import polars as pl  # As in the loader: it must not be in use when a worker forks.

    clock = pl.from_epoch(pl.Series(at.astype(np.int64)), "s").dt.convert_time_zone(str(days.zone))
    values = pl.Series(degrees.round(1)).cast(pl.String).scatter(np.flatnonzero(silent), "I/O Timeout")
    stamps = clock.dt.strftime("%d-%b-%y %H:%M:%S%:z")  # A file may end in the hour that the clocks repeat.
    table = pl.DataFrame({"Timestamp": stamps, f"{firebox.tag} (°F)": values})
    table.write_csv(export := io.BytesIO())
    loading.load(actor, f"TO-1 to {days.day_containing(now)}.csv", export, Options(reason=REASON))


def add_logs(edits: Change) -> None:
    """The calibration checks, and the failures behind the cold days."""
    if not (firebox := _firebox()):
        return
    device, days = firebox.device, OperatingDays(firebox.device.source)
    today = device.place.today()
    for day in (calibration for calibration in CALIBRATIONS if calibration < today):
        started, ended = _hours(days, day, 9, 10)
        edits.save(
            MonitorOutage(device=device, parameter=firebox, kind="calibration", started=started, ended=ended)
        )
        edits.save(MonitorCalibration(parameter=firebox, day=day, **PASSED))
    edits.save(MonitorCalibration(parameter=firebox, day=FIRST_CALIBRATION, **PASSED))
    interval = CalibrationInterval(parameter=firebox, effective_on=FIRST_CALIBRATION, every=6, unit="months")
    interval.basis, interval.reference = "manufacturer", "the transmitter's manual (fictional)"
    edits.save(interval)
    for day, (cause, action) in COLD.items():
        if cause and day < today:
            started, ended = _hours(days, day, 1, 23)
            failure = Malfunction(
                source=device.source,
                device=device,
                started=started,
                ended=ended,
                equipment="TO-1, and V-101 which vents to it",
                standard="§63.1324(a)(2): firebox temperature",
                method="The batches' uncontrolled emissions, at an assumed 85% in place of 90% (fictional).",
                minimizing_actions="No further batch was charged once the fault was seen.",
                corrective_action=action,
            )
            emitted = [
                typed(ExcessEmission(pollutant=name), quantity=mass)
                for name, mass in (("Acrylonitrile", "5.1 lb"), ("Styrene", "1.6 lb"))
            ]
            edits.save(failure, {"emissions": emitted})


def explain(edits: Change) -> None:
    """All but the latest excursion, which is left for the visitor."""
    historian.explain(edits, COLD | SILENT)
