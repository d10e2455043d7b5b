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
        with tenant(Organization.objects.get(slug=slug)):
            _redetermine()  # The first run also imports and builds what it uses.
            vents, episodes, bare, whole = _redetermine()
        state(
            f"{slug}: the bare calculation with its trace", 1000 * bare / episodes, "ms/episode", target=0.5
        )
        state(f"{slug}: redetermining {vents} vents, {whole:.1f} s", whole / bare, "times", target=3)


@transaction.atomic
def _redetermine() -> tuple[int, int, float, float]:
    """The vents, their episodes, and the seconds that the bare calculation and the whole work take."""
    described = describe(determinations.current_vents(name__startswith="V-")).values()
    episodes = sum(len(recipe["episodes"]) for each in described for recipe in each.inputs["recipes"])
    began = time.perf_counter()
    for each in described:
        each.calculate().as_json()
    bare = time.perf_counter() - began

    # Every vent has styrene in its mixtures. The time runs from the edit until no job is left.
    styrene, stored = plants.get(Chemical, "styrene"), Determination.objects.count()
    styrene.molecular_weight += 0.01
    began = time.perf_counter()
    with queue.in_this_process(), change(plants.TESTER) as edits:
        edits.save(styrene)
    whole = time.perf_counter() - began
    assert Determination.objects.count() == stored + len(described)
    transaction.set_rollback(True)
    return len(described), episodes, bare, whole
