from types import SimpleNamespace

import pytest

from compliance.control.models import ControlDevice
from compliance.plant.models import Source
from tests import plants
from tests.averaging.building import listed
from tests.continuous_vents import building as continuous
from tests.control import building as control


def _build():
    source = control.source()
    control.device(source, "B-1", "boiler", heat_input_mw=50, firing="primary_fuel", flame_zone="Burner")
    continuous.vent(source, ppmv=700)
    listed()
    listed("Methanol", "67-56-1")
    plants.work()


@pytest.fixture
def set_ups():
    return {"org": _build}


@pytest.fixture
def works(org):
    """CV-1 carries 700 ppmv of a HAP of 100 g/mol in 5 scmm. Nothing goes to the large boiler B-1."""
    return SimpleNamespace(
        source=plants.get(Source),
        vent=plants.get(continuous.ContinuousVent),
        boiler=plants.get(ControlDevice),
    )
