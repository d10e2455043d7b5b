"""§65.64 and §63.115: a vent's group from measured runs, an engineering assessment, or a designation."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, NotNegative, Positive, Refusal
from calculations.jjj.method_25a import RESPONSE_RATIO
from calculations.jjj.organic_hap import exclusion_steps
from calculations.jjj.provisions import CITATIONS
from calculations.mixtures import Role
from calculations.part65 import runs, stream
from calculations.part65.group_status import Regulated, Sorting, sort
from calculations.part65.regimes import STRICTEST_FIRST, Group, is_jjj
from calculations.part65.runs import Measures, Run, Sampling
from calculations.trace import Figure, Finding, Result, Severity, Step


class Method25A(Inputs):
    calibration_gas: str
    calibration_role: Role
    share_percent: Annotated[NotNegative, Field(le=100)]
    """The calibration gas's share by volume of the vent's organic HAP, or for part 60 of its TOC."""
    span_ppmv: Positive
    high_level_response: NotNegative
    zero_standard_deviation: NotNegative


class Evaluation(Regulated, Sampling):
    method: Literal["method_18", "method_301", "method_25a", "assessment", "none"]
    runs: list[Run] = []
    method_25a: Method25A | None = None
    designated: bool = False
    asa_amsan: bool = False
    halogenated: bool | None = None
    """As designated, or by process knowledge, where the runs do not tell."""
    after_process_change: bool = False


def determination(given: Evaluation) -> Result:
    """A vent's group. With too little to give one, `complete` is false and a finding names what it lacks."""
    _check(given)
    measured = [runs.measure(run, given, given.regime) for run in given.runs]
    measures = runs.mean_of(given.runs, measured) if measured else _nothing()
    conditions: list[Step] = []
    if given.method_25a:
        sorting, faults = _by_method_25a(given, given.method_25a, measures, conditions)
    else:
        sorting = sort(given, measures)
        faults = list(runs.sampling_faults(given.runs, given.regime)) if given.method == "method_18" else []
    findings: list[Finding] = []
    group, reason, citation = _settle(given, sorting, faults, findings)
    if group in STRICTEST_FIRST[1:] and len(measured) > 1 and not given.method_25a:
        findings += _stricter_runs(given, measured, group)
    result = sorting.result(group, reason, citation)
    gas = stream.counted(sorting.measures.gas, "toc")
    outputs = result.outputs | {
        "regulated_by": given.regulated_by,
        "criterion_ppmv": given.criterion_ppmv,
        "complete": group is not None,
        "status": given.regime.names[group] if group else "Incomplete",
        "halogenated": given.halogenated if sorting.halogenated is None else sorting.halogenated,
        "dry_flow_scmm": measures.dry_flow_scmm,
        "gas": [
            compound.model_dump(include={"name", "role", "molecular_weight", "ppmv"}, mode="json")
            for compound in gas
        ],
    }
    return Result(
        outputs,
        conditions + result.trace + exclusion_steps(gas, CITATIONS.definitions, CITATIONS.hap_table),
        findings + result.findings,
    )


def _check(given: Evaluation) -> None:
    if (given.method == "method_25a") != (given.method_25a is not None):
        raise Refusal("Give the conditions of Method 25A with that method, and with no other.", "method_25a")
    if given.method == "none" and given.runs:
        raise Refusal("Say how the runs were measured or estimated.", "method")
    if given.method == "assessment" and (len(given.runs) > 1 or any(len(e.samples) > 1 for e in given.runs)):
        raise Refusal(
            "An assessment gives one flow and one composition: those of the lowest TRE index.", "runs"
        )
    if not is_jjj(given.regulated_by) and (given.asa_amsan or given.recovery_efficiency_percent is not None):
        raise Refusal("Only subpart JJJ has ASA/AMSAN sources and shared recovery devices.", "regulated_by")
    gas = given.method_25a.calibration_gas if given.method_25a else None
    if gas and any(
        compound.name != gas for run in given.runs for sample in run.samples for compound in sample
    ):
        raise Refusal(f"Method 25A gives one concentration, as {gas}. Enter no other chemical.", "runs")


def _nothing() -> Measures:
    return Measures(lacking=[Missing("No flow or concentration is on record.", "runs")])


def _settle(
    given: Evaluation, sorting: Sorting, faults: list[Finding], findings: list[Finding]
) -> tuple[Group | None, str, str]:
    """The group, the reason for it and its paragraph."""
    cites = given.regime.cites
    lacking = [
        Finding("incomplete", Severity.ERROR, obstacle.cause, cites["tre"]) for obstacle in sorting.obstacles
    ]
    if given.asa_amsan or given.designated:
        doubts = faults + lacking if given.runs else []
        findings += [replace(doubt, severity=Severity.WARNING) for doubt in doubts]
        if given.asa_amsan:
            return "1", "Every vent of an ASA/AMSAN source is Group 1.", "§63.1315(e)(1)"
        return "1", "The owner or operator has designated the vent Group 1.", cites["designation"]
    if faults:
        findings += faults
        return None, "The measurements were not made as the rule asks, so the vent has no group.", ""
    if given.method == "assessment":
        findings += _unmeasured_grounds(given, sorting)
    if sorting.group is None:
        findings += lacking
        return None, "An input is missing, so the vent has no group.", ""
    if given.method == "assessment" and sorting.group != "2B":
        index, limit = written(sorting.index or 0, given.regime.tre_thresholds), given.regime.monitored_tre
        reason = (
            f"The assessed TRE index of {index} is not over {limit}, so the vent is Group 1 unless measured."
        )
        if sorting.group == "2A":
            message = f"Measurements that bear the assessment out would make it {given.regime.names['2A']}."
            findings.append(Finding("assessment", Severity.WARNING, message, cites["assessment"]))
        return "1", reason, cites["assessment"]
    if given.method == "assessment" and "tre" not in sorting.grounds:
        message = (
            f"The vent is exempt by its assessed {' or '.join(sorting.grounds)} alone. The assessment must "
            "be for the operating condition at which that is highest."
        )
        findings.append(Finding("highest", Severity.NOTE, message, cites["highest"]))
    return sorting.group, sorting.reason, cites["group"]


def _unmeasured_grounds(given: Evaluation, sorting: Sorting) -> Iterator[Finding]:
    """§63.115(b) and (c) want a low flow or concentration measured, unless it is recalculated under (e)."""
    if not is_jjj(given.regulated_by) or given.after_process_change:
        return
    for ground, citation in (("flow", "§63.115(b)"), ("concentration", "§63.115(c)")):
        if sorting.grounds.pop(ground, None) and "tre" not in sorting.grounds:
            message = (
                f"The assessed {ground} is under the threshold, but only a measured one exempts the vent."
            )
            yield Finding("unmeasured", Severity.WARNING, message, citation)


def _stricter_runs(given: Evaluation, measured: list[Measures], group: Group) -> Iterator[Finding]:
    for run, measurement in zip(given.runs, measured, strict=True):
        alone = sort(given, measurement).group
        if alone and STRICTEST_FIRST.index(alone) < STRICTEST_FIRST.index(group):
            message = (
                f"This run alone would give {given.regime.names[alone]}. Check that the mean of the runs "
                "stands for the conditions of the lowest TRE index."
            )
            yield Finding("stricter_run", Severity.WARNING, message, given.regime.cites["group"], run.name)


def _by_method_25a(
    given: Evaluation, method: Method25A, measures: Measures, trace: list[Step]
) -> tuple[Sorting, list[Finding]]:
    """It tells no compound from another, so it can show a low concentration but give no TRE index."""
    citation, criterion = given.regime.cites["method_25a"], given.criterion_ppmv
    flow = {name: step for name, step in measures.steps.items() if name == "flow_scmm"}
    no_index = Missing("Method 25A gives no TRE index. Use Method 18 or an engineering assessment.", "method")
    sorting = sort(given, Measures(flow, [no_index], measures.dry_flow_scmm))
    faults = list(_method_25a_faults(given, method))
    figures = [
        Figure("Calibration gas", method.calibration_gas),
        Figure(f"Its share of the {given.counted}", method.share_percent, "%", (50,)),
        Figure("Span", method.span_ppmv, "ppmv"),
        Figure("High-level response", method.high_level_response),
        Figure("Standard deviation at zero", method.zero_standard_deviation),
    ]
    conditions = "Share over 50%; span equal to the criterion; response ≥ 20 × standard deviation at zero"
    trace.append(
        Step("Method 25A", citation, conditions, figures, Figure("", "Not met" if faults else "Met"))
    )
    if criterion and (step := measures.steps.get("toc_ppmv")):
        half, title = criterion / 2, "TOC with methane and ethane, by Method 25A"
        trace.append(replace(step, title=title, result=step.result._replace(thresholds=(half,))))
        words = f"By Method 25A, TOC with methane and ethane is {written(step.value, [half])} ppmv"
        if compare(step.value, half) < 0:
            sorting.grounds["concentration"] = f"{words}, under half of {criterion:g}."
        else:
            sorting.obstacles.insert(0, Refusal(f"{words}, which is not under half of {criterion:g}."))
    return sorting, [Finding("method_25a", Severity.ERROR, fault, citation) for fault in faults]


def _method_25a_faults(given: Evaluation, method: Method25A) -> Iterator[str]:
    if method.calibration_role not in stream.COUNTED[given.basis]:
        yield f"The calibration gas must count as {given.counted}, and {method.calibration_gas} does not."
    if compare(method.share_percent, 50) <= 0:
        yield f"The calibration gas must be more than 50 percent of the vent's {given.counted}, by volume."
    if not given.criterion_ppmv:
        yield "Method 25A is compared with a concentration cutoff, and this source has none."
    elif compare(method.span_ppmv, given.criterion_ppmv) != 0:
        yield f"The span must be {given.criterion_ppmv:g} ppmv."
    least = RESPONSE_RATIO * method.zero_standard_deviation
    if not method.high_level_response or compare(method.high_level_response, least) < 0:
        yield "The high-level response is under 20 times the standard deviation at zero."
