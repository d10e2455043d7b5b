"""These tests commit for real, and have another user work on a connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction

from compliance.config import database
from compliance.history import triggers
from compliance.operations import tables
from compliance.production.models import Batch, Recipe
from compliance.tenancy.current import ACROSS_TENANTS, tenant
from tests import plants


@pytest.fixture
def installation(installation, tmp_path, monkeypatch):
    """On a second connection, which is in no transaction of the test's."""
    usual = connections[DEFAULT_DB_ALIAS]
    if usual.vendor == "sqlite":  # The tests' own database is in memory, where locks work otherwise.
        (path := tmp_path / "database").write_bytes(usual.connection.serialize())
        monkeypatch.setitem(connections.settings, DEFAULT_DB_ALIAS, usual.settings_dict | {"NAME": path})
    del connections[DEFAULT_DB_ALIAS]
    yield
    if usual.vendor == "postgresql":
        erase_what_was_committed()
    connection.close()
    connections[DEFAULT_DB_ALIAS] = usual


def erase_what_was_committed():
    """Truncating, as Django's transactional tests do, takes ten times as long."""
    with transaction.atomic(), connection.cursor() as cursor:
        triggers.drop(using=DEFAULT_DB_ALIAS)
        for table in tables.kept():
            cursor.execute(f"DELETE {ACROSS_TENANTS} FROM {table}")
        connection.check_constraints()
        triggers.install(using=DEFAULT_DB_ALIAS)


@pytest.fixture
def meanwhile(org):
    """A function that has another user do something now. It fails if they would have to wait for a lock."""

    def as_another(work):
        try:
            with tenant(org), database.waiting_at_most(0.05):
                return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as other:
        yield lambda work: other.submit(as_another, work).result()


def edit(model, name, /, **values):
    plants.save(plants.get(model, name), corrects=True, run_jobs=False, **values)


def add_batch(name, day):
    recipe = plants.get(Recipe, "GP-24")
    started = datetime(2026, 12, day, 6, tzinfo=recipe.place.zone)
    batch = Batch(unit_operation=recipe.unit_operation, recipe=recipe, name=name, started=started)
    plants.save(batch, run_jobs=False)
