"""The state that the database is in, on SQLite and PostgreSQL."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.apps import apps
from django.db import Error, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

LOCK_NOT_AVAILABLE, DEADLOCK_DETECTED = "55P03", "40P01"


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def create_tables() -> None:
    """Give an empty database today's tables at once. Running the migrations takes half a minute."""
    if connection.introspection.table_names():
        return
    executor = MigrationExecutor(connection)
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        editor.create_model(executor.recorder.Migration)
        for app, name in executor.loader.disk_migrations:
            executor.recorder.record_applied(app, name)


def refresh_statistics() -> None:
    """For SQLite's query planner. PostgreSQL does this by itself."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            # Before SQLite 3.46, `PRAGMA optimize` looks only at tables that this connection has read.
            # No organization is taken to have more rows than this. With fewer, a long list is sorted whole.
            cursor.execute("PRAGMA analysis_limit = 20000")
            cursor.execute("ANALYZE")


def is_busy(error: BaseException | None) -> bool:
    """Whether a write gave up waiting for another, and so stored nothing and can be sent again."""
    if not isinstance(error, OperationalError):
        return False
    state = getattr(error.__cause__, "sqlstate", None)
    name = getattr(error.__cause__, "sqlite_errorname", "")
    return state in (LOCK_NOT_AVAILABLE, DEADLOCK_DETECTED) or name.startswith("SQLITE_BUSY")


@contextmanager
def impatient() -> Iterator[None]:
    """Wait only a second for a lock. Not on SQLite, where whoever holds it holds up all other work too."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SET lock_timeout = '1s'")
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute("RESET lock_timeout")
