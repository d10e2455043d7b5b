"""The steps that a batch sends through each vent, with the values that they have for its vessel."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from datetime import date
from typing import Any, Generic, NamedTuple, TypeVar

from django.db.models import Q

from calculations.years import DAY, Span
from compliance.production.models import RecipeEquipment
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.trains import Run, Trains
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import Record

E = TypeVar("E", bound=EmissionEpisode)


class Unresolved(Exception):
    """The records do not say how a step runs in another vessel."""

    def __init__(self, step: EmissionEpisode, message: str) -> None:
        super().__init__(message)
        self.step = step


class Venting(NamedTuple, Generic[E]):
    """One step of the batches that start in a vessel on some days."""

    days: Span
    run: Run
    step: E


class Steps(Generic[E]):
    """One rule's episodes of some trains' recipes, read once for all days."""

    def __init__(self, model: type[E], trains: Trains) -> None:
        self.model, self.trains = model, trains
        self.stored: dict[int, list[E]] = defaultdict(list)
        """By recipe."""
        for step in trains.shelf.load(model, recipe__in=list(trains.recipes)):
            self.stored[step.recipe_id].append(step)
        members = (member for own in trains.equipment.values() for member in own if member.is_a_vessel)
        vessels = {key for own in members for key in (own.equipment_id, own.recipe.unit_operation_id)}
        self._vents = model.load_vents(trains.shelf, vessels) if vessels else []

    def of(self, run: Run, day: Day, vent: Record | None = None) -> list[E]:
        """The steps in the run's unit operation, in order, each with the vent that it leaves by.

        There are none while any is unresolved, so that part of a cycle never passes for all of it.
        With a `vent`, only those that leave by it are given.
        """
        try:
            steps = self._resolve(run, day, vent)
        except Unresolved:
            return []
        return [step for step in steps if vent in (None, step.leaves_by)]

    def unresolved(self, run: Run, day: Day) -> Unresolved | None:
        try:
            self._resolve(run, day)
        except Unresolved as problem:
            return problem
        return None

    def whole(self, run: Run, day: Day) -> list[E]:
        """The steps of a batch from its vessel to the end of its train."""
        start = self.trains.run(*run.key, run.vessel.pk, day) or run
        return [step for onward in self.trains.onward(start, day) for step in self.of(onward, day)]

    def over_time(self, operations: Iterable[int]) -> Iterator[Venting[E]]:
        """Each step in some unit operations, for each span of days in which its recipe there is constant."""
        for operation in operations:
            for recipe in self.trains.recipes_at(operation):
                members = self.trains.equipment[recipe.pk]
                vessels = (
                    recipe.unit_operation_id,
                    *(own.equipment_id for own in members if own.is_a_vessel),
                )
                for vessel in dict.fromkeys(vessels):
                    yield from self._over_time(recipe.pk, vessel, operation)

    def _over_time(self, recipe: int, vessel: int, operation: int) -> Iterator[Venting[E]]:
        day = Day(date.min, self.trains.shelf)
        while True:
            if run := self.trains.run(recipe, vessel, operation, day):
                for step in self.of(run, day):
                    yield Venting(Span(day.day, day.until), run, step)
            if day.until == date.max:
                return
            day = Day(day.until + DAY, day.shelf)

    def _resolve(self, run: Run, day: Day, vent: Record | None = None) -> list[E]:
        stored = self.stored[run.recipe.pk]
        if vent and not run.is_in_another_vessel:  # The day must not note other vents' process changes.
            stored = [step for step in stored if step.leaves_by == vent]
        serving = [step for step in day.serving(stored) if step.is_at_a_batch_vent]
        steps = [step for step in serving if step.operation_id == run.operation_id]
        if run.is_downstream:
            steps = [self._for_the_vessel(step, run, day) for step in steps]
        elif run.is_in_another_vessel:
            # A step that is entered at the like vessel's own vent replaces its namesake.
            replaced = {step.name.casefold() for step in steps}
            written = self._in_its_own_vessel(serving, run, day)
            steps += [
                self._for_the_vessel(step, run, day)
                for step in written
                if step.name.casefold() not in replaced
            ]
        return sorted(steps, key=lambda step: step.order)

    def _in_its_own_vessel(self, steps: list[E], run: Run, day: Day) -> list[E]:
        """The steps of a vent that has been replaced stay on record, and must not count beside the new."""
        own = [step for step in steps if step.operation_id == run.recipe.unit_operation_id]
        in_use = self._vents_of(run.recipe.unit_operation_id, day)
        return [step for step in own if step.leaves_by in in_use] or own

    def _vents_of(self, operation: int, day: Day) -> list[Any]:
        found = []
        for vent in day.serving(self._vents):
            if vent.unit_operation_id == operation and (days := self.model.days_of_vent(vent)):
                if day.day <= days.end:
                    day.until = min(day.until, days.start - DAY if day.day < days.start else days.end)
                found += [vent] if days.holds(day.day) else []
        return found

    def _for_the_vessel(self, step: E, run: Run, day: Day) -> E:
        lines = [line for line in step.vessel_values.all() if line.vessel_id == run.vessel.pk]
        if not (lines or run.is_in_another_vessel):
            return step
        stated = {line.quantity: line.amount for line in lines if line.quantity}
        if step.is_measured and run.size != 1 and not stated:
            message = (
                f"“{step}” was measured for a batch of another size than {run.vessel} makes. Give its "
                f"duration or its other values for {run.vessel}."
            )
            raise Unresolved(step, message)
        values = step.scaled_to(run) | stated
        if values.get("volume") is not None and values["volume"] < 0:
            raise Unresolved(step, f"At “{step}”, a batch from {run.vessel} would overfill {run.operation}.")
        resolved = copy(step)
        resolved.as_entered = {name: text for name, text in step.as_entered.items() if name not in values}
        vars(resolved).update(values, batch_size=run.size, written_at=step.leaves_by.pk)
        if not run.is_downstream:
            vents = [line.vent for line in lines if line.vent] or self._vents_of(run.vessel.pk, day)
            if len(set(vents)) != 1:
                lack = "several vents. Say which one takes" if vents else "no vent to take"
                raise Unresolved(step, f"{run.vessel} has {lack} “{step}”.")
            setattr(resolved, step.belongs_to, vents[0])
        return resolved


def in_trains(model: type[E], operations: Collection[int]) -> dict[int, list[Venting[E]]]:
    """By recipe, the steps in some unit operations of the recipes that have more than one.

    Most recipes have one vessel, whose steps vent as they are stored. Leaving those to the caller saves
    reading every mixture and chemical each time that a batch is logged.
    """
    members = RecipeEquipment.everything.filter(
        Q(equipment__in=operations) | Q(recipe__unit_operation__in=operations)
    )
    found: dict[int, list[Venting[E]]] = {key: [] for key in members.values_list("recipe", flat=True)}
    for venting in Steps(model, Trains(Shelf(), operations)).over_time(sorted(operations)) if found else ():
        if (key := venting.run.recipe.pk) in found:
            found[key].append(venting)
    return found
