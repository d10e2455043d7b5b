"""Limits on a month, a calendar year or a rolling 12 months: their readings and their forecast."""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from calculations.figures import compare
from calculations.trace import Step
from calculations.years import Span, common, long_date
from compliance.emissions.lines import month_of, rolling
from compliance.permits.coverage import Amount, Coverage
from compliance.permits.models.limits import Basis, PermitLimit
from compliance.permits.readings import Lack, Reading, figure, lacks_of, recalculating
from compliance.requirements.model import Remedy

MONTHS_OF_PACE = 3
"""Ventbook's own choice, and no figure of any rule."""


def readings(coverage: Coverage, span: Span) -> Iterator[Reading]:
    """One for each month. Where the limit changed within a month, its last value there judges the total."""
    in_force = list(coverage.limit.in_force())
    for month in span.months():
        if held := [
            (days, own) for whole, own in in_force if (days := common(whole, month_of(month))).length > 0
        ]:
            yield _reading(coverage, held[-1][1], Span(held[0][0].start, held[-1][0].end))


def _reading(coverage: Coverage, limit: PermitLimit, days: Span) -> Reading:
    period, today = limit.period(days.start), coverage.emissions.today
    months = {month: coverage.of_month(month) for month in period.months()}
    total = math.fsum(amount.value for amount in months.values())
    gaps = [gap for amount in months.values() for gap in amount.gaps]
    lacks = [*coverage.faults, *lacks_of(gaps, coverage.points)]
    least = total - math.fsum(amount.unshown for amount in months.values())
    most = math.inf if lacks else total
    lacks += dict.fromkeys(doubt for amount in months.values() for doubt in amount.doubts)
    if (
        compare(least, limit.allowed) > 0
        and (start := _start_of_its_count(coverage, days, least)) > period.start
    ):
        least = math.fsum(amount.value - amount.unshown for month, amount in months.items() if month >= start)
        lacks.insert(0, _unsettled_start(limit, start))
    if is_stale := coverage.is_stale:
        lacks = [recalculating()]
    worst_case = math.fsum(amount.worst_case for amount in months.values())
    is_running, one_hap = period.end > today, str(coverage.one_hap or "")
    calculate = partial(_calculation, limit, months)
    return Reading(
        limit,
        days,
        period,
        total,
        least,
        most,
        lacks,
        is_running,
        is_stale,
        one_hap,
        worst_case=worst_case,
        calculate=calculate,
    )


def _start_of_its_count(coverage: Coverage, days: Span, total: float) -> date:
    """Since when, with no break, there has been a limit that a total is over. Permits differ on whether a
    new or a lowered limit counts what was emitted before it, and only `counted_from` settles that.
    """
    if coverage.limit.counted_from:
        return date.min
    start = days.end
    for span, limit in reversed(list(coverage.limit.in_force())):
        if span.start <= start and (start - span.end).days <= 1 and compare(total, limit.allowed) > 0:
            start = span.start
    return start


def _unsettled_start(limit: PermitLimit, start: date) -> Lack:
    sentence = (
        f"The limit took effect on {long_date(start)}, and the permit may not count the earlier days "
        "in this total."
    )
    return Lack(sentence, Remedy.edit(f"Enter the month from which {limit.citation} is counted", limit))


def _calculation(limit: PermitLimit, months: Mapping[date, Amount]) -> Step:
    inputs = [
        figure(limit, f"{month:%B %Y}{', at least' if amount.gaps else ''}", amount.value)
        if amount.value or not amount.gaps
        else figure(limit, f"{month:%B %Y}", 0)._replace(value="Missing", unit="")
        for month, amount in months.items()
    ]
    result = figure(limit, "Total", math.fsum(amount.value for amount in months.values()))
    return Step(f"Total to {max(months):%B %Y}", limit.citation, "The sum of the months", inputs, result)


class Projected(NamedTuple):
    month: date
    value: float
    limit: PermitLimit
    at_least: bool

    @property
    def is_over(self) -> bool:
        return compare(self.value, self.limit.allowed) > 0


class Forecast(NamedTuple):
    """The totals at the ends of the coming months, if each day goes as the latest complete months went."""

    based_on: list[date]
    per_day: float
    totals: list[Projected]

    @property
    def first_over(self) -> Projected | None:
        return next((total for total in self.totals if total.is_over), None)

    @property
    def in_words(self) -> str:
        first, last, over = self.totals[0], self.totals[-1], self.first_over
        under = next((total for total in self.totals if not total.is_over and not total.at_least), None)
        months = " to ".join(dict.fromkeys(f"{self.based_on[end]:%B %Y}" for end in (0, -1)))
        told = (
            f"At the pace of {months}, the total would be {'at least ' if last.at_least else ''}"
            f"{last.limit.amount(last.value)} at the end of {last.month:%B %Y}."
        )
        if over is None:
            return (
                told
                if any(total.at_least for total in self.totals)
                else f"{told} It would stay within the limit."
            )
        if over is not first:
            return f"{told} It would pass the limit in {over.month:%B %Y}."
        again = f", and within it again in {under.month:%B %Y}" if under else ""
        return f"{told} It would be over the limit in {first.month:%B %Y}{again}."


def forecast(coverage: Coverage, day: date) -> Forecast | None:
    """None if no month of the last twelve is complete, or the limit's period ends with the day."""
    limit, this_month = coverage.limit, day.replace(day=1)
    ended = [month for month in rolling(this_month).months() if month_of(month).end <= day]
    based_on = [month for month in ended if not coverage.of_month(month).gaps][-MONTHS_OF_PACE:]
    if not based_on or coverage.faults:
        return None
    per_day = math.fsum(coverage.of_month(month).value for month in based_on)
    per_day /= sum(month_of(month).length for month in based_on)

    def expected(month: date) -> float:
        days = month_of(month)
        if days.end <= day:
            return coverage.of_month(month).value
        so_far = coverage.of_month(month) if month == this_month else None
        if so_far and not so_far.gaps and day == coverage.emissions.today:
            return so_far.value + per_day * (days.end - day).days
        return max(so_far.value if so_far else 0, per_day * days.length)

    ahead = {Basis.ROLLING: 11, Basis.YEAR: 12 - day.month, Basis.MONTH: 0}[Basis(limit.basis)]
    in_force, totals = list(limit.in_force()), []
    for month in Span(this_month, this_month + relativedelta(months=ahead)).months():
        held = [own for span, own in in_force if common(span, month_of(month)).length > 0]
        if held and month not in ended:
            months = list(limit.period(month).months())
            at_least = any(coverage.of_month(earlier).gaps for earlier in months if earlier in ended)
            totals.append(Projected(month, math.fsum(map(expected, months)), held[-1], at_least))
    return Forecast(based_on, per_day, totals) if totals else None
