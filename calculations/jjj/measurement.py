"""§63.1323(b)(5) and (e)(1): emissions and flow by direct measurement, Eq. 9 to 11 and 14."""

from dataclasses import replace
from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from calculations.figures import written
from calculations.inputs import Inputs, Missing, NotNegative, Positive, Refusal
from calculations.jjj.method_25a import Method25A
from calculations.jjj.provisions import Citations
from calculations.jjj.vapor import Basis, counted, left_out
from calculations.mixtures import Gas, GasComponent, Role
from calculations.trace import Figure, Finding, Result, Severity, Step

K = 2.494e-6
"""(ppmv)⁻¹ (g-mol/scm) (kg/g) (min/h), at 20 °C."""
MINUTES_BETWEEN_FLOW_READINGS = 15
FLOW_READINGS = "(e)(1)(ii)"
"""The paragraph of the group determination that asks for them."""


class Point(Inputs):
    gas: Gas
    flow_scmm: NotNegative


class Sampling(Inputs):
    hours: Positive
    basis: Basis = "hap"
    sampling_method: Literal["18", "25A", "301"] | None = None
    method_25a: Method25A | None = None


class IntegratedSample(Sampling, Point):
    pass


class GrabSamples(Sampling):
    points: Annotated[list[Point], Field(min_length=1)]


class MeasuredFlow(Inputs):
    readings_scmm: Annotated[list[NotNegative], Field(min_length=1)]
    hours: Positive | None = None


def emission_rate_kg_per_hour(gas: list[GasComponent], *, flow_scmm: float) -> float:
    """Eq. 10: K × Σ(C·M) × FR.

    >>> styrene = GasComponent(name="styrene", molecular_weight=100, role="hap", ppmv=1000)
    >>> round(emission_rate_kg_per_hour([styrene], flow_scmm=10), 6)
    2.494
    """
    return K * sum(component.ppmv * component.molecular_weight for component in gas) * flow_scmm


def _figures(gas: list[GasComponent]) -> list[Figure]:
    figures = [Figure("K", K)]
    for component in gas:
        figures.append(Figure(f"C of {component.name}", component.ppmv, "ppmv"))
        figures.append(Figure(f"M of {component.name}", component.molecular_weight, "g/mol"))
    return figures


def _sampled(given: Sampling, gas: list[GasComponent], step: Step, cites: Citations) -> Result:
    """Add the method. A sample that breaks a condition of Method 25A gives no emissions."""
    step = replace(step, steps=[*left_out(gas, given.basis, cites), *step.steps])
    method, calibration = given.sampling_method, given.method_25a
    if (method == "25A") != (calibration is not None):
        raise Refusal("Give the conditions of Method 25A with that method, and with no other.", "method_25a")
    if calibration:
        citation = f"{cites.determination}(b)(5)(iii)"
        name, faults = calibration.calibration_gas, list(calibration.faults())
        if any(compound.name != name for compound in gas):
            raise Refusal(f"Method 25A gives one concentration, as {name}. Enter no other chemical.")
        if any(compound.role is not Role.HAP for compound in gas):
            faults.insert(0, f"{name} is not an organic HAP.")
        if faults:
            raise Missing(f"The sample by Method 25A does not count, {citation}. {' '.join(faults)}")
        step = replace(step, steps=[*step.steps, calibration.step(citation)])
    if not method:
        return Result({"emissions_kg": step.value}, [step])
    words = "a method validated by Method 301" if method == "301" else f"Method {method}"
    outputs: dict[str, object] = {"emissions_kg": step.value, "sampled_by": words}
    if calibration:
        outputs["method_25a"] = calibration.model_dump()
    return Result(outputs, [replace(step, note=f"Sampled by {words}.")])


def integrated_sample(given: IntegratedSample, cites: Citations) -> Result:
    """Eq. 9: emissions from one sample taken over the whole episode."""
    gas = counted(given.gas, given.basis)
    step = Step(
        "Integrated sample",
        cites.determined_by("(b)(5)(iv)", 9),
        "E = K × Σ(C × M) × AFR × Th",
        [*_figures(gas), Figure("AFR", given.flow_scmm, "scmm"), Figure("Th", given.hours, "h")],
        Figure("E", emission_rate_kg_per_hour(gas, flow_scmm=given.flow_scmm) * given.hours, "kg"),
    )
    return _sampled(given, given.gas, step, cites)


def grab_samples(given: GrabSamples, cites: Citations) -> Result:
    """Eq. 10 and 11: emissions from samples taken at points in the episode."""
    rates = []
    for number, point in enumerate(given.points, start=1):
        gas = counted(point.gas, given.basis)
        rates.append(
            Step(
                f"Emission rate at point {number}",
                cites.determined_by("(b)(5)(v)(A)", 10),
                "Ei = K × Σ(C × M) × FR",
                [*_figures(gas), Figure("FR", point.flow_scmm, "scmm")],
                Figure("Ei", emission_rate_kg_per_hour(gas, flow_scmm=point.flow_scmm), "kg/h"),
            )
        )
    step = Step(
        "Grab samples",
        cites.determined_by("(b)(5)(v)(B)", 11),
        "E = DUR × ΣEi / n",
        [Figure("DUR", given.hours, "h"), Figure("n", len(rates))],
        Figure("E", given.hours * fmean(rate.value for rate in rates), "kg"),
        rates,
    )
    return _sampled(given, [compound for point in given.points for compound in point.gas], step, cites)


def measured_flow(given: MeasuredFlow, cites: Citations) -> Result:
    """Eq. 14: an episode's average flow from readings every 15 minutes."""
    readings = given.readings_scmm
    step = Step(
        "Average flow of the episode",
        cites.determined_by("(e)(1)(iii)", 14),
        "AFR = ΣFRi / n",
        [Figure(f"FR{number}", flow, "scmm") for number, flow in enumerate(readings, start=1)],
        Figure("AFR", fmean(readings), "scmm"),
    )
    findings = []
    minutes = round((given.hours or 0) * 60, 6)
    if len(readings) < (needed := int(minutes // MINUTES_BETWEEN_FLOW_READINGS)):
        message = (
            f"An episode of {written(minutes)} minutes needs {needed} flow readings, one every 15 minutes; "
            f"it has {len(readings)}."
        )
        citation = cites.determination + FLOW_READINGS
        findings.append(Finding("too_few_flow_readings", Severity.WARNING, message, citation))
    return Result({"flow_scmm": step.value}, [step], findings)
