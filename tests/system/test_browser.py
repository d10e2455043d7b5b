import re
from datetime import date, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.pages import pdf_text
from tests.plants import PASSWORD

pytestmark = pytest.mark.slow


def fill(page, values):
    for label, value in values.items():
        control = page.locator("main").get_by_label(label, exact=True)
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(value)


def press(page, name):
    page.locator("main").get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.locator("main").get_by_role("link", name=name).first.click()


def menu(page, name):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=name, exact=True).click()


def add(page, link, values):
    follow(page, link)
    fill(page, values)
    press(page, "Save")
    expect(page.locator(".notice.success")).to_contain_text("Added")


def download(page, name):
    with page.expect_download() as arriving:
        follow(page, name)
    return Path(arriving.value.path()).read_bytes()


def sign_in(page, address, printed, role):
    email = f"{role}@example.test"
    page.context.clear_cookies()
    page.goto(address)
    fill(page, {"Email": email, "Password": (password := re.search(rf"{email}\s+(\S+)", printed)[1])})
    press(page, "Sign in")
    return password


def test_from_an_empty_installation_to_a_group_1_vent_and_its_pdf(real, page):
    today = date.fromisoformat(page.evaluate("new Date().toISOString().slice(0, 10)"))
    real.prepare()
    with real.serving() as (address, _):
        page.goto(address)
        account = {
            "Email": "engineer@example.test",
            "Your name": "Engineer",
            "Password": PASSWORD,
            "Password again": PASSWORD,
        }
        fill(
            page,
            account
            | {
                "Organization's name": "Test Resins",
                "Short name": "test",
                "Time zone": "UTC",
                "Display units": "SI",
            },
        )
        press(page, "Set up")

        add(page, "Add a site", {"Name": "Works"})
        source = {
            "Name": "Polystyrene",
            "Thermoplastic": "Polystyrene",
            "New or existing": "Existing",
            "Compliance date": "2001-06-19",
        }
        add(
            page,
            "Add affected source",
            source | {"Operating year starts": "January 1", "Records start": str(today - timedelta(days=30))},
        )
        add(page, "Add process unit", {"Name": "Line 1"})
        add(page, "Add unit operation", {"Name": "R-1"})
        add(page, "Add vent", {"Name": "V-1", "Batches per year": "500"})
        expect(page.locator(".verdict h2").first).to_have_text("Incomplete")
        vent = page.url

        menu(page, "Chemicals")
        follow(page, "Add chemical")
        fill(page, {"Find by name or CAS number": "100-42-5"})
        press(page, "Look up")
        expect(page.get_by_label("Counts as")).to_have_value("hap")
        own = {
            "Antoine A": "7.095",
            "Antoine B": "1525.1",
            "Antoine C": "216.77",
            "Antoine units": "log10 mmHg °C",
        }
        fill(
            page,
            {"Molecular weight": "104.15", "Vapor pressure equation": "Antoine"}
            | own
            | {"Property source": "AP-42"},
        )
        press(page, "Save")
        menu(page, "Mixtures")
        add(page, "Add mixture", {"Name": "Monomer", "Chemical, line 1": "styrene", "Percent, line 1": "100"})
        menu(page, "Products")
        add(page, "Add product", {"Name": "PS"})
        page.goto(vent)
        add(
            page,
            "Add recipe",
            {"Product": "PS", "Name": "Crystal", "HAP charged": "9000", "Material charged": "20000"},
        )

        follow(page, "Add episode")
        fill(page, {"Name": "Sweep", "Type": "Filled vessel purge", "Mixture": "Monomer"})
        expect(page.get_by_label("Final temperature", exact=True)).to_be_hidden()
        fill(
            page, {"Temperature": "200", "Pressure": "30", "Purge rate": "1", "Duration": "45", "Flow": "0.3"}
        )
        expect(page.locator("#result")).to_contain_text("The liquid boils")
        fill(page, {"Temperature": "140", "Unit of temperature": "°F"})
        expect(page.locator("#result .big")).to_have_text("10.45 kg")  # The shared case "under vacuum".
        press(page, "Save")
        expect(page.locator(".verdict").first).to_contain_text("Annual emissions of 5,227 kg")
        expect(page.locator(".verdict h2").first).to_have_text("Group 2")

        follow(page, "Propose a limitation")
        expect(page.get_by_label("Limit", exact=True)).to_have_value(str(1128 * 9000))  # 11,800 / 10.4545
        press(page, "Adopt")
        page.goto(vent)
        expect(page.locator("main")).to_contain_text("10,152,000 kg, 0% used")

        add(
            page,
            "Try a process change",
            {"Name": "Third shift", "Description": "1,200 batches a year.", "Start-up": str(today)},
        )
        fill(page, {"What would change?": "V-1 (R-1)"})
        press(page, "Propose an edit")
        fill(page, {"Batches per year": "1200"})
        press(page, "Propose")
        expect(page.locator(".verdict h2").first).to_contain_text("A report is due before start-up")
        follow(page, "Apply")
        press(page, "Apply")
        follow(page, "V-1")
        expect(page.locator(".verdict h2").first).to_have_text("Group 1")
        expect(page.locator(".verdict").first).to_contain_text("Annual emissions of 12,545 kg")
        page.wait_for_function("[...document.images].every(image => image.naturalWidth)")

        menu(page, "Reports")
        follow(page, "Draft a report")
        page.get_by_label("Report", exact=True).select_option("1/notification")
        press(page, "Draft")
        said = pdf_text(download(page, "Download PDF"))
        assert "V-1: Group 1" in said
        assert "12,545 0.3 3.223" in said  # 0.00437 × 12,545.4 − 51.6


def test_an_auditor_follows_a_certified_figure_after_the_recipe_has_changed(real, page):
    real.prepare()
    with real.serving("--demo") as (address, printed):
        password = sign_in(page, address, printed, "official")
        menu(page, "Reports")
        follow(page, "Draft a report")
        fill(page, {"Report": "Periodic Report: May 16, 2026 to November 15, 2026"})
        press(page, "Draft")
        follow(page, "Certify")
        for box in page.get_by_role("checkbox").all():
            box.check()
        fill(page, {"Your title": "Plant Manager", "Your password": password})
        press(page, "Certify")
        expect(page.locator(".verdict h2").first).to_have_text("Certified")
        report = page.url

        sign_in(page, address, printed, "staff")
        menu(page, "Recipes")
        follow(page, "BA-30")
        follow(page, "Edit")
        fill(page, {"Name": "BA-31", "HAP charged": "19000", "Reason for the change": "Reformulated"})
        press(page, "Save")

        sign_in(page, address, printed, "auditor")
        page.goto(report)
        assert "V-301 was out of compliance" in pdf_text(download(page, "Download PDF"))
        follow(page, "10,500")
        expect(page.locator("main")).to_contain_text("Episodes of BA-30")
        follow(page, "BA-30")
        for expected in ("19,800 lb", "Demo set-up"):
            expect(page.locator("main")).to_contain_text(expected)
