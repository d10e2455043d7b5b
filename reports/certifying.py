"""Certifying a report, and recording that it was submitted."""

import logging
from collections.abc import Sequence
from datetime import date, datetime

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from compliance.accounts.access import acting
from compliance.accounts.models import Member
from compliance.config import database, logs
from compliance.history import files, log
from compliance.jobs import progress, queue
from compliance.obligations import notices
from compliance.obligations.models import Notice
from compliance.plant.models import Source
from compliance.records import display
from compliance.records.changes import Change, Rejected, Stale, change, reject
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.tenancy.roles import Actor, Role
from reports import checklists, drafting, fonts
from reports.builder import Check
from reports.models import Report, Review, Submission
from reports.sending import closing
from reports.snapshot import Certification

logger = logging.getLogger(__name__)

OFFICIALS = frozenset({Role.OFFICIAL})
MOST_READINGS = 4
"""How often certifying reads a report whose records go on changing, before it gives up."""
REDRAFTED = "The draft has changed since it was reviewed. Review it again."


def already_reported(records: Sequence[Record]) -> set[int]:
    """A source that has a certified report is past its setting up, whatever results it has."""
    if not isinstance(records[0], Source):
        return set()
    reported = set(Report.objects.exclude(certified_at=None).values_list("source", flat=True))
    return {id(source) for source in records if source.pk in reported}


def ask(actor: Actor, report: Report, checks: list[Check], *, title: str, acknowledged: list[str]) -> None:
    """Have the worker `certify` a draft. The caller has checked the password, and shown the `checks`."""
    actor.require(OFFICIALS)
    assert actor.user is not None
    with log.exclusive():
        _must_have_no_job(_as_reviewed(report))
        _accepted(report, checks, acknowledged)
        queue.enqueue(
            certify_as_asked,
            report,
            f"Certify the {report}",
            pk=report.pk,
            version=report.version,
            user=actor.user.pk,
            origin=actor.origin,
            at=timezone.now().isoformat(),
            title=title,
            acknowledged=acknowledged,
        )


def is_under_way(report: Report) -> bool:
    return any(job["pk"] == report.pk for job in queue.unfinished_arguments(certify_as_asked))


def certify_as_asked(
    *, pk: int, version: int, user: int, origin: str, at: str, title: str, acknowledged: list[str]
) -> None:
    """A refusal or a fault ends the job, with a notice. Only the official may ask again."""
    report: Report = kind_of(Report).queryset().defer("snapshot").get(pk=pk)
    if report.is_final:
        return
    report.version = version
    try:
        queue.catch_up()
        actor = acting(member := _official(user), member.user, origin)
        _freeze(actor, report, datetime.fromisoformat(at), title, acknowledged)
    except Stale:
        _tell_of_refusal(report, REDRAFTED)
    except (Rejected, PermissionDenied) as refusal:
        _tell_of_refusal(report, str(refusal))
    except Exception as error:
        if database.is_busy(error):
            raise
        logger.exception("Certifying report %s failed.", pk)
        _tell_of_refusal(report, f"{logs.redacted(str(error)) or type(error).__name__} Certify it again.")


def _tell_of_refusal(report: Report, cause: str) -> None:
    with change(Actor.system()) as edits:
        key = f"{_refusal_key(kind_of(Report).queryset().get(pk=report.pk))}{log.chain().length}"
        notices.post(edits, key, report.source, f"Not certified: {report}", cause, report)


def last_refusal(report: Report) -> Notice | None:
    """Why the draft, as it now stands, was not certified when an official last asked."""
    return Notice.objects.filter(key__startswith=_refusal_key(report)).order_by("pk").last()


def _refusal_key(report: Report) -> str:
    return f"not-certified:{report.pk}:{report.version}:"


def certify(actor: Actor, report: Report, *, title: str, acknowledged: list[str]) -> Report:
    """Freeze the draft that the official reviewed. The caller has checked their password.

    `acknowledged` holds the messages of the checklist that they accepted.
    """
    actor.require(OFFICIALS)
    _must_have_no_job(_as_reviewed(report))
    return _freeze(actor, report, timezone.now(), title, acknowledged)


def _freeze(actor: Actor, seen: Report, at: datetime, title: str, acknowledged: list[str]) -> Report:
    """Only storing takes the lock. It is stored if no change has reached it since it was last read."""
    assert actor.user is not None
    name, rendered, marks = str(_official(actor.user.pk)), {}, None
    for _ in range(MOST_READINGS):
        progress.report("Checking the draft against the records")
        with database.snapshot():
            report, read_at = _as_reviewed(seen), _position(seen)
            accepted = _accepted(report, checklists.against_the_records(report), acknowledged)
            current = drafting.snapshot_of(report, report.prepared.content)
            del report.snapshot  # It is large, and `current` now holds it.
        if current.marks != marks:  # A recipe that has just been marked confidential alters the public files.
            marks = current.marks
            current.certification = Certification(
                name=name, title=title, at=display.moment(at, report.place.zone)
            )
            if objection := fonts.objection(current):  # The official's name and title are new to it.
                raise reject(seen, objection)
            rendered = drafting.render_files(current)
        del current
        with change(actor) as edits:
            if _position(seen) == read_at:
                _official(actor.user.pk)
                report = _as_reviewed(seen)
                edits.reason = f"Acknowledged: {' '.join(accepted)}" if accepted else ""
                vars(report).update(rendered)
                report.certified_at, report.certified_by = at, f"{name}, {title}"
                return edits.save(report, action="certified")
        queue.catch_up()
    raise reject(seen, "The report's records kept changing. Certify it once they are complete.")


def _position(report: Report) -> tuple[int, date]:
    """While this stays the same, so does what the records say for the report."""
    return Review.objects.values_list("changes", flat=True).get(report=report), report.place.today()


def _official(user: int) -> Member:
    member = Member.objects.filter(user=user, role__in=OFFICIALS).first()
    if not (member and member.has_access(member.organization.today())):
        raise PermissionDenied("The member who certified it is no longer a responsible official.")
    return member


def _as_reviewed(seen: Report) -> Report:
    report: Report = kind_of(Report).queryset().defer("snapshot").get(pk=seen.pk)
    if report.is_final or report.retired_at:
        raise reject(report, "This is no longer a draft.")
    if report.version != seen.version:
        raise Stale(report, seen.version)
    return report


def _must_have_no_job(report: Report) -> None:
    if queue.unfinished([report]):
        raise reject(report, checklists.BEING_PREPARED.message)


def _accepted(report: Report, checks: list[Check], acknowledged: list[str]) -> list[str]:
    """The messages of a checklist. Each must have been acknowledged."""
    for check in checks:
        if check.blocks:
            raise reject(report, check.message)
        if check.message not in acknowledged:
            raise reject(report, f"Mend this, or acknowledge it: {check.message}", "acknowledged")
    return [check.message for check in checks]


def submit(
    edits: Change,
    report: Report,
    *,
    submitted_on: date,
    recipient: str,
    received_on: date | None = None,
    receipt: tuple[str, bytes] | None = None,
) -> Submission:
    """Record that a certified report was sent, which closes the obligations that it met.

    A revision that had already been replaced on that day closes none. The API has no form key,
    so a request that is sent again gets the submission that the first one made.
    """
    submission = Submission(
        report=report, submitted_on=submitted_on, recipient=recipient, received_on=received_on
    )
    if receipt:
        submission.receipt_name, submission.receipt = receipt[0], files.store(receipt[1])
    same = ("submitted_on", "recipient", "received_on", "receipt")
    alike = Submission.objects.filter(report=report, **{name: getattr(submission, name) for name in same})
    if sent_twice := alike.first():
        return sent_twice
    edits.cause = report
    edits.save(submission)
    closing.follow(edits, submission)
    return submission
