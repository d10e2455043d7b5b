"""The days of which a unit operation's batch log says nothing.

Plants leave out a weekend or a short turnaround, and that is no gap. But nobody can tell a long silence from
batches that were never entered, so it shows nothing until a count of zero says that none were made.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, timedelta

from calculations.days import Days
from calculations.years import DAY, Span, common
from compliance.plant.models import Source, UnitOperation
from compliance.production import received_lots
from compliance.production.models import Batch, BatchCount, OpeningMass
from compliance.production.trains import Trains
from compliance.records.dates.days import Shelf
from compliance.requirements.model import Remedy

LONGEST_PAUSE = timedelta(days=14)
"""Ventbook's own choice, and no figure of any rule."""


def unlogged(source: Source, operations: Iterable[int], span: Span) -> dict[int, Days]:
    """By unit operation, the span's days that lie in a longer silence, from the start of the records."""
    return with_those_upstream(set(operations), lambda keys: _silences(source, keys, span))


def with_those_upstream(keys: set[int], own_gaps: Callable[[set[int]], dict[int, Days]]) -> dict[int, Days]:
    """Some unit operations' gaps, given a way to find those of any one's own log.

    Downstream equipment has the gaps of the vessels that feed it, and its own only on the days when batches
    can start in it too.
    """
    if not (fed := received_lots.downstream(keys)):
        return own_gaps(keys)
    trains = Trains(Shelf(), fed)
    senders = {key: trains.vessels_upstream(key) for key in fed}
    silences = own_gaps(keys | {vessel.pk for own in senders.values() for vessel in own})
    gaps = {key: silences[key] for key in keys}
    for key, vessels in senders.items():
        needs_no_log = Days.union(vessels.values()) - trains.days_with_own_batches(key)
        upstream = (silences[vessel.pk] & days for vessel, days in vessels.items())
        gaps[key] = Days.union([gaps[key] - needs_no_log, *upstream])
    return gaps


def _silences(source: Source, keys: set[int], span: Span) -> dict[int, Days]:
    """The gaps in some unit operations' own logs.

    A silence is measured no further than the end of each reporting period, so that later entries never alter
    a report. The running month is left out, since many plants enter a month's batches when it has ended.
    """
    first = max(span.start - LONGEST_PAUSE, source.records_start)
    gaps = dict.fromkeys(keys, Days())
    if not (keys and (ends := _period_ends(source, span))):
        return gaps
    whole, start = Span(first, ends[-1]), span.start
    silent = {key: _long(Days(whole) - days) for key, days in _logged(keys, whole).items()}
    for end in ends:
        own = Days(common(span, Span(start, end)))
        gaps = {key: gap | (_long(Days(Span(first, end)) & silent[key]) & own) for key, gap in gaps.items()}
        start = max(start, end + DAY)
    return gaps


def _period_ends(source: Source, span: Span) -> list[date]:
    """Of the periods that reach into the span. The one that is running counts to the end of last month."""
    today, ends = source.place.today(), []
    for period in source.schedule.periods_from(span.start):
        if period.span.end >= today:
            ends.append(today.replace(day=1) - DAY)
            break
        ends.append(period.span.end)
        if period.span.end >= span.end:
            break
    return sorted(end for end in ends if end >= span.start)


def _logged(operations: set[int], span: Span) -> dict[int, Days]:
    entries: dict[int, list[Span | date]] = defaultdict(list)
    batches = Batch.objects.filter(unit_operation__in=operations, day__range=span).order_by()
    for key, day in batches.values_list("unit_operation", "day").distinct():
        entries[key].append(day)
    counts = BatchCount.objects.filter(unit_operation__in=operations, last_day__gte=span.start)
    for key, first_day, last_day in counts.values_list("unit_operation", "first_day", "last_day"):
        entries[key].append(Span(first_day, last_day))
    for mass in OpeningMass.objects.filter(unit_operation__in=operations):
        entries[mass.unit_operation_id].append(mass.span)
    return {key: Days(*entries[key]) for key in operations}


def _long(silent: Days) -> Days:
    return Days(*(span for span in silent.spans if span.length > LONGEST_PAUSE.days))


def remedy(operation: UnitOperation, gap: Days) -> Remedy:
    """The form opens on the first stretch, as far as it lies in one operating year.

    For downstream equipment, it is that of the first vessel whose log lacks any of those days.
    """
    if received_lots.downstream([operation.pk]):
        senders = Trains(Shelf(), [operation.pk]).vessels_upstream(operation.pk)
        silences = _silences(operation.source, {vessel.pk for vessel in senders}, Span(gap.first, gap.last))
        lacking = ((vessel, silences[vessel.pk] & days & gap) for vessel, days in senders.items())
        operation, gap = next(((vessel, days) for vessel, days in lacking if days), (operation, gap))
    first = common(gap.spans[0], operation.source.operating_year(gap.first))
    return Remedy.add(
        f"Log the batches of {operation} for those days, or a batch count of zero if it made none",
        BatchCount,
        unit_operation=operation,
        first_day=first.start,
        last_day=first.end,
    )
