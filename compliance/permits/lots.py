"""The logged batches at a limit's points, each with what its episodes emitted and, where known, when."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from math import fsum, inf
from typing import NamedTuple

from calculations.intervals import Interval
from calculations.years import DAY, Span
from compliance.emissions.batch_log import Key, Made
from compliance.emissions.control import LONGEST_BATCH
from compliance.emissions.credits import Lapses, last_passed
from compliance.emissions.per_batch import Cycle, Step
from compliance.emissions.points import Point
from compliance.permits.coverage import Bounds, Coverage, counted, no_inlet, unshown_control
from compliance.permits.readings import Lack
from compliance.requirements.model import Remedy

HOUR = 3600


class Venting(NamedTuple):
    """An episode of one batch, or a part of one in which its control does not change."""

    point: Point
    episode: int
    after_h: float | None
    """From the start of the batch."""
    hours: float | None
    least: float
    most: float
    lacks_an_inlet: bool = False
    """Whether its control lapsed and it was measured only after that, so that `most` bounds nothing."""

    @classmethod
    def of(cls, step: Step, emitted: Bounds) -> "Venting":
        after = None if step.starts_after_min is None else step.starts_after_min / 60
        return cls(step.point, step.episode.pk, after, step.minutes / 60 if step.minutes else None, *emitted)

    @property
    def is_timed(self) -> bool:
        return self.after_h is not None and bool(self.hours)


class Lot(NamedTuple):
    """A batch, or one day's share of a count, through all of a limit's points that it reaches."""

    key: Key
    made: Made
    ventings: list[Venting]
    lacks: list[Lack]
    is_complete: bool
    """False if an episode's mass is missing, so that nothing bounds it."""

    @property
    def emitted(self) -> Bounds:
        most = fsum(venting.most for venting in self.ventings) if self.is_complete else inf
        return Bounds(fsum(venting.least for venting in self.ventings), most)


class Lots:
    def __init__(self, coverage: Coverage) -> None:
        self.coverage, self.emissions = coverage, coverage.emissions
        self._counted: dict[tuple[int, Lapses], Bounds] = {}
        self._alike: dict[tuple[object, ...], Lot] = {}

    def by_day(self, span: Span) -> dict[date, list[Lot]]:
        """By the day on which each started."""
        operations = tuple(
            operation
            for operation, vents in self.emissions.per_batch.vents.items()
            if any(point in self.coverage.points for point, _ in vents)
        )
        lots = defaultdict(list)
        for key, made, cycles in self.emissions.logged(operations, span):
            lots[made.day].append(self._like_the_last(key, made, cycles))
        return lots

    def _like_the_last(self, key: Key, made: Made, cycles: Sequence[Cycle]) -> Lot:
        """Most batches of a recipe emit alike, and a large plant has thousands a month."""
        controls, start = (
            self.emissions.controls,
            self.emissions.controls.seconds(Span(made.day, made.day))[0],
        )
        times = [(start, start + (LONGEST_BATCH + DAY).total_seconds())]
        series = {tuple(step.devices) for cycle in cycles for step in cycle.steps if step.devices}
        states = [tuple(controls.series(devices).shares(times)) for devices in series]
        if any(len(own) > 1 for own in states):
            return self._lot(key, made, cycles)
        alike = (*map(id, cycles), *states, made.day if self.coverage.limit.stack else None)
        if alike not in self._alike:
            self._alike[alike] = self._lot(key, made, cycles)
        return self._alike[alike]._replace(made=made)

    def _lot(self, key: Key, made: Made, cycles: Sequence[Cycle]) -> Lot:
        ventings = [own for cycle in cycles for step in cycle.steps for own in self._ventings(step, made)]
        gaps = {point: what for cycle in cycles for point, what in cycle.gaps.items()}
        missing = [
            Lack(
                f"{point}: {what}",
                Remedy(f"Complete the episodes of {point}", point.record.get_absolute_url()),
            )
            for point in (self.coverage.points if gaps else ())
            for what in gaps.get(point.key, ())
        ]
        missing += dict.fromkeys(no_inlet(own.point) for own in ventings if own.lacks_an_inlet)
        doubtful = dict.fromkeys(venting.point for venting in ventings if venting.most > venting.least)
        return Lot(key, made, ventings, [*missing, *map(unshown_control, doubtful)], not missing)

    def _ventings(self, step: Step, made: Made) -> Iterator[Venting]:
        """An episode whose time is not known may have met any state that its devices were in on the day."""
        day = Span(made.day, made.day)
        if step.point not in self.coverage.points:
            return
        whole = Venting.of(step, Bounds(0, 0))
        pieces = [(whole, 1.0, self.emissions.controls.seconds(day))]
        if made.started is not None and whole.after_h is not None and whole.hours:
            opens = made.started + HOUR * whole.after_h
            times, pieces = self._cut(step, (opens, opens + HOUR * whole.hours)), []
            for start, end in times:
                hours = (end - start) / HOUR if len(times) > 1 else whole.hours
                piece = whole._replace(after_h=whole.after_h + (start - opens) / HOUR, hours=hours)
                pieces.append((piece, hours / whole.hours, (start, end)))
        for piece, part, during in pieces:
            states = self.emissions.controls.series(step.devices).shares([during]) if step.devices else [()]
            least, most = self._in_any_of(step, states, day)
            if most:
                lacks_an_inlet = step.lacks_an_inlet and any(map(any, states))
                yield piece._replace(least=part * least, most=part * most, lacks_an_inlet=lacks_an_inlet)

    def _cut(self, step: Step, times: Interval) -> list[Interval]:
        controls = self.emissions.controls
        if not step.devices or len(controls.series(step.devices).shares([times])) == 1:
            return [times]
        lapses = (
            span for device in step.devices for spans in controls.lapses(device).values() for span in spans
        )
        return list(
            pairwise(
                sorted({*times, *(edge for span in lapses for edge in span if times[0] < edge < times[1])})
            )
        )

    def _in_any_of(self, step: Step, states: Iterable[Lapses], day: Span) -> Bounds:
        """Diverted gas does not leave by its device's stack."""
        bounds = []
        for state in states:
            if (id(step), state) not in self._counted:
                masses = step.passage.masses({state: 1.0})
                self._counted[id(step), state] = counted(self.coverage.pollutant, masses)
            device = last_passed(step.devices, state)
            share = self.coverage.share(step.point, day, device.pk if device else None)
            bounds.append([share * kg for kg in self._counted[id(step), state]])
        least, most = zip(*bounds, strict=True)
        return Bounds(min(least), max(most))
