"""Dates and times as people, spreadsheets and historians write them.

The forms are a closed list. A lenient parser would take "March" for a date, and swap day and month to
make 13/04 fit.
"""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from compliance.imports.reading.tables import EPOCH_1900, Cell, DateOnly

SERIALS = (25569, 109575)
"""Excel's numbers for January 1 of 1970 and of 2200."""
SERIAL = re.compile(r"\d{5}([.,]\d+)?")
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
ZONES = {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}

CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?|(?= ?[AP]))"
    r" ?(?:(?P<half>[AP])\.?M\.?)? ?(?P<zone>Z|UTC|GMT|[ECMP][SD]T|[-+]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)
FROM_UTC = re.compile(
    r"(?<![a-z])(?:UTC|GMT)(?![a-z])(?: ?([-+−]) ?([01]?\d)(?::?([0-5]\d))?)?", re.IGNORECASE
)
ABBREVIATED_ZONE = re.compile(r"(?<![A-Za-z])[ECMP][SD]?T(?![A-Za-z])")
BEFORE_CLOCK = re.compile(r"(?:T|,? (?:at )?)(?=\d{1,2}(?::\d\d| ?[AP]\.?M))", re.IGNORECASE)
WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})|(\d{4})(\d\d)(\d\d)")
YEAR_LAST = re.compile(r"(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)(?!\d)")
_DAY, _MONTH, _YEAR = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", r"(?P<year>\d{4}|\d\d)"
IN_WORDS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_DAY}[-/. ]*{_MONTH}[-/., ]*{_YEAR}",
        rf"{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}",
        rf"(?P<year>\d{{4}})[-/. ]{_MONTH}[-/. ]{_DAY}",
    )
]
MONTH_FORMATS = ("%Y-%m", "%m/%Y", "%B %Y", "%b %Y", "%b-%Y")


class OrderUnknown(ValueError):
    """The date could be month first or day first."""


def order_shown(text: str) -> str:
    """The order that a date must have, "mdy" or "dmy"; "" if it shows none."""
    if not (match := YEAR_LAST.match(WEEKDAY.sub("", text))) or (int(match[1]) > 12) == (int(match[2]) > 12):
        return ""
    return "dmy" if int(match[1]) > 12 else "mdy"


def from_serial(cell: Cell, epoch: datetime = EPOCH_1900) -> datetime | None:
    """The moment that a number stands for, in a workbook that counts days from `epoch`."""
    if isinstance(cell, str) and SERIAL.fullmatch(cell):
        cell = float(cell.replace(",", "."))
    if not (isinstance(cell, float) and SERIALS[0] <= cell < SERIALS[1]):
        return None
    found = epoch + timedelta(seconds=round(cell * 86400))
    return DateOnly(found.year, found.month, found.day) if cell.is_integer() else found


def moment(cell: Cell, order: str) -> datetime:
    """Naive unless the cell names a zone, and a `DateOnly` if it gives no time. Raises `ValueError`.

    >>> [str(moment(each, "mdy")) for each in ("01-JAN-21 12:00:00", "8/21/2020  7:30:00 PM", 46341.5)]
    ['2021-01-01 12:00:00', '2020-08-21 19:30:00', '2026-11-15 12:00:00']
    """
    if isinstance(cell, datetime):
        return cell
    if found := from_serial(cell):
        return found
    if isinstance(cell, float):
        cell = f"{cell:.15g}"
    day, *rest = BEFORE_CLOCK.split(" ".join(unicodedata.normalize("NFKC", cell).split()), maxsplit=1)
    if rest:
        return datetime.combine(_day(day, order), clock(rest[0]))
    return DateOnly.combine(_day(day, order), time.min)


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> date:
    text = WEEKDAY.sub("", text)
    if match := YEAR_FIRST.fullmatch(text):
        return date(*(int(part) for part in match.groups() if part))
    if match := YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        if not (order := order or order_shown(text)) and first != second and max(first, second) <= 12:
            raise OrderUnknown(text)
        return date(_year(match[3]), *((second, first) if order == "dmy" else (first, second)))
    for match in filter(None, (pattern.fullmatch(text) for pattern in IN_WORDS)):
        for number, month in enumerate(MONTHS, start=1):
            if month.startswith(match["month"].lower()):
                return date(_year(match["year"]), number, int(match["day"]))
    raise ValueError(text)


def month(text: str) -> date | None:
    """The first day of a month that is written with no day.

    >>> [str(month(text)) for text in ("2026-04", "Apr 2026", "2026-04-30")]
    ['2026-04-01', '2026-04-01', 'None']
    """
    for pattern in MONTH_FORMATS:
        with suppress(ValueError):
            return datetime.strptime(f"{text} +0000", f"{pattern} %z").date()
    return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (1900 if int(digits) >= 70 else 2000)


@lru_cache(maxsize=4096, typed=True)
def clock(cell: Cell) -> time:
    """A time of day, which a spreadsheet keeps as a fraction of one. Raises `ValueError`."""
    if isinstance(cell, DateOnly):
        raise ValueError(cell)
    if isinstance(cell, datetime):
        return cell.time()
    if isinstance(cell, str) and re.fullmatch(r"0([.,]\d+)?", cell):
        cell = float(cell.replace(",", "."))
    if isinstance(cell, float):
        if not 0 <= cell < 1:
            raise ValueError(cell)
        minutes, seconds = divmod(min(round(cell * 86400), 86399), 60)
        return time(*divmod(minutes, 60), seconds)
    if not (match := CLOCK.fullmatch(" ".join(cell.split()))):
        raise ValueError(cell)
    hour = int(match["hour"])
    if match["half"]:
        if hour > 12:
            raise ValueError(cell)
        hour = hour % 12 + (12 if match["half"].upper() == "P" else 0)
    microsecond = int((match["fraction"] or "").ljust(6, "0")[:6])
    return time(hour, int(match["minute"] or 0), int(match["second"] or 0), microsecond, _zone(match["zone"]))


def _zone(text: str | None) -> tzinfo | None:
    if not text:
        return None
    if text[0] not in "+-":
        return timezone(timedelta(hours=ZONES[text.upper()])) if text.upper() in ZONES else UTC
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return timezone(-offset if text[0] == "-" else offset)


def zone_in(heading: str) -> tzinfo | None:
    """UTC or an offset from it, if a heading names one.

    >>> [str(zone_in(each)) for each in ("Time (UTC)", "Date Time, GMT-06:00", "utc+5:30", "Time")]
    ['UTC', 'UTC-06:00', 'UTC+05:30', 'None']
    """
    if not (match := FROM_UTC.search(heading)):
        return None
    offset = timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
    return timezone(offset if match[1] == "+" else -offset)
