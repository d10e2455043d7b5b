"""Keeping each source's obligations in step with the rule and the records.

A rule area adds its own with `add_provider`, and names the records that they depend on with `follow`.
Nothing here knows what they are.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from compliance.accounts.models import Member
from compliance.obligations.models import Obligation
from compliance.plant.idling import unless_idle
from compliance.plant.models import Source
from compliance.plant.models.sources import source_of
from compliance.records import query_cache
from compliance.records.changes import Change, Edit, change
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.records.regulations import Registry
from compliance.tenancy.roles import Actor

HORIZON = timedelta(days=400)
"""How far ahead recurring obligations are laid out."""


@dataclass(frozen=True)
class Due:
    key: str
    """The same from one refresh to the next, and unique within the source."""
    name: str
    citation: str
    on: date | None
    explanation: str = ""
    origin: Record | None = None
    owner: Member | None = None
    is_report: bool = False
    """Whether submitting one of Ventbook's reports meets it."""


_providers: Registry[Callable[[Source, date], Iterable[Due]]] = Registry()
add_provider = _providers.add
"""For a function that gives a source's obligations, recurring ones up to the day that it is passed."""

_followed: list[tuple[tuple[type[Record], ...], Callable[[Edit], bool]]] = []


def follow(*models: type[Record], when: Callable[[Edit], bool] = lambda edit: True) -> None:
    """Refresh a source's obligations as part of any change to its records of these kinds."""
    _followed.append((models, when))


def refresh(edits: Change, source: Source) -> None:
    """Add what is newly due, update what has moved, and retire what no longer is. Closed ones stay."""
    if not Source.objects.filter(pk=source.pk).exists():
        return  # It was retired in this very change, as when an import is undone.
    horizon = source.place.today() + HORIZON
    with query_cache.sharing():
        dues = [due for provide in _providers.under(source.regulation) for due in provide(source, horizon)]
    wanted = {due.key: due for due in dues if due.on is None or due.on >= source.records_start}
    stored = {
        known.key: known for known in kind_of(Obligation).queryset().filter(source=source, retired_at=None)
    }
    for key, obligation in stored.items():
        if key not in wanted and not obligation.closed_on:
            edits.retire(obligation)
    # A new one goes to whoever owns the latest of its series, such as the last Periodic Report.
    owners = {
        _series(known.key): known.owner
        for known in stored.values()
        if known.owner and not known.owner.retired_at
    }
    returning = _returning(source, wanted.keys() - stored.keys())
    for key, obligation in returning.items():
        obligation.retired_at = None
        if obligation.owner and obligation.owner.retired_at:
            obligation.owner = owners.get(_series(key))
        _fill(obligation, wanted[key])
    edits.save_all(list(returning.values()), action="restored")
    current = [
        _fill(
            stored.get(key)
            or Obligation(source=source, key=key, owner=None if due.owner else owners.get(_series(key))),
            due,
        )
        for key, due in wanted.items()
        if key not in returning
    ]
    edits.save_all([obligation for obligation in current if not obligation.closed_on])


def _returning(source: Source, keys: Collection[str]) -> dict[str, Obligation]:
    """The obligations that left the calendar and are due again. Each keeps its owner and agreed date."""
    gone = kind_of(Obligation).queryset().filter(source=source, key__in=keys, closed_on=None)
    return {obligation.key: obligation for obligation in gone.order_by("retired_at", "pk")} if keys else {}


def _series(key: str) -> str:
    return key.rpartition(":")[0] or key


def _fill(obligation: Obligation, due: Due) -> Obligation:
    obligation.name, obligation.citation, obligation.explanation = due.name, due.citation, due.explanation
    obligation.derived_due_on, obligation.is_report = due.on, due.is_report
    if due.origin:
        obligation.origin_type, obligation.origin_id = due.origin._meta.label_lower, due.origin.pk
    if obligation.owner is None and due.owner and not due.owner.retired_at:
        obligation.owner = due.owner
    return obligation


def close(edits: Change, source: Source, keys: Iterable[str], *, on: date, by: str) -> list[Obligation]:
    """Close those of the named obligations that are open."""
    open_ones = kind_of(Obligation).queryset().filter(source=source, retired_at=None, closed_on=None)
    closed = list(open_ones.filter(key__in=list(keys)))
    for obligation in closed:
        obligation.closed_on, obligation.closed_by = on, by[:300]
    edits.save_all(closed, action="closed")
    return closed


def follow_the_records(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    conditions = {
        model: [when for models, when in _followed if issubclass(model, models)]
        for model in {type(edit.record) for edit in edits}
    }
    reached = {
        source.pk
        for edit in edits
        for when in conditions[type(edit.record)]
        if when(edit) and (source := source_of(edit.record))
    }
    for source in Source.objects.filter(pk__in=reached).select_related("site") if reached else ():
        refresh(change, source)


@unless_idle
def follow_the_clock(**signal: Any) -> None:
    with change(Actor.system()) as edits:
        for source in Source.objects.select_related("site"):
            refresh(edits, source)
