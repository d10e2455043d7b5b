"""§63.525(e)(1): a batch emission episode by vapor displacement, purging or heating."""

from collections.abc import Sequence

from calculations.epoxy.vapor import ByHap, OverLiquid, added
from calculations.figures import compare
from calculations.inputs import Missing, NotNegative, Positive, Refusal
from calculations.mixtures import ATMOSPHERE_KPA, GAS_CONSTANT, HAP_ROLES, Kelvin, Role, check_henry_heated
from calculations.trace import Figure, Finding, Result, Step
from calculations.vapor import R

STANDARD_K = 293.15
M3_PER_FT3 = 0.3048**3
SATURATED_UP_TO_SCFM = 100
FAST_PURGE_SATURATION = 0.25
CONDENSABLE = (*HAP_ROLES, Role.ORGANIC)
"""Each "condensable volatile organic compound (including HAP)". Water is not one."""


class Isothermal(OverLiquid):
    temperature_k: Kelvin
    pressure_kpa: Positive = ATMOSPHERE_KPA

    def carried_by(
        self,
        volume_m3: float,
        title: str,
        citation: str,
        *,
        saturation: float = 1,
        steps: Sequence[Step] = (),
    ) -> Result:
        """E = Σ(yi × V × PT × MWi) / (R × T), in which yi × PT is the partial pressure."""
        kelvin = self.temperature_k
        self.refuse_boiling(kelvin, self.pressure_kpa, "temperature_k")
        kg = added([self.weighted_pressures(kelvin)], saturation * volume_m3 / (GAS_CONSTANT * kelvin))
        step = Step(
            title,
            citation,
            "E = Σ(yi × V × PT × MWi) / (R × T)",
            [
                Figure("Σyi", saturation * self.pressure_of(HAP_ROLES, kelvin) / self.pressure_kpa),
                Figure("V", volume_m3, "m³"),
                Figure("PT", self.pressure_kpa, "kPa"),
                R,
                Figure("T", kelvin, "K"),
            ],
            Figure("E", sum(kg.values()), "kg"),
            [*steps, *self.working(kelvin)],
            note="Above 100 scfm, yi is 25% of its saturated value." if saturation < 1 else "",
        )
        return _result(step, kg, self.out_of_range(kelvin, kelvin))


class VaporDisplacement(Isothermal):
    displaced_volume_m3: NotNegative


class Purge(Isothermal):
    purge_rate_scfm: NotNegative
    minutes: Positive


class Heating(OverLiquid):
    initial_temperature_k: Kelvin
    final_temperature_k: Kelvin
    free_space_m3: Positive


def _result(step: Step, kg: ByHap, findings: list[Finding]) -> Result:
    return Result({"emissions_kg": step.value, "by_hap_kg": kg}, [step], findings)


def vapor_displacement(given: VaporDisplacement) -> Result:
    """Emissions from moving material into or out of a vessel."""
    return given.carried_by(given.displaced_volume_m3, "Vapor displacement", "§63.525(e)(1)(i)")


def purge(given: Purge) -> Result:
    """Emissions from purging a vessel: saturated, or 25% of that above 100 scfm."""
    expansion = given.temperature_k / STANDARD_K * ATMOSPHERE_KPA / given.pressure_kpa
    volume = Step(
        "Volume of the purge gas in the vessel",
        "§63.525(e)(1)(ii)",
        "V = Q × t × (T / 293.15 K) × (101.325 kPa / PT)",
        [
            Figure("Q", given.purge_rate_scfm, "scfm", (SATURATED_UP_TO_SCFM,)),
            Figure("t", given.minutes, "min"),
        ],
        Figure("V", given.purge_rate_scfm * M3_PER_FT3 * given.minutes * expansion, "m³"),
        note="The standard flow is converted to the vessel's temperature and pressure.",
    )
    fast = compare(given.purge_rate_scfm, SATURATED_UP_TO_SCFM) > 0
    saturation = FAST_PURGE_SATURATION if fast else 1
    return given.carried_by(volume.value, "Purging", volume.citation, saturation=saturation, steps=[volume])


def heating(given: Heating) -> Result:
    """Emissions from heating a vessel at atmospheric pressure, in one interval."""
    first, last, citation = given.initial_temperature_k, given.final_temperature_k, "§63.525(e)(1)(iii)"
    if last <= first:
        raise Refusal("The final temperature must be above the initial one.", "final_temperature_k")
    for component in given.present(CONDENSABLE):
        if component.henry_kpa is None and (
            component.vapor_pressure_kpa is not None or not component.has_curve
        ):
            raise Missing(f"Heating needs vapor pressure constants for {component.name}.", "liquid")
    check_henry_heated(given.present(CONDENSABLE))
    given.refuse_boiling(first, ATMOSPHERE_KPA, "initial_temperature_k")
    given.refuse_boiling(last, ATMOSPHERE_KPA, "final_temperature_k")
    start, end = _gas_pressure(given, first, "Pa1"), _gas_pressure(given, last, "Pa2")
    displaced = Step(
        "Gas displaced",
        citation,
        "Δη = V / R × (Pa1 / T1 − Pa2 / T2)",
        [Figure("V", given.free_space_m3, "m³"), R, Figure("T1", first, "K"), Figure("T2", last, "K")],
        Figure("Δη", given.free_space_m3 / GAS_CONSTANT * (start.value / first - end.value / last), "kmol"),
        [start, end],
    )
    if displaced.value < 0:
        raise Refusal("The vapor pressures fall as the liquid warms. Check their constants.", "liquid")
    ends = ((first, start.value), (last, end.value))
    kg = added((added([given.weighted_pressures(t)], 1 / pa) for t, pa in ends), displaced.value / 2)
    kmol = sum(given.pressure_of(HAP_ROLES, t) / pa for t, pa in ends) / 2 * displaced.value
    step = Step(
        "Heating",
        citation,
        "E = [Σ(Pi)T1 / Pa1 + Σ(Pi)T2 / Pa2] / 2 × Δη × MWHAP",
        [
            Figure("Σ(Pi)T1", given.pressure_of(HAP_ROLES, first), "kPa"),
            Figure("Σ(Pi)T2", given.pressure_of(HAP_ROLES, last), "kPa"),
            *(start.result, end.result, displaced.result),
            Figure("MWHAP", sum(kg.values()) / kmol if kmol else 0, "kg/kmol"),
        ],
        Figure("E", sum(kg.values()), "kg"),
        [displaced],
        note="One interval. MWHAP is the mean by mole over the gas displaced.",
    )
    return _result(step, kg, given.out_of_range(first, last))


def _gas_pressure(given: Heating, temperature_k: float, symbol: str) -> Step:
    condensable = given.pressure_of(CONDENSABLE, temperature_k)
    return Step(
        f"Pressure of the noncondensable gas, {symbol}",
        "§63.525(e)(1)(iii)",
        f"{symbol} = Patm − ΣPic",
        [Figure("Patm", ATMOSPHERE_KPA, "kPa"), Figure("ΣPic", condensable, "kPa")],
        Figure(symbol, ATMOSPHERE_KPA - condensable, "kPa"),
        given.working(temperature_k, CONDENSABLE),
        note="Every condensable organic and HAP is subtracted; water is not.",
    )
