"""Declaring a kind of record. One `declare` gives a model its pages, API, history and import."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import urlencode

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.utils.text import capfirst, slugify

from compliance.records.help_texts import worded
from compliance.records.models import DatedRecord, HeldOrStored, Part, Record, Row
from compliance.records.regulations import Needs, concerns
from compliance.tenancy.current import org_url
from compliance.tenancy.models import target_of, tenant_relations
from compliance.tenancy.roles import WRITERS, MemberRequest, Role

if TYPE_CHECKING:
    from compliance.records.changes import Change, Edit


class Problem(NamedTuple):
    """Why a row cannot be stored. `field` is empty if no one field is at fault."""

    row: Row
    field: str
    message: str


def problems_in(row: Row, error: ValidationError) -> list[Problem]:
    by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    return [
        Problem(row, "" if name == NON_FIELD_ERRORS else name, message)
        for name, messages in by_field.items()
        for message in messages
    ]


Check = Callable[[Sequence[Any]], Iterable[Problem]]


def each(check: Callable[[Any], None]) -> Check:
    """Make a `Check` from a function that raises `ValidationError` for one record."""

    def check_all(records: Sequence[Record]) -> Iterator[Problem]:
        for record in records:
            try:
                check(record)
            except ValidationError as error:
                yield from problems_in(record, error)

    return check_all


@dataclass(frozen=True)
class Heading:
    """Another heading under which a table may give a field.

    `field` may reach into a related record ("site.address"). A value under this heading also sets
    the fields in `implies`.
    """

    field: str
    implies: Mapping[str, str] | None = None
    unit: str = ""


@dataclass(frozen=True)
class Lines:
    """A record's parts, edited in its form and nested in its API."""

    name: str
    """The related name of the part's foreign key to the record."""
    model: type[Part]
    fields: tuple[str, ...]
    table: str
    """The name of its table in an import."""
    help: str = ""
    headings: Mapping[str, Heading] = field(default_factory=dict)
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    most: int = 5000
    """How many a record may have. One that was stored with more may keep them."""

    def excess(self, count: int, stored: int = 0) -> str:
        """Why so many lines are refused, or "" if they are not."""
        if count <= max(self.most, stored):
            return ""
        return f"There are {count:,} {self.model._meta.verbose_name_plural}, and the most is {self.most:,}."

    @cached_property
    def link(self) -> str:
        return next(f.name for f in tenant_relations(self.model) if f.remote_field.related_name == self.name)

    @property
    def title(self) -> str:
        return capfirst(str(self.model._meta.verbose_name_plural))


@dataclass(frozen=True)
class Variants:
    """Fields and lines that only some values of another field, the switch, call for."""

    switch: str
    fields: Mapping[str, Sequence[str]]

    def values_using(self, name: str) -> list[str]:
        return [value for value, names in self.fields.items() if name in names]

    def unused(self, value: object) -> set[str]:
        every = {name for names in self.fields.values() for name in names}
        return every - set(self.fields.get(str(value), ()))


@dataclass(frozen=True)
class Listing:
    """How a kind's records are listed and found, on pages and in the API."""

    columns: tuple[str, ...]
    """What a list shows after the record's name: fields, or properties."""
    filters: tuple[str, ...] | None = None
    """By default, the record that it belongs to."""
    search: tuple[str, ...] | None = None
    """By default, its name or, if it has none, that of the record that it belongs to."""
    prefetch: tuple["str | models.Prefetch[Any]", ...] = ()
    """The relations that the columns' properties read."""


@dataclass(frozen=True)
class Pages:
    """What a rule area adds to the pages that every kind has."""

    initial: Callable[[MemberRequest], Mapping[str, Any]] | None = None
    """Starting values for the form that adds one, and anything else that its template shows."""
    detail: Callable[[MemberRequest, Any], Mapping[str, Any]] | None = None
    """More context for the record's own template, `<app>/<model>_detail.html`."""
    suits: Callable[[Any], bool] | None = None
    """Given a record that it would belong to, whether that one's page should offer to add one."""


@dataclass(frozen=True)
class Imports:
    """How a kind's records are read from a spreadsheet, and written to one."""

    table: str = ""
    """The name of its table in an import, if it can be imported."""
    headings: Mapping[str, Heading] = field(default_factory=dict)
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By field, what plants also call it. Those of `name` serve in every table that names such a record."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Values for a record that an import adds, where the table gives none."""
    creates: tuple[str, ...] = ()
    """Foreign keys whose target an import adds, if the table names one that is not on record."""
    filled_in: tuple[str, ...] = ()
    """Fields that the record fills in when they are empty, so that an empty cell does not clear them."""
    matched_by: tuple[str, ...] = ()
    """The fields by which an import finds a record, if its key means nothing to people."""
    exported_if: Mapping[str, Any] = field(default_factory=dict)
    """Lookups that pick the records which an import could make again, for the organization's workbook."""
    spreadsheet_dates: Mapping[str, Callable[[date], str]] = field(default_factory=dict)
    """For text fields that spreadsheets turn into dates: what was typed, or "" if that cannot be told."""
    months: tuple[str, ...] = ()
    """Date fields that hold a month's first day. A table may give any day of it, or the month alone."""
    spelled: Mapping[str, Callable[[str], str]] = field(default_factory=dict)
    """For text fields that the record respells: the text as it is stored, by which a row finds its record."""
    import_warnings: Callable[[Any, Mapping[str, Any]], Iterable[tuple[str, str]]] | None = None
    """Given a record that an import changed and its earlier state: each field that looks amiss, and why."""


@dataclass(frozen=True, eq=False)
class Kind:
    model: type[Record]
    fields: tuple[str, ...]
    """What people enter, in the order of the form."""
    about: str
    """One or two sentences for the top of the list."""
    listing: Listing
    pages: Pages = Pages()
    imports: Imports = field(default_factory=Imports)
    section: str = ""
    """The part of the menu that links to the list."""
    needs: Needs = None
    """The feature that a source's rule must have. An organization with no such source is not shown it."""
    only: Mapping[str, Needs] = field(default_factory=dict)
    """The fields and columns that only a further feature calls for. Others keep the default."""
    offered: Mapping[str, Callable[[Collection[str]], Collection[str]]] = field(default_factory=dict)
    """For fields whose choices differ by rule: a function from some rules to the values that they allow.

    If it gives a mapping, that has their labels under those rules.
    """
    derived: tuple[str, ...] = ()
    """Fields that Ventbook sets, and shows."""
    fixed: tuple[str, ...] = ()
    """Fields that cannot be changed once stored."""
    lines: tuple[Lines, ...] = ()
    variants: tuple[Variants, ...] = ()
    writers: frozenset[Role] = WRITERS
    """Who may edit it directly. With nobody, only use cases write it."""
    addable: bool = True
    retirable: bool = True
    owned_by: tuple[str, ...] = ()
    """Foreign keys to records that it is part of: it shows in their history and retires with them."""
    outlives: tuple[str, ...] = ()
    """Foreign keys to records that may be retired while it stays."""
    check: Check | None = None
    """Rules over several rows. Runs on the records that a change touched, once all are stored."""
    check_edits: Callable[["Change", Sequence["Edit"]], Iterable[Problem]] | None = None
    """Rules that depend on what was edited, or why. Runs on the kind's edits, once every `check` passes."""
    happened: str = ""
    """For records known by a name: the field that says when. An import asks about a row that moves it."""

    @property
    def name(self) -> str:
        return str(self.model._meta.model_name)

    @property
    def label(self) -> str:
        return self.model._meta.label_lower

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def plural(self) -> str:
        return str(self.model._meta.verbose_name_plural)

    @property
    def slug(self) -> str:
        return slugify(self.plural)

    @cached_property
    def key(self) -> tuple[str, ...]:
        for constraint in self.model._meta.constraints:
            if isinstance(constraint, models.UniqueConstraint) and constraint.name.endswith("_key"):
                return tuple(constraint.fields[1:])
        return ()

    @cached_property
    def filters(self) -> tuple[str, ...]:
        usual = (self.model.belongs_to,) if self.model.belongs_to else ()
        return usual if self.listing.filters is None else self.listing.filters

    @cached_property
    def search(self) -> tuple[str, ...]:
        is_named = any(own.name == "name" for own in self.model._meta.fields)
        usual = ("name" if is_named else f"{self.model.belongs_to}__name",)
        return usual if self.listing.search is None else self.listing.search

    @property
    def dated(self) -> bool:
        return issubclass(self.model, DatedRecord)

    @property
    def leaves_service(self) -> bool:
        return issubclass(self.model, DatedRecord) and self.model.leaves_service

    @cached_property
    def dated_names(self) -> list[str]:
        """The fields and lines that have a value on each day."""
        if not issubclass(self.model, DatedRecord):
            return []
        constant = {*self.key, *self.fixed, *self.model.undated}
        return [name for name in (*self.fields, *(line.name for line in self.lines)) if name not in constant]

    def field(self, name: str) -> "models.Field[Any, Any]":
        return model_field(self.model, name)

    def about_under(self, rules: Collection[str] = ()) -> str:
        return worded(self.about, rules, self.needs)

    def foreign_to(self, rules: Collection[str]) -> set[str]:
        """The fields and columns that none of these rules calls for."""
        return {name for name, own in self.only.items() if not concerns(own, rules)}

    def choices_under(self, name: str, rules: Collection[str]) -> list[tuple[Any, Any]]:
        allowed = self.offered[name](rules)
        labels = allowed if isinstance(allowed, Mapping) else {}
        return [
            (key, labels.get(key, label)) for key, label in choices_of(self.field(name)) if key in allowed
        ]

    def url(self, action: str = "list", **parameters: object) -> str:
        return org_url(f"{self.name}-{action}", **parameters)

    def queryset(self) -> models.QuerySet[Any]:
        """Current and retired records, with what their names and places need."""
        return self._joined.all()

    @cached_property
    def _joined(self) -> models.QuerySet[Any]:
        rows = self.model.everything.all()
        return rows.select_related(*self.joins) if self.joins else rows

    @cached_property
    def joins(self) -> list[str]:
        related = {self.model.path_to_place()}
        for relation in tenant_relations(self.model):
            related.add(relation.name)
            if parent := getattr(target_of(relation), "belongs_to", ""):
                related.add(f"{relation.name}__{parent}")
        return sorted(related - {""})

    def referrers(self) -> Iterator[tuple["Kind", str]]:
        """The kinds that point at this one, each with the name of its foreign key."""
        for kind in KINDS.values():
            for relation in tenant_relations(kind.model):
                if target_of(relation) is self.model:
                    yield kind, relation.name


Referrer = tuple[Kind, str]


def pointing_at(kind: Kind, keys: Any, referrers: Sequence[Referrer]) -> list[Referrer]:
    """The referrers that have a row, current or retired, for any of some records.

    Most have none, and this one query is much quicker than asking each for its rows.
    """
    rows = list(_probe(kind, tuple(referrers)).filter(pk__in=keys)) if referrers else []
    return [referrer for n, referrer in enumerate(referrers) if any(row[n] for row in rows)]


@cache
def _probe(kind: Kind, referrers: tuple[Referrer, ...]) -> models.QuerySet[Any]:
    rows = (other.model.everything.filter(**{link: models.OuterRef("pk")}) for other, link in referrers)
    return kind.model.everything.order_by().values_list(*map(models.Exists, rows)).distinct()


def choices_of(field: "models.Field[Any, Any]") -> list[tuple[Any, Any]]:
    """Each value with its label, out of any groups."""
    groups = (label if isinstance(label, list) else [(value, label)] for value, label in field.choices or ())
    return [choice for group in groups for choice in group]


def model_field(model: type[models.Model], name: str) -> "models.Field[Any, Any]":
    found = model._meta.get_field(name)
    assert isinstance(found, models.Field)
    return found


KINDS: dict[str, Kind] = {}
"""By model label, in the order declared."""


def declare(*kinds: Kind) -> None:
    for kind in kinds:
        KINDS[kind.label] = kind
        for lines in kind.lines:
            setattr(kind.model, lines.name, HeldOrStored(kind.model, lines.name))


def kinds_under(rules: Collection[str]) -> list[Kind]:
    return [kind for kind in KINDS.values() if concerns(kind.needs, rules)]


def kind_of(record: models.Model | type[models.Model]) -> Kind:
    return KINDS[record._meta.label_lower]


def add_url(model: type[Record], **given: object) -> str:
    """The form for a new record, with some fields filled in. A record may be given in place of its key."""
    query = urlencode({name: getattr(value, "pk", value) for name, value in given.items()})
    return f"{kind_of(model).url('add')}?{query}".removesuffix("?")
