"""One table of an export, as readings of the organization's parameters."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from compliance.control.models import Parameter
from compliance.imports.answers import SKIP
from compliance.imports.faults import Question, Remark, Unloadable, quoted
from compliance.monitoring.historian import values
from compliance.monitoring.historian.channels import Channel, Layout, Unknown
from compliance.monitoring.historian.interview import LEAVE_OUT
from compliance.monitoring.historian.layout import ROLE_CHOICES
from compliance.monitoring.historian.piece import Mask, Piece
from compliance.monitoring.historian.screening import Screen
from compliance.monitoring.historian.sheets import Sheet
from compliance.monitoring.historian.tags import Tags
from compliance.monitoring.historian.timing import Timing
from compliance.monitoring.series import Series

WINCC_EVENT = re.compile(r"\$RT_[A-Z]+\$")
"""In place of a tag, WinCC logs its own stops and faults, such as $RT_OFF$."""


@dataclass
class Reader:
    sheet: Sheet
    layout: Layout
    tags: Tags
    markers: Counter[str]

    def __iter__(self) -> Iterator[tuple[Parameter, Series]]:
        interview, channels = self.tags.interview, self.layout.channels
        timing, screen = Timing(self.layout, interview, self._frames), Screen(interview, self.markers)
        mark, unknown = interview.options.decimal or self._mark(), self.layout.unknown
        for frame in self._frames([channel.value for channel in channels if mark == "point"], mark):
            piece = Piece(self.sheet.name, self.layout.headings, frame, interview.remarks)
            timing.turn_to(piece)
            spare = len(self.layout.headings)
            piece.fault(piece.filled(spare), spare, "The row has more cells than the heading.")
            unknown = [column for column in unknown if not self._ask_if_filled(piece, column)]
            plain = values.plain(frame.select(str(channel.value) for channel in channels), mark)
            for channel in channels:
                cells = values.read(piece.column(channel.value), plain[str(channel.value)], mark)
                timed = cells.filled & timing.timed(channel, cells.filled)
                for tag, parameter, rows in self._by_parameter(piece, channel, timed):
                    numbers, kept = screen.readings(piece, channel, parameter, cells, rows, tag)
                    yield parameter, timing.placed(channel, parameter, numbers, kept)
        screen.close()
        yield from timing.unfolded()

    def _frames(self, numeric: Sequence[int] = (), mark: str = "point") -> Iterator[pl.DataFrame]:
        frames = self.sheet.frames(self.layout.last_heading_row, len(self.layout.headings) + 1, numeric, mark)
        return (frame for frame in frames if frame.height)

    def _value_columns(self) -> Iterator[list[pl.Series]]:
        """First those of the top rows, which are read already and mostly settle a question; then all."""
        places = [channel.value for channel in self.layout.channels]
        top = [cells for number, cells in self.sheet.top if number > self.layout.last_heading_row]
        yield [
            pl.Series([cell for cells in top for cell in cells[n : n + 1]], dtype=pl.String) for n in places
        ]
        for frame in self._frames():
            yield [frame[str(n)] for n in places]

    def _mark(self) -> str:
        doubtful = ""
        for columns in self._value_columns():
            mark, text = values.mark_shown(columns)
            if mark:
                return mark
            doubtful = doubtful or text
        if doubtful and (self.sheet.separator not in (",", "") or "," in doubtful):
            message = f"{quoted(doubtful)} could have a decimal point or a decimal comma."
            choices = {"point": "1,234.5", "comma": "1.234,5"}
            raise Unloadable(
                questions=[Question(Remark(self.sheet.name, message=message), "decimal", choices)]
            )
        return "point"

    def _ask_if_filled(self, piece: Piece, unknown: Unknown) -> bool:
        """Whether the column holds anything in this piece, and so has now been dealt with."""
        if not (filled := piece.filled(unknown.column)).any():
            return False
        interview, subject = self.tags.interview, unknown.subject
        message = (
            f"{quoted(subject)} is not the tag of a monitored parameter, or a heading that Ventbook knows."
        )
        remark, choices = piece.remark(filled, unknown.column, message), self.tags.choices | ROLE_CHOICES
        if unknown.may_qualify:
            answer = interview.ask("columns", subject, remark, LEAVE_OUT | choices)
        else:
            answer = interview.ask_unless_left_out(subject, remark, choices)
        if answer not in ("", SKIP):
            message = f"The answer {quoted(answer)} for this column does not fit the table's other columns."
            piece.remarks.fault(Remark(piece.table, self.layout.last_heading_row, subject, message))
        return True

    def _by_parameter(
        self, piece: Piece, channel: Channel, rows: Mask
    ) -> Iterator[tuple[str, Parameter, Mask]]:
        """Each parameter's rows, with their tag if it is not the parameter's own."""
        if channel.tag_column is None:
            yield from (("", parameter, rows) for parameter in channel.parameters)
            return
        for tag, some in piece.groups(channel.tag_column, rows):
            if not tag:
                piece.fault(some, channel.tag_column, "The row has no tag.")
            elif parameters := self.tags.meant(tag):
                yield from (("" if self.tags.own(tag) else tag, parameter, some) for parameter in parameters)
            elif not WINCC_EVENT.fullmatch(tag):
                remark = piece.remark(
                    some, channel.tag_column, f"No monitored parameter has the tag {quoted(tag)}."
                )
                self.tags.interview.ask_unless_left_out(tag, remark, self.tags.choices)
