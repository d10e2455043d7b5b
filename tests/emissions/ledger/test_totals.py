from datetime import date, timedelta
from math import fsum

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from calculations import intervals
from compliance.emissions import lapses, points
from compliance.emissions.lines import month_of
from compliance.emissions.pollutants import HAP
from compliance.plant.models import Site
from compliance.production.models import BatchCount, Recipe
from compliance.records.changes import change, rehearsal
from tests import plants
from tests.control import building
from tests.emissions.ledger import works

FIRST = date(2025, 11, 16)
COUNTS = st.lists(st.tuples(st.integers(1, 60), st.integers(0, 50), st.booleans()), min_size=1, max_size=6)


@pytest.mark.long
def test_totals_agree_however_they_are_grouped(uncontrolled):
    works.add_vent(building.source("Others"), "V-2", "C7H8")
    works.state(works.permitted("thermal_incinerator", "TO-1", "Charge"), 90)
    recipes = list(Recipe.objects.order_by("pk"))

    @settings(max_examples=15, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(COUNTS)
    def check(counts):
        with rehearsal():
            day, expected = FIRST, 0
            with change(plants.TESTER) as edits:
                for days, batches, second in counts:
                    recipe, last = recipes[second], day + timedelta(days=days - 1)
                    made = {"unit_operation": recipe.unit_operation, "recipe": recipe, "batches": batches}
                    edits.save(BatchCount(**made, first_day=day, last_day=last))
                    day, expected = last + timedelta(days=1), expected + batches * (100 if second else 28)
            plants.work()
            ledger = works.ledger()
            whole = ledger.total(HAP)
            groupings = [ledger.by(name, HAP) for name in ("month", "point", "source", "recipe", "origin")]
            years = {year: ledger.year(HAP, year) for year in (2025, 2026)}
            for parts in (*groupings, ledger.by_chemical(), years):
                assert fsum(part.emitted_kg for part in parts.values()) == pytest.approx(expected)
                assert fsum(part.uncontrolled_kg for part in parts.values()) == pytest.approx(
                    whole.uncontrolled_kg
                )
            for parts in (*groupings[:3], years):
                assert {gap for part in parts.values() for gap in part.gaps} == set(whole.gaps)

    check()


SPANS = st.lists(st.tuples(st.integers(0, 40), st.integers(1, 20)), max_size=4).map(
    lambda own: intervals.union((start, start + length) for start, length in own)
)


@given(SPANS, SPANS, st.lists(st.integers(0, 50), min_size=1, max_size=5), st.integers(1, 9))
def test_the_lapses_of_two_devices_are_those_of_each_second(first, second, starts, seconds):
    series = lapses.Series([{lapses.LOST: first}, {lapses.UNSHOWN: second}])
    expected = {}
    for moment in (start + n for start in starts for n in range(seconds)):
        held = [any(a <= moment < b for a, b in spans) for spans in (first, second)]
        state = lapses.LOST if held[0] else None, lapses.UNSHOWN if held[1] else None
        expected[state] = expected.get(state, 0) + 1 / seconds
    assert series.counts(np.array(starts, dtype=float), seconds) == pytest.approx(expected)


def test_namesakes_are_told_apart_and_tags_are_in_the_order_of_their_numbers(uncontrolled):
    site, other = Site.objects.get(), building.vent(works.vent().source, "V-10")
    assert [str(point) for point in points.named(site, "v-10, V-1;V-10").points] == ["V-10", "V-1"]
    plants.save(other, name="V-1")
    labels = ["V-1 (Reactor of V-1)", "V-1 (Reactor of V-10)"]
    assert [str(point) for point in points.at(site)] == labels
    assert points.named(site, labels[1]).points[0].record == other
    assert points.named(site, "V-1") == (
        [],
        [f"More than one point is named “V-1”. Write “{labels[0]}” or “{labels[1]}”."],
    )


def test_a_total_is_never_given_for_months_that_were_not_read(uncontrolled):
    with pytest.raises(ValueError, match="were read"):
        works.ledger(month_of(works.MARCH)).rolling(HAP, works.MARCH)
