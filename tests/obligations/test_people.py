"""Who is told, who owns an obligation, and under what name they act."""

from datetime import date, timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.mail.backends.locmem import EmailBackend

from compliance.accounts.models import Member
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.obligations import feeds, notices
from compliance.obligations.models import Notice, Obligation, Task
from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from reports import checklists
from reports.models import Report
from tests import plants
from tests.pages import submit
from tests.reports.reporting import drafted, periodic, wording

pytestmark = pytest.mark.usefixtures("plant")


@pytest.fixture
def refusals(monkeypatch):
    """The server's reply, by address. As `smtplib` does, it raises only if it takes none."""
    codes, send = {}, EmailBackend.send_messages

    def send_messages(backend, messages):
        for message in messages:
            if all(address in codes for address in message.to):
                raise SMTPRecipientsRefused({address: (codes[address], b"No") for address in message.to})
        return send(backend, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", send_messages)
    return codes


def announce():
    source = plants.get(Source)
    with change(plants.TESTER) as edits:
        notices.post(edits, "news", source, "News", "Something happened.", source)
    plants.work()


def test_a_refused_address_is_not_listed_as_mailed(refusals):
    reached, gone = plants.member("staff"), plants.member("staff")
    refusals[gone.email] = 550
    announce()
    assert plants.get(Notice, key="news").mailed_to == reached.email
    assert Entry.objects.get(action="mailed").reason == f"The mail server refused {gone.email} (550)."


def test_an_address_that_is_put_off_is_tried_again_alone(refusals, clock, mailoutbox):
    reached, full = plants.member("staff"), plants.member("staff")
    refusals[full.email] = 452
    with pytest.raises(queue.JobFailed):
        announce()
    refusals.clear()
    clock.shift(timedelta(minutes=1))
    plants.work()
    assert [mail.to for mail in mailoutbox] == [[reached.email], [full.email]]
    assert plants.get(Notice, key="news").mailed_to == f"{reached.email}, {full.email}"


def test_a_renamed_official_certifies_under_the_new_name(sign_in, quick_pdfs):
    official, report = sign_in("official"), drafted(periodic())
    plants.save(official.member, name="Dana Okafor")
    seen = [check.message for check in checklists.checklist(report)]
    url = org_url("report-certify", pk=report.pk)
    submit(official, url, title="Plant Manager", password=plants.PASSWORD, acknowledged=seen)
    plants.work()
    assert plants.get(Report).certified_by == "Dana Okafor, Plant Manager"
    assert Entry.objects.get(action="certified").actor_name == f"Dana Okafor ({official.member.email})"


def test_restoring_a_member_does_not_revive_their_calendar_link(client):
    old = feeds.link(member := plants.member("staff"))
    assert client.get(old).status_code == 200
    plants.retire(member)
    with change(plants.TESTER) as edits:
        edits.restore(member := Member.everything.get(pk=member.pk))
    assert (client.get(old).status_code, client.get(feeds.link(member)).status_code) == (404, 200)


def test_a_retired_member_keeps_only_what_they_closed():
    member = plants.member("staff")
    weekly = {"name": "Read the gauge", "first_due": date(2027, 1, 5), "every_months": 3}
    plants.save(Task(source=plants.get(Source), owner=member, **weekly))
    plants.save(plants.get(Obligation, due_on=date(2027, 1, 14)), owner=member)
    done = plants.get(Obligation, due_on=date(2026, 7, 14))
    plants.save(done, owner=member, closed_on=date(2026, 7, 1), closed_by="On paper")
    plants.retire(member)
    assert (list(Obligation.objects.exclude(owner=None)), plants.get(Task).owner) == ([done], None)


def test_a_permits_periods_give_no_report_number():
    # The Notification was due on November 16, 2001, so 50 half years end on November 15, 2026.
    assert "Report number 50" in wording(periodic())
    halves = {"first_period_start": date(2026, 1, 1), "schedule_reference": "Permit condition 4"}
    plants.save(plants.get(Source), **halves)
    assert "Report number" not in wording(periodic(date(2026, 6, 30)))
    explained = plants.get(Obligation, key="periodic:2026-06-30").explanation
    assert explained == "Schedule set by: Permit condition 4."
