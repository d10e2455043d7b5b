"""What any rule's judgement of a monitored parameter comes to. Times are minutes since the day began."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations import intervals
from calculations.intervals import Floats, Interval

PERIOD_MINUTES = 15
LONGEST_DAY_MINUTES = 1500
"""The day on which clocks go back."""
PERIODS = LONGEST_DAY_MINUTES // PERIOD_MINUTES


class Average(NamedTuple):
    """A parameter's readings over one averaging time, against its level."""

    over: str
    """Such as "Daily average", "06:00 to 09:00" or "Strip of batch 1041"."""
    spans: Sequence[Interval]
    """The time whose readings it takes. It may begin before the day does."""
    value: float | None
    readings: int
    level: float | None
    past_level: bool
    needed: int
    available: int
    counted_in: str
    """What `needed` and `available` count, such as "hours"."""
    insufficient_data: bool = False
    gaps: Sequence[Interval] = ()
    """The time for which data were needed and are lacking."""
    data_only: bool = False
    """Whether it only counts the data, because other averages of the day have the levels."""
    more: Mapping[str, Any] = {}
    """Other figures to store with it. A sentence under "found" replaces the usual words for an excursion."""


class Clock:
    """When a monitor's readings were needed on one day. Parameters with the same outages share one."""

    def __init__(
        self,
        operating: Sequence[Interval],
        outages: Sequence[Interval] = (),
        left_out: Sequence[Interval] = (),
    ) -> None:
        self.operating, self.outages = intervals.union(operating), intervals.union(outages)
        self.monitored = intervals.without(self.operating, self.outages)
        self.averaged = intervals.without(self.monitored, left_out)
        self._last: tuple[Floats, NDArray[np.intp], NDArray[np.bool_]] | None = None
        self.needed = np.zeros(PERIODS, bool)
        for start, end in self.monitored:
            self.needed[int(start // PERIOD_MINUTES) : math.ceil(end / PERIOD_MINUTES)] = True

    def place(self, minutes: Floats) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """Each reading's period, and whether it goes in the average. Tags mostly have the same times."""
        if self._last is None or not np.array_equal(self._last[0], minutes):
            periods = (minutes / PERIOD_MINUTES).astype(np.intp)
            self._last = minutes, periods, intervals.holds(self.averaged, minutes)
        return self._last[1:]
