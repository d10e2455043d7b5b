"""§63.525(a)(3) and (f): a storage tank's HAP, by the equations of §63.150(g)(3)."""

from collections.abc import Collection
from typing import Any, Literal

from calculations.epoxy.vapor import OverLiquid, added
from calculations.inputs import Missing, Positive, Refusal
from calculations.mixtures import HAP_ROLES, Kelvin, Role
from calculations.tanks import losses
from calculations.tanks.temperature import KPA_PER_PSI, storage_temperature
from calculations.tanks.vessels import FixedRoof, FloatingRoof, Tank
from calculations.trace import Figure, Result, Step

KG_PER_MG = 1000


class StorageTank(OverLiquid):
    temperature_k: Kelvin | None = None
    ambient_temperature_k: Kelvin | None = None
    """The annual average. With the color it gives the liquid's temperature, by Table 21 to subpart G."""
    color: str = ""
    atmospheric_pressure_kpa: Positive
    fixed_roof: dict[str, Any]
    """The other inputs of `tanks.fixed_roof`, which gives the uncontrolled emissions under any roof."""
    roof: Literal["fixed", "internal", "external"] = "fixed"
    floating_roof: dict[str, Any] = {}
    """What `tanks.floating_roof` needs besides."""


def storage_tank(given: StorageTank) -> Result:
    """A tank's annual emissions under its own roof, and those it would have under a fixed one."""
    return losses_of(given, HAP_ROLES, "HAP")


def losses_of(given: StorageTank, roles: Collection[Role], noun: str) -> Result:
    """A year's losses of the components that have some roles, which `noun` names."""
    temperature_k, warming = _temperature(given)
    given.refuse_boiling(temperature_k, given.atmospheric_pressure_kpa, "temperature_k")
    weighted, kpa = given.weighted_pressures(temperature_k, roles), given.pressure_of(roles, temperature_k)
    if not kpa:
        raise Refusal(
            f"The liquid has no {noun} with a vapor pressure, so this is no storage tank.", "liquid"
        )
    weight = Figure("Mv", sum(weighted.values()) / kpa, "lb/lb-mol")
    vapor = Step(
        f"Vapor pressure of the {noun}",
        "§63.150(g)(3)(i)",
        "P = ΣPi, and Mv = Σ(Pi × MWi) / ΣPi",
        [weight],
        Figure("P", kpa / KPA_PER_PSI, "psia"),
        [*warming, *given.working(temperature_k, roles)],
    )
    of_the_liquid = {
        "vapor_molecular_weight": weight.value,
        "vapor_pressure_psia": vapor.value,
        "atmospheric_pressure_psia": given.atmospheric_pressure_kpa / KPA_PER_PSI,
    }
    fixed = FixedRoof.parse(given.fixed_roof | of_the_liquid)
    results = [losses.fixed_roof(fixed)]
    if given.roof != "fixed":
        common = fixed.model_dump(include=set(Tank.model_fields), exclude_unset=True) | {"roof": given.roof}
        results.append(losses.floating_roof(FloatingRoof.parse(given.floating_roof | common)))
    uncontrolled, emitted = (KG_PER_MG * results[n].outputs["emissions_mg_per_year"] for n in (0, -1))
    outputs = {
        "emissions_kg_per_year": emitted,
        "uncontrolled_kg_per_year": uncontrolled,
        "by_hap_kg_per_year": added([weighted], emitted / sum(weighted.values())),
    }
    trace = [vapor, *(step for result in results for step in result.trace)]
    findings = [finding for result in results for finding in result.findings]
    return Result(outputs, trace, [*given.out_of_range(temperature_k, temperature_k, roles), *findings])


def _temperature(tank: StorageTank) -> tuple[float, list[Step]]:
    if tank.temperature_k is not None:
        if tank.color or tank.ambient_temperature_k is not None:
            raise Refusal("Give this, or the ambient temperature and the color, not both.", "temperature_k")
        return tank.temperature_k, []
    if tank.ambient_temperature_k is None or not tank.color:
        raise Missing("Give this, or the ambient temperature and the tank's color.", "temperature_k")
    step = storage_temperature(ambient_k=tank.ambient_temperature_k, color=tank.color)
    return step.value, [step]
