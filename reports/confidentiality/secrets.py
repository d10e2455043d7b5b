"""The names and charges that a public version must not give, from the records and their history."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain
from typing import Any, NamedTuple

from calculations.years import Span
from compliance.history.models import Entry
from compliance.production.models import Recipe, RecipeCharge, RecipeEquipment
from compliance.production.models.recipes import AMOUNTS, CHARGES
from compliance.production.trains import Run, Trains
from compliance.records.dates.days import Day, Shelf
from compliance.records.dates.spans import read_during
from compliance.records.models import Record
from compliance.records.states import value_of


class Secrets(NamedTuple):
    """The organization's confidential recipes, and every name and charge that they have, or have had."""

    recipes: list[int]
    names: set[str]
    charges_kg: set[float]


def todays_secrets() -> Secrets:
    recipes = list(Recipe.everything.filter(confidential=True))
    names = {state["name"] for state in states(recipes, "name")}
    charges_kg = masses_kg(recipes, *AMOUNTS) | _in_their_trains(recipes) | _by_chemical(recipes)
    return Secrets(sorted(recipe.pk for recipe in recipes), names, charges_kg)


def _by_chemical(recipes: list[Recipe]) -> set[float]:
    """Every mass that their lists of charges have, or have had."""
    found = set(RecipeCharge.objects.filter(recipe__in=recipes).values_list("mass", flat=True))
    for state in states(recipes, "dated_values"):
        dated = (state.get("dated_values") or {}).get("charges", ())
        for lines in (state.get("charges", ()), *(step["value"] for step in dated)):
            found |= {line["mass"]["si"] for line in lines}
    return found


def _in_their_trains(recipes: list[Recipe]) -> set[float]:
    """What their like vessels and their downstream equipment are charged, whether typed or worked out."""
    if not (members := list(RecipeEquipment.everything.filter(recipe__in=recipes))):
        return set()
    trains = Trains(shelf := Shelf(), {member.equipment_id for member in members})

    def runs(day: Day) -> list[Run]:
        starts = (run for recipe in day.serving(recipes) for run in trains.starts(recipe, day))
        return [run for start in starts for run in trains.onward(start, day)]

    every = chain.from_iterable(read_during(Span(date.min, date.max), shelf, runs))
    return masses_kg(members, *CHARGES) | {
        kg for run in every for name in AMOUNTS if (kg := getattr(run, name))
    }


def masses_kg(records: Iterable[Record], *names: str) -> set[float]:
    """Every value that some mass fields of the records have, or have had."""
    found = set()
    for state in states(records, "dated_values", *names):
        dated = state.get("dated_values") or {}
        for name in names:
            values = [state.get(name), *(step["value"] for step in dated.get(name, ()))]
            found |= {value["si"] for value in values if value}
    return found


def states(records: Iterable[Record], *names: str) -> Iterator[dict[str, Any]]:
    """Some fields of records of one kind, as they are and as they were before each edit."""
    if not (records := list(records)):
        return
    fields = [field for field in records[0]._meta.fields if field.name in names]
    yield from ({field.name: value_of(record, field) for field in fields} for record in records)
    entries = Entry.objects.filter(
        record_type=records[0]._meta.label_lower, record_id__in=[record.pk for record in records]
    )
    yield from filter(None, entries.values_list("before", flat=True))
