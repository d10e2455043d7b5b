"""A recipe's steps in order of time, in each of its vessels, with what each one emits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import fsum
from typing import NamedTuple

from calculations import units
from calculations.figures import written
from calculations.mixtures import FRACTION_TOLERANCE, Role
from compliance.plant.models import Chemical
from compliance.production.cycles import Cycles, Vented
from compliance.production.models import Recipe, RecipeCharge
from compliance.production.step_results import StepResult, by_mass, result_of
from compliance.production.trains import Run
from compliance.records import display
from compliance.records.dates.days import Day


class Row(NamedTuple):
    result: StepResult
    starts_min: float
    """From the start of the batch. A step that does not say follows the one before it."""
    minutes: float | None
    charges: Sequence[tuple[RecipeCharge, float]]
    """Those since the last step, up to this one, each with its kg in this vessel."""

    @property
    def ends_min(self) -> float:
        return self.starts_min + (self.minutes or 0)


@dataclass
class Timeline:
    """A batch that starts in one vessel, to the end of its train."""

    start: Run
    rows: list[Row]
    faults: list[str]
    """What is wrong with the batch as a whole."""
    is_resolved: bool
    """Whether every step is known to run in this vessel."""

    @cached_property
    def masses(self) -> dict[Chemical, float]:
        total: dict[Chemical, float] = defaultdict(float)
        for row in self.rows:
            for chemical, kg in row.result.emissions.chemicals.items():
                total[chemical] += kg
        return dict(by_mass(total))

    @property
    def is_whole(self) -> bool:
        """If not, its masses are only the least that it emits."""
        return self.is_resolved and not any(row.result.emissions.lacking for row in self.rows)

    @property
    def determined_kg(self) -> float | None:
        figures = [row.result.determined.step.value for row in self.rows if row.result.determined]
        return fsum(figures) if self.is_resolved and len(figures) == len(self.rows) else None

    @property
    def minutes(self) -> float:
        return max((row.ends_min for row in self.rows), default=0)


def timelines(recipe: Recipe, on: date) -> list[Timeline]:
    """One for each vessel, the recipe's own first. None while the recipe is out of service."""
    cycles = Cycles([recipe])
    day = Day(on, cycles.shelf)
    return [_timeline(cycles, start, day) for start in cycles.starts(recipe.pk, day)]


def _timeline(cycles: Cycles, start: Run, day: Day) -> Timeline:
    vented, steps = cycles.vented(start, day), cycles.steps(start.recipe)
    runs = cycles.trains.onward(start, day)
    unresolved = [str(problem) for run in runs if steps and (problem := steps.unresolved(run, day))]
    faults = [*unresolved, *(overdraft.message for overdraft in cycles.overdrafts(vented, day))]
    if not start.is_in_another_vessel:
        faults += _contradictions(start, vented, cycles, day)
    return Timeline(start, list(_rows(start, vented, cycles, day)), faults, not unresolved)


def _rows(start: Run, vented: Sequence[Vented], cycles: Cycles, day: Day) -> Iterator[Row]:
    waiting, clock = sorted(start.recipe.charges.all(), key=lambda charge: charge.step), 0.0
    for _, step, _ in vented:
        due = [charge for charge in waiting if charge.step <= (step.position or 0)]
        waiting = waiting[len(due) :]
        starts = clock if step.starts_after is None else step.starts_after
        charges = [(charge, charge.mass * start.size) for charge in due]
        yield (row := Row(result_of(step, cycles.balances, day), starts, step.duration, charges))
        clock = max(clock, row.ends_min)


def _contradictions(start: Run, vented: Sequence[Vented], cycles: Cycles, day: Day) -> Iterator[str]:
    """A mass input limitation goes by the recipe's totals, so its list of charges must not show more."""
    downstream = min((own.step.position or 0 for own in vented if own.run.is_downstream), default=0)
    charges = [
        charge
        for charge in start.recipe.charges.all()
        if charge.change == RecipeCharge.Change.CHARGED and not 0 < downstream <= charge.step
    ]
    if not charges or start.hap_charged is None or start.material_charged is None:
        return
    definition = cycles.balances.definition(start.vessel.source, day)
    hap = [charge for charge in charges if definition.role(charge.chemical) == Role.HAP]
    for name, own, total_kg in (
        ("HAP", hap, start.hap_charged),
        ("material", charges, start.material_charged),
    ):
        if (kg := fsum(charge.mass for charge in own)) > total_kg * (1 + FRACTION_TOLERANCE):
            listed, total = display.masses(kg, total_kg, units.MASS.usual(start.vessel.place.units))
            yield f"The recipe's charges list {listed} of {name}, but its {name} charged is {total}."


def differences(timelines: Sequence[Timeline]) -> list[tuple[str, list[str]]]:
    """Each reason why a rule's figure differs from the chemicals, with the steps that it applies to."""
    steps: dict[str, dict[str, None]] = defaultdict(dict)
    for row in (row for timeline in timelines for row in timeline.rows):
        for reason in row.result.differences:
            steps[reason][row.result.step.name] = None
    return [(reason, list(names)) for reason, names in steps.items()]


def clock_time(minutes: float) -> str:
    """
    >>> clock_time(135)
    '2:15'
    """
    hours, rest = divmod(round(minutes), 60)
    return f"{written(hours)}:{rest:02}"
