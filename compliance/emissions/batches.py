"""Batch vents' months. A batch emits its recipe's steps as they stood on the day that it started."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from math import fsum
from typing import NamedTuple

import numpy as np

from calculations import intervals
from calculations.days import Days
from calculations.trace import Step as Trace
from calculations.years import DAY, Span, common
from compliance.control.models import ControlDevice
from compliance.emissions import batch_log, batch_points, control
from compliance.emissions.batch_log import Key, Log, Made
from compliance.emissions.control import LONGEST_BATCH, Controls
from compliance.emissions.credits import Lapses, by_way_out
from compliance.emissions.lines import Gap, Line, Mass, Method, month_of, summed
from compliance.emissions.per_batch import Cycle, PerBatch, Step
from compliance.emissions.points import Point
from compliance.monitoring.operating_days import OperatingDays
from compliance.plant.models import UnitOperation
from compliance.production import received_lots
from compliance.production.log_gaps import LONGEST_PAUSE
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.records.kinds import kind_of
from compliance.records.states import State

NO_INLET = "It was tested only after its control device, so its emissions without control are not known."


class Way(NamedTuple):
    """The steps of a cycle that share a line."""

    point: Point
    device: ControlDevice | None
    method: Method
    masses: tuple[Mass, ...]
    """Of one batch, while its devices work as they should."""
    steps: Sequence[Step] = ()
    how: str = ""
    traces: Sequence[Trace] = ()


class OneBatch(NamedTuple):
    """The part of a recipe's batch that is in one unit operation, if it starts on any of some days."""

    recipe: Recipe
    days: Span
    ways: list[Way]
    gaps: dict[str, list[str]]
    """See `Cycle`."""
    devices: list[ControlDevice]
    """All that its gas passes."""


def _ways(cycle: Cycle) -> list[Way]:
    alike = defaultdict(list)
    for step in cycle.steps:
        alike[step.point, step.device, step.method].append(step)
    return [
        Way(
            *key,
            summed(mass for step in steps for mass in step.masses),
            steps,
            " ".join(
                dict.fromkeys([f"{', '.join(step.name for step in steps)}.", *(own.control for own in steps)])
            ),
            [trace for step in steps for trace in step.traces],
        )
        for key, steps in alike.items()
    ]


def _one_batch(recipe: Recipe, cycle: Cycle) -> OneBatch:
    devices = dict.fromkeys(device for step in cycle.steps for device in step.devices)
    return OneBatch(recipe, Span(cycle.day, cycle.until), _ways(cycle), cycle.gaps, list(devices))


def lines(points: Sequence[Point], span: Span) -> Iterator[Line | Gap]:
    return iter(Months(points, span, Controls(points[0].site, span)))


class Months:
    """The lines and gaps of some batch vents. It can be read again with other `controls`."""

    def __init__(self, points: Sequence[Point], span: Span, controls: Controls) -> None:
        self.points, self.span, self.controls = points, span, controls
        self.vents = batch_points.by_operation(points)
        known = {point.operation.pk: point.operation for point in points if point.operation}
        earlier = kind_of(UnitOperation).queryset().filter(pk__in=self.vents.keys() - known.keys())
        self.log = Log([*known.values(), *earlier], span, points)
        self._by_cycle: dict[int, OneBatch] = {}

    @cached_property
    def per_batch(self) -> PerBatch:
        """The recipes are read only if a batch was made."""
        return PerBatch(self.points[0].site, self.points, self.controls)

    def one_batch(self, run: Key, operation: int, day: date) -> OneBatch:
        cycle = self.per_batch.at(*run, operation, day)
        if id(cycle) not in self._by_cycle:
            self._by_cycle[id(cycle)] = _one_batch(self.per_batch.shelf.get(Recipe, run[0]), cycle)
        return self._by_cycle[id(cycle)]

    def shares(self, devices: Sequence[ControlDevice], days: Span) -> dict[Lapses, float]:
        """Of the time in which some days' batches can vent, the share in each state of some devices."""
        around = self.controls.seconds(Span(days.start - DAY, days.end + LONGEST_BATCH))
        return self.controls.series(devices).shares([around])

    def __iter__(self) -> Iterator[Line | Gap]:
        unlogged, months = self.log.unlogged(), [month_of(month) for month in self.span.months()]
        for key, operation in self.log.operations.items():
            recorded = common(self.span, Span(operation.source.records_start, date.max))
            vents = [(point, days & Days(recorded)) for point, days in self.vents[key]]
            for point, days in vents:
                yield from batch_log.gaps(point.key, operation, unlogged[key] & days)
            for month in months:
                emitting = set()
                for run, batches in sorted(self.log.totals[key].get(month.start, {}).items()):
                    for found in self._of_a_recipe(key, run, batches, month, recorded.start):
                        emitting.add(found.point if isinstance(found, Gap) else found.point.key)
                        yield found
                for point, days in (vent for vent in vents if vent[0].key not in emitting):
                    if logged := (days - unlogged[key]) & Days(
                        Span(month.start, min(month.end, point.site.today()))
                    ):
                        yield Line(
                            point, Span(logged.first, logged.last), (), "No batch was vented through it."
                        )

    def _of_a_recipe(
        self, operation: int, run: Key, batches: float, month: Span, first: date
    ) -> Iterator[Line | Gap]:
        day = max(month.start, first)
        while day <= month.end:
            batch = self.one_batch(run, operation, day)
            recipe, until = batch.recipe, batch.days.end
            days = month if day == month.start and until >= month.end else Span(day, min(until, month.end))
            day = days.end + DAY
            count = (
                batches if days is month else fsum(own.batches for own in self.log.made(operation, run, days))
            )
            if not count:
                continue
            for way in batch.ways:
                masses = [
                    Mass(own, before * count, after * count, rest * count)
                    for own, before, after, rest in way.masses
                ]
                line = Line(way.point, days, masses, way.how, recipe=recipe, batches=count)
                line.traces, line.device, line.method = way.traces, way.device, way.method
                if way.device:
                    yield from self._with_lapses(line, way.steps, operation, run)
                else:
                    yield line
            for key, gaps in batch.gaps.items():
                yield from (Gap(key, month.start, what, recipe.get_absolute_url()) for what in gaps)

    def _with_lapses(
        self, line: Line, steps: Sequence[Step], operation: int, run: Key
    ) -> Iterator[Line | Gap]:
        """A line without the credit of the times that earned none. Diverted gas gets a line of its own."""
        exposures = []
        for step in steps:
            shares = self.shares(step.devices, line.days)
            if len(shares) == 1:
                exposures.append(dict.fromkeys(shares, line.batches))
            else:
                exposures.append(self._exposure(step, self.log.made(operation, run, line.days)))
        lapsed = [step for step, own in zip(steps, exposures, strict=True) if any(map(any, own))]
        if not lapsed:
            yield line
            return
        ways = defaultdict(list)
        for step, exposure in zip(steps, exposures, strict=True):
            for device, own in by_way_out(step.devices, exposure).items():
                ways[device].append((step.passage, own))
        for device, parts in ways.items():
            by_mass = (
                {state: times * sum(passage.gas.values()) for state, times in own.items()}
                for passage, own in parts
            )
            masses = summed(mass for passage, own in parts for mass in passage.masses(own))
            how = control.how_it_left(device, [line.how], control.added(by_mass))
            yield replace(line, masses=masses, how=how, device=device)
        if any(step.lacks_an_inlet for step in lapsed):
            yield Gap(line.point.key, line.month, NO_INLET, line.point.record.get_absolute_url())

    def _exposure(self, step: Step, made: Sequence[Made]) -> dict[Lapses, float]:
        """How many of some batches vented a step in each state of its devices.

        A batch's own recorded periods come first, then its recipe's timing. One with neither is spread over
        its operating day: over the recorded periods of that day, or else over all of its hours.
        """
        series, device = self.controls.series(step.devices), step.devices[0]
        clock, recorded = OperatingDays(device.source), self.controls.venting(device)
        longest, opens, seconds = (
            LONGEST_BATCH.total_seconds(),
            step.starts_after_min,
            60 * (step.minutes or 0),
        )
        is_timed = opens is not None and 0 < seconds < longest - 60 * opens
        starts, untimed, found = list[float](), defaultdict[date, float](float), []
        for own in made:
            if own.started is None:
                untimed[own.day] += own.batches
            elif periods := recorded.of_a_batch(
                own.name, step.name, (own.started - 3600, own.started + longest)
            ):
                found.append({state: share * own.batches for state, share in series.shares(periods).items()})
            elif is_timed and own.batches == 1:
                starts.append(own.started + 60 * (opens or 0))
            else:
                untimed[clock.day_containing(own.started)] += own.batches
        for day, batches in untimed.items():
            hours = [clock.seconds(Span(day, day))]
            shares = series.shares(intervals.overlap(hours, recorded.times) or hours)
            found.append({state: share * batches for state, share in shares.items()})
        return control.added([*found, series.counts(np.array(starts), seconds) if starts else {}])


def logged(point: Point, month: date) -> list[Batch | BatchCount]:
    """The entries of the log behind a batch vent's month, in the order of their days."""
    found: dict[Batch | BatchCount, None] = {}
    vented = batch_points.venting(point) if point.provider == batch_points.PROVIDER else {}
    for operation, days in vented.items():
        for span in (days & point.recorded_days & Days(month_of(month))).spans:
            own = {"unit_operation": operation, "retired_at": None}
            batches = kind_of(Batch).queryset().filter(**own, day__range=span).order_by("started", "pk")
            counts = (
                kind_of(BatchCount)
                .queryset()
                .filter(**own, last_day__gte=span.start, first_day__lte=span.end)
            )
            lots = received_lots.received([operation], span).get(operation, ())
            found |= dict.fromkeys([*batches, *counts, *(lot.entry for lot in lots)])
    return sorted(found, key=lambda entry: entry.span.start)


def days_of_an_entry(state: State) -> Span:
    """An entry of the log may end a pause that runs into the next month, or stand for a lot made before."""
    first, last = (date.fromisoformat(state.get("day") or state[name]) for name in ("first_day", "last_day"))
    return Span(first - received_lots.LONGEST_TRANSIT, last + LONGEST_PAUSE + DAY)
