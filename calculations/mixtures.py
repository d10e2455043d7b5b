"""Liquids and gases as lists of components, and the vapor pressure of each component."""

from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from calculations import henry
from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, NotNegative, Number, Positive, Ppmv
from calculations.trace import Figure, Finding, Severity
from calculations.vapor_pressure import (
    ANTOINE_FORMS,
    CELSIUS_ZERO_K,
    USUAL_ANTOINE_FORM,
    antoine_kpa,
    dippr_101_kpa,
)

ATMOSPHERE_KPA = 101.325
GAS_CONSTANT = 8.314
"""m³·kPa/(kmol·K), as the rule prints it."""
FRACTION_TOLERANCE = 0.005

Kelvin = Annotated[float, Field(strict=True, ge=1, le=2000)]
Method = Literal["raoult", "two_phases", "independent"]


class Role(StrEnum):
    """What a component counts as."""

    HAP = "hap"
    ORGANIC = "organic"
    METHANE_ETHANE = "methane_ethane"
    INORGANIC_HAP = "inorganic_hap"
    WATER = "water"
    GAS = "gas"
    SOLID = "solid"


ORGANICS = (Role.HAP, Role.ORGANIC)
HAP_ROLES = (Role.HAP, Role.INORGANIC_HAP)
"""Where a rule says "HAP", and not "organic HAP", hydrogen chloride counts too."""


class Exclusion(StrEnum):
    """Why a rule's own definition of organic HAP leaves out a HAP that the Act lists."""

    IMPURITY = "impurity"
    NOT_IN_EITHER_TABLE = "not_in_jjj_tables"
    NOT_IN_TABLE_2 = "not_in_table_2"


class Substance(Inputs):
    name: str
    molecular_weight: Positive
    role: Role
    not_hap_because: Exclusion | None = None
    """For the trace, with the role "organic"."""

    @model_validator(mode="after")
    def _excluded_as_other_organic(self) -> Self:
        if self.not_hap_because and self.role is not Role.ORGANIC:
            raise ValueError(f"{self.name} has not_hap_because, so its role must be organic")
        return self


class GasComponent(Substance):
    ppmv: Ppmv


class Volatile(Substance):
    """A substance with whatever gives its vapor pressure."""

    antoine: tuple[Number, Positive, Number] | None = None
    antoine_units: str = USUAL_ANTOINE_FORM
    dippr_101: tuple[Number, Number, Number, Number, Annotated[Number, Field(ge=-10, le=10)]] | None = None
    minimum_temperature_k: Kelvin | None = None
    maximum_temperature_k: Kelvin | None = None
    property_source: str = ""
    vapor_pressure_kpa: NotNegative | None = None

    @model_validator(mode="after")
    def _known_antoine_form(self) -> Self:
        if self.antoine_units not in ANTOINE_FORMS:
            raise ValueError(f"antoine_units must be one of: {', '.join(ANTOINE_FORMS)}")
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


class Component(Volatile):
    """A component of a liquid, with whatever gives its partial pressure."""

    mole_fraction: Annotated[NotNegative, Field(le=1 + FRACTION_TOLERANCE)]
    henry_kpa: NotNegative | None = None
    henry_temperature_k: Kelvin | None = None
    second_henry_kpa: Positive | None = None
    second_henry_temperature_k: Kelvin | None = None
    activity_coefficient: Positive | None = None
    phase_share: Positive = 1
    """Of the liquid's moles, the share that is in this component's phase. The method two_phases sets it."""

    @model_validator(mode="after")
    def _one_way_to_a_pressure(self) -> Self:
        if self.henry_kpa is not None and self.activity_coefficient is not None:
            raise ValueError(f"Give {self.name} a Henry's law constant or an activity coefficient, not both")
        return self

    @model_validator(mode="after")
    def _whole_henry_constants(self) -> Self:
        if self.henry_kpa is None and self.henry_temperature_k is not None:
            raise ValueError(f"{self.name} has henry_temperature_k, so it needs henry_kpa")
        if self.second_henry_kpa is None and self.second_henry_temperature_k is None:
            return self
        if not (pair := self.henry_pair):
            raise ValueError(f"Give {self.name} both Henry's law constants, above zero, with temperatures")
        if fault := henry.pair_fault(*pair):
            raise ValueError(f"{self.name}: {fault}")
        return self

    @property
    def henry_pair(self) -> tuple[henry.Measured, henry.Measured] | None:
        first, first_k = self.henry_kpa, self.henry_temperature_k
        second, second_k = self.second_henry_kpa, self.second_henry_temperature_k
        if first and first_k and second and second_k:
            return henry.Measured(first, first_k), henry.Measured(second, second_k)
        return None

    def henry_at_kpa(self, temperature_k: float) -> float:
        """A single constant is given back at any temperature, so that a search for a boiling point can run.

        `check_henry_at` and `check_henry_heated` keep it out of emissions where it does not hold.
        """
        if pair := self.henry_pair:
            return henry.van_t_hoff_kpa(*pair, temperature_k=temperature_k)
        return self.henry_kpa or 0.0

    def henry_figure(self, temperature_k: float) -> Figure:
        return Figure("H", self.henry_at_kpa(temperature_k), "kPa")

    def henry_note(self, temperature_k: float) -> str:
        """Where H comes from, for the trace."""
        if pair := self.henry_pair:
            measured = " and ".join(f"{written(kpa)} kPa at {kelvin:.2f} K" for kpa, kelvin in pair)
            return f"H at {temperature_k:.2f} K is from {measured}, with ln H linear in 1/T (van 't Hoff)."
        if self.henry_temperature_k is None:
            return f"No temperature is on record for H. It is taken to be the value at {temperature_k:.2f} K."
        return f"H is the value at {self.henry_temperature_k:.2f} K."

    def partial_pressure_kpa(self, temperature_k: float, method: Method) -> float:
        """H·x by Henry's law, P° if independent, otherwise γ·x·P° by Raoult's, with x in its own phase."""
        if self.mole_fraction == 0:
            return 0.0
        if self.henry_kpa is not None:
            return self.henry_at_kpa(temperature_k) * self.fraction_in_phase
        if method == "independent":
            return self.pure_pressure_kpa(temperature_k)
        activity = (self.activity_coefficient or 1) * self.fraction_in_phase
        return activity * self.pure_pressure_kpa(temperature_k)

    @property
    def fraction_in_phase(self) -> float:
        return self.mole_fraction / self.phase_share

    @property
    def is_aqueous(self) -> bool:
        """Whether it is in the water, where there are two phases. A polymer is with the organics."""
        return self.henry_kpa is not None or self.role not in (*ORGANICS, Role.METHANE_ETHANE, Role.SOLID)


def in_two_phases(liquid: Sequence[Component]) -> list[Component]:
    """The organics as one ideal liquid, beside the water with whatever is dissolved in that."""
    shares = {
        aqueous: sum(component.mole_fraction for component in liquid if component.is_aqueous == aqueous)
        for aqueous in (True, False)
    }
    return [part.model_copy(update={"phase_share": shares[part.is_aqueous] or 1}) for part in liquid]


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


def check_henry_at(components: Iterable[Component], temperature_k: float) -> None:
    """Refuse a single Henry's law constant that was measured at another temperature."""
    for component in components:
        measured_k = component.henry_temperature_k
        if measured_k is None or component.henry_pair:
            continue
        if compare(abs(temperature_k - measured_k), henry.SAME_TEMPERATURE_K) > 0:
            raise Missing(
                f"The Henry's law constant of {component.name} holds at {_degrees(measured_k)}, but the "
                f"liquid is at {_degrees(temperature_k)}. In the mixture, enter a second constant with its "
                "temperature.",
                "liquid",
            )


def check_henry_heated(components: Iterable[Component]) -> None:
    """Refuse a single Henry's law constant for a liquid whose temperature changes."""
    if single := [
        component.name for component in components if component.henry_kpa and not component.henry_pair
    ]:
        raise Missing(
            "A Henry's law constant holds at one temperature, so heating needs two. In the mixture, enter "
            f"two constants for {', '.join(single)}, each with its temperature: best, those at the start "
            "and the end of the heating.",
            "liquid",
        )


def _degrees(kelvin: float) -> str:
    celsius = kelvin - CELSIUS_ZERO_K
    return f"{celsius:.1f} °C ({1.8 * celsius + 32:.1f} °F)"


def mole_fractions(*, weights: Sequence[float], molecular_weights: Sequence[float]) -> list[float]:
    """x = (w / MW) / Σ(w / MW)

    >>> mole_fractions(weights=[50, 50], molecular_weights=[20, 60])
    [0.75, 0.25]
    """
    moles = [weight / molecular for weight, molecular in zip(weights, molecular_weights, strict=True)]
    return [mole / sum(moles) for mole in moles]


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


def range_findings(liquid: Iterable[Volatile], coldest_k: float, hottest_k: float) -> list[Finding]:
    """A finding for each component whose constants were used outside the range they were fitted to."""
    findings = []
    for component in liquid:
        low, high = component.minimum_temperature_k, component.maximum_temperature_k
        what, margin_k = "vapor pressure", 0.0
        dissolved = component if isinstance(component, Component) else None
        if dissolved and (pair := dissolved.henry_pair):
            low, high = sorted(point.temperature_k for point in pair)
            what, margin_k = "Henry's law constant", henry.SAME_TEMPERATURE_K
        elif (dissolved and dissolved.henry_kpa is not None) or component.vapor_pressure_kpa is not None:
            continue
        for used, end, side, word in ((coldest_k, low, -1, "below"), (hottest_k, high, 1, "above")):
            if end is not None and compare(used, end + side * margin_k) == side:
                message = (
                    f"The {what} of {component.name} is used at {written(used, [end], 5)} K, "
                    f"{word} the range of its constants, which ends at {written(end, digits=5)} K."
                )
                findings.append(Finding("vapor_pressure_range", Severity.WARNING, message))
    return findings
