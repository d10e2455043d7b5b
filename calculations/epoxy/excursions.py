"""§§63.526 and 63.528(a)(2): a parameter's averages and data. Times are minutes since the day began."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from calculations import intervals
from calculations.averages import LONGEST_DAY_MINUTES, PERIOD_MINUTES, Average
from calculations.figures import compare, written
from calculations.inputs import Inputs, Number
from calculations.intervals import Floats, Interval
from calculations.trace import Figure, Finding, Result, Severity, Step

DAY_MINUTES = 1440
PERIODS_AN_HOUR = 4
ENOUGH_PERCENT = 75
SHORT_DAY_MINUTES = 240
INVALID_HOURS_ALLOWED = 1


def _periods(spans: Sequence[Interval]) -> set[int]:
    """The 15-minute periods that any of some time lies in."""
    return {n for a, b in spans for n in range(int(a // PERIOD_MINUTES), int(-(-b // PERIOD_MINUTES)))}


@dataclass
class Monitor:
    """A parameter's readings, with its level."""

    minutes: Floats
    values: Floats
    """NaN where the historian had a marker in place of a value."""
    outages: Sequence[Interval]
    level: float | None
    is_minimum: bool
    unit: str = ""

    def __post_init__(self) -> None:
        good = ~np.isnan(self.values) & ~intervals.holds(self.outages, self.minutes)
        self.minutes, self.values = self.minutes[good], self.values[good]

    @cached_property
    def _with_a_value(self) -> set[int]:
        return set(np.unique(self.minutes // PERIOD_MINUTES).astype(int).tolist())

    def passes(self, value: float | None) -> bool:
        if value is None or self.level is None:
            return False
        return compare(value, self.level) == (-1 if self.is_minimum else 1)

    def average(self, over: str, spans: Sequence[Interval]) -> Average:
        values, needed = self.values[intervals.holds(spans, self.minutes)], _periods(spans)
        value = float(values.mean()) if len(values) else None
        counts = len(needed), len(needed & self._with_a_value), "15-minute periods"
        more = {"averaged": [list(span) for span in spans]}
        return Average(over, spans, value, len(values), self.level, self.passes(value), *counts, more=more)

    def day(self, operating: Sequence[Interval]) -> Average:
        """The daily average, and whether the day's data suffice."""
        needed = _periods(operating)
        lacking = needed - self._with_a_value
        hours, invalid = (len({n // PERIODS_AN_HOUR for n in each}) for each in (needed, lacking))
        if _is_short(operating):
            insufficient = invalid > INVALID_HOURS_ALLOWED
        else:
            insufficient = 100 * (hours - invalid) < ENOUGH_PERCENT * hours
        empty = [(n * PERIOD_MINUTES, (n + 1) * PERIOD_MINUTES) for n in lacking]
        return self.average("Daily average", operating)._replace(
            needed=hours,
            available=hours - invalid,
            counted_in="hours",
            insufficient_data=insufficient,
            gaps=intervals.overlap(operating, empty) if empty else [],
        )

    def worst_24_hours(self, operating: Sequence[Interval], day_length: float) -> tuple[float, float] | None:
        """The end and the average of the worst 24 hours that end with one of the day's 15-minute periods.

        Those with values for under 75% of their operating periods are passed over.
        """
        within = intervals.holds(operating, self.minutes)
        minutes, sums = self.minutes[within], np.append(0, self.values[within].cumsum())
        ends = np.arange(PERIOD_MINUTES, day_length + 1, PERIOD_MINUTES, dtype=float)

        periods = _periods(operating)
        needed, available = (
            starts.searchsorted(ends) - starts.searchsorted(ends - DAY_MINUTES)
            for each in (periods, periods & self._with_a_value)
            for starts in [np.array(sorted(each), dtype=float) * PERIOD_MINUTES]
        )
        first, last = minutes.searchsorted(ends - DAY_MINUTES), minutes.searchsorted(ends)
        if not (judged := (last > first) & (100 * available >= ENOUGH_PERCENT * needed)).any():
            return None
        averages = (sums[last] - sums[first])[judged] / (last - first)[judged]
        worst = averages.argmin() if self.is_minimum else averages.argmax()
        return float(ends[judged][worst]), float(averages[worst])

    def rolling_finding(self, value: float, ending: str, citation: str) -> Finding:
        assert self.level is not None
        message = (
            f"The average of the 24 hours to {ending}, "
            f"{f'{written(value, [self.level], 5)} {self.unit}'.strip()}, "
            f"is past the level of {self.level:,.10g}, though no operating day's is. The rule counts any "
            "continuous 24-hour period."
        )
        return Finding("rolling_average", Severity.WARNING, message, citation)

    def average_step(self, average: Average, citation: str) -> Step:
        level = () if average.level is None else (average.level,)
        bound = "Minimum" if self.is_minimum else "Maximum"
        return Step(
            average.over,
            citation,
            "The mean of the readings taken while gas flowed",
            [
                Figure("Time", intervals.length(average.spans), "min"),
                Figure("Readings", average.readings),
                *(Figure(f"{bound} level", each, self.unit) for each in level),
            ],
            Figure("Average", "none")
            if average.value is None
            else Figure("Average", average.value, self.unit, level),
            note="Readings during a monitor outage are left out. An average equal to the level is not past "
            "it.",
        )


def _is_short(operating: Sequence[Interval]) -> bool:
    return compare(intervals.length(operating), SHORT_DAY_MINUTES) < 0


def data_step(day: Average) -> Step:
    short = _is_short(day.spans)
    return Step(
        "Sufficiency of the data",
        f"§63.528(a)(2)({'ii' if short else 'i'})",
        "Under 4 hours of operation: no more than one invalid hour"
        if short
        else "Valid data for at least 75% of the operating hours",
        [Figure("Operating hours", day.needed), Figure("Valid hours", day.available)],
        Figure("Data", "insufficient" if day.insufficient_data else "sufficient"),
        note="An hour is valid if each of its 15-minute periods with operation has a value. A monitor outage "
        "is operating time without data: this subpart does not take it out.",
    )


def _in_order(span: Interval) -> Interval:
    if span[1] < span[0]:
        raise ValueError("This ends before it starts")
    return span


Edge = Annotated[float, Field(strict=True, ge=-LONGEST_DAY_MINUTES, le=LONGEST_DAY_MINUTES)]
Spans = list[Annotated[tuple[Edge, Edge], AfterValidator(_in_order)]]


class MonitoredDay(Inputs):
    """Negative times are in the day before, and count only towards 24-hour averages."""

    minimum: Number | None = None
    maximum: Number | None = None
    operating_minutes: Spans
    outage_minutes: Spans = []
    readings: list[tuple[Edge, Number | None]]
    """Each is a time and a value; null for a bad one."""

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        if (self.minimum is None) == (self.maximum is None):
            raise ValueError("Give the level: a minimum or a maximum")
        if len({minute for minute, _ in self.readings}) < len(self.readings):
            raise ValueError("Two readings have the same time")
        return self


def continuous_day(given: MonitoredDay) -> Result:
    """A parameter's daily average, its worst 24 hours, and whether the day is an excursion."""
    minutes, values = np.array(sorted(given.readings), dtype=float).reshape(-1, 2).T
    level = given.maximum if given.minimum is None else given.minimum
    monitor = Monitor(minutes, values, given.outage_minutes, level, given.minimum is not None)
    operating = intervals.union(given.operating_minutes)
    day = monitor.day(intervals.overlap(operating, [(0, LONGEST_DAY_MINUTES)]))
    before = monitor.average("", intervals.overlap(operating, [(-LONGEST_DAY_MINUTES, 0)]))
    length = max([DAY_MINUTES, *(end for _, end in operating)])
    worst, findings = monitor.worst_24_hours(operating, length) if before.readings else None, []
    if worst and monitor.passes(worst[1]) and not (day.past_level or before.past_level):
        findings.append(monitor.rolling_finding(worst[1], f"minute {worst[0]:g}", "§63.526(a)"))
    outputs = {
        "average": day.value,
        "worst_24_hour_average": worst and worst[1],
        "operating_hours": day.needed,
        "valid_hours": day.available,
        "gap_minutes": [list(gap) for gap in day.gaps],
        "past_level": day.past_level,
        "insufficient_data": day.insufficient_data,
        "excursion": day.past_level or day.insufficient_data,
    }
    return Result(outputs, [monitor.average_step(day, "§63.527(a)(1)"), data_step(day)], findings)
