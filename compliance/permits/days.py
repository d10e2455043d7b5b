"""What limits on an hour and on a batch have in common: each day is judged by its highest figure."""

import math
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from calculations.trace import Step
from calculations.years import Span, common, long_date
from compliance.emissions.building import no_opening_balance
from compliance.emissions.lines import month_of
from compliance.permits.coverage import Coverage
from compliance.permits.models import PermitLimit
from compliance.permits.readings import Lack, Reading, figure, lacks_of, recalculating
from compliance.requirements.model import Remedy


class Highest(NamedTuple):
    least: float
    most: float
    lacks: Sequence[Lack]
    """Why they differ."""
    parts: Sequence[tuple[str, float]] = ()
    """What went into them, for the calculation. None names a recipe."""
    on_some_day: float = 0
    """What this day or another of its month is sure to have reached."""


def readings(
    coverage: Coverage, span: Span, highest: Callable[[date], Highest], formula: str
) -> Iterator[Reading]:
    """A month with a gap in its records may lack the very batch that was highest."""
    today = coverage.emissions.today

    @cache
    def missing(month: date) -> list[Lack]:
        gaps = () if month_of(month).end > today else coverage.of_month(month).gaps
        # An opening balance would show nothing of an hour or a batch, so it is not asked for.
        openings = {no_opening_balance(point, month) for point in coverage.points} if gaps else ()
        return [*coverage.faults, *lacks_of((gap for gap in gaps if gap not in openings), coverage.points)]

    late = [point for point in coverage.points if span.start < point.records_start]

    def unrecorded(day: date) -> Iterator[Lack]:
        for point in (point for point in late if day < point.records_start and day in point.earlier_days):
            remedy = Remedy.edit("Start the source's records earlier", point.source or point.record)
            yield Lack(f"The records of {point} start on {long_date(point.records_start)}.", remedy)

    for held, limit in coverage.limit.in_force():
        for day in common(held, span).days():
            found, days = highest(day), Span(day, day)
            gaps = [*missing(day.replace(day=1)), *unrecorded(day)]
            yield Reading(
                limit,
                days,
                days,
                value=found.least,
                least=found.least,
                most=math.inf if gaps else found.most,
                lacks=[recalculating()] if coverage.is_stale else list(dict.fromkeys([*gaps, *found.lacks])),
                is_running=month_of(day).end > today,
                is_stale=coverage.is_stale,
                on_some_day=found.on_some_day,
                calculate=partial(_calculation, limit, day, formula, found),
            )


def _calculation(limit: PermitLimit, day: date, formula: str, found: Highest) -> Step:
    inputs = [figure(limit, name, value) for name, value in found.parts if value and math.isfinite(value)]
    result = figure(limit, "At least" if found.most > found.least else "Highest", found.least)
    return Step(f"Highest on {long_date(day)}", limit.citation, formula, inputs, result)
