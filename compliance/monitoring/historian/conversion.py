"""The units that an export states or mentions, and readings in their parameter's unit."""

import re
from contextlib import suppress

import numpy as np

from calculations import units
from calculations.inputs import Refusal
from calculations.intervals import Floats
from compliance.control.models import Parameter

DIMENSIONS = (
    *(units.TEMPERATURE, units.PRESSURE, units.CONCENTRATION, units.MASS_RATE),
    *(units.STANDARD_FLOW, units.ACTUAL_FLOW, units.LIQUID_FLOW),
)
WORD = re.compile(r"[°º] ?[a-z]+|deg(?:rees?)?[ ._-]*[a-z]+|[^\s,;:=_()\[\]°º]+", re.IGNORECASE)
DEGREES = re.compile(r"[°º]|deg(rees?)?[ ._-]*[a-z]$|deg(rees?)?[ ._-]", re.IGNORECASE)


def dimensions_of(unit: str) -> list[units.Dimension]:
    """More than one for m³/h, which measures a gas or a liquid."""
    found = []
    for dimension in DIMENSIONS:
        with suppress(Refusal):
            dimension.unit(unit)
            found.append(dimension)
    return found


def is_known(unit: str) -> bool:
    return bool(dimensions_of(unit))


def _shared(unit: str, other: str) -> units.Dimension | None:
    return next((dimension for dimension in dimensions_of(unit) if dimension in dimensions_of(other)), None)


def are_the_same(unit: str, other: str) -> bool:
    if dimension := _shared(unit, other):
        return dimension.unit(unit) == dimension.unit(other)
    return "".join(unit.casefold().split()) == "".join(other.casefold().split())


def other_unit_in(text: str, unit: str) -> str:
    """A word in a title or a description that may be another unit for the same quantity.

    >>> [other_unit_in(text, "°F") for text in ("Temperatures in deg C", "Firebox_C", "C train, °F")]
    ['deg C', 'C', '']
    """
    words: list[str] = WORD.findall(text)
    for word in words:
        is_unit = _shared(word, unit) or (DEGREES.match(word) and _shared(unit, "K"))
        if is_unit and not are_the_same(word, unit) and (len(word) > 1 or word == words[-1]):
            return word
    return ""


def converted(values: Floats, unit: str, parameter: Parameter) -> Floats:
    """Raises `Refusal` if the unit measures something else."""
    if are_the_same(unit, wanted := parameter.unit):
        return values
    if not (dimension := _shared(unit, wanted)):
        raise Refusal(
            f"The parameter is in {wanted or 'no unit'}, and “{unit:.40}” cannot be converted to it."
        )
    zero, far = (dimension.from_base(dimension.to_base(value, unit), wanted) for value in (0, 1000))
    # Rounded, so that binary arithmetic cannot put a value that equals the level past it.
    return np.round(values * ((far - zero) / 1000) + (0 if parameter.is_difference else zero), 9)
