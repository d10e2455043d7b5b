"""All that a site's limits are judged from, each part read once and only if it is asked for."""

from collections import defaultdict
from datetime import date
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from calculations.years import DAY, Span, common
from compliance.emissions import points as site_points
from compliance.emissions.batch_log import Key, Log, Made
from compliance.emissions.control import LONGEST_BATCH, Controls
from compliance.emissions.lines import month_of, rolling, whole_months
from compliance.emissions.per_batch import Cycle, PerBatch
from compliance.emissions.site_points import provider
from compliance.emissions.site_points.rates import HourlyRate, Rates
from compliance.emissions.site_points.usage import Usage
from compliance.emissions.stacks.discharges import Discharges
from compliance.emissions.storing import Entry
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site, UnitOperation
from compliance.production.models import Recipe
from compliance.production.trains import Run
from compliance.records.dates.days import Day
from compliance.records.query_cache import shared


class Making(NamedTuple):
    """One batch of a recipe that starts in one vessel, on some day."""

    runs: list[Run]
    """In its vessel, and then down its train."""
    cycle: Cycle

    @property
    def recipe(self) -> Recipe:
        return self.runs[0].recipe

    @property
    def vessel(self) -> UnitOperation:
        return self.runs[0].vessel

    def reaches(self, point: site_points.Point) -> bool:
        return any(run.operation == point.operation for run in self.runs)


class SiteEmissions:
    """For judging some days. It also reads the eleven months before them, which their totals need."""

    def __init__(self, site: Site, span: Span) -> None:
        self.site, self.span, self.today = site, span, site.today()
        self.makings, self.logged = cache(self._makings), cache(self._logged)
        self._rates: list[tuple[Span, dict[str, HourlyRate]]] = []

    @cached_property
    def points(self) -> list[site_points.Point]:
        return site_points.at(self.site)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.site, Span(rolling(self.span.start).start, self.span.end))

    @cached_property
    def entries(self) -> dict[date, list[Entry]]:
        by_month = defaultdict(list)
        for entry in self.ledger.entries:
            by_month[entry.month].append(entry)
        return by_month

    @cached_property
    def discharges(self) -> Discharges:
        return Discharges(self.site)

    @cached_property
    def around(self) -> Span:
        """The months of the batches that may vent within an hour of its days."""
        months = whole_months(self.span)
        return whole_months(Span(months.start - LONGEST_BATCH, months.end + DAY))

    @cached_property
    def controls(self) -> Controls:
        return Controls(self.site, self.around)

    @cached_property
    def per_batch(self) -> PerBatch:
        return PerBatch(self.site, self.points, self.controls)

    @cached_property
    def log(self) -> Log:
        return self.log_of(self.around)

    def log_of(self, months: Span) -> Log:
        operations = self.per_batch.shelf.load(UnitOperation, pk__in=list(self.per_batch.vents))
        return Log(operations, months, self.per_batch.points)

    def _logged(self, operations: tuple[int, ...], span: Span) -> list[tuple[Key, Made, list[Cycle]]]:
        """Each batch that reached some unit operations, with what it vents in each of them."""
        parts: dict[tuple[Key, date, float | None, str], tuple[Made, dict[int, Cycle]]] = {}
        for operation, month in product(operations, span.months()):
            for key in self.log.totals[operation].get(month, ()):
                for made in self.log.made(operation, key, common(month_of(month), span)):
                    # Batches with no times are alike on their day, so one stands for them all.
                    name = "" if made.started is None else made.name
                    _, cycles = parts.setdefault((key, made.day, made.started, name), (made, {}))
                    cycles[operation] = self.per_batch.at(*key, operation, made.day)
        return [(key, made, list(cycles.values())) for (key, *_), (made, cycles) in parts.items()]

    def _makings(self, day: date, points: tuple[site_points.Point, ...] | None = None) -> list[Making]:
        """Of the recipes that are in production on a day. Given some points, only what they take."""
        per_batch = self.per_batch if points is None else PerBatch(self.site, points, self.controls)
        on = Day(day, per_batch.shelf)
        recipes = [recipe for recipe in on.serving(per_batch.recipes()) if recipe.in_production]
        return [
            Making(list(per_batch.trains.onward(start, on)), per_batch.on(recipe, day, start.vessel))
            for recipe in recipes
            for start in per_batch.trains.starts(recipe, on)
        ]

    @cached_property
    def steady(self) -> Rates:
        """The points that have no batches."""
        return Rates(self.site)

    def rates_on(self, day: date) -> dict[str, HourlyRate]:
        """By point key, of those in service."""
        if known := [rates for days, rates in self._rates if days.holds(day)]:
            return known[0]
        rates = self.steady.on(day)
        starts = (span.start for point in self.steady.points for span in point.days.spans)
        ends = [*(rate.until for rate in rates.values()), *(start - DAY for start in starts if start > day)]
        self._rates.append((Span(day, min(ends, default=date.max)), rates))
        return rates

    def usage(self, point: site_points.Point, days: Span) -> list[Usage]:
        """What a point with no batches did on some days."""
        return [usage for usage, _ in provider.periods(self.steady.records, point, days)]


@shared
def _already_read(site: Site) -> list[dict[Span, SiteEmissions]]:
    return [{}]


def covering(site: Site, span: Span) -> SiteEmissions:
    """While queries are shared, one that has read these days serves again. A dashboard asks twice."""
    (known,) = _already_read(site)
    if wider := [days for days in known if common(days, span) == span]:
        return known[wider[0]]
    return known.setdefault(span, SiteEmissions(site, span))
