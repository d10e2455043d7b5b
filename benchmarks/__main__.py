"""Measures Ventbook on plants drawn from a seed, with the worst gap first. It fails if a target is missed."""

import argparse
import os
import random
import shutil
import sys
import tempfile
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks import figures, steps
from benchmarks.figures import Figure
from benchmarks.plant import SIZES, Plant

AT_EACH_SIZE = ("pages", "edits", "commands", "reports", "imports", "readings", "averaging", "serving")
ONCE = ("idle", "release", "starting")
"""These are given a plant of 40 vents with ten drafts."""
PARTS, ONCE_VENTS = (*AT_EACH_SIZE, *ONCE), 40


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default all of: {', '.join(PARTS)}")
    parser.add_argument("--size", choices=SIZES, help="by default both")
    parser.add_argument(
        "--seed", type=int, help="by default a fresh one, or that of the plants that are kept"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the plants there for later runs")
    parser.add_argument(
        "--table", type=Path, metavar="FILE.md", help="write the table there, in place of its last"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part named {min(unknown)}")
    for name in ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE"):
        os.environ.pop(name, None)  # It must never reach a real installation.

    with tempfile.TemporaryDirectory() as scratch:
        kept = (options.keep or Path(scratch)).resolve()
        run = Run(kept, _seed(kept) if options.seed is None else options.seed)
        print(f"Seed {run.seed}", flush=True)
        for part in options.parts or PARTS:
            if part in ONCE:
                run.measure(part, "large", ONCE_VENTS)
            else:
                for size in [options.size] if options.size else SIZES:
                    run.measure(part, size, SIZES[size])
    results = {size: run.results[size] for size in SIZES if size in run.results}
    for figure in list(figures.growth(results)):
        results["large"].append(figure)
    print(f"\n{(table := figures.table(results))}")
    if options.table:
        figures.put_in(options.table, table)
    missed = sum(figure.is_missed for own in results.values() for figure in own)
    if missed or run.failed:
        sys.exit(f"Targets missed: {missed}. Parts that failed: {', '.join(run.failed) or 'none'}.")


def _seed(kept: Path) -> int:
    latest = max(kept.glob("seed-*"), key=os.path.getmtime, default=None)
    return int(latest.name.removeprefix("seed-")) if latest else random.randrange(10**8)


class Run:
    """Each part has a process and a copy of the plant to itself, so that none is helped or hindered."""

    def __init__(self, kept: Path, seed: int) -> None:
        self.kept, self.seed = kept, seed
        self.results: dict[str, list[Figure]] = {}
        self.failed: list[str] = []
        self.ready: set[Plant] = set()

    def measure(self, part: str, size: str, vents: int) -> None:
        data = self._prepared(plant := Plant(vents, self.seed))
        print(f"{time.strftime('%X')} {part}, {vents} vents", flush=True)
        with tempfile.TemporaryDirectory(dir=self.kept) as scratch:
            copy = shutil.copytree(data, Path(scratch, "copy"))
            try:
                self.results.setdefault(size, []).extend(
                    _apart(steps.measure, copy, plant, part, Path(scratch))
                )
            except Exception:  # The other parts' figures are still wanted.
                traceback.print_exc()
                self.failed.append(f"{part} at {vents} vents")

    def _prepared(self, plant: Plant) -> Path:
        data = self.kept / f"seed-{self.seed}" / f"{plant.vents}-vents"
        if plant not in self.ready:
            if not data.exists():
                print(f"{time.strftime('%X')} Building the plant of {plant.vents} vents", flush=True)
                shutil.rmtree(unfinished := data.with_suffix(".unfinished"), ignore_errors=True)
                _apart(
                    steps.build_with_drafts if plant.vents == ONCE_VENTS else steps.build, unfinished, plant
                )
                unfinished.rename(data)
            _apart(steps.catch_up, data)
            self.ready.add(plant)
        return data


def _apart(step: Any, *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(step, *arguments).result()


if __name__ == "__main__":
    main()
