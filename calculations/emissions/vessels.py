"""What every episode over a liquid shares: the gas that it pushes out, and any process condenser."""

from collections.abc import Sequence
from math import fsum
from typing import Annotated, NamedTuple

from pydantic import Field

from calculations.emissions.condenser import Condenser
from calculations.emissions.vented import MASS_BALANCE, MOST_COMPONENTS, summed, totals
from calculations.figures import written_pair
from calculations.inputs import Inputs, Positive, Refusal
from calculations.mixtures import Kelvin, Liquid, range_findings
from calculations.trace import Figure, Result, Step
from calculations.vapor import InVessel

EXIT = "condenser.exit_temperature_k"


class ProcessCondenser(Inputs):
    exit_temperature_k: Kelvin
    pressure_kpa: Positive | None = None
    """If it is not that of the vessel at the episode's end."""
    miscible: bool = False


class Parcel(NamedTuple):
    """Gas that leaves the vessel at one temperature."""

    temperature_k: float
    noncondensable_kmol: float
    vapor_kmol: Sequence[float]
    """Of each component of the liquid."""


class Venting(NamedTuple):
    """An episode's gas, and how the trace is to show it."""

    title: str
    formula: str
    figures: Sequence[Figure]
    parcels: Sequence[Parcel]
    pressure_kpa: float
    temperatures_k: Sequence[float]
    """The liquid's one temperature, or its first and its last."""
    boils: bool = False
    """If so, the parcels have the vapor's composition but not its amount, which depends on the heat."""
    note: str = ""


class OverLiquid(InVessel):
    liquid: Annotated[Liquid, Field(max_length=MOST_COMPONENTS)]
    condenser: ProcessCondenser | None = None

    def pressures_kpa(self, temperature_k: float) -> list[float]:
        method = self.partial_pressure_method
        return [component.partial_pressure_kpa(temperature_k, method) for component in self.liquid]

    def check_below_boiling(
        self, temperature_k: float, pressure_kpa: float, field: str, remedy: str = ""
    ) -> None:
        if (total := fsum(self.pressures_kpa(temperature_k))) >= pressure_kpa:
            vapor, vessel = written_pair(total, pressure_kpa)
            cause = f"its partial pressures add up to {vapor} kPa, and the vessel is at {vessel} kPa"
            raise Refusal(f"The liquid boils: {cause}. {remedy}".strip(), field)

    def masses_kg(self, parcels: Sequence[Sequence[float]]) -> list[float]:
        return [
            component.molecular_weight * fsum(kmol[place] for kmol in parcels)
            for place, component in enumerate(self.liquid)
        ]

    def result(self, venting: Venting) -> Result:
        vented_kg = self.masses_kg([parcel.vapor_kmol for parcel in venting.parcels])
        carrier = fsum(parcel.noncondensable_kmol for parcel in venting.parcels)
        figures = [*venting.figures, Figure("n", carrier, "kmol")]
        temperatures, trace = list(venting.temperatures_k), []
        if not venting.boils:
            trace.append(summed(venting.title, figures, self._steps(venting, vented_kg), venting.note))
        if given := self.condenser:
            pressure = given.pressure_kpa or venting.pressure_kpa
            condenser = Condenser(self.liquid, given.exit_temperature_k, pressure, miscible=given.miscible)
            outlet_kg = self.masses_kg(_condensed(condenser, venting))
            steps = condenser.steps(None if venting.boils else vented_kg, outlet_kg)
            at_the_exit = [Figure("Texit", given.exit_temperature_k, "K"), Figure("Pexit", pressure, "kPa")]
            trace.append(summed(f"{venting.title}, after the condenser", [*figures, *at_the_exit], steps))
            vented_kg = outlet_kg
            temperatures.append(given.exit_temperature_k)
        outputs = totals(self.liquid, vented_kg) | {"noncondensable_kmol": carrier}
        return Result(outputs, trace, range_findings(self.liquid, min(temperatures), max(temperatures)))

    def _steps(self, venting: Venting, masses_kg: Sequence[float]) -> list[Step]:
        at = {temperature: self.pressures_kpa(temperature) for temperature in venting.temperatures_k}
        return [
            Step(
                component.name,
                MASS_BALANCE,
                venting.formula,
                [
                    *(Figure(f"Pi at {kelvin:.2f} K", kpa[place], "kPa") for kelvin, kpa in at.items()),
                    Figure("MW", component.molecular_weight, "kg/kmol"),
                ],
                Figure("Ei", masses_kg[place], "kg"),
            )
            for place, component in enumerate(self.liquid)
        ]


def _condensed(condenser: Condenser, venting: Venting) -> list[Sequence[float]]:
    """Gas that is colder than the exit passes unchanged."""
    last = venting.parcels[-1]
    if venting.boils:
        condenser.check_holds_back(last.vapor_kmol, EXIT)
    elif last.temperature_k >= condenser.temperature_k:
        condenser.check_condenses(last.vapor_kmol, EXIT)
    return [
        parcel.vapor_kmol
        if parcel.temperature_k < condenser.temperature_k and not venting.boils
        else condenser.outlet_kmol(parcel.vapor_kmol, parcel.noncondensable_kmol)
        for parcel in venting.parcels
    ]
