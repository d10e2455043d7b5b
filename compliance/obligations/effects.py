"""The failures to meet a requirement that an edit would add, or take away."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calculations.days import Days
from compliance.obligations.unreported import assess_now, current_site_span
from compliance.plant.affected import is_about_the_plant, sources_reached
from compliance.plant.models import Site, Source
from compliance.records.effects import Comparison, Effect, EffectTopic, Rehearsed
from compliance.records.models import Record
from compliance.requirements.model import Requirement, State
from compliance.requirements.sites import assess_site

WATCHED_ELSEWHERE = "excursions"
"""The key of the requirement whose failures the watcher of excursions tells day by day."""


class Failure(NamedTuple):
    """In plain values, which outlast the rehearsal. Its words may change, as a running total does."""

    subject: str
    days: Days
    told: str


NO_FAILURE = Failure("", Days(), "")


def watch_the_requirements(rehearsed: Rehearsed) -> Comparison | None:
    keys = sources_reached(rehearsed)
    # A permit's limit, an opening balance and the like belong to a site and to none of its sources.
    parents = (record.parent for (kind, _), record in rehearsed.records.items() if is_about_the_plant(kind))
    sites = {parent.pk for parent in parents if isinstance(parent, Site) and not rehearsed.is_new(parent)}
    if not (keys or sites):
        return None
    # What a record that has only just been added still lacks is no news to whoever is entering it.
    after = {about: own for about, own in _failures(keys, sites).items() if not rehearsed.is_new(about[0])}

    def compare() -> Iterator[Effect]:
        before = _failures(keys, sites)
        for about, shown in (before | after).items():
            was, now = before.get(about, NO_FAILURE), after.get(about, NO_FAILURE)
            if was.days != now.days:
                yield Effect(EffectTopic.EXCEPTION, shown.subject, was.told, now.told)

    return compare


def _failures(keys: Sequence[int], sites: set[int]) -> dict[tuple[Record, str], Failure]:
    """By subject and key. A site's follow-ups are judged only for an edit of one of its own records."""
    found = defaultdict(list)
    sources = list(Source.objects.filter(pk__in=keys).select_related("site"))
    assessed = [requirement for source in sources for requirement in assess_now(source)]
    for site in Site.objects.filter(pk__in=sites | {source.site_id for source in sources}):
        assessed += assess_site(site, current_site_span(site), follow_ups=site.pk in sites)
    for requirement in assessed:
        if requirement.state is State.NOT_MET and requirement.key != WATCHED_ELSEWHERE:
            found[requirement.subject, requirement.key].append(requirement)
    return {about: Failure(str(about[0]), _days(own), _told(own)) for about, own in found.items()}


def _days(failures: Sequence[Requirement]) -> Days:
    return Days.union(failure.days for failure in failures)


def _told(failures: Sequence[Requirement]) -> str:
    return " ".join(
        f"{failure.title}, {failure.citation}: not met for {failure.days}. {failure.full_detail}"
        for failure in failures
    )
