"""Writing xlsx workbooks in which text stays text, and numbers and dates are real ones."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Cell = str | float | date | None
Sheet = tuple[str, Sequence[str], Iterable[Sequence[Cell]]]
"""Its name, its headings and its rows. Times must be naive, as Excel's are."""

ROWS_TO_FILL = 10_000
LINE_POINTS = 15
WIDEST = 90
"""In characters. A column that is made for reading wraps longer text."""


class Cells(NamedTuple):
    """A range of a sheet. Rows and columns count from zero, the headings' row included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int


class DropDown(NamedTuple):
    """A list from which to fill in a column."""

    sheet: str
    column: int
    source: Cells
    is_closed: bool
    """Whether the spreadsheet refuses any other value."""


def _number_format(number: float) -> str:
    """About four significant figures are shown. The cell keeps them all.

    >>> [_number_format(number) for number in (40, 12345.6, 12.345, 0.012345, 1.2e-7)]
    ['#,##0', '#,##0', '0.00', '0.00000', '0.00E+00']
    """
    if number == round(number) or abs(number) >= 1000:
        return "#,##0"
    decimals = 3 - math.floor(math.log10(abs(number)))
    return f"0.{'0' * decimals}" if decimals <= 6 else "0.00E+00"


def _width(heading: str, cells: Iterable[Cell]) -> int:
    lengths = (len(str(cell)) if isinstance(cell, str | date) else 10 for cell in cells if cell is not None)
    return min(max([len(heading), *lengths]), WIDEST) + 4


def _lines(row: Iterable[Cell]) -> int:
    return max((len(textwrap.wrap(cell, WIDEST)) for cell in row if isinstance(cell, str)), default=1)


def workbook(
    sheets: Iterable[Sheet], drop_downs: Iterable[DropDown] = (), *, for_reading: bool = False
) -> bytes:
    """With `for_reading`, columns fit their contents and numbers are shown rounded. Rows are then held."""
    import xlsxwriter
    from xlsxwriter.utility import quote_sheetname, xl_range_abs

    with xlsxwriter.Workbook(output := io.BytesIO(), {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True})
        formats = {
            date: book.add_format({"num_format": "yyyy-mm-dd", "valign": "top"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss", "valign": "top"}),
        }
        style = cache(lambda **properties: book.add_format(properties | {"valign": "top"}))
        text = style(text_wrap=True, align="left", indent=1) if for_reading else None
        for name, headings, own_rows in sheets:
            rows = list(own_rows) if for_reading else own_rows
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(headings):
                width, look = max(len(heading) + 2, 20), bold
                if for_reading:
                    cells = [row[column] for row in rows if column < len(row)]
                    is_numeric = all(not isinstance(cell, str) for cell in cells) and any(cells)
                    width = _width(heading, cells)
                    look = (
                        style(bold=True, align="right")
                        if is_numeric
                        else style(bold=True, align="left", indent=1)
                    )
                sheet.set_column(column, column, width)
                sheet.write_string(0, column, heading, look)
            for number, row in enumerate(rows, start=1):
                if for_reading and (lines := _lines(row)) > 1:
                    sheet.set_row(number, LINE_POINTS * lines)  # Not every spreadsheet fits a row by itself.
                for column, cell in enumerate(row):
                    if isinstance(cell, str) and cell.startswith("<r>"):
                        # XlsxWriter would take this for its own markup, and write it unescaped.
                        sheet.write_rich_string(number, column, cell[0], cell[1], cell[2:])
                    elif isinstance(cell, str):
                        sheet.write_string(number, column, cell, text)
                    elif isinstance(cell, date):
                        sheet.write_datetime(number, column, cell, formats[type(cell)])
                    elif cell is not None:
                        shown = style(num_format=_number_format(cell)) if for_reading else None
                        sheet.write_number(number, column, cell, shown)
        for name, column, (source, *corners), is_closed in drop_downs:
            listed = f"={quote_sheetname(source)}!{xl_range_abs(*corners)}"
            options = {"validate": "list", "source": listed, "show_error": is_closed}
            book.get_worksheet_by_name(name).data_validation(1, column, ROWS_TO_FILL, column, options)
    return output.getvalue()
