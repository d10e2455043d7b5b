"""What the ledger is made of: lines of emissions, gaps, and the months that they fall in."""

from calendar import monthrange
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from math import fsum
from typing import NamedTuple

from django.db import models

from calculations.trace import Step
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Substance
from compliance.production.models import Recipe
from compliance.records.models import Record


class Origin(models.TextChoices):
    ROUTINE = "routine", "Routine operation"
    EVENT = "event", "Releases and malfunctions"
    OPENING = "opening", "Opening balance"


class Method(models.TextChoices):
    """How a figure was found, as inventories ask."""

    MONITOR = "monitor", "Continuous monitor"
    TEST = "test", "Stack test"
    OUTLET_TEST = "outlet_test", "Stack test after control"
    BALANCE = "balance", "Material balance"
    CALCULATION = "calculation", "Engineering calculation"
    EPA_FACTOR = "epa_factor", "EPA emission factor"
    SITE_FACTOR = "site_factor", "Site emission factor"
    MANUFACTURER = "manufacturer", "Manufacturer's specification"


class Mass(NamedTuple):
    substance: Substance
    uncontrolled_kg: float
    emitted_kg: float
    unshown_kg: float = 0.0
    """The part that counts only because the records do not show its control, or give only a worst case."""


def summed(masses: Iterable[Mass], times: float = 1) -> tuple[Mass, ...]:
    """One mass for each substance."""
    alike: dict[Substance, list[Mass]] = {}
    for mass in masses:
        alike.setdefault(mass.substance, []).append(mass)
    return tuple(
        Mass(
            substance,
            times * fsum(mass.uncontrolled_kg for mass in own),
            times * fsum(mass.emitted_kg for mass in own),
            times * fsum(mass.unshown_kg for mass in own),
        )
        for substance, own in alike.items()
    )


@dataclass(slots=True)
class Line:
    """What a point emitted on some days of one month, found in one way."""

    point: Point
    days: Span
    masses: Sequence[Mass]
    how: str
    """A sentence or two for the page behind a total."""
    origin: Origin = Origin.ROUTINE
    recipe: Recipe | None = None
    batches: float = 0
    """A recipe whose steps go different ways has several lines, and each gives all of its batches."""
    records: Sequence[Record] = ()
    traces: Sequence[Step] = ()
    device: ControlDevice | None = None
    """The last that the gas passed."""
    method: Method = Method.CALCULATION
    is_worst_case: bool = False
    """Whether its masses are only an upper bound, so that all of them are unshown."""

    @property
    def month(self) -> date:
        return self.days.start.replace(day=1)


class Gap(NamedTuple):
    """Something that a point's month lacks, so that every total over it is "at least"."""

    point: str
    """Its key."""
    month: date
    what: str
    """A sentence. It may be made public, so it names no recipe."""
    remedy_url: str = ""


class Total(NamedTuple):
    uncontrolled_kg: float = 0.0
    emitted_kg: float = 0.0
    gaps: tuple[Gap, ...] = ()
    unshown_kg: float = 0.0
    """See `Mass`."""

    @property
    def least_kg(self) -> float:
        """What the records show to have been emitted. Only this can show that a limit was exceeded."""
        return self.emitted_kg - self.unshown_kg

    @property
    def at_least(self) -> bool:
        """Whether something is missing from it, so that it can show an exceedance but no compliance."""
        return bool(self.gaps)


def month_of(day: date) -> Span:
    return Span(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))


@lru_cache(maxsize=4096)
def whole_months(span: Span) -> Span:
    return Span(span.start.replace(day=1), month_of(span.end).end)


def rolling(month: date) -> Span:
    """The 12 calendar months that end with one.

    >>> print(rolling(date(2026, 11, 1)))
    December 1, 2025 to November 30, 2026
    """
    end = month_of(month).end
    return Span((end + DAY).replace(year=(end + DAY).year - 1), end)


def calendar_year(year: int) -> Span:
    return Span(date(year, 1, 1), date(year, 12, 31))


def last_complete_month(day: date) -> date:
    """A month is complete on its last day.

    >>> [str(last_complete_month(date(2026, 11, day))) for day in (29, 30)]
    ['2026-10-01', '2026-11-01']
    """
    return ((day + DAY).replace(day=1) - DAY).replace(day=1)
