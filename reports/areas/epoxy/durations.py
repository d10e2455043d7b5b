"""How long a device was past its levels or without data, §63.10(e)(3)(vi)(I) and (J). Times are seconds."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from calculations import intervals
from calculations.days import Days
from calculations.intervals import Interval
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.epoxy.models import ExcursionAccount
from compliance.monitoring import unloaded
from compliance.monitoring.models import DeviceDay, MonitorOutage, PilotOutage
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.venting import Venting, overlapping
from compliance.monitoring.whole_batches import LOOK_BACK_DAYS

HOUR = 3600
MONITOR, CALIBRATION, KNOWN, UNKNOWN = DOWNTIME_CAUSES = {
    "monitor": "Monitor malfunctions",
    "calibration": "QA/QC calibrations",
    "other": "Other equipment, or other known causes",
    "unknown": "Unknown causes",
}
OUTAGES = {"breakdown": MONITOR, "repair": MONITOR, "calibration": CALIBRATION, "adjustment": CALIBRATION}


class Lapse(NamedTuple):
    """One parameter's part in a day's excursion."""

    day: date
    parameter: str
    past_level: bool
    """Otherwise its data were insufficient."""
    times: list[Interval]
    result: dict[str, Any] | None = None
    """None for the loss of a pilot flame."""
    description: str = ""
    corrective_action: str = ""

    @property
    def type(self) -> str:
        if not self.result:
            return "Pilot flame lost"
        return "Past the level" if self.past_level else "Insufficient data"


class Durations:
    def __init__(self, device: ControlDevice, span: Span) -> None:
        self.device, self.span, self.clock = device, span, OperatingDays(device.source)
        self.days = list(DeviceDay.objects.filter(device=device, day__range=span))
        venting = Venting(device, Span(span.start - LOOK_BACK_DAYS * DAY, span.end))
        self.vented = intervals.union([*venting.batch, *venting.continuous])
        accounts = ExcursionAccount.objects.filter(device=device, day__range=span)
        self.accounts = {account.day: account for account in accounts.prefetch_related("pollutants")}

    def _seconds(self, day: date, minutes: list[list[float]]) -> list[Interval]:
        start = self.clock.start(day)
        return [(start + 60 * first, start + 60 * last) for first, last in minutes]

    @cached_property
    def lapses(self) -> list[Lapse]:
        return sorted([*self._of_averages(), *self._of_the_pilot_flame()], key=lambda lapse: lapse[:3])

    @property
    def began_earlier(self) -> bool:
        """Whether any excursion's average takes in time before the period."""
        return any(lapse.times[0][0] < self.clock.start(self.span.start) for lapse in self.lapses)

    @property
    def unloaded_days(self) -> Days:
        return Days(*(day.day for day in self.days if any(unloaded.KEY in result for result in day.results)))

    @property
    def vented_hours(self) -> float:
        return intervals.length(intervals.overlap(self.vented, [self.clock.seconds(self.span)])) / HOUR

    def _of_averages(self) -> Iterator[Lapse]:
        for day in self.days:
            for result in day.results:
                if result["past_level"]:
                    yield Lapse(
                        day.day, result["name"], True, self._seconds(day.day, result["averaged"]), result
                    )
                if result["insufficient_data"]:
                    yield Lapse(
                        day.day, result["name"], False, self._seconds(day.day, result["gap_minutes"]), result
                    )

    def _of_the_pilot_flame(self) -> Iterator[Lapse]:
        period = self.clock.seconds(self.span)
        for outage in overlapping(PilotOutage.objects.filter(device=self.device), period):
            times = intervals.overlap([outage.seconds], [period])
            day, account = (
                self.clock.day_containing(times[0][0]),
                (outage.description, outage.corrective_action),
            )
            yield Lapse(day, "Pilot flame", True, times, None, *account)

    def excess_times(self) -> dict[str, list[Interval]]:
        """Within the period, by class of cause. Time that several averages cover counts once."""
        period = self.clock.seconds(self.span)
        times = {cause: list[Interval]() for cause in ExcursionAccount.Cause.values}
        counted: list[Interval] = []
        for lapse in (lapse for lapse in self.lapses if lapse.past_level):
            account = self.accounts.get(lapse.day)
            new = intervals.without(intervals.overlap(lapse.times, [period]), counted)
            times[account.cause if account else ExcursionAccount.Cause.UNKNOWN] += new
            counted += new
        return times

    def downtimes(self) -> dict[str, list[Interval]]:
        """While gas flowed: each logged outage, and then any other 15-minute period without a value."""
        period = self.clock.seconds(self.span)
        times = {cause: list[Interval]() for cause in DOWNTIME_CAUSES}
        left = intervals.overlap(self.vented, [period])
        for outage in overlapping(MonitorOutage.objects.filter(device=self.device), period):
            times[OUTAGES.get(outage.kind, KNOWN)] += intervals.overlap(left, [outage.seconds])
            left = intervals.without(left, [outage.seconds])
        gaps = [
            gap
            for day in self.days
            for result in day.results
            for gap in self._seconds(day.day, result["gap_minutes"])
        ]
        times[UNKNOWN] = intervals.overlap(gaps, left)
        return times


def in_hours(times: dict[str, list[Interval]]) -> dict[str, float]:
    return {cause: intervals.length(spans) / HOUR for cause, spans in times.items()}
