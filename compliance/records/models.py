from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any, ClassVar, NoReturn, Self, TypeVar

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.db import models

from calculations.units import Measured
from compliance.history.documents import DocumentField
from compliance.history.triggers import ALWAYS
from compliance.records.quantities import QuantityField
from compliance.records.regulations import Regulation, installed
from compliance.tenancy.current import current_organization, org_url
from compliance.tenancy.models import Place, TenantManager, TenantModel


class Row(TenantModel):
    """A row that people fill in."""

    as_entered = models.JSONField(default=dict, editable=False, blank=True)
    """Each quantity as it was typed, by field name: {"volume": "7000 gal"}."""

    points_elsewhere: ClassVar[tuple[str, ...]] = ()
    """Foreign keys whose record may have another parent than the one that this row names in an import."""
    named_apart: ClassVar[tuple[str, ...]] = ()
    """Foreign keys to a kind of which an import's row also names another record. Each has its own column."""

    class Meta(TenantModel.Meta):
        abstract = True

    def entered(self, name: str) -> str | None:
        """A quantity as typed, or in its base unit if nobody typed it."""
        value = getattr(self, name)
        if value is None:
            return None
        if isinstance(value, Measured):
            return value.entered
        text: str = self.as_entered.get(name) or f"{value:.15g} {quantities(type(self))[name].dimension.base}"
        return text

    def require(self, names: Sequence[str], message: str) -> None:
        """For `clean`: refuse the row, with the message on each of these fields that is empty."""
        if lacking := [name for name in names if getattr(self, name) in (None, "")]:
            raise ValidationError(dict.fromkeys(lacking, message))

    def keep_entered(self) -> None:
        """Bring `as_entered` into line with the values now assigned."""
        kept = {}
        for name, field in quantities(type(self)).items():
            value, earlier = getattr(self, name), self.as_entered.get(name)
            typed = value.entered if isinstance(value, Measured) else None
            same_unit = typed is None or (earlier and earlier.split(" ", 1)[1] == typed.split(" ", 1)[1])
            if earlier and same_unit and Measured.parse(earlier, field.dimension) == value:
                kept[name] = earlier  # "7000.0 gal" is no change from "7000 gal".
            elif typed:
                kept[name] = typed
        self.as_entered = kept


@cache
def quantities(model: type[Row]) -> dict[str, QuantityField]:
    return {field.name: field for field in model._meta.fields if isinstance(field, QuantityField)}


@cache
def documents(model: type[Row]) -> list[str]:
    """The fields that are too large to read for a list."""
    return [field.name for field in model._meta.fields if isinstance(field, DocumentField)]


R = TypeVar("R", bound="Record")


class CurrentManager(TenantManager[R]):
    conditions = {"retired_at": None}


class Record(Row):
    """A row with a history. It is changed only through `changes.change`, and retired, never erased."""

    refuse_delete_when = ALWAYS
    belongs_to: ClassVar[str] = ""
    """The foreign key that leads towards the record's site."""
    named_with: ClassVar[tuple[str, ...]] = ()
    """The foreign keys whose names its full name gives, if not its parent's."""
    past_fields: ClassVar[tuple[str, ...]] = ()
    """The days and times of what has happened, as opposed to what is planned. None can be in the future."""
    logged_on: ClassVar[str] = ""
    """For an entry of a running log, the field that places it there. It is neither future nor long past."""

    held_lines: Mapping[str, Sequence["Part"]] = {}
    """By related name, the lines that it has in place of the stored ones, such as those of another day."""

    version = models.PositiveIntegerField(default=1, editable=False)
    retired_at = models.DateTimeField(null=True, blank=True, editable=False)

    objects: ClassVar[CurrentManager[Self]] = CurrentManager()

    class Meta(Row.Meta):
        abstract = True

    def __str__(self) -> str:
        return str(getattr(self, "name", None) or f"{self._meta.verbose_name} {self.pk}")

    def get_absolute_url(self) -> str:
        return org_url(f"{self._meta.model_name}-detail", pk=self.pk)

    @property
    def is_final(self) -> bool:
        """Whether the write path refuses any further change."""
        return False

    def likely(self, relation: str) -> models.Q:
        """Which records a form should offer for a foreign key, given the record's parent."""
        return models.Q()

    def goes_with(self, named: Sequence["Record"]) -> bool:
        """Whether an import's row that names these records can mean this one, whose parent is another."""
        return True

    @property
    def parent(self) -> "Record | None":
        try:
            return getattr(self, self.belongs_to) if self.belongs_to else None
        except ObjectDoesNotExist:
            return None

    @property
    def full_name(self) -> str:
        """The name with enough context to tell it from its namesakes in a list."""
        owners = [getattr(self, name) for name in self.named_with] or [self.parent]
        return _full_name(self, *owners)

    @classmethod
    def full_names(
        cls, records: models.QuerySet[Any], most: int | None = None, also: Sequence[int] = ()
    ) -> list[tuple[int, str]]:
        """The keys and full names of the first records, and `also` of some more, for a list of choices."""
        own, keys = records, None
        if most is not None:  # Sort the keys alone, and join only the few that are listed.
            keys = list(dict.fromkeys([*records.values_list("pk", flat=True)[:most], *also]))
            own = records.order_by().filter(pk__in=keys)
        links = cls.named_with or filter(None, [cls.belongs_to])
        owners = {f"{link}__name": cls._meta.get_field(link).related_model for link in links}
        if cls.full_name is Record.full_name and all(map(_plainly_named, [cls, *owners.values()])):
            rows = own.values_list("pk", "name", *owners)  # No record need be built.
            names = {pk: _full_name(*row) for pk, *row in rows}
        else:
            names = {record.pk: record.full_name for record in own.defer(*documents(cls))}
        return [(key, names[key]) for key in keys or names if key in names]

    @property
    def place(self) -> Place:
        """Whose clock and units the record is shown in."""
        if isinstance(self, Place):
            return self
        return parent.place if (parent := self.parent) else current_organization()

    @property
    def source_rule(self) -> str:
        """The rule of the affected source that it belongs to. Empty if it belongs to none."""
        return parent.source_rule if (parent := self.parent) else ""

    @property
    def regulation(self) -> Regulation:
        """The rule of its affected source. Only for a record that belongs to one."""
        return installed()[self.source_rule]

    @property
    def source_records_start(self) -> date | None:
        """The first day that its affected source's records cover, if it belongs to one."""
        return parent.source_records_start if (parent := self.parent) else None

    @classmethod
    def path_to_rule(cls) -> str:
        """The lookup that reaches `source_rule` in a query."""
        if not cls.belongs_to:
            return ""
        parent: Any = cls._meta.get_field(cls.belongs_to).related_model
        return f"{cls.belongs_to}__{rest}" if (rest := parent.path_to_rule()) else ""

    @classmethod
    def path_to_place(cls) -> str:
        """The `select_related` path that makes `place` free."""
        if not cls.belongs_to:
            return ""
        parent: Any = cls._meta.get_field(cls.belongs_to).related_model
        return "__".join(filter(None, (cls.belongs_to, parent.path_to_place())))


class DatedRecord(Record):
    """An input of calculations, whose fields have a value on each day. See `records.dates`."""

    undated: ClassVar[tuple[str, ...]] = ()
    """Fields that hold for all days, as its key and its fixed fields do. An edit of one is a correction."""
    leaves_service: ClassVar[bool] = False
    """Whether it can be added or retired from a day. Otherwise it counts on all days, or none."""

    dated_values = models.JSONField(default=dict, editable=False, blank=True)
    """The `dates.steps` of each field that has had, or will have, more than one value."""

    shown_for: date | None = None
    """On a copy that is being edited: the day whose values it has."""

    class Meta(Record.Meta):
        abstract = True


def _full_name(name: object, *owners: object) -> str:
    context = ", ".join(str(owner) for owner in owners if owner)
    return f"{name} ({context})" if context else str(name)


def _plainly_named(model: Any) -> bool:
    named = any(field.name == "name" and not field.blank for field in model._meta.fields)
    return named and model.__str__ is Record.__str__


class HeldLines(models.Manager[Any]):
    def __init__(self, parts: Sequence["Part"]) -> None:
        super().__init__()
        self.parts = parts

    def all(self) -> Any:
        return self.parts

    def get_queryset(self) -> NoReturn:
        raise TypeError("A query would give the stored lines, not those of the record's day. Use all().")


class HeldOrStored:
    """Wraps a related name, such as `mixture.components`, so that it gives any `held_lines` of the record."""

    def __init__(self, model: type[Record], name: str) -> None:
        self.name, self.stored = name, getattr(model, name)

    def __get__(self, record: Record | None, model: type[Record] | None = None) -> Any:
        held = record.held_lines.get(self.name) if record else None
        return self.stored.__get__(record, model) if held is None else HeldLines(held)

    def __set__(self, record: Record, value: object) -> None:
        self.stored.__set__(record, value)


class Part(Row):
    """A line of a record, such as a mixture's component. Its history is the record's."""

    class Meta(Row.Meta):
        abstract = True
        ordering = ["pk"]


def natural_key(*fields: str) -> models.UniqueConstraint:
    """What tells current records apart, for people and for imports."""
    return models.UniqueConstraint(
        fields=["organization", *fields],
        condition=models.Q(retired_at=None),
        name="%(app_label)s_%(class)s_key",
    )
