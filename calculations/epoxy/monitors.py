"""§§63.526 and 63.528(a)(2): a parameter's averages and data. Times are minutes since the day began."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calculations import intervals
from calculations.averages import PERIOD_MINUTES, Average
from calculations.figures import compare
from calculations.intervals import Floats, Interval
from calculations.trace import Figure, Step

DAY_MINUTES = 1440
PERIODS_AN_HOUR = 4
ENOUGH_PERCENT = 75
SHORT_DAY_MINUTES = 240
INVALID_HOURS_ALLOWED = 1


def periods_of(spans: Sequence[Interval]) -> set[int]:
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
    def periods_with_a_value(self) -> set[int]:
        return set(np.unique(self.minutes // PERIOD_MINUTES).astype(int).tolist())

    def passes(self, value: float | None) -> bool:
        if value is None or self.level is None:
            return False
        return compare(value, self.level) == (-1 if self.is_minimum else 1)

    def average(self, over: str, spans: Sequence[Interval]) -> Average:
        values, needed = self.values[intervals.holds(spans, self.minutes)], periods_of(spans)
        value = float(values.mean()) if len(values) else None
        counts = len(needed), len(needed & self.periods_with_a_value), "15-minute periods"
        more = {"averaged": [list(span) for span in spans]}
        return Average(over, spans, value, len(values), self.level, self.passes(value), *counts, more=more)

    def day(self, operating: Sequence[Interval]) -> Average:
        """The daily average, and whether the day's data suffice."""
        needed = periods_of(operating)
        lacking = needed - self.periods_with_a_value
        hours, invalid = (len({n // PERIODS_AN_HOUR for n in periods}) for periods in (needed, lacking))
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
                *(Figure(f"{bound} level", value, self.unit) for value in level),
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
