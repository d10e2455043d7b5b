"""Drafting a report: its snapshot from the records, and its files in the worker."""

import json
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, NamedTuple

from django.dispatch import Signal

from compliance.config import database
from compliance.history import files, log
from compliance.jobs import progress, queue
from compliance.obligations import notices
from compliance.records import workbooks
from compliance.records.changes import Change, change, reject
from compliance.records.kinds import kind_of
from compliance.tenancy.current import current_organization
from compliance.tenancy.roles import Actor
from reports import contents, pdf, supporting
from reports import snapshot as document
from reports.attachments import Pdf, keep
from reports.builder import ReportBuilder
from reports.confidentiality import marks
from reports.models import Attachment, Report
from reports.snapshot import Content, Snapshot
from reports.subjects import Subject

drafted = Signal()
"""Sent with `change` and `report` when a draft is started or brought up to date."""


class Reading(NamedTuple):
    """What the records say for a report now."""

    content: Content
    builder: ReportBuilder


def read(
    subject: Subject, attachments: Iterable[Attachment] = (), *, includes_calculations: bool = False
) -> Reading:
    builder = contents.gather(subject, includes_calculations=includes_calculations)
    content = (subject.outline.compose or contents.compose)(builder)
    content.attachments += [
        document.Attachment(title=own.name, sha256=own.file, pages=own.pages, confidential=own.confidential)
        for own in attachments
    ]
    return Reading(content, builder)


def read_for(report: Report) -> Reading:
    attachments = Attachment.objects.filter(report=report)
    return read(report.subject, attachments, includes_calculations=report.includes_calculations)


def snapshot_of(report: Report, content: Content) -> Snapshot:
    """The caller reads within one `database.snapshot()`, so that the content and the history agree."""
    end = log.chain()
    snapshot = Snapshot(
        content=content,
        organization=current_organization().name,
        revision=report.revision,
        revision_reason=report.revision_reason,
        prepared_on=report.place.today(),
        history_length=end.length,
        history_head=end.head,
    )
    return marks.marked(snapshot)


def unsaved(subject: Subject) -> Report:
    report = Report(
        source=subject.source, type=subject.type.name, key=subject.key, name=str(subject), day=subject.day
    )
    if subject.about:
        report.about_type, report.about_id = subject.about._meta.label_lower, subject.about.pk
    return report


def draft(edits: Change, subject: Subject) -> Report:
    """Start the subject's report, or bring its draft up to date. A certified one is returned as it is."""
    report = unsaved(subject).revisions.last() or unsaved(subject)
    if not report.is_final:
        refresh(edits, report if report.pk else edits.save(report))
    return report


def refresh(edits: Change, report: Report) -> None:
    _must_be_a_draft(report)
    drafted.send(None, change=edits, report=report)
    queue.enqueue(prepare, report, f"Prepare the {report}", pk=report.pk)


def revise(edits: Change, report: Report, reason: str) -> Report:
    """Start a correction of a certified report, with the same attachments."""
    if not report.is_final or report.revisions.last() != report:
        raise reject(report, "Only the latest revision can be corrected, and only once it is certified.")
    if not reason.strip():
        raise reject(report, "Say why the report is being corrected.", "reason")
    revision = unsaved(report.subject)
    revision.revision, revision.revision_reason = report.revision + 1, reason
    revision.includes_calculations = report.includes_calculations
    edits.save(revision)
    for attachment in report.attachments.all():
        same = {name: getattr(attachment, name) for name in ("name", "file", "pages", "confidential")}
        edits.save(Attachment(report=revision, **same))
    refresh(edits, revision)
    return revision


def include_calculations(edits: Change, report: Report, *, wanted: bool) -> None:
    """Put every calculation in a draft, or only those that the rule asks for."""
    _must_be_a_draft(report)
    if report.includes_calculations != wanted:
        report.includes_calculations = wanted
        refresh(edits, edits.save(report))


def discard(edits: Change, report: Report) -> None:
    _must_be_a_draft(report)
    edits.retire(report)


def attach(edits: Change, report: Report, *, name: str, pdf: Pdf, confidential: bool) -> Attachment:
    _must_be_a_draft(report)
    attachment = Attachment(report=report, name=name, confidential=confidential)
    keep(attachment, pdf)
    alike = {"file": attachment.file, "name": name, "confidential": confidential}
    if sent_twice := Attachment.objects.filter(report=report, **alike).first():
        return sent_twice
    refresh(edits, edits.save(attachment).report)
    return attachment


def detach(edits: Change, attachment: Attachment) -> None:
    refresh(edits, attachment.report)
    edits.retire(attachment)


def _must_be_a_draft(report: Report) -> None:
    if not Report.objects.filter(pk=report.pk, certified_at=None).exists():
        raise reject(report, "This is no longer a draft. A certified report is corrected by a new revision.")


def render_files(snapshot: Snapshot) -> dict[str, Any]:
    """Render and keep a snapshot's files; the values for a report's fields. Slow, so hold no lock.

    The snapshot loses its sheets. No PDF shows them, and at 100 vents its layout needs their 25 MB.
    """
    whole = snapshot.model_dump_json()
    rendered = {"workbook": files.store(workbooks.workbook(map(_typed, snapshot.content.sheets)))}
    snapshot.content.sheets.clear()
    rendered["pdf"], rendered["public_pdf"] = _full_and_public(snapshot)
    support = supporting.document(snapshot)
    rendered["supporting_pdf"], rendered["public_supporting_pdf"] = (
        _full_and_public(support) if support else ("", "")
    )
    return {**rendered, "snapshot": json.loads(whole)}


def _full_and_public(snapshot: Snapshot) -> tuple[str, str]:
    full = files.store(pdf.render(snapshot))
    return full, files.store(pdf.render(snapshot, public=True)) if snapshot.is_confidential else full


def _typed(sheet: document.Sheet) -> workbooks.Sheet:
    rows = ([_moment(cell) if n in sheet.dates else cell for n, cell in enumerate(row)] for row in sheet.rows)
    return sheet.name, sheet.headings, rows


def _moment(cell: object) -> date:
    text = str(cell)
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)


def prepare(pk: int) -> None:
    queue.catch_up()  # Or a draft that is asked for just after an edit would be out of date at once.
    drafts = kind_of(Report).queryset().filter(pk=pk, retired_at=None, certified_at=None)
    progress.report("Reading the records")
    with database.snapshot():
        if (report := drafts.first()) is None:
            return
        subject, content = report.subject, read_for(report).content
        snapshot = snapshot_of(report, content)
        if (stored := report.document) and (stored.content, stored.marks) == (content, snapshot.marks):
            return
    del report, stored  # The earlier draft is as large as this one.
    rendered = render_files(snapshot)
    del snapshot, content
    with change(Actor.system()) as edits:
        if report := drafts.first():
            vars(report).update(rendered)
            report.name, report.day = str(subject), subject.day
            edits.save(report, action="drafted")
            body = "Review it, and have a responsible official certify it."
            notices.post(edits, f"draft:{pk}", report.source, f"Draft ready: {report}", body, report)
