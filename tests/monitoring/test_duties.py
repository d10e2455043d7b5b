"""Relief devices, seal inspections, and what travels in imports, exports and audit packages."""

from datetime import date

import pytest

from calculations.years import Span
from compliance.continuous_vents.models import MassPerProductTest, VentOutlet
from compliance.imports import exporting, importing
from compliance.imports.answers import Answers
from compliance.imports.reading.files import File
from compliance.monitoring import deadlines, models
from compliance.obligations.models import Obligation
from compliance.records.changes import Rejected
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url, tenant
from reports.audit_package_records import chosen
from tests import plants
from tests.continuous_vents import building as continuous
from tests.control import building
from tests.monitoring.oxidizer import at, export, load, log, no_data, steady, vented
from tests.reports.reporting import periodic, wording

CONFIRMED = "all monitoring to show compliance was conducted"


def due(series):
    return sorted(Obligation.objects.filter(key__startswith=series).values_list("due_on", flat=True))


def valve(source, **values):
    listed = models.ReliefDevice(source=source, name="PSV-7", service="gas", first_day=building.START)
    return plants.save(listed, **{"release_monitor": "Stem sensor"} | values)


def release(source):
    texts = dict.fromkeys(("nature", "cause", "method", "preventive_actions", "future_measures"), "Text")
    times = {"started": at("2026-06-30 23:50"), "ended": at("2026-07-01 00:10")}
    return plants.save(
        models.PressureRelease(source=source, relief_device="psv-7", hap_emitted=1, **times, **texts)
    )


def read(released, *readings):
    lines = [
        models.ReliefReading(read_on=date(2026, 7, day), background_ppm=10, highest_ppm=ppm)
        for day, ppm in readings
    ]
    plants.save(released, {"readings": lines})


def test_a_relief_valve_must_read_under_500_ppm_within_5_days(org):
    released = release(source := building.source())
    assert "To settle it: Add psv-7 to the list of relief devices." in wording(periodic())
    valve(source)
    assert due("relief") == [date(2026, 7, 6)]
    read(released, (6, 509))
    assert not due("relief")
    assert CONFIRMED in wording(periodic())
    read(released, (6, 600), (7, 510), (9, 20))
    said = wording(periodic())
    assert CONFIRMED not in said
    assert "Relief devices had 1 reading of 500 ppm or more" in said
    assert "July 1, 2026 July 7, 2026 10 510" in said


def test_a_rupture_disk_is_replaced_and_every_device_is_watched(org, staff):
    listed, released = valve(source := building.source(), rupture_disk=True), release(source)
    read(released, (2, 10))
    assert due("relief") == [date(2026, 7, 6)]
    plants.save(released, disk_replaced_on=date(2026, 7, 6))
    assert CONFIRMED in wording(periodic())
    plants.save(listed, release_monitor="")
    assert "PSV-7 has no release monitor" in wording(periodic())
    assert "No release monitor is on record." in staff.get(org_url("dashboard-details")).text
    with pytest.raises(Rejected, match="from the day of the release"):
        plants.save(released, disk_replaced_on=date(2026, 6, 30))


def test_each_months_seal_inspection_is_due_until_it_is_logged(org):
    flare = building.device(building.source(), type="flare", flare_design="non_assisted")
    plants.save(flare, bypass="seal", first_day=date(2026, 10, 19))  # 13 days of October remain.
    assert due("seal") == [date(2026, 11, 30), date(2026, 12, 31), date(2027, 1, 31)]
    plants.save(models.SealInspection(device=flare, inspected_on=date(2026, 12, 2), inspected_by="Shift"))
    assert due("seal") == [date(2026, 11, 30), date(2027, 1, 31)]


def test_an_import_tells_what_it_does_to_control_and_to_excursions(oxidizer):
    no_data(oxidizer)

    def changes(name, content):
        _, outcome = importing.load(plants.TESTER, File(name, content.encode()), Answers())
        return [(each.before, each.after) for each in outcome.statuses]

    vent = building.vent(oxidizer.source)
    assert changes("venting_periods.csv", "Device,Started,Ended\nTO-1,2026-12-01 08:00,2026-12-01 09:00") == [
        ("No excursion", "Excursions: 1, the latest on December 1, 2026")
    ]
    assert changes("routings.csv", "Device,Episode,First day\nTO-1,Strip,2026-01-01") == []
    statement = f"Vent,First day,Documentation\n{vent},2026-01-01,Walked down"
    ((before, after),) = changes("batch_routing_statements.csv", statement)
    assert (before, after.partition(":")[0]) == ("Undetermined", "Not met")


def test_a_cause_travels_in_the_workbook_and_waits_for_its_readings(oxidizer):
    vented(oxidizer, "2026-12-01 08:00", "2026-12-01 09:00")
    cold, warm = (export(steady("2026-12-01 08:00", 1, degrees)) for degrees in (1390, 1500))
    load(cold)
    plants.save(plants.get(models.Excursion), cause="Trip", corrective_action="Relit")
    workbook = exporting.of_organization(plants.TESTER)
    assert any("no monitoring readings" in each for each in workbook.caveats)
    with tenant(plants.organization("other")):
        importing.load(plants.TESTER, File(workbook.name, workbook.content), Answers())
        load(warm)
        assert not models.Excursion.objects.exists()
        load(cold)
        carried = plants.get(models.Excursion)
        assert (carried.cause, carried.corrective_action) == ("Trip", "Relit")
        assert "1,390 °F" in carried.finding


def test_an_excursion_that_a_person_adds_is_retired_unless_the_records_show_it(oxidizer):
    no_data(oxidizer)
    plants.save(models.Excursion(device=oxidizer, day=date(2026, 12, 1), cause="Trip"))
    assert not models.Excursion.objects.exists()
    vented(oxidizer, "2026-12-01 08:00", "2026-12-01 09:00")
    assert plants.get(models.Excursion).cause == "Trip"


def test_an_audit_package_keeps_to_its_period(oxidizer):
    for day in ("2026-05-31", "2026-06-30", "2026-07-01"):
        vented(oxidizer, f"{day} 22:00", f"{day} 23:00", run_jobs=False)
        load(export(steady(f"{day} 22:00", 1, 1390)), name=day)
    log(models.MonitorOutage, oxidizer, "2026-05-31 23:30", "2026-06-01 00:30", kind="repair")
    found = chosen(oxidizer.source, Span(date(2026, 6, 1), date(2026, 6, 30)))
    assert [each.name for each in found[kind_of(models.DataFile)]] == ["2026-06-30"]
    kinds = (models.VentingPeriod, models.Excursion, models.MonitorOutage)
    assert [found[kind_of(each)].count() for each in kinds] == [1, 1, 1]


def test_an_mbs_source_over_its_limit_has_an_excursion_and_then_quarterly_reports(org):
    source = building.source(thermoplastic="MBS")
    vent, device = continuous.vent(source), building.device(source, type="other", run_jobs=False)
    outlet = VentOutlet(vent=vent, flow=1, chemical=continuous.chemical(), concentration=10)
    test = MassPerProductTest(source=source, name="Stack", polymer=12_000, duration=180, documentation="x")
    days = {"tested_on": building.START, "first_day": date(2026, 5, 16), "last_day": date(2026, 6, 30)}
    plants.save(test, {"outlets": [outlet]}, **days)
    # 2.494e-6 × 10 ppmv × 100 g/mol × 1 scmm, over 4 Mg/h
    assert "May 16, 2026 to June 30, 2026 Stack 0.0006235" in wording(periodic())
    assert not deadlines.quarters([device])[device]
    plants.save(test, first_day=date(2026, 5, 15))
    assert Obligation.objects.filter(key=f"quarterly:{device.pk}:2027-02-15").exists()
    plants.save(test, polymer=15_000)
    assert not deadlines.quarters([device])[device]
