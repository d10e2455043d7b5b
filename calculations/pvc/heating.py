"""§63.11950(c): heating, below the boiling point (Eq. 6 to 8) or to it (Eq. 9 to 11)."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from calculations import mixtures
from calculations.figures import compare, written
from calculations.inputs import Missing, NotNegative, Positive, Refusal
from calculations.mixtures import ATMOSPHERE_KPA, GAS_CONSTANT, HAP_ROLES, Kelvin
from calculations.pvc.vapor import RECALLED, OverLiquid
from calculations.trace import Figure, Finding, Result, Severity, Step
from calculations.vapor import R

CONDENSED_PERCENT = 99
BOILING_GAP_K = 5
OTHER_CONDENSABLES = 0.1
DEMONSTRATION = "§63.11950(c)(2)(ii)"


class Heating(OverLiquid):
    initial_temperature_k: Kelvin
    final_temperature_k: Kelvin
    free_space_m3: Positive
    pressure_kpa: Positive = ATMOSPHERE_KPA
    boiling_point_k: Kelvin | None = None
    condenser_exit_temperature_k: Kelvin | None = None
    demonstration: Literal["temperature", "balance", "control_condenser", "cems"] | None = None
    """How the process condenser was shown to work, or why it need not be."""
    demonstrated_temperature_k: Kelvin | None = None
    condensed_percent: Annotated[NotNegative, Field(le=100)] | None = None


def heating(given: Heating) -> Result:
    """Emissions from heating a vessel. One that boils needs a process condenser."""
    if given.final_temperature_k <= given.initial_temperature_k:
        raise Refusal("The final temperature must be above the initial one.", "final_temperature_k")
    if fixed := next(
        (component for component in given.condensables if component.vapor_pressure_kpa is not None), None
    ):
        raise Refusal(f"Heating needs the vapor pressure curve of {fixed.name}, not one value.", "liquid")
    mixtures.check_henry_heated(given.condensables)
    hap_k, liquid_k = given.boiling_point_k or _bubble_point_k(given), _liquid_boiling_point_k(given)
    findings = tuple(_doubts(given, hap_k, liquid_k))
    # Paragraph (c) sends contents that boil to (c)(2), and (c)(1) holds only below the HAP's boiling point.
    boiling_k = min(filter(None, (hap_k, liquid_k)), default=None)
    if boiling_k is None or compare(given.final_temperature_k, boiling_k) < 0:
        return _below_boiling(given, boiling_k, findings)
    return _to_boiling(given, boiling_k, hap_k or boiling_k, findings)


def _liquid_boiling_point_k(given: Heating) -> float | None:
    """The bubble point of the whole liquid, water and solvents too. Without HAP, boiling emits none."""
    if not given.vapor(given.initial_temperature_k).hap:
        return None
    return mixtures.boiling_point_k(lambda kelvin: given.vapor(kelvin).condensable_kpa, given.pressure_kpa)


def _bubble_point_k(given: Heating) -> float | None:
    """Of the HAP alone, their fractions scaled to one, at the vessel's pressure."""
    hap = [condensable for condensable in given.condensables if condensable.role in HAP_ROLES]
    if dissolved := next((component for component in hap if component.henry_kpa is not None), None):
        cause = f"A Henry's law constant gives {dissolved.name} no boiling point. State the boiling point."
        raise Missing(cause, "boiling_point_k")
    total = sum(component.mole_fraction for component in hap)
    alone = [
        component.model_copy(update={"mole_fraction": component.mole_fraction / total, "phase_share": 1})
        for component in hap
    ]
    return mixtures.boiling_point_k(
        lambda kelvin: mixtures.total_pressure_kpa(alone, kelvin, given.partial_pressure_method),
        given.pressure_kpa,
    )


def _doubts(given: Heating, hap_k: float | None, liquid_k: float | None) -> Iterator[Finding]:
    if hap_k and liquid_k and given.final_temperature_k >= hap_k and liquid_k - hap_k > BOILING_GAP_K:
        message = (
            f"The boiling point of the HAP is taken as {written(hap_k)} K, but the whole liquid boils "
            f"at {written(liquid_k)} K. Check which the vessel reaches."
        )
        yield Finding("boiling_point", Severity.WARNING, message, "§63.11950(c)")


def _below_boiling(given: Heating, boiling_k: float | None, findings: tuple[Finding, ...]) -> Result:
    cold, hot = given.vapor(given.initial_temperature_k), given.vapor(given.final_temperature_k)
    total, volume = given.pressure_kpa, given.free_space_m3
    if hot.hap:  # A dissolved HAP can exceed the vessel's pressure at any temperature, with no bubble point.
        cold.noncondensable_kpa(total, "initial_temperature_k")
        hot.noncondensable_kpa(total, "final_temperature_k")
    temperatures = [Figure("T1", cold.temperature_k, "K"), Figure("T2", hot.temperature_k, "K")]
    pressures = [Figure("ΣPi,1", cold.hap_kpa, "kPa"), Figure("ΣPi,2", hot.hap_kpa, "kPa")]
    average_kmol = volume * total / (2 * GAS_CONSTANT) * (1 / cold.temperature_k + 1 / hot.temperature_k)
    average = Step(
        "Average moles in the gas space",
        "§63.11950(c)(1), Eq. 7",
        "Navg = V × PT / (2R) × (1/T1 + 1/T2)",
        [Figure("V", volume, "m³"), Figure("PT", total, "kPa"), R, *temperatures],
        Figure("Navg", average_kmol, "kmol"),
    )
    gained_kmol = (
        volume / GAS_CONSTANT * (hot.hap_kpa / hot.temperature_k - cold.hap_kpa / cold.temperature_k)
    )
    gained = Step(
        "Moles of HAP that the headspace gains",
        "§63.11950(c)(1), Eq. 8",
        "ni,2 − ni,1 = V/R × (ΣPi,2/T2 − ΣPi,1/T1)",
        [Figure("V", volume, "m³"), R, *pressures, *temperatures],
        Figure("ni,2 − ni,1", gained_kmol, "kmol"),
    )
    both_kpa = cold.hap_kpa + hot.hap_kpa
    weight = (cold.hap_weight + hot.hap_weight) / both_kpa if both_kpa else 0.0
    expansion = math.log1p((hot.hap_kpa - cold.hap_kpa) / (total - hot.hap_kpa))
    step = Step(
        "Heating below the boiling point",
        "§63.11950(c)(1), Eq. 6",
        "E = MWHAP × [Navg × ln((PT − ΣPi,1) / (PT − ΣPi,2)) − (ni,2 − ni,1)]",
        [
            Figure("MWHAP", weight, "kg/kmol"),
            average.result,
            Figure("PT", total, "kPa"),
            *pressures,
            gained.result,
            *([Figure("Boiling point", boiling_k, "K")] if boiling_k else []),
        ],
        Figure("E", weight * (average_kmol * expansion - gained_kmol), "kg"),
        [*given.working(cold), *given.working(hot), average, gained],
        note="Every sum is over the HAP alone, and MWHAP = Σ(Pi,1 + Pi,2)·MWi / Σ(Pi,1 + Pi,2).",
        reading=RECALLED,
    )
    if (others := hot.condensable_kpa - hot.hap_kpa) > OTHER_CONDENSABLES * hot.condensable_kpa:
        message = (
            f"Other condensables make {written(100 * others / hot.condensable_kpa, [10], 2)}% of the vapor. "
            "Eq. 6 leaves them out, and so understates this episode."
        )
        findings += (Finding("wet_heating", Severity.WARNING, message, "§63.11950(c)(1)"),)
    return given.result(step, cold.temperature_k, hot.temperature_k, findings=findings)


def _to_boiling(given: Heating, boiling_k: float, hap_k: float, findings: tuple[Finding, ...]) -> Result:
    field, exit_k = "condenser_exit_temperature_k", given.condenser_exit_temperature_k
    boils = f"the boiling point of the {'liquid' if boiling_k < hap_k else 'HAP'}, {written(boiling_k)} K"
    cold = given.vapor(given.initial_temperature_k)
    gas_kpa = cold.noncondensable_kpa(given.pressure_kpa, "initial_temperature_k")
    if exit_k is None:
        cause = f"The heating reaches {boils}, so it needs a process condenser. Give its exit temperature."
        raise Refusal(cause, field)
    if exit_k >= boiling_k:
        raise Refusal(f"A process condenser must cool the gas to below {boils}.", field)
    leaving = given.vapor(exit_k)
    displaced = Step(
        "Noncondensable gas displaced",
        "§63.11950(c)(2)(i), Eq. 10",
        "Δη = V/R × (Pa1/T1 − Pa2/T2), with Pa1 = PT − ΣPj at T1, and Pa2 = 0",
        [
            Figure("V", given.free_space_m3, "m³"),
            R,
            Figure("Pa1", gas_kpa, "kPa"),
            Figure("T1", cold.temperature_k, "K"),
        ],
        Figure("Δη", given.free_space_m3 * gas_kpa / (GAS_CONSTANT * cold.temperature_k), "kmol"),
        given.working(cold),
    )
    leaving_kpa = leaving.noncondensable_kpa(given.pressure_kpa, field)
    step = Step(
        "Heating to the boiling point, through a process condenser",
        "§63.11950(c)(2)(i), Eq. 9 and 11",
        "E = Δη × ΣPi·MWi / (PT − ΣPj), at the condenser's exit",
        [
            displaced.result,
            *leaving.figures,
            Figure("PT", given.pressure_kpa, "kPa"),
            Figure("ΣPj", leaving.condensable_kpa, "kPa"),
            Figure("Boiling point", boiling_k, "K"),
        ],
        Figure("E", displaced.value * leaving.hap_weight / leaving_kpa, "kg"),
        [displaced, *given.working(leaving), demonstration := _demonstration(given, hap_k)],
        note=f"The heating reaches {boils}.",
        reading=RECALLED,
    )
    if demonstration.result.value in ("Not on record", "Failed"):
        failed = demonstration.result.value == "Failed"
        message = (
            "The demonstration shows that the process condenser is not properly operated."
            if failed
            else "No demonstration that the process condenser is properly operated is on record."
        )
        key = "condenser_failed" if failed else "process_condenser"
        findings += (Finding(key, Severity.ERROR, message, DEMONSTRATION),)
    return given.result(step, cold.temperature_k, exit_k, findings=findings)


def _demonstration(given: Heating, boiling_k: float) -> Step:
    """The rule holds the measured temperature against the HAP's boiling point, whatever the liquid's."""
    formula, inputs, outcome = "", [], "Not on record"
    match given.demonstration:
        case "temperature" if (measured := given.demonstrated_temperature_k) is not None:
            formula = "The receiver's liquid, or the exit gas, is below the HAP's boiling point"
            inputs = [
                Figure("Measured", measured, "K", (boiling_k,)),
                Figure("Boiling point", boiling_k, "K"),
            ]
            outcome = "Shown" if compare(measured, boiling_k) < 0 else "Failed"
        case "balance" if (percent := given.condensed_percent) is not None:
            formula = "At least 99% of the HAP vaporized is condensed"
            inputs = [Figure("Condensed", percent, "%", (CONDENSED_PERCENT,))]
            outcome = "Shown" if compare(percent, CONDENSED_PERCENT) >= 0 else "Failed"
        case "control_condenser":
            formula, outcome = "A condenser that is a control device follows it", "Not required"
        case "cems":
            formula, outcome = "The control device is monitored with a CEMS", "Not required"
    title = "Proper operation of the process condenser"
    return Step(title, DEMONSTRATION, formula, inputs, Figure("Demonstration", outcome))
