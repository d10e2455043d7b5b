from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, Self, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import connection, models

from compliance.tenancy.current import CurrentTenant, EveryTenant, WrongTenant, current_organization
from compliance.tenancy.organizations import Organization, Place, time_zones  # noqa: F401 (exported)


class User(AbstractBaseUser):
    """One login, which may belong to several organizations."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=150, blank=True)
    session_generation = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return f"{self.name} ({self.email})" if self.name else self.email

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}.{self.session_generation}"

    def end_sessions(self) -> None:
        self.session_generation += 1
        self.save(update_fields=["session_generation"])


T = TypeVar("T", bound="TenantModel")


class TenantQuerySet(models.QuerySet[T]):
    """Checks the writes that do not pass through `save`."""

    def bulk_create(self, objs: Iterable[T], *args: Any, **kwargs: Any) -> list[T]:
        rows = list(objs)
        guard(rows)
        return super().bulk_create(rows, *args, **kwargs)

    def bulk_update(self, objs: Iterable[T], *args: Any, **kwargs: Any) -> int:
        raise NotImplementedError("bulk_update cannot be checked for another tenant's rows; use save.")

    def update(self, **values: Any) -> int:
        if related := [name for name in values if self.model._meta.get_field(name).is_relation]:
            raise WrongTenant(f"Change {related[0]} with save, which checks whose row it points at.")
        return super().update(**values)


@cache
def _tenants_rows(model: type[T], **conditions: object) -> TenantQuerySet[T]:
    """For managers to copy, which is several times quicker than filtering. It is never itself evaluated."""
    rows: TenantQuerySet[T] = TenantQuerySet(model)
    return rows.filter(organization_id=CurrentTenant()).filter(**conditions)


class TenantManager(models.Manager[T]):
    conditions: ClassVar[Mapping[str, object]] = {}
    """What a subclass asks of a row, besides that it is the tenant's."""

    def get_queryset(self) -> TenantQuerySet[T]:
        return _tenants_rows(self.model, **self.conditions).using(self._db)

    def across_tenants(self) -> TenantQuerySet[T]:
        """Every organization's rows. This is the only way to reach them."""
        rows: TenantQuerySet[T] = TenantQuerySet(self.model, using=self._db)
        return rows.filter(EveryTenant()) if connection.vendor == "postgresql" else rows


class TenantModel(models.Model):
    """A row that belongs to one organization."""

    organization = models.ForeignKey(Organization, models.PROTECT, editable=False, related_name="+")

    objects: ClassVar[TenantManager[Self]] = TenantManager()
    everything: ClassVar[TenantManager[Self]] = TenantManager()
    """All of the tenant's rows, whatever a subclass's `objects` leaves out. Relations use it too."""

    class Meta:
        abstract = True
        base_manager_name = "everything"

    def save(self, *args: Any, **kwargs: Any) -> None:
        guard([self])
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        guard([self])
        return super().delete(*args, **kwargs)


def target_of(field: "models.Field[Any, Any]") -> type[Any]:
    """The model that a foreign key points at."""
    assert isinstance(field.related_model, type)
    return field.related_model


@cache
def tenant_relations(model: type[models.Model]) -> list["models.ForeignKey[Any, Any]"]:
    """A model's foreign keys to other tenant rows."""
    return [
        field
        for field in model._meta.fields
        if isinstance(field, models.ForeignKey) and issubclass(target_of(field), TenantModel)
    ]


def guard(rows: Sequence[TenantModel]) -> None:
    """Give new rows to the current organization; refuse any that is, or points at, another's."""
    own = current_organization().pk
    by_model: dict[type[TenantModel], list[TenantModel]] = defaultdict(list)
    for row in rows:
        row.organization_id = row.organization_id or own
        if row.organization_id != own:
            raise WrongTenant(f"This {row._meta.verbose_name} belongs to another organization.")
        by_model[type(row)].append(row)
    for model, alike in by_model.items():
        for field in tenant_relations(model):
            # One query for the targets that are not loaded yet. It finds none of another organization's.
            models.prefetch_related_objects([row for row in alike if getattr(row, field.attname)], field.name)
            for row in alike:
                target, key = getattr(row, field.name, None), getattr(row, field.attname)
                if (target or key) and getattr(target, "organization_id", 0) != own:
                    raise WrongTenant(f"This {field.verbose_name} belongs to another organization.")
                if target and not key:  # It was stored after it was assigned.
                    setattr(row, field.name, target)
