"""A permit's terms: its conditions, each with the limits that give its number."""

from datetime import date
from typing import NamedTuple

from calculations.years import Span, common
from compliance.emissions.points import in_tag_order
from compliance.permits.models import Condition, Permit, PermitLimit
from compliance.plant.models import Site
from compliance.records.current import current
from compliance.records.dates.days import Shelf
from compliance.records.query_cache import shared


class Term(NamedTuple):
    number: str
    condition: Condition | None
    """None where only a limit gives the number."""
    limits: list[PermitLimit]


@shared
def limits_at(site: Site) -> list[PermitLimit]:
    """Those that hold on some day, in the order of their conditions."""
    found = Shelf().load(PermitLimit, site=site)
    return sorted(found, key=lambda limit: in_tag_order(str(limit)))


def of(permit: Permit, span: Span) -> list[Term]:
    """Those in force on any of some days. A limit that names no permit counts under each of the site's."""
    span = common(span, permit.span)
    limits = [
        limit
        for limit in limits_at(permit.site)
        if limit.permit_id in (None, permit.pk)
        and any(common(days, span).length > 0 for days, _ in limit.in_force())
    ]
    terms = {
        condition.name.casefold(): Term(condition.name, condition, [])
        for condition in current(Condition, permit=permit)
        if common(condition.span, span).length > 0
    }
    for limit in limits:
        terms.setdefault(limit.condition.casefold(), Term(limit.condition, None, [])).limits.append(limit)
    return sorted(terms.values(), key=lambda term: in_tag_order(term.number))


def limits_on(site: Site, day: date) -> list[PermitLimit]:
    """Those in force on a day, with that day's values."""
    return [then for limit in limits_at(site) for days, then in limit.in_force() if days.holds(day)]
