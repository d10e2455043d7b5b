"""Whose job a worker takes next: short jobs before long ones, and organizations in turn."""

import time
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

from django.core.cache import cache
from django.db import OperationalError
from django.db.models import QuerySet

from compliance.config import database
from compliance.jobs import progress, queue
from compliance.jobs.models import Job
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization

BUSY_SECONDS = 3
MOST_LET_PAST = 20
"""Short jobs at each pause of a long one, which a stream of them must not hold up for good."""


class Turn(NamedTuple):
    lane: str
    organization: int
    subject: str
    is_long: bool

    @property
    def served_key(self) -> str:
        """Where the cache has the time at which its organization last had such a turn."""
        return f"served:{self.organization}:{self.lane}:{self.is_long}"

    @property
    def busy_key(self) -> str:
        """Set for a few seconds once a job has found its organization's write lock taken."""
        return f"busy:{self.organization}"


def due() -> QuerySet[Job]:
    """In every organization, the jobs that are running or that a worker could take."""
    return queue.takeable(Job.objects.across_tenants())


def line(lane: str) -> list[Turn]:
    """The subjects that await one of the queues, the next first."""
    turns = [
        Turn(lane, organization, subject, queue.is_long(handler))
        for organization, subject, handler in due().values_list("organization_id", "subject", "handler")
        if queue.queue_of(subject) == lane
    ]
    served = cache.get_many({turn.served_key for turn in turns})
    return sorted(turns, key=lambda turn: (turn.is_long, served.get(turn.served_key, 0)))


def take_next(turns: list[Turn]) -> bool:
    """Run the jobs of the first subject that no other worker has. Gives whether there was one.

    An organization that an import holds is passed over, so that the others' work goes on.
    """
    busy = set(cache.get_many({turn.busy_key for turn in turns}))
    for turn in turns:
        try:
            if turn.busy_key not in busy and _take(turn):
                return True
        except OperationalError as error:
            if not database.is_busy(error):
                raise
            cache.set(turn.busy_key, True, BUSY_SECONDS)
            busy.add(turn.busy_key)
    return False


def is_held_up(turns: list[Turn]) -> bool:
    """Whether any of some turns was passed over for a busy organization."""
    return bool(cache.get_many({turn.busy_key for turn in turns}))


def _take(turn: Turn) -> bool:
    cache.set(turn.served_key, time.time(), None)
    with (
        tenant(Organization.objects.get(pk=turn.organization)),
        database.impatient() if turn.lane == "calculations" else nullcontext(),
        progress.giving_way_to(partial(_take_the_short, turn.lane) if turn.is_long else None),
    ):
        return queue.run(turn.subject)


def _take_the_short(lane: str) -> None:
    for _ in range(MOST_LET_PAST):
        if not take_next([turn for turn in line(lane) if not turn.is_long]):
            return
