"""Refusing a log of downstream equipment that may or may not repeat the lots which a train brings."""

from collections.abc import Iterator, Sequence

from django.db.models import Q

from calculations.days import Days
from compliance.production import received_lots
from compliance.production.models import Batch, BatchCount, Recipe, RecipeEquipment
from compliance.production.models.log import LogEntry
from compliance.production.trains import Trains, operations_of
from compliance.records.changes import Edit
from compliance.records.dates.days import Shelf
from compliance.records.kinds import Problem
from compliance.records.models import Record

CAUSE = (
    "{operation} receives lots from a train, and its own log has batches of {recipe} on the same days. They "
    "could count twice. Under “Its batches are” on the recipe {recipe}, say whether they are the same lots."
)


def check_own_logs(edits: Sequence[Edit]) -> Iterator[Problem]:
    """The log or the train may come first. A recipe named as one of the train's needs no answer."""
    edited: dict[int, list[Record]] = {}
    for record in (edit.record for edit in edits):
        for operation in _reached(record):
            edited.setdefault(operation, []).append(record)
    if not (edited and (fed := received_lots.downstream(edited))):
        return
    trains = Trains(Shelf(), fed)
    for operation in sorted(fed):
        for entry in _unexplained(trains, operation):
            message = CAUSE.format(operation=entry.unit_operation, recipe=entry.recipe)
            records = edited[operation]
            own = (one for one in records if isinstance(one, LogEntry) and one.recipe_id == entry.recipe_id)
            if logged := next(own, None):
                yield Problem(logged, "recipe", message)
            elif other := next((one for one in records if not isinstance(one, LogEntry)), None):
                yield Problem(other, "lots" if other == entry.recipe else "", message)


def _reached(record: Record) -> set[int]:
    if record.retired_at:
        return set()
    if isinstance(record, LogEntry):
        return {record.unit_operation_id}
    if isinstance(record, RecipeEquipment):
        return {record.equipment_id}
    return {record.unit_operation_id, *operations_of([record.pk])} if isinstance(record, Recipe) else set()


def _unexplained(trains: Trains, operation: int) -> Iterator[LogEntry]:
    """An entry of each recipe that starts in the unit operation on a day when a train feeds it."""
    recipes, days = trains.recipes_at(operation), Days.union(trains.vessels_upstream(operation).values())
    passing = {
        recipe.name.casefold()
        for recipe in recipes
        for member in trains.equipment[recipe.pk]
        if member.equipment_id == operation and not member.is_a_vessel
    }
    for recipe in (own for own in recipes if not own.lots and own.name.casefold() not in passing):
        here = Q(unit_operation=operation, recipe=recipe)
        for span in days.spans:
            counts = BatchCount.objects.filter(
                batches__gt=0, last_day__gte=span.start, first_day__lte=span.end
            )
            if entry := Batch.objects.filter(here, day__range=span).first() or counts.filter(here).first():
                yield entry
                break
