"""What people at a running server see: `ventbook serve`, with its workers, over loopback."""

import os
import random
import re
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from uuid import uuid4

import requests

from benchmarks.speed.figures import median_ms, state
from benchmarks.speed.plants import SIZES, signed_in
from compliance.batch_vents.models import Episode
from compliance.records.kinds import kind_of
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from compliance.tenancy.roles import Role
from tests.pages import form_values
from tests.system.conftest import Installation

USERS, SECONDS = 20, 60
PATIENCE = 120


class Visitor:
    """A signed-in member with an episode of their own to edit, so that no edit is stale."""

    def __init__(self, address: str, slug: str, number: int) -> None:
        self.address, self.home, self.random = address, f"/o/{slug}/", random.Random(number)
        with tenant(Organization.objects.get(slug=slug)):
            client = signed_in(Role.STAFF)
            episodes = kind_of(Episode).queryset().filter(name="Charge 1", recipe__name="Grade 0")
            self.episode = episodes.order_by("pk")[number]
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

    def work(self, until: float) -> list[tuple[bool, float]]:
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
            answers.append((response.status_code == (302 if data else 200), response.elapsed.total_seconds()))
        return answers


def _until_shown(visitor: Visitor) -> float:
    before, data = visitor.determination_shown(), visitor.edited_episode()
    began = time.perf_counter()
    assert visitor.ask(visitor.edit_page, data).status_code == 302
    while visitor.determination_shown() in ("", before):
        assert time.perf_counter() - began < PATIENCE
        time.sleep(0.05)
    return time.perf_counter() - began


def measure() -> None:
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    with tempfile.TemporaryDirectory() as scratch:
        with Installation(Path(scratch), environment).serving() as (address, _):
            for slug in SIZES:
                _one_user(Visitor(address, slug, 0), slug)
            for slug in SIZES:
                _many_users([Visitor(address, slug, number) for number in range(USERS)], slug)
        locked = Path(scratch, "serve.log").read_text().count("database is locked")
    state("“database is locked” in the server's log", locked, "", target=0)


def _one_user(visitor: Visitor, slug: str) -> None:
    _, *times = (_until_shown(visitor) for _ in range(6))
    state(f"{slug}: from saving an episode to its vent's new status", statistics.median(times), "s", target=1)
    path, data = f"{visitor.home}episodes/preview/?vent={visitor.episode.vent_id}", visitor.edited_episode()
    assert " kg" in visitor.ask(path, data).text
    state(f"{slug}: the live preview", median_ms(lambda: visitor.ask(path, data), 15), "ms", target=100)


def _many_users(visitors: list[Visitor], slug: str) -> None:
    until = time.monotonic() + SECONDS
    with ThreadPoolExecutor(USERS) as threads:
        answers = [
            timing for own in threads.map(lambda visitor: visitor.work(until), visitors) for timing in own
        ]
    median = statistics.median(seconds for _, seconds in answers)
    title = f"{slug}: {USERS} users, {len(answers):,} actions, median {median:.1f} s"
    state(title, Counter(good for good, _ in answers)[False], "errors", target=0)
