"""Totals as they are shown: in a site's units, and never passing a gap for zero."""

from collections.abc import Iterable
from datetime import date
from math import fsum
from typing import NamedTuple

from calculations import units
from calculations.figures import written
from calculations.years import Span
from compliance.emissions.lines import Total


class MassUnit(NamedTuple):
    label: str
    kg: float

    def of(self, kg: float) -> float:
        return kg / self.kg


class MassUnits(NamedTuple):
    small: MassUnit
    large: MassUnit


def mass_units(system: str) -> MassUnits:
    """
    >>> pounds, tons = mass_units("us")
    >>> round(pounds.of(tons.kg), 6)
    2000.0
    """
    names = {"lb": "lb", "tons": "short ton"} if system == "us" else {"kg": "kg", "Mg": "tonne"}
    return MassUnits(*(MassUnit(label, 1 / units.MASS.from_base(1, name)) for label, name in names.items()))


class Shown(NamedTuple):
    """One mass of a total, in some unit."""

    value: float
    at_least: bool
    unshown: float
    """The part of the value that is a worst case, or whose control the records do not show."""
    url: str = ""

    @property
    def is_missing(self) -> bool:
        return self.at_least and not self.value

    @property
    def text(self) -> str:
        """
        >>> [Shown(*own).text for own in ((0, False, 0), (0, True, 0), (1200, True, 0), (5, False, 1))]
        ['0', 'Missing', '≥ 1,200', '5†']
        """
        if self.is_missing:
            return "Missing"
        return f"{'≥ ' * self.at_least}{written(self.value)}{'†' * bool(self.unshown)}"


def shown(total: Total, unit: MassUnit, *, uncontrolled: bool = False, url: str = "") -> Shown:
    if uncontrolled:
        return Shown(unit.of(total.uncontrolled_kg), total.at_least, 0, url)
    return Shown(unit.of(total.emitted_kg), total.at_least, unit.of(total.unshown_kg), url)


def added(totals: Iterable[Total]) -> Total:
    own = list(totals)
    if len(own) == 1:
        return own[0]
    return Total(
        fsum([total.uncontrolled_kg for total in own]),
        fsum([total.emitted_kg for total in own]),
        tuple(gap for total in own for gap in total.gaps),
        fsum([total.unshown_kg for total in own]),
    )


def over(by_month: dict[date, Total], months: Iterable[date]) -> Total:
    """The sum of some months. One that has not begun adds nothing."""
    return added(by_month[month] for month in months if month in by_month)


def months_in_words(span: Span) -> str:
    return " to ".join(dict.fromkeys(f"{day:%B %Y}" for day in span))
