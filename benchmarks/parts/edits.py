"""Previews and edits, each until its results are stored; and a rebuild of the emissions ledger."""

import statistics
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import pandas as pd
from django.utils import timezone

from benchmarks import building
from benchmarks.figures import Figure, cpu_seconds
from benchmarks.plant import GRADES, SITE, Plant, first_day
from calculations.years import Span
from compliance.batch_vents.models import Determination, Episode
from compliance.emissions import updating
from compliance.emissions.models import PointMonth
from compliance.emissions.per_batch import PerBatch
from compliance.emissions.pollutants import HAP
from compliance.emissions.totals import Ledger
from compliance.jobs import queue
from compliance.plant.models import Chemical, Site
from compliance.production.models import Batch
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Role
from tests import plants
from tests.pages import form_values

BATCHES_A_POST = 1000


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    yield from _ledger(plant)
    yield from _episode(plant)
    yield from _batches(plant)
    styrene, stored = plants.get(Chemical, "styrene"), Determination.everything.count()
    seconds = cpu_seconds(lambda: _correct(styrene))
    assert Determination.everything.count() >= stored + plant.vents
    yield Figure("Correcting a chemical that every vent uses", seconds, "s", 15)


def _correct(chemical: Chemical) -> None:
    plants.save(chemical, molecular_weight=chemical.molecular_weight + 0.01, corrects=True, run_jobs=False)
    _recalculate()


def _recalculate() -> None:
    queue.catch_up(patience_seconds=600)


def _emitted_kg() -> float:
    site = plants.get(Site, SITE)
    return Ledger(site, Span(first_day().replace(year=2000), site.today())).total(HAP).emitted_kg


def _ledger(plant: Plant) -> Iterator[Figure]:
    """pandas is given each recipe's emissions, reads only two columns, and stores nothing."""
    site = plants.get(Site, SITE)
    per_batch = PerBatch(site)
    steps = [(own.pk, step) for own in per_batch.recipes() for step in per_batch.on(own, site.today()).steps]
    rows = [
        (pk, step.point.key, mass.substance.name, mass.emitted_kg)
        for pk, step in steps
        for mass in step.masses
    ]
    keys = ["recipe", "point", "chemical"]
    factors = pd.DataFrame(rows, columns=[*keys, "kg"]).groupby(keys, as_index=False).sum()

    def with_pandas() -> float:
        log = pd.DataFrame(Batch.objects.values_list("recipe", "day"), columns=["recipe", "day"])
        log["month"] = pd.to_datetime(log["day"]).dt.to_period("M")
        return log.merge(factors, on="recipe").groupby(["month", "point", "chemical"])["kg"].sum().sum()

    PointMonth.objects.filter(site=site).delete()
    updating.request([(updating.Scope(site.pk), updating.ALL_DAYS)])
    ours, theirs = cpu_seconds(lambda: updating.update(site.pk)), cpu_seconds(with_pandas)
    assert abs(_emitted_kg() / with_pandas() - 1) < 1e-6
    _recalculate()
    yield Figure("Rebuilding the emissions ledger from the records", ours, "s")
    if plant.is_large:
        yield Figure(
            "Rebuilding the ledger, against pandas that is given each recipe's emissions",
            ours / theirs,
            "times",
            2,
        )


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
        _recalculate()

    yield Figure(
        "A step's live preview", 1000 * statistics.median(cpu_seconds(preview) for _ in range(5)), "ms", 100
    )
    stored, seconds = Determination.everything.count(), cpu_seconds(save)
    assert Determination.everything.count() > stored
    yield Figure("Saving a step, until its vent is determined again", seconds, "s", 1)


def _batches(plant: Plant) -> Iterator[Figure]:
    client, (_, reactor) = building.signed_in(Role.STAFF), plant.tags[0]
    same, now = {"unit_operation": reactor, "recipe": GRADES[0]}, timezone.now()

    def post(count: int) -> None:
        batches = [
            same | {"name": f"Fed {count}-{number}", "started": now - timedelta(minutes=count + number)}
            for number in range(count)
        ]
        answer = client.post(org_url("api-batch-bulk"), {"batches": batches}, content_type="application/json")
        assert [receipt["outcome"] for receipt in answer.json()["batches"]] == ["added"] * count
        _recalculate()

    for count, noun, target in ((1, "one batch", 1), (BATCHES_A_POST, f"{BATCHES_A_POST:,} batches", None)):
        before, seconds = _emitted_kg(), cpu_seconds(lambda count=count: post(count))
        assert _emitted_kg() > before
        yield Figure(f"Posting {noun} to the API, until the ledger has the emissions", seconds, "s", target)
