from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP
from compliance.emissions.stacks.discharges import Discharges, by_stack
from compliance.emissions.stacks.models import PointDischarge, Stack
from compliance.monitoring.models import BypassEvent
from compliance.plant.models import Site
from compliance.records.changes import Rejected
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.monitoring import oxidizer
from tests.site_points.building import APRIL, MAY, discharge, estimate, ledger, operated, save, stack

approx = pytest.approx


def totals(month=APRIL):
    return {str(own or ""): total for own, total in by_stack(ledger(month), HAP).items()}


def test_controlled_gas_leaves_by_its_devices_stack_and_the_rest_by_its_own(works):
    estimate("CV-1", {"Styrene": 1})
    save(continuous.VentRoute(vent=works.vent, device=works.boiler, first_day=date(2026, 4, 11)))
    discharge(stack("S-10"), "CV-1", share=60)
    discharge(stack("S-2"), works.boiler)
    operated("CV-1", hours=300)
    found = {name: total.emitted_kg for name, total in totals().items()}
    assert list(found) == ["S-2", "S-10", ""]
    assert found == approx({"S-2": 200 * 0.02, "S-10": 60, "": 40})


@pytest.mark.long
def test_gas_leaves_by_its_recovery_devices_stack_with_no_further_credit(works):
    estimate("CV-1", {"Styrene": 1})
    continuous.route(
        works.vent, condenser := control.device(works.source, "X-1", "condenser"), use="recovery"
    )
    discharge(stack("S-1"), condenser)
    operated("CV-1", hours=300)
    assert totals() == {"S-1": (300, 300, (), 0)}


def test_bypassed_gas_leaves_by_its_points_own_stack(works):
    estimate("CV-1", {"Styrene": 1})
    continuous.route(works.vent, works.boiler)
    discharge(stack("S-1"), "CV-1")
    discharge(stack("S-2"), works.boiler)
    operated("CV-1", hours=300)
    oxidizer.log(BypassEvent, works.boiler, "2026-04-10 08:00", "2026-04-10 18:00", kind="diversion")
    assert {name: total.emitted_kg for name, total in totals().items()} == approx({"S-1": 10, "S-2": 5.8})


def test_a_move_within_a_month_is_shared_by_days(works):
    estimate("CV-1", {"Styrene": 1})
    discharge(stack("S-1"), "CV-1", last_day=date(2026, 4, 10))
    discharge(stack("S-2"), "CV-1", first_day=date(2026, 4, 11))
    operated("CV-1", hours=300)
    assert {name: total.emitted_kg for name, total in totals().items()} == approx({"S-1": 100, "S-2": 200})


def test_a_points_gap_is_a_gap_of_the_stack_behind_its_device_and_scrubber(works):
    continuous.route(works.vent, works.boiler)
    scrubber = ControlDevice(source=works.source, name="SC-1", type="halogen_scrubber", first_day=APRIL)
    discharge(stack("S-1"), save(scrubber, works_with="B-1", position="after", gas_flow="blower"))
    stack("S-2")
    assert {name: total.at_least for name, total in totals(MAY).items()} == {"S-1": True, "S-2": False}


def test_no_more_than_all_of_the_gas_is_discharged(works):
    discharge(stack("S-1"), "CV-1", share=60, first_day=MAY)
    second = stack("S-2")
    with pytest.raises(Rejected, match="On May 1, 2026, CV-1 also discharges at S-1, which makes 110%"):
        discharge(second, "cv-1", share=50)
    discharge(second, "CV-1", share=40)


def test_a_record_that_only_holds_monitors_has_no_discharge(works):
    with pytest.raises(Rejected, match="No gas passes M-1"):
        discharge(stack(), control.device(works.source, "M-1", "process"))


def test_the_diameter_gives_the_flow_from_the_velocity_and_both_must_agree(works):
    made = stack(diameter="2 ft", velocity="10 ft/s")
    assert made.exit_flow == approx(1885 * 0.3048**3, rel=1e-3)
    with pytest.raises(Rejected, match="give 1,885 ft³/min"):
        save(made, flow="3000 acfm")


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(0, 29), st.floats(1, 33)), max_size=3))
def test_the_shares_of_any_days_add_up_to_one(pieces):
    point, discharges = Point(Stack(pk=1), "vent", Site()), Discharges.__new__(Discharges)
    discharges.of_points = {
        point.key: [
            PointDischarge(
                stack=Stack(pk=key),
                share=share,
                first_day=date(2026, 4, first),
                last_day=date(2026, 4, min(first + more, 30)),
            )
            for key, (first, more, share) in enumerate(pieces, 1)
        ]
    }
    shares = discharges.shares_during(point, Span(APRIL, date(2026, 4, 30)))
    assert sum(shares.values()) == approx(1)
    assert min(shares.values()) > 0
