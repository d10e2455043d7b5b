"""Judged days, canisters and catalysts, from the records."""

import io
from datetime import date, timedelta

import pytest

from compliance.control.models import ControlDevice, Level, Parameter
from compliance.monitoring import loading
from compliance.monitoring.models import (
    DeviceDay,
    ExcludedPeriod,
    Excursion,
    MonitorOutage,
    RegenerationCycle,
)
from compliance.monitoring.outcomes import Options
from compliance.obligations.models import Notice, Obligation
from compliance.plant.models import Chemical, UnitOperation
from compliance.production.models import Recipe
from compliance.pvc import models as pvc
from compliance.records.changes import Rejected
from compliance.tenancy.current import org_url
from tests import plants
from tests.api.conftest import with_token
from tests.pages import text
from tests.plants import get, save
from tests.pvc import building
from tests.pvc.building import at
from tests.pvc.judged import said, states
from tests.reports.reporting import periodic, wording

pytestmark = pytest.mark.usefixtures("org")


def vented(values, tag="Firebox", start="06-20T06:00"):
    """A batch, and a value for each hour from its start. None leaves an hour unrecorded."""
    building.batch(get(Recipe), "B-1", start)
    rows = [
        f"{at(start) + timedelta(hours=hour, minutes=minute):%Y-%m-%d %H:%M},{value}\n"
        for hour, value in enumerate(values)
        for minute in (0, 15, 30, 45)
        if value is not None
    ]
    loading.load(plants.TESTER, "export.csv", io.BytesIO(f"Time,{tag}\n{''.join(rows)}".encode()), Options())
    plants.work()


def deviations():
    return [each.finding for each in Excursion.objects.all()]


def test_a_cold_block_is_a_deviation_even_in_a_start_up():
    save(
        ExcludedPeriod(device=get(ControlDevice), kind="start_up", reason="Cold."),
        started=at("06-20T09:00"),
        ended=at("06-20T12:00"),
    )
    vented([850, 20, 850, 800, 800, 815])
    assert deviations() == ["Firebox (09:00 to 12:00): the average, 805 °C, is past the minimum 810 °C."]


def test_an_hour_with_no_data_is_a_deviation_until_a_monitor_outage_explains_it():
    vented([850, 850, 850, None, 850, 850])
    assert deviations() == ["Firebox (09:00 to 12:00): there are data for only 8 of 12 15-minute periods."]
    save(
        MonitorOutage(
            device=get(ControlDevice), kind="breakdown", started=at("06-20T09:00"), ended=at("06-20T10:00")
        )
    )
    assert deviations() == []


def test_an_episode_may_have_its_own_limit():
    save(
        Level(
            parameter=get(Parameter),
            episode="Strip",
            value=780,
            effective_on=building.TESTED,
            rationale="Lean.",
        )
    )
    vented([805, 20, 790, 790, 790, 790])
    assert deviations() == ["Firebox (06:00 to 09:00): the average, 805 °C, is past the minimum 810 °C."]


def elect(device="TO-1", **days):
    election = pvc.BlockElection(device=get(ControlDevice, device), basis="The permit.")
    return save(election, **{"first_day": date(2026, 6, 20)} | days)


def averages(day):
    results = DeviceDay.objects.get(device__name="TO-1", day=date(2026, 6, day)).results
    return {each["over"]: each["average"] for each in results}


def test_an_operating_block_takes_the_place_of_3_hour_blocks_for_the_batches_elected():
    vented([850, 20, 850, 800, 800, 815])
    election = elect()
    assert averages(20) == {"The day's data": None, "Operating block of batch B-1": 823}  # 4,115 over 5 hours
    assert deviations() == []
    save(election, first_day=date(2026, 6, 21))
    assert averages(20) == {"06:00 to 09:00": 850, "09:00 to 12:00": 805}


def test_an_operating_block_over_midnight_ends_on_one_day_and_lacks_data_on_the_other(staff):
    elect(last_day=date(2026, 6, 20))
    vented([780, 20, None, 800, 820, 820], start="06-20T21:00")
    assert sorted(deviations()) == [
        "Firebox (Operating block of batch B-1): the average, 805 °C, is past the minimum 810 °C.",
        "Firebox: there are data for only 1 of 5 15-minute periods.",
    ]
    assert averages(20) == {"The day's data": None}
    page = org_url("controldevice-day", pk=get(ControlDevice).pk, day=date(2026, 6, 21))
    assert "Firebox, Operating block of batch B-1" in text(staff.get(page))
    chart = org_url("controldevice-day-chart", pk=get(ControlDevice).pk, day=date(2026, 6, 21), number=0)
    assert b"<svg" in staff.get(chart).content
    words = wording(periodic(date(2026, 6, 30)))
    assert "For batches to TO-1, the operating block" in words
    assert "Past an operating limit 4 h 15 min" in words  # The charge and the whole strip.


def test_batches_that_share_a_number_have_operating_blocks_of_their_own():
    elect()
    vented([780, 20, 780, 780, 780, 780])
    vented([900, 20, 900, 900, 900, 900], start="06-21T06:00")
    assert [averages(day)["Operating block of batch B-1"] for day in (20, 21)] == [780, 900]


def test_only_batches_have_operating_blocks(source):
    building.steady_vent(
        get(UnitOperation), building.device(source, "E-1", "condenser"), "V-3", get(Chemical)
    )
    with pytest.raises(Rejected, match="No batch process vent goes to E-1"):
        elect("E-1")
    elect()
    vented([850, 20, 850, 800, 800, 815])
    building.steady_vent(get(UnitOperation), get(ControlDevice, "TO-1"), "V-4", get(Chemical))
    with pytest.raises(Rejected, match="V-4 flows to TO-1 all day"):
        elect(first_day=date(2026, 7, 1))
    plants.work()
    assert averages(20)["09:00 to 12:00"] == 805
    assert "Operating block of batch B-1" not in averages(20)


def test_a_condenser_further_down_the_line_takes_the_same_gas(source):
    condenser = building.device(source, "E-1", "condenser")
    building.monitored(condenser, "Exit", "exit_temperature", "°C", 5)
    save(get(pvc.PvcVent), {"later_devices": [pvc.LaterDevice(device=condenser)]}, corrects=True)
    vented([4, 30, 4, 6, 6, 6], tag="Exit")
    assert get(Excursion, device=condenser).finding.endswith("the average, 6 °C, is past the maximum 5 °C.")


@pytest.mark.long
def test_a_breakthrough_shows_its_hour_everywhere_until_the_canister_is_replaced(source, staff, clock):
    adsorber = building.canisters(source)
    building.reading(adsorber, "12-21T11:30", 50)
    duty = "Replace the first canister of CA-1 by December 21, 2026, 19:30 CST"
    assert get(Obligation, duty).due_on == date(2026, 12, 21)
    assert Notice.objects.filter(name=duty).count() == 1
    assert duty in text(staff.get(adsorber.get_absolute_url()))
    assert f"CA-1 : {duty}" in text(staff.get(org_url("dashboard-details")))
    (deadline,) = (
        with_token(staff.member, "auditor")
        .get(org_url("api-controldevice-canisters", pk=adsorber.pk))
        .json()["outputs"]["deadlines"]
    )
    assert deadline["due"] == "2026-12-22T01:30:00+00:00"

    clock.move_to(at("12-21T19:31"))
    staff.force_login(staff.member.user)
    assert f"Overdue: {duty}" in text(staff.get(org_url("dashboard-details")))
    save(pvc.BedReplacement(device=adsorber, at=at("12-21T19:31")))
    assert get(Obligation, duty).closed_by.startswith("Replaced late")
    assert "and was replaced on December 21, 2026, 19:31 CST" in text(staff.get(org_url("dashboard-details")))


def test_no_reading_is_owed_on_a_day_with_no_flow(source):
    adsorber = building.canisters(source)
    assert states(adsorber, "bed_readings", "12-18", "12-31") == [
        "12-18 12-18 met",
        "12-19 12-20 not_met",
        "12-21 12-21 not_yet_due",
    ]
    save(
        ExcludedPeriod(device=adsorber, kind="non_operation", reason="Down."),
        started=at("12-19T00:00"),
        ended=at("12-20T00:00"),
    )
    assert states(adsorber, "bed_readings", "12-18", "12-20") == ["12-18 12-19 met", "12-20 12-20 not_met"]


def test_a_regenerative_adsorber_is_verified_daily_and_read_weekly(source):
    adsorber = building.device(source, "RA-1", "regenerative_adsorber", date(2026, 12, 1))
    building.steady_vent(get(UnitOperation), adsorber, "V-3", get(Chemical))
    check = pvc.DeviceCheck(device=adsorber, type="verification", result="In sequence.")
    save(check, checked_on=date(2026, 12, 1), through=date(2026, 12, 19))
    for time in ("12-08T09:00", "12-16T09:00"):
        building.reading(adsorber, time, 2)
    assert states(adsorber, "adsorber_verification", "12-01", "12-20") == [
        "12-01 12-19 met",
        "12-20 12-20 not_met",
    ]
    assert states(adsorber, "bed_readings", "12-01", "12-20") == [
        "12-01 12-14 met",
        "12-15 12-15 not_met",
        "12-16 12-20 met",
    ]


def test_a_vacuum_regeneration_is_judged_by_its_log_and_its_readings(source):
    adsorber = building.device(source, "RA-1", "vacuum_adsorber", date(2026, 12, 19))
    building.steady_vent(get(UnitOperation), adsorber, "V-3", get(Chemical))
    building.monitored(adsorber, "Suction", "regeneration_flow", "kPa", 10, bound="maximum")
    building.monitored(adsorber, "Held", "time_at_vacuum", "min", 20)
    building.monitored(adsorber, "Service", "regeneration_interval", "h", 12)
    save(RegenerationCycle(device=adsorber, started=at("12-19T13:00"), ended=at("12-19T13:30")))
    rows = "".join(f"2026-12-19 13:{n:02},{50 if n < 15 else 8}\n" for n in range(30))
    loading.load(plants.TESTER, "export.csv", io.BytesIO(f"Time,Suction\n{rows}".encode()), Options())
    cycle = "Not met: Regeneration of December 19, 2026, 13:00 CST: The"
    assert said(adsorber, "regeneration_conditions", "12-19") == [
        f"{cycle} operating time before it, 780 min, is past the maximum 720 min.",
        f"{cycle} time shown at the target vacuum, 15 min, is past the minimum 20 min.",
    ]
    assert said(adsorber, "regeneration_conditions", "12-20") == [  # From 01:00.
        "Not met: It has had over 12 h of flow, which is its limit, since December 19, 2026, 13:00 CST, "
        "with no regeneration on record."
    ]


def test_an_overlong_outage_hides_no_reading_of_a_regeneration(source, monkeypatch):
    adsorber = building.device(source, "RA-1", "vacuum_adsorber", date(2026, 12, 19))
    building.steady_vent(get(UnitOperation), adsorber, "V-3", get(Chemical))
    building.monitored(adsorber, "Suction", "regeneration_flow", "kPa", 10, bound="maximum")
    building.monitored(adsorber, "Held", "time_at_vacuum", "min", 20)
    save(RegenerationCycle(device=adsorber, started=at("12-19T13:00"), ended=at("12-19T13:30")))
    rows = "".join(f"2026-12-19 13:{n:02},50\n" for n in range(30))
    loading.load(plants.TESTER, "export.csv", io.BytesIO(f"Time,Suction\n{rows}".encode()), Options())
    with monkeypatch.context() as earlier_version:
        earlier_version.setattr(MonitorOutage, "LONGEST", {})
        times = {"started": at("12-19T01:00"), "ended": at("12-20T12:00")}
        save(MonitorOutage(device=adsorber, kind="calibration", **times), run_jobs=False)
    assert states(adsorber, "regeneration_conditions", "12-19", "12-19") == ["12-19 12-19 not_met"]


@pytest.mark.parametrize(("kind", "day"), [("activity", 3), ("inspection", 16)])
def test_a_catalyst_is_corrected_by_the_sooner_or_the_later_day(source, kind, day):
    catalytic = building.device(source, "CO-1", "checked_catalytic_oxidizer")
    building.steady_vent(get(UnitOperation), catalytic, "V-3", get(Chemical))
    check = pvc.DeviceCheck(device=catalytic, type=kind, result="Fouled.", problem_found=True)
    save(check, checked_on=date(2026, 12, 1), next_vented_on=date(2026, 12, 3))
    assert get(Obligation, "Correct the catalyst of CO-1").due_on == date(2026, 12, day)
    assert states(catalytic, "catalyst_correction", "12-01", "12-20") == [
        f"12-01 12-{day:02} not_yet_due",
        f"12-{day + 1:02} 12-20 not_met",
    ]
    annual = Obligation.objects.filter(name__startswith="Annual").values_list("due_on", flat=True)
    assert sorted(annual) == [date(2027, 6, 1), date(2027, 12, 1)]


@pytest.mark.parametrize(
    ("kind", "corrected", "vented", "state"),
    [
        ("activity", 10, None, "undetermined"),
        ("activity", 10, 10, "met"),
        ("activity", 10, 9, "not_met"),
        ("activity", 1, None, "met"),
        ("inspection", 10, None, "met"),
    ],
)
def test_15_days_after_an_activity_test_are_in_time_only_without_gas(source, kind, corrected, vented, state):
    catalytic = building.device(source, "CO-1", "checked_catalytic_oxidizer")
    building.steady_vent(get(UnitOperation), catalytic, "V-3", get(Chemical))
    save(
        pvc.DeviceCheck(device=catalytic, type=kind, result="Fouled.", problem_found=True),
        checked_on=date(2026, 12, 1),
        corrected_on=date(2026, 12, corrected),
        corrective_action="Replaced.",
        next_vented_on=vented and date(2026, 12, vented),
    )
    day = f"12-{corrected:02}"
    assert states(catalytic, "catalyst_correction", day) == [f"{day} {day} {state}"]
