"""What a PVC source's reports say, and when they are due."""

from datetime import date

import pytest

from compliance.control.models import ControlDevice, Level, Parameter
from compliance.jobs.queue import tick
from compliance.monitoring.models import ExcludedPeriod, Excursion, Malfunction, MonitorOutage, VentingPeriod
from compliance.obligations.models import Obligation
from compliance.plant.models import Chemical, UnitOperation
from compliance.production.models import Recipe
from compliance.pvc import models as pvc
from compliance.records.changes import Rejected
from compliance.report_items.models import ReportAnswer
from reports import drafting, subjects
from reports.models import Flag, Report
from tests import plants
from tests.monitoring.oxidizer import no_data
from tests.plants import get, save
from tests.pvc import building
from tests.pvc.judged import said, states
from tests.pvc.test_monitoring import vented
from tests.report_items.answers import NOTHING, answered, give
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
    assert due[f"Notify the compliance status after “{plan}” of TO-1"] == date(2027, 7, 2)
    assert due["Test TO-1"] == date(2027, 9, 28)
    assert due["Report the discharge from PSV-1"] == date(2026, 6, 25)
    assert due["Give notice of “R-2”"] == date(2027, 1, 1)
    assert min(day for name, day in due.items() if name.startswith("Semiannual")) == date(2027, 7, 30)
    tick.send(None)
    assert set(Report.objects.values_list("type", flat=True)) == {"batch_precompliance", "relief_discharge"}


def test_the_notification_states_compliance_only_when_the_records_show_it():
    words = wording(answered(offered("notification")))
    for expected in (
        COMPLIES,
        "Vinyl chloride 2; 2; 2 2 ppmv 6 ppmv Permit 4 Met",
        "Minimum 810 °C",
        "Eq. 1",
    ):
        assert expected in words
    save(get(pvc.PvcRun, "Run 1"), vinyl_chloride="8 ppmv")
    words = wording(offered("notification"))
    assert COMPLIES not in words
    assert "6.67 ppmv 6 ppmv Permit 4 Not met" in words


@pytest.mark.parametrize(("key", "is_stated"), [("other_points", False), ("equipment_leaks", True)])
def test_the_statement_for_process_vents_waits_for_the_answers_on_process_vents(key, is_stated):
    notification = answered(offered("notification"))
    plants.retire(get(ReportAnswer, item=key, period_end=None))
    assert (COMPLIES in wording(notification)) == is_stated
    give(key, None, answer="text", text="It does not comply.", failure="yes")
    assert (COMPLIES in wording(notification)) == is_stated


def test_a_statement_that_waits_for_a_test_says_so_to_the_agency_and_the_official(source):
    save(source, compliance_date=date(2027, 4, 1), corrects=True)
    save(get(pvc.PvcTest), starts_on=date(2027, 5, 3), completed_on=None)
    notification = answered(offered("notification"))
    assert "Not yet due, and not yet shown Subject Requirement What the records show" in wording(notification)
    checklist = drafting.read(notification).builder.checklist()
    assert any("does not make the statement of compliance" in check.message for check in checklist)


def test_a_required_statement_cannot_be_answered_with_nothing():
    with pytest.raises(Rejected, match="The rule requires this where it applies"):
        give("wastewater_statement", None, **NOTHING)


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
        "Days with deviations 1",
        "09:00 to 12:00 805 °C minimum 810 °C",
        "The burner tripped.",
        "Past an operating limit 3 h 71%",  # Of the batch's 4 h 15 min of flow.
        "June 20, 2026 B-1 R-1 K-67",
        "PSV-1 discharged to the atmosphere",
        "Vinyl chloride emitted 40 lb",
    ):
        assert expected in words
    said = wording(offered("relief_discharge"))
    assert "PSV-1 discharged to the atmosphere on June 15, 2026" in said
    assert "Duration 20 min" in said


def test_a_late_replacement_is_in_the_report_of_its_period(source):
    adsorber = building.canisters(source, fitted="06-28T08:00")
    building.reading(adsorber, "06-29T08:00", 55)
    save(pvc.BedReplacement(device=adsorber, at=building.at("06-29T16:01")))
    words = wording(periodic(JUNE_30))
    assert (
        "It was to be replaced by June 29, 2026, 16:00 CDT, and was replaced on June 29, 2026, 16:01 CDT"
        in words
    )
    assert "outlet of the first bed, ppmv, by Method 21 §63.11985(b)(5) Day Jun 2026 29 55" in words
    assert "June 30, 2026 The bed was not read." in words
    assert "It was to be replaced" not in wording(periodic(date(2026, 12, 31)))


@pytest.mark.long
def test_later_records_leave_a_certified_report_alone_and_corrections_flag_it():
    vented([850] * 6)
    report = certified(drafted(periodic(JUNE_30)))
    save(get(pvc.PvcEpisode, "Charge"), assessed_emissions="9 kg")
    building.canisters(report.source)
    plants.work()
    assert drafting.read_for(report).content == report.document.content
    save(get(pvc.PvcRun, "Run 1"), vinyl_chloride="8 ppmv")
    assert Flag.objects.get(report=report).differences


def test_a_problem_with_a_confidential_recipe_is_public_without_its_details():
    save(get(Recipe), confidential=True)
    save(get(pvc.PvcProfile), {"schedule": []}, rationale="None yet.")
    secret = "No batch is on the schedule."
    subject = periodic(date(2026, 12, 31))
    assert secret in wording(subject)
    public = wording(subject, public=True)
    assert "“Back to back” has a problem" in public
    assert secret not in public


def test_the_report_tells_of_failures_upsets_and_batches_with_recorded_venting(source):
    device, times = (
        get(ControlDevice),
        {"started": building.at("06-20T09:00"), "ended": building.at("06-20T12:00")},
    )
    building.save(ExcludedPeriod(device=device, kind="start_up", reason="Cold."), **times)
    building.save(VentingPeriod(device=device, batch="b-1"), **times)
    said = dict.fromkeys(("equipment", "standard", "method", "minimizing_actions", "corrective_action"), "A.")
    building.save(Malfunction(source=source), **times, **said)
    vented([850, 20, 850, 800, 800, 815])
    words = wording(periodic(JUNE_30))
    for expected in (
        "Start-up Averaged Cold.",
        "June 20, 2026 B-1 R-1 K-67",
        "A failure to meet a standard is on record",
    ):
        assert expected in words


def test_a_day_that_the_monitor_missed_whole_is_not_all_clear():
    times = {"started": building.at("06-20T00:00"), "ended": building.at("06-21T00:00")}
    building.save(MonitorOutage(device=get(ControlDevice), kind="breakdown"), **times)
    vented([850] * 6)
    words = wording(answered(periodic(JUNE_30)))
    assert "nothing shows that the limit was met" in words
    assert "there were no deviations" not in words


def test_a_late_test_is_reported_though_it_was_made_within_the_period():
    save(get(pvc.PvcTest), starts_on=date(2026, 11, 29), completed_on=date(2026, 11, 29))
    assert states(get(ControlDevice), "performance_tests", "11-28", "12-01") == [
        "11-28 11-28 not_yet_due",
        "11-29 12-01 met",
    ]
    save(get(pvc.PvcTest), completed_on=date(2026, 11, 30))
    assert "One was due by November 28, 2026." in wording(periodic(date(2026, 12, 31)))


def retest_on_august_3():
    failed = get(pvc.PvcTest)
    alike = ("device", "vents", "worst_case", "profile", "conditions", "methods", "supplemental_gas")
    retest = pvc.PvcTest(name="Retest", **{name: getattr(failed, name) for name in alike})
    building.save(retest, starts_on=date(2026, 8, 3), completed_on=date(2026, 8, 3))
    for n in (1, 2, 3):
        building.run(retest, f"Run {n}", vinyl_chloride="0.5 ppmv")
    plants.work()


def test_a_result_over_a_later_limit_stays_in_the_report_after_a_retest(source):
    limit = pvc.PvcLimit(source=source, pollutant="vinyl_chloride", value=1.9, reference="Permit 5")
    building.save(limit, effective_on=date(2026, 7, 15))
    retest_on_august_3()
    assert states(get(pvc.PvcVent), "emission_limits", "07-01", "09-01") == [
        "07-01 07-14 met",
        "07-15 08-02 undetermined",
        "08-03 09-01 met",
    ]
    assert "over the limit of 1.9 ppmv, which took effect after the test" in wording(
        periodic(date(2026, 12, 31))
    )


def test_a_failed_test_stays_in_the_report_of_the_period_in_which_a_retest_passes():
    building.save(get(pvc.PvcRun, "Run 1"), vinyl_chloride="8 ppmv")  # Corrected, the mean is 6.67 against 6.
    retest_on_august_3()
    words = wording(periodic(date(2026, 12, 31)))
    assert (
        "July 1, 2026 to August 2, 2026 For vinyl chloride: “Initial test” of TO-1 gave 6.67 ppmv, over"
        in words
    )
    assert "For hydrogen chloride" not in words
    assert "August" not in wording(periodic(JUNE_30))


@pytest.mark.parametrize(("day", "late"), [(29, False), (30, True)])
def test_a_cems_that_comes_after_the_test_was_due_does_not_hide_it(day, late):
    building.save(get(pvc.PvcTest), completed_on=None)
    cems = Parameter(device=get(ControlDevice), name="HCl", measures="hcl_cems", unit="ppmv", tag="HCl")
    save(Level(parameter=building.save(cems), value=70, effective_on=date(2026, 11, day), rationale="Limit"))
    (overdue,) = said(get(ControlDevice), "performance_tests", "11-29")
    assert overdue.startswith("Not met: No test that counts")
    assert ("hydrogen chloride" in overdue) is late
    assert "hydrogen chloride" not in said(get(ControlDevice), "performance_tests", "11-30")[0]


@pytest.mark.long
def test_a_test_of_half_the_vents_or_a_loose_cems_level_supports_no_statement():
    device = get(ControlDevice)
    building.monitored(device, "THC", "hydrocarbons_cems", "ppmv", 11)
    building.steady_vent(get(UnitOperation), device, "V-3", get(Chemical))
    plants.work()
    words = wording(answered(offered("notification")))
    assert "the test was of its batch vents alone" in words
    assert "judged against a maximum 11 ppmv, but the limit is 9.7 ppmv" in words
    assert "no day of averages of THC" in words
    assert COMPLIES not in words


def test_a_test_without_its_plan_is_put_before_the_signer():
    def warned():
        return any(
            "site-specific plan" in each.message
            for each in drafting.read(offered("notification")).builder.checks
        )

    assert warned()
    save(get(pvc.PvcTest), plan_approved_on=date(2026, 5, 11))
    assert not warned()


def test_a_vent_that_outlasts_its_device_is_uncontrolled_on_its_days_of_flow():
    save(get(ControlDevice), last_day=date(2026, 6, 25))
    building.batch(get(Recipe), "B-1", "06-28T06:00")
    assert states(get(pvc.PvcVent), "control_device", "06-25", "06-28") == [
        "06-25 06-25 met",
        "06-26 06-27 undetermined",
        "06-28 06-28 not_met",
    ]
    assert "It had flow while its device, TO-1, was not in service." in wording(periodic(JUNE_30))
    assert COMPLIES not in wording(answered(offered("notification")))
    save(get(pvc.PvcVent), last_day=date(2026, 6, 25))
    assert "not in service" not in wording(periodic(JUNE_30))


def test_batches_of_a_recipe_with_no_episodes_are_not_all_clear():
    vented([850] * 6)
    other = save(Recipe(unit_operation=get(UnitOperation), product=get(Recipe).product, name="K-57"))
    building.batch(other, "B-2", "06-22T06:00")
    plants.work()
    words = wording(answered(periodic(JUNE_30)))
    assert "June 22, 2026 Batches were made of a recipe that had no episodes" in words
    assert "there were no deviations" not in words


def test_a_stand_by_device_that_no_vent_names_is_reported(source):
    spare = building.device(source, "TO-2", "thermal_oxidizer")
    building.monitored(spare, "Spare", "firebox_temperature", "°C", 810)
    assert "Monitoring of TO-2" not in wording(periodic(JUNE_30))
    save(VentingPeriod(device=spare, started=building.at("06-22T09:00"), ended=building.at("06-22T12:00")))
    assert states(spare, "excursions", "06-22") == ["06-22 06-22 undetermined"]
    no_data(spare, "2026-06-22 00:00", "2026-06-23 00:00")
    assert get(Excursion, device=spare)
    assert states(spare, "excursions", "06-22") == ["06-22 06-22 not_met"]
    assert "Monitoring of TO-2" in wording(periodic(JUNE_30))


def test_a_result_over_a_later_limit_supports_no_statement(source):
    for pollutant, value in (("vinyl_chloride", 1.9), ("hydrogen_chloride", 18)):  # The results are 2 and 18.
        limit = pvc.PvcLimit(source=source, pollutant=pollutant, value=value, reference="Permit 5")
        save(limit, effective_on=date(2026, 7, 1))
    words = wording(answered(offered("notification")))
    assert (
        "For vinyl chloride: “Initial test” of TO-1 gave 2 ppmv, over the limit of 1.9 ppmv, which took"
        in words
    )
    assert "over the limit of 18" not in words
    assert COMPLIES not in words
    assert "over the limit" not in wording(periodic(JUNE_30))


def test_a_loose_cems_level_that_was_put_right_within_the_period_is_reported():
    cems = building.monitored(get(ControlDevice), "THC", "hydrocarbons_cems", "ppmv", 11)
    save(Level(parameter=cems, value=9.7, effective_on=date(2026, 6, 25), rationale="The limit."))
    assert (
        "June 1, 2026 to June 24, 2026 THC is judged against a maximum 11 ppmv, but the limit is 9.7"
        in wording(periodic(JUNE_30))
    )


def test_a_cems_on_the_last_device_is_held_to_the_limit_of_the_first(source):
    limit = pvc.PvcLimit(source=source, device=get(ControlDevice), pollutant="hydrogen_chloride", value=30)
    building.save(limit, effective_on=building.START, reference="Combined vents")
    scrubber = building.device(source, "S-1", "acid_gas_scrubber")
    building.monitored(scrubber, "HCl", "hcl_cems", "ppmv", 70)
    save(get(pvc.PvcVent), {"later_devices": [pvc.LaterDevice(device=scrubber)]})
    assert "maximum 70 ppmv, but the limit is 30 ppmv" in wording(offered("notification"))
