"""Which table each sheet holds, and in which rows its headings are."""

import calendar
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.db import models

from compliance.imports import heading_rows, headings, sums
from compliance.imports.answers import LEAVE_OUT, SKIP, Answers, KnownSheet
from compliance.imports.faults import Question, Remark, Remarks, quoted
from compliance.imports.heading_rows import Header
from compliance.imports.layouts import (
    Layout,
    Slot,
    folded,
    identity,
    layouts,
    layouts_offered,
    rules_offered,
    suggestion,
    usual_layouts,
)
from compliance.imports.reading.tables import Table

MONTHS = "|".join((*calendar.month_name[1:], "sept", *calendar.month_abbr[1:]))
PERIOD = re.compile(rf"(?<![a-z])({MONTHS})(?![a-z])|[\d\W_]", re.IGNORECASE)
NO_OWN_TITLE = re.compile(r"sheet\d*|pastedrows")


@dataclass(frozen=True)
class Placed:
    """A sheet, and what is known of it before its columns are read."""

    table: Table
    header: Header
    layout: Layout | None = None
    left_out: bool = False
    like: str = ""
    """The name of the sheet that it follows."""


@dataclass(frozen=True)
class Fit:
    """How well some headings serve as a layout's."""

    layout: Layout
    header: Header
    slots: frozenset[Slot]
    supplied: frozenset[Slot]

    @property
    def is_whole(self) -> bool:
        """Whether it has what identifies a record. A parent that is left out can often be worked out."""
        given, layout = {slot.target for slot in self.slots}, self.layout
        wanted = [slot for slot in layout.own if slot.required and not slot.link]
        key = [slot for slot in layout.own if (slot.link or slot.field).name == identity(layout.kind)[-1]]
        return len(given) > 1 and all(s.target in given or s in self.supplied for s in (*wanted, *key))


def slot_of(heading: str, layout: Layout) -> tuple[Slot | None, str]:
    """As `recognize`. Under a heading that only groups columns, a name or a text goes by its own."""
    slot, unit = headings.recognize(heading, layout)
    if not slot and heading_rows.BETWEEN_ROWS in heading:
        lower, _ = headings.recognize(heading.rpartition(heading_rows.BETWEEN_ROWS)[2], layout)
        if (
            lower
            and lower in layout.mappable
            and isinstance(lower.field, models.CharField | models.TextField)
        ):
            slot = lower
    return slot, unit


def named_by(title: str) -> Layout | None:
    wanted = folded(title)
    return next((layout for layout in layouts().values() if wanted in layout.titles), None)


def _stem(title: str) -> str:
    """What monthly tabs have in common.

    >>> _stem("Log Sept 26") == _stem("log_2026-10"), _stem("Marketing")
    (True, 'marketing')
    """
    return PERIOD.sub("", title).casefold()


def is_left_out(table: Table, answers: Answers, *, alone: bool) -> bool:
    """Whether the user leaves a sheet out now, or did so for one with this name and these headings."""
    if told := headings.told_of(table, answers, alone=alone):
        return told == SKIP
    earlier = [sheet.headings for sheet in _left_out_before(table, answers)]
    return bool(earlier) and any(header.words in earlier for header in heading_rows.every(table))


def _left_out_before(table: Table, answers: Answers) -> list[KnownSheet]:
    return [sheet for sheet in answers.known_sheets if sheet.holds == SKIP and sheet.title == table.title]


def left_out(table: Table, remarks: Remarks) -> Placed:
    remarks.note(Remark(table.name, message="This was left out, as you asked."))
    return Placed(table, _likeliest(heading_rows.candidates(table)), left_out=True)


def _likeliest(headers: Sequence[Header]) -> Header:
    return max(headers, key=lambda header: len(header.words))


class Identifier:
    """Places the sheets of one file: as told, by name, as a like sheet was, or by their headings."""

    def __init__(self, answers: Answers, remarks: Remarks, *, alone: bool) -> None:
        self.answers, self.remarks, self.alone = answers, remarks, alone
        self._mapped = {heading.casefold(): label for heading, label in answers.columns.items()}
        self._placed: list[Placed] = []
        self._likeness: Counter[tuple[str, ...]] = Counter()
        """How many of the sheets have each set of headings."""

    def place(self, tables: Sequence[Table]) -> list[Placed]:
        every = [(table, self._headers(table)) for table in tables]
        self._likeness.update(tuple(_likeliest(headers).words) for _, headers in every)
        # Those that the user has spoken of go first, so that the others can follow them.
        for table, headers in sorted(every, key=lambda pair: not any(self._told(pair[0]))):
            self._placed.append(self._place(table, headers))
        return sorted(self._placed, key=lambda placed: tables.index(placed.table))

    def _told(self, table: Table) -> tuple[str, str]:
        """Its table, and its heading rows. One that was made out of another has its own."""
        alone = self.alone and not table.origin
        rows = "" if table.origin else headings.said_of(table, self.answers.heading_rows, alone=alone)
        return headings.told_of(table, self.answers, alone=alone), rows

    def _headers(self, table: Table) -> list[Header]:
        if table.origin:
            return [Header((next(table.rows()),))]
        if rows := self._told(table)[1]:
            if header := heading_rows.chosen(table, rows):
                return [header]
            message = f"There are no headings in row {quoted(rows)}. Name one filled row, or two as in “3-4”."
            self.remarks.fault(Remark(table.name, message=message))
        return heading_rows.candidates(table)

    def _place(self, table: Table, headers: list[Header]) -> Placed:
        told, rows = self._told(table)
        layout = named_by(told or table.title)
        if told and not layout:
            advice = suggestion(told, layouts()) or f" The tables are: {', '.join(layouts())}."
            self.remarks.fault(Remark(table.name, message=f"There is no table {quoted(told)}.{advice}"))
            return Placed(table, _likeliest(headers))
        if not table.origin and (follower := self._following(table, headers if rows else [], layout)):
            return follower
        if layout:
            return Placed(table, self._fit(layout, headers).header, layout)
        return self._by_headings(table, headers)

    def _following(self, table: Table, chosen: list[Header], layout: Layout | None) -> Placed | None:
        """Two logs can have the same headings, so in one file only tabs with like names follow each other."""
        here = [sheet for sheet in self._placed if not sheet.left_out and not sheet.like]
        here = [sheet for sheet in here if _stem(sheet.table.title) == _stem(table.title)]
        here = [sheet for sheet in here if layout in (None, sheet.layout)]
        saved = [sheet for sheet in self.answers.known_sheets if sheet.holds in layouts()]
        saved = [sheet for sheet in saved if not layout or sheet.holds == layout.name]
        for header in (chosen or heading_rows.every(table)) if here or saved else ():
            known = [sheet for sheet in saved if sheet.headings == header.words]
            named = [sheet for sheet in known if sheet.title == table.title]
            lead = next((sheet for sheet in here if sheet.header.words == header.words), None)
            if lead and (lead.layout or not known) and not (named and named[0].holds != _name(lead)):
                self._note_like(table, lead.table.title, lead.layout)
                return Placed(table, header, lead.layout, like=lead.table.name)
            named = named or [sheet for sheet in known if _stem(sheet.title) == _stem(table.title)]
            known = named or (known if self._likeness[tuple(header.words)] < 2 else [])
            if len({sheet.holds for sheet in known}) == 1:
                self._note_like(table, known[0].title, found := layouts()[known[0].holds])
                return Placed(table, header, found)
        return None

    def _note_like(self, table: Table, title: str, layout: Layout | None) -> None:
        if layout and title != table.title:
            message = f"This has the headings of {quoted(title)}, so it holds {layout.name}."
            self.remarks.note(Remark(table.name, message=message))

    def _fit(self, layout: Layout, headers: Sequence[Header]) -> Fit:
        def named(heading: str) -> Sequence[Slot | None]:
            about = headings.subject(layout, heading).casefold()
            told = self._mapped.get(about) or self._mapped.get(heading.casefold())
            return sums.slots_named(layout, told) if told else slot_of(heading, layout)[:1]

        constants = self.answers.constants
        supplied = frozenset(
            s for s in layout.own if constants and headings.answer_for(constants, layout, s.label)
        )
        fits = []
        for header in [header for header in headers if header.words] or headers:
            found = {heading: named(heading) for heading in filter(None, header.headings[: headings.WIDEST])}
            given = [slot for own in found.values() for slot in own if slot]
            for heading, own in found.items():
                if any(own) and (name := layout.name_under(heading, given)):
                    found[heading] = [name]
            slots = frozenset(slot for own in found.values() for slot in own if slot)
            fits.append(fit := Fit(layout, header, slots, supplied))
            if fit.is_whole:
                return fit
        return max(fits, key=lambda fit: 2 * len(fit.slots) + len(fit.header.words))

    def _by_headings(self, table: Table, headers: list[Header]) -> Placed:
        def rank(fit: Fit) -> tuple[bool, int, bool]:
            titled = any(title in folded(table.title) for title in fit.layout.titles)
            return fit.is_whole, len(fit.slots), titled

        fits = sorted((self._fit(layout, headers) for layout in layouts().values()), key=rank, reverse=True)
        best, most = fits[0], max(len(fit.slots) for fit in fits)
        if best.is_whole and len(best.slots) == most and rank(best) > rank(fits[1]):
            self.remarks.note(Remark(table.name, message=f"By its headings, this holds {best.layout.name}."))
            return Placed(table, best.header, best.layout)
        # Notes are rewritten from month to month, so their sheet is known by its name alone.
        if (
            most < 2
            and _left_out_before(table, self.answers)
            and not NO_OWN_TITLE.fullmatch(folded(table.title))
        ):
            return left_out(table, self.remarks)
        first, usual = layouts_offered(), usual_layouts(rules_offered())
        likeliest = [fit for fit in fits if len(fit.slots) == most]
        offered = [
            fit
            for fit in fits
            if fit.layout in first
            or (fit in likeliest and (fit.is_whole or (most > 1 and fit.layout in usual)))
        ]
        offered.sort(key=lambda fit: len(fit.slots), reverse=True)
        choices = {fit.layout.name: fit.layout.title for fit in offered}
        remark = Remark(table.name, message="Neither its name nor its headings say what this table holds.")
        self.remarks.ask(
            Question(remark, "tables", choices | LEAVE_OUT if most > 1 else LEAVE_OUT | choices, table.name)
        )
        return Placed(table, _likeliest(headers))


def _name(placed: Placed) -> str:
    return placed.layout.name if placed.layout else ""
