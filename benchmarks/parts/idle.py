"""The five-minute check when nothing has happened, with ten drafts."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks import building
from benchmarks.figures import Figure, cpu_seconds
from benchmarks.plant import Plant
from reports.models import Report


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    for _ in range(2):  # The first brings the calendar up to date, and the next sees what that added.
        building.check()
    work = f"An idle five-minute check, with {plant.vents} vents and {Report.objects.count()} drafts"
    yield Figure(work, 1000 * statistics.median(cpu_seconds(building.check) for _ in range(3)), "ms", 100)
