"""A flag: what it names, who is told, and answering it."""

import pytest

from compliance.audit import verification
from compliance.obligations.models import Notice
from compliance.plant.models import Source
from compliance.production.models import Batch
from compliance.tenancy.current import org_url
from reports import drafting
from reports.facts import comparing
from reports.models import FlagAnswer, Report
from tests import plants
from tests.batch_vents.vents import log
from tests.pages import form_values, submit, text
from tests.reports.reporting import certified, drafted, periodic

pytestmark = [pytest.mark.usefixtures("plant", "quick_pdfs"), pytest.mark.long]


def permit(number):
    plants.save(plants.get(Source), permit=number, corrects=True)


def told():
    return plants.get(Report).state, Notice.objects.filter(name__startswith="Flagged").count()


def test_a_flag_that_comes_back_is_announced_again():
    permit("P-1")
    certified(drafted(periodic()))
    permit("P-2")
    permit("P-3")
    assert told() == ("Certified, flagged", 1)
    permit("P-1")
    assert told() == ("Certified", 1)
    permit("P-2")
    assert told() == ("Certified, flagged", 2)


def test_an_answer_holds_until_there_is_a_new_difference(staff, sign_in):
    report = certified(drafted(periodic()))
    url = org_url("report-answer", pk=report.pk)
    permit("P-2")
    assert sign_in("auditor").get(url).status_code == 403
    assert "required" in text(submit(staff, url))
    submit(staff, url, explanation="The agency renumbered the permit.")
    assert told() == ("Certified", 1)
    assert "it would now differ" not in text(staff.get(org_url("dashboard-details")))
    assert "The agency renumbered the permit." in text(staff.get(report.get_absolute_url()))
    assert "P-2" in text(staff.get(plants.get(FlagAnswer).get_absolute_url()))
    log("BA-30", "2026-12-01T08:00")
    assert told() == ("Certified", 1)
    permit("P-3")
    assert told() == ("Certified, flagged", 2)
    assert not verification.verify().faults


def test_only_the_differences_that_were_seen_are_answered(staff):
    url = org_url("report-answer", pk=certified(drafted(periodic())).pk)
    permit("P-2")
    typed = form_values(staff.get(url)) | {"explanation": "Only the permit."}
    log("BA-30", "2026-10-01T08:00")
    refused = staff.post(url, typed)
    assert "The differences have changed" in text(refused)
    assert told()[0] == "Certified, flagged"
    staff.post(url, form_values(refused))
    assert told()[0] == "Certified"


def test_answering_by_api(staff):
    address = f"/api/v1/acme/reports/{certified(drafted(periodic())).pk}"
    permit("P-2")
    flag = staff.get(f"{address}/flag/").json()
    assert [(fact["fact"], fact["now"]) for fact in flag["differences"]] == [
        ("Affected source › Permit", "P-2")
    ]
    body = {"explanation": "Renumbered.", "seen": flag["seen"]}
    assert [staff.post(f"{address}/answer/", body, "application/json").status_code for _ in "12"] == [
        201,
        400,
    ]


def test_a_difference_names_the_batch_though_the_sheet_has_gained_a_column():
    for day in ("01", "02"):
        log("BA-30", f"2026-10-{day}T08:00")
    as_certified = drafting.read(periodic()).content
    sheet = next(sheet for sheet in as_certified.sheets if sheet.name == "Batches")
    sheet.headings, sheet.rows = sheet.headings[:-1], [row[:-1] for row in sheet.rows]
    untouched, corrected = Batch.objects.order_by("started")
    plants.save(corrected, hap_charged="1234 kg")
    differences = comparing.differences(as_certified, drafting.read(periodic()).content)
    (rows,) = (difference for difference in differences if "among them" in difference.after)
    assert f"{corrected.name}, " in rows.before
    assert f"{corrected.name}, " in rows.after
    assert ", 1234, " in rows.after
    assert f"{untouched.name}, " not in rows.after
