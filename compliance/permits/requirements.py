"""Each limit of a site's permits, as a requirement."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calculations.days import Days
from calculations.years import Span
from compliance.emissions.lines import whole_months
from compliance.permits import status
from compliance.permits.coverage import Coverage
from compliance.permits.models import PermitLimit
from compliance.permits.readings import Reading
from compliance.permits.site_emissions import covering
from compliance.permits.terms import limits_at
from compliance.plant.models import Site
from compliance.records.models import Record
from compliance.requirements.model import Group, Remedy, Requirement, State

KEY = "permit_limit"


def of_the_limits(site: Site, span: Span, only: Record | None) -> Iterator[Requirement]:
    """One for each month and state, so that a limit on hours or batches does not give a line for each day."""
    emissions = covering(site, span)
    for limit in (limit for limit in limits_at(site) if only in (None, limit)):
        alike = defaultdict(list)
        for reading in status.readings(Coverage(emissions, limit), whole_months(span)):
            alike[reading.month, reading.state, reading.limit.allowed].append(reading)
        asked = [own for group in alike.values() if (own := _within(group, span))]
        latest = {own[0].state: status.gravest(own) for own in asked}
        yield from (_requirement(limit, own, latest[own[0].state]) for own in asked)


def _within(readings: Sequence[Reading], span: Span) -> list[Reading]:
    return [
        reading for reading in readings if reading.days.start <= span.end and span.start <= reading.days.end
    ]


def _requirement(limit: PermitLimit, readings: Sequence[Reading], latest: Reading) -> Requirement:
    """`latest` is the last in the same state, which speaks for them all on the dashboard."""
    worst = status.gravest(readings)
    title = f"Permit limit of {worst.limit.wording}"
    told = latest.detail.replace("{", "{{").replace("}", "}}")
    remedy = _remedy(latest) or Remedy("See the limit's months", limit.get_absolute_url())
    return Requirement(
        limit,
        KEY,
        title,
        limit.citation,
        Days(*(reading.days for reading in readings)),
        worst.state,
        worst.detail,
        _remedy(worst),
        trace=worst.trace,
        group=Group(f"Permit limit of {latest.limit.wording}", limit.citation, told, remedy),
    )


def _remedy(reading: Reading) -> Remedy | None:
    return reading.lacks[0].remedy if reading.state is State.UNDETERMINED else None
