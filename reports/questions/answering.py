"""Storing the answers to a report's questions."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from compliance.obligations.deadlines import NOTIFICATION_KEY, periodic_key
from compliance.plant.models import Source
from compliance.records.changes import Change, reject
from compliance.report_items.models import ReportAnswer
from compliance.report_items.questions import Question
from reports import drafting
from reports.attachments import Pdf, keep
from reports.models import Report


def report_key(period_end: date | None) -> str:
    return periodic_key(period_end) if period_end else NOTIFICATION_KEY


def draft_of(source: Source, period_end: date | None) -> Report | None:
    drafts = Report.objects.filter(source=source, key=report_key(period_end), certified_at=None)
    return drafts.defer("snapshot").first()


def answer(edits: Change, question: Question, values: Mapping[str, Any], pdf: Pdf | None = None) -> None:
    """An answer that was carried forward stays with its own period, and this report gets another."""
    report, record = question.report, None if question.is_carried_forward else question.answer
    record = record or ReportAnswer(
        source=report.source,
        report=ReportAnswer.Report.PERIODIC if report.period_end else ReportAnswer.Report.NOTIFICATION,
        period_end=report.period_end,
        item=question.item.key,
    )
    vars(record).update(values)
    if pdf is None:
        edits.save(record)
    else:
        attach(edits, record, pdf)


def attach(edits: Change, record: ReportAnswer, pdf: Pdf) -> ReportAnswer:
    """Give an answer its attachment, in place of any that it had."""
    if record.retired_at:
        raise reject(record, f"{record} is retired. Restore it to attach a file.")
    if record.answer != ReportAnswer.Answer.ATTACHMENT:
        raise reject(record, "This answer is not an attachment, so it takes no file.", "file")
    keep(record, pdf)
    return edits.save(record)


def refresh_the_draft(edits: Change, source: Source, period_end: date | None) -> None:
    if draft := draft_of(source, period_end):
        drafting.refresh(edits, draft)
