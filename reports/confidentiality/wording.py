"""Finding names, masses and numbers of batches in text, wherever users or calculations put them."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from calculations.units import MASS

CODES = (
    "type",
    "audience",
    "tone",
    "sha256",
    "history_head",
    "determination_kind",
    "item",
    "key",
    "record",
    "totals",
)
"""The keys of a snapshot whose values are no wording."""

_JOINER = r"[\s_\-\u00ad\u200b\u2010-\u2015\u2212]"
_BETWEEN_WORDS = re.compile(rf"{_JOINER}+|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)")
_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:[eE]\+?\d\d?)?"
_NUMBERS = rf"(?<![\w.,-]){_NUMBER}(?:\s*(?:to|or|and|[-–])\s*{_NUMBER})*"
_UNITS = r"kgs?|kilograms|lb[sm]?|pounds|tonnes?|(?:metric|short) tons?"

_MASSES = re.compile(rf"({_NUMBERS})[\s-]*({_UNITS})\b(?!/(?!batch|cycle))", re.IGNORECASE)
_BATCHES = re.compile(
    rf"{_NUMBERS}(?=\s+(?:(?:more|fewer|extra|additional)\s+)?batch(?:es|\s+cycles)\b)", re.IGNORECASE
)
_PERCENTS = re.compile(rf"{_NUMBERS}%(?= of the )")
_FIGURES = re.compile(f"{_MASSES.pattern}|{_BATCHES.pattern}|{_PERCENTS.pattern}", re.IGNORECASE)

CHARGING = re.compile(r"\bcharged\b|entered as one total", re.IGNORECASE)
"""Matches where a report gives a mass that counts against a limitation."""


def pattern_of(names: Iterable[str]) -> re.Pattern[str]:
    """Matches each name as a whole word, in any case, however its spaces and hyphens are typed."""

    def loosely(name: str) -> str:
        words = filter(None, _BETWEEN_WORDS.split(name))
        return f"{_JOINER}*".join(map(re.escape, words)) or re.escape(name)

    either = "|".join(map(loosely, sorted(names, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?<![^\W_])(?:{either})(?![^\W_])", re.IGNORECASE)


def names_in(text: str, names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if pattern_of([name]).search(text))


def charges_in(text: str, charges_kg: Collection[float]) -> set[str]:
    """The masses, as they are written, that equal one of the charges to their last digit."""
    return {
        mass[0]
        for mass in _MASSES.finditer(text)
        if any(_is_a_charge(number, mass[2].lower(), charges_kg) for number in re.findall(_NUMBER, mass[1]))
    }


def _is_a_charge(number: str, unit: str, charges_kg: Collection[float]) -> bool:
    kg_per_unit = MASS.to_base(1, MASS.unit(unit).symbol)
    value, half_a_digit = float(number.replace(",", "")), 0.5 / 10 ** len(number.partition(".")[2])
    return value > 0 and any(abs(kg / kg_per_unit - value) <= half_a_digit for kg in charges_kg)


def masses_in(text: str) -> set[str]:
    return {mass[0] for mass in _MASSES.finditer(text)}


def percents_in(text: str) -> set[str]:
    """The percentages that are "of the" limitation, or of anything else."""
    return set(_PERCENTS.findall(text))


def batch_counts_in(text: str) -> set[str]:
    return set(_BATCHES.findall(text))


def without_figures(text: str, figures: Collection[str], stand_in: str) -> str:
    """`figures` are as the functions above give them."""
    return _FIGURES.sub(lambda figure: stand_in if figure[0] in figures else figure[0], text)


def texts(document: Any) -> Iterator[str]:
    """Every piece of wording in a dumped snapshot."""
    if isinstance(document, str):
        yield document
    elif isinstance(document, dict):
        yield from texts([value for key, value in document.items() if key not in CODES])
    elif isinstance(document, list | tuple):
        for value in document:
            yield from texts(value)


def reworded(document: Any, reword: Callable[[str], str]) -> Any:
    """A dumped snapshot with each of its `texts` passed through a function."""
    if isinstance(document, str):
        return reword(document)
    if isinstance(document, dict):
        return {key: value if key in CODES else reworded(value, reword) for key, value in document.items()}
    if isinstance(document, list | tuple):
        return [reworded(value, reword) for value in document]
    return document
