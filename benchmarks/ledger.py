"""Five years of emissions from 110,000 batches at 40 vents: a rebuild beside pandas, and the pages."""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import django

from benchmarks.speed import figures
from compliance.config import data_folder

SOURCES, BATCHES, REPEATS = 4, 110_000, 5


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ledger", description=__doc__)
    parser.add_argument("--recipes", type=int, default=1, help="at each vent, with ten episodes each")
    parser.add_argument(
        "--keep", metavar="FOLDER", help="build the plant there, or use the one that is there"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VENTBOOK_DATA"] = options.keep or folder
        os.environ["DJANGO_SETTINGS_MODULE"] = "benchmarks.speed.settings"
        data_folder.prepare()
        django.setup()
        from compliance.jobs import queue
        from compliance.tenancy.current import tenant

        queue.wake = lambda *message: None
        with tenant(build(options.recipes)):
            measure()
    if figures.missed:
        sys.exit(f"Targets missed: {len(figures.missed)}.")


def build(recipes: int) -> Any:
    from django.core.management import call_command

    from benchmarks.speed.plants import log_batches, source_tables
    from compliance.config import database
    from compliance.imports.loading import Loader
    from compliance.records.changes import change
    from compliance.tenancy.current import tenant
    from compliance.tenancy.models import Organization
    from tests import plants

    call_command("migrate", verbosity=0)
    if not Organization.objects.exists():
        with tenant(plants.organization("acme")):
            for number in range(SOURCES):
                with change(plants.TESTER) as edits:
                    Loader(source_tables(number, recipes)).load(edits)
            plants.work()
            log_batches(BATCHES)
            database.refresh_statistics()
    return Organization.objects.get()


def seconds(work: Callable[[], object]) -> float:
    """Of CPU, which on SQLite has the database's too."""
    began = time.process_time()
    work()
    return time.process_time() - began


def measure() -> None:
    import pandas as pd
    from django.db import connection
    from django.utils import timezone

    from calculations.years import Span
    from compliance.emissions import updating
    from compliance.emissions.lines import month_of, rolling
    from compliance.emissions.models import PointMonth
    from compliance.emissions.per_batch import PerBatch
    from compliance.emissions.pollutants import HAP
    from compliance.emissions.totals import Ledger
    from compliance.plant.models import Site
    from compliance.production.models import Batch
    from tests import plants

    plants.work()
    site = Site.objects.get()
    today, per_batch = site.today(), PerBatch(site)
    steps = ((recipe, step) for recipe in per_batch.recipes() for step in per_batch.on(recipe, today).steps)
    rows = [
        (own.pk, step.point.key, m.substance.name, m.emitted_kg) for own, step in steps for m in step.masses
    ]
    keys = ["recipe_id", "point", "chemical"]
    factors = pd.DataFrame(rows, columns=[*keys, "kg"]).groupby(keys, as_index=False).sum()

    def with_pandas() -> Any:
        """It is given each recipe's emissions, reads only two columns, and stores nothing."""
        query = f"SELECT recipe_id, day FROM {Batch._meta.db_table} WHERE retired_at IS NULL"
        log = pd.read_sql_query(query, connection.connection, parse_dates=["day"])
        log["month"] = log["day"].dt.to_period("M")
        return log.merge(factors, on="recipe_id").groupby(["month", "point", "chemical"])["kg"].sum()

    def rebuild() -> None:
        updating.rebuild_all()
        plants.work()

    ours, theirs = [], []
    for _ in range(REPEATS):
        PointMonth.objects.all().delete()
        ours.append(seconds(rebuild))
        theirs.append(seconds(with_pandas))
    total = Ledger(site, Span(date(today.year - 6, 1, 1), today)).total(HAP).emitted_kg
    assert abs(total / with_pandas().sum() - 1) < 1e-3  # The first hours of the log precede the records.
    figures.state(f"pandas, given the emissions of {len(per_batch.recipes())} recipes", min(theirs), "s")
    figures.state("The ledger, rebuilt from the records", min(ours), "s", target=2 * min(theirs))

    def log_a_batch() -> None:
        recipe, now = per_batch.recipes()[0], timezone.now()
        before = Ledger(site, month_of(today)).total(HAP).emitted_kg
        plants.save(Batch(unit_operation=recipe.unit_operation, recipe=recipe, name=f"{now}", started=now))
        assert Ledger(site, month_of(today)).total(HAP).emitted_kg > before

    figures.state(
        "A batch, until it is in the totals", max(seconds(log_a_batch) for _ in range(REPEATS)), "s", target=1
    )
    read = min(seconds(lambda: Ledger(site, rolling(today)).by("point", HAP)) for _ in range(REPEATS))
    figures.state("Reading a rolling total by point", read, "s")
    measure_the_pages()


def measure_the_pages() -> None:
    from benchmarks.speed.pages import BUDGET_MS
    from benchmarks.speed.plants import signed_in
    from compliance.emissions import points
    from compliance.emissions.lines import last_complete_month, rolling
    from compliance.emissions.models import ClosedMonth
    from compliance.plant.models import Site
    from compliance.tenancy.current import org_url
    from compliance.tenancy.roles import Role
    from tests import plants

    site, client = Site.objects.get(), signed_in(Role.STAFF)
    last = last_complete_month(site.today() - timedelta(days=1))
    for month in rolling(last).months() if not ClosedMonth.objects.exists() else ():
        plants.save(ClosedMonth(site=site, month=month))
    plants.work()
    page, cell = org_url("emissions"), f"point={points.at(site)[0].key}&from={last:%Y-%m}&to={last:%Y-%m}"

    def taken(url: str) -> float:
        assert client.get(url).status_code == 200
        return statistics.median(seconds(lambda: client.get(url)) for _ in range(REPEATS))

    for title, url in {
        "The emissions page, with twelve closed months": page,
        "By chemical": f"{page}?by=chemical",
        "By release point": f"{page}?by=stack",
        "Rolling totals": f"{page}?basis=rolling",
        "Five calendar years": f"{page}?basis=year",
        "A vent's month, with its batches": f"{org_url('emissions-detail')}?{cell}",
        "The dashboard": org_url("dashboard"),
    }.items():
        figures.state(title, 1000 * taken(url), "ms", target=BUDGET_MS)
    figures.state(
        "The workbook of twelve months", seconds(lambda: client.get(org_url("emissions-workbook"))), "s"
    )


if __name__ == "__main__":
    main()
