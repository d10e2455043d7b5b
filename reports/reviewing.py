"""Reading a report again when something that it depends on has changed, and only then.

A change counts itself on the `Review` of each report that it reaches, in its own transaction. The worker
then reads those reports: a draft for its checklist, and a certified one for its flag.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple
from datetime import date, timedelta
from typing import Any

from django.db.models import F, Q, QuerySet

from calculations.years import Span
from compliance.config import database
from compliance.control.models import ControlDevice
from compliance.history import log
from compliance.jobs import queue
from compliance.monitoring.models import DataFile, Excursion, VentingPeriod
from compliance.obligations.models import Notice, Obligation
from compliance.plant.idling import unless_idle
from compliance.plant.models import Site, Source
from compliance.plant.models.sources import source_of
from compliance.production.models import Batch, BatchCount
from compliance.records.changes import Edit
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.records.regulations import installed
from reports import checklists, flags, subjects
from reports.models import ApprovalRequest, Attachment, FiledReport, Report, Review, Submission
from reports.models.reports import site_wide, speaking_for

AFTERMATH = timedelta(days=62)
"""What is logged for this long after a report's last day is likely to alter it, as is the date itself: a
silence that began in its period may go on, and a month's batches are not missed until the month has ended.
"""
LONGEST_UNREAD = timedelta(days=7)
"""The logs of still later days seldom alter a report, but can: the first period of venting to name a batch
shows what a device has always been used for. So no report goes unread for longer than this.
"""
LOGS: dict[type[Record], str] = {
    Batch: "started",
    BatchCount: "first_day",
    DataFile: "first_reading",
    Excursion: "day",
    VentingPeriod: "started",
}
"""What a plant adds every day, with the field that dates it. Any other record may bear on any day."""
IN_NO_REPORT = ("accounts", "audit", "imports")
ONLY_IN_CHECKLISTS = ("obligations", "reports")

DRAFTS = Q(certified_at=None)


def follow_the_records(edits: Sequence[Edit], **signal: Any) -> None:
    added = (edit.record for edit in edits if isinstance(edit.record, Report) and edit.before is None)
    Review.objects.bulk_create(Review(report=report) for report in added)
    edits = [edit for edit in edits if _is_read(edit.record)]
    if edits and Review.objects.exists():
        stated = [edit for edit in edits if _may_alter_a_fact(edit)]
        _count_a_change(_reached(stated) | (DRAFTS & _reached(edits)))


def follow_the_monitoring(device: ControlDevice, days: Span, **signal: Any) -> None:
    """A day that is judged again changes no record unless it gains or loses an excursion."""
    _count_a_change(speaking_for([device.source]) & _open_to(days.start))


def follow_the_ledger(site: Site, months: Sequence[date], **signal: Any) -> None:
    _count_a_change(site_wide(source__site=site) & _open_to(min(months, default=date.min)))


def review_all(**signal: Any) -> None:
    """Have the worker check every report of the organization against the records."""
    with log.exclusive():
        _count_a_change(Q())


@unless_idle
def follow_the_clock(**signal: Any) -> None:
    with log.exclusive():
        for site in Site.objects.all():
            today = site.today()
            recent = Report.objects.filter(DRAFTS | _open_to(today))
            is_due = Q(report__in=recent, read_on__lt=today) | Q(read_on__lte=today - LONGEST_UNREAD)
            Review.objects.filter(is_due, report__source__site=site).update(changes=F("changes") + 1)
        _queue(_unread())


def follow_the_recomputations(**signal: Any) -> None:
    """`review` gives up during one. Doing it there, or waiting for it, would tie up the other queue."""
    if _unread().exists():
        with log.exclusive():
            _queue(_unread())


def _is_read(record: Record) -> bool:
    return record._meta.app_label not in IN_NO_REPORT and not isinstance(record, Notice)


def _may_alter_a_fact(edit: Edit) -> bool:
    if isinstance(edit.record, Obligation):
        return _alters_timeliness(edit, edit.record)
    return (
        edit.record._meta.app_label not in ONLY_IN_CHECKLISTS
        or isinstance(edit.record, ApprovalRequest | Submission | FiledReport)
        or edit.action == "certified"
    )


def _alters_timeliness(edit: Edit, duty: Obligation) -> bool:
    """A report may say when another was due, and whether it was sent in time."""
    if edit.before is None:
        return duty.is_report and (duty.due_on or date.max) <= duty.place.today()
    return edit.touches("agreed_due_on", *(("due_on", "closed_on", "retired_at") if duty.is_report else ()))


def _reached(edits: Sequence[Edit]) -> Q:
    """A record that belongs to no source, such as a chemical, may be in any source's reports."""
    reached = Q(pk__in=[draft.pk for edit in edits if (draft := _draft_of(edit.record))])
    by_owner: dict[Record, date] = defaultdict(lambda: date.max)
    for edit in (edit for edit in edits if not _draft_of(edit.record)):
        owner = edit.record.parent or edit.record
        by_owner[owner] = min(by_owner[owner], _first_day(edit))
    by_source: dict[Source | None, date] = {}
    if moved := [_first_day(edit) for edit in edits if _has_moved(edit)]:
        by_source[None] = min(moved)  # It may have left another source.
    for owner, day in by_owner.items():
        source = source_of(owner)
        by_source[source] = min(by_source.get(source, day), day)
    for source, day in by_source.items():
        reached |= _open_to(day) & speaking_for([source]) if source else _open_to(day)
    return reached


def _has_moved(edit: Edit) -> bool:
    link = edit.record.belongs_to
    return bool(edit.before and link in edit.before and edit.touches(link))


def _draft_of(record: Record) -> Report | None:
    """A draft, and what is attached to it, bear on no other report."""
    report = record.report if isinstance(record, Attachment) else record
    return report if isinstance(report, Report) and not report.is_final else None


def _first_day(edit: Edit) -> date:
    if not (field := LOGS.get(type(edit.record))):
        return date.min
    return min(date.fromisoformat(state[field][:10]) for state in (edit.before, edit.after) if state)


def _open_to(day: date) -> Q:
    """The reports that what happened from a day on can alter."""
    of_today = [name for name, of_type in subjects.types(installed()).items() if of_type.as_of_today]
    return Q(day__gte=max(day, date.min + AFTERMATH) - AFTERMATH) | (DRAFTS & Q(type__in=of_today))


def _count_a_change(reached: Q) -> None:
    reviews = Review.objects.filter(report__in=Report.objects.filter(reached))
    if reviews.update(changes=F("changes") + 1):
        _queue(_unread())


def _watched() -> QuerySet[Report]:
    """The drafts that have been prepared, and the certified reports that nothing has replaced."""
    return Report.objects.filter((DRAFTS & ~Q(pdf="")) | Q(pk__in=flags.latest_certified().values("pk")))


def _unread() -> QuerySet[Review]:
    return Review.objects.filter(report__in=_watched(), changes_read__lt=F("changes"))


def _queue(reviews: QuerySet[Review]) -> None:
    for row in reviews.defer("checks").annotate(name=F("report__name")):
        if not queue.waiting(review, row):
            queue.enqueue(review, row, f"Check the {row.name} against the records", pk=row.report_id)


def review(*, pk: int) -> None:
    """A calculation that has failed for good hides no flag. The report is read again once it is mended."""
    with log.exclusive():  # Waits for a change that left its report to this job, but has yet to commit.
        flags.lower_the_replaced()
    with database.snapshot():
        if not (row := _unread().filter(report=pk).defer("checks").first()):
            return
        report: Report = kind_of(Report).queryset().get(pk=pk)
        is_settled, today = not queue.is_recalculating(), report.place.today()
        if not is_settled and (queue.is_working() or not report.is_final or report.subject.type.is_site_wide):
            return
        flag = flags.flag_of(report) if report.is_final else None
        checks = [] if report.is_final else checklists.against_the_records(report)
    if flag:
        flags.keep(flag)
    if is_settled:
        Review.objects.filter(pk=row.pk).update(
            changes_read=row.changes, read_on=today, checks=[astuple(check) for check in checks]
        )
