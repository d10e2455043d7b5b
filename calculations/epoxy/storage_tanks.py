"""§63.525(a)(3) and (f): a storage tank's HAP, by the equations of §63.150(g)(3)."""

from typing import Any, Literal

from calculations import tanks
from calculations.epoxy.vapor import HAP, OverLiquid, added
from calculations.inputs import Positive, Refusal
from calculations.mixtures import Kelvin
from calculations.trace import Figure, Result, Step

KPA_PER_PSI = 6.894757293168
KG_PER_MG = 1000


class StorageTank(OverLiquid):
    temperature_k: Kelvin
    atmospheric_pressure_kpa: Positive
    fixed_roof: dict[str, Any]
    """The other inputs of `tanks.fixed_roof`, which gives the uncontrolled emissions under any roof."""
    roof: Literal["fixed", "internal", "external"] = "fixed"
    floating_roof: dict[str, Any] = {}
    """What `tanks.floating_roof` needs besides."""


def storage_tank(given: StorageTank) -> Result:
    """A tank's annual emissions under its own roof, and those it would have under a fixed one."""
    given.refuse_boiling(given.temperature_k, given.atmospheric_pressure_kpa, "temperature_k")
    weighted, kpa = given.weighted_pressures(given.temperature_k), given.pressure_of(HAP, given.temperature_k)
    if not kpa:
        raise Refusal("The liquid has no HAP with a vapor pressure, so this is no storage tank.", "liquid")
    weight = Figure("Mv", sum(weighted.values()) / kpa, "lb/lb-mol")
    vapor = Step(
        "Vapor pressure of the HAP",
        "§63.150(g)(3)(i)",
        "P = ΣPi, and Mv = Σ(Pi × MWi) / ΣPi",
        [weight],
        Figure("P", kpa / KPA_PER_PSI, "psia"),
        given.working(given.temperature_k),
    )
    of_the_liquid = {
        "vapor_molecular_weight": weight.value,
        "vapor_pressure_psia": vapor.value,
        "atmospheric_pressure_psia": given.atmospheric_pressure_kpa / KPA_PER_PSI,
    }
    fixed = tanks.FixedRoof.parse(given.fixed_roof | of_the_liquid)
    results = [tanks.fixed_roof(fixed)]
    if given.roof != "fixed":
        common = fixed.model_dump(include=set(tanks.Tank.model_fields)) | {"roof": given.roof}
        results.append(tanks.floating_roof(tanks.FloatingRoof.parse(given.floating_roof | common)))
    uncontrolled, emitted = (KG_PER_MG * results[n].outputs["emissions_mg_per_year"] for n in (0, -1))
    outputs = {
        "emissions_kg_per_year": emitted,
        "uncontrolled_kg_per_year": uncontrolled,
        "by_hap_kg_per_year": added([weighted], emitted / sum(weighted.values())),
    }
    trace = [vapor, *(step for each in results for step in each.trace)]
    return Result(outputs, trace, given.out_of_range(given.temperature_k, given.temperature_k))
