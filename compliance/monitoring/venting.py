"""When gas went to a device: by its own table, by the batch log, or as an aggregate stream."""

from collections import defaultdict
from datetime import date, timedelta
from typing import TypeVar

from django.db.models import QuerySet

from calculations import intervals
from calculations.intervals import Interval
from calculations.years import Span
from compliance.batch_vents.models import Batch, BatchCount
from compliance.control.models import AggregateStream, ContinuousEmission, ControlDevice, Routing
from compliance.monitoring.models import ExcludedPeriod, VentingPeriod
from compliance.monitoring.models.logs import Timed
from compliance.monitoring.operating_days import OperatingDays, common
from compliance.monitoring.readings import moment

T = TypeVar("T", bound=Timed)

DAY_SECONDS = 86_400
LONGEST_BATCH = timedelta(days=366)


def overlapping(records: QuerySet[T], seconds: Interval) -> QuerySet[T]:
    first, last = (moment(1000 * each) for each in seconds)
    return records.filter(started__lt=last, ended__gt=first).order_by("started", "pk")


def fed_through(device: ControlDevice) -> set[int]:
    """The keys of the devices whose gas it takes: its own, and for a scrubber its combustion device's."""
    return {device.pk, (device.combustion_device or device).pk}


def routings_to(device: ControlDevice) -> list[Routing]:
    routed = Routing.objects.filter(device__in=fed_through(device))
    return list(routed.select_related("episode__recipe"))


def reach(routings: list[Routing]) -> timedelta:
    """How long after its start a batch can still be venting."""
    minutes = max(((each.starts_after or 0) + (each.minutes or 0) for each in routings), default=0)
    return timedelta(minutes=min(minutes, LONGEST_BATCH.total_seconds() / 60))


class Venting:
    """Of one device over some days. Times are seconds since 1970."""

    def __init__(self, device: ControlDevice, span: Span) -> None:
        self.days, self.span = OperatingDays(device.source), span
        self.seconds = self.days.seconds(span)
        self.devices = fed_through(device)
        self.unknown: dict[date, list[str]] = defaultdict(list)
        """By day, the production whose venting the records do not give."""
        excluded = list(overlapping(ExcludedPeriod.objects.filter(device__in=self.devices), self.seconds))
        idle = [each.seconds for each in excluded if each.kind == ExcludedPeriod.Kind.NON_OPERATION]
        self.left_out = [each.seconds for each in excluded]
        self.batch = intervals.without(self._batches(routings_to(device)), idle)
        self.aggregate = intervals.without(self._streams(), idle)

    def _streams(self) -> list[Interval]:
        """A stream flows all day, but for the non-operation that is on record."""
        streams = [
            *AggregateStream.objects.filter(device__in=self.devices),
            *ContinuousEmission.objects.filter(device__in=self.devices),
        ]
        spans = (common(self.span, Span(each.first_day, each.last_day or date.max)) for each in streams)
        return [self.days.seconds(span) for span in spans if span.length > 0]

    def _batches(self, routings: list[Routing]) -> list[Interval]:
        margin = reach(routings).total_seconds()
        around = self.seconds[0] - margin - DAY_SECONDS, self.seconds[1] + margin + DAY_SECONDS
        recorded = list(overlapping(VentingPeriod.objects.filter(device__in=self.devices), around))
        named = {each.batch.casefold() for each in recorded}
        periods = [each.seconds for each in recorded]
        unnamed = [each.seconds for each in recorded if not each.batch]
        batches = Batch.objects.filter(
            recipe__in={each.episode.recipe_id for each in routings},
            started__gte=moment(1000 * (self.seconds[0] - margin)),
            started__lt=moment(1000 * self.seconds[1]),
        )
        for name, recipe, started, day in batches.order_by("started", "pk").values_list(
            "name", "recipe", "started", "day"
        ):
            if name.casefold() in named:
                continue
            start, untimed = started.timestamp(), False
            for routing in routings:
                episode = routing.episode
                gone = episode.retired_at and episode.retired_at <= started
                if episode.recipe_id != recipe or gone or not routing.serves_on(day):
                    continue
                if routing.starts_after is None or not routing.minutes:
                    untimed = True
                else:
                    opens = start + 60 * routing.starts_after
                    periods.append((opens, opens + 60 * routing.minutes))
            if untimed and not intervals.overlap([(start, start + DAY_SECONDS)], unnamed):
                self.unknown[self.days.holding(start)].append(f"batch {name}")
        self._counts(routings)
        return periods

    def _counts(self, routings: list[Routing]) -> None:
        """Batches that are only counted have no times, so their days need recorded periods."""
        counts = BatchCount.objects.filter(
            recipe__in={each.episode.recipe_id for each in routings},
            first_day__lte=self.span.end,
            last_day__gte=self.span.start,
            batches__gt=0,
        )
        for count in counts:
            recorded = VentingPeriod.objects.filter(device__in=self.devices)
            if overlapping(recorded, self.days.seconds(count.span)).exists():
                continue
            for day in common(self.span, count.span).days():
                if any(r.episode.recipe_id == count.recipe_id and r.serves_on(day) for r in routings):
                    self.unknown[day].append(f"the batches counted for {count.span}")
