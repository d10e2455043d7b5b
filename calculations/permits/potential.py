"""Potential to emit, and the major source thresholds, 40 CFR 70.2."""

import math
from collections.abc import Sequence
from typing import NamedTuple

TON_KG = 907.18474
ONE_HAP_TONS, ALL_HAP_TONS, ANY_POLLUTANT_TONS = 10, 25, 100
VOC_TONS = {"serious": 50, "severe": 25, "extreme": 10, "transport_region": 50}
"""By ozone area, where it is less than that of any pollutant."""
UNBOUNDED = 3
"""The status that SciPy gives a problem with no maximum."""


class Cap(NamedTuple):
    """A design capacity or a limit."""

    uses: Sequence[float]
    """How much of it one unit of each activity takes."""
    allowed: float


def greatest(emits: Sequence[float], caps: Sequence[Cap]) -> float:
    """The most that any mix of activities emits within every cap. Infinite if nothing holds it.

    An activity is a batch of one recipe, or a year of a point that runs by itself.

    >>> greatest([2, 5], [Cap([1, 1], 100), Cap([0, 5], 100)])
    260.0
    >>> greatest([2, 5], [Cap([0, 1], 100)])
    inf
    """
    if any(kg > 0 and not any(cap.uses[n] > 0 for cap in caps) for n, kg in enumerate(emits)):
        return math.inf
    if not any(emits):
        return 0.0
    from scipy.optimize import linprog  # Slow to load, and most pages never ask.

    uses, allowed = zip(*caps, strict=True)
    solved = linprog([-kg for kg in emits], A_ub=uses, b_ub=allowed)
    if solved.status == UNBOUNDED:
        return math.inf
    if not solved.success:
        raise ArithmeticError(solved.message)
    return float(f"{abs(solved.fun):.10g}")
