"""Readings so far from the others that they may be no measurement. The bounds are Ventbook's own."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

import numpy as np

from calculations.intervals import Floats
from compliance.control.ranges import Range

SAMPLE = 1000


class OrdinaryRange(NamedTuple):
    """How far a kind of quantity goes in a plant's ordinary life."""

    step: float
    """The ratio of a reading to the next smaller one."""
    size: float
    """The usual size is taken to be at least this."""


TEMPERATURE = OrdinaryRange(1.5, 100)
"""A cold condenser that fails warms to many times its reading in degrees, and a firebox never does."""
OTHER = OrdinaryRange(2, 0)


def sample(values: Floats) -> Floats:
    return values[:: len(values) // SAMPLE + 1]


def believable(values: Floats, usual: Floats, limits: Iterable[float], reach: OrdinaryRange) -> Range:
    """The range of the values that steps within `reach` lead to, from the usual ones or an operating limit.

    A fall towards zero is always within it, since that is how a shutdown reads.

    >>> flows = np.array([40, 41, 0, 39, 70, 120, 4100, -0.3, -600, 40, 42, 40.0])
    >>> believable(flows, flows, [35], OTHER)
    Range(low=-21.0, high=240.0)
    """
    quartiles = np.quantile(usual, 0.25, method="higher"), np.quantile(usual, 0.75, method="lower")
    marks = [*map(float, quartiles), *limits]
    if not (size := max(reach.size, *map(abs, marks))):
        return Range(-inf, inf)  # An indicator that is mostly off has no size to go by.
    return Range(
        -_furthest(-values, max(size / 4, -min(marks)), reach.step), _furthest(values, size, reach.step)
    )


def _furthest(values: Floats, start: float, step: float) -> float:
    ladder = np.concatenate([[start], np.sort(values[values > start]), [inf]])
    return step * float(ladder[np.argmax(ladder[1:] / step > ladder[:-1])])
