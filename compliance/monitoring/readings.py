"""The stored readings that count, and those that they replaced."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from functools import reduce
from typing import NamedTuple

import numpy as np

from calculations.inputs import LARGEST
from calculations.intervals import Interval
from compliance.audit.verification import Fault
from compliance.control import ranges
from compliance.control.models import Parameter
from compliance.monitoring.models import Block, DataFile
from compliance.monitoring.series import CONTINUOUS_MS, DAY_MS, Series, overlay, paired, unpack

DAYS_AHEAD = 14


class Replacement(NamedTuple):
    at: datetime
    was: float | None
    by: int
    """The key of the file that replaced it."""


def moment(ms: float) -> datetime:
    return datetime.fromtimestamp(ms / 1000, UTC)


def _blocks(parameter: int, first: int, last: int) -> Iterator[tuple[int, int, bytes]]:
    blocks = Block.objects.filter(parameter=parameter, day__range=(first, last), data_file__retired_at=None)
    return blocks.order_by("day", "data_file_id").values_list("day", "data_file_id", "content").iterator(400)


class Stored:
    """A parameter's readings over some UTC days. Only a few of them are unpacked at a time.

    Blocks hold each value as it was loaded, and the instrument's range is applied here. So a corrected range
    reaches every day, and loses nothing.
    """

    def __init__(self, parameter: Parameter, first: int, last: int) -> None:
        self.range = ranges.of(parameter)
        self.packed: dict[int, list[bytes]] = defaultdict(list)
        for day, _, content in _blocks(parameter.pk, first, last):
            self.packed[day].append(content)
        self._days, self._unpacked = range(0), Series.joined([])

    def on(self, day: int) -> Series:
        """The readings of a day that has any, as they were loaded."""
        layers = (unpack(day, content) for content in self.packed[day])
        return reduce(lambda earlier, later: overlay(earlier, later).current, layers)

    def between(self, start_ms: float, end_ms: float) -> Series:
        """Quickest when asked for one day after another."""
        first, last = int(start_ms // DAY_MS), int(end_ms // DAY_MS)
        if first not in self._days or last not in self._days:
            self._days = range(first, last + 1 + DAYS_AHEAD)
            self._unpacked = Series.joined(self.on(day) for day in self._days if day in self.packed)
            values = self._unpacked.values
            values[(values < self.range.low) | (values > self.range.high)] = np.nan
            values.flags.writeable = False  # Callers get views of it.
        return self._unpacked.between(start_ms, end_ms)


class Calculated:
    """The readings of a parameter that is calculated from others, at its first input's times."""

    def __init__(self, parameter: Parameter, first: int, last: int) -> None:
        self.parameter = parameter
        self.inputs = [Stored(measured, first - 1, last) for measured in measured_by(parameter)]

    def between(self, start_ms: float, end_ms: float) -> Series:
        """A division by zero gives a bad reading."""
        if len(self.inputs) < len(self.parameter.inputs):
            return Series.joined([])
        first = self.inputs[0].between(start_ms, end_ms)
        second = self.parameter.divisor or paired(
            first, self.inputs[1].between(start_ms - CONTINUOUS_MS, end_ms)
        )
        with np.errstate(all="ignore"):
            is_difference = self.parameter.calculation == Parameter.Calculation.DIFFERENCE
            values = np.round(first.values - second, 9) if is_difference else first.values / second
        return Series(first.times, np.where(np.abs(values) <= LARGEST, values, np.nan))


def _days(seconds: Interval) -> tuple[int, int]:
    return int(seconds[0] * 1000 // DAY_MS), int(seconds[1] * 1000 // DAY_MS)


def measured_by(parameter: Parameter) -> list[Parameter]:
    """The parameters whose stored readings give its own."""
    return list(filter(None, parameter.inputs.values())) if parameter.calculation else [parameter]


def of(parameter: Parameter, seconds: Interval) -> Stored | Calculated:
    days = _days(seconds)
    return Calculated(parameter, *days) if parameter.calculation else Stored(parameter, *days)


def during(parameter: Parameter, seconds: Interval) -> Series:
    return of(parameter, seconds).between(seconds[0] * 1000, seconds[1] * 1000)


def history(parameter: Parameter, seconds: Interval) -> tuple[set[int], list[Replacement]]:
    """The keys of the files that have readings in a span, and each reading that one of them replaced."""
    days: dict[tuple[int, int], Series] = defaultdict(lambda: Series.joined([]))
    files, replacements, ms = set(), [], (seconds[0] * 1000, seconds[1] * 1000)
    layers = (
        (measured.pk, *layer)
        for measured in measured_by(parameter)
        for layer in _blocks(measured.pk, *_days(seconds))
    )
    for key, day, data_file, content in layers:
        layer = unpack(day, content)
        days[key, day], replaced, _ = overlay(days[key, day], layer)
        if layer.between(*ms).size or replaced.between(*ms).size:
            files.add(data_file)
        replacements += [
            Replacement(moment(at), None if np.isnan(value) else float(value), data_file)
            for at, value in zip(*replaced.between(*ms), strict=True)
        ]
    return files, sorted(replacements, key=lambda replacement: replacement.at)


def digest(blocks: Iterable[tuple[int, int, bytes]]) -> str:
    """The SHA-256 of a file's blocks, which must come in the order of their parameters' keys and days."""
    sha256 = hashlib.sha256()
    for parameter, day, content in blocks:
        sha256.update(f"{parameter} {day} {len(content)} ".encode())
        sha256.update(content)
    return sha256.hexdigest()


def stored_readings(examined: Counter[str]) -> Iterator[Fault]:
    examined["monitoring files"] = 0
    for data_file in DataFile.everything.only("name", "digest").order_by("pk"):
        examined["monitoring files"] += 1
        blocks = data_file.blocks.order_by("parameter_id", "day").values_list("parameter", "day", "content")
        if digest(blocks.iterator(100)) != data_file.digest:
            yield Fault(
                place=f"Monitoring file {data_file.pk} ({data_file})",
                message="Its stored readings have been altered, added to or erased.",
                url=data_file.get_absolute_url(),
            )
