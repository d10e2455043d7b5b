import pytest

from compliance.plant.models import Site, Source
from tests import plants
from tests.pvc import building


def _build():
    building.source(plants.save(Site(name="Works", time_zone="America/Chicago", units="si")))


@pytest.fixture
def set_ups():
    """The organization's only source is the small PVC one."""
    return {"org": _build}


@pytest.fixture
def source(org):
    return plants.get(Source)
