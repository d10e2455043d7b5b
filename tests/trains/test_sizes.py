"""A step's volumes in another vessel, and the lots that a second log stands for. Neither needs a database."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.batch_vents.models import BatchVent, Episode
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, Recipe
from compliance.production.received_lots import Lot, without_those_logged
from compliance.production.trains import Run

FIRST, LARGER = UnitOperation(pk=1, volume=40), UnitOperation(pk=2, volume=60)
TANK = UnitOperation(pk=3, volume=100)


@pytest.mark.parametrize(
    ("type", "written_for", "run_in", "expected"),
    [
        ("vapor_displacement", FIRST, LARGER, 12),
        ("empty_vessel_purge", FIRST, LARGER, 15),
        ("heating", FIRST, LARGER, 60 - 1.2 * 30),
        ("empty_vessel_purge", TANK, TANK, 10),
        ("heating", TANK, TANK, 100 - 1.2 * 90),
    ],
)
def test_ten_cubic_meters_for_a_batch_a_fifth_larger(type, written_for, run_in, expected):
    step = Episode(type=type, volume=10, vent=BatchVent(unit_operation=written_for))
    run = Run(Recipe(unit_operation=FIRST), LARGER, run_in, 1.2, None, None, None)
    assert step.scaled_to(run).get("volume", 10) == pytest.approx(expected)


def batch(name, offset):
    return Batch(name=name, day=date(2026, 6, 1) + timedelta(days=offset), recipe=Recipe(name="Grade A"))


@given(st.lists(st.tuples(st.integers(0, 60), st.none() | st.integers(0, 14)), max_size=20))
def test_a_lot_counts_once_whether_or_not_it_is_logged_again_under_its_number(lots):
    made = [batch(f"L{n}", started) for n, (started, _) in enumerate(lots)]
    again = [batch(f"L{n}", started + wait) for n, (started, wait) in enumerate(lots) if wait is not None]
    arriving = sorted((Lot(one, one.day, 1, 5, 9, None) for one in made), key=lambda lot: lot.day)
    left = without_those_logged(arriving, again)
    assert sorted([*(lot.entry.name for lot in left), *(one.name for one in again)]) == sorted(
        one.name for one in made
    )
