"""Running every check on an organization. An app adds its own with `check`."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from django.utils import timezone
from pydantic import BaseModel

from compliance.audit.models import Verification
from compliance.history import log
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.tenancy.current import current_organization
from compliance.tenancy.roles import Actor

logger = logging.getLogger(__name__)

MOST_FAULTS = 200
"""For each check. A history that is wrong throughout needs no longer list."""


class Fault(BaseModel):
    """Something that is not as it was stored."""

    place: str
    message: str
    url: str = ""

    def __str__(self) -> str:
        """For a terminal, which would obey control characters in users' text."""
        return "".join(char if char.isprintable() else " " for char in f"{self.place}: {self.message}")


class Outcome(BaseModel):
    title: str
    examined: dict[str, int]
    """How many things the check looked at, by their plural name."""
    faults: list[Fault]
    cut_short: bool


class Result(BaseModel):
    history_length: int
    history_head: str
    outcomes: list[Outcome]

    @property
    def faults(self) -> list[Fault]:
        return [fault for outcome in self.outcomes for fault in outcome.faults]


Check = Callable[[Counter[str]], Iterator[Fault]]
_checks: dict[str, Check] = {}


def add_check(title: str, function: Check) -> None:
    """Register a function that yields the current organization's faults, and counts what it examines.

    People go on working while it runs, so it should look again in `database.snapshot()` before it
    reports that two rows disagree.
    """
    _checks[title] = function


def verify() -> Result:
    end = log.chain()
    outcomes = [_outcome(title, function) for title, function in _checks.items()]
    return Result(history_length=end.length, history_head=end.head, outcomes=outcomes)


def _outcome(title: str, function: Check) -> Outcome:
    examined: Counter[str] = Counter()
    faults: list[Fault] = []
    try:
        faults.extend(islice(function(examined), MOST_FAULTS))
    except Exception as error:  # Altered rows can hold anything. The other checks must still run.
        logger.info("The check “%s” failed.", title, exc_info=True)
        faults.append(Fault(place=title, message=f"This check could not be finished: {error!r}"))
    return Outcome(title=title, examined=examined, faults=faults, cut_short=len(faults) >= MOST_FAULTS)


def request(actor: Actor) -> None:
    """Have the worker verify the organization, unless it is already about to."""
    with log.exclusive():
        if job := under_way():
            queue.retry(job)  # If it has failed, an auditor has no other way to start it again.
        else:
            verification = Verification.objects.create(requested_by=actor.name)
            queue.enqueue(run, verification, f"Verify {current_organization()}", pk=verification.pk)


def under_way() -> Job | None:
    return next(iter(queue.unfinished(Verification.objects.filter(finished_at=None)).values()), None)


def run(pk: int) -> None:
    waiting = Verification.objects.filter(pk=pk, finished_at=None)
    if waiting.exists():
        waiting.update(result=verify().model_dump(), finished_at=timezone.now())
