"""The emissions ledger of a busy plant: rebuilding it, adding a batch to it, and opening its page."""

import statistics
from collections.abc import Iterator
from datetime import timedelta
from math import isclose
from pathlib import Path

import pandas as pd
from django.utils import timezone

from benchmarks import building
from benchmarks.figures import Figure, cpu_seconds
from benchmarks.parts.pages import time_of
from benchmarks.plant import GRADES, SITE, Plant, first_day
from calculations.years import Span
from compliance.emissions import updating
from compliance.emissions.models import KeptBatch, PointMonth
from compliance.emissions.pollutants import HAP
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.production.models import Batch
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Role
from tests import plants

REPEATS = 5


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    name = f"Ledger of {plant.vents} vents and {plant.batches:,} batches"
    whole, calculated_kg = rebuilding_seconds(), _emitted_kg()
    pairs = [(rebuilding_seconds(log_only=True), cpu_seconds(_with_pandas)) for _ in range(REPEATS)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    assert _emitted_kg() == calculated_kg
    assert isclose(_with_pandas(), calculated_kg)
    building.recalculate()
    yield Figure(
        f"{name}: rebuilt from the log and each recipe's kept emissions, against pandas with the same",
        ours / theirs,
        "times",
        2,
        note=f"{ours:.2f} s to {theirs:.2f} s",
    )
    yield Figure(
        f"{name}: rebuilt from the records, with every step calculated, against that same pandas",
        whole / theirs,
        "times",
        note=f"{whole:.1f} s",
    )
    yield Figure(f"{name}: a logged batch, until it is in the totals", posting_seconds(plant, 1), "s", 1)
    url = f"{org_url('emissions')}?site={plants.get(Site, SITE).pk}"
    page = time_of(building.signed_in(Role.STAFF), "emissions", url)
    assert page
    yield Figure(f"{name}: its page", page.ms, "ms", 150)


def rebuilding_seconds(*, log_only: bool = False) -> float:
    """Every month is stored anew: as after an upgrade, or as after the whole batch log is loaded again."""
    site = plants.get(Site, SITE)
    PointMonth.objects.filter(site=site).delete()
    updating.request([(updating.Scope(site.pk, is_of_the_batch_log=log_only), updating.ALL_DAYS)])
    return cpu_seconds(lambda: updating.update(site.pk))


def _with_pandas() -> float:
    """The kg emitted. It reads only two columns of the log, finds no gaps, and stores nothing."""
    rows = [
        (recipe, point, chemical, emitted_kg)
        for recipe, figures in KeptBatch.objects.values_list("recipe", "figures")
        for point, _, _, masses in figures["ways"]
        for (chemical, *_), _, emitted_kg, _ in masses
    ]
    factors = pd.DataFrame(rows, columns=["recipe", "point", "chemical", "kg"])
    log = pd.DataFrame(Batch.objects.values_list("recipe", "day"), columns=["recipe", "day"])
    log["month"] = pd.to_datetime(log["day"]).dt.to_period("M")
    return log.merge(factors, on="recipe").groupby(["month", "point", "chemical"])["kg"].sum().sum()


def posting_seconds(plant: Plant, count: int) -> float:
    """Of some batches to the API, until every job that follows is done."""
    client, (_, reactor) = building.signed_in(Role.STAFF), plant.tags[0]
    same, now = {"unit_operation": reactor, "recipe": GRADES[0]}, timezone.now()
    logged = Batch.objects.count()

    def post() -> None:
        batches = [
            same | {"name": f"Fed {logged + number}", "started": now - timedelta(minutes=count + number)}
            for number in range(count)
        ]
        answer = client.post(org_url("api-batch-bulk"), {"batches": batches}, content_type="application/json")
        assert [receipt["outcome"] for receipt in answer.json()["batches"]] == ["added"] * count
        building.recalculate()

    before, seconds = _emitted_kg(), cpu_seconds(post)
    assert _emitted_kg() > before
    return seconds


def _emitted_kg() -> float:
    site = plants.get(Site, SITE)
    return Ledger(site, Span(first_day().replace(year=2000), site.today())).total(HAP).emitted_kg
