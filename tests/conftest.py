from datetime import UTC, datetime

import pytest
from django.core.cache import cache
from django.test import Client
from hypothesis import settings as hypothesis_settings

from compliance.jobs import queue
from compliance.tenancy.current import tenant
from reports import pdf
from tests import plants

hypothesis_settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None
)
hypothesis_settings.load_profile("seeded")

NOW = datetime(2026, 12, 21, 18, 0, tzinfo=UTC)


@pytest.fixture
def clock(time_machine):
    """Noon in Chicago on December 21, 2026. Move it with `clock.move_to`."""
    time_machine.move_to(NOW)
    return time_machine


@pytest.fixture
def installation(db, clock, settings, tmp_path, monkeypatch):
    """An empty installation with no broker: jobs wait until a test calls `plants.work()`."""
    settings.MEDIA_ROOT = tmp_path / "files"
    monkeypatch.setattr(queue, "wake", lambda organization_id, subject: None)
    cache.clear()


@pytest.fixture
def org(installation):
    """An empty organization, entered as the tenant."""
    with tenant(organization := plants.organization("acme")):
        yield organization


@pytest.fixture
def plant(org):
    """The sample plant without its batch log, which takes most of the time to load."""
    plants.load_sample(batches=False)
    return org


@pytest.fixture
def full_plant(org):
    plants.load_sample()
    return org


@pytest.fixture
def sign_in(org):
    """A function from a role to a client signed in as a new member of `org`."""

    def signed_in(role="staff"):
        client = Client()
        client.member = plants.member(role)
        client.force_login(client.member.user)
        return client

    return signed_in


@pytest.fixture
def staff(sign_in):
    return sign_in("staff")


@pytest.fixture
def quick_pdfs(monkeypatch):
    """Keep a report's HTML in place of its PDF, for tests of what happens around the rendering."""
    monkeypatch.setattr(
        pdf, "render", lambda snapshot, public=False: pdf.html(snapshot, public=public).encode()
    )
