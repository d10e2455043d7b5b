"""The dashboard of many sources or a large one, which would take seconds to work out at each visit.

The worker keeps a summary of each source. A change marks it out of date in its own transaction, so the
page never passes an old summary for the present. The date changes a source too, so each lasts a day.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import F
from django.utils import timezone

from calculations.trace import Finding, Severity
from compliance.history import log
from compliance.jobs import queue
from compliance.obligations.dashboard import Alert, Verdict, counted, panels_of, verdicts_of
from compliance.obligations.models import Summary
from compliance.plant.idling import unless_idle
from compliance.plant.models import Source, UnitOperation
from compliance.plant.models.sources import source_of
from compliance.records import query_cache
from compliance.records.changes import Edit
from compliance.requirements.model import State
from compliance.tenancy.current import current_organization

FEW_SOURCES, FEW_UNIT_OPERATIONS = 3, 15
NOT_SUMMARIZED = ("accounts", "audit", "imports")


class Brief(NamedTuple):
    source: Source
    points: int
    alerts: list[Alert]
    verdicts: list[Verdict]
    current: bool

    @property
    def not_met(self) -> int:
        return counted(self.verdicts, State.NOT_MET)

    @property
    def undetermined(self) -> int:
        return counted(self.verdicts, State.UNDETERMINED)

    @property
    def errors(self) -> int:
        return sum(alert.finding.severity is Severity.ERROR for alert in self.alerts)

    @property
    def warnings(self) -> int:
        return len(self.alerts) - self.errors


def are_needed(sources: Sequence[Source]) -> bool:
    operations = UnitOperation.objects.filter(process_unit__source__in=sources)
    return len(sources) > FEW_SOURCES or operations.count() > FEW_UNIT_OPERATIONS


def briefs(sources: Sequence[Source]) -> list[Brief]:
    stored = {summary.source_id: summary for summary in Summary.objects.all()}
    return [_brief(source, stored.get(source.pk) or Summary()) for source in sources]


def _brief(source: Source, summary: Summary) -> Brief:
    alerts = [Alert(Finding.from_json(finding), url) for finding, url in summary.alerts]
    place, made_at = source.place, summary.made_at
    recent = made_at is not None and made_at.astimezone(place.zone).date() == place.today()
    current = recent and summary.changes_seen == summary.changes and summary.verdicts is not None
    verdicts = [Verdict(*values) for values in summary.verdicts or ()]
    return Brief(source, summary.points, alerts, verdicts, current)


def follow_the_records(edits: Sequence[Edit], **signal: Any) -> None:
    sources, shared = set(), False
    for record in {(type(e.record), e.record.parent or e.record): e.record for e in edits}.values():
        sources.add(source := source_of(record))
        shared |= source is None and record._meta.app_label not in NOT_SUMMARIZED
    reached = Summary.objects.all() if shared else Summary.objects.filter(source__in=sources - {None})
    may_have_grown = any(isinstance(edit.record, Source | UnitOperation) for edit in edits)
    grown = may_have_grown and are_needed(list(Source.objects.all()))
    if (reached.update(changes=F("changes") + 1) or grown) and not queue.waiting(
        summarize, current_organization()
    ):
        queue.enqueue(summarize, current_organization(), "Summarize the sources for the dashboard")


def summarize(*, everything: bool = False) -> None:
    sources = list(Source.objects.select_related("site"))
    if not are_needed(sources):
        Summary.objects.all().delete()
        return
    with log.exclusive():  # A change that left its source to this job may have yet to commit.
        known = set(Summary.objects.values_list("source", flat=True))
        Summary.objects.bulk_create(Summary(source=source) for source in sources if source.pk not in known)
        summaries = {summary.source_id: summary for summary in Summary.objects.defer("alerts", "verdicts")}
    for source in sources:
        if everything or (summaries[source.pk].changes_seen != summaries[source.pk].changes):
            _store(summaries[source.pk], source)


def _store(summary: Summary, source: Source) -> None:
    now = timezone.now()
    with query_cache.sharing():
        panels, verdicts = panels_of([source]), verdicts_of(source)
    shown = (
        alert for panel in panels for alert in panel.alerts if alert.finding.severity is not Severity.NOTE
    )
    Summary.objects.filter(pk=summary.pk).update(
        changes_seen=summary.changes,
        made_at=now,
        points=sum(panel.points for panel in panels),
        alerts=[(alert.finding.as_json(), alert.url) for alert in shown],
        verdicts=[list(verdict) for verdict in verdicts],
    )


@unless_idle
def follow_the_clock(**signal: Any) -> None:
    summarize(everything=True)
