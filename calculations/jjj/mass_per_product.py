"""§§63.1315(b)(2) and 63.1333(b): an existing MBS source's emissions per mass of product, Eq. 49."""

from dataclasses import replace
from math import fsum
from typing import Annotated, Literal

from pydantic import Field

from calculations.figures import compare
from calculations.inputs import DivisorKg, Inputs, NotNegative, Positive
from calculations.jjj.measurement import K, emission_rate_kg_per_hour
from calculations.jjj.provisions import CITATIONS
from calculations.jjj.vapor import counted, left_out
from calculations.mixtures import Gas
from calculations.trace import Figure, Result, Step

LIMIT_KG_PER_MG = 0.000590
LEAST_TEST_MINUTES = 60
SHORT_TEST = "It lasted less than the hour that §63.116(c)(4)(i) asks of a run."


class Outlet(Inputs):
    """What one vent releases, after any recovery or control device. Dry basis."""

    name: str
    gas: Gas
    flow_scmm: NotNegative


class MassPerProduct(Inputs):
    vents: Annotated[list[Outlet], Field(min_length=1)]
    polymer_kg: DivisorKg
    """Pulled from the process line during the test."""
    hours: Annotated[Positive, Field(ge=1e-6)]
    basis: Literal["hap", "toc"] = "hap"


def mass_per_product(given: MassPerProduct) -> Result:
    """Eq. 49, against 0.000590 kg per Mg of product."""
    step = rate_per_product(given, "§63.1333(b), Eq. 49", LIMIT_KG_PER_MG, "0.000590")
    step = replace(
        step,
        reading="The rule states both rates by the month. They are taken by the hour, which gives the same "
        "ratio.",
    )
    return Result({"kg_per_mg": step.value, "complies": compare(step.value, LIMIT_KG_PER_MG) <= 0}, [step])


def rate_per_product(given: MassPerProduct, citation: str, limit: float, printed: str) -> Step:
    """The vents' emission rates together, over the rate of polymer produced. Eq. 1 and Eq. 49 agree."""
    rates = [_rate(vent, given) for vent in given.vents]
    production = Step(
        "Polymer produced",
        "§63.1318(b)(1)(ii)",
        "PP = W / 1,000 / T",
        [Figure("W", given.polymer_kg, "kg"), Figure("T", given.hours, "h")],
        Figure("PP", given.polymer_kg / 1000 / given.hours, "Mg/h"),
    )
    total = fsum(rate.value for rate in rates)
    return Step(
        "Emissions per mass of product",
        citation,
        f"ER = ΣE / PP; at most {printed} kg/Mg",
        [Figure("ΣE", total, "kg/h"), production.result],
        Figure("ER", total / production.value, "kg/Mg", (limit,)),
        [
            *left_out([compound for vent in given.vents for compound in vent.gas], given.basis, CITATIONS),
            *rates,
            production,
        ],
    )


def _rate(vent: Outlet, given: MassPerProduct) -> Step:
    gas, figures = counted(vent.gas, given.basis), [Figure("K", K), Figure("Q", vent.flow_scmm, "scmm")]
    for compound in gas:
        figures.append(Figure(f"C of {compound.name}", compound.ppmv, "ppmv"))
        figures.append(Figure(f"M of {compound.name}", compound.molecular_weight, "g/mol"))
    rate = Figure("E", emission_rate_kg_per_hour(gas, flow_scmm=vent.flow_scmm), "kg/h")
    return Step(vent.name, "§63.116(c)(4)(ii)", "E = K × Σ(C × M) × Q", figures, rate)
