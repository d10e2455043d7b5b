"""Which determination is in force when, and making new ones as the records change.

A change reads the inputs of each vent that it bears on and puts them in a job, so the result is that
of the records as the change left them, however late the worker gets to it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Max, Q
from django.dispatch import Signal, receiver

from calculations import VERSION
from calculations.years import long_date
from compliance.batch_vents.descriptions import Description, describe
from compliance.batch_vents.models import (
    BatchVent,
    Determination,
    Episode,
    PlannedProduction,
    ProcessChange,
    Product,
    Recipe,
)
from compliance.batch_vents.models.vents import in_force, status_name
from compliance.history import log
from compliance.jobs import queue
from compliance.plant.models import Chemical, Mixture, Source
from compliance.records.changes import REDATED, Change, Edit, change, changed, edited, reject
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.tenancy.roles import Actor

redetermined = Signal()
"""Sent in the worker with `change`, the new `determination` and the `previous` complete one.

`previous` is None where the vent is restated from its start.
"""

# How to find the vents that depend on a record: lookups from the vent, and the record's own key in them.
DEPENDENCIES: dict[type[Record], list[tuple[str, str]]] = {
    BatchVent: [("pk", "pk")],
    Episode: [("pk", "vent_id")],
    Recipe: [("unit_operation", "unit_operation_id")],
    PlannedProduction: [("unit_operation", "unit_operation_id")],
    Product: [("unit_operation__recipes__product", "pk"), ("unit_operation__production_plan__product", "pk")],
    Source: [("unit_operation__process_unit__source", "pk")],
    Mixture: [("episodes__mixture", "pk")],
    Chemical: [
        ("episodes__mixture__components__chemical", "pk"),
        ("episodes__concentrations__chemical", "pk"),
    ],
}


def current_vents(*conditions: Q, **filters: Any) -> list[BatchVent]:
    return list(kind_of(BatchVent).queryset().filter(*conditions, retired_at=None, **filters))


def vents_reached_by(edits: Sequence[Edit]) -> list[BatchVent]:
    reached = [
        Q(pk__in=BatchVent.objects.filter(**{f"{lookup}__in": {getattr(each, key) for each in records}}))
        for model, paths in DEPENDENCIES.items()
        if (records := edited(edits, model))
        for lookup, key in paths
    ]
    return current_vents(reduce(or_, reached)) if reached else []


def histories(vents: Iterable[BatchVent]) -> dict[int, list[Determination]]:
    """Each vent's determinations in the order they were made, without their large documents."""
    found = defaultdict(list)
    for each in (
        Determination.objects.filter(vent__in=vents).defer("inputs", "records", "trace").order_by("pk")
    ):
        found[each.vent_id].append(each)
    return found


def last_complete(history: Sequence[Determination], day: date) -> Determination | None:
    return in_force([each for each in history if each.complete], day)


def last_process_changes(vents: Iterable[BatchVent]) -> dict[int, date]:
    """The start-up of each vent's latest process change, as far as the worker has got."""
    changes = Determination.objects.filter(vent__in=vents, process_change__isnull=False).order_by()
    return dict(changes.values_list("vent").annotate(Max("effective_on")))


@receiver(changed)
def queue_redeterminations(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    if not (vents := vents_reached_by(edits)):
        return
    _refuse_unconfirming(edits)
    descriptions, waiting = describe(vents), queue.unfinished(vents)
    newest = dict(Determination.objects.filter(vent__in=vents).order_by("pk").values_list("vent", "digest"))
    process_change = change.cause if isinstance(change.cause, ProcessChange) else None
    redated = any(edit.action == REDATED for edit in edits)
    since, position = last_process_changes(vents), log.chain().length
    for vent in vents:
        description = descriptions[vent.pk]
        if newest.get(vent.pk) == description.digest and not (redated or queue.subject_of(vent) in waiting):
            continue
        if change.effective_on and change.effective_on < since.get(vent.pk, date.min):
            message = (
                f"A process change took effect at {vent} on {long_date(since[vent.pk])}, and its records "
                "now describe the changed process. An edit cannot be dated before that."
            )
            raise reject(edits[0].record, message, "effective_on")
        if change.effective_on and change.effective_on > vent.place.today() and not process_change:
            raise reject(edits[0].record, "Only a process change can be dated in the future.", "effective_on")
        queue.enqueue(
            redetermine,
            vent,
            f"Redetermine {vent}",
            vent=vent.pk,
            inputs=description.inputs,
            records=description.records,
            position=position,
            on=(change.effective_on or vent.place.today()).isoformat(),
            restate=not vent.confirmed,
            process_change=process_change and process_change.pk,
        )


def _refuse_unconfirming(edits: Sequence[Edit]) -> None:
    for edit in edits:
        if (
            isinstance(edit.record, BatchVent)
            and edit.before
            and edit.before["confirmed"] > edit.after["confirmed"]
        ):
            message = "This cannot be undone. To correct the past, give the edit the day it takes effect."
            raise reject(edit.record, message, "confirmed")


@queue.handler
def redetermine(
    *,
    vent: int,
    inputs: dict[str, Any],
    records: list[tuple[str, int]],
    position: int,
    on: str,
    restate: bool,
    process_change: int | None,
) -> None:
    description = Description(inputs, records)
    result = description.calculate().as_json()
    with change(Actor.system()) as edits:
        subject = kind_of(BatchVent).queryset().get(pk=vent)
        history = histories([subject])[vent]
        if subject.retired_at or (history and history[-1].position >= position):
            return
        # An edit made while a process change awaits its start-up describes the changed process.
        day = max(
            date.fromisoformat(on), subject.first_day, last_process_changes([subject]).get(vent, date.min)
        )
        if history and history[-1].digest == description.digest and history[-1].effective_on <= day:
            return
        previous = None if restate else last_complete(history, day)
        determination = Determination(
            vent=subject,
            effective_on=day if previous else subject.first_day,
            process_change_id=process_change,
            status=status_name(result["outputs"]),
            annual_emissions_kg=result["outputs"].get("annual_emissions_kg"),
            calculation_version=VERSION,
            position=position,
            digest=description.digest,
            inputs=inputs,
            records=records,
            **result,
        )
        edits.save(determination)
        redetermined.send(None, change=edits, determination=determination, previous=previous)


def confirm(edits: Change, vent: BatchVent) -> None:
    """End a vent's setting up: from now on its determinations stand."""
    vent.confirmed = True
    edits.save(vent, action="confirmed")
