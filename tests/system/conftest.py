"""Real installations: a data folder of their own, and on PostgreSQL a database of their own."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
import redis
from playwright.sync_api import expect, sync_playwright

from tests.plants import ROOT
from tests.system.databases import own_database

CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Installation:
    def __init__(self, folder, environment):
        self.folder, self.environment = folder, environment
        self.command = [sys.executable, str(ROOT / "manage.py")]

    def run(self, *arguments, check=True):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        assert not (check and done.returncode), done.stderr
        return done

    def prepare(self):
        if "DATABASE_URL" in self.environment:  # Only an embedded database migrates by itself.
            self.run("migrate")

    @contextmanager
    def serving(self, *arguments, expecting_tracebacks=False):
        """Yields the address, and what was printed before it."""
        log = self.folder / "serve.log"
        with log.open("w") as output:
            command = [*self.command, "serve", "--port=0", *arguments]
            server = subprocess.Popen(
                command,
                env=self.environment,
                cwd=self.folder,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        try:
            deadline = time.monotonic() + 240
            while not (found := re.search(r"Ventbook is at (\S+)/", log.read_text())):
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield found[1], log.read_text()
        finally:
            server.send_signal(signal.SIGTERM)
            server.wait(60)
        with pytest.raises(ProcessLookupError):
            os.killpg(server.pid, 0)  # The web server, the worker and the scheduler stopped with it.
        assert expecting_tracebacks or "Traceback" not in log.read_text(), log.read_text()


@contextmanager
def installed(folder):
    """On the database that the tests were given: PostgreSQL by `DATABASE_URL`, or else SQLite."""
    environment = os.environ | {"VENTBOOK_DATA": str(folder / "data")}
    del environment["DJANGO_SETTINGS_MODULE"]
    with ExitStack() as made:
        if url := environment.get("DATABASE_URL"):
            environment["DATABASE_URL"] = made.enter_context(own_database(url))
        yield Installation(folder, environment)


@pytest.fixture
def real(tmp_path):
    if url := os.environ.get("REDIS_URL"):
        redis.from_url(url).delete("calculations", "documents")
    with installed(tmp_path) as installation:
        yield installation


@pytest.fixture
def page():
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "Install Chromium, or name it in CHROMIUM."
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        page, errors = browser.new_page(viewport={"width": 1440, "height": 900}), []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        yield page
        browser.close()
    assert errors == []
