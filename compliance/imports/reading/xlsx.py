"""The sheets of an xlsx file, as openpyxl reads them.

Its read-only worksheets drop merged ranges and hidden rows, and its ordinary ones keep an object for every
cell and give a formula or its result, never both. The parser behind them streams the cells and keeps the
rest, so it is used directly, though it is private. For a log of 110,000 batches the public way, which reads
the file twice, took 10.1 s of CPU and 288 MB, against 3.2 s and 53 MB; each preview and the load pay that.
"""

import io
import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Any
from zipfile import ZipFile

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE
from openpyxl.xml.functions import fromstring

from compliance.imports.reading import formats, limits
from compliance.imports.reading.tables import Cell
from compliance.imports.reading.workbooks import Worksheet

ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")
TRUE = ("1", "true")


class _Parser(WorkSheetParser):
    """Also refuses a formula that has no result, which would be taken for an empty cell or for zero."""

    def __init__(self, source: Any, strings: Any, sheet: Worksheet, *, awaits_calculation: bool) -> None:
        super().__init__(source, strings, data_only=True, rich_text=True)
        self.sheet, self.awaits_calculation = sheet, awaits_calculation

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if not cell["value"] and element.find(FORMULA_TAG) is not None:
            gives_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            if self.awaits_calculation or (cell["value"] is None and not gives_empty_text):
                raise self.sheet.never_calculated(cell["row"], cell["column"] - 1)
        return cell

    def parse_extensions(self, element: Any) -> None:
        """Excel keeps a conditional format here if its formula reads another sheet."""
        for formatting in element.iterfind(".//{*}conditionalFormatting"):
            if _strikes(formatting):
                self.sheet.struck_by_condition.append(formatting.findtext("{*}sqref", ""))


def _strikes(element: Any) -> bool:
    return any(strike.get("val", "1") in TRUE for strike in element.iterfind(".//{*}font/{*}strike"))


def sheets(name: str, content: bytes, budget: limits.Budget) -> Iterator[Worksheet]:
    _check_size(name, content)
    reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False, rich_text=True)
    reader.read()
    # A program that cannot calculate writes zeros, and asks Excel to. openpyxl assumes that all ask.
    settings = fromstring(reader.archive.read(reader.parser.workbook_part_name)).find("{*}calcPr")
    awaits_calculation = settings is not None and settings.get("fullCalcOnLoad") in TRUE
    styles = fromstring(reader.archive.read(ARC_STYLE)) if ARC_STYLE in reader.valid_files else None
    conditional = () if styles is None else styles.iterfind("{*}dxfs/{*}dxf")
    striking = {number for number, style in enumerate(conditional) if _strikes(style)}
    for source in reader.wb.worksheets:
        sheet = Worksheet(name, source.title, source.sheet_state != "visible", reader.wb.epoch, budget)
        with source._get_source() as stream:  # noqa: SLF001 (openpyxl has no public way to a sheet's XML.)
            parser = _Parser(stream, reader.shared_strings, sheet, awaits_calculation=awaits_calculation)
            _take_cells(sheet, parser, source)
        _take_layout(sheet, parser)
        sheet.struck_by_condition += [
            str(formatting.sqref)
            for formatting in parser.formatting
            if any(rule.dxfId in striking for rule in formatting.rules)
        ]
        yield sheet


def _check_size(name: str, content: bytes) -> None:
    """Refuse in a second what would take the parser a minute to find too large."""
    ahead = limits.Budget()
    with ZipFile(io.BytesIO(content)) as archive:
        for part in archive.infolist():
            with archive.open(part) as stream:
                while block := stream.read(4 * limits.MB):
                    rows = block.count(b"</v></c></row>") + block.count(b"</is></c></row>")
                    ahead.spend(name, rows=rows, cells=block.count(b"<c ") + block.count(b"<si>") // 2)


def _take_cells(sheet: Worksheet, parser: _Parser, source: Any) -> None:
    @cache
    def style(number: int) -> tuple[str, bool]:
        cell: Any = ReadOnlyCell(source, 0, 0, None, style_id=number)
        return cell.number_format, bool(cell.font.strike)

    for number, found in parser.parse():
        filled = [cell for cell in found if cell["value"] is not None]
        cells: list[Cell] = [""] * max((cell["column"] for cell in filled), default=0)
        struck = []
        for cell in filled:
            index, value = cell["column"] - 1, cell["value"]
            pattern, is_struck = style(cell["style_id"] or 0)
            cells[index] = _cell(value, pattern, sheet.epoch)
            if is_struck or (isinstance(value, CellRichText) and any(map(_is_struck, value))):
                struck.append(index)
        sheet.add(number, cells, struck)
        # LibreOffice describes every row, and the parser would keep each description.
        if not _is_hidden(parser.row_dimensions.get(str(number), {}), "ht"):
            parser.row_dimensions.pop(str(number), None)


def _take_layout(sheet: Worksheet, parser: Any) -> None:
    sheet.hidden_rows = [int(number) for number in parser.row_dimensions]
    sheet.hidden_columns = [
        range(int(column["min"]) - 1, int(column["max"]))
        for column in parser.column_dimensions.values()
        if _is_hidden(column, "width")
    ]
    sheet.merged = [
        (range(merged.min_row, merged.max_row + 1), range(merged.min_col - 1, merged.max_col))
        for merged in (parser.merged_cells.mergeCell if parser.merged_cells else ())
    ]


def _is_hidden(dimension: Any, size: str) -> bool:
    return dimension.get("hidden") in TRUE or not float(dimension.get(size, 1))


def _is_struck(run: str | TextBlock) -> bool:
    return isinstance(run, TextBlock) and bool(run.font.strike and run.text.strip())


def _cell(value: Any, pattern: str, epoch: datetime) -> Cell:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return formats.number_cell(float(value), pattern, epoch)
    if isinstance(value, str | CellRichText):
        text = ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), str(value))
        return formats.text_cell(text, pattern)
    return formats.number_cell(to_excel(value, epoch), pattern, epoch)  # A date or time kept in ISO 8601.
