"""The partial pressures over a liquid in a vessel. Each rule says which count, and what follows."""

from collections.abc import Collection
from enum import StrEnum
from typing import Self

from pydantic import ValidationInfo, field_validator, model_validator

from calculations import solubility
from calculations.inputs import Inputs
from calculations.mixtures import (
    GAS_CONSTANT,
    ORGANICS,
    Component,
    Liquid,
    Method,
    Role,
    in_two_phases,
    total_pressure_kpa,
)
from calculations.trace import Figure, Step

R = Figure("R", GAS_CONSTANT, "m³·kPa/(kmol·K)")


class Law(StrEnum):
    """What gives a component's partial pressure, as the right side of its equation."""

    HENRY = "H × x"
    SEPARATE_PHASE = "P°"
    RAOULT = "x × P°"
    RAOULT_WITH_ACTIVITY = "γ × x × P°"


class InVessel(Inputs):
    """A liquid, and the method for its partial pressures."""

    partial_pressure_method: Method = "raoult"
    liquid: Liquid

    @field_validator("liquid")
    @classmethod
    def _parted_into_phases(cls, liquid: list[Component], earlier: ValidationInfo) -> list[Component]:
        if earlier.data.get("partial_pressure_method") == "two_phases":
            return in_two_phases(liquid)
        if any(component.phase_share != 1 for component in liquid):
            raise ValueError("Leave out phase_share: the method two_phases works it out")
        return liquid

    @model_validator(mode="after")
    def _method_chosen_for_two_phases(self) -> Self:
        if "partial_pressure_method" in self.model_fields_set:
            return self
        solutes = [
            solubility.Solute(component.name, "", component.mole_fraction, component.molecular_weight)
            for component in self.liquid
            if component.role in ORGANICS
            and component.henry_kpa is None
            and component.activity_coefficient is None
        ]
        water = sum(component.mole_fraction for component in self.liquid if component.role is Role.WATER)
        for solution in solubility.solutions(solutes, water_mole_fraction=water):
            if solution.separates:
                raise ValueError(
                    f"The liquid is mostly water, so partial_pressure_method has no default. {solution} "
                    "Give two_phases or independent for two liquid phases, or raoult if it is one"
                )
        return self

    def present(self, roles: Collection[Role]) -> list[Component]:
        return [component for component in self.liquid if component.role in roles and component.mole_fraction]

    def pressure_of(self, roles: Collection[Role], temperature_k: float) -> float:
        """The sum of the partial pressures of the components that have these roles, in kPa."""
        return total_pressure_kpa(self.present(roles), temperature_k, self.partial_pressure_method)

    def law_of(self, component: Component) -> Law:
        if component.henry_kpa is not None:
            return Law.HENRY
        if self.partial_pressure_method == "independent":
            return Law.SEPARATE_PHASE
        return Law.RAOULT if component.activity_coefficient is None else Law.RAOULT_WITH_ACTIVITY

    def partial_pressure_step(self, component: Component, temperature_k: float, citation: str) -> Step:
        law, fraction = self.law_of(component), Figure("x", component.fraction_in_phase)
        if law is Law.HENRY:
            inputs = [component.henry_figure(temperature_k), fraction]
            note = component.henry_note(temperature_k)
        else:
            pure = component.pure_pressure_kpa(temperature_k)
            inputs = [Figure("T", temperature_k, "K"), Figure("P°", pure, "kPa")]
            note = component.property_source and f"P° from: {component.property_source}"
            if law is not Law.SEPARATE_PHASE:
                inputs.append(fraction)
                inputs += [Figure("γ", gamma)] if (gamma := component.activity_coefficient) else []
        if self.partial_pressure_method == "two_phases":
            phase = "aqueous" if component.is_aqueous else "organic"
            note = f"x is its mole fraction in the {phase} phase. {note}".strip()
        kpa = Figure("Pi", component.partial_pressure_kpa(temperature_k, self.partial_pressure_method), "kPa")
        return Step(f"Partial pressure of {component.name}", citation, f"Pi = {law}", inputs, kpa, note=note)
