"""Where a table of an export has its readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from compliance.control.models import Parameter
from compliance.imports.reading import times
from compliance.monitoring.historian.quality import Codes

Rows = Sequence[tuple[int, list[str]]]

CLOCK_OR_TAG = re.compile(r"\d:\d\d|[ECMP][SD]?T[-_ ]?\d")
"""The letters of PT-101 are those of a time zone too."""


class Qualifier(NamedTuple):
    """A column that says whether each reading is good."""

    column: int
    name: str
    """What a question calls it: its heading less any tag, so that one answer serves every tag."""
    codes: Codes


@dataclass
class Channel:
    """A column of values. Its parameters are fixed, or else named by a tag on each row."""

    when: tuple[int, ...]
    """The column of times, or those of the date and the time of day."""
    value: int
    parameters: Sequence[Parameter] = ()
    tag_column: int | None = None
    units: list[str] = field(default_factory=list)
    """As its heading and any row of units state it."""
    unit_columns: list[int] = field(default_factory=list)
    qualifiers: list[Qualifier] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)
    """Titles and other texts about it, which may mention a unit."""


class Unknown(NamedTuple):
    """A column that is asked about if it holds anything."""

    column: int
    subject: str
    may_qualify: bool
    """Its heading suggests a unit or a quality, so it is never left out together with the others."""


@dataclass
class Layout:
    headings: list[str]
    last_heading_row: int
    channels: list[Channel]
    unknown: list[Unknown]
    titles: list[str]
    """The cells above the heading."""
    is_evident: bool
    """Whether it is plainly an export, and not some other table that has a column of times."""

    @cached_property
    def title_with_a_zone(self) -> str:
        """One such as "All times are UTC", but not the time at which the export was made."""
        zoned = (
            title
            for title in self.titles
            if times.FROM_UTC.search(title) or times.ABBREVIATED_ZONE.search(title)
        )
        return next((title for title in zoned if not CLOCK_OR_TAG.search(times.FROM_UTC.sub("", title))), "")

    def heading_of(self, when: tuple[int, ...]) -> str:
        return " ".join(self.headings[n] for n in when)
