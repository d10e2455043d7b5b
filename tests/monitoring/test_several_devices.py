"""A source's devices are read together, and each must keep its own records."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calculations.years import Span
from compliance.control import gas_sources
from compliance.control.equipment import Equipment
from compliance.monitoring import deadlines, models
from compliance.monitoring.requirements import KEYS
from compliance.obligations.models import Obligation
from compliance.requirements.model import State
from reports import contents
from tests import plants
from tests.averaging import building as averaging
from tests.control import building
from tests.monitoring.oxidizer import export, load, log, no_data, steady, vented
from tests.reports.reporting import periodic

JUNE = Span(date(2026, 6, 1), date(2026, 6, 30))


@pytest.fixture
def second(oxidizer):
    device = building.device(oxidizer.source, "TO-2")
    building.firebox(device, tag="TI-2.PV")
    return device


@pytest.mark.long
def test_each_has_its_own_points_in_as_few_queries_as_one(oxidizer, second):
    source = oxidizer.source
    routed, also, *joined = (building.vent(source, name) for name in ("V-1", "V-2", "V-3", "V-4"))
    building.route(routed, oxidizer)
    building.route(also, second)
    building.stream(second, *joined)
    idle = building.device(source, "TO-3")
    devices = Equipment(source).devices
    with CaptureQueriesContext(connection) as for_one:
        gas_sources.points_of(second, JUNE)
    with CaptureQueriesContext(connection) as for_all:
        found = gas_sources.points_of_each(devices, JUNE)
    assert {device: [each.record for each in points] for device, points in found.items()} == {
        oxidizer: [routed],
        second: [also, *joined],
        idle: [],
    }
    assert len(for_all) == len(for_one)


def test_a_report_gives_each_its_own_logs_and_days(oxidizer, second):
    log(
        models.BypassEvent,
        second,
        "2026-06-02 08:00",
        "2026-06-02 09:00",
        kind="diversion",
        description="Opened",
    )
    log(models.MonitorOutage, oxidizer, "2026-06-03 08:00", "2026-06-03 08:30", kind="repair")
    vented(oxidizer, "2026-06-01 08:00", "2026-06-01 10:00", run_jobs=False)
    load(export(steady("2026-06-01 08:00", 2, 1500)))
    parts = contents.gather(periodic())
    failed = [(failure.subject, failure.key) for failure in parts.in_state(State.NOT_MET)]
    assert [failure for failure in failed if failure[1] in KEYS] == [(second, "bypass")]
    rows = {sheet.name: [row[:2] for row in sheet.rows] for sheet in parts.sheets}
    assert rows["Monitor outages"] == [["TO-1", "2026-06-03T08:00:00"]]
    assert rows["Averages"] == [["TO-1", "2026-06-01"]]


def test_only_the_one_with_excursions_or_a_request_goes_on_quarterly_reports(oxidizer, second):
    no_data(oxidizer)
    third = building.device(oxidizer.source, "TO-3")
    for day in ("2026-03-02", "2026-06-01"):  # Two half-years running, with no readings.
        vented(oxidizer, f"{day} 08:00", f"{day} 10:00")
    plants.save(models.QuarterlyRequest(device=second, first_day=date(2026, 6, 1), reference="A letter"))
    owed = deadlines.quarters([oxidizer, second, third])
    assert {device: [each.span.start for each in own[:1]] for device, own in owed.items()} == {
        oxidizer: [date(2026, 11, 16)],
        second: [date(2026, 5, 16)],
        third: [],
    }


@pytest.mark.long
def test_a_vent_stays_on_quarterly_reports_when_its_device_is_replaced(oxidizer, second):
    no_data(oxidizer)
    no_data(second)
    vent, idle = building.vent(oxidizer.source), building.device(oxidizer.source, "TO-3")
    building.route(vent, oxidizer, "Charge", last_day=date(2026, 8, 31), run_jobs=False)
    building.route(vent, second, "Charge", first_day=date(2026, 9, 1))
    for day in ("2026-03-02", "2026-06-01"):
        vented(oxidizer, f"{day} 08:00", f"{day} 10:00")
    plants.save(oxidizer, last_day=date(2026, 8, 31))
    owed = deadlines.quarters([oxidizer, second, idle])
    assert (owed[oxidizer], owed[idle]) == ([], [])
    assert (owed[second][0].span.start, owed[second][-1].span.end) == (date(2026, 11, 16), date(2027, 11, 15))
    assert Obligation.objects.filter(key=f"quarterly:{second.pk}:2027-02-15").exists()
    vented(second, "2026-12-01 08:00", "2026-12-01 10:00")  # The clean year starts again.
    assert deadlines.quarters([second])[second][-1].span.end == date(2028, 2, 15)


def test_one_that_serves_only_averaged_points_has_no_quarterly_reports_of_its_own(
    oxidizer, second, monkeypatch
):
    monkeypatch.setattr(plants, "work", lambda: None)  # The quarters need no month and no judged day.
    plan = averaging.plan(source := oxidizer.source)
    for name, device in (("V-1", oxidizer), ("V-2", second)):
        building.route(averaged := building.vent(source, name), device)
        averaging.point(plan, "batch_vent", batch_vent=averaged)
        plants.save(models.QuarterlyRequest(device=device, first_day=JUNE.start, reference="A letter"))
    building.route(building.vent(source, "V-3"), second, purpose="comply")
    owed = deadlines.quarters([oxidizer, second])
    assert (owed[oxidizer], owed[second][0].span.start) == ([], date(2026, 5, 16))
