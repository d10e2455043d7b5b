"""§63.11935(e) and §63.11890(c): readings as 1-hour averages, and as averages over blocks."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from calculations import intervals
from calculations.figures import compare
from calculations.inputs import Inputs, Number
from calculations.intervals import Floats, Interval
from calculations.trace import Figure, Result, Step

PERIOD, HOUR, BLOCK = 15, 60, 180
BLOCKS = 8
"""The last takes up the hour that a change of the clocks adds or drops."""

Minute = Annotated[float, Field(strict=True, ge=0, le=1500)]


class Hour(NamedTuple):
    number: int
    average: float
    readings: int


class Day(Inputs):
    """Times are minutes from the start of the operating day."""

    flow: list[tuple[Minute, Minute]]
    outages: list[tuple[Minute, Minute]] = []
    """Monitor malfunctions, their repairs, and quality control."""
    readings: list[tuple[Minute, Number]]
    minimum: Number | None = None
    maximum: Number | None = None
    unit: str = ""

    @model_validator(mode="after")
    def _forwards(self) -> Self:
        if any(end < start for start, end in (*self.flow, *self.outages)):
            raise ValueError("A span ends before it starts")
        return self


def hourly_averages(*, monitored: Sequence[Interval], times: Floats, values: Floats) -> list[Hour]:
    """Of the readings in some time, which may begin before the day does.

    >>> times, values = np.array([-30.0, 0, 15, 70]), np.array([1.0, 2, 4, 9])
    >>> hourly_averages(monitored=[(-60, 60)], times=times, values=values)
    [Hour(number=-1, average=1.0, readings=1), Hour(number=0, average=3.0, readings=2)]
    """
    counted = np.isfinite(values) & intervals.holds(monitored, times)
    hours, places, counts = np.unique(times[counted] // HOUR, return_inverse=True, return_counts=True)
    sums = np.bincount(places, values[counted])
    return [Hour(int(n), float(s / c), int(c)) for n, s, c in zip(hours, sums, counts, strict=True)]


def block_of(hours: Sequence[Hour], minimum: float | None, maximum: float | None) -> dict[str, Any]:
    """A 3-hour block or an operating block: the mean of its 1-hour averages, against its limit."""
    average = fmean(hour.average for hour in hours) if hours else None
    low = average is not None and minimum is not None and compare(average, minimum) < 0
    high = average is not None and maximum is not None and compare(average, maximum) > 0
    return {
        "hours": [[hour.number, hour.average] for hour in hours],
        "average": average,
        "past_limit": low or high,
        "readings": sum(hour.readings for hour in hours),
    }


def periods_in(spans: Sequence[Interval]) -> set[int]:
    """The 15-minute periods that any of some time lies in."""
    return {n for a, b in spans if a < b for n in range(int(a // PERIOD), math.ceil(b / PERIOD))}


def blocks_of(
    *,
    flow: Sequence[Interval],
    outages: Sequence[Interval],
    times: Floats,
    values: Floats,
    minimum: float | None,
    maximum: float | None,
) -> list[dict[str, Any]]:
    """Each 3-hour block that had flow outside an outage. A value that is not a number is no reading."""
    required = intervals.without(flow, outages)
    needed, recorded = data_needed(flow=flow, outages=outages, times=times, values=values)
    hours = hourly_averages(monitored=required, times=times, values=values)
    by_block: dict[int, set[int]] = {}
    for period in sorted(needed):
        by_block.setdefault(_block(period * PERIOD), set()).add(period)
    return [
        {
            "start": number * BLOCK,
            **block_of([hour for hour in hours if _block(hour.number * HOUR) == number], minimum, maximum),
            "needed": len(periods),
            "available": len(periods & recorded),
            "gaps": [list(gap) for gap in gaps_in(required, periods - recorded)],
        }
        for number, periods in by_block.items()
    ]


def _block(minute: int) -> int:
    return min(minute // BLOCK, BLOCKS - 1)


def data_needed(
    *, flow: Sequence[Interval], outages: Sequence[Interval], times: Floats, values: Floats
) -> tuple[set[int], set[int]]:
    """The 15-minute periods that need a reading, and those of them that have one."""
    good = np.isfinite(values) & ~intervals.holds(outages, times)
    recorded = set((times[good] // PERIOD).astype(int).tolist())
    # An outage may have taken the one reading of a period that it only reaches into.
    needed = periods_in(intervals.without(flow, outages)) - (periods_in(outages) - recorded)
    return needed, needed & recorded


def gaps_in(required: Sequence[Interval], lacking: set[int]) -> list[Interval]:
    return intervals.overlap(required, [(n * PERIOD, (n + 1) * PERIOD) for n in lacking]) if lacking else []


def block_step(title: str, block: Mapping[str, Any], limits: Sequence[float], unit: str) -> Step:
    return Step(
        title,
        "§63.11935(e)",
        "The mean of the 1-hour averages",
        [
            *(
                Figure(f"Hour {hour}" if hour >= 0 else f"From {-hour} h before the day", value, unit)
                for hour, value in block["hours"]
            ),
            Figure("15-minute periods with data", f"{block['available']} of {block['needed']}"),
        ],
        Figure("Average", "No data")
        if block["average"] is None
        else Figure("Average", block["average"], unit, tuple(limits)),
        note="Readings with no flow, or in a monitor's malfunction, repair or check, are left out.",
    )


def block_averages(given: Day) -> Result:
    """A deviation is a block past its limit, or any 15 minutes of flow with no data and no outage."""
    times, values = np.array(given.readings, dtype=float).reshape(-1, 2).T
    blocks = blocks_of(
        flow=given.flow,
        outages=given.outages,
        times=times,
        values=values,
        minimum=given.minimum,
        maximum=given.maximum,
    )
    missing = intervals.length(gap for block in blocks for gap in block["gaps"])
    deviation = bool(missing) or any(block["past_limit"] for block in blocks)
    limits = [level for level in (given.minimum, given.maximum) if level is not None]
    day = Step(
        "The operating day",
        "§63.11890(d)(4) and (7)",
        "Any block past its limit, or any required data not collected",
        [*(Figure("Limit", limit, given.unit) for limit in limits), Figure("Not collected", missing, "min")],
        Figure("Deviation", "Yes" if deviation else "No"),
        [
            block_step(f"Block from hour {block['start'] // HOUR} of the day", block, limits, given.unit)
            for block in blocks
        ],
    )
    return Result({"blocks": blocks, "missing_minutes": missing, "deviation": deviation}, [day])
