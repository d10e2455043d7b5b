"""Finding the record that a cell names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from django.core.exceptions import ValidationError
from django.db import models

from compliance.records.importing.columns import ancestors, nearest
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record

Names = Mapping[type[models.Model], str]
"""The name that a row gives for each kind of record."""


def lineage(record: Record) -> Iterator[Record]:
    """The records above one, which tell it from its namesakes."""
    kind = kind_of(record)
    for name in dict.fromkeys((*kind.key, kind.model.belongs_to)):
        if name and kind.field(name).is_relation:
            yield (parent := getattr(record, name))
            yield from lineage(parent)


class Directory:
    """The organization's current records by name, read once for each kind."""

    def __init__(self) -> None:
        self._by_kind: dict[Kind, dict[str, list[Record]]] = {}

    def _named(self, kind: Kind) -> dict[str, list[Record]]:
        if kind not in self._by_kind:
            self._by_kind[kind] = defaultdict(list)
            for record in kind.queryset().filter(retired_at=None):
                self._by_kind[kind][str(record).casefold()].append(record)
        return self._by_kind[kind]

    def forget(self) -> None:
        self._by_kind.clear()

    def find(self, kind: Kind, names: Names, beside: list[Record]) -> Record | None:
        """The one record of that name that agrees with the rest of the row, and with those already found."""
        name = names[kind.model]
        known = {type(each): each for record in beside for each in (record, *lineage(record))}
        found = [
            record
            for record in self._named(kind).get(name.casefold(), ())
            if all(
                known.get(type(above), above) == above
                and names.get(type(above), str(above)).casefold() == str(above).casefold()
                for above in lineage(record)
            )
        ]
        if len(found) > 1:
            columns = " or ".join(each.noun.capitalize() for each in ancestors(kind))
            raise ValidationError(f"More than one {kind.noun} is named “{name}”. Add a column: {columns}.")
        return found[0] if found else None

    def unknown(self, kind: Kind, name: str) -> str:
        if namesakes := self._named(kind).get(name.casefold()):
            return f"The {kind.noun} {namesakes[0].full_name} does not go with the rest of this row."
        known = (str(records[0]) for records in self._named(kind).values() if records)
        return f"There is no {kind.noun} “{name}”.{nearest(name, known)}"
