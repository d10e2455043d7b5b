"""The plant that is measured, as the tables that `ventbook load` takes. Any version can load them."""

import csv
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from shutil import copy
from zoneinfo import ZoneInfo

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "demo" / "sample-plant"
SLUG, SITE, SOURCE, ZONE = "works", "Resin works", "SAN works", "America/Chicago"
SIZES = {"usual": 10, "large": 100}
"""In vents."""
BATCHES_A_VENT, YEARS = 1100, 5
GRADES = [f"Grade {number}" for number in range(5)]
HAP_LB, MATERIAL_LB = 54_000, 60_000

Rows = Iterable[Sequence[object]]
Charge = tuple[str, str, int, int]
"""A unit operation, its recipe, and that recipe's pounds of HAP and of all material."""


@dataclass(frozen=True)
class Plant:
    """One source. Each vent has a limitation and five recipes of ten steps."""

    vents: int
    seed: int
    batches_a_vent: int = BATCHES_A_VENT
    """With many more than the default, the vents exceed their limitations."""

    @property
    def batches(self) -> int:
        return self.vents * self.batches_a_vent

    @property
    def tags(self) -> list[tuple[str, str]]:
        """Of each vent and its reactor."""
        return [(f"V-{number}", f"R-{number}") for number in range(1, self.vents + 1)]

    @property
    def is_large(self) -> bool:
        """A command's ratio to a library counts only at this size. At the usual one it is mostly start-up."""
        return self.vents >= SIZES["large"]

    def write(self, folder: Path) -> None:
        """The tables go in `folder`/plant, and the log in `folder`/batches.csv."""
        (tables := folder / "plant").mkdir(parents=True, exist_ok=True)
        for name in ("chemicals.csv", "mixtures.csv"):
            copy(SAMPLE / name, tables)
        for name, rows in self._tables().items():
            write_csv(tables / f"{name}.csv", rows)
        charges = [(reactor, grade, HAP_LB, MATERIAL_LB) for _, reactor in self.tags for grade in GRADES]
        write_csv(folder / "batches.csv", batch_log(charges, self.batches, self.seed))

    def _tables(self) -> dict[str, Rows]:
        source = {
            "Source": SOURCE,
            "Site": SITE,
            "Time zone": ZONE,
            "Thermoplastic": "SAN",
            "New or existing": "existing",
            "Compliance date": "2001-06-19",
            "Operating year starts": "January 1",
            "Records start": first_day(),
        }
        return {
            "sources": [list(source), list(source.values())],
            "vents": [
                ["Vent", "Source", "Process unit", "Unit operation", "Batches per year"],
                *([vent, SOURCE, "Line", reactor, BATCHES_A_VENT // YEARS] for vent, reactor in self.tags),
            ],
            "recipes": [
                ["Unit operation", "Product", "Recipe", "HAP charged (lb)", "Material charged (lb)"],
                *(
                    [reactor, "SAN", grade, HAP_LB, MATERIAL_LB]
                    for _, reactor in self.tags
                    for grade in GRADES
                ),
            ],
            "episodes": self._episodes(),
            "limits": [
                ["Vent", "Limit (lb)", "Counts", "Effective"],
                *([vent, 14_000_000, "HAP", first_day()] for vent, _ in self.tags),
            ],
        }

    def _episodes(self) -> Iterator[Sequence[object]]:
        """The five steps of the sample's main recipe, twice. No two have one volume, so none is a repeat."""
        with (SAMPLE / "episodes.csv").open(encoding="utf-8") as sample:
            rows = csv.DictReader(sample)
            steps = [next(rows) for _ in range(5)]
        chance = random.Random(self.seed)
        yield list(steps[0])
        for vent, _ in self.tags:
            for grade in GRADES:
                for turn in (1, 2):
                    for step in steps:
                        own = step | {"Vent": vent, "Recipe": grade, "Episode": f"{step['Episode']} {turn}"}
                        if volume := step["Volume (gal)"]:
                            own["Volume (gal)"] = f"{float(volume) * chance.uniform(0.8, 1):.1f}"
                        yield list(own.values())


def first_day() -> date:
    return datetime.now(ZoneInfo(ZONE)).date() - timedelta(days=YEARS * 365 + 1)


def batch_log(charges: Sequence[Charge], count: int, seed: int) -> Iterator[Sequence[object]]:
    """Five years up to yesterday, each batch with masses of its own."""
    yield ["Batch", "Unit operation", "Recipe", "Started", "HAP charged (lb)", "Material charged (lb)"]
    chance, midnight = random.Random(seed), datetime.combine(first_day(), time())
    for number in range(count):
        operation, recipe, *pounds = chance.choice(charges)
        day, part = divmod(number * YEARS * 365 / count, 1)
        started = midnight + timedelta(days=day, hours=3 + 21 * part)  # The clocks change before 03:00.
        masses = [round(mass * chance.uniform(0.96, 1), 1) for mass in pounds]
        yield [f"B-{number:07}", operation, recipe, f"{started:%m/%d/%Y %H:%M}", *masses]


def write_csv(path: Path, rows: Rows) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
