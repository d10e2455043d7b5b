"""One row of a table, with its names turned into the records that they name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from django.db import models
from django.utils.text import capfirst

from compliance.imports.cells import Values
from compliance.imports.faults import Remark, Remarks, quoted
from compliance.imports.layouts import ancestors, layouts_of, naming_field, slot_for
from compliance.imports.reading.tables import Cell
from compliance.imports.references import Directory, lineage, plain
from compliance.imports.sheets import Sheet
from compliance.records.kinds import KINDS, Kind, kind_of, model_field
from compliance.records.models import Record, Row
from compliance.tenancy.models import target_of

Link: TypeAlias = "models.Field[Any, Any]"
Given = dict[str, Any]
"""A row's values for the fields of one model."""


@dataclass(slots=True)
class Line:
    sheet: Sheet
    number: int
    cells: list[Cell]
    values: Values

    @property
    def names(self) -> dict[type[Row], str]:
        return {
            model: name
            for model, values in self.values.items()
            if (kind := KINDS.get(model._meta.label_lower))
            and isinstance(name := values.get(naming_field(kind)), str)
        }

    @property
    def retired(self) -> bool:
        return bool(self.values[self.sheet.layout.kind.model].get("retired_at"))

    def remark(self, owner: type[Row], name: str, message: str) -> Remark:
        """A remark at the cell that gives a field, or at the row if none does."""
        if column := self.sheet.column_of(owner, name):
            return self.sheet.remark(message, column, self.number, self.cells[column.index])
        if not any(field.name == name for field in owner._meta.fields):
            return self.sheet.remark(message, row=self.number)
        label = slot_for(owner, name).label
        if message == "This is required.":
            return self.sheet.remark(f"The table needs a column “{label}”.")
        return self.sheet.remark(f"{label}, which has no column: {message}", row=self.number)


class Skip(Exception):
    """The row cannot be used. Its fault has been noted, or follows from another that has."""


class Resolver:
    """Gives a row's values for a model, with each foreign key's record."""

    def __init__(
        self, remarks: Remarks, describe: Callable[[Kind, Record | None, Given, Line], Record]
    ) -> None:
        self.remarks = remarks
        self.describe = describe
        """Stores a record that a row both names and describes, as a source's row does its site."""
        self.directory = Directory()
        self._broken: set[tuple[type[Row], str | None]] = set()
        self._found: dict[tuple[Any, ...], tuple[Given, list[tuple[str, str]]]] = {}
        self._reasons: dict[tuple[Kind, str], str] = {}

    def forget(self, kind: Kind) -> None:
        self.directory.forget(kind)
        self._found.clear()

    def mark_broken(self, kind: Kind, line: Line) -> None:
        """Spare the rows that name this row's record a fault of their own.

        If the row gives no name, as when its table lacks the column, any name may have been meant.
        """
        name = line.names.get(kind.model)
        if name or kind is line.sheet.layout.kind:
            self._broken.add((kind.model, plain(name) if name else None))
        for link in kind.imports.creates:
            self.mark_broken(kind_of(target_of(kind.field(link))), line)

    def is_broken(self, model: type[Row], name: object) -> bool:
        return bool({(model, None), (model, plain(name))} & self._broken)

    def follow_renamings(self, line: Line) -> None:
        """Make an exported row name other records as they are called now."""
        for model, name in line.names.items():
            if model is not line.sheet.layout.kind.model:
                kind = kind_of(model)
                line.values[model][naming_field(kind)] = self.directory.present_name(kind, name)

    def given(self, line: Line, model: type[Row], fields: tuple[str, ...]) -> Given:
        own = line.values.get(model, {})  # A line may hold nothing but names of other records.
        others = tuple(tuple(values.values()) for owner, values in line.values.items() if owner is not model)
        # Thousands of rows name the same few records.
        same = id(line.sheet), model, fields, others, *map(own.get, ("retired_at", *model.named_apart))
        if (known := self._found.get(same)) is None:
            notes: list[tuple[str, str]] = []
            links = [field for name in fields if (field := model_field(model, name)).is_relation]
            apart = [link for link in links if link.name in model.named_apart]
            named, unnamed = self._links(line, model, [link for link in links if link not in apart], notes)
            known = named, notes
            holds_for_any_name = self._infer(line, model, unnamed, named, notes)
            self._named_apart(line, model, apart, named)
            if holds_for_any_name:
                self._found[same] = known
        found, notes = known
        for name, message in notes:
            self.remarks.note(line.remark(model, name, message))
        return {name: own[name] for name in fields if name in own} | found

    def _links(
        self,
        line: Line,
        model: type[Row],
        links: Iterable[Link],
        notes: list[tuple[str, str]],
    ) -> tuple[Given, list[Link]]:
        """The records that the row names, and the required links that its table has no column for."""
        found: Given = {}
        unnamed, failed = [], False
        for link in links:
            target = kind_of(target_of(link))
            if naming_field(target) not in line.values.get(target.model, ()):
                unnamed += [] if link.null else [link]
            elif target.model not in line.names and link.null:
                found[link.name] = None
            elif failed and self.directory.knows(target, line.names.get(target.model, "")):
                continue  # Whether it goes with the rest of the row cannot be told yet.
            else:
                try:
                    found[link.name] = self._named(line, model, link, [*filter(None, found.values())], notes)
                except Skip:
                    failed = True
        if failed:
            raise Skip
        return found, unnamed

    def _named_apart(self, line: Line, model: type[Row], links: list[Link], found: Given) -> None:
        """Fill in links that have columns of their own, whatever else the row names of their kinds."""
        own, kinds = line.values.get(model, {}), [kind_of(target_of(link)) for link in links]
        others = {owner: name for owner, name in line.names.items() if kind_of(owner) not in kinds}
        for link, kind in zip(links, kinds, strict=True):
            if not (name := own.get(link.name)):
                if not link.null:
                    raise self._skip(line.remark(model, link.name, "This is required."))
                found |= {link.name: None} if link.name in own else {}
                continue
            beside = [*filter(None, found.values())]
            records = self.directory.find(kind, others | {kind.model: name}, beside, retired=line.retired)
            if len(records) != 1:
                namesakes = f"More than one {kind.noun} is named {quoted(name)}. Add a column: Process unit."
                message = namesakes if records else self.directory.why_unknown(kind, name)
                raise self._skip(line.remark(model, link.name, message))
            found[link.name] = records[0]

    def _infer(
        self, line: Line, model: type[Row], links: list[Link], found: Given, notes: list[tuple[str, str]]
    ) -> bool:
        """Fill in links that have no column and only one answer. False if that took the row's own name."""
        holds_for_any_name = True
        for link in links:
            target, beside = kind_of(target_of(link)), [*filter(None, found.values())]
            above = (owner for record in beside for owner in lineage(record))
            candidates = [owner for owner in above if type(owner) is target.model][:1]
            if not candidates and link.name == getattr(model, "belongs_to", ""):
                candidates = self.directory.current(target)
                # Only records that others name are few enough to be in the directory.
                if len(candidates) > 1 and model in line.names and any(kind_of(model).referrers()):
                    namesakes = self.directory.find(kind_of(model), line.names, beside, retired=False)
                    candidates, holds_for_any_name = [getattr(other, link.name) for other in namesakes], False
            if len(candidates) != 1:
                raise self._skip(line.remark(model, link.name, "This is required."))
            found[link.name] = candidates[0]
            notes.append((link.name, f"It can only be {candidates[0]}."))
        return holds_for_any_name

    def _named(
        self,
        line: Line,
        model: type[Row],
        link: Link,
        beside: list[Record],
        notes: list[tuple[str, str]],
    ) -> Record | None:
        kind, names = kind_of(target_of(link)), line.names
        if not (name := names.get(kind.model)):
            raise self._skip(line.remark(model, link.name, "This is required."))
        holder = KINDS.get(model._meta.label_lower)
        outlived = holder is not None and link.name in holder.outlives
        found = self.directory.find(kind, names, beside, retired=outlived or line.retired)
        if not found and link.name in model.points_elsewhere:
            elsewhere = self.directory.find_under_any_parent(
                kind, names, beside, retired=outlived or line.retired
            )
            found = [record for record in elsewhere if record.goes_with(beside)]
        if len(found) > 1:
            columns = " or ".join(capfirst(parent.noun) for parent in ancestors(kind)) or "none will do"
            message = f"More than one {kind.noun} is named {quoted(name)}. Add a column: {columns}."
            raise self._skip(line.remark(model, link.name, message))
        record = found[0] if found else None
        if record and record.retired_at and not line.retired:
            notes.append((link.name, f"The {kind.noun} {record} is retired."))
        parent = kind.model.belongs_to and target_of(kind.field(kind.model.belongs_to))
        creates = holder is not None and link.name in holder.imports.creates
        creatable = creates and (not parent or parent in names)
        if (creatable and not record) or (record and len(line.values[kind.model]) > 1):
            described = {name: v for name, v in self.given(line, kind.model, kind.fields).items() if v}
            return self.describe(kind, record, described, line)
        if record:
            return record
        if outlived and link.null and not layouts_of(kind):  # No table could have brought it.
            notes.append((link.name, f"There is no {kind.noun} {quoted(name)} here, so this was left empty."))
            return None
        if self.is_broken(kind.model, name):
            raise Skip
        if (kind, name) not in self._reasons:
            self._reasons[kind, name] = self.directory.why_unknown(kind, name)
        message = self._reasons[kind, name]
        if creates and parent and not self.directory.knows(kind, name):
            message += f" A row can add one if you supply the column “{capfirst(kind_of(parent).noun)}”."
        raise self._skip(line.remark(model, link.name, message))

    def _skip(self, fault: Remark) -> Skip:
        self.remarks.fault(fault)
        return Skip()
