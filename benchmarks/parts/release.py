"""A Periodic Report of 40 vents, against the first release on the same plant. It needs the git history."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import building
from benchmarks.figures import Figure
from benchmarks.plant import ROOT, SLUG, SOURCE, Plant
from benchmarks.processes import ventbook
from tests.upgrades.conftest import VERSION_1


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    archive, code = scratch / "code.tar", scratch / "code"
    subprocess.run(["git", "archive", "--output", archive, VERSION_1], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, code)
    environment = os.environ | {"VENTBOOK_DATA": str(scratch / "data"), "PYTHONPATH": str(code)}
    released = partial(ventbook, code=code, environment=environment)
    plant.write(scratch)
    released("load", scratch / "plant", f"--org={SLUG}", "--create")
    released("load", scratch / "batches.csv", f"--org={SLUG}")

    which = (f"--org={SLUG}", f"--source={SOURCE}", f"--period-ending={building.last_full_period()}")
    then, now = (
        run("report", "periodic", *which, "-o", scratch / "report.pdf") for run in (released, ventbook)
    )
    work, both = f"`report periodic` of {plant.vents} vents", f"{now.seconds:.1f} s and {then.seconds:.1f} s"
    yield Figure(f"{work}, against version 1", now.seconds / then.seconds, "times", 0.33, note=both)
