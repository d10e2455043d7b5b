import pytest

from tests.emissions.ledger import works


@pytest.fixture
def set_ups(set_ups):
    return {"oxidized": works.oxidized, "uncontrolled": works.uncontrolled} | set_ups


@pytest.fixture
def uncontrolled(org):
    return org


@pytest.fixture
def oxidized(org):
    return org
