from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.plants import PASSWORD
from tests.system.conftest import page, real  # noqa: F401 (fixtures)
from tests.system.test_browser import add, download, fill, follow, press

pytestmark = pytest.mark.slow


def test_from_the_forms_of_a_continuous_vent_to_its_pdf(real, page):  # noqa: F811
    start = date.fromisoformat(page.evaluate("new Date().toISOString().slice(0, 10)")) - timedelta(days=30)
    real.prepare()
    with real.serving() as (address, _):
        page.goto(address)
        fill(page, {"Email": "engineer@example.test", "Your name": "Engineer", "Password": PASSWORD})
        fill(page, {"Password again": PASSWORD, "Organization's name": "Test Monomers", "Short name": "test"})
        fill(page, {"Time zone": "UTC", "Display units": "SI"})
        press(page, "Set up")
        home = f"{address}/o/test"

        add(page, "Add a site", {"Name": "Works"})
        dates = {"Compliance date": str(start), "Records start": str(start)}
        add(
            page,
            "Add affected source",
            {"Name": "Still", "Rule": "Part 65", "New or existing": "Existing"} | dates,
        )
        add(page, "Add process unit", {"Name": "Column 1"})
        add(page, "Add continuous vent", {"Name": "DV-1"})
        vent = page.url
        add(
            page,
            "Add it",
            {"Subpart": "Part 63, subpart G: existing source", "Owner or operator": "Test Monomers"},
        )
        page.goto(f"{home}/chemicals/add/")
        fill(page, {"Name": "Styrene"})
        press(page, "Save")

        page.goto(vent)
        follow(page, "Evaluate the vent")
        expect(page.get_by_label("Span", exact=True)).to_be_hidden()
        fill(page, {"Name": "Stack test", "Completed": str(start), "Documentation": "At the highest rate."})
        fill(page, {"Duration, line 1": "60", "Flow, line 1": "5", "Moisture, %, line 1": "2.3"})
        fill(page, {"Chemical, line 1": "Styrene", "Concentration, line 1": "3000"})
        press(page, "Save")
        expect(page.locator(".verdict h2").first).to_have_text("Group 1")
        # (1.492 + 0.06267 × 5 + 0.03177 × 0.5196 − 0.001159 × 3.896) / 3.896
        expect(page.locator("#tre tr", has_text="Lowest")).to_contain_text("0.4664")
        expect(page.locator("#requirements")).to_contain_text("no route to a control device")

        page.goto(f"{home}/reports/")
        follow(page, "Draft a report")
        page.get_by_label("Report", exact=True).select_option("1/notification")
        press(page, "Draft")
        said = pdf_text(download(page, "Download PDF"))
        assert "DV-1 did not meet §65.63(a)" in said
        assert "(the lowest) 0.4664" in said
