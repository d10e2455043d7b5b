"""What many continuous vents cost a page, a report and a change of coefficients, in a scratch database.

python -m benchmarks.continuous_vents [--vents N]
"""

import argparse
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

import django

from compliance.config import data_folder


@contextmanager
def timed(what: str) -> Iterator[None]:
    started = time.process_time()
    yield
    print(f"{what}: {time.process_time() - started:.2f} s of CPU")


def measure(count: int) -> None:
    from django.core.management import call_command

    from compliance.continuous_vents import verdicts
    from compliance.continuous_vents.models import TreCoefficients
    from compliance.continuous_vents.standing import Vents
    from compliance.jobs import queue
    from compliance.tenancy.current import tenant
    from reports import drafting, subjects
    from tests import plants
    from tests.continuous_vents import building

    call_command("migrate", verbosity=0)
    with tenant(plants.organization("acme")), queue.in_this_process():
        source = building.part_65_source()
        for number in range(count):
            building.vent(
                source, (building.GROUP_1, building.GROUP_2A, building.GROUP_2B)[number % 3], f"{number}"
            )
        with timed(f"Judge {count} vents on one day"):
            verdicts.verdicts(Vents(source), building.TODAY)
        with timed("Read their periodic report, judging each day"):
            drafting.read(subjects.periodic(source, date(2026, 6, 30)))
        with timed("Redetermine all after a change of coefficients"):
            plants.save(TreCoefficients(row="existing_flare", a=2, b=0.4, c=0, d=0, reference="A benchmark"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vents", type=int, default=30)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.pop("REDIS_URL", None)
        os.environ.update(VENTBOOK_DATA=folder, DJANGO_SETTINGS_MODULE="compliance.config.settings")
        data_folder.prepare()
        django.setup()
        measure(parser.parse_args().vents)
