"""Finding the record that a cell names."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from compliance.history.models import Entry
from compliance.imports.faults import quoted
from compliance.imports.layouts import ancestors, naming_field, parent_links, suggestion
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record, Row
from compliance.tenancy.models import target_of

Names = Mapping[type[Row], str]
"""The name that a row gives for each kind of record."""


def plain(name: object) -> str:
    """A name without the differences that would never mean another record."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split()).rstrip(".")


def retired_name(record: Record) -> str:
    """What the organization's workbook calls a retired record whose name has been used again."""
    return f"{str(record)[:120]} (retired {record.pk})"


def _names(record: Record) -> set[str]:
    return {plain(record), plain(retired_name(record))} if record.retired_at else {plain(record)}


def lineage(record: Record) -> Iterator[Record]:
    """The records above one, which tell it from its namesakes: the nearest of each kind.

    A downstream step's vent and its recipe have different unit operations, and a row names the vent's.
    """
    nearest: dict[type[Record], Record] = {}
    for above in _all_above(record):
        nearest.setdefault(type(above), above)
    return iter(nearest.values())


def _all_above(record: Record) -> Iterator[Record]:
    kind = kind_of(record)
    for name in filter(None, dict.fromkeys((*parent_links(kind), kind.model.belongs_to))):
        if parent := getattr(record, name):
            yield parent
            yield from _all_above(parent)


class Directory:
    """The organization's records by name, read once for each kind."""

    def __init__(self) -> None:
        self._by_kind: dict[Kind, dict[str, list[Record]]] = {}
        self._present_names: dict[tuple[Kind, str], str] = {}

    def _named(self, kind: Kind) -> dict[str, list[Record]]:
        if kind not in self._by_kind:
            found = self._by_kind[kind] = defaultdict[str, list[Record]](list)
            for record in kind.queryset():
                for name in {*_names(record), plain(getattr(record, naming_field(kind)))}:
                    found[name].append(record)
        return self._by_kind[kind]

    def forget(self, kind: Kind) -> None:
        """Read a kind again when next asked, and those below it, which hold copies of its records."""
        self._present_names.clear()
        for cached in list(self._by_kind):
            if cached is kind or kind in ancestors(cached, all_the_way=True):
                del self._by_kind[cached]

    def knows(self, kind: Kind, name: str) -> bool:
        return plain(name) in self._named(kind)

    def current(self, kind: Kind) -> list[Record]:
        named = (record for records in self._named(kind).values() for record in records)
        return list(dict.fromkeys(record for record in named if not record.retired_at))

    def present_name(self, kind: Kind, name: str) -> str:
        """The name itself, unless no record has it and the history shows just one that had."""
        if (kind, name) not in self._present_names:
            renamed = []
            if plain(name) not in self._named(kind):
                entries = Entry.objects.filter(record_type=kind.label, record_name=name)
                renamed = list(kind.queryset().filter(pk__in=entries.values("record_id")))
            self._present_names[kind, name] = str(renamed[0]) if len(renamed) == 1 else name
        return self._present_names[kind, name]

    def find_under_any_parent(
        self, kind: Kind, names: Names, beside: Sequence[Record], *, retired: bool
    ) -> list[Record]:
        """As `find` does, but only what lies above the records' parents need agree with the row."""
        parent = target_of(kind.field(kind.model.belongs_to))
        parents = [
            owner for record in beside for owner in (record, *lineage(record)) if type(owner) is parent
        ]
        others = {model: name for model, name in names.items() if model is not parent}
        return self.find(
            kind, others, [above for owner in parents for above in lineage(owner)], retired=retired
        )

    def find(self, kind: Kind, names: Names, beside: Sequence[Record], *, retired: bool) -> list[Record]:
        """The records of that name that agree with the rest of the row, and with those already found.

        With `retired`, the last one to be retired will do if none is current.
        """
        known = {type(owner): owner for record in beside for owner in (record, *lineage(record))}
        found = [
            record
            for record in self._named(kind).get(plain(names[kind.model]), ())
            if all(
                known.get(type(above), above) == above
                and plain(names.get(type(above), above)) in _names(above)
                for above in lineage(record)
            )
        ]
        found = [
            record for record in found if str(record) == names[kind.model] and not record.retired_at
        ] or found
        if (current := [record for record in found if not record.retired_at]) or not retired:
            return current
        last = {tuple(lineage(record)): record for record in sorted(found, key=lambda record: record.pk)}
        return list(last.values())

    def why_unknown(self, kind: Kind, name: str) -> str:
        namesakes = self._named(kind).get(plain(name), [])
        if current := next((record for record in namesakes if not record.retired_at), None):
            return f"The {kind.noun} {current.full_name} does not go with the rest of this row."
        if namesakes:
            return f"The {kind.noun} {namesakes[0].full_name} is retired."
        return f"There is no {kind.noun} {quoted(name)}.{suggestion(name, map(str, self.current(kind)))}"
