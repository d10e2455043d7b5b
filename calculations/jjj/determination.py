"""§§63.1322(f) to (h) and 63.1323: a batch process vent's whole determination, from its recipes."""

from collections import Counter
from dataclasses import replace
from math import fsum
from typing import Any, Literal, NamedTuple

from calculations.inputs import SMALLEST_KG, Inputs, Missing, NotNegative, Refusal
from calculations.jjj import group_status, halogens, mass_input_limit
from calculations.jjj.provisions import Provisions
from calculations.jjj.recipes import Cycle, Recipe, cycle_of, gap, highest_hap
from calculations.jjj.vapor import Basis
from calculations.trace import Figure, Finding, Result, Severity, Step

Option = Literal[
    "mass_input_limitation",
    "group_2_limitation",
    "design_capacity",
    "control",
    "control_undetermined",
    "combined",
]
SourceKind = Literal["ordinary", "asa_amsan", "new_batch_san"]
LIMITATION_OPTIONS = ("mass_input_limitation", "group_2_limitation")
COMBINED = "(e)(1)"
"""The paragraph of the control requirements for a vent that joins a continuous vent."""


class Planned(Inputs):
    product: str
    batches_per_year: NotNegative


class Vent(Inputs):
    source_kind: SourceKind = "ordinary"
    option: Option
    determination_basis: Literal["expected_mix", "highest_hap_recipe"]
    basis: Basis = "hap"
    batches_per_year: NotNegative | None = None
    production_plan: list[Planned] = []
    recipes: list[Recipe]
    halogen_atoms: dict[str, halogens.HalogenAtoms | None] = {}
    """Of each organic compound in the episodes, by name; null or absent where its formula is not known."""


class Exemption(NamedTuple):
    group: int | None
    citation: str
    statement: str


Run = tuple[Cycle, float]
"""A recipe's cycle, and how many are made in a year."""


def determination(given: Vent, rule: Provisions) -> Result:
    """A vent's group, what that requires, its largest limitations and whether it is halogenated.

    A missing input is no refusal here: the outputs say `complete: false`, and findings name the gaps.
    """
    cycles = [cycle_of(recipe, given.basis, rule.cites) for recipe in given.recipes]
    runs, result = _choose(given, cycles, rule)
    result.outputs.update(complete=False, group=None, recipes=[_summary(cycle, runs) for cycle in cycles])
    result.outputs.update(given.model_dump(include={"option", "determination_basis", "basis"}))
    for cycle, _ in runs:
        result.findings.extend([*cycle.gaps, *cycle.findings()])
        if not cycle.gaps:
            result.trace.append(_cycle_step(cycle, rule))

    if (
        _may_be_too_small(given)
        and not _has_gaps(result)
        and (small := group_status.small_stream(_year(runs), rule))
    ):
        _add(result, small)
        result.outputs["complete"] = True
        return result
    if exemption := _exemption(given, rule):
        return _exempt(given, exemption, runs, result, rule)
    if _has_gaps(result):
        return result
    try:
        for part in _determined(given, runs, rule):
            _add(result, part)
    except Refusal as refusal:
        # Only the annual average flow is refused here, and too few readings are one way to lack it.
        too_few = [finding for finding in result.findings if finding.key == "too_few_flow_readings"]
        gaps = [gap(finding.message, finding.place, finding.citation) for finding in too_few] or [
            gap(refusal.cause)
        ]
        result.findings[:] = [*(finding for finding in result.findings if finding not in too_few), *gaps]
    return result


def is_combined(outputs: dict[str, Any]) -> bool:
    return str(outputs.get("requirement")).endswith(COMBINED)


def is_at_design_capacity(outputs: dict[str, Any]) -> bool:
    """Whether the vent is Group 2 at its process unit's design capacity, and so needs no limitation."""
    return outputs["group"] == 2 and outputs["option"] == "design_capacity"


def _exemption(given: Vent, rule: Provisions) -> Exemption | None:
    cites, styrenics = rule.cites, rule.styrenics
    if styrenics and given.source_kind == "asa_amsan":
        statement = (
            f"Every vent of an ASA/AMSAN source is Group 1 and needs {styrenics.asa_amsan_percent} percent "
            "control."
        )
        return Exemption(1, styrenics.asa_amsan, statement)
    if styrenics and given.source_kind == "new_batch_san":
        statement = (
            "A new batch SAN source makes no group determination. It must reduce the emissions of all its "
            f"vents together by {styrenics.new_san_percent} percent, {cites.control}(a)(3)."
        )
        return Exemption(None, styrenics.new_san, statement)
    if given.option == "control_undetermined":
        statement = (
            "No group determination is made: the vent goes to a flare or control device and meets every "
            "Group 1 requirement."
        )
        return Exemption(1, f"{cites.determination}(a)(3)", statement)
    if given.option == "combined":
        statement = (
            "No group determination is made: the vent joins a continuous vent, and comes under that vent's "
            f"rules in place of §{cites.scope} to {cites.reports.removeprefix('§')}."
        )
        return Exemption(None, cites.control + COMBINED, statement)
    return None


def _may_be_too_small(given: Vent) -> bool:
    """Where no determination is made, no emissions are asked for to give a status."""
    return given.option not in ("control_undetermined", "combined") and given.source_kind != "new_batch_san"


def _add(result: Result, part: Result) -> None:
    result.outputs.update(part.outputs)
    result.trace.extend(part.trace)
    result.findings.extend(part.findings)


def _has_gaps(result: Result) -> bool:
    return any(finding.key == "incomplete" for finding in result.findings)


def _choose(given: Vent, cycles: list[Cycle], rule: Provisions) -> tuple[list[Run], Result]:
    """§63.1323(a)(1): the recipes that stand for the year's production."""
    runs: list[Run] = []
    result = Result({}, [])
    wanted: list[tuple[str, list[Cycle], float]] = []
    if given.determination_basis == "expected_mix":
        if given.option == "design_capacity":
            message = f"{rule.cites.control}(h) needs the highest-HAP recipe, not an expected mix."
            result.findings.append(gap(message))
        if not given.production_plan:
            result.findings.append(gap("The unit operation has no production plan."))
        for product, times in Counter(planned.product for planned in given.production_plan).items():
            if times > 1:
                result.findings.append(gap(f"{product} is in the production plan more than once."))
        for planned in given.production_plan:
            own = [cycle for cycle in cycles if cycle.recipe.product == planned.product]
            wanted.append((planned.product, own, planned.batches_per_year))
    elif given.batches_per_year is None:
        result.findings.append(gap("The number of batches a year is missing."))
    else:
        wanted.append(("the unit operation", cycles, given.batches_per_year))

    for scope, candidates, batches in wanted:
        if not candidates:
            result.findings.append(gap(f"No recipe is in production for {scope}."))
            continue
        chosen, step, findings = highest_hap(candidates, scope, rule.cites)
        runs.append((chosen, batches))
        _add(result, Result({}, [step], findings))
    return runs, result


def _summary(cycle: Cycle, runs: list[Run]) -> dict[str, Any]:
    unsaid = set() if cycle.recipe.vessel_ids else {"vessel_ids"}
    return cycle.recipe.model_dump(exclude={"episodes", *unsaid}) | {
        "batches_per_year": next((batches for used, batches in runs if used is cycle), None),
        "cycle_emissions_kg": cycle.emissions_kg,
        "episodes": [
            {
                "name": estimate.episode.name,
                "method": estimate.episode.method,
                "citation": estimate.step.citation,
                "hours": estimate.episode.hours,
                "flow_scmm": estimate.flow_scmm,
                "flow_measured": bool(estimate.episode.flow_readings_scmm),
                **estimate.outputs,
            }
            for estimate in cycle.estimates
        ],
    }


def _cycle_step(cycle: Cycle, rule: Provisions) -> Step:
    return Step(
        f"Episodes of {cycle.recipe.name}",
        rule.cites.determined_by("(b)(7)", 12),
        "Ecycle = ΣEepisode",
        [],
        Figure("Ecycle", cycle.emissions_kg or 0.0, "kg"),
        [estimate.step for estimate in cycle.estimates],
        key="cycle",
    )


def _year(runs: list[Run]) -> list[group_status.Cycle]:
    return [
        group_status.Cycle.parse(
            {
                "name": cycle.recipe.name,
                "cycles_per_year": batches,
                "episodes": [
                    {
                        "name": estimate.episode.name,
                        "emissions_kg": estimate.emissions_kg,
                        "hours": estimate.episode.hours,
                        "flow_scmm": estimate.flow_scmm,
                    }
                    for estimate in cycle.estimates
                    if estimate.vents
                ],
            }
        )
        for cycle, batches in runs
    ]


def _exempt(
    given: Vent, exemption: Exemption, runs: list[Run], described: Result, rule: Provisions
) -> Result:
    """No determination is made, but whatever is described still gives the halogenation status."""
    status = Figure("Status", "Group 1" if exemption.group else "No group")
    step = Step("Group status", exemption.citation, exemption.statement, [], status, key="group")
    outputs = {"complete": True, "group": exemption.group, "exemption": exemption.statement}
    result = Result(described.outputs | outputs | {"requirement": exemption.citation}, [step])
    if is_combined(result.outputs):
        return result  # Its halogens count in the continuous vent's, not under §63.1323(h).
    if not _has_gaps(described):
        _add(result, Result({}, described.trace, described.findings))
        _add(result, _halogens(given, runs, rule))
    else:
        first = next(finding for finding in described.findings if finding.key == "incomplete")
        _add(result, _halogens_unknown(str(first), rule))
    return result


def _determined(given: Vent, runs: list[Run], rule: Provisions) -> list[Result]:
    year = _year(runs)
    status = group_status.status_of(year, rule)
    annual = next(step for step in status.trace if step.key == "annual_emissions")
    # Each cycle is already in the trace, with its episodes' working.
    status.trace[status.trace.index(annual)] = replace(annual, steps=())
    if given.option == "group_2_limitation" and status.outputs["below_minimum_level"]:
        flow = group_status.annual_average_flow(year, rule.cites)
        _add(status, Result({"annual_average_flow_scmm": flow.value}, [flow]))

    charged = {
        "hap": fsum(batches * cycle.recipe.hap_charged_kg for cycle, batches in runs),
        "material": fsum(batches * cycle.recipe.material_charged_kg for cycle, batches in runs),
    }
    batches = fsum(batches for _, batches in runs)
    outputs = {"complete": True, "batches_per_year": batches, "planned_charge_kg": charged}
    return [
        status,
        Result(outputs, []),
        _requirement(given.option, status.outputs, rule),
        _limitations(given, status.outputs, batches, charged, rule),
        _halogens(given, runs, rule),
    ]


def _requirement(option: Option, status: dict[str, Any], rule: Provisions) -> Result:
    """The paragraph of §63.1322 that the vent complies with."""
    if status["group"] == 1:
        citation, findings = f"{rule.cites.control}(a)", []
        if option != "control":
            message = "A Group 1 vent must be controlled. Its compliance option is open only to Group 2."
            findings.append(Finding("option_not_open", Severity.ERROR, message, citation))
        return Result({"requirement": citation}, [], findings)
    below, above = {
        "mass_input_limitation": ("(g)(1)", "(f)(1)"),
        "group_2_limitation": ("(g)(2)", "(f)(1)"),
        "control": ("(g)(3)", "(f)(2)"),
        "design_capacity": ("(h)", "(h)"),
    }[option]
    return Result(
        {"requirement": rule.cites.control + (below if status["below_minimum_level"] else above)}, []
    )


def _limitations(
    given: Vent, status: dict[str, Any], batches: float, charged: dict[str, float], rule: Provisions
) -> Result:
    """The largest limitation on HAP and on material. An expected mix is scaled as a whole."""
    result = Result({}, [])
    if given.option not in LIMITATION_OPTIONS:
        return result
    if not batches or status["annual_emissions_kg"] / batches < SMALLEST_KG:
        message = "The planned production emits nothing, so no limitation can be worked out from it."
        return Result({}, [], [Finding("no_emissions", Severity.NOTE, message, rule.cites.limitation)])
    below = status["below_minimum_level"] and given.option == "mass_input_limitation"
    limitation: dict[str, Any] = {"purpose": "stay_below_level" if below else "stay_group_2", "limit_kg": {}}
    for counts, name in (("hap", "HAP"), ("material", "material")):
        if not charged[counts]:
            continue
        inputs = {
            "purpose": limitation["purpose"],
            "cycle_emissions_kg": status["annual_emissions_kg"] / batches,
            "charged_per_batch_kg": charged[counts] / batches,
            "annual_average_flow_scmm": status.get("annual_average_flow_scmm"),
        }
        largest = mass_input_limit.mass_input_limit(mass_input_limit.MassInputLimit.parse(inputs), rule)
        limitation["limit_kg"][counts] = largest.outputs.pop("limit_kg")
        limitation |= largest.outputs
        mix = given.determination_basis == "expected_mix"
        note = "Emissions and mass per batch are the means of the expected mix." if mix else ""
        title = f"Largest limitation on {name} charged"
        result.trace.append(replace(largest.trace[0], title=title, note=note, key=f"limit_{counts}"))
        result.findings[:] = largest.findings
    result.outputs["limitation"] = limitation
    return result


def _halogens(given: Vent, runs: list[Run], rule: Provisions) -> Result:
    """§63.1323(h). An unknown answer is a finding: the group does not depend on it."""
    try:
        return _halogen_mass(given, runs, rule)
    except Refusal as refusal:
        return _halogens_unknown(refusal.cause, rule)


def _halogens_unknown(cause: str, rule: Provisions) -> Result:
    message = f"Whether the vent is halogenated is not known. {cause}"
    return Result(
        {"halogenated": None},
        [],
        [Finding("halogens", Severity.WARNING, message, f"{rule.cites.determination}(h)")],
    )


def _halogen_mass(given: Vent, runs: list[Run], rule: Provisions) -> Result:
    episodes = [
        (cycle.recipe, estimate, batches, estimate.concentrations_ppmv())
        for cycle, batches in runs
        for estimate in cycle.estimates
        if estimate.vents and batches
    ]
    present = dict.fromkeys(name for *_, gas in episodes for name, ppmv in gas.items() if ppmv)
    organic = set(given.halogen_atoms).union(*(estimate.organic_names() for _, estimate, *_ in episodes))
    organics = {name: given.halogen_atoms.get(name) for name in present if name in organic}
    compounds = {name: atoms for name, atoms in organics.items() if atoms}
    if no_formula := [name for name, atoms in organics.items() if atoms is None]:
        raise Missing(f"No formula is on record for {', '.join(no_formula)}.")
    if no_gas := [
        f"{recipe.name}, {estimate.episode.name}" for recipe, estimate, _, gas in episodes if not gas
    ]:
        raise Missing(f"No concentrations are on record for: {'; '.join(no_gas)}.")
    if not compounds:
        knowledge = "No organic compound in the episodes holds a halogen"
        status = Figure("Status", "Not halogenated")
        step = Step(
            "Halogenation", f"{rule.cites.determination}(h)(1)", knowledge, [], status, key="halogens"
        )
        return Result({"halogen_kg_per_year": 0.0, "halogenated": False}, [step])
    for _, estimate, *_ in episodes:
        estimate.check_saturation(compounds)
    flow = group_status.annual_average_flow(_year(runs), rule.cites)
    inputs = {
        "compounds": [{"name": name, "halogen_atoms": atoms} for name, atoms in compounds.items()],
        "episodes": [
            {
                "hours_per_year": batches * (estimate.episode.hours or 0),
                "ppmv": {name: ppmv for name, ppmv in gas.items() if name in compounds},
            }
            for _, estimate, batches, gas in episodes
        ],
        "annual_average_flow_scmm": flow.value,
    }
    result = halogens.halogen_mass(halogens.HalogenMass.parse(inputs), rule)
    note = "Where none is on record, a concentration is that of the saturated vapor at its hottest, dry."
    return Result(result.outputs, [replace(result.trace[0], note=note)])
