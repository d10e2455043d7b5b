"""What was sent: receipts that come later, mistakes, and reports that were made without Ventbook."""

import io
import random
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, connection, transaction
from pypdf import PdfWriter

from compliance.audit import verification
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from reports import certifying
from reports.models import ApprovalRequest, FiledReport, Report, Submission
from reports.sending import recording
from tests import plants
from tests.audit.test_package import package
from tests.pages import form_values, submit, text
from tests.reports.reporting import certified, drafted, offered, periodic, submitted

pytestmark = pytest.mark.usefixtures("plant", "quick_pdfs")

TODAY = date(2026, 12, 21)
AUTUMN, SPRING = "periodic:2026-11-15", "periodic:2026-05-15"
FILE = "/o/acme/filed-reports/file/"
FIRST_HALF = {
    "type": "periodic",
    "first_day": "2025-11-16",
    "last_day": "2026-05-15",
    "sent_on": "2026-07-01",
}


def closed_on(key):
    return plants.get(Obligation, key=key).closed_on


def pdf(password=None):
    writer = PdfWriter()
    writer.add_blank_page(612, 792)
    if password:
        writer.encrypt(password)
    writer.write(content := io.BytesIO())
    return SimpleUploadedFile("sent.pdf", content.getvalue())


def file(client, **typed):
    return submit(client, FILE, **{"recipient": "Region 6", "file": pdf()} | FIRST_HALF | typed)


@pytest.mark.long
def test_a_later_receipt_moves_the_deemed_approval(clock, sign_in):
    asked = {"name": "More time", "topic": "extension", "justification": "A late delivery."}
    plants.save(ApprovalRequest(source=plants.get(Source), **asked))
    submission = submitted(certified(drafted(offered("precompliance")))).submissions.get()
    assert plants.get(ApprovalRequest).deemed_approved_on == date(2027, 2, 4)
    clock.shift(timedelta(days=10))
    staff, receipt = sign_in(), SimpleUploadedFile("card.txt", b"Signed for")
    submit(staff, org_url("submission-mend", pk=submission.pk), received_on="2026-12-28", receipt=receipt)
    assert plants.get(ApprovalRequest).deemed_approved_on == date(2027, 2, 11)
    submit(staff, org_url("submission-mend", pk=submission.pk), recipient="Region 6", reason="Mistyped")
    assert staff.get(org_url("submission-receipt", pk=submission.pk)).content == b"Signed for"
    assert "Mistyped" in text(staff.get(org_url("submission-history", pk=submission.pk)))
    submit(staff, org_url("submission-void", pk=submission.pk), reason="It was another report")
    assert plants.get(ApprovalRequest).state == "Not yet submitted"


@pytest.mark.long
def test_voiding_the_only_submission_opens_the_obligation_again(staff):
    report = submitted(certified(drafted(periodic())))
    submission = report.submissions.get()
    url = org_url("submission-void", pk=submission.pk)
    assert "Say why" in text(submit(staff, url))
    assert closed_on(AUTUMN) == TODAY
    submit(staff, url, reason="It is still in the tray")
    assert (closed_on(AUTUMN), plants.get(Report).state) == (None, "Certified")
    assert "Reports not yet submitted" in text(staff.get(org_url("dashboard-details")))
    assert "cannot be changed" in text(submit(staff, org_url("submission-mend", pk=submission.pk)))
    with pytest.raises(DatabaseError, match="refuses"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("UPDATE reports_submission SET retired_at = NULL")
    assert submitted(report).submissions.count() == 1
    assert closed_on(AUTUMN) == TODAY
    assert not verification.verify().faults


@pytest.mark.long
def test_an_obligation_is_closed_on_the_earliest_day_that_stands(clock):
    report, chance = certified(drafted(periodic())), random.Random(7)
    clock.shift(timedelta(days=40))
    for step in range(25):
        standing, day = list(Submission.objects.all()), TODAY + timedelta(days=chance.randrange(40))
        act = chance.choice(["record", "mend", "void"]) if standing else "record"
        with change(plants.TESTER, reason="A mistake") as edits:
            if act == "record":
                certifying.submit(edits, report, submitted_on=day, recipient=f"Office {step}")
            elif act == "mend":
                recording.mend(edits, chance.choice(standing), submitted_on=day)
            else:
                recording.void(edits, chance.choice(standing))
        assert closed_on(AUTUMN) == min(
            (sent.submitted_on for sent in Submission.objects.all()), default=None
        )


def test_what_a_person_closed_stays_closed():
    plants.save(plants.get(Obligation, key=AUTUMN), closed_on=date(2026, 12, 1), closed_by="By courier")
    submission = submitted(certified(drafted(periodic()))).submissions.get()
    with change(plants.TESTER, reason="A mistake") as edits:
        recording.void(edits, submission)
    assert closed_on(AUTUMN) == date(2026, 12, 1)


def test_a_filed_report_closes_its_obligation_and_is_listed_and_not_drafted(staff):
    page = text(staff.get(file(staff).url))
    assert "It meets Periodic Report for November 16, 2025 to May 15, 2026 : done." in page
    assert (closed_on(SPRING), closed_on(AUTUMN)) == (date(2026, 7, 1), None)
    listed = "Periodic Report: November 16, 2025 to May 15, 2026 SAN resins July 1, 2026 Region 6"
    assert listed in text(staff.get(org_url("report-list")))
    assert listed not in text(staff.get(org_url("report-list"), {"type": "notification"}))
    assert staff.get(org_url("filedreport-download", pk=plants.get(FiledReport).pk)).content == pdf().read()
    queue.tick.send(None)
    assert [report.key for report in Report.objects.all()] == [AUTUMN]


def test_mending_or_voiding_a_filed_report_moves_its_closing(staff):
    file(staff)
    mend, void = (org_url(f"filedreport-{act}", pk=plants.get(FiledReport).pk) for act in ("mend", "void"))
    opened_earlier = form_values(staff.get(mend))
    submit(staff, mend, first_day="2026-05-16", last_day="2026-11-15", sent_on="2026-12-01")
    assert (closed_on(SPRING), closed_on(AUTUMN)) == (None, date(2026, 12, 1))
    assert "Someone else has changed it" in text(staff.post(mend, opened_earlier, follow=True))
    submit(staff, void, reason="Another plant's")
    assert (closed_on(SPRING), closed_on(AUTUMN)) == (None, None)
    assert Entry.objects.filter(action="reopened").count() == 2


def test_part_of_a_period_closes_nothing_until_the_periods_agree(staff):
    filed = file(staff, first_day="2026-01-01", last_day="2026-06-30", sent_on="2026-07-20")
    assert "It closes no obligation" in text(staff.get(filed.url))
    plants.save(plants.get(Source), first_period_start=date(2026, 1, 1), schedule_reference="Condition 4")
    assert closed_on("periodic:2026-06-30") == date(2026, 7, 20)


def test_the_original_notification_closes_its_obligation(staff):
    plants.save(plants.get(Source), compliance_date=date(2026, 1, 1), corrects=True)
    file(staff, type="notification", first_day="", last_day="", sent_on="2026-05-20")
    assert closed_on("notification") == date(2026, 5, 20)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"file": lambda: SimpleUploadedFile("a.pdf", b"A letter")}, "not a PDF that can be read"),
        ({"file": lambda: pdf("secret")}, "without a password"),
        ({"first_day": "", "last_day": ""}, "Give the first and the last day"),
        ({"first_day": "2026-06-01"}, "before the period starts"),
        ({"sent_on": "2026-05-01"}, "before the period ends"),
        ({"sent_on": "2026-12-22"}, "in the future"),
    ],
)
def test_what_cannot_be_filed(staff, typed, message):
    values = {name: value() if callable(value) else value for name, value in typed.items()}
    assert message in text(file(staff, **values))
    assert (FiledReport.objects.count(), closed_on(SPRING)) == (0, None)


def test_by_api(staff):
    address = f"/api/v1/acme/affected-sources/{plants.get(Source).pk}/file-report/"
    filed = staff.post(address, FIRST_HALF | {"recipient": "Region 6", "file": pdf()})
    again = staff.post(address, FIRST_HALF | {"recipient": "Region 6", "file": pdf()})
    unknown = staff.post(address, FIRST_HALF | {"recipient": "Region 6", "file": pdf(), "type": "memo"})
    assert (filed.status_code, again.status_code, unknown.status_code) == (201, 400, 400)
    own = f"/api/v1/acme/filed-reports/{filed.json()['id']}"
    staff.post(f"{own}/mend/", {"sent_on": "2026-07-20"}, "application/json")
    assert plants.get(Obligation, key=SPRING).status == "Done late"
    assert staff.post(f"{own}/void/", {"reason": "No", "version": 1}, "application/json").status_code == 409
    assert staff.post(f"{own}/void/", {"reason": "No"}, "application/json").status_code == 200
    assert closed_on(SPRING) is None


@pytest.mark.long
def test_a_package_of_two_months_has_the_reports_that_cover_them(staff):
    report = certified(drafted(periodic()))
    file(staff)
    file(staff, type="notification", first_day="", last_day="", sent_on="2001-11-01")
    first_half, notification = FiledReport.objects.order_by("pk")

    def reports_in(first_day, last_day):
        names = package(staff, first_day=first_day, last_day=last_day)
        return {name for name in names if name.endswith(("/report.pdf", "-sent.pdf"))}

    always = f"reports/filed-{notification.pk}-sent.pdf"
    certified_pdf = f"reports/{report.pk}-periodic-2026-11-15-r1/report.pdf"
    assert reports_in("2026-07-01", "2026-08-31") == {always, certified_pdf}
    assert reports_in("2026-02-01", "2026-03-31") == {always, f"reports/filed-{first_half.pk}-sent.pdf"}
