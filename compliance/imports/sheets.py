"""A table whose columns are understood, and the rows of it that are data."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile

from django.db import models

from compliance.imports.answers import Answers
from compliance.imports.faults import Remark, Remarks, quoted
from compliance.imports.heading_rows import Header
from compliance.imports.layouts import Layout, Slot
from compliance.imports.outcomes import Answered
from compliance.imports.reading import numbers, times
from compliance.imports.reading.tables import Cell, Row, Table, as_text

ENOUGH_VOTES = 200
TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum)\W*", re.IGNORECASE)
FOOTER = re.compile(r"```|#\s|(printed|generated|exported|end of|page \d)\b|\(?\d+ rows?\b", re.IGNORECASE)

Step = Callable[[Iterator[Row], Remarks], Iterator[Row]]
"""A part of the mapping that rewrites rows before their cells are read."""


@dataclass
class Column:
    index: int
    heading: str
    slot: Slot | None = None
    unit: str = ""
    possible_units: list[str] = field(default_factory=list)
    by_hand: bool = False
    own_heading: str = ""
    """As the file has it, which may be empty or the same as another's."""
    clock: "Column | None" = None
    """The column with the time of day that goes with this one's date."""
    samples: list[str] = field(default_factory=list)
    blanks: str = ""
    """If it is one of several columns that are added up: what an empty cell among them means."""
    twin: "Column | None" = None
    """The same cells as a part of a second amount, as a monomer is of the material charged too."""
    source: "Column | str" = ""
    """If the file lacks it: the column that it repeats, or the text of every row."""
    holds_units: bool = False
    """Whether its cells are the units of other columns' numbers."""
    units: "Column | None" = None
    """The column that has the unit of this one's number, row by row."""


@dataclass
class Sheet:
    table: Table
    layout: Layout
    header: Header
    columns: list[Column]
    first_row: int
    non_detects: str = ""
    mixed_dates: str = ""
    date_order: str = ""
    decimal: str = ""
    """Empty if nothing settles it."""
    used: list[tuple[Column, Slot]] = field(default_factory=list)
    supplied: list[Column] = field(default_factory=list)
    """The columns that the mapping adds after the file's own."""
    steps: list[Step] = field(default_factory=list)
    answered: dict[str, Answered] = field(default_factory=dict)
    """By subject, the answers about sums and values that were used."""

    def remark(self, message: str, column: Column | None = None, row: int = 0, value: Cell = "") -> Remark:
        heading = column.heading if column else ""
        if self.table.origin:
            row, heading = self.table.origin(row, column.index if column else None)
        return Remark(self.table.name, row, heading, message, as_text(value)[:200])

    @property
    def with_twins(self) -> list[Column]:
        return [read for column in self.columns for read in (column, column.twin) if read]

    def column_of(self, owner: type[models.Model], name: str) -> Column | None:
        """The column that gives a field, or that names the record it points at."""
        named = next((field.related_model for field in owner._meta.fields if field.name == name), None)
        for column, slot in self.used:
            if slot.target == (owner, name) or (
                slot.owner is named and (slot.link or slot.field.name == "name")
            ):
                return column
        return None

    def body(self) -> Iterator[Row]:
        return dropwhile(lambda row: row[0] < self.first_row, self.table.rows())

    def data_rows(self) -> Iterator[Row]:
        """The body without its totals, footers and repeated headings."""
        return (row for row in self.body() if not self._not_data(row[1], [c for c in row[1] if c != ""]))

    def rows(self, remarks: Remarks) -> Iterator[Row]:
        """The rows that are data, as the mapping makes them. Says what it leaves out."""
        rows = self._data(remarks)
        for step in self.steps:
            rows = step(rows, remarks)
        return rows

    def _data(self, remarks: Remarks) -> Iterator[Row]:
        width = len(self.columns)
        for number, cells in self.body():
            filled = [cell for cell in cells if cell != ""]
            if what := self._not_data(cells, filled):
                remarks.note(self.remark(f"This is {what}, and was left out.", row=number, value=filled[0]))
                continue
            if len(cells) < width:
                if self.table.separator:
                    remarks.note(self.remark("The row ends early. The rest was read as empty.", row=number))
                cells = [*cells, *[""] * (width - len(cells))]
            beyond = [cell for cell in cells[width:] if cell != ""]
            if beyond and self.table.separator:
                message = (
                    "The row has more cells than there are headings. Put quotation marks round a cell that "
                    f"holds {quoted(self.table.separator)}."
                )
                remarks.fault(self.remark(message, row=number, value=beyond[0]))
                continue
            yield number, cells

    def _not_data(self, cells: list[Cell], filled: list[Cell]) -> str:
        first = filled[0]
        if not isinstance(first, str):
            return ""
        if cells in self.header.cells:
            return "a repeat of the headings"
        if len(filled) == 1 and self.columns[1:] and FOOTER.match(first):
            return "a footer"
        if TOTAL.fullmatch(first) and all(
            isinstance(cell, float) or any(numbers.split(as_text(cell), mark) for mark in numbers.MARKS)
            for cell in filled[1:]
        ):
            return "a total"
        return ""


def settle_spellings(sheets: Sequence[Sheet], answers: Answers) -> None:
    """Give each sheet its date order and decimal mark: as told, as it shows, or as the others agree."""
    shown = [_shown(sheet) for sheet in sheets]
    orders = {order for order, _ in shown if order}
    for sheet, (order, mark) in zip(sheets, shown, strict=True):
        sheet.date_order = answers.date_order or order or _only(orders)
        separator = sheet.table.separator
        alike = {m for sheet, (_, m) in zip(sheets, shown, strict=True) if sheet.table.separator == separator}
        # Where the decimal mark is a comma, Excel parts cells with semicolons, and the day comes first.
        by_habit = "point" if separator == "," or (order == "mdy" and separator != ";") else ""
        sheet.decimal = answers.decimal or mark or _only(alike - {""}) or by_habit


def _only(values: set[str]) -> str:
    return next(iter(values)) if len(values) == 1 else ""


def _shown(sheet: Sheet) -> tuple[str, str]:
    """The date order and decimal mark that most of the cells show. Any that differ are then errors."""
    orders: Counter[str] = Counter()
    marks: Counter[str] = Counter()
    watched = [
        (c.index, times.order_shown, orders) for c, s in sheet.used if isinstance(s.field, models.DateField)
    ]
    watched += [
        (column.index, numbers.mark_shown, marks)
        for column, slot in sheet.used
        if isinstance(slot.field, models.FloatField | models.IntegerField)
    ]
    for number, cells in sheet.body() if watched else ():
        for index, shows, votes in watched:
            if index < len(cells) and isinstance(cell := cells[index], str) and (vote := shows(cell)):
                votes[vote] += 1
        if number % 100 == 0 and not (
            watched := [watch for watch in watched if watch[2].total() < ENOUGH_VOTES]
        ):
            break
    return max(orders, key=orders.__getitem__, default=""), max(marks, key=marks.__getitem__, default="")
