"""What people at a running server see: `ventbook serve`, with its workers, over loopback."""

import os
import random
import re
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from uuid import uuid4

import requests

from benchmarks.building import signed_in
from benchmarks.figures import Figure
from benchmarks.plant import SLUG, Plant
from compliance.batch_vents.models import Episode
from compliance.records.kinds import kind_of
from compliance.tenancy.roles import Role
from tests.pages import form_values
from tests.system.conftest import Installation

USERS, SECONDS = 20, 10
PATIENCE = 120


class Visitor:
    """A signed-in member with an episode of their own to edit, so that no edit is stale."""

    def __init__(self, address: str, number: int) -> None:
        self.address, self.home, self.random = address, f"/o/{SLUG}/", random.Random(number)
        client = signed_in(Role.STAFF)
        self.episode = kind_of(Episode).queryset().filter(name="Charge 1").order_by("pk")[number]
        self.vent_page = self.episode.vent.get_absolute_url()
        self.edit_page = f"{self.home}episodes/{self.episode.pk}/edit/"
        self.session = requests.Session()
        self.session.trust_env = False  # No proxy for loopback.
        self.session.cookies.update({name: cookie.value for name, cookie in client.cookies.items()})

    def ask(self, path: str, data: dict[str, str] | None = None) -> requests.Response:
        method = "POST" if data else "GET"
        return self.session.request(
            method, self.address + path, data=data, allow_redirects=False, timeout=PATIENCE
        )

    def edited_episode(self) -> dict[str, str]:
        return form_values(self.ask(self.edit_page)) | {"volume": f"{self.random.uniform(6000, 7000):.3f}"}

    def determination_shown(self) -> str:
        page = self.ask(self.vent_page).text
        return "" if "Recalculating" in page else re.findall(r"/determinations/(\d+)/", page)[0]

    def work(self, until: float) -> list[bool]:
        """With no pause: six pages read for each batch logged and each episode saved."""
        answers = []
        reads = [
            self.home,
            self.vent_page,
            *(f"{self.home}{page}/" for page in ("batches", "vents", "history")),
        ]
        operation = self.episode.vent.unit_operation_id
        while time.monotonic() < until:
            if (chance := self.random.randrange(8)) == 0:
                path, data = self.edit_page, self.edited_episode()
            elif chance == 1:
                path = f"{self.home}batches/add/?unit_operation={operation}"
                data = form_values(self.ask(path)) | {"name": uuid4().hex, "recipe": self.episode.recipe_id}
                data["started"] = f"{datetime.now(UTC):%Y-%m-01T00:00}"
            else:
                path, data = self.random.choice(reads), None
            response = self.ask(path, data)
            answers.append(response.status_code == (302 if data else 200))
        return answers


def _until_shown(visitor: Visitor) -> float:
    before, data = visitor.determination_shown(), visitor.edited_episode()
    began = time.perf_counter()
    assert visitor.ask(visitor.edit_page, data).status_code == 302
    while visitor.determination_shown() in ("", before):
        assert time.perf_counter() - began < PATIENCE
        time.sleep(0.05)
    return time.perf_counter() - began


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    with Installation(scratch, dict(os.environ)).serving() as (address, _):
        visitors = [Visitor(address, number) for number in range(USERS)]
        _, *times = (_until_shown(visitors[0]) for _ in range(4))
        until = time.monotonic() + SECONDS
        with ThreadPoolExecutor(USERS) as threads:
            answers = list(chain(*threads.map(lambda visitor: visitor.work(until), visitors)))
    work = "On a running server, from saving a step to its vent's new status"
    yield Figure(work, statistics.median(times), "s waited", 1)
    work = f"Errors among {USERS} users with no pauses, for {SECONDS} s"
    yield Figure(work, answers.count(False), "", 0, note=f"of {len(answers):,} actions")
