import pytest

from demo import epoxy
from tests import plants


def _install():
    epoxy.install()
    plants.work()


@pytest.fixture
def set_ups():
    """The demo's resin works, with its batches and readings."""
    return {"org": _install}
