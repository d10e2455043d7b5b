"""A lot is logged once, and each unit operation of its train receives it."""

from datetime import date

import pytest

from calculations.days import Days
from calculations.years import Span
from compliance.plant.models import Source, UnitOperation
from compliance.production import batch_log, log_gaps
from compliance.production.models import BatchCount, Product, Recipe, RecipeEquipment
from compliance.records.changes import Rejected
from tests import plants
from tests.trains.plant import log, operation

pytestmark = pytest.mark.usefixtures("train")
YEAR = Span(date(2025, 11, 16), date(2026, 11, 15))
JUNE = {"first_day": date(2026, 6, 1), "last_day": date(2026, 6, 30)}


def charged(name):
    """The batches, and the kg of HAP and of material."""
    key = operation(name).pk
    own = batch_log.charges([key], YEAR.start)[key]
    return tuple(round(sum(getattr(one, part) for one in own), 6) for part in ("batches", "hap", "material"))


def count(vessel, batches, recipe=None, **values):
    made = BatchCount(unit_operation=operation(vessel), recipe=recipe or plants.get(Recipe), batches=batches)
    return plants.save(made, run_jobs=False, **JUNE | values)


def dryers_own(name, lots=""):
    recipe = Recipe(unit_operation=operation("D-1"), product=plants.get(Product), name=name)
    return plants.save(recipe, hap_charged=40, material_charged=9000, lots=lots, run_jobs=False)


def test_lots_reach_downstream_at_their_vessels_size():
    log("L1", "R-1", "2026-06-01 08:00")
    log("L2", "R-3", "2026-06-01 09:00")
    assert (charged("R-1"), charged("R-2"), charged("R-3")) == ((1, 10e3, 20e3), (0, 0, 0), (1, 15e3, 30e3))
    assert (charged("T-1"), charged("D-1")) == ((2, 25e3, 50e3), (2, 125, 23_750))


def test_a_lots_own_masses_and_yield_go_with_it():
    log("L1", "R-1", "2026-06-01 08:00", hap_charged=9000, material_charged=18_000)
    assert (charged("T-1"), charged("D-1")) == ((1, 9000, 18_000), (1, 45, 8550))
    log("L2", "R-1", "2026-06-02 08:00", product_yield=4500)
    assert (charged("T-1"), charged("D-1")) == ((2, 19_000, 38_000), (2, 70, 13_300))


def test_each_vessel_has_its_own_count_of_a_recipe():
    count("R-1", 10)
    count("R-3", 4, product_yield=27_000)
    assert charged("D-1") == (14, 10 * 50 + 4 * 75 / 2, 10 * 9500 + 4 * 14_250 / 2)


def test_a_lot_is_not_logged_again_downstream():
    with pytest.raises(Rejected, match="D-1 receives Grade A from its train"):
        log("L1", "D-1", "2026-06-01 08:00")


def test_a_yield_over_the_charge_is_refused():
    with pytest.raises(Rejected) as rejected:
        log("L1", "R-1", "2026-06-01 08:00", product_yield=20_001)
    assert rejected.value.problems[0].field == "product_yield"


def test_a_lot_in_the_dryers_own_log_counts_once():
    first = plants.get(Recipe)
    log("L1", "R-1", "2026-06-01 08:00", first)
    log("L2", "R-1", "2026-06-01 20:00", first)
    log("l1", "D-1", "2026-06-02 08:00", dryers_own("Drying", "received"))
    assert charged("D-1") == (2, 90, 18_500)


def test_the_dryers_own_log_must_say_whether_it_repeats_the_lots():
    log("L1", "R-1", "2026-06-01 08:00")
    drying = dryers_own("Drying")
    with pytest.raises(Rejected, match=r"D-1 receives lots from a train.* could count twice"):
        log("D-77", "D-1", "2026-06-02 08:00", drying)
    plants.save(drying, lots="received", run_jobs=False)
    log("D-77", "D-1", "2026-06-02 08:00", drying)
    assert charged("D-1") == (1, 40, 9000)
    plants.save(drying, lots="separate", run_jobs=False)
    assert charged("D-1") == (2, 90, 18_500)
    with pytest.raises(Rejected) as rejected:
        plants.save(drying, lots="")
    assert rejected.value.problems[0].field == "lots"


def test_a_train_is_not_led_into_equipment_whose_log_may_repeat_it():
    grade, line = plants.get(Recipe), operation("D-1").process_unit
    screen = plants.save(UnitOperation(process_unit=line, name="S-1"), run_jobs=False)
    own = Recipe(unit_operation=screen, product=grade.product, name="Screening")
    count("S-1", 8, plants.save(own, hap_charged=40, material_charged=9000, run_jobs=False))
    onward = RecipeEquipment(recipe=grade, equipment=screen, role="downstream", position=3)
    with pytest.raises(Rejected, match="on the recipe Screening, say whether"):
        plants.save(onward, corrects=True)


def test_the_dryers_own_count_of_a_grade_stands_for_as_many_lots():
    count("R-1", 10)
    count("D-1", 8, dryers_own("Grade A"))
    assert charged("D-1") == (10, 8 * 40 + 2 * 50, 8 * 9000 + 2 * 9500)


def test_lots_arrive_only_while_the_equipment_is_in_the_train():
    count("R-1", 30)
    plants.retire(plants.get(RecipeEquipment, equipment__name="D-1"), on=date(2026, 6, 11))
    assert (charged("T-1")[0], charged("D-1")[0]) == (30, 10)


def test_the_lots_of_a_retired_recipe_still_go_down_its_train():
    count("R-3", 30)
    plants.retire(plants.get(Recipe), on=date(2026, 6, 11))
    assert charged("D-1") == (30, 30 * 75, 30 * 14_250)


def test_a_gap_in_any_vessels_log_is_a_gap_downstream():
    whole = {"first_day": YEAR.start, "last_day": YEAR.end}
    count("R-1", 300, **whole)
    count("R-2", 0, **whole)
    count("R-3", 100, first_day=YEAR.start, last_day=date(2026, 9, 30))
    dryer, autumn = operation("D-1"), Days(Span(date(2026, 10, 1), YEAR.end))
    assert log_gaps.unlogged(plants.get(Source), [dryer.pk], YEAR) == {dryer.pk: autumn}
    assert log_gaps.remedy(dryer, autumn).label.startswith("Log the batches of R-3")
