"""Limits on totals. V-1 emits 1,000 kg a month, and 400 so far in December."""

from datetime import date

import pytest

from calculations.years import Span
from compliance.obligations.models import Notice
from compliance.permits import status, terms
from compliance.plant.models import Source
from compliance.production.models import BatchCount
from compliance.records.changes import Rejected
from compliance.requirements.assessing import assess
from tests import plants
from tests.control import building
from tests.permits import factories
from tests.permits.factories import limit
from tests.permits.plant import NOVEMBER, count, give_the_gas, log, site, states, status_of, vent
from tests.site_points import building as site_points

pytestmark = pytest.mark.usefixtures("works")
WHOLE_NOVEMBER = str(NOVEMBER)
YEAR = Span(date(2026, 1, 1), date(2026, 12, 31))


def notices():
    given = Notice.objects.filter(key__startswith="permit_limit").order_by("pk")
    return [notice.name.split("reached ")[1].split()[0] for notice in given]


def test_a_total_that_equals_its_limit_is_within_it():
    equal, lower = limit("12000 kg"), limit("11999.9 kg", condition="4.2")
    assert (states(equal), states(lower)) == ({"met": WHOLE_NOVEMBER}, {"not_met": WHOLE_NOVEMBER})
    assert status_of(lower).reading.headroom_in_words == "0.1 kg over"


def test_a_ton_is_2000_pounds():
    reading = status_of(limit("14 tpy")).reading
    assert reading.limit.allowed == pytest.approx(28_000 * 0.45359237)
    assert reading.value_in_words == "13.23 tons"


def test_a_total_with_a_gap_shows_an_exceedance_but_no_compliance():
    roomy, tight = limit("50 ton"), limit("10500 kg", condition="4.2")
    plants.retire(plants.get(BatchCount, first_day=date(2026, 3, 1)))
    assert states(roomy) == {"undetermined": WHOLE_NOVEMBER}
    assert states(tight) == {"not_met": WHOLE_NOVEMBER}
    assert "at least 11,000 kg" in status_of(tight).reading.detail
    assert "V-1, March 2026: No batches" in status_of(roomy).reading.detail
    assert status_of(roomy).fits[0].in_words.startswith("at most")


def test_months_before_the_records_count_unless_the_permit_starts_its_count_later():
    june = Span(date(2026, 6, 1), date(2026, 6, 30))
    assert list(states(limit("50 ton"), june)) == ["undetermined"]
    later = limit("6000 kg", condition="4.2", counted_from=date(2026, 1, 1))
    assert states(later, Span(date(2025, 12, 1), date(2026, 7, 31))) == {
        "met": "January 1, 2026 to June 30, 2026",
        "not_met": "July 1, 2026 to July 31, 2026",
    }


@pytest.mark.parametrize("basis", ["rolling_12_months", "calendar_year"])
def test_months_before_a_limit_began_make_no_exceedance_unless_it_counts_them(basis):
    permit = factories.permit(site(), effective_on=date(2026, 8, 1))
    made, autumn = limit("3500 kg", basis, permit=permit), Span(date(2026, 8, 1), NOVEMBER.end)
    assert states(made, autumn) == {
        "undetermined": "August 1, 2026 to October 31, 2026",
        "not_met": WHOLE_NOVEMBER,
    }
    assert [found.excess_kg for found in status.exceedances(site(), autumn)] == pytest.approx([500])
    assert "took effect on August 1, 2026" in status_of(made, date(2026, 10, 31)).reading.detail
    plants.save(made, counted_from=date(2025, 1, 1))
    assert states(made, autumn) == {"not_met": str(autumn)}
    plants.save(made, counted_from=date(2026, 8, 1))
    assert states(made, autumn)["met"] == "August 1, 2026 to October 31, 2026"


@pytest.mark.parametrize(("earlier", "state"), [("13000 kg", "undetermined"), ("11000 kg", "not_met")])
def test_a_lowered_limit_is_exceeded_by_earlier_months_only_if_the_former_one_is_too(earlier, state):
    assert list(states(plants.save(limit(earlier), on=date(2026, 9, 1), limit="6000 kg"))) == [state]


def test_a_calendar_year_is_exceeded_from_the_month_that_passes_it():
    made = limit("9500 kg", "calendar_year")
    assert states(made, YEAR) == {
        "met": "January 1, 2026 to September 30, 2026",
        "not_met": "October 1, 2026 to December 21, 2026",
    }
    assert [own.excess_kg for own in status.exceedances(site(), YEAR)] == pytest.approx([500, 1000, 400])


def test_a_rolling_total_is_judged_only_when_its_month_ends():
    december = Span(date(2026, 12, 1), date(2026, 12, 31))
    assert list(states(limit("100 kg"), december)) == ["not_yet_due"]
    assert list(states(limit("100 kg", "month"), december)) == ["not_met"]


def test_a_revised_limit_leaves_the_earlier_months_as_they_were():
    made = plants.save(limit("900 kg", "month"), on=date(2026, 11, 1), limit="1 tonne")
    assert states(made, Span(date(2026, 10, 1), NOVEMBER.end)) == {
        "not_met": "October 1, 2026 to October 31, 2026",
        "met": WHOLE_NOVEMBER,
    }


def test_a_limit_ends_with_its_permit_and_starts_with_its_condition():
    permit = factories.permit(site(), last_day=date(2026, 9, 30))
    term = factories.condition(permit, first_day=date(2026, 8, 1))
    made, loose = limit("1 kg", "month", permit=permit), limit("1 ton", condition="10")
    assert states(made, YEAR) == {"not_met": "August 1, 2026 to September 30, 2026"}
    assert terms.of(permit, YEAR) == [("4.1", term, [made]), ("10", None, [loose])]


def test_the_batches_that_fit_take_the_total_to_the_limit_and_no_further():
    found = status_of(limit("12000 kg"))  # January to November and December so far are 11,400 kg.
    assert [(fit.vessel.name, fit.per_batch, fit.batches) for fit in found.fits] == [
        ("Reactor of V-1", 100, 6)
    ]


def test_the_forecast_keeps_the_pace_of_the_last_three_months():
    per_day = 3000 / 91
    forecast = status_of(limit("11750 kg")).forecast
    december, january = (total.value for total in forecast.totals[:2])
    assert december == pytest.approx(11_400 + 10 * per_day)
    assert january == pytest.approx(10_400 + 41 * per_day)
    assert forecast.in_words.endswith("It would pass the limit in January 2027.")


@pytest.mark.parametrize(
    ("throughput", "values", "total"),
    [("batches", {"batches": 119}, 120), ("material_kg", {"limit": "100 tonne"}, 120_000)],
)
def test_a_throughput(throughput, values, total):
    reading = status_of(limit(None, throughput=throughput, **values)).reading
    assert (reading.value, reading.within) == (pytest.approx(total), False)


def test_the_hours_of_a_point_with_no_batches():
    site_points.other()
    site_points.estimate("FUG-1", {"VOC": 2})
    site_points.operated("FUG-1", NOVEMBER.start, hours=500)
    made = limit(None, "month", "FUG-1", throughput="hours", hours=499)
    assert states(made, Span(date(2026, 10, 1), NOVEMBER.end)) == {
        "undetermined": "October 1, 2026 to October 31, 2026",
        "not_met": WHOLE_NOVEMBER,
    }


def test_a_limit_on_each_hap_holds_each_alone():
    give_the_gas(building.chemical("C7H8"), "V-2")
    log("V-2", "08:00")
    each = status_of(limit("12000 kg", points="", pollutant="any single HAP"))
    assert (each.reading.one_hap, each.reading.headroom, each.reading.within) == ("Solvent C8H8", 0, True)
    assert [fit.batches for fit in each.fits] == [6, 119, 6]
    assert status_of(limit("12000 kg", points="")).reading.within is False


def test_a_stack_counts_its_share_of_each_point():
    stack = site_points.stack()
    site_points.discharge(stack, "V-1", share=25)
    log("V-2", "08:00")
    found = status_of(limit("5 ton", points="", stack=stack))
    assert (found.reading.value, found.fits[0].per_batch) == pytest.approx((3000, 25))


def test_a_limit_follows_a_new_tag_and_is_undetermined_without_its_point():
    made = limit("50 ton", points="V-1; V-2")
    plants.save(vent(), name="V-10")
    assert states(made) == {"met": WHOLE_NOVEMBER}
    plants.retire(vent("V-2"))
    assert states(made) == {"undetermined": WHOLE_NOVEMBER}


def test_no_verdict_is_given_while_an_edit_has_yet_to_reach_the_ledger():
    made = limit("50 kg", "month", "V-2")
    log("V-2", "08:00", run_jobs=False)
    assert states(made) == {"undetermined": WHOLE_NOVEMBER}
    plants.work()
    assert states(made) == {"not_met": WHOLE_NOVEMBER}


def test_each_notice_is_given_once(clock):
    limit("240 kg", points="V-2")
    given = []
    for time in ("01:00", "05:00", "09:00", "13:00"):
        log("V-2", time)
        given.append(notices())
    assert given == [[], ["80%"], ["80%", "100%"], ["80%", "100%"]]
    clock.move_to("2027-03-05 18:00Z")
    plants.save(count("V-2", date(2026, 12, 21), date(2027, 3, 1), 1))
    assert notices() == ["80%", "100%"]


def test_no_report_under_the_rule_sees_a_permit_limit():
    limit("1 kg")
    assert "permit_limit" not in {found.key for found in assess(plants.get(Source), YEAR)}


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"points": "V-9"}, "points", "no emission point"),
        ({"pollutant": "NOx"}, "pollutant", "not HAP, VOC"),
        ({"pollutant": "HAP", "throughput": "batches"}, "pollutant", "not both"),
        ({"limit": "2 lb/hr"}, "limit", "cannot have the basis"),
        ({"throughput": "batches"}, "batches", "required"),
        ({"throughput": "hap_kg", "basis": "worst_hour"}, "basis", "cannot have"),
    ],
)
def test_a_fault_is_refused_at_its_field(values, field, words):
    with pytest.raises(Rejected) as rejected:
        limit("1 ton", **values)
    assert any(problem.field == field and words in problem.message for problem in rejected.value.problems)
