"""Making and opening workbooks and zips."""

import csv
import io
from datetime import date, time
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import xlsxwriter
import xlwt
from openpyxl.utils import column_index_from_string, range_boundaries


def xlsx(formats=(), **sheets):
    """`formats` gives number formats by cell, such as {"C2": "0%"}, for the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell, pattern in dict(formats).items():
        book.worksheets[0][cell].number_format = pattern
    book.save(output := io.BytesIO())
    return output.getvalue()


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                pattern = (
                    "h:mm" if isinstance(cell, time) else "m/d/yy" if isinstance(cell, date) else "General"
                )
                if cell == "#DIV/0!":
                    sheet.row(number).set_cell_error(column, cell)
                else:
                    sheet.write(number, column, cell, xlwt.easyxf(num_format_str=pattern))
    book.save(output := io.BytesIO())
    return output.getvalue()


class Styled(NamedTuple):
    value: object
    pattern: str = "General"
    struck: bool = False


def _styled(rows):
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if isinstance(cell, date | time):
                cell = Styled(cell, "h:mm" if isinstance(cell, time) else "m/d/yy")
            if cell is not None:
                yield number, column, cell if isinstance(cell, Styled) else Styled(cell)


def styled_xlsx(rows, merged=(), hidden_rows=(), hidden_columns="", hidden_sheet=(), from_1904=False):
    """A sheet whose cells may be `Styled`, with ranges such as "A1:C1" merged."""
    with xlsxwriter.Workbook(output := io.BytesIO(), {"date_1904": from_1904}) as book:
        sheet, other = book.add_worksheet("Sheet1"), book.add_worksheet("Old")
        for target, own in ((sheet, rows), (other, hidden_sheet)):
            for number, column, (value, pattern, struck) in _styled(own):
                target.write(
                    number, column, value, book.add_format({"num_format": pattern, "font_strikeout": struck})
                )
        for left, top, right, bottom in map(range_boundaries, merged):
            sheet.merge.append([top - 1, left - 1, bottom - 1, right - 1])  # Without filling it with blanks.
        for number in hidden_rows:
            sheet.set_row(number - 1, options={"hidden": True})
        for letter in hidden_columns:
            sheet.set_column(f"{letter}:{letter}", options={"hidden": True})
        other.hide()
    return output.getvalue()


def conditional_xlsx(rows, **style):
    """A sheet in which a conditional format gives the row of batch A2 a style."""
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        rule = {"type": "formula", "criteria": '=$A2="A2"', "format": book.add_format(style)}
        sheet.conditional_format("A2:E9", rule)
    return output.getvalue()


def styled_xls(rows, merged=(), hidden_rows=(), hidden_columns="", hidden_sheet=(), from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet, other = book.add_sheet("Sheet1"), book.add_sheet("Old")
    for target, own in ((sheet, rows), (other, hidden_sheet)):
        for number, column, (value, pattern, struck) in _styled(own):
            target.write(number, column, value, xlwt.easyxf(f"font: struck_out {struck}", pattern))
    for left, top, right, bottom in map(range_boundaries, merged):
        sheet.merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    for number in hidden_rows:
        sheet.row(number - 1).hidden = True
    for letter in hidden_columns:
        sheet.col(column_index_from_string(letter) - 1).hidden = True
    other.visibility = 1
    book.save(output := io.BytesIO())
    return output.getvalue()


def zipped(members):
    with ZipFile(output := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
