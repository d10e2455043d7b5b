"""The sample plant with its records starting on December 2, in a year that began on November 16."""

import io
import json
from datetime import date

import pytest
from django.core.management import call_command

from compliance.batch_vents.models import Limitation
from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading.files import File
from compliance.plant.models import Source
from compliance.production.models import OpeningMass
from compliance.records.changes import Rejected
from compliance.tenancy.current import org_url
from tests import plants
from tests.api.conftest import with_token
from tests.batch_vents.logs import BA_30_LB, LIMIT_LB, charged_lb, count, load
from tests.batch_vents.vents import judged, log, standing, states, vent
from tests.pages import submit, text
from tests.reports.reporting import periodic, wording

NOVEMBER_16, DECEMBER_1 = date(2026, 11, 16), date(2026, 12, 1)


@pytest.fixture
def late(plant):
    plants.save(plants.get(Source), records_start=date(2026, 12, 2))
    plants.save(plants.get(Limitation, vent__name="V-201"), limit="3000000 lb")


def opened(**values):
    mass = OpeningMass(
        unit_operation=vent("V-201").unit_operation, first_day=NOVEMBER_16, last_day=DECEMBER_1
    )
    return plants.save(mass, **values)


def status(*options):
    call_command("status", "--org", "acme", *options, stdout=(out := io.StringIO()))
    return out.getvalue()


def complies():
    return standing("V-201").mass_input.within_limit


def test_the_year_is_undetermined_wherever_it_is_shown(late, staff):
    count("2026-12-02", "2026-12-21", 20, hap_charged="400000 lb")
    page = text(staff.get(vent("V-201").get_absolute_url()))
    assert (
        "The HAP charged from November 16, 2026 to December 1, 2026 is not on record. Enter the opening"
        in page
    )
    assert "By April 30, 2027" in page  # At 20,000 lb a day, the 150th day from December 2.
    assert "at most 131 more batches of BA-30" in page
    assert "Undetermined at least 13.3% of 3,000,000 lb" in text(staff.get(org_url("dashboard-details")))
    assert "(at least 13.3%); mass input: undetermined" in status()
    assert [each["within_limit"] for each in json.loads(status("--json")) if each["vent"] == "V-201"] == [
        None
    ]
    assert staff.get(org_url("batchvent-chart", pk=vent("V-201").pk, name="mass-input")).status_code == 200


def test_an_imports_preview_says_so(late):
    rows = b"Batch,Unit operation,Recipe,Started\n1,R-201,BA-30,2026-12-03 08:00\n"
    (changed,) = importing.preview(plants.TESTER, File("batches.csv", rows), Answers()).statuses
    assert changed.after == "Undetermined, at least 19,800 lb of 3,000,000 lb"


def test_the_form_settles_it_and_the_rate_leaves_the_opening_mass_out(late, staff):
    count("2026-12-02", "2026-12-21", 20, hap_charged="400000 lb")
    (lacking,) = judged("V-201", "mass_input")
    url = lacking.remedy.url
    assert submit(staff, url, hap_charged="1000000", hap_charged_unit="lb").status_code == 302
    assert (complies(), charged_lb()) == (True, pytest.approx(1_400_000))
    assert standing("V-201").mass_input.usage.reached_on == date(2027, 3, 11)  # The 100th day.
    assert states("V-201", "mass_input") == [("not_yet_due", date(2026, 12, 2), date(2026, 12, 21))]


def test_an_import_and_the_api_take_one(late):
    rows = b"Unit operation,First day,Last day,HAP charged (lb)\nR-201,2026-11-16,2026-12-01,0\n"
    load(rows, "opening_masses.csv")
    count("2026-12-02", "2026-12-21", 0)
    assert complies() is True
    api = with_token(plants.member("staff"), "staff")
    api.patch(f"opening-masses/{plants.get(OpeningMass).pk}/", {"hap_charged": "3000001 lb"})
    assert api.get(f"vents/{vent('V-201').pk}/status/").json()["within_limit"] is False


def test_a_logged_mass_over_the_limit_needs_no_opening_mass(late):
    count("2026-12-02", "2026-12-21", 152)
    assert (complies(), states("V-201", "mass_input")[-1][0]) == (False, "not_met")


@pytest.mark.parametrize(
    "values", [{"material_charged": "5 lb"}, {"hap_charged": "5 lb", "last_day": date(2026, 11, 30)}]
)
def test_one_that_lacks_the_limited_mass_or_a_day_settles_nothing(late, values):
    opened(**values)
    assert complies() is None


def test_a_log_that_reaches_back_needs_none(late):
    count("2026-11-30", "2026-12-05", 1)
    assert complies() is None
    count("2026-11-16", "2026-11-29", 10)
    assert (complies(), charged_lb()) == (True, pytest.approx(11 * BA_30_LB))


def test_a_new_source_charged_nothing_before_its_start_up(late):
    plants.save(plants.get(Source), age="new", compliance_date=date(2026, 12, 2), corrects=True)
    count("2026-12-02", "2026-12-21", 1)
    assert complies() is True


def test_what_is_refused(late):
    batch = log("BA-30", "2026-12-01T08:00")
    for cause, values in {
        "would count twice": {"hap_charged": "1 lb"},
        "even if it is zero": {},
        "begins on November 16, 2026": {"first_day": date(2026, 11, 17)},
        "The records start on December 2": {"last_day": date(2026, 12, 2)},
        "not in the operating year": {"last_day": date(2026, 11, 15)},
    }.items():
        with pytest.raises(Rejected, match=cause):
            opened(**values)
    plants.retire(batch)
    opened(hap_charged="1 lb")
    for attempt in (lambda: log("BA-30", "2026-12-01T09:00"), lambda: count("2026-12-01", "2026-12-05", 1)):
        with pytest.raises(Rejected, match="The opening mass already covers"):
            attempt()


def test_the_report(plant):
    plants.save(plants.get(Source), records_start=date(2025, 12, 2))
    count("2025-12-02", "2026-11-15", 600)
    said = wording(periodic())
    assert "The HAP charged from November 16, 2025 to December 1, 2025 is not on record" in said
    assert "V-201 was in compliance" not in said

    days = {"first_day": date(2025, 11, 16), "last_day": date(2025, 12, 1)}
    mass = opened(hap_charged=f"{LIMIT_LB - 600 * BA_30_LB} lb", reference="Paper log", **days)
    said = wording(periodic())
    assert "1,620,000 lb (Paper log)" in said
    assert (
        "operating year November 16, 2025 to November 15, 2026."
        in said.partition("V-201 was in compliance")[2]
    )
    plants.save(mass, hap_charged="1620001 lb")
    assert "V-201 was out of compliance" in wording(periodic())
