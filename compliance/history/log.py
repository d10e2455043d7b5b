"""Appending to the log."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import models, transaction
from django.utils import timezone

from compliance.history.models import Chain, Entry
from compliance.tenancy import bulk
from compliance.tenancy.current import current_organization
from compliance.tenancy.models import Organization
from compliance.tenancy.roles import Actor


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction in which nobody else writes to this organization's records.

    One writer at a time keeps the chain in order, and lets a use case trust what it has just read.
    SQLite's immediate transactions do this by themselves.
    """
    with transaction.atomic():
        Organization.objects.select_for_update(no_key=True).only("pk").get(pk=current_organization().pk)
        yield


def chain() -> Chain:
    return Chain.objects.first() or Chain()


def entry_for(row: models.Model, action: str, **fields: Any) -> Entry:
    """An entry about a row, not yet appended."""
    return Entry(
        action=action, record_type=row._meta.label_lower, record_id=row.pk, record_name=str(row), **fields
    )


def append(actor: Actor, entries: Sequence[Entry]) -> None:
    """Chain and store entries. The caller holds `exclusive()`."""
    end, now = chain(), timezone.now()
    user_id = actor.user.pk if actor.user else None
    for entry in entries:
        entry.sequence, entry.at = end.length + 1, now
        entry.user_id, entry.actor_name, entry.origin = user_id, actor.name, actor.origin
        entry.hash = entry.hash_after(end.head)
        end.length, end.head = entry.sequence, entry.hash
    bulk.insert(entries)
    end.save()


def note(actor: Actor, row: models.Model, action: str, **fields: Any) -> None:
    """Log something that changes no record, such as a download."""
    with exclusive():
        append(actor, [entry_for(row, action, **fields)])
