"""§63.11945: a performance test's conditions, its results, and the operating limits that it supports."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import fmean
from typing import Any, Literal

from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, NotNegative, Number, Positive, Refusal
from calculations.pvc import congeners, corrections
from calculations.pvc.congeners import Congener
from calculations.pvc.limits import POLLUTANTS, Key, Limit, Limits, ProcessVent, SourceAge
from calculations.trace import Figure, Finding, Result, Severity, Step

RUNS = 3
SAMPLED_AN_HOUR = ("hydrocarbons", "organic_hap", "vinyl_chloride")
"""Table 8 of the subpart sets a volume, not a time, for the others."""


class Run(Inputs):
    name: str
    hours: Positive
    measured: dict[Key, NotNegative] = {}
    """At the outlet, dry, each in its pollutant's unit. Total hydrocarbons are as propane."""
    congeners: list[Congener] = []
    oxygen_percent: NotNegative | None = None
    process_flow_scmm: Positive | None = None
    supplemental_flow_scmm: NotNegative | None = None
    inlet_kg_per_h: NotNegative | None = None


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
    source_age: SourceAge | None = None
    """It brings in the limits of Table 1 or 2."""
    process_vent: ProcessVent | None = None
    limits: dict[Key, Limit] = {}
    """Any others, such as a permit's. Of two limits for a pollutant, the stricter governs."""
    parameters: list[Monitored] = []


def performance_test(given: Test) -> Result:
    """Each pollutant's mean of runs against its limit. `valid` is false if the conditions were not met."""
    if not given.runs:
        raise Missing("The test has no runs.", "runs")
    if given.process_vent and not given.source_age:
        raise Missing("The table of limits goes by whether the source is new or existing.", "source_age")
    findings = list(_conditions(given))
    valid = not any(finding.severity is Severity.ERROR for finding in findings)
    limits = Limits(given.limits, given.source_age, given.process_vent)
    runs = {key: steps for key in POLLUTANTS if (steps := _runs(given, key))}
    results = {key: fmean(step.value for step in steps) for key, steps in runs.items()}
    findings += dict.fromkeys(
        found for run in given.runs for found in congeners.replaced_factors(run.congeners)
    )
    # A sum that lacks congeners can show that the limit was exceeded, but not that it was met.
    if (short := _short_of_congeners(given)) and limits.verdict("dioxins", results).meets is not False:
        del results["dioxins"]
        findings.append(short)
    if not results:
        raise Missing(short.message if short else "No run has a concentration.", "runs")
    pollutants, trace = {}, []
    for key, mean in results.items():
        limit, meets = limits.verdict(key, results)
        pollutants[key] = {
            "runs": [step.value for step in runs[key]],
            "result": mean,
            "limit": limit and limit.value,
            "reference": limit.reference if limit else "",
            "meets": meets,
        }
        trace.append(_mean_of_runs(key, runs[key], limit, limits))
    requirements = limits.requirements(results)
    findings += [*_outcomes(limits, results), *_uncorrected(given, pollutants)]
    averages = [
        (parameter, step) for parameter in given.parameters if (step := _average(parameter, len(given.runs)))
    ]
    outputs = {
        "valid": valid,
        "pollutants": pollutants,
        "requirements": requirements,
        "parameters": [
            {"id": parameter.id, "name": parameter.name, "average": step.value}
            for parameter, step in averages
        ],
    }
    return Result(outputs, [*trace, *(step for _, step in averages)], findings)


def _mean_of_runs(key: Key, runs: list[Step], limit: Limit | None, limits: Limits) -> Step:
    name, unit, _ = POLLUTANTS[key]
    figures = [Figure("Limit", limit.value, unit)] if limit else []
    for case in limits.cases:
        if (printed := case.printed(key)) and printed != limit:
            figures.append(Figure(printed.reference, printed.value, unit))
    if (entered := limits.entered.get(key)) and entered != limit:
        figures.append(Figure(entered.reference, entered.value, unit))
    mean = Figure(
        "C", fmean(run.value for run in runs), unit, tuple(float(figure.value) for figure in figures)
    )
    note = f"The limit is from: {limit.reference}" if limit else ""
    return Step(name, "§63.7(e)(3)", "The mean of the runs", figures, mean, runs, note=note)


def _conditions(given: Test) -> Iterator[Finding]:
    if len(given.runs) < RUNS:
        message = f"A test needs three runs, and this has {len(given.runs)}."
        yield Finding("runs", Severity.ERROR, message, "§63.7(e)(3)")
    if given.diverted:
        message = "A bypass was used on a day of the test. If that was during a run, the test is void."
        yield Finding("bypass", Severity.WARNING, message, "§63.11930(c)")
    for run in (run for run in given.runs if compare(run.hours, 1) < 0):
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
    for run in given.runs:
        if run.inlet_kg_per_h is None:
            message = "No inlet HAP load is on record to show that the run was at the worst case."
            yield Finding("inlet_load", Severity.ERROR, message, citation, run.name)
        elif compare(run.inlet_kg_per_h, given.profile_kg_per_h) < 0:
            share = written(100 * run.inlet_kg_per_h / given.profile_kg_per_h, [100], 3)
            message = f"The inlet HAP load was only {share}% of the profile's highest hourly load."
            yield Finding("inlet_load", Severity.ERROR, message, citation, run.name)


def _runs(given: Test, key: Key) -> list[Step]:
    steps = [
        _dioxins(given, run) if key == "dioxins" else _corrected(given, run, run.measured.get(key))
        for run in given.runs
    ]
    found = [step for step in steps if step]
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
        reading="§63.11945(d) does not name dioxins, but their limit is at 3% oxygen too, and no limit may "
        "be met by dilution, §63.11925(a).",
    )


def _toxic_equivalency(given: Test, run: Run) -> Step | None:
    unit, stated = POLLUTANTS["dioxins"].unit, run.measured.get("dioxins")
    if stated is not None and run.congeners:
        raise Refusal(f"{run.name}: Give the toxic equivalency or the congeners, not both.", "runs")
    if stated is not None:
        return Step(run.name, "§63.11925(f)", "As reported", [], Figure("TEQ", stated, unit))
    if not run.congeners:
        return None
    own = {congener.identity for congener in run.congeners}
    for congener in (congener for other in given.runs for congener in other.congeners):
        if congener.identity not in own:
            raise Missing(f"{run.name} has no result for {congener.name}, as another run does.", "runs")
    try:
        return congeners.toxic_equivalency(run.name, run.congeners)
    except Refusal as refusal:
        raise type(refusal)(f"{run.name}: {refusal.cause}", "runs") from None


def _short_of_congeners(given: Test) -> Finding | None:
    for run in given.runs:
        if lacking := congeners.left_out(run.congeners):
            message = (
                f"Dioxins and furans are not shown: {run.name} has no result for {'; '.join(lacking)}. "
                "List every congener of Table 6, including those that were not detected."
            )
            return Finding("incomplete", Severity.ERROR, message, congeners.CITATION)
    return None


def _uncorrected(given: Test, pollutants: dict[Key, dict[str, Any]]) -> Iterator[Finding]:
    """A pass that rests on the word that no air was added."""
    if given.correction != "none":
        return
    try:
        at_3_percent = given.model_copy(update={"correction": "oxygen"})
        means = {key: fmean(figure.value for figure in _runs(at_3_percent, key)) for key in pollutants}
    except Refusal:  # The runs have no oxygen to correct by.
        return
    for key, pollutant in pollutants.items():
        if pollutant["meets"] and compare(means[key], pollutant["limit"]) > 0:
            name, unit, _ = POLLUTANTS[key]
            message = (
                f"{name} would be {written(means[key], [pollutant['limit']])} {unit} at 3% oxygen, which "
                "is over the limit. Tables 1 and 2 state their limits at 3% oxygen: check that no gas was "
                "added."
            )
            yield Finding("uncorrected", Severity.WARNING, message, "§63.11945(d)")


def _outcomes(limits: Limits, results: Mapping[Key, float]) -> Iterator[Finding]:
    met = limits.requirements(results)
    for key, result in results.items():
        name, unit, requirement = POLLUTANTS[key]
        limit, meets = limits.verdict(key, results)
        if met[requirement] is None and limits.is_unclassified:
            yield Finding("no_limit", Severity.ERROR, _turns_on_the_vent(limits, key, result), "§63.12005")
        elif met[requirement] is None:
            message = f"No emission limit for {name.lower()} is on record for the day of the test."
            yield Finding("no_limit", Severity.ERROR, message, "§63.11925(a)")
        elif limit and not meets and not met[requirement]:
            message = (
                f"{name}: {written(result, [limit.value])} {unit} is over the limit of {limit.stated(key)}."
            )
            yield Finding("over_limit", Severity.ERROR, message, "§63.11890(d)(2)")


def _turns_on_the_vent(limits: Limits, key: Key, result: float) -> str:
    name, unit, _ = POLLUTANTS[key]
    possible = {case.vent_name: limit for case in limits.cases if (limit := case.governing(key))}
    stated = " and ".join(f"{limit.stated(key)} for a {vent}" for vent, limit in possible.items())
    shown = written(result, [limit.value for limit in possible.values()])
    return f"{name} is {shown} {unit}, and the limit is {stated}. The kind of vent is not on record."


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
        reading="The rule gives no formula for an operating limit. This average stands for one 3-hour block.",
    )
