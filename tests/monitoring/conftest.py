import pytest

from compliance.control.models import ControlDevice
from tests import plants
from tests.monitoring.oxidizer import install


@pytest.fixture
def set_ups(set_ups):
    return set_ups | {"oxidizer": install}


@pytest.fixture
def oxidizer(org):
    return plants.get(ControlDevice)
