"""When an inspection is due, given those that were made."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from calculations.days import Days
from calculations.years import DAY, Span, long_date

LEAST_OF_A_YEAR = relativedelta(months=3)
"""§63.1311(o)(2)(i): a first year of which less remains needs no inspection. It names no half year."""


@dataclass(frozen=True)
class Frequency:
    months: int | None = None
    """None for an inspection that is not repeated, or that only an event calls for."""
    by_calendar: bool = False
    """Once in each calendar year or half, §63.1311(o). Otherwise the months run from the last inspection."""
    first_within_days: int | None = None
    """For one that must be made initially. An inspection made earlier counts."""

    def __str__(self) -> str:
        if self.by_calendar:
            again = "in each calendar year" if self.months == 12 else "in each half of a calendar year"
        elif self.months and self.months > 12 and not self.months % 12:
            again = f"at least every {self.months // 12} years"
        elif self.months:
            again = "at least every month" if self.months == 1 else f"at least every {self.months} months"
        else:
            again = ""
        return ", then ".join(filter(None, ("" if self.first_within_days is None else "initially", again)))


class Turn(NamedTuple):
    """One inspection that is called for."""

    due: date
    why: str
    made: date | None
    """The inspection that met it, late or not."""
    lapses: bool = False
    """Whether it belongs to a calendar period, so that no later inspection makes up for it."""

    @property
    def overdue(self) -> Days:
        """From its deadline until it is made, if that is late. One that lapses has only its deadline."""
        if self.made and self.made <= self.due:
            return Days()
        return Days(Span(self.due, self.due if self.lapses else self.made or date.max))


def turns(frequency: Frequency, days: Span, made: Collection[date], *, known_from: date) -> list[Turn]:
    """The inspections that fall due on some days, which must have an end.

    Nothing is due before `known_from`, when the records start, or ahead of the initial inspection.
    """
    dates, found = sorted(set(made)), []
    first_due = days.start + timedelta(frequency.first_within_days or 0)
    if frequency.first_within_days is not None and first_due >= known_from:
        found.append(Turn(first_due, "This is the initial inspection.", next(iter(dates), None)))
    if frequency.months and frequency.by_calendar:
        found += [
            Turn(period.end, f"This is for {period}.", next(filter(period.holds, dates), None), lapses=True)
            for period in _periods(frequency.months, days)
            if period.end >= max(known_from, first_due)
        ]
    elif frequency.months:
        found += _rolling(frequency.months, days.start, dates, known_from, has_initial=bool(found))
    # Of those due on one day, the last to be met speaks for all.
    by_day = {turn.due: turn for turn in sorted(found, key=lambda turn: turn.made or date.max)}
    return [by_day[day] for day in sorted(by_day) if day <= days.end]


def _periods(months: int, days: Span) -> Iterator[Span]:
    start = date(days.start.year, (days.start.month - 1) // months * months + 1, 1)
    while start <= days.end:
        after = start + relativedelta(months=months)
        if start >= days.start or (months == 12 and days.start + LEAST_OF_A_YEAR <= after):
            yield Span(start, after - DAY)
        start = after


def _rolling(
    months: int, start: date, dates: list[date], known_from: date, *, has_initial: bool
) -> Iterator[Turn]:
    floor = max(start, known_from)
    earlier = [day for day in dates if day < floor]
    anchors = [*earlier[-1:], *dates[len(earlier) :]]
    if not (earlier or has_initial):
        due = start + relativedelta(months=months)
        why = f"No earlier one is on record, so this is counted from {long_date(start)}."
        yield Turn(max(due, floor), why, next(iter(anchors), None))
    for last, following in zip(anchors, [*anchors[1:], None], strict=False):
        due = last + relativedelta(months=months)
        yield Turn(max(due, floor), f"The last was on {long_date(last)}.", following)
