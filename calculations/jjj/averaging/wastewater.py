"""§63.150(g)(5) and (h)(5): a process wastewater stream's emissions in a month."""

from math import fsum
from typing import Annotated

from pydantic import Field

from calculations.inputs import Inputs, Missing, NotNegative, Ppmv, Refusal
from calculations.jjj.averaging.month import mg
from calculations.jjj.averaging.vents import Hours
from calculations.jjj.reduction import Percent
from calculations.trace import Figure, Result, Step

K = 6.0e-8
REFERENCE_VAPOR_PERCENT = 95
RECALLED = "The equation is recalled, and checked against the paragraph's list of variables."

Fraction = Annotated[float, Field(strict=True, ge=0, le=1)]


class Compound(Inputs):
    name: str
    ppmw: Ppmv
    fe: Fraction
    """Fraction emitted, from table 34 of subpart G."""
    fr: Fraction | None = None
    """Fraction removed by the reference steam stripper, from its table 9."""
    fm: Annotated[float, Field(strict=True, ge=1e-6, le=10)] | None = None
    """Fraction measured, from table 34. Only for a concentration by Method 305."""
    treated_ppmw: Ppmv | None = None

    @property
    def concentration(self) -> float:
        return self.ppmw / (self.fm or 1)


class Discharge(Inputs):
    flow_l_per_min: NotNegative
    hours: Hours
    compounds: Annotated[list[Compound], Field(min_length=1)]

    def mass_mg(self, compound: Compound) -> float:
        return K * self.flow_l_per_min * self.hours * compound.concentration


class Treatment(Inputs):
    removal_percent: Percent
    vapor_control_percent: Percent


class WastewaterMonth(Discharge):
    vapor_control_percent: Percent | None = None
    """Given only if the stream is managed as §§63.133 to 63.137 require."""
    nominal_treatment_percent: Percent | None = None
    nominal_efficiency_percent: Percent | None = None
    """Of the device on the vapors."""
    baseline: Treatment | None = None
    """Given only if the stream was so managed on November 15, 1990."""


def unmanaged(stream: Discharge, title: str, citation: str) -> Step:
    """Also Eq. 47 and 48 of subpart JJJ, which print this form."""
    figures = [Figure("Q", stream.flow_l_per_min, "L/min"), Figure("H", stream.hours, "h")]
    for each in stream.compounds:
        adjusted = f" ({each.ppmw:g} by Method 305, ÷ Fm of {each.fm:g})" if each.fm else ""
        figures.append(Figure(f"HAP: {each.name}{adjusted}", each.concentration, "ppmw"))
        figures.append(Figure(f"Fe: {each.name}", each.fe))
    value = fsum(stream.mass_mg(each) * each.fe for each in stream.compounds)
    return Step(title, citation, "E = 6.0e-8 × Q × H × Σ(Fe × HAP)", figures, mg("E", value))


def _treated(
    stream: Discharge, removals: list[float], vapor_percent: float, title: str, citation: str
) -> Step:
    pairs = list(zip(stream.compounds, removals, strict=True))
    escapes = 1 - vapor_percent / 100
    value = fsum(stream.mass_mg(each) * (each.fe * (1 - share) + escapes * share) for each, share in pairs)
    return Step(
        title,
        citation,
        "E = 6.0e-8 × Q × H × Σ[Fe × HAP × (1 − PR) + (1 − R/100) × HAP × PR]",
        [
            *(Figure(f"PR: {each.name}", share, "", (1,)) for each, share in pairs),
            Figure("R", vapor_percent, "%"),
        ],
        mg("E", value),
        note=RECALLED,
    )


def _removal(compound: Compound) -> float:
    if compound.treated_ppmw is None:
        raise Missing(f"Give the concentration of {compound.name} after treatment.", "treated_ppmw")
    if compound.treated_ppmw > compound.ppmw:
        raise Refusal(f"There is more {compound.name} after treatment than before it.", "treated_ppmw")
    return 1 - compound.treated_ppmw / compound.ppmw if compound.ppmw else 0


def wastewater_month(given: WastewaterMonth) -> Result:
    """The stream's emissions untreated, as treated, under the reference technology, and in 1990."""
    if lacking := [each.name for each in given.compounds if each.fr is None]:
        raise Missing(f"Give the fraction removed of {', '.join(lacking)}.", "fr")
    stripped = [each.fr or 0 for each in given.compounds]
    actual = credited = baseline = uncontrolled = unmanaged(
        given, "Uncontrolled emissions", "§63.150(g)(5)(ii)"
    )
    title = "Under the reference technology, with PR = Fr"
    reference = _treated(given, stripped, REFERENCE_VAPOR_PERCENT, title, "§63.150(g)(5)(i)")
    trace = [uncontrolled, reference]
    if (vapor := given.vapor_control_percent) is not None:
        removals = [_removal(each) for each in given.compounds]
        actual = _treated(given, removals, vapor, "As treated", "§63.150(g)(5)(iii)")
        approved = (given.nominal_treatment_percent or 0) / 100
        credited = _treated(
            given,
            [min(share, max(fr, approved)) for share, fr in zip(removals, stripped, strict=True)],
            min(vapor, max(REFERENCE_VAPOR_PERCENT, given.nominal_efficiency_percent or 0)),
            "As treated, within the nominal efficiencies",
            "§63.150(h)(5)(v)",
        )
        trace += [actual, credited]
    if then := given.baseline:
        removals = [then.removal_percent / 100] * len(given.compounds)
        baseline = _treated(given, removals, then.vapor_control_percent, "In 1990", "§63.150(h)(5)(iii)")
        trace.append(baseline)
    outputs = {
        "uncontrolled_mg": uncontrolled.value,
        "allowed_mg": reference.value,
        "actual_mg": actual.value,
        "credited_actual_mg": credited.value,
        "baseline_mg": baseline.value,
    }
    return Result(outputs, trace)
