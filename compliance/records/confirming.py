"""Showing a user what a form's edit would lead to, and saving it only once they have confirmed that."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import astuple
from typing import Any

from django.http import HttpRequest

from compliance.history import log
from compliance.history.documents import digest
from compliance.records.changes import Rejected, Stale, change
from compliance.records.effects import Effect, rehearse
from compliance.records.merging import Conflicting
from compliance.records.models import Record
from compliance.tenancy.roles import Actor, MemberRequest

FIELD = "confirmed_effects"
FORM_KEY = "form_key"
"""The field by which a form that is sent twice is known."""
NO_PART_OF_THE_EDIT = {FIELD, FORM_KEY, "csrfmiddlewaretoken", "another", "reason"}


class Unconfirmed(Exception):
    """The edit has effects that its user has not seen. `records/effects.html` takes it as `unconfirmed`."""

    def __init__(self, effects: list[Effect], token: str) -> None:
        super().__init__("\n".join(map(str, effects)))
        self.effects, self.token = effects, token


@contextmanager
def confirmed(request: HttpRequest, make: Callable[[], object]) -> Iterator[None]:
    """Enter the block, which saves the request's edit, or raise `Unconfirmed`.

    `make` makes the same edit for a rehearsal, on copies of its own, since saving alters a record. The form
    sends back what its user was shown, so an effect that has come about since is asked about too.
    """
    position = log.chain().length
    _ask_about_the_effects(request, make, position)
    with log.exclusive():
        if log.edits_since(position).exclude(origin=Actor.system().origin).exists():
            _ask_about_the_effects(request, make, log.chain().length)
        yield


def _ask_about_the_effects(request: HttpRequest, make: Callable[[], object], position: int) -> None:
    sent = {name: values for name, values in request.POST.lists() if name not in NO_PART_OF_THE_EDIT}
    asked = digest([position, request.path, sent])
    asked_then, _, shown_then = request.POST.get(FIELD, "").partition(".")
    if asked != asked_then:
        with suppress(Rejected, Stale, Conflicting):  # Saving meets the same, and says where.
            _, effects = rehearse(make)
            if effects and (shown := digest([astuple(effect) for effect in effects])) != shown_then:
                raise Unconfirmed(effects, f"{asked}.{shown}")


def save_all(request: MemberRequest, records: Sequence[Record], **details: Any) -> None:
    """Save a grid's records, which have no lines, or raise `Unconfirmed`. `details` are for `change`."""

    def save(own: Sequence[Record]) -> None:
        with change(request.actor, **details) as edits:
            edits.save_all(own)

    with confirmed(request, lambda: save([*map(copy, records)])):
        save(records)
