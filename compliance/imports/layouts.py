"""The tables that can be imported, and their columns, as the kinds declare them."""

import dataclasses
import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import Any

from django.db import models
from django.utils.text import capfirst

from compliance.history.documents import DocumentField
from compliance.imports.features import UsualTables
from compliance.records import defaults, regulations
from compliance.records.kinds import KINDS, Heading, Kind, Lines, kind_of, model_field
from compliance.records.models import Row
from compliance.tenancy.models import target_of

ROW_ID = "ventbook_id"
NAME_ENDINGS = ("", " name", " id", " number", " no", " tag")
MOMENT_HEADINGS = ("date", "time", "date time", "date and time", "timestamp")


def folded(text: object) -> str:
    """Text without its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(text)).casefold())


def closest(text: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    names = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(text.casefold()[:200], names, n=1, cutoff=cutoff)
    return names[close[0]] if close else ""


def suggestion(text: str, known: Iterable[str]) -> str:
    """A sentence that suggests the closest known name, or ""."""
    return f" Did you mean “{name}”?" if (name := closest(text, known)) else ""


@cache
def naming_field(kind: Kind) -> str:
    """The field by which other tables name a record."""
    return (identity(kind) or ("name" if "name" in (*kind.fields, *kind.derived) else "id",))[-1]


def identity(kind: Kind) -> tuple[str, ...]:
    """The fields by which a row finds its record."""
    return kind.imports.matched_by or kind.key


def parent_links(kind: Kind) -> list[str]:
    """The foreign keys to the records that tell one of this kind from its namesakes."""
    return [name for name in identity(kind) if kind.field(name).is_relation]


def ancestors(kind: Kind, *, all_the_way: bool = False) -> Iterator[Kind]:
    """The kinds behind `parent_links`, nearest first; or those all the way up to the site."""
    upwards = [kind.model.belongs_to] if all_the_way and kind.model.belongs_to else []
    for name in dict.fromkeys([*parent_links(kind), *upwards]):
        yield (parent := kind_of(target_of(kind.field(name))))
        yield from ancestors(parent, all_the_way=all_the_way)


@dataclass(frozen=True, eq=False)
class Slot:
    """A column that a table may have. One that points at a record holds that record's name."""

    label: str
    owner: type[Row]
    field: "models.Field[Any, Any]"
    aliases: tuple[str, ...] = ()
    link: "models.Field[Any, Any] | None" = None
    """The foreign key that it fills, if any."""
    unit: str = ""
    implies: Mapping[tuple[type[Row], str], str] = dataclasses.field(default_factory=dict)

    @property
    def target(self) -> tuple[type[Row], str]:
        return self.owner, self.field.name

    @property
    def required(self) -> bool:
        subject = self.link or self.field
        return not subject.blank and not subject.has_default()


def _name_slot(kind: Kind, label: str = "", link: "models.Field[Any, Any] | None" = None) -> Slot:
    named = kind.field(naming_field(kind))
    if isinstance(named, models.DateTimeField):  # Its name has the time, with the site's zone.
        named = _text_field(named.name, blank=False)
        named.model = kind.model
    words = (kind.noun, kind.name, *((label, link.name) if link else ()))
    aliases = tuple(word + ending for word in words for ending in NAME_ENDINGS)
    return Slot(capfirst(label or kind.noun), kind.model, named, aliases, link)


def slot_for(model: type[Row], name: str) -> Slot:
    given = model_field(model, name)
    if name in model.named_apart:
        column = _text_field(name, blank=given.null)
        column.model = model
        return Slot(capfirst(str(given.verbose_name)), model, column, (name,))
    if given.is_relation:
        return _name_slot(kind_of(target_of(given)), str(given.verbose_name), given)
    if name == "name":
        return _name_slot(kind_of(model))
    aliases: tuple[str, ...] = (name,)
    if isinstance(given, models.DateTimeField):
        stems = ("", f"{name} ", f"{name.removesuffix('ed')} ")
        aliases += (stems[-1], *(stem + heading for stem in stems for heading in MOMENT_HEADINGS))
    return Slot(capfirst(str(given.verbose_name)), model, given, aliases)


def _text_field(name: str, *, blank: bool = True) -> "models.Field[Any, Any]":
    """For a column that is no field of the record."""
    field: models.Field[Any, Any] = models.TextField(blank=blank)
    field.set_attributes_from_name(name)
    return field


@dataclass(frozen=True, eq=False)
class Layout:
    """The table of a kind's records, or of their lines."""

    kind: Kind
    lines: Lines | None = None

    @property
    def name(self) -> str:
        return self.lines.table if self.lines else self.kind.imports.table or self.kind.slug.replace("-", "_")

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize().replace("Pvc ", "PVC ").replace("Tre ", "TRE ")

    @property
    def model(self) -> type[Row]:
        return self.lines.model if self.lines else self.kind.model

    @property
    def defines_records(self) -> bool:
        """Whether its rows add records, as a mixture's components do, or only give lines to them."""
        return not (self.lines and self.kind.imports.table)

    @cached_property
    def titles(self) -> set[str]:
        """What a file or sheet of this table might be called, folded."""
        noun = self.kind.noun
        nouns = (self.kind.plural, noun, f"{noun} log", f"{noun} list") if self.defines_records else ()
        return {folded(title) for title in (self.name, self.model._meta.verbose_name_plural, *nouns)}

    @cached_property
    def record_fields(self) -> tuple[str, ...]:
        """The fields of the record that a row gives."""
        if not self.defines_records:
            return identity(self.kind)
        return (
            *(name for name in self.kind.imports.matched_by if name not in self.kind.fields),
            *self.kind.fields,
        )

    @cached_property
    def own(self) -> list[Slot]:
        slots = [slot_for(self.kind.model, name) for name in self.record_fields]
        return slots + [slot_for(self.model, name) for name in (self.lines.fields if self.lines else ())]

    def qualifiers(self, *, all_the_way: bool = False) -> list[Slot]:
        """The names that tell apart namesakes among the records that a row points at, outermost first."""
        named = [kind_of(slot.owner) for slot in self.own if slot.link]
        above = dict.fromkeys(parent for kind in named for parent in ancestors(kind, all_the_way=all_the_way))
        return [_name_slot(kind) for kind in reversed(above) if kind not in named]

    @cached_property
    def retired(self) -> Slot:
        return Slot("Retired", self.kind.model, self.kind.field("retired_at"))

    @cached_property
    def default_slots(self) -> dict[str, Slot]:
        """By field, the column in which an export repeats a default. A cell equal to it is untyped."""
        found = {}
        for name in defaults.names(self.model):
            twin = copy(model_field(self.model, name))
            twin.name = f"default_{name}"
            found[name] = Slot(f"Default {twin.verbose_name}", self.model, twin)
        return found

    @cached_property
    def row_id(self) -> Slot:
        """The column in which an export says which record a row is, and which version of it."""
        return Slot("Ventbook ID", self.kind.model, _text_field(ROW_ID))

    @cached_property
    def read_only(self) -> dict[str, Slot]:
        """By field, the columns that a list's export has but that Ventbook works out itself."""
        names = (name for name in self.kind.derived if name not in self.record_fields)
        return {
            name: Slot(slot_for(self.kind.model, name).label, self.kind.model, _text_field(f"shown_{name}"))
            for name in names
            if self.defines_records and not isinstance(self.kind.field(name), DocumentField)
        }

    @cached_property
    def slots(self) -> list[Slot]:
        headings = (self.lines or self.kind.imports).headings
        declared = [self._declared(label, heading) for label, heading in headings.items()]
        retired = [self.retired] if self.defines_records and self.kind.addable else []
        return [
            *self.own,
            *self.qualifiers(all_the_way=True),
            *declared,
            *retired,
            *self.default_slots.values(),
            *self.read_only.values(),
            self.row_id,
        ]

    def _declared(self, label: str, heading: Heading) -> Slot:
        owner, name = self._reach(heading.field)
        implies = {self._reach(path): value for path, value in (heading.implies or {}).items()}
        return Slot(label, owner, model_field(owner, name), unit=heading.unit, implies=implies)

    def _reach(self, path: str) -> tuple[type[Row], str]:
        link, _, name = path.rpartition(".")
        return (target_of(model_field(self.model, link)) if link else self.model), name

    @cached_property
    def by_own_heading(self) -> dict[str, Slot]:
        """By Ventbook's own words for each column, folded."""
        own_name = next((slot for slot in self.own if slot.target == (self.kind.model, "name")), None)
        found = {"name": own_name} if own_name else {}
        found |= {folded(alias): slot for slot in reversed(self.slots) for alias in slot.aliases}
        return found | {folded(slot.label): slot for slot in self.slots}

    @cached_property
    def by_heading(self) -> dict[str, Slot]:
        """With the fields' synonyms too, except for any that two of this table's columns share."""
        meanings = defaultdict(list)
        for slot in (*self.own, *self.qualifiers(all_the_way=True)):
            for word in {folded(word) for word in self._synonyms(slot)}:
                meanings[word].append(slot)
        return {word: slots[0] for word, slots in meanings.items() if len(slots) == 1} | self.by_own_heading

    def name_under(self, heading: str, given: Iterable[Slot]) -> Slot | None:
        """Where no column names the rows, a synonym does, even another field's label: “Step number”."""
        name, targets = self.by_own_heading.get("name"), {slot.target for slot in given}
        if not name or self.lines or any(slot and slot.target in targets for slot in (name, self.row_id)):
            return None
        return name if folded(heading) in self._names else None

    @cached_property
    def _names(self) -> set[str]:
        return set(map(folded, self._synonyms(self.by_own_heading["name"])))

    def _synonyms(self, slot: Slot) -> list[str]:
        declared = (
            self.lines if self.lines and slot.owner is self.lines.model else kind_of(slot.owner).imports
        )
        endings = NAME_ENDINGS if slot.field.name == "name" else ("",)
        return [word + ending for word in declared.synonyms.get(slot.field.name, ()) for ending in endings]

    @cached_property
    def mappable(self) -> list[Slot]:
        """The columns that a plant's own table may have, without those that only an export has."""
        exported = {self.retired, self.row_id, *self.default_slots.values(), *self.read_only.values()}
        return list({slot.label: slot for slot in self.slots if slot not in exported}.values())

    @cached_property
    def labels(self) -> list[str]:
        return [slot.label for slot in self.mappable]


@cache
def layouts_of(kind: Kind) -> list[Layout]:
    """The tables that hold a kind's records; none if it cannot be imported."""
    own = [Layout(kind)] if kind.imports.table else []
    return own + [Layout(kind, lines) for lines in kind.lines if lines.table]


def usual_layouts(rules: Collection[str]) -> list[Layout]:
    """The tables that plants under some rules usually need, each once, in the order to fill them in."""
    known = layouts()
    own = (rule[UsualTables].names for code, rule in regulations.installed().items() if code in rules)
    return [known[name] for name in dict.fromkeys(chain.from_iterable(own))]


def layouts_offered() -> list[Layout]:
    """The usual tables of the organization's rules. With no source yet, those that most rules share."""
    if in_use := regulations.in_use():
        return usual_layouts(in_use)
    rules = rules_offered()
    votes = Counter(layout.name for code in rules for layout in usual_layouts([code]))
    return [layout for layout in usual_layouts(rules) if 2 * votes[layout.name] > len(rules)]


def rules_offered() -> Collection[str]:
    """Whose tables and columns to offer. An organization's first import may be of any rule's."""
    return regulations.in_use() or regulations.having(None)


def layouts() -> dict[str, Layout]:
    return {layout.name: layout for kind in KINDS.values() for layout in layouts_of(kind)}
