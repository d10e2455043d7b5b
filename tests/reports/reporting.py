"""Shorthand for taking the sample plant's reports through their life."""

from datetime import date

from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.tenancy.roles import Actor, Role
from reports import certifying, checklists, drafting, pdf, subjects, supporting
from reports.models import Report
from tests import plants
from tests.pages import words

NOVEMBER_15 = date(2026, 11, 15)
MAY_15 = date(2026, 5, 15)


def periodic(day=NOVEMBER_15):
    return subjects.periodic(plants.get(Source), day)


def offered(of_type):
    (subject,) = (
        each.subject for each in subjects.offers(plants.get(Source)) if each.subject.type.name == of_type
    )
    return subject


def wording(subject, *, public=False):
    """What the report and its supporting document would say, from the HTML that their PDFs are made of."""
    snapshot = drafting.snapshot_of(drafting.unsaved(subject), drafting.read(subject).content)
    documents = filter(None, (snapshot, supporting.document(snapshot)))
    return " ".join(words(pdf.html(document, public=public)) for document in documents)


def drafted(subject):
    with change(plants.TESTER) as edits:
        report = drafting.draft(edits, subject)
    plants.work()
    return plants.get(Report, pk=report.pk)


def certified(report):
    official = Actor("Official", Role.OFFICIAL, "web", plants.member("official").user)
    acknowledged = [check.message for check in checklists.checklist(report)]
    report = certifying.certify(official, report, title="Plant Manager", acknowledged=acknowledged)
    plants.work()
    return report


def submitted(report):
    with change(plants.TESTER) as edits:
        certifying.submit(edits, report, submitted_on=report.place.today(), recipient="The agency")
    return report
