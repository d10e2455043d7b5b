"""The one write path. Pages, the API, imports and jobs all change records through `change`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, TypeVar

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from compliance.history import log
from compliance.records import reading, validation
from compliance.records.kinds import KINDS, Kind, Problem, kind_of
from compliance.records.models import Part, Record
from compliance.records.states import Parts, State, state_of, stored_copies, stored_parts, without_names
from compliance.tenancy import bulk
from compliance.tenancy.models import guard, target_of, tenant_relations
from compliance.tenancy.roles import WRITERS, Actor

R = TypeVar("R", bound=Record)

REDATED = "dated back"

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


@dataclass(frozen=True)
class Edit:
    record: Record
    action: str
    before: State | None
    after: State

    def touches(self, *fields: str) -> bool:
        return self.before is None or any(self.before[name] != self.after[name] for name in fields)


def edited(edits: Sequence[Edit], model: type[R]) -> list[R]:
    """The records of one model among some edits, each once, as last saved."""
    return list({edit.record.pk: edit.record for edit in edits if type(edit.record) is model}.values())


@dataclass
class Change:
    """Edits that stand or fall together, by one actor and for one reason."""

    actor: Actor
    reason: str = ""
    effective_on: date | None = None
    """The day from which calculations use the edits, if that is not today."""
    cause: Record | None = None
    """The record that brought the edits about, such as a process change."""
    carried_over: bool = False
    """Whether it brings records from another installation, which checked them when they were adopted."""
    edits: list[Edit] = field(default_factory=list)
    _settled: int = 0
    _began: datetime = field(default_factory=timezone.now)

    def save(self, record: R, parts: Parts | None = None, *, action: str = "") -> R:
        """Add or update a record. `parts` replaces the lines that it names."""
        self.save_all([record], [parts or {}], action=action)
        return record

    def save_or_redate(self, record: Record, parts: Parts) -> None:
        """Save what a person sent. If only the date is new, an edit that was made earlier is dated back."""
        made = len(self.edits)
        self.save(record, parts)
        if self.effective_on and len(self.edits) == made and kind_of(record).dated:
            state = state_of(record)
            self.edits.append(Edit(record, REDATED, state, state))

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
        if not records:
            return
        reading.stop_sharing()
        kind = kind_of(records[0])
        stored = stored_copies(kind, [record.pk for record in records if record.pk])
        outlived = kind.outlives if of_the_past else ()
        pending: list[tuple[Record, Record | None, dict[str, Sequence[Part]], Parts]] = []
        problems: list[Problem] = []
        valid = []
        for record, given in zip(records, parts or [{}] * len(records), strict=True):
            earlier = stored.get(record.pk)
            if earlier and earlier.version != record.version:
                raise Stale(earlier, record.version)
            lines: dict[str, Sequence[Part]] = (
                {**stored_parts(earlier or record), **given} if kind.lines else {}
            )
            if found := _problems(kind, record, earlier, lines, given, outlived):
                problems += found
            else:
                valid.append(record)
            pending.append((record, earlier, lines, given))
        if problems := problems + list(validation.key_problems(kind, valid)):
            raise Rejected(problems)

        guard(records)
        bulk.insert([record for record, earlier, *_ in pending if not earlier])
        updated = []
        for record, earlier, lines, given in pending:
            before, after = state_of(earlier) if earlier else None, state_of(record, lines)
            if before and (before == after or without_names(before) == without_names(after)):
                continue
            if earlier:
                record.version += 1
                updated.append(record)
            _replace_lines(kind, record, given)
            self.edits.append(Edit(record, action or ("changed" if earlier else "added"), before, after))
        bulk.update(updated)

    def retire(self, record: Record) -> None:
        """Take a record out of use, with those that it owns. Refused while another depends on it."""
        self.retire_all([record])

    def retire_all(self, records: Sequence[Record]) -> None:
        """Retire records of one kind in a few queries."""
        if not records:
            return
        kind = kind_of(records[0])
        if record := next((each for each in records if each.retired_at), None):
            raise reject(record, f"{record} is already retired.")
        referrers = sorted(kind.referrers(), key=lambda pair: pair[1] not in pair[0].owned_by)
        for other, link in referrers:
            if link in other.outlives:
                continue
            dependents = other.queryset().filter(retired_at=None, **{f"{link}__in": records})
            if link in other.owned_by:
                self.retire_all(list(dependents))
            elif user := dependents.first():
                raise _in_use(getattr(user, link), user)
        for used, user in _line_users(kind, records):
            raise _in_use(used, user)
        for record in records:
            record.retired_at = self._began
        self.save_all(records, action="retired")

    def restore(self, record: Record) -> None:
        """Bring a record back, with those that were retired along with it."""
        if not record.retired_at:
            raise reject(record, f"{record} is not retired.")
        kind = kind_of(record)
        for relation in tenant_relations(kind.model):
            target = getattr(record, relation.name)
            if relation.name not in kind.outlives and getattr(target, "retired_at", None):
                raise reject(record, f"Restore the {relation.verbose_name} {target} first.")
        retired_at, record.retired_at = record.retired_at, None
        self.save(record, stored_parts(record), action="restored")
        for other, link in kind.referrers():
            if link in other.owned_by:
                for owned in other.queryset().filter(retired_at=retired_at, **{link: record}):
                    self.restore(owned)

    def check(self) -> None:
        """Apply the rules that span several rows to the edits so far, as `settle` will."""
        _check(self.edits[self._settled :])

    def settle(self) -> None:
        """Log and check the edits so far, and tell the receivers. `change` does this as it ends."""
        while edits := self.edits[self._settled :]:
            self._settled = len(self.edits)
            details = {"reason": self.reason, "context": self._context()}
            entries = [
                log.entry_for(e.record, e.action, before=e.before, after=e.after, **details) for e in edits
            ]
            log.append(self.actor, entries)
            _check(edits)
            changed.send(None, change=self, edits=edits)

    def forget(self) -> None:
        """Let go of the settled edits, so that a long change needs no more memory than a short one."""
        self.edits.clear()
        self._settled = 0

    def _context(self) -> Mapping[str, Any]:
        context: dict[str, Any] = {}
        if self.effective_on:
            context["effective_on"] = self.effective_on.isoformat()
        if self.cause:
            context["cause"] = {
                "type": self.cause._meta.label_lower,
                "id": self.cause.pk,
                "name": str(self.cause),
            }
        return context


@contextmanager
def change(actor: Actor, *, reason: str = "", effective_on: date | None = None) -> Iterator[Change]:
    """Store edits and their history in one transaction, or raise `Rejected` or `Stale`."""
    actor.require(WRITERS)
    with log.exclusive():
        edits = Change(actor, reason, effective_on)
        yield edits
        edits.settle()


@contextmanager
def rehearsal() -> Iterator[None]:
    """Undo everything done in the block, to learn what it would have led to."""
    with log.exclusive():
        yield
        transaction.set_rollback(True)


def _check(edits: Sequence[Edit]) -> None:
    problems: list[Problem] = []
    for kind in KINDS.values():
        if kind.check and (records := edited(edits, kind.model)):
            problems += kind.check([record for record in records if not record.retired_at])
    if problems:
        raise Rejected(problems)


def _problems(
    kind: Kind,
    record: Record,
    earlier: Record | None,
    lines: dict[str, Sequence[Part]],
    given: Parts,
    outlived: Sequence[str],
) -> list[Problem]:
    if earlier and earlier.is_final:
        return [Problem(record, "", f"This {kind.noun} is final and cannot be changed.")]
    if earlier and earlier.retired_at and record.retired_at:
        return [Problem(record, "", f"{record} is retired. Restore it to change it.")]
    if record.retired_at:
        return []  # A record can be retired even if today's rules would not let it be stored.
    problems = validation.field_problems(record, earlier=earlier, may_be_retired=outlived)
    problems += validation.variant_problems(kind, record, lines) if not problems else ()
    problems += validation.rule_problems(kind, record)
    if earlier:
        problems += validation.fixed_problems(kind, record, earlier)
    for each in kind.lines:
        problems += validation.line_problems(record, each, given.get(each.name, ()))
    return problems


def _replace_lines(kind: Kind, record: Record, given: Parts) -> None:
    for lines in kind.lines:
        if lines.name in given:
            lines.model.objects.filter(**{lines.link: record}).delete()
            for part in given[lines.name]:
                part.pk = None
                setattr(part, lines.link, record)
            lines.model.objects.bulk_create(given[lines.name])
            getattr(record, "_prefetched_objects_cache", {}).pop(lines.name, None)


def _line_users(kind: Kind, records: Sequence[Record]) -> Iterator[tuple[Record, Record]]:
    """Some of the records, each with a current one that has a line pointing at it."""
    for other in KINDS.values():
        for lines in other.lines:
            for relation in tenant_relations(lines.model):
                if relation.name == lines.link or target_of(relation) is not kind.model:
                    continue
                using = {f"{relation.name}__in": records, f"{lines.link}__retired_at": None}
                if part := lines.model.objects.filter(**using).first():
                    yield getattr(part, relation.name), getattr(part, lines.link)


def _in_use(record: Record, user: Record) -> Rejected:
    return reject(record, f"{record} cannot be retired while the {kind_of(user).noun} {user} uses it.")
