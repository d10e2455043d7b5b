"""What a long job tells of itself, and how it lets short ones past.

Progress goes through the cache, so that telling it never waits for the write lock.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context, ContextVar

from django.conf import settings
from django.core.cache import cache

_job: ContextVar[int | None] = ContextVar("the job that is running", default=None)
_short_jobs: ContextVar[Callable[[], None] | None] = ContextVar("what runs the short jobs", default=None)


def report(step: str) -> None:
    """Tell those who await the running job what it is doing. Outside a job, this does nothing."""
    if job := _job.get():
        cache.set(_key(job), step, settings.JOB_SECONDS)


def give_way() -> None:
    """In a worker, run the short jobs that are waiting. The caller must be outside any transaction."""
    if run := _short_jobs.get():
        Context().run(run)  # They may be another organization's, so they inherit nothing from this job.


def step_of(job: int) -> str:
    return str(cache.get(_key(job), ""))


@contextmanager
def of_job(job: int) -> Iterator[None]:
    token = _job.set(job)
    try:
        yield
    finally:
        _job.reset(token)


@contextmanager
def giving_way_to(run: Callable[[], None] | None) -> Iterator[None]:
    token = _short_jobs.set(run)
    try:
        yield
    finally:
        _short_jobs.reset(token)


def _key(job: int) -> str:
    return f"progress:{job}"
