"""Several columns that make one amount, as three monomers make the HAP charged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

from calculations.units import DURATION, MASS, MASS_RATE, VOLUME
from compliance.imports import headings
from compliance.imports.answers import Answers
from compliance.imports.faults import Question, Remarks, quoted
from compliance.imports.layouts import Layout, Slot, folded
from compliance.imports.outcomes import Answered
from compliance.imports.reading.tables import Cell, Row
from compliance.imports.sheets import Column, Sheet

ADDITIVE = (MASS, VOLUME, DURATION, MASS_RATE)
DASHES = ("-", "--", "–", "—")
PLUS = " + "
CHOICES = {
    "zero": "Add them up. An empty cell or a dash among them means none",
    "filled": "Add them up. An empty cell among them is an error",
    "same": "Do not add them: they give the same amount",
}


def is_additive(slot: Slot) -> bool:
    return getattr(slot.field, "dimension", None) in ADDITIVE


def slots_named(layout: Layout, told: str) -> list[Slot]:
    """The field that an answer about a column names, or the two amounts of “A + B”. Empty if neither."""
    if slot := layout.by_heading.get(folded(told)):
        return [slot]
    both = [layout.by_heading.get(folded(term)) for term in told.split("+")]
    return next((list(pair) for pair in _pairs(layout) if set(pair) == set(both)), [])


def _pairs(layout: Layout) -> Iterator[tuple[Slot, Slot]]:
    for pair in combinations(filter(is_additive, layout.mappable), 2):
        if len({getattr(slot.field, "dimension", None) for slot in pair}) == 1:
            yield pair


def both_choices(layout: Layout) -> dict[str, str]:
    """The answers that make a column part of two masses."""
    return {
        f"{one.label}{PLUS}{other.label}": f"Part of both {one.label} and {other.label}"
        for one, other in _pairs(layout)
        if getattr(one.field, "dimension", None) is MASS
    }


def settle(sheet: Sheet, answers: Answers, remarks: Remarks) -> None:
    """Mark the columns that are added up. An answer is for just these, so another set is asked about."""
    by_slot = defaultdict(list)
    for column in sheet.with_twins:
        if column.slot and is_additive(column.slot):
            by_slot[column.slot].append(column)
    for one, other in {(c.slot, c.twin.slot) for c in sheet.columns if c.slot and c.twin and c.twin.slot}:
        sheet.steps.append(partial(_with_both_or_neither, sheet, by_slot[one], by_slot[other]))
    for slot, parts in by_slot.items():
        if len(parts) > 1 and any(column.by_hand for column in parts):
            _settle(sheet, slot, parts, answers, remarks)
        elif parts[0].by_hand:
            _doubt_a_lone_part(sheet, slot, parts[0], answers, remarks)


def _terms(text: str) -> list[str]:
    return sorted(term.strip().casefold() for term in text.split("+"))


def _sums_told(sheet: Sheet, answers: Answers) -> list[tuple[list[str], str]]:
    prefix = f"{sheet.layout.name}:"
    return [(_terms(about.removeprefix(prefix)), answer) for about, answer in answers.sums.items()]


def _doubt_a_lone_part(sheet: Sheet, slot: Slot, part: Column, answers: Answers, remarks: Remarks) -> None:
    """A sheet that has lost the rest of a sum would give too small an amount."""
    own, told = _terms(part.heading), _sums_told(sheet, answers)
    was_added = any(set(own) < set(terms) and answer in ("zero", "filled") for terms, answer in told)
    if was_added and (own, "same") not in told:
        message = f"This was added to other columns, which are not here. Is it all of “{slot.label}”?"
        about = headings.subject(sheet.layout, part.heading)
        remarks.ask(Question(sheet.remark(message, part), "sums", {"same": "It is the whole amount"}, about))


def _settle(sheet: Sheet, slot: Slot, parts: list[Column], answers: Answers, remarks: Remarks) -> None:
    written, named = PLUS.join(part.heading for part in parts), ", ".join(quoted(c.heading) for c in parts)
    remark = sheet.remark(f"{named} are all “{slot.label}”. Are they added up?")
    question = Question(remark, "sums", CHOICES, headings.subject(sheet.layout, written))
    told = next(
        (said for terms, said in reversed(_sums_told(sheet, answers)) if terms == _terms(written)), ""
    )
    if told in CHOICES:
        sheet.answered[question.subject] = Answered(question=question, answer=told)
    else:
        remarks.ask(question)
    if told == "same":
        return
    for column in parts:
        column.blanks = told or "zero"  # While the question is open, the rows can still be checked.
    sheet.steps.append(partial(_with_blanks_settled, sheet, parts))
    if told in CHOICES:
        remarks.note(sheet.remark(f"“{slot.label}” is the sum of {named}, as you asked."))


def _is_blank(cell: Cell) -> bool:
    return cell == "" or cell in DASHES


def _with_both_or_neither(
    sheet: Sheet, one: Sequence[Column], other: Sequence[Column], rows: Iterator[Row], remarks: Remarks
) -> Iterator[Row]:
    """A shared part cannot count as none in one sum while the other, left empty, is filled in."""
    for number, cells in rows:
        empty = [parts[0] for parts in (one, other) if all(_is_blank(cells[part.index]) for part in parts)]
        if len(empty) == 1:
            message = (
                "This part of two sums is empty, and one of them has no other. Enter 0 if there was none."
            )
            remarks.fault(sheet.remark(message, empty[0], number))
        yield number, cells


def _with_blanks_settled(
    sheet: Sheet, parts: Sequence[Column], rows: Iterator[Row], remarks: Remarks
) -> Iterator[Row]:
    """A row that has none of the parts has no sum, which is not a sum of zero."""
    for number, cells in rows:
        blank = [part for part in parts if _is_blank(cells[part.index])]
        if blank and len(blank) < len(parts):
            cells = list(cells)
            for column in blank:
                cells[column.index] = ""
                if column.blanks == "filled":
                    message = "This part of a sum is empty. Enter 0 if there was none."
                    remarks.fault(sheet.remark(message, column, number))
        yield number, cells
