"""Answering by the page, the API and an import."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.obligations.models import Obligation
from compliance.obligations.unreported import assess_now
from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.report_items.models import ReportAnswer
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from reports import checklists
from tests import plants
from tests.pages import text
from tests.report_items.answers import NOT_HERE, NOTHING, answer_the_questions, give, question
from tests.report_items.test_answers import blank_pdf
from tests.reports.reporting import MAY_15, NOVEMBER_15, drafted, offered, periodic

pytestmark = pytest.mark.usefixtures("plant")


def url():
    return question("wastewater", NOVEMBER_15).report.url


def post(client, **answers):
    data = {f"{key}-{name}": value for key, own in answers.items() for name, value in own.items()}
    return client.post(url(), data)


def upload(content):
    return SimpleUploadedFile("leaks.pdf", content)


def test_the_page_takes_all_answers_at_once_and_twice_is_once(staff, quick_pdfs):
    draft = drafted(periodic())
    assert url().replace("&", "&amp;") in staff.get(draft.get_absolute_url()).text
    for _ in range(2):
        response = post(
            staff,
            wastewater=NOT_HERE | {"text": "Left in a hidden field."},
            heat_exchange={"answer": "text", "text": "Two\r\nlines.", "failure": "no"},
            equipment_leaks={"answer": "attachment", "failure": "no", "file": upload(blank_pdf(3))},
        )
        assert response.status_code == 302
    assert [(each.item, each.version, each.text, each.pages) for each in ReportAnswer.objects.all()] == [
        ("equipment_leaks", 1, "", 3),
        ("heat_exchange", 1, "Two\nlines.", None),
        ("wastewater", 1, "", None),
    ]
    leaks = plants.get(ReportAnswer, item="equipment_leaks")
    assert staff.get(org_url("reportanswer-file", pk=leaks.pk)).content == blank_pdf(3)
    plants.work()
    assert checklists.OUT_OF_DATE not in checklists.checklist(plants.get(type(draft), pk=draft.pk))


def test_one_bad_answer_stores_none_and_each_problem_is_named(staff):
    said = text(
        post(
            staff,
            wastewater=NOTHING,
            heat_exchange={"answer": "text", "text": "A leak."},
            equipment_leaks={"answer": "attachment", "failure": "no", "file": upload(b"Not a PDF")},
            transferees={"answer": "attachment", "failure": "no"},
            cooling_towers={"reason": "None here."},
        )
    )
    for problem in ("Say whether it tells", "not a PDF", "Choose the PDF", "Choose the kind", "PDF again"):
        assert problem in said
    assert not ReportAnswer.objects.exists()


def test_a_carried_answer_stays_with_its_period(staff):
    give("wastewater", MAY_15, **NOT_HERE)
    assert "Carried forward from the period to May 15, 2026" in text(staff.get(url()))
    seen = {"seen": f"{plants.get(ReportAnswer).pk}.1"}
    post(staff, wastewater=NOT_HERE | seen)
    assert ReportAnswer.objects.count() == 1
    post(staff, wastewater=NOTHING | seen)
    assert list(ReportAnswer.objects.values_list("period_end", "answer")) == [
        (NOVEMBER_15, "nothing_to_report"),
        (MAY_15, "does_not_apply"),
    ]


def test_a_stale_page_does_not_replace_a_colleagues_answer_unasked(staff):
    give("wastewater", NOVEMBER_15, answer="text", text="A cover was open.", failure="no")
    assert post(staff, wastewater={"answer": ""}).status_code == 302
    refused = post(staff, wastewater=NOTHING)
    assert "Someone else has changed this answer" in text(refused)
    assert plants.get(ReportAnswer).answer == "text"
    (form,) = (form for form in refused.context["forms"] if form.prefix == "wastewater")
    post(staff, wastewater=NOTHING | {"seen": form["seen"].value()})
    assert plants.get(ReportAnswer).answer == "nothing_to_report"


def test_who_may_answer_and_for_which_reports(sign_in):
    auditor, page, source = sign_in("auditor"), org_url("report-questions"), plants.get(Source).pk
    assert "Save the answers" not in text(auditor.get(url()))
    assert post(auditor, wastewater=NOTHING).status_code == 403
    assert "Periodic Report: May 16, 2026 to November 15, 2026" in text(auditor.get(page))
    assert "Choice among overlapping rules" in text(auditor.get(page, {"source": source}))
    for day in ("2026-11-14", "2030-11-15", "2020-11-15", "soon"):
        assert auditor.get(page, {"source": source, "period_end": day}).status_code == 404


def test_the_dashboard_has_one_line_for_a_periods_unanswered_questions_and_counts_each(staff):
    asked = len(question("wastewater", NOVEMBER_15).report.questions())
    give("wastewater", NOVEMBER_15, **NOTHING)
    give("equipment_leaks", NOVEMBER_15, answer="attachment", failure="no")
    page = staff.get(org_url("dashboard-details"))
    said = text(page)
    assert said.count("Questions of the Periodic Report") == 2
    assert f"§63.1335(e)(6), for May 16, 2026 to November 15, 2026. {asked - 2} have no answer." in said
    assert f'href="{url().replace("&", "&amp;")}"' in page.text
    assert said.count("Report item:") == said.count("Attach the PDF") == 1
    undetermined = (each for each in assess_now(plants.get(Source)) if each.state is State.UNDETERMINED)
    assert page.context["undetermined"] == len({(each.subject, each.key) for each in undetermined})


def test_by_api(staff):
    def leaks():
        listed = staff.get(org_url("api-source-report-questions", pk=source), {"period_end": NOVEMBER_15})
        return listed.json()[0]

    source = plants.get(Source).pk
    assert (leaks()["item"], leaks()["answer"]) == ("equipment_leaks", None)
    values = {"source": source, "report": "periodic", "period_end": "2026-11-15", "item": "equipment_leaks"}
    values |= {"answer": "attachment", "failure": "no"}
    made = staff.post(org_url("api-reportanswer-list"), values, content_type="application/json").json()
    assert (leaks()["answer"], leaks()["is_answered"]) == (made["id"], False)
    attach = org_url("api-reportanswer-attach", pk=made["id"])
    assert staff.post(attach, {"file": upload(b"Not a PDF")}).status_code == 400
    assert staff.post(attach, {"file": upload(blank_pdf())}).json()["pages"] == 1
    assert leaks()["is_answered"]


def test_by_import_and_again(tmp_path):
    (table := tmp_path / "report_answers.csv").write_text(
        "source,report,period_end,item,answer,reason\n"
        "SAN resins,periodic,2026-11-15,Heat exchange systems,Nothing to report,\n"
        "SAN resins,notification,,cooling_towers,Does not apply,Not a PET source.\n"
    )
    for _ in range(2):
        with change(plants.TESTER) as edits:
            Loader(files.bundle("answers", [files.at(table)])).load(edits)
    assert ReportAnswer.objects.count() == 2
    assert question("heat_exchange", NOVEMBER_15).is_answered
    assert question("cooling_towers", None).answer.reason == "Not a PET source."


def test_the_page_offers_only_the_answers_that_an_item_can_take(staff):
    forms = {form.question.item.key: form for form in staff.get(url()).context["forms"]}
    for key, missing in (
        ("wastewater", set()),
        ("relief_devices", {"nothing_to_report"}),
        ("other_failures", {"does_not_apply"}),
    ):
        assert {value for value in ReportAnswer.Answer if value not in str(forms[key]["answer"])} == missing


def test_the_dashboard_and_the_calendar_lead_to_the_status_reports_questions(staff, quick_pdfs):
    plants.save(plants.get(Source), compliance_date=date(2026, 11, 1), corrects=True)
    questions = question("wastewater", None).report
    due = plants.get(Obligation, key="notification")
    assert questions.url in staff.get(due.get_absolute_url()).text
    drafted(offered("notification"))
    page = staff.get(org_url("dashboard-details"))
    assert f"Notification of Compliance Status: {len(questions.questions())} questions have no" in text(page)
    assert questions.url in page.text
    answer_the_questions()
    assert questions.url not in staff.get(org_url("dashboard-details")).text
