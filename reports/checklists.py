"""A draft's checklist for its page, which would otherwise read the whole report again at each visit.

The worker keeps one for each draft. A change to the source makes a job for it in the change's own
transaction. Until that is done the page opens without a verdict, and then asks for the records to be read:
an official should not wait for a queue. Certifying always reads them.
"""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from compliance.history import log
from compliance.jobs import queue
from compliance.plant.models.sources import source_of
from compliance.records.changes import Edit
from compliance.records.kinds import kind_of
from reports import certifying
from reports.builder import Check
from reports.models import Checklist, Report
from reports.models.reports import speaking_for

UNREAD = ("accounts", "audit", "imports")


def shown(report: Report, *, wait: bool) -> list[Check] | None:
    """A draft's checklist. None if the records must be read for it, and the caller will not `wait`."""
    if queue.unfinished([report]):
        return [certifying.BEING_PREPARED]
    now = timezone.now()
    midnight = now.astimezone(report.place.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    kept = Checklist.objects.filter(report=report, made_at__range=(midnight, now)).first()
    if not kept or queue.unfinished([kept]) or queue.is_recalculating():
        return certifying.against_the_records(report) if wait else None
    return [Check(*check) for check in kept.checks]


def _drafts() -> QuerySet[Report]:
    return Report.objects.filter(certified_at=None).exclude(pdf="")


def _renew(drafts: QuerySet[Report]) -> None:
    for key, name in drafts.values_list("pk", "name"):
        kept, _ = Checklist.objects.defer("checks").get_or_create(report_id=key)
        if not queue.waiting(keep, kept):
            queue.enqueue(keep, kept, f"Check the {name} against the records", pk=key)


def follow_the_records(edits: Sequence[Edit], **signal: Any) -> None:
    """A record that belongs to no source, such as a chemical, may be in any source's reports."""
    records = [edit.record for edit in edits if edit.record._meta.app_label not in UNREAD]
    if records and _drafts().exists():
        sources = {source_of(owner) for owner in {record.parent or record for record in records}}
        _renew(_drafts() if None in sources else _drafts().filter(speaking_for(sources)))


def follow_the_clock(**signal: Any) -> None:
    with log.exclusive():
        _renew(_drafts())


def follow_the_recomputations(**signal: Any) -> None:
    """`keep` gives up during one. Doing it there, or waiting for it, would tie up the other queue."""
    if _drafts().exists():
        with log.exclusive():  # Waits for a `keep` that is giving up, but has yet to commit.
            _renew(_drafts().filter(pk__in=Checklist.objects.filter(made_at=None).values("report")))


def keep(*, pk: int) -> None:
    with log.exclusive():  # Waits for a change that left its draft to this job, but has yet to commit.
        row, now = Checklist.objects.filter(report=pk), timezone.now()
        row.update(made_at=None)
        drafts = kind_of(Report).queryset().filter(pk=pk, retired_at=None, certified_at=None)
        if queue.is_recalculating() or not (report := drafts.first()):
            return
    row.update(made_at=now, checks=[astuple(check) for check in certifying.against_the_records(report)])
