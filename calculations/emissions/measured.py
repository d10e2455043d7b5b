"""Episodes whose emissions are weighed, sampled or assessed, and need no vapor pressure."""

from collections.abc import Sequence
from math import fsum
from typing import Annotated

from pydantic import Field

from calculations.emissions.vented import MASS_BALANCE, Several, summed, totals
from calculations.figures import compare
from calculations.inputs import Inputs, NotNegative, Positive, Refusal
from calculations.mixtures import ATMOSPHERE_KPA, GAS_CONSTANT, GasComponent, Substance, fractions_fault
from calculations.trace import Figure, Result, Step

SAMPLING_CONSTANT = 2.494e-6
"""(ppmv)⁻¹ (g-mol/scm) (kg/g) (min/h), at 20 °C."""
STANDARD_K = 293.15

Percent = Annotated[NotNegative, Field(le=100)]


def standard_kmol(volume_scm: float) -> float:
    """The moles in a volume of gas at 20 °C and one atmosphere.

    >>> round(standard_kmol(24.05), 3)
    1.0
    """
    return volume_scm * ATMOSPHERE_KPA / (GAS_CONSTANT * STANDARD_K)


def _result(
    title: str,
    formula: str,
    figures: list[Figure],
    chemicals: Sequence[tuple[Substance, list[Figure], float]],
) -> Result:
    """`chemicals` has each one with its own figures and its mass."""
    steps = [
        Step(chemical.name, MASS_BALANCE, formula, own, Figure("Ei", kg, "kg"))
        for chemical, own, kg in chemicals
    ]
    outputs = totals([chemical for chemical, _, _ in chemicals], [step.value for step in steps])
    return Result(outputs, [summed(title, figures, steps)])


class Solvent(Substance):
    """As percents of the wet weight."""

    initial_percent: Percent
    final_percent: Percent


class Drying(Inputs):
    dry_solids_kg: Positive
    solvents: Several[Solvent]


def drying(given: Drying) -> Result:
    """The solvent that the solids lose."""
    solids_before = 100 - fsum(solvent.initial_percent for solvent in given.solvents)
    solids_after = 100 - fsum(solvent.final_percent for solvent in given.solvents)
    if min(solids_before, solids_after) <= 0:
        raise Refusal("The solvents add up to 100% or more, which leaves no solids.", "solvents")
    chemicals = []
    for solvent in given.solvents:
        before, after = solvent.initial_percent / solids_before, solvent.final_percent / solids_after
        if compare(after, before) > 0:
            raise Refusal(f"The solids would hold more {solvent.name} after drying than before.", "solvents")
        own = [Figure("w1", solvent.initial_percent, "%"), Figure("w2", solvent.final_percent, "%")]
        chemicals.append((solvent, own, given.dry_solids_kg * max(before - after, 0)))
    formula = "Ei = B × (w1 / (100 − Σw1) − w2 / (100 − Σw2))"
    return _result("Drying", formula, [Figure("B", given.dry_solids_kg, "kg")], chemicals)


class Sampled(Inputs):
    gas: Several[GasComponent]
    flow_scmm: NotNegative
    hours: Positive


def sampled(given: Sampled) -> Result:
    """Concentration, times flow, times time."""
    if compare(fsum(component.ppmv for component in given.gas), 1e6) > 0:
        raise Refusal("The concentrations add up to more than 1,000,000 ppmv.", "gas")
    factor = SAMPLING_CONSTANT * given.flow_scmm * given.hours
    chemicals = [
        (
            component,
            [Figure("C", component.ppmv, "ppmv"), Figure("MW", component.molecular_weight, "kg/kmol")],
            factor * component.ppmv * component.molecular_weight,
        )
        for component in given.gas
    ]
    figures = [
        Figure("K", SAMPLING_CONSTANT),
        Figure("Q", given.flow_scmm, "scmm"),
        Figure("t", given.hours, "h"),
    ]
    return _result("Sampled episode", "Ei = K × C × MW × Q × t", figures, chemicals)


class Share(Substance):
    weight_percent: Percent


class Assessed(Inputs):
    emissions_kg: NotNegative
    composition: Several[Share]


def assessed(given: Assessed) -> Result:
    """A mass that an engineering assessment gives, parted by its composition."""
    if fault := fractions_fault(share.weight_percent / 100 for share in given.composition):
        raise Refusal(f"{fault}.", "composition")
    whole = fsum(share.weight_percent for share in given.composition)
    chemicals = [
        (share, [Figure("w", share.weight_percent, "%")], given.emissions_kg * share.weight_percent / whole)
        for share in given.composition
    ]
    return _result("Assessed episode", "Ei = M × w / Σw", [Figure("M", given.emissions_kg, "kg")], chemicals)
