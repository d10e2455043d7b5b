"""When gas went to a device: by its own table, by the batch log, or as a stream."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple, TypeVar

from django.db.models import QuerySet

from calculations import intervals
from calculations.days import Days
from calculations.intervals import Interval
from calculations.years import Span, common
from compliance.batch_vents.models import BatchVent
from compliance.control.gas_sources import (
    GasSource,
    Stream,
    Timing,
    days_outside_the_rule,
    fed_through,
    is_a_vessels,
    routed_to,
)
from compliance.control.models import ControlDevice
from compliance.monitoring.models import ExcludedPeriod, VentingPeriod
from compliance.monitoring.models.logs import Timed
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.readings import moment
from compliance.production import received_lots
from compliance.production.models import Batch, BatchCount

T = TypeVar("T", bound=Timed)

HOUR_SECONDS, DAY_SECONDS = 3_600, 86_400
LONGEST_BATCH = timedelta(days=366)


def overlapping(records: QuerySet[T], seconds: Interval) -> QuerySet[T]:
    first, last = (moment(1000 * second) for second in seconds)
    return records.filter(started__lt=last, ended__gt=first).order_by("started", "pk")


def longest(timings: list[Timing]) -> timedelta:
    """How long after its start a batch can still be venting."""
    minutes = max(((timing.starts_after or 0) + (timing.minutes or 0) for timing in timings), default=0)
    return timedelta(minutes=min(minutes, LONGEST_BATCH.total_seconds() / 60))


def aggregated(feeds: Sequence[GasSource]) -> list[tuple[int, Span]]:
    """The unit operations whose batch vents are in an aggregate stream, each with its days."""
    return [
        (feed.point.record.unit_operation_id, feed.days)
        for feed in feeds
        if isinstance(feed, Stream) and isinstance(feed.point.record, BatchVent)
    ]


def _named(
    periods: list[VentingPeriod], batches: list[tuple[str, float]], near: float
) -> set[tuple[str, float]]:
    """The batch that each period names, of some names and starts in the order of time.

    Two unit operations can use one number. It then means the last to have started, or else the next.
    """
    namesakes, found = defaultdict(list), set()
    for name, start in batches:
        namesakes[name.casefold()].append((name, start))
    for period in periods:
        opens = period.seconds[0]
        close = [batch for batch in namesakes[period.batch.casefold()] if abs(opens - batch[1]) <= near]
        found.update([batch for batch in close if batch[1] <= opens][-1:] or close[:1])
    return found


def _reuses(batches: Iterable[tuple[str, int, float]]) -> dict[str, list[float]]:
    """When each number passed to another batch, from names, unit operations and starts in the order of time.

    One batch may go through several unit operations under its number, so the next begins after the longest
    pause between two starts in the same one.
    """
    runs, reuses = defaultdict[str, list[tuple[int, float]]](list), defaultdict(list)
    for name, operation, start in batches:
        run = runs[name.casefold()]
        earlier = next((n for n, (other, _) in enumerate(run) if other == operation), None)
        run.append((operation, start))
        if earlier is not None:
            first = max(range(earlier + 1, len(run)), key=lambda n: run[n][1] - run[n - 1][1])
            # A recorded period of venting may open a little before its batch's logged start.
            lead = min(HOUR_SECONDS, (run[first][1] - run[first - 1][1]) / 2)
            reuses[name.casefold()].append(run[first][1] - lead)
            del run[:first]
    return reuses


def _logged_downstream(timings: Sequence[Timing], batches: Sequence[Any]) -> set[tuple[int | None, int]]:
    """Each downstream unit operation that keeps a log too, with each batch that its own entry times."""
    fed = {key for timing in timings if (key := timing.operation_id) and key != timing.vessel_id}
    if not (logging := fed & {batch.unit_operation for batch in batches}):
        return set()
    days = [batch.day for batch in batches]
    found: set[tuple[int | None, int]] = set()
    for operation, lots in received_lots.received(logging, Span(min(days), max(days))).items():
        kept = {lot.entry.pk for lot in lots if isinstance(lot.entry, Batch)}
        upstream = (batch.pk for batch in batches if batch.unit_operation != operation)
        found |= {(operation, key) for key in upstream if key not in kept}
    return found


class Episode(NamedTuple):
    """One time of venting from a batch. A recorded period need name neither its episode nor its batch."""

    span: Interval
    name: str
    batch: str
    timing: Timing | None = None
    """None for a recorded period."""
    use: int = 0
    """Counts up each time that the batch's number is used again."""

    @property
    def batch_key(self) -> tuple[str, int]:
        """What the episodes of one batch share."""
        return self.batch, self.use

    def despite(self, idle: Sequence[Interval]) -> list[Interval]:
        """Its time, less the non-operation that began while its batch was running and so cut it short.

        Non-operation takes nothing from a recorded period, or from a batch that started in it.
        """
        if not (self.timing and idle):
            return [self.span]
        started = self.span[0] - 60 * (self.timing.starts_after or 0)
        return intervals.without([self.span], (stop for stop in idle if stop[0] > started))


class Venting:
    """Of one device over some days. Times are seconds since 1970."""

    def __init__(self, device: ControlDevice, span: Span, routed: Sequence[GasSource] | None = None) -> None:
        self.days, self.span = OperatingDays(device.source), span
        self.seconds = self.days.seconds(span)
        routed = routed_to([device])[device] if routed is None else routed
        self.devices = [feeder for feeder in fed_through(device) if not feeder.is_outside_the_rule]
        feeds = [] if device.is_outside_the_rule else [feed for feed in routed if not feed.voluntary]
        self.outside_the_rule = days_outside_the_rule(device, routed) & Days(span)
        self.unknown: dict[date, list[str]] = defaultdict(list)
        """By day, the production whose venting the records do not give."""
        excluded = list(overlapping(ExcludedPeriod.objects.filter(device__in=self.devices), self.seconds))
        idle = [period.seconds for period in excluded if period.kind == ExcludedPeriod.Kind.NON_OPERATION]
        self.upsets = [
            period.seconds for period in excluded if period.kind != ExcludedPeriod.Kind.NON_OPERATION
        ]
        voluntary = [feed for feed in routed if isinstance(feed, Timing) and feed.voluntary]
        episodes = self._batches([feed for feed in feeds if isinstance(feed, Timing)], voluntary)
        self.episodes = sorted(episodes, key=lambda episode: episode[:3])
        self.batch = intervals.union(span for episode in episodes for span in episode.despite(idle))
        stopped = [episode.span for episode in episodes if episode.despite(idle) != [episode.span]]
        self.cut_short = intervals.without(stopped, self.batch)
        """The timed venting that non-operation took from batches which were running when it began."""
        self.contradicted = [*intervals.overlap(idle, self.batch), *self._batches_of_streams(feeds, idle)]
        """Non-operation in which other records show venting or the start of a batch."""
        self._others = [feed.days for feed in feeds if not is_a_vessels(feed)]
        vessels = [feed for feed in feeds if device.filling_interval and is_a_vessels(feed)]
        self._filled = [vessel.days for vessel in vessels]
        flowing = (
            common(span, feed.days) for feed in feeds if isinstance(feed, Stream) and feed not in vessels
        )
        self.continuous = intervals.without((self.days.seconds(e) for e in flowing if e.length > 0), idle)

    @property
    def vented(self) -> list[Interval]:
        return intervals.union([*self.batch, *self.continuous])

    def is_by_fillings(self, day: date) -> bool:
        """Whether only storage vessels go to the device, so that its recorded periods are their fillings."""
        return any(days.holds(day) for days in self._filled) and not self.takes_more_than_vessels(day)

    def takes_more_than_vessels(self, day: date) -> bool:
        return any(days.holds(day) for days in self._others)

    def _batches_of_streams(self, feeds: Sequence[GasSource], idle: Sequence[Interval]) -> Iterator[Interval]:
        """The first second of each batch that an aggregate stream's vent started during non-operation."""
        if not (idle and (streams := aggregated(feeds))):
            return
        first, last = (moment(1000 * edge) for edge in self.seconds)
        log = Batch.objects.filter(
            unit_operation__in={operation for operation, _ in streams}, started__range=(first, last)
        )
        for operation, started, day in log.values_list("unit_operation", "started", "day"):
            if any(own == operation and days.holds(day) for own, days in streams):
                yield from intervals.overlap([(started.timestamp(), started.timestamp() + 1)], idle)

    def _is_controlled(self, period: VentingPeriod, timings: list[Timing], recipes: set[int]) -> bool:
        """A recorded period counts unless the episode or the batch that it names is vented voluntarily."""
        if not (period.episode or recipes):
            return True
        day = self.days.day_containing(period.seconds[0])
        named = [
            timing
            for timing in timings
            if timing.days.holds(day)
            and period.episode.casefold() in ("", timing.episode.casefold())
            and (not recipes or timing.recipe_id in recipes)
        ]
        return not named or not all(timing.voluntary for timing in named)

    def _batches(self, timings: list[Timing], voluntary: list[Timing]) -> list[Episode]:
        margin = longest(timings).total_seconds()
        near = margin + DAY_SECONDS
        around = self.seconds[0] - margin - near, self.seconds[1] + near
        recorded = list(overlapping(VentingPeriod.objects.filter(device__in=self.devices), around))
        logged = Batch.objects.filter(
            recipe__in={timing.recipe_id for timing in (*timings, *voluntary)},
            started__gte=moment(1000 * (around[0] - near)),
            started__lt=moment(1000 * (around[1] + near)),
        )
        columns = "name", "recipe", "started", "time_unknown", "day", "unit_operation", "pk"
        batches = list(logged.order_by("started", "pk").values_list(*columns, named=True))
        reuses = _reuses((batch.name, batch.unit_operation, batch.started.timestamp()) for batch in batches)

        def use(name: str, at: float) -> int:
            return bisect_right(reuses.get(name.casefold(), ()), at)

        recipes = defaultdict(set)
        for name, recipe, *_ in batches:
            recipes[name.casefold()].add(recipe)
        recorded = [
            period
            for period in recorded
            if self._is_controlled(period, [*timings, *voluntary], recipes[period.batch.casefold()])
        ]
        outside = [self.days.seconds(span) for span in self.outside_the_rule.spans]
        episodes = [
            Episode(span, period.episode, period.batch, use=use(period.batch, period.seconds[0]))
            for period in recorded
            for span in intervals.without([period.seconds], outside)
        ]
        unnamed = [period.seconds for period in recorded if not period.batch]
        timed = {
            key: [timing for timing in timings if timing.is_of(*key)]
            for key in {(batch.recipe, batch.unit_operation) for batch in batches}
        }
        starts = [
            (one.name, one.started.timestamp()) for one in batches if timed[one.recipe, one.unit_operation]
        ]
        logged_again = _logged_downstream(timings, batches)
        replaced = _named(recorded, starts, near)
        for name, recipe, started, time_unknown, day, vessel, key in batches:
            start, untimed = started.timestamp(), False
            if (name, start) in replaced or not self.seconds[0] - margin <= start < self.seconds[1]:
                continue
            for timing in timed[recipe, vessel]:
                if (timing.operation_id, key) in logged_again or not timing.days.holds(day):
                    continue
                if time_unknown or timing.starts_after is None or not timing.minutes:
                    untimed = True
                else:
                    opens = start + 60 * timing.starts_after
                    span = opens, opens + 60 * timing.minutes
                    episodes.append(Episode(span, timing.episode, name, timing, use(name, start)))
            if untimed and not intervals.overlap([(start, start + DAY_SECONDS)], unnamed):
                self.unknown[self.days.day_containing(start)].append(f"batch {name}")
        self._counts(timings)
        return episodes

    def _counts(self, timings: list[Timing]) -> None:
        """Batches that are only counted have no times, so their days need recorded periods."""
        counts = BatchCount.objects.filter(
            recipe__in={timing.recipe_id for timing in timings},
            first_day__lte=self.span.end,
            last_day__gte=self.span.start,
            batches__gt=0,
        )
        for count in counts:
            own = [timing for timing in timings if timing.is_of(count.recipe_id, count.unit_operation_id)]
            if not own or self._accounts_for(count, own):
                continue
            for day in common(self.span, count.span).days():
                if any(timing.days.holds(day) for timing in own):
                    self.unknown[day].append(f"the batches counted for {count.span}")

    def _accounts_for(self, count: BatchCount, timings: list[Timing]) -> bool:
        """Whether the recorded periods are as many as the batches, or as long as they would have vented."""
        recorded = VentingPeriod.objects.filter(device__in=self.devices)
        periods = [period.seconds for period in overlapping(recorded, self.days.seconds(count.span))]
        minutes = max((timing.minutes or 0 for timing in timings), default=0)
        needed = 60 * minutes * count.batches
        return len(periods) >= count.batches or 0 < needed <= intervals.length(periods)
