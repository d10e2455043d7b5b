"""What each unit operation was charged, day by day, and the rules that keep the log from counting twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Aggregate, Count, Sum

from calculations.years import Span, common, long_date
from compliance.plant.models import Site
from compliance.production import received_lots
from compliance.production.models import Batch, BatchCount, OpeningMass, Recipe
from compliance.production.models.log import is_typed
from compliance.production.models.recipes import AMOUNTS, reaching
from compliance.records.changes import Change, Edit
from compliance.records.kinds import Problem, kind_of


class Charge(NamedTuple):
    day: date
    recipe_id: int
    batches: float
    hap: float
    material: float
    vessel_id: int
    """Where the batches started. For downstream equipment, that is another unit operation."""
    product_kg: float | None
    """None if any of the batches has no yield on record."""


def charges(operations: Iterable[int], since: date) -> dict[int, list[Charge]]:
    """Each unit operation's charges from a day on: those of its own log, and the lots that it receives.

    A count is spread evenly over its days.
    """
    operations = set(operations)
    found = defaultdict(list)
    recipes = Recipe.everything.filter(reaching(operations)).order_by().in_bulk()
    batches = Batch.objects.filter(unit_operation__in=operations, day__gte=since).order_by()
    totals: dict[str, Aggregate] = {"logged": Count("pk")}
    for name in AMOUNTS:
        totals[f"{name}_typed"] = Count("pk", filter=is_typed(name))
        totals[f"{name}_kg"] = Sum(name, filter=is_typed(name), default=0.0)
    for vessel, day, key, logged, *sums in batches.values_list("unit_operation", "day", "recipe").annotate(
        **totals
    ):
        hap, material, product = (
            None
            if (rest := _by_the_recipe(recipes[key], name, day, vessel, logged - typed)) is None
            else kg + rest
            for name, typed, kg in zip(AMOUNTS, sums[::2], sums[1::2], strict=True)
        )
        found[vessel].append(Charge(day, key, logged, hap or 0.0, material or 0.0, vessel, product))
    for count in BatchCount.objects.filter(unit_operation__in=operations, last_day__gte=since):
        found[count.unit_operation_id] += _spread(count, recipes[count.recipe_id], since)
    for operation, lots in received_lots.received(operations, Span(since, date.max)).items():
        found[operation] += (
            Charge(day, entry.recipe_id, made, hap, material, entry.unit_operation_id, product)
            for entry, day, made, hap, material, product in lots
        )
    return found


def _by_the_recipe(recipe: Recipe, name: str, day: date, vessel: int, batches: float) -> float | None:
    if not batches:
        return 0.0
    is_plain = vessel == recipe.unit_operation_id and name not in recipe.dated_values
    amount = getattr(recipe, name) if is_plain else recipe.amount_on(name, day, vessel)
    return None if amount is None else batches * amount


def _spread(count: BatchCount, recipe: Recipe, since: date) -> Iterator[Charge]:
    length, typed = count.span.length, {name: count.typed(name) for name in AMOUNTS}
    batches, vessel = count.batches / length, count.unit_operation_id
    for day in Span(max(count.first_day, since), count.last_day).days():
        hap, material, product = (
            _by_the_recipe(recipe, name, day, vessel, batches) if total is None else total / length
            for name, total in typed.items()
        )
        yield Charge(day, recipe.pk, batches, hap or 0.0, material or 0.0, vessel, product)


def by_day(log: Iterable[Charge]) -> dict[date, dict[str, float]]:
    totals: dict[date, dict[str, float]] = {}
    for charge in log:
        day = totals.setdefault(charge.day, {"hap": 0.0, "material": 0.0})
        day["hap"] += charge.hap
        day["material"] += charge.material
    return totals


def _counts_of(entries: Sequence[Batch] | Sequence[BatchCount]) -> dict[tuple[int, int], list[BatchCount]]:
    """By recipe and vessel."""
    counts = defaultdict(list)
    for count in BatchCount.objects.filter(recipe__in={entry.recipe_id for entry in entries}).select_related(
        "recipe"
    ):
        counts[count.recipe_id, count.unit_operation_id].append(count)
    return counts


def _in_an_opening_mass(entries: Sequence[Batch] | Sequence[BatchCount], field: str) -> Iterator[Problem]:
    for mass in OpeningMass.objects.filter(unit_operation__in={entry.unit_operation_id for entry in entries}):
        for entry in entries:
            if entry.unit_operation_id == mass.unit_operation_id and common(entry.span, mass.span).length > 0:
                yield Problem(entry, field, f"The opening mass already covers {mass.span}.")


def check_batches(batches: Sequence[Batch]) -> Iterator[Problem]:
    yield from _in_an_opening_mass(batches, "started")
    counts = _counts_of(batches)
    for batch in batches:
        if covering := next(
            (
                count
                for count in counts[batch.recipe_id, batch.unit_operation_id]
                if count.span.holds(batch.day)
            ),
            None,
        ):
            yield Problem(batch, "started", f"This day is already covered by the batch count “{covering}”.")


def check_counts(new: Sequence[BatchCount]) -> Iterator[Problem]:
    yield from _in_an_opening_mass(new, "first_day")
    counts = _counts_of(new)
    for count in new:
        for other in counts[count.recipe_id, count.unit_operation_id]:
            if other != count and other.first_day <= count.last_day and count.first_day <= other.last_day:
                yield Problem(count, "first_day", f"These days overlap the batch count “{other}”.")
        logged = Batch.objects.filter(recipe=count.recipe_id, unit_operation=count.unit_operation_id)
        if batch := logged.filter(day__range=count.span).first():
            message = (
                f"Batch {batch} of this recipe is logged on {long_date(batch.day)}, and would count twice."
            )
            yield Problem(count, "first_day", message)


def follow_the_time_zone(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    """A batch keeps its instant when its site's time zone changes, and so may change its day."""
    for edit in edits:
        if isinstance(site := edit.record, Site) and edit.before and edit.touches("time_zone"):
            logged = (
                kind_of(Batch)
                .queryset()
                .filter(unit_operation__process_unit__source__site=site, retired_at=None)
            )
            change.save_all(
                [
                    batch
                    for batch in logged.iterator()
                    if batch.started.astimezone(site.zone).date() != batch.day
                ]
            )
