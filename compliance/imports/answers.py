"""What a person can tell an import that its file does not."""

from datetime import date
from typing import Literal

from pydantic import BaseModel, ConfigDict

SKIP = "skip"
LEAVE_OUT = {SKIP: "Leave it out"}
SHEET_NAME = "{sheet}"
"""As a constant, this stands for the name of each sheet. Any heading in braces stands for that column."""


class KnownSheet(BaseModel):
    """A sheet that was mapped or left out, by which others like it are known."""

    title: str
    headings: list[str]
    holds: str
    """A table's name, or "skip"."""


class Answers(BaseModel):
    model_config = ConfigDict(extra="forbid")

    date_order: Literal["", "mdy", "dmy"] = ""
    decimal: Literal["", "point", "comma"] = ""
    encoding: str = ""
    mixed_dates: Literal["", "keep", "swap"] = ""
    """Whether a spreadsheet swapped day and month, where it made dates of only some of a column's cells."""
    hidden_sheets: Literal["", "read", "skip"] = ""
    hidden_rows: Literal["", "read", "skip"] = ""
    struck_rows: Literal["", "read", "skip"] = ""
    non_detects: Literal["", "limit", "half", "zero"] = ""
    """What a result below detection counts as."""
    moved_rows: Literal["", "correct", "add", "skip"] = ""
    """What rows do that have a stored record's name or ID, but look like another record."""
    similar_rows: Literal["", "correct", "add", "skip"] = ""
    """What rows do that look like a stored record, but have another key."""
    later_edits: Literal["", "keep", "replace"] = ""
    """What becomes of edits that were made in Ventbook after the file was."""
    rows: dict[str, str] = {}
    """One row's own answer to any of those three questions, by its place: "log.csv:12"."""
    tables: dict[str, str] = {}
    """What a file or sheet holds, or "skip", by its name. The name "" stands for a lone table."""
    heading_rows: dict[str, str] = {}
    """The row of a sheet's headings, "4", or their two rows, "3-4". By the sheet's name as above."""
    known_sheets: list[KnownSheet] = []
    """From a saved mapping."""
    columns: dict[str, str] = {}
    """Which column a heading stands for, "units" or "skip". "batches:Lot" is for that table alone."""
    units: dict[str, str] = {}
    """The unit of numbers that have none, by heading as above. "{UOM}" is what that column says."""
    constants: dict[str, str] = {}
    """What every row has for a column that its table lacks, by that column: "batches:Unit operation"."""
    sums: dict[str, str] = {}
    """How several columns make one field, by their headings: "batches:ACN (lb) + Styrene (lb)"."""
    values: dict[str, str] = {}
    """The record or choice that a cell's text stands for: "unit operation:RX1" is "R-101"."""
    meanings: dict[str, str] = {}
    """What a name or a time stands for, where it may stand for several: "MIBK" is "108-10-1"."""
    todays_values: Literal["", "keep", "set"] = ""
    """What a cell does that has today's value, where the record has another on the import's day."""
    effective_on: date | None = None
    corrects: bool | None = None
    """Whether the records were wrong, or the plant changed. As for `change`."""
    reason: str = ""
    mapping: str = ""
    """The name of the saved mapping that supplies answers, and that keeps new ones."""
