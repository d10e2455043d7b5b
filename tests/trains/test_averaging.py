"""Vents of a train in an emissions average."""

import pytest

from compliance.plant.models import Source
from compliance.production.models import BatchCount, Recipe
from tests import plants
from tests.averaging import building
from tests.trains.plant import KG_PER_M3, operation, vent

pytestmark = [pytest.mark.usefixtures("train"), pytest.mark.long]


def count(vessel, batches):
    made = BatchCount(unit_operation=operation(vessel), recipe=plants.get(Recipe), batches=batches)
    plants.save(made, first_day=building.JANUARY, last_day=building.JANUARY.replace(day=31), run_jobs=False)


def test_a_month_counts_each_vessels_batches_at_their_size_and_waits_for_every_log(clock):
    clock.move_to("2026-02-10")
    plan = building.plan(plants.get(Source), run_jobs=False)
    larger, tank = (
        building.point(plan, "batch_vent", batch_vent=vent(name), run_jobs=False) for name in ("V-3", "V-T")
    )
    count("R-1", 10)
    count("R-3", 4)
    assert "has nothing for" in str(building.row(tank))
    count("R-2", 0)
    assert building.row(larger)["actual_mg"] == pytest.approx(4 * 30 * KG_PER_M3 / 1000)
    assert building.row(tank)["actual_mg"] == pytest.approx((10 * 22 + 4 * 33) * KG_PER_M3 / 1000)
