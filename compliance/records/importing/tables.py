"""Files as tables of text."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Fault(NamedTuple):
    """What is wrong, and where. A part of the place that does not apply is empty."""

    table: str
    row: int = 0
    column: str = ""
    message: str = ""

    def __str__(self) -> str:
        place = (self.table, self.row and f"row {self.row}", self.column and f"column “{self.column}”")
        return f"{', '.join(part for part in place if part)}: {self.message}"


class Unloadable(Exception):
    def __init__(self, faults: list[Fault]) -> None:
        super().__init__("\n".join(map(str, faults)))
        self.faults = faults


@dataclass(frozen=True)
class Table:
    name: str
    headings: list[str]
    rows: list[tuple[int, list[str]]]
    """Each with its number in the file."""


def read(path: Path) -> list[Table]:
    """The CSV files of a folder, or one CSV file."""
    if not path.exists():
        raise Unloadable([Fault(str(path), message="There is no such file or folder.")])
    files = (
        sorted(each for each in path.iterdir() if each.suffix.lower() == ".csv") if path.is_dir() else [path]
    )
    if not files:
        raise Unloadable([Fault(str(path), message="The folder has no CSV files.")])
    return [_csv(file.name, file.read_bytes()) for file in files]


def _csv(name: str, content: bytes) -> Table:
    try:
        lines = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        rows = [(number, [cell.strip() for cell in row]) for number, row in enumerate(lines, start=1)]
    except (UnicodeDecodeError, csv.Error) as error:
        raise Unloadable([Fault(name, message=f"This is not a CSV file in UTF-8: {error}")]) from None
    if not (rows := [row for row in rows if any(row[1])]):
        raise Unloadable([Fault(name, message="The file is empty.")])
    return Table(name, rows[0][1], rows[1:])
