"""Database triggers that refuse to change what is final, on SQLite and PostgreSQL.

A model opts in with `refuse_update_when` and `refuse_delete_when`: SQL conditions on the `OLD`
row, or for an update on the `NEW` one too.

The triggers are made after every `migrate`, not in a migration, because SQLite alters a table by
copying it and would silently drop them.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import connections, transaction

from compliance.tenancy.models import Organization, User

ALWAYS = "1 = 1"
MESSAGE = "Ventbook refuses to change or erase this row"


def _rules() -> Iterator[tuple[str, str, str]]:
    for named_in_the_history in (Organization, User):
        yield named_in_the_history._meta.db_table, "delete", ALWAYS
    for model in apps.get_models():
        for event in ("update", "delete"):
            if condition := getattr(model, f"refuse_{event}_when", None):
                yield model._meta.db_table, event, condition


def lift(*, using: str, plan: object = None, **kwargs: Any) -> None:
    """Drop the triggers, so that migrations can reshape the rows."""
    if plan:
        drop(using=using)


def drop(*, using: str) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS ventbook_refuse CASCADE")
        else:
            for table, event, _ in _rules():
                cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}")


def install(*, using: str, **kwargs: Any) -> None:
    connection = connections[using]
    tables = connection.introspection.table_names()
    statements = _postgresql if connection.vendor == "postgresql" else _sqlite
    with transaction.atomic(using), connection.cursor() as cursor:
        for table, event, condition in _rules():
            for statement in statements(table, event, condition) if table in tables else ():
                cursor.execute(statement)


def missing(*, using: str) -> list[tuple[str, str]]:
    """Each table and event that should be refused and has no working trigger."""
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        present = {name for (name,) in cursor.fetchall()}
    return [(table, event) for table, event, _ in _rules() if f"{table}_no_{event}" not in present]


def _sqlite(table: str, event: str, condition: str) -> Iterator[str]:
    yield f"DROP TRIGGER IF EXISTS {table}_no_{event}"  # Its condition may have changed.
    yield (
        f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} WHEN {condition} "
        f"BEGIN SELECT RAISE(ABORT, '{MESSAGE} of {table}'); END"
    )


def _postgresql(table: str, event: str, condition: str) -> Iterator[str]:
    yield (
        "CREATE OR REPLACE FUNCTION ventbook_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE} of ' || TG_TABLE_NAME; END $$"
    )
    yield (
        f"CREATE OR REPLACE TRIGGER {table}_no_{event} BEFORE {event} ON {table} "
        f"FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION ventbook_refuse()"
    )
    if event == "delete":
        yield (
            f"CREATE OR REPLACE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table} "
            "EXECUTE FUNCTION ventbook_refuse()"
        )
