from datetime import date, datetime

import pytest

from compliance.batch_vents.models import Episode, Limitation
from compliance.plant.models import Site
from compliance.production.models import Batch, Recipe
from compliance.records.changes import Change, Rejected, rehearsal
from compliance.tenancy.current import org_url
from tests import plants
from tests.batch_vents.logs import count
from tests.batch_vents.vents import LB, V201_CYCLE_KG, judged, log, standing, states, vent
from tests.pages import form_values, submit, text

# 11,800 kg / 16.936 kg a batch = 696.7, and BA-30 charges 19,800 lb of HAP in 22,000 lb.
LARGEST_LB = 696 * 19_800
MAY_16, TODAY = date(2026, 5, 16), date(2026, 12, 21)


def adopt(limit, on, counts="hap"):
    return plants.save(
        Limitation(vent=vent("V-201"), counts=counts, effective_on=date.fromisoformat(on)), limit=limit
    )


@pytest.mark.parametrize(("counts", "pounds"), [("hap", LARGEST_LB), ("material", 696 * 22_000)])
def test_the_proposal_comes_with_its_working_and_can_be_adopted(plant, staff, counts, pounds):
    url = f"{org_url('limitation-add')}?vent={vent('V-201').pk}&counts={counts}"
    page = staff.get(url)
    assert (form_values(page)["limit"], form_values(page)["limit_unit"]) == (str(pounds), "lb")
    assert "696 batches/yr" in text(page)
    assert submit(staff, url).status_code == 302
    assert standing("V-201").limitation.limit == pytest.approx(pounds * LB)


def test_a_limit_above_the_largest_is_refused_at_its_field(plant, staff):
    response = submit(
        staff, f"{org_url('limitation-add')}?vent={vent('V-201').pk}", limit=str(LARGEST_LB + 1)
    )
    assert "13,780,801 lb is above the largest" in response.context["editor"].form.errors["limit"][0]


def test_an_expected_mix_is_scaled_to_the_group_1_boundary(plant):
    ceiling = (138.752548 + 51.6) / 0.00437
    batches = int(ceiling / (13416.9653 / 850))
    mean_charge = (610 * 52_000 + 240 * 49_000) / 850 * LB
    assert standing("V-301").outputs["limitation"]["limit_kg"]["material"] == pytest.approx(
        batches * mean_charge
    )


def test_a_later_edit_can_leave_a_limit_above_its_ceiling(plant):
    assert states("V-201", "limitation_ceiling") == [("met", MAY_16, TODAY)]
    plants.save(plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30"), duration="28 min")
    assert states("V-201", "limitation_ceiling") == [
        ("met", MAY_16, date(2026, 12, 20)),
        ("not_met", TODAY, TODAY),
    ]


def test_equal_to_the_limit_complies_and_a_pound_more_does_not(plant):
    adopt("59400 lb", "2026-11-16")
    for hour in (1, 2, 3):
        log("BA-30", f"2026-12-01T0{hour}:00")
    assert standing("V-201").mass_input.usage.within_limit
    log("BA-30", "2026-12-02T01:00", hap_charged="1 lb")
    assert ("not_met", date(2026, 12, 2), TODAY) in states("V-201", "mass_input")


def test_a_batch_counts_in_the_year_it_starts_on_the_sites_clock(plant):
    log("BA-30", "2026-11-16T05:30+00:00")  # 23:30 on the 15th in Chicago.

    def batches():
        return standing("V-201").last_year.batches, standing("V-201").mass_input.batches

    assert batches() == (1, 0)
    plants.save(plants.get(Site), time_zone="America/New_York")
    assert batches() == (0, 1)


def test_the_day_that_the_limit_will_be_reached(plant, staff):
    count("2026-11-16", "2026-12-21", 72)  # Two a day; 13,500,000 / 39,600 lb a day is day 340.9.
    year = standing("V-201").mass_input
    assert year.usage.mass_kg == pytest.approx(72 * 19_800 * LB)
    assert year.emissions_kg == pytest.approx(72 * V201_CYCLE_KG)
    assert year.usage.reached_on == date(2027, 10, 22)
    page = text(staff.get(vent("V-201").get_absolute_url()))
    assert "October 22, 2027, at the present rate" in page
    assert "609 more batches of BA-30" in page


def test_counts_and_batches_never_count_twice(plant):
    count("2026-12-01", "2026-12-10", 5)
    log("BA-30", "2026-12-15T08:00")
    log("OP-24", "2026-12-05T08:00")
    for cause, attempt in {
        "already covered": lambda: log("BA-30", "2026-12-10T23:00"),
        "overlap": lambda: count("2026-12-10", "2026-12-12", 1),
        "would count twice": lambda: count("2026-12-11", "2026-12-20", 1),
        "Enter a count for each year": lambda: count("2026-11-01", "2026-11-30", 1),
    }.items():
        with pytest.raises(Rejected, match=cause):
            attempt()


def test_a_recipe_of_another_unit_operation_is_refused(plant):
    batch = Batch(
        unit_operation=vent("V-101").unit_operation,
        recipe=plants.get(Recipe, "BA-30"),
        name="1",
        started=datetime.fromisoformat("2026-12-01T08:00"),
    )
    with pytest.raises(Rejected, match="not a recipe of R-101"):
        plants.save(batch)


def test_passing_a_limit_that_was_later_raised_is_still_reported(plant):
    adopt("30000 lb", "2026-11-16")
    log("BA-30", "2026-12-01T08:00")
    log("BA-30", "2026-12-03T08:00")
    adopt("900000 lb", "2026-12-10")
    usage = standing("V-201").mass_input.usage
    assert usage.within_limit
    assert usage.days_over == [(date(2026, 12, 3), date(2026, 12, 9))]
    assert ("not_met", date(2026, 12, 3), date(2026, 12, 9)) in states("V-201", "mass_input")


def test_the_same_mass_in_more_batches_can_break_the_ceiling(plant):
    count("2026-11-16", "2026-12-20", 697, hap_charged="7000000 lb")
    (failure,) = (each for each in judged("V-201", "mass_input") if each.state == "not_met")
    assert (
        f"emitted {697 * V201_CYCLE_KG:,.0f} kg, which is not under the ceiling of 11,800 kg"
        in failure.detail
    )
    assert failure.days.spans == ((date(2026, 12, 20), TODAY),)


@pytest.mark.parametrize(
    ("name", "chart", "status"),
    [
        ("V-101", "boundary", 200),
        ("V-201", "boundary", 200),
        ("V-201", "mass-input", 200),
        ("V-101", "mass-input", 404),
    ],
)
def test_charts(plant, staff, name, chart, status):
    response = staff.get(org_url("batchvent-chart", pk=vent(name).pk, name=chart))
    assert response.status_code == status
    assert (response["Content-Type"] == "image/svg+xml") == (status == 200)


def test_the_dashboard_names_what_is_wrong_and_what_is_due(full_plant, staff):
    page = text(staff.get(org_url("dashboard-details")))
    assert "November 16, 2025 to November 15, 2026, 45,452,699 lb of material was charged, 101%" in page
    assert "January 14, 2027 Periodic Report for May 16, 2026 to November 15, 2026" in page
    assert "Overdue by 160 days" in page  # The report due on July 14, which nobody has closed.


def test_a_trial_sees_a_limitation_that_is_too_high_before_anything_is_settled(plant):
    too_high = Limitation(vent=vent("V-201"), counts="hap", effective_on=date(2026, 6, 1))
    edits = Change(plants.TESTER)
    with rehearsal():
        edits.save(plants.fill(too_high, limit="99000000 lb"))
        with pytest.raises(Rejected, match="above the largest"):
            edits.check()
