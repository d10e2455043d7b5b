import pytest

from compliance.plant.models import Site, Source
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from tests import plants, replay
from tests.pvc import building


def _build():
    with tenant(plants.organization("acme")):
        building.source(plants.save(Site(name="Works", time_zone="America/Chicago", units="si")))


@pytest.fixture
def org(installation):
    """An organization whose only source is the small PVC one."""
    replay.once("pvc", _build)
    with tenant(organization := Organization.objects.get()):
        yield organization


@pytest.fixture
def source(org):
    return plants.get(Source)
