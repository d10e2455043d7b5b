import pytest

from tests.control import building


@pytest.fixture
def source(org):
    return building.source()


@pytest.fixture
def vent(source):
    return building.vent(source)


@pytest.fixture
def oxidizer(source):
    return building.device(source)
