"""A long rehearsal moves to a private copy, and finds there what it would have found under the lock."""

import pytest
from django.db import OperationalError

from compliance.audit.verification import verify
from compliance.batch_vents.models import Episode
from compliance.config import database
from compliance.history import log
from compliance.jobs.models import Job
from compliance.production.models import Batch
from compliance.records import effects, previews
from tests import plants
from tests.locks.conftest import add_batch


def enlarge():
    for episode in Episode.objects.filter(vent__name="V-401").exclude(volume=None):
        plants.save(plants.get(Episode, pk=episode.pk), corrects=True, run_jobs=False, volume="900000 gal")


def test_a_long_rehearsal_finds_the_same_effects_and_leaves_nothing(plant, monkeypatch):
    length = log.chain().length
    monkeypatch.setattr(previews, "MOST_SECONDS_LOCKED", 600)
    _, under_the_lock = effects.rehearse(enlarge)
    monkeypatch.setattr(previews, "MOST_SECONDS_LOCKED", 0)
    _, on_a_copy = effects.rehearse(enlarge)

    assert any("V-401" in effect.subject for effect in on_a_copy)
    assert on_a_copy == under_the_lock
    assert (log.chain().length, Job.objects.count()) == (length, 0)


def test_others_write_during_a_long_rehearsal_even_what_it_writes(plant, meanwhile, monkeypatch):
    def make():
        add_batch("B-1", day=1)
        meanwhile(lambda: [add_batch("B-1", day=1), add_batch("B-2", day=2)])
        return Batch.objects.count()

    monkeypatch.setattr(previews, "MOST_SECONDS_LOCKED", 600)
    with pytest.raises(OperationalError) as refusal, log.exclusive():
        effects.rehearse(make)
    assert database.is_busy(refusal.value)

    monkeypatch.setattr(previews, "MOST_SECONDS_LOCKED", 0)
    seen_by_the_rehearsal, _ = effects.rehearse(make)
    assert (seen_by_the_rehearsal, Batch.objects.count(), verify().faults) == (1, 2, [])
