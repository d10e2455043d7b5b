"""The emissions pages and their workbook. A batch is 100 kg, which is 220.462 lb."""

import io
import re
from datetime import date
from html import unescape

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from compliance.emissions.models import ClosedMonth, OpeningBalance
from compliance.emissions.pages import charts, downloads
from compliance.emissions.pages.figures import Shown
from compliance.monitoring.models import BypassEvent
from compliance.plant.models import Site
from compliance.production.models import Recipe
from compliance.tenancy.current import org_url
from tests import pages, plants
from tests.control import building
from tests.emissions.ledger import works
from tests.monitoring.oxidizer import batch, log
from tests.site_points.building import discharge, stack

LB = 0.45359237
MARCH, TOTAL = 3, 12
"""Columns of the page, which starts with December 2025."""


def table(client, **query):
    """By row, each cell's text and address."""
    html = client.get(org_url("emissions"), query).text.partition('class="ledger"')[2]
    return {
        pages.words(label): [
            (pages.words(cell), unescape("".join(re.findall('href="(.*?)"', cell))))
            for cell in re.findall(r"<td.*?</td>", cells)
        ]
        for label, cells in re.findall(r'<th scope="row">(.*?)</th>(.*?)</tr>', html.partition("</table>")[0])
    }


def column(client, number, **query):
    return {label: cells[number][0] for label, cells in table(client, **query).items() if label != "Closed?"}


def link(response, words):
    (url,) = re.findall(rf'href="([^"]*)">[^<]*{words}', response.text)
    return unescape(url)


def sheets(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in list(sheet.values)[1:]]
        for sheet in book
    }


@pytest.mark.long
def test_a_month_is_the_same_by_each_grouping_and_a_gap_is_never_zero(uncontrolled, staff):
    works.state(works.permitted("thermal_incinerator", "TO-1", "Charge"), 90, run_jobs=False)
    discharge(stack("S-1"), works.device(), first_day=building.START)
    works.count("2026-03-01", "2026-03-31", 10)  # 80 kg leave the oxidizer, and 200 kg the vent.
    assert column(staff, MARCH) == {"V-1": "617.3", "Total HAP": "617.3"}
    assert column(staff, MARCH, by="source", unit="tons")["Resins"] == "0.3086"
    assert column(staff, MARCH, by="chemical", measure="uncontrolled")["Solvent C8H8 HAP, VOC"] == "2,205"
    by_stack = table(staff, by="stack")
    assert [by_stack[name][MARCH][0] for name in ("S-1", "No release point on record")] == ["176.4", "440.9"]
    assert "V-1 1,764 176.4 0.08818" in pages.text(staff.get(by_stack["S-1"][MARCH][1]))

    assert column(staff, MARCH + 1) == {"V-1": "Missing", "Total HAP": "Missing"}
    assert column(staff, TOTAL)["V-1"] == "≥ 617.3"
    assert column(staff, -1, basis="rolling")["V-1"] == column(staff, 1, basis="year")["V-1"] == "≥ 0.3086"


def test_a_gap_leads_to_the_form_that_fills_it_but_not_for_an_auditor(uncontrolled, staff, sign_in):
    april = table(staff)["V-1"][MARCH + 1][1]
    form, recipe = link(staff.get(april), "No batches of"), plants.get(Recipe, "Grade A")
    assert pages.submit(staff, form, recipe=recipe.pk, batches=0).status_code == 302
    plants.work()
    assert column(staff, MARCH + 1)["V-1"] == "0"
    read = sign_in("auditor").get(org_url("emissions"))
    assert "No batches of Reactor of V-1 are logged" in read.text
    assert "/add/" not in read.text


def test_a_chemical_is_not_zero_in_a_month_that_was_given_only_as_hap(uncontrolled, staff):
    opening = OpeningBalance(site=Site.objects.get(), point="V-1", month=date(2025, 10, 1), pollutant="HAP")
    plants.save(opening, emitted="500 lb", reference="Last year's workbook", run_jobs=False)
    works.count("2026-03-01", "2026-03-31", 10)
    october = column(staff, 6, by="chemical", to="2026-03")
    assert (october["Solvent C8H8 HAP, VOC"], october["HAP, not speciated HAP"]) == ("Missing", "500")
    assert (october["Total HAP"], october["Total VOC"]) == ("500", "Missing")


def test_control_that_is_not_shown_is_said(uncontrolled, staff):
    works.permitted("thermal_incinerator", "TO-1", "Charge")
    works.count("2026-03-01", "2026-03-31", 10)
    assert column(staff, MARCH)["V-1"] == "2,205†"
    said = "TO-1 Mar 2026 The records do not show its control of 1,764 lb"
    assert said in pages.text(staff.get(org_url("emissions")))


def test_a_month_is_closed_from_the_page_and_a_late_correction_restates_it(uncontrolled, staff):
    count = works.count("2026-03-01", "2026-03-31", 10)
    assert pages.submit(staff, table(staff)["Closed?"][MARCH][1]).status_code == 302
    assert table(staff)["Closed?"][MARCH] == ("Closed", ClosedMonth.objects.get().get_absolute_url())
    plants.save(count, batches=11, run_jobs=False)
    assert "still being calculated" in staff.get(org_url("emissions")).text
    plants.work()
    assert table(staff)["Closed?"][MARCH][0] == "Restated"
    page = pages.text(staff.get(org_url("emissions")))
    assert "March 2026 is restated. It was closed at 2,205 lb of HAP" in page
    assert "It now has 2,425 lb" in page


@pytest.mark.long
def test_a_cell_opens_to_its_batches_and_the_workbook_adds_up_from_them(oxidized, staff):
    late = batch("=Late", "2026-03-31 23:00", run_jobs=False)
    works.count("2026-02-27", "2026-03-30", 32, run_jobs=False)
    log(BypassEvent, works.device(), "2026-03-31 23:45", "2026-04-01 00:20", kind="diversion")
    bypassed = 80 * 15 / 60 + 15 * 20 / 60
    emitted = (31 + 0.99 * bypassed) / LB
    month = staff.get(table(staff)["V-1"][MARCH][1])
    assert link(month, "=Late") == late.get_absolute_url()
    assert "30 counted Mar 1 to 30 Grade A 6,614 66.14" in pages.text(month)
    assert "=Late Mar 31, 23:00 Grade A 220.5 2.205" in pages.text(month)
    assert "176.4 lb (80 kg)" in pages.text(month)
    assert f"no credit for control add {0.99 * bypassed / LB:.2f} lb" in pages.text(month)

    book = sheets(staff.get(org_url("emissions-workbook"), {"from": "2026-03", "to": "2026-04"}).getvalue())
    for name in ("Totals", "By emission point", "By chemical", "By release point", "By affected source"):
        march, *_, april = book[name]
        assert (march["Emitted (lb)"], march["Status"]) == (pytest.approx(emitted), "Complete")
        assert (april["Emitted (lb)"], april["Status"]) == (None, "Missing: see Gaps")
        assert april["Rolling 12 months (tons)"] == pytest.approx((emitted + 2 / LB) / 2000)
    assert sum(row["Emitted (lb)"] for row in book["Calculation"]) == pytest.approx(emitted)
    assert sum(row["Emitted HAP (lb)"] for row in book["Batches"]) == pytest.approx(emitted)
    assert [row["Batch"] for row in book["Batches"]][:2] == ["Counted", "=Late"]
    assert {row["Equations"] for row in book["Calculation"]} == {
        row["Equations"] for row in book["Equations"]
    }
    assert "2026-04" in [row["Month"] for row in book["Gaps"]]


@pytest.mark.long
def test_the_command_and_the_api_give_the_workbook_of_every_site(uncontrolled, staff, tmp_path):
    works.count("2026-03-01", "2026-03-31", 10)
    other = plants.save(Site(name="Second", time_zone="America/Chicago"))
    works.add_vent(building.source("Others", site=other), "V-2", "C7H8")
    assert column(staff, MARCH, by="site") == {"Works": "2,205", "Second": "Missing", "All sites": "≥ 2,205"}
    arguments = "emissions", "--org", "acme", "--from", "2026-03", "--to", "2026-03", "-o"
    call_command(*arguments, tmp_path / "march.xlsx", stdout=io.StringIO())
    book = sheets((tmp_path / "march.xlsx").read_bytes())
    assert {row["Site"] for row in book["Totals"]} == {"Works", "Second"}
    assert sheets(staff.get("/api/v1/acme/emissions/workbook/?from=2026-03&to=2026-03").getvalue()) == book
    with pytest.raises(CommandError, match="xlsx"):
        call_command(*arguments, tmp_path / "march.csv")


def test_the_worker_makes_a_long_workbook_for_an_auditor_too(uncontrolled, sign_in, monkeypatch):
    monkeypatch.setattr(downloads, "MOST_BATCHES_AT_ONCE", 0)
    auditor, _ = sign_in("auditor"), batch("One", "2026-03-31 23:00")
    (address,) = re.findall(
        r'method="post" action="(.*?/workbook/.*?)"', auditor.get(org_url("emissions")).text
    )
    prepared = auditor.post(unescape(address))
    plants.work()
    assert [row["Batch"] for row in sheets(auditor.get(f"{prepared.url}file/").getvalue())["Batches"]] == [
        "One"
    ]


def test_an_address_that_names_nothing_is_not_found(uncontrolled, staff):
    for query in ("site=0", "to=March", "pollutant=²", "pollutant=99999", "by=site", "basis=week"):
        assert staff.get(f"{org_url('emissions')}?{query}").status_code == 404
    for query in ("point=x:1", "source=0", "stack=0", "from=2026-05&to=2026-04"):
        assert staff.get(f"{org_url('emissions-detail')}?{query}").status_code == 404


def test_an_organization_with_no_site_has_empty_pages(org, staff):
    for route in ("emissions", "emissions-detail"):
        assert "No emission point is on record yet" in pages.text(staff.get(org_url(route)))
    assert sheets(staff.get(org_url("emissions-workbook")).getvalue())["Totals"] == []


@given(st.lists(st.floats(1e-6, 1e9) | st.just(0.0), min_size=1, max_size=12))
def test_a_trends_bars_stay_in_the_plot_and_in_proportion(values):
    trend = charts.trend("HAP", [("Jan", "2026", Shown(value, False, 0)) for value in values])
    heights = [column.height for column in trend.columns]
    assert all(charts.TOP - 0.01 <= column.top <= charts.BASE for column in trend.columns)
    assert heights == pytest.approx([max(heights) * value / (max(values) or 1) for value in values], abs=0.02)
    assert max(heights) >= (charts.BASE - charts.TOP) / 2 or not any(values)
