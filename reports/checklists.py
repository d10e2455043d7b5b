"""A draft's checklist: what would make it wrong, the things that forbid certifying first.

The worker keeps one for each draft. Until it has caught up with a change, the page opens without a verdict
and then asks for the records to be read: an official should not wait for a queue.
"""

from django.db.models import F

from compliance.jobs import queue
from reports import drafting, fonts
from reports.builder import Check
from reports.models import Report, Review

BEING_PREPARED = Check("The draft is being prepared.", blocks=True)
OUT_OF_DATE = Check("The records have changed since this draft was made. Bring it up to date.", blocks=True)
OF_AN_EARLIER_DAY = Check(
    "This draft shows the records of an earlier day. Bring it up to date, and certify it on the same day.",
    blocks=True,
)


def checklist(report: Report) -> list[Check]:
    """From the records as they are now."""
    return [BEING_PREPARED] if queue.unfinished([report]) else against_the_records(report)


def against_the_records(report: Report) -> list[Check]:
    if (drafted := report.document) is None:
        return [BEING_PREPARED]
    content, builder = drafting.read_for(report)
    if objection := fonts.objection(drafted):
        builder.block(objection)
    if content == drafted.content:
        return builder.checklist()
    return [OUT_OF_DATE if builder.subject.day == report.day else OF_AN_EARLIER_DAY, *builder.checklist()]


def shown(report: Report, *, wait: bool) -> list[Check] | None:
    """As the worker has kept it. None if the records must be read for it, and the caller will not `wait`."""
    if queue.unfinished([report]):
        return [BEING_PREPARED]
    kept = Review.objects.filter(
        report=report, changes_read=F("changes"), read_on=report.place.today()
    ).first()
    checks = [Check(*check) for check in kept.checks] if kept else []
    awaits_a_font = any(
        check.message.startswith(fonts.NO_FONT) for check in checks
    )  # No change tells of one.
    if not kept or awaits_a_font or queue.is_recalculating():
        return against_the_records(report) if wait else None
    return checks
