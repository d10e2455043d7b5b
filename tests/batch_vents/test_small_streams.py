"""The sample plant's hold tank, with so few batches that it is no batch process vent, §63.1312."""

from datetime import date

import pytest

from compliance.batch_vents import requirements
from compliance.batch_vents.models import Limitation
from compliance.obligations.unreported import assess_now
from compliance.plant.models import Source
from compliance.tenancy.current import org_url
from reports import drafting
from tests import plants
from tests.batch_vents.logs import count
from tests.batch_vents.vents import apply, duties, judged, open_suspicions, standing, states, tried, vent
from tests.pages import text
from tests.reports.reporting import offered, periodic, wording

MAY_16, JUNE_1, TODAY = date(2026, 5, 16), date(2026, 6, 1), date(2026, 12, 21)
SMALL = "Not a batch process vent"
# sample-plant.expected.json has 1,105.14 kg in 1,460 batches, so 297 emit 224.8 kg and 298 emit 225.6 kg.
MOST_BATCHES = 297


@pytest.fixture
def small(plant):
    plants.save(vent("V-401"), option="mass_input_limitation", batches_per_year=4, corrects=True)


@pytest.mark.parametrize("option", ["mass_input_limitation", "design_capacity", "control"])
def test_it_has_its_own_status_and_no_duties(small, staff, option):
    plants.save(vent("V-401"), option=option, corrects=True)
    own = assess_now(plants.get(Source), only=vent("V-401"))
    assert {requirement.state for requirement in own} == {"does_not_apply"}
    page = text(staff.get(vent("V-401").get_absolute_url()))
    assert f"{SMALL} Annual emissions of 3.028 kg are not above 225 kg" in page
    assert "Propose a limitation" not in page
    assert "design capacity is not documented" not in page
    assert f"V-401 Recycle monomer tank {SMALL} 3.028" in text(staff.get(org_url("dashboard-details")))
    status = standing("V-401").as_json()
    assert (status["group"], status["batch_process_vent"], "incomplete" in status) == (None, False, False)


def test_neither_report_asks_anything_of_it(small):
    for subject in (periodic(), offered("notification")):
        builder = drafting.read(subject).builder
        assert [check for check in builder.checklist() if "V-401" in check.message] == []
        assert f"Recycle monomer tank T-401, SAN line 1 {SMALL}" in wording(subject)


def test_adding_one_is_on_no_calendar_and_in_no_summary(small):
    plants.save(vent("V-401"), started_on=JUNE_1)
    assert (duties(), drafting.read(periodic()).builder.activities) == ({}, [])


def test_a_limitation_that_it_was_given_binds_nothing(small, staff):
    plants.save(Limitation(vent=vent("V-401"), counts="hap", effective_on=MAY_16), limit="1 lb")
    count("2026-12-01", "2026-12-01", 1, recipe="Recycle blend")
    assert [states("V-401", key) for key in requirements.KEYS[1:]] == [[], [], [], []]
    assert "more batches" not in text(staff.get(vent("V-401").get_absolute_url()))


def test_it_is_checked_again_when_an_input_changes_and_an_edit_gives_no_time(small):
    plants.save(vent("V-401"), batches_per_year=MOST_BATCHES, on=MAY_16)
    assert (standing("V-401").determination.status, open_suspicions()) == (SMALL, [])
    plants.save(vent("V-401"), batches_per_year=MOST_BATCHES + 1, on=JUNE_1)
    assert open_suspicions() == [f"V-401 went from {SMALL} to Group 2"]
    assert states("V-401", "mass_input_limitation") == [("not_met", JUNE_1, TODAY)]


def test_a_process_change_that_makes_it_a_vent_adds_an_emission_point(small):
    apply(tried(JUNE_1, (vent("V-401"), {"batches_per_year": 1000})))
    due = date(2026, 9, 29)  # 120 days after June 1.
    assert duties() == {"§63.1310(i)(2)": due, "§63.1335(e)(7)(iv)": date(2026, 4, 2)}
    assert states("V-401", "mass_input_limitation") == [
        ("not_yet_due", JUNE_1, date(2026, 9, 28)),
        ("not_met", due, TODAY),
    ]
    assert "V-401 became a batch process vent on June 1, 2026" in wording(periodic())
    assert "V-401 Group 2 September 29, 2026" in wording(offered("planned_change"))


def test_a_process_change_that_makes_a_vent_small_ends_its_limitation_and_brings_no_duty(plant):
    apply(tried(JUNE_1, (vent("V-201"), {"batches_per_year": 10})))
    assert (duties(), standing("V-201").limitation) == ({}, None)
    assert states("V-201", "mass_input_limitation") == [("met", MAY_16, date(2026, 5, 31))]


def test_a_log_that_outgrows_the_plan_leaves_its_status_undetermined(small):
    count("2026-12-01", "2026-12-01", MOST_BATCHES, recipe="Recycle blend")
    assert states("V-401", "group_determination") == [("does_not_apply", MAY_16, TODAY)]
    count("2026-12-10", "2026-12-10", 1, recipe="Recycle blend")
    assert states("V-401", "group_determination")[-1] == ("undetermined", date(2026, 12, 10), TODAY)
    assert "emitted more than 225 kg" in judged("V-401", "group_determination")[0].detail
