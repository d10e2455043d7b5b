"""The lots that downstream equipment receives from the logs of the vessels that made them.

A lot counts downstream on the day that it started, so that it is in one operating year for its whole train.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date, timedelta
from functools import cache
from itertools import product
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, BatchCount, OpeningMass, Recipe, RecipeEquipment
from compliance.production.models.recipes import AMOUNTS
from compliance.production.trains import Run, Trains
from compliance.records.dates.days import Day, Shelf

LONGEST_TRANSIT = timedelta(days=14)
"""How long after its start a lot is looked for in downstream equipment's own log. Ventbook's own choice."""
NO_BATCHES = 1e-9


class Lot(NamedTuple):
    """A batch, or one day's share of a count, with the masses that a downstream unit operation receives."""

    entry: Batch | BatchCount
    day: date
    batches: float
    hap: float
    material: float
    product_kg: float | None

    def part(self, batches: float) -> "Lot":
        share = batches / self.batches
        product_kg = None if self.product_kg is None else self.product_kg * share
        return Lot(self.entry, self.day, batches, self.hap * share, self.material * share, product_kg)


class Claim(NamedTuple):
    """That an entry in downstream equipment's own log stands for some batches of a lot."""

    entry: Batch | BatchCount
    lot: int
    """Its place among the lots."""
    batches: float


def downstream(operations: Iterable[int]) -> set[int]:
    """Those of some unit operations that are downstream in a train on any day."""
    stages = RecipeEquipment.everything.filter(role=RecipeEquipment.Role.DOWNSTREAM)
    return set(stages.filter(equipment__in=list(operations)).values_list("equipment", flat=True))


def received(operations: Iterable[int], span: Span) -> dict[int, list[Lot]]:
    """By unit operation, in the order of their days. A lot that its own records count is left out."""
    if not (keys := downstream(operations)):
        return {}
    opened: dict[int, Days] = defaultdict(Days)
    for mass in OpeningMass.objects.filter(unit_operation__in=keys):
        opened[mass.unit_operation_id] |= Days(mass.span)
    found = {}
    for operation, lots, own in _arrivals(keys, span):
        left = without_those_logged(lots, own) if own else lots
        found[operation] = [lot for lot in left if span.holds(lot.day) and lot.day not in opened[operation]]
    return found


def logged_again(operations: Iterable[int], span: Span) -> Iterator[tuple[Batch, Batch]]:
    """Each batch in downstream equipment's own log that is a lot from upstream, with that lot."""
    keys = downstream(operations)
    for _, lots, own in _arrivals(keys, span) if keys else ():
        for entry, index, _ in _claims(lots, own):
            if isinstance(entry, Batch) and isinstance(lot := lots[index].entry, Batch):
                yield entry, lot


def _arrivals(keys: set[int], span: Span) -> Iterator[tuple[int, list[Lot], list[Batch | BatchCount]]]:
    """Each unit operation with the lots that come to it in and around a span, and its own log."""
    trains = Trains(shelf := Shelf(), keys)
    on = cache(lambda day: Day(day, shelf))
    run_of = cache(lambda recipe, vessel, operation, day: trains.run(recipe, vessel, operation, on(day)))
    # An entry of the unit operation's own log may stand for a lot on the other side of the span's ends.
    around = Span(
        max(span.start, date.min + 2 * LONGEST_TRANSIT) - 2 * LONGEST_TRANSIT,
        min(span.end, date.max - LONGEST_TRANSIT) + LONGEST_TRANSIT,
    )
    entries = _entries(trains, around)
    for operation in keys:
        upstream = (entry for entry in entries if entry.unit_operation_id != operation)
        lots = sorted(_lots(upstream, operation, run_of), key=lambda lot: lot.day)
        yield operation, lots, [entry for entry in entries if entry.unit_operation_id == operation]


def _entries(trains: Trains, span: Span) -> list[Batch | BatchCount]:
    recipes = list(trains.recipes)
    batches = Batch.objects.filter(recipe__in=recipes, day__range=span).order_by("started", "pk")
    counts = BatchCount.objects.filter(recipe__in=recipes, last_day__gte=span.start, first_day__lte=span.end)
    entries: list[Batch | BatchCount] = [*batches, *counts.filter(batches__gt=0).order_by("first_day", "pk")]
    for entry in entries:
        entry.recipe = trains.recipes[entry.recipe_id]
        entry.unit_operation = trains.shelf.get(UnitOperation, entry.unit_operation_id)
    return entries


def _lots(
    entries: Iterable[Batch | BatchCount], operation: int, run_of: Callable[[int, int, int, date], Run | None]
) -> Iterator[Lot]:
    for entry in entries:
        key, share = (entry.recipe_id, entry.unit_operation_id), entry.batches / entry.span.length
        typed = [None if (kg := entry.typed(name)) is None else kg / entry.batches for name in AMOUNTS]
        for day in entry.span.days():
            arriving, start = run_of(*key, operation, day), run_of(*key, entry.unit_operation_id, day)
            if start and arriving and arriving.is_downstream:
                yield Lot(entry, day, 1, *_masses(start, arriving, *typed)).part(share)


def _masses(
    start: Run, arriving: Run, hap: float | None, material: float | None, product: float | None
) -> tuple[float, float, float | None]:
    """Of one batch, given those that were typed for it.

    Unless the train says what is left of a batch by here, all that the lot was charged arrives. Otherwise
    the usual masses arrive, in proportion to the lot's yield, or without one to its material.
    """
    made = start.product_yield if product is None else product
    usual_hap, usual_material = arriving.hap_charged or 0.0, arriving.material_charged or 0.0
    if not arriving.has_stated_charges:
        return usual_hap if hap is None else hap, usual_material if material is None else material, made
    ratios = ((product, start.product_yield), (material, start.material_charged))
    size = next((own / usual for own, usual in ratios if own is not None and usual), 1.0)
    return usual_hap * size, usual_material * size, made


def _claims(lots: list[Lot], own: Collection[Batch | BatchCount]) -> Iterator[Claim]:
    """Each of a unit operation's own batches stands for one lot that had started by then.

    That is the lot with its number, or else the latest of a recipe with its recipe's name, or else the latest
    of any. A recipe that is said to make separate lots stands for none.
    """
    left, latest_first = [lot.batches for lot in lots], range(len(lots))[::-1]
    by_number, by_recipe = defaultdict(list), defaultdict(list)
    for index in latest_first:
        by_recipe[lots[index].entry.recipe.name.casefold()].append(index)
        if isinstance(entry := lots[index].entry, Batch):
            by_number[entry.name.casefold()].append(index)
    entries = [entry for entry in own if entry.recipe.lots != Recipe.Lots.SEPARATE]
    wanted = [float(entry.batches) for entry in entries]
    ways: tuple[Callable[[Batch | BatchCount], Iterable[int]], ...] = (
        lambda entry: by_number[entry.name.casefold()] if isinstance(entry, Batch) else (),
        lambda entry: by_recipe[entry.recipe.name.casefold()],
        lambda entry: latest_first if entry.recipe.lots == Recipe.Lots.RECEIVED else (),
    )
    for candidates, (place, entry) in product(ways, enumerate(entries)):
        days = Span(entry.span.start - LONGEST_TRANSIT, entry.span.end)
        for index in candidates(entry):
            if wanted[place] < NO_BATCHES or lots[index].day < days.start:
                break
            if lots[index].day <= days.end and (taken := min(wanted[place], left[index])) >= NO_BATCHES:
                left[index], wanted[place] = left[index] - taken, wanted[place] - taken
                yield Claim(entry, index, taken)


def without_those_logged(lots: list[Lot], own: Collection[Batch | BatchCount]) -> list[Lot]:
    """`lots` are in the order of their days, and `own` is the log of the unit operation that gets them."""
    left = [lot.batches for lot in lots]
    for claim in _claims(lots, own):
        left[claim.lot] -= claim.batches
    return [lot.part(batches) for lot, batches in zip(lots, left, strict=True) if batches >= NO_BATCHES]
