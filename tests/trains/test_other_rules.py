"""The same trains under subpart W and the PVC rule."""

from datetime import date

import pytest

from calculations.years import Span
from compliance.epoxy.models import Demonstration, ResinPoint
from compliance.monitoring.venting import Venting
from compliance.plant.models import Site, UnitOperation
from compliance.production.copying import copy_recipe
from compliance.production.models import Batch, Recipe, RecipeEquipment
from compliance.pvc import models as pvc
from compliance.pvc.calculation_inputs import batch_log
from compliance.records.changes import change
from tests import plants
from tests.pvc import building
from tests.trains import plant

pytestmark = [pytest.mark.long, pytest.mark.usefixtures("org")]
RESIN = {
    "sources": [
        "Source,Site,Time zone,Rule,New or existing,Compliance date,Records start",
        "Beads,Works,America/Chicago,W,existing,1998-03-08,2026-07-01",
    ],
    **{name: plant.TABLES[name] for name in ("chemicals", "mixtures", "unit_operations")},
    "recipes": ["Unit operation,Product,Recipe", "R-1,Resin,Grade A"],
    "recipe_equipment": [
        "Recipe,Equipment,Role,Place in the train",
        *("Grade A,R-3,like vessel,", "Grade A,T-1,downstream,1"),
    ],
    "compliance_bases": ["Affected source,Resin", "Beads,wsr"],
    "recipe_outputs": ["Recipe,Batches in a normal year,Average product per batch (kg)", "Grade A,100,9000"],
    "resin_points": [
        "Affected source,Name,Type,Unit operation,Contains a chlorinated compound",
        *(f"Beads,V-{name},batch_vent,{name},no" for name in ("R-1", "R-3", "T-1")),
    ],
    "resin_episodes": [
        "Vent,Recipe,Name,Method,Liquid in the vessel,Temperature (K),Volume (m3)",
        *("V-R-1,Grade A,Charge,displacement,Feed,300,20", "V-T-1,Grade A,Transfer,displacement,Feed,300,10"),
    ],
}


def displaced():
    """By point, the m3 of saturated gas in a year."""
    points = Demonstration.objects.get().outputs["points"]
    return {one["name"]: round(one["lb_per_year"] * 0.45359237 / plant.KG_PER_M3) for one in points}


def test_a_resin_recipes_batches_are_shared_among_its_vessels():
    plant.load(**RESIN)
    assert displaced() == {"V-R-1": 50 * 20, "V-R-3": 50 * 30, "V-T-1": 50 * 10 + 50 * 15}
    plants.save(plants.get(RecipeEquipment, equipment__name="R-3"), share=80)
    assert displaced() == {"V-R-1": 20 * 20, "V-R-3": 80 * 30, "V-T-1": 20 * 10 + 80 * 15}
    with change(plants.TESTER) as edits:
        edits.save(plants.fill(copy_recipe(edits, plants.get(Recipe), "Grade B"), in_production=True))
    plants.work()
    assert displaced()["V-R-3"] == 2 * 80 * 30

    plants.retire(plants.get(ResinPoint, "V-R-3"))
    assert not Demonstration.objects.get().outputs["complete"]


def test_a_pvc_profile_and_its_venting_have_each_vessels_batches():
    building.source(plants.save(Site(name="Works", time_zone="America/Chicago")))
    recipe, first, day = plants.get(Recipe), plants.get(pvc.PvcVent), date(2026, 7, 1)
    second = plants.save(UnitOperation(process_unit=first.unit_operation.process_unit, name="R-2"))
    vent = pvc.PvcVent(unit_operation=second, name="V-2", type="batch", device=first.device)
    plants.save(vent, first_day=building.START, corrects=True)
    plants.save(
        RecipeEquipment(recipe=recipe, equipment=second, role="vessel", batch_size=200), corrects=True
    )
    result = pvc.ProfileResult.objects.get()
    assert [one.place for one in result.found if one.key == "unscheduled"] == ["K-67 in R-2"]

    schedule = [pvc.ScheduledBatch(recipe=recipe, vessel=vessel, starts_at=0) for vessel in (None, second)]
    plants.save(plants.get(pvc.PvcProfile), {"schedule": schedule}, corrects=True)
    assert pvc.ProfileResult.objects.get().load_kg_per_h == pytest.approx(6 + 2 * 6)

    plants.save(Batch(unit_operation=second, recipe=recipe, name="L1", started=building.at("07-01T08:00")))
    episodes = Venting(first.device, Span(day, day)).episodes
    assert [(one.name, one.timing.point.record.name) for one in episodes] == [
        ("Charge", "V-2"),
        ("Strip", "V-2"),
    ]


def test_a_lot_that_a_pvc_dryer_logs_too_is_in_a_profile_once():
    building.source(plants.save(Site(name="Works", time_zone="America/Chicago")))
    recipe, first, day = plants.get(Recipe), plants.get(pvc.PvcVent), date(2026, 7, 1)
    dryer = building.save(UnitOperation(process_unit=first.unit_operation.process_unit, name="D-1"))
    vent = pvc.PvcVent(unit_operation=dryer, name="V-2", type="batch", device=first.device)
    building.save(vent, first_day=building.START, corrects=True)
    building.save(
        RecipeEquipment(recipe=recipe, equipment=dryer, role="downstream", position=1), corrects=True
    )
    own = building.save(Recipe(unit_operation=dryer, product=recipe.product, name="Drying"), lots="received")
    for made in (recipe, own):
        building.episode(vent, made, "Dry", 3, "8 h" if made == recipe else "0 h", "1 h")
    building.save(
        Batch(
            unit_operation=recipe.unit_operation, recipe=recipe, name="L1", started=building.at("07-01T08:00")
        )
    )
    building.save(Batch(unit_operation=dryer, recipe=own, name="D-77", started=building.at("07-01T16:00")))
    recipes = [{"id": recipe.pk, "vessel_id": recipe.unit_operation_id}, {"id": own.pk}]
    assert [batch.name for batch in batch_log(recipes, Span(day, day))] == ["L1"]
    building.save(own, lots="separate")
    assert [batch.name for batch in batch_log(recipes, Span(day, day))] == ["L1", "D-77"]
