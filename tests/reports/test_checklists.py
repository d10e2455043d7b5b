"""The checklist that the worker keeps for a draft's page is never passed off as the present."""

from datetime import timedelta

import pytest

from compliance.batch_vents.models import Episode
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.plant.models import Site, Source
from compliance.records.changes import Rejected
from reports import checklists, drafting, reviewing
from reports.models import Review
from tests import plants
from tests.pages import text
from tests.reports.reporting import certified, drafted, periodic


@pytest.fixture
def draft(plant, quick_pdfs):
    return drafted(periodic())


@pytest.fixture
def readings(draft, monkeypatch):
    """The reports that have been read from the records."""
    read, made = drafting.read_for, []
    monkeypatch.setattr(drafting, "read_for", lambda report: made.append(report) or read(report))
    return made


def test_the_page_shows_what_the_worker_found_without_reading_the_report(draft, readings, staff):
    page = text(staff.get(draft.get_absolute_url()))
    assert not readings
    live = checklists.checklist(draft)
    assert checklists.shown(draft, wait=True) == live != []
    assert live[0].message in page


def test_the_form_to_certify_opens_with_it(draft, readings, sign_in):
    official, address = sign_in("official"), draft.get_absolute_url() + "certify/"
    assert checklists.shown(draft, wait=True)[0].message in text(official.get(address))
    assert not readings


def test_after_a_change_the_page_opens_with_no_verdict_and_then_asks_for_one(draft, readings, sign_in):
    official, address = sign_in("official"), draft.get_absolute_url()
    assert "certify/" in official.get(address).text
    plants.save(plants.get(Source), run_jobs=False, corrects=True, permit="Changed")
    page = official.get(address)
    assert "Checking the draft against the records" in text(page)
    assert ("certify/" in page.text, "The checklist found no" in page.text, readings) == (False, False, [])
    assert 'hx-get="?check=now"' in page.text
    checked = text(official.get(f"{address}?check=now"))
    assert checklists.OUT_OF_DATE.message in checked
    assert "Checking the draft" not in checked


def test_the_form_to_certify_waits_for_that_too_and_keeps_the_version_reviewed(draft, readings, sign_in):
    official, address = sign_in("official"), draft.get_absolute_url() + "certify/?version=1"
    Review.objects.update(read_on=None)
    page = official.get(address)
    assert ("Your password" in page.text, readings) == (False, [])
    assert 'hx-get="?version=1&amp;check=now"' in page.text
    assert official.get(f"{address}&check=now").context["form"]["version"].value() == 1


@pytest.mark.parametrize(("model", "field"), [(Source, "permit"), (Site, "address")])
def test_an_edit_shows_at_once_and_after_the_worker_has_run(draft, readings, model, field):
    plants.save(plants.get(model), run_jobs=False, corrects=True, **{field: "Changed"})
    Job.objects.exclude(subject__startswith="reports.").delete()
    draft = plants.get(type(draft), pk=draft.pk)
    assert checklists.OUT_OF_DATE in checklists.shown(draft, wait=True)
    plants.work()
    readings.clear()
    assert (checklists.OUT_OF_DATE in checklists.shown(draft, wait=True), readings) == (True, [])


def test_it_is_not_trusted_after_its_day_or_while_anything_is_recalculated(draft, readings, clock):
    clock.shift(timedelta(hours=13))
    checklists.shown(draft, wait=True)
    assert len(readings) == 1
    reviewing.follow_the_clock()
    plants.work()
    checklists.shown(draft, wait=True)
    assert len(readings) == 2
    Job.objects.create(handler="any", subject=queue.subject_of(draft.source), title="Any", arguments={})
    checklists.shown(draft, wait=True)
    assert len(readings) == 3


def test_it_leaves_a_recomputation_to_its_own_queue_and_is_made_when_that_ends(draft, readings):
    episode = Episode.objects.filter(vent__name="V-101", name="Charge").first()
    plants.save(episode, run_jobs=False, name="First charge")
    vent, kept = queue.subject_of(episode.vent), queue.subject_of(Review.objects.get(report=draft))
    queue.run(kept)
    assert (Job.objects.get(subject=vent).attempts, readings) == (0, [])
    assert not Job.objects.filter(subject=kept).exists()

    plants.work()
    live = checklists.checklist(draft)
    readings.clear()
    assert (checklists.shown(draft, wait=True), readings) == (live, [])


def test_it_is_made_after_a_recomputation_that_changes_no_record(draft, readings, monkeypatch):
    monkeypatch.setitem(queue._handlers, "nothing", lambda: None)
    Job.objects.create(handler="nothing", subject=queue.subject_of(draft.source), title="Any", arguments={})
    reviewing.review_all()
    reviewing.review(pk=draft.pk)
    assert not readings
    plants.work()
    assert len(readings) == 1
    checklists.shown(draft, wait=True)
    assert len(readings) == 1


def test_certifying_reads_the_records_whatever_is_kept(draft):
    plants.save(plants.get(Source), corrects=True, permit="Changed")
    Review.objects.update(checks=[])
    with pytest.raises(Rejected, match="The records have changed since this draft was made"):
        certified(draft)
