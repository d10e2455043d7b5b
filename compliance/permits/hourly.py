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

from calculations import intervals
from calculations.figures import compare
from calculations.permits import hours
from calculations.permits.hours import Release
from calculations.years import DAY, Span, common
from compliance.control.models import ControlDevice
from compliance.emissions.control import LONGEST_BATCH
from compliance.emissions.lines import Origin, month_of
from compliance.emissions.points import Point
from compliance.permits import days
from compliance.permits.coverage import Bounds, Coverage, counted, no_inlet, unshown_control, worst_case
from compliance.permits.days import Highest
from compliance.permits.lots import HOUR, Lot, Lots, Venting
from compliance.permits.models.limits import Basis, PermitLimit
from compliance.permits.readings import Lack, Reading
from compliance.requirements.model import Remedy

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
        self.steady = [point for point in self.emissions.steady.points if point in coverage.points]
        self._alone: dict[int, OneBatch] = {}
        self.running = cache(self._running)
        timed = [own for lots in self.lots.values() for lot in lots for own in self._releases(lot) or ()]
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

    def _releases(self, lot: Lot) -> list[tuple[float, float, Bounds]] | None:
        """None if the records do not place the batch in time."""
        if lot.made.started is None:
            return None
        start = (lot.made.started - self.origin) / HOUR
        if self.is_average:
            after, lasting = cycle_of(lot.ventings, self.coverage.limit.cycle_hours)
            kg = Bounds(lot.emitted.least, math.fsum(own.most for own in lot.ventings))
            return None if after is None else [(start + after, lasting.least, kg)]
        if not lot.is_timed:
            return None
        return [
            (start + (own.after_h or 0), own.hours or 0, Bounds(own.least, own.most)) for own in lot.ventings
        ]

    def highest(self, day: date) -> Highest:
        lots = [*self.lots[day - DAY], *self.lots[day]]
        timed, untimed = self.timed[day], self._untimed(day, lots)
        steady, events = self._steady(day), self._events(day)
        always = math.fsum(
            self._in_an_hour(point, day).least for point in self.steady if self._share(point, day) == 1
        )
        least = max(max(timed.least, untimed.least, events.least) + always, steady.least)
        most = math.fsum(own.most for own in (timed, untimed, steady, events))
        lacks = [*(lack for lot in lots for lack in lot.lacks), *untimed.lacks, *steady.lacks, *events.lacks]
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
        return Highest(least, max(least, most), lacks, parts)

    def _untimed(self, day: date, lots: Sequence[Lot]) -> Highest:
        """A vent takes one batch at a time, and yesterday's may still be in it."""
        least, most = 0.0, defaultdict[Point, float](float)
        for lot in (lot for lot in lots if lot.ventings and self._releases(lot) is None):
            if id(lot.ventings) not in self._alone:
                self._alone[id(lot.ventings)] = of_one_batch(lot.ventings, self.coverage.limit)
            one = self._alone[id(lot.ventings)]
            repeats = 1 if self.is_average else math.ceil(lot.made.batches / 24)
            most |= {point: max(most[point], repeats * kg) for point, kg in one.most.items()}
            least = max(least, one.least) if lot.made.day == day else least
        parts = [(f"{point}, with no times, at most", kg) for point, kg in most.items()]
        parts.append(("One batch alone, at least", least))
        return Highest(least, math.fsum(most.values()), list(map(_no_times, most)), parts)

    def _running(self, point: Point, month: date) -> float | None:
        """The share of its hours in the month in which a point ran, if that is on record."""
        usages = self.emissions.usage(point, month_of(month))
        ran = [0 if usage.idle_by else usage.get("hours") for usage in usages]
        if not ran or None in ran:
            return None
        return min(
            round(math.fsum(filter(None, ran)) / (24 * sum(usage.days.length for usage in usages)), 9), 1
        )

    def _share(self, point: Point, day: date) -> float | None:
        return self.running(point, day.replace(day=1))

    def _in_an_hour(self, point: Point, day: date) -> Bounds:
        """A worst case bounds an hour, and does not show what any hour held."""
        own, rate = self.coverage.in_an_hour(point, day), self.emissions.rates_on(day).get(point.key)
        return own._replace(least=0) if rate and rate.is_worst_case else own

    def _steady(self, day: date) -> Highest:
        """Points are sure to have run together only if their idle hours add up to less than the month."""
        least, most, idle, lacks, parts = 0.0, 0.0, 0.0, list[Lack](), []
        for point in sorted(self.steady, key=lambda point: -(self._share(point, day) or 0)):
            rate, share = self.emissions.rates_on(day).get(point.key), self._share(point, day)
            if not rate or share == 0:
                continue
            own = self._in_an_hour(point, day)
            if (idle := idle + 1 - (share or 0)) < 1:
                least += own.least
            if rate.lacking:
                lacks.append(
                    Lack(
                        f"{point}: {rate.lacking}",
                        Remedy(f"Estimate {point} by the hour", point.record.get_absolute_url()),
                    )
                )
            elif self._lost_control(point, day):
                masses = (
                    mass._replace(emitted_kg=mass.uncontrolled_kg)
                    for flow in rate.flows
                    for mass in flow.masses
                )
                own = own._replace(most=counted(self.coverage.pollutant, masses).most)
                if not all(flow.has_an_inlet for flow in rate.flows):
                    own = own._replace(most=math.inf)
                    lacks.append(no_inlet(point))
            if own.least < own.most < math.inf:
                lacks.append((worst_case if rate.is_worst_case else unshown_control)(point))
            most += own.most
            parts.append((f"{point}, in each hour that it ran", own.least))
        return Highest(least, most, lacks, parts)

    def _lost_control(self, point: Point, day: date) -> bool:
        controls, shelf = self.emissions.controls, self.emissions.per_batch.shelf
        flows = self.emissions.rates_on(day)[point.key].flows
        keys = {
            *self.emissions.discharges.devices_of(point),
            *(flow.device.pk for flow in flows if flow.device),
        }
        times = [controls.seconds(Span(day, day))]
        return any(
            intervals.overlap(controls.lost_times(shelf.get(ControlDevice, key)), times) for key in keys
        )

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
