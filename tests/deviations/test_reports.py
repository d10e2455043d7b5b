"""The semiannual monitoring report and the annual compliance certification."""

import io
import zipfile
from datetime import date

import pytest

from calculations.years import Span
from compliance.deviations import terms
from compliance.deviations.models import DeviationRecord, TermAnswer
from compliance.monitoring.models import BypassEvent, Malfunction
from compliance.obligations import calendar
from compliance.obligations.models import Obligation
from compliance.permits.models import PermitLimit
from compliance.plant.models import Site, Source
from compliance.production.models import Recipe
from compliance.records.changes import change
from compliance.requirements import assessing
from compliance.requirements.model import State
from compliance.requirements.names import RequirementName
from reports import audit_package, drafting, flags, schedule, subjects
from reports.models import Report
from tests import plants
from tests.control import building
from tests.deviations.factories import FIRST_HALF, YEAR, answer, finding, listed, written_for
from tests.monitoring.oxidizer import at
from tests.pages import submit, text
from tests.permits import factories
from tests.reports.reporting import certified, drafted, submitted, wording

pytestmark = pytest.mark.usefixtures("quick_pdfs")

SECOND_HALF = Span(date(2026, 7, 1), date(2026, 12, 31))
ALL_CLEAR = "There was no deviation from the permit's terms"
DUTY = RequirementName("duty", "A duty", "§63.1")


def offered(of_type, day):
    offers = subjects.offers(Source.objects.order_by("pk").first())
    return next(own.subject for own in offers if (own.subject.type.name, own.subject.day) == (of_type, day))


def semiannual(day=FIRST_HALF.end):
    return offered("permit_monitoring", day)


def annual():
    return offered("permit_certification", YEAR.end)


def statuses():
    """By term, the last two columns of the certification's first table."""
    (section,) = (
        own for own in drafting.read(annual()).content.sections if own.title == "Status of each term"
    )
    return {row[0]: (row[3], row[4]) for row in section.blocks[1].rows}


def another_source(**values):
    values = {"rule": "W", "age": "existing", "compliance_date": date(1998, 3, 9)} | values
    return plants.save(Source(site=plants.get(Site), name="Epoxies", records_start=YEAR.start), **values)


@pytest.fixture
def rules_are_met(permit, monkeypatch):
    monkeypatch.setattr(assessing, "_assessors", [])
    assessing.add_assessor(
        lambda scope: [DUTY.of(scope.source, scope.span, State.MET, "It was done.")], subjects=(Source,)
    )


@pytest.fixture
def next_year(permit, clock):
    clock.move_to("2027-01-10 18:00:00+00:00")


def test_both_reports_are_on_the_calendar_once_for_the_site(permit):
    another_source()
    own = Obligation.objects.filter(key__startswith="permit_", due_on__lt=date(2027, 3, 1))
    assert list(own.values_list("name", "due_on")) == [
        ("Title V Semiannual Monitoring Report for January 1, 2026 to June 30, 2026", date(2026, 7, 30)),
        ("Title V Semiannual Monitoring Report for July 1, 2026 to December 31, 2026", date(2027, 1, 30)),
        (
            "Title V Annual Compliance Certification for January 1, 2026 to December 31, 2026",
            date(2027, 2, 14),
        ),
    ]


def test_there_is_no_all_clear_until_every_term_is_answered(permit, rules_are_met, staff):
    condition = factories.condition(permit, "5.1", method="The weekly log.")
    assert ALL_CLEAR not in wording(semiannual())
    url = terms.questions_url(permit, FIRST_HALF)
    given = {f"term__{condition.pk}__answer": "complied", "term__other__answer": "complied"}
    assert "Say how compliance was determined" in text(submit(staff, url, **given))
    assert not TermAnswer.objects.exists()
    submit(staff, url, **given, term__other__basis="A file review.")
    assert ALL_CLEAR in wording(semiannual())
    assert drafting.read(semiannual()).builder.checklist() == []


def test_days_before_a_sources_records_rule_out_the_all_clear(permit, rules_are_met):
    answer(permit)
    another_source(records_start=date(2026, 2, 1))
    said = wording(semiannual())
    assert "January 1, 2026 to January 31, 2026 The records behind this report start on February 1" in said
    assert ALL_CLEAR not in said
    assert "deviation in the period" not in said


def test_each_term_is_continuous_intermittent_or_undetermined(permit, rules_are_met, next_year):
    kept, broken, half, idle = (factories.condition(permit, name) for name in ("5.1", "5.2", "5.9", "5.10"))
    for span in (FIRST_HALF, SECOND_HALF):
        answer(permit, kept, span)
    answer(permit, broken, YEAR)
    answer(permit, half)
    answer(permit, idle, YEAR, "does_not_apply")
    finding(date(2026, 4, 2), condition=broken, reported_on=date(2026, 4, 3))
    assert list(statuses().items()) == [
        ("Condition 5.1", ("In compliance.", "Continuous")),
        ("Condition 5.2", ("Deviation 1.", "Intermittent")),
        ("Condition 5.9", ("Undetermined for July 1, 2026 to December 31, 2026.", "Undetermined")),
        ("Condition 5.10", ("Does not apply.", "Does not apply")),
        ("Prompt reports", ("In compliance.", "Continuous")),
        ("All other terms", ("Undetermined.", "Undetermined")),
    ]


def test_a_condition_that_incorporates_a_rule_has_its_deviations(permit, device, next_year):
    answer(permit, factories.condition(permit, "3.1"), YEAR, source=device.source)
    assert statuses()["Condition 3.1"][1] == "Intermittent"


def test_a_condition_that_names_the_rule_has_its_deviations_unasked(permit, device, next_year):
    texts = {
        "3.1": "Comply with 40 CFR part 63, subpart JJJ.",
        "3.2": "Meet the applicable NESHAP.",
        "3.3": "Comply with 40 CFR part 63, subpart DDDDD.",
    }
    given = {
        name: answer(permit, factories.condition(permit, name, text=texts[name]), YEAR) for name in texts
    }
    found = statuses()
    assert [found[f"Condition {name}"][1] for name in texts] == ["Intermittent", "Undetermined", "Continuous"]
    plants.save(given["3.2"], only_as_cited=True)
    assert statuses()["Condition 3.2"][1] == "Continuous"


def test_a_deviation_that_no_condition_takes_in_counts_against_the_other_terms(permit, next_year):
    answer(permit, span=YEAR)
    assert statuses()["All other terms"][1] == "Intermittent"


def test_a_late_prompt_report_is_a_deviation_of_the_period_in_which_it_was_due(permit, rules_are_met):
    finding(date(2026, 6, 29), discovered_on=date(2026, 6, 30), reported_on=date(2026, 7, 6))
    assert [own.requirement.key for own in listed(FIRST_HALF).deviations] == ["staff_finding"]
    (late,) = listed(SECOND_HALF).deviations
    assert late.span.start == date(2026, 7, 2)
    assert "Reported on July 6, 2026, later than the 2 calendar days" in late.detail()


def test_a_deviation_under_another_permit_is_left_out_and_pointed_out(permit, rules_are_met):
    other = factories.permit(permit.site, "C-7", type="construction")
    finding(date(2026, 4, 2), condition=factories.condition(other))
    assert "Boiler 1" not in wording(semiannual())
    assert any(
        "under another permit" in check.message for check in drafting.read(semiannual()).builder.checks
    )


@pytest.mark.long
def test_the_life_of_a_report_for_two_sources(permit):
    second = another_source(rule="JJJ", thermoplastic="SAN", operating_year_starts="January 1")
    written_for(listed().deviations[0], corrective_action="It was rebuilt.", reported_on=date(2026, 3, 4))
    with change(plants.TESTER) as edits:
        others = Obligation.objects.exclude(key=semiannual().key).values_list("key", flat=True)
        for source in Source.objects.all():
            calendar.close(edits, source, others, on=date(2026, 12, 21), by="Sent")
    schedule.draft_what_is_ready()
    plants.work()
    report = submitted(certified(plants.get(Report, type="permit_monitoring")))
    said = wording(report.subject)
    assert "as 40 CFR 70.2 defines that term" in said
    assert "the statements and information in this document are true, accurate, and complete" in said
    assert "Probable cause The damper failed open." in said
    assert plants.get(Obligation, key=report.key).closed_on == date(2026, 12, 21)

    finding(date(2026, 8, 1))
    assert not flags.unanswered(report)
    failure = Malfunction(source=second, equipment="K-1", standard="§63.1324", method="By hand.")
    times = {"started": at("2026-05-05 08:00"), "ended": at("2026-05-05 12:00")}
    plants.save(failure, minimizing_actions="None.", corrective_action="Mended.", **times)
    assert any("Deviation" in difference[0] for difference in flags.unanswered(report))
    plants.retire(failure)
    assert not flags.unanswered(report)

    audit_package.write(plants.TESTER, second, FIRST_HALF, package := io.BytesIO())
    names = zipfile.ZipFile(package).namelist()
    assert {"records/deviation-records.csv", "records/permits.csv"} <= set(names)
    assert f"reports/{report.pk}-permit_monitoring-2026-06-30-r1/report.pdf" in names


@pytest.mark.long
def test_a_correction_that_removes_a_deviation_flags_the_report_that_admitted_it(permit):
    report = certified(drafted(semiannual()))
    plants.save(plants.get(BypassEvent), kind="key_out")
    assert any("Deviation" in difference[0] for difference in flags.unanswered(report))
    assert "The damper failed open." not in wording(semiannual())


@pytest.mark.long
def test_the_public_version_strikes_a_confidential_recipe_from_what_staff_wrote(permit, device):
    building.vent(device.source)
    recipe = plants.save(plants.get(Recipe), name="Secret-77", confidential=True, corrects=True)
    finding(date(2026, 4, 2), cause=f"{recipe} foamed over.")
    assert "Secret-77 foamed over." in wording(semiannual())
    assert "Secret-77" not in wording(semiannual(), public=True)


@pytest.mark.long
def test_a_limit_that_was_exceeded_is_a_deviation_with_its_excess(full_plant):
    """The shared case has 13,286.71 kg of styrene against 12,700.59, which is 1,292 lb over."""
    permit = factories.permit(plants.get(Site), effective_on=date(2025, 12, 1))
    limit = PermitLimit(site=permit.site, condition="4.1", points="V-201; V-301", pollutant="styrene")
    plants.save(limit, limit="14 ton", basis="rolling_12_months")
    found = listed(Span(date(2026, 11, 1), date(2026, 11, 30)))
    (deviation,) = (own for own in found.deviations if own.subject == limit)
    ((_, excess_kg),) = deviation.accounts[0].excess
    assert excess_kg == pytest.approx(13286.71 - 12700.59, abs=0.005 * 13286.71)
    assert found.prompt_reports[deviation].due == date(2026, 12, 2)
    written_for(deviation, cause="Demand.")
    assert statuses()["Condition 4.1"][1] == "Intermittent"
    assert listed().unmatched == []
    assert DeviationRecord.objects.count() == 1


@pytest.mark.long
def test_the_public_version_withholds_a_throughput_where_a_recipe_is_confidential(full_plant):
    permit = factories.permit(plants.get(Site), effective_on=date(2026, 6, 1))
    limit = PermitLimit(site=permit.site, condition="4.9", points="V-201", throughput="hap_kg")
    plants.save(limit, limit="1 ton", basis="month")
    plants.save(plants.get(Recipe, "TP-25"), confidential=True)
    assert "The total for June 2026" in wording(semiannual())
    assert "The total for June 2026" not in wording(semiannual(), public=True)
