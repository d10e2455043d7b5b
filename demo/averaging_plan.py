"""The points of the fictional average."""

from datetime import date
from typing import Any

from calculations.years import DAY
from compliance.averaging.models import (
    AveragedPoint,
    AveragingPlan,
    HazardDemonstration,
    NominalEfficiency,
    PlannedRange,
    PreventionMeasure,
    StreamSample,
    StreamTest,
    VesselDescription,
    WaterCompound,
    WaterTest,
    WeightedChemical,
)
from compliance.batch_vents.models import BatchVent, Concentration, Episode
from compliance.batch_vents.models.episodes import EpisodeChemical
from compliance.continuous_vents.models import ContinuousVent, VentRoute
from compliance.control.models import ControlDevice
from compliance.plant.models import Chemical, ProcessUnit, Source, UnitOperation
from compliance.production.models import Product, Recipe
from compliance.records.changes import Change
from demo.author import typed

NAME = "Polystyrene average"
RECIPE = "Suspension beads"
START, SUBMITTED, APPROVED = date(2025, 10, 1), date(2025, 5, 28), date(2025, 9, 12)
TESTED = date(2025, 4, 22)
OXIDIZER = {"technique": "Regenerative thermal oxidizer TO-21", "controlled_on": date(2024, 10, 1)}


def _chemical(name: str) -> Chemical:
    return Chemical.objects.get(name=name)


def add(edits: Change) -> None:
    source = Source.objects.select_related("site").get(name="Polystyrene")
    plan = AveragingPlan(source=source, name=NAME, first_day=START, year_starts=START)
    plan.schedule_reference = plan.approval = "Permit TV-0300, condition 41 (fictional)"
    plan.submitted_on, plan.approved_on = SUBMITTED, APPROVED
    edits.save(plan)
    for add_points in (_continuous_vents, _recovery_section, _vessels, _wastewater, _batch_vent, _hazard):
        add_points(edits, plan)


def _point(
    edits: Change, plan: AveragingPlan, kind: str, *levels: PlannedRange, **values: Any
) -> AveragedPoint:
    return edits.save(
        typed(AveragedPoint(plan=plan, type=kind, first_day=START), **values), {"ranges": levels}
    )


def _continuous_vents(edits: Change, plan: AveragingPlan) -> None:
    def vent(name: str, *levels: PlannedRange, **values: Any) -> AveragedPoint:
        linked = ContinuousVent.objects.get(name=name)
        return _point(edits, plan, "continuous_vent", *levels, continuous_vent=linked, hours=700, **values)

    feed = vent("CV-202", PlannedRange(parameter="hours", maximum=744), baseline_percent=0).continuous_vent
    oxidizer = ControlDevice.objects.get(name="TO-21")  # The average is what lets this vent leave it.
    edits.save(VentRoute(vent=feed, device=oxidizer, first_day=oxidizer.first_day, last_day=START - DAY))
    vent("CV-204", PlannedRange(parameter="hours", minimum=450), baseline_percent=0, **OXIDIZER)
    request = NominalEfficiency(
        point=vent("CV-201", baseline_percent=0, **OXIDIZER),
        name="Three-bed oxidizer with a purge cycle",
        percent=99.3,
        stream_characteristics="A continuous process vent of 420 scfm, with 4,200 ppmv of styrene.",
        design="A third bed is purged before each valve change, so that no untreated gas escapes "
        "(fictional).",
        documentation="Three runs by Method 18 in March 2025 showed 99.5 percent.",
        parameters="Firebox temperature, which decides the destruction at a fixed residence time.",
    )
    decided = {"decision": "approved", "submitted_on": SUBMITTED, "decided_on": APPROVED}
    edits.save(typed(request, reference=plan.approval, **decided))


def _recovery_section(edits: Change, plan: AveragingPlan) -> None:
    usual = {"hours": 700, "production": "8400 tonne"}
    point = _point(edits, plan, "process_section", name="Material recovery", standard="c1", **usual)
    test = StreamTest(point=point, name="Test of April 2025", tested_on=TESTED)
    test.conditions = "After the devolatilizers' condensers, with the line at its usual rate."
    samples = [
        typed(StreamSample(vent=vent, chemical=_chemical(name), reduction=0), flow=flow, concentration=ppmv)
        for vent, flow, name, ppmv in (
            ("First devolatilizer", "6 scfm", "Styrene", "2400 ppmv"),
            ("First devolatilizer", "6 scfm", "Ethylbenzene", "900 ppmv"),
            ("Second devolatilizer", "3.5 scfm", "Styrene", "1500 ppmv"),
        )
    ]
    edits.save(typed(test, polymer_rate="12000 kg/h"), {"samples": samples})


def _vessels(edits: Change, plan: AveragingPlan) -> None:
    roof = {"technique": "External floating roof", "controlled_on": date(2019, 5, 1)}
    for name, psia, gallons, diameter, height, throughput, group, control in (
        ("T-11", 0.12, 600_000, "55 ft", "36 ft", 1_900_000, "2", roof),
        ("T-12", 0.19, 60_000, "22 ft", "22 ft", 210_000, "1", {}),
    ):
        values = {"name": name, "throughput": f"{throughput} gal", "baseline_percent": 0}
        point = _point(edits, plan, "storage_vessel", **values, **control)
        vessel = VesselDescription(point=point, name="As it stands", first_day=date(2019, 5, 1), group=group)
        vessel.group_basis = f"{gallons:,} gal of ethylbenzene at {psia} psia (a fictional determination)."
        vessel.chemical, vessel.roof = _chemical("Ethylbenzene"), "conforming" if control else "fixed"
        typed(vessel, capacity=f"{gallons} gal", diameter=diameter, height=height, paint="white_good")
        edits.save(typed(vessel, vapor_pressure=f"{psia} psia", atmospheric_pressure="14.6 psia"))


def _wastewater(edits: Change, plan: AveragingPlan) -> None:
    point = _point(
        edits,
        plan,
        "wastewater",
        name="WW-1",
        wastewater="process",
        hours=700,
        baseline_percent=0,
        technique="Small steam stripper, with its vapors condensed",
        controlled_on=date(2012, 3, 1),
        monitoring="Steam flow, feed flow and feed temperature, averaged daily in the historian, §63.143.",
    )
    test = WaterTest(point=point, name="Test of April 2025", tested_on=TESTED, group="1", vapor_percent=95)
    test.conditions = "At the vacuum system's hot well, and after the stripper. The mean of three runs."
    test.group_basis = "18 gal/min with 1,150 ppmw (a fictional determination)."
    compounds = [
        WaterCompound(chemical=_chemical(name), ppmw=ppmw, treated_ppmw=treated)
        for name, ppmw, treated in (("Styrene", 900, 110), ("Ethylbenzene", 250, 24))
    ]
    edits.save(typed(test, flow="18 gal/min"), {"compounds": compounds})


def _batch_vent(edits: Change, plan: AveragingPlan) -> None:
    line = edits.save(ProcessUnit(source=plan.source, name="Suspension line"))
    reactor = edits.save(UnitOperation(process_unit=line, name="R-251"))
    recipe = Recipe(unit_operation=reactor, product=edits.save(Product(name="Polystyrene")), name=RECIPE)
    edits.save(typed(recipe, hap_charged="9100 kg", material_charged="19000 kg"))
    vent = BatchVent(unit_operation=reactor, name="V-251", option="design_capacity", batches_per_year=600)
    vent.design_capacity, vent.confirmed = "A 14.6-hour cycle, all year (fictional).", True
    episode = Episode(
        vent=edits.save(vent), recipe=recipe, name="Charge and purge", type="engineering_assessment"
    )
    episode.ground, episode.approval = "approval", "Letter of March 2025 (fictional)"
    episode.documentation = "A material balance over ten batches."
    gas = typed(Concentration(chemical=_chemical("Styrene")), concentration="7000 ppmv")
    edits.save(
        typed(episode, assessed_emissions="2.9 kg", duration="90 min", flow="38 scfm"),
        {"concentrations": [gas], "composition": [EpisodeChemical(chemical=gas.chemical, percent=100)]},
    )
    point = _point(
        edits,
        plan,
        "batch_vent",
        PlannedRange(parameter="batches", minimum=24),
        batch_vent=vent,
        baseline_percent=0,
        production="450 tonne",
        monitoring="The balance line's valve position is logged for each batch, and a batch cannot start "
        "without it.",
    )
    measure = PreventionMeasure(point=point, name="Vapor balancing", first_day=date(2021, 6, 1))
    measure.description = "Displaced vapor returns to the feed tank. The figures before are of March 2021."
    edits.save(typed(measure, emissions_before="335 kg", production_before="370 tonne"))


def _hazard(edits: Change, plan: AveragingPlan) -> None:
    made = HazardDemonstration(
        plan=plan, name="Hazard index of May 2025", made_on=SUBMITTED, accepted_on=APPROVED
    )
    made.method = "Each chemical's yearly emissions, weighted by the inverse of a reference concentration."
    chemicals = [
        typed(
            WeightedChemical(chemical=_chemical(name), weight=weight, weight_source="Made up for the demo"),
            averaged=f"{averaged} kg",
            point_by_point=f"{separate} kg",
        )
        for name, averaged, separate, weight in (
            ("Styrene", 23_500, 33_000, 1),
            ("Ethylbenzene", 4900, 6300, 1.2),
        )
    ]
    edits.save(made, {"chemicals": chemicals})
