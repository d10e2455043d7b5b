"""The text of a cell as the value of a field."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from dateutil import parser
from django.core.exceptions import ValidationError
from django.db import models

from calculations.inputs import Refusal
from calculations.units import Measured
from compliance.records.importing.columns import Column, Sheet, folded, nearest
from compliance.records.quantities import QuantityField
from compliance.records.widgets import NumberFormField

NUMERIC_DATE = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})(?!\d)\s*(.*)")
BOOLEANS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def date_order(sheets: Iterable[Sheet]) -> str:
    """ "mdy" or "dmy" if the tables' own dates show which they use, and agree; otherwise ""."""
    seen = set()
    for sheet in sheets:
        for column in (each for each in sheet.columns if isinstance(each.field, models.DateField)):
            for _, row in sheet.table.rows:
                if column.index < len(row) and (match := NUMERIC_DATE.fullmatch(row[column.index])):
                    seen |= {order for order, n in (("dmy", 1), ("mdy", 2)) if int(match[n]) > 12}
    return seen.pop() if len(seen) == 1 else ""


def value_of(text: str, column: Column, order: str) -> Any:
    """Raises `ValidationError`, saying what was expected."""
    field = column.field
    if "\x00" in text:
        raise ValidationError("The cell holds a NUL character.")
    if isinstance(field, QuantityField):
        try:
            return Measured.parse(text, field.dimension, column.unit)
        except Refusal as refusal:
            raise ValidationError(refusal.cause) from None
    if isinstance(field, models.FloatField | models.IntegerField):
        return _number(text, whole=isinstance(field, models.IntegerField))
    if isinstance(field, models.DateField):
        moment = _moment(text, order)
        return moment if isinstance(field, models.DateTimeField) else moment.date()
    if isinstance(field, models.BooleanField):
        if folded(text) not in BOOLEANS:
            raise ValidationError(f"“{text}” is not yes or no.")
        return BOOLEANS[folded(text)]
    return _choice(text, field) if field.choices else text


def _number(text: str, *, whole: bool) -> float:
    try:
        number: float = NumberFormField().clean(text)
    except ValidationError:
        raise ValidationError(f"“{text}” is not a number.") from None
    if whole and not number.is_integer():
        raise ValidationError(f"“{text}” is not a whole number.")
    return int(number) if whole else number


def _moment(text: str, order: str) -> datetime:
    iso = text
    if match := NUMERIC_DATE.fullmatch(text):
        first, second, year, time = match.groups()
        if not order and int(first) != int(second):
            raise ValidationError(f"“{text}” could be month first or day first. Give --date-order.")
        month, day = (second, first) if order == "dmy" else (first, second)
        iso = f"{year}-{month:0>2}-{day:0>2} {time}"
    try:
        day_part, time = iso[:10], iso[10:].lstrip("T ")
        midnight = datetime.combine(date.fromisoformat(day_part), datetime.min.time())
        if time and not re.fullmatch(r"\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([AaPp][Mm]|Z|[-+]\d\d:?\d\d)?", time):
            raise ValueError(time)
        return parser.parse(time, default=midnight) if time else midnight
    except ValueError:
        raise ValidationError(f"“{text}” is not a date like 11/15/2026 or 2026-11-15.") from None


def _choice(text: str, field: "models.Field[Any, Any]") -> Any:
    choices = list(field.flatchoices)
    for value, label in choices:
        if folded(text) in (folded(value), folded(label)):
            return value
    words = [str(value).replace("_", " ") for value, _ in choices]
    advice = f" Use one of: {', '.join(words)}." if len(words) < 12 else nearest(text, words)
    raise ValidationError(f"“{text}” is not a {field.verbose_name}.{advice}")
