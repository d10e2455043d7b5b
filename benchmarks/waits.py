"""Another user, who signs in, saves and reads again and again while something else runs."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from threading import Event

from django.db import connection
from django.test import Client

from benchmarks.building import signed_in
from benchmarks.figures import Figure
from compliance.accounts.models import Member
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Role
from tests import plants

PAUSE_SECONDS = 0.5
MOST_SECONDS_TO_SAVE, MOST_SECONDS_TO_READ = 3, 0.4


class Neighbor:
    """A member of the current organization. Their waits are by the clock."""

    def __init__(self) -> None:
        self.reader, self.member = signed_in(Role.STAFF), Member.objects.latest("pk")
        self.saves: list[tuple[float, str]] = []
        self.reads: list[tuple[float, str]] = []
        self._write()  # The first of each pays for the imports.
        self._read()

    def _write(self) -> None:
        Client().force_login(self.member.user)
        plants.save(self.member, name=f"Neighbor {time.time_ns()}", run_jobs=False)

    def _read(self) -> None:
        for url in (org_url("site-list"), "/healthz"):
            assert self.reader.get(url).status_code == 200

    @contextmanager
    def during(self, work: str) -> Iterator[None]:
        ended = Event()

        def repeat(action: Callable[[], None], waits: list[tuple[float, str]]) -> None:
            while not ended.is_set():
                began = time.perf_counter()
                action()
                waits.append((time.perf_counter() - began, work))
                ended.wait(PAUSE_SECONDS)
            connection.close()

        with ThreadPoolExecutor() as threads:
            both = ((self._write, self.saves), (self._read, self.reads))
            running = [threads.submit(copy_context().run, repeat, *own) for own in both]
            try:
                yield
            finally:
                ended.set()
        for thread in running:
            thread.result()

    def figures(self, during: str) -> Iterator[Figure]:
        for what, waits, target in (
            ("sign-in and save", self.saves, MOST_SECONDS_TO_SAVE),
            ("page and `/healthz`", self.reads, MOST_SECONDS_TO_READ),
        ):
            seconds, work = max(waits)
            yield Figure(
                f"Another user's longest {what}, during {during}", seconds, "s waited", target, note=work
            )
