"""Reading a site's stored ledger: totals that carry their gaps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache
from math import fsum
from typing import Any, Literal

from calculations.days import Days
from calculations.years import Span, common
from compliance.emissions import building, storing
from compliance.emissions import points as site_points
from compliance.emissions.combustion import AcidGas
from compliance.emissions.lines import (
    Gap,
    Line,
    Origin,
    Total,
    calendar_year,
    month_of,
    rolling,
    whole_months,
)
from compliance.emissions.models import PointMonth, StaleMonths
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Pollutant, Substance
from compliance.emissions.storing import Entry
from compliance.imports.faults import quoted
from compliance.plant.models import Chemical, Site
from compliance.production.models import Recipe
from compliance.records.kinds import add_url, kind_of
from compliance.records.query_cache import shared

Points = Iterable[Point] | None
"""None is all of the site's."""
Grouping = Literal["month", "point", "source", "recipe", "origin"]

NOT_CALCULATED = "This month has not been calculated yet."


class _Stored:
    """Those of a site's months that have been read, by point and month. A page's ledgers share them."""

    def __init__(self, site: Site) -> None:
        # Asked first, or a job could end in between and the old figures pass for current.
        self.is_recalculating = StaleMonths.objects.filter(site=site).exists()
        self.site, self.points = site, site_points.at(site)
        self.entries: dict[tuple[str, date], list[Entry]] = {}
        self.gaps: dict[tuple[str, date], list[Gap]] = {}
        self.counted = cache(self._count)
        self._months: set[date] = set()
        self._acid_gas = AcidGas(site)
        self._acids_entered = cache(self._acids_in)

    def read(self, months: Iterable[date]) -> None:
        unread = set(months) - self._months
        rows = PointMonth.objects.filter(site=self.site, month__in=unread)
        stored = {(key, month): own for key, month, own in rows.values_list("point", "month", "figures")}
        for point in self.points:
            for month in unread:
                figures = stored.get(cell := (point.key, month))
                self.entries[cell] = storing.entries_in(figures, point, month) if figures else []
                self.gaps[cell] = (
                    storing.gaps_in(figures, point, month) if figures else _unstored(point, month)
                )
        self._months |= unread

    def _acids_in(self, month: date) -> set[str]:
        return self._acid_gas.entered(own for point in self.points for own in self.entries[point.key, month])

    def _count(self, pollutant: Pollutant, point: Point, month: date) -> tuple[list[Entry], list[Gap]]:
        counted, doubtful = list[Entry](), list[Entry]()
        for entry in self.entries[point.key, month]:
            if counts := pollutant.counts(entry.substance):
                counted.append(entry)
            elif counts is None and entry.emitted_kg:
                doubtful.append(entry)
        gaps = self.gaps[point.key, month]
        for halogen, entry in self._acid_gas.burned(self.entries[point.key, month]).items():
            if self._acid_gas.may_count(pollutant, halogen) and halogen not in self._acids_entered(month):
                gaps = [*gaps, self._acid_gas.gap(halogen, entry, month)]
        if not doubtful:
            return counted, gaps
        # An estimate that names a chemical gives all of it, whatever else it leaves unspeciated.
        if pollutant.substance:
            named = {(entry.origin, entry.days) for entry in counted if entry.origin != Origin.ROUTINE}
            doubtful = [entry for entry in doubtful if (entry.origin, entry.days) not in named]
        substances = dict.fromkeys(entry.substance for entry in doubtful)
        return counted, [*gaps, *(cannot_tell(pollutant, own, point, month) for own in substances)]


@shared
def _stored_at(site: Site) -> list[_Stored]:
    return [_Stored(site)]


class Ledger:
    """Some whole months of a site, read once. A month that is yet to begin has neither figures nor gaps."""

    def __init__(self, site: Site, span: Span) -> None:
        self.site, self.span = site, whole_months(span)
        (stored,) = _stored_at(site)
        self.is_recalculating, self.points = stored.is_recalculating, list(stored.points)
        self.months = list(common(self.span, Span(date.min, site.today())).months())
        stored.read(self.months)
        self._entries, self._gaps, self._counted = stored.entries, stored.gaps, stored.counted

    @property
    def entries(self) -> list[Entry]:
        return self.entries_of()

    def entries_of(self, span: Span | None = None, points: Points = None) -> list[Entry]:
        return [
            entry for point, month in self._cells(span, points) for entry in self._entries[point.key, month]
        ]

    def gaps(self, span: Span | None = None, points: Points = None) -> list[Gap]:
        """Those that concern every pollutant."""
        return [gap for point, month in self._cells(span, points) for gap in self._gaps[point.key, month]]

    def total(self, pollutant: Pollutant, span: Span | None = None, points: Points = None) -> Total:
        entries, gaps = list[Entry](), list[Gap]()
        for point, month in self._cells(span, points):
            counted, lacking = self._counted(pollutant, point, month)
            entries += counted
            gaps += lacking
        return _total(entries, gaps)

    def rolling(self, pollutant: Pollutant, month: date, points: Points = None) -> Total:
        return self.total(pollutant, rolling(month), points)

    def year(self, pollutant: Pollutant, year: int, points: Points = None) -> Total:
        return self.total(pollutant, calendar_year(year), points)

    def by(
        self, grouping: Grouping, pollutant: Pollutant, span: Span | None = None, points: Points = None
    ) -> dict[Any, Total]:
        """By a month's first day, `Point`, `Source`, `Recipe` or `Origin`. None gathers what has no such."""
        if grouping in ("recipe", "origin"):
            return self._by_line(grouping, pollutant, span, points)
        entries, gaps = defaultdict[Any, list[Entry]](list), defaultdict[Any, list[Gap]](list)
        for point, month in self._cells(span, points):
            key = month if grouping == "month" else point if grouping == "point" else point.source
            counted, lacking = self._counted(pollutant, point, month)
            entries[key] += counted
            gaps[key] += lacking
        return {key: _total(own, gaps[key]) for key, own in entries.items()}

    def by_chemical(self, span: Span | None = None, points: Points = None) -> dict[Substance, Total]:
        """The most emitted first. A chemical has its name and flags of the latest month that it is in."""
        cells = sorted(self._cells(span, points), key=lambda cell: cell[1])
        entries, latest = defaultdict[Any, list[Entry]](list), dict[Any, Substance]()
        gaps, unspeciated = list[Gap](), list[tuple[Point, date]]()
        for point, month in cells:
            gaps += self._gaps[point.key, month]
            own = self._entries[point.key, month]
            unspeciated += [(point, month)] if any(not entry.substance.chemical_id for entry in own) else []
            for entry in own:
                key = entry.substance.chemical_id or entry.substance
                entries[key].append(entry)
                latest[key] = entry.substance
        totals = {}
        for key, substance in latest.items():
            asked = unspeciated if substance.chemical_id else ()
            pollutant = Pollutant(substance.name, substance)
            doubts = [gap for point, month in asked for gap in self._counted(pollutant, point, month)[1]]
            totals[substance] = _total(entries[key], dict.fromkeys([*gaps, *doubts]))
        return dict(sorted(totals.items(), key=lambda item: -item[1].emitted_kg))

    def _by_line(
        self, grouping: str, pollutant: Pollutant, span: Span | None, points: Points
    ) -> dict[Any, Total]:
        """What is missing from a point's month may be missing from any of that point's groups."""
        entries, gaps = defaultdict[Any, list[Entry]](list), list[Gap]()
        for point, month in self._cells(span, points):
            counted, lacking = self._counted(pollutant, point, month)
            gaps += lacking
            for entry in counted:
                entries[entry.origin if grouping == "origin" else entry.recipe_id].append(entry)
        recipes = Recipe.everything.in_bulk(list(filter(None, entries))) if grouping == "recipe" else {}
        totals = {}
        for key, own in entries.items():
            keys = {entry.point.key for entry in own}
            totals[recipes.get(key, key)] = _total(own, (gap for gap in gaps if gap.point in keys))
        return totals

    def _cells(self, span: Span | None, points: Points) -> Iterator[tuple[Point, date]]:
        span = whole_months(span) if span else self.span
        if span.start < self.span.start or span.end > self.span.end:
            raise ValueError(f"Only {self.span} were read, and {span} were asked for.")
        months = [month for month in self.months if span.holds(month)]
        chosen = self.points if points is None else dict.fromkeys(points)
        return ((point, month) for point in chosen for month in months)


def cannot_tell(pollutant: Pollutant, substance: Substance, point: Point, month: date) -> Gap:
    if substance.chemical_id:
        url = kind_of(Chemical).url("edit", pk=substance.chemical_id)
        return Gap(point.key, month, f"It is not on record whether {substance} is a {pollutant}.", url)
    if substance.is_hap is substance.is_voc is None:
        what = f"{quoted(substance.name)} is not a chemical on record, so it may count as {pollutant}."
        return Gap(point.key, month, what, add_url(Chemical, name=substance.name))
    what = f"Some of its emissions are not given by chemical, so their {pollutant} is not known."
    return Gap(point.key, month, what, point.record.get_absolute_url())


def _total(entries: list[Entry], gaps: Iterable[Gap]) -> Total:
    return Total(
        fsum([entry.uncontrolled_kg for entry in entries]),
        fsum([entry.emitted_kg for entry in entries]),
        tuple(gaps),
        fsum([entry.unshown_kg for entry in entries]),
    )


def _unstored(point: Point, month: date) -> list[Gap]:
    days = Days(month_of(month))
    if (point.recorded_days & days).spans:
        return [Gap(point.key, month, NOT_CALCULATED)]
    return [building.no_opening_balance(point, month)] if (point.earlier_days & days).spans else []


def behind(point: Point, month: date) -> list[Line]:
    """The lines of a point's month, with their calculations, from the records as they are now."""
    cell = building.months_of([point], month_of(month)).get((point.key, month))
    return cell.lines if cell else []
