"""Storing rows whose values were made ready beforehand, so that little is left to do under the write lock.

`bulk_create` and `save` build each row's SQL as they store it. That was a third of a load's profile,
all under the lock. This way, 100,000 batches and their history take 2 s of CPU to insert on SQLite.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

from compliance.tenancy.current import current_organization
from compliance.tenancy.models import TenantModel, guard

Values = tuple[Any, ...]
"""A row's columns as the database takes them."""

ROWS_AT_ONCE = 200


@cache
def _fields(model: type[TenantModel]) -> list["models.Field[Any, Any]"]:
    return [field for field in model._meta.fields if not (field.primary_key or field.generated)]


def names_of(model: type[TenantModel]) -> list[str]:
    """The fields that `values_of` gives, in order."""
    return [field.name for field in _fields(model)]


def values_of(rows: Sequence[TenantModel]) -> Iterator[Values]:
    """For `insert` or `update`. Raises `WrongTenant` as saving would."""
    guard(rows)
    database = connections[DEFAULT_DB_ALIAS]
    for row in rows:
        yield tuple(
            [
                None if (value := getattr(row, f.attname)) is None else f.get_db_prep_save(value, database)
                for f in _fields(type(row))
            ]
        )


def insert(model: type[TenantModel], rows: Sequence[Values], names: Sequence[str] = ()) -> list[int]:
    """Add rows, and give their keys. The values are those of the named fields, or from `values_of`."""
    fields: Sequence[Any] = [*map(model._meta.get_field, names)] or _fields(model)
    into = f"INSERT INTO {_quoted(model._meta.db_table)} ({', '.join(_quoted(f.column) for f in fields)})"
    one_row, keys = f"({', '.join(['%s'] * len(fields))})", list[int]()
    with connection.cursor() as cursor:
        for start in range(0, len(rows), ROWS_AT_ONCE):
            some = rows[start : start + ROWS_AT_ONCE]
            cursor.execute(
                f"{into} VALUES {', '.join([one_row] * len(some))} RETURNING id", [*chain.from_iterable(some)]
            )
            keys += sorted(key for (key,) in cursor.fetchall())
    return keys


def update(model: type[TenantModel], rows: Sequence[tuple[int, Values]]) -> None:
    """Replace the values of the rows with these keys, in order."""
    columns = ", ".join(f"{_quoted(field.column)} = %s" for field in _fields(model))
    statement = f"UPDATE {_quoted(model._meta.db_table)} SET {columns} WHERE organization_id = %s AND id = %s"
    own = current_organization().pk
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(statement, [(*values, own, key) for key, values in rows])


def _quoted(name: object) -> str:
    return connection.ops.quote_name(str(name))
