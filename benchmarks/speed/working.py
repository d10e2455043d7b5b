"""The worker's work on one source of many vents: its reports, the idle check, a new batch and a package.

Each function measures the current organization in CPU time. `build` makes the plant.
"""

import resource
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from benchmarks.load import Cost, ventbook
from benchmarks.speed import plants as large
from benchmarks.speed.figures import state
from calculations.jjj.report_periods import includes_mass_input
from calculations.years import Span
from compliance.imports.loading import Loader
from compliance.jobs import queue
from compliance.plant.models import Source
from compliance.production.models import Batch, Recipe
from compliance.records.changes import change
from compliance.records.kinds import kind_of
from compliance.tenancy.current import current_organization
from reports import audit_package, drafting, subjects
from tests import plants
from tests.reports.reporting import certified, drafted

BATCHES_A_VENT, DRAFTS = 1100, 10
MEGABYTES, IDLE_SECONDS = 400, 0.1


def build(vents: int) -> None:
    with change(plants.TESTER) as edits:
        Loader(large.source_tables(0, vents_a_source=vents)).load(edits)
    plants.work()
    large.log_batches(BATCHES_A_VENT * vents)
    plants.work()


def last_full_period(source: Source) -> date:
    """The last day of the latest Periodic Report that gives a year's mass input, and so its batches."""
    ended = next(source.schedule.periods_from(source.place.today())).number - 1
    return next(filter(includes_mass_input, map(source.schedule.period, (ended, ended - 1)))).span.end


def report_command(*options: str) -> Cost:
    """`ventbook report periodic`, as a process of its own."""
    source = Source.objects.get()
    which = (f"--org={current_organization().slug}", f"--source={source}")
    with tempfile.TemporaryDirectory() as scratch:
        period, output = f"--period-ending={last_full_period(source)}", Path(scratch, "report.pdf")
        return ventbook(settings.DATA_FOLDER, "report", "periodic", *which, period, *options, "-o", output)


def measure_commands() -> None:
    for title, options in (("A Periodic Report", ()), ("Its supporting document", ("--supporting",))):
        cost = report_command(*options)
        state(f"{title}, as a command of {cost.cpu:.1f} s", cost.megabytes, "MB", target=MEGABYTES)


def measure_jobs() -> None:
    """The memory is this process's greatest so far, the test helpers' imports included."""
    source = Source.objects.get()
    subject, span = subjects.periodic(source, last_full_period(source)), Span(source.records_start, date.max)
    with tempfile.TemporaryFile() as package:
        jobs: dict[str, Callable[[], object]] = {
            "Drafting a Periodic Report, with all its files": lambda: drafted(subject),
            "Certifying it": lambda: certified(drafting.unsaved(subject).revisions.get()),
            "An audit package of five years": lambda: audit_package.write(
                plants.TESTER, source, span, package
            ),
        }
        for title, job in jobs.items():
            seconds, peak = _cpu(job), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            state(f"{title}, in {seconds:.1f} s", peak, "MB", target=MEGABYTES)


def measure_idling() -> None:
    source = Source.objects.get()
    periodic = (offer.subject for offer in subjects.offers(source) if offer.subject.type is subjects.PERIODIC)
    for subject in list(periodic)[1 : DRAFTS + 1]:
        drafted(subject)
    for _ in range(3):  # The first draws up the calendar, and the next sees what that added.
        _check()
    state("An idle five-minute check, with ten drafts", _cpu(_check), "s", target=IDLE_SECONDS)
    recipe = kind_of(Recipe).queryset().earliest("pk")
    batch = Batch(unit_operation=recipe.unit_operation, recipe=recipe, started=timezone.now())
    batch.name = f"{batch.started:%F %T}"
    state("One new batch, with the jobs that follow", _cpu(lambda: plants.save(batch)), "s")
    state("The check after that", _cpu(_check), "s")


def _check() -> None:
    with queue.in_this_process():
        queue.tick.send(None)


def _cpu(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began
