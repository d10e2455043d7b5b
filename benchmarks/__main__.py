"""Measures Ventbook on plants drawn from a seed, with the worst gap first. It fails if a target is missed."""

import argparse
import os
import random
import shutil
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import figures, steps
from benchmarks.figures import Figure
from benchmarks.plant import BATCHES_A_VENT, SIZES, Plant


class Design(NamedTuple):
    """A plant that some parts are given."""

    folder: str
    build: Callable[[Path, Plant], None]
    vents: int
    batches_a_vent: int = BATCHES_A_VENT


AT_EACH_SIZE = ("pages", "reports", "edits", "commands", "imports", "readings", "averaging", "serving")
ONCE = {
    "recipe": Design("one-recipe", steps.build_one_recipe, 1),
    "ledger": Design("40-busy-vents", steps.build_for_the_ledger, 40, 2750),
    **dict.fromkeys(("idle", "release", "starting"), Design("40-vents", steps.build_with_drafts, 40)),
}
PARTS = (*AT_EACH_SIZE, *ONCE)
ALONE = ("imports", "readings", "serving", "starting")
"""Their times by the clock would suffer from another part's work."""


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
    parser.add_argument(
        "--at-once", type=int, default=1, metavar="N", help="how many parts may share the machine"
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
        sizes = [options.size] if options.size else list(SIZES)
        results = run.of(list(_tasks(options.parts or PARTS, sizes)), options.at_once)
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


class Task(NamedTuple):
    part: str
    size: str
    design: Design


def _tasks(parts: Iterable[str], sizes: list[str]) -> Iterator[Task]:
    for part in parts:
        if part in ONCE:
            yield Task(part, "large", ONCE[part])
        else:
            for size in sizes:
                yield Task(part, size, Design(f"{SIZES[size]}-vents", steps.build, SIZES[size]))


class Run:
    """Each part has a process and a copy of the plant to itself, so that none is helped or hindered."""

    def __init__(self, kept: Path, seed: int) -> None:
        self.kept, self.seed = kept, seed
        self.failed: list[str] = []

    def of(self, tasks: list[Task], at_once: int) -> dict[str, list[Figure]]:
        largest_first = sorted(tasks, key=lambda task: -task.design.vents)
        shared = [task for task in largest_first if task.part not in ALONE]
        with ThreadPoolExecutor(at_once) as lanes:
            list(lanes.map(self._prepare, dict.fromkeys(task.design for task in largest_first)))
            found = dict(zip(shared, lanes.map(self._measure, shared), strict=True))
        found |= {task: self._measure(task) for task in tasks if task.part in ALONE}
        by_size = {size: [task for task in tasks if task.size == size] for size in SIZES}
        return {
            size: [figure for task in own for figure in found[task]] for size, own in by_size.items() if own
        }

    def _data(self, design: Design) -> Path:
        return self.kept / f"seed-{self.seed}" / design.folder

    def _plant(self, design: Design) -> Plant:
        return Plant(design.vents, self.seed, design.batches_a_vent)

    def _prepare(self, design: Design) -> None:
        if not (data := self._data(design)).exists():
            print(f"{time.strftime('%X')} Building the plant of {design.vents} vents", flush=True)
            shutil.rmtree(unfinished := data.with_suffix(".unfinished"), ignore_errors=True)
            _apart(design.build, unfinished, self._plant(design))
            unfinished.rename(data)
        _apart(steps.catch_up, data)

    def _measure(self, task: Task) -> list[Figure]:
        print(f"{time.strftime('%X')} {task.part}, {task.design.vents} vents", flush=True)
        with tempfile.TemporaryDirectory(dir=self.kept) as scratch:
            copy = shutil.copytree(self._data(task.design), Path(scratch, "copy"))
            try:
                return _apart(steps.measure, copy, self._plant(task.design), task.part, Path(scratch))
            except Exception:  # The other parts' figures are still wanted.
                traceback.print_exc()
                self.failed.append(f"{task.part} at {task.design.vents} vents")
                return []


def _apart(step: Any, *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(step, *arguments).result()


if __name__ == "__main__":
    main()
