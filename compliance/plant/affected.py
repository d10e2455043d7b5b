"""The affected sources on which a rehearsed edit bears."""

from compliance.plant import reviews
from compliance.plant.models import Chemical, Site, Source
from compliance.plant.models.sources import source_of
from compliance.records.effects import Rehearsed
from compliance.records.kinds import Kind

ABOUT_THE_WORK = ("accounts", "audit", "imports", "obligations", "reports")
"""Apps whose records tell who does what and when, and nothing of the plant."""


def is_about_the_plant(kind: Kind) -> bool:
    return kind.model._meta.app_label not in ABOUT_THE_WORK


def sources_reached(rehearsed: Rehearsed) -> list[int]:
    """The keys of those that the edit did not itself add. A mixture reaches one through its results."""
    records = [record for (kind, _), record in rehearsed.records.items() if is_about_the_plant(kind)]
    stored = [record for record in records if not rehearsed.is_new(record)]
    sources = {source for record in records if (source := source_of(record))}
    if chemicals := [record for record in stored if isinstance(record, Chemical)]:
        sources.update(*reviews.sources_using(chemicals).values())
    if sites := [record for record in stored if isinstance(record, Site)]:
        sources.update(Source.objects.filter(site__in=sites))
    return sorted(source.pk for source in sources if not rehearsed.is_new(source))
