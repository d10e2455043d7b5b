"""How fast the API takes batches as the log grows, in a scratch SQLite database.

python -m benchmarks.feed [--posts N]
"""

import argparse
import os
import statistics
import tempfile
import time
from datetime import date, timedelta

import django

from compliance.config import data_folder

BATCHES_A_POST = 1000
COMPARED = 5


def measure(posts: int) -> None:
    from django.core.management import call_command

    from compliance.jobs import queue
    from compliance.tenancy.current import tenant
    from tests import plants
    from tests.api.conftest import with_token

    call_command("migrate", verbosity=0)
    with tenant(plants.organization("acme")):
        with queue.in_this_process():
            plants.load_sample(batches=False)
        caller = with_token(plants.member("staff"), "staff")

    def post(number: int, outcome: str) -> tuple[float, float]:
        same = {"unit_operation": "R-201", "recipe": "OP-24", "hap_charged": "17150 lb"}
        started = f"{date(2026, 1, 1) + timedelta(days=number)}T06:00"
        batches = [same | {"name": f"{number}-{n}", "started": started} for n in range(BATCHES_A_POST)]
        wall, cpu = time.perf_counter(), time.process_time()
        answer = caller.post("batches/bulk/", {"batches": batches})
        spent = time.perf_counter() - wall, time.process_time() - cpu
        assert [receipt["outcome"] for receipt in answer.json()["batches"]] == [outcome] * BATCHES_A_POST
        return spent

    added = [post(number, "added") for number in range(posts)]
    repeated = [post(number, "unchanged") for number in range(COMPARED)]
    for title, times in (("First", added[:COMPARED]), ("Last", added[-COMPARED:]), ("Repeated", repeated)):
        wall, cpu = map(statistics.median, zip(*times, strict=True))
        print(f"{title} {COMPARED} posts, median: {wall:.2f} s, {cpu:.2f} s of CPU")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--posts", type=int, default=100)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.pop("REDIS_URL", None)
        os.environ.update(
            VENTBOOK_DATA=folder,
            DJANGO_SETTINGS_MODULE="compliance.config.settings",
            ALLOWED_HOSTS="testserver",
        )
        data_folder.prepare()
        django.setup()
        measure(parser.parse_args().posts)
