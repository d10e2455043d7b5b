"""The days that pages judge: those of which the agency has yet to be told."""

from datetime import date, timedelta

from calculations.schedules import Period
from calculations.years import DAY, Span
from compliance.obligations.deadlines import periodic_key, periods
from compliance.obligations.models import Obligation
from compliance.plant.models import Site, Source
from compliance.plant.models.sources import source_of
from compliance.records.models import Record
from compliance.records.sections import Section
from compliance.requirements.assessing import assess, is_assessed, latest_day
from compliance.requirements.model import Requirement
from compliance.requirements.sites import assess_site, is_assessed_at_a_site, sources_at

LONGEST_OVERDUE = timedelta(days=365)
"""A plant that loads years of records seldom closes the reports that it sent for them."""


def current_span(source: Source, day: date | None = None) -> Span:
    """Up to a day, from the first period whose report is still to come due, or is overdue."""
    day = day or latest_day(source)
    first = source.schedule.first_due_after(day - DAY)
    past_due = {
        periodic_key(period.span.end): period
        for period in periods(source, first.span.start)
        if period.due >= day - LONGEST_OVERDUE
    }
    unsent = Obligation.objects.filter(source=source, key__in=past_due, closed_on=None)
    first = min([first, *(past_due[key] for key in unsent.values_list("key", flat=True))], key=_start)
    start = first.span.start if first.number > 1 else source.records_start
    return Span(min(max(start, source.records_start), day), day)


def _start(period: Period) -> date:
    return period.span.start


def current_site_span(site: Site, day: date | None = None) -> Span:
    """Up to a day, from the first that is current at any of the site's sources."""
    day = day or site.today()
    return Span(min((current_span(source, day).start for source in sources_at(site)), default=day), day)


def assess_now(owner: Source | Site, *, only: Record | None = None) -> list[Requirement]:
    """A source's requirements under its rule, or a site's under its permits."""
    if isinstance(owner, Site):
        return assess_site(owner, current_site_span(owner), only=only)
    return assess(owner, current_span(owner), only=only)


def own_requirements(record: Record) -> Section | None:
    if is_assessed_at_a_site(record) and isinstance(site := record.place, Site) and sources_at(site):
        source, span = sources_at(site)[0], current_site_span(site)
        found = assess_site(site, span, only=record)
    elif is_assessed(record) and (own := source_of(record)):
        source, span = own, current_span(own)
        found = assess(source, span, only=record)
    else:
        return None
    context = {"requirements": found, "span": span, "source": source}
    return Section("requirements/section.html", context) if found else None
