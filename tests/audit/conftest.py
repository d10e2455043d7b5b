import pytest

from compliance.plant.models import Site
from tests import plants


@pytest.fixture
def site(org):
    """One record, for tests that need no plant."""
    return plants.save(Site(), name="Bayou works", address="1 Levee Road", time_zone="America/Chicago")
