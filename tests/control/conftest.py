import pytest

from compliance.batch_vents.models import BatchVent
from compliance.plant.models import Source
from tests import plants
from tests.control import building


def _with_a_vent():
    building.vent(building.source())


@pytest.fixture
def set_ups(set_ups):
    return set_ups | {"vent": _with_a_vent, "source": building.source}


@pytest.fixture
def source(org):
    return plants.get(Source)


@pytest.fixture
def vent(source):
    return plants.get(BatchVent)


@pytest.fixture
def oxidizer(source):
    return building.device(source)
