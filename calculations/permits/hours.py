"""The mass that batch episodes emit in their worst hour.

An episode emits evenly while it lasts, and an hour holds only the part that falls within it. That is less
than a control device's design load, which counts every overlapping episode in full.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from calculations.intervals import Floats

SHORTEST_H = 1 / 3600
"""An episode that takes no time is spread over a second."""


class Release(NamedTuple):
    start_h: float
    hours: float
    kg: float


class Peaks(NamedTuple):
    """Every moment at which the rate may be at its highest."""

    times_h: Floats
    """A moment within the hour at which something is being emitted."""
    kg_per_h: Floats

    @property
    def highest(self) -> float:
        return float(self.kg_per_h.max(initial=0))

    def highest_between(self, edges_h: Sequence[float]) -> list[float]:
        """The highest from each edge to the next, such as on each day."""
        found = np.zeros(len(edges_h) + 1)
        np.maximum.at(found, np.searchsorted(edges_h, self.times_h, side="right"), self.kg_per_h)
        return [float(value) for value in found[1:-1]]


def _rates(releases: Sequence[Release]) -> tuple[Floats, Floats, Floats, Floats]:
    """The starts and the ends; then both in order, with the summed rate that follows each."""
    starts, hours, kg = np.array(releases, dtype=float).reshape(-1, 3).T
    ends = starts + hours.clip(min=SHORTEST_H)
    edges, rates = np.concatenate([ends, starts]).round(9), kg / hours.clip(min=SHORTEST_H)
    order = edges.argsort(kind="stable")  # An end comes before a start at the same moment.
    # Extended precision, or a month of additions and subtractions would leave a remainder.
    summed = np.concatenate([-rates, rates])[order].cumsum(dtype=np.longdouble)
    return starts, ends, edges[order], summed.astype(float).clip(min=0)


def _significant(values: Floats) -> Floats:
    """To eight figures, so that binary arithmetic on times takes no hour past a limit that it equals."""
    scale = 10.0 ** (7 - np.floor(np.log10(values.clip(min=1e-30))))
    rounded: Floats = np.floor(values * scale + 0.5) / scale
    return rounded


def in_any_hour(releases: Sequence[Release]) -> Peaks:
    """The worst hour starts as an episode starts, or ends as one ends.

    >>> in_any_hour([Release(0, 0.25, 6), Release(0.5, 4, 20)]).highest
    8.5
    """
    if not releases:
        return Peaks(np.empty(0), np.empty(0))
    starts, ends, edges, rates = _rates(releases)
    emitted = np.concatenate([[0], (rates[:-1] * np.diff(edges)).cumsum()])
    opening = np.concatenate([starts, ends - 1])
    kg = np.interp(opening + 1, edges, emitted) - np.interp(opening, edges, emitted)
    return Peaks(np.concatenate([starts, ends - SHORTEST_H / 2]), _significant(kg))


def at_any_moment(releases: Sequence[Release]) -> Peaks:
    """The average rates of the releases that are under way together.

    >>> at_any_moment([Release(0, 4, 20), Release(3, 2, 2), Release(4, 4, 8)]).highest
    6.0
    """
    starts, _, edges, rates = _rates(releases)
    return Peaks(starts, _significant(rates[np.searchsorted(edges, starts.round(9), side="right") - 1]))


def least_in_any_order(episodes: Iterable[tuple[float | None, float]]) -> float:
    """Of episodes' hours and masses: what their worst hour holds however far apart they are.

    >>> least_in_any_order([(0.25, 6), (4, 20), (None, 50)])
    6.0
    """
    return float(max((kg / max(hours, 1) for hours, kg in episodes if hours is not None), default=0))


def most_in_any_order(episodes: Iterable[tuple[float | None, float]]) -> float:
    """What an hour holds if the strongest of one vent's episodes follow each other with no pause.

    >>> most_in_any_order([(0.25, 6), (4, 20), (None, 50)])
    59.75
    """
    left, taken = 1.0, []
    lasting = [(hours or 0, kg) for hours, kg in episodes]
    for hours, kg in sorted(lasting, key=lambda episode: episode[0] / (episode[1] or math.ulp(0))):
        taken.append(kg if hours <= left else kg * left / hours)
        left = max(left - hours, 0)
    return math.fsum(taken)
