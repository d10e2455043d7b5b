"""Process sections, storage vessels and wastewater streams, which only the average describes."""

from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.text import capfirst

from calculations import catalog
from calculations.figures import written
from calculations.inputs import Missing
from calculations.jjj.averaging.eligibility import BASELINE_DATE
from calculations.jjj.averaging.month import mg
from calculations.jjj.averaging.vents import RECOVERY_GROUP_KG_PER_MG
from calculations.jjj.vapor import BASIS_NAMES, COUNTED_ROLES
from calculations.trace import Figure, Step
from calculations.years import Span, long_date
from compliance.averaging.models import NominalEfficiency, StreamTest, VesselDescription, WaterTest
from compliance.averaging.models.vessels import FLOATING_FIELDS, INTERNAL_FIELDS, OPTIONAL_FIELDS, TANK_FIELDS
from compliance.averaging.setups.base import (
    Occasion,
    Setup,
    Terms,
    Usage,
    Working,
    own_devices,
    percent,
    stream_facts,
)
from compliance.control.models import ControlDevice
from compliance.plant.models import Chemical
from compliance.records.display import facts_of

MASSES = ("uncontrolled_mg", "actual_mg", "credited_actual_mg", "allowed_mg")
EXEMPT_IN_VESSELS = ("100-42-5", "107-21-1")
"""Styrene and ethylene glycol, at an existing source."""


def _must_be_in_service(occasion: Occasion, device: ControlDevice | None) -> None:
    """An entered reduction would otherwise count on days when nothing achieved it, or watched over it."""
    if device and not occasion.projected and not device.serves_on(occasion.day):
        raise Missing(
            f"Its reduction cannot count on {long_date(occasion.day)}, when {device} is not in service. "
            "Describe the point as it was then, or end it and add another with the new device."
        )


def _must_count(occasion: Occasion, chemical: Chemical | None) -> None:
    basis = str(occasion.dossier.plan.basis)
    if chemical and chemical.role not in COUNTED_ROLES[basis]:
        raise Missing(f"The average counts {BASIS_NAMES[basis]}, and {chemical} does not count as that.")


def process_section(occasion: Occasion) -> Setup:
    dossier, point = occasion.dossier, occasion.point
    tests = ((each.tested_on, each) for each in dossier.of(point, StreamTest))
    test, nominal = occasion.representative(tests), occasion.nominal()
    vents = test.vents()
    if any(each["reduction_percent"] for each in vents):
        occasion.must_not_reach_past_its_control(test.tested_on)
        _must_be_in_service(occasion, occasion.point.device)
    fixed = {
        "standard": str(point.standard),
        "vents": vents,
        "tested_polymer_kg_per_hour": test.polymer_rate,
        "basis": str(dossier.plan.basis),
        "nominal_efficiency_percent": nominal and nominal.percent,
    }
    levels = catalog.run("jjj.averaging_section", fixed | {"hours": 1, "polymer_mg": 1}).outputs

    def emit(working: Working, usage: Usage) -> Terms:
        polymer_mg = usage.need("production")
        found = working.run(
            "jjj.averaging_section", fixed | {"hours": usage.need("hours"), "polymer_mg": polymer_mg}
        )
        baseline = None if point.baseline_level is None else point.baseline_level * polymer_mg / 1000
        return {name: found[name] for name in MASSES} | {"baseline_mg": baseline}

    before = f"{written(levels['uncontrolled_kg_per_mg'], [RECOVERY_GROUP_KG_PER_MG])} kg/Mg"
    facts = [
        ("Test", f"{test} ({long_date(test.tested_on)})"),
        *stream_facts(vents),
        *((f"Reduction at {each['name']}", percent(each["reduction_percent"])) for each in vents),
        ("Actual emission level", f"{written(levels['actual_kg_per_mg'])} kg/Mg"),
    ]
    told = [*facts_of(point, "standard"), ("Uncontrolled emission level", before)]
    return Setup(levels["group"], told, facts, [test], emit, own_devices(occasion))


def described_on(occasion: Occasion, day: date) -> VesselDescription | None:
    begun = (each for each in occasion.dossier.of(occasion.point, VesselDescription) if each.first_day <= day)
    return max(begun, key=lambda each: each.first_day, default=None)


def description_of(occasion: Occasion) -> VesselDescription:
    if not (vessel := described_on(occasion, occasion.day)):
        raise Missing(f"No description of the vessel is in force on {long_date(occasion.day)}.")
    return vessel


def storage_vessel(occasion: Occasion) -> Setup:
    vessel = description_of(occasion)
    if vessel.chemical and vessel.chemical.cas in EXEMPT_IN_VESSELS:
        raise Missing(
            f"Subpart JJJ does not apply to a vessel of {vessel.chemical}, §63.1314(d). Take it out of the "
            "average."
        )
    _must_count(occasion, vessel.chemical)
    _must_share_its_method(occasion, vessel)
    if vessel.vented_to:
        _must_be_in_service(occasion, occasion.point.device)
    then = described_on(occasion, BASELINE_DATE)
    by_software = vessel.method == vessel.Method.SOFTWARE
    floated = then if then and then.floats_freely and not by_software else None
    if then and not floated:
        _must_agree_with_its_baseline(occasion, then)

    def losses(working: Working, usage: Usage, of: VesselDescription, *, floating: bool) -> float:
        gallons = 12 * usage.need("throughput") / usage.months
        if floating:
            found = working.run("tanks.floating_roof", of.floating_roof(gallons))
        else:
            found = working.run("tanks.fixed_roof", of.fixed_roof(gallons))
        return float(found["emissions_mg_per_month"]) * usage.months

    def emit(working: Working, usage: Usage) -> Terms:
        terms: Terms = {"older_device": vessel.vented_to == vessel.Device.OLDER}
        if by_software:
            return terms | _from_software(working, usage, vessel)
        terms["uncontrolled_mg"] = losses(working, usage, vessel, floating=False)
        if vessel.floats_freely:
            terms["actual_mg"] = losses(working, usage, vessel, floating=True)
        else:
            terms["reduction_percent"] = vessel.reduction_percent
        if floated:
            terms["baseline_mg"] = losses(working, usage, floated, floating=True)
            working.steps[-1] = replace(working.steps[-1], title=f"{working.steps[-1].title}, as in 1990")
        if usage.months < 1:
            working.steps[-1] = replace(
                working.steps[-1], note=f"These days are {written(usage.months)} of a month."
            )
        return terms

    names = ("roof", "vented_to", "reduction", "method", *TANK_FIELDS, *OPTIONAL_FIELDS, *FLOATING_FIELDS)
    facts = facts_of(vessel, *names, *INTERNAL_FIELDS, "documentation")
    told = facts_of(vessel, "group_basis")
    return Setup(
        int(vessel.group), told, facts, [vessel, vessel.chemical, floated], emit, own_devices(occasion)
    )


def _must_agree_with_its_baseline(occasion: Occasion, then: VesselDescription) -> None:
    """§63.1332(d)(1): the control that a vessel had in 1990 earns nothing."""
    stated = occasion.point.baseline_percent
    if stated is not None and (stated < then.reduction_percent or (then.floats_freely and not stated)):
        raise Missing(
            f"“{then}” shows more control on November 15, 1990 than the point's {percent(stated)}. "
            "Correct one of the two."
        )


def _must_share_its_method(occasion: Occasion, vessel: VesselDescription) -> None:
    for point in occasion.dossier.points_during(Span(occasion.day, occasion.day)):
        other = described_on(replace(occasion, point=point), occasion.day)
        if other and other.method != vessel.method:
            raise Missing(
                f"Every vessel of an average must use one method, §63.150(g)(3)(i)(C), and {point} differs."
            )


def _from_software(working: Working, usage: Usage, vessel: VesselDescription) -> Terms:
    terms: Terms = {"uncontrolled_mg": usage.need("uncontrolled")}
    figures: list[Figure] = []
    if vessel.floats_freely:
        terms["actual_mg"] = usage.need("actual")
        figures.append(mg("Under its floating roof", terms["actual_mg"]))
    else:
        terms["reduction_percent"] = vessel.reduction_percent
    title, result = "Uncontrolled emissions of the vessel", mg("ESu", terms["uncontrolled_mg"])
    working.steps.append(
        Step(title, "§63.150(g)(3)(i)(C)", "As entered", figures, result, note=vessel.documentation)
    )
    return terms


def water_test_of(occasion: Occasion) -> WaterTest:
    dossier, point = occasion.dossier, occasion.point
    measure = dossier.measure(point, occasion.day)
    tests = (each for each in dossier.of(point, WaterTest) if not (measure and each == measure.water_before))
    return occasion.representative((each.tested_on, each) for each in tests)


def wastewater(occasion: Occasion) -> Setup:
    test = water_test_of(occasion)
    if test.vapor_percent is not None:
        occasion.must_not_reach_past_its_control(test.tested_on)
        for unit in occasion.dossier.units_serving(occasion.point, occasion.day):
            _must_be_in_service(occasion, unit.device)
    if test.vapor_percent:
        _must_be_in_service(occasion, occasion.point.device)
    vapor, treatment = occasion.nominal(), occasion.nominal(NominalEfficiency.Of.TREATMENT)

    def emit(working: Working, usage: Usage) -> Terms:
        inputs = water_inputs(occasion, test, usage.need("hours")) | {
            "nominal_efficiency_percent": vapor and vapor.percent,
            "nominal_treatment_percent": treatment and treatment.percent,
        }
        found = working.run("jjj.averaging_wastewater", inputs)
        return found | water_limits(occasion, int(test.group), found)

    facts = [("Test", f"{test} ({long_date(test.tested_on)})"), *facts_of(test, "flow", "vapor_percent")]
    for each in test.compounds.all():
        treated = "" if each.treated_ppmw is None else f", {each.treated_ppmw:g} once treated"
        measured = f", Fm {each.fm:g}" if each.fm else ""
        facts.append(
            (capfirst(str(each)), f"{each.ppmw:g} ppmw{treated}; Fe {each.fe:g}, Fr {each.fr:g}{measured}")
        )
    facts += facts_of(test, "factor_source")
    told = facts_of(test, "group_basis")
    return Setup(int(test.group), told, facts, [test, treatment], emit, own_devices(occasion))


def water_inputs(occasion: Occasion, test: WaterTest, hours: float) -> dict[str, Any]:
    for each in test.compounds.all():
        _must_count(occasion, each.chemical)
    point, baseline = occasion.point, None
    if point.baseline_vapor_percent is not None and point.baseline_percent is not None:
        baseline = {
            "removal_percent": point.baseline_percent,
            "vapor_control_percent": point.baseline_vapor_percent,
        }
    return test.discharge(hours) | {"vapor_control_percent": test.vapor_percent, "baseline": baseline}


def water_limits(occasion: Occasion, group: int, found: dict[str, Any], scale: float = 1) -> Terms:
    """What a stream is measured against. With no baseline on record it has none."""
    return {
        "allowed_mg": scale * found["allowed_mg"] if group == 1 else None,
        "baseline_mg": None if occasion.point.baseline_percent is None else scale * found["baseline_mg"],
    }
