"""§§63.1325(c)(2) and 63.1333(c): the reduction of a batch cycle and of a new SAN source."""

from math import fsum
from typing import Annotated

from pydantic import Field

from calculations.figures import compare, written
from calculations.inputs import SMALLEST_KG, Inputs, NotNegative, Refusal
from calculations.jjj.control_provisions import Limits, Standard
from calculations.jjj.provisions import Citations
from calculations.trace import Figure, Finding, Result, Severity, Step

Percent = Annotated[float, Field(strict=True, ge=0, le=100)]

RECONSTRUCTED = "The equation is reconstructed from the paragraph's list of variables."
BY_MASS = "That list says kg/hr; masses per episode are used, since the standard is a weight percent."


class Emitted(Inputs):
    name: str = ""
    emissions_kg: NotNegative
    """Before any control device."""
    control_efficiency_percent: Percent | None = None


class CycleReduction(Inputs):
    episodes: Annotated[list[Emitted], Field(min_length=1)]
    """A partly controlled episode is entered as its portions."""
    source_kind: Standard = "ordinary"


class SourceReduction(Inputs):
    streams: Annotated[list[Emitted], Field(min_length=1)]
    """A year's emissions of every process vent of the source."""


def cycle_reduction(given: CycleReduction, cites: Citations, limits: Limits) -> Result:
    """Eq. 26: the percent reduction for the batch cycle."""
    required = limits.required_percent(given.source_kind)
    percent, figures = _reduction(given.episodes, "episodes", "kg")
    step = Step(
        "Percent reduction for the batch cycle",
        f"{cites.tests}(c)(2), Eq. {cites.equation(26)}",
        "PR = 100 × Σ(R × Einlet,con) / (ΣEunc + ΣEinlet,con)",
        figures,
        Figure("PR", percent, "%", (required,)),
        reading=f"{RECONSTRUCTED} {BY_MASS}",
        key="reduction",
    )
    styrenics = limits.styrenics if given.source_kind == "asa_amsan" else None
    citation = f"{styrenics.asa_amsan}(2)" if styrenics else f"{cites.control}(a)(2)"
    return _judged(step, required, "the batch cycle", citation)


def source_reduction(given: SourceReduction, required_percent: int) -> Result:
    """Eq. 50: the percent reduction over all process vents of a new batch SAN source."""
    percent, figures = _reduction(given.streams, "streams", "kg/yr")
    step = Step(
        "Percent reduction for the source",
        "§63.1333(c), Eq. 50",
        "PR = 100 × ΣHj(Ei − Eo) / (ΣHj·Ei + ΣHk·Eku + ΣAEunc)",
        figures,
        Figure("PR", percent, "%", (required_percent,)),
        reading=RECONSTRUCTED,
        note="Each product of hours and a rate is a year's mass, and Eo = Ei × (1 − R).",
        key="reduction",
    )
    return _judged(step, required_percent, "the source's process vents", "§63.1322(a)(3)")


def _reduction(parts: list[Emitted], field: str, unit: str) -> tuple[float, list[Figure]]:
    total_kg = fsum(part.emissions_kg for part in parts)
    if total_kg < SMALLEST_KG:
        raise Refusal("Nothing is emitted, so there is no reduction to find.", field)
    figures = []
    for number, part in enumerate(parts, start=1):
        name = part.name or f"no. {number}"
        if part.control_efficiency_percent is None:
            figures.append(Figure(f"Uncontrolled: {name}", part.emissions_kg, unit))
        else:
            figures.append(Figure(f"At the inlet: {name}", part.emissions_kg, unit))
            figures.append(Figure(f"R: {name}", part.control_efficiency_percent, "%", (100,)))
    return fsum(
        part.emissions_kg * (part.control_efficiency_percent or 0) for part in parts
    ) / total_kg, figures


def _judged(step: Step, required: int, scope: str, citation: str) -> Result:
    complies = compare(step.value, required) >= 0
    message = (
        f"The reduction for {scope} is {written(step.value, [required])}%, under the {required}% required."
    )
    findings = [] if complies else [Finding("reduction_too_low", Severity.ERROR, message, citation)]
    outputs = {"reduction_percent": step.value, "required_percent": required, "complies": complies}
    return Result(outputs, [step], findings)
