"""What a wastewater stream gives off, chemical by chemical, by the equations of §63.150(g)(5)."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from calculations.emissions.vented import Several, summed, totals
from calculations.epoxy.storage_tanks import KG_PER_MG
from calculations.inputs import Inputs, NotNegative, Ppmv
from calculations.jjj.averaging.compounds import CAS_BY_NAME, Fraction
from calculations.jjj.averaging.wastewater import K
from calculations.mixtures import Substance
from calculations.subpart_g.wastewater_tables import FRACTIONS, Fractions
from calculations.trace import Figure, Finding, Result, Severity, Step

CITATION = "§63.150(g)(5)"


class Dissolved(Substance):
    cas: str = ""
    ppmw: Ppmv
    """Before any treatment."""
    removed: Fraction = 0
    """The share that treatment strips from the water."""
    fe: Fraction | None = None
    fm: Annotated[float, Field(strict=True, ge=1e-6, le=10)] | None = None
    """These two are used only for a chemical that Table 34 to subpart G does not list."""

    @property
    def printed(self) -> Fractions | None:
        return FRACTIONS.get(self.cas or CAS_BY_NAME.get(self.name.casefold(), ""))


class Wastewater(Inputs):
    flow_l_per_min: NotNegative
    hours: NotNegative
    compounds: Several[Dissolved]
    method_305: bool = False


def wastewater(given: Wastewater) -> Result:
    """What evaporates from the water, and apart from that, what treatment strips and sends on as vapor.

    A chemical with no fraction emitted is left out of both, and has a finding.
    """
    known = list(_with_fractions(given))
    evaporated, stripped = [], []
    for compound, fe, fm in known:
        load_kg = KG_PER_MG * K * given.flow_l_per_min * given.hours * compound.ppmw / fm
        figures = [Figure("C", compound.ppmw, "ppmw"), Figure("Fm", fm), Figure("PR", compound.removed)]
        formula = "Ei = 6.0e-5 × Q × H × C / Fm"
        left = Figure("Ei", load_kg * fe * (1 - compound.removed), "kg")
        note = "Fe: Table 34 to subpart G." if compound.printed else "Fe: as entered."
        evaporated.append(
            Step(
                compound.name,
                CITATION,
                f"{formula} × Fe × (1 − PR)",
                [*figures, Figure("Fe", fe)],
                left,
                note=note,
            )
        )
        removed = Figure("Ei", load_kg * compound.removed, "kg")
        stripped.append(Step(compound.name, CITATION, f"{formula} × PR", figures, removed))
    compounds = [compound for compound, _, _ in known]
    stream = [Figure("Q", given.flow_l_per_min, "L/min"), Figure("H", given.hours, "h")]
    trace = [summed("Evaporated from the wastewater", stream, evaporated)]
    if any(step.value for step in stripped):
        trace.append(summed("Stripped by its treatment", stream, stripped))
    outputs = totals(compounds, [step.value for step in evaporated]) | {
        "stripped": totals(compounds, [step.value for step in stripped])["chemicals"]
    }
    findings = [
        Finding("no_fraction", Severity.ERROR, f"Table 34 to subpart G has no fractions for {compound.name}.")
        for compound in given.compounds
        if compound.ppmw and compound not in compounds
    ]
    return Result(outputs, trace, findings)


def _with_fractions(given: Wastewater) -> Iterator[tuple[Dissolved, float, float]]:
    """Each compound whose Fe and Fm are known. Fm is 1 for any method but Method 305."""
    for compound in given.compounds:
        source = compound.printed or compound
        fm = source.fm if given.method_305 else 1
        if source.fe is not None and fm is not None:
            yield compound, source.fe, fm
