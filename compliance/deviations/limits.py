"""What a deviation from a permit's limit has that others lack."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from calculations.days import Days
from calculations.years import Span
from compliance.deviations.accounts import Account, Excess
from compliance.deviations.deviation import Deviation, overlaps
from compliance.emissions.lines import month_of
from compliance.permits import status
from compliance.permits.models import PermitLimit
from compliance.permits.models.limits import Basis
from compliance.plant.models import Site
from compliance.requirements.model import Requirement

METHODS: dict[str, str] = {
    Basis.ROLLING: "The 12-month total on record less the limit, which includes earlier months' excess.",
    Basis.YEAR: "What the month's emissions on record added to the year's excess over the limit.",
}


def guarded(requirement: Requirement) -> Requirement:
    """A throughput is no emission datum, and two of them may give a confidential recipe away."""
    if not (isinstance(limit := requirement.subject, PermitLimit) and limit.throughput):
        return requirement
    public = "It is judged from the production records."
    return replace(requirement, detail=public, confidential_detail=requirement.full_detail)


def known_from(deviation: Deviation) -> date:
    """The first day on which it could be found. A limit's total is determined at the end of each month."""
    limit, first_day = deviation.subject, deviation.span.start
    return month_of(first_day).end if isinstance(limit, PermitLimit) and limit.is_a_total else first_day


def add_the_excess(site: Site, deviations: Sequence[Deviation]) -> None:
    """How far the emissions on record are over each limit that was exceeded."""
    own = [deviation for deviation in deviations if isinstance(deviation.subject, PermitLimit)]
    if not (days := Days.union(deviation.days for deviation in own)):
        return
    exceedances = [
        found for found in status.exceedances(site, Span(days.first, days.last)) if found.excess_kg
    ]
    for deviation in own:
        deviation.calculated = [
            Account(
                found.limit,
                excess=[Excess(found.limit.pollutant, found.excess_kg or 0)],
                method=METHODS.get(found.limit.basis, "The emissions on record less the limit."),
            )
            for found in exceedances
            if found.limit == deviation.subject and overlaps(found.days, deviation.span)
        ]
