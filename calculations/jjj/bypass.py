"""§63.1326(e)(3): a bypass flow indicator's hourly records. Times are minutes since the day began."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calculations import intervals
from calculations.averages import PERIOD_MINUTES
from calculations.intervals import Floats, Interval


class BypassDay(NamedTuple):
    hours: list[tuple[bool, bool]]
    """For each: whether the indicator operated throughout, and whether it detected a diversion."""
    diversions: list[Interval]
    outages: list[Interval]
    """The 15-minute periods with no good reading, §63.1324(e)(1), and the outages that are logged."""


def bypass_day(minutes: Floats, values: Floats, length: float, outages: Sequence[Interval] = ()) -> BypassDay:
    """A reading above zero is a diversion, which lasts to the next good reading and 15 minutes at most.

    >>> day = bypass_day(np.array([0.0, 15, 30, 45, 60]), np.array([0.0, 1, 0, 0, 0]), 120)
    >>> day.hours, day.diversions, day.outages
    ([(True, True), (False, False)], [(15.0, 30.0)], [(75.0, 120)])
    """
    good = ~np.isnan(values) & ~intervals.holds(outages, minutes)
    times, flowing = minutes[good], values[good] > 0
    ends = np.minimum(np.append(times[1:], length), times + PERIOD_MINUTES)
    diversions = intervals.union(zip(times[flowing].tolist(), ends[flowing].tolist(), strict=True))
    read = np.unique(times // PERIOD_MINUTES * PERIOD_MINUTES).tolist()
    operating = intervals.without(((start, start + PERIOD_MINUTES) for start in read), outages)
    out = intervals.without([(0, length)], operating)
    hours = ([(60.0 * hour, 60.0 * hour + 60)] for hour in range(math.ceil(length / 60)))
    return BypassDay(
        [(not intervals.overlap(hour, out), bool(intervals.overlap(hour, diversions))) for hour in hours],
        diversions,
        out,
    )


def together(lines: Sequence[BypassDay]) -> BypassDay:
    """Of several bypass lines around one device."""
    hours = zip(*(line.hours for line in lines), strict=True)
    return BypassDay(
        [(all(on for on, _ in hour), any(diverted for _, diverted in hour)) for hour in hours],
        intervals.union(span for line in lines for span in line.diversions),
        intervals.union(span for line in lines for span in line.outages),
    )
