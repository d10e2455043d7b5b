import hashlib
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, connection, transaction

from calculations.years import Span
from compliance.batch_vents.models import Episode, PlannedProduction
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.obligations.models import Notice, Obligation
from compliance.plant.models import Source
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from compliance.requirements.assessing import assess
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from reports import checklists, drafting, reviewing
from reports.models import ApprovalRequest, Flag, Report
from tests import plants
from tests.batch_vents.vents import apply, finding_keys, log, tried, vent
from tests.pages import form_values, submit, text
from tests.plants import PASSWORD
from tests.reports.facts.rewording import reword
from tests.reports.reporting import MAY_15, certified, drafted, offered, periodic, submitted, wording

pytestmark = pytest.mark.usefixtures("plant", "quick_pdfs")


def checks(report):
    return {check.message: check.blocks for check in checklists.checklist(plants.get(Report, pk=report.pk))}


def closed():
    return sorted(each.name for each in Obligation.objects.exclude(closed_on=None))


def test_from_draft_to_submitted_through_the_pages(staff, sign_in):
    due = plants.get(Obligation, due_on=date(2027, 1, 14))
    submit(staff, f"{org_url('report-draft')}?obligation={due.source_id}/{due.key}")
    report = plants.get(Report, day=date(2026, 11, 15))
    assert "Preparing the draft" in text(staff.get(report.get_absolute_url()))
    plants.work()

    official, url = sign_in("official"), org_url("report-certify", pk=report.pk)
    assert staff.get(url).status_code == 403
    assert sign_in("administrator").get(url).status_code == 403
    acknowledged = list(checks(report))
    assert "not your password" in text(
        submit(official, url, title="Manager", password="guess", acknowledged=acknowledged)
    )
    assert "or acknowledge it" in text(
        submit(official, url, title="Manager", password=PASSWORD, acknowledged=acknowledged[1:])
    )
    assert (
        submit(official, url, title="Manager", password=PASSWORD, acknowledged=acknowledged).status_code
        == 302
    )
    plants.work()

    report = plants.get(Report)
    download = staff.get(org_url("report-download", pk=report.pk, which="pdf"))
    assert hashlib.sha256(download.content).hexdigest() == report.pdf
    head = Entry.objects.get(sequence=report.document.history_length).hash
    assert all(
        each in download.text for each in (head, "Responsible official", "Manager", "Certified · Revision 1")
    )
    assert Entry.objects.latest("sequence").action == "downloaded"

    receipt = SimpleUploadedFile('re"ceipt\r.html', b"<script>1</script>")
    submit(staff, org_url("report-submit", pk=report.pk), recipient="Region 6", receipt=receipt)
    assert plants.get(Obligation, pk=due.pk).closed_by.endswith("November 15, 2026, submitted to Region 6")
    sent = staff.get(org_url("submission-receipt", pk=report.submissions.get().pk))
    assert (sent.content, sent["Content-Type"]) == (b"<script>1</script>", "application/octet-stream")
    assert sent["Content-Disposition"].startswith("attachment;")


@pytest.mark.long
def test_the_checklist():
    report = drafted(periodic())
    assert not any(checks(report).values())
    assert any(
        "has no entry for November 16, 2025 to November 15, 2026" in message for message in checks(report)
    )

    plants.save(vent("V-201"), batches_per_year=744, on=date(2026, 10, 1), run_jobs=False)
    assert checks(report)["V-201 is being recalculated."]
    plants.work()
    assert checks(report)[checklists.OUT_OF_DATE.message]
    (suspected,) = (message for message in checks(report) if "V-201 went from Group 2 to Group 1" in message)
    assert not checks(report)[suspected]

    plants.save(vent("V-401"), batches_per_year=None, on=date(2026, 10, 1))
    with pytest.raises(Rejected, match="V-401 is incomplete on November 15, 2026"):
        certified(drafted(periodic()))
    assert checks(drafted(periodic(date(2027, 5, 15))))["The period runs to the end of May 15, 2027."]


def test_an_official_certifies_only_the_draft_that_they_saw(sign_in):
    report, official = drafted(periodic()), sign_in("official")
    url = org_url("report-certify", pk=report.pk)
    values = form_values(official.get(url)) | {"title": "Manager", "password": PASSWORD}
    log("BA-30", "2026-10-01T08:00")
    values["acknowledged"] = list(checks(drafted(periodic())))
    assert "The draft has changed" in text(official.post(url, values, follow=True))
    assert not plants.get(Report).certified_at


def test_an_edit_while_the_pdf_is_rendered_stops_the_certification(monkeypatch):
    report, render = drafted(periodic()), drafting.render_files

    def interrupted(snapshot):
        log("BA-30", "2026-10-01T08:00")
        return render(snapshot)

    monkeypatch.setattr(drafting, "render_files", interrupted)
    with pytest.raises(Rejected, match="The records have changed"):
        certified(report)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE reports_report SET pdf = ''",
        "UPDATE reports_report SET certified_at = NULL",
        "DELETE FROM reports_report",
    ],
)
def test_the_database_keeps_a_certified_report(statement):
    certified(drafted(periodic()))
    with (
        pytest.raises(DatabaseError, match="Ventbook refuses"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(statement)


def test_only_a_certified_report_is_submitted_and_only_a_draft_is_changed():
    report = drafted(periodic())
    with pytest.raises(Rejected, match="must be certified"):
        submitted(report)
    certified(report)
    for act in (drafting.refresh, drafting.discard):
        with pytest.raises(Rejected, match="no longer a draft"), change(plants.TESTER) as edits:
            act(edits, report)


@pytest.mark.long
def test_a_late_entry_flags_the_report_and_a_revision_clears_it(staff):
    log("BA-30", "2026-10-01T08:00")
    report = certified(drafted(periodic()))
    log("BA-30", "2026-12-01T08:00")
    assert plants.get(Report).state == "Certified"

    log("BA-30", "2026-10-02T08:00")
    assert plants.get(Report).state == "Certified, flagged"
    assert "V-201 › Batches 1 2" in text(staff.get(report.get_absolute_url()))
    assert "it would now differ" in text(staff.get(org_url("dashboard-details")))
    assert Notice.objects.filter(name__startswith="Flagged").count() == 1

    assert "required" in text(submit(staff, org_url("report-revise", pk=report.pk)))
    submit(staff, org_url("report-revise", pk=report.pk), reason="A batch was logged late")
    plants.work()
    revision = plants.get(Report, revision=2)
    page = text(staff.get(revision.get_absolute_url()))
    assert "Reason: A batch was logged late" in page
    assert "V-201 › Batches 1 2" in page
    certified(revision)
    assert [each.state for each in Report.objects.all()] == ["Certified", "Certified"]
    assert plants.get(Report, revision=1).snapshot == report.snapshot


def test_an_edit_from_a_later_date_is_shown_but_changes_no_figure(staff):
    report = certified(drafted(periodic()))
    plants.save(vent("V-201"), batches_per_year=310)
    page = text(staff.get(report.get_absolute_url()))
    assert "Edited since it was certified: vent V-201" in page
    assert "Nothing in the report would differ" in page
    assert "Group 2, 10,500 kg/yr Group 2, 5,250 kg/yr" in page


def test_submitting_gives_the_notice_of_a_fall_to_group_2():
    plan = plants.get(PlannedProduction, unit_operation__name="R-101", product__name="SAN")
    apply(tried(date(2026, 6, 1), (plan, {"batches_per_year": 100})))
    report = certified(drafted(periodic()))
    assert "notice_pending" in finding_keys("V-101")
    submitted(report)
    assert "V-101: Notify the change to Group 2" in closed()
    assert "notice_pending" not in finding_keys("V-101")


def test_each_stand_alone_report_closes_its_own_duty(clock):
    apply(tried(date(2027, 4, 1), (vent("V-201"), {"batches_per_year": 744})))
    submitted(certified(drafted(offered("planned_change"))))
    assert closed() == ["V-201: Report the planned change"]
    with pytest.raises(Rejected, match="not made until April 1, 2027"):
        certified(drafted(offered("process_change")))
    clock.shift(timedelta(days=102))
    submitted(certified(drafted(offered("process_change"))))
    assert closed() == ["V-201: Report the change to Group 1", "V-201: Report the planned change"]


def test_a_report_that_lacks_the_new_limitation_does_not_close_the_duty():
    apply(
        tried(
            date(2026, 6, 1),
            (plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30"), {"duration": "28 min"}),
        )
    )
    submitted(certified(drafted(offered("process_change"))))
    assert closed() == []


@pytest.mark.long
def test_a_request_for_approval(clock):
    episode = plants.get(Episode, vent__name="V-401")
    asked = {"source": plants.get(Source), "topic": "engineering_assessment", "episode": episode}
    request = plants.save(
        ApprovalRequest(
            name="Tank charge", justification="A material balance.", planned_on=date(2027, 4, 1), **asked
        )
    )
    assert plants.get(Obligation, "Ask for approval: Tank charge").due_on == date(2027, 1, 1)
    report = drafted(offered("precompliance"))
    assert "Charge of Recycle blend (SAN), at V-401 Justification: A material" in wording(report.subject)
    submitted(certified(report))
    assert closed() == ["Ask for approval: Tank charge"]

    unused = dict.fromkeys(("mixture", "temperature", "pressure", "volume"))
    plants.save(
        episode,
        type="engineering_assessment",
        ground="approval",
        approval="Tank charge",
        assessed_emissions="1 kg",
        on=date(2026, 11, 1),
        **unused,
    )
    clock.shift(timedelta(days=45))
    assert not any(
        "assessment that needs approval" in message for message in checks(drafted(periodic(MAY_15)))
    )
    assert any("assessment that needs approval" in message for message in checks(drafted(periodic())))
    clock.shift(timedelta(days=1))
    assert plants.get(ApprovalRequest, pk=request.pk).state == "Deemed approved after February 4, 2027"
    since_its_use = assess(plants.get(Source), Span(date(2026, 11, 1), date(2027, 2, 5)))
    assert [(each.state, each.days.last) for each in since_its_use if each.key == "assessment_approval"] == [
        (State.UNDETERMINED, date(2027, 2, 4)),
        (State.MET, date(2027, 2, 5)),
    ]

    plants.save(
        plants.get(ApprovalRequest), decision="objected", decided_on=date(2027, 2, 1), reference="Letter"
    )
    assert not plants.get(ApprovalRequest).is_approved
    plants.save(ApprovalRequest(name="Second try", justification="More data.", **asked))
    assert "Tank charge" not in wording(drafted(offered("precompliance")).subject)


def test_a_confidential_recipe_gives_a_second_pdf():
    assert (report := drafted(periodic())).public_pdf == report.pdf
    plants.save(plants.get(Recipe, "TP-25"), confidential=True)
    assert (report := drafted(periodic())).public_pdf != report.pdf


def test_a_draft_asked_for_just_after_an_edit_waits_for_the_recalculation():
    plants.save(vent("V-201"), batches_per_year=310, on=date(2026, 11, 1), run_jobs=False)
    with change(plants.TESTER) as edits:
        report = drafting.draft(edits, periodic())
    queue.run(queue.subject_of(report))  # The worker for documents gets to its job first.
    plants.work()
    assert not any(checks(report).values())


def test_rewording_flags_no_certified_report_but_outdates_a_draft(monkeypatch):
    report, draft = certified(drafted(periodic())), drafted(periodic(MAY_15))
    reword(monkeypatch)
    reviewing.review_all()
    plants.work()
    assert not report.flags.exists()
    assert checklists.OUT_OF_DATE in checklists.checklist(draft)


def test_a_flag_of_the_first_release_is_shown_and_is_not_announced_again(staff):
    report = certified(drafted(periodic()))
    plants.save(plants.get(Source), permit="P-2", corrects=True, run_jobs=False)
    Flag.objects.create(report=report, differences=[["Permit", "P-0", "P-2"]])
    assert "Permit P-0 P-2" in text(staff.get(report.get_absolute_url()))
    plants.work()
    assert "Affected source › Permit" in text(staff.get(report.get_absolute_url()))
    assert not Notice.objects.filter(name__startswith="Flagged").exists()

    plants.save(plants.get(Source), agency="Another agency", corrects=True)
    assert Notice.objects.filter(name__startswith="Flagged").count() == 1


def test_a_submission_that_is_sent_twice_is_recorded_once():
    report = certified(drafted(periodic()))
    assert submitted(submitted(report)).submissions.count() == 1


def test_sending_a_revision_that_has_been_replaced_closes_nothing():
    first = certified(drafted(periodic()))
    with change(plants.TESTER) as edits:
        second = drafting.revise(edits, first, "A wrong address.")
    plants.work()
    second = certified(plants.get(Report, pk=second.pk))
    submitted(first)
    assert plants.get(Obligation, key=first.key).closed_on is None
    submitted(second)
    assert plants.get(Obligation, key=first.key).closed_on == date(2026, 12, 21)
