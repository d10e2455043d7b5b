"""Telling people, once each, that 80% and 100% of a limit have been reached."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from dateutil.relativedelta import relativedelta

from calculations.figures import compare
from calculations.years import Span, common
from compliance.jobs import queue
from compliance.obligations import notices
from compliance.obligations.models import Notice
from compliance.permits import status
from compliance.permits.coverage import Coverage
from compliance.permits.models.limits import TOTALS, Basis, PermitLimit
from compliance.permits.readings import WARNING_SHARE, Reading
from compliance.permits.site_emissions import SiteEmissions
from compliance.permits.terms import limits_at
from compliance.plant.idling import unless_idle
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.records.changes import Edit, change, edited
from compliance.requirements.sites import recorded_days, sources_at
from compliance.tenancy.roles import Actor

SHARES = (1, WARNING_SHARE)
MONTHS_WATCHED = 3
"""A late entry can still take one of these past a share. An older month is no news."""


def follow_the_limits(edits: Sequence[Edit], **signal: Any) -> None:
    for site in {limit.site for limit in edited(edits, PermitLimit)}:
        _request(site)


def follow_the_ledger(site: Site, **signal: Any) -> None:
    if PermitLimit.objects.filter(site=site).exists():
        _request(site)


@unless_idle
def follow_the_clock(**signal: Any) -> None:
    """An edit can move a throughput, an hour or a batch, and leave the ledger's months as they were."""
    others = PermitLimit.objects.exclude(throughput="", basis__in=TOTALS)
    for site in Site.objects.filter(pk__in=others.values("site")):
        _request(site)


def _request(site: Site) -> None:
    if not queue.waiting(check, site):
        queue.enqueue(check, site, f"Check the permit limits of {site}", site_id=site.pk)


def check(site_id: int) -> None:
    site = Site.everything.get(pk=site_id)
    with query_cache.sharing():
        if not (sources := sources_at(site)):
            return
        first = site.today().replace(day=1) - relativedelta(months=MONTHS_WATCHED - 1)
        emissions = SiteEmissions(site, common(Span(first, date.max), recorded_days(site)))
        due = [notice for limit in limits_at(site) for notice in _due(Coverage(emissions, limit))]
    if due:
        with change(Actor.system()) as edits:
            for reading, share in due:
                limit = reading.limit
                has = "has" if compare(reading.share, share) >= 0 else "may have"
                name = f"{limit} {has} reached {share:.0%} of its limit of {limit.wording}"
                notices.post(
                    edits, _key(limit, share, reading.month), sources[0], name, reading.detail, limit
                )


def _key(limit: PermitLimit, share: float, month: date) -> str:
    return f"permit_limit:{limit.pk}:{month}:{share:.0%}"


def _due(coverage: Coverage) -> Iterator[tuple[Reading, float]]:
    """Each share is told again only after the limit's period has ended, or a month has been under it."""
    limit, months = coverage.limit, _by_month(coverage, coverage.emissions.span)
    if not months or coverage.is_stale:
        return
    told = _told(limit)
    for share in SHARES:
        reaching = (reading for reading in months if _has_reached(reading, share))
        for reading in reaching:
            earlier = (month for month, reached in told if reached >= share)
            if not any(_has_held(coverage, share, month, reading.month) for month in earlier):
                told.append((reading.month, share))
                yield reading, share


def _has_reached(reading: Reading, share: float) -> bool:
    return compare(reading.warning_share if share == WARNING_SHARE else reading.share, share) >= 0


def _told(limit: PermitLimit) -> list[tuple[date, float]]:
    keys = Notice.everything.filter(key__startswith=f"permit_limit:{limit.pk}:").values_list("key", flat=True)
    return [
        (date.fromisoformat(month), int(share[:-1]) / 100)
        for *_, month, share in (key.split(":") for key in keys)
    ]


def _has_held(coverage: Coverage, share: float, first: date, second: date) -> bool:
    """Whether two months lie in one stretch at or over a share. A month with a gap may have been."""
    limit = coverage.limit
    if first == second or limit.basis == Basis.MONTH:
        return first == second
    if limit.basis == Basis.YEAR:
        return first.year == second.year
    start, end = sorted((first, second))
    between = Span(start + relativedelta(months=1), end - relativedelta(days=1))
    if between.length < 1:
        return True
    months = _by_month(Coverage(SiteEmissions(limit.site, between), limit), between)
    return all(compare(reading.most, share * reading.limit.allowed) >= 0 for reading in months)


def _by_month(coverage: Coverage, span: Span) -> list[Reading]:
    """The highest reading of each."""
    months = groupby(status.readings(coverage, span), key=lambda reading: reading.month)
    return [max(own, key=lambda reading: (reading.share, reading.warning_share)) for _, own in months]
