"""One table of an export, as readings of the organization's parameters."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from django.utils import timezone
from numpy.typing import NDArray

from calculations.inputs import Refusal
from calculations.intervals import Floats
from calculations.years import long_date
from compliance.control.models import Parameter
from compliance.imports.faults import Question, Remark, Remarks, Unloadable, quoted
from compliance.imports.reading import times
from compliance.imports.reading.tables import tidy
from compliance.monitoring.historian import stamps, values
from compliance.monitoring.historian.layout import Channel, Layout, folded
from compliance.monitoring.historian.sheets import ROW, Sheet
from compliance.monitoring.outcomes import Options
from compliance.monitoring.series import Series, Times

Mask = NDArray[np.bool_]

FOOTER = re.compile(r"(grand )?totals?|sum|average|avg|mean|min(imum)?|max(imum)?|count", re.IGNORECASE)
ROWS_NAMED = 100
"""Of those in one piece that have the same fault."""
MARKERS_NAMED = 50
TAGS_NAMED = 20
NO_TIME = "This is not a date and time."
SKIPPED = (
    "The site's clocks skip this time. If the historian keeps UTC or standard time all year, give its "
    "time zone, such as UTC or Etc/GMT+6."
)
UNCLEAR_ZONE = (
    "The heading does not show whether these times follow daylight saving. Give their time zone, such as "
    "America/Chicago if they do, or Etc/GMT+6 for Central Standard Time all year."
)


@dataclass
class Reader:
    sheet: Sheet
    layout: Layout
    parameters: Mapping[str, Sequence[Parameter]]
    """By folded tag."""
    options: Options
    remarks: Remarks
    markers: Counter[str]
    _repeated_hour: dict[Parameter, list[tuple[Series, Times]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    _ends: dict[Parameter, tuple[int, int]] = field(default_factory=dict)
    _unknown: set[str] = field(default_factory=set)

    def __iter__(self) -> Iterator[tuple[Parameter, Series]]:
        self.order: str = self.options.date_order
        self.mark = self.options.decimal or self._mark()
        for frame in self._frames([each.value for each in self.layout.channels if self.mark == "point"]):
            self.frame = frame
            self._plain = values.plain(
                frame.select(str(each.value) for each in self.layout.channels), self.mark
            )
            self._stamps: dict[tuple[int, ...], stamps.Stamps] = {}
            self._instants: dict[tuple[tuple[int, ...], tzinfo], tuple[Times, Times]] = {}
            spare = len(self.layout.headings)
            beyond = self._column(spare).str.strip_chars().fill_null("") != ""
            self._fault(beyond.to_numpy(), spare, "The row has more cells than the heading.")
            for channel in self.layout.channels:
                yield from self._read(channel)
        yield from self._unfold()
        if left_out := [*self.layout.unread, *sorted(self._unknown)]:
            names = ", ".join(map(quoted, left_out[:TAGS_NAMED])) + ("…" if left_out[TAGS_NAMED:] else "")
            message = f"Left out, as no monitored parameter has the tag: {names}."
            self.remarks.note(Remark(self.sheet.name, message=message))

    def _frames(self, numeric: Sequence[int] = ()) -> Iterator[pl.DataFrame]:
        frames = self.sheet.frames(self.layout.last_heading_row, len(self.layout.headings) + 1, numeric)
        return (frame for frame in frames if frame.height)

    def _column(self, position: int) -> pl.Series:
        return self.frame[str(position)]

    def _fault(self, rows: Mask | NDArray[np.intp], column: int, message: str) -> None:
        heading = "".join(self.layout.headings[column : column + 1])
        for row in (np.flatnonzero(rows) if rows.dtype == bool else rows)[:ROWS_NAMED].tolist():
            cell = str(self._column(column)[row] or "")[:200]
            self.remarks.fault(Remark(self.sheet.name, self.frame[ROW][row], heading, message, cell))

    def _value_columns(self) -> Iterator[list[pl.Series]]:
        """First those of the top rows, which are read already and mostly settle a question; then all."""
        places = [each.value for each in self.layout.channels]
        top = [cells for number, cells in self.sheet.top if number > self.layout.last_heading_row]
        yield [
            pl.Series([cell for cells in top for cell in cells[n : n + 1]], dtype=pl.String) for n in places
        ]
        for frame in self._frames():
            yield [frame[str(n)] for n in places]

    def _mark(self) -> str:
        doubtful = ""
        for columns in self._value_columns() if self.sheet.separator else ():
            mark, text = values.mark_shown(columns)
            if mark:
                return mark
            doubtful = doubtful or text
        if doubtful and (self.sheet.separator != "," or "," in doubtful):
            message = f"{quoted(doubtful)} could have a decimal point or a decimal comma."
            choices = {"point": "1,234.5", "comma": "1.234,5"}
            raise Unloadable(
                questions=[Question(Remark(self.sheet.name, message=message), "decimal", choices)]
            )
        return "point"

    def _times(self, when: tuple[int, ...]) -> stamps.Stamps:
        if when not in self._stamps:
            days, clocks = stamps.parts([self._column(n) for n in when])
            self.order = self.order or stamps.order_shown(days.unique(maintain_order=True))
            try:
                self._stamps[when] = stamps.read(days, clocks, self.order)
            except times.OrderUnknown as doubt:
                self.order = self._order_further_on(when, str(doubt))
                self._stamps[when] = stamps.read(days, clocks, self.order)
        return self._stamps[when]

    def _order_further_on(self, when: tuple[int, ...], doubtful: str) -> str:
        for frame in self._frames():
            if order := stamps.order_shown(stamps.parts([frame[str(n)] for n in when])[0].unique()):
                return order
        remark = Remark(self.sheet.name, message=f"{quoted(doubtful)} could be month first or day first.")
        raise Unloadable(
            questions=[Question(remark, "date_order", {"mdy": "Month first", "dmy": "Day first"})]
        )

    def _groups(self, column: int | None, default: str, among: Mask) -> Iterator[tuple[str, Mask]]:
        """The rows that have each text in a column; all of them under `default` if there is no column."""
        if column is None:
            yield default, among
            return
        texts = self._column(column).fill_null("")
        distinct = texts.filter(among).unique()
        codes = (
            texts.cast(pl.Enum(distinct), strict=False).to_physical().cast(pl.Int64).fill_null(-1).to_numpy()
        )
        for code, text in enumerate(distinct):
            yield tidy(text) or default, among & (codes == code)

    def _read(self, channel: Channel) -> Iterator[tuple[Parameter, Series]]:
        cells = values.read(self._column(channel.value), self._plain[str(channel.value)], self.mark)
        wanted = cells.filled & self._timed(channel, cells.filled)
        for tag, rows in self._groups(channel.tag_column, channel.tag, wanted):
            if not tag and channel.tag_column is not None:
                self._fault(rows, channel.tag_column, "The row has no tag.")
            elif folded(tag) not in self.parameters and len(self._unknown) <= TAGS_NAMED:
                self._unknown.add(tag)
            for parameter in self.parameters.get(folded(tag), ()):
                numbers = self._numbers(channel, parameter, cells, rows)
                yield parameter, self._placed(channel, parameter, numbers, rows)

    def _timed(self, channel: Channel, filled: Mask) -> Mask:
        """The rows that have a time. Of the others, all but footers and repeated headings are faults."""
        readable, column = self._times(channel.when).readable, channel.when[0]
        if readable.all():
            return readable
        untimed = filled & ~readable
        for text in self._column(column).filter(~readable).drop_nulls().unique().head(ROWS_NAMED):
            rows = (self._column(column) == text).fill_null(False).to_numpy()
            if values.CUT_SHORT in text.casefold():
                self._fault(rows, column, values.CUT_SHORT_ADVICE)
            elif FOOTER.fullmatch(tidy(text).rstrip(":")) or tidy(text) == self.layout.headings[column]:
                self.remarks.note(Remark(self.sheet.name, message=f"The row {quoted(text)} was left out."))
            else:
                continue
            untimed &= ~rows
        self._fault(
            untimed, column, NO_TIME if len(channel.when) == 1 else f"{NO_TIME} See both its columns."
        )
        return readable

    def _numbers(self, channel: Channel, parameter: Parameter, cells: values.Values, rows: Mask) -> Floats:
        numbers, difference = cells.numbers.copy(), parameter.measures == "bed_temperature_rise"
        for unit, some in self._groups(channel.unit_column, channel.unit, rows):
            try:
                if unit:
                    numbers[some] = values.converted(
                        numbers[some], unit, parameter.unit, difference=difference
                    )
            except Refusal as refusal:
                self._fault(np.flatnonzero(some)[:1], channel.value, str(refusal))
        for text, places in cells.texts.items():
            if not len(places := places[rows[places]]):
                continue
            try:
                if quantity := values.with_unit(text, self.mark, parameter.unit):
                    number, unit = np.array(quantity[:1]), quantity[1]
                    numbers[places] = values.converted(number, unit, parameter.unit, difference=difference)
                else:
                    self._count(tidy(text) or "A space", len(places))
            except Refusal as refusal:
                self._fault(places, channel.value, str(refusal))
        for column, good in channel.qualifiers.items():
            for text, some in self._groups(column, "", rows & ~np.isnan(numbers)):
                if text and folded(text) not in good and not folded(text).startswith("good"):
                    numbers[some] = np.nan
                    self._count(f"{self.layout.headings[column]}: {text}", int(some.sum()))
        return numbers

    def _count(self, marker: str, readings: int) -> None:
        marker = quoted(marker)[1:-1]
        named = marker in self.markers or len(self.markers) < MARKERS_NAMED
        self.markers[marker if named else "Other text"] += readings

    def _placed(self, channel: Channel, parameter: Parameter, numbers: Floats, rows: Mask) -> Series:
        """The readings whose instant is certain. Those of a repeated hour wait for the end of the table."""
        key = channel.when, self._stated_zone(channel.when) or parameter.place.zone
        if key not in self._instants:
            self._instants[key] = stamps.instants(self._times(channel.when), key[1])
        first, second = self._instants[key]
        latest = (timezone.now() + timedelta(days=1)).timestamp() * 1000
        self._fault(rows & (second < first), channel.when[0], SKIPPED)
        self._fault(rows & (first > latest), channel.when[0], "This is in the future.")
        readings = Series(first, numbers)
        if (twice := rows & (second > first)).any():
            self._repeated_hour[parameter].append((readings.take(twice), second[twice]))
        once = rows & (second == first)
        certain = readings if once.all() else readings.take(once)
        if certain.size:
            self._ends[parameter] = self._ends.get(parameter, certain.times)[0], certain.times[-1]
        return certain

    def _stated_zone(self, when: tuple[int, ...]) -> tzinfo | None:
        heading = self.layout.heading_of(when)
        if zone := times.zone_in(heading):
            return zone
        if self.options.time_zone:
            return ZoneInfo(self.options.time_zone)
        if times.ABBREVIATED_ZONE.search(heading) and not self._times(when).zoned.all():
            raise Unloadable([Remark(self.sheet.name, self.layout.last_heading_row, heading, UNCLEAR_ZONE)])
        return None

    def _unfold(self) -> Iterator[tuple[Parameter, Series]]:
        for parameter, parts in self._repeated_hour.items():
            start, end = self._ends.get(parameter, (0, 0))
            in_time = slice(None, None, -1 if start > end else 1)  # Some exports put the newest first.
            first, second = Series.joined(each for each, _ in parts), np.concatenate([t for _, t in parts])
            placed, unsure = stamps.unfolded(first.take(in_time), second[in_time])
            for day in unsure:
                message = (
                    f"Clocks went back on {long_date(day)}, and the file has the repeated hour only once. "
                    "It was taken for the first of the two."
                )
                if (warning := Remark(self.sheet.name, message=message)) not in self.remarks.warnings:
                    self.remarks.warnings.append(warning)
            yield parameter, placed
