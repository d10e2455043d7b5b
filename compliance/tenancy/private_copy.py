"""A copy of the database in which long work can be tried without holding anybody up.

SQLite has one write lock for a file, so the file is copied. On PostgreSQL, each table is copied as it is
first written to, into a temporary table of the same name, which hides the real one from this connection.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction

from compliance.tenancy.current import current_organization
from compliance.tenancy.models import TenantModel

UNNAMED_FILE = "file:"
"""SQLite erases such a database when it is closed, even by a process that is killed."""
_WRITES_TO = re.compile(r'(?:INSERT INTO|UPDATE|DELETE FROM) "(\w+)"')
_in_use: ContextVar[bool] = ContextVar("in a private copy", default=False)


def is_in_use() -> bool:
    return _in_use.get()


@contextmanager
def private_copy() -> Iterator[None]:
    """In the block, the current organization's rows are as they are now, and what is written is lost.

    It must be entered outside any transaction.
    """
    token = _in_use.set(True)
    try:
        with _of_the_tables() if connection.vendor == "postgresql" else _of_the_file():
            yield
            transaction.set_rollback(True)
    finally:
        _in_use.reset(token)


@contextmanager
def _of_the_file() -> Iterator[None]:
    real = connections[DEFAULT_DB_ALIAS]
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as copy:
        copy.settings_dict = real.settings_dict | {"NAME": UNNAMED_FILE}
        real.ensure_connection()
        copy.ensure_connection()
        real.connection.backup(copy.connection)
        connections[DEFAULT_DB_ALIAS] = copy
        try:
            with transaction.atomic():
                yield
        finally:
            connections[DEFAULT_DB_ALIAS] = real


@contextmanager
def _of_the_tables() -> Iterator[None]:
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        with connection.execute_wrapper(_copy_before_writing):
            yield


def _copy_before_writing(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
    if (written := _WRITES_TO.search(sql)) and (model := _models().get(written[1])):
        with connection.cursor() as cursor:
            # Asked each time, since rolling back to a savepoint drops the copies made after it.
            cursor.execute("SELECT to_regclass(%s)", [f"pg_temp.{written[1]}"])
            if cursor.fetchone() == (None,):
                _copy(cursor, model)
    return execute(sql, *arguments)


def _copy(cursor: Any, model: type[models.Model]) -> None:
    table, quote = model._meta.db_table, connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in model._meta.fields if not field.generated)
    own = f"organization_id = {current_organization().pk:d}" if issubclass(model, TenantModel) else "TRUE"
    cursor.execute(f"CREATE TEMPORARY TABLE copying (LIKE {table} INCLUDING ALL EXCLUDING IDENTITY)")
    cursor.execute(f"INSERT INTO copying ({columns}) SELECT {columns} FROM {table} WHERE {own}")
    cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
    cursor.execute("ALTER TABLE copying ALTER id SET DEFAULT nextval(%s)", cursor.fetchone())
    cursor.execute(f"ALTER TABLE copying RENAME TO {table}")
    cursor.execute(f"ANALYZE {table}")


@cache
def _models() -> dict[str, type[models.Model]]:
    return {model._meta.db_table: model for model in apps.get_models()}
