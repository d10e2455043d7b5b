"""Getting back what was typed, where a spreadsheet has taken it for a date."""

import re
from contextlib import suppress
from datetime import date

from django.core.exceptions import ValidationError

from compliance.plant import library


def cas_number(text: str) -> str:
    """Excel makes June 1, 1979 of 79-06-1. The check digit tells which number it was.

    >>> cas_number("1979-06-01"), cas_number("6/1/1979"), cas_number("7664-39-3")
    ('79-06-1', '79-06-1', '7664-39-3')
    """
    if match := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text):
        year, orders = match[1], [(match[2], match[3])]
    elif match := re.fullmatch(r"(\d\d?)[/.](\d\d?)[/.](\d\d|\d{4})", text):
        year, orders = match[3], [(match[1], match[2]), (match[2], match[1])]
    else:
        return text
    found = set()
    for first in {year, year.removeprefix("19"), year.removeprefix("20")}:
        for month, day in (pair for pair in orders if int(pair[1]) < 10):
            with suppress(ValidationError):
                found.add(library.cas_number(f"{first}-{int(month):02}-{int(day)}"))
    return found.pop() if len(found) == 1 else text


def month_and_day(text: str) -> str:
    """Excel adds the current year to "November 16".

    >>> month_and_day("2026-11-16")
    'November 16'
    """
    try:
        day = date.fromisoformat(text)
    except ValueError:
        return text
    return f"{day:%B} {day.day}"
