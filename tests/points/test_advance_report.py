"""§63.1335(e)(7)(iv) for a vessel or stream. 120 days after June 1, 2027 is September 29."""

from dataclasses import replace
from datetime import date

import pytest

from compliance.obligations.models import Obligation
from reports import drafting, schedule
from reports.models import Report
from tests import plants
from tests.points import building
from tests.reports.reporting import certified, offered, submitted, wording

START_UP, TYPE = date(2027, 6, 1), "planned_point_change"


def planned(source):
    return building.point(source, "storage_vessel", "T-1", first_day=START_UP, description="Methanol storage")


def blockers(subject):
    return [check.message for check in drafting.read(subject).builder.checks if check.blocks]


def test_it_gives_an_added_vessels_start_up_group_compliance_date_and_planned_control(source):
    building.determine(tank := planned(source))
    building.option(tank, "internal_roof", first_day=date(2027, 9, 1))
    said = wording(offered(TYPE))
    for words in (
        "Storage vessel T-1 is added at Line.",
        "Planned start-up June 1, 2027",
        "Group after start-up Group 1",
        "§63.1310(i)(2) September 29, 2027",
        "floating roof",
    ):
        assert words in said


def test_it_describes_the_change_that_makes_a_stream_group_1(source):
    stream = building.stream(source, flow=1)
    later = building.StreamDetermination(point=stream, first_day=START_UP, flow=20, basis="Design")
    lines = [building.StreamCompound(chemical=building.listed(*building.METHANOL), ppmw=2000)]
    plants.save(later, {"compounds": lines}, process_change="A second column is tied in.")
    said = wording(offered(TYPE))
    assert "A second column is tied in." in said
    assert "September 29, 2027" in said


def test_it_cannot_be_certified_without_a_group_or_once_it_is_not_owed(source):
    tank = planned(source)
    assert "must give the group of T-1" in blockers(subject := offered(TYPE))[0]
    building.determine(tank)
    assert blockers(subject) == []
    plants.save(tank, origin="earlier")
    assert "not owed" in blockers(replace(subject, about=tank))[0]


@pytest.mark.long
@pytest.mark.usefixtures("quick_pdfs")
def test_the_schedule_drafts_it_and_sending_it_closes_the_duty(source):
    building.determine(planned(source))
    plants.save(source, agency="The state")
    schedule.draft_what_is_ready()
    plants.work()
    submitted(certified(plants.get(Report, type=TYPE)))
    assert plants.get(Obligation, citation="§63.1335(e)(7)(iv)").closed_on
