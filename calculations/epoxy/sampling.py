"""One sampling run's flows and concentrations as an emission rate, §63.525(a)(1) and (e)(2)."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calculations.epoxy.vapor import ByHap, added
from calculations.inputs import Inputs, NotNegative, Positive
from calculations.mixtures import HAP_ROLES, Gas, GasComponent, Role
from calculations.trace import Figure, Step

K = 2.494e-6
"""kg/h for each ppmv × g/mol × scmm: an ideal gas at 20 °C. The subpart prints no equation for a test."""
MINUTES_BETWEEN_READINGS = 15

Basis = Literal["hap", "toc"]
COUNTED = {"hap": {*HAP_ROLES}, "toc": {*HAP_ROLES, Role.ORGANIC, Role.METHANE_ETHANE}}
"""Method 25A alone reads TOC as its calibration gas, all of which is then taken as HAP."""


class Grab(Inputs):
    gas: Gas
    flow_scmm: NotNegative


class Sampling(Inputs):
    """At one site: an integrated sample with its flow readings, or grab samples each with its flow."""

    gas: Gas | None = None
    flows_scmm: list[NotNegative] = []
    grabs: list[Grab] = []

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.gas) == bool(self.grabs) or bool(self.gas) != bool(self.flows_scmm):
            raise ValueError("Give an integrated sample with its flow readings, or else grab samples")
        return self

    @property
    def readings(self) -> int:
        return len(self.grabs or self.flows_scmm)

    def analyzed(self, basis: Basis) -> list[set[str]]:
        """For each sample, the names of the compounds in it that count."""
        samples = [self.gas] if self.gas else [grab.gas for grab in self.grabs]
        return [
            {compound.name for compound in sample if compound.role in COUNTED[basis]} for sample in samples
        ]


class Run(Inputs):
    name: str
    minutes: Positive
    outlet: Sampling
    """Where the gas leaves for the atmosphere."""
    inlet: Sampling | None = None
    """Past the last recovery device and ahead of control, §63.523(b)(1)."""

    @property
    def readings_needed(self) -> int:
        return int(round(self.minutes, 6) // MINUTES_BETWEEN_READINGS)

    @property
    def readings(self) -> int:
        return min(side.readings for side in (self.outlet, self.inlet) if side)

    @property
    def is_summarized(self) -> bool:
        """Whether each site's one flow is the average of its readings, as a tester's report gives it."""
        return all(len(side.flows_scmm) == 1 for side in (self.outlet, self.inlet) if side)


Runs = Annotated[list[Run], Field(min_length=1)]


def omissions(runs: Sequence[Run], basis: Basis) -> Iterator[str]:
    """A HAP that an outlet sample does not list would count as zero, and as wholly removed."""
    sites = (site for run in runs for site in (run.outlet, run.inlet) if site)
    found = {name for site in sites for sample in site.analyzed(basis) for name in sample}
    for run in runs:
        samples = run.outlet.analyzed(basis)
        if not all(samples):
            yield f"An outlet sample of {run.name} lists no HAP. Give the result for each, even if it is 0."
        elif basis == "hap" and (lacking := sorted(found.difference(set.intersection(*samples)))):
            yield (
                f"An outlet sample of {run.name} has no result for {', '.join(lacking)}, which another "
                "sample has. Give it, even if it is 0."
            )


class Rate(NamedTuple):
    by_hap: ByHap
    step: Step


def _rate(title: str, citation: str, gas: Sequence[GasComponent], flows: list[float], basis: Basis) -> Rate:
    counted, flow = [compound for compound in gas if compound.role in COUNTED[basis]], fmean(flows)
    by_hap = added(
        ({compound.name: compound.ppmv * compound.molecular_weight} for compound in counted), K * flow
    )
    figures = [Figure("K", K), Figure("Q", flow, "scmm"), Figure("Flow readings", len(flows))]
    for compound in counted:
        figures.append(Figure(f"C of {compound.name}", compound.ppmv, "ppmv"))
        figures.append(Figure(f"M of {compound.name}", compound.molecular_weight, "g/mol"))
    result = Figure("Rate", sum(by_hap.values()), "kg/h")
    return Rate(by_hap, Step(title, citation, "Rate = K × Σ(C × M) × Q", figures, result))


def mean(title: str, citation: str, formula: str, rates: Sequence[Rate]) -> Rate:
    by_hap = added((rate.by_hap for rate in rates), 1 / len(rates))
    result = rates[0].step.result._replace(value=sum(by_hap.values()))
    return Rate(by_hap, Step(title, citation, formula, [], result, [rate.step for rate in rates]))


def rate(title: str, citation: str, sampling: Sampling, basis: Basis) -> Rate:
    if sampling.gas:
        return _rate(title, citation, sampling.gas, sampling.flows_scmm, basis)
    grabs = [
        _rate(f"Grab sample {number}", citation, grab.gas, [grab.flow_scmm], basis)
        for number, grab in enumerate(sampling.grabs, start=1)
    ]
    return mean(title, citation, "The mean of the grab samples' rates", grabs)
