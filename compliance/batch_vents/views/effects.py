"""From an entry in the history to what it did to each vent."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from compliance.audit.calculated import supersessions_of
from compliance.batch_vents import determinations
from compliance.batch_vents.models import BatchVent, Determination, SuspectedChange
from compliance.history.models import Chain, Entry
from compliance.jobs import queue
from compliance.records import menu, views
from compliance.records.changes import Edit
from compliance.records.events import Event
from compliance.records.guide.breadcrumbs import lineage
from compliance.records.kinds import KINDS, kind_of
from compliance.records.models import Record
from compliance.tenancy.roles import MemberRequest

TYPES = [model._meta.label_lower for model in determinations.DETERMINATIONS.depends_on]


class Effect(NamedTuple):
    vent: BatchVent
    before: Determination | None
    """The one that was in force before the entry, on the first day that the entry changed."""
    after: Determination | None
    """The one that took its place on that day, if any did."""
    waiting: bool
    suspected_changes: list[SuspectedChange]
    """Those that the new determination raised."""


def _last_position(entry: Entry) -> int:
    """How far the history ran before the next change that could bring a determination of its own.

    A change's entries share their time. Others, such as a new obligation's, may come before its inputs
    are read.
    """
    edits = Entry.objects.filter(sequence__gt=entry.sequence, after__isnull=False).exclude(at=entry.at)
    # Type by type, or the database would walk through every batch that has been logged since.
    firsts = (
        edits.filter(record_type=record_type).order_by("sequence").values("sequence")[:1]
        for record_type in TYPES
    )
    length, *following = Chain.objects.values_list("length", *map(Subquery, firsts)).get()
    return int(min((sequence - 1 for sequence in following if sequence), default=length))


def effects_of(entry: Entry, record: Record) -> list[Effect]:
    last = _last_position(entry)
    made = Determination.everything.filter(position__range=(entry.sequence, last)).only("vent", "records")
    reached = {vent.pk for vent in determinations.vents_reached_by([Edit(record, entry.action, None, {})])}
    # A vent that no longer depends on the record may have then.
    reached |= {
        determination.vent_id
        for determination in made
        if [entry.record_type, entry.record_id] in determination.records
    }
    vents = list(kind_of(BatchVent).queryset().filter(pk__in=reached))
    histories, jobs, effects = defaultdict(list), queue.unfinished(vents), []
    superseded_at = Subquery(supersessions_of(Determination).values("position")[:1])
    every = Determination.everything.filter(vent__in=vents).annotate(superseded_at=superseded_at)
    for determination in every.defer("inputs", "trace").order_by("effective_on", "pk"):
        histories[determination.vent_id].append(determination)
    suspected = list(SuspectedChange.objects.filter(vent__in=vents, recipe=None))
    for vent in vents:
        history = histories[vent.pk]
        for determination in history:
            determination.vent = vent
        earlier, later = _in_force_at(history, entry.sequence - 1), _in_force_at(history, last)
        day = entry.at.astimezone(vent.place.zone).date()
        unchanged = day, determinations.in_force(earlier, day), None
        day, before, after = _first_difference(earlier, later) or unchanged
        waiting = queue.subject_of(vent) in jobs and all(
            determination.position < entry.sequence for determination in history
        )
        if before or after or waiting:
            raised = [
                suspected_change
                for suspected_change in suspected
                if after and (suspected_change.vent_id, suspected_change.first_day) == (vent.pk, day)
            ]
            effects.append(Effect(vent, before, after, waiting, raised))
    return effects


def _in_force_at(history: Sequence[Any], position: int) -> list[Determination]:
    """By the records as they stood at a point in the history."""
    return [
        determination
        for determination in history
        if determination.position <= position < (determination.superseded_at or position + 1)
    ]


def _first_difference(
    earlier: Sequence[Determination], later: Sequence[Determination]
) -> tuple[date, Determination | None, Determination | None] | None:
    """The first day with another status, or else the first with another determination."""
    days = sorted({determination.effective_on for determination in (*earlier, *later)})
    pairs = [
        (day, determinations.in_force(earlier, day), determinations.in_force(later, day)) for day in days
    ]
    differing = [(day, old, new) for day, old, new in pairs if new and old != new]
    regrouped = [(day, old, new) for day, old, new in differing if old and old.status != new.status]
    return next(iter(regrouped or differing), None)


@require_safe
def page(request: MemberRequest, pk: int) -> HttpResponse:
    entry = get_object_or_404(Entry, pk=pk, record_type__in=TYPES)
    record = views.find(KINDS[entry.record_type].model, entry.record_id)
    context = {
        "crumbs": [*lineage(record), menu.Link("History", kind_of(record).url("history", pk=record.pk))],
        "events": [Event(entry, record.place.zone)],
        "effects": effects_of(entry, record),
        "with_others": Entry.objects.filter(at=entry.at, record_type__in=TYPES).exclude(pk=pk).exists(),
    }
    return render(request, "batch_vents/effects.html", context)
