import re
from datetime import date

import pytest

from calculations.days import Days
from compliance.averaging.models import AveragingChange, AveragingEntry, HazardDemonstration
from compliance.jobs.queue import tick
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.production.models import BatchCount, Recipe
from compliance.requirements.model import State
from reports import drafting, subjects
from reports.facts import comparing
from reports.models import Flag, Report
from tests import plants
from tests.averaging import building
from tests.averaging.building import JANUARY, MONTHS, enter, enter_both
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.pages import form_values, send, text
from tests.plants import save
from tests.report_items.answers import answered
from tests.reports.reporting import certified, drafted, offered, periodic, submitted, wording


def quarterly(last_day):
    found = (each.subject for each in subjects.offers(plants.get(Source)))
    return next(
        each for each in found if (each.type.name, str(each.day)) == ("averaging_quarterly", last_day)
    )


def listed(subject):
    """What a report lists as not met or undetermined."""
    found = drafting.read(subject).builder.requirements
    return {(each.key, each.state, str(each.days)) for each in found if each.state.is_open}


def test_a_quarter_that_complies_one_that_fails_and_one_that_is_incomplete(average):
    enter_both(average, *MONTHS[:3], MONTHS[6])
    enter_both(average, *MONTHS[3:6], debit=200)
    first = wording(quarterly("2026-03-31"))
    assert "debits were 1.1 Mg: not more than 1.30 times the credits of 1.386 Mg, which is 1.802 Mg" in first
    assert "Annual demonstration" not in first
    assert "2.2 Mg: more than 1.30 times" in wording(quarterly("2026-06-30"))
    third = wording(quarterly("2026-09-30"))
    assert (
        "undetermined. These months of the quarter of July 1, 2026 to September 30, 2026 are not complete: "
        "August 2026; September 2026" in third
    )
    assert ("(e)(4): met" in first, "(e)(4): met" in third) == (True, False)
    assert any(each.blocks for each in drafting.read(quarterly("2026-12-31")).builder.checks)


def test_the_appendix_has_no_empty_table_for_a_month_with_nothing_entered(average):
    enter_both(average, MONTHS[6], MONTHS[8])
    appendix = wording(quarterly("2026-09-30")).rpartition("Calculations of debits and credits")[2]
    assert [f"{month} 2026" in appendix for month in ("July", "August", "September")] == [True, False, True]


def test_inputs_are_given_when_they_change(average):
    continuous.evaluate(average.debit.continuous_vent, 4000, date(2026, 8, 10))
    enter_both(average, *MONTHS[:9])
    first, second, third = (wording(quarterly(day)) for day in ("2026-03-31", "2026-06-30", "2026-09-30"))
    assert ["These values hold from" in each for each in (first, second)] == [True, False]
    assert (
        "These values hold from August 10, 2026 Test Test of 2026-08-10 (August 10, 2026) Stream Q = 5 "
        "dscmm; "
        "Solvent C8H8 4,000 ppmv" in third
    )


@pytest.mark.long
def test_the_fourth_certifies_only_what_the_year_shows(average, clock):
    clock.move_to("2027-01-05")
    enter_both(average, *MONTHS)
    fourth = wording(quarterly("2026-12-31"))
    assert "debits were 4.399 Mg: not more than the credits, 5.543 Mg" in fourth
    assert "March 31, 2026” is not on record as submitted in time" in fourth
    for each in Obligation.objects.filter(key__startswith="averaging", due_on__year=2026):
        save(each, closed_on=each.due_on, closed_by="Letter")
    assert "complied with all the emissions averaging provisions" in wording(quarterly("2026-12-31"))
    save(average.plan, approved_on=MONTHS[1])
    enter(average.debit, *MONTHS[:3], hours=300)
    fourth = wording(quarterly("2026-12-31"))
    assert "complied with all" not in fourth
    assert listed(quarterly("2026-12-31")) == {
        ("approval", State.UNDETERMINED, "January 1, 2026 to January 31, 2026"),
        ("quarter", State.NOT_MET, "January 1, 2026 to March 31, 2026"),
        ("year", State.NOT_MET, "January 1, 2026 to December 31, 2026"),
    }


@pytest.mark.long
def test_a_quarter_is_drafted_on_schedule_closes_its_obligation_and_is_flagged_only_by_its_own_months(
    average, quick_pdfs, clock, staff
):
    clock.move_to("2026-04-02")
    enter_both(average, *MONTHS[:3])
    tick.send(None)
    plants.work()
    submitted(certified(plants.get(Report, type="averaging_quarterly")))
    assert plants.get(Obligation, key__endswith="2026-03-31", key__startswith="averaging").closed_on
    clock.move_to("2026-06-02")
    enter_both(average, MONTHS[3])
    assert not any(each.differences for each in Flag.objects.all())
    grid = average.plan.month_url(building.month(average.plan).span)
    asked = send(staff, grid, **{f"{average.debit.pk}__hours": "101"})
    assert "Certified report" in text(asked)
    assert plants.get(AveragingEntry, point=average.debit, month=JANUARY).hours == 100
    assert staff.post(grid, form_values(asked)).status_code == 302
    plants.work()
    assert Flag.objects.get().differences


def test_the_plan(average):
    building.nominal(average.credit, 99, applications=4)
    save(AveragingChange(point=average.debit, type="supplement", day=JANUARY, description="A spare flare"))
    plan = wording(offered("averaging_plan"))
    for expected in (
        "the credits, 6.467 Mg, are greater than or equal to the debits, 4.399 Mg",
        "CV-1 None – No. It is uncontrolled, or no test shows a reduction.",
        "will be implemented beginning on or before the date of compliance",
        "TRE index",
        "Office of Air Quality Planning and Standards",
        "Weighted sum 1,800 2,000",
        "A spare flare",
    ):
        assert expected in plan
    request = wording(offered("nominal_efficiency"))
    assert "Notes on Better" in request
    assert "requests a nominal efficiency of 99%" in request
    assert "Submitted to Director of the EPA Office" in request  # It has four applications, §63.1332(i)(1).


@pytest.mark.long
def test_an_update_describes_the_changed_average_and_withholds_a_confidential_recipe(average, quick_pdfs):
    vent = control.vent(average.source)
    save(plants.get(Recipe), confidential=True)
    building.point(average.plan, "batch_vent", batch_vent=vent, first_day=date(2027, 6, 1))
    full, public = (wording(offered("averaging_update"), public=each) for each in (False, True))
    assert "V-1 joins the average on June 1, 2027" in public
    assert ["Cycle of Grade A 100 kg" in full, "Grade A" in public, "100 kg" in public] == [
        True,
        False,
        False,
    ]
    assert ["Batches (a month) 25" in full, "Batches (a month)" in public] == [True, False]
    assert " V-1" not in wording(offered("averaging_plan"))
    submitted(certified(drafted(offered("averaging_update"))))
    assert plants.get(Obligation, citation="§63.1335(e)(4)(iv)(A)(2)").closed_on


def test_the_notification_and_the_periodic_report(average):
    enter_both(average, *MONTHS[:3], debit=200)
    assert "Q = 5 dscmm" in wording(offered("notification")).partition("Emissions averaging: Average")[2]
    report = wording(answered(periodic(date(2026, 5, 15))))
    assert "§63.1332(e)(4): not met" in report
    assert "Its points in this period were CV-1 and CV-2." in report
    assert "there were no compliance exceptions" not in report


@pytest.mark.long
def test_a_quarter_gives_baselines_and_lapsed_inputs_and_withholds_a_confidential_recipes_batches(average):
    vent = control.vent(average.source)
    recipe = save(plants.get(Recipe), confidential=True)
    building.point(average.plan, "batch_vent", batch_vent=vent)
    days = {"first_day": JANUARY, "last_day": date(2026, 3, 31)}
    save(BatchCount(unit_operation=vent.unit_operation, recipe=recipe, batches=90, **days))
    tank = building.point(average.plan, "storage_vessel", name="T-1")
    building.vessel(tank, vented_to="ordinary", reduction=90)
    building.vessel(tank, name="Bare", first_day=MONTHS[1])
    enter(tank, *MONTHS[:3], throughput="600000 gal")
    enter_both(average, *MONTHS[:3])
    full, public = (wording(quarterly("2026-03-31"), public=each) for each in (False, True))
    assert ["Batches 31 28 31" in full, "Batches 31" in public, "Grade A" in public] == [True, False, False]
    assert "Reduction by the device, % No longer applies" in public
    assert "Reduction on November 15, 1990, % 0" in public


def test_the_fourth_names_an_unmonitored_point_that_left_in_the_year(average, clock):
    clock.move_to("2027-01-05")
    tank = building.point(
        average.plan, "storage_vessel", name="T-1", last_day=date(2026, 1, 31), run_jobs=False
    )
    building.vessel(tank, roof="conforming", run_jobs=False)
    enter(tank, JANUARY, throughput="600000 gal")
    assert ("inspected_units", State.UNDETERMINED, "January 1, 2026 to January 31, 2026") in listed(
        quarterly("2026-12-31")
    )
    assert "only apart from the requirements that this report lists" in wording(quarterly("2026-12-31"))


def test_a_periodic_report_gives_no_all_clear_on_an_unapproved_average(average):
    def unapproved():
        return [days for key, _, days in listed(periodic(date(2026, 5, 15))) if key == "approval"]

    assert unapproved() == []
    save(average.plan, approved_on=None, approval="")
    assert unapproved() == ["January 1, 2026 to May 15, 2026"]
    save(average.plan, approved_on=MONTHS[1], approval="Letter")
    assert unapproved() == ["January 1, 2026 to January 31, 2026"]


def test_a_periodic_report_gives_the_excursion_hours_of_the_months_that_end_in_it(average):
    for month, hours in ((MONTHS[3], 4), (MONTHS[4], 5), (MONTHS[5], 6)):
        enter(average.debit, month, hours=100, excursion_hours=hours)
    for last_day, expected in (
        (date(2026, 5, 15), ["4 hours of excursion in April 2026"]),
        (date(2026, 11, 15), ["5 hours of excursion in May 2026", "6 hours of excursion in June 2026"]),
    ):
        said = " ".join(map(str, drafting.read(periodic(last_day)).builder.in_state(State.NOT_MET)))
        assert re.findall(r"\d+ hours of excursion in \w+ 2026", said) == expected


def test_a_periodic_report_does_not_change_when_its_last_quarter_fails_later(average, clock):
    """The period ends on May 15, in the middle of the average's second quarter."""
    clock.move_to("2026-05-20")
    enter_both(average, *MONTHS[:4])
    certified_as = drafting.read(periodic(date(2026, 5, 15))).content
    clock.move_to("2027-01-05")
    enter_both(average, *MONTHS[4:], debit=400)
    enter(average.debit, MONTHS[4], excursion_hours=5)
    assert not comparing.differences(certified_as, drafting.read(periodic(date(2026, 5, 15))).content)
    assert ("quarter", State.NOT_MET, "May 16, 2026 to June 30, 2026") in listed(periodic())
    assert ("quarter", State.NOT_MET, "April 1, 2026 to June 30, 2026") in listed(quarterly("2026-06-30"))


def test_the_year_of_a_short_plan_has_only_the_plans_own_days(average, clock):
    """Its device is on record all year, and has no parameter."""
    clock.move_to("2027-01-05")
    continuous.route(average.debit.continuous_vent, oxidizer := control.device(average.source))
    for point in (average.debit, average.credit):
        save(point, first_day=MONTHS[9], run_jobs=False)
    save(average.plan, first_day=MONTHS[9])
    own = drafting.read(quarterly("2026-12-31")).builder.requirements_of(oxidizer)
    assert len(Days.union(each.days for each in own if each.state.is_open)) == 92


def test_the_plan_lists_what_it_fails_to_show_but_needs_no_approval(average):
    save(average.plan, approved_on=None, approval="")
    save(plants.get(HazardDemonstration), accepted_on=None)
    assert listed(offered("averaging_plan")) == set()
    save(average.debit, hours=700)
    plants.retire(plants.get(HazardDemonstration))
    assert listed(offered("averaging_plan")) == {
        ("projection", State.NOT_MET, "January 1, 2026"),
        ("hazard", State.UNDETERMINED, "January 1, 2026"),
    }
