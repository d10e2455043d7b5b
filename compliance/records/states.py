"""A record's state as the history keeps it: plain JSON that needs no other row to be read."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from functools import cache
from typing import Any

from django.db import models

from compliance.history.documents import DocumentField, digest
from compliance.records.kinds import kind_of
from compliance.records.models import Part, Record, Row
from compliance.records.quantities import QuantityField
from compliance.tenancy.models import tenant_relations

State = dict[str, Any]
Parts = Mapping[str, Sequence[Part]]

BOOKKEEPING = {"id", "organization", "as_entered", "version"}


@cache
def kept_fields(model: type[Row]) -> list["models.Field[Any, Any]"]:
    return [field for field in model._meta.fields if field.name not in BOOKKEEPING]


def value_of(row: Row, field: "models.Field[Any, Any]") -> Any:
    value = getattr(row, field.name)
    if value is None:
        return None
    if isinstance(field, QuantityField):
        return {"si": float(value), "entered": row.entered(field.name)}
    if isinstance(field, DocumentField):
        return {"sha256": digest(value)}  # Documents are large, and their own rows are final.
    if isinstance(value, models.Model):
        return {"id": value.pk, "name": str(value)}
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    if isinstance(value, date):
        return value.isoformat()
    return value if isinstance(value, bool | int | float | list | dict) else str(value)


def stored_parts(record: Record) -> dict[str, list[Part]]:
    if record.pk is None:
        return {lines.name: [] for lines in kind_of(record).lines}
    return {lines.name: list(getattr(record, lines.name).all()) for lines in kind_of(record).lines}


def with_parts(records: models.QuerySet[Any]) -> models.QuerySet[Any]:
    """Fetch records' lines too, in one query for each kind of line."""
    for lines in kind_of(records.model).lines:
        related = [field.name for field in tenant_relations(lines.model) if field.name != lines.link]
        parts = lines.model.objects.select_related(*related) if related else lines.model.objects.all()
        records = records.prefetch_related(models.Prefetch(lines.name, parts))
    return records


def state_of(record: Record, parts: Parts | None = None) -> State:
    state = {field.name: value_of(record, field) for field in kept_fields(type(record))}
    parts = stored_parts(record) if parts is None else parts
    for lines in kind_of(record).lines:
        fields = [field for field in kept_fields(lines.model) if field.name != lines.link]
        state[lines.name] = [{f.name: value_of(part, f) for f in fields} for part in parts[lines.name]]
    return state


def without_names(value: Any) -> Any:
    """A state less the names of the records it points at, which change without it changing."""
    if isinstance(value, list):
        return [without_names(item) for item in value]
    if isinstance(value, dict):
        return value["id"] if "id" in value else {name: without_names(item) for name, item in value.items()}
    return value
