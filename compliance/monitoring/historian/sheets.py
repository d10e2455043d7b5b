"""A file's tables, each as frames of text that are small enough to hold."""

import csv
import io
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, AnyStr, cast

import numpy as np
import polars as pl

from calculations.inputs import LARGEST
from compliance.imports.faults import Remarks, unloadable
from compliance.imports.reading import delimited, encodings, files, limits
from compliance.imports.reading.tables import Table, as_text
from compliance.monitoring.historian.layout import Rows

PIECE_CHARACTERS = 4 * limits.MB
TOP_CHARACTERS = 200_000
TOP_ROWS = 60
FRAME_ROWS = 50_000
ROW = "row"


@dataclass(frozen=True)
class Sheet:
    name: str
    top: Rows
    frames: Callable[[int, int, Collection[int]], Iterator[pl.DataFrame]]
    """Given a row's number and a width, the rows after it: columns "0", "1", … and their numbers in `ROW`.

    They are text. One of the columns listed last may come as numbers, if it has a plain one in every row.
    """
    separator: str = ""


def read(name: str, stream: IO[bytes], encoding: str, remarks: Remarks) -> list[Sheet]:
    """Text is streamed, whatever its size. A workbook or a zip is read whole, within an import's limits."""
    stream.seek(0)
    start = stream.read(4)
    if start not in (files.ZIP, files.COMPOUND_FILE):
        return [_streamed(name, partial(_pieces, name, stream, encoding, remarks))]
    file = files.File(name, start + stream.read(limits.FILE_MB * limits.MB))
    return [
        Sheet(table.name, _top(table), partial(_table_frames, table), table.separator)
        for table in files.read(file, remarks, encoding)
    ]


def _top(table: Table) -> Rows:
    return [(number, list(map(as_text, cells))) for number, cells in islice(table.rows(), TOP_ROWS)]


def _schema(width: int) -> dict[str, type[pl.String]]:
    return {str(n): pl.String for n in range(width)}


def _table_frames(table: Table, after: int, width: int, numeric: Collection[int]) -> Iterator[pl.DataFrame]:
    rows = (
        [number, *([as_text(cell) or None for cell in cells] + [None] * width)[:width]]
        for number, cells in table.rows()
        if number > after
    )
    while some := list(islice(rows, FRAME_ROWS)):
        yield pl.DataFrame(some, {ROW: pl.UInt32, **_schema(width)}, orient="row")


def _pieces(name: str, stream: IO[bytes], encoding: str, remarks: Remarks, size: int) -> Iterator[bytes]:
    """Whole lines as UTF-8. Each call keeps its own place in the stream, so that one can look ahead."""
    stream.seek(0)
    marked = encodings.marked_encoding(stream.read(200))
    stream.seek(0)
    if not marked and b"\n" in stream.read(TOP_CHARACTERS):
        for content in _whole_lines(cast(IO[bytes], _Cursor(stream)), size, b'"'):
            alike = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in content else content
            yield alike if alike.isascii() else encodings.decode(name, alike, encoding, remarks).encode()
        return
    # Latin-1 hands the bytes on as they are, once the ends of lines are made alike.
    text = io.TextIOWrapper(io.BufferedReader(_Cursor(stream), limits.MB), marked or "latin-1")
    try:
        for piece in _whole_lines(text, size, '"'):
            content = piece.encode("utf-8" if marked else "latin-1")
            plain = marked or content.isascii()
            yield content if plain else encodings.decode(name, content, encoding, remarks).encode()
    except UnicodeError:
        raise unloadable(name, f"This is not text in {marked}. Save it again as UTF-8.") from None


def _whole_lines(file: IO[AnyStr], size: int, quote: AnyStr) -> Iterator[AnyStr]:
    while piece := file.read(size) + file.readline(limits.LINE_BYTES):
        for _ in range(TOP_ROWS):  # A quoted cell may hold the end of a line.
            if quote not in piece or piece.count(quote) % 2 == 0:
                break
            piece += file.readline(limits.LINE_BYTES)
        yield piece


class _Cursor(io.RawIOBase):
    def __init__(self, stream: IO[bytes]) -> None:
        self.stream, self.position = stream, 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        return self._next(self.stream.read, size)

    def readline(self, size: int | None = -1) -> bytes:
        return self._next(self.stream.readline, -1 if size is None else size)

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        content = self.read(len(buffer))
        buffer[: len(content)] = content
        return len(content)

    def _next(self, read: Callable[[int], bytes], size: int) -> bytes:
        self.stream.seek(self.position)
        content = read(size)
        self.position += len(content)
        return content


def _streamed(name: str, pieces: Callable[[int], Iterator[bytes]]) -> Sheet:
    top = next(pieces(TOP_CHARACTERS), b"").decode()
    table = delimited.table(name, top, limits.Budget())
    if not (rows := _top(table)):
        raise unloadable(name, "The file is empty.")

    def frames(after: int, width: int, numeric: Collection[int]) -> Iterator[pl.DataFrame]:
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

    return Sheet(name, rows, frames, table.separator)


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
