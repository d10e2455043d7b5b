"""What one batch of a recipe emits at each point on a day, step by step.

It reads the records and not the stored ledger, so it holds for future days and within a rehearsal.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from math import fsum
from typing import Any

from calculations import trace
from calculations.mixtures import Role
from calculations.years import DAY, Span, edges
from compliance.batch_vents.models import Episode
from compliance.control.models import ControlDevice
from compliance.emissions import batch_points
from compliance.emissions import points as site_points
from compliance.emissions.batch_points import Family
from compliance.emissions.credits import Credits, Passage
from compliance.emissions.lines import Gap, Mass, Method, Total
from compliance.emissions.points import Point
from compliance.emissions.pollutants import UNSPECIATED_HAP, Pollutant, Substance
from compliance.emissions.totals import cannot_tell
from compliance.plant.models import Chemical, Site, UnitOperation
from compliance.production.balances import Balances, EpisodeEmissions
from compliance.production.cycles import Vented, overdrafts
from compliance.production.models import Recipe
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.steps import Steps
from compliance.production.trains import Run, Trains
from compliance.records.dates.days import Day, Shelf

METHODS = {"sampled": Method.TEST, "material_balance": Method.BALANCE}
NO_EPISODES = "A recipe that was made has no episodes at this vent."
INCOMPLETE = "The emissions of a recipe that was made cannot be worked out from its episodes."


@dataclass(frozen=True)
class Step:
    """An episode's gas that goes one way. One that is split among devices gives several."""

    point: Point
    episode: EmissionEpisode
    starts_after_min: float | None
    minutes: float | None
    passage: Passage
    vented: EpisodeEmissions

    @property
    def name(self) -> str:
        return str(self.episode)

    @cached_property
    def masses(self) -> tuple[Mass, ...]:
        """While its devices work as they should."""
        return tuple(self.passage.masses())

    @property
    def control(self) -> str:
        return self.passage.how

    @property
    def devices(self) -> Sequence[ControlDevice]:
        return self.passage.devices

    @property
    def device(self) -> ControlDevice | None:
        """The last that it passes."""
        return self.devices[-1] if self.devices else None

    @property
    def method(self) -> Method:
        if self.vented.measured_outlet is not None:
            return Method.OUTLET_TEST
        return METHODS.get(self.vented.basis, Method.CALCULATION)

    @property
    def lacks_an_inlet(self) -> bool:
        """Whether it was measured only after its device, so that nobody knows what it is without control."""
        return self.vented.measured_outlet == self.vented.chemicals

    @property
    def traces(self) -> list[trace.Step]:
        kg = trace.Figure("E", fsum(mass.emitted_kg for mass in self.masses), "kg")
        own = [*self.vented.trace, *self.passage.traces]
        return [
            trace.Step(f"{self.name}, in one batch", "Mass balance", "E = ΣEi", [], kg, own, self.control)
        ]


@dataclass
class Cycle:
    day: date
    until: date = date.max
    """The last day on which it is the same."""
    steps: list[Step] = field(default_factory=list)
    gaps: dict[str, list[str]] = field(default_factory=dict)
    """By point key, why its steps are not all there. The sentences name no recipe."""
    causes: dict[str, list[str]] = field(default_factory=dict)
    """The same in full, for those who may see the recipe."""

    def lacks(self, point: Point, what: str, cause: str) -> None:
        self.gaps[point.key] = list(dict.fromkeys([*self.gaps.get(point.key, ()), what]))
        self.causes.setdefault(point.key, []).append(cause)

    def total(self, pollutant: Pollutant, points: Iterable[Point] | None = None) -> Total:
        keys, month = None if points is None else {point.key for point in points}, self.day.replace(day=1)
        gaps = [Gap(key, month, what) for key, own in self.gaps.items() for what in own]
        masses = []
        for step in (step for step in self.steps if keys is None or step.point.key in keys):
            for mass in step.masses:
                if counts := pollutant.counts(mass.substance):
                    masses.append(mass)
                elif counts is None and mass.emitted_kg:
                    gaps.append(cannot_tell(pollutant, mass.substance, step.point, month))
        return Total(
            fsum(mass.uncontrolled_kg for mass in masses),
            fsum(mass.emitted_kg for mass in masses),
            tuple(gap for gap in dict.fromkeys(gaps) if keys is None or gap.point in keys),
            fsum(mass.unshown_kg for mass in masses),
        )


class PerBatch:
    """Of a site's batch vents, or of only some. Each recipe is worked out once for each span of like days."""

    def __init__(
        self, site: Site, points: Iterable[Point] | None = None, credits: Credits | None = None
    ) -> None:
        self.site, self.credits, self.shelf = site, credits or Credits(site), Shelf()
        every = site_points.at(site) if points is None else points
        self.points = [point for point in every if point.provider == batch_points.PROVIDER]
        self.vents = batch_points.by_operation(self.points)
        self.trains, self.balances = Trains(self.shelf, list(self.vents)), Balances(self.shelf)
        self._steps: dict[Family, Steps[Any]] = {}
        self._substances: dict[int, tuple[Substance, Chemical]] = {}
        self._cycles: dict[tuple[int, int, int], list[Cycle]] = defaultdict(list)

    def recipes(self, points: Iterable[Point] | None = None) -> list[Recipe]:
        """Those that reach some points on any day."""
        chosen = set(self.points if points is None else points)
        operations = (key for key, own in self.vents.items() if any(point in chosen for point, _ in own))
        return list(dict.fromkeys(recipe for key in operations for recipe in self.trains.recipes_at(key)))

    def vessels(self, recipe: Recipe, day: date) -> list[UnitOperation]:
        """In which a batch can start. The one that the recipe is written for comes first."""
        on = Day(day, self.shelf)
        return [run.vessel for run in self.trains.starts(on(self.shelf.get(Recipe, recipe.pk)), on)]

    def on(self, recipe: Recipe, day: date, vessel: UnitOperation | None = None) -> Cycle:
        """Through the recipe's whole train. By default the batch starts in the recipe's own vessel."""
        start, whole = vessel.pk if vessel else recipe.unit_operation_id, Cycle(day)
        members = sorted(
            self.trains.equipment.get(recipe.pk, ()), key=lambda own: (own.position or 0, own.pk)
        )
        for operation in dict.fromkeys(
            [start, *(own.equipment_id for own in members if not own.is_a_vessel)]
        ):
            part = self.at(recipe.pk, start, operation, day)
            whole.until = min(whole.until, part.until)
            whole.steps += part.steps
            whole.gaps |= part.gaps
            whole.causes |= part.causes
        return whole

    def during(
        self, recipe: Recipe, span: Span, vessel: UnitOperation | None = None
    ) -> Iterator[tuple[Span, Cycle]]:
        day = span.start
        while True:
            cycle = self.on(recipe, day, vessel)
            yield Span(day, min(cycle.until, span.end)), cycle
            if cycle.until >= span.end:
                return
            day = cycle.until + DAY

    def at(self, recipe: int, vessel: int, operation: int, day: date) -> Cycle:
        """The part of a batch that is in one unit operation. All are given by their keys."""
        known = self._cycles[recipe, vessel, operation]
        for cycle in reversed(known):
            if cycle.day <= day <= cycle.until:
                return cycle
        on, cycle = Day(day, self.shelf), Cycle(day)
        vents = self.vents.get(operation, [])
        turning = edges(span for _, days in vents for span in days.spans)
        serving = [point for point, days in vents if day in days]
        if serving and (run := self.trains.run(recipe, vessel, operation, on)):
            self._fill(cycle, run, serving, on, turning)
        cycle.until = min([on.until, *(turn - DAY for turn in turning if turn > day)])
        known.append(cycle)
        return cycle

    def _fill(self, cycle: Cycle, run: Run, vents: Sequence[Point], day: Day, turning: set[date]) -> None:
        family = batch_points.family_of(vents[0])
        if family not in self._steps:
            self._steps[family] = Steps(family.episodes, self.trains)
        steps = self._steps[family]
        start = self.trains.run(*run.key, run.vessel.pk, day) or run if run.is_downstream else run
        whole = [
            Vented(part, step, self.balances.of(step, day))
            for part in self.trains.onward(start, day)
            for step in steps.of(part, day)
        ]
        overdrawn = {
            step.pk: own.message for own in overdrafts(whole, self.balances, day) for step in own.steps
        }
        here = [own for own in whole if own.run.operation_id == run.operation_id]
        problem = None if here else steps.unresolved(run, day)
        for point in vents:
            own = [(step, vented) for _, step, vented in here if step.leaves_by == point.record]
            if problem:
                cycle.lacks(point, INCOMPLETE, f"{run.recipe}: {problem}")
            elif not own and (family.lists_every_recipe or not here):
                cycle.lacks(point, NO_EPISODES, f"{run.recipe} has no episodes at {point}.")
            for episode, vented in own:
                lacking = vented.lacking if vented.unspeciated_hap_kg is None else ""
                if cause := overdrawn.get(episode.pk, lacking):
                    cycle.lacks(point, INCOMPLETE, f"{run.recipe}, {episode}: {cause}")
                elif vented.chemicals or vented.unspeciated_hap_kg:
                    cycle.steps += self._controlled(point, family, episode, vented, day.day, turning)

    def _controlled(
        self,
        point: Point,
        family: Family,
        episode: Any,
        vented: EpisodeEmissions,
        day: date,
        turning: set[date],
    ) -> Iterator[Step]:
        assert point.source
        for path in family.paths(episode, self.credits.equipment(point.source), day, turning):
            outlet = vented.measured_outlet
            gas = self._by_substance(vented.chemicals, path.share)
            if vented.unspeciated_hap_kg:
                gas[UNSPECIATED_HAP] = vented.unspeciated_hap_kg * path.share
            passage = self.credits.through(
                path.devices,
                gas,
                day,
                stated=path.stated,
                measured=None if outlet is None else self._by_substance(outlet, path.share),
                episode=episode if isinstance(episode, Episode) else None,
                vented=vented,
            )
            turning |= self.credits.turning_days(path.devices)
            starts_after = episode.starts_after if path.starts_after is None else path.starts_after
            yield Step(
                point,
                episode,
                starts_after,
                path.minutes or vented.minutes or episode.duration,
                passage,
                vented,
            )

    def _by_substance(self, chemicals: Mapping[Chemical, float], share: float) -> dict[Substance, float]:
        """A chemical with dated values is another object on each day. Holding one keeps its id its own."""
        for chemical in chemicals:
            if id(chemical) not in self._substances:
                self._substances[id(chemical)] = Substance.of(chemical), chemical
        emitted = ((own, kg) for own, kg in chemicals.items() if own.role != Role.WATER)
        return {self._substances[id(own)][0]: kg * share for own, kg in emitted}
