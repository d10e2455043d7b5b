"""Two rows of one file that may be the same batch."""

from bisect import insort
from datetime import tzinfo
from operator import attrgetter
from typing import NamedTuple

from compliance.imports.lines import Line
from compliance.imports.matching.lookalikes import ONE_BATCH, has_time_of_day, nearest
from compliance.imports.matching.outlines import Key, Outline, Shape, apart, is_damaged_copy
from compliance.imports.sheets import Sheet


class Place(NamedTuple):
    sheet: Sheet
    number: int

    def seen_from(self, line: Line) -> str:
        return f"Row {self.number}" + ("" if self.sheet is line.sheet else f" of {self.sheet.table.name}")


class Repeat(NamedTuple):
    outline: Outline
    is_likely: bool
    """False if one table lists the two under different names, as it may the batches of one shift."""


class Repeats:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.places: dict[Key, Place] = {}
        """Where each key was first given."""
        self._namesakes: dict[Key, list[Outline]] = {}
        self._by_time: dict[Key, Outline] = {}

    def add(self, row: Outline, line: Line, zone: tzinfo) -> Repeat | None:
        """Note a row, and give an earlier one that it may repeat."""
        found = None
        if (other := self._by_time.setdefault((row.links, row.when), row)) is not row:
            is_damaged = any(map(is_damaged_copy, row.names + other.names, other.names + row.names))
            if is_damaged or has_time_of_day(row, zone):
                found = Repeat(other, is_damaged or self.place_of(other).sheet is not line.sheet)
        namesakes = self._namesakes.setdefault(self.shape.loose_key(row), [])
        if namesakes and apart((other := nearest(namesakes, row)[0]).when, row.when) < ONE_BATCH:
            found = Repeat(other, True)
        insort(namesakes, row, key=attrgetter("when"))
        return found

    def has_one_like(self, stored: Outline) -> bool:
        """Whether any row has a record's name, however it is written, or its time."""
        return self.shape.loose_key(stored) in self._namesakes or (stored.links, stored.when) in self._by_time

    def place_of(self, row: Outline) -> Place:
        return self.places[self.shape.key(row)]
