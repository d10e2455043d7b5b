"""What an edit would lead to, learned by making it, running its calculations, and taking it all back.

The apps above this one say what is worth a user's attention, each by registering a `watcher`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import partial
from typing import Any, TypeVar

from django.db import models

from compliance.jobs import queue
from compliance.records import query_cache
from compliance.records.changes import Edit, rehearsal
from compliance.records.dates import steps
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record
from compliance.records.previews import run_preview
from compliance.tenancy.models import tenant_relations

T = TypeVar("T")


class EffectTopic(StrEnum):
    """In the order in which effects are shown: a result comes before what follows from it."""

    REPEAT = "Possible repeat"
    RESULT = "Result"
    EXCEPTION = "Exception"
    REPORT = "Certified report"
    FAILURE = "Calculation"


@dataclass(frozen=True)
class Effect:
    """Something that would be different. `before` is empty if it is new, and `after` if it would go."""

    topic: EffectTopic
    subject: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.topic}: {self.subject}: {self.before or 'none'} → {self.after or 'none'}"


@dataclass
class Rehearsed:
    """What a rehearsed edit and its calculations stored. An import stores too much to keep it all."""

    records: dict[tuple[Kind, Any], Record] = field(default_factory=dict)
    """One record for each kind and each set of other records that it points at."""
    added: set[tuple[Kind, int]] = field(default_factory=set)
    first_days: dict[Kind, date] = field(default_factory=dict)
    """By kind, the first day on which the edit itself, without its calculations, may bear."""

    def is_new(self, record: Record) -> bool:
        return (kind_of(record), record.pk) in self.added

    def note(self, edits: Sequence[Edit]) -> None:
        for edit in edits:
            record, kind = edit.record, kind_of(edit.record)
            links = tuple(getattr(record, relation.attname) for relation in tenant_relations(kind.model))
            self.records[kind, links or record.pk] = record
            self.first_days[kind] = min(self.first_days.get(kind, date.max), _first_day(kind, edit))
            if edit.before is None:
                self.added.add((kind, record.pk))


Comparison = Callable[[], Iterable[Effect]]
Watcher = Callable[[Rehearsed], Comparison | None]
_watchers: list[Watcher] = []
_rehearsed: ContextVar[Rehearsed | None] = ContextVar("what the rehearsal stored", default=None)


def add_watcher(function: Watcher) -> None:
    """Register a function that reads the records as the edit leaves them, and gives a second function.

    That one is called once the edit has been taken back, to read them as they are and compare.
    """
    _watchers.append(function)


def rehearse(make: Callable[[], T], *, is_long: bool = False) -> tuple[T, list[Effect]]:
    """Call `make`, which changes records, and give its result and its effects. Nothing is stored or sent.

    `make` may be called twice: see `previews.run_preview`.
    """
    return run_preview(partial(_rehearse, make), is_long=is_long)


def _rehearse(make: Callable[[], T]) -> tuple[T, list[Effect]]:
    with rehearsal():
        backlog = queue.set_aside()
        with rehearsal():
            rehearsed = Rehearsed()
            token = _rehearsed.set(rehearsed)
            try:
                made = make()
                first_days = dict(rehearsed.first_days)
                # Earlier edits that still await their calculations are no effect of this one.
                backlog = queue.sharing_subjects(backlog)
                failed = queue.rehearse(backlog)
            finally:
                _rehearsed.reset(token)
            rehearsed.first_days = first_days
            with query_cache.sharing():
                comparisons = [compare for watch in _watchers if (compare := watch(rehearsed))]
        query_cache.stop_sharing()
        if comparisons:
            queue.rehearse(backlog)
        with query_cache.sharing():
            effects = [effect for compare in comparisons for effect in compare()]
    effects += [Effect(EffectTopic.FAILURE, title, "", "It would fail.") for title in failed]
    return made, sorted(effects, key=lambda effect: list(EffectTopic).index(effect.topic))


def note_what_is_rehearsed(edits: Sequence[Edit], **signal: Any) -> None:
    if (rehearsed := _rehearsed.get()) is not None:
        rehearsed.note(edits)


def _first_day(kind: Kind, edit: Edit) -> date:
    if kind.dated:
        after = edit.after
        days = steps.days_changed(edit.before, after)
        if edit.before is None:
            days = [day for day in days if steps.state_on(after, day).get(steps.IN_SERVICE, True)]
        return min(days, default=date.max)
    return min(_days_named(kind, edit), default=date.min)


def _days_named(kind: Kind, edit: Edit) -> Iterator[date]:
    """A record that must have a date, as a batch or a limitation must, says nothing of earlier days."""
    for column in kind.model._meta.fields:
        if isinstance(column, models.DateField) and not column.null:
            for state in filter(None, (edit.before, edit.after)):
                yield date.fromisoformat(state[column.name][:10])
