"""Version 1 copied a recipe's masses into each log entry that gave none. The history tells which those are.

The copies stay in their rows, as the history has them, and are marked so that nothing reads them.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from calculations.figures import compare
from calculations.units import MASS
from calculations.years import Span
from compliance.config import schema
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.obligations import notices
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.production.models.log import COPIED, HAS_A_COPY, LogEntry
from compliance.production.models.recipes import CHARGES, times
from compliance.records import display
from compliance.records.changes import change
from compliance.records.current import current
from compliance.records.states import State
from compliance.results import upgrading, version_1
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from compliance.tenancy.roles import Actor

AT_ONCE = 5000
MASSES = {"hap_charged": "HAP", "material_charged": "material"}

Versions = dict[int, list[tuple[int, State]]]
"""Each recipe's states, with their places in the history."""


def follow_an_upgrade(steps: Collection[schema.Step], **signal: Any) -> None:
    for organization in Organization.objects.order_by("pk") if version_1.FOLLOWED_BY in steps else ():
        with tenant(organization):
            if mark_copies():
                queue.enqueue(announce, upgrading.SUBJECT, "Check the batch log against its recipes")


def mark_copies() -> bool:
    """Gives whether there were any."""
    recipes: Versions = defaultdict(list)
    for key, sequence, state in _states(Recipe):
        recipes[key].append((sequence, state))
    found = False
    for model in (Batch, BatchCount):
        for name, keys in _copies(model, recipes).items():
            ordered = sorted(keys)
            for start in range(0, len(ordered), AT_ONCE):
                model.everything.filter(pk__in=ordered[start : start + AT_ONCE]).update(
                    **{COPIED[name]: True}
                )
                found = True
    return found


def _states(model: type[Recipe | LogEntry]) -> Iterator[tuple[int, int, Any]]:
    entries = Entry.objects.filter(record_type=model._meta.label_lower, after__isnull=False)
    return entries.order_by("record_id", "sequence").values_list("record_id", "sequence", "after").iterator()


def _copies(model: type[LogEntry], recipes: Versions) -> dict[str, set[int]]:
    """The entries whose mass, when it was last set, was the recipe's of that moment times the batches."""
    copies: dict[str, set[int]] = {name: set() for name in CHARGES}
    held: dict[str, tuple[int, Any]] = {}
    for key, sequence, state in _states(model):
        versions = recipes[state["recipe"]["id"]]
        index = bisect_left(versions, sequence, key=lambda version: version[0])
        recipe = versions[index - 1][1] if index else {}
        for name in CHARGES:
            mass, charge = state[name], recipe.get(name)
            if held.get(name) == (key, mass):
                continue
            held[name] = key, mass
            if (
                mass
                and charge
                and mass["entered"] == times(charge["entered"], state.get("batches", 1)).entered
            ):
                copies[name].add(key)
            else:
                copies[name].discard(key)
    return copies


def announce() -> None:
    """Give a notice for each unit operation and operating year whose mass is not what the copies made it."""
    with change(Actor.system()) as edits:
        for operation in current(UnitOperation):
            for year, sums in _sums(operation).items():
                if differences := " and ".join(_differences(sums, operation.place.units)):
                    body = (
                        "A mass that nobody typed now follows its recipe. It used to be a copy, which stayed "
                        "when the count, the recipe or the day was corrected. In the operating year "
                        f"{year}, {differences} than was shown. Type the mass of any batch that was not "
                        "charged as its recipe says."
                    )
                    name = f"The upgrade changed the mass charged to {operation}"
                    key = f"copied-masses:{operation.pk}:{year.start}"
                    notices.post(edits, key, operation.source, name, body, operation)


def _differences(sums: dict[str, tuple[float, float]], system: str) -> Iterator[str]:
    for name, (was, now) in sums.items():
        if compare(now, was) != 0:
            amount = display.amount(abs(now - was), MASS, system)
            yield f"the {MASSES[name]} charged is {amount} {'more' if now > was else 'less'}"


def _sums(operation: UnitOperation) -> dict[Span, dict[str, tuple[float, float]]]:
    """By operating year and mass: the sum of the copies, and of what their recipes give."""
    sums: dict[Span, dict[str, tuple[float, float]]] = defaultdict(dict)
    recipes = Recipe.everything.filter(unit_operation=operation).in_bulk()
    years: dict[date, Span] = {}
    for model in (Batch, BatchCount):
        for entry in model.objects.filter(HAS_A_COPY, unit_operation=operation).iterator():
            entry.recipe, day = recipes[entry.recipe_id], entry.span.start
            year = years.get(day) or years.setdefault(day, operation.source.operating_year(day))
            for name in (name for name in CHARGES if getattr(entry, COPIED[name])):
                was, now = sums[year].get(name, (0.0, 0.0))
                sums[year][name] = was + getattr(entry, name), now + (entry.mass(name) or 0)
    return sums
