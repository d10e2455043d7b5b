"""Refusing an edit of a step, a recipe or a mixture that leaves a batch cycle with no meaning."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from calculations.figures import compare
from calculations.years import long_date
from compliance.plant.models import Mixture
from compliance.production.balances import RULES
from compliance.production.cycles import EVERY_DAY, Cycles
from compliance.production.models import Recipe
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.models.recipes import CHARGES
from compliance.records.changes import Edit, edited
from compliance.records.dates.days import Day, Shelf, set_values
from compliance.records.dates.spans import read_during
from compliance.records.kinds import Problem, kind_of

DRIVERS = ("assessed_emissions", "dry_solids", "gas_rate", "purge_rate", "volume", "flow")
"""A step's emissions are in proportion to the first of these that it has."""


class Fault(NamedTuple):
    size: float
    """How many times over the charge is emitted. A step that has no answer counts as 1."""
    message: str
    steps: Sequence[EmissionEpisode]
    """Those that it comes from, the likeliest first."""
    step_field: str | None = None
    recipe_field: str = ""


def check_cycles(edits: Sequence[Edit]) -> Iterator[Problem]:
    """Only a fault that the edits bring or make worse is refused, so an old one can be mended in steps."""
    own = [edit for edit in edits if isinstance(edit.record, EmissionEpisode | Recipe | Mixture)]
    if not (recipes := _recipes_reached(own)):
        return
    now, before = Cycles(recipes), cache(lambda: Cycles(recipes, _shelf_before(own)))
    for recipe in recipes:
        read = partial(_first_new_fault, now, before, recipe)
        if found := next(filter(None, read_during(EVERY_DAY, now.shelf, read)), None):
            yield _problem(own, recipe, *found)


def _first_new_fault(
    now: Cycles, before: Callable[[], Cycles], recipe: Recipe, day: Day
) -> tuple[Fault, date] | None:
    if not (faults := _faults(now, recipe, day)):
        return None
    earlier = _faults(before(), recipe, then := Day(day.day, before().shelf))
    day.until = min(day.until, then.until)
    new = (
        own for key, own in faults.items() if key not in earlier or compare(own.size, earlier[key].size) > 0
    )
    return next(((fault, day.day) for fault in new), None)


def _recipes_reached(edits: Sequence[Edit]) -> list[Recipe]:
    """A new recipe or mixture has steps only if they are among the edits too."""
    stored = [edit for edit in edits if edit.before]
    keys = {recipe.pk for recipe in edited(stored, Recipe)}
    keys |= {step.recipe_id for model in RULES for step in edited(edits, model)}
    reached = Q(pk__in=keys)
    mixtures = edited(stored, Mixture)
    for model in RULES if mixtures else ():
        using = Q(mixture__in=mixtures) | Q(dated_values__has_key="mixture")
        reached |= Q(pk__in=kind_of(model).queryset().filter(using).values("recipe"))
    return list(Recipe.everything.filter(reached).order_by("pk")) if keys or mixtures else []


def _faults(cycles: Cycles, recipe: Recipe, day: Day) -> dict[tuple[Any, ...], Fault]:
    found: dict[tuple[Any, ...], Fault] = {}
    for start in cycles.starts(recipe.pk, day):
        vented = cycles.vented(start, day)
        for _, step, emissions in vented:
            if emissions.refused_at is not None:
                found[start.key, step.pk] = Fault(1, emissions.lacking, [step], emissions.refused_at)
        for what, ratio, message, steps in cycles.overdrafts(vented, day):
            fault = Fault(ratio, message, steps, recipe_field=what if what in CHARGES else "")
            if (key := (start.key, what)) not in found or ratio > found[key].size:
                found[key] = fault
    return found


def _shelf_before(edits: Sequence[Edit]) -> Shelf:
    """A shelf whose edited records are as they were."""
    shelf = Shelf()
    for edit in reversed(edits):
        record: Any = shelf.get(type(edit.record), edit.record.pk)
        if edit.before:
            set_values(record, {name: edit.before[name] for name in kind_of(record).dated_names}, shelf)
        record.dated_values = edit.before["dated_values"] if edit.before else {}
        record.retired_at = None if edit.before and not edit.before["retired_at"] else timezone.now()
    return shelf


def _problem(edits: Sequence[Edit], recipe: Recipe, fault: Fault, day: date) -> Problem:
    """At the edited record that is likeliest to be the cause."""
    records = {edit.record: edit.record for edit in edits}
    days = "" if day == date.min else f"From {long_date(day)}: "
    for step in fault.steps:
        if step in records:
            driver = next((name for name in DRIVERS if getattr(step, name, None)), "")
            field = driver if fault.step_field is None else fault.step_field
            return Problem(records[step], field, days + fault.message)
    place = "" if fault.step_field is None else f"{fault.steps[0].full_name}: "
    causes = (recipe, *(step.mixture for step in fault.steps))
    cause = next((records[record] for record in causes if record in records), edits[0].record)
    return Problem(cause, fault.recipe_field if cause == recipe else "", days + place + fault.message)
