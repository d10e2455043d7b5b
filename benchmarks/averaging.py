"""How long the worker takes over an average of 20 points and five years, in a scratch SQLite database.

python -m benchmarks.averaging
"""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

import django

from compliance.config import data_folder

POINTS = 20
YEARS = 5


@contextmanager
def timed(title: str) -> Iterator[None]:
    started = time.process_time()
    yield
    print(f"{title}: {time.process_time() - started:.2f} s of CPU")


def measure() -> None:
    from django.core.management import call_command

    from compliance.averaging import findings
    from compliance.averaging.models import AveragingEntry
    from compliance.jobs import queue
    from compliance.records.changes import change
    from compliance.tenancy.current import tenant
    from tests import plants
    from tests.averaging import building
    from tests.control import building as control

    call_command("migrate", verbosity=0)
    queue.wake = lambda organization_id, subject: None
    with tenant(organization := plants.organization("acme")):
        start = organization.today().replace(year=organization.today().year - YEARS, day=1)
        plan = building.plan(control.source(records_start=start), first_day=start, run_jobs=False)
        points = [
            building.point(plan, "storage_vessel", name=f"T-{n}", throughput=2000, run_jobs=False)
            for n in range(POINTS)
        ]
        for point in points:
            building.vessel(point, first_day=start, run_jobs=False)
        months = plan.months_ended()
        with change(plants.TESTER) as edits:
            edits.save_all(
                [
                    AveragingEntry(point=p, month=month.start, throughput=2000)
                    for month in months
                    for p in points
                ]
            )
        with timed(f"All {len(months)} months"):
            plants.work()
        with timed("An edit of the latest month"):
            building.enter(points[0], months[-1].start, throughput=2100)
        with timed("The plan's findings"):
            findings.alerts(findings.outlook(plan))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(VENTBOOK_DATA=folder, DJANGO_SETTINGS_MODULE="compliance.config.settings")
        data_folder.prepare()
        django.setup()
        measure()
