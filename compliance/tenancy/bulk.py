"""Writing thousands of rows at once.

`bulk_create` spends most of its time building SQL for each value, and `bulk_update` is slower still. Here a
statement is built once, and only values that the driver cannot take as they are go through their field.
"""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

from compliance.tenancy.models import TenantModel, guard, tenant_relations

VALUES_IN_A_STATEMENT = 10_000
PLAIN_FIELDS = (models.CharField, models.TextField, models.IntegerField, models.ForeignKey)


def insert(rows: Sequence[TenantModel]) -> None:
    """Store new rows of one model, and give them their keys. No field may rely on `pre_save`."""
    if not rows:
        return
    guard(rows)
    table, columns, values = _laid_out(rows)
    one_row, size = f"({', '.join(['%s'] * len(columns))})", VALUES_IN_A_STATEMENT // len(columns)
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        for start in range(0, len(rows), size):
            some = values[start : start + size]
            cursor.execute(
                f"INSERT INTO {table} ({', '.join(columns)}) VALUES {', '.join([one_row] * len(some))} "
                "RETURNING id",
                [value for row in some for value in row],
            )
            # Keys rise in the order of the rows, whatever order they are returned in.
            for row, (key,) in zip(rows[start : start + size], sorted(cursor.fetchall()), strict=True):
                row.pk, row._state.adding, row._state.db = key, False, DEFAULT_DB_ALIAS


def insert_values(
    model: type[TenantModel], names: Sequence[str], rows: Sequence[tuple[Any, ...]], /, **shared: Any
) -> None:
    """Store rows for the current organization, from values that the driver takes as they are.

    `shared` is the same for all. Only it is guarded, so no other value may point at a tenant row.
    """
    assert not any(field.name in names for field in tenant_relations(model))
    guard([common := model(**shared)])
    connection = connections[DEFAULT_DB_ALIAS]
    fields = {name: field for field in model._meta.fields for name in (field.name, field.attname)}
    quote = connection.ops.quote_name
    given = [fields[name] for name in ("organization", *shared)]
    columns = [quote(str(field.column)) for field in (*given, *(fields[name] for name in names))]
    same = tuple(field.get_db_prep_save(getattr(common, field.attname), connection) for field in given)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(columns)}) "
            f"VALUES ({', '.join(['%s'] * len(columns))})",
            [same + row for row in rows],
        )


def update(rows: Sequence[TenantModel]) -> None:
    """Store every field of existing rows of one model."""
    if not rows:
        return
    guard(rows)
    table, columns, values = _laid_out(rows)
    settings = ", ".join(f"{column} = %s" for column in columns)
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.executemany(
            f"UPDATE {table} SET {settings} WHERE id = %s AND organization_id = %s",
            [(*own, row.pk, row.organization_id) for row, own in zip(rows, values, strict=True)],
        )


def _laid_out(rows: Sequence[TenantModel]) -> tuple[str, list[str], list[tuple[Any, ...]]]:
    meta, quote = rows[0]._meta, connections[DEFAULT_DB_ALIAS].ops.quote_name
    fields = [field for field in meta.fields if not (field.primary_key or field.generated)]
    for row in rows:
        row._prepare_related_fields_for_save("save")  # type: ignore[attr-defined]
    columns = [map(_preparer(field), map(attrgetter(field.attname), rows)) for field in fields]
    return (
        quote(meta.db_table),
        [quote(str(field.column)) for field in fields],
        list(zip(*columns, strict=True)),
    )


def _preparer(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    prepare = partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])
    if isinstance(field, PLAIN_FIELDS):
        return lambda value: value if value is None or type(value) in (int, str) else prepare(value)
    if isinstance(field, models.FloatField):
        return lambda value: None if value is None else float(value)
    last: tuple[Any, Any] = object(), None

    def prepare_unless_repeated(value: Any) -> Any:
        nonlocal last
        if value is not last[0]:
            last = value, prepare(value)
        return last[1]

    return prepare_unless_repeated
