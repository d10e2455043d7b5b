"""A workbook's sheets as tables, whichever library has read them."""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime

from compliance.imports.faults import Remark, Remarks, Unloadable, unloadable
from compliance.imports.reading import limits
from compliance.imports.reading.tables import Cell, Table

LAST_ROW = 1_048_576
"""Of any sheet that Excel opens. Empty rows count towards no other limit."""

Range = tuple[range, range]
"""The numbers of its rows, and the indexes of its columns."""


@dataclass
class Worksheet:
    file: str
    title: str
    hidden: bool
    epoch: datetime
    budget: limits.Budget
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    struck: dict[int, frozenset[int]] = field(default_factory=dict)
    struck_by_condition: list[str] = field(default_factory=list)
    hidden_rows: Iterable[int] = ()
    hidden_columns: Iterable[range] = ()
    merged: Iterable[Range] = ()

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.title}"

    def add(self, number: int, cells: list[Cell], struck: Iterable[int]) -> None:
        self.budget.spend(self.place, cells=len(cells), rows=number if number > LAST_ROW else 0)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            self.budget.spend(self.place, rows=1)
            self.rows[number] = cells
            if filled := frozenset(index for index in struck if index < len(cells) and cells[index] != ""):
                self.struck[number] = filled

    def never_calculated(self, number: int, index: int) -> Unloadable:
        message = (
            f"The formula in cell {_letters(index)}{number} has never been calculated. Open the workbook in "
            "Excel and save it."
        )
        return unloadable(self.place, message)


def tables(name: str, sheets: Iterator[Worksheet], remarks: Remarks) -> list[Table]:
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions that hold no values.
            filled = [sheet for sheet in sheets if sheet.rows]
    except Unloadable:
        raise
    except Exception as error:  # The readers raise whatever their parsers trip over.
        message = (
            "The workbook is damaged, or has a password. Open it in Excel and save it again without one."
        )
        raise unloadable(name, message) from error
    return [_table(sheet, remarks) for sheet in filled]


def _table(sheet: Worksheet, remarks: Remarks) -> Table:
    if sheet.merged or sheet.hidden_columns:
        used = sorted({n for cells in sheet.rows.values() for n, cell in enumerate(cells) if cell != ""})
        _fill_merged(sheet, used)
        if hidden := [_letters(n) for span in sheet.hidden_columns for n in _within(used, span)]:
            message = f"Hidden columns were read like the others: {', '.join(hidden[:20])}."
            remarks.note(Remark(sheet.place, message=message))
    rows = sorted(sheet.rows.items())
    return Table(
        sheet.place,
        sheet.title,
        rows.__iter__,
        len(rows),
        hidden=sheet.hidden,
        hidden_rows=frozenset(sheet.rows.keys() & sheet.hidden_rows),
        struck=sheet.struck,
        struck_by_condition=sheet.struck_by_condition,
        epoch=sheet.epoch,
    )


def _fill_merged(sheet: Worksheet, used: list[int]) -> None:
    """Give every cell of a merged range the value that the range shows.

    A row or column with no value of its own stays empty: merging has only made its neighbor taller or wider.
    """
    numbers = sorted(sheet.rows)
    for rows, columns in sheet.merged:
        top = sheet.rows.get(rows.start, [])
        if columns.start >= len(top) or (value := top[columns.start]) == "":
            continue
        is_caption = columns.start == used[0] and all(map(_is_figure, top[columns.stop :]))
        indexes = [columns.start] if is_caption else _within(used, columns)
        is_struck = columns.start in sheet.struck.get(rows.start, ())
        for number in _within(numbers, rows) if indexes else ():
            cells = sheet.rows[number]
            added = max(indexes[-1] + 1 - len(cells), 0)
            sheet.budget.spend(sheet.place, cells=max(added, len(indexes) - 1))
            cells.extend([""] * added)
            for index in indexes:
                cells[index] = value
            if is_struck:
                sheet.struck[number] = sheet.struck.get(number, frozenset()).union(indexes)


def _is_figure(cell: Cell) -> bool:
    """Whether it could follow a title, a footer or the word “Total”, which belong to no column."""
    return cell == "" or isinstance(cell, float)


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_right(ordered, span.stop - 1)]


def _letters(index: int) -> str:
    from openpyxl.utils import get_column_letter

    return get_column_letter(index + 1)
