"""What staff, an official and an auditor come to do, by keyboard alone. The first is docs/tutorial.md."""

import re
from datetime import date, time, timedelta

import pytest
from playwright.sync_api import expect

from calculations.years import long_date
from tests.pages import pdf_text
from tests.plants import PASSWORD
from tests.system.keyboard import Keyboard

pytestmark = pytest.mark.slow

# The two episodes, worked out apart from Ventbook. Styrene at 140 °F (333.15 K), by AP-42's constants:
# 10^(7.095 − 1525.1 / 276.77) = 38.43 mmHg = 5.123 kPa.
# The sweep is the shared case "under vacuum": 10.4545 kg.
# The charge, by Eq. 4: 5.123 kPa × 20 m³ × 104.15 / (8.314 × 333.15 K) = 3.853 kg.
# So a cycle gives 14.307 kg, 700 batches 10,015 kg, and 840 batches 12,018 kg. Under 11,800 kg, 824 fit.


def verdict(page):
    return page.locator(".verdict h2").first


def sign_in(user, address, printed, role):
    email = f"{role}@example.test"
    user.page.context.clear_cookies()
    user.page.goto(address)
    user.fill({"Email": email, "Password": (password := re.search(rf"{email}\s+(\S+)", printed)[1])})
    user.press("Sign in")
    return password


def set_up_the_plant(user, today):
    login = {"Email": "engineer@example.test", "Your name": "Engineer"}
    user.fill(login | {"Password": PASSWORD, "Password again": PASSWORD})
    organization = {"Organization's name": "Test Resins", "Short name": "test"}
    user.fill(organization)
    user.reach(user.area.get_by_label("Time zone", exact=True))
    user.page.keyboard.type("UTC")
    user.fill({"Display units": "SI"})
    user.press("Set up")

    user.follow("Set up the plant")
    user.add("Add site", {"Name": "Works"})
    start = (today.replace(day=1) - timedelta(days=1)).replace(day=1)
    source = {"Name": "Polystyrene", "Rule": "Subpart JJJ", "Thermoplastic": "Polystyrene"}
    source |= {"New or existing": "Existing", "Compliance date": date(2001, 6, 19)}
    source |= {"Operating year starts": f"{start:%B} 1", "Records start": start}
    user.add("Add affected source", source)
    user.add("Add process unit", {"Name": "Line 1"})
    user.add("Add unit operation", {"Name": "R-1"})

    user.follow("Add recipe")
    user.fill({"Name": "Crystal", "HAP charged": "9000", "Material charged": "20000"})
    user.open_dialog("Add one (product)")
    user.fill({"Name": "PS"})
    user.save_dialog()
    user.save()
    user.add("Add vent", {"Name": "V-1", "Batches per year": "700"})


def add_the_mixture_and_its_chemical(user):
    user.open_dialog("Add one (mixture)")
    user.fill({"Name": "Monomer"})
    user.open_dialog("Add a missing chemical")
    user.fill({"Find by name or CAS number": "100-42-5"})
    user.enter(user.button("Look up"))
    expect(user.area.get_by_label("Counts as", exact=True)).to_have_value("hap")
    user.fill({"Molecular weight": "104.15", "Vapor pressure equation": "Antoine", "Antoine A": "7.095"})
    user.fill({"Antoine B": "1525.1", "Antoine C": "216.77", "Antoine units": "log10 mmHg °C"})
    user.fill({"Property source": "AP-42"})
    user.save_dialog()
    user.fill({"Percent, line 1": "90"})
    user.enter(user.button("Save"))
    user.sees("There is a problem")
    user.fill({"Percent, line 1": "100"})
    user.save_dialog()


def get_a_first_determination(user):
    page = user.page
    user.follow("Add episode")
    user.fill({"Name": "Sweep", "Type": "Filled vessel purge", "Temperature": "200"})
    expect(page.get_by_label("Final temperature", exact=True)).to_be_hidden()
    add_the_mixture_and_its_chemical(user)
    expect(page.get_by_label("Name", exact=True)).to_have_value("Sweep")
    user.fill({"Pressure": "30", "Purge rate": "1", "Duration": "45", "Flow": "0.3"})
    expect(page.locator("#result")).to_contain_text("The liquid boils")
    user.fill({"Temperature": "140", "Unit of temperature": "°F"})
    expect(page.locator("#result .big")).to_have_text("10.45 kg")
    user.save()

    charge = {"Name": "Charge", "Type": "Vapor displacement", "Mixture": "Monomer", "Temperature": "60"}
    user.add(
        "Add another episode",
        charge | {"Pressure": "101.325", "Volume": "20", "Duration": "40", "Flow": "0.5"},
    )
    expect(page.locator(".steps")).to_contain_text("Group 2")
    user.follow("See the determination of V-1")
    expect(verdict(page)).to_have_text("Group 2")
    user.sees("Annual emissions of 10,015 kg")

    user.enter(verdict(page).get_by_role("link"))
    meaning = page.get_by_role("dialog", name="Group 2")
    expect(meaning).to_contain_text("11,800 kg a year or more")
    expect(meaning.get_by_role("link", name="§63.1323(g)")).to_have_attribute("href", re.compile("ecfr.gov"))
    page.keyboard.press("Escape")
    expect(verdict(page).get_by_role("link")).to_be_focused()

    user.follow("Confirm the description")
    user.press("Confirm")
    user.follow("Propose a limitation")
    expect(page.get_by_label("Limit", exact=True)).to_have_value(str(824 * 9000))
    user.press("Adopt")
    user.sees("824 more batches of Crystal")


def log_yesterdays_batches(user, today):
    user.menu("Log batches")
    for line, (name, started) in enumerate([("L-1", time(6, 30)), ("L-2", time(18, 15))], start=1):
        user.fill({f"Batch number, line {line}": name, f"Start time, line {line}": started})
    user.press("Log the batches")
    user.sees(f"Logged 2 batches for {long_date(today - timedelta(days=1))}")
    user.sees("822 more batches of Crystal")


def try_more_production(user, today):
    user.follow("V-1")
    user.follow("Try more production")
    user.press("Show what would follow")
    expect(verdict(user.page)).to_have_text("V-1 would become Group 1")
    # Start-up is offered 90 days on. Compliance is due 120 days after it, and the report 180 before that.
    user.sees(f"A report is due before start-up, by {long_date(today + timedelta(days=90 + 120 - 180))}")
    user.sees("12,018")

    user.follow("Edit")
    user.fill({"Start-up": today})
    user.press("Save")
    user.follow("Apply")
    user.press("Apply")
    user.sees("Vents, before and after")  # The worker has finished.
    user.follow("V-1")
    expect(verdict(user.page)).to_have_text("Group 1")
    user.page.wait_for_function("() => [...document.images].every(image => image.naturalWidth)")


def test_staff_go_from_an_empty_installation_to_a_group_1_vent_and_its_pdf(real, page):
    user, today = Keyboard(page), date.fromisoformat(page.evaluate("new Date().toISOString().slice(0, 10)"))
    real.prepare()
    with real.serving() as (address, _):
        page.goto(address)
        set_up_the_plant(user, today)
        get_a_first_determination(user)
        log_yesterdays_batches(user, today)
        try_more_production(user, today)

        user.menu("Reports")
        user.follow("Draft a report")
        user.reach(page.get_by_label("Report", exact=True))
        page.keyboard.type("Notification")
        user.press("Draft")
        said = pdf_text(user.download("Download PDF"))
        assert "V-1: Group 1" in said
        assert "12,018" in said


OVERTAKE = """
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from reports.models import Review
with tenant(Organization.objects.get()):
    assert Review.objects.update(read_on=None)
"""


def draft(user, period):
    user.menu("Reports")
    user.follow("Draft a report")
    user.fill({"Report": f"Periodic Report: {period}"})
    user.press("Draft")
    expect(user.link("Certify")).to_be_visible()


def certify(user, password):
    user.follow("Certify")
    user.sees("Certifying freezes this revision")
    for box in user.page.get_by_role("checkbox").all():
        user.tick(box)
    user.fill({"Your title": "Plant Manager", "Your password": password})
    user.press("Certify")
    expect(verdict(user.page)).to_have_text("Certified")


def test_an_official_certifies_what_changed_and_an_auditor_finds_who_changed_it(real, page):
    user = Keyboard(page)
    real.prepare()
    printed = real.run("demo", "--only=example").stdout
    with real.serving() as (address, _):
        password = sign_in(user, address, printed, "official")
        draft(user, "November 16, 2025 to May 15, 2026")
        certify(user, password)
        user.search("BA-30")
        user.follow("BA-30")
        user.follow("Edit")
        user.fill({"Name": "BA-31", "HAP charged": "19000", "Reason for the change": "Reformulated"})
        user.save_and_confirm()

        draft(user, "May 16, 2026 to November 15, 2026")
        since = page.locator(".since")
        expect(since).to_contain_text("The last was Periodic Report")
        expect(since).to_contain_text("V-301 was out of compliance")
        expect(since).to_contain_text("Reformulated")
        real.run("shell", "--no-imports", "-c", OVERTAKE)  # Both pages must now fetch their verdicts.
        page.reload()
        certify(user, password)
        report = page.url

        sign_in(user, address, printed, "auditor")
        user.search("ba-31")
        user.follow("BA-31")
        user.follow("History")
        user.sees("(official@example.test) changed recipe BA-31")
        user.follow("What it did to the vents")
        expect(verdict(page)).to_have_text("V-201 stayed Group 2")
        user.follow("Compare before and after")
        user.sees("19,800 lb")

        page.goto(report)
        assert "V-301 was out of compliance" in pdf_text(user.download("Download PDF"))
        user.enter(page.locator("h3:has-text('V-201: Group') ~ details > summary").first)
        user.sees("Episodes of BA-31")  # A name has no dates.
        user.follow("10,500")
        user.sees("Episodes of BA-31")
        user.follow("BA-31")
        user.sees("19,800 lb")
        user.sees("Demo set-up")
