"""A table as it stands in a file, whatever the file's format."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Self

Cell = str | float | datetime
"""An empty cell is "". Only a workbook has numbers and dates."""
Row = tuple[int, list[Cell]]
"""Its number as a spreadsheet program shows it, and its cells."""
Origin = Callable[[int, int | None], tuple[int, str]]
"""For a table made out of another: from a row and a column's index, to the row and heading in the file."""

EPOCH_1900, EPOCH_1904 = datetime.fromisoformat("1899-12-30"), datetime.fromisoformat("1904-01-01")
"""The days from which Excel's two date systems count."""

INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
WIDE_SPACE = re.compile("[\u00a0\u2007\u2009\u202f]")


class Formatted(float):
    """A workbook's number, unrounded, with what its format adds to it."""

    __slots__ = ("show", "unit")
    unit: str
    show: Callable[[float], str]

    def __new__(cls, number: float, unit: str, show: Callable[[float], str]) -> Self:
        cell = super().__new__(cls, number)
        cell.unit, cell.show = unit, show
        return cell


class DateOnly(datetime):
    """A date that came with no time of day, which is not the same as midnight."""

    __slots__ = ()


class Unclear(str):
    """A cell whose value cannot be told. Its text is that of an error, and so never reads as a number."""

    cause: str

    def __new__(cls, text: str, cause: str) -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


@dataclass(frozen=True)
class Table:
    name: str
    """Of the file, or of the sheet and its file."""
    title: str
    """The part of the name that may say what the table holds."""
    rows: Callable[[], Iterator[Row]]
    """Starts again from the top. Empty rows are left out; titles and headings are not."""
    length: int
    """About how many rows there are."""
    separator: str = ""
    """Empty for a workbook's sheet."""
    origin: Origin | None = None
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of those that are not empty."""
    struck: Mapping[int, frozenset[int]] = field(default_factory=dict)
    """By a row's number, the indexes of its struck-through cells."""
    struck_by_condition: Sequence[str] = ()
    """The ranges, such as "A2:E90", in which a conditional format may strike cells through."""
    epoch: datetime = EPOCH_1900


def tidy(text: str) -> str:
    """Text without the differences that nobody can see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", WIDE_SPACE.sub(" ", INVISIBLE.sub("", text)))
    return text.strip(" \t\r\n\x00\x1a\u3000")


def as_text(cell: Cell) -> str:
    """
    >>> as_text(1042.0), as_text(datetime.fromisoformat("2026-11-15"))
    ('1042', '2026-11-15')
    """
    if isinstance(cell, str):
        return cell
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time.min else cell.isoformat(" ")
    digits = f"{cell:.16g}" if abs(cell) >= 1e15 else f"{cell:.15g}"
    if isinstance(cell, Formatted) and cell.unit:
        return f"{digits}%" if cell.unit == "%" else f"{digits} {cell.unit}"
    return digits
