import pytest

from tests.permits import plant


@pytest.fixture
def set_ups(set_ups):
    return set_ups | {"works": plant.fill}


@pytest.fixture
def works(org):
    return org
