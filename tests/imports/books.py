"""Making and opening workbooks and zips."""

import csv
import io
from datetime import date, time
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import xlwt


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


def zipped(members):
    with ZipFile(output := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
