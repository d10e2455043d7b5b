"""§§63.1322(f)(1), (g)(1) and 63.1325(g)."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.inputs import Missing, Refusal
from calculations.jjj.mass_input import Limit, limit_on, stretches, usage
from calculations.years import Span, operating_year
from tests.calculations.examples import keys, run

YEAR = Span(date(2026, 1, 1), date(2026, 12, 31))
DAILY = {day: {"hap": 10, "material": 40} for day in Span(date(2025, 12, 1), date(2027, 1, 31)).days()}


def day(month, number):
    return date(2026, month, number)


def used(*limits, through=YEAR.end, charged=DAILY):
    return usage(year=YEAR, through=through, limits=limits, charged_kg=charged)


def largest(cycle_kg, purpose="stay_below_level", **more):
    return run(
        "mass_input_limit", purpose=purpose, cycle_emissions_kg=cycle_kg, charged_per_batch_kg=10, **more
    )


@pytest.mark.parametrize(("cycle_kg", "batches"), [(19.9999, 590), (20, 589), (0.1, 117_999), (11_799, 1)])
def test_the_largest_limit_stays_strictly_under_the_level(cycle_kg, batches):
    result = largest(cycle_kg)
    assert result.outputs == {"ceiling_kg": 11_800, "batches": batches, "limit_kg": 10 * batches}
    assert keys(result) == []


def test_one_batch_can_be_too_many():
    result = largest(11_800)
    assert (result.outputs["limit_kg"], keys(result)) == (0, ["no_batch_fits"])


def test_staying_group_2_needs_the_flow():
    with pytest.raises(Missing, match=r"^annual_average_flow_scmm"):
        largest(20, "stay_group_2")


def test_emissions_too_small_to_divide_by_are_refused():
    with pytest.raises(Refusal, match=r"^cycle_emissions_kg: .*greater than"):
        largest(1e-300)


@pytest.mark.parametrize(("kg", "over"), [(3650, []), (3649.99, [Span(YEAR.end, YEAR.end)])])
def test_equal_to_the_limit_complies_and_other_years_do_not_count(kg, over):
    year = used(Limit("hap", kg, date(2020, 1, 1)), through=date(2027, 1, 31))
    assert (year.mass_kg, year.within_limit, year.days_over) == (3650, not over, over)


def test_binary_noise_does_not_break_a_limit():
    charged = {day(1, 1): {"hap": 0.1}, day(1, 2): {"hap": 0.2}}
    assert used(Limit("hap", 0.3, YEAR.start), charged=charged).within_limit


def test_raising_a_limit_does_not_hide_the_days_over_the_old_one():
    limits = [Limit("hap", 310, YEAR.start), Limit("hap", 4000, day(3, 1))]
    year = used(*limits)
    assert (year.within_limit, year.limit, year.limits) == (True, limits[1], limits)
    assert year.days_over == [Span(day(2, 1), day(2, 28))]


def test_a_lowered_limit_judges_the_whole_year():
    year = used(Limit("hap", 4000, YEAR.start), Limit("hap", 3000, day(12, 1)))
    assert (year.within_limit, year.days_over) == (False, [Span(day(12, 1), YEAR.end)])


def test_each_limit_is_compared_with_what_it_counts():
    year = used(Limit("hap", 2000, YEAR.start), Limit("material", 14_560, day(7, 1)))
    assert (year.mass_kg, year.days_over) == (14_600, [Span(YEAR.end, YEAR.end)])


def test_a_first_limit_counts_the_year_from_its_start():
    assert used(Limit("hap", 4000, day(7, 1))).mass_kg == 3650


def test_a_limit_that_ends_stops_the_count_and_the_projection():
    year = used(Limit("hap", 400, YEAR.start, day(1, 31)))
    assert (year.mass_kg, year.span.end, year.reached_on) == (310, day(1, 31), None)


def test_an_ended_limit_does_not_revive_an_earlier_one():
    limits = [Limit("hap", 1, day(1, 1)), Limit("hap", 2, day(2, 1), day(2, 28))]
    days = date(2025, 12, 31), day(1, 31), day(2, 1), day(2, 28), day(3, 1)
    assert [limit_on(limits, each) for each in days] == [None, limits[0], limits[1], limits[1], None]


NEARBY = st.dates(date(2025, 12, 20), date(2026, 2, 10))


@given(st.dictionaries(NEARBY, st.none() | NEARBY, max_size=4), NEARBY, NEARBY)
def test_runs_of_days_say_what_each_day_says(ends, first, last):
    limits, span = [Limit("hap", 1, start, end) for start, end in ends.items()], Span(first, last)
    by_run = [(each, limit) for days, limit in stretches(limits, span) for each in days.days()]
    assert by_run == [(each, limit_on(limits, each)) for each in span.days()]


@given(st.dates(date(2023, 11, 1), date(2025, 2, 1)), st.integers(-40, 400))
def test_the_months_of_a_span_are_those_of_its_days(first, more):
    span = Span(first, first + timedelta(more))
    assert list(span.months()) == sorted({each.replace(day=1) for each in span.days()})


def test_a_year_with_no_limit_is_not_judged():
    assert used(Limit("hap", 1, day(7, 1)), through=day(6, 30)) is None


@pytest.mark.parametrize(
    ("kg", "reached"), [(50, day(1, 5)), (310, day(1, 31)), (311, day(2, 1)), (3650, YEAR.end), (3651, None)]
)
def test_when_the_limit_is_reached(kg, reached):
    assert used(Limit("hap", kg, YEAR.start), through=day(1, 10)).reached_on == reached


@pytest.mark.parametrize(("through", "rate"), [(day(3, 31), 10), (day(4, 1), 0)])
def test_the_present_rate_is_that_of_the_last_90_days(through, rate):
    year = used(Limit("hap", 1000, YEAR.start), through=through, charged={YEAR.start: {"hap": 900}})
    assert (year.kg_per_day, year.reached_on) == (rate, day(4, 10) if rate else None)
    assert (year.batches_left(50), year.batches_left(50.1)) == (2, 1)


@pytest.mark.parametrize(
    ("on", "start", "end"),
    [
        (date(2024, 2, 29), date(2023, 3, 1), date(2024, 2, 29)),
        (date(2024, 3, 1), date(2024, 3, 1), date(2025, 2, 28)),
    ],
)
def test_an_operating_year_around_a_leap_day(on, start, end):
    assert operating_year(on, start_month=3, start_day=1) == (start, end)
