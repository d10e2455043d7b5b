from datetime import date

import pytest

from compliance.control.models import ControlDevice
from compliance.monitoring.models import BypassEvent
from compliance.permits.models import Permit
from compliance.plant.models import Site
from tests import plants
from tests.monitoring import oxidizer
from tests.permits import factories


def _install():
    device = oxidizer.install()
    diverted = {"kind": "diversion", "description": "The damper failed open."}
    oxidizer.log(BypassEvent, device, "2026-03-03 08:00", "2026-03-03 10:30", **diverted)
    agency = "The State Air Board\n1 Main Street"
    factories.permit(
        plants.get(Site), effective_on=date(2026, 1, 1), prompt_report_clock="days", agency=agency
    )
    plants.work()


@pytest.fixture
def set_ups(set_ups):
    return {"permit": _install} | set_ups


@pytest.fixture
def permit(org):
    """It allows two calendar days. The site's oxidizer was bypassed on the morning of March 3, 2026."""
    return plants.get(Permit)


@pytest.fixture
def device(permit):
    return plants.get(ControlDevice)
