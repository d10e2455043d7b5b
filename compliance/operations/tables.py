"""Every table's rows as JSON that SQLite and PostgreSQL both take back unchanged.

Not `dumpdata`: it cuts times to milliseconds, which breaks the history's hashes, and saves row by row.
"""

import base64
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from django.apps import apps
from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import connection, models
from django.db.models.functions import Cast

from compliance.tenancy.current import ACROSS_TENANTS
from compliance.tenancy.models import TenantModel

Model = type[models.Model]

MADE_AGAIN = ("auth", "contenttypes", "sessions")
"""`migrate` fills the first two, and nothing points at them. People sign in again."""
DOCUMENTS = ("TextField", "JSONField")
"""Copied as the text that the database holds, since parsing it and writing it again could respell it."""
PLAIN = (models.CharField, models.IntegerField, models.FloatField, models.BooleanField, models.ForeignKey)
ROWS_AT_ONCE = 200


def kept(registry: Apps = apps) -> dict[str, Model]:
    """By table name, from the registry, so that a new model is in the next backup."""
    return {
        model._meta.db_table: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.app_label not in MADE_AGAIN and model._meta.managed and not model._meta.proxy
    }


def _fields(model: Model) -> list["models.Field[Any, Any]"]:
    stored = (field for field in model._meta.local_concrete_fields if not field.generated)
    return sorted(stored, key=lambda field: str(field.column))


def columns(model: Model) -> list[str]:
    return [str(field.column) for field in _fields(model)]


def everything(model: Model) -> models.QuerySet[Any]:
    return model.everything.across_tenants() if issubclass(model, TenantModel) else model._base_manager.all()


def lines(model: Model) -> Iterator[bytes]:
    """Each row as a JSON array, in the order of `columns`."""
    wanted = [
        Cast(field.attname, models.TextField()) if field.get_internal_type() in DOCUMENTS else field.attname
        for field in _fields(model)
    ]
    encoder = json.JSONEncoder(separators=(",", ":"), default=_as_text)
    for row in everything(model).order_by("pk").values_list(*wanted).iterator(ROWS_AT_ONCE):
        yield f"{encoder.encode(row)}\n".encode()


def _as_text(value: object) -> str:
    """As the field's `to_python` reads it."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _preparer(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    if isinstance(field, PLAIN) or field.get_internal_type() in DOCUMENTS:
        return lambda value: value
    return lambda value: field.get_db_prep_save(field.to_python(value), connection)


def insert(model: Model, rows: Iterable[bytes]) -> None:
    """Store what `lines` gave, with the same keys."""
    quote, preparers = connection.ops.quote_name, [_preparer(field) for field in _fields(model)]
    names = ", ".join(map(quote, columns(model)))
    into = f"INSERT {ACROSS_TENANTS} INTO {quote(model._meta.db_table)} ({names})"
    one_row, remaining = f"({', '.join(['%s'] * len(preparers))})", iter(rows)
    with connection.cursor() as cursor:
        while some := list(islice(remaining, ROWS_AT_ONCE)):
            values = [
                prepare(value)
                for line in some
                for prepare, value in zip(preparers, json.loads(line), strict=True)
            ]
            cursor.execute(f"{into} VALUES {', '.join([one_row] * len(some))}", values)


def empty() -> None:
    """Erase every row. Sessions go too: their users' keys may be other people's from now on."""
    connection.check_constraints()  # PostgreSQL will not truncate a table with checks pending.
    names = [*kept(), apps.get_model("sessions.Session")._meta.db_table]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names, reset_sequences=True))


def finish(filled: Mapping[str, Model]) -> None:
    """Check the foreign keys, and make new keys follow those that were inserted."""
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(filled.values())):
            cursor.execute(statement.replace("SELECT", f"SELECT {ACROSS_TENANTS}", 1))
        if connection.vendor == "postgresql":
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, filled))}")
