"""What a permit's limits make of a continuous vent that emits 0.873 kg/h at its worst."""

import pytest

from compliance.emissions import points
from compliance.monitoring.models import BypassEvent
from compliance.obligations.models import Notice
from compliance.tenancy.current import org_url
from tests import plants
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.monitoring import oxidizer
from tests.pages import text
from tests.permits.factories import limit
from tests.permits.plant import NOVEMBER, states
from tests.site_points.building import estimate, operated


@pytest.mark.long
def test_a_worst_case_warns_but_exceeds_no_limit(works, staff):
    operated("CV-1", NOVEMBER.start, hours=720)
    limits = limit("500 kg", "month", "CV-1"), limit("0.5 kg/h", "worst_hour", "CV-1", condition="4.2")
    plants.work()
    assert [list(states(own)) for own in limits] == [["undetermined"]] * 2
    (notice,) = Notice.objects.filter(key__startswith="permit_limit")
    assert "may have reached 80%" in notice.name
    assert "is a worst case. Add an emission estimate" in text(staff.get(org_url("emissions")))
    month = {
        "point": points.named(works.source.site, "CV-1").points[0].key,
        "from": "2026-11",
        "to": "2026-11",
    }
    assert "so this is an upper bound" in text(staff.get(org_url("emissions-detail"), month))
    assert staff.get(org_url("emissions-workbook")).status_code == 200
    estimate("CV-1", {"Styrene": 0.8})
    plants.work()
    assert [list(states(own)) for own in limits] == [["not_met"]] * 2


@pytest.mark.long
def test_no_hour_is_cleared_in_which_a_vent_lost_its_recovery(works):
    condenser = control.device(works.source, "X-1", "condenser", purpose="permit")
    continuous.route(works.vent, condenser, use="recovery")
    operated("CV-1", NOVEMBER.start, hours=720)
    oxidizer.log(BypassEvent, condenser, "2026-11-10 08:00", "2026-11-10 18:00", kind="diversion")
    oxidizer.malfunction(condenser, "2026-11-10 08:00", "2026-11-10 18:00", HAP=40)
    assert states(limit("5 kg/h", "worst_hour", "CV-1"))["undetermined"] == "November 10, 2026"
