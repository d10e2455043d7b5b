"""The list of deviations, what staff write of them, and their deadlines on the calendar."""

import io
from datetime import date
from html import unescape

import openpyxl
import pytest

from calculations.years import Span
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import DeviationRecord
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.monitoring.models import BypassEvent, ExcessEmission, Excursion, Malfunction
from compliance.obligations.models import Notice, Obligation
from compliance.records.changes import Rejected, change
from compliance.records.effects import rehearse
from compliance.requirements.assessing import assess
from compliance.requirements.sites import assess_site
from compliance.tenancy.current import org_url
from tests import plants
from tests.deviations.factories import YEAR, finding, listed, written_for
from tests.monitoring import oxidizer
from tests.monitoring.oxidizer import at
from tests.pages import form_values, submit, text

MARCH_3, MARCH_4, MARCH_10 = (date(2026, 3, day) for day in (3, 4, 10))


def prompt_deadlines():
    own = Obligation.objects.filter(key__startswith="prompt_report:")
    return list(own.values_list("due_on", "closed_on"))


def move_the_bypass(day):
    plants.save(plants.get(BypassEvent), started=at(f"{day} 08:00"), ended=at(f"{day} 10:30"))


def test_a_bypass_is_listed_with_its_times_and_cause_and_goes_on_the_calendar(permit):
    (deviation,) = listed().deviations
    assert deviation.times == "March 3, 2026, 08:00 CST to March 3, 2026, 10:30 CST (2 h 30 min)"
    assert deviation.cause == "The damper failed open."
    assert prompt_deadlines() == [(date(2026, 3, 5), None)]
    assert Notice.objects.filter(name__contains="Prompt report").count() == 1


def test_staff_add_only_what_is_lacking_and_the_report_closes_its_deadline(permit, staff):
    url = listed().deviations[0].form_url
    page = staff.get(url)
    assert "The damper failed open." in text(page)
    assert "Probable cause" not in text(page)
    assert (
        submit(staff, url, corrective_action="It was rebuilt.", reported_on="2026-03-04").status_code == 302
    )
    plants.work()
    assert prompt_deadlines() == [(date(2026, 3, 5), MARCH_4)]
    shown = text(staff.get(org_url("deviations")))
    assert "Action: It was rebuilt." in shown
    assert "Met Reported on March 4, 2026, on time." in shown
    plants.save(plants.get(DeviationRecord), reported_on=None)
    assert prompt_deadlines() == [(date(2026, 3, 5), None)]


def test_a_correction_that_removes_a_deviation_keeps_the_words_and_admits_nothing(permit, staff):
    written_for(listed().deviations[0], corrective_action="It was rebuilt.", prompt_report="missed")
    assert len(listed().deviations) == 2
    plants.save(plants.get(BypassEvent), kind="key_out")
    assert (listed().deviations, prompt_deadlines()) == ([], [])
    assert listed().unmatched == [plants.get(DeviationRecord)]
    assert "no report admits it" in text(staff.get(plants.get(DeviationRecord).get_absolute_url()))
    plants.save(plants.get(BypassEvent), kind="diversion")
    assert listed().deviations[0].corrective_action == "It was rebuilt."


def test_a_prompt_reports_verdict_is_among_the_requirements(permit, staff):
    url = f"{org_url('requirements')}?first_day=2026-03-01&last_day=2026-03-31"
    assert "No prompt report is on record." in text(staff.get(url))
    written_for(listed().deviations[0], discovered_on=MARCH_3, reported_on=MARCH_10)
    assert [(own.state, own.days.first) for own in assess_site(permit.site, YEAR)] == [
        ("not_met", date(2026, 3, 5))
    ]


def test_a_late_report_is_an_effect_of_its_record_but_a_sources_edit_lists_no_deviations(permit, monkeypatch):
    def effects_of_editing(model, **values):
        return rehearse(lambda: plants.save(plants.get(model), run_jobs=False, **values))[1]

    written_for(listed().deviations[0], discovered_on=MARCH_3)
    (late,) = effects_of_editing(DeviationRecord, reported_on=MARCH_10)
    assert (late.before, "not met for March 5, 2026" in late.after) == ("", True)

    monkeypatch.delattr(DeviationList, "prompt_requirements")
    assert any("not met for March 3" in own.before for own in effects_of_editing(BypassEvent, kind="key_out"))


def test_the_words_can_follow_a_deviation_that_moved(permit, staff):
    record = written_for(listed().deviations[0], corrective_action="It was rebuilt.")
    move_the_bypass(MARCH_10)
    assert [(found.span.start, found.corrective_action) for found in listed().deviations] == [(MARCH_10, "")]
    assert prompt_deadlines() == [(date(2026, 3, 12), None)]
    assert "Use what was written for March 3, 2026" in text(staff.get(org_url("deviations")))
    staff.post(org_url("deviationrecord-move", pk=record.pk), {"day": MARCH_10})
    assert (listed().deviations[0].corrective_action, listed().unmatched) == ("It was rebuilt.", [])


def test_the_words_stay_with_a_device_that_is_renamed(permit, device):
    written_for(listed().deviations[0], corrective_action="It was rebuilt.")
    plants.save(device, name="RTO-9", corrects=True)
    assert [(found.name, found.corrective_action) for found in listed().deviations] == [
        ("RTO-9", "It was rebuilt.")
    ]


def test_the_report_of_one_event_does_not_answer_for_the_next_days(permit, device):
    written_for(listed().deviations[0], reported_on=MARCH_3)
    oxidizer.log(BypassEvent, device, "2026-03-04 09:00", "2026-03-04 09:30", kind="diversion")
    found = listed()
    assert [(len(own.events), found.prompt_reports[own].state) for own in found.deviations] == [
        (1, "met"),
        (1, "undetermined"),
    ]


def test_a_deviation_is_one_whichever_of_its_days_are_asked(permit, device):
    oxidizer.log(BypassEvent, device, "2026-04-20 09:00", "2026-07-02 09:30", kind="diversion")
    written_for(listed(Span(date(2026, 4, 20), date(2026, 4, 21))).deviations[0], cause="A stuck valve.")
    (deviation,) = listed(Span(date(2026, 7, 1), YEAR.end)).deviations
    assert (deviation.span, deviation.cause) == (Span(date(2026, 4, 20), date(2026, 7, 2)), "A stuck valve.")


@pytest.mark.long
def test_an_excursion_and_its_malfunction_each_show_what_the_other_records(permit, device):
    oxidizer.vented(device, "2026-05-05 08:00", "2026-05-05 12:00")
    oxidizer.load(oxidizer.export(oxidizer.steady("2026-05-05 08:00", 4, 1300)))
    plants.save(plants.get(Excursion), cause="The burner tripped.", corrective_action="It was relit.")
    failure = Malfunction(source=device.source, device=device, equipment="TO-1", standard="§63.1324(a)")
    words = {
        "method": "By hand.",
        "minimizing_actions": "Feed was stopped.",
        "corrective_action": "It was relit.",
    }
    emitted = {"emissions": [plants.fill(ExcessEmission(pollutant="Styrene"), quantity="12 lb")]}
    plants.save(failure, emitted, started=at("2026-05-05 08:00"), ended=at("2026-05-05 12:00"), **words)
    both = listed(Span(date(2026, 5, 1), date(2026, 5, 31))).deviations
    assert [(own.cause, own.corrective_action) for own in both] == [
        ("The burner tripped.", "It was relit.\nFeed was stopped.")
    ] * 2
    assert all(own.excess.startswith("Styrene, 12 lb") for own in both)


def test_staffs_own_finding_is_listed_but_stays_out_of_the_rules_reports(permit, device):
    before = assess(device.source, YEAR)
    finding(date(2026, 12, 18), continuing=True, start_time="2:30 PM")
    deviation = listed().deviations[-1]
    assert deviation.span == Span(date(2026, 12, 18), date(2026, 12, 21))
    assert deviation.times == "From December 18, 2026, 14:30"
    assert assess(device.source, YEAR) == before


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"description": ""}, "description"),
        ({"last_day": MARCH_3}, "last_day"),
        ({"start_time": "10:00", "end_time": "09:00"}, "end_time"),
        ({"start_time": "noonish"}, "start_time"),
        ({"reported_on": MARCH_3}, "reported_on"),
        ({"reported_on": date(2027, 1, 1)}, "reported_on"),
        ({"reported_time": "10:00"}, "reported_on"),
        ({"continuing": True, "last_day": MARCH_10}, "continuing"),
        ({"prompt_report": "not_required"}, "prompt_report_reason"),
    ],
)
def test_what_cannot_be_true_is_refused(permit, values, field):
    with pytest.raises(Rejected) as refused:
        finding(MARCH_4, **values)
    assert [problem.field for problem in refused.value.problems] == [field]


def test_a_spreadsheet_log_comes_in_and_the_list_goes_out(permit, staff):
    log = "Equipment,Date,What happened,Cause\nBoiler 1,2026-04-02,=Opacity was 30%.,Wet fuel\n"
    with change(plants.TESTER) as edits:
        Loader(files.bundle("log", [files.File("deviation_records.csv", log.encode())])).load(edits)
    sheet = openpyxl.load_workbook(io.BytesIO(staff.get(org_url("deviations-export")).getvalue())).active
    headings, *rows = sheet.values
    assert [dict(zip(headings, row, strict=True))["Probable cause"] for row in rows] == [
        "Wet fuel",
        "The damper failed open.",
    ]
    assert {cell.data_type for cell in sheet["J"]} == {"s"}
    latest, bypass = staff.get(org_url("api-site-deviations", pk=permit.site_id)).json()
    assert (latest["first_day"], latest["prompt_report"]["due_on"]) == ("2026-04-02", "2026-04-04")
    assert (bypass["requirement"], bypass["records"]) == ("bypass", [])


def test_an_auditor_reads_the_list_and_is_offered_no_form(permit, sign_in):
    page = sign_in("auditor").get(org_url("deviations"))
    assert "The damper failed open." in unescape(page.text)
    assert "Add details" not in text(page)
    assert "day" not in form_values(page)
