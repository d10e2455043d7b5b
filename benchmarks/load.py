"""Loading a batch log with its history, against `pandas.read_csv` and `to_sql`, and others' waits.

Each measurement is a whole command, in a scratch data folder that holds the sample plant. Exits with 1 if a
target is missed.
"""

import argparse
import csv
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.waits import saving_meanwhile

ROOT = Path(__file__).parent.parent
HEADINGS = ["Batch", "Unit operation", "Recipe", "Started", "HAP charged (lb)", "Material charged (lb)"]
RECIPES = [
    ("R-201", "OP-24", 17500, 20000),
    ("D-301", "SAN beads", 310, 52000),
    ("R-101", "GP-24", 54000, 60000),
]
BATCHES = 100_000
MOST_TIMES_PANDAS = {"load": 8, "load again": 4, "verify": 6}
LONGEST_WAIT_SECONDS = 3
WITH_PANDAS = """
import sqlite3, sys, pandas
pandas.read_csv(sys.argv[1], parse_dates=["Started"]).to_sql("batches", sqlite3.connect(sys.argv[2]))
"""


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.wall:5.1f} s wall, {self.cpu:5.1f} s CPU, {self.megabytes:4.0f} MB"


def batches(count: int) -> Iterator[list[object]]:
    """Five years of them, each with masses of its own."""
    chance, first = random.Random(count), datetime.fromisoformat("2021-11-16")
    for number in range(count):
        operation, recipe, hap, material = chance.choice(RECIPES)
        started = first + timedelta(minutes=number * 5 * 365 * 24 * 60 // count)
        masses = [round(mass * chance.uniform(0.96, 1), 1) for mass in (hap, material)]
        yield [f"B-{number:06}", operation, recipe, f"{started:%m/%d/%Y %H:%M}", *masses]


def write(path: Path, count: int) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(HEADINGS)
        writer.writerows(batches(count))


# A process inherits its parent's peak memory, so a small one stands between.
METER = """
import resource, subprocess, sys
status, used = subprocess.call(sys.argv[1:]), resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(status)
"""


def ventbook(data: Path, *arguments: object, expect: str = "") -> Cost:
    return python(data, ROOT / "manage.py", *arguments, expect=expect)


def python(data: Path, *arguments: object, expect: str = "") -> Cost:
    command = [sys.executable, *map(str, arguments)]
    environment, began = os.environ | {"VENTBOOK_DATA": str(data)}, time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-c", METER, *command], env=environment, stdout=subprocess.PIPE, text=True
    )
    if run.returncode or expect not in run.stdout:
        sys.exit(f"{' '.join(command)} did not print “{expect}”:\n{run.stdout}")
    cpu, peak = map(float, run.stdout.split()[-2:])
    return Cost(time.perf_counter() - began, cpu, peak / 1024 ** (2 if sys.platform == "darwin" else 1))


class Measurement(NamedTuple):
    name: str
    cost: Cost
    longest_wait: float
    """Of another user's saves, in seconds on the wall clock."""


def measure(folder: Path, count: int = BATCHES) -> Iterator[Measurement]:
    """The baseline first, and then each command. `folder` is an empty one."""
    data, log, slug = folder / "data", folder / "batches.csv", f"benchmark-{os.getpid()}"
    shutil.copytree(ROOT / "demo/sample-plant", folder / "plant", ignore=shutil.ignore_patterns("batches.*"))
    ventbook(data, "load", folder / "plant", "--org", slug, "--create")
    write(log, count)
    yield Measurement("pandas", python(data, "-c", WITH_PANDAS, log, folder / "pandas.sqlite3"), 0)
    added = f"batches: {count:,} added"
    for name, arguments, expect in (
        ("preview", ("load", log, "--dry-run"), added),
        ("load", ("load", log), added),
        ("load again", ("load", log), "Nothing changed"),
        ("verify", ("verify",), ""),
        ("export", ("export", "-o", folder / "export.xlsx"), ""),
    ):
        with saving_meanwhile(data, slug) as waits:
            cost = ventbook(data, *arguments, "--org", slug, expect=expect)
        yield Measurement(name, cost, max(waits, default=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--batches", type=int, default=BATCHES)
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        measurements = measure(Path(scratch), parser.parse_args().batches)
        print(f"{'pandas':12}{(baseline := next(measurements).cost)}")
        for name, cost, wait in measurements:
            times = cost.cpu / baseline.cpu
            print(f"{name:12}{cost}, {times:4.1f} times pandas; others waited {wait:.1f} s", flush=True)
            if times > MOST_TIMES_PANDAS.get(name, times) or wait > LONGEST_WAIT_SECONDS:
                missed.append(name)
    if missed:
        sys.exit(f"Missed a target: {', '.join(missed)}.")


if __name__ == "__main__":
    main()
