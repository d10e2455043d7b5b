"""Patterns for the sentences and cells of format 1, and the values that they hold.

    {item}          a user's text               {item:kind}     a value of one of the KINDS, or a code
    {1}, {2:date}   parts of the subject        {item=words}    true if these words are there
    {_}, {_:kind}   no fact                     [optional]      <one|another>

A figure's kind may end in its least number of significant digits, as `number4` does. Without one it is exact.
"""

import math
import re
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from calculations import units
from reports.facts.values import Labeled, Remark, Value, numbered_words

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
DAY = rf"(?:{'|'.join(MONTHS)}) \d+, \d{{4}}"
NUMBER = r"[-+]?(?:\d[\d,]*(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
TOKEN = re.compile(r"\\(.)|\{([^}]*)\}|([][<|>])|(.)", re.DOTALL)
BRACKETS = {"[": "(?:", "]": ")?", "<": "(?:", "|": "|", ">": ")"}


class Rounded(Labeled):
    """A figure that is known only as it was printed."""

    within: float


def _month(name: str) -> int:
    return [month[:3] for month in MONTHS].index(name[:3]) + 1


def _date(text: str) -> str:
    month, day, year = text.replace(",", "").split()
    return date(int(year), _month(month), int(day)).isoformat()


def _moment(text: str) -> str:
    day, _, time = text.rpartition(", ")
    return f"{_date(day)}T{time}"


def _days(text: str) -> str:
    days, count = [_date(day) for day in re.findall(DAY, text)], text.split()[1]
    return f"{days[0]}/{days[-1]}/{count if count.isdecimal() else 1}"


def _month_ending(text: str) -> str:
    """Read a month as printed: "February 2026" or "Dec 19 to Jan 18, 2027"."""
    words = text.split(" to ")[-1].split()
    return f"{words[-1]}-{_month(words[0]):02}"


def _minutes(text: str) -> Rounded:
    parts = re.findall(rf"({NUMBER}) (h|min)", text)
    minutes = sum(float(number.replace(",", "")) * (60 if unit == "h" else 1) for number, unit in parts)
    return Rounded(value=minutes, label=text, within=0.005)


def _figure(dimension: units.Dimension | None, digits: int, text: str) -> Rounded:
    """Zeros after the decimal point were dropped, so "1.2" to four digits is 1.200."""
    written, _, unit = text.partition(" ")
    number = Decimal(written.replace(",", ""))
    value, half = float(number), 0.0
    if digits and value:
        last = min(int(number.as_tuple().exponent), math.floor(math.log10(abs(value))) + 1 - digits)
        half = 10.0**last / 2
    if dimension:
        value, edge = dimension.to_base(value, unit), dimension.to_base(value + half, unit)
        half = edge - value
    return Rounded(value=value, label=text, within=half)


class Kind(NamedTuple):
    pattern: str
    read: Callable[[str], Value | list[Value]]


KINDS = {
    "": Kind(".+?", str),
    "long": Kind(".+", str),
    "remark": Kind(".+?", lambda text: Remark(text=text)),
    "slug": Kind("[A-Za-z][a-z0-9 ]*?", lambda text: text.lower().replace(" ", "_")),
    "numbered": Kind(".+?", numbered_words),
    "names": Kind(".+?", lambda text: ", ".join(text.rsplit(" and ", 1))),
    "route": Kind(".+?", lambda text: text.replace(", then ", ", ")),
    "time": Kind(r"\d\d:\d\d", str),
    "date": Kind(DAY, _date),
    "dates": Kind(f"{DAY}(?:; {DAY})*", lambda text: [*map(_date, text.split("; "))]),
    "span": Kind(f"{DAY} to {DAY}", lambda text: "/".join(map(_date, text.split(" to ")))),
    "moment": Kind(rf"{DAY}, \d\d:\d\d [-+\w]+", _moment),
    "days": Kind(rf"on (?:\d+ days between {DAY} and )?{DAY}", _days),
    "month": Kind(r"[A-Z][a-z]+ (?:\d+ to [A-Z][a-z]+ \d+, )?\d{4}", _month_ending),
    "months": Kind(r"\w+ \d{4}(?:, \w+ \d{4})*", lambda text: [*map(_month_ending, text.split(", "))]),
    "lasting": Kind(rf"{NUMBER} (?:h(?: {NUMBER} min)?|min)", _minutes),
}


def _kind(name: str, codes: Mapping[str, Mapping[str, str | bool]]) -> Kind:
    if name in KINDS:
        return KINDS[name]
    if table := codes.get(name):

        def code(label: str) -> Value:
            return found if isinstance(found := table[label], bool) else Labeled(value=found, label=label)

        return Kind("|".join(map(re.escape, sorted(table, key=len, reverse=True))), code)
    measure = name.rstrip("0123456789")
    digits = int(name.removeprefix(measure) or 0)
    if measure == "number":
        return Kind(NUMBER, partial(_figure, None, digits))
    dimension = getattr(units, measure.upper())
    symbols = "|".join(map(re.escape, sorted(dimension.symbols, key=len, reverse=True)))
    return Kind(f"{NUMBER} (?:{symbols})", partial(_figure, dimension, digits))


Captures = list[tuple[str, Value]]


class Template:
    """
    >>> Template("{1} ran[ {late=late}] on {day:date}.", {}).read("R-1 ran late on May 6, 2026.")
    [('1', 'R-1'), ('late', True), ('day', '2026-05-06')]
    """

    def __init__(self, source: str, codes: Mapping[str, Mapping[str, str | bool]]) -> None:
        self.slots: list[tuple[str, Kind]] = []
        pattern = ""
        for escaped, slot, bracket, literal in TOKEN.findall(source):
            if not slot:
                pattern += BRACKETS[bracket] if bracket else re.escape(escaped or literal)
                continue
            name, is_flag, words = slot.partition("=")
            name, _, kind = name.partition(":")
            read = Kind(re.escape(words), lambda text: True) if is_flag else _kind(kind, codes)
            if name == "_":
                pattern += f"(?:{read.pattern if kind else '.*?'})"
            else:
                pattern += f"({read.pattern})"
                self.slots.append((name, read))
        self.pattern = re.compile(pattern, re.DOTALL)

    def read(self, text: str) -> Captures | None:
        if not (match := self.pattern.fullmatch(text)):
            return None
        filled = zip(self.slots, match.groups(), strict=True)
        values = ((name, kind.read(words)) for (name, kind), words in filled if words is not None)
        return [
            (name, one) for name, own in values for one in (own if isinstance(own, list) else [own]) if one
        ]
