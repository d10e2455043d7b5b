"""Every record is what its history says, and has always been."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from django.utils.text import capfirst

from compliance.accounts.organizations import SETTINGS
from compliance.audit.checks.reading import NONSENSE, rows
from compliance.audit.verification import Fault
from compliance.config import database
from compliance.history.documents import DocumentField
from compliance.history.models import Entry
from compliance.records import display, timeline
from compliance.records.kinds import KINDS, Kind
from compliance.records.models import Record
from compliance.records.states import State, completed, state_of, without_names
from compliance.tenancy.current import current_organization, org_url
from compliance.tenancy.models import Organization

AT_ONCE = 1000
WITH_DOCUMENTS_AT_ONCE = 10
BEYOND_ANY_KEY = 2**63 - 1


class _Logged(NamedTuple):
    """What is read of an entry."""

    pk: int
    sequence: int
    record_id: int
    record_name: str
    before: Any
    after: Any


def records(examined: Counter[str]) -> Iterator[Fault]:
    examined["records"] = 0
    yield from _settings()
    logged = timeline.first_entries()
    for kind in KINDS.values():
        if kind.label not in logged and not kind.model.everything.exists():
            continue
        keys = kind.model.everything.order_by("pk").values_list("pk", flat=True)
        first = -BEYOND_ANY_KEY
        while True:
            some = list(keys.filter(pk__gte=first)[:AT_ONCE])
            last = some[-1] if len(some) == AT_ONCE else BEYOND_ANY_KEY
            examined["records"] += len(some)
            for key in dict.fromkeys(key for key, _ in _compare(kind, first, last)):
                with database.snapshot():  # It may only have been edited between the two readings.
                    faults = [fault for _, fault in _compare(kind, key, key)]
                yield from faults
            if last == BEYOND_ANY_KEY:
                break
            first = last + 1


def _compare(kind: Kind, first: int, last: int) -> Iterator[tuple[int, Fault]]:
    """The faults of the records whose keys are in a range, each with its key."""
    newest: dict[int, _Logged] = {}
    for entry in _states(kind.label, first, last):
        earlier = newest.get(entry.record_id)
        # A later edit through Ventbook would otherwise make an altered record agree with its history.
        if earlier and entry.before and (found := _differences(kind, earlier.after, entry.before)):
            message = f"It was altered between entries {earlier.sequence} and {entry.sequence}. {found}"
            yield entry.record_id, _fault(kind, entry.record_id, entry.record_name, message)
        elif not earlier and entry.before:
            message = f"The history does not say who added it. It first appears in entry {entry.sequence}."
            yield entry.record_id, _fault(kind, entry.record_id, entry.record_name, message)
        newest[entry.record_id] = entry

    keys = list(
        kind.model.everything.filter(pk__range=(first, last)).order_by("pk").values_list("pk", flat=True)
    )
    large = any(isinstance(field, DocumentField) for field in kind.model._meta.fields)
    at_once = WITH_DOCUMENTS_AT_ONCE if large else AT_ONCE
    for key, record in rows(kind.model.everything.all(), keys, at_once, partial(completed, kind)):
        known = newest.pop(key, None)
        if message := _objection(kind, record, known):
            yield key, _fault(kind, key, known.record_name if known else getattr(record, "name", ""), message)
    for key, entry in newest.items():
        message = f"It has been erased. Entry {entry.sequence} holds its last state."
        url = f"{kind.url('as-of', pk=key)}?entry={entry.sequence}"
        yield key, Fault(place=_place(kind, key, entry.record_name), message=message, url=url)


def _states(record_type: str, first: int, last: int) -> Iterator[_Logged]:
    """The entries that hold a state. One that cannot be read is for the check of the chain to name."""
    entries = Entry.objects.filter(record_type=record_type, record_id__range=(first, last))
    keys = list(entries.order_by("record_id", "sequence").values_list("pk", flat=True))
    read = rows(Entry.objects.values_list(*_Logged._fields, named=True), keys)
    return (entry for _, entry in read if entry and isinstance(entry.after, dict))


def _objection(kind: Kind, record: Record | None, entry: _Logged | None) -> str:
    if entry is None:
        return "It has no history: something other than Ventbook added it."
    try:
        state = state_of(record) if record else None
    except NONSENSE:
        state = None
    if state is None:
        return "It cannot be read: a value has been altered, or a record that it points at is gone."
    found = "" if state == entry.after else _differences(kind, entry.after, state)
    return found and f"It differs from its last history entry, {entry.sequence}. {found}"


def _differences(kind: Kind, logged: State, found: State) -> str:
    names = [name for name in logged if name in found and not _same(logged[name], found[name])]
    return " ".join(_difference(kind, name, logged, found) for name in names)


def _same(logged: Any, found: Any) -> bool:
    """Equal, but for the names of other records and for fields that only one version of Ventbook had."""
    if logged == found:
        return True
    if isinstance(logged, list) and isinstance(found, list):
        return len(logged) == len(found) and all(map(_same_line, logged, found))
    return bool(without_names(logged) == without_names(found))


def _same_line(logged: Any, found: Any) -> bool:
    both = isinstance(logged, dict) and isinstance(found, dict)
    return both and all(_same(logged[name], found[name]) for name in logged.keys() & found.keys())


def _difference(kind: Kind, name: str, logged: State, found: State) -> str:
    if lines := next((line for line in kind.lines if line.name == name), None):
        return f"Its {lines.title.lower()} are not the same."
    field, zone = kind.field(name), current_organization().zone
    try:
        was, now = (display.in_words(field, state[name], zone) for state in (logged, found))
    except NONSENSE:
        was = now = ""
    if was == now:  # Such as a quantity whose SI value was altered, and not what was typed.
        was, now = str(logged[name]), str(found[name])
    return f"{capfirst(str(field.verbose_name))}: “{was}” became “{now}”."


def _settings() -> Iterator[Fault]:
    key = current_organization().pk
    with database.snapshot():
        organization = Organization.objects.get(pk=key)
        entries = list(_states(Organization._meta.label_lower, key, key))
    for name in SETTINGS if entries else ():
        if (logged := entries[-1].after.get(name)) != (found := str(getattr(organization, name))):
            message = f"Its {name.replace('_', ' ')} is “{found}”, and its history says “{logged}”."
            yield Fault(place="The organization", message=message, url=org_url("settings"))


def _place(kind: Kind, key: int, name: str) -> str:
    return f"{capfirst(kind.noun)} {key}" + (f" ({name})" if name else "")


def _fault(kind: Kind, key: int, name: str, message: str) -> Fault:
    return Fault(place=_place(kind, key, name), message=message, url=kind.url("history", pk=max(key, 0)))
