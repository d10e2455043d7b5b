"""How long `ventbook serve --demo` takes to give its first page, in an empty data folder and again.

python -m benchmarks.starting
"""

import os
import re
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import django

from tests.operations.servers import until

TARGET_SECONDS = {"first start": 10, "second start": 4}


class Start(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of all its processes together. Unlike the clock's time, this holds on a busy machine."""


def _cpu_seconds(folder: Path) -> float:
    """Of the processes that work in a folder, and of their children that have ended. On Linux."""
    ticks = 0
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "cwd").readlink() == folder:
                ticks += sum(map(int, (process / "stat").read_text().rpartition(")")[2].split()[11:15]))
        except OSError:
            continue
    return ticks / os.sysconf("SC_CLK_TCK")


def _start(folder: Path, environment: dict[str, str]) -> Start:
    from tests.operations.stack import session
    from tests.system.conftest import Installation

    installation = Installation(folder, environment)
    began, log = time.perf_counter(), folder / "serve.log"
    with installation.serving("--demo") as (address, _):
        assert "Sign in" in session().get(address).text
        start = Start(time.perf_counter() - began, _cpu_seconds(folder))
        if "Demo plant 1 of" in log.read_text():
            until(lambda: re.search(r"Demo plant (\d+) of \1 ", log.read_text()), log.read_text, 1200)
    return start


def measure() -> dict[str, Start]:
    """On the embedded database. The first start is left to finish every plant before the second begins."""
    left_out = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")
    environment = {name: value for name, value in os.environ.items() if name not in left_out}
    with tempfile.TemporaryDirectory() as scratch:
        environment["VENTBOOK_DATA"] = f"{scratch}/data"
        return {name: _start(Path(scratch).resolve(), environment) for name in TARGET_SECONDS}


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    starts = measure()
    for name, (seconds, cpu) in starts.items():
        print(f"{name}: {seconds:.1f} s, with {cpu:.1f} s of CPU; the target is {TARGET_SECONDS[name]} s")
    raise SystemExit(any(start.seconds > TARGET_SECONDS[name] for name, start in starts.items()))
