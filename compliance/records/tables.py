"""The table of any kind's list: its columns, its order and its cells."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.db import models
from django.utils.text import capfirst

from compliance.records import defaults, display, lists, states
from compliance.records.kinds import KINDS, Kind
from compliance.records.models import Record
from compliance.tenancy.models import target_of

NAME = "record"
"""The first column, which links to the record."""
MARK = "mark"


class Column(NamedTuple):
    name: str
    heading: str
    field: "models.Field[Any, Any] | None" = None
    """None for a property."""
    order: str = ""
    """The field that sorts it. Empty if none does."""

    @property
    def numeric(self) -> bool:
        return isinstance(self.field, models.FloatField | models.IntegerField) and not self.field.choices


class Mark(NamedTuple):
    tag: str
    style: str = ""
    text: str = ""


class Cell(NamedTuple):
    value: object = ""
    url: str = ""
    mark: Mark | None = None


Marker = Callable[[Sequence[Any]], Mapping[int, Mark]]
_markers: dict[type, tuple[Column, Marker]] = {}


def add_marker(model: type, heading: str, function: Marker) -> None:
    """Give the tables of a model and its subclasses one more column, worked out for all rows at once."""
    _markers[model] = Column(MARK, heading), function


@cache
def columns_of(kind: Kind) -> list[Column]:
    fields = {field.name: field for field in kind.model._meta.fields}
    columns = [Column(NAME, capfirst(kind.noun), order="name" if "name" in fields else "id")]
    for name in kind.listing.columns:
        if field := fields.get(name):
            columns.append(Column(name, capfirst(str(field.verbose_name)), field, name))
        else:
            columns.append(Column(name, capfirst(name.replace("_", " "))))
    return columns


def ordered(kind: Kind, records: models.QuerySet[Any], sort: str) -> models.QuerySet[Any]:
    """By the column that `sort` names, if any; downwards if a minus sign comes first."""
    sign, name = ("-", sort[1:]) if sort.startswith("-") else ("", sort)
    order = next((column.order for column in columns_of(kind) if column.name == name), "")
    return lists.in_order(records, [sign + order]) if order else records


class Table:
    def __init__(
        self, kind: Kind, records: Iterable[Record], *, without: Collection[str], sort: str | None = None
    ) -> None:
        """With no `sort`, not even an empty one, the headings do not offer sorting."""
        self.kind, self.rows, self.sort = kind, list(records), sort
        self.columns = [column for column in columns_of(kind) if column.name not in without]
        self.marks: Mapping[int, Mark] = {}
        for model, (column, mark) in _markers.items():
            if self.rows and issubclass(kind.model, model):
                self.columns.insert(1, column)
                self.marks = mark(self.rows)

    def headings(self) -> list[tuple[Column, str, str]]:
        """Each column, the direction that it is sorted in now, and the `sort` that its link asks for."""
        return [
            (
                column,
                {column.name: "ascending", f"-{column.name}": "descending"}.get(self.sort or "", ""),
                ""
                if self.sort is None or not column.order
                else "-" * (self.sort == column.name) + column.name,
            )
            for column in self.columns
        ]

    def body(self) -> list[list[tuple[Column, Cell]]]:
        return [[(column, self._cell(record, column)) for column in self.columns] for record in self.rows]

    def _cell(self, record: Record, column: Column) -> Cell:
        if column.name == NAME:
            return Cell(record, self.kind.url("detail", pk=record.pk))
        if column.name == MARK:
            return Cell(mark=self.marks[record.pk])
        if column.field is None:
            value = getattr(record, column.name)
            return Cell("—" if value in (None, "") else value)
        if isinstance(column.field, models.ForeignKey) and (target := getattr(record, column.name)):
            kind = KINDS.get(target_of(column.field)._meta.label_lower)
            return Cell(target, kind.url("detail", pk=target.pk) if kind else "")
        if default := defaults.of(record, column.name):
            return Cell(str(default))
        if column.name in self.kind.offered:  # The record's own rule may word it.
            return Cell(getattr(record, f"get_{column.name}_display")())
        return Cell(display.in_words(column.field, states.value_of(record, column.field), record.place.zone))
