"""Emissions as a factor for each chemical, times hours or a throughput."""

from typing import Annotated, NamedTuple

from pydantic import Field, field_validator

from calculations.emissions.vented import MOST_COMPONENTS, summed
from calculations.epoxy.standards import KG_PER_LB
from calculations.inputs import Inputs, NotNegative
from calculations.trace import Figure, Result, Step

M3_PER_FT3 = 0.3048**3
M3_PER_GAL = 231 * 0.0254**3


class FactorUnit(NamedTuple):
    mass: str
    per: str
    """The unit of the activity."""
    measure: str
    """Whether the activity is "hours", a "mass" or a "volume"."""
    size: float
    """Of one unit of the activity, in hours, kg or m³."""

    def __str__(self) -> str:
        return f"{self.mass}/{self.per}"


UNITS = {
    str(unit): unit
    for unit in (
        FactorUnit("lb", "h", "hours", 1),
        FactorUnit("lb", "ton", "mass", 2000 * KG_PER_LB),
        FactorUnit("lb", "1,000 lb", "mass", 1000 * KG_PER_LB),
        FactorUnit("lb", "gal", "volume", M3_PER_GAL),
        FactorUnit("lb", "1,000 gal", "volume", 1000 * M3_PER_GAL),
        FactorUnit("lb", "million ft³", "volume", 1e6 * M3_PER_FT3),
        FactorUnit("kg", "h", "hours", 1),
        FactorUnit("kg", "Mg", "mass", 1000),
        FactorUnit("kg", "m³", "volume", 1),
    )
}


class Factor(Inputs):
    name: str
    factor: NotNegative


class Factors(Inputs):
    unit: str
    factors: Annotated[list[Factor], Field(min_length=1, max_length=MOST_COMPONENTS)]
    activity: NotNegative
    """In hours, kg or m³, as the unit calls for."""
    reference: str = ""

    @field_validator("unit")
    @classmethod
    def _is_known(cls, unit: str) -> str:
        if unit not in UNITS:
            raise ValueError(f"Use one of: {'; '.join(UNITS)}")
        return unit


def factors(given: Factors) -> Result:
    """Each chemical's factor, times the activity."""
    unit = UNITS[given.unit]
    activity = Figure("A", given.activity / unit.size, unit.per)
    kg = given.activity / unit.size * (KG_PER_LB if unit.mass == "lb" else 1)
    steps = [
        Step(
            chemical.name,
            "Emission factor",
            "Ei = F × A",
            [Figure("F", chemical.factor, given.unit)],
            Figure("Ei", chemical.factor * kg, "kg"),
        )
        for chemical in given.factors
    ]
    outputs = {"chemicals": [{"name": step.title, "kg": step.value} for step in steps]}
    return Result(outputs, [summed("Factor times activity", [activity], steps, given.reference)])
