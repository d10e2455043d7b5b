"""Working out points' months from the records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from calculations.days import Days
from calculations.years import Span, common, long_date
from compliance.emissions import estimates, providers
from compliance.emissions.lines import Gap, Line, month_of, whole_months
from compliance.emissions.models import OpeningBalance
from compliance.emissions.points import Point
from compliance.records.kinds import add_url

NOTHING_RECORDED = "Nothing is on record for this month."


@dataclass(slots=True)
class Cell:
    lines: list[Line] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    def add(self, found: Line | Gap) -> None:
        if isinstance(found, Gap):
            self.gaps.append(found)
        else:
            self.lines.append(found)


def months_of(
    points: Sequence[Point], span: Span, instead: Mapping[str, providers.Lines] | None = None
) -> dict[tuple[str, date], Cell]:
    """By point key and month, up to the running one. The points are of one site.

    `instead` has, by a provider's name, another way to find its lines.
    """
    if not points:
        return {}
    span = common(whole_months(span), Span(date.min, month_of(points[0].site.today()).end))
    cells = {(point.key, month): Cell() for point in points for month in _months(point.recorded_days, span)}
    by_key = {point.key: point for point in points}
    _add_to(cells, _routine(points, span, instead or {}))
    for (key, month), cell in cells.items():
        if not (cell.lines or cell.gaps):
            cell.add(Gap(key, month, NOTHING_RECORDED, by_key[key].record.get_absolute_url()))
    _add_to(cells, estimates.events(points, span))
    opened = set()
    for line in estimates.opening_balances(points, span):
        opened.add((line.point.key, line.month))
        cells.setdefault((line.point.key, line.month), Cell()).add(line)
    for point in points:
        first = point.key, point.records_start.replace(day=1)
        if first in cells and first not in opened and point.earlier_days & Days(month_of(first[1])):
            cells[first].add(no_opening_balance(point, first[1]))
    return cells


def _add_to(cells: Mapping[tuple[str, date], Cell], found: Iterable[Line | Gap]) -> None:
    for own in found:
        if cell := cells.get((own.point if isinstance(own, Gap) else own.point.key, own.month)):
            cell.add(own)


def _months(days: Days, span: Span) -> Iterator[date]:
    return (month for own in (days & Days(span)).spans for month in own.months())


def _routine(
    points: Sequence[Point], span: Span, instead: Mapping[str, providers.Lines]
) -> Iterator[Line | Gap]:
    kinds = defaultdict(list)
    for point in (part for whole in points for part in whole.parts or [whole]):
        if (point.recorded_days & Days(span)).spans:
            kinds[point.provider].append(point)
    for name, own in kinds.items():
        first = max(span.start, min(point.recorded_days.first for point in own))
        lines = instead.get(name, providers.REGISTERED[name].lines)
        yield from lines(own, whole_months(Span(first, span.end)))


def no_opening_balance(point: Point, month: date) -> Gap:
    what = f"The records start on {long_date(point.records_start)}, and this month has no opening balance."
    return Gap(point.key, month, what, add_url(OpeningBalance, site=point.site, point=point, month=month))
