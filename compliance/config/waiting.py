"""Limits on the threads that wait for the write lock or make slow files, so that some are left for pages."""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from django.db import OperationalError

THREADS = 24
"""Of each web process."""
MOST_WRITERS = 18
MOST_OF_ONE_ORGANIZATION = 12
"""On PostgreSQL each organization has its own lock, and one that is held up must leave room for the rest."""
MOST_MAKING_FILES = 4
STALLED_AFTER_SECONDS = 2.0


class NoRoom(OperationalError):
    """The work was turned away before it began."""


class Room:
    """When it is full, a thread waits only while others keep leaving, as they do in an ordinary rush."""

    def __init__(self, seats: int) -> None:
        self._seats = seats
        self._seated: set[int] = set()
        self._moved_at = 0.0
        self._someone_left = threading.Condition()

    @contextmanager
    def seat(self) -> Iterator[None]:
        """Raises `NoRoom` if the room is full and has stalled. A thread needs only one seat."""
        if (thread := threading.get_ident()) in self._seated:
            yield
            return
        with self._someone_left:
            while len(self._seated) >= self._seats:
                if (patience := self._moved_at + STALLED_AFTER_SECONDS - time.monotonic()) <= 0:
                    raise NoRoom("Too many requests are waiting for others.")
                self._someone_left.wait(patience)
            self._seated.add(thread)
            self._moved_at = time.monotonic()
        try:
            yield
        finally:
            with self._someone_left:
                self._seated.remove(thread)
                self._moved_at = time.monotonic()
                self._someone_left.notify()


_everyone = Room(MOST_WRITERS)
_making_files = Room(MOST_MAKING_FILES)
_organizations: dict[int, Room] = {}


def among_writers() -> AbstractContextManager[None]:
    return _everyone.seat()


def among_writers_of(organization_id: int) -> AbstractContextManager[None]:
    return _organizations.setdefault(organization_id, Room(MOST_OF_ONE_ORGANIZATION)).seat()


def making_a_file() -> AbstractContextManager[None]:
    """For a route that answers with an export, a package or a PDF that it must first make."""
    return _making_files.seat()
