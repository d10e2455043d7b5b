"""What a PVC source's reports say, and when they are due."""

from datetime import date

import pytest

from compliance.batch_vents.models import Recipe
from compliance.jobs.queue import tick
from compliance.monitoring.models import Excursion
from compliance.obligations.models import Obligation
from compliance.pvc import models as pvc
from reports import drafting, subjects
from reports.models import Flag, Report
from tests import plants
from tests.plants import get, save
from tests.pvc import building
from tests.pvc.test_monitoring import vented
from tests.reports.reporting import certified, drafted, offered, periodic, wording

pytestmark = pytest.mark.usefixtures("org", "quick_pdfs")
JUNE_30 = date(2026, 6, 30)
COMPLIES = (
    "This facility complies with the requirements in this subpart for HAP emissions from process vents."
)


def test_the_schedule(source):
    save(source, compliance_date=date(2027, 4, 1))
    plan = save(get(pvc.PvcTest), starts_on=date(2027, 5, 3), completed_on=None)
    building.discharge(source)
    save(
        pvc.OperatingChange(
            source=source, name="R-2", type="process", starts_on=date(2027, 3, 2), alters_precompliance=True
        ),
        description="A.",
        verification="B.",
    )
    due = {each.name: each.due_on for each in Obligation.objects.order_by("-due_on")}
    assert due["Batch Precompliance Report"] == date(2026, 10, 1)
    assert due[f"Submit the plan for “{plan}” of TO-1"] == date(2027, 3, 4)
    assert due["Test TO-1"] == date(2027, 9, 28)
    assert due["Report the discharge from PSV-1"] == date(2026, 6, 25)
    assert due["Give notice of “R-2”"] == date(2027, 1, 1)
    assert min(day for name, day in due.items() if name.startswith("Semiannual")) == date(2027, 7, 30)
    tick.send(None)
    assert set(Report.objects.values_list("type", flat=True)) == {"batch_precompliance", "relief_discharge"}


def test_the_notification_states_compliance_only_when_the_records_show_it():
    words = wording(offered("notification"))
    for expected in (
        COMPLIES,
        "Vinyl chloride 2; 2; 2 2 ppmv 6 ppmv Permit 4 Meets",
        "minimum 810 °C",
        "Eq. 1",
    ):
        assert expected in words
    save(get(pvc.PvcRun, "Run 1"), vinyl_chloride="8 ppmv")
    words = wording(offered("notification"))
    assert COMPLIES not in words
    assert "6.67 ppmv 6 ppmv Permit 4 Exceeds" in words


def test_the_precompliance_report_and_the_plan_carry_the_profile():
    for name in ("batch_precompliance", "pvc_test_plan"):
        words = wording(offered(name))
        assert "Highest hourly HAP load 11 kg/h" in words
        assert "Absolute: the hour of highest HAP load" in words
    assert "No equation covers this kind of episode" in wording(offered("batch_precompliance"))


def test_a_confidential_recipe_stays_out_of_every_public_version(source):
    vented([850, 20, 850, 800, 800, 815])
    save(get(Recipe), confidential=True)
    for offer in subjects.offers(source):
        public = wording(offer.subject, public=True)
        assert not any(secret in public for secret in ("K-67", "20 kg", "A balance."))
    assert "20 kg" in wording(offered("notification"))


def test_the_compliance_report_gives_each_deviation_with_its_cause_and_batches(source):
    vented([850, 20, 850, 800, 800, 815])
    save(get(Excursion), cause="The burner tripped.", corrective_action="Relit.")
    building.discharge(source)
    words = wording(periodic(JUNE_30))
    for expected in (
        "TO-1 had 1 deviation",
        "09:00 to 12:00 805 °C minimum 810 °C",
        "The burner tripped.",
        "Past an operating limit 3 h 71%",  # Of the batch's 4 h 15 min of flow.
        "June 20, 2026 B-1 R-1 K-67",
        "1 discharge to the atmosphere",
        "Vinyl chloride emitted 40 lb",
    ):
        assert expected in words
    assert "Duration 20 min" in wording(offered("relief_discharge"))


def test_a_late_replacement_is_in_the_report_of_its_period(source):
    adsorber = building.canisters(source, fitted="06-28T08:00")
    building.reading(adsorber, "06-29T08:00", 55)
    save(pvc.BedReplacement(device=adsorber, at=building.at("06-29T16:01")))
    words = wording(periodic(JUNE_30))
    assert "CA-1 was not replaced as required after 1 breakthrough" in words
    assert "The bed was not read on June 30, 2026." in words
    assert "not replaced as required" not in wording(periodic(date(2026, 12, 31)))


def test_later_records_leave_a_certified_report_alone_and_corrections_flag_it():
    vented([850] * 6)
    report = certified(drafted(periodic(JUNE_30)))
    save(get(pvc.PvcEpisode, "Charge"), assessed_emissions="9 kg")
    building.canisters(report.source)
    plants.work()
    assert drafting.read_for(report).content == report.document.content
    save(get(pvc.PvcRun, "Run 1"), vinyl_chloride="8 ppmv")
    assert Flag.objects.get(report=report).differences
