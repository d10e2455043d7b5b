"""Locks that end with the process that holds them, so that a dead worker's job is free at once."""

import fcntl
import hashlib
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from django.conf import settings
from django.db import Error, connection

from compliance.tenancy.current import current_organization


def attempt(subject: str) -> AbstractContextManager[bool]:
    """Take the lock on a subject's jobs without waiting. Gives whether it was free."""
    digest = hashlib.sha256(f"{current_organization().pk}/{subject}".encode()).digest()
    key = int.from_bytes(digest[:8]) >> 1
    return _advisory(key) if connection.vendor == "postgresql" else _on_a_file(key)


@contextmanager
def _advisory(key: int) -> Iterator[bool]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [key])
        (taken,) = cursor.fetchone()
    try:
        yield taken
    finally:
        if taken:
            with suppress(Error), connection.cursor() as cursor:  # A lost connection took the lock with it.
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])


@contextmanager
def _on_a_file(key: int) -> Iterator[bool]:
    path = settings.DATA_FOLDER / "locks" / str(key)
    with path.open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            taken = os.fstat(file.fileno()).st_nlink > 0  # Or its last holder has just removed it.
        except BlockingIOError:
            taken = False
        try:
            yield taken
        finally:
            if taken:
                path.unlink()
