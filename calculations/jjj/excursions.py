"""§63.1334(f)(1) and (2): one parameter's operating day. Times are minutes since the day began."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, model_validator

from calculations import intervals
from calculations.averages import LONGEST_DAY_MINUTES, PERIOD_MINUTES, Average, Clock
from calculations.figures import compare
from calculations.inputs import Inputs, Number
from calculations.intervals import Floats, Interval
from calculations.trace import Figure, Finding, Result, Severity, Step

ENOUGH_PERCENT = 75
SHORT_DAY_MINUTES = 240
INVALID_HOURS_ALLOWED = 2
PERIODS_AN_HOUR = 4


@dataclass(frozen=True, kw_only=True)
class Citations:
    """Base paragraphs, to which the calculation appends the sub-paragraphs that the polymer rules share."""

    excursions: str
    batch_records: str
    daily_averages: str
    levels: str


CITATIONS = Citations(
    excursions="§63.1334(f)",
    batch_records="§63.1326(e)",
    daily_averages="§63.1335(d)(3)",
    levels="§63.1324(f)(1)",
)


def _hours(periods: NDArray[np.bool_]) -> int:
    """Count the hours that have any of these periods. An hour's four flags are read as one number."""
    return int(np.count_nonzero(periods.view(np.uint32)))


def is_past(average: float | None, minimum: float | None, maximum: float | None) -> bool:
    return average is not None and (
        (minimum is not None and compare(average, minimum) < 0)
        or (maximum is not None and compare(average, maximum) > 0)
    )


@dataclass
class Day:
    """The judgement of one parameter. Only `result` builds a trace, so that years of days are cheap."""

    clock: Clock
    minutes: Floats
    values: Floats
    """NaN where the historian had a marker in place of a value."""
    continuous: bool
    minimum: float | None = None
    maximum: float | None = None
    unit: str = ""
    episode: str = ""
    """The one episode that it is of, §63.1334(b)(3)(ii). The whole day then decides if the data suffice."""
    compressed: bool = False
    """Whether an approved data compression system gives the readings of a stream, §63.1335(g)(3)."""
    cites: Citations = field(kw_only=True)

    def __post_init__(self) -> None:
        good = ~np.isnan(self.values)
        if self.clock.outages:
            good &= ~intervals.holds(self.clock.outages, self.minutes)
        periods, averaged = self.clock.place(self.minutes)
        self.lacking = self.clock.needed.copy()
        self.lacking[periods[good]] = False
        if self.compressed:
            needed = self.clock.needed.reshape(-1, PERIODS_AN_HOUR).sum(axis=1)
            measured = np.bincount(periods[good] // PERIODS_AN_HOUR, minlength=len(needed))
            self.lacking &= (measured < needed).repeat(PERIODS_AN_HOUR)
        self.counted = good & averaged
        counted = self.values[self.counted]
        self.count, self.total = len(counted), float(counted.sum())
        self.average = self.total / self.count if self.count else None
        count = _hours if self.continuous else np.count_nonzero
        self.needed = int(count(self.clock.needed))
        self.available = self.needed - int(count(self.lacking))
        """Of the hours under the continuous rule, and of the 15-minute periods under the batch rule."""

    @property
    def is_short(self) -> bool:
        return self.continuous and compare(intervals.length(self.clock.monitored), SHORT_DAY_MINUTES) < 0

    @cached_property
    def insufficient_data(self) -> bool:
        if self.episode:
            return False
        if self.is_short:
            return self.needed - self.available > INVALID_HOURS_ALLOWED
        return 100 * self.available < ENOUGH_PERCENT * self.needed

    @cached_property
    def past_level(self) -> bool:
        return is_past(self.average, self.minimum, self.maximum)

    @property
    def gaps(self) -> list[Interval]:
        """The operating time in periods that have no value, §63.1335(e)(6)(iii)(B)."""
        if self.available == self.needed:
            return []
        starts = (np.flatnonzero(self.lacking) * float(PERIOD_MINUTES)).tolist()
        return intervals.overlap(self.clock.monitored, [(start, start + PERIOD_MINUTES) for start in starts])

    @property
    def title(self) -> str:
        if self.episode:
            return f"Daily average during {self.episode}"
        return "Daily average" if self.continuous else "Batch cycle daily average"

    def summary(self) -> Average:
        return Average(
            self.title,
            self.clock.averaged,
            self.average,
            self.count,
            self.maximum if self.minimum is None else self.minimum,
            self.past_level,
            self.needed,
            self.available,
            "hours" if self.continuous else "15-minute periods",
            self.insufficient_data,
            self.gaps,
        )

    def outputs(self) -> dict[str, Any]:
        return {
            "average": self.average,
            "readings_averaged": self.count,
            "counted_in": "hours" if self.continuous else "periods",
            "needed": self.needed,
            "available": self.available,
            "gap_minutes": [list(gap) for gap in self.gaps],
            "past_level": self.past_level,
            "insufficient_data": self.insufficient_data,
            "excursion": self.past_level or self.insufficient_data,
        }

    def result(self) -> Result:
        time, average, data = self._time_step(), self._average_step(), self._data_step()
        levels = [Figure(name, level, self.unit) for name, level in self._levels().items()]
        verdict = Step(
            "Excursion",
            self.cites.excursions + ("(1)" if self.continuous else "(2)"),
            "The average is past the level, or the data are insufficient",
            [average.result, *levels, data.result],
            Figure("Excursion", "yes" if self.past_level or self.insufficient_data else "no"),
            note="An average equal to the level is not past it.",
        )
        steps = [average] if self.episode else [time, average, data, verdict]
        return Result(self.outputs(), steps, self._findings())

    def _levels(self) -> dict[str, float]:
        levels = {"Minimum level": self.minimum, "Maximum level": self.maximum}
        return {name: level for name, level in levels.items() if level is not None}

    def _time_step(self) -> Step:
        operating, monitored = map(intervals.length, (self.clock.operating, self.clock.monitored))
        return Step(
            "Operating time",
            self.cites.excursions + ("(1)(v)" if self.continuous else "(2)(ii)(B)"),
            "Time vented to the device − monitor outages within it",
            [Figure("Vented", operating, "min"), Figure("Outages", operating - monitored, "min")],
            Figure("Operating time", monitored, "min", (SHORT_DAY_MINUTES,) if self.continuous else ()),
        )

    def _average_step(self) -> Step:
        title, cites = self.title, self.cites
        left_out = intervals.length(intervals.without(self.clock.monitored, self.clock.averaged))
        return Step(
            title,
            f"{cites.daily_averages}(i)" if self.continuous else f"{cites.batch_records}(2)(i)",
            "Σ readings within the operating time / their number",
            [Figure("Σ readings", self.total, self.unit), Figure("Readings", self.count)],
            Figure(title, "none")
            if self.average is None
            else Figure(title, self.average, self.unit, tuple(self._levels().values())),
            note=f"{left_out:g} min are left out: start-up, shutdown or malfunction, "
            f"{cites.batch_records}(2)(ii), or an episode with a level of its own."
            if left_out
            else "",
        )

    def _data_step(self) -> Step:
        if not self.continuous:
            citation, formula = "(2)(ii)", "Values for at least 75% of the 15-minute periods"
        elif self.is_short:
            citation, formula = "(1)(iii)", "Under 4 hours of operation: no more than two invalid hours"
        else:
            citation, formula = "(1)(ii)", "Valid data for at least 75% of the operating hours"
        names = ("Operating hours", "Valid hours") if self.continuous else ("Periods", "Periods with a value")
        paragraph = self.cites.excursions.lstrip("§.0123456789")
        enough = (
            f"With data compression, {paragraph}(1)(iv), an hour needs a good reading for each such period, "
            "at any time in the hour."
            if self.compressed
            else "Any good reading in it outside an outage makes it available."
        )
        return Step(
            "Sufficiency of the data",
            self.cites.excursions + citation,
            formula,
            [Figure(names[0], self.needed), Figure(names[1], self.available)],
            Figure("Data", "insufficient" if self.insufficient_data else "sufficient"),
            note="Periods and hours run from the start of the operating day. A period is needed if any of it "
            f"is operating time. {enough}",
        )

    def _findings(self) -> list[Finding]:
        findings = []
        if self.clock.operating and self.average is None:
            message = "No reading lies within the operating time, so there is no average to judge."
            findings.append(Finding("no_average", Severity.WARNING, message, self.cites.daily_averages))
        if self.clock.operating and not self._levels():
            message = "No level is in force, so only the sufficiency of the data is judged."
            findings.append(Finding("no_level", Severity.WARNING, message, self.cites.levels))
        return findings


def _in_order(span: Interval) -> Interval:
    if span[1] < span[0]:
        raise ValueError("This ends before it starts")
    return span


Edge = Annotated[float, Field(strict=True, ge=0, le=LONGEST_DAY_MINUTES)]
Minute = Annotated[float, Field(strict=True, ge=0, lt=LONGEST_DAY_MINUTES)]
Spans = list[Annotated[tuple[Edge, Edge], AfterValidator(_in_order)]]


class MonitoredDay(Inputs):
    minimum: Number | None = None
    maximum: Number | None = None
    operating_minutes: Spans
    outage_minutes: Spans = []
    readings: list[tuple[Minute, Number | None]]
    """Each is a time and a value; null for a bad one."""

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        if self.minimum is None and self.maximum is None:
            raise ValueError("Give the level: a minimum or a maximum")
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise ValueError("The minimum is above the maximum")
        if len({minute for minute, _ in self.readings}) < len(self.readings):
            raise ValueError("Two readings have the same time")
        return self

    def judged(
        self, left_out: Sequence[Interval] = (), *, continuous: bool, compressed: bool = False
    ) -> Result:
        minutes, values = np.array(self.readings, dtype=float).reshape(-1, 2).T
        clock = Clock(self.operating_minutes, self.outage_minutes, left_out)
        return Day(
            clock,
            minutes,
            values,
            continuous,
            self.minimum,
            self.maximum,
            compressed=compressed,
            cites=CITATIONS,
        ).result()


class BatchDay(MonitoredDay):
    left_out_minutes: Spans = []
    """Start-up, shutdown or malfunction that is left out of the average, §63.1326(e)(2)(ii)."""


class ContinuousDay(MonitoredDay):
    compressed: bool = False
    """Whether the readings come from an approved data compression system, §63.1335(g)(3)."""


def batch_day(given: BatchDay) -> Result:
    """A batch process vent's batch cycle daily average, and whether the day is an excursion."""
    return given.judged(given.left_out_minutes, continuous=False)


def continuous_day(given: ContinuousDay) -> Result:
    """An aggregate or continuous stream's daily average, and whether the day is an excursion."""
    return given.judged(continuous=True, compressed=given.compressed)
