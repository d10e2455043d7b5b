"""A fictional expandable polystyrene plant: eight grades through three reactors, a hold tank and a dryer."""

import random
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path

from django.utils import timezone

from calculations.units import MASS
from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading import files
from compliance.plant.models import Source, UnitOperation
from compliance.production.models import Batch, Recipe
from compliance.production.models.log import running_in
from compliance.records.changes import Rejected
from compliance.records.current import current
from demo.author import AUTHOR, REASON, demo_change, typed

FOLDER = Path(__file__).parent / "polystyrene-plant"
FIRST_HOURS = {"R-1": 0, "R-2": 11, "R-3": 22}
"""The reactors take turns at the hold tank and the dryer."""
BETWEEN_LOTS = timedelta(hours=36)


def install() -> None:
    if not Source.everything.exists():
        importing.load(AUTHOR, files.at(FOLDER), Answers(reason=REASON))
    reactors = current(UnitOperation, name__in=FIRST_HOURS)
    # A visitor may have logged batches of their own that these would clash with.
    with suppress(Rejected), demo_change() as edits:
        edits.save_all([lot for reactor in reactors for lot in _lots_until_now(reactor)])


def _lots_until_now(reactor: UnitOperation) -> Iterator[Batch]:
    made = Recipe.objects.filter(running_in(reactor.pk), in_production=True).order_by("pk")
    grades = current(Recipe, pk__in=made)
    logged = Batch.everything.filter(unit_operation=reactor)
    first = datetime.combine(
        reactor.source.records_start, time(FIRST_HOURS[reactor.name]), reactor.place.zone
    )
    number, latest = logged.count(), logged.values_list("started", flat=True).first()
    started = latest + BETWEEN_LOTS if latest else first
    while grades and started < timezone.now():
        number += 1
        chance = random.Random(name := f"{reactor.name.replace('-', '')}-{number:04}")
        lot = Batch(unit_operation=reactor, recipe=chance.choice(grades), name=name, started=started)
        if usual := lot.recipe.amount_on("product_yield", started.date(), reactor.pk):
            typed(lot, product_yield=f"{MASS.from_base(usual, 'lb') * chance.uniform(0.98, 1.005):.0f} lb")
        yield lot
        started += BETWEEN_LOTS
