"""Vapor pressure of a pure chemical, from the constants that references print."""

import math
from typing import NamedTuple

KPA_PER_MMHG = 101.325 / 760
CELSIUS_ZERO_K = 273.15


class AntoineForm(NamedTuple):
    """How a reference writes log P = A − B / (T + C)."""

    base: float
    kpa_per_unit: float
    zero_k: float


ANTOINE_FORMS = {
    "log10 mmHg °C": AntoineForm(10, KPA_PER_MMHG, CELSIUS_ZERO_K),
    "log10 kPa °C": AntoineForm(10, 1, CELSIUS_ZERO_K),
    "log10 kPa K": AntoineForm(10, 1, 0),
    "log10 bar K": AntoineForm(10, 100, 0),
    "log10 Pa K": AntoineForm(10, 1e-3, 0),
    "ln mmHg K": AntoineForm(math.e, KPA_PER_MMHG, 0),
    "ln kPa °C": AntoineForm(math.e, 1, CELSIUS_ZERO_K),
    "ln Pa K": AntoineForm(math.e, 1e-3, 0),
}
USUAL_ANTOINE_FORM = "log10 mmHg °C"

# Far above any pressure that matters, and low enough that exp() cannot overflow.
_LARGEST_EXPONENT = 100.0


def antoine_kpa(constants: tuple[float, float, float], *, form: str, temperature_k: float) -> float:
    """log P = A − B / (T + C). The curve falls to zero at its pole, T = −C.

    >>> round(antoine_kpa((8.07131, 1730.63, 233.426), form="log10 mmHg °C", temperature_k=373.15), 1)
    101.3
    """
    a, b, c = constants
    base, kpa_per_unit, zero_k = ANTOINE_FORMS[form]
    shifted = temperature_k - zero_k + c
    if shifted <= 0:
        return 0.0
    return kpa_per_unit * math.exp(min(math.log(base) * (a - b / shifted), _LARGEST_EXPONENT))


def dippr_101_kpa(constants: tuple[float, float, float, float, float], *, temperature_k: float) -> float:
    """ln P = C1 + C2/T + C3 ln T + C4 T^C5, in Pa and K: the form of Perry's Table 2-8.

    >>> round(dippr_101_kpa((73.649, -7258.2, -7.3037, 4.1653e-6, 2), temperature_k=373.15), 1)
    101.3
    """
    c1, c2, c3, c4, c5 = constants
    exponent = c1 + c2 / temperature_k + c3 * math.log(temperature_k) + c4 * temperature_k**c5
    return math.exp(min(exponent, _LARGEST_EXPONENT)) / 1000
