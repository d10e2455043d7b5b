"""The columns of the emissions page: months, rolling totals or calendar years."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from calculations.years import DAY, Span, common
from compliance.emissions.lines import calendar_year, last_complete_month, month_of, rolling

MOST_YEARS = 5


class Period(NamedTuple):
    label: str
    year: str
    span: Span
    is_running: bool = False
    is_sum: bool = False
    """Whether it adds up the columns before it."""


def _is_running(span: Span, today: date) -> bool:
    return span.end > month_of(last_complete_month(today)).end


def months(last: date, today: date, records_start: date) -> list[Period]:
    """Twelve and their sum, and then the running month if it is the next."""

    def column(month: date) -> Period:
        return Period(f"{month:%b}", str(month.year), month_of(month), _is_running(month_of(month), today))

    whole, following = rolling(last), month_of(last).end + DAY
    running = [column(following)] if following <= today and column(following).is_running else []
    total = Period("12 months", "", whole, _is_running(whole, today), is_sum=True)
    return [*map(column, whole.months()), total, *running]


def rolling_totals(last: date, today: date, records_start: date) -> list[Period]:
    return [
        Period(f"{month:%b}", str(month.year), rolling(month), _is_running(rolling(month), today))
        for month in rolling(last).months()
    ]


def years(last: date, today: date, records_start: date) -> list[Period]:
    """Up to the running one, unless an earlier month than the last complete one was chosen."""
    latest = today.year if last >= last_complete_month(today) else last.year
    first = min(max(latest - MOST_YEARS + 1, records_start.year), last.year)
    begun = Span(date.min, month_of(today).end)
    return [
        Period(str(days.start.year), "", common(days, begun), _is_running(days, today))
        for days in map(calendar_year, range(first, latest + 1))
    ]


class Basis(NamedTuple):
    label: str
    column: str
    """What a column is, to follow "by"."""
    periods: Callable[[date, date, date], list[Period]]


BASES = {
    "month": Basis("Monthly", "month", months),
    "rolling": Basis("Rolling 12 months", "rolling 12 months", rolling_totals),
    "year": Basis("Calendar years", "calendar year", years),
}
