"""These tests commit for real, and have another user work on a connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from django.db import DEFAULT_DB_ALIAS, connection, connections

from compliance.config import database
from compliance.history import triggers
from compliance.jobs import queue
from compliance.production.models import Batch, Recipe
from compliance.tenancy.current import tenant
from tests import plants

COMMITS = pytest.mark.django_db(transaction=connection.vendor == "postgresql")


@pytest.fixture
def installation(clock, settings, tmp_path, monkeypatch):
    settings.MEDIA_ROOT = tmp_path / "files"
    monkeypatch.setattr(queue, "wake", lambda organization_id, subject: None)
    if connection.vendor == "postgresql":
        yield
        triggers.drop(using=DEFAULT_DB_ALIAS)  # They would refuse the emptying of the tables.
        return
    # The tests' own SQLite database is in memory, where locks work otherwise.
    in_memory, path = connections[DEFAULT_DB_ALIAS], tmp_path / "database"
    path.write_bytes(in_memory.connection.serialize())
    with monkeypatch.context() as patch:
        patch.setitem(connections.settings, DEFAULT_DB_ALIAS, in_memory.settings_dict | {"NAME": path})
        del connections[DEFAULT_DB_ALIAS]
        yield
        connection.close()
    connections[DEFAULT_DB_ALIAS] = in_memory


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
