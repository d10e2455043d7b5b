"""Twenty organizations: a large plant, one of a fifth of its size, and eighteen sample plants."""

import csv
import io
import random
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import time_machine
from django.db import connection
from django.test import Client

from calculations.jjj.report_periods import includes_mass_input
from calculations.units import MASS, Measured
from compliance.accounts import organizations
from compliance.config import database
from compliance.history import log
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.jobs import queue
from compliance.obligations import calendar
from compliance.plant.models import Source
from compliance.production.models import Batch, Recipe
from compliance.records.changes import change
from compliance.records.kinds import kind_of
from compliance.records.states import state_of
from compliance.tenancy.current import tenant
from compliance.tenancy.models import User
from compliance.tenancy.roles import Role
from reports import drafting, subjects
from tests import plants
from tests.conftest import NOW
from tests.system.factories import furnish

SIZES = {"small": 1, "large": 5}
"""How many sources each has."""
SAMPLE_PLANTS = 18
VENTS_A_SOURCE, RECIPES, BATCHES_A_SOURCE = 10, 5, 22_000
YEARS = timedelta(days=5 * 365)
AT_ONCE = 11_000


def build() -> None:
    for slug, sources in SIZES.items():
        with tenant(plants.organization(slug)), queue.in_this_process():
            with time_machine.travel(NOW):
                furnish("small")  # One record of every kind, so that every page has something to show.
                plants.work()
            for source in range(sources):
                with change(plants.TESTER) as edits:
                    Loader(source_tables(source)).load(edits)
            plants.work()
            log_batches(BATCHES_A_SOURCE * sources)
            _catch_up()
            _draft_a_large_report()
    for number in range(SAMPLE_PLANTS):
        with tenant(plants.organization(f"sample-{number}")), queue.in_this_process():
            plants.load_sample()
            _catch_up()
    database.refresh_statistics()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # What autovacuum would have done over the years.


def signed_in(role: Role) -> Client:
    """As a new member of the current organization."""
    with change(plants.TESTER) as edits:
        member = organizations.add_member(
            edits, User.objects.create(email=f"{uuid4().hex}@example.test"), role
        )
    (client := Client(HTTP_HOST="localhost")).force_login(member.user)
    return client


def _catch_up() -> None:
    """With the past reports sent, or the server would spend the run drafting them."""
    with change(plants.TESTER) as edits:
        for source in Source.objects.select_related("site"):
            ready = (offer for offer in subjects.offers(source) if offer.ready_on <= source.place.today())
            keys = [key for offer in ready for key in offer.obligations]
            calendar.close(edits, source, keys, on=source.place.today(), by="Sent")
    queue.tick.send(None)


def _draft_a_large_report() -> None:
    """A 10-vent source's last Periodic Report of those that give a year's mass input, and so its batches."""
    source = Source.objects.get(name="Source 0")
    ended = next(source.schedule.periods_from(source.place.today())).number - 1
    period = next(filter(includes_mass_input, map(source.schedule.period, (ended, ended - 1))))
    with change(plants.TESTER) as edits:
        drafting.draft(edits, subjects.periodic(source, period.span.end))
    plants.work()


def source_tables(number: int, grades: int = RECIPES, vents_a_source: int = VENTS_A_SOURCE) -> files.File:
    """Each vent has a limitation, and each recipe the five episodes of the sample's main recipe, twice."""
    name, first_day = f"Source {number}", f"{datetime.now(UTC) - YEARS:%Y-%m-%d}"
    vents = [(f"V-{number}-{n}", f"R-{number}-{n}") for n in range(vents_a_source)]
    recipes = [f"Grade {n}" for n in range(grades)]
    with (plants.SAMPLE / "episodes.csv").open(encoding="utf-8") as sample:
        headings, *steps = list(csv.reader(sample))[:6]
    tables = {
        "sources": [
            [
                "Source",
                "Site",
                "Time zone",
                "Thermoplastic",
                "New or existing",
                "Compliance date",
                "Operating year starts",
                "Records start",
            ],
            [name, "Works", "America/Chicago", "SAN", "existing", "2001-06-19", "January 1", first_day],
        ],
        "vents": [
            ["Vent", "Source", "Process unit", "Unit operation", "Batches per year"],
            *([vent, name, "Line", reactor, 100] for vent, reactor in vents),
        ],
        "recipes": [
            ["Unit operation", "Product", "Recipe", "HAP charged (lb)", "Material charged (lb)"],
            *([reactor, "SAN", recipe, 54_000, 60_000] for _, reactor in vents for recipe in recipes),
        ],
        "episodes": [
            headings,
            *(
                [vent, recipe, f"{step[2]} {turn}", *step[3:]]
                for vent, _ in vents
                for recipe in recipes
                for turn in (1, 2)
                for step in steps
            ),
        ],
        "limits": [
            ["Vent", "Limit (lb)", "Counts", "Effective"],
            *([vent, 5_000_000, "HAP", first_day] for vent, _ in vents),
        ],
    }
    made = [files.at(plants.SAMPLE / f"{table}.csv") for table in ("chemicals", "mixtures")]
    for table, rows in tables.items():
        csv.writer(text := io.StringIO()).writerows(rows)
        made.append(files.File(f"{table}.csv", text.getvalue().encode()))
    return files.bundle(name, made)


def log_batches(count: int) -> None:
    """Five years of them with their history, stored past the checks of the write path to save time."""
    recipes = list(kind_of(Recipe).queryset().filter(name__startswith="Grade "))
    chance, first = random.Random(count), datetime.now(UTC) - YEARS
    hap, material = (Measured.parse(text, MASS) for text in ("10000 lb", "12000 lb"))
    for start in range(0, count, AT_ONCE):
        batches = []
        for number in range(start, start + AT_ONCE):
            recipe, started = chance.choice(recipes), first + YEARS * (number / count)
            batches.append(
                Batch(
                    unit_operation=recipe.unit_operation,
                    recipe=recipe,
                    name=f"B-{number:07}",
                    started=started,
                    day=started.astimezone(recipe.place.zone).date(),
                    hap_charged=hap,
                    material_charged=material,
                    as_entered={"hap_charged": hap.entered, "material_charged": material.entered},
                )
            )
        with log.exclusive():
            Batch.objects.bulk_create(batches)
            log.append(
                plants.TESTER, [log.entry_for(batch, "added", after=state_of(batch)) for batch in batches]
            )
