import re
from datetime import date

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.emissions import batch_points, providers, updating
from compliance.emissions import building as months
from compliance.emissions.models import KeptBatch
from compliance.emissions.per_batch import PerBatch
from compliance.jobs import queue
from compliance.monitoring.models import BypassEvent
from compliance.plant.models import Site
from compliance.production.balances import Balances
from compliance.production.models import Batch, BatchCount, Product, Recipe
from compliance.records.models import Record
from tests import plants
from tests.control import building
from tests.emissions.ledger import works
from tests.emissions.ledger.works import APRIL, MARCH
from tests.monitoring.oxidizer import batch, log


def emitted(*wanted):
    return pytest.approx([works.total(month).emitted_kg for month in wanted])


def charge_less(**options):
    """A batch then emits 60 kg, and not 100."""
    plants.save(building.episode(works.vent(), "Charge"), assessed_emissions="40 kg", **options)


def test_a_logged_batch_needs_no_step_calculated(oxidized, monkeypatch):
    batch("First", "2026-03-05 08:00")
    monkeypatch.delattr(Balances, "of")
    batch("Second", "2026-04-05 08:00", run_jobs=False)
    updating.update(Site.objects.get().pk)
    assert emitted(MARCH, APRIL) == [1, 1]
    assert {entry.device_id for entry in works.ledger().entries} == {works.device().pk}


def test_a_correction_among_logged_batches_reaches_them_and_all_later_ones(uncontrolled):
    batch("First", "2026-03-05 08:00")
    charge_less(corrects=True, run_jobs=False)
    batch("Second", "2026-03-06 08:00")
    batch("Third", "2026-04-05 08:00")
    assert emitted(MARCH, APRIL) == [120, 60]


def test_what_was_calculated_just_before_a_correction_is_not_kept(uncontrolled, monkeypatch):
    months_of = months.months_of

    def interrupted(*asked):
        found = months_of(*asked)
        monkeypatch.setattr(months, "months_of", months_of)
        charge_less(corrects=True, run_jobs=False)
        return found

    monkeypatch.setattr(months, "months_of", interrupted)
    batch("First", "2026-03-05 08:00")
    batch("Second", "2026-04-05 08:00")
    assert emitted(MARCH, APRIL) == [60, 60]


def test_a_batch_is_kept_only_for_the_days_on_which_it_holds(oxidized):
    plants.save(works.state(works.device(), 90), first_day=date(2026, 3, 22))
    for day in ("03-25", "03-21", "04-05", "03-22", "03-01"):
        batch(day, f"2026-{day} 08:00")
    assert emitted(MARCH, APRIL) == [2 * 1 + 2 * 10, 10]


def test_a_lapse_takes_the_credit_of_a_kept_batch(oxidized):
    batch("First", "2026-03-05 08:00")
    log(BypassEvent, works.device(), "2026-04-01 00:00", "2026-04-01 06:00", kind="diversion")
    batch("Late", "2026-03-31 23:00")
    assert emitted(MARCH) == [1 + 0.8 + 15 + 5]


def test_an_upgrade_calculates_every_step_again(uncontrolled):
    batch("First", "2026-03-05 08:00")
    (kept,) = KeptBatch.objects.all()
    KeptBatch.objects.update(figures=kept.figures | {"ways": []})
    queue.upgraded.send(None)
    plants.work()
    batch("Second", "2026-03-06 08:00")
    assert emitted(MARCH) == [200]


def test_a_batch_is_worked_out_only_from_records_whose_edit_drops_it(oxidized):
    site, recipe, point = Site.objects.get(), Recipe.objects.get(), works.point()
    with CaptureQueriesContext(connection) as queries:
        assert PerBatch(site, [point]).on(recipe, MARCH).steps
    tables = {table for query in queries for table in re.findall(r'(?:FROM|JOIN) "(\w+)"', query["sql"])}
    read = {own for own in apps.get_models() if issubclass(own, Record) and own._meta.db_table in tables}
    provider = providers.REGISTERED[batch_points.PROVIDER]
    dropping = {*updating.FOLLOWED_BY_ALL, *provider.follows, *provider.models} - {Batch, BatchCount}
    assert Recipe in read
    assert read - dropping == {Product}  # Which has only names.
