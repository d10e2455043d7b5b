"""Liquids and gases as lists of components, and the vapor over a liquid."""

from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, NotNegative, Number, Positive, Ppmv
from calculations.trace import Finding, Severity
from calculations.vapor_pressure import ANTOINE_FORMS, USUAL_ANTOINE_FORM, antoine_kpa, dippr_101_kpa

ATMOSPHERE_KPA = 101.325
GAS_CONSTANT = 8.314
"""m³·kPa/(kmol·K), as the rule prints it."""
FRACTION_TOLERANCE = 0.005

Kelvin = Annotated[float, Field(strict=True, ge=1, le=2000)]
Method = Literal["raoult", "independent"]


class Role(StrEnum):
    """What a component counts as."""

    HAP = "hap"
    ORGANIC = "organic"
    METHANE_ETHANE = "methane_ethane"
    INORGANIC_HAP = "inorganic_hap"
    WATER = "water"
    GAS = "gas"
    SOLID = "solid"


class Substance(Inputs):
    name: str
    molecular_weight: Positive
    role: Role


class GasComponent(Substance):
    ppmv: Ppmv


class Component(Substance):
    """A component of a liquid, with whatever gives its partial pressure."""

    mole_fraction: Annotated[NotNegative, Field(le=1 + FRACTION_TOLERANCE)]
    antoine: tuple[Number, Positive, Number] | None = None
    antoine_units: str = USUAL_ANTOINE_FORM
    dippr_101: tuple[Number, Number, Number, Number, Annotated[Number, Field(ge=-10, le=10)]] | None = None
    minimum_temperature_k: Kelvin | None = None
    maximum_temperature_k: Kelvin | None = None
    property_source: str = ""
    vapor_pressure_kpa: NotNegative | None = None
    henry_kpa: NotNegative | None = None
    activity_coefficient: Positive | None = None

    @model_validator(mode="after")
    def _one_way_to_a_pressure(self) -> Self:
        if self.antoine_units not in ANTOINE_FORMS:
            raise ValueError(f"antoine_units must be one of: {', '.join(ANTOINE_FORMS)}")
        if self.henry_kpa is not None and self.activity_coefficient is not None:
            raise ValueError(f"Give {self.name} a Henry's law constant or an activity coefficient, not both")
        return self

    @property
    def has_curve(self) -> bool:
        return bool(self.antoine or self.dippr_101)

    def pure_pressure_kpa(self, temperature_k: float) -> float:
        if self.role is Role.SOLID:
            return 0.0
        if self.vapor_pressure_kpa is not None:
            return self.vapor_pressure_kpa
        if self.antoine:
            return antoine_kpa(self.antoine, form=self.antoine_units, temperature_k=temperature_k)
        if self.dippr_101:
            return dippr_101_kpa(self.dippr_101, temperature_k=temperature_k)
        raise Missing(f"No vapor pressure is on record for {self.name}.", "liquid")

    def partial_pressure_kpa(self, temperature_k: float, method: Method) -> float:
        """H·x by Henry's law, P° if independent, otherwise γ·x·P° by Raoult's."""
        if self.mole_fraction == 0:
            return 0.0
        if self.henry_kpa is not None:
            return self.henry_kpa * self.mole_fraction
        if method == "independent":
            return self.pure_pressure_kpa(temperature_k)
        return (self.activity_coefficient or 1) * self.mole_fraction * self.pure_pressure_kpa(temperature_k)


def fractions_fault(fractions: Iterable[float]) -> str:
    """Why these are not the fractions of a whole, or "" if they are."""
    total = sum(fractions)
    if compare(total, 1 - FRACTION_TOLERANCE) >= 0 >= compare(total, 1 + FRACTION_TOLERANCE):
        return ""
    return f"The fractions add up to {written(100 * total, (99.5, 100.5))}%; they must be within 0.5% of 100%"


def _whole_liquid(liquid: list[Component]) -> list[Component]:
    if fault := fractions_fault(component.mole_fraction for component in liquid):
        raise ValueError(fault)
    return liquid


def _possible_gas(gas: list[GasComponent]) -> list[GasComponent]:
    if compare(sum(component.ppmv for component in gas), 1e6) > 0:
        raise ValueError("The concentrations add up to more than 1,000,000 ppmv")
    return gas


Liquid = Annotated[list[Component], AfterValidator(_whole_liquid)]
Gas = Annotated[list[GasComponent], Field(min_length=1), AfterValidator(_possible_gas)]


def mole_fractions(*, weights: Sequence[float], molecular_weights: Sequence[float]) -> list[float]:
    """x = (w / MW) / Σ(w / MW)

    >>> mole_fractions(weights=[50, 50], molecular_weights=[20, 60])
    [0.75, 0.25]
    """
    moles = [weight / molecular for weight, molecular in zip(weights, molecular_weights, strict=True)]
    return [each / sum(moles) for each in moles]


def total_pressure_kpa(liquid: Iterable[Component], temperature_k: float, method: Method) -> float:
    return sum(component.partial_pressure_kpa(temperature_k, method) for component in liquid)


def boiling_point_k(pressure_at: Callable[[float], float], pressure_kpa: float) -> float | None:
    """Where a rising pressure curve reaches `pressure_kpa`, if it does between 100 K and 1,000 K."""
    low = 100.0
    if pressure_at(low) >= pressure_kpa:
        return None
    # Walk up before closing in: a fitted curve may turn over far beyond its range.
    while pressure_at(high := low + 50) < pressure_kpa:
        if (low := high) >= 1000:
            return None
    # False position, halving the weight of an end that stays put (the Illinois method).
    under, over = pressure_at(low) - pressure_kpa, pressure_at(high) - pressure_kpa
    moved = 0
    while high - low > 1e-9 and over:
        guess = min(max((low * over - high * under) / (over - under), low + 4e-10), high - 4e-10)
        if (excess := pressure_at(guess) - pressure_kpa) < 0:
            low, under, over, moved = guess, excess, over / 2 if moved < 0 else over, -1
        else:
            high, over, under, moved = guess, excess, under / 2 if moved > 0 else under, 1
    return high


def range_findings(liquid: Iterable[Component], coldest_k: float, hottest_k: float) -> list[Finding]:
    """A finding for each component whose constants were used outside the range they were fitted to."""
    findings = []
    for component in liquid:
        if component.henry_kpa is not None or component.vapor_pressure_kpa is not None:
            continue
        low, high = component.minimum_temperature_k, component.maximum_temperature_k
        for used, end, side, word in ((coldest_k, low, -1, "below"), (hottest_k, high, 1, "above")):
            if end is not None and compare(used, end) == side:
                message = (
                    f"The vapor pressure of {component.name} is used at {written(used, [end], 5)} K, "
                    f"{word} the range of its constants, which ends at {written(end, digits=5)} K."
                )
                findings.append(Finding("vapor_pressure_range", Severity.WARNING, message))
    return findings
