"""Profiles and tests as records: their dated results, their pages, and what they refuse."""

from datetime import date

import pytest

from calculations.trace import Severity
from compliance.audit.calculated import in_force
from compliance.control.models import ControlDevice, Level, Parameter
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.obligations.models import Obligation
from compliance.plant.models import Chemical, Component, Mixture, UnitOperation
from compliance.production.models import Recipe
from compliance.pvc import findings, results
from compliance.pvc import models as pvc
from compliance.pvc.source_records import SourceRecords
from compliance.records.changes import Rejected, change
from compliance.tenancy.current import org_url
from tests import plants
from tests.pages import form_values, text
from tests.plants import fill, get, save
from tests.pvc import building
from tests.pvc.judged import judged, said, states

pytestmark = pytest.mark.usefixtures("org")


def load_on(day):
    profile = get(pvc.PvcProfile)
    return in_force(results.histories([profile])[profile.pk], day).load_kg_per_h


def result():
    return pvc.PvcTestResult.objects.first()


def dashboard(client):
    return text(client.get(org_url("dashboard-details")))


def due(name):
    return [each.due_on for each in Obligation.objects.filter(name__startswith=name, closed_on=None)]


def test_the_profile_page_marks_the_hour_and_its_episodes(staff):
    page = text(staff.get(get(pvc.PvcProfile).get_absolute_url()))
    assert "Worst case: 11 kg/h of HAP to TO-1" in page
    assert (
        "Strip K-67 V-1 2 h 00 min 4 h 20 kg 5 kg/h Charge K-67 V-1 6 h 30 min 15 min 6 kg 6 kg/h Total 11"
        in page
    )
    chart = staff.get(org_url("profileresult-chart", pk=pvc.ProfileResult.objects.first().pk))
    assert chart["Content-Type"] == "image/svg+xml"
    assert "Worst-case hour" in chart.text


def test_an_edit_after_the_test_dates_from_its_day_and_outgrows_the_test(staff):
    save(get(pvc.PvcEpisode, "Charge"), assessed_emissions="9 kg", on=date(2026, 11, 1))
    assert (load_on(date(2026, 10, 31)), load_on(date(2026, 11, 1))) == (11, 14)
    assert result().inputs["profile_kg_per_h"] == 11
    assert "made at a load of 12 kg/h, and the emission profile “Back to back” gives 14 kg/h" in dashboard(
        staff
    )
    first = text(staff.get(pvc.ProfileResult.objects.last().get_absolute_url()))
    assert "Worst case: 11 kg/h" in first
    assert "Changed" not in first  # Its own days keep their values.


def test_a_correction_of_the_past_reaches_the_test():
    save(get(pvc.PvcEpisode, "Charge"), assessed_emissions="9 kg", on=building.START)
    assert [each.key for each in result().found] == ["inlet_load"] * 3


def test_a_late_worker_gives_each_edit_its_own_result():
    for kg, day in ((7, date(2026, 8, 1)), (8, date(2026, 9, 1))):
        save(get(pvc.PvcEpisode, "Charge"), assessed_emissions=f"{kg} kg", on=day, run_jobs=False)
    plants.work()
    assert [load_on(date(2026, month, 15)) for month in (7, 8, 9)] == [11, 12, 13]


def test_an_edit_that_changes_no_input_stores_no_result():
    before = pvc.ProfileResult.objects.count(), pvc.PvcTestResult.objects.count()
    save(get(pvc.PvcProfile), rationale="Reworded.")
    save(get(pvc.PvcTest), methods="Reworded.")
    assert (pvc.ProfileResult.objects.count(), pvc.PvcTestResult.objects.count()) == before


def test_a_profile_from_the_batch_log_follows_it(staff):
    save(get(pvc.PvcProfile), {"schedule": []}, log_from=date(2026, 11, 1), log_to=date(2026, 11, 2))
    assert "No batch is on the schedule" in text(staff.get(get(pvc.PvcProfile).get_absolute_url()))
    building.batch(get(Recipe), "1", "11-01T09:00")  # The clocks went back that night.
    plants.work()
    page = text(staff.get(get(pvc.PvcProfile).get_absolute_url()))
    assert "6 kg/h of HAP to TO-1 By process, in the hour from November 1, 2026, 09:00 CST" in page


def test_a_profile_from_the_log_waits_for_the_time_of_each_batch(staff):
    save(get(pvc.PvcProfile), {"schedule": []}, log_from=date(2026, 12, 1), log_to=date(2026, 12, 2))
    building.batch(get(Recipe), "1", "12-01T09:00")
    untimed = save(building.batch(get(Recipe), "2", "12-01T00:00"), time_unknown=True)
    assert load_on(date(2026, 12, 21)) is None
    assert "no time of day for 1 of these" in text(staff.get(get(pvc.PvcProfile).get_absolute_url()))
    save(untimed, started=building.at("12-01T09:30"))
    assert load_on(date(2026, 12, 21)) == 12  # Two charges of 6 kg fall in one hour.


def test_batches_with_no_time_make_no_peak_at_midnight(staff):
    for name in ("1", "2"):
        save(building.batch(get(Recipe), name, "12-01T00:00"), time_unknown=True)
    page = text(staff.get(get(pvc.PvcProfile).get_absolute_url()))
    assert "no time of day for 2 of the batches" in page
    assert "Over every profile" not in page


def test_real_batches_over_the_profile_are_pointed_out(staff):
    for name, started in (("1", "12-01T09:00"), ("2", "12-01T09:30")):
        building.batch(get(Recipe), name, started)
    assert (
        "The batch log gives 12 kg/h in the hour from December 1, 2026, 09:00 CST, over the 11"
        in dashboard(staff)
    )


def test_the_test_page_holds_corrected_results_against_their_limits(staff):
    page = text(staff.get(get(pvc.PvcTest).get_absolute_url()))
    assert "Emission limits: Met" in page
    assert "Vinyl chloride 2; 2; 2 2 ppmv 6 ppmv Permit 4 33% Met" in page
    assert "At least as strict as the average in “Initial test”, 810 °C" in page
    assert due("Test TO-1") == [date(2031, 6, 10)]
    assert due("Submit the results") == [date(2026, 8, 9)]


def test_the_test_average_can_be_adopted_as_the_operating_limit(staff):
    save(get(Level), value=790, effective_on=building.TESTED)
    response = staff.get(get(pvc.PvcTest).get_absolute_url())
    assert "Looser than the average" in text(response)
    values = form_values(staff.get(response.context["limits"][0]["adopt"]))
    assert (float(values["value"]), values["effective_on"]) == (810, "2026-06-10")


def test_a_limit_for_the_device_comes_before_the_sources(staff, source):
    limit = pvc.PvcLimit(source=source, device=get(ControlDevice), pollutant="vinyl_chloride", value=1.9)
    save(limit, effective_on=building.START, reference="Combined vents")
    assert result().outcome == "Exceeds a limit"
    assert "gave 2 ppmv, over the limit of 1.9 ppmv." in dashboard(staff)


def test_two_runs_do_not_count_so_the_first_test_is_still_due(staff):
    plants.retire(get(pvc.PvcRun, "Run 3"))
    assert (result().outcome, due("Test TO-1")) == ("Does not count", [date(2026, 11, 28)])
    assert "No test that counts is on record" in dashboard(staff)


def test_a_stack_testers_table_loads(tmp_path):
    save(get(pvc.PvcTest), name="June")
    for run in pvc.PvcRun.objects.all():
        plants.retire(run)
    (table := tmp_path / "runs.csv").write_text(
        "Test: June\nParameter,Units,Run 1,Run 2,Run 3,Average\nDuration,min,60,60,60,60\n"
        "O2,%,11.95,11.95,11.95,11.95\nVinyl chloride,ppmvd,1,2,3,2\nFirebox,°C,800,810,820,810\n"
    )
    with change(plants.TESTER) as edits:
        Loader(files.at(table)).load(edits)
    plants.work()
    assert result().outputs["pollutants"]["vinyl_chloride"]["result"] == pytest.approx(4)
    assert result().outputs["parameters"][0]["average"] == 810


def test_an_episode_with_no_meaning_is_refused_at_its_field():
    monomer = save(Mixture(name="Monomer"), {"components": [Component(chemical=get(Chemical), percent=100)]})
    episode = pvc.PvcEpisode(vent=get(pvc.PvcVent), recipe=get(Recipe), name="Blow down", mixture=monomer)
    inputs = {"temperature": "20 °C", "volume": "9 m³", "pressure": "900 kPa", "final_pressure": "200 kPa"}
    with pytest.raises(Rejected) as rejected:
        save(episode, type="depressurization", starts_after="6 h", duration="20 min", **inputs)
    ((_, field, message),) = rejected.value.problems
    assert (field, message[:16]) == ("final_pressure", "The liquid boils")
    assert not pvc.PvcEpisode.objects.filter(name="Blow down").exists()


@pytest.mark.parametrize(
    ("model", "name", "values", "cause"),
    [
        (pvc.PvcRun, "Run 1", {"oxygen_percent": 20.9}, "cannot be corrected to 3%"),
        (pvc.PvcRun, "Run 1", {"oxygen_percent": None}, "The correction of"),
        (pvc.PvcTest, None, {"worst_case": "hypothetical"}, "needs a profile by equipment"),
        (pvc.PvcTest, None, {"profile": None}, "A test of batch vents needs this"),
        (pvc.PvcTest, None, {"completed_on": date(2027, 1, 1)}, "in the future"),
        (pvc.PvcProfile, None, {"log_from": building.START, "log_to": building.TESTED}, "not both"),
        (pvc.PvcEpisode, "Charge", {"documentation": ""}, "This episode needs this"),
    ],
)
def test_refusal(model, name, values, cause):
    with pytest.raises(Rejected, match=cause):
        save(get(model, name), **values)


def test_a_flare_is_no_device_here(source):
    with pytest.raises(Rejected, match="no such type of device"):
        building.device(source, "F-1", "flare")


def test_a_schedule_names_only_recipes_that_vent_to_the_device():
    other = save(Recipe(unit_operation=get(UnitOperation), product=get(Recipe).product, name="K-57"))
    with pytest.raises(Rejected, match="has no episode that vents to TO-1"):
        save(get(pvc.PvcProfile), {"schedule": [fill(pvc.ScheduledBatch(recipe=other), starts_at="0 h")]})


def test_an_alternative_stands_in_from_its_approval_and_only_for_what_it_replaces(source):
    scrubber = building.device(source, "S-1", "absorber")
    building.save(get(pvc.PvcVent), {"later_devices": [pvc.LaterDevice(device=scrubber)]}, corrects=True)
    amps = building.monitored(scrubber, "Pump", "other", "A", 5, bound="minimum", replaces="influent_flow")
    request = pvc.MonitoringRequest(device=scrubber, parameter=amps, name="Pump", type="parameter")
    approval = {"approved_on": date(2026, 6, 20), "approval": "Letter"}
    save(request, description="A.", justification="B.", requested_on=building.START, **approval)
    lacking = "Undetermined: No operating limit is in force for:"
    assert said(scrubber, "operating_limits", "06-19") == [
        f"{lacking} Influent liquid flow; Pressure drop. Pump is not approved in its place, §63.11940(h)(2)."
    ]
    assert said(scrubber, "operating_limits", "06-20")[0] == f"{lacking} Pressure drop."


def reviewed(source, day):
    return [alert.finding for alert in findings.of_device(SourceRecords(source), get(ControlDevice), day)]


def test_a_later_test_is_held_to_the_limits_in_force_and_to_the_highest_schedule(source, staff):
    first, day = get(pvc.PvcTest), date(2026, 9, 1)
    schedule = [fill(pvc.ScheduledBatch(recipe=get(Recipe), batches=2), starts_at="0 h", every="1 h")]
    crowded = pvc.PvcProfile(device=first.device, name="Crowded", first_day=day, rationale="A.")
    save(crowded, {"schedule": schedule})  # Two charges of 6 kg fall in one hour.
    test = pvc.PvcTest(
        device=first.device, name="Second", vents="batch", worst_case="highest_load", profile=first.profile
    )
    save(test, starts_on=day, completed_on=day, conditions="A.", methods="B.")
    save(Level(parameter=get(Parameter), value=815, effective_on=building.TESTED, rationale="A."))
    for n in (1, 2, 3):
        building.run(test, f"Run {n}", get(Parameter))
    plants.work()
    assert any(
        "averaged 810 °C, outside the minimum 815 °C" in finding.message for finding in reviewed(source, day)
    )
    assert states(get(pvc.PvcVent), "emission_limits", "09-01") == [
        "09-01 09-01 met"
    ]  # Each run had 12 kg/h.
    for run in test.runs.all():
        save(get(pvc.PvcRun, pk=run.pk), inlet_load="11.5 kg/h")
    (tests,) = judged(first.device, "performance_tests", "09-01")
    assert tests.evidence == (first,)
    page = text(staff.get(test.get_absolute_url()))
    assert "It was made at a load of 11.5 kg/h, and the emission profile “Crowded” gives 12 kg/h." in page


@pytest.mark.parametrize(
    ("approved", "submitted", "warned"),
    [(None, None, True), (10, None, False), (11, None, True), (None, 9, False), (None, 11, True)],
)
def test_the_plan_is_submitted_before_a_test_of_september_10(source, approved, submitted, warned):
    day = date(2026, 9, 10)
    test = save(
        get(pvc.PvcTest),
        starts_on=day,
        completed_on=day,
        plan_approved_on=approved and day.replace(day=approved),
    )
    if submitted:
        duty = get(Obligation, key=f"pvc_test_plan:{test.pk}")
        save(duty, closed_on=day.replace(day=submitted), closed_by="Letter")
    assert [(each.key, each.severity) for each in reviewed(source, day)] == (
        [("test_plan", Severity.WARNING)] if warned else []
    )


def test_a_vent_that_replaces_another_does_not_put_off_the_first_test():
    plants.retire(get(pvc.PvcTest))
    old = save(get(pvc.PvcVent), last_day=date(2026, 10, 31))
    new = pvc.PvcVent(unit_operation=old.unit_operation, name="V-1A", type="batch", device=old.device)
    save(new, first_day=date(2026, 11, 1))
    assert due("Test TO-1") == [date(2026, 11, 28)]
