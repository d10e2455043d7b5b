"""Redetermining every vent of an organization, beside the bare calculation."""

import statistics
import time
from unittest.mock import patch

from benchmarks.speed.figures import state
from benchmarks.speed.plants import SIZES
from compliance.batch_vents.calculation_inputs import describe
from compliance.batch_vents.models import BatchVent, Determination
from compliance.jobs import queue
from compliance.plant.models import Chemical
from compliance.records.changes import change
from compliance.records.current import current
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from tests import plants

RUNS = 5


def measure() -> None:
    for slug in SIZES:
        with tenant(Organization.objects.get(slug=slug)), patch.object(queue, "wake"):
            plants.work()  # A kept database may hold jobs from the users of an earlier run.
            _, *runs = (_redetermine() for _ in range(RUNS + 1))  # The first imports what it uses.
            vents, episodes, bare, whole = map(statistics.median, zip(*runs, strict=True))
            began = time.perf_counter()
            plants.work()
            summaries = time.perf_counter() - began
        state(
            f"{slug}: the bare calculation with its trace", 1000 * bare / episodes, "ms/episode", target=0.5
        )
        state(f"{slug}: redetermining {vents} vents, {whole:.1f} s", whole / bare, "times", target=3)
        state(f"{slug}: the other queue's work after that, such as summaries", summaries, "s")


def _redetermine() -> tuple[int, int, float, float]:
    """The vents, their episodes, and the seconds that the bare calculation and the whole work take."""
    vents = current(BatchVent, name__startswith="V-")
    described = describe(vents)
    recipes = [recipe for description in described.values() for recipe in description.inputs["recipes"]]

    # Every vent has styrene in its mixtures. The time runs from the edit to the last vent's commit.
    styrene, stored = plants.get(Chemical, "styrene"), Determination.everything.count()
    styrene.molecular_weight += 0.001
    began = time.perf_counter()
    with change(plants.TESTER) as edits:
        edits.save(styrene)
    bare = 0.0
    for vent in vents:  # In turn, so that the machine's drift falls on both.
        queue.run(queue.subject_of(vent))  # As a worker does with each message.
        paused = time.perf_counter()
        described[vent.pk].calculate().as_json()
        bare += time.perf_counter() - paused
    whole = time.perf_counter() - began - bare
    assert Determination.everything.count() == stored + len(vents)
    return len(vents), sum(len(recipe["episodes"]) for recipe in recipes), bare, whole
