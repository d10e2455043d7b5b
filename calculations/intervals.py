"""Sets of time, as sorted spans that do not touch. A span includes its start but not its end."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Interval = tuple[float, float]
Floats = NDArray[np.float64]


def union(spans: Iterable[Interval]) -> list[Interval]:
    """
    >>> union([(5, 9), (0, 2), (2, 3), (6, 7), (4, 4)])
    [(0, 3), (5, 9)]
    """
    joined: list[Interval] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif start < end:
            joined.append((start, end))
    return joined


def without(spans: Iterable[Interval], holes: Iterable[Interval]) -> list[Interval]:
    """
    >>> without([(0, 10)], [(2, 3), (8, 12)])
    [(0, 2), (3, 8)]
    """
    if not (holes := union(holes)):
        return union(spans)
    left = []
    for start, end in union(spans):
        for opens, closes in holes:
            if opens < end and start < closes:
                left.append((start, opens))
                start = closes
        left.append((start, end))
    return [(start, end) for start, end in left if start < end]


def overlap(spans: Iterable[Interval], others: Iterable[Interval]) -> list[Interval]:
    """
    >>> overlap([(0, 10)], [(2, 3), (8, 12)])
    [(2, 3), (8, 10)]
    """
    spans = list(spans)
    return without(spans, without(spans, others))


def length(spans: Iterable[Interval]) -> float:
    return sum(end - start for start, end in spans)


def holds(spans: Iterable[Interval], times: Floats) -> NDArray[np.bool_]:
    """Which of the times lie in a span.

    >>> holds([(0, 2)], np.array([0.0, 1.9, 2.0])).tolist()
    [True, True, False]
    """
    edges = np.array(union(spans), dtype=float).ravel()
    return (edges.searchsorted(times, side="right") & 1).astype(bool)
