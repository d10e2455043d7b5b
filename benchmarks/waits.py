"""Another user, who saves again and again while something else runs, and how long they wait at most."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PAUSE_SECONDS = 0.25


@contextmanager
def saving_meanwhile(data: Path, slug: str) -> Iterator[list[float]]:
    """Gives a list that, once the block has ended, holds the seconds of each save."""
    command = [sys.executable, "-m", "benchmarks.waits", slug]
    environment = os.environ | {"VENTBOOK_DATA": str(data)}
    seconds: list[float] = []
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as user:
        assert user.stdout
        user.stdout.readline()  # The first save pays for the imports.
        yield seconds
        seconds += map(float, user.communicate()[0].split())
    if user.returncode:
        sys.exit("Another user's save failed.")


def _save_until_the_input_ends(slug: str) -> None:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "compliance.config.settings"
    django.setup()

    from compliance.plant.models import Site
    from compliance.records.changes import change
    from compliance.tenancy.commands import operator
    from compliance.tenancy.current import tenant
    from compliance.tenancy.models import Organization

    (listener := threading.Thread(target=sys.stdin.read)).start()
    with tenant(Organization.objects.get(slug=slug)):
        while listener.is_alive():
            began = time.perf_counter()
            with change(operator(), corrects=True) as edits:
                site = Site.objects.earliest("pk")
                site.address = f"{time.time_ns()} Example Road"
                edits.save(site)
            print(time.perf_counter() - began, flush=True)
            listener.join(PAUSE_SECONDS)


if __name__ == "__main__":
    _save_until_the_input_ends(sys.argv[1])
