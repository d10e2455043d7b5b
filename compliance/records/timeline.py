"""History entries, chosen and put into words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, tzinfo
from typing import Any

from django.db import models

from compliance.history.models import Entry
from compliance.records import display
from compliance.records.kinds import KINDS, Kind, kind_of
from compliance.records.models import Record


def own_entries(record: Record) -> models.QuerySet[Entry]:
    return Entry.objects.filter(record_type=record._meta.label_lower, record_id=record.pk).order_by(
        "-sequence"
    )


def entries_of(record: Record) -> models.QuerySet[Entry]:
    """A record's entries and those of the records that it owns, newest first."""
    match = models.Q(record_type=record._meta.label_lower, record_id=record.pk)
    for kind, keys in _owned(kind_of(record), [record.pk]):
        match |= models.Q(record_type=kind.label, record_id__in=keys)
    return Entry.objects.filter(match).order_by("-sequence")


def _owned(kind: Kind, keys: Any) -> Iterator[tuple[Kind, Any]]:
    for other, link in kind.referrers():
        if link in other.owned_by:
            owned = other.model.everything.filter(**{f"{link}__in": keys}).values("pk")
            yield other, owned
            yield from _owned(other, owned)


@dataclass(frozen=True)
class Event:
    """An entry as a page shows it."""

    entry: Entry
    zone: tzinfo

    @property
    def kind(self) -> Kind | None:
        return KINDS.get(self.entry.record_type)

    @property
    def when(self) -> str:
        return display.moment(self.entry.at, self.zone)

    @property
    def url(self) -> str:
        return self.kind.url("detail", pk=self.entry.record_id) if self.kind else ""

    @property
    def effective_on(self) -> date | None:
        day = self.entry.context.get("effective_on")
        return date.fromisoformat(day) if day else None

    @property
    def cause(self) -> display.Value | None:
        if not (cause := self.entry.context.get("cause")):
            return None
        kind = KINDS[cause["type"]]
        return display.Value(kind.noun, cause["name"], kind.url("detail", pk=cause["id"]))

    @property
    def differences(self) -> list[display.Difference]:
        before, after = self.entry.before or {}, self.entry.after or {}
        if self.kind:
            return list(display.differences(self.kind, before, after, self.zone))
        return [
            display.Difference(name.replace("_", " ").capitalize(), before.get(name, ""), value)
            for name, value in after.items()
            if before.get(name) != value
        ]


def events(entries: Iterable[Entry], zone: tzinfo) -> list[Event]:
    return [Event(entry, zone) for entry in entries]
