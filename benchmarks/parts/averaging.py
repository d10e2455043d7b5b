"""An emissions average of five years, with a storage vessel for every five of the plant's vents."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure, cpu_seconds
from benchmarks.plant import Plant, first_day
from compliance.averaging.models import AveragingEntry
from compliance.records.changes import change
from compliance.tenancy.current import tenant
from tests import plants
from tests.averaging import building
from tests.control import building as control


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    with tenant(plants.organization("averaging")):
        start = first_day().replace(day=1)
        plan = building.plan(control.source(records_start=start), first_day=start, run_jobs=False)
        points = [
            building.point(plan, "storage_vessel", name=f"T-{number}", throughput=2000, run_jobs=False)
            for number in range(plant.vents // 5)
        ]
        for point in points:
            building.vessel(point, first_day=start, run_jobs=False)
        months = [month.start for month in plan.months_ended()]
        with change(plants.TESTER) as edits:
            edits.save_all(
                [
                    AveragingEntry(point=point, month=month, throughput=2000)
                    for month in months
                    for point in points
                ]
            )
        yield Figure("Working out five years of an emissions average", cpu_seconds(plants.work), "s")
        seconds = cpu_seconds(lambda: building.enter(points[0], months[-1], throughput=2100))
        yield Figure("Editing the average's latest month", seconds, "s")
