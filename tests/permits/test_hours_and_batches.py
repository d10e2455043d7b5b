"""Limits on an hour and on a batch. Each batch emits 80, 15 and 5 kg in three episodes of an hour."""

from datetime import date, datetime

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given
from hypothesis import strategies as st

from calculations.permits import hours
from calculations.years import Span
from compliance.emissions.models import StatedEfficiency
from compliance.monitoring.models import BypassEvent
from compliance.permits import status
from compliance.permits.coverage import Coverage
from compliance.permits.site_emissions import SiteEmissions
from compliance.production.models import Batch, BatchCount
from compliance.records import query_cache
from tests import plants
from tests.control import building
from tests.permits.factories import limit, permit
from tests.permits.plant import NOVEMBER, OPEN_DAY, log, site, states, status_of, time_the_episodes, vent
from tests.site_points import building as site_points

BOTH = "V-2; V-3"
EPISODES = st.lists(st.tuples(st.integers(0, 300), st.integers(1, 200), st.integers(0, 1000)), min_size=1)


def bounds(made, day=OPEN_DAY):
    (reading,) = status.readings(Coverage(SiteEmissions(site(), Span(day, day)), made), Span(day, day))
    return pytest.approx((reading.least, reading.most), rel=1e-6)


@given(EPISODES)
def test_the_worst_hour_is_that_of_a_sum_by_the_minute(episodes):
    minutes = np.zeros(600)
    for start, length, kg in episodes:
        minutes[start : start + length] += kg / length
    worst = hours.in_any_hour([hours.Release(start / 60, length / 60, kg) for start, length, kg in episodes])
    assert worst.highest == pytest.approx(np.convolve(minutes, np.ones(60)).max(), rel=1e-6)


@given(EPISODES)
def test_episodes_in_any_order_and_with_any_pauses_stay_within_their_bounds(episodes):
    releases, minute = [], 0
    for pause, length, kg in episodes:
        releases.append(hours.Release((minute + pause) / 60, length / 60, kg))
        minute += pause + length
    worst, untimed = hours.in_any_hour(releases).highest, [(own.hours, own.kg) for own in releases]
    assert hours.least_in_any_order(untimed) - 1e-3 <= worst <= hours.most_in_any_order(untimed) + 1e-3


def test_the_worst_hour_sums_only_what_overlaps(works):
    time_the_episodes("V-2", "V-3")
    log("V-2", "08:00")
    log("V-3", "08:30")  # From 08:30, half of 80 and half of 15 at V-2, and 80 at V-3.
    made = limit("127 kg/h", "worst_hour", BOTH)
    assert bounds(made) == (127.5, 127.5)
    assert states(made) == {
        "not_met": "November 10, 2026",
        "met": "November 1, 2026 to November 9, 2026; November 11, 2026 to November 30, 2026",
    }
    assert list(states(limit("127.5 kg/h", "worst_hour", BOTH, condition="4.2"))) == ["met"]


def test_an_hour_just_after_midnight_is_not_put_on_the_day_before(works):
    time_the_episodes("V-2")
    log("V-2", "00:05")
    assert states(limit("20 kg/h", "worst_hour", "V-2"))["not_met"] == "November 10, 2026"


@pytest.mark.parametrize(("allowed", "state"), [(79, "not_met"), (100, "undetermined"), (160, "met")])
def test_episodes_with_no_times_give_only_bounds(works, allowed, state):
    log("V-2", "08:00")
    log("V-3", "08:00")
    made = limit(f"{allowed} kg/h", "worst_hour", BOTH)
    assert bounds(made) == (80, 160)
    assert list(states(made, Span(OPEN_DAY, OPEN_DAY))) == [state]


def test_a_batch_average(works):
    log("V-2", "08:00")
    log("V-3", "10:00")
    made = limit("50 kg/h", "batch_average", BOTH)
    assert bounds(made) == (0, 200 / 3)
    assert bounds(limit("50 kg/h", "batch_average", BOTH, condition="4.2", cycle_hours=2)) == (50, 50)
    time_the_episodes("V-2", "V-3")
    assert bounds(made) == (200 / 3, 200 / 3)


def test_a_diverted_half_hour_earns_no_credit(works):
    time_the_episodes("V-2")
    drum = building.device(vent().source, type="other", operating_requirement="Change it", bypass="seal")
    building.route(vent("V-2"), drum)
    plants.save(StatedEfficiency(device=drum, first_day=building.START, percent=90, basis="Vendor"))
    log("V-2", "08:00")
    hourly, by_batch = limit("10 kg/h", "worst_hour", "V-2"), limit("10 kg", "batch", "V-2")
    # Nothing shows that the drum was working, so the most is what was vented.
    assert (bounds(hourly), bounds(by_batch)) == ((8, 80), (10, 100))
    started, ended = (datetime(2026, 11, 10, 8, minute, tzinfo=site().zone) for minute in (15, 45))
    plants.save(BypassEvent(device=drum, kind="diversion", started=started, ended=ended, description="Valve"))
    assert (bounds(hourly), bounds(by_batch)) == ((44, 80), (46, 100))


@pytest.mark.parametrize(("ran", "least"), [(720, 82), (100, 80)])
def test_a_steady_point_adds_for_certain_only_if_it_never_stopped(works, ran, least):
    stack = site_points.stack()
    site_points.other()
    site_points.estimate("FUG-1", {"HAP": 2})
    site_points.operated("FUG-1", NOVEMBER.start, hours=ran)
    for point in ("FUG-1", "V-2"):
        site_points.discharge(stack, point)
    log("V-2", "08:00")
    log("V-3", "08:00")
    assert bounds(limit("90 kg/h", "worst_hour", "", stack=stack)) == (least, 82)


@pytest.mark.parametrize(("ran", "days"), [(100, 5), (696, 29), (697, None)])
def test_a_part_time_point_is_over_on_a_given_day_only_if_it_must_have_run_then(works, ran, days):
    site_points.other()
    site_points.estimate("FUG-1", {"HAP": 2})
    site_points.operated("FUG-1", NOVEMBER.start, hours=ran)
    made = limit("1.5 kg/h", "worst_hour", "FUG-1")
    assert states(made) == {"undetermined" if days else "not_met": str(NOVEMBER)}
    assert len(status.exceedances(site(), NOVEMBER)) == (0 if days else 30)
    found = status_of(made)
    assert (found.label, found.reading.headroom_in_words) == ("Over the limit", "0.5 kg/h over")
    assert (f"exceeded on at least {days} days in November 2026" in found.reading.detail) == bool(days)


def test_a_limit_that_began_after_a_point_may_have_stopped_is_not_shown_as_exceeded(works):
    site_points.other()
    site_points.estimate("FUG-1", {"HAP": 2})
    site_points.operated("FUG-1", NOVEMBER.start, hours=480)  # The first 20 days would hold them all.
    made = limit("1.5 kg/h", "worst_hour", "FUG-1", permit=permit(site(), effective_on=date(2026, 11, 21)))
    assert status_of(made, NOVEMBER.end).reading.is_over is False
    assert list(states(made)) == ["undetermined"]


def test_a_month_with_a_gap_shows_no_hour_within_its_limit(works):
    made = limit("500 kg/h", "worst_hour")
    assert list(states(made)) == ["met"]
    plants.retire(plants.get(BatchCount, first_day=NOVEMBER.start))
    assert list(states(made)) == ["undetermined"]


def test_the_first_month_of_the_records_needs_no_opening_balance(works):
    assert list(states(limit("500 kg/h", "worst_hour"), Span(building.START, building.START))) == ["met"]


def test_two_batches_that_start_together_both_count(works):
    time_the_episodes("V-2")
    first = log("V-2", "08:00")
    plants.save(
        Batch(unit_operation=first.unit_operation, recipe=first.recipe, name="Twin", started=first.started)
    )
    assert bounds(limit("100 kg/h", "worst_hour", "V-2")) == (160, 160)


def test_the_charge_of_one_batch(works):
    log("V-2", "08:00")
    log("V-2", "14:00", material_charged="1200 kg")
    made = limit("1100 kg", "batch", "V-2", throughput="material_kg")
    assert states(made)["not_met"] == "November 10, 2026"


def test_the_status_reads_no_batch_that_the_requirements_have_read(works):
    made = limit("500 kg/h", "worst_hour")
    with query_cache.sharing():
        states(made, Span(date(2026, 1, 1), site().today()))
        with CaptureQueriesContext(connection) as queries:
            assert status_of(made).reading.least == 80
    assert not [query for query in queries if "production_batch" in query["sql"]]
