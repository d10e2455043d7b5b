"""A tank's losses over part of a year, by the equations of §63.150(g)(3), for every chemical in it."""

from typing import Annotated

from pydantic import Field

from calculations.emissions.vented import MASS_BALANCE, summed, totals
from calculations.epoxy.storage_tanks import StorageTank, losses_of
from calculations.inputs import Positive
from calculations.mixtures import HAP_ROLES, ORGANICS
from calculations.trace import Figure, Result, Step

POLLUTANTS = (*ORGANICS, *HAP_ROLES)


class TankPeriod(StorageTank):
    """Its turnovers are those of the period, at their yearly rate."""

    months: Annotated[Positive, Field(le=12)] = 1


def tank(given: TankPeriod) -> Result:
    """What leaves from under its own roof, parted by each chemical's share of the vapor's mass."""
    year = losses_of(given, POLLUTANTS, "organic or HAP")
    kg_per_year = year.outputs["by_hap_kg_per_year"]
    chemicals = list({component.name: component for component in given.present(POLLUTANTS)}.values())
    steps = [
        Step(
            chemical.name,
            MASS_BALANCE,
            "Ei = L × (Pi × MWi) / Σ(P × MW) × Months / 12",
            [Figure("Its part of L", kg_per_year[chemical.name], "kg/yr")],
            Figure("Ei", kg_per_year[chemical.name] * given.months / 12, "kg"),
        )
        for chemical in chemicals
    ]
    figures = [Figure("L", year.outputs["emissions_kg_per_year"], "kg/yr"), Figure("Months", given.months)]
    outputs = totals(chemicals, [step.value for step in steps])
    return Result(outputs, [*year.trace, summed("Losses of the tank", figures, steps)], year.findings)
