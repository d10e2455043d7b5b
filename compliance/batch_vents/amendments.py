"""A process change's dated edits: finding them, moving them to another start-up, and taking them back.

One that has not started is amended or withdrawn freely. One that has is corrected, which needs a reason.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date, timedelta
from typing import Any, NamedTuple

from calculations.years import DAY, long_date
from compliance.batch_vents.calculation_inputs import describe
from compliance.batch_vents.models import BatchVent, Limitation, ProcessChange, SuspectedChange
from compliance.batch_vents.outcomes import Step
from compliance.history.models import Entry
from compliance.plant.models import Source
from compliance.records import display, validation
from compliance.records.changes import Change, Edit, Rejected, change, rehearsal, reject
from compliance.records.dates import editing, service_days, steps
from compliance.records.dates.steps import DATED_VALUES, IN_SERVICE, When
from compliance.records.kinds import KINDS, Kind, Problem, kind_of
from compliance.records.models import DatedRecord, Record
from compliance.records.states import State, state_of, stored_copies

LAST_DAYS: dict[type[Record], str] = {BatchVent: "shut_down_on", Limitation: "ends_on"}
"""Days that a change may have set. They have no steps, so the history says what they were before."""


class Touched(NamedTuple):
    """A record that a process change has edited, as it is stored now."""

    record: Any
    before: State | None
    """Its state before the change first edited it. None if the change added it."""
    after: State
    """Its state when the change last edited it."""

    @property
    def own_last_day(self) -> str | None:
        """The name of its last day, if the change set that and nobody has set it since."""
        name, now = LAST_DAYS.get(type(self.record)), state_of(self.record)
        return name if name and self.before and self.before[name] != self.after[name] == now[name] else None


def dated_kinds() -> dict[str, Kind]:
    """By slug: those whose records a process change may have edited."""
    return {kind.slug: kind for kind in KINDS.values() if kind.dated}


def touched_by(process_change: ProcessChange) -> list[Touched]:
    label = process_change._meta.label_lower
    types = [kind.label for kind in KINDS.values() if kind.dated or kind.model in LAST_DAYS]
    entries = Entry.objects.filter(record_type__in=types, context__contains=label, after__isnull=False)
    own: dict[str, dict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries.order_by("sequence"):
        cause = entry.context.get("cause", {})
        if (cause.get("type"), cause.get("id")) == (label, process_change.pk):
            own[entry.record_type][entry.record_id].append(entry)
    return [
        Touched(record, own[record_type][key][0].before, own[record_type][key][-1].after)
        for record_type in own
        for key, record in sorted(stored_copies(KINDS[record_type], list(own[record_type])).items())
    ]


def edits_in_words(process_change: ProcessChange) -> Iterator[Step]:
    """Each record on the start-up, without the change and with it."""
    day, applied = process_change.starts_on, bool(process_change.applied_at)
    for record, first, last in touched_by(process_change):
        kind, state = kind_of(record), state_of(record)
        if not isinstance(record, DatedRecord):
            continue
        without = copy(record)
        editing.without_cause(without, process_change.pk)
        before = steps.state_on(state | {DATED_VALUES: without.dated_values}, day)
        after = steps.state_on(state, day)
        for name in (name for name in kind.fields if name not in kind.dated_names):
            if first and not steps.same(first.get(name), last.get(name)):
                before[name] = first.get(name)
        service: Any = before.get(IN_SERVICE), after.get(IN_SERVICE)
        action = {(False, True): "added", (True, False): "retired"}.get(service, "changed")
        shown = None if action == "added" else before
        differences = list(display.differences(kind, shown, after, record.place.zone, record.pk))
        if differences or action != "changed":
            yield Step(
                record=f"{kind.noun} {record.full_name}",
                action=action,
                differences=differences,
                record_type=kind.slug,
                record_id=record.pk if applied else None,
            )


@contextmanager
def on_behalf_of(process_change: ProcessChange, edits: Change, *, corrects: bool = False) -> Iterator[Change]:
    """Edits that are dated at the start-up and belong to the change, within a transaction that is open."""
    reason, day = edits.reason or process_change.name, process_change.starts_on
    with change(edits.actor, reason=reason, effective_on=day, corrects=corrects) as own:
        own.cause, own.process_change = process_change, process_change.pk
        yield own


def require_reason(edits: Change, process_change: ProcessChange, started_on: date = date.max) -> None:
    """`started_on` is the start-up that it had, if it is being moved."""
    day = min(started_on, process_change.starts_on)
    if day <= process_change.place.today() and not edits.reason.strip():
        message = (
            f"A start-up on {long_date(day)} is not in the future, so this is a correction. Give a reason."
        )
        raise reject(process_change, message)


def check_amendments(change: Change, edits: Sequence[Edit]) -> Iterator[Problem]:
    """Rehearse what follows from each edit, so that `follow_the_process_changes` has nothing to refuse."""
    for edit in filter(_has_consequences, edits):
        try:
            if isinstance(edit.record, ProcessChange) and edit.before:
                _check_amendment(change, edit.record, edit.before)
            with rehearsal():
                _follow(change, edit)
        except Rejected as rejected:
            yield from rejected.problems


def _check_amendment(edits: Change, process_change: ProcessChange, before: State) -> None:
    if before["retired_at"]:
        raise reject(process_change, "A withdrawn process change cannot be restored. Add it again.")
    started_on = date.fromisoformat(before["starts_on"])
    require_reason(edits, process_change, started_on)
    if started_on != process_change.starts_on:
        check_start_up(process_change)


def take_back(edits: Change, process_change: ProcessChange, record: Record) -> None:
    """Leave one record as it would be without an applied change."""
    if not process_change.applied_at or process_change.retired_at:
        raise reject(process_change, "Only an applied process change has edits to take back.")
    require_reason(edits, process_change)
    touched = touched_by(process_change)
    if not (own := [touch for touch in touched if touch.record == record]):
        raise reject(process_change, f"This process change did not edit {record}.")
    _take_back(edits, process_change, own + [touch for touch in touched if _is_owned(touch.record, record)])


def _is_owned(record: Record, owner: Record) -> bool:
    """Whether it left service along with a recipe, and so returns with it."""
    links = kind_of(record).owned_by
    return kind_of(owner).leaves_service and any(getattr(record, link) == owner for link in links)


def _take_back(edits: Change, process_change: ProcessChange, touched: Sequence[Touched]) -> None:
    added = [touch.record for touch in touched if touch.before is None]
    with on_behalf_of(process_change, edits, corrects=True) as own:
        for record in added:
            if not record.retired_at or IN_SERVICE in record.dated_values:
                own.retire(record)
        for touch in (candidate for candidate in touched if candidate.before is not None):
            if isinstance(touch.record, DatedRecord):
                editing.without_cause(touch.record, process_change.pk)
                _save_steps(own, touch.record, "withdrew a change to")
            _restore_last_day(own, touch)


def _restore_last_day(edits: Change, touched: Touched) -> None:
    if touched.before and (name := touched.own_last_day) and not touched.record.retired_at:
        setattr(touched.record, name, touched.before[name] and date.fromisoformat(touched.before[name]))
        edits.save(touched.record)


def _save_steps(edits: Change, record: DatedRecord, action: str) -> None:
    if record.retired_at and service_days.has_left_service(record, record.place.today()) is False:
        returning = copy(record)
        returning.retired_at = None
        if problems := list(validation.key_problems(kind_of(record), [returning])):
            raise Rejected(
                [
                    problem._replace(message=f"{record} cannot return. {problem.message}")
                    for problem in problems
                ]
            )
    edits.save_dated_values([record], action=action)


def check_start_up(process_change: ProcessChange) -> None:
    if process_change.starts_on <= (first_day := process_change.source.records_start):
        message = f"The source's records start on {long_date(first_day)}. The start-up must be after that."
        raise reject(process_change, message, "starts_on")


def _reschedule(edits: Change, process_change: ProcessChange, by: timedelta) -> None:
    with on_behalf_of(process_change, edits) as own:
        for touched in touched_by(process_change):
            record = touched.record
            if isinstance(record, DatedRecord):
                _move(own, process_change, record, process_change.starts_on - by, process_change.pk)
            if isinstance(record, Limitation):  # The vent's determinations say when it ends.
                _restore_last_day(own, touched)
            elif touched.own_last_day and record.shut_down_on and not record.retired_at:
                record.shut_down_on += by
                own.save(record)
        adopt_suspected_edits(own, process_change)


def adopt_suspected_edits(edits: Change, process_change: ProcessChange) -> None:
    """Make the edits behind its suspected changes the change's own, so that they hold from its start-up."""
    suspected = kind_of(SuspectedChange).queryset().filter(process_change=process_change, recipe=None)
    for suspected_change in suspected.filter(retired_at=None):
        day, keys = suspected_change.first_day, defaultdict(set)
        for description in (
            describe([suspected_change.vent], on)[suspected_change.vent_id] for on in (day - DAY, day)
        ):
            for label, key in description.records:
                keys[KINDS[label]].add(key)
        for kind in (kind for kind in keys if kind.dated and kind.model is not Source):
            for record in stored_copies(kind, sorted(keys[kind])).values():
                assert isinstance(record, DatedRecord)
                _move(edits, process_change, record, day, None)
        suspected_change.first_day = suspected_change.last_day = process_change.starts_on
        edits.save(suspected_change)


def _move(
    edits: Change, process_change: ProcessChange, record: DatedRecord, day: date, cause: int | None
) -> None:
    """Give the change those of a record's steps that have some day and cause."""
    when, moved = When(process_change.starts_on, False, process_change.pk), {}
    first, last = sorted([day.isoformat(), when.day.isoformat()])
    for name, own in record.dated_values.items():
        moving = [step for step in own if (step["starts_on"], step["cause"]) == (day.isoformat(), cause)]
        if not moving:
            continue
        staying = [step for step in own if step not in moving]
        passed = [step["starts_on"] for step in staying if first < step["starts_on"] < last]
        if passed and (cause is None or name == IN_SERVICE):  # It would hold for other days than were meant.
            message = (
                f"{record} changed again on {long_date(date.fromisoformat(passed[0]))}, so its edit of "
                f"{long_date(day)} cannot move to {long_date(when.day)}. Correct that other edit first."
            )
            raise reject(process_change, message, "starts_on")
        moved[name] = steps.edited(staying, moving[-1]["value"], when)
    if moved:
        record.dated_values = record.dated_values | moved
        _save_steps(edits, record, "redated a change to")


def follow_the_process_changes(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    """So that a form, the API and an import all move or withdraw a change's edits along with it."""
    for edit in filter(_has_consequences, edits):
        _follow(change, edit)


def _has_consequences(edit: Edit) -> bool:
    """Whether it edits an applied process change, or makes one account for a suspected change."""
    record, before = edit.record, edit.before
    if before and isinstance(record, SuspectedChange):
        linked = (before["process_change"] or {}).get("id") != record.process_change_id
        return linked and record.state == SuspectedChange.RECORDED
    return bool(before and isinstance(record, ProcessChange) and before["applied_at"])


def _follow(edits: Change, edit: Edit) -> None:
    record: Any = edit.record
    if isinstance(record, SuspectedChange):
        assert record.process_change
        with on_behalf_of(record.process_change, edits) as own:
            adopt_suspected_edits(own, record.process_change)
    elif record.retired_at:
        _take_back(edits, record, touched_by(record))
    elif edit.before and (by := record.starts_on - date.fromisoformat(edit.before["starts_on"])):
        _reschedule(edits, record, by)
