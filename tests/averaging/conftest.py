from types import SimpleNamespace

import pytest

from compliance.averaging.models import AveragedPoint, AveragingPlan
from compliance.control.models import ControlDevice
from compliance.plant.models import Source
from tests import plants
from tests.averaging import building
from tests.continuous_vents import building as continuous
from tests.control import building as control


def _build():
    source = control.source(thermoplastic="polystyrene")
    boiler = control.device(
        source, "B-1", "boiler", heat_input_mw=50, firing="primary_fuel", flame_zone="Burner"
    )
    dirty, clean = continuous.vent(source), continuous.vent(source, continuous.GROUP_2A, "CV-2")
    continuous.route(clean, boiler)
    plan = building.plan(source, run_jobs=False)
    building.demonstration(plan, run_jobs=False)
    building.point(plan, "continuous_vent", continuous_vent=dirty, hours=100, run_jobs=False)
    building.point(plan, "continuous_vent", continuous_vent=clean, hours=700, **building.CONTROLLED)


@pytest.fixture
def set_ups():
    return {"org": _build}


@pytest.fixture
def average(org):
    """An uncontrolled Group 1 vent, and a Group 2 vent burnt in a large boiler at the assumed 98 percent."""
    return SimpleNamespace(
        source=plants.get(Source),
        plan=plants.get(AveragingPlan),
        debit=plants.get(AveragedPoint, "CV-1"),
        credit=plants.get(AveragedPoint, "CV-2"),
        boiler=plants.get(ControlDevice),
    )


@pytest.fixture
def little_work(org, clock, monkeypatch):
    """Only four months have ended, and jobs wait until a test reads a month or calls `work`."""
    clock.move_to("2026-05-25")
    monkeypatch.setattr(plants, "work", lambda: None)
