"""Use case: undoing an import, as a change of its own."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from django.db import connection, models
from django.utils import timezone

from compliance.history import log
from compliance.history.models import Entry
from compliance.imports import dated_undoing, interference
from compliance.imports.layouts import layouts_of
from compliance.imports.models import Import
from compliance.imports.planning import Plan
from compliance.imports.storing import CHUNK, MOST_READY
from compliance.jobs import queue
from compliance.records import timeline
from compliance.records.changes import Change, Rejected, change, reject
from compliance.records.dates.days import for_editing
from compliance.records.dates.steps import DATED_VALUES, days_of, state_on
from compliance.records.kinds import KINDS, Kind, Problem, kind_of, model_field
from compliance.records.models import DatedRecord, Part, Record
from compliance.records.retiring import left_service_on
from compliance.records.states import State, state_of, stored_copies, value_from, without_names
from compliance.tenancy.models import User, target_of, tenant_relations
from compliance.tenancy.roles import Actor, MemberRequest, Role

CONFLICTS_SHOWN = 10
MOST_EDITS_AT_ONCE = 2000
REFUSED = "could not undo"
EFFECT = (
    "What the import changed is put back on every day, and what it added is voided. The history keeps both "
    "the import and its undoing. This is refused if it would lose a later edit."
)


class Step(NamedTuple):
    """What the import did to one record."""

    record: Record
    before: State | None
    after: State
    fields: list[str]
    """The fields and lines that it set."""


def ask_to_undo(edits: Change, loaded: Import) -> bool:
    """Undo a small import now, and leave a large one to the worker. Whether it is done."""
    if loaded.undone_at or loaded.last_entry - loaded.first_entry < MOST_EDITS_AT_ONCE:
        undo(edits, loaded)
        return True
    if not queue.unfinished([loaded]):
        actor = edits.actor
        queue.enqueue(
            undo_later,
            loaded,
            f"Undo the import of {loaded}",
            pk=loaded.pk,
            by=[actor.name, actor.role, actor.origin, actor.user and actor.user.pk],
            reason=edits.reason,
            effective_on=str(edits.effective_on or loaded.took_effect_on),
        )
    return False


def undo_later(*, pk: int, by: list[Any], reason: str, effective_on: str) -> None:
    name, role, origin, user = by
    actor = Actor(name, Role(role), origin, User.objects.filter(pk=user).first())
    try:
        interference.until_stored(
            partial(_undo_as_planned, pk, actor, reason, date.fromisoformat(effective_on))
        )
    except Rejected as rejected:
        log.note(actor, Import.objects.get(pk=pk), REFUSED, reason=str(rejected))


def _undo_as_planned(pk: int, actor: Actor, reason: str, day: date) -> None:
    """Work the edits out on a private copy of the database, so that only storing them takes the lock."""
    if (loaded := Import.objects.get(pk=pk)).undone_at:
        return
    if connection.in_atomic_block or loaded.last_entry - loaded.first_entry > MOST_READY:
        with change(actor, reason=reason, effective_on=day) as edits:
            undo(edits, Import.objects.get(pk=pk))
        return
    with interference.Groundwork() as groundwork:
        _take_back(plan := Plan(actor, reason, day, groundwork=groundwork), loaded)
    with change(actor, reason=reason, effective_on=day) as edits:
        groundwork.confirm(plan.is_affected_by)
        _mark_as_undone(edits, Import.objects.get(pk=pk))
        _date_the_undoing(edits, loaded)
        plan.carry_out(edits)


def progress_page(request: MemberRequest, loaded: Import) -> dict[str, Any]:
    """For the import's page: whether the worker has yet to undo it, or why it last could not."""
    last = timeline.own_entries(loaded).filter(action=REFUSED).first()
    return {"job": queue.unfinished([loaded]).get(queue.subject_of(loaded)), "refusal": last and last.reason}


def undo(edits: Change, loaded: Import) -> None:
    """The records become as if it had never been loaded.

    But if the change has a day other than the import's, the plant changed back on that day.
    """
    _mark_as_undone(edits, loaded)
    _take_back(edits, loaded)


def _mark_as_undone(edits: Change, loaded: Import) -> None:
    if loaded.undone_at:
        raise reject(loaded, "This import has already been undone.")
    loaded.undone_at = timezone.now()
    edits.save(loaded, action="undid")
    edits.settle()


def _date_the_undoing(edits: Change, loaded: Import) -> None:
    edits.cause, edits.effective_on = loaded, edits.effective_on or loaded.took_effect_on
    edits.corrects = edits.effective_on == loaded.took_effect_on


def _take_back(edits: Change, loaded: Import) -> None:
    _date_the_undoing(edits, loaded)
    entries = Entry.objects.filter(sequence__range=(loaded.first_entry, loaded.last_entry))
    kinds = [kind for kind in KINDS.values() if layouts_of(kind)]
    # First the changed records, which may point at added ones; then those, the dependent before the rest.
    for kind in kinds:
        for steps in _steps(kind, entries, added=False):
            if kind.dated and edits.corrects:
                _take_back_dated_values(edits, kind, steps, loaded.took_effect_on)
            else:
                _put_back(edits, kind, [_on_days(step, loaded, edits) for step in steps])
            _ease(edits, kind)
    for kind in (kind for kind in reversed(kinds) if kind.addable):
        for steps in _steps(kind, entries, added=True):
            _refuse_later_edits(kind, steps)
            start = len(edits.edits)
            edits.retire_all([s.record for s in steps if edits.corrects or not s.record.retired_at])
            _refuse_to_take_others(kind, [edit.record for edit in edits.edits[start:]])
            _ease(edits, kind)


def _put_back(edits: Change, kind: Kind, steps: Sequence[Step]) -> None:
    _refuse_later_edits(kind, steps)
    records = [_fill(s.record, s.before or {}, [n for n in s.fields if n in kind.fields]) for s in steps]
    edits.save_all(records, [_lines(kind, step) for step in steps], of_the_past=True)


def _on_days(step: Step, loaded: Import, edits: Change) -> Step:
    """With the values of the import's day, and the record as it is on the day of the undoing."""
    before, after = (state_on(state or {}, loaded.took_effect_on) for state in (step.before, step.after))
    return Step(
        for_editing(step.record, edits.effective_on or loaded.took_effect_on), before, after, step.fields
    )


def _take_back_dated_values(edits: Change, kind: Kind, steps: Sequence[Step], day: date) -> None:
    undated = [s._replace(fields=[name for name in s.fields if name not in kind.dated_names]) for s in steps]
    _put_back(edits, kind, [step for step in undated if step.fields])
    records: list[Any] = []
    for record, before, after, fields in steps:
        now, restored = state_of(record), {}
        for name in (name for name in fields if name in kind.dated_names):
            if (own := dated_undoing.taken_back(name, before or {}, after, now, day)) is None:
                raise Rejected([_changed_since(kind, record)])
            _refuse_what_is_void(kind, record, name, state_on(before or {}, day)[name])
            restored[name] = own
        assert isinstance(record, DatedRecord)
        record.dated_values = record.dated_values | restored
        records.append(record)
    edits.save_dated_values(records, action="changed")


def _refuse_what_is_void(kind: Kind, record: Record, name: str, value: Any) -> None:
    """A value that is put back may name a record that has been voided since."""
    lines = next((lines for lines in kind.lines if lines.name == name), None)
    model, rows = (lines.model, value) if lines else (kind.model, [{name: value}])
    for relation in tenant_relations(model):
        keys = [row[relation.name]["id"] for row in rows if row.get(relation.name)]
        for target in target_of(relation).everything.filter(pk__in=keys).exclude(retired_at=None):
            if not left_service_on(target):
                raise reject(record, f"{target} is retired. Restore it first.")


def _ease(edits: Change, kind: Kind) -> None:
    if len(edits.edits) >= CHUNK and not kind.dated:
        edits.settle()
        edits.forget()


def _steps(kind: Kind, entries: models.QuerySet[Entry], *, added: bool) -> Iterator[list[Step]]:
    own = entries.filter(record_type=kind.label)
    new = set(own.filter(action="added").values_list("record_id", flat=True))
    wanted = new if added else set(own.filter(action="changed").values_list("record_id", flat=True)) - new
    names = [*kind.fields, *(lines.name for lines in kind.lines)]
    keys = iter(sorted(wanted))
    while chunk := list(islice(keys, CHUNK)):
        records = stored_copies(kind, chunk)
        steps: dict[int, Step] = {}
        found: Iterable[Any] = own.filter(record_id__in=chunk).values_list(
            "sequence", "record_id", "action", "before", "after"
        )
        for _, key, action, before, after in sorted(found):
            step = steps.get(key) or Step(records[key], before, after, names if added else [])
            # Other actions are consequences that stand, such as a vent being confirmed by its first limit.
            touched = _differing_on_any_day(names, before, after) if action == "changed" and not added else []
            steps[key] = step._replace(after=after, fields=[*step.fields, *touched])
        yield [step for step in steps.values() if not step.record.retired_at or left_service_on(step.record)]


def _differing_on_any_day(names: Sequence[str], first: State, second: State) -> list[str]:
    days = {day for state in (first, second) for day in days_of(state.get(DATED_VALUES, {}))}
    found = {name for day in days for name in _differing(names, state_on(first, day), state_on(second, day))}
    return [name for name in names if name in found]


def _differing(names: Sequence[str], first: State, second: State) -> list[str]:
    """A field that was added by a later release is in only one of the states, and is no difference."""
    return [name for name in names if name in first and name in second and _differ(first[name], second[name])]


def _differ(first: Any, second: Any) -> bool:
    if isinstance(first, list) and isinstance(second, list):
        return len(first) != len(second) or any(map(_lines_differ, first, second))
    return bool(without_names(first) != without_names(second))


def _lines_differ(first: Any, second: Any) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return bool(_differing(list(first), first, second))
    return _differ(first, second)


def _refuse_later_edits(kind: Kind, steps: Sequence[Step]) -> None:
    edited = (step.record for step in steps if _differing_on_any_day(step.fields, step.after, _now(step)))
    if conflicts := [_changed_since(kind, record) for record in islice(edited, CONFLICTS_SHOWN)]:
        raise Rejected(conflicts)


def _now(step: Step) -> State:
    """A copy for one day is judged on that day alone."""
    state, day = state_of(step.record), getattr(step.record, "shown_for", None)
    return state_on(state, day) if day else state


def _changed_since(kind: Kind, record: Record) -> Problem:
    return Problem(record, "", f"The {kind.noun} {record.full_name} has been changed since. Undo that first.")


def _refuse_to_take_others(kind: Kind, retired: Sequence[Record]) -> None:
    """Retiring a record retires those that it owns. The import's own are gone by now, so these came later."""
    for record in retired:
        if (other := kind_of(record)) is not kind and other.addable and other.writers:
            raise reject(
                record, f"The {other.noun} {record.full_name} has been added since, and would be lost."
            )


def _fill(row: Any, state: State, names: Sequence[str]) -> Any:
    for name in (name for name in names if name in state):
        setattr(row, name, _value(model_field(type(row), name), state[name]))
    return row


def _value(field: "models.Field[Any, Any]", value: Any) -> Any:
    if field.is_relation and value:
        return kind_of(target_of(field)).queryset().get(pk=value["id"])
    return value_from(field, value)


def _lines(kind: Kind, step: Step) -> dict[str, list[Part]]:
    return {
        lines.name: [_fill(lines.model(), state, lines.fields) for state in step.before[lines.name]]
        for lines in kind.lines
        if step.before and lines.name in step.fields
    }
