"""The state that the database is in, on SQLite and PostgreSQL."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from typing import Any

from django.conf import settings
from django.db import Error, OperationalError, connection, transaction

from compliance.config.waiting import NoRoom

LOCK_NOT_AVAILABLE, DEADLOCK_DETECTED = "55P03", "40P01"
_patience: ContextVar[float] = ContextVar("seconds to wait for a lock")


def configure(connection: Any, **signal: Any) -> None:
    """For each new connection to PostgreSQL. PgBouncer would refuse these as startup options."""
    if connection.vendor == "postgresql":
        connection.connection.execute(
            f"SET lock_timeout = '{settings.LOCK_WAIT_SECONDS:d}s'; "
            # These free the locks of a machine that has vanished, within two minutes.
            "SET tcp_keepalives_idle = 60; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 6"
        )


@contextmanager
def snapshot() -> Iterator[None]:
    """Every read in the block sees the database as of one moment, and no writer has to wait."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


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
    if isinstance(error, NoRoom):
        return True
    if not isinstance(error, OperationalError):
        return False
    state = getattr(error.__cause__, "sqlstate", None)
    name = getattr(error.__cause__, "sqlite_errorname", "")
    return state in (LOCK_NOT_AVAILABLE, DEADLOCK_DETECTED) or name.startswith("SQLITE_BUSY")


def impatient() -> AbstractContextManager[None]:
    """Wait only a second for a lock. Not on SQLite, where whoever holds it holds up all other work too."""
    return waiting_at_most(1) if connection.vendor == "postgresql" else nullcontext()


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """In the block, a write that has waited this long for a lock gives up: see `is_busy`."""
    token = _patience.set(seconds)
    _set_patience()
    try:
        yield
    finally:
        _patience.reset(token)
        with suppress(Error):
            _set_patience()


def _set_patience() -> None:
    milliseconds = round(1000 * _patience.get(settings.LOCK_WAIT_SECONDS))
    setting = "SET lock_timeout" if connection.vendor == "postgresql" else "PRAGMA busy_timeout"
    with connection.cursor() as cursor:
        cursor.execute(f"{setting} = {milliseconds}")
