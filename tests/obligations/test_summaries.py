"""The dashboard of an organization with many sources."""

from datetime import timedelta

import pytest

from compliance.batch_vents.models import BatchVent, Limitation
from compliance.jobs import queue
from compliance.obligations import summaries
from compliance.plant.models import Chemical, ProcessUnit, Source, UnitOperation
from compliance.records.changes import change
from tests import pages, plants
from tests.plant.test_rules import source_under

LACKING = "V-201 : Batch mass input limitation,"


@pytest.fixture
def shown(plant, staff, monkeypatch):
    monkeypatch.setattr(summaries, "FEW_SOURCES", 1)
    source_under("JJJ", thermoplastic="ABS", operating_year_starts="January 1")
    return lambda query="details/": pages.text(staff.get(f"/o/acme/{query}"))


def outdated():
    return [each.source.name for each in summaries.briefs(Source.objects.all()) if not each.current]


def test_a_change_marks_its_own_source_until_the_worker_has_looked(shown):
    assert (outdated(), LACKING in shown(), "Recalculating" in shown()) == ([], False, False)
    plants.save(
        plants.get(Limitation, vent__name="V-201"),
        ends_on=Source.objects.get(name="JJJ").compliance_date,
        run_jobs=False,
    )
    assert (outdated(), "Recalculating" in shown()) == (["SAN resins"], True)
    plants.work()
    assert (outdated(), LACKING in shown()) == ([], True)

    plants.save(plants.get(Chemical, "styrene"), molecular_weight=104.2, run_jobs=False)
    assert outdated() == ["JJJ", "SAN resins"]


def test_one_source_is_summarized_once_it_has_many_unit_operations(plant, staff):
    def lists_sources(query=""):
        return "Affected sources</h2>" in staff.get(f"/o/acme/details/{query}").text

    unit, source = ProcessUnit.objects.get(), Source.objects.get()
    with change(plants.TESTER) as edits:
        edits.save_all([UnitOperation(process_unit=unit, name=f"T-{number}") for number in range(11)])
    assert (UnitOperation.objects.count(), lists_sources()) == (15, False)
    plants.save(UnitOperation(process_unit=unit, name="T-11"))
    assert (outdated(), lists_sources(), lists_sources(f"?source={source.pk}")) == ([], True, False)


def test_a_summary_is_not_trusted_after_its_day(shown, clock, quick_pdfs):
    clock.shift(timedelta(hours=11))
    assert outdated() == []
    clock.shift(timedelta(hours=2))
    assert len(outdated()) == 2
    queue.tick.send(None)
    plants.work()
    assert outdated() == []


def test_one_source_opens_in_full_and_alone(shown, staff):
    assert "V-401" in shown(f"?source={plants.get(BatchVent, 'V-401').source.pk}")
    assert "V-" not in shown(f"?source={plants.get(Source, 'JJJ').pk}")
    assert staff.get("/o/acme/?source=none").status_code == 404


def test_one_of_many_sources_is_chosen_before_its_report(shown):
    assert "Choose the affected source" in shown("reports/draft/")
    own = Source.objects.get(name="SAN resins").pk
    for query in (f"source={own}", f"obligation={own}/notification"):
        page = shown(f"reports/draft/?{query}")
        assert page.count("Notification of Compliance Status") == 1
