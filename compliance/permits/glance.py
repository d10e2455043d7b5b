"""The dashboard's list of the limits that are nearest their caps."""

from collections.abc import Iterator, Sequence

from calculations.trace import Finding, Severity
from compliance.obligations.dashboard import Alert, Glance
from compliance.permits.status import nearest_their_caps, statuses
from compliance.plant.models import Site
from compliance.requirements.sites import sources_at


def limits(sites: Sequence[Site]) -> Glance | None:
    if not sites:
        return None
    nearest = nearest_their_caps(sites)
    context = {"statuses": nearest, "names_sites": len(sites) > 1}
    busy = any(status.reading.is_stale for status in nearest)
    return Glance("permits/glance.html", context, position=1, busy=busy, alerts=list(_unassessed(sites)))


def _unassessed(sites: Sequence[Site]) -> Iterator[Alert]:
    """A site with no affected source has no requirements, so its limits would not prevent an all-clear."""
    for status in (status for site in sites if not sources_at(site) for status in statuses(site)):
        if not status.reading.within:
            severity = Severity.WARNING if status.reading.within is None else Severity.ERROR
            finding = Finding("permit_limit", severity, status.reading.detail, place=str(status.limit))
            yield Alert(finding, status.limit.get_absolute_url())
