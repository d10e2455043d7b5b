"""Finding an export's heading, and which of its columns hold times, tags, values, units and quality."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from compliance.imports.answers import SKIP
from compliance.imports.faults import Remark, quoted
from compliance.monitoring.historian import headings, quality, subheadings
from compliance.monitoring.historian.channels import Channel, Layout, Qualifier, Rows, Unknown
from compliance.monitoring.historian.headings import Heading, Role
from compliance.monitoring.historian.interview import LEAVE_OUT, folded
from compliance.monitoring.historian.tags import Tags

ROLE_CHOICES = {
    Role.QUALITY.value: "The quality of the readings",
    Role.UNIT.value: "The unit of the readings",
    Role.TAG.value: "Each row's tag",
    Role.VALUE.value: "Each row's value",
    Role.TIME.value: "Each row's time",
    Role.DATE.value: "Each row's date",
}
SIDES = {
    "all": "It is of every tag in the row",
    "left": "It is of the tag to its left",
    "right": "It is of the tag to its right",
}
NO_TAG = "This has times and values, but neither its name nor a title names the tag of a monitored parameter."
LIKE_A_TIME = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2}|\d:\d\d|^\d{5}([.,]\d+)?$")
LIKE_A_TAG = re.compile(r"\S*[A-Za-z][-_]?\d{2}\S*|\S+\.(?i:pv|cv)|\\\\.+")


class Candidate(NamedTuple):
    """One row, or two, that may be the heading."""

    first: int
    last: int
    texts: list[str]


def find(rows: Rows, name: str, title: str, tags: Tags) -> Layout | None:
    """The layout of a table that begins with these rows; None if it has no column of times."""
    tables = [Table(rows, heading, name, title, tags) for heading in _candidates(rows, tags)]
    # In this order, so that a title row which names a tag does not pass for the heading.
    ranked = (
        *(table for table in tables if table.names_its_times and (table.has_tags or table.has_values)),
        *(table for table in tables if table.has_tags and table.starts_with_times),
        *(table for table in tables if table.names_its_times and table.has_times_below),
        *(table for table in tables if table.starts_with_times and table.is_as_wide_as_its_rows),
    )
    return ranked[0].layout() if ranked else None


def _candidates(rows: Rows, tags: Tags) -> Iterator[Candidate]:
    for position, (_, cells) in enumerate(rows):
        if LIKE_A_TIME.search(cells[0]) and any(map(subheadings.NUMBER.fullmatch, cells[1:])):
            continue  # A row of readings.
        below = rows[position + 1][1] if rows[position + 1 :] else []
        both = subheadings.joined(cells, below)
        if both and (any(map(tags.own, cells)) or list(map(headings.role_of, below)).count(Role.VALUE) > 1):
            yield Candidate(position, position + 1, both)
        yield Candidate(position, position, cells)


class Table:
    """A table, supposing that one candidate is its heading. Nothing is asked until `layout`."""

    def __init__(self, rows: Rows, candidate: Candidate, name: str, title: str, tags: Tags) -> None:
        self.above, self.below = rows[: candidate.first], rows[candidate.last + 1 :]
        self.row, self.name, self.title = rows[candidate.last][0], name, title
        self.tags, self.interview = tags, tags.interview
        self.titles = [cell for _, cells in self.above for cell in cells if cell]
        read = [headings.read(text, tags) for text in candidate.texts]
        self.owners = {folded(column.owner) for column in read if column.role == Role.VALUE and column.owner}
        self.columns = [self._as_answered(n, column) for n, column in enumerate(read)]

    def _subject(self, n: int, heading: Heading) -> str:
        """What a question calls a column. Those of one tag share it, and so share the answer."""
        return heading.owner if folded(heading.owner) in self.owners else heading.text or f"Column {n + 1}"

    def _as_answered(self, n: int, heading: Heading) -> Heading:
        if heading.owner and folded(heading.owner) not in self.owners:  # Such as "Signal quality".
            heading = replace(heading, role=Role.UNKNOWN, owner="")
        subject = self._subject(n, heading)
        is_ours = self.tags.own(heading.owner) or (
            heading.role in (Role.VALUE, Role.TAG) and not heading.owner
        )
        told = folded(self.interview.answer("columns", subject))
        if self.interview.given("columns", heading.text) == SKIP and heading.owner:
            return replace(heading, role=Role.IGNORED)
        if is_ours or not told:
            return heading
        if told in ROLE_CHOICES:
            return replace(heading, role=Role(told), owner="")
        if self.tags.own(told) and not heading.owner and heading.role == Role.UNKNOWN:
            return replace(heading, role=Role.VALUE, owner=subject)
        is_attribute = heading.role in (Role.QUALITY, Role.UNIT) and not heading.owner
        return replace(heading, role=Role.IGNORED) if told == SKIP and is_attribute else heading

    def _bare(self, role: Role) -> list[int]:
        """The columns that have a role and name no tag."""
        return [n for n, column in enumerate(self.columns) if column.role == role and not column.owner]

    def _clocks(self) -> list[tuple[int, ...]]:
        dates, times = (
            self._bare(Role.DATE),
            [n for n, column in enumerate(self.columns) if column.role == Role.TIME],
        )
        if len(dates) == len(times) and not any(self._has_dates(n) for n in times):
            return list(zip(dates, times, strict=True))
        return [(n,) for n in times or dates]

    def _samples(self, n: int) -> list[str]:
        return [cells[n] for _, cells in self.below[: subheadings.MOST_ROWS + 2] if cells[n:]]

    def _has_dates(self, n: int) -> bool:
        return any(re.match(r"\d+[-/. ]\w+[-/. ]\d\d", cell) for cell in self._samples(n))

    @property
    def names_its_times(self) -> bool:
        return bool(self._clocks())

    @property
    def has_times_below(self) -> bool:
        return len(self.columns) > 1 and any(map(LIKE_A_TIME.search, self._samples(self._clocks()[0][0])))

    @property
    def starts_with_times(self) -> bool:
        return any(map(LIKE_A_TIME.search, self._samples(0))) and not LIKE_A_TIME.search(self.columns[0].text)

    @property
    def is_as_wide_as_its_rows(self) -> bool:
        return len(self.columns) > 1 and all(column.text for column in self.columns[1:])

    @property
    def has_tags(self) -> bool:
        names = (column.owner for column in self.columns if column.role == Role.VALUE and column.owner)
        return any(
            self.tags.own(name) or self.tags.own(self.interview.answer("columns", name)) for name in names
        )

    @property
    def has_values(self) -> bool:
        return bool(self._bare(Role.VALUE))

    def layout(self) -> Layout:
        self.clocks = self._clocks() or [(0,)]
        self.used = {n for clock in self.clocks for n in clock}
        channels = self._long() if self.has_values and not self.has_tags else self._wide()
        for n, column in enumerate(self.columns):
            if (told := self.interview.answer("columns", column.text)) and told == column.role:
                self.interview.follow("columns", column.text, told, (ROLE_CHOICES | LEAVE_OUT)[told])
            if column.role == Role.IGNORED:
                self.used.add(n)
        unknown = [
            Unknown(n, self._subject(n, column), bool(column.word) and not column.owner)
            for n, column in enumerate(self.columns)
            if n not in self.used
        ]
        is_evident = (
            self.has_tags
            or any(channel.parameters for channel in channels)
            or (self.has_values and any(self.columns[n].word != "name" for n in self._bare(Role.TAG)))
            or any(column.word.startswith("iptrend") for column in self.columns)
            or (bool(unknown) and all(LIKE_A_TAG.fullmatch(column.subject) for column in unknown))
        )
        layout = Layout(
            [column.text for column in self.columns], self.row, channels, unknown, self.titles, is_evident
        )
        subheadings.read_above(layout, self.above)
        subheadings.read_below(layout, self.below)
        return layout

    def _channel(self, when: tuple[int, ...], n: int) -> Channel:
        heading = self.columns[n]
        self.used.add(n)
        described = [] if self.tags.own(heading.text) else [heading.text]
        return Channel(when, n, units=[heading.unit] if heading.unit else [], descriptions=described)

    def _attach(self, n: int, channels: list[Channel]) -> None:
        """Give channels a column of units or of quality."""
        heading, words = self.columns[n], {column.word for column in self.columns}
        self.used.add(n)
        if heading.word == "qualitydetail" and words & {"quality", "opcquality"}:
            return  # Wonderware's reason for the quality that the other columns give.
        name = heading.word.capitalize() if heading.owner else heading.text
        for channel in channels:
            if heading.role == Role.UNIT:
                channel.unit_columns.append(n)
            else:
                channel.qualifiers.append(Qualifier(n, name, quality.codes_under(heading.word, words)))

    def _long(self) -> list[Channel]:
        """Rows of time, tag and value; or of time and value, in a file for each tag."""
        channel = self._channel(self.clocks[0], self._bare(Role.VALUE)[0])
        for n in sorted([*self._bare(Role.UNIT), *self._bare(Role.QUALITY)]):
            self._attach(n, [channel])
        if named := self._bare(Role.TAG):
            channel.tag_column = min(named, key=lambda n: self.columns[n].word == "name")
            self.used.add(channel.tag_column)
            return [channel]
        channel.descriptions.append(self.title)
        channel.parameters = self.tags.named_in(self.titles, self.name)
        others = (
            column.owner for n, column in enumerate(self.columns) if column.owner and n not in self.used
        )
        may_have_tags = not all(self.interview.answer("columns", name) for name in others)
        if not channel.parameters and not may_have_tags:
            # The next file of that name may hold another tag, so the answer is not remembered.
            choices, remark = self.tags.choices | LEAVE_OUT, Remark(self.name, message=NO_TAG)
            subject = "" if self.interview.given("tables", "") else self.title
            channel.parameters = self.tags.own(
                self.interview.ask("tables", subject, remark, choices, remember=False)
            )
        return [channel] if channel.parameters else []

    def _wide(self) -> list[Channel]:
        """A column for each tag. Some exports give each its own columns of times, units and quality."""
        channels: dict[int, Channel] = {}
        for n, heading in enumerate(self.columns):
            is_values = heading.role == Role.VALUE and heading.owner and n not in self.used
            if is_values and (parameters := self.tags.meant(heading.owner)):
                channels[n] = self._channel(self._clock_of(n), n)
                channels[n].parameters = parameters
        for n, heading in enumerate(self.columns):
            own = [channel for channel in channels.values() if self._are_of_one_tag(n, channel.value)]
            if own and heading.role in (Role.UNIT, Role.QUALITY):
                self._attach(n, own)
        starts = [0, *(clock[0] for clock in self.clocks[1:]), len(self.columns)]
        for start, end in pairwise(starts):
            self._attach_by_position(range(start, end), channels)
        return list(channels.values())

    def _are_of_one_tag(self, n: int, other: int) -> bool:
        return folded(self.columns[n].owner) == folded(self.columns[other].owner)

    def _clock_of(self, n: int) -> tuple[int, ...]:
        own = (clock for clock in self.clocks if self._are_of_one_tag(clock[-1], n))
        before = (clock for clock in reversed(self.clocks) if clock[0] < n)
        return next(own, None) or next(before, self.clocks[0])

    def _attach_by_position(self, block: range, channels: dict[int, Channel]) -> None:
        """Columns of units or quality that name no tag, among the columns that share one column of times."""
        clocks = {n for clock in self.clocks for n in clock}
        values = [n for n in block if self.columns[n].role == Role.VALUE and n not in clocks]
        alike: dict[str, list[int]] = defaultdict(list)
        for n in block:
            if self.columns[n].role in (Role.UNIT, Role.QUALITY) and not self.columns[n].owner:
                alike[self.columns[n].word or self.columns[n].text].append(n)
        for columns in alike.values():
            places = [sum(value < n for value in values) for n in columns]
            if len(values) == 1 or not any(n in channels for n in values):
                side = "all"
            elif places[0] == 1 and (len(columns) > 1 or values[0] in channels):
                side = "left"
            else:
                side = "right" if places == list(range(len(values))) else self._ask_side(columns[0])
            for n, place in zip(columns, places, strict=True):
                owners = {"all": values, "left": values[:place][-1:], "right": values[place:][:1]}.get(
                    side, []
                )
                self._attach(n, [channels[owner] for owner in owners if owner in channels])

    def _ask_side(self, n: int) -> str:
        text = self.columns[n].text
        remark = Remark(
            self.name, self.row, text, f"The heading does not show which tag {quoted(text)} is of."
        )
        return self.interview.ask("meanings", f"{text} column", remark, SIDES | LEAVE_OUT)
