"""Heating and depressurization, in which the noncondensable gas leaves a vessel's free space.

Each chemical's moles are ∫ Pi / (P − ΣPi) dn. With n = (P − ΣPi)·V / (R·T) that is ∫ Pi·V / (R·T) d(−ln n),
whose integrand stays smooth up to the boiling point.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from math import fsum, isclose, log

from calculations.emissions.vessels import OverLiquid, Parcel, Venting
from calculations.inputs import Positive, Refusal
from calculations.mixtures import (
    ATMOSPHERE_KPA,
    GAS_CONSTANT,
    Kelvin,
    boiling_point_k,
    check_henry_at,
    check_henry_heated,
)
from calculations.trace import Figure, Result

FORMULA = "Ei = MW × ∫ Pi / (P − ΣPi) dn, with n = (P − ΣPi) × V / (R × T)"
FIRST_PARCELS, MOST_PARCELS = 16, 4096
TOLERANCE = 3e-4
"""Between one count of parcels and its double. The error of the second is then under 0.1 percent."""
LEFT_AT_BOILING = 1e-5
"""The share of the noncondensable gas's pressure at which a heating is taken to have reached boiling."""
IF_IT_BOILS = (
    "What boils off depends on the heat. Enter the exit temperature of its condenser. If it has none, end "
    "this step below boiling, and add a sampled or an assessed step for the rest."
)

Conditions = Callable[[float], tuple[float, float]]
"""From how far the episode has come, 0 to 1, to the vessel's temperature and pressure."""


class Headspace(OverLiquid):
    free_space_m3: Positive

    def contents(self, temperature_k: float, pressure_kpa: float) -> Parcel:
        per_kpa = self.free_space_m3 / (GAS_CONSTANT * temperature_k)
        pressures = self.pressures_kpa(temperature_k)
        if (carrier_kpa := pressure_kpa - fsum(pressures)) <= 0:
            raise Refusal("The vapor pressures do not rise steadily. Check their constants.", "liquid")
        return Parcel(temperature_k, carrier_kpa * per_kpa, [kpa * per_kpa for kpa in pressures])

    def integrated(self, conditions: Conditions) -> list[Parcel]:
        """Parcels so small that halving them changes no chemical's mass."""
        count, earlier = FIRST_PARCELS, list[float]()
        contents = cache(self.contents)  # Every other state is one of the last count's.
        while True:
            states = (contents(*conditions(number / count)) for number in range(count + 1))
            parcels = [_leaving(before, after) for before, after in pairwise(states)]
            masses = self.masses_kg([parcel.vapor_kmol for parcel in parcels])
            pairs = zip(masses, earlier, strict=False)
            if count == MOST_PARCELS or (
                earlier and all(isclose(*pair, rel_tol=TOLERANCE) for pair in pairs)
            ):
                return parcels
            count, earlier = 2 * count, masses


def _leaving(before: Parcel, after: Parcel) -> Parcel:
    """The gas that leaves between two states of the free space."""
    turnovers = max(log(before.noncondensable_kmol / after.noncondensable_kmol), 0)
    vapor = [
        turnovers * (first + last) / 2
        for first, last in zip(before.vapor_kmol, after.vapor_kmol, strict=True)
    ]
    carrier = max(before.noncondensable_kmol - after.noncondensable_kmol, 0)
    return Parcel((before.temperature_k + after.temperature_k) / 2, carrier, vapor)


class Heating(Headspace):
    initial_temperature_k: Kelvin
    final_temperature_k: Kelvin
    pressure_kpa: Positive = ATMOSPHERE_KPA


class Depressurization(Headspace):
    temperature_k: Kelvin
    initial_pressure_kpa: Positive
    final_pressure_kpa: Positive = ATMOSPHERE_KPA


def heating(given: Heating) -> Result:
    """What a vented vessel breathes out as it is heated. Only behind a condenser may it come to a boil."""
    first, last, pressure = given.initial_temperature_k, given.final_temperature_k, given.pressure_kpa
    if last <= first:
        raise Refusal("This must be above the initial temperature.", "final_temperature_k")
    check_henry_heated(given.liquid)
    given.check_below_boiling(first, pressure, "initial_temperature_k")
    if not given.condenser:
        given.check_below_boiling(last, pressure, "final_temperature_k", IF_IT_BOILS)

    def vapor_kpa(temperature_k: float) -> float:
        return fsum(given.pressures_kpa(max(temperature_k, first)))

    if boils := vapor_kpa(last) >= pressure:
        last = boiling_point_k(vapor_kpa, pressure - LEFT_AT_BOILING * (pressure - vapor_kpa(first))) or last

    def conditions(part: float) -> tuple[float, float]:
        """The steps shorten towards the end, where most of the vapor leaves."""
        return last - (last - first) * (1 - part) ** 2, pressure

    figures = [Figure("V", given.free_space_m3, "m³"), Figure("P", pressure, "kPa")]
    figures += [Figure("T1", first, "K"), Figure("T2", last, "K")]
    title = "Heating to boiling" if boils else "Heating"
    return given.result(
        Venting(title, FORMULA, figures, given.integrated(conditions), pressure, [first, last], boils)
    )


def depressurization(given: Depressurization) -> Result:
    """What leaves as a vessel is blown down or evacuated."""
    first, last, temperature = given.initial_pressure_kpa, given.final_pressure_kpa, given.temperature_k
    if last >= first:
        raise Refusal("This must be below the initial pressure.", "final_pressure_kpa")
    check_henry_at(given.liquid, temperature)
    given.check_below_boiling(temperature, last, "final_pressure_kpa")
    vapor = fsum(given.pressures_kpa(temperature))

    def conditions(part: float) -> tuple[float, float]:
        """Each step lets the same share of the noncondensable gas go."""
        return temperature, vapor + (first - vapor) * ((last - vapor) / (first - vapor)) ** part

    figures = [Figure("V", given.free_space_m3, "m³"), Figure("T", temperature, "K")]
    figures += [Figure("P1", first, "kPa"), Figure("P2", last, "kPa")]
    return given.result(
        Venting("Depressurization", FORMULA, figures, given.integrated(conditions), last, [temperature])
    )
