"""A mass that nobody typed is the recipe's of its day."""

import csv
import io
from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from compliance.audit.verification import verify
from compliance.history.models import Entry
from compliance.imports import exporting
from compliance.obligations.models import Notice
from compliance.production import copied_masses
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.production.models.log import COPIED, LogEntry, times
from compliance.production.models.recipes import CHARGES
from compliance.records import states
from compliance.records.changes import rehearsal
from compliance.records.kinds import kind_of
from compliance.results import version_1
from compliance.tenancy.current import org_url, tenant
from reports import drafting
from reports.models import Flag
from tests import plants
from tests.api.conftest import with_token
from tests.batch_vents.logs import BA_30_LB, OP_24_LB, charged_lb, count, edit_url, load
from tests.batch_vents.vents import LB, apply, log, tried
from tests.pages import form_values, submit, text
from tests.reports.reporting import certified, drafted, periodic


def recharge(recipe, pounds, **when):
    plants.save(plants.get(Recipe, recipe), hap_charged=f"{pounds} lb", **when)


def test_correcting_a_count_corrects_its_mass(plant, staff):
    entry = count("2026-11-16", "2026-12-20", 0)
    assert submit(staff, edit_url(entry), batches="710").status_code == 302
    plants.work()
    assert charged_lb() == pytest.approx(710 * BA_30_LB)  # 104% of 13,500,000 lb.
    assert "14,058,000 lb of HAP was charged, 104%" in text(staff.get(org_url("dashboard-details")))
    assert Notice.objects.filter(name__contains="V-201 has reached 100%").exists()
    for url in (entry.get_absolute_url(), org_url("batchcount-list")):
        assert "14,058,000 lb (from the recipe)" in text(staff.get(url))


def test_a_batch_follows_its_recipe_and_its_day_until_a_mass_is_typed(plant, staff):
    recharge("BA-30", 19_000, on=date(2026, 12, 10))
    url = edit_url(log("OP-24", "2026-12-01T08:00"))
    submit(staff, url, recipe=plants.get(Recipe, "BA-30").pk)
    assert charged_lb() == pytest.approx(BA_30_LB)
    submit(staff, url, started="2026-12-10T08:00")
    assert charged_lb() == pytest.approx(19_000)
    submit(staff, url, hap_charged="19000", hap_charged_unit="lb")
    recharge("BA-30", 18_000, corrects=True)
    assert charged_lb() == pytest.approx(19_000)
    submit(staff, url, hap_charged="")
    assert charged_lb() == pytest.approx(18_000)


def test_a_late_entry_takes_the_masses_of_its_day(plant):
    recharge("OP-24", 17_000)
    apply(tried(date(2027, 4, 1), (plants.get(Recipe, "BA-30"), {"hap_charged": "15000 lb"})))
    log("OP-24", "2026-11-20T08:00")
    log("BA-30", "2026-12-21T08:00")
    assert charged_lb() == pytest.approx(OP_24_LB + BA_30_LB)


def test_a_count_takes_each_days_charge(plant):
    recharge("BA-30", 19_000, on=date(2026, 12, 8))
    entry = count("2026-12-01", "2026-12-10", 20)
    assert charged_lb() == pytest.approx(14 * BA_30_LB + 6 * 19_000)
    assert str(entry.default_of("hap_charged")) == "391,200 lb (from the recipe)"


ENTRIES = st.lists(st.tuples(st.integers(1, 20), st.none() | st.integers(0, 20_000)), max_size=6)


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.dictionaries(st.integers(1, 20), st.integers(10_000, 20_000), max_size=2), ENTRIES)
def test_the_sum_is_that_of_each_batch_on_its_day(plant, charges, entries):
    with rehearsal():
        log("OP-24", "2026-11-16T08:00", hap_charged="0 lb", run_jobs=False)
        for day, pounds in sorted(charges.items()):
            recharge("BA-30", pounds, on=date(2026, 12, day), run_jobs=False)
        for hour, (day, typed) in enumerate(entries):
            mass = None if typed is None else f"{typed} lb"
            log("BA-30", f"2026-12-{day:02}T{hour:02}:00", hap_charged=mass, run_jobs=False)
        by_day = {0: BA_30_LB} | charges
        expected = sum(
            by_day[max(start for start in by_day if start <= day)] if typed is None else typed
            for day, typed in entries
        )
        assert charged_lb() == pytest.approx(expected)


def test_correcting_a_recipe_brings_the_notice_and_flags_the_report(plant, quick_pdfs):
    count("2025-11-16", "2026-11-15", 600, recipe="OP-24")
    count("2026-11-16", "2026-12-20", 600, recipe="OP-24")  # 78% of the limitation.
    report = certified(drafted(periodic()))
    recharge("OP-24", 18_500, corrects=True)
    assert Notice.objects.filter(name__contains="V-201 has reached 80%").exists()
    assert "11,100,000 lb" in str(Flag.objects.get(report=report).differences)


def test_a_reports_workbook_says_which_masses_are_the_recipes(plant):
    log("BA-30", "2026-06-01T08:00", material_charged="21000 lb")
    (sheet,) = (each for each in drafting.read(periodic()).content.sheets if each.name == "Batches")
    assert sheet.rows[0][-3:] == [pytest.approx(BA_30_LB * LB), pytest.approx(21_000 * LB), "HAP"]


def test_a_list_sorts_by_the_masses_that_it_shows(plant, staff):
    recharge("BA-30", 15_000, on=date(2026, 12, 10))
    log("BA-30", "2026-12-01T08:00", name="fourth")
    log("OP-24", "2026-12-02T08:00", name="second")
    log("OP-24", "2026-12-03T08:00", name="third", hap_charged="18000 lb")
    log("BA-30", "2026-12-11T08:00", name="first")
    page = staff.get(org_url("batch-list"), {"sort": "hap_charged"}).context["page"]
    assert [batch.name for batch in page] == ["first", "second", "third", "fourth"]
    count("2026-11-16", "2026-11-17", 8)
    count("2026-11-16", "2026-11-17", 9, recipe="OP-24")
    count("2026-12-12", "2026-12-13", 10)
    page = staff.get(org_url("batchcount-list"), {"sort": "-hap_charged"}).context["page"]
    assert [entry.batches for entry in page] == [8, 9, 10]  # 158,400, 157,500 and 150,000 lb.


def test_the_api_gives_the_figure_and_takes_it_back_as_a_default(plant):
    api = with_token(plants.member("staff"), "staff")
    route = f"batch-counts/{count('2026-12-01', '2026-12-10', 2).pk}/"
    read = api.get(route).json()
    assert (read["hap_charged"]["value"], read["hap_charged"]["default"]) == (39_600, "39600 lb")
    recharge("BA-30", 19_000, corrects=True)
    read = api.put(route, read | {"batches": 3}).json()
    assert read["hap_charged"]["default"] == "57000 lb"
    read = api.put(route, read | {"hap_charged": {"value": 57_000, "unit": "lb"}, "batches": 4}).json()
    assert read["hap_charged"]["default"] == "76000 lb"
    read = api.put(route, read | {"hap_charged": read["hap_charged"] | {"value": 75_000}}).json()
    assert ("default" in read["hap_charged"], charged_lb()) == (False, pytest.approx(75_000))


def exported():
    return exporting.of_list(plants.TESTER, kind_of(Batch), Batch.objects.order_by("pk"), "csv").content


def test_an_export_gives_the_figure_and_loads_again_as_a_default(plant):
    log("BA-30", "2026-12-01T08:00", name="1")
    first = exported()
    (row,) = csv.DictReader(io.StringIO(first.decode("utf-8-sig")))
    assert (row["HAP charged (lb)"], row["Default HAP charged (lb)"]) == ("19800", "19800")
    recharge("BA-30", 19_000, corrects=True)
    load(first, "batches.csv")
    assert charged_lb() == pytest.approx(19_000)
    another = first.replace(row["Ventbook ID"].encode(), b"").replace(b",1,2026-12-01", b",2,2026-12-02")
    load(another, "batches.csv")
    assert charged_lb() == pytest.approx(2 * 19_000)
    load(first.replace(b"19800", b"18000", 1), "batches.csv")
    assert plants.get(Batch, "1").entered("hap_charged") == "18000 lb"


def test_the_workbook_carries_defaults_and_loses_no_mass(plant):
    recharge("BA-30", 19_000, on=date(2026, 12, 10))
    log("BA-30", "2026-12-01T08:00", name="before")
    log("BA-30", "2026-12-11T08:00", name="after")
    workbook = exporting.of_organization(plants.TESTER)
    with tenant(plants.organization("other")):
        load(workbook.content, workbook.name)
        assert [plants.get(Batch, name).entered("hap_charged") for name in ("before", "after")] == [
            "19800 lb",
            None,
        ]
        assert charged_lb() == pytest.approx(BA_30_LB + 19_000)


@pytest.fixture
def version_1_log(plant, monkeypatch):
    """Saves copy the recipe's masses, until the function that this gives is called to upgrade."""

    def copy_masses(entry):
        for name in (name for name in CHARGES if getattr(entry, name) is None):
            setattr(entry, name, times(entry.recipe.entered(name), entry.batches))
            entry.keep_entered()

    def fields_of_version_1(model, kept=states.kept_fields):
        return [field for field in kept(model) if field.name not in COPIED.values()]

    with monkeypatch.context() as patch:
        patch.setattr(LogEntry, "_clean_masses", copy_masses)
        patch.setattr(states, "kept_fields", fields_of_version_1)

        def upgrade():
            patch.undo()
            copied_masses.follow_an_upgrade(steps=[version_1.FOLLOWED_BY])
            plants.work()

        yield upgrade


def test_an_upgrade_of_a_sound_log_changes_nothing_until_a_recipe_is_corrected(version_1_log, staff):
    copied = log("BA-30", "2026-12-01T08:00")
    log("BA-30", "2026-12-02T08:00", hap_charged="19000 lb")
    recharge("BA-30", 19_000, on=date(2026, 12, 10))
    entries = Entry.objects.count()
    version_1_log()
    assert (Entry.objects.count(), verify().faults) == (entries, [])
    assert charged_lb() == pytest.approx(BA_30_LB + 19_000)
    assert form_values(staff.get(edit_url(copied)))["hap_charged"] == ""

    recharge("BA-30", 18_000, on=date(2026, 12, 1), corrects=True)
    assert charged_lb() == pytest.approx(18_000 + 19_000)
    submit(staff, edit_url(copied), hap_charged="19800", hap_charged_unit="lb")
    assert (charged_lb(), verify().faults) == (pytest.approx(BA_30_LB + 19_000), [])


def test_an_upgrade_mends_a_stale_copy_and_says_so(version_1_log):
    plants.save(count("2026-11-16", "2026-11-30", 0), batches=200)
    plants.save(log("OP-24", "2026-12-01T08:00"), recipe=plants.get(Recipe, "BA-30"))
    plants.save(log("OP-24", "2026-12-02T08:00"), hap_charged="100 lb")
    version_1_log()
    assert charged_lb() == pytest.approx(201 * BA_30_LB + 100)
    assert (plants.get(BatchCount).entered("hap_charged"), verify().faults) == ("0 lb", [])
    notice = Notice.objects.get(name="The upgrade changed the mass charged to R-201")
    assert "the HAP charged is 3,962,300 lb more" in notice.body  # 200 × 19,800 + 19,800 − 17,500.
