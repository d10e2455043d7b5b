import pytest
from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.plants import PASSWORD
from tests.system.conftest import page, real  # noqa: F401 (fixtures)
from tests.system.test_browser import add, download, fill, follow, menu, press

pytestmark = pytest.mark.slow


def test_a_wet_strength_source_from_its_forms_to_a_pdf(real, page):  # noqa: F811
    real.prepare()
    with real.serving() as (address, _):
        page.goto(address)
        fill(page, {"Email": "engineer@example.test", "Your name": "Engineer"})
        fill(page, {"Password": PASSWORD, "Password again": PASSWORD, "Organization's name": "Test Resins"})
        fill(page, {"Short name": "test", "Time zone": "UTC", "Display units": "SI"})
        press(page, "Set up")
        today = page.evaluate("new Date().toISOString().slice(0, 10)")

        add(page, "Add a site", {"Name": "Works"})
        source = {"Name": "Polyamide", "Rule": "Subpart W", "New or existing": "Existing"}
        add(page, "Add affected source", source | {"Compliance date": "1998-03-08", "Records start": today})
        add(page, "Add process unit", {"Name": "Line 1"})
        add(page, "Add unit operation", {"Name": "R-1"})
        menu(page, "Products")
        add(page, "Add product", {"Name": "Resin"})
        menu(page, "Recipes")
        add(page, "Add recipe", {"Unit operation": "R-1 (Line 1)", "Product": "Resin", "Name": "Grade A"})
        menu(page, "Chemicals")
        antoine = {"Vapor pressure equation": "Antoine", "Antoine A": "8.229", "Antoine B": "2086.8"}
        antoine |= {"Antoine C": "273.16", "Antoine units": "log10 mmHg °C", "Property source": "A handbook"}
        add(page, "Add chemical", {"Name": "epichlorohydrin", "Molecular weight": "92.52"} | antoine)
        menu(page, "Mixtures")
        line = {"Chemical, line 1": "epichlorohydrin", "Percent, line 1": "100"}
        add(page, "Add mixture", {"Name": "Feed"} | line)

        menu(page, "Resin compliance")
        follow(page, "Polyamide")
        compliance = page.url
        add(page, "Add the compliance basis", {"Resin": "Wet strength resin"})
        expect(page.locator(".verdict h2")).to_contain_text("Not shown to meet its standards")
        add(page, "Add its output", {"Batches in a normal year": "100", "Average product per batch": "40000"})

        follow(page, "Add an emission point")
        fill(page, {"Name": "V-1", "Type": "Batch or intermittent process vent"})
        expect(page.get_by_label("Paint factor")).to_be_hidden()
        fill(page, {"Unit operation": "R-1 (Line 1)", "Contains a chlorinated compound": "Yes"})
        press(page, "Save")
        follow(page, "Add batch emission episode")
        fill(
            page,
            {"Recipe": "Grade A (R-1)", "Name": "Charge", "Method": "Vapor displacement, §63.525(e)(1)(i)"},
        )
        fill(page, {"Liquid in the vessel": "Feed", "Temperature": "130", "Volume": "2"})
        press(page, "Save")
        expect(page.locator("main")).to_contain_text("The liquid boils")
        fill(page, {"Temperature": "30"})
        press(page, "Save")

        # At 30 °C, 2.954 kPa × 2 m³ × 92.52 / (8.314 × 303.15) is 0.21687 kg in 40,000 kg of product.
        page.goto(compliance)
        expect(page.locator(".verdict")).to_contain_text("5.422 lb/million lb")
        follow(page, "Confirm the description")
        press(page, "Confirm")

        menu(page, "Reports")
        follow(page, "Draft a report")
        page.get_by_label("Report", exact=True).select_option("1/notification")
        press(page, "Draft")
        text = pdf_text(download(page, "Download PDF"))
        assert "subpart W" in text
        assert "5.422 lb/million lb" in text
        assert "§63.13" not in text
