"""Finding an export's heading, and which of its columns hold times, tags and values."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from calculations import units
from calculations.inputs import Refusal

DATES = {"date", "day"}
TIMES = {"time", "timestamp", "datetime", "dateandtime", "ts", "iptrendtime", "localtime", "eventtime"}
TAGS = {"tag", "tagname", "name", "point", "pointname", "pipoint"}
VALUES = {"value", "values", "iptrendvalue", "reading", "val"}
UNITS = {"unit", "units", "uom", "engunits", "engineeringunits"}
GOOD = {
    "questionable": {"false", "0", "no"},
    "good": {"true", "1", "yes"},
    "isgood": {"true", "1", "yes"},
    "iptrendqstatus": {"good", "0"},
    "status": {"good", "ok", "0"},
    "quality": {"good", "ok", "192"},
}
"""For each heading of a column that qualifies values: what it says of a good one. Empty is good too."""
DIMENSIONS = (units.TEMPERATURE, units.PRESSURE, units.CONCENTRATION, units.STANDARD_FLOW, units.ACTUAL_FLOW)
FULL_WIDTH = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]", re.DOTALL)

Rows = Sequence[tuple[int, list[str]]]


def folded(tag: str) -> str:
    return tag.strip().casefold()


def _word(heading: str) -> str:
    return re.sub(r"[^a-z]|utc|gmt", "", _split(heading)[0].casefold())


def _split(heading: str) -> tuple[str, str]:
    """A heading, and what follows it in brackets."""
    match = BRACKETED.fullmatch(heading.translate(FULL_WIDTH)) if len(heading) < 300 else None
    return (match[1], match[2].strip()) if match else (heading, "")


def dimension_of(unit: str) -> units.Dimension | None:
    for dimension in DIMENSIONS:
        with suppress(Refusal):
            dimension.unit(unit)
            return dimension
    return None


@dataclass
class Channel:
    """A column of values. Its tag is fixed, or else named on each row."""

    when: tuple[int, ...]
    """The column of times, or those of the date and the time of day."""
    value: int
    tag: str = ""
    tag_column: int | None = None
    unit: str = ""
    unit_column: int | None = None
    qualifiers: dict[int, set[str]] = field(default_factory=dict)


@dataclass
class Layout:
    headings: list[str]
    channels: list[Channel]
    last_heading_row: int
    unread: list[str]

    def heading_of(self, when: tuple[int, ...]) -> str:
        return " ".join(self.headings[n] for n in when)


def find(rows: Rows, name: str, tags: Collection[str]) -> Layout | None:
    """The layout of a table that begins with these rows, if it is an export of any of the (folded) tags."""
    for named_times in (True, False):  # A title row that names a tag must not pass for the heading.
        for position, (number, headings) in enumerate(rows):
            above = [cell for _, cells in rows[:position] for cell in cells]
            if channels := _channels(headings, [name, *above], tags, named_times=named_times):
                used = {n for c in channels for n in (*c.when, c.value, c.tag_column, c.unit_column)}
                used |= {n for each in channels for n in each.qualifiers}
                unread = [heading for n, heading in enumerate(headings) if heading and n not in used]
                layout = Layout(headings, channels, number, unread)
                _read_subheadings(layout, rows[position + 1 : position + 4])
                return layout
    return None


def _channels(
    headings: list[str], titles: list[str], tags: Collection[str], *, named_times: bool
) -> list[Channel]:
    words = [_word(each) for each in headings]
    clocks = _clocks(words) if named_times else [(0,)]
    if not clocks:
        return []

    def column(names: Collection[str]) -> int | None:
        return next((n for n, word in enumerate(words) if word in names), None)

    wide = []
    for n, heading in enumerate(headings):
        tag, unit = (heading, "") if folded(heading) in tags else _split(heading)
        if folded(tag) in tags and (named_times or n):
            # Some exports give each tag its own column of times, and its own column of quality.
            when = next((each for each in reversed(clocks) if each[0] < n), clocks[0])
            after = {n + 1: GOOD[following]} if (following := "".join(words[n + 1 : n + 2])) in GOOD else {}
            wide.append(Channel(when, n, folded(tag), unit=unit, qualifiers=after))
    if wide or not named_times or (value := column(VALUES)) is None:
        return wide
    channel = Channel(clocks[0], value, unit=_split(headings[value])[1], unit_column=column(UNITS))
    channel.qualifiers = {n: GOOD[word] for n, word in enumerate(words) if word in GOOD}
    channel.tag_column = column(TAGS - {"name"}) if set(words) & (TAGS - {"name"}) else column(TAGS)
    if channel.tag_column is None and not (tag := _tag_in(titles, tags)):
        return []
    channel.tag = "" if channel.tag_column is not None else tag
    return [channel]


def _clocks(words: list[str]) -> list[tuple[int, ...]]:
    dates = [n for n, word in enumerate(words) if word in DATES]
    times = [n for n, word in enumerate(words) if word in TIMES]
    if len(dates) == 1 and [words[n] for n in times] == ["time"]:
        return [(dates[0], times[0])]
    return [(n,) for n in times or dates]


def _tag_in(titles: list[str], tags: Collection[str]) -> str:
    """The one tag that the rows above the heading name, or else the file's name, which can hold no slash."""
    for texts in (titles[1:], [PurePosixPath(titles[0]).name]):
        patterns = {tag: re.escape(tag).replace("/", "[/_-]") for tag in tags}
        found = {
            tag
            for tag, pattern in patterns.items()
            if any(re.search(rf"(?<![a-z0-9]){pattern}(?![a-z0-9])", folded(text)) for text in texts)
        }
        if found := {tag for tag in found if not any(tag != other and tag in other for other in found)}:
            return found.pop() if len(found) == 1 else ""
    return ""


def _read_subheadings(layout: Layout, rows: Rows) -> None:
    """Rows of descriptions and units, between the heading and the first reading."""
    for number, cells in rows:
        cells = cells + [""] * len(layout.headings)
        if any(re.search(r"\d", cells[each.when[0]]) for each in layout.channels):
            return
        if any(re.fullmatch(r"[-+., ]*\d[\d., ]*", cells[each.value]) for each in layout.channels):
            return  # A reading that lacks its time is an error, not a heading.
        layout.last_heading_row = number
        for channel in layout.channels:
            unit = cells[channel.value].strip("()[]-")
            if _word(cells[channel.when[0]]) in UNITS or dimension_of(unit):
                channel.unit = unit
