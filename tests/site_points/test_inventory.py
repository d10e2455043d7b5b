"""The annual inventory: its page, workbook, API and command."""

import io
import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from compliance.emissions.inventory import workbook
from compliance.emissions.inventory.figures import Inventory
from compliance.emissions.inventory.models import PointCodes
from compliance.emissions.lines import calendar_year
from compliance.emissions.pollutants import HAP
from compliance.emissions.totals import Ledger
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from tests import plants
from tests.averaging.building import count
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.site_points import building
from tests.site_points.building import (
    LB,
    MAY,
    by_amounts,
    discharge,
    emitted,
    estimate,
    operated,
    other,
    save,
    site,
    stack,
)

approx = pytest.approx


@pytest.fixture
def year(works):
    """In April, CV-1 sends 1,000 lb of styrene to the boiler, and 30 lb leak. May's hours are missing."""
    continuous.route(works.vent, works.boiler)
    estimate("CV-1", {"Styrene": 2}, "lb/h", method="test")
    operated("CV-1", hours=500)
    other()
    by_amounts("FUG-1", "Styrene", method="epa_factor")
    emitted("FUG-1", "Styrene", "30 lb")
    made = stack(agency_id="=EP1", height="40 ft", diameter="2 ft", velocity="10 ft/s", temperature="400 °F")
    discharge(made, works.boiler)
    save(PointCodes(site=site(), point="CV-1", unit_id="EU-7", scc="1-23-456-78"))
    plants.work()


def sheets(content=None):
    book = load_workbook(io.BytesIO(content or workbook.content(Inventory(site(), 2026))))
    tables = {
        sheet.title: [["" if cell is None else cell for cell in row] for row in sheet.values]
        for sheet in book
    }
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


def picked(row, *headings):
    return [row[heading] for heading in headings]


def test_the_workbook_has_each_process_with_its_codes_release_point_and_gaps(year):
    book = sheets()
    vent, leaks = book["Emissions"]
    assert picked(
        vent, "Unit ID", "SCC", "Release point", "Release point ID", "CAS number", "Control device"
    ) == [*("EU-7", "12345678", "S-1", "=EP1", "100-42-5", "B-1")]
    assert picked(vent, "Uncontrolled (lb)", "Emitted (lb)", "Emitted (tons)", "Reduction (%)") == [
        1000,
        20,
        0.01,
        98,
    ]
    assert picked(vent, "Method code", "Status") == ["24", "At least: see Gaps"]
    assert picked(leaks, "SCC", "Release point", "Method code") == ["", "Not on record", "8"]
    assert book["Processes"][0]["Operating hours"] == 500
    assert picked(
        book["Release points"][0], "Height (ft)", "Exit temperature (°F)", "Exit flow (ft³/min)"
    ) == approx([40, 400, 1884.96], rel=1e-5)
    (styrene,) = book["TRI"]
    assert picked(styrene, "Fugitive (lb)", "Fugitive basis", "Stack (lb)", "Stack basis") == [
        30,
        "E1",
        20,
        "M2",
    ]
    gaps = [picked(row, "Of", "Months", "What is missing") for row in book["Gaps"]]
    assert ["CV-1", "Jan to Mar, May to Nov", "Enter its operating hours for each month."] in gaps
    assert ["FUG-1", "", "Give its SCC."] in gaps
    assert "no agency's form" in book["About"][0]["2026"]


def test_every_sheet_adds_up_to_the_ledger(year):
    discharge(stack("S-2"), "FUG-1", share=30, first_day=date(2026, 4, 12))
    pounds, book = Ledger(site(), calendar_year(2026)).total(HAP).emitted_kg / LB, sheets()
    assert pounds == approx(50)
    columns = {
        "Emissions": "Emitted (lb)",
        "TRI": "Total (lb)",
        "Processes": "HAP (tons)",
        "Release points": "HAP (tons)",
    }
    for name, heading in columns.items():
        assert sum(row[heading] for row in book[name]) * (2000 if "tons" in heading else 1) == approx(pounds)


def test_a_point_with_no_month_on_record_has_no_figure(works):
    plants.work()
    (row,) = sheets()["Emissions"]
    assert picked(row, "Process", "Emitted (lb)", "Status") == ["CV-1", "", "Missing: see Gaps"]


def test_a_worst_case_is_at_most_and_asks_for_an_estimate(works):
    building.operated("CV-1", hours=100)
    plants.work()
    said = [row["What is missing"] for row in sheets()["Gaps"]]
    assert "Its 192.4 lb is a worst case. Add an emission estimate of its usual operation." in said


def test_a_whole_year_is_complete(works, clock):
    clock.move_to("2027-01-05")
    building.estimate("CV-1", {"Styrene": 1})
    with change(plants.TESTER) as edits:
        edits.save_all(
            [
                building.OperatingMonth(site=site(), point="CV-1", month=date(2026, n, 1), hours=100)
                for n in range(1, 13)
            ]
        )
    plants.work()
    book = sheets()
    assert picked(book["Processes"][0], "Operating hours", "Status") == [1200, "Complete"]
    assert {row["Missing from"] for row in book["Gaps"]} == {"Identification"}


@pytest.mark.long
def test_gas_to_a_device_with_no_efficiency_counts_in_full_and_says_so(works):
    continuous.route(works.vent, control.device(works.source, "TO-1", "thermal_incinerator"))
    estimate("CV-1", {"Styrene": 2}, "lb/h")
    operated("CV-1", hours=500)
    plants.work()
    book = sheets()
    assert picked(book["TRI"][0], "Stack (lb)", "Status") == [1000, "Incomplete: see Gaps"]
    (gap,) = (row for row in book["Gaps"] if row["Of"] == "TO-1")
    assert gap["Months"] == "Apr"
    assert "do not show its control of 1,000 lb" in gap["What is missing"]


@pytest.mark.long
def test_a_confidential_recipes_name_and_charge_stay_out(works):
    vent = control.vent(works.source)
    count(vent, 1, MAY, date(2026, 5, 31))
    (row,) = (row for row in sheets()["Processes"] if row["Process"] == "V-1")
    assert picked(row, "Throughput", "Material") == [approx(1000 / LB), "Material charged"]
    estimate("CV-1", {"Styrene": 1}, "lb/ton", material="GRADE A beads")
    plants.save(plants.get(Recipe), confidential=True)
    book = sheets()
    assert {(row["Throughput"], row["Material"]) for row in book["Processes"]} == {
        ("", "Withheld: confidential")
    }
    assert "grade a" not in str(book).lower()


@pytest.mark.long
def test_the_page_the_api_and_the_command_agree(year, staff, tmp_path):
    page = staff.get("/o/acme/annual-inventory/").text
    assert "at least</span> 50 lb" in page
    assert f'monthly-operation/?site={site().pk}&amp;month=2026-01-01"' in page
    download = staff.get(f"/o/acme/sites/{site().pk}/inventory/?year=2026")
    answer = staff.get(f"/api/v1/acme/sites/{site().pk}/inventory/").json()
    assert answer["totals"][0] == {
        "pollutant": "HAP",
        "emitted_kg": approx(50 * LB),
        "unshown_kg": 0,
        "at_least": True,
    }
    call_command(
        "inventory",
        "--org=acme",
        "--json",
        "-o",
        str(file := tmp_path / "a.xlsx"),
        stdout=(out := io.StringIO()),
    )
    assert json.loads(out.getvalue()) == answer
    assert sheets(file.read_bytes()) == sheets(download.content)


def test_a_year_that_has_not_begun_and_a_short_scc_are_refused(works, staff):
    assert staff.get("/o/acme/annual-inventory/?year=2027").status_code == 404
    assert staff.get(f"/api/v1/acme/sites/{site().pk}/inventory/?year=2027").status_code == 400
    with pytest.raises(CommandError, match="from 1970 to 2026"):
        call_command("inventory", "--org=acme", "--year=2027")
    with pytest.raises(Rejected, match="eight or ten digits"):
        save(PointCodes(site=site(), point="CV-1", scc="3-01-018"))
