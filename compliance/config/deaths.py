"""How each queue's worker last died. Its parent knows that, and the job that it was running needs it."""

import signal
from contextlib import suppress

from django.core.cache import cache

REMEMBERED_SECONDS = 600


def in_words(status: int) -> str:
    """
    >>> in_words(-signal.SIGSEGV), in_words(1)
    ('was ended by SIGSEGV', 'exited with status 1')
    """
    if status == -signal.SIGKILL:
        return "was killed (SIGKILL), as happens when the machine runs out of memory"
    if status < 0:
        names = {number.value: number.name for number in signal.Signals}
        return f"was ended by {names.get(-status, f'signal {-status}')}"
    return f"exited with status {status}"


def note(queue: str, how: str) -> None:
    """`how` follows "it" in a sentence."""
    with suppress(OSError):  # A full disk may be why it died, and must not stop its parent too.
        cache.set(f"death:{queue}", how, REMEMBERED_SECONDS)


def last(queue: str) -> str:
    return str(cache.get(f"death:{queue}", ""))
