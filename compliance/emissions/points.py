"""One way to name any emission point of a site, whatever kind of record describes it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from calculations.days import Days
from calculations.years import DAY, Span
from compliance.emissions import providers
from compliance.imports.faults import quoted
from compliance.imports.layouts import suggestion
from compliance.imports.references import plain
from compliance.plant.models import ProcessUnit, Site, Source, UnitOperation
from compliance.records.models import Record
from compliance.records.query_cache import shared

ALWAYS = Days(Span(date.min, date.max))
Former = Mapping[Record, str]
"""The names that some records had."""
NO_RENAMING: Former = {}


def key_of(record: Record) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


@dataclass(frozen=True, eq=False)
class Point:
    record: Record
    noun: str
    """Its kind, such as "batch vent"."""
    site: Site
    source: Source | None = None
    operation: UnitOperation | None = None
    days: Days = ALWAYS
    """On which it is in service."""
    unit: ProcessUnit | None = None
    fed_by: frozenset[int] = frozenset()
    """The keys of any other unit operations whose records its emissions depend on."""
    depends_on: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The keys of any other sources whose records they depend on, as on a control device's."""
    title: str = field(default="", kw_only=True)
    """Its name, if that is not its record's."""
    steady: bool = field(default=True, kw_only=True)
    """False for the one that only gathers a source's events, and so needs no opening balance."""
    parts: tuple["Point", ...] = field(default=(), kw_only=True)
    """If it has been of several kinds, as a batch vent that is made continuous: itself as each kind."""
    provider: str = field(default="", kw_only=True)
    qualifier: str = field(default="", kw_only=True)
    """What tells it from another point of the site that has its tag."""
    records_start: date = field(default=date.max, kw_only=True)
    """Its source's, or the site's earliest."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __str__(self) -> str:
        return self.label

    @cached_property
    def key(self) -> str:
        return key_of(self.record)

    @property
    def name(self) -> str:
        return self.title or str(self.record)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.qualifier})" if self.qualifier else self.name

    @cached_property
    def known_as(self) -> set[str]:
        return spellings(self)

    @cached_property
    def recorded_days(self) -> Days:
        """Its days in service that the records must cover."""
        return self.days & Days(Span(self.records_start, date.max))

    @cached_property
    def earlier_days(self) -> Days:
        """Its days in service before the records start, which need an opening balance.

        A point that is in service from the first day of the records was there before, as far as anyone knows.
        """
        if not self.steady:
            return Days()
        days = ALWAYS if self.days.spans and self.days.first == self.records_start else self.days
        is_new = self.source is not None and self.source.age == Source.Age.NEW
        start_up = self.source.compliance_date if self.source and is_new else date.min
        return days & Days(Span(start_up, self.records_start - DAY))


class Named(NamedTuple):
    points: list[Point]
    problems: list[str]
    """A sentence for each tag that names no point, or more than one."""


def in_tag_order(name: str) -> list[str | int]:
    """
    >>> sorted(["V-10", "v-2"], key=in_tag_order)
    ['v-2', 'V-10']
    """
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", name.casefold()))]


@shared
def _sources(site: Site) -> list[Source]:
    return list(Source.objects.filter(site=site).only("rule", "records_start"))


def rules_at(site: Site) -> set[str]:
    """A provider need not look for a kind of record that none of these calls for."""
    return {source.rule for source in _sources(site)}


@shared
def at(site: Site) -> list[Point]:
    """Every point that is in service on some day, in the order of their tags."""
    earliest = min((source.records_start for source in _sources(site)), default=site.today().replace(day=1))
    found = [
        replace(
            point,
            provider=provider.name,
            unit=point.unit or (point.operation.process_unit if point.operation else None),
            records_start=point.source.records_start if point.source else earliest,
        )
        for provider in providers.REGISTERED.values()
        for point in provider.points(site)
    ]
    return sorted(_told_apart(_joined(found)), key=lambda point: in_tag_order(point.label))


def _joined(found: Sequence[Point]) -> list[Point]:
    """One point for each record. It is of the kind that was registered last."""
    alike: dict[str, list[Point]] = {}
    for point in found:
        alike.setdefault(point.key, []).append(point)
    return [
        replace(own[-1], days=Days.union(part.days for part in own), parts=tuple(own)) if own[1:] else own[0]
        for own in alike.values()
    ]


def _qualifiers(point: Point, former: Former = NO_RENAMING) -> list[str]:
    """The shortest first. The last is the point's alone."""
    owners = point.operation or point.unit or point.source or point.site, point.source or point.site
    names = [former.get(owner, str(owner)) for owner in owners]
    return ["", names[0], ", ".join(dict.fromkeys([*names, point.noun])), f"{point.noun} {point.record.pk}"]


def _told_apart(found: Sequence[Point]) -> list[Point]:
    uses = Counter((plain(point.name), plain(own)) for point in found for own in _qualifiers(point))
    return [
        replace(point, qualifier=min(_qualifiers(point), key=lambda own: uses[plain(point.name), plain(own)]))
        for point in found
    ]


def spellings(point: Point, former: Former = NO_RENAMING) -> set[str]:
    """The plain texts that name a point, or that did before some records were renamed."""
    name = point.title or former.get(point.record, point.name)
    return {plain(f"{name} ({own})" if own else name) for own in _qualifiers(point, former)}


def tags_in(text: str) -> list[str]:
    """
    >>> tags_in("V-201;V-301; ")
    ['V-201', 'V-301']
    """
    return [tag for part in re.split(r"[;\n]", text) if (tag := part.strip())]


def written(points: Iterable[Point]) -> str:
    return "; ".join(point.label for point in points)


def _by_spelling(every: Iterable[Point]) -> dict[str, list[Point]]:
    known: dict[str, list[Point]] = {}
    for point in every:
        for spelling in point.known_as:
            known.setdefault(spelling, []).append(point)
    return known


class Directory:
    """For looking up the tags of many records."""

    def __init__(self, site: Site) -> None:
        self._known = _by_spelling(at(site))

    def find(self, tag: str) -> Point | None:
        """None unless exactly one point has it."""
        found = self._known.get(plain(tag), [])
        return found[0] if len(found) == 1 else None


def named(site: Site, text: str, among: Sequence[Point] | None = None) -> Named:
    """The points of a text such as "V-201; V-301". Commas will do, where no tag has one."""
    every = at(site) if among is None else among
    known = _by_spelling(every)
    found, problems = dict[Point, None](), list[str]()
    for whole in tags_in(text):
        parts = tags_in(whole.replace(",", ";"))
        is_a_list = plain(whole) not in known and any(plain(part) in known for part in parts)
        for tag in parts if is_a_list else [whole]:
            match known.get(plain(tag), []):
                case [point]:
                    found[point] = None
                case []:
                    advice = suggestion(tag, (point.label for point in every))
                    problems.append(f"{site} has no emission point {quoted(tag)}.{advice}")
                case namesakes:
                    labels = " or ".join(quoted(point.label) for point in namesakes)
                    problems.append(f"More than one point is named {quoted(tag)}. Write {labels}.")
    return Named(list(found), problems)
