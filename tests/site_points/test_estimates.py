"""Other sources, by factors and by monthly amounts."""

from datetime import date

import pytest

from compliance.emissions.pollutants import VOC, Pollutant
from compliance.records.changes import Rejected
from tests.site_points.building import LB, MAY, by_amounts, emitted, estimate, operated, other, save, total

approx = pytest.approx


def test_a_factor_times_throughput_less_a_stated_efficiency(works):
    other("L-1", "loading", efficiency=75, efficiency_basis="Hood study")
    assert total("L-1").gaps[0].what == "Say how its emissions are estimated."
    estimate("L-1", {"Styrene": 0.5}, "lb/ton")
    operated("L-1", hours=10)
    assert total("L-1").gaps[0].what == "Enter its mass throughput for April 2026."
    operated("L-1", MAY, mass_throughput="400000 lb")
    assert total("L-1", month=MAY)[:3] == (approx(100 * LB), approx(25 * LB), ())


def test_totals_of_hap_and_voc_include_the_chemicals_listed(works):
    other()
    estimate("FUG-1", {"VOC": 10, "HAP": 4, "Styrene": 3})
    operated("FUG-1", hours=100)
    assert total("FUG-1")[1:3] == (approx(400), ())
    assert total("FUG-1", VOC)[1:3] == (approx(1000), ())
    assert total("FUG-1", Pollutant.named("Styrene")).emitted_kg == approx(300)


def test_voc_alone_does_not_say_that_there_is_no_hap(works):
    other()
    estimate("FUG-1", {"VOC": 10})
    operated("FUG-1", hours=100)
    assert total("FUG-1").at_least


def test_a_new_factor_counts_from_its_day(works):
    other()
    made = estimate("FUG-1", {"Styrene": 1})
    line = type(made.pollutants.get())(pollutant="Styrene", factor=4)
    save(made, {"pollutants": [line]}, on=date(2026, 4, 21), corrects=False)
    operated("FUG-1", hours=300)
    assert total("FUG-1").emitted_kg == approx(200 * 1 + 100 * 4)


def test_each_listed_pollutant_needs_its_amount_and_gets_no_control_on_top(works):
    other(device=works.boiler)
    by_amounts("FUG-1", "Styrene", "Methanol")
    emitted("FUG-1", "100-42-5", "10 kg")
    found = total("FUG-1")
    assert (found.emitted_kg, found.gaps[0].what) == (10, "Enter the Methanol that it emitted in April 2026.")
    emitted("FUG-1", "methanol", "0 kg")
    assert total("FUG-1")[1:3] == (10, ())


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: estimate("FUG-1", {"VOC": 1, "Styrene": 2}), "add up to more than the total of VOC"),
        (lambda: estimate("FUG-1", {"Styrene": 1, "100-42-5": 2}), "Styrene is listed twice"),
        (lambda: estimate("FUG-1", {}), "List the pollutants"),
        (lambda: estimate("FUG-1", {"Styrene": None}), "Give its factor"),
        (lambda: operated("FUG-2", hours=1), "has no emission point"),
        (lambda: operated("FUG-1", date(2026, 4, 30), hours=1), "first day, April 1, 2026"),
        (lambda: operated("FUG-1", date(2026, 12, 1), hours=1), "runs until December 31"),
        (lambda: operated("FUG-1", hours=1, idle=True), "An idle point has no hours"),
        (lambda: operated("FUG-1", hours=1, uncontrolled_hours=2), "more than the point operated"),
    ],
)
def test_what_cannot_count_is_refused(works, make, cause):
    other()
    with pytest.raises(Rejected, match=cause):
        make()
