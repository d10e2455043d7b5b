"""Reading a whole source into the inputs of its demonstration, in the same few queries at any size."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.db import connection

from calculations import formulas
from calculations.inputs import without_blanks
from calculations.mixtures import Role
from compliance.epoxy import inputs
from compliance.epoxy.models import (
    ComplianceBasis,
    Demonstration,
    RecipeOutput,
    ResinEpisode,
    ResinPoint,
    StackRun,
    StackTest,
)
from compliance.epoxy.source_snapshot import EpisodeTiming, PointSnapshot, SourceSnapshot, TestSnapshot
from compliance.epoxy.stack_tests import counting
from compliance.production.models import Recipe
from compliance.production.steps import Steps
from compliance.production.trains import Run, Trains
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import Record

OWN_CONTROL = {
    "wastewater": "Its treatment",
    "internal_roof": "Floating roof",
    "external_roof": "Floating roof",
}

TestWithRuns = tuple[StackTest, list[StackRun]]


class StoredSource:
    """A source's records of all days."""

    def __init__(self, basis: ComplianceBasis, shelf: Shelf) -> None:
        self.basis, source = basis, basis.source
        self.points = shelf.load(ResinPoint, source=source, by="name")
        runs = shelf.load(StackRun, test__point__source=source, test__completed_on__isnull=False)
        self.runs = sorted(runs, key=lambda run: (run.test.completed_on, run.test_id))
        self.recipes = shelf.load(Recipe, unit_operation__process_unit__source=source)
        keys = [recipe.pk for recipe in self.recipes]
        self.names = [recipe.name for recipe in shelf.load(Recipe, pk__in=keys, by="name")]
        """In the database's order."""
        self.steps = Steps(ResinEpisode, Trains(shelf, {recipe.unit_operation_id for recipe in self.recipes}))
        self.outputs = shelf.load(RecipeOutput, recipe__in=self.recipes)


class Vented(NamedTuple):
    """An episode of the batches from one vessel."""

    run: Run
    step: ResinEpisode
    share: float | None
    """Of its recipe's batches. None for a recipe that has no other equipment."""


def _in_order(episodes: list[Vented], recipes: list[str]) -> list[Vented]:
    """Sort episodes as the database would by the day's values, since stored inputs are in that order."""
    untimed = math.inf if connection.features.nulls_order_largest else -math.inf

    def place(vented: Vented) -> tuple[int, float, int]:
        step = vented.step
        start = untimed if step.starts_after is None else step.starts_after
        return recipes.index(step.recipe.name), start, step.pk

    return sorted(episodes, key=place)


class SourceOnDay:
    """A source's records with their values of one day."""

    def __init__(self, stored: StoredSource, day: Day) -> None:
        self.day, self.basis, self.runs = day, day(stored.basis), stored.runs
        self.used: list[Record] = [self.basis.source, self.basis]
        self.points = day.serving(stored.points)
        self.recipes = [recipe for recipe in day.serving(stored.recipes) if recipe.in_production]
        self.steps, trains = stored.steps, stored.steps.trains
        self.vented = {
            point.unit_operation_id for point in self.points if point.type == ResinPoint.Type.BATCH_VENT
        }
        self.passing = {
            recipe: [run for start in trains.starts(recipe, day) for run in trains.onward(start, day)]
            for recipe in self.recipes
        }
        episodes = [
            Vented(run, step, trains.shares(recipe, day)[run.vessel.pk] if len(runs) > 1 else None)
            for recipe, runs in self.passing.items()
            for run in runs
            for step in self.steps.of(run, day)
        ]
        self.episodes = _in_order(episodes, stored.names)
        self.outputs = {output.recipe_id: output for output in day.serving(stored.outputs)}

    def demonstration(self) -> Demonstration:
        """It is unsaved, and has only its inputs and the records that they were read from."""
        basis, described = self.basis, [self._point(point) for point in self.points]
        # Every wet strength recipe adds to the production. A liquid resin one matters only at a batch vent.
        recipes = [
            recipe
            for recipe, runs in self.passing.items()
            if basis.resin == "wsr" or any(run.operation_id in self.vented for run in runs)
        ]
        calculation = {
            "resin": basis.resin,
            "age": str(basis.source.age),
            "production_kg_per_year": basis.annual_production,
            "hours_per_year": basis.operating_hours,
            "recipes": [self._recipe(recipe) for recipe in recipes],
            "points": [point for point, _ in described],
        }
        snapshot = SourceSnapshot(
            resin=basis.resin,
            age=basis.source.age,
            option=basis.option,
            amended_on=basis.amendments_date,
            amended_reference=basis.amended_reference if basis.amended_on else "",
            production_basis=basis.production_basis,
            subpart_h_program=basis.subpart_h_program,
            heat_exchange_program=basis.heat_exchange_program,
            points=[point for _, point in described],
        )
        records = [(record._meta.label_lower, record.pk) for record in dict.fromkeys(self.used)]
        return Demonstration(
            source=basis.source,
            inputs=calculation,
            particulars=snapshot.model_dump(mode="json"),
            records=records,
        )

    def _recipe(self, recipe: Recipe) -> dict[str, Any]:
        self.used += [recipe, *self.day.serving(self.steps.trains.equipment[recipe.pk])]
        named = {"id": recipe.pk, "name": recipe.name}
        if lacking := next(self._lacking(self.passing[recipe]), ""):
            named["lacking"] = lacking
        if not (output := self.outputs.get(recipe.pk)):
            return named
        self.used.append(output)
        return named | {
            "batches_per_year": output.batches_per_year,
            "product_kg_per_batch": output.product_per_batch,
        }

    def _lacking(self, runs: Sequence[Run]) -> Iterator[str]:
        """The episodes in one unit operation of a train must not pass for those in all."""
        for run in runs if len(runs) > 1 else ():
            if problem := self.steps.unresolved(run, self.day):
                yield str(problem)
            elif run.operation_id in self.vented and not self.steps.of(run, self.day):
                yield f"It has no episode in {run.operation}."

    def _tested(
        self, point: ResinPoint, of_type: str, episode: ResinEpisode | None = None
    ) -> TestWithRuns | None:
        """The test that counts on the day, of those that have runs of a vent or of one of its episodes."""
        wanted = (point.pk, of_type, episode and episode.pk)
        runs = [run for run in self.runs if (run.test.point_id, run.type, run.episode_id) == wanted]
        if not (test := counting([run.test for run in runs], self.day)):
            return None
        runs = [self.day(run) for run in runs if run.test == test]
        self.used += [test, *runs, *(sample.chemical for run in runs for sample in run.samples.all())]
        return test, runs

    def _point(self, point: ResinPoint) -> tuple[dict[str, Any], PointSnapshot]:
        vented = [own for own in self.episodes if own.step.point_id == point.pk]
        episodes = list(dict.fromkeys(own.step for own in vented))
        self.used += filter(None, (point, point.device, *episodes, *(e.chemical for e in point.loads.all())))
        if mixture := point.mixture:
            self.used += [mixture, *(component.chemical for component in mixture.components.all())]
        self.used += [record for episode in episodes for record in episode.records_read]
        continuous, dioxins = (self._tested(point, test_type) for test_type in ("three_runs", "dioxins"))
        measured = {
            episode: self._tested(point, "episodes", episode) for episode in episodes if episode.is_measured
        }
        calculation = {
            "id": point.pk,
            "name": point.name,
            "type": "storage_tank" if point.is_tank else point.type,
            "device": _role(point),
            "efficiency_percent": point.efficiency,
            "inputs": point.tank_inputs(point.turnovers)
            if point.is_tank
            else continuous and inputs.test(*continuous),
            "episodes": [_episode(own, measured.get(own.step)) for own in vented],
            "loads": [
                {"name": load.chemical.name, "kg_per_year": load.mass}
                | without_blanks({"percent_emitted": load.percent_emitted})
                for load in point.loads.all()
            ],
            "dioxin_test": dioxins and inputs.test(*dioxins),
        }
        tested = [tested for tested in (continuous, *measured.values(), dioxins) if tested]
        return calculation, _snapshot(point, vented, tested)


def _role(point: ResinPoint) -> str:
    if not (point.device and point.is_controlled):
        return "none"
    return "uncredited" if point.device.is_outside_the_rule else point.device_role or "control"


def _episode(vented: Vented, tested: TestWithRuns | None) -> dict[str, Any]:
    run, episode, share = vented
    given = inputs.episode(episode)
    whole = tested and given | inputs.test(*tested) if episode.is_measured else given
    method = inputs.method(episode)
    name = f"{episode}, from {run.vessel}" if run.is_downstream and run.is_in_another_vessel else episode.name
    own = {"name": name, "recipe": episode.recipe_id, "method": method, "inputs": whole}
    return own if share is None else own | {"vessel": run.vessel.pk, "share_percent": 100 * share}


def _is_chlorinated(
    point: ResinPoint, episodes: Sequence[ResinEpisode], tested: Sequence[TestWithRuns]
) -> bool:
    """A vent is chlorinated if its record says so, or if its liquids, loads or samples show it."""
    samples = (sample for _, runs in tested for run in runs for sample in run.samples.all())
    chemicals = [
        *(load.chemical for load in point.loads.all() if load.mass),
        *(sample.chemical for sample in samples if sample.concentration),
        *(chemical for episode in episodes for chemical in episode.chemicals),
    ]
    found = any("Cl" in formulas.atoms(e.formula) for e in chemicals if e.formula and e.role != Role.SOLID)
    return point.is_vent and (found or point.chlorinated == ResinPoint.Chlorinated.YES)


def _timing(vented: Vented) -> EpisodeTiming:
    run, step, share = vented
    train = {} if share is None else {"vessel": run.vessel.pk, "operation": run.operation_id}
    return EpisodeTiming(
        recipe=step.recipe_id, name=step.name, starts_after=step.starts_after, minutes=step.duration, **train
    )


def _snapshot(point: ResinPoint, vented: Sequence[Vented], tested: Sequence[TestWithRuns]) -> PointSnapshot:
    episodes = list(dict.fromkeys(own.step for own in vented))
    operation, tests = point.unit_operation, dict.fromkeys(test for test, _ in tested)
    profiles = (
        f"Emission profile of {episode}: {episode.profile_basis}"
        for episode in episodes
        if episode.profile_basis
    )
    return PointSnapshot(
        id=point.pk,
        name=point.name,
        type=point.type,
        kind=point.get_type_display(),
        is_vent=point.is_vent,
        description=point.description,
        location=f"{operation}, {operation.process_unit}" if operation else "",
        device_id=point.device_id,
        control=_control(point),
        efficiency_percent=point.efficiency,
        documentation="\n".join(filter(None, (point.documentation, *profiles))),
        chlorinated=_is_chlorinated(point, episodes, tested),
        dioxin_exemption=point.dioxin_exemption,
        tests=[TestSnapshot.model_validate(test, from_attributes=True) for test in tests],
        venting=list(map(_timing, vented)),
    )


def _control(point: ResinPoint) -> str:
    own = [OWN_CONTROL[point.type]] if point.type in OWN_CONTROL else []
    if point.device and point.is_controlled:
        credit = ", not used to comply" if point.device.is_outside_the_rule else ""
        own.append(f"{point.device}, {point.device.get_type_display().lower()}{credit}")
    return "; ".join(own)
