"""The facts of certified reports that an edit would make untrue."""

from collections.abc import Iterator
from datetime import date

from compliance.plant.affected import is_about_the_plant, sources_reached
from compliance.plant.models import Site
from compliance.records.display import Difference
from compliance.records.effects import Comparison, Effect, EffectTopic, Rehearsed
from reports import drafting
from reports.facts import comparing
from reports.flags import latest_certified
from reports.models import Flag, Report
from reports.models.reports import site_wide, speaking_for

FACTS_SHOWN = 5

Differences = dict[tuple[str, str], Difference]


def watch_the_certified(rehearsed: Rehearsed) -> Comparison | None:
    """Reading a report takes long, so only those are read whose days the edit reaches."""
    since = min(
        (day for kind, day in rehearsed.first_days.items() if is_about_the_plant(kind)), default=date.max
    )
    if not (reached := latest_certified().filter(day__gte=since)).exists():
        return None
    after = {}
    places = (record.place for (kind, _), record in rehearsed.records.items() if is_about_the_plant(kind))
    of_their_sites = site_wide(source__site__in={place for place in places if isinstance(place, Site)})
    for report in reached.filter(speaking_for(sources_reached(rehearsed)) | of_their_sites):
        if (found := _against_the_records(report)) or Flag.objects.filter(report=report).exists():
            after[report.pk] = found

    def compare() -> Iterator[Effect]:
        for report in latest_certified().filter(pk__in=after):
            differences = list(_between(_against_the_records(report), after[report.pk]))
            for fact in differences[:FACTS_SHOWN]:
                yield Effect(EffectTopic.REPORT, f"{report}: {fact.label}", fact.before, fact.after)
            if (more := len(differences) - FACTS_SHOWN) > 0:
                yield Effect(EffectTopic.REPORT, f"{report}: other facts", "", f"{more:,} more would differ.")

    return compare if after else None


def _against_the_records(report: Report) -> Differences:
    """Two readings cannot be compared directly, since a rehearsal's results are gone when it ends."""
    changes = comparing.changes(report.prepared.content, drafting.read_for(report).content)
    return {(key, difference.label): difference for key, difference in changes}


def _between(before: Differences, after: Differences) -> Iterator[Difference]:
    """Where one of the two lacks a fact, its records agree with what was certified."""
    for key, difference in (before | after).items():
        was, now = (own[key].after if key in own else difference.before for own in (before, after))
        if was != now:
            yield Difference(difference.label, was, now)
