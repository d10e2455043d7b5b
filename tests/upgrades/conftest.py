"""Installations that a released version wrote, by its own code from the repository's history."""

import fcntl
import hashlib
import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from tests.plants import ROOT
from tests.system.conftest import Installation, installed

collect_ignore = ["version_1.py", "interfaces.py"]  # Scripts for `ventbook shell`.

VERSION_1 = "6cffb84"
HERE = Path(__file__).parent
AT_THE_TIME = """
import time_machine
from compliance.config.cli import main
time_machine.travel("2026-12-21T20:00:00+00:00", tick=False).start()
main()
"""
"""No period ends and no deadline passes between the two versions, whenever the tests run."""


class Version(Installation):
    """An installation as one version's code sees it."""

    def __init__(self, code, folder, environment):
        super().__init__(folder, environment | {"PYTHONPATH": str(code)})
        self.command = [sys.executable, "-c", AT_THE_TIME]

    def script(self, text):
        return self.run("shell", "--no-imports", "-c", text).stdout

    def script_file(self, name):
        return self.script(f"import runpy; runpy.run_path({str(HERE / name)!r})")


@pytest.fixture(scope="session")
def released(pytestconfig):
    """A folder with version 1's `code`, the `data` folder that it filled, and its `backup.zip` of that.

    Filling it takes minutes and runs none of today's code, so it is kept until one of its inputs changes.
    """
    inputs = (HERE / "conftest.py", HERE / "version_1.py", ROOT / "requirements.lock")
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()
    folder = pytestconfig.cache.mkdir(f"version-1-{digest[:12]}")
    with (folder / "lock").open("w") as lock:  # The workers of a parallel run share it.
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "backup.zip").exists():
            _fill(folder)
    return folder


def _fill(folder):
    archive = subprocess.run(["git", "archive", VERSION_1], cwd=ROOT, capture_output=True)
    assert not archive.returncode, f"These tests need the repository's history. {archive.stderr}"
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tree:
        tree.extractall(folder / "code", filter="data")
    shutil.rmtree(folder / "data", ignore_errors=True)
    servers = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
    embedded = {name: value for name, value in os.environ.items() if name not in servers}
    old = Version(folder / "code", folder, embedded | {"VENTBOOK_DATA": str(folder / "data")})
    old.run("verify")  # Any of its own commands sets up an embedded database.
    old.script_file("version_1.py")
    old.run("backup", "-o", "backup.zip")


@pytest.fixture
def empty(tmp_path):
    """Today's code, on the kind of database that the tests were given."""
    with installed(tmp_path) as installation:
        installation.environment.pop("REDIS_URL", None)
        yield Version(ROOT, tmp_path, installation.environment)


@pytest.fixture
def old(released, empty):
    """Version 1, on the same installation as `empty`, with its records in place."""
    version = Version(released / "code", empty.folder, empty.environment)
    if "DATABASE_URL" in version.environment:
        version.run("migrate")
        version.run("restore", released / "backup.zip")
    else:
        shutil.copytree(released / "data", empty.folder / "data")
    return version


@pytest.fixture
def new(old, empty):
    """Today's code, before it has touched version 1's records."""
    return empty


def pytest_collection_modifyitems(items):
    """These take minutes each. Left to the end, they would keep one worker busy while the others idle."""
    items.sort(key=lambda item: item.path.name != "test_from_version_1.py")
