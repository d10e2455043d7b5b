"""Giving dates to what version 1 stored. Its results had dates, and their inputs had none.

The history has each edit, and the results show whether it counted from a day or from the start.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Q

from compliance.audit.models import Supersession
from compliance.history import log
from compliance.history.models import ADDITION, Entry
from compliance.jobs import queue
from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.records.dates import steps
from compliance.records.dates.days import Shelf
from compliance.records.dates.steps import IN_SERVICE, Step, When
from compliance.records.kinds import KINDS, Kind, kind_of
from compliance.records.models import DatedRecord
from compliance.records.states import with_parts
from compliance.results import updating
from compliance.results.stored import REGISTERED, StoredResult
from compliance.tenancy.roles import Actor

FOLLOWED_BY = ("calculations", "version_2")
"""The step whose absence marks a database of version 1."""
FROM_A_DAY = ("batch_vents.determination", "epoxy.demonstration", "pvc.profileresult")
"""The results that an edit could start from a day. It restated the others from their start."""
DATED_BACK = "dated back"
GAVE_DATES = "gave dates to"
PRINTED_ONLY = {
    "plant.source": ("permit", "agency"),
    "batch_vents.batchvent": ("description", "design_capacity"),
}
"""No result read these, and a report of any day printed their latest values."""
PROCESS_CHANGE = "batch_vents.processchange"

Reference = tuple[str, int]


class Made(NamedTuple):
    position: int
    restates: bool
    """Whether it took over from the start, and so left no earlier result standing."""
    records: set[Reference]


def carry_over() -> None:
    for stored in REGISTERED.values():
        _supersede_the_restated(stored)
    readers: dict[Reference, list[list[Made]]] = defaultdict(list)
    for results in (results for label in FROM_A_DAY for results in _histories(REGISTERED[label])):
        for reference in set().union(*(result.records for result in results)):
            readers[reference].append(results)
    with change(Actor.system(), reason="Dates were taken from the history, in an upgrade") as edits:
        edits.checked = False
        for kind in (kind for kind in KINDS.values() if kind.dated):
            edits.save_dated_values(list(_with_dates(kind, readers)), action=GAVE_DATES)


def _supersede_the_restated(stored: StoredResult[Any]) -> None:
    """In version 1 a result took over from each earlier one that started on or after its own day."""
    additions = Entry.objects.filter(ADDITION, record_type=stored.label)
    added_at = dict(additions.values_list("record_id", "sequence"))
    in_force: dict[int, list[Any]] = defaultdict(list)
    ended = []
    for result in stored.model.everything.defer("inputs", "trace", "outputs", "findings", "records").order_by(
        "pk"
    ):
        own = in_force[result.serializable_value(stored.subject)]
        for earlier in [earlier for earlier in own if _took_over(stored.label, result, earlier)]:
            own.remove(earlier)
            ended.append(
                Supersession(result_type=stored.label, result_id=earlier.pk, position=added_at[result.pk])
            )
        own.append(result)
    Supersession.objects.bulk_create(ended)


def _took_over(label: str, result: Any, earlier: Any) -> bool:
    if label in FROM_A_DAY:
        return bool(result.effective_on <= earlier.effective_on)
    return label != "averaging.averagingresult" or result.first_day == earlier.first_day


def _histories(stored: StoredResult[Any]) -> Iterator[list[Made]]:
    rows = stored.model.everything.order_by(stored.subject + "_id", "pk")
    found = rows.values_list(stored.subject, "position", "effective_on", "records")
    subjects = kind_of(stored.subjects).queryset().in_bulk()
    jobs = (job for job in queue.unfinished_arguments(updating.update) if not job["by_upgrade"])
    waiting = {job["subject"] for job in jobs if job["result"] == stored.label}
    for key, own in groupby(found, key=lambda row: row[0]):
        subject, earliest, results = subjects[key], date.max, []
        # The first day may have been moved, in either direction, since the first result was made.
        first_day = subject.records_start if isinstance(subject, Source) else subject.first_day
        for _, position, day, records in own:
            results.append(Made(position, day <= max(earliest, first_day), set(map(tuple, records))))
            earliest = min(earliest, day)
        yield [*results, *(_awaited(stored, key) if key in waiting else ())]


def _awaited(stored: StoredResult[Any], key: int) -> Iterator[Made]:
    """The result that a job of version 1 was yet to make. No stored one names the records that it adds."""
    shelf = Shelf()
    established = stored.subjects.everything.filter(stored.established() or Q(), pk=key).exists()
    for result in stored.read(shelf.load(stored.subjects, pk=key), shelf, date.min):
        yield Made(log.chain().length, not established, set(map(tuple, result.records)))


def _with_dates(kind: Kind, readers: dict[Reference, list[list[Made]]]) -> Iterator[DatedRecord]:
    read = [key for label, key in readers if label == kind.label]
    entries = Entry.objects.filter(record_type=kind.label, after__isnull=False).order_by(
        "record_id", "sequence"
    )
    records = with_parts(kind.queryset()).in_bulk(read)
    for key, own in groupby(entries.iterator(), key=lambda entry: entry.record_id):
        if record := records.get(key):
            record.dated_values = _replayed(kind, record, list(own), readers[kind.label, key])
            if record.dated_values:
                yield record


def _replayed(
    kind: Kind, record: DatedRecord, entries: Sequence[Entry], readers: list[list[Made]]
) -> dict[str, list[Step]]:
    values: dict[str, list[Step]] = {}
    for entry in entries:
        before, after = _inputs(kind, entry.before), _inputs(kind, entry.after)
        when = _meaning(entry, record, readers)
        for name, value in after.items():
            if name not in values:
                unserved = name == IN_SERVICE and not when.corrects
                values[name] = steps.always(False if unserved else value)
            if entry.action == DATED_BACK or not steps.same(before.get(name), value):
                values[name] = _edited(values[name], value, when)
    return {name: own for name, own in values.items() if not steps.is_constant(own)}


def _inputs(kind: Kind, state: dict[str, Any] | None) -> dict[str, Any]:
    if state is None:
        return {}
    service = {IN_SERVICE: not state["retired_at"]} if kind.leaves_service else {}
    dated = (name for name in kind.dated_names if name not in PRINTED_ONLY.get(kind.label, ()))
    return {name: state[name] for name in dated if name in state} | service


def _meaning(entry: Entry, record: DatedRecord, readers: list[list[Made]]) -> When:
    given, cause = entry.context.get("effective_on"), entry.context.get("cause", {})
    at: datetime = entry.at
    day = date.fromisoformat(given) if given else at.astimezone(record.place.zone).date()
    if cause.get("type") == PROCESS_CHANGE:
        return When(day, False, cause["id"])
    reference = entry.record_type, entry.record_id
    return When(day, not any(_kept_the_past(results, entry.sequence, reference) for results in readers))


def _kept_the_past(results: list[Made], sequence: int, reference: Reference) -> bool:
    """Whether an entry left an earlier result standing, at a subject that read its record."""
    index = bisect_left(results, sequence, key=lambda result: result.position)
    around = results[max(index - 1, 0) : index + 1]
    if not index or not any(reference in result.records for result in around):
        return False
    return index == len(results) or not results[index].restates


def _edited(own: list[Step], value: Any, when: When) -> list[Step]:
    """In version 1 the last value to be entered held from its day on, but never before a process change."""
    planned = [step for step in own if step["cause"] and step["starts_on"] > when.day.isoformat()]
    if when.corrects and not planned:
        return steps.always(value)
    if planned and not when.cause:
        return [*own[: own.index(planned[-1])], planned[-1] | {"value": value}]
    kept = own[: steps.index_on(own, when.day) + 1]
    return steps.edited(kept, value, when)
