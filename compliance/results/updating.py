"""Keeping stored results in step with the records: an edit recomputes the spans that it reaches."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from compliance.audit.calculated import C
from compliance.history import log
from compliance.jobs import queue
from compliance.records.changes import Change, Edit, change
from compliance.records.dates.days import Shelf
from compliance.records.models import Record
from compliance.results import announcing, recomputing, superseding
from compliance.results.stored import REGISTERED, Revision, StoredResult
from compliance.tenancy.roles import Actor


def follow_the_records(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    for stored in REGISTERED.values():
        request(stored, stored.reached_by(edits), by_user=change.actor != Actor.system())


def request(
    stored: StoredResult[Any],
    since: Mapping[Record, date],
    *,
    by_upgrade: bool = False,
    by_user: bool = False,
) -> None:
    """Have some subjects' results read again, each from a day on, unless a job that covers it is waiting."""
    for subject, day in since.items():
        line, job = stored.line(subject), {"result": stored.label, "subject": subject.pk}
        job |= {"by_user": True} if by_user else {}  # An upgrade's job must not pass the edit off as its own.
        waiting = (other for other in queue.waiting(update, line) if job.items() <= other.items())
        if not any(other["since"] <= day.isoformat() for other in waiting):
            title = f"Recalculate {line}"
            queue.enqueue(update, line, title, **job, since=day.isoformat(), by_upgrade=by_upgrade)


def update(jobs: Sequence[dict[str, Any]]) -> None:
    """One edit, as of a chemical, can reach every vent. Together they share the queries and the commit."""
    alike = defaultdict(list)
    for job in jobs:
        alike[job["result"], job["since"], job["by_upgrade"]].append(job["subject"])
    for (label, since, by_upgrade), keys in alike.items():
        recomputing.bring_up_to_date(REGISTERED[label], keys)
        bring_into_step(REGISTERED[label], keys, date.fromisoformat(since), by_upgrade=by_upgrade)


def bring_into_step(
    stored: StoredResult[C], keys: Sequence[int], since: date = date.min, *, by_upgrade: bool = False
) -> None:
    """Store the results that the records call for, and supersede those that they no longer do."""
    with log.exclusive():  # A change that left its subject to this job may have yet to commit.
        shelf, position = Shelf(), log.chain().length
        subjects = {subject.pk: subject for subject in shelf.load(stored.subjects, pk__in=keys)}
        if by_upgrade:
            subjects = _leave_the_edited(stored, subjects)
        in_force = list(stored.in_force(subjects).annotate(current_digest=stored.current_digest()))
        called_for = stored.read(list(subjects.values()), shelf, since)

    before: dict[int, list[C]] = defaultdict(list)
    after: dict[int, list[C]] = defaultdict(list)
    known = {}
    for result in in_force:
        key = result.serializable_value(stored.subject)
        setattr(result, stored.subject, subjects[key])
        before[key].append(result)
        if result.effective_on < since:
            after[key].append(result)
        known[key, result.effective_on, result.current_digest, stored.identity(result)] = result
    for result in called_for:
        key, result.position = result.serializable_value(stored.subject), position
        same = known.get((key, result.effective_on, stored.digest(result), stored.identity(result)))
        after[key].append(same or stored.calculate(result))

    revisions = [
        Revision(subject, before[key], after[key], by_upgrade)
        for key, subject in subjects.items()
        if list(map(id, before[key])) != list(map(id, after[key]))
    ]
    if by_upgrade:
        revisions = [revision for revision in revisions if announcing.corrections_in(stored, revision)]
    if revisions:
        with change(Actor.system(), reason=announcing.READ_AGAIN if by_upgrade else "") as edits:
            superseding.store(edits, stored, revisions)
            for revision in revisions if by_upgrade else ():
                announcing.announce(edits, stored, revision, announcing.READ_AGAIN_CAUSE)


def _leave_the_edited(stored: StoredResult[Any], subjects: dict[int, Record]) -> dict[int, Record]:
    """Gives the rest. What differs at a subject that was edited since an upgrade may be the edit's doing."""
    jobs = (job for job in queue.unfinished_arguments(update) if job["result"] == stored.label)
    edited = {job["subject"] for job in jobs if job.get("by_user")} & subjects.keys()
    request(stored, {subjects[key]: date.min for key in edited})
    return {key: subject for key, subject in subjects.items() if key not in edited}
