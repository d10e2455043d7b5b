"""Drafting a report: its snapshot from the records, and its PDF in the worker."""

from compliance.history import files, log
from compliance.jobs import queue
from compliance.records.changes import Change, change
from compliance.records.kinds import kind_of
from compliance.tenancy.current import current_organization
from compliance.tenancy.roles import Actor
from reports import contents, pdf
from reports.contents import Subject
from reports.models import Report
from reports.snapshot import Snapshot


def snapshot_of(subject: Subject) -> Snapshot:
    """The caller holds the organization's lock, so that the content and the history agree."""
    end = log.chain()
    return Snapshot(
        content=contents.compose(subject, contents.gather(subject)),
        organization=current_organization().name,
        prepared_on=subject.source.place.today(),
        history_length=end.length,
        history_head=end.head,
    )


def draft(edits: Change, subject: Subject) -> Report:
    """Start the subject's report, or bring its draft up to date."""
    same = (
        kind_of(Report)
        .queryset()
        .filter(source=subject.source, type=subject.type, day=subject.day, retired_at=None)
    )
    report = same.first() or edits.save(Report(source=subject.source, type=subject.type, day=subject.day))
    queue.enqueue(prepare, report, f"Prepare the {report}", pk=report.pk)
    return report


@queue.handler
def prepare(pk: int) -> None:
    with log.exclusive():
        snapshot = snapshot_of(kind_of(Report).queryset().get(pk=pk).subject)
    sha256 = files.store(pdf.render(snapshot))  # Slow, and so outside the lock.
    with change(Actor.system()) as edits:
        report = kind_of(Report).queryset().get(pk=pk)
        if not report.retired_at:
            report.snapshot, report.pdf = snapshot.model_dump(mode="json"), sha256
            edits.save(report, action="drafted")
