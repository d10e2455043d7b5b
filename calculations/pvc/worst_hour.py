"""§63.11945(c)(3)(i): the hour in which the episodes of a schedule load a control device most."""

import math
from typing import Annotated, NamedTuple, NotRequired

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, with_config
from typing_extensions import TypedDict

from calculations.inputs import Inputs, NotNegative
from calculations.intervals import Floats
from calculations.trace import Figure, Result, Step

CITATION = "§63.11945(c)(3)(i)"
HOUR = 3_600_000
"""Times are whole milliseconds, so that episodes which touch do not overlap by a rounding error."""
LONGEST_H = 1e6
SAME_LOAD = 1e-12
MOST_IN_A_TRACE = 50
READING = (
    "An episode loads its whole mass if it lasts an hour or less, and otherwise its mass per hour. Every "
    "episode that overlaps the hour counts in full; one that only touches it does not."
)

Hours = Annotated[float, Field(strict=True, ge=0, le=LONGEST_H)]
Duration = Annotated[float, Field(strict=True, gt=0, le=LONGEST_H)]


@with_config(Inputs.model_config)
class Scheduled(TypedDict):
    """A dict, since a year has 100,000 of them and models take several times as long to make."""

    name: NotRequired[str]
    start_h: Hours
    hours: Duration
    emissions_kg: NotNegative


class Schedule(Inputs):
    episodes: Annotated[list[Scheduled], Field(min_length=1)]


def load_kg_per_h(*, emissions_kg: float, hours: float) -> float:
    """The mass is divided by the duration only if that is longer than an hour.

    >>> load_kg_per_h(emissions_kg=6, hours=0.25), load_kg_per_h(emissions_kg=20, hours=4)
    (6.0, 5.0)
    """
    return emissions_kg / max(hours, 1)


class WorstHour(NamedTuple):
    start_h: float
    load_kg_per_h: float
    episodes: list[int]
    """Their places in the schedule."""


class Timeline:
    """Episodes as arrays. The hour that starts at t holds an episode while start − 1 < t < end."""

    def __init__(self, *, starts_h: Floats, hours: Floats, loads_kg_per_h: Floats) -> None:
        self.starts = np.rint(starts_h * HOUR).astype(np.int64)
        self.ends = self.starts + np.rint(hours * HOUR).astype(np.int64).clip(min=1)
        self.loads = loads_kg_per_h

    def _steps(self) -> tuple[NDArray[np.int64], Floats]:
        times = np.concatenate([self.starts - HOUR, self.ends])
        order = times.argsort(kind="stable")
        # Extended precision, or a year of additions and subtractions would decide between equal hours.
        running = np.concatenate([self.loads, -self.loads])[order].cumsum(dtype=np.longdouble)
        last = np.append(np.diff(times := times[order]) > 0, True)
        return times[last], running[last].astype(float).clip(min=0)

    def hourly_load(self) -> tuple[Floats, Floats]:
        """Times in hours, and the load of any hour that starts between each and the next."""
        times, loads = self._steps()
        return times / HOUR, loads

    def worst(self) -> WorstHour:
        """The first of the hours with the highest load. It starts with one of its episodes, if it can."""
        times, loads = self._steps()
        begun = times[1:] > 0  # No load falls before the schedule starts, so earlier hours add nothing.
        peak = int(np.argmax(begun & (loads[:-1] >= loads[:-1][begun].max() * (1 - SAME_LOAD))))
        after, before = int(times[peak]), int(times[peak + 1])
        (held,) = np.nonzero((self.starts - HOUR <= after) & (self.ends >= before))
        starts = self.starts[held]
        fitting = starts[(after < starts) & (starts < before)]
        start = int(fitting.min()) if fitting.size else (max(after, 0) + before) / 2
        return WorstHour(start / HOUR, math.fsum(self.loads[held]), held.tolist())


def load_step(title: str, *, emissions_kg: float, hours: float) -> Step:
    return Step(
        title,
        CITATION,
        "L = E / t" if hours > 1 else "L = E, since t is an hour or less",
        [Figure("E", emissions_kg, "kg"), Figure("t", hours, "h")],
        Figure("L", load_kg_per_h(emissions_kg=emissions_kg, hours=hours), "kg/h"),
    )


def hour_step(worst: WorstHour, scheduled: int, loads: list[Step]) -> Step:
    """`loads` are those of the hour's first episodes."""
    more = len(worst.episodes) - len(loads)
    return Step(
        "Batch episodes in the worst-case hour",
        CITATION,
        "The highest ΣL in any one hour",
        [
            Figure("Episodes scheduled", scheduled),
            Figure("The hour starts at", worst.start_h, "h"),
            Figure("Episodes in it", len(worst.episodes)),
        ],
        Figure("ΣL", worst.load_kg_per_h, "kg/h"),
        loads,
        note=READING + (f" Another {more:,} are not listed." if more else ""),
    )


def worst_case_hour(given: Schedule) -> Result:
    """The hour with the highest HAP load, and the episodes in it."""
    episodes = given.episodes
    hours = np.array([episode["hours"] for episode in episodes], dtype=float)
    worst = Timeline(
        starts_h=np.array([episode["start_h"] for episode in episodes], dtype=float),
        hours=hours,
        loads_kg_per_h=np.array([episode["emissions_kg"] for episode in episodes]) / hours.clip(min=1),
    ).worst()
    held = {n: episodes[n] for n in worst.episodes[:MOST_IN_A_TRACE]}
    loads = [
        load_step(
            episode.get("name", f"Episode {n + 1}"),
            emissions_kg=episode["emissions_kg"],
            hours=episode["hours"],
        )
        for n, episode in held.items()
    ]
    return Result(worst._asdict(), [hour_step(worst, len(episodes), loads)])
