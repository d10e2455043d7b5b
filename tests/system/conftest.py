"""Real installations: a data folder of their own, and on PostgreSQL a database of their own."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
from playwright.sync_api import expect, sync_playwright

from tests.plants import ROOT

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
    def serving(self, *arguments):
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
        assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def real(tmp_path):
    environment = os.environ | {"VENTBOOK_DATA": str(tmp_path / "data")}
    del environment["DJANGO_SETTINGS_MODULE"]
    if url := environment.get("REDIS_URL"):
        redis.from_url(url).delete("celery")
    if not (url := environment.get("DATABASE_URL")):
        yield Installation(tmp_path, environment)
        return
    name = f"ventbook_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield Installation(
            tmp_path, environment | {"DATABASE_URL": urlsplit(url)._replace(path=f"/{name}").geturl()}
        )
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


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
        yield page
        browser.close()
    assert errors == []
