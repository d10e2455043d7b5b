"""Keeping each device's days and excursions in step with the records, in the worker."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from django.db.models import Q, prefetch_related_objects
from django.dispatch import Signal

from calculations.days import Days
from calculations.years import DAY, Span, common, long_date
from compliance.control.models import (
    ControlDevice,
)
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.monitoring import judging
from compliance.monitoring.affected_days import FOLLOWED, Target
from compliance.monitoring.calculation_inputs import look_back_days
from compliance.monitoring.doubts import Lack
from compliance.monitoring.features import Monitoring
from compliance.monitoring.models import (
    DeviceDay,
    Excursion,
)
from compliance.monitoring.operating_days import judged_days
from compliance.obligations import notices
from compliance.records.changes import Change, Edit, change, edited
from compliance.records.current import current
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.tenancy.roles import Actor

DAYS_AT_ONCE = 366

days_judged = Signal()
"""Sent with a `device` and some of its `days`, under the write lock, once their new verdicts are stored."""


def current_devices(**filters: Any) -> list[ControlDevice]:
    devices = current(ControlDevice, **filters)
    prefetch_related_objects(devices, "parameters")
    return devices


def follow_the_records(edits: Sequence[Edit], **signal: Any) -> None:
    relevant = [
        (edit.record, followed.days, days, state)
        for edit in edits
        if (followed := FOLLOWED.get(type(edit.record)))
        for days, state in followed.states(edit)
    ]
    for device in current_devices() if relevant else ():
        target = Target(device)
        spans = [
            common(span, days)
            for record, affected_days, days, state in relevant
            if (span := affected_days(target, record, state)) and days.start <= span.end
        ]
        if spans:
            request(device, spans)


def follow_noted_causes(edits: Sequence[Edit], **signal: Any) -> None:
    """An excursion that a person added has no finding until its day is judged."""
    noted = [
        excursion for excursion in edited(edits, Excursion) if not (excursion.finding or excursion.retired_at)
    ]
    for device in {excursion.device for excursion in noted}:
        request(
            device, [Span(excursion.day, excursion.day) for excursion in noted if excursion.device == device]
        )


def request(device: ControlDevice, spans: Iterable[Span]) -> None:
    """Have some days judged again, with the later ones that look back on them."""
    after = look_back_days(device) * DAY
    longer = (Span(span.start, min(span.end, date.max - after) + after) for span in spans)
    days = [[str(span.start), str(span.end)] for span in Days(*longer).spans]
    enqueue_once(judge, device, f"Judge the operating days of {device}", device=device.pk, spans=days)


def enqueue_once(function: Callable[..., None], about: Record, title: str, /, **arguments: Any) -> None:
    """Queue a job, unless the same one waits. Its handler must lock the organization before it reads."""
    waiting = Job.objects.filter(subject=queue.subject_of(about), state=Job.State.WAITING)
    if not waiting.filter(title=title, arguments=arguments).exists():
        queue.enqueue(function, about, title, **arguments)


def judge_again(**signal: Any) -> None:
    """A day that comes out the same changes no record."""
    for device in current_devices():
        if judging.has_days(device):
            request(device, [judged_days(device)])


def follow_the_clock(**signal: Any) -> None:
    """A day is judged once it ends, file or no file, so that one which awaits its readings says so."""
    devices = [device for device in current_devices() if judging.has_days(device)]
    busy = queue.unfinished(devices)
    for device in devices:
        span, judged = judged_days(device), DeviceDay.objects.filter(device=device)
        if judged.count() < span.length and queue.subject_of(device) not in busy:
            waiting = set(span.days()).difference(judged.values_list("day", flat=True))
            request(device, [Span(day, day) for day in waiting])


def judge(*, device: int, spans: list[list[str]]) -> None:
    # The lock comes first: a change that left its days to this job may have yet to commit.
    with change(Actor.system(), reason="These days are no longer monitored") as edits:
        if not (found := current_devices(pk=device)):
            return
        (subject,) = found
        whole = judged_days(subject) if judging.has_days(subject) else Span(date.max, date.min)
        outside = Q(device=subject) & (Q(day__lt=whole.start) | Q(day__gt=whole.end))
        if DeviceDay.objects.filter(outside).delete()[0]:
            days_judged.send(None, device=subject, days=Span(date.min, date.max))
        elif subject.is_flare:  # It may have no days to judge, but which of them the rule watches can change.
            for window in windows(judged_days(subject), spans):
                days_judged.send(None, device=subject, days=window)
        edits.retire_all(current(Excursion, outside))
    for window in windows(whole, spans):
        with change(Actor.system(), reason="Judged from the monitoring records") as edits:
            reader = judging.Judge(subject, window)
            rows = [reader.judge(day).row() for day in window.days()]
            DeviceDay.objects.filter(device=subject, day__range=window).delete()
            DeviceDay.objects.bulk_create(rows)
            _keep_excursions(edits, subject, window, rows)
            days_judged.send(None, device=subject, days=window)


def windows(whole: Span, spans: Iterable[list[str]]) -> Iterator[Span]:
    """Cut the days that jobs name in their arguments into spans that are short enough to judge at once."""
    for span in (Days(whole) & Days(*(Span(*map(date.fromisoformat, ends)) for ends in spans))).spans:
        for offset in range(0, span.length, DAYS_AT_ONCE):
            start = span.start + offset * DAY
            yield Span(start, min(span.end, start + (DAYS_AT_ONCE - 1) * DAY))


def _keep_excursions(edits: Change, device: ControlDevice, window: Span, rows: list[DeviceDay]) -> None:
    """An excursion that comes back is restored, with its cause and corrective action."""
    stored = kind_of(Excursion).queryset().filter(device=device, day__range=window).order_by("pk")
    known, still_found = {excursion.day: excursion for excursion in stored}, []
    for row in rows:
        if finding := " ".join(judging.found_in(row)):
            excursion = known.pop(row.day, None) or Excursion(device=device, day=row.day)
            excursion.finding = finding
            if excursion.retired_at:
                edits.restore(excursion)
            else:
                still_found.append(excursion)
    new = [excursion for excursion in still_found if not excursion.pk]
    edits.save_all(still_found)
    gone = [excursion for excursion in known.values() if not excursion.retired_at]
    edits.retire_all(gone)
    awaited = {row.day for row in rows if any(lack == Lack.EXPORT for lack, _ in row.lacks)}
    if withdrawn := [excursion for excursion in gone if excursion.finding and excursion.day in awaited]:
        _tell_of_withdrawn(edits, device, withdrawn)
    if new:
        first, more = new[0], len(new) - 1
        others = f" More were found up to {long_date(new[-1].day)}: {more}." if more else ""
        body = (
            f"{first.finding}{others} Add the cause and the corrective action, or load any data that are "
            "missing."
        )
        title = f"{device.regulation[Monitoring].excursion.capitalize()}: {first}"
        notices.post(edits, f"excursion:{first.pk}", device.source, title, body, first)


def _tell_of_withdrawn(edits: Change, device: ControlDevice, withdrawn: list[Excursion]) -> None:
    """Staff may have explained or reported them, so excursions must not vanish unannounced."""
    word, days = device.regulation[Monitoring].excursion, Days(*(excursion.day for excursion in withdrawn))
    body = (
        f"No loaded export reaches all the venting of {days}. Each such day is now undetermined, and no "
        f"longer counts among the {word}s. Load the readings or, if there are none, log a monitor outage for "
        f"that time. Any {word} that then stands comes back with its cause and corrective action."
    )
    title = f"Readings of {device} are not loaded"
    notices.post(edits, f"unloaded:{withdrawn[0].pk}", device.source, title, body, withdrawn[0])
