from datetime import date

import pytest

from compliance.emissions import batches, throughput, totals
from compliance.emissions.lines import month_of, rolling
from compliance.emissions.per_batch import PerBatch
from compliance.emissions.pollutants import HAP, Pollutant
from compliance.plant.models import Site
from compliance.production.models import Recipe
from tests import plants
from tests.control import building
from tests.emissions.ledger import works
from tests.emissions.ledger.works import APRIL, DECEMBER, MARCH
from tests.monitoring.oxidizer import batch
from tests.trains import plant as beads


def test_a_count_is_spread_over_its_days_in_two_months(uncontrolled):
    count = works.count("2026-03-22", "2026-04-30", 20)  # 10 days in March and 30 in April.
    assert works.total(MARCH).emitted_kg == pytest.approx(5 * 100)
    assert works.total(APRIL)[:3] == (pytest.approx(15 * 100), pytest.approx(15 * 100), ())
    assert batches.logged(works.point(), APRIL) == [count]
    made = throughput.made(Site.objects.get(), month_of(APRIL), [works.point()])
    assert made.total("batches") == (pytest.approx(15), ())
    assert made.total("hap_kg") == (pytest.approx(15 * 900), ())
    assert made.total("product_kg").at_least


def test_counts_give_the_throughput_of_the_months_before_the_records(uncontrolled):
    site, october = Site.objects.get(), month_of(date(2025, 10, 1))
    assert throughput.made(site, october).total("batches").at_least
    works.count("2025-10-01", "2025-10-31", 12, run_jobs=False)
    assert throughput.made(site, october).total("batches") == (pytest.approx(12), ())


def test_a_batch_counts_in_the_month_that_it_starts_on_the_sites_clock(uncontrolled):
    batch("Late", "2026-03-31 23:30")  # April in UTC.
    assert [works.total(month).emitted_kg for month in (MARCH, APRIL)] == [100, 0]


def test_a_batch_emits_its_recipe_as_it_stood_on_its_day(uncontrolled):
    batch("Before", "2026-03-10 23:00", run_jobs=False)
    batch("After", "2026-03-11 01:00", run_jobs=False)
    works.count("2026-03-12", "2026-03-31", 4, run_jobs=False)
    plants.save(building.episode(works.vent(), "Charge"), assessed_emissions=30, on=date(2026, 3, 11))
    assert works.total(MARCH).emitted_kg == pytest.approx(100 + 5 * 50)
    behind = totals.behind(works.point(), MARCH)
    assert [(line.days.end.day, line.batches) for line in behind] == [(10, 1), (31, pytest.approx(5))]
    assert [step.value for step in behind[1].traces] == [30, 15, 5]

    charge = building.episode(works.vent(), "Charge")
    plants.save(charge, assessed_emissions=40, on=date(2026, 3, 20), corrects=True)
    assert works.total(MARCH).emitted_kg == pytest.approx(100 + 5 * 60)


def test_a_silent_log_is_a_gap_until_a_count_of_zero(uncontrolled):
    works.count("2026-02-01", "2026-02-28", 0, run_jobs=False)
    batch("Only", "2026-03-15 08:00")  # After 14 silent days, and before 16.
    march = works.total(MARCH)
    assert march.emitted_kg == 100
    assert [gap.what for gap in march.gaps] == [
        "No batches of Reactor of V-1 are logged for March 16, 2026 to March 31, 2026, and no count of zero."
    ]
    assert works.total(date(2026, 2, 1)) == (0, 0, (), 0)
    assert works.total(APRIL).at_least
    assert works.total(DECEMBER).at_least
    works.count("2026-03-16", "2026-04-30", 0)
    assert works.total(MARCH).gaps == works.total(APRIL).gaps == ()


def test_a_late_entry_ends_a_pause_that_ran_into_the_next_month(uncontrolled):
    works.count("2026-04-06", "2026-04-30", 1)
    assert works.total(APRIL).at_least
    batch("Found", "2026-03-25 08:00")
    assert not works.total(APRIL).at_least


def test_a_recipe_without_episodes_is_a_gap_that_does_not_name_it(uncontrolled):
    usual = plants.get(Recipe)
    secret = Recipe(unit_operation=usual.unit_operation, product=usual.product, name="Secret")
    plants.save(secret, hap_charged=1, material_charged=1, run_jobs=False)
    works.count("2026-03-01", "2026-03-31", 2, run_jobs=False)
    works.count("2026-03-01", "2026-03-31", 3, recipe=secret)
    march = works.total(MARCH)
    assert march.emitted_kg == pytest.approx(200)
    assert [gap.what for gap in march.gaps] == ["A recipe that was made has no episodes at this vent."]


def test_a_mass_with_no_composition_counts_as_hap_and_leaves_each_chemical_open(uncontrolled):
    plants.save(building.episode(works.vent(), "Charge"), {"composition": []}, corrects=True, run_jobs=False)
    works.count("2026-03-01", "2026-03-31", 1)
    solvent = works.total(MARCH, Pollutant.named("Solvent C8H8"))
    assert works.total(MARCH) == (pytest.approx(100), pytest.approx(100), (), 0)
    assert (solvent.emitted_kg, solvent.at_least) == (pytest.approx(20), True)


def test_a_vent_counts_only_on_its_days_in_service(uncontrolled):
    works.count("2026-03-01", "2026-04-29", 60, run_jobs=False)
    plants.save(works.vent(), started_on=date(2026, 3, 22), shut_down_on=date(2026, 4, 5))
    year = works.ledger(rolling(date(2026, 9, 1))).total(HAP)
    assert (year.emitted_kg, year.gaps) == (pytest.approx(15 * 100), ())


@pytest.mark.long
def test_a_lot_emits_in_its_own_vessel_and_all_down_its_train(org):
    beads.build()
    beads.log("A", "R-1", "2026-03-05T08:00-06:00", run_jobs=False)
    large = beads.log("B", "R-3", "2026-03-06T08:00-06:00")
    by_point = works.ledger(month_of(MARCH)).by("point", HAP)
    cubic_meters = {point.name: own.emitted_kg / beads.KG_PER_M3 for point, own in by_point.items()}
    assert cubic_meters == pytest.approx(
        {"V-1": 20, "V-2": 0, "V-3": 30, "V-T": 22 + 33, "V-D": 12 + 18}, rel=1e-4
    )
    assert large in batches.logged(works.point("V-D"), MARCH)

    site, recipe = Site.objects.get(), plants.get(Recipe)
    cycle = PerBatch(site).on(recipe, MARCH, beads.operation("R-3"))
    timeline = [(step.point.name, step.starts_after_min, step.minutes) for step in cycle.steps]
    assert timeline == [("V-3", 0, 40), ("V-T", 600, 30), ("V-D", 720, 20)]
    assert cycle.total(HAP).emitted_kg == pytest.approx(81 * beads.KG_PER_M3, rel=1e-4)
    for chosen in (None, [works.point("V-T"), works.point("V-D")]):
        assert throughput.made(site, month_of(MARCH), chosen).total("product_kg").value == pytest.approx(
            2.5 * 9000
        )

    plants.save(beads.step("Charge"), volume=10, corrects=True)  # Written for R-1, and run in R-3 too.
    again = works.ledger(month_of(MARCH)).total(HAP, points=[works.point("V-3")])
    assert again.emitted_kg == pytest.approx(15 * beads.KG_PER_M3, rel=1e-4)
