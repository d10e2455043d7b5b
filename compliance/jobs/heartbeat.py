"""Signs of life from the workers and the scheduler.

They go through the cache: on SQLite, a long import would keep them out of the database.
"""

import logging
import threading
import time
from collections.abc import Sequence
from typing import Any

import celery.app.amqp  # noqa: F401 (or a scheduler that is stopped in mid-import fails as it closes)
from celery import beat
from django.conf import settings
from django.core.cache import cache

logger = logging.getLogger(__name__)

SCHEDULER = "scheduler"
MISSED_BEFORE_STALLED = 4


def give(part: str) -> None:
    """`part` is the scheduler, or a queue that this worker serves."""
    try:
        cache.set(f"heartbeat:{part}", time.time(), None)
    except OSError as error:
        logger.warning("The heartbeat of %s cannot be stored: %s", part, error)


def silence(part: str) -> str:
    """Why a part is taken to be stalled, or "" if it is not."""
    if (last := cache.get(f"heartbeat:{part}")) is None:
        return "never heard from"
    seconds = time.time() - last
    return f"silent for {seconds:.0f} s" if seconds > MISSED_BEFORE_STALLED * settings.SWEEP_SECONDS else ""


def keep_giving(parts: Sequence[str]) -> None:
    """From a thread, so that a worker on a long job does not pass for a dead one."""

    def repeat() -> None:
        while True:
            for part in parts:
                give(part)
            time.sleep(settings.SWEEP_SECONDS)

    threading.Thread(target=repeat, name="heartbeat", daemon=True).start()


class Scheduler(beat.Scheduler):
    """Keeps no file for a crash to corrupt: a worker that starts catches up by itself."""

    def tick(self, *args: Any, **kwargs: Any) -> Any:
        give(SCHEDULER)
        return super().tick(*args, **kwargs)
