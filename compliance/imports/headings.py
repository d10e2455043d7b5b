"""Which table a file holds, where its headings are, and which column each one is."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from calculations.inputs import Refusal
from compliance.imports.answers import SKIP, Answers
from compliance.imports.faults import Question, Remark, Remarks, quoted
from compliance.imports.layouts import Layout, Slot, folded, identity, layouts, suggestion
from compliance.imports.reading.tables import Row, Table, as_text
from compliance.records.quantities import QuantityField

TOP_ROWS = 50
WIDEST = 300
BRACKETED = re.compile(r"(.*?)\s*[(\[]([^(\[]*)[)\]]\W*", re.DOTALL)


def unit_in(slot: Slot, spelling: str) -> str:
    """The symbol of a unit that a column can be in, or ""."""
    if not isinstance(slot.field, QuantityField):
        return ""
    try:
        return slot.field.dimension.unit(spelling).symbol
    except Refusal:
        return ""


def splits(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to part a heading into its words and a unit: "Volume (gal)", "Volume, gal", "volume_gal"."""
    heading = unicodedata.normalize("NFKC", heading[:200].replace("º", "°"))
    if match := BRACKETED.fullmatch(heading):
        yield match[1], match[2].strip().removeprefix("in ")
        return
    for gap in reversed(list(re.finditer(r"[\s,_/:-]+(?:in )?", heading))):
        yield heading[: gap.start()], heading[gap.end() :].replace("_", " ")


def recognize(heading: str, layout: Layout) -> tuple[Slot | None, str]:
    """A heading's column, and the unit or aside that follows its words."""
    for words, unit in splits(heading):
        slot = layout.by_heading.get(folded(words))
        if slot and (unit_in(slot, unit) or (heading.rstrip("*: ")[-1] in ")]\uff09" and unit)):
            return slot, unit
    return layout.by_heading.get(folded(heading[:200])), ""


def answer_for(answers: Mapping[str, str], layout: Layout, heading: str) -> str:
    """What was said of a heading: in this table, or else in any."""
    known = {key.casefold(): value for key, value in answers.items()}
    return known.get(subject(layout, heading).casefold()) or known.get(heading.casefold(), "")


def subject(layout: Layout, heading: str) -> str:
    return f"{layout.name}:{heading}"


@dataclass(frozen=True)
class Fit:
    """How well one row of a table serves as a layout's headings."""

    layout: Layout
    row: Row
    slots: frozenset[Slot]

    @property
    def is_whole(self) -> bool:
        """Whether it has what identifies a record. A parent that is left out can often be worked out."""
        given, layout = {slot.target for slot in self.slots}, self.layout
        wanted = [slot for slot in layout.own if slot.required and not slot.link]
        key = [slot for slot in layout.own if (slot.link or slot.field).name == identity(layout.kind)[-1]]
        return len(given) > 1 and all(slot.target in given for slot in (*wanted, *key))


def _fit(layout: Layout, top: list[Row], answers: Answers) -> Fit:
    def slots(row: Row) -> Iterator[Slot | None]:
        for heading in (cell for cell in row[1][:WIDEST] if cell and isinstance(cell, str)):
            mapped = answers.columns and answer_for(answers.columns, layout, heading)
            yield layout.by_heading.get(folded(mapped)) if mapped else recognize(heading, layout)[0]

    fits = []
    for row in top:
        fits.append(fit := Fit(layout, row, frozenset(filter(None, slots(row)))))
        if fit.is_whole:
            return fit
    return max(fits, key=lambda each: (len(each.slots), sum(cell != "" for cell in each.row[1])))


def told_of(table: Table, answers: Answers, *, alone: bool) -> str:
    told = answers.tables.get(table.name) or answers.tables.get(table.title)
    return told or (answers.tables.get("", "") if alone else "")


def identify(table: Table, answers: Answers, remarks: Remarks, *, alone: bool) -> Fit | None:
    """The table's layout, by what was said of it, by its name, or by its headings."""
    known, top = layouts(), list(islice(table.rows(), TOP_ROWS))
    told = told_of(table, answers, alone=alone)
    if told == SKIP:
        remarks.note(Remark(table.name, message="This was left out, as you asked."))
        return None
    if named := next((each for each in known.values() if folded(told or table.title) in each.titles), None):
        return _fit(named, top, answers)
    if told:
        advice = suggestion(told, known) or f" The tables are: {', '.join(known)}."
        remarks.fault(Remark(table.name, message=f"There is no table {quoted(told)}.{advice}"))
        return None

    def rank(fit: Fit) -> tuple[bool, int, bool]:
        return fit.is_whole, len(fit.slots), any(each in folded(table.title) for each in fit.layout.titles)

    fits = sorted((_fit(layout, top, answers) for layout in known.values()), key=rank, reverse=True)
    best, most = fits[0], max(len(fit.slots) for fit in fits)
    if best.is_whole and len(best.slots) == most and rank(best) > rank(fits[1]):
        remarks.note(Remark(table.name, message=f"By its headings, this holds {best.layout.name}."))
        return best
    if not alone and most < 2:
        first = quoted(next(as_text(cell) for cell in top[0][1] if cell != ""))
        message = f"This is no table that Ventbook knows, and was left out. It begins {first}."
        remarks.note(Remark(table.name, message=message))
        return None
    fits.sort(key=lambda fit: len(fit.slots), reverse=True)
    choices = {fit.layout.name: fit.layout.name.replace("_", " ").capitalize() for fit in fits}
    remark = Remark(table.name, message="Neither its name nor its headings say what this table holds.")
    remarks.ask(Question(remark, "tables", choices | {SKIP: "Leave it out"}, table.name))
    return None
