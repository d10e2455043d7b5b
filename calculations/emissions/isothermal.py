"""Episodes at one temperature and pressure: displacement, purges, gas evolution, vacuum and stripping."""

from math import fsum
from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations.emissions.vessels import OverLiquid, Parcel, ProcessCondenser, Venting
from calculations.inputs import NotNegative, Positive
from calculations.mixtures import ATMOSPHERE_KPA, GAS_CONSTANT, Kelvin, check_henry_at
from calculations.trace import Figure, Result

AIR_KG_PER_KMOL = 28.96
REMAINING_PER_PURGE_VOLUME = 0.37
BOIL_UP = 1e7
"""Moles of vapor for each of noncondensable gas: so many that more would not change a condenser's outlet."""


class Isothermal(OverLiquid):
    temperature_k: Kelvin
    pressure_kpa: Positive = ATMOSPHERE_KPA

    @property
    def conditions(self) -> list[Figure]:
        return [Figure("T", self.temperature_k, "K"), Figure("P", self.pressure_kpa, "kPa")]

    def displacing(self, title: str, formula: str, figures: list[Figure], volume_m3: float) -> Result:
        """A volume of saturated gas leaves."""
        check_henry_at(self.liquid, self.temperature_k)
        self.check_below_boiling(self.temperature_k, self.pressure_kpa, "temperature_k")
        pressures, per_kpa = (
            self.pressures_kpa(self.temperature_k),
            volume_m3 / (GAS_CONSTANT * self.temperature_k),
        )
        carrier = (self.pressure_kpa - fsum(pressures)) * per_kpa
        parcel = Parcel(self.temperature_k, carrier, [kpa * per_kpa for kpa in pressures])
        shown = [*figures, *self.conditions]
        return self.result(Venting(title, formula, shown, [parcel], self.pressure_kpa, [self.temperature_k]))


class Swept(Isothermal):
    saturation: Annotated[Positive, Field(le=1)] = 1
    saturation_basis: str = ""

    @model_validator(mode="after")
    def _less_than_saturated_has_a_basis(self) -> Self:
        if self.saturation < 1 and not self.saturation_basis.strip():
            raise ValueError("Give saturation_basis: why the gas leaves less than saturated")
        return self

    def swept_by(self, title: str, figures: list[Figure], carrier_kmol: float) -> Result:
        """Noncondensable gas passes through. The liquid may boil only behind a condenser."""
        check_henry_at(self.liquid, self.temperature_k)
        if not self.condenser:
            self.check_below_boiling(self.temperature_k, self.pressure_kpa, "temperature_k")
        pressures = self.pressures_kpa(self.temperature_k)
        if boils := fsum(pressures) >= self.pressure_kpa:
            per_kpa = BOIL_UP / fsum(pressures)
        else:
            per_kpa = self.saturation / (self.pressure_kpa - self.saturation * fsum(pressures))
        parcel = Parcel(self.temperature_k, carrier_kmol, [carrier_kmol * per_kpa * kpa for kpa in pressures])
        formula = "Ei = n × S × Pi / (P − S × ΣPi) × MW"
        shown, temperatures = [*figures, *self.conditions, Figure("S", self.saturation)], [self.temperature_k]
        return self.result(
            Venting(
                title, formula, shown, [parcel], self.pressure_kpa, temperatures, boils, self.saturation_basis
            )
        )


class VaporDisplacement(Isothermal):
    displaced_volume_m3: NotNegative


class EmptyVesselPurge(Isothermal):
    vessel_volume_m3: Positive
    purge_volumes: NotNegative


class FilledVesselPurge(Swept):
    purge_rate_m3_per_min: NotNegative
    """Of the purge gas, at the vessel's temperature and pressure."""
    minutes: Positive


class GasEvolution(Swept):
    gas_kg: NotNegative
    gas_molecular_weight: Positive


class Vacuum(Swept):
    pressure_kpa: Positive
    air_leak_kg_per_hour: NotNegative
    gas_molecular_weight: Positive = AIR_KG_PER_KMOL
    hours: Positive


class Stripping(Swept):
    noncondensable_kmol: NotNegative
    condenser: ProcessCondenser


def vapor_displacement(given: VaporDisplacement) -> Result:
    """Saturated gas that a transfer pushes out."""
    volume = given.displaced_volume_m3
    figures = [Figure("V", volume, "m³")]
    return given.displacing("Vapor displacement", "Ei = Pi × V / (R × T) × MW", figures, volume)


def empty_vessel_purge(given: EmptyVesselPurge) -> Result:
    """The vapor of an emptied vessel, of which each volume of purge gas leaves 37 percent."""
    figures = [Figure("V", given.vessel_volume_m3, "m³"), Figure("m", given.purge_volumes)]
    volume = given.vessel_volume_m3 * (1 - REMAINING_PER_PURGE_VOLUME**given.purge_volumes)
    formula = "Ei = Pi × V / (R × T) × (1 − 0.37^m) × MW"
    return given.displacing("Purging an empty vessel", formula, figures, volume)


def filled_vessel_purge(given: FilledVesselPurge) -> Result:
    """What a purge gas picks up over the liquid."""
    rate, minutes = given.purge_rate_m3_per_min, given.minutes
    kmol = given.pressure_kpa * rate * minutes / (GAS_CONSTANT * given.temperature_k)
    figures = [Figure("Q", rate, "m³/min"), Figure("t", minutes, "min")]
    return given.swept_by("Purging a filled vessel", figures, kmol)


def gas_evolution(given: GasEvolution) -> Result:
    """What the gas from a reaction carries off. That gas itself is not among the chemicals."""
    figures = [
        Figure("Gas", given.gas_kg, "kg"),
        Figure("MW of the gas", given.gas_molecular_weight, "kg/kmol"),
    ]
    return given.swept_by("Gas evolution", figures, given.gas_kg / given.gas_molecular_weight)


def vacuum(given: Vacuum) -> Result:
    """What the air that leaks in carries off. Drawing the vacuum in the first place is a depressurization."""
    figures = [Figure("Air leak", given.air_leak_kg_per_hour, "kg/h"), Figure("t", given.hours, "h")]
    return given.swept_by(
        "Holding a vacuum", figures, given.air_leak_kg_per_hour * given.hours / given.gas_molecular_weight
    )


def stripping(given: Stripping) -> Result:
    """What the noncondensable gas carries out of the condenser of a vessel that is stripped or boiled."""
    return given.swept_by("Stripping", [], given.noncondensable_kmol)
