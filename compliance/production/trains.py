"""Which batches reach each unit operation, and what it is charged with them.

A batch starts in its recipe's own vessel or in a like one, and then passes through the recipe's downstream
equipment in order. `production.steps` gives what it vents on the way, and `production.batch_log` how often.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span
from compliance.plant.models import UnitOperation
from compliance.production.models import Recipe, RecipeEquipment
from compliance.production.models.recipes import AMOUNTS, reaching
from compliance.records.dates.days import Day, Shelf
from compliance.records.dates.spans import own_values


class Run(NamedTuple):
    """A batch of a recipe that starts in one vessel, as one unit operation of its train receives it."""

    recipe: Recipe
    vessel: UnitOperation
    operation: UnitOperation
    size: float
    """Relative to a batch in the recipe's own vessel."""
    hap_charged: float | None
    material_charged: float | None
    product_yield: float | None
    has_stated_charges: bool = False
    """Whether the train says what is left of the batch by here. If not, all that was charged arrives."""

    @property
    def operation_id(self) -> int:
        return self.operation.pk

    @property
    def key(self) -> tuple[int, int]:
        return self.recipe.pk, self.vessel.pk

    @property
    def is_downstream(self) -> bool:
        return self.operation != self.vessel

    @property
    def is_in_another_vessel(self) -> bool:
        """Whether it starts in a like vessel, and not in the one that the recipe is written for."""
        return self.vessel.pk != self.recipe.unit_operation_id


def operations_of(recipes: Iterable[int]) -> set[int]:
    """The like vessels and the downstream equipment that some recipes have on any day."""
    return set(
        RecipeEquipment.everything.filter(recipe__in=list(recipes)).values_list("equipment", flat=True)
    )


class Trains:
    """The recipes that reach some unit operations, each with all its equipment, read once for all days."""

    def __init__(self, shelf: Shelf, operations: Iterable[int]) -> None:
        self.shelf = shelf
        keys = list(operations)
        self.recipes = {recipe.pk: recipe for recipe in shelf.load(Recipe, reaching(keys))} if keys else {}
        self.equipment: dict[int, list[RecipeEquipment]] = defaultdict(list)
        self._reaching: dict[int, dict[int, Recipe]] = defaultdict(dict)
        for member in shelf.load(RecipeEquipment, recipe__in=list(self.recipes)):
            self.equipment[member.recipe_id].append(member)
        for key, recipe in self.recipes.items():
            for operation in (recipe.unit_operation_id, *(own.equipment_id for own in self.equipment[key])):
                self._reaching[operation][key] = recipe

    @property
    def operations(self) -> list[int]:
        """All the equipment of its recipes, which may be more than was asked for."""
        return [key for key, recipes in self._reaching.items() if recipes]

    def recipes_at(self, operation: int) -> list[Recipe]:
        """Those that reach a unit operation on some day."""
        return list(self._reaching[operation].values())

    def runs(self, operation: int, day: Day) -> list[Run]:
        """Of each recipe in service, from each of its vessels. A recipe's own vessel comes first."""
        return [
            run
            for recipe in day.serving(self.recipes_at(operation))
            for start in self.starts(recipe, day)
            for run in self.onward(start, day)
            if run.operation_id == operation
        ]

    def starts(self, recipe: Recipe, day: Day) -> list[Run]:
        """A batch in each vessel of a recipe, which has the day's values."""
        vessel = recipe.unit_operation
        own = Run(recipe, vessel, vessel, 1.0, *(getattr(recipe, name) for name in AMOUNTS))
        others = (member for member in day.serving(self.equipment[recipe.pk]) if member.is_a_vessel)
        return [own, *(_in_a_like_vessel(recipe, member) for member in others)]

    def shares(self, recipe: Recipe, day: Day) -> dict[int, float]:
        """By vessel, the fraction of a recipe's batches that start there in a normal year."""
        members = (member for member in day.serving(self.equipment[recipe.pk]) if member.is_a_vessel)
        given = {recipe.unit_operation_id: None} | {member.equipment_id: member.share for member in members}
        stated = [share for share in given.values() if share is not None]
        rest = max(100 - sum(stated), 0) / (len(given) - len(stated))
        return {vessel: (rest if share is None else share) / 100 for vessel, share in given.items()}

    def onward(self, start: Run, day: Day) -> Iterator[Run]:
        """A batch in its vessel, and then in each downstream unit operation."""
        run, stored = start, self.recipes.get(start.recipe.pk)
        yield run
        if not (stored and (members := self.equipment[stored.pk])):
            return
        # The log outlives a recipe, and a batch of one that is out of service still went down its train.
        then = day if day.serving([stored]) else Day(_nearest_day_in_service(stored, day.day), self.shelf)
        stages = (member for member in then.serving(members) if not member.is_a_vessel)
        for stage in sorted(stages, key=lambda stage: (stage.position or 0, stage.pk)):
            run = run._replace(operation=stage.equipment)
            if stage.hap_charged is not None and stage.material_charged is not None:
                hap, material = stage.hap_charged * run.size, stage.material_charged * run.size
                run = run._replace(hap_charged=hap, material_charged=material, has_stated_charges=True)
            yield run

    def run(self, recipe: int, vessel: int, operation: int, day: Day) -> Run | None:
        """For an entry of the log, whether or not its recipe and its vessel were in service on the day."""
        if not (start := self._start(recipe, vessel, day)):
            return None
        return next((run for run in self.onward(start, day) if run.operation_id == operation), None)

    def _start(self, key: int, vessel: int, day: Day) -> Run | None:
        recipe = day(self.shelf.get(Recipe, key))
        if found := next((run for run in self.starts(recipe, day) if run.vessel.pk == vessel), None):
            return found
        member = self.shelf.get(Recipe, key).like_vessel(vessel, day.day)
        return _in_a_like_vessel(recipe, day(member)) if member else None

    def vessels_upstream(self, operation: int) -> dict[UnitOperation, Days]:
        """The vessels whose batches a unit operation receives, each with the days on which it can."""
        found: dict[UnitOperation, Days] = defaultdict(Days)
        for recipe in self.recipes_at(operation):
            members = self.equipment[recipe.pk]
            stages = [own for own in members if own.equipment_id == operation and not own.is_a_vessel]
            if not stages:
                continue
            days = days_in_production(recipe) & Days.union(map(_days_in_service, stages))
            found[recipe.unit_operation] |= days
            for member in (own for own in members if own.is_a_vessel):
                found[member.equipment] |= days & _days_in_service(member)
        return found

    def days_with_own_batches(self, operation: int) -> Days:
        """The days on which batches can start in a unit operation."""
        days = Days()
        for recipe in self.recipes_at(operation):
            members = self.equipment[recipe.pk]
            own = [
                _days_in_service(one) for one in members if one.equipment_id == operation and one.is_a_vessel
            ]
            made = days_in_production(recipe)
            days |= made if recipe.unit_operation_id == operation else made & Days.union(own)
        return days


def _in_a_like_vessel(recipe: Recipe, member: RecipeEquipment) -> Run:
    hap, material, product = (member.amount(name, recipe) for name in AMOUNTS)
    return Run(recipe, member.equipment, member.equipment, member.size(recipe), hap, material, product)


def _days_in_service(record: Recipe | RecipeEquipment) -> Days:
    return Days(*(span for span, _ in own_values(record)))


def days_in_production(recipe: Recipe) -> Days:
    return Days(*(span for span, then in own_values(recipe) if then.in_production))


def _nearest_day_in_service(recipe: Recipe, day: date) -> date:
    days = _days_in_service(recipe)
    earlier = days & Days(Span(date.min, day))
    return earlier.last if earlier else days.first if days else day
