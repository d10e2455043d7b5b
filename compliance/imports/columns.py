"""Matching a sheet's columns to a table's, with a question for each that stays unknown."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from django.db import models
from openpyxl.utils import get_column_letter

from calculations.inputs import Refusal
from compliance.imports import constants, headings, sums, translations, unit_columns
from compliance.imports.answers import LEAVE_OUT, SKIP, Answers
from compliance.imports.faults import Question, Remarks, quoted
from compliance.imports.heading_rows import NO_UNIT, Header
from compliance.imports.identifying import slot_of
from compliance.imports.layouts import Layout, Slot, closest, folded, suggestion
from compliance.imports.reading.files import printable
from compliance.imports.reading.tables import Row, Table, as_text
from compliance.imports.sheets import Column, Sheet
from compliance.records.quantities import QuantityField

SAMPLES = 3
LAST_COLUMN = 16_384
SAMPLED_ROWS = 30
# An aside in brackets that changes nothing about how a column is read.
HARMLESS = re.compile(
    r"[mdyhs/:. -]{3,}|local( time)?|optional|required|#|-|y/n|yes/no|(batches)?(/yr|/year)?", re.IGNORECASE
)
ZONE = re.compile(r"UTC.*|GMT.*|[A-Z]{1,3}T")
TIME_OF_DAY = re.compile(r"\d\d?:\d\d")


def understand(table: Table, header: Header, layout: Layout, answers: Answers, remarks: Remarks) -> Sheet:
    """Match a table's headings to a layout's columns, noting all that is in doubt."""
    columns, first = _listed(table, header), header.rows[0][0]
    sheet = Sheet(
        table, layout, header, columns, header.rows[-1][0] + 1, answers.non_detects, answers.mixed_dates
    )
    if (top := next(table.rows()))[0] < first:
        message = f"The headings are in row {first}. What is above them was left out."
        remarks.note(sheet.remark(message, row=top[0], value=next(cell for cell in top[1] if cell != "")))
    for column in columns:
        _match(sheet, column, answers, remarks)
    _find_the_name(sheet)
    _doubt_synonyms(sheet)
    _take_units_row(sheet, remarks)
    _sample(
        columns,
        sheet.data_rows(),
        wanted=[column for column in columns if not (column.slot or column.by_hand)],
    )
    for column in columns:
        if column.slot:
            _settle_unit(sheet, column, column.slot, answers, remarks)
        if column.twin:
            column.twin.unit = column.unit
    sums.settle(sheet, answers, remarks)
    for column in sheet.with_twins:
        if column.slot:
            _use(sheet, column, column.slot, remarks)
    constants.supply(sheet, answers, remarks)
    for column, slot in sheet.used[len(sheet.used) - len(sheet.supplied) :]:
        _settle_unit(sheet, column, slot, answers, remarks)
    unit_columns.settle(sheet, answers, remarks)
    translations.arrange(sheet, answers)
    for column in columns:
        if not column.slot and not column.by_hand:
            _ask_about(sheet, column, remarks)
        elif not column.holds_units and headings.answer_for(answers.columns, layout, column.heading) == SKIP:
            remarks.note(sheet.remark("This column was left out, as you asked.", column))
    return sheet


def unmatched(table: Table, header: Header) -> list[Column]:
    """The columns of a sheet whose table is not known, with their first values."""
    columns = _listed(table, header)[: headings.WIDEST]
    _sample(columns, (row for row in table.rows() if row[0] > header.rows[-1][0]))
    return columns


def _listed(table: Table, header: Header) -> list[Column]:
    """A sheet's columns. A workbook's go as far as its widest row, since any cell may be data.

    Answers go by heading, so a column with none, or with another's, is called by its letter.
    """
    width = 0 if table.separator else max(len(cells) for _, cells in table.rows())
    columns, seen = [], {""}
    for index, text in enumerate([*header.headings, *[""] * (width - len(header.headings))]):
        place = f"Column {get_column_letter(index + 1) if index < LAST_COLUMN else index + 1}"
        heading = text if text.casefold() not in seen else f"{place}: {text}".removesuffix(": ")
        columns.append(Column(index, heading, own_heading=text))
        seen.add(text.casefold())
    return columns


def _sample(columns: Sequence[Column], rows: Iterable[Row], wanted: Sequence[Column] = ()) -> None:
    """Note each column's first few values. For those `wanted`, read on until there is one or no more rows."""
    rows = iter(rows)
    for _, cells in islice(rows, SAMPLED_ROWS):
        for column, cell in zip(columns, cells, strict=False):
            text = printable(" ".join(as_text(cell)[:60].split()))
            if text and text not in column.samples and len(column.samples) < SAMPLES:
                column.samples.append(text)
    empty = {column.index: column for column in wanted if not column.samples}
    while empty and (row := next(rows, None)):
        for index, cell in enumerate(row[1]):
            if cell != "" and index in empty:
                empty.pop(index).samples.append(printable(as_text(cell)[:60]))


def _match(sheet: Sheet, column: Column, answers: Answers, remarks: Remarks) -> None:
    layout = sheet.layout
    column.slot, column.unit = slot_of(column.own_heading, layout)
    if not (told := headings.answer_for(answers.columns, layout, column.heading)):
        return
    slots = sums.slots_named(layout, told)
    column.by_hand, column.slot = True, next(iter(slots), None)
    if slots[1:]:
        column.twin = replace(column, slot=slots[1])
    if told == SKIP:
        return
    if told == unit_columns.ANSWER and not column.slot:
        column.holds_units = True
    elif slot := column.slot:
        asides = [unit for _, unit in headings.splits(column.heading)]
        if isinstance(slot.field, models.DateTimeField) and column.heading[-1] in ")]":
            column.unit = next(filter(ZONE.fullmatch, asides), "")
        else:
            column.unit = next((unit for unit in asides if headings.unit_in(slot, unit)), "")
        labels = " and ".join(f"“{named.label}”" for named in slots)
        remarks.note(sheet.remark(f"This column was read as {labels}, as you asked.", column))
    else:
        message = f"{layout.name} has no column {quoted(told)}.{suggestion(told, layout.labels)}"
        remarks.fault(sheet.remark(message, column))


def _doubt_synonyms(sheet: Sheet) -> None:
    """A synonym settles nothing where another column claims the field, as “Work order” beside “Lot”."""
    claims = Counter(column.slot.target for column in sheet.with_twins if column.slot)
    for column in sheet.columns:
        if (slot := column.slot) and not column.by_hand and claims[slot.target] > 1:
            is_date_and_time = isinstance(slot.field, models.DateTimeField) and claims[slot.target] == 2
            own = headings.recognize(column.own_heading, sheet.layout, synonyms=False)[0]
            if not own and not is_date_and_time:
                column.slot, column.unit = None, ""


def _find_the_name(sheet: Sheet) -> None:
    given = [column.slot for column in sheet.with_twins if column.slot]
    for column in (column for column in sheet.columns if column.slot and not column.by_hand):
        if name := sheet.layout.name_under(column.own_heading, given):
            column.slot, column.unit = name, ""
            return


def _take_units_row(sheet: Sheet, remarks: Remarks) -> None:
    """Take the units from a row of them below the headings, if there is one."""
    number, cells = next(sheet.body(), (0, []))
    given = [
        (column, column.slot, as_text(cell).strip("()[] "))
        for column, cell in zip(sheet.columns, cells, strict=False)
        if column.slot and cell != ""
    ]

    def is_unit(slot: Slot, text: str) -> bool:
        numeric = isinstance(slot.field, models.FloatField | models.IntegerField)
        return bool(NO_UNIT.fullmatch(text)) or (numeric and not re.match(r"[-+.,<\s]*\d", text))

    measures = (models.FloatField, models.IntegerField, models.DateField)
    if not any(isinstance(slot.field, measures) for _, slot, _ in given):
        return
    if not all(is_unit(slot, text) for _, slot, text in given):
        return
    sheet.first_row = number + 1
    remarks.note(sheet.remark("This row was read as the units of the columns.", row=number))
    for column, slot, text in given:
        if NO_UNIT.fullmatch(text) or not isinstance(slot.field, QuantityField):
            continue
        if column.unit and headings.unit_in(slot, text) != headings.unit_in(slot, column.unit):
            remarks.fault(sheet.remark("This is not the unit in the heading.", column, number, text))
        column.unit = column.unit or text


def _settle_unit(sheet: Sheet, column: Column, slot: Slot, answers: Answers, remarks: Remarks) -> None:
    if isinstance(slot.field, QuantityField):
        column.possible_units = [] if column.unit else slot.field.dimension.symbols
        told = "" if column.unit else headings.answer_for(answers.units, sheet.layout, column.heading)
        told = "" if unit_columns.is_reference(told) else told
        try:
            column.unit = (column.unit or told) and slot.field.dimension.unit(column.unit or told).symbol
        except Refusal as refusal:
            remarks.fault(sheet.remark(refusal.cause, column))
            column.unit = slot.field.dimension.base  # The import has failed; this lets the rows be checked.
        else:
            if told:
                remarks.note(sheet.remark(f"Bare numbers were read as {column.unit}, as you asked.", column))
    elif isinstance(slot.field, models.DateTimeField) and column.unit.upper() in ("UTC", "GMT"):
        column.unit = "UTC"
    elif column.unit:
        measures = isinstance(slot.field, models.FloatField | models.IntegerField | models.DateField)
        expected = {slot.unit, *re.findall(r"\w+/\w+", str(slot.field.help_text)), "g/mol", "%"}
        if measures and column.unit not in expected and not HARMLESS.fullmatch(column.unit):
            remarks.fault(sheet.remark(f"This column cannot be in {quoted(column.unit)}.", column))


def _use(sheet: Sheet, column: Column, slot: Slot, remarks: Remarks) -> None:
    """Two columns may give one field as its date and time, as its parts, or in other units or meanings."""
    twins = [(other, theirs) for other, theirs in sheet.used if theirs.target == slot.target]
    if column.blanks:
        sheet.used.append((column, slot))
    elif twins and isinstance(slot.field, models.DateTimeField) and not twins[0][0].clock:
        day, clock = sorted((twins[0][0], column), key=_likeness_to_a_clock)
        day.clock, day.unit = clock, day.unit or clock.unit
        sheet.used[sheet.used.index(twins[0])] = day, slot
    elif twin := next((c for c, s in twins if (c.unit, s.implies) == (column.unit, slot.implies)), None):
        message = f"This and the column {quoted(twin.heading)} are both “{slot.label}”. Leave one out."
        remarks.fault(sheet.remark(message, column))
    else:
        sheet.used.append((column, slot))


def _likeness_to_a_clock(column: Column) -> tuple[bool, bool]:
    return any(map(TIME_OF_DAY.match, column.samples)), "time" in folded(column.heading)


def _by_its_values(sheet: Sheet, column: Column) -> tuple[str, str] | None:
    """The answer to offer, and its wording, for a column of units or of times of day."""
    if any(unit_columns.fits(column, slot) for slot in sheet.layout.own):
        return unit_columns.ANSWER, unit_columns.CHOICE[unit_columns.ANSWER]
    days = [
        slot.label
        for day, slot in sheet.used
        if isinstance(slot.field, models.DateTimeField)
        and not (day.clock or any(map(TIME_OF_DAY.search, day.samples)))
    ]
    if len(days) == 1 and all(map(TIME_OF_DAY.match, column.samples)):
        return days[0], f"The time of day of “{days[0]}”"
    return None


def _ask_about(sheet: Sheet, column: Column, remarks: Remarks) -> None:
    """A column that holds anything is left out only when the user says so: it may be a mass or a time."""
    layout, heading = sheet.layout, column.own_heading
    if not column.samples:
        if heading:
            remarks.note(sheet.remark("This column is unknown and empty, and was left out.", column))
        return
    given = {slot.target for _, slot in sheet.used}
    parts = list(headings.splits(heading))
    words = folded(parts[0][0] if parts and heading[-1] in ")]" else heading)
    lacking = {word: slot for word, slot in layout.by_heading.items() if slot.target not in given}
    close = layout.by_heading[word] if (word := closest(words, lacking, cutoff=0.85)) else None
    likely = [close] if close and close.label in layout.labels else []
    what = f"the row {quoted(column.heading)}" if sheet.table.origin else "this column"
    message = f"What does {what} hold?" + (f" Is it “{likely[0].label}”?" if likely else "")
    likely += [slot for slot in layout.own if any(headings.unit_in(slot, unit) for _, unit in parts)]
    choices = {slot.label: slot.label for slot in likely}
    if not likely and (guess := _by_its_values(sheet, column)):
        message += f" Is it {guess[1][0].lower()}{guess[1][1:]}?"
        choices = dict([guess])
    choices |= LEAVE_OUT | {label: label for label in layout.labels if label not in choices}
    remark = sheet.remark(message, column, value=column.samples[0])
    remarks.ask(Question(remark, "columns", choices, headings.subject(layout, column.heading)))
