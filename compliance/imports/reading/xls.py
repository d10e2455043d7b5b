"""The sheets of an xls file, as xlrd reads them."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from compliance.imports.reading import formats, limits, xls_records
from compliance.imports.reading.tables import EPOCH_1900, EPOCH_1904, Cell
from compliance.imports.reading.workbooks import Worksheet

SUMMARY = "\x05SummaryInformation"


def sheets(name: str, content: bytes, budget: limits.Budget) -> Iterator[Worksheet]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    # A formula with no result looks like one that gives empty text or zero. Spreadsheet programs, which
    # calculate, also write a summary of the document; the libraries that cannot calculate do not.
    document = CompDoc(content, logfile=io.StringIO())
    has_summary = any(part.name == SUMMARY for part in document.dirlist)
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    for position, unread in zip(range(book.nsheets), xls_records.worksheets(stream), strict=True):
        source = book.sheet_by_index(position)
        epoch = EPOCH_1904 if book.datemode else EPOCH_1900
        sheet = Worksheet(name, source.name, bool(source.visibility), epoch, budget)
        sheet.struck_by_condition = unread.struck_by_condition
        calculated = has_summary and not unread.awaits_calculation
        if unread.zero_formulas and not calculated:
            raise sheet.never_calculated(*unread.zero_formulas[0])
        for number, row in enumerate(source.get_rows(), start=1):
            for index, cell in enumerate(() if calculated else row):
                if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    raise sheet.never_calculated(number, index)
            struck = [index for index, cell in enumerate(row) if _is_struck(source, number - 1, index, cell)]
            sheet.add(number, [_cell(book, cell, sheet) for cell in row], struck)
        sheet.hidden_rows = [n + 1 for n, row in source.rowinfo_map.items() if row.hidden or not row.height]
        sheet.hidden_columns = [range(n, n + 1) for n, column in source.colinfo_map.items() if column.hidden]
        sheet.merged = [
            (range(top + 1, bottom + 1), range(left, right))
            for top, bottom, left, right in source.merged_cells
        ]
        yield sheet
        book.unload_sheet(position)


def _is_struck(source: Any, row: int, column: int, cell: Any) -> bool:
    fonts, runs = source.book.font_list, source.rich_text_runlist_map.get((row, column), ())
    own = fonts[source.book.xf_list[cell.xf_index].font_index]
    return bool(own.struck_out or (runs and any(fonts[font].struck_out for _, font in runs)))


def _cell(book: Any, cell: Any, sheet: Worksheet) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    # The built-in formats of some locales have no text.
    unwritten = "yyyy-mm-dd" if cell.ctype == xlrd.XL_CELL_DATE else "General"
    pattern = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or unwritten
    if isinstance(cell.value, str):
        return formats.text_cell(cell.value, pattern)
    return formats.number_cell(float(cell.value), pattern, sheet.epoch)
