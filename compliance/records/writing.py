"""The last step of the write path: putting checked records into their tables."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import DEFAULT_DB_ALIAS

from compliance.records.kinds import Kind
from compliance.records.models import Record
from compliance.records.states import Parts
from compliance.tenancy import bulk


class Write(NamedTuple):
    record: Record
    is_new: bool
    values: bulk.Values
    lines: Parts
    """Those that are to replace the stored ones."""


def carry_out(kind: Kind, writes: Sequence[Write], *, keep_keys: bool = False) -> None:
    new = [write for write in writes if write.is_new]
    rows = [(write.record.pk, *write.values) if keep_keys else write.values for write in new]
    names = ("id", *bulk.names_of(kind.model)) if keep_keys else ()
    for write, key in zip(new, bulk.insert(kind.model, rows, names), strict=True):
        write.record.pk = key
        write.record._state.adding, write.record._state.db = False, DEFAULT_DB_ALIAS
    edited = [write for write in writes if not write.is_new]
    edited.sort(key=lambda write: not write.record.retired_at)  # One may free another's key.
    bulk.update(kind.model, [(write.record.pk, write.values) for write in edited])
    for write in writes if kind.lines else ():
        _replace_lines(kind, write.record, write.lines)


def _replace_lines(kind: Kind, record: Record, given: Parts) -> None:
    for lines in kind.lines:
        if lines.name in given:
            lines.model.objects.filter(**{lines.link: record}).delete()
            for part in given[lines.name]:
                part.pk = None
                setattr(part, lines.link, record)
            lines.model.objects.bulk_create(given[lines.name])
            record.held_lines = {name: held for name, held in record.held_lines.items() if name != lines.name}
            getattr(record, lines.name).add(bulk=False)  # Adding nothing makes Django forget a prefetch.
