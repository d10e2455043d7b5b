import pytest

from compliance.control.models import Level
from tests import plants
from tests.control import building


@pytest.fixture
def oxidizer(org):
    device = building.device(building.source(), run_jobs=False)
    firebox = building.firebox(device, tag="TI-1.PV", run_jobs=False)
    level = Level(parameter=firebox, basis="assessment", value=1400, effective_on=building.START)
    plants.save(level, rationale="The maker's advice")
    return device
