"""Redetermining every vent of an organization, beside the bare calculation."""

import time

from django.db import transaction

from benchmarks.speed.figures import state
from benchmarks.speed.plants import SIZES
from compliance.batch_vents import determinations
from compliance.batch_vents.descriptions import describe
from compliance.batch_vents.models import Determination
from compliance.jobs import queue
from compliance.plant.models import Chemical
from compliance.records.changes import change
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from tests import plants


def measure() -> None:
    for slug in SIZES:
        with tenant(Organization.objects.get(slug=slug)), transaction.atomic():
            vents = determinations.current_vents(name__startswith="V-")
            described = describe(vents).values()
            episodes = sum(len(recipe["episodes"]) for each in described for recipe in each.inputs["recipes"])
            began = time.perf_counter()
            for each in described:
                each.calculate().as_json()
            bare = time.perf_counter() - began

            # Every vent has styrene in its mixtures. The time runs from the edit to the last stored result.
            styrene, stored = plants.get(Chemical, "styrene"), Determination.objects.count()
            styrene.molecular_weight += 0.01
            began = time.perf_counter()
            with queue.in_this_process(), change(plants.TESTER) as edits:
                edits.save(styrene)
            whole = time.perf_counter() - began
            assert Determination.objects.count() == stored + len(vents)
            transaction.set_rollback(True)
        state(
            f"{slug}: the bare calculation with its trace", 1000 * bare / episodes, "ms/episode", target=0.5
        )
        state(f"{slug}: redetermining {len(vents)} vents, {whole:.1f} s", whole / bare, "times", target=3)
