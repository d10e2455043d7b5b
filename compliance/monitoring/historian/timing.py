"""When each reading of a table was taken."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from django.utils import timezone

from calculations.intervals import Floats
from calculations.years import long_date
from compliance.control.models import Parameter
from compliance.imports.answers import SKIP
from compliance.imports.faults import Question, Remark, Unloadable, quoted
from compliance.imports.reading import times
from compliance.imports.reading.tables import tidy
from compliance.monitoring.historian import stamps, values
from compliance.monitoring.historian.channels import Channel, Layout
from compliance.monitoring.historian.interview import Interview
from compliance.monitoring.historian.piece import ROWS_NAMED, Mask, Piece
from compliance.monitoring.historian.tags import name_of
from compliance.monitoring.series import Series, Times
from compliance.records.clock_changes import AFTER, BEFORE
from compliance.tenancy.models import time_zones

FOOTER = re.compile(r"(grand )?totals?|sum|average|avg|mean|min(imum)?|max(imum)?|count", re.IGNORECASE)
LONG_BEFORE = timedelta(days=366)
NO_TIME = "This is not a date and time."
SKIPPED = (
    "The site's clocks skip this time. If the historian keeps UTC or standard time all year, give its "
    "time zone, such as UTC or Etc/GMT+6."
)
UNCLEAR_ZONE = (
    "The heading does not show whether these times follow daylight saving. Give their time zone, such as "
    "America/Chicago if they do, or Etc/GMT+6 for Central Standard Time all year."
)
NO_TIME_OF_DAY = "This date has no time of day, and the rows around it do not show that it is midnight."
UNTIMED_CHOICES = {SKIP: "Leave such readings out", "midnight": "They were taken at midnight"}
EARLY_CHOICES = {"keep": "The year is right: load them", SKIP: "Leave them out"}
HOUR_CHOICES = {
    BEFORE: "The hour before the clocks went back",
    AFTER: "The hour after the clocks went back",
    SKIP: "Leave those readings out",
}


@dataclass
class Timing:
    """It serves all the pieces of one table, each after `turn_to`."""

    layout: Layout
    interview: Interview
    frames: Callable[[], Iterator[pl.DataFrame]]
    """The whole table, for looking ahead."""
    _repeated_hour: dict[Parameter, list[tuple[Series, Times]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    _ends: dict[Parameter, tuple[int, int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.order: str = self.interview.options.date_order

    def turn_to(self, piece: Piece) -> None:
        self.piece = piece
        self._stamps: dict[tuple[int, ...], stamps.Stamps] = {}
        self._instants: dict[tuple[tuple[int, ...], tzinfo], tuple[Times, Times]] = {}

    def _times(self, when: tuple[int, ...]) -> stamps.Stamps:
        if when not in self._stamps:
            days, clocks = stamps.parts([self.piece.column(n) for n in when])
            self.order = self.order or stamps.order_shown(days.unique(maintain_order=True))
            try:
                self._stamps[when] = stamps.read(days, clocks, self.order)
            except times.OrderUnknown as doubt:
                self.order = self._order_further_on(when, str(doubt))
                self._stamps[when] = stamps.read(days, clocks, self.order)
        return self._stamps[when]

    def _order_further_on(self, when: tuple[int, ...], doubtful: str) -> str:
        for frame in self.frames():
            if order := stamps.order_shown(stamps.parts([frame[str(n)] for n in when])[0].unique()):
                return order
        remark = Remark(self.piece.table, message=f"{quoted(doubtful)} could be month first or day first.")
        raise Unloadable(
            questions=[Question(remark, "date_order", {"mdy": "Month first", "dmy": "Day first"})]
        )

    def timed(self, channel: Channel, filled: Mask) -> Mask:
        """The rows that have a time. Of the others, all but footers and repeated headings are faults."""
        readable, column, piece = self._times(channel.when).readable, channel.when[0], self.piece
        if readable.all():
            return readable
        untimed = filled & ~readable
        for text in piece.column(column).filter(~readable).drop_nulls().unique().head(ROWS_NAMED):
            rows = (piece.column(column) == text).fill_null(False).to_numpy()
            if values.CUT_SHORT in text.casefold():
                piece.fault(rows, column, values.CUT_SHORT_ADVICE)
            elif FOOTER.fullmatch(tidy(text).rstrip(":")) or (text and tidy(text) == piece.headings[column]):
                piece.remarks.note(Remark(piece.table, message=f"The row {quoted(text)} was left out."))
            else:
                continue
            untimed &= ~rows
        piece.fault(
            untimed, column, NO_TIME if len(channel.when) == 1 else f"{NO_TIME} See both its columns."
        )
        return readable

    def placed(self, channel: Channel, parameter: Parameter, numbers: Floats, rows: Mask) -> Series:
        """The readings whose instant is certain. Those of a repeated hour wait for `unfolded`."""
        key = channel.when, self._stated_zone(channel.when, parameter) or parameter.place.zone
        if key not in self._instants:
            self._instants[key] = stamps.instants(self._times(channel.when), key[1])
        first, second = self._instants[key]
        latest = (timezone.now() + timedelta(days=1)).timestamp() * 1000
        self.piece.fault(rows & (second < first), channel.when[0], SKIPPED)
        self.piece.fault(rows & (first > latest), channel.when[0], "This is in the future.")
        rows = self._less_untimed(channel, parameter, first, rows)
        rows = self._less_early(channel, parameter, first, rows)
        readings = Series(first, numbers)
        if (twice := rows & (second > first)).any():
            self._repeated_hour[parameter].append((readings.take(twice), second[twice]))
        once = rows & (second == first)
        certain = readings if once.all() else readings.take(once)
        if certain.size:
            self._ends[parameter] = self._ends.get(parameter, certain.times)[0], certain.times[-1]
        return certain

    def _less_untimed(self, channel: Channel, parameter: Parameter, instants: Times, rows: Mask) -> Mask:
        """Spreadsheets write midnight as a date alone, and so does a person who forgets the time."""
        if not (untimed := rows & self._times(channel.when).date_alone).any():
            return rows
        previous = np.array(self._ends.get(parameter, ())[1:], np.int64)
        alone = np.append(np.zeros(len(previous), bool), untimed[rows])
        untimed[rows] = stamps.out_of_step(np.append(previous, instants[rows]), alone)[len(previous) :]
        if not untimed.any():
            return rows
        remark = self.piece.remark(untimed, channel.when[0], NO_TIME_OF_DAY)
        answer = self.interview.ask("meanings", "Dates with no time", remark, UNTIMED_CHOICES, remember=False)
        return rows if answer == "midnight" else rows & ~untimed

    def _less_early(self, channel: Channel, parameter: Parameter, instants: Times, rows: Mask) -> Mask:
        """A reading from long before the source's records start has most likely a wrong year."""
        source = parameter.device.source
        start = datetime.combine(source.records_start, time.min, UTC).timestamp()
        if not (early := rows & (instants < 1000 * (start - LONG_BEFORE.total_seconds()))).any():
            return rows
        message = (
            f"This is over a year before the records of {source} start, on "
            f"{long_date(source.records_start)}. Is its year right?"
        )
        remark = self.piece.remark(early, channel.when[0], message)
        answer = self.interview.ask("meanings", "Early readings", remark, EARLY_CHOICES, remember=False)
        return rows if answer == "keep" else rows & ~early

    def _stated_zone(self, when: tuple[int, ...], parameter: Parameter) -> tzinfo | None:
        heading = self.layout.heading_of(when)
        if zone := times.zone_in(heading):
            return zone
        if self._times(when).zoned.all():
            return None
        # It is remembered, since nothing in the next file would show that it was forgotten.
        subject = f"{name_of(parameter)}: time zone"
        told = self.interview.options.time_zone or self.interview.answer("meanings", subject)
        if told and told in dict(time_zones()):
            self.interview.follow("meanings", subject, told, told)
            return ZoneInfo(told)
        if times.ABBREVIATED_ZONE.search(heading):
            raise Unloadable([Remark(self.piece.table, self.layout.last_heading_row, heading, UNCLEAR_ZONE)])
        if title := self.layout.title_with_a_zone:
            message = (
                f"{quoted(title)} suggests that the times are not on the site's clock. Give their time zone, "
                "such as UTC, America/Chicago or Etc/GMT+6."
            )
            raise Unloadable([Remark(self.piece.table, message=message)])
        return None

    def unfolded(self) -> Iterator[tuple[Parameter, Series]]:
        """The readings of the hours that clocks repeat, once the whole table is read."""
        for parameter, parts in self._repeated_hour.items():
            start, end = self._ends.get(parameter, (0, 0))
            in_time = slice(None, None, -1 if start > end else 1)  # Some exports put the newest first.
            first, second = (
                Series.joined(series for series, _ in parts),
                np.concatenate([t for _, t in parts]),
            )
            first, second = first.take(in_time), second[in_time]
            placed, unsure = stamps.unfolded(first.times, second)
            kept, zone = np.ones(len(placed), bool), parameter.place.zone
            days = np.array([datetime.fromtimestamp(at / 1000, zone).date() for at in first.times[unsure]])
            for day in sorted(set(days)):
                rows = np.flatnonzero(unsure)[days == day]
                answer = self._ask_which_hour(day)
                placed[rows] = (second if answer == AFTER else first.times)[rows]
                kept[rows] = answer in (BEFORE, AFTER)
            yield parameter, Series(placed, first.values).take(kept)

    def _ask_which_hour(self, day: date) -> str:
        message = (
            f"Clocks went back on {long_date(day)}, and the order of the rows does not show which of the two "
            "hours some readings are from."
        )
        remark = Remark(self.piece.table, message=message)
        return self.interview.ask("meanings", f"Repeated hour of {day}", remark, HOUR_CHOICES, remember=False)
