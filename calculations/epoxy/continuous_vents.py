"""§63.525(a)(1): a continuous process vent, by three 1-hour runs."""

from collections.abc import Iterator

from calculations.epoxy import sampling
from calculations.figures import compare, written
from calculations.inputs import Inputs
from calculations.trace import Finding, Result, Severity

CITATION = "§63.525(a)(1)"
RUNS = 3
RUN_MINUTES = 60


class ThreeRunTest(Inputs):
    runs: sampling.Runs
    basis: sampling.Basis = "hap"


def three_run_test(given: ThreeRunTest) -> Result:
    """A vent's average emission rate, and its rate before control if every run sampled that too."""
    formula = "The mean of the runs' rates"
    outlets = [sampling.rate(run.name, CITATION, run.outlet, given.basis) for run in given.runs]
    inlets = [sampling.rate(run.name, CITATION, run.inlet, given.basis) for run in given.runs if run.inlet]
    emitted = sampling.mean("Emission rate", CITATION, formula, outlets)
    trace, uncontrolled = [emitted.step], None
    if len(inlets) == len(outlets):
        trace.append(sampling.mean("Rate before control", "§63.525(d)(1)(i)", formula, inlets).step)
        uncontrolled = trace[-1].value
    findings = [Finding("invalid_test", Severity.ERROR, fault, CITATION) for fault in _faults(given)]
    outputs = {
        "emissions_kg_per_hour": emitted.step.value,
        "by_hap_kg_per_hour": emitted.by_hap,
        "uncontrolled_kg_per_hour": uncontrolled,
        "valid": not findings,
    }
    return Result(outputs, trace, findings)


def _faults(given: ThreeRunTest) -> Iterator[str]:
    if len(given.runs) < RUNS:
        yield f"The test needs three runs; it has {len(given.runs)}."
    yield from sampling.omissions(given.runs, given.basis)
    for run in given.runs:
        if compare(run.minutes, RUN_MINUTES) < 0:
            yield f"{run.name} lasted {written(run.minutes, [RUN_MINUTES])} minutes, not an hour."
        elif run.readings < run.readings_needed and not run.is_summarized:
            yield (
                f"{run.name} needs {run.readings_needed} flow readings at each site, one every 15 minutes; "
                f"it has {run.readings}."
            )
