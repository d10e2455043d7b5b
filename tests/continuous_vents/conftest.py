import pytest

from tests.continuous_vents import building
from tests.control import building as control


@pytest.fixture
def jjj(org):
    return control.source()


@pytest.fixture
def still(org):
    """An existing part 63 source under part 65, which reports by calendar halves."""
    return building.part_65_source()
