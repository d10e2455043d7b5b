"""Dated edits through the pages: what a form asks, what a page shows, and what must be confirmed."""

from datetime import date

import pytest
from django.core import mail

from compliance.batch_vents.models import Determination, Episode
from compliance.history.models import Entry
from compliance.jobs.models import Job
from compliance.production.models import Recipe
from compliance.records.dates import days
from compliance.records.kinds import kind_of
from tests import pages, plants
from tests.pages import form_values, send, submit, text

OCTOBER, NOVEMBER, MARCH = date(2026, 10, 1), date(2026, 11, 15), date(2027, 3, 1)
EARLIER, TODAY = date(2026, 6, 1), date(2026, 12, 21)


def url(record, page="edit", on=None):
    return kind_of(record).url(page, pk=record.pk) + (f"?on={on}" if on else "")


def fresh(record):
    return kind_of(record).queryset().get(pk=record.pk)


def charged(recipe, *wanted):
    return [days.on(fresh(recipe), day).entered("material_charged") for day in wanted]


def serves(record, day):
    return bool(days.Day(day).serving(days.Shelf().load(type(record), pk=record.pk)))


@pytest.fixture
def recipe(plant):
    """It charges 20,000 lb, and a confirmed vent rests on it."""
    return plants.get(Recipe, "OP-24")


def change(client, recipe, pounds, day):
    assert submit(client, url(recipe), material_charged=pounds, effective_on=day).status_code == 302


def test_a_change_keeps_earlier_days_and_a_correction_replaces_only_the_wrong_value(recipe, staff):
    assert form_values(staff.get(url(recipe)))["corrects"] == "False"
    change(staff, recipe, "21000", OCTOBER)
    change(staff, recipe, "23000", MARCH)
    assert charged(recipe, EARLIER, TODAY, MARCH) == ["20000 lb", "21000 lb", "23000 lb"]

    submit(staff, url(recipe), material_charged="22000", corrects="True")
    assert charged(recipe, EARLIER, OCTOBER, MARCH) == ["20000 lb", "22000 lb", "23000 lb"]
    history = text(staff.get(url(recipe, "history")))
    assert "a correction, from October 1, 2026" in history
    assert "takes effect March 1, 2027" in history


def test_the_page_shows_each_span_and_any_can_be_corrected(recipe, staff):
    change(staff, recipe, "21000", OCTOBER)
    change(staff, recipe, "23000", MARCH)
    page = text(staff.get(recipe.get_absolute_url()))
    assert "Until September 30, 2026 Material charged: 20,000 lb" in page
    assert "From October 1, 2026 to February 28, 2027 Today Material charged: 21,000 lb" in page
    assert "From March 1, 2027 Planned Material charged: 23,000 lb" in page

    first = url(recipe, on=date(2026, 9, 30))
    assert form_values(staff.get(first))["material_charged"] == "20000"
    submit(staff, first, material_charged="21000")
    assert charged(recipe, EARLIER, TODAY, MARCH) == ["21000 lb", "21000 lb", "23000 lb"]


def test_a_form_that_changes_nothing_for_a_day_with_other_values_opens_that_day(recipe, staff):
    change(staff, recipe, "23000", MARCH)
    response = submit(staff, url(recipe), effective_on="2027-06-01")
    assert response.url == url(recipe, on="2027-06-01")


def test_edits_of_one_field_from_different_days_are_no_conflict_but_from_one_day_are(recipe, staff):
    opened = form_values(staff.get(url(recipe))) | {"material_charged": "21000"}
    change(staff, recipe, "23000", MARCH)
    assert staff.post(url(recipe), opened | {"effective_on": MARCH}).status_code == 409
    assert pages.post(staff, url(recipe), opened).status_code == 302
    assert charged(recipe, TODAY, MARCH) == ["21000 lb", "23000 lb"]


def test_an_edit_is_moved_and_withdrawn(recipe, staff):
    change(staff, recipe, "21000", NOVEMBER)
    change(staff, recipe, "23000", MARCH)
    refused = submit(staff, url(recipe, "redate", NOVEMBER), moved_to=MARCH)
    assert "already has an edit from March 1, 2027" in text(refused)

    submit(staff, url(recipe, "redate", NOVEMBER), moved_to=OCTOBER)
    assert charged(recipe, EARLIER, OCTOBER, MARCH) == ["20000 lb", "21000 lb", "23000 lb"]
    submit(staff, url(recipe, "redate", OCTOBER), withdraw="")
    assert charged(recipe, OCTOBER, MARCH) == ["20000 lb", "23000 lb"]
    assert fresh(recipe).entered("material_charged") == "20000 lb"


def test_leaving_service_keeps_the_past_and_can_be_corrected_and_withdrawn(recipe, staff):
    episode = Episode.objects.filter(recipe=recipe).first()
    assert submit(staff, url(recipe, "retire"), effective_on=OCTOBER).status_code == 302
    assert [serves(each, day) for each in (recipe, episode) for day in (EARLIER, OCTOBER)] == [
        True,
        False,
    ] * 2
    assert "Out of service from October 1, 2026" in text(staff.get(recipe.get_absolute_url()))

    assert submit(staff, url(recipe), material_charged="21000").status_code == 302
    assert charged(recipe, EARLIER) == ["21000 lb"]
    submit(staff, url(recipe, "redate", OCTOBER), withdraw="")
    assert all(serves(each, TODAY) and not fresh(each).retired_at for each in (recipe, episode))


def test_a_void_record_counts_on_no_day_until_it_is_restored(recipe, staff):
    dated = submit(staff, url(recipe, "retire"), corrects="True", effective_on=OCTOBER)
    assert "A mistake has no day" in text(dated)
    submit(staff, url(recipe, "retire"), corrects="True")
    assert not serves(recipe, EARLIER)
    assert "Voided on" in text(staff.get(recipe.get_absolute_url()))
    assert "void: it counts on no day" in text(staff.get(url(recipe, "history")))

    submit(staff, url(recipe, "restore"))
    assert serves(recipe, EARLIER)


def test_an_edit_that_changes_no_verdict_saves_at_once(recipe, staff):
    assert send(staff, url(recipe), material_charged="20001").status_code == 302


@pytest.fixture
def sweep(plant):
    """A purge of a Group 2 vent. Run for 50 hours a batch, it makes the vent Group 1."""
    return plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30")


def test_a_new_group_is_shown_with_its_days_and_nothing_is_stored_until_it_is_confirmed(sweep, staff):
    entries = Entry.objects.count()
    asked = send(staff, url(sweep), duration="50", duration_unit="h", effective_on=MARCH)
    assert "from March 1, 2027 Group 2, at" in text(asked)
    assert "Group 1, at" in text(asked)
    assert (Entry.objects.count(), Job.objects.count(), mail.outbox) == (entries, 0, [])

    other = staff.post(url(sweep), form_values(asked) | {"effective_on": OCTOBER})
    assert "from October 1, 2026 Group 2, at" in text(other)
    # A longer sweep leaves the vent in Group 2, with a limitation that is now too high.
    longer = send(staff, url(sweep), duration="28", duration_unit="min", effective_on=OCTOBER)
    assert "Exception" in text(longer)
    assert "Limitation within its ceiling, §63.1325(g): not met for October 1, 2026 to" in text(longer)
    assert staff.post(url(sweep), form_values(asked)).status_code == 302
    plants.work()
    page = text(staff.get(sweep.vent.get_absolute_url()))
    assert "From March 1, 2027 Planned Group 1" in page
    assert "to February 28, 2027 Today Group 2" in page


def test_retiring_is_confirmed_too_and_an_earlier_edit_that_waits_is_not_blamed_on_it(sweep, staff):
    plants.save(sweep, duration="50 h", run_jobs=False)
    assert send(staff, url(sweep), documentation="Checked").status_code == 302
    assert "from December 21, 2026 Group 1, at" in text(send(staff, url(sweep, "retire")))


def test_a_list_of_results_marks_the_one_in_force(sweep, staff):
    for hours in (3, 4):
        plants.save(fresh(sweep), duration=f"{hours}.5 h")
    listed = text(staff.get(f"{kind_of(Determination).url()}?vent={sweep.vent_id}"))
    assert [listed.count(tag) for tag in ("Today from December 21, 2026", "Superseded", "Past from")] == [
        1
    ] * 3


def test_a_results_inputs_have_the_values_of_its_own_day(recipe, staff):
    plants.save(recipe, material_charged="23000 lb", on=MARCH)
    planned = Determination.objects.filter(effective_on=MARCH).first()
    address = f"{url(recipe, 'as-of')}?entry={planned.position}&in_force_on={MARCH}"
    assert address.replace("&", "&amp;") in staff.get(planned.get_absolute_url()).text
    assert "Material charged 23,000 lb" in text(staff.get(address))
    assert "Material charged 20,000 lb" in text(staff.get(url(recipe, "as-of")))
