"""The obligations that permit tasks give.

When a task's dates move, each obligation keeps to its own day as nearly as it can. Its place in the series
would not do: a closing or an agreed date would pass to another deadline, and hide it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count
from typing import Any

from dateutil.relativedelta import relativedelta

from compliance.obligations.calendar import Due
from compliance.obligations.models import Obligation, Task
from compliance.plant.models import Source
from compliance.records.changes import Change, Edit
from compliance.records.kinds import kind_of

HALF_A_MONTH_DAYS = 15


def permit_tasks(source: Source, horizon: date) -> Iterator[Due]:
    tasks = list(Task.objects.filter(source=source).select_related("owner"))
    known = defaultdict(list)
    theirs = Obligation.everything.filter(source=source, origin_type=Task._meta.label_lower)
    for obligation in theirs.order_by("pk") if tasks else ():
        known[obligation.origin_id].append(obligation)
    for task in tasks:
        days = dict(_days(task, horizon))
        keys, taken = _keys_kept(task, list(days), known[task.pk]), {old.key for old in known[task.pk]}
        for day, months in days.items():
            key = keys.get(day) or next(
                key for n in count(months) if (key := f"task:{task.pk}:{n}") not in taken
            )
            taken.add(key)
            yield Due(key, task.name, task.citation, day, task.notes, task, task.owner)


def _days(task: Task, horizon: date) -> Iterator[tuple[date, int]]:
    """Each due date, with its months from the first."""
    last = max(min(task.until or horizon, horizon), task.first_due)
    # Counted from the first date each time, so that a short month does not shift later ones.
    for months in count(0, task.every_months) if task.every_months else [0]:
        if (due := task.first_due + relativedelta(months=months)) > last:
            return
        yield due, months


def _keys_kept(task: Task, days: Sequence[date], known: Sequence[Obligation]) -> dict[date, str]:
    """The key of the obligation that stands for each day: one of that very day, or else the nearest."""
    keys: dict[date, str] = {}
    wanted = set(days)
    left = {
        known_obligation.key: known_obligation
        for known_obligation in sorted(known, key=lambda obligation: not obligation.retired_at)
    }
    for obligation in sorted(
        left.values(), key=lambda obligation: (bool(obligation.retired_at), not obligation.closed_on)
    ):
        if obligation.derived_due_on in wanted and obligation.derived_due_on not in keys:
            keys[obligation.derived_due_on] = left.pop(obligation.key).key
    # A closing does not answer for a later day than any that has been met: that is the next deadline.
    met = [day for old in known if old.closed_on for day in (old.closed_on, old.derived_due_on) if day]
    met_through = max(met, default=date.min)
    pairs = sorted(
        (abs((day - obligation.derived_due_on).days), day, key)
        for day in wanted - keys.keys()
        for key, obligation in left.items()
        if obligation.derived_due_on
        and not obligation.retired_at
        and not (obligation.closed_on and day > met_through)
    )
    for apart, day, key in pairs:
        is_near = not task.every_months or apart <= HALF_A_MONTH_DAYS * task.every_months
        if is_near and day not in keys and key in left:
            keys[day] = left.pop(key).key
    return keys


def follow_the_owner(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    """Open obligations go with their task to its new owner, but for any that were given to someone else."""
    for edit in edits:
        task, was = edit.record, (edit.before or {}).get("owner")
        if isinstance(task, Task) and was and was["id"] != task.owner_id:
            theirs = {"origin_type": Task._meta.label_lower, "origin_id": task.pk, "owner": was["id"]}
            moving = list(kind_of(Obligation).queryset().filter(retired_at=None, closed_on=None, **theirs))
            for obligation in moving:
                obligation.owner = task.owner
            change.save_all(moving)
