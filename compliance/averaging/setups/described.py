"""Storage vessels, from their descriptions."""

from dataclasses import replace
from datetime import date

from calculations.figures import compare, written
from calculations.inputs import Missing
from calculations.jjj.averaging.eligibility import BASELINE_DATE
from calculations.jjj.averaging.month import mg
from calculations.jjj.vessel_group import ETHYLENE_GLYCOL, SMALLEST_M3, STYRENE
from calculations.mixtures import Role
from calculations.tanks.factors import refuse_unsupported
from calculations.trace import Figure, Step
from calculations.years import Span, long_date
from compliance.averaging.models import VesselDescription
from compliance.averaging.models.vessels import FLOATING_FIELDS, OPTIONAL_FIELDS, TANK_FIELDS
from compliance.averaging.setups.base import Emissions, Occasion, Setup, Usage, Working, own_devices, percent
from compliance.plant.tanks import INTERNAL_ROOF_FIELDS
from compliance.records.display import facts_of

EXEMPT_IN_VESSELS = (STYRENE, ETHYLENE_GLYCOL)
"""Styrene and ethylene glycol, at an existing source."""


def described_on(occasion: Occasion, day: date) -> VesselDescription | None:
    begun = (vessel for vessel in occasion.own(VesselDescription) if vessel.first_day <= day)
    return max(begun, key=lambda description: description.first_day, default=None)


def description_of(occasion: Occasion) -> VesselDescription:
    if not (vessel := described_on(occasion, occasion.day)):
        raise Missing(f"No description of the vessel is in force on {long_date(occasion.day)}.")
    return vessel


def storage_vessel(occasion: Occasion) -> Setup:
    vessel = description_of(occasion)
    _must_be_a_storage_vessel(occasion, vessel)
    _must_share_its_method(occasion, vessel)
    if vessel.vented_to:
        occasion.must_be_in_service(occasion.point.device)
    then = described_on(occasion, BASELINE_DATE)
    by_software = vessel.method == vessel.Method.SOFTWARE
    floated = then if then and then.floats_freely and not by_software else None
    if then and not floated:
        _must_agree_with_its_baseline(occasion, then)

    def losses(working: Working, usage: Usage, of: VesselDescription, *, floating: bool) -> float:
        gallons = 12 * usage.need("throughput") / usage.months
        if of.color and (of is not vessel or not floating):
            working.run("tanks.vapor_pressure", of.stored_chemical())
        if floating:
            found = working.run("tanks.floating_roof", of.floating_roof(gallons))
        else:
            found = working.run("tanks.fixed_roof", of.fixed_roof(gallons))
        try:
            refuse_unsupported(working.findings)
        except Missing as missing:
            raise Missing(f"In the description “{of}”: {missing.cause}") from None
        return float(found["emissions_mg_per_month"]) * usage.months

    def emit(working: Working, usage: Usage) -> Emissions:
        emissions: Emissions = {"older_device": vessel.vented_to == vessel.Device.OLDER}
        if by_software:
            return emissions | _from_software(working, usage, vessel)
        emissions["uncontrolled_mg"] = losses(working, usage, vessel, floating=False)
        if vessel.floats_freely:
            emissions["actual_mg"] = losses(working, usage, vessel, floating=True)
        else:
            emissions["reduction_percent"] = vessel.reduction_percent
        if floated:
            emissions["baseline_mg"] = losses(working, usage, floated, floating=True)
            working.steps[-1] = replace(working.steps[-1], title=f"{working.steps[-1].title}, as in 1990")
        if usage.months < 1:
            working.steps[-1] = replace(
                working.steps[-1], note=f"These days are {written(usage.months)} of a month."
            )
        return emissions

    names = ("roof", "vented_to", "reduction", "method", *TANK_FIELDS, *OPTIONAL_FIELDS, *FLOATING_FIELDS)
    facts = facts_of(vessel, *names, *INTERNAL_ROOF_FIELDS, "factor_source", "documentation")
    told = facts_of(vessel, "group_basis")
    stored = [tank.chemical.as_component() for tank in (vessel, floated) if tank and tank.chemical]
    return Setup(
        int(vessel.group),
        told,
        facts,
        [vessel, vessel.chemical, floated],
        emit,
        own_devices(occasion),
        constants=stored,
        states_a_reduction=bool(vessel.vented_to),
    )


def _must_be_a_storage_vessel(occasion: Occasion, vessel: VesselDescription) -> None:
    """Whatever the average's basis: what the subpart does not regulate is no emission point of it."""
    chemical = vessel.chemical
    if chemical and chemical.cas in EXEMPT_IN_VESSELS:
        cause = f"{occasion.source.regulation.label} does not apply to a vessel of {chemical}, §63.1314(d)."
    elif chemical and occasion.definition.role(chemical) != Role.HAP:
        cause = f"{chemical} is not an organic HAP under §63.1312, so this is not a storage vessel."
    elif vessel.capacity and compare(vessel.capacity, SMALLEST_M3) < 0:
        cause = f"A vessel of less than {SMALLEST_M3} m³ is not a storage vessel under §63.1312."
    else:
        return
    raise Missing(f"{cause} Take it out of the average.")


def _must_agree_with_its_baseline(occasion: Occasion, then: VesselDescription) -> None:
    """§63.1332(d)(1): the control that a vessel had in 1990 earns nothing."""
    stated = occasion.point.baseline_percent
    if stated is not None and (stated < then.reduction_percent or (then.floats_freely and not stated)):
        raise Missing(
            f"“{then}” shows more control on November 15, 1990 than the point's {percent(stated)}. "
            "Correct one of the two."
        )


def _must_share_its_method(occasion: Occasion, vessel: VesselDescription) -> None:
    for point in occasion.plan_records.points_during(Span(occasion.day, occasion.day)):
        other = described_on(replace(occasion, point=point), occasion.day)
        if other and other.method != vessel.method:
            raise Missing(
                f"Every vessel of an average must use one method, §63.150(g)(3)(i)(C), and {point} differs."
            )


def _from_software(working: Working, usage: Usage, vessel: VesselDescription) -> Emissions:
    emissions: Emissions = {"uncontrolled_mg": usage.need("uncontrolled")}
    figures: list[Figure] = []
    if vessel.floats_freely:
        emissions["actual_mg"] = usage.need("actual")
        figures.append(mg("Under its floating roof", emissions["actual_mg"]))
    else:
        emissions["reduction_percent"] = vessel.reduction_percent
    title, result = "Uncontrolled emissions of the vessel", mg("ESu", emissions["uncontrolled_mg"])
    working.steps.append(
        Step(title, "§63.150(g)(3)(i)(C)", "As entered", figures, result, note=vessel.documentation)
    )
    return emissions
