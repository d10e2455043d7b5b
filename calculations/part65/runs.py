"""§65.64(b) to (g): what a run's samples and flow come to, and the mean of several runs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Annotated

from pydantic import Field

from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, Positive, Refusal
from calculations.jjj.performance import GRAB_SAMPLES
from calculations.part65 import stream
from calculations.part65.regimes import Regime
from calculations.part65.stream import Compound, DryGas, Moisture
from calculations.trace import Figure, Finding, Severity, Step

FIGURES = (
    *("flow_scmm", "hap_ppmv", "toc_ppmv", "heating_value_mj_per_scm"),
    *("hap_kg_per_h", "toc_kg_per_h", "halogen_kg_per_h"),
)


class Run(Inputs):
    name: str = "Run 1"
    minutes: Positive | None = None
    flow_scmm: Positive | None = None
    moisture_percent: Moisture | None = None
    samples: list[DryGas] = []
    """One is an integrated sample, or an assessment's estimate. More are grab samples."""


class Sampling(Inputs):
    steam_jet: bool = False
    """Whether the stream passes through a final steam jet and is not condensed."""
    wet_flow: bool = False
    recovery_efficiency_percent: Annotated[float, Field(strict=True, ge=0, lt=100)] | None = None
    """§63.1315(a)(14): of a final recovery device shared with outside gas, and so sampled before it."""


@dataclass
class Measures:
    """Those of `FIGURES` that the inputs give, and what the others lack."""

    steps: dict[str, Step] = field(default_factory=dict)
    lacking: list[Missing] = field(default_factory=list)
    dry_flow_scmm: float | None = None
    gas: list[Compound] = field(default_factory=list)

    def value(self, name: str) -> float | None:
        return self.steps[name].value if name in self.steps else None

    def add(self, name: str, work_out: Callable[[], Step]) -> None:
        try:
            self.steps[name] = work_out()
        except Missing as missing:
            self.lacking.append(missing)


def measure(run: Run, sampling: Sampling, regime: Regime) -> Measures:
    found = Measures()
    _measure_flow(found, run, sampling, regime)
    if not run.samples:
        found.lacking.append(Missing("The concentrations are not on record.", "samples"))
        return found
    samples, note = _past_recovery(run.samples, sampling.recovery_efficiency_percent)
    gas = found.gas = mean_gas(samples)
    for basis in stream.COUNTED:
        found.steps[f"{basis}_ppmv"] = replace(stream.concentration(samples, basis, regime), note=note)
    found.add(
        "heating_value_mj_per_scm",
        lambda: stream.heating_value(
            gas, moisture_percent=run.moisture_percent, steam_jet=sampling.steam_jet, regime=regime
        ),
    )
    if (dry := found.dry_flow_scmm) is not None:
        for basis in stream.COUNTED:
            found.steps[f"{basis}_kg_per_h"] = stream.emission_rate(gas, basis, dry_scmm=dry, regime=regime)
        found.add("halogen_kg_per_h", lambda: stream.halogen_rate(gas, dry_scmm=dry, regime=regime))
    return found


def _measure_flow(found: Measures, run: Run, sampling: Sampling, regime: Regime) -> None:
    if run.flow_scmm is None:
        found.lacking.append(Missing("The flow is not on record.", "flow_scmm"))
        return
    try:
        drying = (
            [stream.dry_flow(flow_scmm=run.flow_scmm, moisture_percent=run.moisture_percent, regime=regime)]
            if sampling.wet_flow
            else []
        )
    except Missing as missing:
        found.lacking.append(missing)
        return
    found.dry_flow_scmm = drying[0].value if drying else run.flow_scmm
    step = stream.flow(dry_scmm=found.dry_flow_scmm, steam_jet=sampling.steam_jet, regime=regime)
    found.steps["flow_scmm"] = replace(step, steps=drying)


def _past_recovery(samples: list[list[Compound]], percent: float | None) -> tuple[list[list[Compound]], str]:
    if percent is None:
        return samples, ""
    left = [
        [
            compound.model_copy(update={"ppmv": compound.ppmv * (1 - percent / 100)})
            if compound.role in stream.COUNTED["toc"]
            else compound
            for compound in gas
        ]
        for gas in samples
    ]
    return left, (
        f"Sampled before the final recovery device. Its efficiency of {percent:.10g}% has been applied to "
        "each organic compound, §63.1315(a)(14)(iii)."
    )


def mean_gas(samples: Sequence[Sequence[Compound]]) -> list[Compound]:
    """Each compound at its mean concentration. One that a sample leaves out is not taken as zero."""
    by_name = [{compound.name: compound for compound in gas} for gas in samples]
    compounds = {name: compound for gas in by_name for name, compound in gas.items()}
    if absent := next((name for name in compounds if not all(name in gas for gas in by_name)), None):
        raise Refusal(f"Not every sample has a concentration of {absent}. If none was found, say zero.")
    return [
        compound.model_copy(update={"ppmv": fmean(gas[name].ppmv for gas in by_name)})
        for name, compound in compounds.items()
    ]


def mean_of(runs: Sequence[Run], measured: Sequence[Measures]) -> Measures:
    """Each figure that every run gives, averaged over the runs."""
    if len(measured) == 1:
        return measured[0]
    found = Measures()
    for run, measurement in zip(runs, measured, strict=True):
        found.lacking += [
            Missing(f"{run.name}: {missing.cause}", missing.field) for missing in measurement.lacking
        ]
    for name in FIGURES:
        if all(name in measurement.steps for measurement in measured):
            steps = [
                replace(measurement.steps[name], title=run.name)
                for run, measurement in zip(runs, measured, strict=True)
            ]
            first = measured[0].steps[name]
            mean = first.result._replace(value=fmean(step.value for step in steps))
            figures = [Figure("Runs", len(runs))]
            found.steps[name] = Step(
                first.title, first.citation, "The mean of the runs", figures, mean, steps
            )
    if all(measurement.gas for measurement in measured):
        found.gas = mean_gas([measurement.gas for measurement in measured])
    if None not in (flows := [measurement.dry_flow_scmm for measurement in measured]):
        found.dry_flow_scmm = fmean(flow or 0 for flow in flows)
    return found


def sampling_faults(runs: Sequence[Run], regime: Regime) -> Iterator[Finding]:
    """§65.64(c)(1)(i): an hour's sampling, as one integrated sample or four grab samples."""
    citation = regime.cites["sampling"]
    for run in (run for run in runs if run.samples):
        if run.minutes is None or compare(run.minutes, 60) < 0:
            lasted = f"lasted {written(run.minutes, [60])} minutes" if run.minutes else "has no duration"
            message = f"A run samples for at least an hour; this one {lasted}."
            yield Finding("short_run", Severity.ERROR, message, citation, run.name)
        if 1 < len(run.samples) < GRAB_SAMPLES:
            message = "A run needs one integrated sample, or at least four grab samples."
            yield Finding("too_few_samples", Severity.ERROR, message, citation, run.name)
