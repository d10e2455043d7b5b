"""Numbers that a control system writes when it has no reading, such as 9999."""

from collections.abc import Iterator

import numpy as np

from calculations.intervals import Floats

NINES = (999, 999.9, 999.99, 999.999, 9999.9, 9999.99, 99999.9, *(10**digits - 1 for digits in range(4, 13)))
REGISTER_ENDS = (
    32767,
    32768,
    65535,
    3276.7,
    3276.8,
    6553.5,
    327.67,
    327.68,
    655.35,
    2**31 - 1,
    2**31,
    2**32 - 1,
)
USUAL = np.array(
    [
        -99,
        -99.9,
        -99.99,
        -999.25,
        99.99,
        *(sign * value for value in (*NINES, *REGISTER_ENDS, 8888) for sign in (1, -1)),
    ]
)
JUMP = 0.1
"""A process passes through such a number; a sentinel stands further than this share from its neighbors."""


def likely(values: Floats) -> Iterator[tuple[float, int]]:
    """Each usual sentinel that stands apart from the readings on both sides, with the first such place.

    >>> list(likely(np.array([40, 9999, 9999, 41, 990, 999, 1010.0])))
    [(9999.0, 1)]
    """
    least, most = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    present = [
        float(sentinel)
        for sentinel in USUAL[(least <= USUAL) & (most >= USUAL)]
        if (values == sentinel).any()
    ]
    if not present:
        return
    (others,) = np.nonzero(~np.isin(values, present) & ~np.isnan(values))
    neighbors = np.concatenate([[np.inf], values[others], [np.inf]])
    for sentinel in present:
        (places,) = np.nonzero(values == sentinel)
        before = others.searchsorted(places)
        nearest = np.minimum(np.abs(neighbors[before] - sentinel), np.abs(neighbors[before + 1] - sentinel))
        if (apart := nearest > JUMP * abs(sentinel)).any():
            yield sentinel, int(places[apart][0])
