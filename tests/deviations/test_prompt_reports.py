"""Whether a prompt report was on time. Each deadline here was counted on a calendar."""

from datetime import date, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.days import Days
from compliance.deviations.deviation import Deviation
from compliance.deviations.models import DeviationRecord
from compliance.deviations.prompt_reports import PromptReport, Window, deadline
from compliance.permits.models import Permit
from compliance.plant.models import Site
from compliance.requirements.model import Requirement, State

CHICAGO = ZoneInfo("America/Chicago")
FRIDAY = date(2026, 3, 6)


def march(day):
    return date(2026, 3, day)


def report(within, clock, agreed=None, **written):
    site = Site(name="Works", time_zone="America/Chicago")
    record = DeviationRecord(site=site, first_day=FRIDAY, **written)
    failure = Requirement(site, "key", "Title", "§1", Days(FRIDAY), State.NOT_MET, "It failed.")
    permit = Permit(prompt_report_within=within, prompt_report_clock=clock)
    return PromptReport(Deviation(site, None, [failure], [record]), permit, FRIDAY, agreed)


@pytest.mark.parametrize(
    ("within", "clock", "due"),
    [(2, "days", 8), (2, "working_days", 10), (10, "working_days", 20), (24, "hours", 7), (4, "hours", 6)],
)
def test_the_day_due(within, clock, due):
    assert report(within, clock).due == march(due)


def test_hours_are_real_ones_when_the_clocks_change():
    last = deadline(Window.of(march(7), time(12), CHICAGO), 24, "hours", CHICAGO).earliest
    assert f"{last.astimezone(CHICAGO):%d %H:%M}" == "08 13:00"


FOUND = {"discovered_on": FRIDAY}
AT_TEN = FOUND | {"discovered_time": "10:00"}


@pytest.mark.parametrize(
    ("allowed", "written", "state"),
    [
        ((2, "days"), {}, "undetermined"),
        ((2, "days"), FOUND, "undetermined"),
        ((2, "days"), {"prompt_report": "missed"}, "not_met"),
        ((2, "days"), {"prompt_report": "not_required"}, "does_not_apply"),
        ((2, "days"), {"reported_on": march(8)}, "met"),
        ((2, "days"), {"reported_on": march(9)}, "undetermined"),
        ((2, "days"), FOUND | {"reported_on": march(9)}, "not_met"),
        ((2, "days"), FOUND | {"reported_on": march(9), "prompt_report": "on_time"}, "met"),
        ((2, "days"), FOUND | {"reported_on": march(9), "agreed": march(9)}, "met"),
        ((2, "days"), {"discovered_on": march(20), "reported_on": march(22)}, "met"),
        ((2, "days"), {"discovered_on": march(1), "reported_on": march(2)}, "undetermined"),
        ((2, "working_days"), FOUND | {"reported_on": march(10)}, "met"),
        ((2, "working_days"), FOUND | {"reported_on": march(11)}, "undetermined"),
        ((2, "working_days"), FOUND | {"reported_on": march(18)}, "not_met"),
        ((24, "hours"), FOUND | {"reported_on": FRIDAY}, "met"),
        ((24, "hours"), FOUND | {"reported_on": march(7)}, "undetermined"),
        ((24, "hours"), FOUND | {"reported_on": march(8)}, "not_met"),
        ((24, "hours"), AT_TEN | {"reported_on": march(7), "reported_time": "10:00"}, "met"),
        ((24, "hours"), AT_TEN | {"reported_on": march(7), "reported_time": "10:01"}, "not_met"),
    ],
)
def test_a_report_is_on_time_or_late_only_where_the_records_show_it(clock, allowed, written, state):
    assert report(*allowed, **written).state == state


def test_nothing_is_admitted_before_the_deadline(clock):
    clock.move_to("2026-03-08 18:00:00+00:00")
    assert report(2, "days", prompt_report="missed").state is State.NOT_YET_DUE


@given(st.integers(1, 72), st.integers(0, 5), st.integers(0, 5), st.times(), st.times())
def test_learning_the_times_never_overturns_a_verdict(hours, found, told, found_at, told_at):
    days = {"discovered_on": FRIDAY + timedelta(found), "reported_on": FRIDAY + timedelta(found + told)}
    times = {"discovered_time": f"{found_at:%H:%M}", "reported_time": f"{told_at:%H:%M}"}
    known = report(hours, "hours", **days, **times).state
    assert known is not State.UNDETERMINED
    assert report(hours, "hours", **days).state in (State.UNDETERMINED, known)
