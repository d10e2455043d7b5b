"""§63.1322(f)(1)(ii) and (g)(1)(ii): the mass charged in a year, against the limitation."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from calculations.figures import compare
from calculations.years import DAY, Span

RATE_DAYS = 90
"""The present rate is the mean of this many days, or of as many of the year's as have records."""


class Limit(NamedTuple):
    counts: str
    """What it limits: "hap" or "material"."""
    kg: float
    start: date
    end: date | None = None


def limit_on(limits: Sequence[Limit], day: date) -> Limit | None:
    """The limit in force on a day: the last to have started, unless it has ended."""
    latest = max(
        (limit for limit in limits if limit.start <= day), key=lambda begun: begun.start, default=None
    )
    return latest if latest and (latest.end is None or day <= latest.end) else None


def stretches(limits: Sequence[Limit], span: Span) -> Iterator[tuple[Span, Limit | None]]:
    """A span's days in order, in runs that have the same limit in force, or none."""
    day = span.start
    while day <= span.end:
        limit = limit_on(limits, day)
        replaced = (limit.start - DAY for limit in limits if limit.start > day)
        last = min(span.end, (limit and limit.end) or date.max, *replaced)
        yield Span(day, last), limit
        day = last + DAY


class Opening(NamedTuple):
    """What is known of an operating year's days before its batch log starts."""

    recorded_from: date
    """The log's first day."""
    last_day: date = date.min
    """The day through which `charged_kg` runs, from the year's start."""
    charged_kg: Mapping[str, float] = {}


@dataclass(frozen=True)
class Usage:
    """An operating year's mass input, up to the end of some day."""

    year: Span
    span: Span
    """The part of the year that is counted: from its start to the last day that had a limit."""
    limit: Limit
    """The limit that the year is judged against: the last one in force."""
    limits: list[Limit]
    """Every limit that was in force, in order."""
    cumulative_kg: list[float]
    """The mass at the end of each day of `span`, of what `limit` counts."""
    days_over: list[Span]
    """The days on which the mass had passed the limit then in force."""
    days_recorded: int
    """How many of the last days of `span` the log covers."""
    opening_kg: float | None
    """The part of the mass that was given as one total for the days before those."""
    unrecorded: Span | None
    """The days whose charges are unknown. With any, each mass here is only the least that was charged."""

    @property
    def complete(self) -> bool:
        return self.unrecorded is None

    @property
    def mass_kg(self) -> float:
        return self.cumulative_kg[-1]

    @property
    def share(self) -> float:
        return self.mass_kg / self.limit.kg

    @property
    def within_limit(self) -> bool:
        """Of the mass that is on record, which may not be all."""
        return compare(self.mass_kg, self.limit.kg) <= 0

    @property
    def remaining_kg(self) -> float:
        return max(self.limit.kg - self.mass_kg, 0)

    @property
    def kg_per_day(self) -> float:
        if not (days := min(RATE_DAYS, self.days_recorded)):
            return 0.0
        earlier = self.cumulative_kg[-days - 1] if days < len(self.cumulative_kg) else 0
        return (self.mass_kg - earlier) / days

    @property
    def reached_on(self) -> date | None:
        """When the limit was reached, or will be at the present rate; None if it or the year ends first."""
        for day, mass_kg in zip(self.span.days(), self.cumulative_kg, strict=True):
            if compare(mass_kg, self.limit.kg) >= 0:
                return day
        days_left = (min(self.year.end, self.limit.end or date.max) - self.span.end).days
        if compare(self.mass_kg + days_left * self.kg_per_day, self.limit.kg) < 0:
            return None
        return self.span.end + DAY * math.ceil(round(self.remaining_kg / self.kg_per_day, 9))

    def batches_left(self, charged_per_batch_kg: float) -> int:
        return math.floor(round(self.remaining_kg / charged_per_batch_kg, 9))


def usage(
    *,
    year: Span,
    through: date,
    limits: Sequence[Limit],
    charged_kg: Mapping[date, Mapping[str, float]],
    opening: Opening | None = None,
) -> Usage | None:
    """Add up each day's charges and judge them. None if no limit was in force on any day with records."""
    opening = opening or Opening(year.start)
    runs = stretches(limits, Span(year.start, min(through, year.end)))
    limited = {day: limit for days, limit in runs if limit for day in days.days()}
    if not limited or max(limited) < opening.recorded_from:
        return None
    span = Span(year.start, max(limited))
    last = limited[span.end]
    totals = dict.fromkeys((limit.counts for limit in limited.values()), 0.0)
    cumulative: list[float] = []
    days_over: list[Span] = []
    for day in span.days():
        if day in charged_kg:
            for counts in totals:
                totals[counts] += charged_kg[day][counts]
        if day == opening.last_day:
            for counts in totals:
                totals[counts] += opening.charged_kg.get(counts, 0.0)
        cumulative.append(totals[last.counts])
        if (limit := limited.get(day)) and compare(totals[limit.counts], limit.kg) > 0:
            continues = days_over and days_over[-1].end == day - DAY
            days_over.append(Span(days_over.pop().start if continues else day, day))
    opened = totals.keys() <= opening.charged_kg.keys()
    unrecorded = Span(opening.last_day + DAY if opened else year.start, opening.recorded_from - DAY)
    return Usage(
        year,
        span,
        last,
        list(dict.fromkeys(limited.values())),
        cumulative,
        days_over,
        days_recorded=Span(opening.recorded_from, span.end).length,
        opening_kg=opening.charged_kg.get(last.counts),
        unrecorded=unrecorded if unrecorded.length > 0 else None,
    )


def emissions_at_limit_kg(*, annual_emissions_kg: float, planned_charge_kg: float, limit_kg: float) -> float:
    """§63.1326(a)(3)(i): planned emissions × limit / planned mass charged.

    >>> emissions_at_limit_kg(annual_emissions_kg=9000, planned_charge_kg=1000, limit_kg=1200)
    10800.0
    """
    return annual_emissions_kg * limit_kg / planned_charge_kg
