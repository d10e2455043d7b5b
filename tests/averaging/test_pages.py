import pytest

from compliance.averaging.models import AveragingEntry
from compliance.tenancy.current import org_url
from tests import plants
from tests.averaging import building
from tests.averaging.building import CREDIT_AN_HOUR, DEBIT_AN_HOUR, JANUARY, MONTHS, enter, enter_both, month
from tests.control import building as control
from tests.pages import form_values, submit, text


def grid(average, day=JANUARY):
    return org_url("averagingplan-month", pk=average.plan.pk, day=day)


def hours(point, typed):
    return {f"{point.pk}__hours": typed}


def test_the_first_month_of_an_average_that_starts_within_it(average, staff):
    for point in (average.debit, average.credit):
        plants.save(point, first_day=JANUARY.replace(day=15), run_jobs=False)
    plants.save(average.plan, first_day=JANUARY.replace(day=15))
    assert f"<title>January 2026: {average.plan}" in staff.get(grid(average)).text
    assert "Month before" in text(staff.get(grid(average, MONTHS[1])))


def test_the_grid_saves_a_month_and_leaves_an_empty_row_missing(average, staff):
    assert submit(staff, grid(average), **hours(average.debit, "100")).status_code == 302
    assert (AveragingEntry.objects.count(), "being recalculated" in text(staff.get(grid(average)))) == (
        1,
        True,
    )
    submit(staff, grid(average), **hours(average.credit, "700"))
    plants.work()
    assert "The month 0.3666 0.5389" in text(staff.get(grid(average)))
    assert "Complete February 2026" in text(staff.get(average.plan.get_absolute_url()))


def test_a_bad_row_stores_nothing_and_keeps_what_was_typed(average, staff):
    for typed, cause in (("lots", "Enter a number"), ("700", "Its 28 days in this month have 672 hours")):
        page = submit(
            staff, grid(average, MONTHS[1]), **hours(average.debit, "101") | hours(average.credit, typed)
        )
        assert f"CV-2: Operating hours: {cause}" in text(page)
        assert form_values(page)[f"{average.debit.pk}-hours"] == "101"
    assert not AveragingEntry.objects.exists()


def test_a_stale_grid_is_refused_once(average, staff):
    opened = form_values(staff.get(grid(average))) | {f"{average.debit.pk}-hours": "90"}
    enter(average.debit, JANUARY, hours=80)
    refused = staff.post(grid(average), opened)
    assert (refused.status_code, AveragingEntry.objects.get().hours) == (409, 80)
    staff.post(grid(average), form_values(refused))
    assert AveragingEntry.objects.get().hours == 90


def test_the_grid_asks_each_point_only_for_what_it_needs(average, staff):
    tank = building.point(average.plan, "storage_vessel", name="T-1", run_jobs=False)
    building.vessel(tank, method="software", run_jobs=False)
    asked = {name for name in form_values(staff.get(grid(average))) if name.startswith(f"{tank.pk}-")}
    expected = ("version", "operation", "uncontrolled_", "uncontrolled_unit", "excursion_hours")
    assert {name.partition("-")[2].rstrip("_") for name in asked} == {each.rstrip("_") for each in expected}
    assert staff.get(grid(average, MONTHS[11])).status_code == 404


@pytest.mark.long
def test_the_ledger_and_its_charts(average, staff):
    enter_both(average, *MONTHS[:4], MONTHS[5])
    ledger = org_url("averagingplan-ledger", pk=average.plan.pk)
    page = text(staff.get(ledger))
    assert "Quarter 1 1.1 1.386 0.794 Met" in page
    assert "Quarter 2, so far 0.7332 0.9239 0.794 Undetermined" in page
    for name in ("year", "quarters"):
        assert b"<svg" in staff.get(org_url("averagingplan-chart", pk=average.plan.pk, name=name)).content
    assert staff.get(f"{ledger}?year=1999-01-01").status_code == 404


def test_the_plan_gives_each_refusals_reason_and_a_result_its_inputs(average, staff):
    plants.save(average.credit, baseline_percent=None)
    for record in (average.plan, average.credit):
        assert "No. How it was controlled on November 15, 1990 is not on record." in text(
            staff.get(record.get_absolute_url())
        )
    enter_both(average, JANUARY)
    page = text(staff.get(month(average.plan).result.get_absolute_url()))
    assert "CV-1, month starting January 1, 2026" in page.partition("Inputs as they stood")[2]
    assert "projected credits are less" in text(staff.get(org_url("dashboard-details")))


def test_an_empty_plan_leads_to_its_first_point(average, staff):
    empty = building.plan(control.source("Second"))
    assert "Add the first point" in text(staff.get(empty.get_absolute_url()))
    assert "No month of it is complete yet" in text(staff.get(org_url("averagingplan-ledger", pk=empty.pk)))


def test_the_api_enters_a_month_whole_and_gives_the_ledger(average, staff):
    def put(*hours):
        entries = [
            {"point": p.pk, "hours": h} for p, h in zip((average.debit, average.credit), hours, strict=True)
        ]
        return staff.put(f"{base}months/2026-02-01/", {"entries": entries}, content_type="application/json")

    base = f"/api/v1/acme/averaging-plans/{average.plan.pk}/"
    assert (list(put(100, 700).json()), AveragingEntry.objects.count()) == (["entries[1].hours"], 0)
    put(1, 1)
    assert [each["hours"] for each in put(100, 600).json()] == [100, 600]
    plants.work()
    ledger = staff.get(f"{base}ledger/?on=2026-02-01").json()
    assert [each["credits_mg"] for each in ledger["months"][:2]] == [
        None,
        pytest.approx(600 * CREDIT_AN_HOUR),
    ]
    assert ledger["quarters"][0]["standing"] == "incomplete"
    assert staff.get(f"{base}projection/").json()["outputs"]["debits_mg"] == pytest.approx(
        100 * DEBIT_AN_HOUR
    )
