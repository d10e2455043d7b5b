"""The one write path. Pages, the API, imports and jobs all change records through `change`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import chain
from typing import Any, NamedTuple, TypeVar, cast

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from compliance.history import log
from compliance.history.documents import Encoded, encoded
from compliance.records import query_cache, users, validation, writing
from compliance.records.dates import editing, service_days
from compliance.records.dates.steps import IN_SERVICE, When
from compliance.records.kinds import KINDS, Kind, Problem, kind_of
from compliance.records.models import DatedRecord, Record
from compliance.records.pending import Pending, keep_out_namesakes, own_problems
from compliance.records.states import Parts, State, state_of, stored_copies, stored_parts, without_names
from compliance.tenancy import bulk
from compliance.tenancy.models import tenant_relations
from compliance.tenancy.roles import WRITERS, Actor

R = TypeVar("R", bound=Record)

changed = Signal()
"""Sent with `change` and `edits` inside the transaction, once they are stored, logged and checked.

A receiver may queue jobs, or save more through the same change.
"""


class Rejected(Exception):
    """The change breaks a rule, and none of it was stored."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(" ".join(problem.message for problem in problems))
        self.problems = problems


def reject(record: Record, message: str, field: str = "") -> Rejected:
    return Rejected([Problem(record, field, message)])


class Stale(Exception):
    """Someone else changed the record after this copy of it was read."""

    def __init__(self, current: Record, version_read: int) -> None:
        super().__init__(f"{current} was changed by someone else while you were editing it.")
        self.current = current
        self.version_read = version_read


@dataclass(slots=True)
class Edit:
    record: Record
    action: str
    before: State | None
    after: State
    logged_after: Encoded = field(init=False, repr=False, compare=False)
    """`after` as the history keeps it."""

    def __post_init__(self) -> None:
        self.logged_after = encoded(self.after)

    def touches(self, *fields: str) -> bool:
        return self.before is None or any(self.before[name] != self.after[name] for name in fields)


EditsCheck = Callable[[Sequence[Edit]], Iterable[Problem]]
_ACROSS_KINDS: list[EditsCheck] = []


def add_check(check: EditsCheck) -> None:
    """Register a rule that edits of several kinds can break. It runs once each kind's own checks pass."""
    _ACROSS_KINDS.append(check)


def edited(edits: Sequence[Edit], model: type[R]) -> list[R]:
    """The records of one model among some edits, each once, as last saved."""
    return list({edit.record.pk: edit.record for edit in edits if type(edit.record) is model}.values())


class Prepared(NamedTuple):
    """Edits of one kind that have passed their own checks, and have yet to be stored."""

    kind: Kind
    edits: list[Edit]
    writes: list[writing.Write]
    versions: dict[int, int]
    """By key, the version that was read of each record that is to be overwritten."""
    keeps_keys: bool = False
    """Whether the new records have been given their keys already, in a private copy of the database."""


@dataclass
class Change:
    """Edits that stand or fall together, by one actor and for one reason."""

    actor: Actor
    reason: str = ""
    effective_on: date | None = None
    """The day on which the plant changed. In a correction, a day on which the record was wrong."""
    corrects: bool | None = None
    """Whether the record was wrong, or the plant changed. See `meaning` for a change that does not say."""
    cause: Record | None = None
    """The record that brought the edits about, such as a process change."""
    process_change: int | None = None
    """The key of the process change whose values these are, so that it can take them back."""
    carried_over: bool = False
    """Whether it brings records from another installation, which checked them when they were adopted."""
    checked: bool = True
    """Whether today's rules over several rows apply. Not where values that were accepted only move."""
    edits: list[Edit] = field(default_factory=list)
    _settled: int = 0
    _began: datetime = field(default_factory=timezone.now)

    def save(self, record: R, parts: Parts | None = None, *, action: str = "") -> R:
        """Add or update a record. `parts` replaces the lines that it names."""
        self.save_all([record], [parts or {}], action=action)
        return record

    def meaning(self, records: Sequence[Record]) -> list[When]:
        """For each of some records of one kind: its edit's day, and whether that is a correction.

        A change that does not say is one at the plant, on its day or today. But while a record is being set
        up nothing rests on it yet, so an edit with no day corrects it, and an addition holds from the start.
        """
        unsaid = [record for record in records if not (self.effective_on and record.pk)]
        asks = self.corrects is None and unsaid and kind_of(records[0]).dated
        setting_up = {*map(id, unsaid)} - editing.relied_on(unsaid) if asks else set()
        return [
            When(
                self.effective_on or record.place.today(),
                bool(self.corrects) or id(record) in setting_up,
                self.process_change,
            )
            for record in records
        ]

    def save_all(
        self,
        records: Sequence[Record],
        parts: Sequence[Parts] = (),
        *,
        action: str = "",
        of_the_past: bool = False,
    ) -> None:
        """Save records of one kind in a few queries. One that has not changed is left alone.

        Records `of_the_past` may point at retired ones that they outlive, as old batches do at a recipe.
        """
        if records:
            self.store(self.prepare(records, parts, action=action, of_the_past=of_the_past))

    def prepare(
        self,
        records: Sequence[Record],
        parts: Sequence[Parts] = (),
        *,
        action: str = "",
        of_the_past: bool = False,
    ) -> Prepared:
        """The part of `save_all` that only reads: checking records, and comparing them with the stored."""
        kind = kind_of(records[0])
        stored = _stored_copies(kind, records)
        outlived = kind.outlives if of_the_past else ()
        pending: list[Pending] = []
        problems: list[Problem] = []
        for record, given in zip(records, parts or [{}] * len(records), strict=True):
            earlier = stored.get(record.pk)
            lines = (
                {**stored_parts(editing.as_shown(record, earlier) or record), **given} if kind.lines else {}
            )
            if found := own_problems(kind, record, earlier, lines, given, outlived):
                problems += found
            else:
                pending.append(Pending(record, earlier, lines, given))
        if problems := problems + list(validation.key_problems(kind, [draft.record for draft in pending])):
            raise Rejected(problems)
        if kind.dated:
            for draft, when in zip(pending, self.meaning(records), strict=True):
                editing.apply(kind, draft.record, draft.earlier, draft.lines, when)
        return self._prepared(kind, pending, action)

    def save_dated_values(self, records: Sequence[DatedRecord], *, action: str) -> None:
        """Save records of one kind whose `dated_values` the caller has set, as to take some steps back."""
        if records:
            stored = _stored_copies(kind := kind_of(records[0]), records)
            pending = [
                Pending(record, stored[record.pk], stored_parts(stored[record.pk]), {}) for record in records
            ]
            self.store(self._prepared(kind, pending, action))

    def save_renamed(self, record: Record, parts: Parts) -> None:
        """Save a record whose text has only been made to follow another's new name, on all of its days."""
        stored = _stored_copies(kind := kind_of(record), [record])
        self.store(self._prepared(kind, [Pending(record, stored[record.pk], parts, parts)], ""))

    def store(self, prepared: Prepared) -> None:
        """The caller holds the write lock, and nothing that `prepare` read has changed since."""
        query_cache.stop_sharing()
        writing.carry_out(prepared.kind, prepared.writes, keep_keys=prepared.keeps_keys)
        self.edits += prepared.edits

    def _prepared(self, kind: Kind, pending: Sequence[Pending], action: str) -> Prepared:
        pending = [self._as_of_today(kind, draft) for draft in pending] if kind.dated else pending
        if kind.leaves_service and (problems := keep_out_namesakes(kind, pending)) and self.checked:
            raise Rejected(problems)
        edits, written = [], []
        for draft in pending:
            record, earlier, lines, _ = draft
            before, after = state_of(earlier) if earlier else None, state_of(record, lines)
            if before and (before == after or without_names(before) == without_names(after)):
                continue
            if earlier:
                record.version += 1
            edits.append(Edit(record, action or ("changed" if earlier else "added"), before, after))
            written.append(draft)
        values = bulk.values_of([draft.record for draft in written])
        writes = [
            writing.Write(draft.record, not draft.earlier, own, draft.given)
            for draft, own in zip(written, values, strict=True)
        ]
        versions = {draft.earlier.pk: draft.earlier.version for draft in written if draft.earlier}
        return Prepared(kind, edits, writes, versions)

    def _as_of_today(self, kind: Kind, pending: Pending) -> Pending:
        record, earlier, lines, given = pending
        if not record.dated_values:
            return pending
        today = record.place.today()
        if (has_left := service_days.has_left_service(record, today)) is not None:
            record.retired_at = (record.retired_at or self._began) if has_left else None
        lines = editing.show_today(kind, record, lines, today)
        return Pending(record, earlier, lines, {name: lines[name] for name in {*given, *lines}})

    def retire(self, record: Record) -> None:
        """Take a record out of use, with those that it owns. Refused while another depends on it.

        One that leaves service keeps its past. Any other is void, and counts on no day.
        """
        self.retire_all([record])

    def retire_all(self, records: Sequence[Any]) -> None:
        """Retire records of one kind in a few queries."""
        if not records:
            return
        kind = kind_of(records[0])
        for record in records:
            if record.retired_at and not (self.corrects and service_days.keeps_its_past(record)):
                raise reject(record, f"{record} is already retired.")
        meanings = self.meaning(records) if kind.leaves_service else ()
        leaving = {id(record) for record, when in zip(records, meanings, strict=False) if not when.corrects}
        void = [record for record in records if id(record) not in leaving]
        referrers = sorted(kind.referrers(), key=lambda pair: pair[1] not in pair[0].owned_by)
        for other, link in referrers:
            if link in other.outlives:
                continue
            # What has no dates of its own, such as a routing, is part of the past that is kept.
            reached = records if other.leaves_service else void
            dependents = other.queryset().filter(retired_at=None, **{f"{link}__in": reached})
            if link in other.owned_by:
                self.retire_all(list(dependents))
            elif user := dependents.first():
                raise _in_use(getattr(user, link), user)
        for used, user in chain(users.in_lines(kind, void), users.in_planned_values(kind, void)):
            raise _in_use(used, user)
        for record in records:
            record.retired_at = self._began
        if kind.leaves_service:
            for record, when in zip(records, meanings, strict=True):
                service_days.serve(record, False, when)
            self.save_dated_values(records, action="retired")
        else:
            self.save_all(records, action="retired")

    def restore(self, record: Record, *, along_with: str = "") -> None:
        """Bring a record back, with those that were retired along with it.

        `along_with` is its link to an owner that is being restored, which stays retired until its day comes.
        """
        if not record.retired_at:
            raise reject(record, f"{record} is not retired.")
        kind = kind_of(record)
        for relation in tenant_relations(kind.model):
            target = getattr(record, relation.name)
            if relation.name not in (*kind.outlives, along_with) and getattr(target, "retired_at", None):
                raise reject(record, f"Restore the {relation.verbose_name} {target} first.")
        retired_at, record.retired_at = record.retired_at, None
        service = service_days.before_voiding(record, retired_at) if self.corrects else None
        if service and isinstance(record, DatedRecord):
            record.dated_values = record.dated_values | {IN_SERVICE: service}
            self.save_dated_values([record], action="restored")
        else:
            self.save(record, stored_parts(record), action="restored")
        for other, link in kind.referrers():
            if link in other.owned_by:
                for owned in other.queryset().filter(retired_at=retired_at, **{link: record}):
                    self.restore(owned, along_with=link)

    def check(self) -> None:
        """Apply the rules that span several rows to the edits so far, as `settle` will."""
        _check(self, self.edits[self._settled :])

    def settle(self) -> None:
        """Log and check the edits so far, and tell the receivers. `change` does this as it ends."""
        while edits := self.edits[self._settled :]:
            self._settled = len(self.edits)
            details = {"reason": self.reason, "context": encoded(self._context())}
            entries = [
                log.entry_for(e.record, e.action, before=e.before, after=e.logged_after, **details)
                for e in edits
            ]
            log.append(self.actor, entries)
            if self.checked:
                _check(self, edits)
            changed.send(None, change=self, edits=edits)

    def forget(self) -> None:
        """Let go of the settled edits, so that a long change needs no more memory than a short one."""
        self.edits.clear()
        self._settled = 0

    def _context(self) -> Mapping[str, Any]:
        context: dict[str, Any] = {}
        if self.effective_on:
            context["effective_on"] = self.effective_on.isoformat()
        if self.corrects:
            context["corrects"] = True
        if self.cause:
            context["cause"] = {
                "type": self.cause._meta.label_lower,
                "id": self.cause.pk,
                "name": str(self.cause),
            }
        return context


@contextmanager
def change(
    actor: Actor, *, reason: str = "", effective_on: date | None = None, corrects: bool | None = None
) -> Iterator[Change]:
    """Store edits and their history in one transaction, or raise `Rejected` or `Stale`."""
    actor.require(WRITERS)
    with log.exclusive():
        edits = Change(actor, reason, effective_on, corrects)
        yield edits
        edits.settle()


@contextmanager
def rehearsal() -> Iterator[None]:
    """Undo everything done in the block, to learn what it would have led to."""
    with log.exclusive():
        yield
        transaction.set_rollback(True)


def _stored_copies(kind: Kind, records: Sequence[Record]) -> dict[int, Record]:
    query_cache.stop_sharing()
    stored = stored_copies(kind, [record.pk for record in records if record.pk])
    for record in records:
        if (earlier := stored.get(record.pk)) and earlier.version != record.version:
            raise Stale(earlier, record.version)
    return stored


def _check(change: Change, edits: Sequence[Edit]) -> None:
    problems: list[Problem] = []
    models = {type(edit.record) for edit in edits}
    for kind in KINDS.values():
        if kind.check and kind.model in models:
            problems += kind.check([record for record in edited(edits, kind.model) if not record.retired_at])
    redated = [
        edit for edit in edits if service_days.in_state(edit.before) != service_days.in_state(edit.after)
    ]
    for kind in KINDS.values() if redated else ():
        if kind.leaves_service and kind.key and (records := edited(redated, kind.model)):
            problems += service_days.overlapping_namesakes(kind, cast(list[DatedRecord], records))
    for edit in edits if not problems else ():
        if isinstance(edit.record, DatedRecord) and edit.record.dated_values:
            problems += editing.problems_on_other_days(edit.record, edit.before, edit.after)
    for kind in KINDS.values() if not problems else ():
        if kind.check_edits and kind.model in models:
            problems += kind.check_edits(change, [edit for edit in edits if type(edit.record) is kind.model])
    for check in _ACROSS_KINDS if not problems else ():
        problems += check(edits)
    if problems:
        raise Rejected(problems)


def _in_use(record: Record, user: Record) -> Rejected:
    return reject(record, f"{record} cannot be retired while the {kind_of(user).noun} {user} uses it.")
