"""Appending to the log."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from django.db import connection, models, transaction
from django.utils import timezone

from compliance.config import waiting
from compliance.history.documents import encoded
from compliance.history.models import Chain, Entry, as_hashed, hash_of
from compliance.tenancy import bulk, private_copy
from compliance.tenancy.current import current_organization
from compliance.tenancy.models import Organization
from compliance.tenancy.roles import Actor


class Happening(NamedTuple):
    """An entry that has yet to be signed and chained."""

    action: str
    record_type: str
    record_id: int
    record_name: str
    reason: str = ""
    before: object = None
    after: object = None
    context: object = None


HASHED = ("sequence", "at", "user", "actor_name", "origin", *Happening._fields)
"""The fields of an entry that its hash covers, in order."""


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction in which nobody else writes to this organization's records.

    One writer at a time keeps the chain in order, and lets a use case trust what it has just read.
    SQLite's immediate transactions do this by themselves.
    """
    own = current_organization().pk
    with waiting.among_writers(), waiting.among_writers_of(own), transaction.atomic():
        if connection.features.has_select_for_update and not private_copy.is_in_use():
            Organization.objects.select_for_update(no_key=True).only("pk").get(pk=own)
        yield


def chain() -> Chain:
    return Chain.objects.first() or Chain()


def edits_since(position: int) -> models.QuerySet[Entry]:
    """The entries that have changed something since the history had this length."""
    return Entry.objects.filter(sequence__gt=position, after__isnull=False)


def entry_for(row: models.Model, action: str, **fields: Any) -> Happening:
    """An entry about a row, for `append`."""
    return Happening(action, _label(type(row)), row.pk, str(row), **fields)


@cache
def _label(model: type[models.Model]) -> str:
    return model._meta.label_lower


def append(actor: Actor, entries: Sequence[Happening]) -> None:
    """Sign, chain and store entries. The caller holds `exclusive()`."""
    end, now, own = chain(), timezone.now(), current_organization().pk
    hashed_at, stored_at = as_hashed(now), Entry._meta.get_field("at").get_db_prep_save(now, connection)
    signed = actor.user.pk if actor.user else None, actor.name, actor.origin
    rows = []
    for *plain, before, after, context in entries:
        documents = [None if state is None else encoded(state) for state in (before, after, context or {})]
        end.length += 1
        end.head = hash_of(end.head, end.length, hashed_at, *signed, *plain, *documents)
        texts = [document and str(document) for document in documents]
        rows.append((own, end.head, end.length, stored_at, *signed, *plain, *texts))
    bulk.insert(Entry, rows, ("organization", "hash", *HASHED))
    end.save()


def note(actor: Actor, row: models.Model, action: str, **fields: Any) -> None:
    """Log something that changes no record, such as a download."""
    with exclusive():
        append(actor, [entry_for(row, action, **fields)])
