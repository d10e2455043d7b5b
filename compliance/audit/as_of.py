"""The records as they stood, read from the history alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple, Self

from django.db import models
from django.db.models.functions import Cast
from django.db.models.lookups import Contains

from calculations.years import long_date
from compliance.history.models import ADDITION, Entry
from compliance.records import display, timeline
from compliance.records.dates import steps
from compliance.records.history_filters import position_at_end_of
from compliance.records.kinds import KINDS, Kind, Referrer
from compliance.records.states import State
from compliance.tenancy.current import current_organization
from compliance.tenancy.models import target_of, tenant_relations
from compliance.tenancy.roles import MemberRequest

SEARCHED_AT_ONCE = 3000
"""States have no index, so a page looks for a record's children among this many, and then offers more."""
EDITS_TRACED = 500

Entries = models.QuerySet[Entry]


class Listing(NamedTuple):
    entries: list[Entry]
    """Each record's last entry, the most recently added record first."""
    more: int | None
    """The `before` of the next page, if there may be one."""


@dataclass(frozen=True)
class AsOf:
    """A point in the history."""

    position: int
    """The number of the last entry that counts."""
    day: date
    at: datetime | None = None
    """The time of that entry, if the point was named by it and not by its day."""
    in_force_on: date | None = None
    """The day whose values are wanted, as they were recorded at this point. By default, the point's own."""

    @classmethod
    def end_of(cls, day: date) -> Self:
        return cls(position_at_end_of(day, current_organization().zone), day)

    @classmethod
    def just_after(cls, entry: Entry) -> Self:
        return cls(entry.sequence, entry.at.astimezone(current_organization().zone).date(), entry.at)

    def __str__(self) -> str:
        organization = current_organization()
        if self.at:
            return display.moment(self.at, organization.zone)
        if self.day == organization.today():
            return f"{long_date(self.day)}, so far"
        return f"the end of {long_date(self.day)}, {organization.zone} time"

    @property
    def query(self) -> str:
        """What a link carries to stay at this point."""
        point = f"entry={self.position}" if self.at else f"on={self.day.isoformat()}"
        return f"{point}&in_force_on={self.in_force_on.isoformat()}" if self.in_force_on else point

    def values(self, state: State | None) -> State:
        """A state's values as they are in force on the day that is asked about."""
        return steps.state_on(state or {}, self.in_force_on or self.day)

    def url(self, kind: Kind, pk: int | None = None) -> str:
        return f"{kind.url('as-of-list') if pk is None else kind.url('as-of', pk=pk)}?{self.query}"

    def states(self, kind: Kind, pk: Any) -> Entries:
        """The entries that had changed a record, newest first."""
        return self._entries(kind).filter(record_id=pk, after__isnull=False).order_by("-sequence")

    def additions(self, kind: Kind) -> Entries:
        """An entry for each record that was there, newest first."""
        return self._entries(kind).filter(ADDITION).order_by("-sequence")

    def last_entries(self, kind: Kind, keys: Collection[int]) -> dict[int, Entry]:
        """By key, the entry that holds each record's state. One that was not yet there is left out."""
        return {key: entry for (_, key), entry in self.last_entries_in([(kind, keys)]).items()}

    def last_entries_in(self, scope: timeline.Scope) -> dict[tuple[str, int], Entry]:
        """The entry that holds each record's state, for several kinds at once, by label and key."""
        if not scope:
            return {}
        one, *others = (
            Entry.objects.filter(record_type=kind.label, record_id__in=keys)
            .values("record_id")
            .annotate(first=models.Min("sequence"))
            .values_list("first", flat=True)
            for kind, keys in scope
        )
        firsts = list(one.union(*others, all=True) if others else one)
        numbers = [last for (last,) in timeline.look_up(firsts, self._last("sequence"))]
        return {
            (entry.record_type, entry.record_id): entry
            for entry in Entry.objects.filter(sequence__in=numbers)
        }

    def kinds(self) -> list[Kind]:
        """The kinds of which there was a record at that point."""
        firsts = timeline.first_entries()
        return [kind for label, kind in KINDS.items() if firsts.get(label, math.inf) <= self.position]

    def listing(
        self, kind: Kind, size: int, *, before: int | None = None, pointing_at: tuple[str, int] | None = None
    ) -> Listing:
        """A page of a kind's records, or of those whose named foreign key then had some value."""
        point = self if before is None else AsOf(min(self.position, before - 1), self.day)
        if pointing_at:
            link, pk = pointing_at
            return self._children(point, [(kind, link)], pk, size)[0]
        found = point.additions(kind).values_list("sequence", self._last("sequence"))[: size + 1]
        return _listings([(list(found), None)], size)[0]

    def children(self, pk: int, referrers: Sequence[Referrer], size: int) -> list[Listing]:
        """For each kind, the first page of the records that then pointed at one."""
        return self._children(self, referrers, pk, size) if referrers else []

    def _children(self, added_by: "AsOf", referrers: Sequence[Referrer], pk: int, size: int) -> list[Listing]:
        """One query, with a search for each kind that has many records, and one a link for all the rest."""
        added = Entry.objects.filter(ADDITION, sequence__lte=added_by.position)
        floors = timeline.nth_newest(
            added, SEARCHED_AT_ONCE, {kind.label for kind, _ in referrers}, "sequence"
        )
        searches = defaultdict(list)
        for kind, link in referrers:
            searches[link, floors.get(kind.label)].append(kind.label)
        state, last, parts = Cast(self._last("after"), models.TextField()), self._last("sequence"), []
        for (link, floor), labels in searches.items():
            matches = added.filter(Contains(state, f'"{link}":{{"id":{pk},'), record_type__in=labels)
            if floor:
                newest = matches.filter(sequence__gte=floor).order_by("-sequence")[: size + 1]
                matches = Entry.objects.filter(sequence__in=newest.values("sequence"))
            parts.append(matches.values_list("record_type", models.Value(link), "sequence", last))
        found = defaultdict(list)
        for label, link, addition, latest in parts[0].union(*parts[1:], all=True):
            found[label, link].append((addition, latest))
        return _listings(
            [(found[kind.label, link], floors.get(kind.label)) for kind, link in referrers], size
        )

    def read(self, entries: Iterable[Entry]) -> None:
        """Give entries the values of the day that is wanted, and the names that records had at this point."""
        references = defaultdict(list)
        for entry in entries:
            entry.after = entry.after | self.values(entry.after)
            for target, reference in _references(KINDS[entry.record_type], entry.after):
                references[target].append(reference)
        known = self.last_entries_in(
            [(kind, {link["id"] for link in own}) for kind, own in references.items()]
        )
        for target, found in references.items():
            for reference in found:
                if latest := known.get((target.label, reference["id"])):
                    reference["name"] = latest.record_name

    def authors(self, kind: Kind, pk: int) -> dict[str, Entry]:
        """By field, the entry that gave it the value it had. A very old one is left out."""
        found: dict[str, Entry] = {}
        for entry in self.states(kind, pk)[:EDITS_TRACED]:
            before = self.values(entry.before)
            for name, value in self.values(entry.after).items():
                if name not in found and not (before and steps.same(before.get(name), value)):
                    found[name] = entry
        return found

    def _entries(self, kind: Kind) -> Entries:
        return Entry.objects.filter(record_type=kind.label, sequence__lte=self.position)

    def _last(self, column: str) -> models.Subquery:
        """A column of the entry that holds the state of the outer entry's record."""
        same = {name: models.OuterRef(name) for name in ("record_type", "record_id")}
        states = Entry.objects.filter(sequence__lte=self.position, after__isnull=False, **same)
        return models.Subquery(states.order_by("-sequence").values(column)[:1])


def _listings(searches: Sequence[tuple[list[tuple[int, int]], int | None]], size: int) -> list[Listing]:
    """Each search found records' first and last entries, and may have stopped early at some entry."""
    pages = []
    for found, floor in searches:
        page = sorted(found, reverse=True)[:size]
        pages.append(([last for _, last in page], page[-1][0] if len(found) > size else floor))
    entries = Entry.objects.filter(sequence__in=[n for numbers, _ in pages for n in numbers])
    by_number = {entry.sequence: entry for entry in entries}
    return [Listing([by_number[n] for n in numbers], more) for numbers, more in pages]


def _references(kind: Kind, state: State) -> Iterator[tuple[Kind, dict[str, Any]]]:
    parts = [(lines.model, line) for lines in kind.lines for line in state.get(lines.name, [])]
    for model, values in [(kind.model, state), *parts]:
        for relation in tenant_relations(model):
            if (target := KINDS.get(target_of(relation)._meta.label_lower)) and values.get(relation.name):
                yield target, values[relation.name]


Panel = Callable[[MemberRequest, AsOf], str]
PANELS: list[Panel] = []


def add_panel(function: Panel) -> None:
    """Register a function that renders a rule area's statuses for the as-of overview."""
    PANELS.append(function)
