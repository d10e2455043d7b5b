"""Whether others have changed what a load has read, while it was reading without the write lock."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, models

from compliance.history import log
from compliance.history.models import Entry
from compliance.records.changes import Prepared
from compliance.records.kinds import KINDS
from compliance.records.validation import matching
from compliance.tenancy.models import Organization

_READS_FROM = re.compile(r'(?:FROM|JOIN) "(\w+)"')


class Outdated(Exception):
    """What was checked is no longer what is on record, so the file must be read again."""


class Reads:
    """The tables that have been read, and how long the history was before the first of them."""

    def __init__(self) -> None:
        self._position = log.chain().length
        self._tables = {Organization._meta.db_table}

    @contextmanager
    def noted(self) -> Iterator[None]:
        def note(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
            self._tables.update(_READS_FROM.findall(sql))
            return execute(sql, *arguments)

        with connection.execute_wrapper(note):
            yield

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


def confirm_versions(prepared: Prepared) -> None:
    """Raise `Outdated` if a record that is about to be overwritten has been edited in any way."""
    read = {edit.record.pk: edit.record.version - 1 for edit in prepared.edits if edit.before}
    stored = matching(
        prepared.kind.model.everything.values_list("pk", "version"), prepared.kind.field("id"), read
    )
    if dict(stored) != read:
        raise Outdated


def is_of_prose_alone(entry: Entry) -> bool:
    """Whether an edit changed only the likes of an address or a note, which no other record is checked by."""
    if not (entry.before and (kind := KINDS.get(entry.record_type))):
        return False
    prose = {field.name for field in kind.model._meta.fields if type(field) is models.TextField}
    return all(name in prose or value == entry.before.get(name) for name, value in entry.after.items())
