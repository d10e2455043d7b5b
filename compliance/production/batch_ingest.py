"""Taking batches from a production system, which may send any of them more than once.

A batch is known by its unit operation, name and start, so a repeat needs no key of its own and is safe
however much later it comes. A name that comes again at another time is another batch.
"""

import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from compliance.imports.matching.lookalikes import Likeness
from compliance.imports.matching.outlines import is_damaged_copy
from compliance.production import repeated_batches
from compliance.production.models import Batch
from compliance.production.models.recipes import AMOUNTS
from compliance.production.repeated_batches import Match
from compliance.records import clock_changes
from compliance.records.changes import Change, Rejected
from compliance.records.kinds import kind_of
from compliance.records.states import stored_copies


class OnConflict(StrEnum):
    """What to do where the log holds a batch with other values, one that looks the same, or a retired one."""

    REFUSE = "refuse"
    KEEP = "keep"
    REPLACE = "replace"
    ADD = "add"


class Outcome(StrEnum):
    ADDED = "added"
    UNCHANGED = "unchanged"
    KEPT = "kept"
    REPLACED = "replaced"


class Receipt(NamedTuple):
    batch: Batch
    outcome: Outcome
    conflict: str = ""
    note: str = ""


class Conflicts(Exception):
    def __init__(self, by_position: Mapping[int, str]) -> None:
        super().__init__(f"The log disagrees with {len(by_position)} of these batches, so none was stored.")
        self.by_position = by_position


def feed(edits: Change, sent: Sequence[Batch], on_conflict: OnConflict) -> list[Receipt]:
    """Store all of some unsaved batches, or none. A `Rejected` names them as they were sent."""
    kind = kind_of(Batch)
    clocks = {id(batch): note for batch in sent if (note := _set_by_the_earlier_clock(batch))}
    if on_conflict is not OnConflict.ADD and (problems := list(repeated_batches.among(sent))):
        raise Rejected(problems)
    matches = repeated_batches.in_the_log(sent)
    logged = stored_copies(kind, [match.pk for match in matches if match])
    receipts = [
        _receive(batch, logged[match.pk], match, on_conflict) if match else Receipt(batch, Outcome.ADDED)
        for batch, match in zip(sent, matches, strict=True)
    ]
    conflicts = {position: receipt.conflict for position, receipt in enumerate(receipts) if receipt.conflict}
    if conflicts and on_conflict is OnConflict.REFUSE:
        raise Conflicts(conflicts)
    added = [receipt.batch for receipt in receipts if receipt.outcome is Outcome.ADDED]
    notes = repeated_batches.earlier_uses(added)
    edits.save_all(
        [receipt.batch for receipt in receipts if receipt.outcome in (Outcome.ADDED, Outcome.REPLACED)]
    )
    return [
        receipt._replace(note=f"{notes.get(id(batch), receipt.note)} {clocks.get(id(batch), '')}".strip())
        for batch, receipt in zip(sent, receipts, strict=True)
    ]


def _set_by_the_earlier_clock(batch: Batch) -> str:
    """The feed's contract defines a time with no offset in the hour of a change. Gives the receipt's note."""
    if batch.started.tzinfo:
        return ""
    if not clock_changes.is_unclear(local := batch.started.replace(tzinfo=batch.place.zone)):
        return ""
    batch.started = clock_changes.instant(local, clock_changes.BEFORE)
    return f"{clock_changes.cause(local)} With no offset it is {local.isoformat()}."


def _receive(batch: Batch, logged: Any, match: Match, on_conflict: OnConflict) -> Receipt:
    doubt, has_masses = match.doubt, any(getattr(batch, name) is not None for name in AMOUNTS)
    # A production system may give all of a shift's batches one start.
    if match.likeness is Likeness.SAME_TIME and (not has_masses or _differing(batch, logged)):
        return Receipt(batch, Outcome.ADDED, note=f"{doubt} Both count.")
    if logged.retired_at:
        conflict = f"Batch {logged} has been retired."
    elif doubt:
        conflict = doubt
    elif differing := _differing(batch, logged):
        conflict = f"Batch {logged} is logged with other values for: {', '.join(differing)}."
    else:
        return Receipt(logged, Outcome.UNCHANGED)
    if doubt and on_conflict is OnConflict.ADD:
        return Receipt(batch, Outcome.ADDED, conflict)
    if on_conflict is not OnConflict.REPLACE:
        return Receipt(logged, Outcome.KEPT, conflict)
    if logged.retired_at:
        return Receipt(batch, Outcome.ADDED, conflict)
    if batch.name.casefold() == logged.name.casefold() or is_damaged_copy(batch.name, logged.name):
        batch.name = logged.name
    batch.pk, batch.version, batch._state.adding = logged.pk, logged.version, False
    for name in AMOUNTS:
        kept = logged.typed(name) is not None and batch.recipe_id == logged.recipe_id
        if kept and getattr(batch, name) is None:
            setattr(batch, name, getattr(logged, name))
            batch.as_entered[name] = logged.entered(name)
    return Receipt(batch, Outcome.REPLACED, conflict)


def _differing(batch: Batch, logged: Batch) -> list[str]:
    """A mass that was not sent is not compared: it follows the recipe, or someone has typed it since."""
    same = {"recipe": batch.recipe_id == logged.recipe_id}
    for name in AMOUNTS:
        mass, known = getattr(batch, name), logged.mass(name)
        same[name] = mass is None or (known is not None and math.isclose(mass, known, rel_tol=1e-12))
    return [name for name, agrees in same.items() if not agrees]
