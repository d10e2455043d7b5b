"""A file's readings, packed by parameter and day, on disk until the whole file is known to be sound."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import IO

import numpy as np

from calculations import intervals
from calculations.intervals import Interval
from compliance.control.ranges import Range
from compliance.monitoring.series import Series, pack_days, unpack, whole_periods


class Spool:
    def __init__(self, scratch: IO[bytes], ranges: Mapping[int, Range]) -> None:
        self._ranges = ranges
        self._scratch, self._end, self._flushed = scratch, 0, 0
        self._places: dict[int, dict[int, list[tuple[int, int, int, int]]]] = defaultdict(dict)
        """By parameter and day, each piece's offset, length, readings and bad readings."""
        self._extents: dict[int, dict[int, Interval]] = defaultdict(dict)
        """By parameter and table, the times of the first and the last reading."""
        self.conflicts = Counter[int]()
        """By parameter, how many readings gave way to another value for the same time."""

    def add(self, parameter: int, readings: Series, table: int) -> None:
        if readings.size:
            first, last = self._extents[parameter].get(table, (np.inf, -np.inf))
            self._extents[parameter][table] = (
                min(first, readings.times.min()),
                max(last, readings.times.max()),
            )
        self._pack(parameter, readings)

    def _pack(self, parameter: int, readings: Series) -> None:
        readings, conflicts = readings.in_order()
        if conflicts:
            self.conflicts[parameter] += conflicts
        low, high = self._ranges[parameter]
        bad = ~((readings.values >= low) & (readings.values <= high))
        for day, places, content in pack_days(readings):
            offset = self._end
            self._end += self._scratch.write(content)
            counts = places.stop - places.start, int(np.count_nonzero(bad[places]))
            self._places[parameter].setdefault(day, []).append((offset, len(content), *counts))

    def close_days(self) -> None:
        """Join the pieces of each day that came in more than one."""
        for parameter, days in self._places.items():
            for day in [day for day, places in days.items() if len(places) > 1]:
                self._pack(
                    parameter, Series.joined(unpack(day, self._read(place)) for place in days.pop(day))
                )

    def _read(self, place: tuple[int, ...]) -> bytes:
        if place[0] >= self._flushed:
            self._scratch.flush()
            self._flushed = self._end
        return os.pread(self._scratch.fileno(), place[1], place[0])  # It leaves the position for writing.

    @property
    def parameters(self) -> list[int]:
        return sorted(self._places)

    @property
    def extent_ms(self) -> Interval:
        edges = [edge for tables in self._extents.values() for extent in tables.values() for edge in extent]
        return min(edges), max(edges)

    def between_tables(self, parameter: int) -> list[Interval]:
        """The times between a parameter's tables that none of them reaches, in seconds since 1970."""
        reached = intervals.union(whole_periods(*extent) for extent in self._extents[parameter].values())
        return [(end, start) for (_, end), (start, _) in pairwise(reached)]

    def days(self, parameter: int) -> list[int]:
        return sorted(self._places[parameter])

    def counts(self, parameter: int) -> tuple[int, int]:
        """Its readings, and how many of them are marked bad or lie outside its range."""
        places = [place for (place,) in self._places[parameter].values()]
        return sum(place[2] for place in places), sum(place[3] for place in places)

    def content(self, parameter: int, day: int) -> bytes:
        return self._read(self._places[parameter][day][0])

    def blocks(self) -> Iterator[tuple[int, int, bytes]]:
        return ((key, day, self.content(key, day)) for key in self.parameters for day in self.days(key))
