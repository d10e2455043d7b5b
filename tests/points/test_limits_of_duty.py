"""When a Group 1 point's duties start and end, and which records can show them met."""

from datetime import date, datetime, timedelta

import pytest

from calculations.years import Span
from compliance.control import gas_sources
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.points.models import DeviceMaintenance
from compliance.records.changes import Rejected
from compliance.requirements.assessing import assess
from compliance.requirements.model import State
from tests import plants
from tests.averaging.building import listed
from tests.control import building as control
from tests.points import building
from tests.points.building import METHANOL, SINCE
from tests.points.test_requirements import APRIL, MET, NOT_MET, UNDETERMINED, states

START_UP, DAY_120 = date(2026, 1, 1), date(2026, 5, 1)
HALF_YEAR = Span(START_UP, date(2026, 6, 30))


def first_days_of_control(point):
    plants.work()
    found = assess(plants.get(Source), HALF_YEAR, only=point)
    return {
        requirement.state: requirement.days.first for requirement in found if requirement.key == "control"
    }


def added(source):
    building.determine(tank := building.point(source, "storage_vessel", "T-1", first_day=START_UP))
    return tank


def changed(source, process_change="It now stores methanol"):
    tank = building.vessel(source, vapor_pressure="1 kPa")
    building.determine(tank, first_day=START_UP, process_change=process_change)
    return tank


def on_the_calendar():
    own = Obligation.objects.filter(key__startswith="point_")
    return dict(own.values_list("citation", "due_on"))


@pytest.mark.parametrize("made", [added, changed])
def test_an_existing_source_has_120_days_to_control_a_new_group_1_point(source, made):
    """§63.1310(i)(2)(ii) and (iii)."""
    building.option(tank := made(source), "none")
    assert first_days_of_control(tank) == {State.NOT_YET_DUE: START_UP, NOT_MET: DAY_120}


def test_a_later_determination_with_no_process_change_gives_no_time(source):
    building.option(tank := changed(source, process_change=""), "none")
    assert (first_days_of_control(tank), on_the_calendar()) == ({NOT_MET: START_UP}, {})


@pytest.mark.parametrize("made", [added, changed])
def test_an_addition_or_a_change_is_reported_180_days_before_its_compliance_date(source, made):
    """§63.1335(e)(7)(iv)(B)(3)."""
    plants.save(source, records_start=date(2025, 1, 1))
    made(source)
    assert on_the_calendar() == {"§63.1335(e)(7)(iv)": date(2025, 11, 2), "§63.1310(i)(2)": DAY_120}


def test_an_added_group_2_point_needs_only_the_report(source):
    tank = building.point(source, "storage_vessel", "T-1", first_day=date(2027, 6, 1))
    building.determine(tank, vapor_pressure="1 kPa")
    assert on_the_calendar() == {"§63.1335(e)(7)(iv)": date(2027, 4, 2)}


@pytest.mark.parametrize("made", [added, changed])
def test_a_new_source_complies_at_start_up(source, made):
    plants.save(source, age="new", on=date(2025, 12, 1))
    building.option(tank := made(plants.get(Source)), "none")
    assert first_days_of_control(tank)[NOT_MET] == START_UP


def test_a_point_that_kept_its_group_1_duties_gains_no_time(source):
    building.option(tank := building.vessel(source), "none")
    building.determine(tank, first_day=date(2025, 12, 1), vapor_pressure="1 kPa")
    building.determine(tank, first_day=START_UP, process_change="It stores methanol again")
    assert first_days_of_control(tank) == {NOT_MET: START_UP}


def test_monitoring_starts_with_the_points_compliance_date(source):
    condenser = control.device(source, "E-1", "condenser")
    building.option(added(source), "device", device=condenser)
    assert gas_sources.days_used_to_comply(condenser).first == DAY_120


@pytest.mark.parametrize(("notified_on", "expected"), [(None, UNDETERMINED), (DAY_120, NOT_MET)])
def test_control_may_not_end_before_the_agency_is_told(source, notified_on, expected):
    """§63.1335(e)(6)(iii)(D)(2)."""
    building.option(tank := building.vessel(source), "none")
    building.determine(tank, first_day=START_UP, vapor_pressure="1 kPa", notified_on=notified_on)
    assert states(tank)["control"] == [expected]


def test_92_percent_is_no_failure_until_the_devices_age_is_known(source):
    """§63.119(e)(2)."""
    tank, condenser = building.vessel(source), control.device(source, "E-1", "condenser")
    building.option(tank, "device", device=condenser, reduction=92, evaluated_on=SINCE)
    assert states(tank)["control"] == [UNDETERMINED]


def test_an_earlier_test_serves_a_vessel_only_if_a_vent_shares_the_device(source):
    """§63.1314(a)(7). Neither §63.120(d)(8) nor §63.139(d)(4) has that exemption."""
    oxidizer = control.device(source, exemption="prior_test", exemption_basis="Tested in 2019")
    tank, stream = building.vessel(source), building.stream(source)
    building.option(tank, "device", device=oxidizer)
    building.option(stream, "stripper", device=oxidizer)
    assert states(tank)["control"] == [UNDETERMINED]
    control.route(control.vent(source), oxidizer)
    assert states(tank)["control"] == [MET]
    assert states(stream)["vapor_control"] == [UNDETERMINED]


def test_a_hazardous_waste_incinerator_needs_no_evaluation(source):
    """§63.120(d)(8)(iii)."""
    kiln = control.device(source, exemption="hazardous_waste_incinerator", exemption_basis="Permit")
    building.option(tank := building.vessel(source), "device", device=kiln)
    assert states(tank)["control"] == [MET]


@pytest.mark.parametrize(("ppmw", "expected"), [(49, [UNDETERMINED, MET]), (1500, [UNDETERMINED])])
def test_the_megagram_leaves_out_only_streams_that_are_shown_to_be_treated_in_full(source, ppmw, expected):
    """§63.138(i)(2)(i)(C). The small stream has 0.63 Mg a year, and the other 21 Mg before treatment."""
    small = building.stream(source, compounds={listed(*METHANOL): 12_000}, flow=0.1)
    building.option(small, "megagram")
    building.option(building.stream(source, "WW-2"), "concentration", demonstrated_on=APRIL, outlet_ppmw=ppmw)
    assert states(small)["control"] == expected


def test_a_roof_is_not_inspected_while_its_vessel_complies_by_other_means(source):
    """§63.120(a) is for a vessel that complies by §63.119(b) or (d)."""
    building.option(tank := building.vessel(source), "fuel_gas")
    assert states(building.unit(tank, "single_seal")) == {}


def test_the_megagram_option_frees_a_drain_from_inspection(source):
    """§63.138(i)(1) and (2)(iii)."""
    small = building.stream(source, compounds={listed(*METHANOL): 12_000}, flow=0.1)
    building.option(small, "megagram")
    assert states(building.unit(small, "drain"), HALF_YEAR) == {}


def test_maintenance_before_the_vessel_needs_control_is_not_in_its_240_hours(source):
    tank = changed(source)
    for month, hours in ((2, 240), (6, 8)):
        started = datetime(2026, month, 1, tzinfo=source.place.zone)
        ended = started + timedelta(hours=hours)
        plants.save(DeviceMaintenance(point=tank, started=started, ended=ended, description="Coils"))
    assert states(tank, HALF_YEAR)["routine_maintenance"] == [MET]


def test_a_stream_cannot_become_a_vessel_that_a_stripper_controls(source):
    building.option(stream := building.stream(source), "stripper")
    with pytest.raises(Rejected):
        plants.save(stream, type="storage_vessel")


def compliance_dates(point):
    found = assess(plants.get(Source), HALF_YEAR, only=point)
    return [(own.state, own.days.spans[-1].end) for own in found if own.key == "compliance_date"]


@pytest.mark.parametrize(
    ("origin", "fails_from", "in_doubt"),
    [
        ("added", DAY_120, []),
        ("earlier", date(2026, 2, 1), []),
        ("", DAY_120, [(UNDETERMINED, date(2026, 4, 30))]),
    ],
)
def test_a_first_day_shortly_before_the_records_may_be_a_start_up(source, origin, fails_from, in_doubt):
    building.option(tank := added(source), "none")
    plants.save(source, records_start=date(2026, 2, 1))
    plants.save(tank, origin=origin)
    assert (first_days_of_control(tank)[NOT_MET], compliance_dates(tank)) == (fails_from, in_doubt)
    assert on_the_calendar() == ({"§63.1310(i)(2)": DAY_120} if origin == "added" else {})


def test_a_point_that_was_only_entered_late_has_no_time(source):
    building.option(tank := plants.save(added(source), origin="earlier"), "none")
    assert (first_days_of_control(tank), on_the_calendar()) == ({NOT_MET: START_UP}, {})


def test_a_process_change_from_an_unknown_group_leaves_its_120_days_undetermined(source):
    building.option(tank := building.point(source, "storage_vessel", "T-1"), "none")
    building.determine(tank, first_day=START_UP, process_change="It now stores methanol")
    assert first_days_of_control(tank)[NOT_MET] == DAY_120
    assert compliance_dates(tank) == [(UNDETERMINED, date(2026, 4, 30))]
    building.determine(tank, vapor_pressure="1 kPa")
    assert compliance_dates(tank) == []
