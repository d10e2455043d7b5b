"""§63.1325(c)(1), (d) and (e): performance tests of a control device, Eq. 19 to 25.

A test with a finding of severity "error" was not made as the rule asks, and its outputs say `valid: false`.
"""

from collections.abc import Iterator
from math import fsum
from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from calculations.figures import compare, written
from calculations.inputs import SMALLEST_KG, Inputs, Missing, NotNegative, Positive, Refusal
from calculations.jjj.control_provisions import Limits, Paragraph, Procedure, Standard
from calculations.jjj.measurement import K, Point, emission_rate_kg_per_hour
from calculations.jjj.method_25a import Method25A
from calculations.jjj.reduction import BY_MASS, RECONSTRUCTED
from calculations.jjj.vapor import Basis, counted
from calculations.levels import RUNS
from calculations.trace import Figure, Finding, Result, Severity, Step

GRAB_SAMPLES = 4
"""§63.116(c)(3)(i) and (4)(i): the fewest in a run."""
EQUATIONS = {"inlet": (19, 21, 23), "outlet": (20, 22, 24)}
"""By side: the equations that repeat Eq. 9, 10 and 11 of §63.1323(b)(5)."""
EQ_25 = f"{RECONSTRUCTED} {BY_MASS}"

Samples = Annotated[list[Point], Field(min_length=1)]
"""One point is an integrated sample; more are grab samples."""


class Episode(Inputs):
    name: str
    hours: Positive
    inlet: Samples
    outlet: Samples


class Run(Inputs):
    name: str
    hours: Positive
    inlet: list[Point] = []
    outlet: Samples
    oxygen_percent: Annotated[float, Field(strict=True, ge=0, le=20.8)] | None = None


class BatchTest(Inputs):
    episodes: Annotated[list[Episode], Field(min_length=1)]
    basis: Basis = "hap"
    method_25a: Method25A | None = None


class AggregateTest(Inputs):
    runs: Annotated[list[Run], Field(min_length=1)]
    basis: Basis = "hap"
    method_25a: Method25A | None = None
    supplemental_air: bool = False
    source_kind: Standard | Literal["continuous_vent"] = "ordinary"


class HalogenSample(Inputs):
    mg_per_dscm: NotNegative
    """Of all hydrogen halides and halogens together."""
    flow_scmm: NotNegative


class HalogenRun(Inputs):
    name: str
    hours: Positive
    inlet: HalogenSample | None = None
    outlet: HalogenSample


class HalogenTest(Inputs):
    position: Literal["after", "before"]
    """Where the scrubber stands, relative to combustion."""
    runs: Annotated[list[HalogenRun], Field(min_length=1)]
    hours_per_year: Annotated[Positive, Field(le=8784)] | None = None


def batch_test(given: BatchTest, cites: Procedure, limits: Limits) -> Result:
    """Eq. 19 to 25: a device's efficiency over the episodes selected for control."""
    inlets = [_episode_mass(episode, "inlet", given.basis, cites) for episode in given.episodes]
    outlets = [_episode_mass(episode, "outlet", given.basis, cites) for episode in given.episodes]
    citation = cites.tests(f"(c)(1)(iv), Eq. {cites.equation(25)}")
    step = _efficiency("Control efficiency", citation, inlets, outlets, limits, reading=EQ_25)
    outputs = {
        "efficiency_percent": step.value,
        "inlet_kg": fsum(inlet.value for inlet in inlets),
        "outlet_kg": fsum(outlet.value for outlet in outlets),
    }
    return _with_method(Result(outputs, [step]), given.method_25a, cites.tests("(c)(1)(i)(D)"))


def _rate(title: str, citation: str, point: Point, basis: Basis) -> Step:
    gas = counted(point.gas, basis)
    figures = [Figure("K", K), Figure("Flow", point.flow_scmm, "scmm")]
    for compound in gas:
        figures.append(Figure(f"C of {compound.name}", compound.ppmv, "ppmv"))
        figures.append(Figure(f"M of {compound.name}", compound.molecular_weight, "g/mol"))
    rate = Figure("Rate", emission_rate_kg_per_hour(gas, flow_scmm=point.flow_scmm), "kg/h")
    return Step(title, citation, "Rate = K × Σ(C × M) × Flow", figures, rate)


def _episode_mass(episode: Episode, side: str, basis: Basis, cites: Procedure) -> Step:
    points: list[Point] = getattr(episode, side)
    integrated, each_point, summed = map(cites.equation, EQUATIONS[side])
    title, hours = f"{episode.name}, {side}", episode.hours
    if len(points) == 1:
        rate = _rate(title, cites.tests(f"(c)(1)(ii), Eq. {integrated}"), points[0], basis)
        figures = [*rate.inputs, Figure("Th", hours, "h")]
        mass = Figure("E", rate.value * hours, "kg")
        return Step(title, rate.citation, "E = K × Σ(C × M) × Flow × Th", figures, mass)
    rates = [
        _rate(f"Point {number}", cites.tests(f"(c)(1)(iii)(A), Eq. {each_point}"), point, basis)
        for number, point in enumerate(points, start=1)
    ]
    return Step(
        title,
        cites.tests(f"(c)(1)(iii)(B), Eq. {summed}"),
        "E = DUR × ΣRate / n",
        [Figure("DUR", hours, "h"), Figure("n", len(rates))],
        Figure("E", hours * fmean(rate.value for rate in rates), "kg"),
        rates,
    )


def _efficiency(
    title: str, citation: str, inlets: list[Step], outlets: list[Step], limits: Limits, *, reading: str = ""
) -> Step:
    """The percent reduction, as §63.1325(d)(3) spells it out."""
    inlet, outlet = (fsum(step.value for step in steps) for steps in (inlets, outlets))
    if inlet < SMALLEST_KG:
        raise Refusal(f"{title}: nothing that counts was found at the inlet.")
    unit = inlets[0].result.unit
    return Step(
        title,
        citation,
        "R = 100 × (ΣEinlet − ΣEoutlet) / ΣEinlet",
        [Figure("ΣEinlet", inlet, unit), Figure("ΣEoutlet", outlet, unit)],
        Figure("R", 100 * (inlet - outlet) / inlet, "%", limits.percents),
        [step for pair in zip(inlets, outlets, strict=True) for step in pair],
        reading=reading,
    )


def _with_method(result: Result, method: Method25A | None, citation: str) -> Result:
    """Add the conditions of Method 25A, and say whether the test counts."""
    if method:
        result.trace.append(method.step(citation))
        result.findings.extend(
            Finding("method_25a", Severity.ERROR, fault, citation) for fault in method.faults()
        )
    result.outputs["valid"] = all(finding.severity is not Severity.ERROR for finding in result.findings)
    return result


def aggregate_test(given: AggregateTest, cites: Procedure, limits: Limits) -> Result:
    """§63.116(c), as §63.1325(e) applies it: 90 percent (98 for a continuous vent) or 20 ppmv."""
    outlets = [_concentration(run, given, cites) for run in given.runs]
    ppmv = _mean("Outlet concentration", cites, outlets, Figure("C", 0, "ppmv", (limits.outlet_ppmv,)))
    required, percent, trace = limits.required_percent(given.source_kind), None, [ppmv]
    if any(run.inlet for run in given.runs):
        reductions = [_run_reduction(run, given.basis, cites.runs, limits) for run in given.runs]
        trace.insert(0, _mean("Control efficiency", cites, reductions, Figure("R", 0, "%", (required, 100))))
        percent = trace[0].value
    elif given.source_kind == "asa_amsan":
        raise Missing(
            f"An ASA/AMSAN source must show {required} percent, so the inlet must be sampled.", "runs"
        )
    by_percent = percent is not None and compare(percent, required) >= 0
    by_outlet = given.source_kind != "asa_amsan" and compare(ppmv.value, limits.outlet_ppmv) <= 0
    outputs = {
        "efficiency_percent": percent,
        "outlet_ppmv": ppmv.value,
        "required_percent": required,
        "complies": by_percent or by_outlet,
    }
    result = Result(outputs, trace, list(_faults(given.runs, cites)))
    return _with_method(result, given.method_25a, cites.tests("(e)(1)"))


def _mean(title: str, cites: Procedure, runs: list[Step], result: Figure) -> Step:
    mean = result._replace(value=fmean(run.value for run in runs))
    return Step(title, cites.tests("(e)"), "The mean of the runs", [Figure("Runs", len(runs))], mean, runs)


def _concentration(run: Run, given: AggregateTest, cites: Procedure) -> Step:
    gases = [counted(point.gas, given.basis) for point in run.outlet]
    if not all(gases):
        wanted = "organic HAP" if given.basis == "hap" else "organic that counts as TOC"
        raise Missing(f"{run.name} names no {wanted} at the outlet. If none was found, say zero.", "runs")
    measured = fmean(fsum(compound.ppmv for compound in gas) for gas in gases)
    figures = [Figure("Cm", measured, "ppmv"), Figure("Samples", len(run.outlet))]
    citation = cites.runs("(3)")
    if not given.supplemental_air:
        return Step(run.name, citation, "C = Cm = ΣC / samples, dry", figures, Figure("C", measured, "ppmv"))
    if run.oxygen_percent is None:
        raise Missing(f"{run.name} needs the outlet's oxygen, since supplemental air is used.", "runs")
    correction = f", {cites.tests('(e)(3)')}" if cites.tests.has_parts else ""
    return Step(
        run.name,
        citation,
        "C = Cm × 17.9 / (20.9 − %O2)",
        [*figures, Figure("%O2", run.oxygen_percent, "%")],
        Figure("C", measured * 17.9 / (20.9 - run.oxygen_percent), "ppmv"),
        note=f"Corrected to 3 percent oxygen{correction}.",
    )


def _run_reduction(run: Run, basis: Basis, cite: Paragraph, limits: Limits) -> Step:
    if not run.inlet:
        raise Missing(f"{run.name} has no inlet sample, though another run has.", "runs")
    sides = []
    for side, points in (("Inlet", run.inlet), ("Outlet", run.outlet)):
        rates = [_rate(f"Sample {n}", cite("(4)(ii)"), point, basis) for n, point in enumerate(points, 1)]
        mean = Figure("E", fmean(rate.value for rate in rates), "kg/h")
        sides.append(Step(side, cite("(4)(ii)"), "E = ΣRate / samples", [], mean, rates))
    return _efficiency(run.name, cite("(4)(iii)"), sides[:1], sides[1:], limits)


def _faults(runs: list[Run], cites: Procedure) -> Iterator[Finding]:
    if len(runs) < RUNS:
        message = f"The test needs three runs; it has {len(runs)}."
        yield Finding("too_few_runs", Severity.ERROR, message, cites.levels("(b)(2)"))
    for run in runs:
        if compare(run.hours, 1) < 0:
            message = (
                f"A run lasts at least an hour; this one lasted {written(run.hours * 60, [60])} minutes."
            )
            yield Finding("short_run", Severity.ERROR, message, cites.runs("(4)(i)"), run.name)
        if any(1 < len(points) < GRAB_SAMPLES for points in (run.inlet, run.outlet)):
            message = "A run needs an integrated sample or at least four grab samples."
            yield Finding("too_few_samples", Severity.ERROR, message, cites.runs("(4)(i)"), run.name)


def halogen_test(given: HalogenTest, cites: Procedure, limits: Limits) -> Result:
    """§63.1325(d): 99 percent after combustion, or under 3,750 kg/yr before it."""
    outlets = [_halogen_mass(run, "outlet", cites) for run in given.runs]
    mass_kg, hours = fsum(outlet.value for outlet in outlets), fsum(run.hours for run in given.runs)
    outputs = {"outlet_kg_per_hour": mass_kg / hours, "valid": True}
    if given.position == "after":
        inlets = [_halogen_mass(run, "inlet", cites) for run in given.runs]
        title = "Reduction of hydrogen halides and halogens"
        step = _efficiency(title, cites.tests("(d)(3)"), inlets, outlets, limits)
        complies = compare(step.value, limits.halogen_percent) >= 0
        return Result({"efficiency_percent": step.value, "complies": complies} | outputs, [step])
    if given.hours_per_year is None:
        raise Missing("A scrubber before combustion needs the hours of venting in a year.", "hours_per_year")
    step = Step(
        "Hydrogen halides and halogens left in a year",
        cites.tests("(d)(4)"),
        "E = ΣEoutlet / ΣTh × H",
        [
            Figure("ΣEoutlet", mass_kg, "kg"),
            Figure("ΣTh", hours, "h"),
            Figure("H", given.hours_per_year, "h/yr"),
        ],
        Figure("E", mass_kg / hours * given.hours_per_year, "kg/yr", (limits.halogen_kg_per_year,)),
        outlets,
        reading=(
            "The rule gives no way from a test to a year: the tested rate is taken for all hours of venting."
        ),
    )
    complies = compare(step.value, limits.halogen_kg_per_year) < 0
    return Result({"outlet_kg_per_year": step.value, "complies": complies} | outputs, [step])


def _halogen_mass(run: HalogenRun, side: str, cites: Procedure) -> Step:
    sample: HalogenSample | None = getattr(run, side)
    if sample is None:
        raise Missing(f"{run.name} needs a sample at the inlet.", "runs")
    return Step(
        f"{run.name}, {side}",
        cites.tests("(d)(2)"),
        "E = C × Flow × 60 × Th / 10⁶",
        [
            Figure("C", sample.mg_per_dscm, "mg/dscm"),
            Figure("Flow", sample.flow_scmm, "scmm"),
            Figure("Th", run.hours, "h"),
        ],
        Figure("E", sample.mg_per_dscm * sample.flow_scmm * 60 * run.hours / 1e6, "kg"),
        reading="The rule prints “Mg per dry scm”; §63.116(d)(2) has milligrams for the same method.",
    )
