"""§63.11945: a performance test's conditions, its results, and the operating limits that it supports."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, NotNegative, Number, Positive, Refusal
from calculations.pvc import corrections
from calculations.trace import Figure, Finding, Result, Severity, Step

RUNS = 3
Key = Literal["hydrocarbons", "organic_hap", "vinyl_chloride", "hydrogen_chloride", "dioxins"]


class Pollutant(NamedTuple):
    name: str
    unit: str
    requirement: str
    """Total hydrocarbons and total organic HAP are two ways to meet one, §63.11925(d)(5)(i)."""


ORGANICS = "total hydrocarbons or total organic HAP"
POLLUTANTS: dict[Key, Pollutant] = {
    "hydrocarbons": Pollutant("Total hydrocarbons", "ppmv", ORGANICS),
    "organic_hap": Pollutant("Total organic HAP", "ppmv", ORGANICS),
    "vinyl_chloride": Pollutant("Vinyl chloride", "ppmv", "vinyl chloride"),
    "hydrogen_chloride": Pollutant("Hydrogen chloride", "ppmv", "hydrogen chloride"),
    "dioxins": Pollutant("Dioxins and furans", "ng TEQ/dscm", "dioxins and furans"),
}
SAMPLED_AN_HOUR = ("hydrocarbons", "organic_hap", "vinyl_chloride")
"""Table 8 of the subpart sets a volume, not a time, for the others."""
REQUIREMENTS = tuple(dict.fromkeys(each.requirement for each in POLLUTANTS.values()))


class Congener(Inputs):
    name: str
    ng_per_dscm: NotNegative
    factor: Annotated[NotNegative, Field(le=1)]


class Run(Inputs):
    name: str
    hours: Positive
    measured: dict[Key, NotNegative] = {}
    """At the outlet, dry, each in its pollutant's unit."""
    congeners: list[Congener] = []
    oxygen_percent: NotNegative | None = None
    process_flow_scmm: Positive | None = None
    supplemental_flow_scmm: NotNegative | None = None
    inlet_kg_per_h: NotNegative | None = None


class Limit(Inputs):
    value: Positive
    reference: str


class Monitored(Inputs):
    id: int = 0
    name: str
    unit: str = ""
    runs: list[list[Number]]
    """The values recorded in each run."""


class Test(Inputs):
    vents: Literal["continuous", "batch", "combined"]
    worst_case: Literal["highest_load", "most_challenging", "hypothetical"] | None = None
    profile_method: Literal["process", "equipment", "capture"] | None = None
    profile_kg_per_h: NotNegative | None = None
    correction: Literal["none", "oxygen", "supplemental_gas"] = "none"
    diverted: bool = False
    """Whether a bypass was used on one of its days."""
    runs: list[Run]
    limits: dict[Key, Limit] = {}
    parameters: list[Monitored] = []


def performance_test(given: Test) -> Result:
    """Each pollutant's mean of runs against its limit. `valid` is false if the conditions were not met."""
    if not given.runs:
        raise Missing("The test has no runs.", "runs")
    findings = list(_conditions(given))
    pollutants, trace = {}, []
    for key, pollutant in POLLUTANTS.items():
        if not (runs := _runs(given, key)):
            continue
        limit, mean = given.limits.get(key), fmean(each.value for each in runs)
        pollutants[key] = {
            "runs": [each.value for each in runs],
            "result": mean,
            "limit": limit and limit.value,
            "reference": limit.reference if limit else "",
            "meets": limit and compare(mean, limit.value) <= 0,
        }
        trace.append(
            Step(
                pollutant.name,
                "§63.7(e)(3)",
                "The mean of the runs",
                [Figure("Limit", limit.value, pollutant.unit)] if limit else [],
                Figure("C", mean, pollutant.unit, (limit.value,) if limit else ()),
                runs,
                note=f"The limit is from: {limit.reference}" if limit else "",
            )
        )
    if not pollutants:
        raise Missing("No run has a concentration.", "runs")
    valid = not any(each.severity is Severity.ERROR for each in findings)
    requirements = _requirements(pollutants)
    findings += [*_outcomes(pollutants, requirements), *_uncorrected(given, pollutants)]
    averages = [(each, step) for each in given.parameters if (step := _average(each, len(given.runs)))]
    outputs = {
        "valid": valid,
        "pollutants": pollutants,
        "requirements": requirements,
        "parameters": [{"id": each.id, "name": each.name, "average": step.value} for each, step in averages],
    }
    return Result(outputs, [*trace, *(step for _, step in averages)], findings)


def _conditions(given: Test) -> Iterator[Finding]:
    if len(given.runs) < RUNS:
        message = f"A test needs three runs, and this has {len(given.runs)}."
        yield Finding("runs", Severity.ERROR, message, "§63.7(e)(3)")
    if given.diverted:
        message = "A bypass was used on a day of the test. If that was during a run, the test is void."
        yield Finding("bypass", Severity.WARNING, message, "§63.11930(c)")
    for run in (each for each in given.runs if compare(each.hours, 1) < 0):
        if given.vents != "continuous" and given.worst_case == "highest_load":
            message = "The run is shorter than the worst-case hour."
            yield Finding("short_run", Severity.ERROR, message, "§63.11945(c)(1)(i)", run.name)
        elif any(key in run.measured for key in SAMPLED_AN_HOUR):
            message = "The run is shorter than the hour that Table 8 of the subpart asks for."
            yield Finding("short_run", Severity.ERROR, message, "§63.11945(a)", run.name)
    if given.vents == "continuous":
        return
    if given.worst_case is None:
        raise Missing("Batch vents are tested at an absolute or a hypothetical worst case.", "worst_case")
    if given.profile_kg_per_h is None:
        raise Missing("Batch vents are tested against an emission profile with a result.", "profile_kg_per_h")
    hypothetical = given.worst_case == "hypothetical"
    citation = "§63.11945(c)(2)" if hypothetical else "§63.11945(c)(1)(i)"
    if hypothetical and given.profile_method == "process":
        message = "A hypothetical worst case rests on a profile by equipment or by capture and control limit."
        yield Finding("profile_method", Severity.ERROR, message, citation)
    if given.worst_case == "most_challenging":
        return
    # A simulated load must reach the profile's. A real one is measured, and the profile only estimates it.
    severity = Severity.ERROR if hypothetical else Severity.WARNING
    for run in given.runs:
        if run.inlet_kg_per_h is None:
            message = "No inlet HAP load is on record to show that the run was at the worst case."
            yield Finding("inlet_load", severity, message, citation, run.name)
        elif compare(run.inlet_kg_per_h, given.profile_kg_per_h) < 0:
            share = written(100 * run.inlet_kg_per_h / given.profile_kg_per_h, [100], 3)
            message = f"The inlet HAP load was only {share}% of the profile's highest hourly load."
            yield Finding("inlet_load", severity, message, citation, run.name)


def _runs(given: Test, key: Key) -> list[Step]:
    steps = [
        _dioxins(given, run) if key == "dioxins" else _corrected(given, run, run.measured.get(key))
        for run in given.runs
    ]
    found = [each for each in steps if each]
    if found and len(found) < len(steps):
        lacking = given.runs[steps.index(None)].name
        raise Missing(f"{lacking} has no result for {POLLUTANTS[key].name.lower()}, as others do.", "runs")
    return found


def _corrected(given: Test, run: Run, ppmv: float | None) -> Step | None:
    if ppmv is None:
        return None
    if given.correction == "none":
        return Step(run.name, "§63.11945(d)", "As measured: no gas is added", [], Figure("Cm", ppmv, "ppmv"))
    try:
        if given.correction == "oxygen":
            if run.oxygen_percent is None:
                raise Missing("The oxygen concentration is needed.")
            oxygen = {"measured_ppmv": ppmv, "oxygen_percent": run.oxygen_percent}
            result = corrections.oxygen_correction(corrections.OxygenCorrection.parse(oxygen))
        else:
            if run.process_flow_scmm is None or run.supplemental_flow_scmm is None:
                raise Missing("The process and supplemental gas flows are needed.")
            flows = run.model_dump(include={"process_flow_scmm", "supplemental_flow_scmm"})
            diluted = corrections.SupplementalGasCorrection.parse({"measured_ppmv": ppmv} | flows)
            result = corrections.supplemental_gas_correction(diluted)
    except Refusal as refusal:
        raise type(refusal)(f"{run.name}: {refusal.cause}", "runs") from None
    (step,) = result.trace
    return replace(step, title=f"{run.name}, {step.title.lower()}")


def _dioxins(given: Test, run: Run) -> Step | None:
    """Both corrections are ratios, so they hold for a mass concentration too."""
    if not (measured := _toxic_equivalency(given, run)) or given.correction == "none":
        return measured
    step = _corrected(given, run, measured.value)
    return step and replace(
        step,
        inputs=[Figure("Cm", measured.value, measured.result.unit), *step.inputs[1:]],
        result=Figure("TEQ", step.value, measured.result.unit),
        steps=[measured],
        note="§63.11945(d) does not name dioxins, but no limit may be met by dilution, §63.11925(a).",
    )


def _toxic_equivalency(given: Test, run: Run) -> Step | None:
    unit, stated = POLLUTANTS["dioxins"].unit, run.measured.get("dioxins")
    if stated is not None and run.congeners:
        raise Refusal(f"{run.name}: Give the toxic equivalency or the congeners, not both.", "runs")
    if stated is not None:
        return Step(run.name, "§63.11925(f)", "As reported", [], Figure("TEQ", stated, unit))
    if not run.congeners:
        return None
    own = {each.name.casefold() for each in run.congeners}
    for name in (each.name for other in given.runs for each in other.congeners):
        if name.casefold() not in own:
            raise Missing(f"{run.name} has no result for {name}, as another run does.", "runs")
    inputs = [
        Figure(f"{each.name}, × {each.factor:g}", each.ng_per_dscm, "ng/dscm") for each in run.congeners
    ]
    total = Figure("TEQ", sum(each.ng_per_dscm * each.factor for each in run.congeners), unit)
    return Step(run.name, "§63.11925(f)", "TEQ = Σ(concentration × factor)", inputs, total)


def _uncorrected(given: Test, pollutants: dict[Key, dict[str, Any]]) -> Iterator[Finding]:
    """A pass that rests on the word that no air was added."""
    if given.correction != "none":
        return
    try:
        at_3_percent = given.model_copy(update={"correction": "oxygen"})
        means = {key: fmean(each.value for each in _runs(at_3_percent, key)) for key in pollutants}
    except Refusal:  # The runs have no oxygen to correct by.
        return
    for key, each in pollutants.items():
        if each["meets"] and compare(means[key], each["limit"]) > 0:
            name, unit, _ = POLLUTANTS[key]
            message = (
                f"{name} would be {written(means[key], [each['limit']])} {unit} at 3% oxygen, which is over "
                "the limit. Check that no combustion air was added, and the oxygen basis of the limit."
            )
            yield Finding("uncorrected", Severity.WARNING, message, "§63.11945(d)")


def _requirements(pollutants: dict[Key, dict[str, Any]]) -> dict[str, bool | None]:
    """Of those that were measured: whether each is met, or None where it has no limit."""
    met: dict[str, bool | None] = {}
    for key, each in pollutants.items():
        name = POLLUTANTS[key].requirement
        known = [meets for meets in (met.get(name), each["meets"]) if meets is not None]
        met[name] = any(known) if known else None
    return met


def _outcomes(pollutants: dict[Key, dict[str, Any]], met: dict[str, bool | None]) -> Iterator[Finding]:
    for key, each in pollutants.items():
        name, unit, requirement = POLLUTANTS[key]
        if met[requirement] is None:
            message = f"No emission limit for {name.lower()} is on record for the day of the test."
            yield Finding("no_limit", Severity.ERROR, message, "§63.11925(a)")
        elif each["meets"] is False and not met[requirement]:
            result = written(each["result"], [each["limit"]])
            message = f"{name}: {result} {unit} is over the limit of {each['limit']:,.10g} {unit}."
            yield Finding("over_limit", Severity.ERROR, message, "§63.11890(d)(2)")


def _average(parameter: Monitored, runs: int) -> Step | None:
    if len(parameter.runs) != runs or not all(parameter.runs):
        return None
    means = [fmean(values) for values in parameter.runs]
    return Step(
        f"Test average of {parameter.name}",
        "§63.11935(d)(1)",
        "The mean of the runs' averages",
        [Figure(f"Run {n}", mean, parameter.unit) for n, mean in enumerate(means, 1)],
        Figure("Average", fmean(means), parameter.unit),
        note="The rule gives no formula for an operating limit. This average stands for one 3-hour block.",
    )
