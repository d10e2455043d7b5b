"""The processes that `serve` runs, and keeps running.

Each is forked from `serve`, which has Django loaded already. That saves each part two seconds of starting,
and they share the memory. So `serve` itself must start no thread, and use neither Polars nor Pango.
"""

import ctypes
import logging
import multiprocessing
import runpy
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from django.db import connection

from compliance.config import deaths

logger = logging.getLogger(__name__)

STOP_SECONDS = 15
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 1, 30
STOP_SIGNALS = (signal.SIGTERM, signal.SIGHUP)
PR_SET_PDEATHSIG = 1


def run_module(*arguments: str) -> None:
    """As `python -m` would."""
    sys.argv = list(arguments)
    runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)


class Part:
    """A function that runs in a process of its own, from now on."""

    def __init__(self, name: str, work: Callable[[], object], queue: str = "") -> None:
        self.name, self.work, self.queue = name, work, queue
        self.pause = 0.0
        self._start()

    def _start(self) -> None:
        connection.close()
        self.process = multiprocessing.get_context("fork").Process(target=self._run)
        self.process.start()
        self.started = time.monotonic()
        self.restart_at: float | None = None

    def _run(self) -> None:
        for stop in STOP_SIGNALS:
            signal.signal(stop, signal.SIG_DFL)
        if sys.platform == "linux":  # If `serve` is killed outright, no part may live on and keep the port.
            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
        with suppress(KeyboardInterrupt):
            self.work()

    def succeeds(self) -> bool:
        """Wait for a part that ends by itself."""
        self.process.join()
        return self.process.exitcode == 0

    def keep_running(self) -> None:
        """Start it again if it has ended, after a pause that doubles for as long as it keeps ending."""
        if (status := self.process.exitcode) is None:
            return
        now = time.monotonic()
        if self.restart_at is None:
            lasted = now - self.started > LONGEST_PAUSE_SECONDS
            self.pause = min(max(0 if lasted else 2 * self.pause, FIRST_PAUSE_SECONDS), LONGEST_PAUSE_SECONDS)
            self.restart_at, how = now + self.pause, deaths.in_words(status)
            logger.error("The %s %s. It starts again in %.0f s.", self.name, how, self.pause)
            if self.queue:
                deaths.note(self.queue, how)
        elif now >= self.restart_at:
            self._start()


def stop(parts: Sequence[Part]) -> None:
    deadline = time.monotonic() + STOP_SECONDS
    for part in parts:
        part.process.terminate()
    with suppress(KeyboardInterrupt):  # A second Ctrl-C does not wait.
        for part in parts:
            part.process.join(max(deadline - time.monotonic(), 0))
    for part in parts:
        part.process.kill()  # Its job is still in the table, and will be taken up again.
        part.process.join()
