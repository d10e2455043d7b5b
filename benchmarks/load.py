"""How long `ventbook load` takes for a batch log, with its history, and how much memory.

Each load is a process of its own, into a scratch data folder that holds the sample plant. Exits with 1 if
a target is missed.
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

ROOT = Path(__file__).parent.parent
HEADINGS = ["Batch", "Unit operation", "Recipe", "Started", "HAP charged (lb)", "Material charged (lb)"]
RECIPES = [
    ("R-201", "OP-24", 17500, 20000),
    ("D-301", "SAN beads", 310, 52000),
    ("R-101", "GP-24", 54000, 60000),
]
SMALL, LARGE = 10_000, 100_000
SECONDS, MEGABYTES, RATIO = 30, 500, 12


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
    command = [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]
    environment, began = os.environ | {"VENTBOOK_DATA": str(data)}, time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-c", METER, *command], env=environment, stdout=subprocess.PIPE, text=True
    )
    if run.returncode or expect not in run.stdout:
        sys.exit(f"{' '.join(command)} did not print “{expect}”:\n{run.stdout}")
    cpu, peak = map(float, run.stdout.split()[-2:])
    return Cost(time.perf_counter() - began, cpu, peak / 1024 ** (2 if sys.platform == "darwin" else 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="also load again, export, and load the export")
    more, costs = parser.parse_args().all, {}
    with tempfile.TemporaryDirectory() as scratch:
        folder, data = Path(scratch), Path(scratch, "data")
        shutil.copytree(
            ROOT / "demo/sample-plant", folder / "plant", ignore=shutil.ignore_patterns("batches.*")
        )
        for count in (SMALL, LARGE):
            org, log = ("--org", f"benchmark-{os.getpid()}-{count}"), folder / "batches.csv"
            ventbook(data, "load", folder / "plant", *org, "--create")
            write(log, count)
            costs[count] = ventbook(data, "load", log, *org, expect=f"batches: {count:,} added")
            print(f"load {count:>7,} batches from CSV:  {costs[count]}", flush=True)
        if more:
            book = folder / "export.xlsx"
            print(
                "load the same file again:       "
                f"{ventbook(data, 'load', log, *org, expect='Nothing changed')}"
            )
            print(f"export the organization:        {ventbook(data, 'export', *org, '-o', book)}")
            elsewhere = ("--org", f"{org[1]}-copy", "--create")
            cost = ventbook(data, "load", book, *elsewhere, expect=f"batches: {LARGE:,} added")
            print(f"load that workbook:             {cost}")
    large, small = costs[LARGE], costs[SMALL]
    print(f"ratio: {large.wall / small.wall:.1f} wall, {large.cpu / small.cpu:.1f} CPU")
    if large.wall > SECONDS or large.megabytes > MEGABYTES or large.wall > RATIO * small.wall:
        sys.exit(f"Missed a target: {SECONDS} s, {MEGABYTES} MB, a ratio of {RATIO}.")


if __name__ == "__main__":
    main()
