"""Columns of timestamps as instants.

A year of readings has few different dates and times of day. Each is read once, by the reader that
every import uses, and looked up for the other rows.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from compliance.imports.reading import times
from compliance.monitoring.historian.piece import Mask
from compliance.monitoring.series import CONTINUOUS_MS, DAY_MS, Times

EPOCH = datetime.combine(date(1970, 1, 1), time.min)
MILLISECOND = timedelta(milliseconds=1)
CLOCK = r"(?:T|,?\s+(?:at )?)\d{1,2}(?::\d\d| ?[AaPp]\.?[Mm]).*$"
IN_A_CLOCK = r":|[\s,]$|\sat$"
BEFORE_CLOCK = re.compile(r"^(?:T|,?\s+(?:at )?)")


class Stamps(NamedTuple):
    ms: Times
    """Since 1970: on the local clock, unless the text named its zone."""
    zoned: NDArray[np.bool_]
    readable: NDArray[np.bool_]
    date_alone: NDArray[np.bool_]
    """Whether the text has no time of day, and was taken for midnight."""


def parts(columns: Sequence[pl.Series]) -> tuple[pl.Series, pl.Series]:
    """The dates and the times of day, from one column or from two."""
    first = columns[0].fill_null("").str.strip_chars()
    if len(columns) == 2:
        return first, columns[1].fill_null("?").replace("", "?")
    if len(first) and (found := re.search(CLOCK, first[0])):
        # Mostly the clock starts at the same place in every row, which its few different texts can show.
        days, clocks = first.str.head(found.start()), first.str.slice(found.start())
        if (
            clocks.unique().str.contains(f"^{CLOCK}").all()
            and not days.unique().str.contains(IN_A_CLOCK).any()
        ):
            return days, clocks
    at = pl.col("text").str.find(CLOCK).fill_null(pl.col("text").str.len_bytes())
    days, clocks = (
        first.to_frame("text")
        .with_columns(at=at)
        .select(day=pl.col("text").str.head("at"), clock=pl.col("text").str.slice("at"))
    )
    return days, clocks


def order_shown(days: Iterable[str]) -> str:
    return next(filter(None, map(times.order_shown, days)), "")


def read(days: pl.Series, clocks: pl.Series, order: str) -> Stamps:
    """Raises `times.OrderUnknown` for a date that could be month first or day first."""
    day, clock = _looked_up(days, lambda text: _day(text, order)), _looked_up(clocks, _clock)
    within, alone = day[:, 0] % DAY_MS, (clocks == "").to_numpy()
    ms, zoned = day[:, 0] + clock[:, 0], day[:, 1] | clock[:, 1]
    if within.any():  # A column of dates may hold whole timestamps, which the time of day must then repeat.
        both = (within > 0) & ~alone
        ms[both], zoned[both & (within != clock[:, 0])] = day[both, 0], -1
    return Stamps(ms, zoned == 1, (zoned >= 0) & (ms > 0), alone & (within == 0))


def out_of_step(instants: Times, date_alone: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the dates with no time of day, those that do not fall where the rows would have a midnight.

    Such a row lies between its neighbors, within an hour or one usual step of one that has a time.
    """
    timed_steps = np.abs(np.diff(instants[~date_alone]))
    usual = np.clip(np.median(timed_steps) if len(timed_steps) else 0, DAY_MS / 24, DAY_MS / 2)
    steps = np.diff(instants).astype(float)
    before, after = np.append(np.nan, steps), np.append(steps, np.nan)
    follows = np.append(False, ~date_alone[:-1]) & (np.abs(before) <= usual)
    precedes = np.append(~date_alone[1:], False) & (np.abs(after) <= usual)
    stray: NDArray[np.bool_] = date_alone & ((before * after <= 0) | ~(follows | precedes))
    return stray


def _looked_up(texts: pl.Series, reader: Callable[[str], tuple[int, int]]) -> Times:
    distinct = texts.unique()
    table = np.array([reader(text) for text in distinct.to_list()], np.int64).reshape(-1, 2)
    return table.take(texts.cast(pl.Enum(distinct)).to_physical().to_numpy(), axis=0)


def _ms(moment: datetime) -> tuple[int, int]:
    """Milliseconds, and 1 if the zone is known or 0 if not. A reader gives -1 there for what is no time."""
    local = moment.replace(tzinfo=None) - EPOCH
    return (local - (moment.utcoffset() or timedelta())) // MILLISECOND, int(moment.tzinfo is not None)


def _day(text: str, order: str) -> tuple[int, int]:
    try:
        return _ms(times.moment(text, order))
    except times.OrderUnknown:
        raise
    except (ValueError, OverflowError):
        return 0, -1


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[int, int]:
    try:
        clock = times.clock(BEFORE_CLOCK.sub("", text).strip()) if text else time.min
    except ValueError:
        return 0, -1
    return _ms(datetime.combine(EPOCH, clock))


@lru_cache(maxsize=1024)
def _offsets(zone: tzinfo, day: int) -> Times:
    """For each quarter hour of a local day, its offset from UTC at the first showing and at the second."""

    def at(quarter: int) -> list[int]:
        local = EPOCH.replace(tzinfo=zone) + timedelta(days=day, minutes=15 * quarter)
        return [(local.replace(fold=fold).utcoffset() or timedelta()) // MILLISECOND for fold in (0, 1)]

    if len({*at(0), *at(95)}) == 1:
        return np.full((96, 2), at(0)[0])
    return np.array([at(quarter) for quarter in range(96)])


def instants(stamps: Stamps, zone: tzinfo) -> tuple[Times, Times]:
    """Each time in UTC, twice. The second is later where clocks showed it twice, and earlier where never."""
    local = np.where(stamps.readable, stamps.ms, 0)
    days, position = np.unique(local // DAY_MS, return_inverse=True)
    table = np.array([_offsets(zone, day) for day in days.tolist()], np.int64).reshape(-1, 96, 2)
    offsets = table[position, local % DAY_MS // CONTINUOUS_MS] * ~stamps.zoned[:, None]
    return local - offsets[:, 0], local - offsets[:, 1]


def unfolded(first: Times, second: Times) -> tuple[Times, Mask]:
    """Place readings of the hour that clocks repeat, given in the order of time, by that order.

    It shows the hour of each if the times step back once, and of a time that comes twice in a row. Also
    returns the readings whose hour it does not show.
    """
    placed, unsure = first.copy(), np.zeros(len(first), bool)
    nights = np.cumsum(np.abs(np.diff(first, prepend=0)) > DAY_MS)
    for night in np.unique(nights):
        (rows,) = np.nonzero(nights == night)
        steps = np.diff(first[rows], prepend=first[rows[0]] - 1)
        if turns := np.count_nonzero(steps < 0):
            again, unsure[rows] = np.maximum.accumulate(steps < 0), turns > 1
        else:
            again = steps == 0
            unsure[rows] = ~(again | np.append(again[1:], False))
        placed[rows[again]] = second[rows[again]]
    return placed, unsure
