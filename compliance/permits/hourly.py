"""Limits on an hour: the worst one, or the batch average, summed over the limit's points.

Only what the records place in time is added up for certain. Whatever has no time may have fallen in the same
hour, or in none, so it raises the most that the hour can have held and never makes an exceedance of a sum.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from calculations.figures import compare
from calculations.permits import hours
from calculations.permits.hours import Release
from calculations.years import DAY, Span, common
from compliance.emissions.control import LONGEST_BATCH
from compliance.emissions.lines import Origin
from compliance.emissions.points import Point
from compliance.permits import days
from compliance.permits.coverage import Bounds, Coverage, counted
from compliance.permits.days import Highest
from compliance.permits.lots import HOUR, Lot, Lots, Venting
from compliance.permits.models.limits import Basis, PermitLimit
from compliance.permits.readings import Lack, Reading
from compliance.permits.steady_hours import SteadyHours
from compliance.requirements.model import Remedy

Timing = tuple[float, float, Bounds]
"""A start and a duration in hours, and the mass emitted in that time."""
FORMULAS = {
    Basis.WORST_HOUR: "The most emitted in any 60 minutes, with each episode spread evenly over its duration",
    Basis.BATCH_AVERAGE: "Each batch's mass ÷ its hours, summed over the batches that are under way together",
}


def readings(coverage: Coverage, span: Span) -> Iterator[Reading]:
    if span.length < 1:
        return iter(())
    return days.readings(
        coverage, span, _Hours(coverage, span).highest, FORMULAS[Basis(coverage.limit.basis)]
    )


def most_in_an_hour(ventings: Sequence[Venting]) -> float:
    """Of one batch's episodes at one vent, wherever they fall. The parts of an episode vent together."""
    episodes = defaultdict[tuple[int, float | None, float | None], float](float)
    for venting in ventings:
        episodes[venting.episode, venting.after_h, venting.hours] += venting.most
    timed = [
        Release(after, lasting, kg)
        for (_, after, lasting), kg in episodes.items()
        if after is not None and lasting
    ]
    in_a_row = hours.most_in_any_order((lasting, kg) for (*_, lasting), kg in episodes.items())
    return max(in_a_row, hours.in_any_hour(timed).highest)


def cycle_of(ventings: Sequence[Venting], stated_hours: float | None) -> tuple[float | None, Bounds]:
    """When a batch's average starts, and the fewest and the most hours that it can be taken over."""
    if ventings and all(own.is_timed for own in ventings):
        start = min(own.after_h or 0 for own in ventings)
        lasting = stated_hours or max((own.after_h or 0) + (own.hours or 0) for own in ventings) - start
        return 0 if stated_hours else start, Bounds(lasting, lasting)
    if stated_hours:
        return 0, Bounds(stated_hours, stated_hours)
    by_point = defaultdict[Point, dict[int, float]](dict)
    for own in ventings:
        by_point[own.point][own.episode] = own.hours or 0
    fewest = max((sum(episodes.values()) for episodes in by_point.values()), default=0)
    is_one_episode = sum(map(len, by_point.values())) == 1
    return None, Bounds(fewest, fewest if is_one_episode and fewest else math.inf)


def least_in_an_hour(ventings: Sequence[Venting]) -> float:
    """Of one batch's episodes: what their worst hour is sure to hold."""
    if all(venting.is_timed for venting in ventings):
        return hours.in_any_hour(
            [Release(own.after_h or 0, own.hours or 0, own.least) for own in ventings]
        ).highest
    episodes = defaultdict[tuple[Point, int, float | None], float](float)
    for own in ventings:
        episodes[own.point, own.episode, own.hours] += own.least
    return hours.least_in_any_order((lasting, kg) for (*_, lasting), kg in episodes.items())


class OneBatch(NamedTuple):
    """The hourly rate of a batch whose place among the others is not known."""

    least: float
    most: dict[Point, float]


def of_one_batch(ventings: Sequence[Venting], limit: PermitLimit) -> OneBatch:
    by_point = defaultdict(list)
    for venting in ventings:
        by_point[venting.point].append(venting)
    if limit.basis != Basis.BATCH_AVERAGE or not ventings:
        return OneBatch(
            least_in_an_hour(ventings), {point: most_in_an_hour(own) for point, own in by_point.items()}
        )
    fewest, most = cycle_of(ventings, limit.cycle_hours)[1]
    averages = {
        point: math.fsum(venting.most for venting in own) / fewest if fewest else math.inf
        for point, own in by_point.items()
    }
    return OneBatch(math.fsum(venting.least for venting in ventings) / most, averages)


class _Hours:
    def __init__(self, coverage: Coverage, span: Span) -> None:
        self.coverage, self.emissions, self.span = coverage, coverage.emissions, span
        self.is_average = coverage.limit.basis == Basis.BATCH_AVERAGE
        self.origin = self.emissions.controls.seconds(span)[0]
        self.lots = Lots(coverage).by_day(Span(span.start - LONGEST_BATCH, span.end + DAY))
        self.steady = SteadyHours(coverage)
        self._alone: dict[int, OneBatch] = {}
        self._timing: dict[int, list[Timing] | None] = {}
        self.no_times = cache(_no_times)
        timed = list[Timing]()
        self.untimed = defaultdict[date, dict[tuple[int, float], Lot]](dict)
        """By day, one of each kind of batch that the records do not place in time."""
        for day, lots in self.lots.items():
            for lot in (lot for lot in lots if lot.ventings):
                if lot.made.started is None or (timing := self._timing_of(lot)) is None:
                    self.untimed[day][id(lot.ventings), lot.made.batches] = lot
                else:
                    start = (lot.made.started - self.origin) / HOUR
                    timed += [(start + after, lasting, kg) for after, lasting, kg in timing]
        midnights = [
            self.emissions.controls.seconds(Span(day, day))[0] for day in (*span.days(), span.end + DAY)
        ]
        edges = [(midnight - self.origin) / HOUR for midnight in midnights]
        peaks = hours.at_any_moment if self.is_average else hours.in_any_hour
        least, most = (
            peaks([Release(start, lasting, kg[end]) for start, lasting, kg in timed]).highest_between(edges)
            for end in (0, 1)
        )
        self.timed = dict(zip(span.days(), map(Bounds, least, most), strict=True))

    def _timing_of(self, lot: Lot) -> list[Timing] | None:
        """From the start of the batch. Batches that emit alike share one list of ventings."""
        if (key := id(lot.ventings)) not in self._timing:
            if self.is_average:
                after, lasting = cycle_of(lot.ventings, self.coverage.limit.cycle_hours)
                kg = Bounds(lot.emitted.least, math.fsum(own.most for own in lot.ventings))
                self._timing[key] = None if after is None else [(after, lasting.least, kg)]
            elif all(venting.is_timed for venting in lot.ventings):
                self._timing[key] = [
                    (own.after_h or 0, own.hours or 0, Bounds(own.least, own.most)) for own in lot.ventings
                ]
            else:
                self._timing[key] = None
        return self._timing[key]

    def highest(self, day: date) -> Highest:
        lots = [*self.lots[day - DAY], *self.lots[day]]
        timed, untimed = self.timed[day], self._untimed(day)
        steady, events, always = self.steady.highest(day), self._events(day), self.steady.throughout(day)
        least = max(max(timed.least, untimed.least, events.least) + always, steady.least)
        most = math.fsum(own.most for own in (timed, untimed, steady, events))
        lacks = [*steady.lacks, *(lack for lot in lots for lack in lot.lacks), *untimed.lacks, *events.lacks]
        if not all(lot.is_complete for lot in lots):
            most = math.inf
        if compare(most, least) > 0 and not lacks:
            url = self.coverage.limit.get_absolute_url()
            lacks.append(
                Lack(
                    "The records do not show which points vented in the same hour.",
                    Remedy("Review the limit", url),
                )
            )
        parts = [("Batches with times", timed.least), *untimed.parts, *steady.parts, *events.parts]
        return Highest(least, max(least, most), lacks, parts, steady.on_some_day)

    def _untimed(self, day: date) -> Highest:
        """A vent takes one batch at a time, and yesterday's may still be in it."""
        least, most = 0.0, defaultdict[Point, float](float)
        for lot in (*self.untimed[day - DAY].values(), *self.untimed[day].values()):
            if id(lot.ventings) not in self._alone:
                self._alone[id(lot.ventings)] = of_one_batch(lot.ventings, self.coverage.limit)
            one = self._alone[id(lot.ventings)]
            repeats = 1 if self.is_average else math.ceil(lot.made.batches / 24)
            most |= {point: max(most[point], repeats * kg) for point, kg in one.most.items()}
            least = max(least, one.least) if lot.made.day == day else least
        parts = [(f"{point}, with no times, at most", kg) for point, kg in most.items()]
        parts.append(("One batch alone, at least", least))
        return Highest(least, math.fsum(most.values()), list(map(self.no_times, most)), parts)

    def _events(self, day: date) -> Highest:
        """A release or a malfunction has a mass for its days, and no rate."""
        by_point = defaultdict(list)
        for entry in self.emissions.entries[day.replace(day=1)]:
            if entry.origin == Origin.EVENT and entry.days.holds(day):
                share = self.coverage.share(entry.point, common(entry.days, Span(day, day)), entry.device_id)
                least, most = counted(self.coverage.pollutant, [entry])
                by_point[entry.point].append(Bounds(share * least / (24 * entry.days.length), share * most))
        least, most = (math.fsum(one[end] for own in by_point.values() for one in own) for end in (0, 1))
        lacks = [
            Lack(
                f"A release or a malfunction at {point} has no hourly rate.",
                Remedy("Review the event", point.record.get_absolute_url()),
            )
            for point, own in by_point.items()
            if any(one.most for one in own)
        ]
        return Highest(least, most, lacks, [("Releases and malfunctions, at most", most)])


def _no_times(point: Point) -> Lack:
    label = f"Give each episode at {point} its start and duration, and log each batch with its time"
    return Lack(
        f"The records do not say when the episodes at {point} vented.",
        Remedy(label, point.record.get_absolute_url()),
    )
