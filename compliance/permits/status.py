"""Where each of a site's limits stands: its readings over some days, and its headroom on one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from calculations.figures import compare
from calculations.years import Span, common
from compliance.emissions.lines import calendar_year, last_complete_month, month_of, rolling
from compliance.emissions.points import in_tag_order
from compliance.permits import batches, hourly, totals
from compliance.permits.coverage import Coverage
from compliance.permits.models.limits import RATES, Basis, PermitLimit
from compliance.permits.readings import WARNING_SHARE, Reading
from compliance.permits.site_emissions import covering
from compliance.permits.terms import limits_at
from compliance.plant.models import Site, UnitOperation
from compliance.production.models import Recipe
from compliance.records import query_cache
from compliance.requirements.model import State
from compliance.requirements.sites import recorded_days


def readings(coverage: Coverage, span: Span) -> list[Reading]:
    """In order, for the months or the days of a span on which the limit is in force."""
    limit, span = coverage.limit, common(span, Span(date.min, coverage.emissions.today))
    if not limit.is_a_total:
        return list((hourly if limit.basis in RATES else batches).readings(coverage, span))
    return list(map(gravest, zip(*(totals.readings(part, span) for part in coverage.parts), strict=True)))


def gravest(found: Iterable[Reading]) -> Reading:
    """The one nearest its limit, of those that exceed it or else of those that cannot tell."""
    ranks = {False: 2, None: 1, True: 0}
    return max(
        found,
        key=lambda own: (0 if own.state is State.NOT_YET_DUE else ranks[own.within], own.share, own.most),
    )


@dataclass(frozen=True)
class LimitStatus:
    coverage: Coverage
    on: date
    recent: Sequence[Reading]
    """Those of the last complete month, and of any that has begun since."""

    @property
    def limit(self) -> PermitLimit:
        return self.reading.limit

    @cached_property
    def reading(self) -> Reading:
        """The worst recent day, or last month's total, or the running month's if that tells more."""
        limit, ended, latest = self.coverage.limit, self.recent[0], self.recent[-1]
        if not limit.is_a_total:
            return gravest(self.recent)
        is_a_new_year = limit.basis == Basis.YEAR and latest.month.year > ended.month.year
        tells_more = latest.within is False or (latest.within and latest.share >= ended.share)
        return latest if limit.basis != Basis.ROLLING and (is_a_new_year or tells_more) else ended

    @property
    def running(self) -> Reading | None:
        """The total as far as the next month has got, if that is not the reading itself."""
        return self.recent[-1] if self.limit.is_a_total and self.recent[-1] is not self.reading else None

    @property
    def last_day_of_the_period(self) -> date:
        return calendar_year(self.on.year).end if self.limit.basis == Basis.YEAR else month_of(self.on).end

    @cached_property
    def forecast(self) -> totals.Forecast | None:
        found = (totals.forecast(part, self.on) for part in self.coverage.parts if self.limit.is_a_total)
        return max(
            filter(None, found), key=lambda own: max(total.value for total in own.totals), default=None
        )

    @cached_property
    def fits(self) -> list[batches.Fit]:
        """How many more batches of each recipe the open period has room for."""
        fewest: dict[tuple[Recipe, UnitOperation], batches.Fit] = {}
        for part in self.coverage.parts if self.limit.is_a_total else ():
            (so_far,) = totals.readings(part, Span(self.on, self.on))
            for fit in batches.fits(part, so_far, self.on):
                known = fewest.setdefault((fit.recipe, fit.vessel), fit)
                fewest[fit.recipe, fit.vessel] = min(known, fit, key=lambda own: own.batches or 0)
        return sorted(
            fewest.values(), key=lambda fit: [in_tag_order(own.name) for own in (fit.vessel, fit.recipe)]
        )

    @property
    def is_near(self) -> bool:
        return compare(self.reading.warning_share, WARNING_SHARE) >= 0

    @property
    def label(self) -> str:
        if self.reading.is_stale:
            return "Recalculating"
        if self.reading.is_over:
            return "Over the limit"
        if self.reading.within is None and self.reading.is_running:
            return State.NOT_YET_DUE.label
        within = "Near the limit" if self.is_near else "Within the limit"
        return within if self.reading.within else "Undetermined"

    @property
    def tone(self) -> str:
        """The style of its tag."""
        return (
            "error"
            if self.reading.is_over
            else "good"
            if self.reading.within and not self.is_near
            else "warning"
        )


def status_of(coverage: Coverage, day: date) -> LimitStatus | None:
    """None if the limit is not in force on the day."""
    if not any(span.holds(day) for span, _ in coverage.limit.in_force()):
        return None
    recent = readings(coverage, Span(last_complete_month(day), day))
    return LimitStatus(coverage, day, recent) if recent else None


def statuses(site: Site, on: date | None = None) -> list[LimitStatus]:
    """Of the limits in force on a day, which is no later than today."""
    day = min(on or date.max, site.today())
    with query_cache.sharing():
        emissions = covering(site, Span(last_complete_month(day), day))
        return [status for limit in limits_at(site) if (status := status_of(Coverage(emissions, limit), day))]


def nearest_their_caps(sites: Iterable[Site], most: int = 5) -> list[LimitStatus]:
    """Today's, the fullest first. The template `permits/limits.html` shows them, given as `statuses`."""
    found = [status for site in sites for status in statuses(site)]
    return sorted(found, key=lambda status: -status.reading.warning_share)[:most]


class Exceedance(NamedTuple):
    limit: PermitLimit
    days: Span
    value: float
    """At least, in the terms of `allowed`: kg, kg an hour, m³, hours or batches."""
    allowed: float
    excess_kg: float | None
    """None for a throughput or a rate. Each month of a calendar year has only what it added."""
    detail: str


def exceedances(site: Site, span: Span) -> list[Exceedance]:
    """Each month in which a total was over its limit, and each day on which an hour or a batch was."""
    span = common(span, recorded_days(site))
    with query_cache.sharing():
        limits = limits_at(site) if span.length > 0 else []
        emissions = covering(site, span)
        return [found for limit in limits for found in _exceedances(Coverage(emissions, limit), span)]


def _exceedances(coverage: Coverage, span: Span) -> Iterator[Exceedance]:
    for reading in readings(coverage, span):
        if reading.state is State.NOT_MET:
            limit, excess = reading.limit, reading.least - reading.limit.allowed
            if limit.basis == Basis.YEAR:
                (part,) = (own for own in coverage.parts if str(own.one_hap or "") == reading.one_hap)
                added = part.of_month(reading.month)
                excess = min(excess, added.value - added.unshown)
            days = common(reading.days, Span(date.min, coverage.emissions.today))
            excess_kg = None if limit.throughput or limit.basis in RATES else excess
            yield Exceedance(limit, days, reading.least, limit.allowed, excess_kg, reading.detail)


def last_twelve_months(day: date) -> Span:
    """The complete ones, and any days since."""
    return Span(rolling(last_complete_month(day)).start, day)
