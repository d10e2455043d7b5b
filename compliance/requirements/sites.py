"""The requirements that a permit puts on a whole site.

They are apart from `assessing`, so that no report under a source's rule can admit or clear one.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date

from calculations.days import Days
from calculations.years import Span, common
from compliance.plant.models import Site, Source
from compliance.records import query_cache
from compliance.records.current import current
from compliance.records.models import Record
from compliance.requirements.model import Requirement, merged

AssessSite = Callable[[Site, Span, Record | None], Iterable[Requirement]]

_assessors: list[tuple[AssessSite, tuple[type[Record], ...], bool]] = []


def add_site_assessor(
    function: AssessSite, *, subjects: tuple[type[Record], ...], follows_up: bool = False
) -> None:
    """Register a function of a site, some days, and the one subject that is wanted or None for all.

    One that `follows_up` judges what was done about other failures, and so assesses every source again.
    """
    _assessors.append((function, subjects, follows_up))


def is_assessed_at_a_site(record: Record) -> bool:
    return any(isinstance(record, subjects) for _, subjects, _ in _assessors)


def sources_at(site: Site) -> list[Source]:
    """The oldest first. What belongs to a site but needs a source, as a notice does, goes under that one."""
    return sorted(current(Source, site=site), key=lambda source: source.pk)


def recorded_days(site: Site) -> Span:
    """From the first day that any of its sources' records cover, to today."""
    today = site.today()
    return Span(min((source.records_start for source in sources_at(site)), default=date.max), today)


def assess_site(
    site: Site,
    span: Span,
    *,
    only: Record | None = None,
    of: type[Record] | None = None,
    follow_ups: bool = True,
) -> list[Requirement]:
    """The requirements on those days of a span that the site's records have reached.

    They can be `only` those of one subject, or those `of` one kind of subject.
    """
    with query_cache.sharing():
        if not (days := Days(span := common(span, recorded_days(site)))):
            return []
        return merged(
            replace(requirement, days=requirement.days & days)
            for function, subjects, follows_up in _assessors
            if follow_ups or not follows_up
            if (only is None or isinstance(only, subjects)) and of in (None, *subjects)
            for requirement in function(site, span, only)
            if only in (None, requirement.subject)
        )
