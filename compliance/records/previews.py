"""Trying something out that writes and then takes it all back, without making other writers wait for long."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from django.db import OperationalError, connection

from compliance.config import database
from compliance.history import log
from compliance.records import query_cache
from compliance.tenancy.private_copy import private_copy

T = TypeVar("T")

MOST_SECONDS_WAITING = 0.2
MOST_SECONDS_LOCKED = 1.0


class _TakesLong(BaseException):
    """Not an `Exception`, which a rehearsal would take for a calculation that has failed."""


def run_preview(preview: Callable[[], T], *, is_long: bool = False) -> T:
    """Call a function that rolls back all that it writes, as `changes.rehearsal` does.

    Most take less time under the write lock than a private copy of the database takes to make. One that
    finds the lock taken, or turns out to be long, is broken off and called again on such a copy.
    """
    if connection.in_atomic_block:  # The caller has the lock already, or rows that no copy would have.
        return preview()
    if not is_long:
        try:
            with (
                suppress(_TakesLong),
                database.waiting_at_most(MOST_SECONDS_WAITING),
                log.exclusive(),
                _broken_off_after(MOST_SECONDS_LOCKED),
            ):
                return preview()
        except OperationalError as error:
            if not database.is_busy(error):
                raise
    query_cache.stop_sharing()
    with private_copy():
        return preview()


@contextmanager
def _broken_off_after(seconds: float) -> Iterator[None]:
    deadline = time.monotonic() + seconds

    def watch(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if time.monotonic() >= deadline and "SAVEPOINT" not in sql:
            raise _TakesLong
        return execute(sql, *arguments)

    with connection.execute_wrapper(watch):
        yield
