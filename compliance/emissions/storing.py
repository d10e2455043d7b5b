"""A point's month as it is stored: compact JSON, so that five years are a few thousand rows."""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from calculations.years import Span
from compliance.emissions.lines import Gap, Line, Method, Origin
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Substance

Figures = Mapping[str, list[Any]]


class Entry(NamedTuple):
    """One substance of one stored line."""

    point: Point
    month: date
    substance: Substance
    recipe_id: int | None
    origin: Origin
    uncontrolled_kg: float
    emitted_kg: float
    device_id: int | None
    method: Method
    days: Span
    unshown_kg: float
    is_worst_case: bool = False


def packed(lines: Iterable[Line], gaps: Iterable[Gap]) -> Figures:
    return {
        "lines": [
            (
                line.days.start.day,
                line.days.end.day,
                line.origin,
                line.method,
                line.recipe.pk if line.recipe else None,
                line.device.pk if line.device else None,
                line.is_worst_case,
                line.masses,
            )
            for line in lines
        ],
        "gaps": [(gap.what, gap.remedy_url) for gap in dict.fromkeys(gaps)],
    }


_ORIGINS, _METHODS = ({choice.value: choice for choice in choices} for choices in (Origin, Method))


_substance = lru_cache(maxsize=4096)(Substance)
"""A year of a large site has some 20,000 entries, and only a few substances."""


def entries_in(figures: Figures, point: Point, month: date) -> list[Entry]:
    entries = []
    for first, last, origin_value, method_value, recipe, device, is_worst_case, masses in figures["lines"]:
        days = _days(month, first, last)
        origin: Any = _ORIGINS[origin_value]
        method: Any = _METHODS[method_value]
        for own, before, emitted, unshown in masses:
            entries.append(
                Entry(
                    point,
                    month,
                    _substance(*own),
                    recipe,
                    origin,
                    before,
                    emitted,
                    device,
                    method,
                    days,
                    unshown,
                    is_worst_case,
                )
            )
    return entries


@lru_cache(maxsize=4096)
def _days(month: date, first: int, last: int) -> Span:
    return Span(month.replace(day=first), month.replace(day=last))


def gaps_in(figures: Figures, point: Point, month: date) -> list[Gap]:
    return [Gap(point.key, month, what, url) for what, url in figures["gaps"]]
