"""Records as the rows of a table that an import reads back."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain, islice
from typing import Any

from django.db import models

from calculations.units import Measured
from compliance.imports.layouts import Layout, Slot, naming_field
from compliance.imports.matching import row_ids
from compliance.imports.references import lineage
from compliance.records import clock_changes, defaults, workbooks
from compliance.records.kinds import kind_of
from compliance.records.models import Record, Row
from compliance.records.quantities import QuantityField
from compliance.records.states import stored_copies, value_from, value_of
from compliance.tenancy.current import current_organization

CHUNK = 2000


def heading(slot: Slot, unit: str = "") -> str:
    if isinstance(slot.field, QuantityField):
        return f"{slot.label} ({unit or slot.field.dimension.usual(current_organization().units)})"
    return slot.label


def choice_in_words(label: object) -> str:
    """A choice's label without the citation that ends it."""
    return str(label).split(", §")[0]


@dataclass
class Listing:
    layout: Layout
    slots: Sequence[Slot]
    keys: Sequence[int]
    """Of the records, in the order wanted."""
    as_entered: bool = False
    """Whether a quantity that is not in its column's unit keeps its own, as text, or is converted."""
    renamed: Mapping[Record, str] = field(default_factory=dict)
    _hashes: dict[int, str] = field(default_factory=dict, init=False)

    def sheet(self) -> workbooks.Sheet:
        first = list(islice(rest := self._rows(), CHUNK))
        units = [self._commonest_unit(slot, first) for slot in self.slots]
        rows = (
            [self._cell(slot, unit, record, row) for slot, unit in zip(self.slots, units, strict=True)]
            for record, row in chain(first, rest)
        )
        return self.layout.name[:31], list(map(heading, self.slots, units)), rows

    def _rows(self) -> Iterator[tuple[Record, Row]]:
        lines = self.layout.lines
        for start in range(0, len(self.keys), CHUNK):
            records = stored_copies(self.layout.kind, keys := self.keys[start : start + CHUNK])
            if self.layout.row_id in self.slots:
                self._hashes |= row_ids.latest_hashes(self.layout.kind, keys)
            for record in (records[key] for key in keys):
                yield from (
                    (record, row) for row in (getattr(record, lines.name).all() if lines else [record])
                )

    def _commonest_unit(self, slot: Slot, rows: Sequence[tuple[Record, Row]]) -> str:
        if not isinstance(slot.field, QuantityField):
            return ""
        holders = (row if isinstance(row, slot.owner) else record for record, row in rows)
        amounts = (self._amount(slot, holder) for holder in holders)
        units = Counter(amount.entered.split(" ", 1)[1] for amount in amounts if amount is not None)
        usual = slot.field.dimension.usual(current_organization().units)
        return max(units, key=units.__getitem__, default=usual)

    def _cell(self, slot: Slot, unit: str, record: Record, row: Row) -> workbooks.Cell:
        if slot is self.layout.row_id:
            entry_hash = self._hashes.get(record.pk)
            return entry_hash and row_ids.written(row_ids.RowId(record.pk, record.version), entry_hash)
        if slot.link:
            target = getattr(row if isinstance(row, slot.link.model) else record, slot.link.name)
            return target and self._name(target)
        if not isinstance(holder := row if isinstance(row, slot.owner) else record, slot.owner):
            return next(
                (self._name(owner) for owner in self._above(record, row) if type(owner) is slot.owner), None
            )
        if isinstance(slot.field, QuantityField):
            amount = self._amount(slot, holder)
            return None if amount is None else self._quantity(slot.field, unit, amount)
        value = getattr(holder, slot.field.name)
        if value is None or value == "":
            return None
        if isinstance(value, Record):
            return self._name(value)
        if slot is self.layout.retired or isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, datetime):
            local = value.astimezone(record.place.zone)
            # A spreadsheet's time cannot say which of two 1:30s it is.
            is_exact = clock_changes.is_unclear(local) or local.microsecond
            return local.isoformat(" ") if is_exact else local.replace(tzinfo=None)
        if slot.field.choices:
            return choice_in_words(getattr(holder, f"get_{slot.field.name}_display")())
        return self.renamed.get(record, value) if slot.field.name == "name" else _plain(value)

    def _above(self, record: Record, row: Row) -> Iterator[Record]:
        """The records above this one, and above those that it or its line points at."""
        yield from lineage(record)
        for link in (slot.link for slot in self.layout.own if slot.link):
            if target := getattr(row if isinstance(row, link.model) else record, link.name):
                yield from lineage(target)

    def _amount(self, slot: Slot, row: Row) -> Measured | None:
        for name, twin in self.layout.default_slots.items():
            if slot is twin:  # Where the workbook is loaded, only today's values could give the default.
                default = defaults.of(row, name)
                return default.value if default and (default.is_todays or not self.as_entered) else None
        if default := defaults.of(row, slot.field.name):
            return default.value
        amount: Measured | None = value_from(slot.field, value_of(row, slot.field))
        return amount

    def _quantity(self, field: QuantityField, unit: str, amount: Measured) -> workbooks.Cell:
        entered = amount.entered
        number, own_unit = entered.split(" ", 1)
        if own_unit == unit:
            return float(number)
        converted = float(f"{field.dimension.from_base(amount, unit):.15g}")
        return entered if self.as_entered else converted

    def _name(self, record: Record) -> str:
        named = kind_of(record).field(naming_field(kind_of(record)))
        by_field = isinstance(named, models.CharField)
        return self.renamed.get(record) or str(getattr(record, named.name) if by_field else record)


def _plain(value: Any) -> workbooks.Cell:
    cell: workbooks.Cell = str(value) if isinstance(value, list | dict) else value
    return cell
