"""§63.11935(e) and §63.11890(c): a day's readings as 1-hour averages and 3-hour block averages."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Annotated, Any, Self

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


def blocks_of(
    *,
    flow: Sequence[Interval],
    outages: Sequence[Interval],
    times: Floats,
    values: Floats,
    minimum: float | None,
    maximum: float | None,
) -> list[dict[str, Any]]:
    """Each block that had flow outside an outage. A value that is not a number is no reading."""
    required = intervals.without(flow, outages)
    good = np.isfinite(values) & ~intervals.holds(outages, times)
    recorded = set((times[good] // PERIOD).astype(int).tolist())
    # An outage may have taken the one reading of a period that it only reaches into.
    excused = {n for a, b in outages if a < b for n in range(int(a // PERIOD), math.ceil(b / PERIOD))}
    excused -= recorded
    counted = good & intervals.holds(required, times)
    hours = (times[counted] // HOUR).astype(int)
    sums, counts = np.bincount(hours, values[counted]), np.bincount(hours)

    needed: dict[int, set[int]] = {}
    for start, end in required:
        for period in range(int(start // PERIOD), math.ceil(end / PERIOD)):
            if period not in excused:
                needed.setdefault(min(period * PERIOD // BLOCK, BLOCKS - 1), set()).add(period)
    blocks = []
    for number, periods in needed.items():
        own_hours = sorted({period * PERIOD // HOUR for period in periods})
        hourly = [(n, float(sums[n] / counts[n])) for n in own_hours if n < len(counts) and counts[n]]
        average = fmean(value for _, value in hourly) if hourly else None
        low = average is not None and minimum is not None and compare(average, minimum) < 0
        high = average is not None and maximum is not None and compare(average, maximum) > 0
        lacking = [(n * PERIOD, (n + 1) * PERIOD) for n in sorted(periods - recorded)]
        blocks.append(
            {
                "start": number * BLOCK,
                "hours": [list(each) for each in hourly],
                "average": average,
                "past_limit": low or high,
                "readings": sum(int(counts[n]) for n, _ in hourly),
                "needed": len(periods),
                "available": len(recorded.intersection(periods)),
                "gaps": [list(gap) for gap in intervals.overlap(required, lacking)] if lacking else [],
            }
        )
    return blocks


def block_steps(blocks: Sequence[dict[str, Any]], limits: Sequence[float], unit: str) -> list[Step]:
    return [
        Step(
            f"Block {block['start'] // BLOCK + 1}, from hour {block['start'] // HOUR} of the day",
            "§63.11935(e)",
            "The mean of the 1-hour averages",
            [
                *(Figure(f"Hour {hour}", value, unit) for hour, value in block["hours"]),
                Figure("15-minute periods with data", f"{block['available']} of {block['needed']}"),
            ],
            Figure("Average", "No data")
            if block["average"] is None
            else Figure("Average", block["average"], unit, tuple(limits)),
            note="Readings with no flow, or in a monitor's malfunction, repair or check, are left out.",
        )
        for block in blocks
    ]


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
    missing = intervals.length(gap for each in blocks for gap in each["gaps"])
    deviation = bool(missing) or any(each["past_limit"] for each in blocks)
    limits = [each for each in (given.minimum, given.maximum) if each is not None]
    day = Step(
        "The operating day",
        "§63.11890(d)(4) and (7)",
        "Any block past its limit, or any required data not collected",
        [*(Figure("Limit", each, given.unit) for each in limits), Figure("Not collected", missing, "min")],
        Figure("Deviation", "Yes" if deviation else "No"),
        block_steps(blocks, limits, given.unit),
    )
    return Result({"blocks": blocks, "missing_minutes": missing, "deviation": deviation}, [day])
