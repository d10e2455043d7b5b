"""A report as one JSON document. Every rendering of it, and every comparison, needs nothing else."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import repeat, zip_longest
from math import fsum
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from reports.facts.values import Fact

Audience = Literal["all", "full", "public"]
Tone = Literal["plain", "statement", "exception", "small", "grid"]

PAGE_POINTS, CELL_PADDING_POINTS, BREAKING_CELL_POINTS = 480, 10, 72
"""As `report.css` has them."""
NARROW = frozenset("abcdefghijklnopqrstuvxyz0123456789.,:;-()/§ ")
SHORT_CELL, SHORT_FIGURE, LONG_WORD = 15, 20, 24
"""In characters."""


class Marks(BaseModel):
    """What the confidentiality marks of one day withhold from one report. Nothing else of them is kept."""

    recipes: list[int] = []
    """The source's confidential recipes, and others whose figures would give their numbers of batches."""
    vents: list[str] = []
    """The names of the vents whose masses charged would give a confidential recipe's HAP share or charge."""
    devices: list[str] = []
    """The names of the control devices whose time vented would give those numbers of batches."""
    counting_devices: list[str] = []
    """The names of those among them whose periods without data are so many that they count the batches."""
    names: list[str] = []
    """The names that it prints of any source's confidential recipes."""
    episodes: list[str] = []
    figures: list[str] = []
    """The masses and numbers of batches that are struck from its text, as they are written."""
    attachments: list[str] = []
    """The SHA-256 of each attachment that is withheld though it was not marked when the report was made."""


class Claim(BaseModel):
    """What a public version withholds of a block if any of some recipes is confidential."""

    recipes: list[int]
    parts: list[str] | None = None
    """The first cells of rows, or the titles of steps. None is the whole block."""
    keeps_results: bool = False
    """Whether those steps lose only their inputs and inner steps."""
    rows: list[int] = []
    """The places of more rows, where a first cell would name too many."""
    vent: str = ""
    """If one is named, the claim holds only while its masses charged are withheld."""

    def holds(self, marks: Marks) -> bool:
        return not set(self.recipes).isdisjoint(marks.recipes) and self.vent in ("", *marks.vents)


class Term(NamedTuple):
    """One row of a total."""

    label: str
    values: list[float | None]
    record: tuple[str, int] | None = None
    """The [type, id] of what it opens."""


class Total(BaseModel):
    """What some figures were added up from, frozen with them. Nothing prints it."""

    title: str
    method: str = ""
    """How the figures follow from the sums, if they are not the sums themselves."""
    headings: list[str]
    terms: list[Term]
    device: int | None = None
    """If the terms are a device's operating days, its key. Their labels are then ISO dates."""
    adds_up: bool = True
    """Otherwise the terms are only listed, as percentages must be."""

    @property
    def sums(self) -> list[float]:
        return [fsum(term.values[n] or 0 for term in self.terms) for n in range(len(self.headings))]


class Opens(NamedTuple):
    """The total that a block's figures open."""

    total: int
    """The total's index in `Content.totals`."""
    row: tuple[str, ...] = ()
    """For one row of a table: its first cell, and any other words that tell it from the rest."""

    def is_for(self, cells: Sequence[str]) -> bool:
        said = "\n".join(cells)
        return not self.row or (self.row[0] == cells[0] and all(words in said for words in self.row))


class Base(BaseModel):
    audience: Audience = "all"
    """If the source has a confidential recipe, a "public" block stands in for a "full" one."""
    claims: list[Claim] = []
    determination: int | None = None
    """The determination that its figures come from."""
    determination_kind: str = "determination"
    """The name of that determination's kind."""
    totals: list[Opens] = []
    record: tuple[str, int] | None = None
    """The [type, id] of the record in which its figures were typed, if its words do not name it."""
    supporting_only: bool = False
    """Whether the report leaves it out of a calculation that it includes, as it does a record's number."""


class Heading(Base):
    type: Literal["heading"] = "heading"
    text: str


class Text(Base):
    type: Literal["text"] = "text"
    text: str
    tone: Tone = "plain"


class Facts(Base):
    type: Literal["facts"] = "facts"
    rows: list[tuple[str, str]]


class Table(Base):
    type: Literal["table"] = "table"
    caption: str
    citation: str = ""
    headings: list[str]
    rows: list[list[str]]
    """The first cell names the row."""
    numbers: list[int] = []
    """The columns that are aligned as numbers."""
    row_determinations: list[int] = []
    """The determination of each row, in a table of several vents."""

    @property
    def linked_rows(self) -> list[tuple[list[str], int | None]]:
        """The rows, each with the determination that its figures come from."""
        return list(zip(self.rows, self.row_determinations or repeat(self.determination), strict=False))

    @property
    def is_cramped(self) -> bool:
        """Whether its columns' longest words might not fit across a page, so that words must break."""
        return not self._fits(whole=set())

    @property
    def whole_cells(self) -> set[str]:
        """The cells short enough to keep on one line, such as a figure with its unit, if there is room."""
        short = {
            cell
            for row in self.rows
            for column, cell in enumerate(row)
            if len(cell) <= (SHORT_FIGURE if column in self.numbers else SHORT_CELL) and "\n" not in cell
        }
        return short if self._fits(whole=short) else set()

    @property
    def breaking_cells(self) -> set[str]:
        """The cells with a word, such as a link, that must break or else squeeze the other columns."""
        return {cell for row in self.rows for cell in row if _has_a_long_word(cell)}

    def _fits(self, whole: set[str]) -> bool:
        def least(cell: str) -> float:
            if _has_a_long_word(cell):
                return BREAKING_CELL_POINTS
            return max(map(_points, [cell] if cell in whole else re.split("[ \n]", cell)))

        columns = zip_longest(self.headings, *self.rows, fillvalue="")
        return sum(CELL_PADDING_POINTS + max(map(least, set(cells))) for cells in columns) <= PAGE_POINTS


def _has_a_long_word(cell: str) -> bool:
    return any(len(word) > LONG_WORD for word in cell.split())


def _points(word: str) -> float:
    """At least its width in the PDF's type."""
    narrow = sum(map(NARROW.__contains__, word))
    return 5.3 * narrow + 9.5 * (len(word) - narrow)


class Working(Base):
    type: Literal["working"] = "working"
    steps: list[dict[str, Any]]
    names: list[str] = []
    """The names that users gave, where no stored result has them apart from the steps' wording."""
    readings: list[str] = []
    """The sentences of its notes that say how the rule was read, for the supporting document alone."""


Block = Annotated[Heading | Text | Facts | Table | Working, Field(discriminator="type")]


class Section(BaseModel):
    title: str
    citation: str = ""
    blocks: list[Block]
    in_report: bool = True
    in_supporting: bool = False
    """An appendix goes in the report, in its supporting document, or in both."""


class Sheet(BaseModel):
    """Supporting rows, too many for the PDF. A heading holds its column's unit."""

    name: str
    headings: list[str]
    rows: list[list[str | float | None]]
    dates: list[int] = []
    """The columns that hold ISO dates or local times."""


class Attachment(BaseModel):
    title: str
    sha256: str
    pages: int
    confidential: bool
    item: str = ""
    """The key of the report's item that it answers, if any."""


class Letter(BaseModel):
    """What the transmittal letter adds to the report's own particulars."""

    site_address: str
    addressee: str
    identifiers: str
    contact: str
    copies_to: str


class Content(BaseModel):
    """What the records say. Drafting again gives the same content unless they have changed."""

    title: str
    regulation: str
    citation: str
    subject: str
    """The period, day or change that it is about."""
    source: str
    site: str
    permit: str = ""
    """The number of the permit that requires it, if it is of a whole site. `source` is then the site too."""
    cover: list[tuple[str, str]]
    sections: list[Section]
    appendices: list[Section]
    attachments: list[Attachment] = []
    letter: Letter | None = None
    sheets: list[Sheet] = []
    totals: list[Total] = []
    confidential_names: list[str] = []
    """Only format 1 has these: the recipes that were confidential when it was made."""
    meets: list[str] = []
    """The keys of the obligations that submitting it closes."""
    records: list[tuple[str, int]] = []
    """The [type, id] of the records that it relies on."""
    facts: list[Fact] = []
    """What the full version states, for comparing. Nothing prints them."""
    topics: dict[str, list[str]] = {}
    """The items that the code which drafted it could state, by topic. Format 1 has none, and no facts."""

    def headed_blocks(self) -> Iterator[tuple[Section, str, Block]]:
        """Every block but the headings, each with its section and the heading above it there, if any."""
        for section in (*self.sections, *self.appendices):
            heading = ""
            for block in section.blocks:
                if isinstance(block, Heading):
                    heading = block.text
                else:
                    yield section, heading, block


class Certification(BaseModel):
    name: str
    title: str
    at: str


class Snapshot(BaseModel):
    format: int = 2
    content: Content
    organization: str
    revision: int = 1
    revision_reason: str = ""
    prepared_on: date
    history_length: int
    history_head: str
    certification: Certification | None = None
    marks: Marks = Marks()
    """The marks with which the report's files were made."""
    is_supporting: bool = False
    """Set on the copy from which the supporting document is rendered."""

    @property
    def is_confidential(self) -> bool:
        """Whether the public version differs from the full one."""
        attached = any(attachment.confidential for attachment in self.content.attachments)
        return self.marks != Marks() or attached or bool(self.content.confidential_names)
