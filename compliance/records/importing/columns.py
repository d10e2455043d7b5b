"""Which kind of record a table holds, and which field each of its columns gives."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.db import models

from calculations.inputs import Refusal
from compliance.records.importing.tables import Fault, Table, Unloadable
from compliance.records.kinds import KINDS, Heading, Kind, Lines, kind_of, model_field
from compliance.records.quantities import QuantityField
from compliance.tenancy.models import target_of


def folded(text: object) -> str:
    """Text without its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", str(text).casefold())


def nearest(text: str, known: Iterable[str]) -> str:
    """A sentence that suggests the closest known name, or ""."""
    names = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(text.casefold(), names, n=1, cutoff=0.5)
    return f" Did you mean “{names[close[0]]}”?" if close else ""


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    owner: type[models.Model]
    """The model that has the field: the table's own, its lines', or that of a record it names."""
    field: "models.Field[Any, Any]"
    unit: str
    implies: Mapping[str, str]


@dataclass(frozen=True)
class Sheet:
    """A table whose columns are understood."""

    table: Table
    kind: Kind
    lines: Lines | None
    columns: list[Column]

    def heading_of(self, owner: type[models.Model], name: str) -> str:
        """The heading of the column that gives a field, or that names the record it points at."""
        field = next((each for each in owner._meta.fields if each.name == name), None)
        wanted = (target_of(field), "name") if field and field.is_relation else (owner, name)
        return next((each.heading for each in self.columns if (each.owner, each.field.name) == wanted), "")


def targets() -> dict[str, tuple[Kind, Lines | None]]:
    """What each table name stands for."""
    found: dict[str, tuple[Kind, Lines | None]] = {}
    for kind in KINDS.values():
        if kind.table:
            found[kind.table] = kind, None
        found |= {lines.table: (kind, lines) for lines in kind.lines}
    return found


def ancestors(kind: Kind) -> Iterator[Kind]:
    """The kinds whose names tell records of this kind apart, nearest first."""
    for name in dict.fromkeys((*kind.key, kind.model.belongs_to)):
        if name and (field := kind.field(name)).is_relation:
            yield (parent := kind_of(target_of(field)))
            yield from ancestors(parent)


def _known(kind: Kind, lines: Lines | None) -> dict[str, tuple[type[models.Model], str, Heading]]:
    """Every heading that a table may have. A record that it points at is given by that record's name."""
    model, names, extra = (
        (lines.model, lines.fields, lines.headings) if lines else (kind.model, kind.fields, kind.headings)
    )
    known: dict[str, tuple[type[models.Model], str, Heading]] = {}
    named = [kind]
    for field in (model_field(model, name) for name in names):
        owner, name = (target_of(field), "name") if field.is_relation else (model, field.name)
        named += [kind_of(owner)] if field.is_relation else []
        known |= dict.fromkeys((str(field.verbose_name), field.name), (owner, name, Heading(name)))
    for other in (each for first in named for each in (first, *ancestors(first))):
        if "name" in other.fields:
            for heading in (other.noun, other.name):
                known.setdefault(heading, (other.model, "name", Heading("name")))
    for heading, meaning in extra.items():
        link, _, name = meaning.field.rpartition(".")
        known = {other: value for other, value in known.items() if folded(other) != folded(heading)}
        known[heading] = (target_of(model_field(model, link)) if link else model), name, meaning
    return known


def understand(table: Table) -> Sheet:
    by_name = {folded(name): target for name, target in targets().items()}
    stem = PurePath(table.name).stem
    if folded(stem) not in by_name:
        advice = nearest(stem, targets()) or f" Name it one of: {', '.join(targets())}."
        raise Unloadable([Fault(table.name, message=f"No table has this name.{advice}")])
    kind, lines = by_name[folded(stem)]
    known = _known(kind, lines)
    meanings = {folded(heading): meaning for heading, meaning in known.items()}
    columns, faults = [], []
    for index, heading in enumerate(table.headings):
        words, unit = re.fullmatch(r"(.*?)\s*(?:[(\[](.*)[)\]])?", heading, re.DOTALL).groups("")  # type: ignore[union-attr]
        if folded(words) not in meanings:
            faults.append(
                Fault(table.name, 0, heading, f"This table has no such column.{nearest(words, known)}")
            )
            continue
        owner, name, meaning = meanings[folded(words)]
        column = Column(index, heading, owner, model_field(owner, name), unit, meaning.implies or {})
        if message := _unit_fault(column, meaning):
            faults.append(Fault(table.name, 0, heading, message))
        columns.append(column)
    if faults:
        raise Unloadable(faults)
    return Sheet(table, kind, lines, columns)


def _unit_fault(column: Column, meaning: Heading) -> str:
    if not isinstance(column.field, QuantityField):
        return f"This column takes no unit “{column.unit}”." if column.unit not in ("", meaning.unit) else ""
    try:
        column.unit and column.field.dimension.unit(column.unit)
    except Refusal as refusal:
        return refusal.cause
    return ""
