import pytest

from tests.trains import plant


@pytest.fixture
def set_ups(set_ups):
    return {"train": plant.build} | set_ups


@pytest.fixture
def train(org):
    """The bead plant, with an empty log."""
    return org
