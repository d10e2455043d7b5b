"""Loading a batch log into the sample plant, against pandas; then verifying and exporting it."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.plant import Plant, batch_log, write_csv
from benchmarks.processes import python, ventbook
from benchmarks.waits import Neighbor
from compliance.tenancy.current import tenant
from tests import plants

BATCHES_A_VENT = 1000
CHARGES = [
    ("R-201", "OP-24", 17500, 20000),
    ("D-301", "SAN beads", 310, 52000),
    ("R-101", "GP-24", 54000, 60000),
]
WITH_PANDAS = """
import sqlite3, sys, pandas
frame = pandas.read_csv(sys.argv[1], parse_dates=["Started"])
frame.to_sql("batches", sqlite3.connect(sys.argv[2]), if_exists="replace")
"""


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    count, log = BATCHES_A_VENT * plant.vents, scratch / "batches.csv"
    write_csv(log, batch_log(CHARGES, count, plant.seed))
    baseline = sorted(python("-c", WITH_PANDAS, log, scratch / "pandas.sqlite3") for _ in range(3))[1]
    yield baseline.figure("pandas: `read_csv` and `to_sql` of the batch log")
    added = f"batches: {count:,} added"
    with tenant(plants.organization("imports")):
        plants.load_sample(batches=False)
        neighbor = Neighbor()
        for work, arguments, expect, times in (
            ("`load --dry-run` of the batch log", ("load", log, "--dry-run"), added, None),
            ("`load` of the batch log", ("load", log), added, 8),
            ("`load` of the same log again", ("load", log), "Nothing changed", 4),
            ("`verify`", ("verify",), "", 6),
            ("`export`", ("export", "-o", scratch / "export.xlsx"), "", None),
        ):
            with neighbor.during(work):
                cost = ventbook(*arguments, "--org=imports", expect=expect)
            yield cost.figure(work)
            if times and plant.is_large:
                yield Figure(f"{work}, against pandas", cost.seconds / baseline.seconds, "times", times)
        yield from neighbor.figures("imports and exports")
