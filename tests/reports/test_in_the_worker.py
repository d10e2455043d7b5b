"""Certifying, audit packages and exports in the worker; and what it leaves unread or undrafted."""

import io
import zipfile
from datetime import UTC, date, datetime, timedelta

import pytest
from django.core import mail
from django.core.files.storage import default_storage

from calculations.years import Span
from compliance.accounts.models import Member
from compliance.control.models import ControlDevice
from compliance.jobs import queue
from compliance.jobs.models import Download, Job
from compliance.monitoring.days import days_judged
from compliance.monitoring.models import Malfunction
from compliance.obligations.models import Notice, Obligation
from compliance.plant.models import Source
from compliance.production.models import Batch, Recipe
from compliance.records import views
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from reports import checklists, drafting, flags, reviewing, typesetting
from reports.models import Report
from tests import plants
from tests.batch_vents.vents import log
from tests.pages import form_values, text
from tests.reports.reporting import certified, drafted, offered, periodic

MAY_15 = date(2026, 5, 15)


@pytest.fixture
def draft(plant, quick_pdfs):
    return drafted(periodic())


@pytest.fixture
def asked(draft, sign_in):
    """An official who has sent the form to certify the draft."""
    official = sign_in("official")
    official.member.user.set_password("a long password")
    official.member.user.save()
    official.force_login(official.member.user)
    plants.work()
    values = {"title": "Manager", "password": "a long password", "version": draft.version}
    values["acknowledged"] = [check.message for check in checklists.checklist(draft)]
    assert official.post(f"{draft.get_absolute_url()}certify/", values).status_code == 302
    return official


def while_rendering(monkeypatch, act):
    render = drafting.render_files
    monkeypatch.setattr(drafting, "render_files", lambda snapshot: (render(snapshot), act())[0])


def test_the_worker_certifies_and_the_page_shows_its_progress(draft, asked):
    address = draft.get_absolute_url()
    progress = f"/o/acme/jobs/progress/?job={Job.objects.get().pk}"
    assert not plants.get(Report).is_final
    assert "Certifying Waiting for its turn" in text(asked.get(address))
    assert asked.get(progress).text == "Waiting for its turn"
    assert asked.get(f"{address}certify/").url == address
    plants.work()
    report = plants.get(Report)
    assert (report.certified_by, report.prepared.content) == (
        f"{asked.member}, Manager",
        draft.prepared.content,
    )
    assert asked.get(progress).headers["HX-Refresh"] == "true"


@pytest.mark.parametrize(
    ("meanwhile", "cause"),
    [
        (
            lambda: log("SAN beads", "2026-11-01T08:00", run_jobs=False),
            "The records have changed since this draft was made",
        ),
        (
            lambda: Member.objects.filter(role="official").update(role="staff"),
            "no longer a responsible official",
        ),
        (lambda: 1 / 0, "division by zero"),
    ],
    ids=["a late batch", "a lost role", "a fault"],
)
def test_nothing_is_certified_if_something_goes_amiss_while_it_renders(
    draft, asked, monkeypatch, meanwhile, cause
):
    while_rendering(monkeypatch, meanwhile)
    plants.work()
    report = plants.get(Report)
    assert (report.certified_at, report.pdf, report.version) == (None, draft.pdf, draft.version)
    assert cause in text(asked.get(draft.get_absolute_url()))
    assert cause in mail.outbox[-1].body
    assert not Job.objects.exists()


def test_a_batch_of_a_later_period_does_not_stop_it(draft, asked, monkeypatch):
    while_rendering(monkeypatch, lambda: log("SAN beads", "2026-12-20T08:00", run_jobs=False))
    plants.work()
    assert plants.get(Report).is_final


@pytest.fixture
def readings(plant, quick_pdfs, monkeypatch):
    """Gives the last months of the reports read since its last call. May's is certified, November's not."""
    certified(drafted(periodic(MAY_15)))
    drafted(periodic())
    read, days = drafting.read_for, []
    monkeypatch.setattr(drafting, "read_for", lambda report: days.append(report.day.month) or read(report))

    def since_the_last():
        plants.work()
        found = sorted(set(days))
        days.clear()
        return found

    queue.tick.send(None)
    since_the_last()
    return since_the_last


def test_a_report_is_read_again_only_for_what_can_alter_it(readings, clock):
    clock.shift(timedelta(hours=1))
    queue.tick.send(None)
    assert readings() == []
    drafted(periodic(date(2027, 5, 15)))
    assert 11 not in readings()
    with change(plants.TESTER) as edits:
        drafting.discard(edits, plants.get(Report, day=date(2027, 5, 15)))
    log("SAN beads", "2026-12-20T08:00")
    assert readings() == [11]
    clock.shift(timedelta(days=1))
    queue.tick.send(None)
    assert readings() == [11]
    plants.save(plants.get(Batch), started=plants.get(Batch).started - timedelta(days=230))
    assert readings() == [5, 11]
    plants.save(plants.get(Batch), started=plants.get(Batch).started + timedelta(days=230))
    assert readings() == [5, 11]
    days_judged.send(None, device=ControlDevice(source=plants.get(Source)), days=Span(MAY_15, MAY_15))
    assert readings() == [5, 11]


def test_an_old_report_is_read_weekly_whatever_has_changed(readings, clock):
    for days, read in ((6, [11]), (1, [5, 11]), (1, [11])):
        clock.shift(timedelta(days=days))
        queue.tick.send(None)
        assert readings() == read


@pytest.mark.long
def test_a_batch_that_is_logged_years_late_flags_its_report(plant, quick_pdfs, clock):
    report = certified(drafted(periodic()))
    clock.shift(timedelta(days=800))
    reviewing.review_all()
    plants.work()
    assert not flags.unanswered(report)
    log("SAN beads", "2026-11-01T08:00")
    plants.work()
    assert flags.unanswered(report)


def test_the_day_on_which_another_report_was_sent_reaches_a_certified_one(readings):
    duty = Obligation.objects.filter(is_report=True, closed_on=None).earliest("pk")
    plants.save(duty, closed_on=MAY_15, closed_by="Staff")
    assert 5 in readings()


def test_a_record_that_moves_reaches_the_reports_of_the_source_that_it_left(readings):
    other = plants.get(Source)
    other.pk, other.name = None, "Other"
    plants.save(other)
    texts = dict.fromkeys(
        ("method", "equipment", "standard", "minimizing_actions", "corrective_action"), "Text"
    )
    started = datetime(2026, 5, 1, 12, tzinfo=UTC)
    failure = Malfunction(started=started, ended=started + timedelta(hours=1), **texts)
    plants.save(failure, source=Source.objects.exclude(pk=other.pk).get())
    readings()
    plants.save(failure, source=other)
    assert readings() == [5, 11]


def test_later_batches_alter_nothing_in_a_report_that_is_not_read_for_them(plant):
    before = drafting.read(periodic(MAY_15)).content
    for day in ("2026-07-17", "2026-11-15", "2026-12-20"):
        log("SAN beads", f"{day}T08:00")
    plants.work()
    assert drafting.read(periodic(MAY_15)).content == before


def test_old_records_bring_one_draft_and_one_mail_of_what_is_overdue(plant, quick_pdfs):
    plants.member("staff")
    plants.save(plants.get(Source), corrects=True, records_start=date(2023, 11, 16))
    mail.outbox.clear()
    for _ in range(2):
        queue.tick.send(None)
        plants.work()
    assert [report.day for report in Report.objects.all()] == [date(2026, 11, 15)]
    overdue = Notice.objects.filter(key__startswith="deadline:", key__endswith=":-1")
    (listing,) = [message for message in mail.outbox if "overdue" in message.subject.lower()]
    assert len(overdue) > 4
    assert all(notice.name in listing.body for notice in overdue)


def fetched(client, answer):
    assert "Being prepared" in text(client.get(answer.url))
    assert client.get(f"{answer.url}file/").status_code == 404
    plants.work()
    assert "Ready" in text(client.get(answer.url))
    return client.get(f"{answer.url}file/").getvalue()


def test_an_auditors_package_is_theirs_alone_and_for_a_day(plant, sign_in, clock, monkeypatch, quick_pdfs):
    monkeypatch.setattr(typesetting, "typeset", lambda *arguments, name: b"%PDF")
    auditor, address = sign_in("auditor"), "/o/acme/audit-package/"
    answer = auditor.post(address, form_values(auditor.get(address)))
    assert "manifest.sha256" in zipfile.ZipFile(io.BytesIO(fetched(auditor, answer))).namelist()
    assert sign_in("administrator").get(f"{answer.url}file/").status_code == 404
    stored_as = Download.objects.get().stored_as
    clock.shift(timedelta(hours=25))
    queue.tick.send(None)
    assert (auditor.get(answer.url).status_code, default_storage.exists(stored_as)) == (404, False)


@pytest.mark.long
def test_a_public_version_that_must_be_rendered_again_is_made_by_the_worker(plant, quick_pdfs, sign_in):
    draft = drafted(offered("notification"))
    auditor, address = sign_in("auditor"), org_url("report-public-file", pk=draft.pk)
    ready = org_url("report-download", pk=draft.pk, which="public")
    assert auditor.post(address, {"which": "public"}).url == ready
    assert b"TP-25" in auditor.get(ready).getvalue()
    plants.save(plants.get(Recipe, "TP-25"), confidential=True)
    public = fetched(auditor, auditor.post(address, {"which": "public"}))
    assert b"TP-25" not in public
    assert auditor.post(address, {"which": "public"}).url == ready
    assert auditor.get(ready).getvalue() == public
    assert auditor.post(address, {"which": "pdf"}).status_code == 404


def test_a_long_list_and_the_workbook_are_exported_by_the_worker(plant, staff, monkeypatch):
    monkeypatch.setattr(views, "EXPORTED_AT_ONCE", 1)
    address = "/o/acme/vents/export/csv/?sort=-name"
    assert f'formaction="{address}"' in staff.get("/o/acme/vents/?sort=-name").text
    assert fetched(staff, staff.post(address)) == staff.get(address).content
    assert fetched(staff, staff.post("/o/acme/export/workbook/")).startswith(b"PK")
