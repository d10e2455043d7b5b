"""The sheets of xlsx and xls files.

A cell is read as its user sees it: an error stays an error, 74% is not 0.74, and lot 0042 keeps its zeros.
"""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any
from zipfile import ZipFile

from compliance.imports.faults import Remark, Remarks, Unloadable, unloadable
from compliance.imports.reading import limits
from compliance.imports.reading.tables import Cell, Row, Table, tidy

LAST_ROW = 1_048_576
ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")
UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')

Sheet = tuple[str, bool, Iterable[Iterable[Cell]]]
"""Its name, whether it is hidden, and its rows."""


def tables(name: str, sheets: Iterator[Sheet], budget: limits.Budget, remarks: Remarks) -> list[Table]:
    found = []
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions that hold no values.
            for title, hidden, lines in sheets:
                place = f"{name}, sheet {title}"
                if hidden:
                    remarks.note(Remark(place, message="This sheet is hidden, and was left out."))
                elif rows := list(_filled(place, lines, budget)):
                    found.append(Table(place, title, rows.__iter__, len(rows)))
    except Unloadable:
        raise
    except Exception as error:  # The readers raise whatever their parsers trip over.
        message = (
            "The workbook is damaged, or has a password. Open it in Excel and save it again without one."
        )
        raise unloadable(name, message) from error
    return found


def _filled(place: str, lines: Iterable[Iterable[Cell]], budget: limits.Budget) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        cells = list(line)
        budget.spend(place, cells=len(cells), rows=number if number > LAST_ROW else 0)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            budget.spend(place, rows=1)
            yield number, cells


def xlsx(name: str, content: bytes) -> Iterator[Sheet]:
    import openpyxl

    _look_over(name, content)
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs state too small a size, which would cut rows off.
        rows = (
            ["" if cell.value is None else _cell(cell.value, cell.number_format) for cell in row]
            for row in sheet.iter_rows()
        )
        yield sheet.title, sheet.sheet_state != "visible", rows


def _look_over(name: str, content: bytes) -> None:
    """Refuse in a second what would take the reader a minute to find, or what it would take for empty."""
    ahead = limits.Budget()
    with ZipFile(io.BytesIO(content)) as archive:
        for part in archive.infolist():
            with archive.open(part) as stream:
                while block := stream.read(4 * limits.MB):
                    rows = block.count(b"</v></c></row>") + block.count(b"</is></c></row>")
                    ahead.spend(name, rows=rows, cells=block.count(b"<c ") + block.count(b"<si>") // 2)
                    if b"</f>" in block and (formula := UNCALCULATED.search(block)):
                        message = (
                            f"The formula in cell {formula[1].decode()} has never been calculated. Open the "
                            "workbook in Excel and save it."
                        )
                        raise unloadable(name, message)


def xls(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return _cell(bool(cell.value), "")
        pattern = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype != xlrd.XL_CELL_DATE:
            return _cell(cell.value, pattern)
        if cell.value < 1 or "[h" in pattern:
            return _cell(timedelta(days=cell.value), pattern)
        return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode), pattern)

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        yield sheet.name, bool(sheet.visibility), (map(value, row) for row in sheet.get_rows())
        book.unload_sheet(index)


def _cell(value: object, pattern: str) -> Cell:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        if _is_percent(pattern):
            return f"{value * 100:.15g}%"
        padded = len(pattern) > 1 and not pattern.strip("0") and value == int(value)
        return f"{int(value):0{len(pattern)}}" if padded else float(value)
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).replace(microsecond=0)  # Excel's times are inexact.
    if isinstance(value, date):
        return datetime.combine(value, time.min)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.combine(date.min, time.min)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return tidy(ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), str(value)))


@lru_cache(maxsize=256)
def _is_percent(pattern: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", pattern)
