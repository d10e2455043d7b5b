from datetime import date, timedelta
from urllib.parse import urlsplit

import pytest
from icalendar import Calendar

from compliance.accounts.models import Member
from compliance.jobs import queue
from compliance.obligations import calendar, feeds
from compliance.obligations.models import Obligation, Task
from compliance.plant.models import Site, Source
from compliance.records.changes import Rejected
from compliance.tenancy.current import org_url
from tests import plants
from tests.pages import text


@pytest.fixture
def source(org):
    site = plants.save(Site(name="Works", time_zone="America/Chicago"))
    dates = {"compliance_date": date(2001, 6, 19), "records_start": date(2026, 6, 1)}
    return plants.save(
        Source(
            site=site, name="SAN", thermoplastic="SAN", age="existing", operating_year_starts="1/1", **dates
        )
    )


def due(**filters):
    return [str(each.due_on) for each in Obligation.objects.filter(**filters)]


def test_nothing_is_due_from_before_the_records(source):
    assert due() == ["2027-01-14", "2027-07-14", "2028-01-14"]


def test_a_new_source_owes_its_notification(source):
    plants.save(source, compliance_date=date(2026, 9, 1))
    # Day 150 is January 29; the first report is due on day 240 from that, before day 60 from its period.
    assert due()[:2] == ["2027-01-29", "2027-09-26"]


def test_a_permit_can_set_other_periods(source):
    with pytest.raises(Rejected, match="Say what allows"):
        plants.save(source, first_period_start=date(2020, 1, 1), days_to_report=30)
    plants.save(source, schedule_reference="Permit condition 4")
    assert due()[:3] == ["2026-07-30", "2027-01-30", "2027-07-30"]


def test_an_agreed_date_and_a_closing_survive_a_refresh(source):
    first, second, _ = Obligation.objects.all()
    plants.save(first, closed_on=date(2026, 12, 1), closed_by="Letter")
    plants.save(second, agreed_due_on=date(2027, 8, 1), agreement="Agency's letter")
    plants.save(source, days_to_report=45, schedule_reference="Permit")
    assert due() == ["2027-01-14", "2027-08-01", "2027-12-30"]


def test_a_monthly_task_keeps_its_day_of_the_month(source):
    owner = plants.member("staff")
    task = plants.save(
        Task(
            source=source,
            name="Inspect",
            first_due=date(2027, 1, 31),
            every_months=1,
            until=date(2027, 3, 31),
            owner=owner,
        )
    )
    assert due(owner=owner) == ["2027-01-31", "2027-02-28", "2027-03-31"]
    plants.retire(task)
    assert due(owner=owner) == []


def test_the_calendar_rolls_on_and_a_series_keeps_its_owner(source, clock):
    owner = plants.member("staff")
    plants.save(Obligation.objects.last(), owner=owner)
    clock.shift(timedelta(days=183))
    calendar.follow_the_clock()
    assert due(owner=owner) == ["2028-01-14", "2028-07-14"]


def test_a_rule_area_adds_its_own(source, monkeypatch):
    monkeypatch.setattr(calendar._providers, "entries", list(calendar._providers.entries))
    calendar.provider()(lambda source, horizon: [calendar.Due("test:1", "Retest", "§63.1", date(2027, 3, 1))])
    queue.tick.send(None)
    assert due(name="Retest") == ["2027-03-01"]


def test_the_page_and_the_private_feed(source, staff, client, clock):
    name = "Inspect; then, \\ report\nEND:VEVENT"
    plants.save(Task(source=source, name=name, first_due=date(2026, 12, 1), owner=staff.member))
    assert "Overdue by 20 days" in text(staff.get(org_url("calendar")))
    assert "Periodic Report" not in text(staff.get(org_url("calendar"), {"mine": ""}))

    def path():
        return urlsplit(feeds.link(staff.member)).path

    events = Calendar.from_ical(client.get(old := path()).content).walk("VEVENT")
    assert (str(events[0]["summary"]), events[0].start) == (f"{name} (SAN)", date(2026, 12, 1))
    assert len(events) == 4
    assert client.get(old.replace("-0.", "-1.")).status_code == 404

    staff.post(org_url("calendar-replace-link"))
    assert (client.get(old).status_code, client.get(path()).status_code) == (404, 200)
    plants.save(plants.get(Member, pk=staff.member.pk), access_ends=date(2026, 12, 20))
    assert client.get(path()).status_code == 404
