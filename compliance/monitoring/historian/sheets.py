"""A file's tables, each as frames of text that are small enough to hold."""

import codecs
import csv
import io
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import islice
from typing import IO

import numpy as np
import polars as pl

from calculations.inputs import LARGEST
from compliance.imports.answers import SKIP
from compliance.imports.faults import Remark, Remarks, unloadable
from compliance.imports.reading import dates, delimited, files, hidden, limits
from compliance.imports.reading.tables import Cell, Table, Unclear, as_text
from compliance.imports.reading.text import decode
from compliance.monitoring.historian.channels import Layout, Rows
from compliance.monitoring.historian.interview import LEAVE_OUT, Interview
from compliance.monitoring.outcomes import Options

PIECE_CHARACTERS = 4 * limits.MB
TOP_CHARACTERS = 200_000
TOP_ROWS = 60
FRAME_ROWS = 50_000
ROW = "row"


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    top: Rows
    frames: Callable[[int, int, Collection[int], str], Iterator[pl.DataFrame]]
    """Given a row's number and a width, the rows after it: columns "0", "1", … and their numbers in `ROW`.

    They are text. One of the columns listed next may come as numbers, if it has a plain one in every row.
    A workbook's numbers are written with the decimal mark that is given last.
    """
    separator: str = ""
    table: Table | None = None
    """None for a text file that is streamed."""


def read(name: str, stream: IO[bytes], interview: Interview) -> list[Sheet]:
    """Text is streamed, whatever its size. A workbook or a zip is read whole, within an import's limits."""
    options, remarks = interview.options, interview.remarks
    stream.seek(0)
    start = stream.read(4)
    if start not in (files.ZIP, files.COMPOUND_FILE):
        return [_streamed(name, partial(_pieces, name, stream, options.encoding))]
    file = files.File(name, start + stream.read(limits.FILE_MB * limits.MB))
    tables, wanted = files.read(file, remarks, options.encoding), []
    for table in tables:
        told = options.hidden_sheets if table.hidden else ""
        if tables[1:] and (told or interview.answer("tables", table.title)) == SKIP:
            interview.follow("tables", table.title, SKIP, LEAVE_OUT[SKIP])
        else:
            wanted.append(table)
    return list(map(_whole, hidden.settle(wanted, options, remarks)))


def mended(sheet: Sheet, layout: Layout, options: Options, remarks: Remarks) -> Sheet:
    """A workbook's sheet with its dates put right. A value that cannot be told is a fault, and no marker."""
    if not (table := sheet.table) or table.separator:
        return sheet
    for column in {channel.when[0] for channel in layout.channels}:
        table = dates.mended(table, column, layout.last_heading_row + 1, options.mixed_dates, remarks)
    for number, cells in table.rows():
        for column in (channel.value for channel in layout.channels if channel.value < len(cells)):
            if isinstance(cell := cells[column], Unclear) and cell != hidden.STRUCK:
                remarks.fault(Remark(sheet.name, number, layout.headings[column], cell.cause))
    return _whole(table)


def _whole(table: Table) -> Sheet:
    return Sheet(table.name, table.title, _top(table), partial(_table_frames, table), table.separator, table)


def _top(table: Table) -> Rows:
    return [(number, list(map(as_text, cells))) for number, cells in islice(table.rows(), TOP_ROWS)]


def _schema(width: int) -> dict[str, type[pl.String]]:
    return {str(n): pl.String for n in range(width)}


def _text(cell: Cell, mark: str) -> str | None:
    if type(cell) is datetime:  # Unlike a `Day`, it has a time even at midnight.
        return cell.isoformat(" ")
    if isinstance(cell, float) and mark == "comma":
        return as_text(cell).replace(".", ",", 1)
    return as_text(cell) or None


def _table_frames(
    table: Table, after: int, width: int, numeric: Collection[int], mark: str
) -> Iterator[pl.DataFrame]:
    rows = (
        [number, *([_text(cell, mark) for cell in cells] + [None] * width)[:width]]
        for number, cells in table.rows()
        if number > after
    )
    while some := list(islice(rows, FRAME_ROWS)):
        yield pl.DataFrame(some, {ROW: pl.UInt32, **_schema(width)}, orient="row")


def _texts(name: str, stream: IO[bytes], encoding: str, size: int) -> Iterator[str]:
    """A file's text, in parts. Each call keeps its own place in the stream, so that one can look ahead."""
    stream.seek(0)
    # Each part is decoded as a file of its own, so it needs the mark that this one starts with.
    mark = start if (start := stream.read(2)) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else b""
    position = stream.seek(len(mark))
    while content := stream.read(size):
        if len(content) == size:  # In any encoding a character starts at punctuation on an even offset.
            content = content[: next((n for n in range(size - 2, 0, -2) if content[n] < ord("0")), size)]
        position += len(content)
        yield decode(name, mark + content, encoding).removeprefix("\ufeff")
        stream.seek(position)


def _pieces(name: str, stream: IO[bytes], encoding: str, size: int) -> Iterator[bytes]:
    """Whole rows as UTF-8, with line feeds between them."""
    text, line_ends = "", io.IncrementalNewlineDecoder(None, translate=True)
    for part in _texts(name, stream, encoding, size):
        if end := _end_of_rows(text):
            yield text[:end].encode(errors="replace")
            text = text[end:]
        if len(text) > limits.LINE_BYTES:
            raise unloadable(name, "A line is more than a million characters long, so this is not a table.")
        text += line_ends.decode(part)
    yield text.encode(errors="replace")


def _end_of_rows(text: str) -> int:
    """Where the last whole row ends. A quoted cell may hold the end of a line."""
    last = end = text.rfind("\n") + 1
    quotes = text.count('"', 0, end) if '"' in text else 0
    for _ in range(TOP_ROWS):
        if quotes % 2 == 0:
            return end
        start = text.rfind("\n", 0, end - 1) + 1
        quotes, end = quotes - text.count('"', start, end), start
    return last


def _streamed(name: str, pieces: Callable[[int], Iterator[bytes]]) -> Sheet:
    top = next(pieces(TOP_CHARACTERS)).decode()
    table = delimited.table(name, top, limits.Budget())
    if not (rows := _top(table)):
        raise unloadable(name, "The file is empty.")

    def frames(after: int, width: int, numeric: Collection[int], mark: str) -> Iterator[pl.DataFrame]:
        heading = csv.reader(io.StringIO(top), delimiter=table.separator, skipinitialspace=True)
        list(islice(heading, after))
        skipped = heading.line_num
        parsed: list[pl.DataFrame] = []
        with ThreadPoolExecutor(1) as ahead:  # It parses each piece while the caller works on the one before.
            for piece in pieces(PIECE_CHARACTERS):
                if skipped:
                    piece, skipped = b"".join(piece.split(b"\n", skipped)[skipped:]), 0
                coming = ahead.submit(_parsed, name, piece, table.separator, width, after, numeric)
                yield from parsed
                parsed = [coming.result()]
                after += parsed[0].height
        yield from parsed

    return Sheet(name, table.title, rows, frames, table.separator)


def _parsed(
    name: str, piece: bytes, separator: str, width: int, after: int, numeric: Collection[int]
) -> pl.DataFrame:
    heading = separator.join(_schema(width)).encode() + b"\n"  # It fixes the width, whatever the first row's.
    read = partial(
        pl.read_csv, heading + piece, separator=separator, infer_schema=False, truncate_ragged_lines=True
    )
    # Numbers are read at once only where no quotation mark could be misplaced, as errors are then ignored.
    numbers = {} if b'"' in piece else {str(n): pl.Float64 for n in numeric}
    try:
        frame = read(schema_overrides=numbers, ignore_errors=bool(numbers))
        if others := [name for name in numbers if not (np.abs(frame[name].to_numpy()) <= LARGEST).all()]:
            frame = frame.with_columns(read(columns=others))
    except pl.exceptions.PolarsError:
        lines = enumerate(piece.split(b"\n"), start=after + 1)
        row = next((number for number, line in lines if line.count(b'"') % 2), 0)
        raise unloadable(name, 'A quotation mark (") is out of place or has no pair.', row) from None
    return frame.with_row_index(ROW, offset=after + 1)
