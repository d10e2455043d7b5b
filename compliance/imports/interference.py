"""Checking a long change without the write lock, and whether others have since changed what it read."""

import re
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, Self, TypeVar

from django.db import IntegrityError, connection, models

from compliance.history import log
from compliance.history.models import Entry
from compliance.records import query_cache, writing
from compliance.records.changes import Change, Prepared, Stale
from compliance.records.kinds import KINDS
from compliance.records.validation import matching
from compliance.tenancy import private_copy
from compliance.tenancy.models import Organization

T = TypeVar("T")

ATTEMPTS_WITHOUT_THE_LOCK = 4
_READS_FROM = re.compile(r'(?:FROM|JOIN) "(\w+)"')


class Outdated(Exception):
    """What was checked is no longer what is on record, so it must be checked again."""


class Groundwork(ExitStack):
    """The work before the lock. From entering it to closing it, the tables that are read are noted."""

    def __enter__(self) -> Self:
        self._position = log.chain().length
        self._tables = {Organization._meta.db_table}
        self._has_a_copy = False
        self.enter_context(connection.execute_wrapper(self._note))
        return self

    def _note(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        self._tables.update(_READS_FROM.findall(sql))
        return execute(sql, *arguments)

    def try_out(self, prepared: Prepared) -> Prepared:
        """Store edits in a private copy of the database, where all further checks are then made.

        Those may take down the new records' keys, so the edits are given back as ones that keep them.
        """
        if not self._has_a_copy:
            self._has_a_copy = True
            self.enter_context(private_copy.private_copy())
            self.enter_context(connection.execute_wrapper(self._note))  # It may be another connection.
        query_cache.stop_sharing()
        writing.carry_out(prepared.kind, prepared.writes)
        return prepared._replace(keeps_keys=True)

    def confirm(self, bears_on_the_load: Callable[[Entry], bool]) -> None:
        """Raise `Outdated` for an edit of any of those tables that bears on the load."""
        labels = [Organization._meta.label_lower] + [
            kind.label
            for kind in KINDS.values()
            if self._tables
            & {kind.model._meta.db_table, *(lines.model._meta.db_table for lines in kind.lines)}
        ]
        if any(
            map(bears_on_the_load, log.edits_since(self._position).filter(record_type__in=labels).iterator())
        ):
            raise Outdated


def until_stored(attempt: Callable[[], T]) -> T:
    """Repeat an attempt that is outdated. The last holds the lock throughout, or it might never end."""
    for _ in range(ATTEMPTS_WITHOUT_THE_LOCK):
        with suppress(Outdated, Stale):
            return attempt()
    with log.exclusive():
        return attempt()


def store(edits: Change, prepared: Prepared) -> None:
    """Raise `Outdated` if a record to be overwritten has been edited in any way, or a key has been taken."""
    kind, read = prepared.kind, prepared.versions
    if dict(matching(kind.model.everything.values_list("pk", "version"), kind.field("id"), read)) != read:
        raise Outdated
    try:
        edits.store(prepared)
    except IntegrityError as error:
        if prepared.keeps_keys:  # A copy on SQLite counts its keys apart from the real database.
            raise Outdated from error
        raise


def is_of_prose_alone(entry: Entry) -> bool:
    """Whether an edit changed only the likes of an address or a note, which no other record is checked by."""
    if not (entry.before and (kind := KINDS.get(entry.record_type))):
        return False
    prose = {field.name for field in kind.model._meta.fields if type(field) is models.TextField}
    return all(name in prose or value == entry.before.get(name) for name, value in entry.after.items())
