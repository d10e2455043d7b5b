"""The batches that the ledger counted, each with what it emitted at a vent."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from math import fsum, isclose
from typing import NamedTuple

from calculations.years import DAY, Span, common
from compliance.emissions import batch_points
from compliance.emissions.batch_log import Key, Log, Made
from compliance.emissions.lines import Line, Total, month_of
from compliance.emissions.per_batch import Cycle, PerBatch
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Pollutant
from compliance.plant.models import UnitOperation
from compliance.production.models import Recipe


class BatchRow(NamedTuple):
    """A batch, or the batches with no number on some days of one month."""

    point: Point
    days: Span
    started: datetime | None
    name: str
    recipe: Recipe
    batches: float
    totals: list[Total]
    """One for each pollutant asked for, while the control devices work as they should."""


def rows(points: Sequence[Point], span: Span, pollutants: Sequence[Pollutant]) -> list[BatchRow]:
    """By month, point and time. The points are of one site."""
    parts = (part for point in points for part in point.parts or [point])
    if not (vents := [part for part in parts if part.provider == batch_points.PROVIDER]):
        return []
    places = {point: number for number, point in enumerate(points)}

    def order(row: BatchRow) -> tuple[date, int, date, float]:
        day = row.days.start
        return day.replace(day=1), places[row.point], day, row.started.timestamp() if row.started else 0

    return sorted(_Batches(vents, span, pollutants), key=order)


class _Batches:
    def __init__(self, vents: Sequence[Point], span: Span, pollutants: Sequence[Pollutant]) -> None:
        self.site, self.pollutants = vents[0].site, pollutants
        self.per_batch = PerBatch(self.site, vents)
        operations = self.per_batch.shelf.load(UnitOperation, pk__in=list(self.per_batch.vents))
        self.log = Log(operations, span, vents)
        self._totals: dict[int, dict[Point, list[Total]]] = {}

    def __iter__(self) -> Iterator[BatchRow]:
        for key, operation in self.log.operations.items():
            for month, runs in list(self.log.totals[key].items()):
                days = common(month_of(month), Span(operation.source.records_start, date.max))
                for run in runs if days.length > 0 else ():
                    yield from self._of_a_run(key, run, days)

    def _of_a_run(self, operation: int, run: Key, days: Span) -> Iterator[BatchRow]:
        recipe, made = self.per_batch.shelf.get(Recipe, run[0]), self.log.made(operation, run, days)
        day = days.start
        while day <= days.end:
            cycle = self.per_batch.at(*run, operation, day)
            steady = Span(day, min(cycle.until, days.end))
            own = [batch for batch in made if steady.holds(batch.day)]
            unnamed = [batch for batch in own if not batch.name]
            for together in [*([batch] for batch in own if batch.name), *([unnamed] if unnamed else [])]:
                yield from self._rows(recipe, cycle, operation, together)
            day = steady.end + DAY

    def _rows(self, recipe: Recipe, cycle: Cycle, operation: int, made: Sequence[Made]) -> Iterator[BatchRow]:
        if id(cycle) not in self._totals:
            reached = {*cycle.gaps, *(step.point.key for step in cycle.steps)}
            self._totals[id(cycle)] = {
                point: [cycle.total(pollutant, [point]) for pollutant in self.pollutants]
                for point, _ in self.per_batch.vents[operation]
                if point.key in reached
            }
        days = Span(min(own.day for own in made), max(own.day for own in made))
        count, first = fsum(own.batches for own in made), made[0]
        started = datetime.fromtimestamp(first.started, self.site.zone) if first.started else None
        for point, totals in self._totals[id(cycle)].items():
            scaled = [
                Total(own.uncontrolled_kg * count, own.emitted_kg * count, own.gaps, own.unshown_kg * count)
                for own in totals
            ]
            yield BatchRow(point, days, started, first.name, recipe, count, scaled)


def lost_credit_kg(lines: Iterable[Line], batches: Iterable[Total], pollutant: Pollutant) -> float:
    """What a vent's month emitted beyond its batches' usual figures, in hours that earned no credit."""
    masses = (mass for line in lines if line.recipe for mass in line.masses)
    emitted = fsum(mass.emitted_kg for mass in masses if pollutant.counts(mass.substance))
    usual = fsum(total.emitted_kg for total in batches)
    return 0 if isclose(emitted, usual, rel_tol=1e-9) else emitted - usual
