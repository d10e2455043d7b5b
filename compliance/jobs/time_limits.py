"""Stopping a job that overruns. Celery's own limits need its process pool, and leave the job no cause."""

import faulthandler
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

GRACE_SECONDS = 60
STANDARD_ERROR = 2


class Overran(Exception):
    def __init__(self) -> None:
        super().__init__(f"It was stopped at the limit of {settings.JOB_SECONDS:,} s (JOB_SECONDS).")


def _interrupt(*signal_and_frame: object) -> None:
    raise Overran


def enforce() -> None:
    """In a worker's process. A command or a request that runs jobs itself has no limit."""
    signal.signal(signal.SIGALRM, _interrupt)


@contextmanager
def limited() -> Iterator[None]:
    """Raises `Overran` in the block. The clock of a job stands still while another runs inside it."""
    if signal.getsignal(signal.SIGALRM) is not _interrupt:
        yield
        return
    outer = _allow(settings.JOB_SECONDS)
    try:
        yield
    finally:
        _allow(outer)


def _allow(seconds: float) -> float:
    """Set the clock, or stop it with 0. Gives the seconds that were left on it."""
    if seconds:  # Code that is stuck outside Python sees no signal. Then the worker logs where, and exits.
        faulthandler.dump_traceback_later(seconds + GRACE_SECONDS, exit=True, file=STANDARD_ERROR)
    else:
        faulthandler.cancel_dump_traceback_later()
    return signal.setitimer(signal.ITIMER_REAL, seconds)[0]
