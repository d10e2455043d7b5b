"""Keeping each site's stored ledger current.

An edit only notes which months of which points it reaches. The site's job works those out with no lock. An
edit that comes meanwhile leaves a note of its own, so whatever was read halfway through is read again.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Max
from django.dispatch import Signal

from calculations.days import Days
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice, PerformanceTest
from compliance.emissions import batch_points, building, estimates, points, providers, storing
from compliance.emissions.control import LONGEST_BATCH
from compliance.emissions.kept_batches import KeptBatches
from compliance.emissions.lines import whole_months
from compliance.emissions.models import PointMonth, StaleMonths
from compliance.emissions.points import Point, key_of
from compliance.history import log
from compliance.history.documents import Encoded, canonical
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.plant.models import Chemical, ProcessUnit, Site, Source, UnitOperation
from compliance.production.models import Batch, BatchCount
from compliance.records import query_cache
from compliance.records.changes import Edit
from compliance.records.dates import steps
from compliance.records.models import DatedRecord, Record
from compliance.records.states import State

ledger_changed = Signal()
"""Sent by the worker with `site` and `months`, once it has stored figures that differ."""

ALL_DAYS = Span(date.min, date.max)
FOLLOWED_BY_ALL: set[type[Record]] = {Site, Source, ProcessUnit, UnitOperation, Chemical}
"""The records on which a point of any kind may depend."""
ROWS_A_QUERY = 500


class Scope(NamedTuple):
    """Some points. See `StaleMonths`."""

    site_id: int
    provider: str = ""
    under: str = ""
    is_of_the_batch_log: bool = False


def subject_of(site_id: int) -> str:
    return f"ledger:{site_id}"


def follow_the_records(edits: Sequence[Edit], **signal: Any) -> None:
    followers = {model: _followers(model) for model in {type(edit.record) for edit in edits}}
    reached, sites = defaultdict[Scope, set[Span]](set), list[int]()
    retagged = set[Site]()
    for edit, days in _gathered(edit for edit in edits if followers[type(edit.record)]):
        names = followers[type(edit.record)]
        if isinstance(place := edit.record.place, Site):
            is_moved = isinstance(edit.record, Source | ProcessUnit | UnitOperation | Site)
            scopes = [(place.pk, "" if is_moved else _under(edit.record))]
            if providers.is_a_point(edit.record):
                retagged.add(place)
            if isinstance(edit.record, Source) and edit.before and edit.touches("site"):
                scopes.append((edit.before["site"]["id"], ""))
        else:
            sites = sites or list(Site.objects.values_list("pk", flat=True))
            scopes = [(site, "") for site in sites]
        is_of_the_batch_log = isinstance(edit.record, Batch | BatchCount)
        for site, under in scopes:
            for name in names:
                reached[Scope(site, name, under, is_of_the_batch_log)].update(days)
    for place in retagged:  # An event finds its point by its tag, among those in service on its day.
        for point in estimates.points_of_events(place):
            reached[Scope(place.pk)].update(point.days.spans)
    request((scope, span) for scope, spans in reached.items() for span in Days(*spans).spans)


def _gathered(edits: Iterable[Edit]) -> Iterable[tuple[Edit, set[Span]]]:
    """One edit for all those of a log that have one parent, with the days that they bear on."""
    gathered: dict[object, tuple[Edit, set[Span]]] = {}
    for edit in edits:
        model = type(edit.record)
        alike = (model, edit.record.parent) if model in providers.DAYS_AFFECTED else id(edit)
        gathered.setdefault(alike, (edit, set()))[1].update(_days(edit))
    return gathered.values()


def follow_judged_days(device: ControlDevice, days: Span, **signal: Any) -> None:
    """A batch that started earlier may have vented on one of them."""
    reach = Span(
        max(days.start, date.min + LONGEST_BATCH) - LONGEST_BATCH, min(days.end, date.max - DAY) + DAY
    )
    scopes = (Scope(device.source.site_id, name) for name in _followers(ControlDevice))
    request((scope, reach) for scope in scopes)


def times_of(state: State) -> Span:
    """The days whose batches can have vented in a logged time, on any clock."""
    started, ended = (datetime.fromisoformat(state[name]).date() for name in ("started", "ended"))
    return Span(max(started, date.min + LONGEST_BATCH) - LONGEST_BATCH, ended + DAY)


def times_of_an_upset(state: State) -> Span:
    """A performance test that it may have spoiled gives its credit, or not, on every later day."""
    days = times_of(state)
    tests = PerformanceTest.objects.filter(starts_on__lte=days.end, completed_on__gte=days.start)
    return Span(days.start, date.max) if tests.exists() else days


def _followers(model: type[Record]) -> list[str]:
    if model in FOLLOWED_BY_ALL:
        return [""]
    return [name for name, own in providers.REGISTERED.items() if model in (*own.follows, *own.models)]


def _under(record: Record | None) -> str:
    if isinstance(record, UnitOperation | Source):
        return key_of(record)
    return _under(record.parent) if record else ""


def _days(edit: Edit) -> list[Span]:
    if days := providers.DAYS_AFFECTED.get(type(edit.record)):
        return [whole_months(days(state)) for state in (edit.before, edit.after) if state]
    if isinstance(edit.record, DatedRecord) and edit.before:
        return [Span(day, date.max) for day in steps.days_changed(edit.before, edit.after)[:1]]
    return [ALL_DAYS]


def request(reached: Iterable[tuple[Scope, Span]]) -> None:
    """Call this under the write lock, so that a job which has not started is sure to see the notes."""
    notes = StaleMonths.objects.bulk_create(
        StaleMonths(**scope._asdict(), first_day=span.start, last_day=span.end) for scope, span in reached
    )
    for site_id in sorted({note.site_id for note in notes}):
        jobs = Job.objects.filter(subject=subject_of(site_id))
        if not (first := jobs.exclude(state=Job.State.RUNNING).defer("arguments").first()):
            queue.enqueue(update, subject_of(site_id), "Update the emissions ledger", site_id=site_id)
        elif first.state == Job.State.FAILED:
            queue.retry(first)  # This edit may be what mends it.


def rebuild_all(**signal: Any) -> None:
    """After an upgrade, whose code may calculate otherwise."""
    with log.exclusive():
        request((Scope(site_id), ALL_DAYS) for site_id in Site.objects.values_list("pk", flat=True))


def begin_the_month(**signal: Any) -> None:
    """A new month needs its rows, and a silence in the last one's log now counts."""
    stored = dict(PointMonth.objects.order_by().values_list("site").annotate(Max("month")))
    due = []
    for site in Site.objects.exclude(pk__in=StaleMonths.objects.values("site")):
        running, latest = site.today().replace(day=1), stored.get(site.pk)
        if latest != running:
            days = Span(min(latest, running - DAY) if latest else date.min, date.max)
            unstored = Days(Span(running if latest else date.min, site.today()))
            if any((point.recorded_days & unstored).spans for point in points.at(site)):
                due.append((Scope(site.pk), days))
    if due:
        with log.exclusive():
            request(due)


def update(site_id: int) -> None:
    with log.exclusive():
        notes = list(StaleMonths.objects.filter(site=site_id))
    if not notes:
        return
    site = Site.everything.get(pk=site_id)
    new, replaced = list[PointMonth](), dict[int, date]()
    kept = KeptBatches(site, still_hold=all(note.is_of_the_batch_log for note in notes))
    with query_cache.sharing():
        every = points.at(site)
        for span, own in _stale(every, notes).items():
            _compare(kept, own, span, new, replaced)
    stored = PointMonth.objects.filter(site=site)
    replaced.update(stored.exclude(point__in=[point.key for point in every]).values_list("pk", "month"))
    with transaction.atomic():
        _delete(PointMonth, list(replaced))
        PointMonth.objects.bulk_create(new, batch_size=ROWS_A_QUERY)
        kept.store()
        _delete(StaleMonths, [note.pk for note in notes])
    if months := sorted({*replaced.values(), *(row.month for row in new)}):
        ledger_changed.send(None, site=site, months=months)


def _stale(every: Sequence[Point], notes: Sequence[StaleMonths]) -> dict[Span, list[Point]]:
    spans = defaultdict(set)
    for note in notes:
        spans[note.provider, note.under].add(whole_months(Span(note.first_day, note.last_day)))
    together = defaultdict(list)
    for point in every:
        names = {"", point.provider, *(part.provider for part in point.parts)}
        scopes = ((name, under) for name in names for under in _owners(point, spans))
        if days := [span for scope in scopes for span in spans.get(scope, ())]:
            together[Span(min(span.start for span in days), max(span.end for span in days))].append(point)
    return together


def _owners(point: Point, noted: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A point that belongs to no source may use the devices of any."""
    yield ""
    if not point.source:
        yield from (under for _, under in noted)
    yield from (key_of(owner) for owner in (point.source, point.operation) if owner)
    yield from (f"{UnitOperation._meta.label_lower}:{key}" for key in point.fed_by)
    yield from point.depends_on


def _compare(
    kept: KeptBatches, own: Sequence[Point], span: Span, new: list[PointMonth], replaced: dict[int, date]
) -> None:
    """Add the months that differ to `new`, and the stored rows that no longer hold to `replaced`."""
    site = kept.site
    rows = PointMonth.objects.filter(site=site, month__range=span, point__in=[point.key for point in own])
    stored = {(row[1], row[2]): row for row in rows.values_list("pk", "point", "month", "figures")}
    for (key, month), cell in building.months_of(own, span, {batch_points.PROVIDER: kept.lines}).items():
        text, earlier = canonical(storing.packed(cell.lines, cell.gaps)), stored.get((key, month))
        if earlier and canonical(earlier[3]) == text:
            del stored[key, month]
        else:
            new.append(PointMonth(site=site, point=key, month=month, figures=Encoded(text)))
    replaced |= {pk: month for pk, _, month, _ in stored.values()}


def _delete(model: type[PointMonth | StaleMonths], keys: list[int]) -> None:
    for start in range(0, len(keys), ROWS_A_QUERY):
        model.objects.filter(pk__in=keys[start : start + ROWS_A_QUERY]).delete()
