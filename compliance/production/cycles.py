"""A batch cycle's emissions, step by step, and what in them has no meaning."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from math import fsum, inf
from typing import NamedTuple

from django.core.cache import cache
from django.db.models import Q

from calculations import units
from calculations.days import Days
from calculations.figures import compare
from calculations.mixtures import HAP_ROLES, ORGANICS, Role
from calculations.years import Span
from compliance.history.documents import digest
from compliance.history.models import Entry
from compliance.plant.models import Chemical, Source
from compliance.production.balances import Balances, EpisodeEmissions, rule_of
from compliance.production.models import Recipe, RecipeCharge
from compliance.production.models.charges import supplied
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.steps import Steps
from compliance.production.trains import Run, Trains
from compliance.records import display
from compliance.records.dates.days import Day, Shelf
from compliance.records.dates.spans import read_during
from compliance.records.query_cache import shared
from compliance.requirements.model import Remedy

EVERY_DAY = Span(date.min, date.max)
REMEMBERED_SECONDS = 3600
POLLUTANTS = {*ORGANICS, *HAP_ROLES}
"""Water, air and other gases also come from outside the charge."""


class Vented(NamedTuple):
    run: Run
    step: EmissionEpisode
    emissions: EpisodeEmissions


class Overdraft(NamedTuple):
    """More of something is emitted than there was."""

    what: str
    """The recipe's field that gives the mass, or the name of a chemical of the recipe's charges."""
    ratio: float
    message: str
    steps: Sequence[EmissionEpisode]
    """Those that emit it, the largest first."""


class Cycles:
    """Some recipes' batches through their trains, on any day."""

    def __init__(self, recipes: Iterable[Recipe], shelf: Shelf | None = None) -> None:
        self.shelf = shelf or Shelf()
        self.trains = Trains(self.shelf, {recipe.unit_operation_id for recipe in recipes})
        self.balances = Balances(self.shelf)
        self._steps: dict[type[EmissionEpisode], Steps[EmissionEpisode]] = {}

    def steps(self, recipe: Recipe) -> Steps[EmissionEpisode] | None:
        """None under a rule that has no batch emission episodes."""
        if not (rule := rule_of(recipe)):
            return None
        if rule.model not in self._steps:
            self._steps[rule.model] = Steps(rule.model, self.trains)
        return self._steps[rule.model]

    def starts(self, recipe: int, day: Day) -> list[Run]:
        """A batch in each of the recipe's vessels. None on a day on which it is out of service."""
        stored = [self.trains.recipes[recipe]] if recipe in self.trains.recipes else []
        return [start for then in day.serving(stored) for start in self.trains.starts(then, day)]

    def vented(self, start: Run, day: Day) -> list[Vented]:
        if not (steps := self.steps(start.recipe)):
            return []
        runs = self.trains.onward(start, day)
        return [Vented(run, step, self.balances.of(step, day)) for run in runs for step in steps.of(run, day)]

    def overdrafts(self, vented: Sequence[Vented], day: Day) -> list[Overdraft]:
        return overdrafts(vented, self.balances, day)


def overdrafts(vented: Sequence[Vented], balances: Balances, day: Day) -> list[Overdraft]:
    """Of one batch: by chemical where its recipe lists the charges, and by the masses charged."""
    if not vented:
        return []
    run, found = vented[0].run, []
    charges = list(run.recipe.charges.all())
    for chemical, kg in supplied(charges).items():
        if chemical.role in POLLUTANTS:
            emitted = [(own.emissions.chemicals.get(chemical, 0), own.step) for own in vented]
            found.append(_overdraft(run, chemical.name, chemical.name, emitted, kg * run.size))
    formed = supplied(charge for charge in charges if charge.change == RecipeCharge.Change.FORMED)
    # Downstream, the train may say that less is left of the batch.
    for _, part in groupby(vented, lambda own: (own.run.hap_charged, own.run.material_charged)):
        found += _of_the_masses(list(part), formed, balances, day)
    return [overdraft for overdraft in found if overdraft]


def _of_the_masses(
    vented: Sequence[Vented], formed: dict[Chemical, float], balances: Balances, day: Day
) -> Iterator[Overdraft | None]:
    run = vented[0].run
    if run.hap_charged is None or run.material_charged is None:
        return

    def emitted(counted: set[Chemical]) -> list[tuple[float, EmissionEpisode]]:
        masses = ((own.emissions, own.step) for own in vented)
        return [
            (
                fsum(kg for chemical, kg in own.chemicals.items() if chemical in counted)
                + (own.unspeciated_hap_kg or 0),
                step,
            )
            for own, step in masses
        ]

    pollutants = {
        chemical for own in vented for chemical in own.emissions.chemicals if chemical.role in POLLUTANTS
    }
    yield _overdraft(run, "material_charged", "material", emitted(pollutants), run.material_charged)
    if (
        fsum(kg for kg, _ in emitted({chemical for chemical in pollutants if chemical.is_hap}))
        > run.hap_charged
    ):
        definition = balances.definition(run.operation.source, day)
        hap = {chemical for chemical in (*pollutants, *formed) if definition.role(chemical) == Role.HAP}
        available = run.hap_charged + run.size * fsum(
            kg for chemical, kg in formed.items() if chemical in hap
        )
        yield _overdraft(run, "hap_charged", "HAP", emitted(hap), available)


def _overdraft(
    run: Run, what: str, name: str, emitted: Sequence[tuple[float, EmissionEpisode]], available_kg: float
) -> Overdraft | None:
    if compare(total := fsum(kg for kg, _ in emitted), available_kg) <= 0:
        return None
    steps = [step for kg, step in sorted(emitted, key=lambda pair: -pair[0]) if kg]
    out, there = display.masses(total, available_kg, units.MASS.usual(run.recipe.place.units))
    message = (
        f"A batch of {run.recipe} in {run.operation} would emit {out} of {name}, but is charged only "
        f"{there}. “{steps[0]}” emits the most."
    )
    if what != "material_charged":
        message += " If a reaction forms it, list that among the recipe's charges."
    return Overdraft(what, total / available_kg if available_kg else inf, message, steps)


class Overdrawn(NamedTuple):
    """A recipe that emits more than it is charged on some days, so that no result of its vents holds."""

    recipe: Recipe
    vents: set[int]
    days: Days
    message: str

    @property
    def remedy(self) -> Remedy:
        return Remedy(
            "Correct the recipe's steps, its charges or its chemicals", self.recipe.get_absolute_url()
        )


OVERDRAWN = "A recipe's episodes emit more than a batch is charged, so an input is wrong."


@shared
def overdrawn_at(source: Source, suspects: frozenset[int] = frozenset()) -> list[Overdrawn]:
    """Of the recipes that list their charges, and of some `suspects`. An edit of a chemical can cause it."""
    own = Recipe.everything.filter(unit_operation__process_unit__source=source)
    listing = RecipeCharge.objects.values("recipe")
    recipes = list(own.filter(Q(pk__in=suspects) | Q(pk__in=listing) | Q(dated_values__has_key="charges")))
    if not recipes:
        return []
    # Nearly always there is none, and finding that takes 25 ms a recipe. It holds until the next edit.
    latest = Entry.objects.order_by("-sequence").values_list("hash", flat=True).first()
    if cache.get(key := f"within-the-charge:{digest([source.pk, latest, sorted(suspects)])}"):
        return []
    cycles = Cycles(recipes)
    found = [overdrawn for recipe in recipes for overdrawn in _over_time(cycles, recipe)]
    cache.set(key, not found, REMEMBERED_SECONDS)
    return found


def _over_time(cycles: Cycles, recipe: Recipe) -> Iterator[Overdrawn]:
    def read(day: Day) -> tuple[list[Overdraft], Span]:
        starts = (start for start in cycles.starts(recipe.pk, day) if start.recipe.in_production)
        found = [own for start in starts for own in cycles.overdrafts(cycles.vented(start, day), day)]
        return found, Span(day.day, day.until)

    for found, span in read_during(EVERY_DAY, cycles.shelf, read):
        if found:
            vents = {step.leaves_by.pk for overdraft in found for step in overdraft.steps}
            yield Overdrawn(recipe, vents, Days(span), found[0].message)
