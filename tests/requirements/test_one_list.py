"""Whatever a rule area finds reaches every page, the command, the API, the checklist and the report alike."""

import json
from datetime import UTC, date, datetime
from io import StringIO

import pytest
from django.core.management import call_command

from calculations.days import Days
from calculations.years import Span
from compliance.batch_vents.models import BatchVent
from compliance.obligations.models import Obligation
from compliance.obligations.unreported import current_span
from compliance.plant.models import Source
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from compliance.requirements.assessing import assess
from compliance.requirements.model import Remedy, Requirement, State, merged
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Actor, Role
from reports import certifying, checklists, drafting
from reports.facts import comparing
from reports.models import Report
from tests import plants
from tests.pages import text
from tests.reports.reporting import MAY_15, certified, drafted, offered, periodic, wording

JULY = Span(date(2026, 7, 1), date(2026, 7, 31))
ALWAYS = Span(date.min, date.max)
ALL_CLEAR = "there were no compliance exceptions"


def seal(state, span=JULY, **more):
    vent = plants.get(BatchVent, "V-201")
    remedy = Remedy.edit("Enter the seal's number", vent)
    return Requirement(vent, "seal", "Sealed lid", "§63.1", Days(span), state, "The lid.", remedy, **more)


def status(*arguments):
    call_command("status", "--org", "acme", *arguments, stdout=(out := StringIO()))
    return out.getvalue()


@pytest.mark.parametrize("state", [State.NOT_MET, State.UNDETERMINED])
def test_an_open_requirement_is_shown_everywhere_and_rules_out_the_all_clear(judge, staff, state):
    judge(lambda scope: [seal(State.MET, ALWAYS), seal(state)])
    source, vent = plants.get(Source), plants.get(BatchVent, "V-201")
    told = f"V-201: Sealed lid, §63.1. {state.label} for July 1, 2026 to July 31, 2026. The lid."

    assert f"{state.label} V-201 : Sealed lid, §63.1, for July 1" in text(
        staff.get(org_url("dashboard-details"))
    )
    for page in (vent.get_absolute_url(), org_url("requirements")):
        assert f"Sealed lid §63.1 {state.label} July 1, 2026 to July 31, 2026" in text(staff.get(page))
    assert told in status()
    found = staff.get(org_url("api-source-requirements", pk=source.pk), {"state": state.value}).json()
    assert [each["days"] for each in found] == [[{"first_day": "2026-07-01", "last_day": "2026-07-31"}]]
    assert json.loads(status("--requirements", "--json"))[0] == {"source": source.name} | found[0]
    assert [each.message for each in drafting.read(periodic()).builder.checklist() if each.state] == [told]
    assert "V-201 Sealed lid, §63.1 July 1, 2026 to July 31, 2026 The lid." in wording(periodic())
    assert ALL_CLEAR not in wording(periodic())
    assert ALL_CLEAR in wording(periodic(MAY_15))


def test_the_official_must_acknowledge_each_admission_and_each_doubt(judge, sign_in):
    judge(lambda scope: [seal(State.NOT_MET), seal(State.UNDETERMINED, ALWAYS)])
    report, client = drafted(periodic()), sign_in("official")
    page = text(client.get(org_url("report-certify", pk=report.pk), {"check": "now"}))
    assert "admits that these requirements were not met V-201: Sealed lid, §63.1. Not met for July 1" in page
    assert "is undetermined V-201: Sealed lid, §63.1. Undetermined for May 16, 2026 to June 30" in page

    official, checks = (
        Actor("Official", Role.OFFICIAL, "web", client.member.user),
        checklists.checklist(report),
    )
    for state in (State.NOT_MET, State.UNDETERMINED):
        others = [check.message for check in checks if check.state != state]
        with pytest.raises(Rejected, match=f"{state.label} for"):
            certifying.certify(official, report, title="Manager", acknowledged=others)


def test_a_report_differs_when_a_state_or_its_days_do_and_not_when_its_words_do(judge):
    found = [seal(State.NOT_MET)]
    judge(lambda scope: found)
    before = drafting.read(periodic()).content

    def differences(*now):
        found[:] = now
        return [each.label for each in comparing.differences(before, drafting.read(periodic()).content)]

    assert differences(seal(State.NOT_MET, confidential_detail="In other words.")) == []
    assert differences(seal(State.NOT_MET, JULY._replace(end=date(2026, 8, 1)))) == [
        "Requirement › V-201 › seal › Not met"
    ]
    assert "Requirement › V-201 › seal › Undetermined" in differences(seal(State.UNDETERMINED))


def test_the_public_version_leaves_out_the_confidential_detail(judge):
    plants.save(Recipe.objects.first(), confidential=True)
    judge(lambda scope: [seal(State.NOT_MET, confidential_detail="It opens for the second charge.")])
    assert "The lid. It opens for the second charge." in wording(periodic())
    assert "The lid." in (public := wording(periodic(), public=True))
    assert "second charge" not in public


def test_nothing_is_judged_before_the_records_start_or_after_today(judge):
    judge(lambda scope: [seal(State.NOT_MET, ALWAYS)])
    source = plants.get(Source)
    (found,) = assess(source, ALWAYS)
    assert found.days == Days(Span(source.records_start, date(2026, 12, 21)))
    assert assess(source, Span(date(2001, 1, 1), date(2001, 12, 31))) == []


def test_a_notification_leaves_out_what_daily_operation_shows(judge):
    judge(lambda scope: [seal(State.NOT_MET, ALWAYS)], continuing=True)
    assert "Sealed lid" not in wording(offered("notification"))
    assert "Sealed lid" in wording(periodic())


def test_the_preview_of_a_running_period_gives_no_all_clear(judge):
    judge(lambda scope: [seal(State.MET, ALWAYS)])
    assert ALL_CLEAR not in wording(periodic(date(2027, 5, 15)))


def test_pages_judge_a_period_until_its_report_is_both_sent_and_past_due(plant):
    source = plants.get(Source)  # The report for May 16 to November 15 is due 60 days later.
    assert current_span(source, date(2027, 1, 15)).start == source.records_start
    for last_day in (MAY_15, date(2026, 11, 15)):
        sent = plants.get(Obligation, key=f"periodic:{last_day}")
        plants.save(sent, closed_on=date(2026, 12, 1), closed_by="Sent by mail")
    assert current_span(source, date(2027, 1, 14)).start == date(2026, 5, 16)
    assert current_span(source, date(2027, 1, 15)).start == date(2026, 11, 16)


def test_the_page_and_the_api_refuse_days_in_the_wrong_order(plant, staff):
    days = {"first_day": "2026-08-01", "last_day": "2026-07-01"}
    assert "The first day is after the last." in text(staff.get(org_url("requirements"), days))
    assert staff.get(org_url("api-source-requirements", pk=plants.get(Source).pk), days).status_code == 400


def test_each_day_has_its_worst_state_alone_and_like_entries_are_joined(plant):
    first, second = Span(JULY.start, date(2026, 7, 10)), Span(date(2026, 7, 11), JULY.end)
    found = merged([seal(State.MET, first), seal(State.MET, second), seal(State.NOT_MET, second)])
    assert [(each.state, each.days) for each in found] == [
        (State.NOT_MET, Days(second)),
        (State.MET, Days(first)),
    ]


def test_what_fails_before_the_compliance_date_is_not_yet_due(plant):
    early, late = seal(State.NOT_MET).due_from(date(2026, 7, 31))
    assert (early.state, early.days.last) == (State.NOT_YET_DUE, date(2026, 7, 30))
    assert (late.state, late.days) == (State.NOT_MET, Days(date(2026, 7, 31)))


def test_an_undetermined_requirement_must_say_what_would_settle_it(plant):
    with pytest.raises(ValueError, match="what would settle it"):
        Requirement(plants.get(Source), "any", "Any", "§63.1", Days(JULY), State.UNDETERMINED, "Unknown.")


def test_a_notification_is_of_the_day_it_is_certified_and_its_correction_keeps_that_day(judge, clock):
    report = drafted(offered("notification"))
    clock.move_to(datetime(2026, 12, 22, 18, tzinfo=UTC))
    assert checklists.checklist(report)[0] == checklists.OF_AN_EARLIER_DAY

    report = certified(drafted(offered("notification")))
    assert (report.day, report.document.content.subject) == (date(2026, 12, 22), "As of December 22, 2026")
    clock.move_to(datetime(2026, 12, 23, 18, tzinfo=UTC))
    with change(plants.TESTER) as edits:
        revision = drafting.revise(edits, report, "A wrong address.")
    plants.work()
    assert plants.get(Report, pk=revision.pk).document.content.subject == "As of December 22, 2026"
