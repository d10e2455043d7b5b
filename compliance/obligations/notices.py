"""Telling people, once, by mail and in the product."""

from collections import defaultdict
from smtplib import SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.utils import timezone

from calculations.years import long_date
from compliance.accounts.models import Member
from compliance.jobs import queue
from compliance.obligations.models import Notice, Obligation
from compliance.plant.idling import unless_idle
from compliance.plant.models import Source
from compliance.records.changes import Change, change
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.tenancy.roles import WRITERS, Actor

REMINDERS = (-1, 0, 7, 30)
"""The days left at which a deadline is announced."""
MOST_OVERDUE_MAILED = 2
"""When more of a source's deadlines are found overdue at once, as old records bring, one mail lists them."""
FIRST_LASTING_REFUSAL = 500
"""An SMTP reply below this asks the sender to try again later, RFC 5321, 4.2.1."""


def post(edits: Change, key: str, source: Source, name: str, body: str, about: Record) -> None:
    """Give a notice, unless one with this key has been given."""
    if not Notice.everything.filter(key=key).exists():
        _send(edits, _notice(key, source, name, body, about.get_absolute_url()))


def _notice(key: str, source: Source, name: str, body: str, path: str) -> Notice:
    return Notice(source=source, key=key, name=name, body=body, given_at=timezone.now(), path=path)


def _send(edits: Change, notice: Notice) -> None:
    queue.enqueue(mail, edits.save(notice), f"Mail the notice “{notice.name}”", pk=notice.pk)


def mail(pk: int) -> None:
    """To everyone who can act on it. Auditors see notices in the product only.

    Each gets a message of their own: Django does not tell which of several recipients a server refused.
    """
    notice = kind_of(Notice).queryset().get(pk=pk)
    if notice.mailed_at:
        return
    today = notice.place.today()
    recipients = [
        member.email for member in Member.objects.filter(role__in=WRITERS) if member.has_access(today)
    ]
    reached = notice.mailed_to.split(", ") if notice.mailed_to else []
    if not (waiting := [address for address in recipients if address not in reached]):
        return
    refusals: dict[str, tuple[int, bytes]] = {}
    with get_connection() as connection:
        for address in waiting:
            try:
                connection.send_messages([_message(notice, address)])
            except SMTPRecipientsRefused as refused:
                refusals |= refused.recipients
            else:
                reached.append(address)
    # If nobody was reached, the fault is more likely the server's than that of every address.
    will_retry = not reached or any(code < FIRST_LASTING_REFUSAL for code, _ in refusals.values())
    reason = " ".join(
        f"The mail server refused {address} ({code})." for address, (code, _) in refusals.items()
    )
    with change(Actor.system(), reason=reason) as edits:
        notice.mailed_at, notice.mailed_to = None if will_retry else timezone.now(), ", ".join(reached)
        edits.save(notice, action="mailed")
    if will_retry:
        raise SMTPRecipientsRefused(refusals)


def _message(notice: Notice, address: str) -> EmailMessage:
    subject = " ".join(f"[Ventbook] {notice.source}: {notice.name}".split())
    body = f"{notice.name}\n\n{notice.body}\n\n{settings.BASE_URL}{notice.path}\n"
    # If the worker dies between sending and noting it, the repeat has the same ID, and mailboxes drop it.
    identity = f"<notice.{notice.pk}.{notice.given_at.timestamp():.0f}@ventbook>"
    return EmailMessage(subject, body, to=[address], headers={"Message-ID": identity})


@unless_idle
def remind(**signal: Any) -> None:
    """After downtime only the latest reminder that is due is given, not all that were missed."""
    with change(Actor.system()) as edits:
        given = set(Notice.everything.filter(key__startswith="deadline:").values_list("key", flat=True))
        overdue: dict[Source, list[Notice]] = defaultdict(list)
        for obligation in (
            kind_of(Obligation).queryset().filter(retired_at=None, closed_on=None).exclude(due_on=None)
        ):
            stage = next((days for days in REMINDERS if obligation.days_left <= days), None)
            if stage is None or (key := f"deadline:{obligation.pk}:{obligation.due_on}:{stage}") in given:
                continue
            if stage < 0:
                overdue[obligation.source].append(_reminder(key, obligation))
            else:
                _send(edits, _reminder(key, obligation))
        for source, reminders in overdue.items():
            _send_the_overdue(edits, source, reminders)


def _reminder(key: str, obligation: Obligation) -> Notice:
    assert obligation.due_on is not None
    owner = f"Its owner is {obligation.owner}." if obligation.owner else "It has no owner."
    body = f"The deadline is {long_date(obligation.due_on)}. {obligation.citation} {owner}".replace("  ", " ")
    name = f"{obligation.status}: {obligation}"
    return _notice(key, obligation.source, name, body, obligation.get_absolute_url())


def _send_the_overdue(edits: Change, source: Source, reminders: list[Notice]) -> None:
    if len(reminders) <= MOST_OVERDUE_MAILED:
        for reminder in reminders:
            _send(edits, reminder)
        return
    edits.save_all(reminders)
    name, body = f"{len(reminders)} deadlines are overdue", "\n".join(reminder.name for reminder in reminders)
    _send(edits, _notice(f"overdue:{reminders[0].pk}", source, name, body, kind_of(Obligation).url()))
