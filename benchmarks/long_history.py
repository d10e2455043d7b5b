"""Five years of a busy plant's history, made quickly.

The sample plant and 96 more vents go through the write path. The rest is appended straight to the log,
as copies of real entries: 90% new batches from one feed, 6% edits of the sample's episodes by eleven
people, 4% sign-ins, and a determination every day.
"""

import random
from copy import copy
from datetime import UTC, datetime, timedelta

import time_machine
from django.db import connection

from compliance.accounts import organizations
from compliance.accounts.models import Member
from compliance.batch_vents.models import BatchVent, Determination, Episode
from compliance.history import log
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.production.models import Batch
from compliance.records.changes import change
from compliance.records.states import state_of
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization, User
from compliance.tenancy.roles import Actor, Role
from tests import plants

DAYS = 5 * 365
START = datetime(2026, 12, 1, 18, tzinfo=UTC)
END = START + timedelta(days=DAYS + 1)
MORE_VENTS = 96


def build(entries: int) -> Organization:
    with time_machine.travel(START) as clock, tenant(organization := plants.organization("benchmark")):
        with queue.in_this_process(), change(plants.TESTER) as edits:
            emails = [f"staff{n}@example.test" for n in range(12)]
            staff = [
                organizations.add_member(edits, User.objects.create(email=e), Role.STAFF) for e in emails
            ]
            organizations.add_member(edits, User.objects.create(email="auditor@example.test"), Role.AUDITOR)
        with queue.in_this_process():
            plants.load_sample()
            operation = BatchVent.objects.latest("pk").unit_operation
            with change(plants.TESTER) as edits:
                edits.save_all(
                    [BatchVent(unit_operation=operation, name=f"X-{n}") for n in range(MORE_VENTS)]
                )
        days = _Days(staff)
        for day in range(DAYS):
            clock.shift(timedelta(days=1))
            with log.exclusive():
                days.append(-((log.chain().length - entries) // (DAYS - day)))
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # What autovacuum would have done over the years.
    return organization


class _Days:
    def __init__(self, staff: list[Member]) -> None:
        self.random = random.Random(63)
        self.feed, *self.people = staff
        self.batches, self.episodes = (
            list(Entry.objects.filter(record_type=model._meta.label_lower)) for model in (Batch, Episode)
        )
        self.determinations = list(Determination.objects.filter(vent__name__startswith="V-"))
        self.last_batch = Batch.objects.latest("pk").pk

    def append(self, count: int) -> None:
        """One day's entries."""
        edits, sign_ins = count * 6 // 100, count * 4 // 100
        person = self.random.choice(self.people)
        log.append(_actor(self.feed), [self._batch() for _ in range(count - edits - sign_ins - 1)])
        log.append(_actor(person), [log.entry_for(person, "signed in") for _ in range(sign_ins)])
        log.append(_actor(person), [self._edit() for _ in range(edits)])
        made = copy(self.random.choice(self.determinations))
        made.pk, made.position, made.effective_on = None, log.chain().length, made.place.today()
        made.save()
        log.append(Actor.system(), [log.entry_for(made, "added", after=state_of(made))])

    def _batch(self) -> log.Happening:
        self.last_batch += 1
        name, like = f"B{self.last_batch}", self.random.choice(self.batches)
        return log.Happening(
            action="added",
            record_type=like.record_type,
            record_id=self.last_batch,
            record_name=name,
            after=like.after | {"name": name},
        )

    def _edit(self) -> log.Happening:
        last = self.random.choice(self.episodes)
        before = last.after
        last.after = before | {"documentation": f"Review {self.random.randrange(10**6)}"}
        return log.Happening(
            action="changed",
            record_type=last.record_type,
            record_id=last.record_id,
            record_name=last.record_name,
            before=before,
            after=last.after,
        )


def _actor(member: Member) -> Actor:
    return Actor(str(member.user), Role.STAFF, "web", member.user)
