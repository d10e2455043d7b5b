"""Whether two sentences say the same, though one may be a rewording of the other."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from operator import eq
from typing import NamedTuple, TypeVar

from calculations import units
from reports.facts.values import Remark

T = TypeVar("T")

DIMENSIONS = {
    symbol: dimension
    for dimension in (units.MASS, units.TEMPERATURE, units.PRESSURE, units.VOLUME, units.STANDARD_FLOW)
    for symbol in dimension.symbols
}
OTHER_NAMES = {"Mg": "tonne", "ton": "short ton", "tons": "short ton", "dscmm": "scmm", "dscfm": "scfm"}
UNITS = "|".join(map(re.escape, sorted([*DIMENSIONS, *OTHER_NAMES], key=len, reverse=True)))
MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
PARTICULAR = re.compile(
    rf"""“(?P<quoted>[^”]+)”
    |(?P<citation>§+\s?\d+\.\d+(?:\(\w+\))*)
    |(?P<day>\b{MONTH}\ (?:\d{{1,2}},\ )?\d{{4}}\b|\b\d\d:\d\d\b)
    |(?P<tag>\b[A-Za-z][\w-]*\d[\w-]*)
    |(?P<number>(?:(?<![\w)])-)?\d+(?:,\d{{3}})*(?:\.\d+)?(?:e[-+]\d+)?)
     (?:\ (?P<unit>{UNITS})(?![A-Za-z]))?""",
    re.VERBOSE,
)


class Figure(NamedTuple):
    """The range of values that round to a written number."""

    low: float
    high: float
    unit: str

    @classmethod
    def read(cls, digits: str, unit: str) -> "Figure":
        number = Decimal(digits.replace(",", ""))
        half = 10.0 ** int(number.as_tuple().exponent) / 2
        return cls(float(number) - half, float(number) + half, OTHER_NAMES.get(unit, unit))

    def overlaps(self, other: "Figure") -> bool:
        low, high = other.low, other.high
        if self.unit and other.unit and self.unit != other.unit:
            if (dimension := DIMENSIONS[self.unit]) is not DIMENSIONS[other.unit]:
                return False
            low, high = (
                dimension.from_base(dimension.to_base(end, other.unit), self.unit) for end in (low, high)
            )
        return min(self.high, high) - max(self.low, low) > 1e-6 * min(self.high - self.low, high - low)


class Particulars(NamedTuple):
    frame: list[str]
    """The words around them."""
    quoted: list[str]
    citations: list[str]
    days: set[str]
    tags: list[str]
    figures: list[Figure]


@lru_cache(maxsize=1024)
def _particulars(text: str) -> Particulars:
    matches = list(PARTICULAR.finditer(text))

    def all_of(kind: str) -> list[str]:
        return [match[kind] for match in matches if match[kind]]

    frame = PARTICULAR.sub(lambda match: f" {match['unit'] or ''} ", text)
    return Particulars(
        [word for word in re.findall(r"\w+", frame) if word != "and"],
        all_of("quoted"),
        all_of("citation"),
        {re.sub(r"(?<=^[A-Z][a-z]{2})[a-z]+", "", day) for day in all_of("day")},
        all_of("tag"),
        [Figure.read(match["number"], match["unit"] or "") for match in matches if match["number"]],
    )


def agree(first: Remark, second: Remark) -> bool:
    """Reworded, a sentence keeps its days and what users wrote. It may gain or lose a figure, a tag or a
    citation, but not have one in the place of another.

    >>> over = Remark(text="V-1 emitted 100 kg on May 6, 2026.")
    >>> agree(over, Remark(text="On May 6, 2026, 220.5 lb left V-1, §63.1322."))
    True
    >>> agree(over, Remark(text="On May 6, 2026, 230 lb left V-1."))
    False
    """
    keyed = bool(first.key and second.key)
    if keyed and first.key != second.key:
        return False
    texts = [" ".join(remark.text.split()) for remark in (first, second)]
    if texts[0] == texts[1]:
        return True
    one, other = map(_particulars, texts)
    if one.frame == other.frame:  # Nothing was reworded, so any other change is one of substance.
        return _in_order(texts[0]) == _in_order(texts[1])
    written = (*first.own, *second.own, *one.quoted, *other.quoted)
    return (
        all(" ".join(words.split()) in text for words in written for text in texts)
        and one.days == other.days
        and not _replaced(one.tags, other.tags, eq)
        and not _replaced(one.figures, other.figures, Figure.overlaps)
        and (keyed or not _replaced(one.citations, other.citations, eq))
    )


def _in_order(text: str) -> list[str]:
    return [match[0] for match in PARTICULAR.finditer(text)]


def _replaced(first: Sequence[T], second: Sequence[T], same: Callable[[T, T], bool]) -> bool:
    return all(
        any(not any(same(one, other) for other in others) for one in own)
        for own, others in ((first, second), (second, first))
    )
