"""The mass charged at V-201 as a requirement. Its operating year and its even periods end on November 15."""

import io
import json
import random
from datetime import date, timedelta

import pytest
from django.core.management import call_command
from django.db import transaction

from calculations.days import Days
from calculations.years import Span
from compliance.batch_vents.models import Episode
from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading import files
from compliance.plant.models import Source
from compliance.production.models import BatchCount, Recipe
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from reports import drafting
from tests import plants
from tests.batch_vents.logs import BA_30_LB, LIMIT_LB, count
from tests.batch_vents.vents import judged, standing, states, vent
from tests.pages import submit, text
from tests.reports.reporting import periodic, wording

START, MAY_15, MAY_16 = date(2025, 11, 16), date(2026, 5, 15), date(2026, 5, 16)
NOVEMBER_15, NOVEMBER_16, TODAY = date(2026, 11, 15), date(2026, 11, 16), date(2026, 12, 21)
YEAR = Span(START, NOVEMBER_15)


def year():
    return states("V-201", "mass_input", YEAR)


def status(*options):
    call_command("status", "--org", "acme", *options, stdout=(out := io.StringIO()))
    return out.getvalue()


def within_limit(*options):
    return next(
        row["within_limit"] for row in json.loads(status("--json", *options)) if row["vent"] == "V-201"
    )


def test_only_the_period_in_which_a_year_ends_shows_that_it_was_met(plant):
    count("2025-11-16", "2026-11-15", 681)
    count("2026-11-16", "2026-12-21", 10)
    assert states("V-201", "mass_input", Span(START, TODAY)) == [
        ("not_yet_due", START, MAY_15),
        ("met", MAY_16, NOVEMBER_15),
        ("not_yet_due", NOVEMBER_16, TODAY),
    ]


def test_a_year_with_no_batches_is_undetermined_wherever_it_is_shown(plant, staff):
    assert year() == [("undetermined", START, MAY_15), ("undetermined", MAY_16, NOVEMBER_15)]
    lack = "The batch log of R-201 has no entry for November 16, 2025 to November 15, 2026."
    dashboard = text(staff.get(org_url("dashboard-details")))
    page = text(staff.get(vent("V-201").get_absolute_url()))
    for shown in (dashboard, page, status()):
        assert lack in shown
    assert "Undetermined at least 0% of 13,500,000 lb" in dashboard
    assert "Last year at least 0 lb, at least 0% Undetermined" in page
    assert "at least 0 lb charged of 13,500,000 lb (at least 0%); mass input: undetermined" in status()
    assert within_limit() is within_limit("--on", "2026-11-15") is None

    rows = b"Vent,Limit (lb),Counts,Effective\nV-201,13000000,HAP,2025-11-16\n"
    changes = importing.preview(plants.TESTER, files.File("limits.csv", rows), Answers()).statuses
    assert [change.after for change in changes] == ["Undetermined, at least 0 lb of 13,000,000 lb"] * 2


def test_the_first_import_of_a_plant_with_no_log_claims_no_compliance(org):
    tables = [files.at(path) for path in plants.SAMPLE.iterdir() if path.stem != "batches"]
    changes = importing.preview(plants.TESTER, files.bundle("sample", tables), Answers()).statuses
    assert [change.after for change in changes if change.subject.startswith("V-201")] == [
        "Group 2, 10,500 kg/yr",
        *["Undetermined, at least 0 lb of 13,500,000 lb"] * 2,
    ]


def test_a_count_of_zero_from_the_remedys_form_settles_an_idle_year(plant, staff):
    (lacking,) = judged("V-201", "mass_input", Span(MAY_16, NOVEMBER_15))
    recipe = plants.get(Recipe, "BA-30")
    assert submit(staff, lacking.remedy.url, recipe=recipe.pk, batches="0").status_code == 302
    assert year() == [("not_yet_due", START, MAY_15), ("met", MAY_16, NOVEMBER_15)]
    assert within_limit("--on", "2026-11-15") is True


@pytest.mark.parametrize(("resumes_on", "state"), [("2026-02-15", "met"), ("2026-02-16", "undetermined")])
def test_a_silence_of_over_14_days_leaves_the_whole_year_undetermined(plant, resumes_on, state):
    count("2025-11-16", "2026-01-31", 10)
    count(resumes_on, "2026-11-15", 10)
    assert year()[-1] == (state, MAY_16, NOVEMBER_15)
    assert year()[0][:2] == ("not_yet_due", START)


def test_part_of_a_log_can_show_that_the_limitation_was_passed(plant):
    count("2026-10-01", "2026-10-01", LIMIT_LB // BA_30_LB + 1)
    assert year()[-2:] == [
        ("undetermined", MAY_16, date(2026, 9, 30)),
        ("not_met", date(2026, 10, 1), NOVEMBER_15),
    ]


def test_a_year_that_ended_this_month_waits_for_its_log(plant):
    plants.save(plants.get(Source), operating_year_starts="December 10", records_start=date(2025, 12, 10))
    count("2025-12-10", "2026-11-30", 100)
    assert standing("V-201").last_year.state is State.NOT_YET_DUE


def test_the_summary_has_a_year_that_failed_in_the_period_before(plant):
    plants.save(plants.get(Source), operating_year_starts="April 1")
    count("2026-03-01", "2026-03-01", 682)
    failures = drafting.read(periodic()).builder.in_state(State.NOT_MET)
    assert [(each.key, str(each.days)) for each in failures] == [
        ("mass_input", "March 1, 2026 to March 31, 2026")
    ]
    assert "V-201 was out of compliance" in wording(periodic())


@pytest.mark.parametrize(("batches", "state"), [(696, "met"), (697, "undetermined")])
def test_the_highest_hap_recipe_stands_for_one_with_no_estimate(plant, batches, state):
    """696 batches of BA-30 stay under 11,800 kg, and 697 of OP-24 are within the limitation."""
    for episode in Episode.objects.filter(recipe__name="OP-24"):
        plants.retire(plants.get(Episode, pk=episode.pk), corrects=True)
    count("2025-11-16", "2026-11-15", batches, recipe="OP-24")
    assert year()[-1] == (state, MAY_16, NOVEMBER_15)


def by_day(span):
    return {day: each.state for each in judged("V-201", "mass_input", span) for day in each.days}


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_a_days_state_depends_on_no_span_and_a_lost_month_never_meets_or_fails(plant, seed):
    chance, day, everything = random.Random(seed), START, Span(START, TODAY)
    while day <= TODAY:
        last = min(day + timedelta(days=chance.randint(20, 60)), NOVEMBER_15 if day <= NOVEMBER_15 else TODAY)
        count(str(day), str(last), round(Span(day, last).length * chance.uniform(1.5, 2.2)))
        day = last + timedelta(days=1)
    before = by_day(everything)
    for _ in range(4):
        span = Span(*sorted(chance.sample(list(everything.days()), 2)))
        assert by_day(span) == {day: state for day, state in before.items() if day in Days(span)}
    for lost in chance.sample([each for each in BatchCount.objects.all() if each.span.length > 14], 3):
        with transaction.atomic():
            plants.retire(plants.get(BatchCount, pk=lost.pk))
            for day, state in by_day(everything).items():
                assert state not in (State.MET, State.NOT_MET) or before.get(day) is state
            transaction.set_rollback(True)
