"""Every history entry is there, in its place, and as it was written."""

from collections import Counter
from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple

from django.db.models import Max, TextField
from django.db.models.functions import Cast

from compliance.audit.checks.reading import NONSENSE, rows
from compliance.audit.verification import MOST_FAULTS, Fault
from compliance.config import database
from compliance.history import log
from compliance.history.documents import Encoded
from compliance.history.models import Entry, as_hashed, hash_of
from compliance.tenancy.current import org_url

AT_ONCE = 1000
DOCUMENTS = ("before", "after", "context")


class Suspect(NamedTuple):
    """An entry whose hash does not follow from the one stored before it."""

    entry: Entry
    previous: str


class Sound(NamedTuple):
    """An entry whose hash follows from the one stored before it."""

    hash: str


def entries(examined: Counter[str]) -> Iterator[Fault]:
    with database.snapshot():
        end = log.chain()
        last = Entry.objects.aggregate(last=Max("sequence", default=0))["last"]
    examined["history entries"] = 0
    suspects: list[Suspect] = []
    expected = 1
    previous: str | None = ""
    for number, entry in _walk(last):
        examined["history entries"] += 1
        if number > expected:
            yield _removed(expected, number - 1)
            previous = None  # What this entry's hash was made from is gone.
        if entry is None:
            yield Fault(place=f"History entry {number}", message="It has been altered, and cannot be read.")
        elif (
            isinstance(entry, Entry) and previous is not None and _hash(entry, number, previous) != entry.hash
        ):
            suspects.append(Suspect(entry, previous))
            if len(suspects) == 2 * MOST_FAULTS:
                yield from _explain(suspects)
                suspects.clear()
        expected, previous = number + 1, entry.hash if entry else None
    yield from _explain(suspects)

    if last < end.length:
        yield _removed(last + 1, end.length)
    elif last > end.length:
        message = f"Added by something other than Ventbook, which has written {end.length:,} entries."
        yield Fault(place=_entries(end.length + 1, last), message=message)
    elif previous is not None and previous != end.head:
        message = "Its hash is not the one on record as the head of the history."
        yield Fault(place=_entries(last, last), message=message, url=_url(last))


def head_fault(number: int, printed: str) -> str:
    """Why a head that was noted earlier is not that entry's hash, or "" if it is."""
    stored = Entry.objects.filter(sequence=number).values_list("hash", flat=True).first()
    if stored is None:
        return f"The history has no entry {number}."
    if stored != printed:
        return (
            f"The history up to entry {number} has been rewritten: its hash was {printed} and is now "
            f"{stored}."
        )
    return ""


def _walk(last: int) -> Iterator[tuple[int, Entry | Sound | None]]:
    """Each number with its entry, which is read whole only if its stored text does not give its hash."""
    numbers = Entry.objects.filter(sequence__lte=last).order_by("sequence").values_list("pk", "sequence")
    columns = [Cast(name, TextField()) if name in DOCUMENTS else name for name in log.HASHED]
    as_stored = Entry.objects.values_list("pk", "hash", *columns, named=True)
    start, previous = 0, ""
    while some := dict(numbers.filter(sequence__gte=start)[:AT_ONCE]):
        for key, row in rows(as_stored, list(some)):
            if row and _follows(row, previous):
                yield some[key], Sound(row.hash)
            else:
                yield some[key], next(rows(Entry.objects.all(), [key]))[1]
            previous = row.hash if row else ""
        start = max(some.values()) + 1


def _follows(row: tuple[Any, ...], previous: str) -> bool:
    _, stored, number, at, *plain, before, after, context = row
    documents = [None if text is None else Encoded(text) for text in (before, after, context)]
    try:
        return bool(hash_of(previous, number, as_hashed(at), *plain, *documents) == stored)
    except NONSENSE:
        return False


def _hash(entry: Entry, number: int, previous: str) -> str:
    """What an entry's hash would be at some place in the chain."""
    if entry.sequence != number:
        entry = copy(entry)
        entry.sequence = number
    try:
        return entry.hash_after(previous)
    except NONSENSE:
        return "unreadable"


def _explain(suspects: list[Suspect]) -> Iterator[Fault]:
    """Tell the entries that were altered from those that were moved, and from their innocent neighbors."""
    written: dict[int, str] = {}  # The hash that an entry had, where that is not the one now in its place.
    for entry, stored_previous in suspects:
        number = entry.sequence
        previous = written.get(number - 1, stored_previous)
        rightful = next(
            (entry for entry, _ in suspects if _hash(entry, number, previous) == entry.hash), None
        )
        written[number] = rightful.hash if rightful else _hash(entry, number, previous)
        if rightful is entry:
            continue
        if rightful:
            message = f"It is out of order: it was written as entry {number}."
            yield _fault(rightful, message)
        else:
            rewritten = f", or entry {number - 1} was rewritten along with its hash" if number > 1 else ""
            yield _fault(entry, f"It does not match its hash: it has been altered{rewritten}.")


def _fault(entry: Entry, message: str) -> Fault:
    return Fault(place=f"History entry {entry.sequence} ({entry})", message=message, url=_url(entry.sequence))


def _removed(first: int, last: int) -> Fault:
    return Fault(place=_entries(first, last), message="Removed from the history.", url=_url(last + 1))


def _entries(first: int, last: int) -> str:
    return f"History entry {first}" if first == last else f"History entries {first} to {last}"


def _url(number: int) -> str:
    return f"{org_url('history')}?before={number + 1}"
