"""Keeping each device's days and excursions in step with the records, in the worker."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from calculations import intervals
from calculations.years import DAY, Span, long_date
from compliance.batch_vents.models import Batch, BatchCount, Episode
from compliance.control.models import (
    AggregateStream,
    ContinuousEmission,
    ControlDevice,
    Level,
    Parameter,
    Routing,
)
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.monitoring import judging, venting
from compliance.monitoring.models import (
    DataFile,
    DeviceDay,
    ExcludedPeriod,
    Excursion,
    MonitorOutage,
    VentingPeriod,
)
from compliance.monitoring.operating_days import OperatingDays, common, judged_days
from compliance.obligations import notices
from compliance.plant.models import Site, Source
from compliance.records.changes import Change, Edit, change, changed
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.records.states import State
from compliance.tenancy import bulk
from compliance.tenancy.roles import Actor

DAYS_AT_ONCE = 184
EVERY_DAY = Span(date.min, date.max)
LOGS = (VentingPeriod, MonitorOutage, ExcludedPeriod)
FOLLOWED = (
    *(*LOGS, DataFile, Batch, BatchCount, Episode),
    *(ControlDevice, Parameter, Level, Routing, AggregateStream, ContinuousEmission, Source, Site),
)
MATTERS: dict[type, tuple[str, ...]] = {
    Site: ("time_zone",),
    Source: ("operating_day_starts", "records_start", "compliance_date"),
    Episode: ("duration", "retired_at", "recipe"),
    Batch: ("name", "started", "recipe", "retired_at"),
    DataFile: ("retired_at",),
}
"""For some records, the only fields that bear on a day."""


def current_devices(**filters: Any) -> list[ControlDevice]:
    devices = kind_of(ControlDevice).queryset().filter(retired_at=None, **filters)
    return list(devices.prefetch_related("parameters"))


@receiver(changed)
def follow_the_records(edits: Sequence[Edit], **signal: Any) -> None:
    relevant = [
        edit
        for edit in edits
        if isinstance(edit.record, FOLLOWED) and edit.touches(*MATTERS.get(type(edit.record), edit.after))
    ]
    for device in current_devices() if relevant else ():
        reach = Reach(device)
        spans = [
            span
            for edit in relevant
            for state in filter(None, (edit.before, edit.after))
            if (span := reach.of(edit.record, state))
        ]
        if spans:
            request(device, spans)


class Reach:
    """Which of a device's days a record bears on."""

    def __init__(self, device: ControlDevice) -> None:
        self.device, self.days = device, OperatingDays(device.source)
        self.devices = venting.fed_through(device)
        self.routings = venting.routings_to(device)
        self.recipes = {each.episode.recipe_id for each in self.routings}
        self.batch_days = venting.reach(self.routings).days + 1

    def _between(self, first: str, last: str, before: int = 0, after: int = 0) -> Span:
        start, end = (self.days.holding(max(datetime.fromisoformat(t).timestamp(), 0)) for t in (first, last))
        return Span(start - before * DAY, end + after * DAY)

    def of(self, record: Any, state: State) -> Span | None:
        match record:
            case DataFile():  # Its blocks are stored by now.
                if record.blocks.filter(parameter__device=self.device).exists():
                    return self._between(state["first_reading"], state["last_reading"])
            case VentingPeriod() if state["device"]["id"] in self.devices:
                # It may stand in for a batch's timing, or account for batches that are only counted.
                span = self._between(state["started"], state["ended"], self.batch_days, self.batch_days)
                counts = BatchCount.objects.filter(recipe__in=self.recipes) if self.recipes else ()
                spans = [span, *(each.span for each in counts if common(each.span, span).length > 0)]
                return Span(min(each.start for each in spans), max(each.end for each in spans))
            case MonitorOutage() | ExcludedPeriod() if state["device"]["id"] in self.devices:
                return self._between(state["started"], state["ended"])
            case Batch() if state["recipe"]["id"] in self.recipes:
                return self._between(state["started"], state["started"], after=self.batch_days)
            case BatchCount() if state["recipe"]["id"] in self.recipes:
                return Span(date.fromisoformat(state["first_day"]), date.fromisoformat(state["last_day"]))
            case Level() if record.parameter.device_id == self.device.pk:
                return Span(date.fromisoformat(state["effective_on"]), date.max)
            case Routing() | AggregateStream() | Parameter() if state["device"]["id"] in self.devices:
                return EVERY_DAY
            case ContinuousEmission() if state["device"] and state["device"]["id"] in self.devices:
                return EVERY_DAY
            case ControlDevice() if self.device.works_with == state["name"]:
                return EVERY_DAY
            case Episode() if any(each.episode_id == record.pk for each in self.routings):
                return EVERY_DAY
            case _ if record in (self.device, self.device.source, self.device.source.site):
                return EVERY_DAY
        return None


def request(device: ControlDevice, spans: Iterable[Span]) -> None:
    joined = intervals.union((each.start.toordinal(), each.end.toordinal() + 1) for each in spans)
    days = [[str(date.fromordinal(int(n))) for n in (start, end - 1)] for start, end in joined]
    enqueue_once(judge, device, f"Judge the operating days of {device}", device=device.pk, spans=days)


def enqueue_once(function: Callable[..., None], about: Record, title: str, /, **arguments: Any) -> None:
    """Unless the same job is waiting. Its handler must take the organization's lock before it reads."""
    waiting = Job.objects.filter(subject=queue.subject_of(about), state=Job.State.WAITING)
    if not waiting.filter(title=title, arguments=arguments).exists():
        queue.enqueue(function, about, title, **arguments)


@receiver(queue.tick)
def follow_the_clock(**signal: Any) -> None:
    """A day with venting and no data is an excursion, so a day is judged once it ends, file or no file."""
    devices = [each for each in current_devices() if judging.has_daily_averages(each)]
    busy = queue.unfinished(devices)
    for device in devices:
        span, judged = judged_days(device), DeviceDay.objects.filter(device=device)
        if judged.count() < span.length and queue.subject_of(device) not in busy:
            waiting = set(span.days()).difference(judged.values_list("day", flat=True))
            request(device, [Span(day, day) for day in waiting])


@queue.handler
def judge(*, device: int, spans: list[list[str]]) -> None:
    # The lock comes first: a change that left its days to this job may have yet to commit.
    with change(Actor.system(), reason="These days are no longer monitored") as edits:
        if not (found := current_devices(pk=device)):
            return
        (subject,) = found
        whole = judged_days(subject) if judging.has_daily_averages(subject) else Span(date.max, date.min)
        outside = Q(device=subject) & (Q(day__lt=whole.start) | Q(day__gt=whole.end))
        DeviceDay.objects.filter(outside).delete()
        edits.retire_all(list(kind_of(Excursion).queryset().filter(outside, retired_at=None)))
    for window in _windows(whole, spans):
        with change(Actor.system(), reason="Judged from the monitoring records") as edits:
            reader = judging.Judge(subject, window)
            rows = [reader.judge(day).row() for day in window.days()]
            DeviceDay.objects.filter(device=subject, day__range=window).delete()
            bulk.insert(rows)
            _keep_excursions(edits, subject, window, rows)


def _windows(whole: Span, spans: list[list[str]]) -> Iterator[Span]:
    for first, last in spans:
        span = common(whole, Span(date.fromisoformat(first), date.fromisoformat(last)))
        for offset in range(0, span.length, DAYS_AT_ONCE):
            start = span.start + offset * DAY
            yield Span(start, min(span.end, start + (DAYS_AT_ONCE - 1) * DAY))


def _keep_excursions(edits: Change, device: ControlDevice, window: Span, rows: list[DeviceDay]) -> None:
    """One that comes back is restored, with the cause and the corrective action that staff gave it."""
    stored = kind_of(Excursion).queryset().filter(device=device, day__range=window).order_by("pk")
    known, current = {each.day: each for each in stored}, []
    for row in rows:
        if finding := " ".join(judging.found_in(row.results)):
            excursion = known.pop(row.day, None) or Excursion(device=device, day=row.day)
            excursion.finding = finding
            if excursion.retired_at:
                edits.restore(excursion)
            else:
                current.append(excursion)
    new = [each for each in current if not each.pk]
    edits.save_all(current)
    edits.retire_all([each for each in known.values() if not each.retired_at])
    if new:
        first, more = new[0], len(new) - 1
        others = f" More were found up to {long_date(new[-1].day)}: {more}." if more else ""
        body = (
            f"{first.finding}{others} Add the cause and the corrective action, or load any data that are "
            "missing."
        )
        notices.post(edits, f"excursion:{first.pk}", device.source, f"Excursion: {first}", body, first)
