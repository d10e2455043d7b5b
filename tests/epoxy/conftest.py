import pytest

from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from demo import epoxy
from tests import plants, replay


def _install():
    with tenant(plants.organization("acme")):
        epoxy.install()
        plants.work()


@pytest.fixture
def org(installation):
    """The demo's resin works, with its batches and readings, as the only organization."""
    replay.once("epoxy", _install)
    with tenant(organization := Organization.objects.get()):
        yield organization
