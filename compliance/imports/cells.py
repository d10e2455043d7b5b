"""A row's cells as the values of fields."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, time
from functools import partial
from typing import Any

from django.db import models

from calculations.figures import compare
from calculations.inputs import Refusal
from calculations.units import DURATION, Measured
from compliance.imports import headings, unit_columns
from compliance.imports.faults import Question, Remarks, Topic, quoted
from compliance.imports.layouts import Slot, folded, suggestion
from compliance.imports.reading import dates, numbers, times
from compliance.imports.reading.tables import Cell, DateOnly, Formatted, Unclear, as_text
from compliance.imports.sheets import Column, Sheet
from compliance.records.kinds import choices_of
from compliance.records.models import Row
from compliance.records.quantities import QuantityField

Values = dict[type[Row], dict[str, Any]]
"""By model and field. An empty cell is None, and a field with no column is absent."""

NAMES = {"name", "batch", "tag"}
TIME_UNKNOWN = "time_unknown"
"""The field of a record, such as a batch, that may have a day and no time."""

YES, NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
NOT_APPLICABLE = {"-", "--", "–", "—", "n/a", "N/A", "na", "NA", "n.a."}
CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")
EXCEL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|#{3,})")
SHORTENED = re.compile(r"\d([.,]\d+)?E\+\d\d")
"""What Excel makes of a long number, and saves in its place in a CSV file."""
ON_A_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
BY_STOPWATCH = {"observed", "visible"}
"""The durations of Method 22, whose observers write minutes and seconds."""
ORDERS = {"mdy": "Month first: 03/04/2026 is March 4", "dmy": "Day first: 03/04/2026 is April 3"}
MARKS = {"point": "A point: 1,234.5", "comma": "A comma: 1.234,5"}

NON_DETECTS = {"limit": "The detection limit", "half": "Half of the detection limit", "zero": "Zero"}
BELOW_DETECTION = re.compile(
    r"(?:(?:ND|N\.D\.|BDL|BQL)\b\.?\s*|(?=<))(?:\(?<\s*([^()]+)\)?)?(.*)", re.IGNORECASE
)
A_CONCENTRATION = re.compile(r"concentration|\bppm|\b[mnµ]g/")


class Unreadable(Exception):
    """The cell is not what its column takes. The message says what was expected."""


class Ambiguous(Exception):
    def __init__(self, message: str, topic: Topic, choices: dict[str, str], subject: str = "") -> None:
        super().__init__(message)
        self.topic, self.choices, self.subject = topic, choices, subject


class RowReader:
    """Reads the rows of one sheet. How to read each column is worked out once."""

    def __init__(self, sheet: Sheet, remarks: Remarks, only: tuple[type[Row], str] | None = None) -> None:
        """With `only`, a model and its field, the other fields' columns are not read."""
        self.sheet, self.remarks = sheet, remarks
        self.cells: list[Cell] = []
        """Those of the row that is being read."""
        self.columns = [
            (column, slot, self._reader(column, slot))
            for column, slot in sheet.used
            if only in (None, slot.target)
        ]
        self.models = {
            sheet.layout.kind.model,
            sheet.layout.model,
            *(slot.owner for slot in sheet.layout.slots),
        }

    def read(self, number: int, cells: list[Cell]) -> tuple[Values, bool]:
        """The values of the cells that can be read, and whether all could."""
        values: Values = {model: {} for model in self.models}
        whole, untimed, self.cells = True, [], cells
        for column, slot, read in self.columns:
            cell = cells[column.index]
            try:
                if isinstance(cell, Unclear):
                    raise Unreadable(cell.cause)
                value: Any = None if self._is_empty(cell, column, slot, number) else read(cell)
                if value and column.clock:
                    value = _at(value, cells[column.clock.index], column)
                if isinstance(value, DateOnly):
                    untimed.append(column)
                    value = datetime.combine(value, value.timetz())
                if value is not None and slot.field.name in self.sheet.layout.kind.imports.spreadsheet_dates:
                    value = self._repaired(value, column, slot, number)
                if column.blanks:
                    value = _added(values[slot.owner].pop(slot.field.name, None), value, slot)
                _put(values[slot.owner], slot.field.name, value)
                for (owner, name), implied in slot.implies.items() if value is not None else ():
                    _put(values[owner], name, implied)
            except Unreadable as error:
                whole = False
                self.remarks.fault(self.sheet.remark(str(error), column, number, cell))
            except Ambiguous as doubt:
                whole = False
                remark = self.sheet.remark(str(doubt), column, number, cell)
                self.remarks.ask(Question(remark, doubt.topic, doubt.choices, doubt.subject))
        own = values[self.sheet.layout.model]
        for column in untimed:
            whole &= self._take_the_day_alone(own, column, number, cells[column.index])
        for name, twin in self.sheet.layout.default_slots.items():
            default = own.pop(twin.field.name, None)
            if default is not None and own.get(name) is not None and compare(own[name], default) == 0:
                own[name] = None
        return values, whole

    def _take_the_day_alone(self, own: dict[str, Any], column: Column, number: int, cell: Cell) -> bool:
        """Whether a row can do without a time of day, as it can if its record keeps that it has none."""
        if TIME_UNKNOWN not in self.sheet.layout.record_fields:
            message = "This date has no time of day. Add the time, which is 0:00 for midnight."
            self.remarks.fault(self.sheet.remark(message, column, number, cell))
            return False
        own[TIME_UNKNOWN] = True
        message = "This date has no time of day, so the time was stored as unknown."
        self.remarks.note(self.sheet.remark(message, column, number, cell))
        return True

    def _is_empty(self, cell: Cell, column: Column, slot: Slot, number: int) -> bool:
        # Where an empty cell is filled in, a dash could as well mean none.
        if (
            cell in NOT_APPLICABLE
            and (slot.link or slot.field).null
            and slot.field.name not in self.sheet.layout.kind.imports.filled_in
        ):
            self.remarks.note(self.sheet.remark("This was read as an empty cell.", column, number, cell))
            return True
        return cell == ""

    def _repaired(self, text: str, column: Column, slot: Slot, number: int) -> str:
        repair, days = self.sheet.layout.kind.imports.spreadsheet_dates[slot.field.name], set()
        for order in [self.sheet.date_order] if self.sheet.date_order else ORDERS:
            with suppress(ValueError):
                days.add(times.moment(text, order).date())
        # The CAS numbers 1333-08-9 and 46085 would read as dates too, without having been made one.
        made_a_date = re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{2,4}", text)
        if not (found := {repair(day) for day in days if made_a_date} - {""}):
            return text
        if len(found) > 1:
            message = f"A spreadsheet has made a date of {' or '.join(sorted(found))}."
            raise Ambiguous(message, "date_order", ORDERS)
        message = f"A spreadsheet has made a date of this. It was read as {quoted(min(found))}."
        self.remarks.note(self.sheet.remark(message, column, number, text))
        return min(found)

    def _reader(self, column: Column, slot: Slot) -> Callable[[Cell], Any]:
        field, imports = slot.field, self.sheet.layout.kind.imports
        if isinstance(field, models.FloatField | models.IntegerField):
            read: Callable[[Cell], Any] = partial(self._number, slot)
            about = str(field.verbose_name)
            if isinstance(field, QuantityField):
                read, about = partial(self._quantity, field, column, slot), field.dimension.name
            return partial(self._analysed, read, column) if A_CONCENTRATION.search(about) else read
        if isinstance(field, models.BooleanField) or slot is self.sheet.layout.retired:
            return _boolean
        if isinstance(field, models.DateField):
            sheet = self.sheet
            mend = dates.mender(sheet.table, sheet.body(), column.index, sheet.mixed_dates, self.remarks)
            if isinstance(field, models.DateTimeField):
                return lambda cell: self._moment(column, mend(cell))
            if field.name in imports.months:
                return lambda cell: (
                    times.month(as_text(cell)) or self._moment(None, mend(cell)).date().replace(day=1)
                )
            return lambda cell: self._moment(None, mend(cell)).date()
        if field.choices:
            return _chooser(field)
        if spell := imports.spelled.get(field.name):
            return lambda cell: spell(_line_of_text(cell))
        if field.name in NAMES:
            return _name
        return _text if isinstance(field, models.TextField) else _line_of_text

    def _analysed(self, read: Callable[[Cell], Any], column: Column, cell: Cell) -> Any:
        """A laboratory's result, which may be “<0.5” or “ND”. What that counts as is the user's to say."""
        if not (below := BELOW_DETECTION.fullmatch(text := as_text(cell))):
            return read(cell)
        if not (counts_as := self.sheet.non_detects):
            raise Ambiguous(
                f"{quoted(text)} is below detection. What does it count as?", "non_detects", NON_DETECTS
            )
        if not below[1] and counts_as != "zero":
            raise Unreadable(f"{quoted(text)} gives no detection limit. Write it as, say, “<0.5”.")
        digits, unit = self._split(f"{below[1] or 0}{below[2]}")
        words = NON_DETECTS[counts_as].lower()
        self.remarks.note(
            self.sheet.remark(f"Results below detection count as {words}, as you asked.", column)
        )
        number = float(digits) * {"limit": 1, "half": 0.5, "zero": 0}[counts_as]
        scaled = f"{number:.15e}".replace(".", "," if self.sheet.decimal == "comma" else ".")
        return read(f"{scaled} {unit}" if unit else number)

    def _split(self, cell: Cell) -> tuple[str, str]:
        if isinstance(cell, float) and math.isfinite(cell):
            return repr(cell).removesuffix(".0"), cell.unit if isinstance(cell, Formatted) else ""
        text, mark = as_text(cell), self.sheet.decimal
        found = None if isinstance(cell, datetime) else numbers.split(text, mark or "point")
        if found is None and text.startswith("="):
            raise Unreadable(
                "This is a formula that has never been calculated. Open the file in Excel and save it."
            )
        if found is None:
            other = isinstance(cell, str) and numbers.mark_shown(text)
            cause = f" where the decimal mark is a {mark}" if other else ""
            raise Unreadable(f"{quoted(text)} is not a number{cause}.")
        if not mark and found != numbers.split(text, "comma"):
            raise Ambiguous(
                f"The mark in {quoted(text)} could be for thousands or decimals.", "decimal", MARKS
            )
        return found

    def _quantity(self, field: QuantityField, column: Column, slot: Slot, cell: Cell) -> Measured:
        if field.dimension is DURATION and (span := ON_A_CLOCK.fullmatch(as_text(cell))):
            return self._duration(span, field, column)
        digits, unit = self._split(cell)
        if column.units:
            unit = _unit_of_the_row(unit, as_text(self.cells[column.units.index]), column.units, slot)
        if not (unit or column.unit):
            about = headings.subject(self.sheet.layout, column.heading)
            symbols = {symbol: symbol for symbol in field.dimension.symbols}
            symbols |= unit_columns.offered(self.sheet, slot)
            raise Ambiguous(f"{quoted(as_text(cell))} has no unit. Which is it in?", "units", symbols, about)
        try:
            return Measured.parse(digits, field.dimension, unit or column.unit)
        except Refusal as refusal:
            raise Unreadable(refusal.cause) from None

    def _duration(self, span: re.Match[str], field: QuantityField, column: Column) -> Measured:
        """Excel takes 1:30 for hours and minutes. So do we, unless minutes and seconds are as likely."""
        first, second = int(span[1]), int(span[2])
        if not span[3] and (first or second) and column.unit != "h":
            if column.unit or first >= 10 or field.name in BY_STOPWATCH:
                raise Unreadable(
                    f"{quoted(span[0])} could be hours and minutes, or minutes and seconds. Write all three, "
                    "as in 0:25:00, or a number of minutes."
                )
            self.remarks.note(self.sheet.remark("Times such as 1:30 were read as hours and minutes.", column))
        return Measured.parse(f"{first * 60 + second + int(span[3] or 0) / 60:.15g} min", DURATION)

    def _number(self, slot: Slot, cell: Cell) -> float:
        digits, unit = self._split(cell)
        if unit and not _is_own_unit(unit, slot):
            raise Unreadable(f"{quoted(as_text(cell))} is not a plain number.")
        number = float(digits)
        if not isinstance(slot.field, models.IntegerField):
            return number
        if not number.is_integer():
            raise Unreadable(f"{quoted(as_text(cell))} is not a whole number.")
        return int(number)

    def _moment(self, column: Column | None, cell: Cell) -> datetime:
        order = self.sheet.date_order
        try:
            found = times.moment(cell, order)
        except times.OrderUnknown:
            raise Ambiguous(
                f"{quoted(cell)} could be month first or day first.", "date_order", ORDERS
            ) from None
        except ValueError:
            example = "15/11/2026" if order == "dmy" else "11/15/2026"
            raise Unreadable(f"{quoted(as_text(cell))} is not a date like {example} or 2026-11-15.") from None
        return found.replace(tzinfo=UTC) if column and column.unit == "UTC" and not found.tzinfo else found


def _unit_of_the_row(own: str, beside: str, units: Column, slot: Slot) -> str:
    """The unit of a number, from its own cell and from its row's cell in a column of units."""
    unit, under = headings.unit_in(slot, beside), quoted(units.heading)
    if beside and not unit:
        raise Unreadable(f"{quoted(beside)} under {under} is not a unit that “{slot.label}” can be in.")
    if not (own or unit):
        raise Unreadable(f"This number has no unit under {under}.")
    if own and unit and headings.unit_in(slot, own) != unit:
        raise Unreadable(f"This is in {own}, but the unit under {under} is {unit}.")
    return own or unit


def _is_own_unit(unit: str, slot: Slot) -> bool:
    """Whether a plain number is in this unit anyway."""
    if unit == "%":
        return "percent" in slot.field.name
    if slot.field.name == "molecular_weight":
        return unit in ("g/mol", "kg/kmol", "lb/lbmol", "lb/lb-mol")
    return str(slot.field.verbose_name).endswith(f", {unit}")


def _added(total: Measured | None, part: Measured | None, slot: Slot) -> Measured | None:
    """The sum so far of the columns that are added up, in the unit of the first."""
    if part is not None and part < 0:
        raise Unreadable("An amount that is added to others cannot be negative.")
    if total is None or part is None:
        return part if total is None else total
    assert isinstance(slot.field, QuantityField)
    dimension, unit = slot.field.dimension, total.entered.partition(" ")[2]
    try:
        return Measured.parse(f"{dimension.from_base(total + part, unit):.13g}", dimension, unit)
    except Refusal as refusal:
        raise Unreadable(refusal.cause) from None


def _put(values: dict[str, Any], name: str, value: Any) -> None:
    if values.get(name) is None:
        values[name] = value
    elif value is not None and value != values[name]:
        raise Unreadable("Another column of this row says otherwise.")


def _at(day: datetime, cell: Cell, column: Column) -> datetime:
    assert column.clock
    if isinstance(cell, Unclear):
        raise Unreadable(f"Under {quoted(column.clock.heading)}: {cell.cause}")
    if cell == "":
        if day.time() == time.min:
            raise Unreadable(f"This date has no time under {quoted(column.clock.heading)}. Midnight is 0:00.")
        return day
    try:
        clock = times.clock(cell)
    except ValueError:
        raise Unreadable(
            f"{quoted(as_text(cell))} under {quoted(column.clock.heading)} is not a time like 14:30."
        ) from None
    if day.time() not in (time.min, clock.replace(tzinfo=None)):
        raise Unreadable(f"The column {quoted(column.clock.heading)} gives another time.")
    return datetime.combine(day.date(), clock, clock.tzinfo or day.tzinfo)


def _text(cell: Cell) -> str:
    text = cell.show(cell) if isinstance(cell, Formatted) else as_text(cell)
    if CONTROL.search(text):
        raise Unreadable("The cell holds a control character. Type it again.")
    if EXCEL_ERROR.fullmatch(text):
        raise Unreadable(f"{quoted(text)} is a spreadsheet's error, not a value.")
    return text


def _line_of_text(cell: Cell) -> str:
    text = _text(cell)
    return text if text.isprintable() else re.sub(r"\s*[\t\r\n]\s*", " ", text)


def _name(cell: Cell) -> str:
    """A name or a lot, unless a spreadsheet has changed it past telling what was typed."""
    text, remedy = _line_of_text(cell), "Format the column as text, and enter it again."
    if isinstance(cell, datetime):
        raise Unreadable(f"A spreadsheet has made a date of this name or number. {remedy}")
    # Excel keeps 15 digits of a number.
    if SHORTENED.fullmatch(text) or (isinstance(cell, float) and abs(cell) >= 1e15):
        raise Unreadable(
            f"{quoted(text)} is a number that a spreadsheet has shortened, losing digits. {remedy}"
        )
    return text


def _boolean(cell: Cell) -> bool:
    if (word := folded(as_text(cell))) not in (*YES, *NO):
        raise Unreadable(f"{quoted(as_text(cell))} is not yes or no.")
    return word in YES


def _chooser(field: "models.Field[Any, Any]") -> Callable[[Cell], Any]:
    choices = choices_of(field)
    # A label may be given whole, or without the citation that ends it.
    known = {folded(str(label).split(", §")[0]): value for value, label in choices}
    known |= {folded(spelling): value for value, label in choices for spelling in (label, value)}
    exact = {str(value): value for value, _ in choices}  # Etc/GMT+5 and Etc/GMT-5 fold alike.
    # The rule's own paragraph, such as “(C)”, names a choice whatever words follow it.
    lettered = {str(label)[:3]: value for value, label in choices if re.match(r"\([A-Z]\) ", str(label))}
    words = [str(value).replace("_", " ") for value, _ in choices]

    def choose(cell: Cell) -> Any:
        text = as_text(cell)
        if (value := exact.get(text, known.get(folded(text), lettered.get(text[:3])))) is not None:
            return value
        advice = suggestion(text, words) + (f" Use one of: {', '.join(words)}." if len(words) < 12 else "")
        raise Unreadable(f"{quoted(text)} is not a choice for “{field.verbose_name}”.{advice}")

    return choose
