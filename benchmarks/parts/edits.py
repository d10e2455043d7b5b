"""Previews and edits, each until its results are stored; and a rebuild of the emissions ledger."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks import building
from benchmarks.figures import Figure, cpu_seconds
from benchmarks.parts import ledger
from benchmarks.plant import GRADES, Plant
from compliance.batch_vents.models import Determination, Episode
from compliance.plant.models import Chemical
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Role
from tests import plants
from tests.pages import form_values

BATCHES_A_POST = 1000


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    yield Figure("Rebuilding the emissions ledger from the records", ledger.rebuilding_seconds(), "s")
    building.recalculate()
    yield from _episode(plant)
    yield from _batches(plant)
    styrene, stored = plants.get(Chemical, "styrene"), Determination.everything.count()
    seconds = cpu_seconds(lambda: _correct(styrene))
    assert Determination.everything.count() >= stored + plant.vents
    yield Figure("Correcting a chemical that every vent uses", seconds, "s", 15)


def _correct(chemical: Chemical) -> None:
    plants.save(chemical, molecular_weight=chemical.molecular_weight + 0.01, corrects=True, run_jobs=False)
    building.recalculate()


def _episode(plant: Plant) -> Iterator[Figure]:
    client, (vent, _) = building.signed_in(Role.STAFF), plant.tags[0]
    episode = plants.get(Episode, "Charge 1", vent__name=vent, recipe__name=GRADES[0])
    values = form_values(client.get(kind_of(Episode).url("edit", pk=episode.pk)))

    def preview() -> None:
        assert (
            "By mass balance"
            in client.post(f"{org_url('episode-preview')}?vent={episode.vent_id}", values).text
        )

    def save() -> None:
        plants.save(episode, volume="5000 gal", run_jobs=False)
        building.recalculate()

    yield Figure(
        "A step's live preview", 1000 * statistics.median(cpu_seconds(preview) for _ in range(5)), "ms", 100
    )
    stored, seconds = Determination.everything.count(), cpu_seconds(save)
    assert Determination.everything.count() > stored
    yield Figure("Saving a step, until its vent is determined again", seconds, "s", 1)


def _batches(plant: Plant) -> Iterator[Figure]:
    for count, noun, target in ((1, "one batch", 1), (BATCHES_A_POST, f"{BATCHES_A_POST:,} batches", None)):
        seconds = ledger.posting_seconds(plant, count)
        yield Figure(f"Posting {noun} to the API, until the ledger has the emissions", seconds, "s", target)
