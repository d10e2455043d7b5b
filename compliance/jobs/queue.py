"""Making jobs, and running them."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from datetime import timedelta
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.conf import settings
from django.db import connection, models, transaction
from django.db.models import Exists, OuterRef
from django.dispatch import Signal
from django.utils import timezone

from compliance.config import database, deaths, logs
from compliance.config.celery import app
from compliance.jobs import locks, progress, time_limits
from compliance.jobs.models import Job
from compliance.tenancy.current import current_organization

logger = logging.getLogger(__name__)

ATTEMPTS = 4
FIRST_PAUSE = timedelta(seconds=15)
MOST_TOGETHER = 50

tick = Signal()
"""Sent inside each organization every five minutes, for work that the calendar brings."""
settled = Signal()
"""Sent inside an organization when its last recomputation has ended, for work that reads the results."""
upgraded = Signal()
"""Sent inside each organization, in a job, after an upgrade has recomputed its stored results.

It comes after every upgrade, and again if the job is retried, so a receiver must be safe to run twice.
"""

_handlers: dict[str, Callable[..., None]] = {}
_names: dict[Callable[..., None], str] = {}
_in_bulk: set[str] = set()
_long: set[str] = set()
_held: ContextVar[set[str] | None] = ContextVar("subjects held back", default=None)
_remembered: ContextVar[dict[str, Job] | None] = ContextVar("jobs that were unfinished", default=None)


def add_handler(
    name: str, function: Callable[..., None], *, in_bulk: bool = False, long: bool = False
) -> None:
    """Let a function be run as a job. It takes JSON keyword arguments, and must be safe to run twice.

    Queued jobs store the name and the arguments, so a change to either needs a migration of those rows.
    A handler that works `in_bulk` takes a list: the arguments of several jobs, each about a different row.
    One that is `long`, as any that renders a PDF is, waits until no short job does.
    """
    if name in _handlers:
        raise ValueError(f"Two job handlers are named {name}.")
    _handlers[name], _names[function] = function, name
    if in_bulk:
        _in_bulk.add(name)
    if long:
        _long.add(name)


def is_long(handler: str) -> bool:
    return handler in _long


def subject_of(about: models.Model | str) -> str:
    """Work that is about no one row names its own subject."""
    return about if isinstance(about, str) else f"{about._meta.label_lower}:{about.pk}"


def enqueue(
    function: Callable[..., None], about: models.Model | str, title: str, /, **arguments: Any
) -> None:
    """Store a job in the caller's transaction, and wake a worker once that commits."""
    job = Job.objects.create(
        handler=_names[function],
        subject=subject_of(about),
        title=title,
        arguments=arguments,
        request_id=logs.request_id.get(),
    )
    _announce(job.subject)


def waiting(function: Callable[..., None], about: models.Model) -> list[dict[str, Any]]:
    """The arguments of a function's jobs about a row that have not started, and so can cover more."""
    jobs = Job.objects.filter(subject=subject_of(about), handler=_names[function], state=Job.State.WAITING)
    return list(jobs.values_list("arguments", flat=True))


def unfinished_arguments(function: Callable[..., None]) -> list[dict[str, Any]]:
    """Those of all a function's jobs, whether waiting, running or failed."""
    return list(Job.objects.filter(handler=_names[function]).values_list("arguments", flat=True))


def retry(job: Job) -> None:
    Job.objects.filter(pk=job.pk, state=Job.State.FAILED).update(
        state=Job.State.WAITING, attempts=0, available_at=timezone.now()
    )
    _announce(job.subject)


def _announce(subject: str) -> None:
    if (held := _held.get()) is not None:
        held.add(subject)
    else:
        transaction.on_commit(partial(wake, current_organization().pk, subject))


def queue_of(subject: str) -> str:
    return "documents" if subject.startswith(settings.DOCUMENT_SUBJECTS) else "calculations"


def wake(organization_id: int, subject: str) -> None:
    try:
        app.send_task("jobs.run", (organization_id, subject), queue=queue_of(subject))
    except Exception as error:  # Each transport has its own errors, and the write has already committed.
        logger.warning("The broker cannot be reached (%s); the next sweep takes up %s.", error, subject)


def unfinished(rows: Iterable[models.Model | str]) -> dict[str, Job]:
    """The oldest unfinished job of each row that has one, by subject."""
    subjects, earlier = [subject_of(row) for row in rows], _remembered.get() or {}
    remembered = {subject: earlier[subject] for subject in subjects if subject in earlier}
    return remembered | _oldest(Job.objects.filter(subject__in=subjects))


def is_recalculating() -> bool:
    """Whether any of the organization's results may be about to change."""
    subjects = Job.objects.values_list("subject", flat=True)
    return any(queue_of(subject) == "calculations" for subject in (*(_remembered.get() or ()), *subjects))


def is_working() -> bool:
    """Whether a recalculation is under way. One that has failed for good, or waits behind one, is not."""
    jobs = calculations()
    return bool(
        {job.subject for job in jobs} - {job.subject for job in jobs if job.state == Job.State.FAILED}
    )


def _oldest(jobs: models.QuerySet[Job]) -> dict[str, Job]:
    return {job.subject: job for job in jobs.defer("arguments").order_by("-pk")}


@contextmanager
def remembering() -> Iterator[None]:
    """Count the jobs that are unfinished now as unfinished throughout the block: for reading with no lock.

    Or a job could end between the reading of a result and the asking, and the old result pass for current.
    """
    token = _remembered.set(_oldest(Job.objects.all()))
    try:
        yield
    finally:
        _remembered.reset(token)


def takeable(jobs: models.QuerySet[Job]) -> models.QuerySet[Job]:
    """Those that are first in their subject's line, and are running or could be. The oldest first."""
    earlier = jobs.filter(
        organization=OuterRef("organization"), subject=OuterRef("subject"), pk__lt=OuterRef("pk")
    )
    first = jobs.filter(~Exists(earlier), available_at__lte=timezone.now())
    return first.exclude(state=Job.State.FAILED).order_by("pk")


def run(subject: str) -> bool:
    """Run a subject's jobs in order, until none is left or the next cannot be taken. Gives whether any was.

    A job that only timed out behind another writer is put back as it was, and the error is raised.
    """
    subjects, ran, recomputed = [subject], False, False
    while subjects:
        # Looking again after the locks are let go finds a job whose own message was turned away by one.
        if _due(subject := subjects.pop()) and (taken := _take(subject)):
            subjects += set(Job.objects.filter(subject__in=taken).values_list("subject", flat=True))
            ran = True
            recomputed |= queue_of(subject) == "calculations"
    if recomputed and not is_recalculating():
        settled.send(None)
    return ran


def _due(subject: str) -> Job | None:
    job = Job.objects.filter(subject=subject).defer("arguments").order_by("pk").first()
    return job if job and job.state != Job.State.FAILED and job.available_at <= timezone.now() else None


def _take(subject: str) -> list[str]:
    """Carry out a subject's next job, and any that can go with it. Gives the subjects that it locked."""
    with ExitStack() as locked:
        if not locked.enter_context(locks.attempt(subject)):
            return []
        subjects, jobs = [subject], [job] if (job := _due(subject)) else []
        if job and job.handler in _in_bulk and not job.attempts:
            alike = takeable(Job.objects.all()).filter(handler=job.handler, attempts=0).exclude(pk=job.pk)
            others = alike.values_list("subject", flat=True)[: MOST_TOGETHER - 1]
            subjects += [other for other in others if locked.enter_context(locks.attempt(other))]
            jobs += alike.filter(subject__in=subjects).defer("arguments") if subjects[1:] else ()
        if job:
            with logs.on_behalf_of(job.request_id):
                _carry_out(jobs)
    return subjects


def _carry_out(jobs: Sequence[Job]) -> None:
    """The caller holds the subjects' locks, so a job that is marked as running has lost its worker."""
    job, rows, began = jobs[0], Job.objects.filter(pk__in=[job.pk for job in jobs]), time.monotonic()
    job.attempts += 1
    rows.update(state=Job.State.RUNNING, attempts=job.attempts, available_at=timezone.now())
    try:
        if job.attempts > ATTEMPTS:
            raise RuntimeError(_how_its_workers_ended(job))
        arguments = list(rows.order_by("pk").values_list("arguments", flat=True))
        with progress.of_job(job.pk), time_limits.limited():
            if job.handler in _in_bulk:
                _handlers[job.handler](arguments)
            else:
                _handlers[job.handler](**arguments[0])
    except Exception as error:
        if isinstance(error, time_limits.Overran) and not connection.is_usable():
            connection.close()  # It was stopped in the middle of a query.
        if database.is_busy(error):
            rows.update(state=Job.State.WAITING, attempts=job.attempts - 1)
            raise
        if len(jobs) > 1:
            logger.warning("%s jobs failed together, and will each be tried alone: %s", len(jobs), error)
            rows.update(state=Job.State.WAITING)
        else:
            _record_failure(job, error)
    else:
        rows.delete()
        facts = _facts(job) | {"milliseconds": round((time.monotonic() - began) * 1000)}
        for finished in jobs:
            with logs.on_behalf_of(finished.request_id):
                logger.info("%s is done.", finished.subject, extra={"facts": facts})


def set_aside() -> list[Job]:
    """In a rehearsal: take the unfinished calculations off the queue, so that no edit counts on them."""
    jobs = calculations()
    Job.objects.filter(pk__in=[job.pk for job in jobs]).delete()
    return jobs


def sharing_subjects(jobs: Iterable[Job]) -> list[Job]:
    """Those of some jobs that were set aside whose subject has been given another."""
    subjects = set(Job.objects.values_list("subject", flat=True))
    return [job for job in jobs if job.subject in subjects]


def rehearse(earlier: Sequence[Job]) -> list[str]:
    """In a rehearsal: run some jobs that were set aside, then the queued calculations and those they queue.

    Nothing here can be seen by a worker, so it takes no lock. Gives the titles of the jobs that failed.
    """
    failed, jobs = [], list(earlier) or set_aside()
    while jobs:
        for name, own in groupby(jobs, key=attrgetter("handler")):
            alike = list(own)
            for together in [alike] if name in _in_bulk else ([job] for job in alike):
                arguments = [job.arguments for job in together]
                try:
                    with transaction.atomic():
                        _handlers[name](arguments) if name in _in_bulk else _handlers[name](**arguments[0])
                except Exception:  # The edit that mends a failing calculation must not be barred by it.
                    logger.exception("%s failed in a rehearsal.", together[0])
                    failed.append(together[0].title)
        jobs = set_aside()
    return failed


def calculations() -> list[Job]:
    """The unfinished jobs that may change a result, the oldest first."""
    return [job for job in Job.objects.order_by("pk") if queue_of(job.subject) == "calculations"]


def catch_up(patience_seconds: float = 60) -> None:
    """Finish the recomputations that are due, or wait for the workers that have them."""
    deadline = time.monotonic() + patience_seconds

    def subjects() -> list[str]:
        every = takeable(Job.objects.all()).values_list("subject", flat=True)
        return [subject for subject in every if queue_of(subject) == "calculations"]

    while (left := subjects()) and time.monotonic() < deadline:
        for subject in left:
            run(subject)
        if subjects() == left:
            time.sleep(0.1)


def _facts(job: Job) -> dict[str, object]:
    return {"organization": current_organization().slug, "job": job.handler, "attempt": job.attempts}


def _how_its_workers_ended(job: Job) -> str:
    cause = "The worker stopped each time before the job was done."
    if how := deaths.last(queue_of(job.subject)):
        cause += f" The last time, it {how}."
    return f"{cause} The job had reached: {step}." if (step := progress.step_of(job.pk)) else cause


def _record_failure(job: Job, error: Exception) -> None:
    logger.error("%s failed: %s", job, error, exc_info=_held.get() is None, extra={"facts": _facts(job)})
    # One that overran would only hold up the others again.
    given_up = job.attempts >= ATTEMPTS or isinstance(error, time_limits.Overran)
    Job.objects.filter(pk=job.pk).update(
        state=Job.State.FAILED if given_up else Job.State.WAITING,
        available_at=timezone.now() + FIRST_PAUSE * 4 ** (job.attempts - 1),
        error=logs.redacted(str(error)) or type(error).__name__,
    )


class JobFailed(Exception):
    pass


@contextmanager
def in_this_process(*, backlog: bool = False, patience_seconds: float = 120) -> Iterator[None]:
    """Run the jobs made in the block when it ends, with no broker or worker: for commands.

    With `backlog`, the organization's earlier jobs are finished too.
    """
    held = set(Job.objects.values_list("subject", flat=True)) if backlog else set()
    token = _held.set(held)
    try:
        yield
        deadline = time.monotonic() + patience_seconds
        while held:
            held.remove(subject := min(held))
            run(subject)
            if left := Job.objects.filter(subject=subject).order_by("pk").first():
                if left.state != Job.State.RUNNING and left.error:
                    raise JobFailed(f"{left} failed: {left.error}")
                if time.monotonic() > deadline:
                    raise JobFailed(f"{left}: a worker has taken this job and not finished it.")
                held.add(subject)
                time.sleep(0.1)
    finally:
        _held.reset(token)
