"""Turning tables into edits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from compliance.records.changes import Change, Rejected
from compliance.records.importing import cells
from compliance.records.importing.columns import Sheet, understand
from compliance.records.importing.references import Directory
from compliance.records.importing.tables import Fault, Table, Unloadable
from compliance.records.kinds import KINDS, Kind, Problem, kind_of, model_field
from compliance.records.models import Part, Record, Row
from compliance.records.validation import key_of
from compliance.tenancy.models import target_of


@dataclass
class Line:
    """One row of a table, read."""

    sheet: Sheet
    number: int
    values: dict[type[models.Model], dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    """By model and field; None for an empty cell."""

    @property
    def names(self) -> dict[type[models.Model], str]:
        return {model: values["name"] for model, values in self.values.items() if values.get("name")}

    def fault(self, owner: type[models.Model], name: str, message: str) -> Fault:
        heading = self.sheet.heading_of(owner, name)
        if name and not heading:
            message = f"{model_field(owner, name).verbose_name}: {message}"
        return Fault(self.sheet.table.name, self.number, heading, message)


class Skip(Exception):
    """The row cannot be used, and its fault has been noted."""


@dataclass
class Summary:
    added: Counter[str]
    changed: Counter[str]
    unchanged: Counter[str]
    notes: list[Fault]


def load(edits: Change, tables: Sequence[Table], *, date_order: str = "") -> Summary:
    """Store the tables' rows through a change, or raise `Unloadable` with every fault."""
    sheets, faults = [], []
    for table in tables:
        try:
            sheets.append(understand(table))
        except Unloadable as unloadable:
            faults += unloadable.faults
    if faults:
        raise Unloadable(faults)
    return Loader(edits, date_order or cells.date_order(sheets)).run(sheets)


class Loader:
    def __init__(self, edits: Change, date_order: str) -> None:
        self.edits, self.date_order = edits, date_order
        self.directory = Directory()
        self.faults: list[Fault] = []
        self.notes: list[Fault] = []
        self.origins: dict[int, tuple[Row, Line]] = {}
        self.broken: set[tuple[type[models.Model], str]] = set()
        """Names whose own rows have faults, so that rows which use them need no fault of their own."""
        self.seen: list[Record] = []

    def run(self, sheets: Sequence[Sheet]) -> Summary:
        for kind in KINDS.values():
            if own := sorted(
                (each for each in sheets if each.kind is kind), key=lambda each: each.lines is not None
            ):
                self._store(kind, own)
                self.directory.forget()
        made = list(self.edits.edits)
        try:
            self.edits.check() if self.faults else self.edits.settle()
        except Rejected as rejected:
            self._note(problem for problem in rejected.problems if not self._is_broken(problem.row))
        if self.faults:
            raise Unloadable(sorted(set(self.faults)))
        first = {(kind_of(edit.record).plural, edit.record.pk): edit.action for edit in reversed(made)}
        return Summary(
            added=Counter(plural for (plural, _), action in reversed(first.items()) if action == "added"),
            changed=Counter(plural for (plural, _), action in reversed(first.items()) if action != "added"),
            unchanged=Counter(
                kind_of(each).plural for each in self.seen if (kind_of(each).plural, each.pk) not in first
            ),
            notes=self.notes,
        )

    def _store(self, kind: Kind, sheets: list[Sheet]) -> None:
        stored = {key_of(kind, record): record for record in kind.queryset().filter(retired_at=None)}
        records: dict[tuple[Any, ...], Record] = {}
        parts: dict[tuple[Any, ...], dict[str, list[Part]]] = defaultdict(dict)
        for sheet in sheets:
            for number, row in sheet.table.rows:
                line = Line(sheet, number)
                try:
                    self._read(line, row)
                    key, record = self._record(kind, line, stored, records)
                    records[key] = record
                    if sheet.lines:
                        part = self._fill(sheet.lines.model(), sheet.lines.fields, line)
                        parts[key].setdefault(sheet.lines.name, []).append(part)
                except Skip:
                    self.broken |= {
                        (model, name.casefold())
                        for model, name in line.names.items()
                        if self._defines(kind, model)
                    }
        self._save(list(records.values()), [parts[key] for key in records])

    def _defines(self, kind: Kind, model: type[models.Model]) -> bool:
        created = (kind_of(target_of(kind.field(name))) for name in kind.creates)
        return model is kind.model or any(self._defines(each, model) for each in created)

    def _read(self, line: Line, row: list[str]) -> None:
        sheet, faults = line.sheet, []
        if any(row[len(sheet.table.headings) :]):
            faults.append(
                Fault(
                    sheet.table.name, line.number, "", "The row has more cells than the table has headings."
                )
            )
        for column in sheet.columns:
            values, text = line.values[column.owner], row[column.index] if column.index < len(row) else ""
            try:
                value = cells.value_of(text, column, self.date_order) if text else None
            except ValidationError as error:
                faults.append(Fault(sheet.table.name, line.number, column.heading, error.messages[0]))
                continue
            if values.get(column.field.name) is None:
                values[column.field.name] = value
            elif value is not None:
                faults.append(
                    Fault(sheet.table.name, line.number, column.heading, "Another column gives this too.")
                )
            for path, implied in column.implies.items() if text else ():
                link, _, name = path.rpartition(".")
                owner: Any = target_of(model_field(column.owner, link)) if link else column.owner
                line.values[owner][name] = implied
        if faults:
            self.faults += faults
            raise Skip

    def _record(
        self, kind: Kind, line: Line, stored: dict[Any, Record], records: dict[Any, Record]
    ) -> tuple[tuple[Any, ...], Record]:
        """The record that a row is about, found by its key or new, with the row's values in it."""
        probe = self._fill(kind.model(), kind.key, line)
        if empty := next(
            (name for name in kind.key if getattr(probe, kind.field(name).attname) in (None, "")), None
        ):
            raise self._skip(line.fault(kind.model, empty, "This is required."))
        key = key_of(kind, probe)
        record = records.get(key) or stored.get(key)
        if key in records and not line.sheet.lines:
            first = self.origins[id(record)][1]
            raise self._skip(
                line.fault(
                    kind.model, "", f"Row {first.number} of {first.sheet.table.name} is the same {kind.noun}."
                )
            )
        if record is None:
            if line.sheet.lines and kind.table:
                raise self._unknown(kind, line, f"There is no {kind.noun} “{probe.full_name}”.")
            record = kind.model(**kind.imported_with)
        if line.sheet.lines and key in records:
            for name, value in line.values[kind.model].items():
                if name != "name" and value is not None and getattr(record, name) != value:
                    raise self._skip(
                        line.fault(kind.model, name, f"This differs from an earlier row of {record}.")
                    )
            return key, record
        self._fill(record, kind.fields, line)
        self._drop_unused(kind, record, line)
        return key, record

    def _fill(self, row: Any, fields: Iterable[str], line: Line) -> Any:
        """Set those of the fields that the table has a column for."""
        kind = kind_of(row) if isinstance(row, Record) else None
        found: list[Record] = []
        for target in (model_field(type(row), name) for name in fields):
            owner: Any = target_of(target) if target.is_relation else type(row)
            name = "name" if target.is_relation else target.name
            if name not in line.values[owner]:
                continue
            if (value := line.values[owner][name]) is None:
                if not (kind and row.pk and target.name in kind.filled_in):
                    setattr(row, target.attname, target.get_default())
                continue
            if target.is_relation:
                value = self._related(
                    kind_of(owner), line, found, create=bool(kind and target.name in kind.creates)
                )
                found.append(value)
            elif name == "name" and value.casefold() == str(row.name).casefold():
                continue  # A file's letter case does not rename a record.
            setattr(row, target.name, value)
        self.origins[id(row)] = row, line
        return row

    def _related(self, kind: Kind, line: Line, beside: list[Record], *, create: bool) -> Record:
        try:
            record = self.directory.find(kind, line.names, beside)
        except ValidationError as error:
            raise self._skip(line.fault(kind.model, "name", error.messages[0])) from None
        parent: Any = kind.model.belongs_to and target_of(kind.field(kind.model.belongs_to))
        if record is None and not (create and (not parent or parent in line.names)):
            raise self._unknown(kind, line, self.directory.unknown(kind, line.names[kind.model]))
        if record is None or len(line.values[kind.model]) > 1:  # The row describes it too.
            described = [
                name
                for name in kind.fields
                if kind.field(name).is_relation or line.values[kind.model].get(name)
            ]
            record = self._fill(record or kind.model(), described, line)
            saved = self._save([record], [{}])
            self.directory.forget()
            if not saved:
                raise Skip
        return record

    def _drop_unused(self, kind: Kind, record: Record, line: Line) -> None:
        """Leave out, and say so, what the record's type has no use for."""
        unused = {
            name
            for each in kind.variants
            if (
                chosen := getattr(record, each.switch)
            )  # With none chosen, the write path says what is wrong.
            for name in each.unused(chosen)
        }
        for name in unused & set(kind.fields):
            target = kind.field(name)
            if getattr(record, target.attname) not in (None, ""):
                setattr(record, name, None if target.null else "")
                if line.sheet.heading_of(kind.model, name):
                    self.notes.append(
                        line.fault(kind.model, name, f"This does not apply to {record}, and was left out.")
                    )

    def _save(self, records: list[Record], parts: list[Any]) -> bool:
        """Save those that can be, so that later tables are checked against them."""
        try:
            self.edits.save_all(records, parts)
        except Rejected as rejected:
            self._note(rejected.problems)
            bad = {id(problem.row) for problem in rejected.problems}
            good = []
            for record, lines in zip(records, parts, strict=True):
                if id(record) in bad or any(id(part) in bad for each in lines.values() for part in each):
                    self.broken.add((type(record), str(getattr(record, "name", "")).casefold()))
                else:
                    good.append((record, lines))
            if good and len(good) < len(records):
                self._save([record for record, _ in good], [lines for _, lines in good])
            return False
        self.seen += records
        return True

    def _is_broken(self, row: Row) -> bool:
        return (type(row), str(getattr(row, "name", "")).casefold()) in self.broken

    def _note(self, problems: Iterable[Problem]) -> None:
        for row, name, message in problems:
            if origin := self.origins.get(id(row)):
                self.faults.append(
                    origin[1].fault(type(row), name, message if name else f"{_label(row)}{message}")
                )
            else:
                self.faults.append(Fault(str(row), message=message))

    def _unknown(self, kind: Kind, line: Line, message: str) -> Skip:
        if (kind.model, line.names[kind.model].casefold()) in self.broken:
            return Skip()
        return self._skip(line.fault(kind.model, "name", message))

    def _skip(self, fault: Fault) -> Skip:
        self.faults.append(fault)
        return Skip()


def _label(row: Row) -> str:
    return f"{name}: " if (name := getattr(row, "name", "")) else ""
