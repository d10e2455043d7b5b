"""Whole commands, with their CPU time and their peak memory."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.figures import Figure
from benchmarks.plant import ROOT

# A process inherits its parent's peak memory, so a small one stands between.
METER = """
import resource, subprocess, sys
status, used = subprocess.call(sys.argv[1:]), resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"\\n{used.ru_utime + used.ru_stime} {used.ru_maxrss}", end="")
sys.exit(status)
"""
A_WORKER = """
from compliance.jobs.queue import in_this_process
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
with tenant(Organization.objects.get(slug={slug!r})), in_this_process(backlog=True):
    pass
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    printed: str

    def figure(self, work: str) -> Figure:
        return Figure(work, self.seconds, "s", megabytes=self.megabytes)


def python(*arguments: object, expect: str = "", environment: dict[str, str] | None = None) -> Cost:
    command = [sys.executable, *map(str, arguments)]
    run = subprocess.run(
        [sys.executable, "-c", METER, *command], env=environment, stdout=subprocess.PIPE, text=True
    )
    printed, _, used = run.stdout.rpartition("\n")
    if run.returncode or expect not in printed:
        raise RuntimeError(f"{' '.join(command)} failed, or did not print “{expect}”:\n{printed}")
    seconds, peak = map(float, used.split())
    return Cost(seconds, peak / 1024 ** (2 if sys.platform == "darwin" else 1), printed)


def ventbook(
    *arguments: object, expect: str = "", code: Path = ROOT, environment: dict[str, str] | None = None
) -> Cost:
    return python(code / "manage.py", *arguments, expect=expect, environment=environment)


def worker(slug: str) -> Cost:
    """A new process that does an organization's jobs, and ends."""
    return ventbook("shell", "--no-imports", "-c", A_WORKER.format(slug=slug))
