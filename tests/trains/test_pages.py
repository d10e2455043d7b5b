"""A train as its staff meet it: the forms, the feed, the pages and the report."""

from datetime import date

import pytest

from compliance.batch_vents.models import BatchVent, Limitation, SuspectedChange
from compliance.production.models import Batch, BatchCount, Product, Recipe, RecipeEquipment
from compliance.tenancy.current import org_url
from reports import drafting
from reports.following.sums import sums_in
from tests import pages, plants
from tests.api.conftest import with_token
from tests.reports.reporting import periodic, wording
from tests.trains import plant
from tests.trains.plant import log, operation, vent

pytestmark = pytest.mark.usefixtures("train")
YEAR = {"first_day": date(2025, 11, 16), "last_day": date(2026, 11, 15)}


def logged():
    return [
        (one.name, one.unit_operation.name, one.mass("product_yield"))
        for one in Batch.objects.order_by("name")
    ]


def test_the_days_form_logs_a_lot_in_a_like_vessel_with_its_yield(staff):
    line = {"recipe": f"{plants.get(Recipe).pk}-{operation('R-3').pk}", "name": "L1", "time": "08:00"}
    line |= {"product_yield": "13000", "product_yield_unit": "kg"}
    url = f"{org_url('batch-log')}?unit_operation={operation('D-1').pk}"
    pages.submit(staff, url, **{f"batches__0__{name}": value for name, value in line.items()})
    assert logged() == [("L1", "R-3", 13_000)]


def test_the_feed_and_an_import_name_a_recipe_in_any_of_its_vessels():
    api = with_token(plants.member("staff"), "staff")
    sent = {"unit_operation": "R-2", "recipe": "grade a", "name": "L1", "started": "2026-07-01T08:00"}
    for outcome in ("added", "unchanged"):
        answer = api.post("batches/bulk/", {"batches": [sent | {"product_yield": "8800 kg"}]})
        assert answer.json()["batches"][0]["outcome"] == outcome
    assert api.post("batches/bulk/", {"batches": [sent | {"product_yield": "8000 kg"}]}).status_code == 409
    plant.load(batches=["Lot,Reactor,Grade,Started,Yield (kg)", "L2,R-3,Grade A,2026-07-02 08:00,"])
    assert logged() == [("L1", "R-2", 8800), ("L2", "R-3", 13_500)]


def test_after_a_merger_a_name_means_the_recipe_of_the_batchs_day():
    merged, day = plants.get(Recipe), date(2026, 7, 1)
    plants.retire(plants.get(RecipeEquipment, equipment__name="R-2"), corrects=True)
    own = Recipe(unit_operation=operation("R-2"), product=plants.get(Product), name="Grade A")
    plants.save(own, hap_charged=10_000, material_charged=20_000, corrects=True, run_jobs=False)
    plants.retire(own, on=day)
    like = RecipeEquipment(recipe=merged, equipment=operation("R-2"), role="vessel")
    plants.save(like, on=day, run_jobs=False)
    rows = [
        "Batch,Unit operation,Recipe,Started",
        "L1,R-2,Grade A,2026-06-30 08:00",
        "L2,R-2,Grade A,2026-07-01 08:00",
    ]
    for _ in range(2):
        plant.load(batches=rows)
        assert [(one.recipe, one.version) for one in Batch.objects.order_by("name")] == [
            (own, 1),
            (merged, 1),
        ]


def test_pages_show_the_train_and_what_a_vessel_lacks(staff):
    shown = pages.text(staff.get(plants.get(Recipe).get_absolute_url()))
    assert "A batch starts in R-1, R-2 or R-3, and then passes through T-1 and D-1." in shown
    assert "D-1 from R-3 As the train states 165" in shown  # 75 kg, in lb.
    assert "Charge Vapor displacement" in pages.text(staff.get(vent("V-2").get_absolute_url()))
    plants.save(BatchVent(unit_operation=operation("R-2"), name="V-2B", batches_per_year=500))
    assert "R-2 has several vents" in pages.text(staff.get(vent("V-2").get_absolute_url()))


def test_a_lot_of_a_larger_recipe_is_suspected_at_each_vent_that_it_reaches():
    larger = Recipe(
        unit_operation=operation("R-1"), product=plants.get(Product), name="B", in_production=False
    )
    plants.save(larger, hap_charged=16_000, material_charged=20_000, corrects=True, run_jobs=False)
    plants.save(
        RecipeEquipment(recipe=larger, equipment=operation("T-1"), role="downstream", position=1),
        corrects=True,
    )
    log("L1", "R-1", "2026-06-01 08:00", larger)
    assert sorted(one.vent.name for one in SuspectedChange.objects.all()) == ["V-1", "V-T"]


@pytest.mark.long
def test_a_report_adds_up_what_the_dryer_received_and_keeps_a_secret_recipe():
    recipe = plants.get(Recipe)
    for vessel, batches in (("R-1", 100), ("R-2", 0)):
        plants.save(BatchCount(unit_operation=operation(vessel), recipe=recipe, batches=batches, **YEAR))
    log("L1", "R-3", "2026-06-01 08:00")
    plants.save(Limitation(vent=vent("V-D"), counts="hap", effective_on=YEAR["first_day"]), limit="90000 kg")
    content = drafting.read(periodic()).content
    (stated,) = sums_in(content)
    terms = stated.terms(content, "D-1")
    assert stated.stated.value == pytest.approx(100 * 50 + 75)
    assert (sorted(round(term.kg) for term in terms), stated.rest_kg(terms)) == ([75, 5000], 0)
    assert "is undetermined" in wording(periodic())  # The log of R-3 has gaps.
    plants.save(recipe, confidential=True)
    assert "Batches 101" in wording(periodic())
    assert not any(secret in wording(periodic(), public=True) for secret in ("Grade A", "Batches 101"))
