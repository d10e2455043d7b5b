"""Reading the records as they are in force on a day."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date, timedelta
from functools import cache, cached_property
from typing import Any, TypeVar

from django.db import models

from compliance.records.dates import steps
from compliance.records.dates.steps import IN_SERVICE
from compliance.records.kinds import KINDS, kind_of, model_field
from compliance.records.models import DatedRecord, Part, R, Record, Row
from compliance.records.states import value_from
from compliance.tenancy.models import target_of, tenant_relations

AnyRow = TypeVar("AnyRow", bound=Row)


def _lines(model: type[Row]) -> Sequence[Any]:
    return kind.lines if (kind := KINDS.get(model._meta.label_lower)) else ()


@cache
def _relations(model: type[Row]) -> list["models.ForeignKey[Any, Any]"]:
    """The foreign keys that lead to a dated record, but for the one from a line to its own record."""
    own = {lines.link for kind in KINDS.values() for lines in kind.lines if lines.model is model}
    return [link for link in tenant_relations(model) if link.name not in own and _varies(target_of(link))]


def _varies(model: type[Row], seen: tuple[type[Row], ...] = ()) -> bool:
    if issubclass(model, DatedRecord):
        return True
    others = [*map(target_of, tenant_relations(model)), *(lines.model for lines in _lines(model))]
    return any(_varies(other, (*seen, model)) for other in others if other not in seen)


@cache
def _without_a_query(relation: "models.ForeignKey[Any, Any]") -> "models.Prefetch[Any]":
    """A prefetch leaves a record that is loaded in place. This one finds no other."""
    return models.Prefetch(relation.name, target_of(relation).everything.none())


def _copy(row: AnyRow) -> AnyRow:
    """Without its cached properties, which may hold another day's values."""
    new = copy(row)
    for name in vars(row):
        if isinstance(getattr(type(row), name, None), cached_property):
            del vars(new)[name]
    return new


def hold_lines(record: Record, name: str, parts: list[Part]) -> None:
    """Make `record.<name>.all()` give these. A prefetch would build a queryset for each record."""
    record.held_lines = {**record.held_lines, name: parts}


class Shelf:
    """Stored records, each read once for any number of days."""

    def __init__(self) -> None:
        self._rows: dict[type[Row], dict[int, Any]] = defaultdict(dict)

    def load(self, model: type[R], *conditions: models.Q, by: str = "pk", **filters: Any) -> list[R]:
        """The records that count on some day, in order `by` a field, with all that they point at."""
        rows = self._shelve(model, model.everything.filter(*conditions, **filters).order_by(by, "pk"))
        return [row for row in rows if not row.retired_at or IN_SERVICE in getattr(row, "dated_values", ())]

    def get(self, model: type[R], pk: int) -> R:
        if pk not in self._rows[model]:
            self._shelve(model, model.everything.filter(pk=pk).order_by())
        found: R = self._rows[model][pk]
        return found

    def target(self, row: Row, relation: "models.ForeignKey[Any, Any]", key: int) -> Any:
        """What a row points at: the record that it holds, which may have unsaved edits, or the shelf's."""
        if self._rows[type(row)].get(row.pk) is not row:  # The shelf's own rows hold all theirs.
            row = copy(row)
            models.prefetch_related_objects([row], _without_a_query(relation))
        return getattr(row, relation.name, None) or self.get(target_of(relation), key)

    def _shelve(self, model: type[R], wanted: models.QuerySet[Any]) -> list[R]:
        known, found = self._rows[model], list(wanted)
        new = {row.pk: row for row in found if row.pk not in known}
        known |= new
        for lines in _lines(model) if new else ():
            parts = list(lines.model.objects.filter(**{f"{lines.link}__in": list(new)}))
            self._link(lines.model, parts, skip=lines.link)
            grouped = defaultdict(list)
            for part in parts:
                grouped[part.serializable_value(lines.link)].append(part)
            for key, row in new.items():
                hold_lines(row, lines.name, grouped[key])
        self._link(model, new.values())
        return [known[row.pk] for row in found]

    def _link(self, model: type[Row], rows: Iterable[Row], skip: str = "") -> None:
        for relation in (link for link in tenant_relations(model) if link.name != skip):
            target, keys = target_of(relation), [getattr(row, relation.attname) for row in rows]
            if missing := set(keys) - {None} - self._rows[target].keys():
                self._shelve(target, target.everything.filter(pk__in=missing).order_by())
            for row, key in zip(rows, keys, strict=True):
                setattr(row, relation.name, None if key is None else self._rows[target][key])


class Day:
    """Gives any record with its values of one day, and likewise its lines and whatever it points at.

    What it gives may be shared, and must not be altered. It notes how long all that it has given stays so.
    """

    def __init__(self, day: date, shelf: Shelf | None = None) -> None:
        self.day, self.shelf = day, shelf or Shelf()
        self.until = date.max
        """The last day before any of that changes."""
        self.causes: set[int] = set()
        """The process changes that set any of its values on this very day."""
        self._given: dict[int, tuple[Row, Any]] = {}

    def __call__(self, row: AnyRow) -> AnyRow:
        if id(row) not in self._given:
            self._given[id(row)] = row, self._with_values(row)  # Holding the row keeps its id its own.
        given: AnyRow = self._given[id(row)][1]
        return given

    def serving(self, records: Iterable[R]) -> list[R]:
        """The records that are in service on the day, each with that day's values."""
        return [self(record) for record in records if self._serves(record)]

    def _serves(self, record: Record) -> bool:
        service = getattr(record, "dated_values", {}).get(IN_SERVICE)
        return bool(self._value(service)) if service else not record.retired_at

    def _value(self, own: list[steps.Step]) -> Any:
        index = steps.index_on(own, self.day)
        if index + 1 < len(own):
            self.until = min(self.until, date.fromisoformat(own[index + 1]["starts_on"]) - timedelta(days=1))
        if (cause := own[index]["cause"]) and own[index]["starts_on"] == self.day.isoformat():
            self.causes.add(cause)
        return own[index]["value"]

    def _with_values(self, stored: Any) -> Any:
        row = stored
        model: Any = type(stored)
        if isinstance(stored, DatedRecord) and stored.dated_values:
            values = {name: self._value(own) for name, own in stored.dated_values.items()}
            row = set_values(_copy(stored), values, self.shelf)
        for relation in _relations(model):
            if (key := getattr(row, relation.attname)) is None:
                continue
            target = self.shelf.target(row, relation, key)
            if (dated := self(target)) is not target:
                row = _copy(row) if row is stored else row
            setattr(row, relation.name, dated)
        for lines in _lines(model):
            if _relations(lines.model) and row.pk:
                parts = list(getattr(row, lines.name).all())
                if any(self(part) is not part for part in parts):
                    row = _copy(row) if row is stored else row
                    hold_lines(row, lines.name, list(map(self, parts)))
        return row


def set_values(row: AnyRow, values: dict[str, Any], shelf: Shelf) -> AnyRow:
    """Assign some of a state's fields and lines."""
    lines = {line.name: line for line in _lines(type(row))}
    row.as_entered = {name: text for name, text in row.as_entered.items() if name not in values}
    for name, value in values.items():
        if name in lines:
            assert isinstance(row, Record)
            hold_lines(row, name, [set_values(lines[name].model(), line, shelf) for line in value])
        elif name != IN_SERVICE:
            field = model_field(type(row), name)
            related = field.is_relation and value
            setattr(
                row, name, shelf.get(target_of(field), value["id"]) if related else value_from(field, value)
            )
    return row


def for_editing(record: R, day: date) -> R:
    """A copy with its own values of a day. Saving it edits the fields that then differ from those."""
    if not (isinstance(record, DatedRecord) and record.pk):
        return record
    values = {name: steps.value_on(own, day) for name, own in record.dated_values.items()}
    shown = set_values(_copy(record), values, Shelf())
    shown.shown_for = day
    return shown


def on(record: R, day: date) -> R:
    """One record as it is in force on a day. To read many, share a `Day`."""
    return Day(day)(record) if _varies(kind_of(record).model) else record
