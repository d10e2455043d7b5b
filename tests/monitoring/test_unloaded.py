"""Readings that are not loaded are not missing data."""

from datetime import date

import pytest

from compliance.control.models import Parameter
from compliance.jobs import queue
from compliance.monitoring import deadlines, loading, unloaded
from compliance.monitoring.models import DataFile, Excursion
from compliance.obligations.models import Notice
from compliance.tenancy.current import org_url
from tests import plants
from tests.control import building
from tests.imports import books
from tests.monitoring.oxidizer import day, export, load, no_data, steady, vented
from tests.monitoring.states import judged, state
from tests.pages import text
from tests.reports.reporting import periodic, wording

DAY = "2026-06-01"


def test_venting_that_no_file_reaches_is_undetermined_and_brings_nothing(oxidizer, staff):
    for each in ("2026-03-02", DAY):  # Excursions on these would bring quarterly reports.
        vented(oxidizer, f"{each} 08:00", f"{each} 10:00")
    (found,) = judged(oxidizer, "excursions", DAY)
    assert (found.state, found.remedy.url) == ("undetermined", org_url("datafile-load"))
    assert not Excursion.objects.exists()
    assert not Notice.objects.filter(name__startswith="Excursion").exists()
    assert deadlines.quarters([oxidizer]) == {oxidizer: []}
    page = text(staff.get(day(DAY).get_absolute_url()))
    assert "Readings that are not loaded" in page
    assert "insufficient" not in page.lower()


@pytest.mark.long
def test_a_report_claims_neither_missing_data_nor_availability_for_them(oxidizer):
    vented(oxidizer, f"{DAY} 08:00", f"{DAY} 10:00")
    said = wording(periodic())
    assert "TO-1 Firebox 2 h None on record Undetermined: 2 h not loaded" in said
    assert "had no excursion" not in said
    assert "Insufficient data" not in said


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([["2026-05-31 12:00", "2026-06-02 12:00"]], "not_met"),
        ([["2026-05-31 12:00"], ["2026-06-02 12:00"]], "undetermined"),
        ([["2026-05-01 12:00", f"{DAY} 07:59"]], "undetermined"),
    ],
)
def test_only_a_gap_within_one_file_is_an_excursion(oxidizer, files, expected):
    vented(oxidizer, f"{DAY} 08:00", f"{DAY} 10:00", run_jobs=False)
    for times in files:
        load(export([f"{time},1500" for time in times]))
    assert state(oxidizer, "excursions", DAY) == expected


@pytest.mark.parametrize("bundle", ["zip", "workbook"])
def test_a_month_that_a_bundle_of_exports_lacks_is_not_loaded(oxidizer, bundle):
    for venting_day in ("2026-05-15", "2026-06-15"):
        vented(oxidizer, f"{venting_day} 08:00", f"{venting_day} 10:00", run_jobs=False)
    months = {
        name: export([f"2026-{month}-01 00:00,1500", f"2026-{month}-31 23:45,1500"])
        for name, month in (("July", "07"), ("May", "05"))
    }
    if bundle == "zip":
        load(books.zipped({f"{name}.csv": rows.encode() for name, rows in months.items()}), "readings.zip")
    else:
        sheets = {name: [row.split(",") for row in rows.splitlines()] for name, rows in months.items()}
        load(books.xlsx(**sheets), "readings.xlsx")
    assert state(oxidizer, "excursions", "2026-06-15") == "undetermined"
    assert [excursion.day for excursion in Excursion.objects.all()] == [date(2026, 5, 15)]
    load(export(steady("2026-06-15 08:00", 2, 1500)))
    assert state(oxidizer, "excursions", "2026-06-15") == "met"


def test_a_file_of_another_parameter_reaches_nothing(oxidizer):
    building.firebox(oxidizer, name="Second", tag="TI-2.PV", run_jobs=False)
    vented(oxidizer, f"{DAY} 08:00", f"{DAY} 10:00", run_jobs=False)
    load(export(steady(f"{DAY} 00:00", 24, 1500)).replace("TI-1", "TI-2"))
    assert day(DAY).verdict == "open"


@pytest.mark.parametrize(("hours", "first", "rest"), [(1, 1300, 1600), (3, 1390, 1500), (3, 1410, 1300)])
def test_a_file_that_ends_within_the_venting_gives_no_verdict_until_the_next(oxidizer, hours, first, rest):
    vented(oxidizer, f"{DAY} 08:00", f"{DAY} 12:00", run_jobs=False)
    load(export(steady(f"{DAY} 08:00", hours, first)))
    assert state(oxidizer, "excursions", DAY) == "undetermined"
    load(export(steady(f"{DAY} {8 + hours:02}:00", 4 - hours, rest)))
    average = (hours * first + (4 - hours) * rest) / 4
    assert state(oxidizer, "excursions", DAY) == ("met" if average >= 1400 else "not_met")


@pytest.mark.parametrize(("ended", "expected"), [("09:00", "undetermined"), ("09:15", "not_met")])
def test_an_outage_is_an_excursion_once_no_loading_could_mend_it(oxidizer, ended, expected):
    """Four hours of batch venting may lack 4 of their 16 periods, §63.1334(f)(2)(ii)."""
    vented(oxidizer, f"{DAY} 08:00", f"{DAY} 12:00", run_jobs=False)
    no_data(oxidizer, f"{DAY} 08:00", f"{DAY} {ended}")
    assert state(oxidizer, "excursions", DAY) == expected


def test_retiring_a_file_admits_nothing(oxidizer):
    vented(oxidizer, f"{DAY} 08:00", f"{DAY} 10:00", run_jobs=False)
    load(export(steady(f"{DAY} 08:00", 2, 1500)))
    plants.retire(plants.get(DataFile))
    assert state(oxidizer, "excursions", DAY) == "undetermined"


@pytest.mark.long
def test_an_upgrade_keeps_the_cause_of_an_excursion_that_only_lacked_its_file(oxidizer, monkeypatch, staff):
    with monkeypatch.context() as version_1:
        version_1.setattr(unloaded, "times", lambda parameter, seconds: [])
        vented(oxidizer, f"{DAY} 08:00", f"{DAY} 10:00")
        stored = plants.save(plants.get(Excursion), cause="The recorder jammed.", corrective_action="Freed")
    queue.upgraded.send(None)
    plants.work()
    assert not Excursion.objects.exists()
    assert "June 1, 2026" in plants.get(Notice, "Readings of TO-1 are not loaded").body
    assert "The recorder jammed." in text(staff.get(stored.get_absolute_url()))
    no_data(oxidizer, f"{DAY} 08:00", f"{DAY} 10:00")
    restored = plants.get(Excursion, day=date(2026, 6, 1))
    assert (restored.pk, restored.cause, restored.corrective_action) == (stored.pk, stored.cause, "Freed")


@pytest.mark.long
@pytest.mark.parametrize(("tag", "within_may"), [("TI-1.PV", "not_met"), ("Renamed", "undetermined")])
def test_an_upgrade_finds_the_month_that_an_earlier_zip_lacks(oxidizer, monkeypatch, tag, within_may):
    """With another tag the file cannot be read again, so any break in it may lie between its tables."""
    for venting_day in ("2026-05-15", "2026-06-15"):
        vented(oxidizer, f"{venting_day} 08:00", f"{venting_day} 10:00", run_jobs=False)
    months = {
        f"{month}.csv": export([f"2026-{month}-01 00:00,1500", f"2026-{month}-31 23:45,1500"]).encode()
        for month in ("05", "07")
    }
    record = loading._record

    def as_version_1(*arguments):
        made = record(*arguments)
        made.between_tables = {}
        del made.outcome["remembered"]
        return made

    monkeypatch.setattr(loading, "_record", as_version_1)
    load(books.zipped(months), "readings.zip")
    plants.save(plants.get(Parameter), tag=tag)
    assert state(oxidizer, "excursions", "2026-06-15") == "not_met"
    queue.upgraded.send(None)
    plants.work()
    assert state(oxidizer, "excursions", "2026-06-15") == "undetermined"
    assert state(oxidizer, "excursions", "2026-05-15") == within_may
