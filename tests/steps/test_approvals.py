"""An approval belongs to the step that it was given for, and is entered once."""

from datetime import date

import pytest

from compliance.batch_vents.models import Episode
from compliance.batch_vents.status import vent_statuses
from compliance.plant.models import Source
from compliance.production.copying import copy_recipe
from compliance.records.changes import change
from reports import approved_episodes
from reports.models import ApprovalRequest
from tests.plants import TESTER, get, save, work
from tests.steps import plant
from tests.steps.plant import recipe, step

pytestmark = [pytest.mark.usefixtures("org"), pytest.mark.long]


@pytest.fixture
def set_ups():
    return {"org": plant.build}


def approvals(name):
    return set(
        Episode.objects.filter(recipe__name=name, ground="approval").values_list("approval", flat=True)
    )


def has_a_group():
    work()
    return vent_statuses([step("Blow down").vent])[0].determination.complete


def test_a_copy_awaits_its_own_approval_unless_the_first_covers_it():
    assessed = Episode(vent=step("Dry").vent, recipe=recipe(), name="Sample", type="engineering_assessment")
    save(assessed, assessed_emissions=1, ground="approval", approval="Letter of May 4", documentation="A log")
    with change(TESTER) as edits:
        twin = copy_recipe(edits, recipe(), "Grade B")
        copy_recipe(edits, recipe(), "Grade C", keep_approvals=True)
    assert (approvals("Grade B"), approvals("Grade C")) == ({""}, {"Letter of May 4"})
    assert has_a_group()
    save(twin, in_production=True, hap_charged=11_000, corrects=True)
    assert not has_a_group()


def test_the_answer_to_a_request_reaches_its_episode(monkeypatch):
    save(step("Blow down"), approval="", corrects=True)
    request = ApprovalRequest(source=get(Source), name="Blowdown", topic="engineering_assessment")
    save(request, episode=step("Blow down"), justification="A mass balance")
    assert not has_a_group()
    save(request, decision="approved", decided_on=date(2026, 6, 1), reference="Letter 17")
    assert step("Blow down").approval.endswith("Approved on June 1, 2026, Letter 17")
    assert has_a_group()
    save(request, decision="objected")
    assert not has_a_group()
    save(request, decision="", decided_on=None, reference="", report_key="sent")
    monkeypatch.setattr(ApprovalRequest, "deemed_approved_on", date(2026, 7, 1))
    approved_episodes.follow_the_clock()
    assert step("Blow down").approval.endswith("Deemed approved after July 1, 2026")
