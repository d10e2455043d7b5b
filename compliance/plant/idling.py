"""Sparing the five-minute check its work while nothing happens."""

import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any

from django.core.cache import cache

from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.plant.models import Site
from compliance.tenancy.current import current_organization

_watching: ContextVar[bool] = ContextVar("the hour matters", default=False)


def unless_idle(check: Callable[..., None]) -> Callable[..., None]:
    """For a receiver of `queue.tick` that depends only on the date, the records and their results.

    It is left out while all three are as they were when it last began, if it then ran to its end.
    """

    @wraps(check)
    def when_needed(**signal: Any) -> None:
        key = f"checked:{current_organization().pk}:{check.__module__}.{check.__name__}"
        if cache.get(key) != (now := _circumstances()):
            _watching.set(False)
            check(**signal)
            cache.set(key, None if _watching.get() else now, None)

    return when_needed


def keep_watching() -> None:
    """Say that what is being worked out will change with the hour, so that the next check repeats it."""
    _watching.set(True)


def note_new_results(**signal: Any) -> None:
    """For results, such as a monitored day, that change with no entry in the history."""
    cache.set(_results_key(), time.time_ns(), None)


def _results_key() -> str:
    return f"results:{current_organization().pk}"


def _circumstances() -> tuple[object, ...]:
    edits = Entry.objects.filter(after__isnull=False).order_by("-sequence")
    return (
        current_organization().today(),
        [site.today() for site in Site.objects.order_by("pk")],
        edits.values_list("hash", flat=True).first(),
        cache.get(_results_key()),
        [(job.pk, job.state) for job in queue.calculations()],
    )
