"""§63.1323(b)(4): heating a vessel, Eq. 4a and 5 to 8."""

from itertools import pairwise

from calculations.figures import compare, written
from calculations.inputs import Missing, Positive, Refusal
from calculations.jjj.displacement import saturated_mass_kg, saturation_figures
from calculations.jjj.provisions import Citations
from calculations.jjj.vapor import BASIS_NAMES, OverLiquid, Vapor, left_out
from calculations.mixtures import (
    ATMOSPHERE_KPA,
    GAS_CONSTANT,
    Kelvin,
    boiling_point_k,
    check_henry_heated,
    range_findings,
    total_pressure_kpa,
)
from calculations.trace import Figure, Finding, Result, Severity, Step
from calculations.vapor import R

FIRST_INTERVAL_MARGIN_K = 50
INCREMENT_K = 5


class Heating(OverLiquid):
    initial_temperature_k: Kelvin
    final_temperature_k: Kelvin
    free_space_m3: Positive
    boiling_point_k: Kelvin | None = None
    condenser_exit_temperature_k: Kelvin | None = None


def interval_ends(*, initial_k: float, final_k: float, boiling_k: float) -> list[float]:
    """The temperatures that bound the Eq. 5 intervals; empty if there is no interval.

    >>> interval_ends(initial_k=300, final_k=362, boiling_k=400)
    [300, 350, 355, 360, 362]
    >>> interval_ends(initial_k=387, final_k=410, boiling_k=400)
    [387, 390, 395]
    """
    end = min(final_k, boiling_k - INCREMENT_K)
    if compare(initial_k, end) >= 0:
        return []
    grid = (boiling_k - below for below in range(FIRST_INTERVAL_MARGIN_K, 0, -INCREMENT_K))
    return [initial_k, *(t for t in grid if compare(initial_k, t) < 0 and compare(t, end) < 0), end]


def gas_displaced_kmol(start: Vapor, end: Vapor, *, free_space_m3: float) -> float:
    """Eq. 6 and 7: Δη = Vfs/R × (Pa1/T1 − Pa2/T2), where Pa = 101.325 − ΣPi."""
    before, after = ((ATMOSPHERE_KPA - vapor.pressure_kpa) / vapor.temperature_k for vapor in (start, end))
    return free_space_m3 / GAS_CONSTANT * (before - after)


def interval_emissions_kg(start: Vapor, end: Vapor, *, displaced_kmol: float) -> float:
    """Eq. 5: the mean ratio of organics to other gas × Δη × the mean molecular weight."""
    ratios = sum(vapor.pressure_kpa / (ATMOSPHERE_KPA - vapor.pressure_kpa) for vapor in (start, end))
    return ratios / 2 * displaced_kmol * (start.molecular_weight + end.molecular_weight) / 2


def heating(given: Heating, cites: Citations) -> Result:
    """Eq. 5 to 8 and 4a: emissions from heating a vessel."""
    _check(given)
    if not given.organics:
        note = f"The liquid holds no {BASIS_NAMES[given.basis]}."
        reasons = left_out(given.liquid, given.basis, cites)
        citation = f"{cites.determination}(b)(4)"
        step = Step("Heating", citation, "E = 0", [], Figure("E", 0.0, "kg"), reasons, note=note)
        return Result({"emissions_kg": 0.0}, [step])

    boiling = _boiling_point(given, cites)
    boils = compare(given.final_temperature_k, boiling.value) >= 0
    condenser_k = given.condenser_exit_temperature_k
    if boils and condenser_k is not None:
        paragraph, note = "(iii)", ""
        vapors, parts = _with_condenser(given, cites, condenser_k, boiling.value)
    else:
        vapors = _grid(given, cites, boiling.value)
        parts = [_interval(given, cites, start, end) for start, end in pairwise(vapors)]
        near = compare(given.final_temperature_k, boiling.value - FIRST_INTERVAL_MARGIN_K) > 0
        paragraph = "(ii)" if near else "(i)"
        note = "" if condenser_k is None else "The heating stops below boiling: the condenser plays no part."

    total = Step(
        "Heating",
        f"{cites.determination}(b)(4){paragraph}",
        "E = the sum of the parts",
        [
            Figure("Initial temperature", given.initial_temperature_k, "K"),
            Figure("Final temperature", given.final_temperature_k, "K"),
        ],
        Figure("E", sum(part.value for part in parts), "kg"),
        [boiling, *given.working(vapors[0], cites), *parts],
        note=note,
    )
    outputs = {
        "emissions_kg": total.value,
        "boiling_point_k": boiling.value,
        "hottest_vapor_k": vapors[-1].temperature_k,
    }
    findings = range_findings(given.organics, vapors[0].temperature_k, vapors[-1].temperature_k)
    return Result(outputs, [total], findings + _liquid_boils(given, cites, boiling.value))


def _check(given: Heating) -> None:
    if compare(given.final_temperature_k, given.initial_temperature_k) <= 0:
        raise Refusal("The final temperature must be above the initial one.", "final_temperature_k")
    for component in given.organics:
        if component.vapor_pressure_kpa is not None:
            cause = f"Heating needs vapor pressure constants for {component.name}, not a single value."
            raise Refusal(cause, "liquid")
    check_henry_heated(given.organics)


def _boiling_point(given: Heating, cites: Citations) -> Step:
    title, citation = "Boiling point of the HAP", f"{cites.determination}(b)(4)(i)"
    if given.boiling_point_k is not None:
        return Step(title, citation, "As stated", [], Figure("Tb", given.boiling_point_k, "K"))
    organics, found = given.organics, None
    share = sum(component.mole_fraction for component in organics)
    if all(component.has_curve for component in organics):
        found = boiling_point_k(
            lambda t: sum(
                component.mole_fraction / share * component.pure_pressure_kpa(t) for component in organics
            ),
            ATMOSPHERE_KPA,
        )
    elif lacking := [
        component.name for component in organics if not component.has_curve and component.henry_kpa is None
    ]:
        raise Missing(f"No vapor pressure is on record for {', '.join(lacking)}.", "liquid")
    if found is None:
        cause = "The boiling point cannot be worked out from the vapor pressures on record. State it."
        raise Refusal(cause, "boiling_point_k")
    return Step(
        title,
        citation,
        "Σ(x × P°) = 101.325 kPa",
        [Figure(f"x of {organic.name}", organic.mole_fraction / share) for organic in organics],
        Figure("Tb", found, "K"),
        reading="Read as the bubble point of the counted organics alone, their fractions scaled to one.",
    )


def _vapor(given: Heating, cites: Citations, temperature_k: float) -> Vapor:
    vapor = given.vapor(temperature_k)
    if vapor.pressure_kpa >= ATMOSPHERE_KPA:
        raise Refusal(
            f"The liquid boils before the heating ends: at {written(temperature_k)} K its partial pressures "
            f"add up to {written(vapor.pressure_kpa)} kPa, and Eq. {cites.equation(5)} needs less than "
            "101.325 kPa. Check the boiling point.",
            "final_temperature_k" if given.boiling_point_k is None else "boiling_point_k",
        )
    return vapor


def _grid(given: Heating, cites: Citations, boiling_k: float) -> list[Vapor]:
    ends = interval_ends(
        initial_k=given.initial_temperature_k, final_k=given.final_temperature_k, boiling_k=boiling_k
    )
    if not ends:
        raise Refusal(
            f"The heating starts no more than 5 K below the boiling point ({written(boiling_k)} K), where "
            f"Eq. {cites.equation(5)} has no interval. Use an engineering assessment, "
            f"{cites.determination}(b)(6).",
            "initial_temperature_k",
        )
    return [_vapor(given, cites, temperature_k) for temperature_k in ends]


def _interval(given: Heating, cites: Citations, start: Vapor, end: Vapor) -> Step:
    if compare(end.pressure_kpa, start.pressure_kpa) < 0:
        cause = (
            f"The vapor pressure falls from {written(start.temperature_k)} K to "
            f"{written(end.temperature_k)} K. Check the constants."
        )
        raise Refusal(cause, "liquid")
    displaced = gas_displaced_kmol(start, end, free_space_m3=given.free_space_m3)
    return Step(
        f"From {start.temperature_k:.2f} K to {end.temperature_k:.2f} K",
        f"{cites.determined_by('(b)(4)(i)', 5)} to {cites.equation(7)}",
        "E = [ΣP1/Pa1 + ΣP2/Pa2] / 2 × Δη × (MW1 + MW2) / 2; "
        "Δη = Vfs/R × (Pa1/T1 − Pa2/T2); Pa = 101.325 − ΣP",
        [
            Figure("ΣP1", start.pressure_kpa, "kPa"),
            Figure("ΣP2", end.pressure_kpa, "kPa"),
            Figure("MW1", start.molecular_weight, "kg/kmol"),
            Figure("MW2", end.molecular_weight, "kg/kmol"),
            Figure("Vfs", given.free_space_m3, "m³"),
            R,
            Figure("Δη", displaced, "kmol"),
        ],
        Figure("E", interval_emissions_kg(start, end, displaced_kmol=displaced), "kg"),
    )


def _with_condenser(
    given: Heating, cites: Citations, exit_k: float, boiling_k: float
) -> tuple[list[Vapor], list[Step]]:
    if compare(exit_k, boiling_k) >= 0:
        cause = f"The condenser's exit must be colder than the boiling point, {written(boiling_k)} K."
        raise Refusal(cause, "condenser_exit_temperature_k")
    at_exit = _vapor(given, cites, exit_k)
    remaining = Step(
        "Displacing the remaining gas through the condenser",
        f"{cites.determined_by('(b)(4)(iii)', 4)}a",
        "E = y × Vfs × P × MW / (R × T)",
        [Figure("Vfs", given.free_space_m3, "m³"), *saturation_figures(at_exit, ATMOSPHERE_KPA)],
        Figure("E", saturated_mass_kg(at_exit, volume_m3=given.free_space_m3), "kg"),
    )
    if compare(exit_k, given.initial_temperature_k) <= 0:
        return [at_exit], [remaining]
    start = _vapor(given, cites, given.initial_temperature_k)
    return [start, at_exit], [_interval(given, cites, start, at_exit), remaining]


def _liquid_boils(given: Heating, cites: Citations, boiling_k: float) -> list[Finding]:
    """Warn where water or a solvent makes the vessel boil well away from the HAP's boiling point."""
    method = given.partial_pressure_method
    whole_k = boiling_point_k(lambda t: total_pressure_kpa(given.liquid, t, method), ATMOSPHERE_KPA)
    if whole_k is None or abs(whole_k - boiling_k) <= INCREMENT_K:
        return []
    if compare(given.final_temperature_k, min(whole_k, boiling_k)) < 0:
        return []
    message = (
        f"The whole liquid boils at {written(whole_k)} K, but the equations take {written(boiling_k)} K as "
        "the boiling point of the HAP, and the heating reaches one of them."
    )
    return [Finding("boiling_points_differ", Severity.WARNING, message, f"{cites.determination}(b)(4)")]
