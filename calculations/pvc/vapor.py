"""The vapor over a liquid, as §63.11950 counts it: every HAP, among every condensable."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from calculations.figures import written_pair
from calculations.inputs import Missing, Refusal
from calculations.mixtures import GAS_CONSTANT, HAP_ROLES, Component, Role, check_henry_at, range_findings
from calculations.trace import Figure, Finding, Result, Step
from calculations.vapor import InVessel

SYMBOLS = ("x", "γ", "H", "P°", "T", "MW")
"""The order in which the trace gives the inputs of a partial pressure."""
RECALLED = (
    "No printed copy of the equation was found. Its form is recalled, and checked against the section's list "
    "of variables and against a mass balance."
)


class Vapor(NamedTuple):
    """The condensables at saturation, each with its partial pressure in kPa."""

    temperature_k: float
    condensables: list[tuple[Component, float]]

    @property
    def hap(self) -> list[tuple[Component, float]]:
        return [(component, kpa) for component, kpa in self.condensables if component.role in HAP_ROLES]

    @property
    def condensable_kpa(self) -> float:
        """ΣPj"""
        return sum(kpa for _, kpa in self.condensables)

    @property
    def hap_kpa(self) -> float:
        """ΣPi"""
        return sum(kpa for _, kpa in self.hap)

    @property
    def hap_weight(self) -> float:
        """ΣPi·MWi"""
        return sum(kpa * component.molecular_weight for component, kpa in self.hap)

    def hap_kg(self, *, volume_m3: float) -> float:
        """V/(R·T) × ΣPi·MWi: the HAP in a volume of the saturated gas."""
        return volume_m3 / (GAS_CONSTANT * self.temperature_k) * self.hap_weight

    def noncondensable_kpa(self, pressure_kpa: float, field: str) -> float:
        """PT − ΣPj, which has no meaning once the liquid boils."""
        _refuse_boiling(self.condensable_kpa, pressure_kpa, field)
        return pressure_kpa - self.condensable_kpa

    @property
    def figures(self) -> list[Figure]:
        return [Figure("T", self.temperature_k, "K"), Figure("ΣPi·MWi", self.hap_weight, "kPa·kg/kmol")]


def _refuse_boiling(vapor_kpa: float, pressure_kpa: float, field: str) -> None:
    if vapor_kpa >= pressure_kpa:
        vapor, vessel = written_pair(vapor_kpa, pressure_kpa)
        cause = (
            f"The liquid boils: its vapor pressure is {vapor} kPa, and the pressure over it is {vessel} kPa."
        )
        raise Refusal(cause, field)


def condenses(component: Component) -> bool:
    """Water does. A solid has no vapor, and methane, ethane and dissolved gases stay gas."""
    dissolved_gas = component.role is Role.GAS and component.henry_kpa is not None
    return component.role not in (Role.SOLID, Role.METHANE_ETHANE) and not dissolved_gas


class OverLiquid(InVessel):
    @property
    def condensables(self) -> list[Component]:
        return [component for component in self.liquid if component.mole_fraction and condenses(component)]

    def vapor(self, temperature_k: float) -> Vapor:
        method = self.partial_pressure_method
        pressures = [
            (component, component.partial_pressure_kpa(temperature_k, method))
            for component in self.condensables
        ]
        return Vapor(temperature_k, pressures)

    def refuse_boiling(self, temperature_k: float, pressure_kpa: float, field: str) -> None:
        """Dissolved gases count too: once they bubble out, they carry HAP that no equation allows for."""
        total = self.vapor(temperature_k).condensable_kpa
        for gas in (component for component in self.liquid if not condenses(component)):
            with suppress(Missing):  # The equations need no vapor pressure of a gas, so it may have none.
                total += gas.partial_pressure_kpa(temperature_k, self.partial_pressure_method)
        _refuse_boiling(total, pressure_kpa, field)

    def working(self, vapor: Vapor) -> list[Step]:
        return [self._partial_pressure(component, vapor.temperature_k) for component, _ in vapor.condensables]

    def _partial_pressure(self, component: Component, temperature_k: float) -> Step:
        """Its symbol is P, since the section writes Pi for a HAP and Pj for any condensable."""
        step = self.partial_pressure_step(component, temperature_k, "§63.11950")
        added = Figure("T", temperature_k, "K"), Figure("MW", component.molecular_weight, "kg/kmol")
        return replace(
            step,
            title=f"{step.title} ({'a HAP' if component.role in HAP_ROLES else 'condensable, not a HAP'})",
            formula=f"P = {self.law_of(component)}",
            inputs=sorted({*step.inputs, *added}, key=lambda figure: SYMBOLS.index(figure.name)),
            result=step.result._replace(name="P"),
        )

    def result(self, step: Step, *temperatures_k: float, findings: tuple[Finding, ...] = ()) -> Result:
        for temperature_k in temperatures_k:
            check_henry_at(self.condensables, temperature_k)
        ranges = range_findings(self.condensables, min(temperatures_k), max(temperatures_k))
        return Result({"emissions_kg": step.value}, [step], [*findings, *ranges])
