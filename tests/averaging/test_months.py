"""Each kind of point, from its records to its month."""

from datetime import UTC, date, datetime

import pytest

from calculations import catalog
from compliance.averaging.models import (
    AveragingChange,
    AveragingResult,
    ExcursionAllowance,
    PlannedRange,
    PreventionMeasure,
    VesselFitting,
)
from compliance.batch_vents.models import Batch, BatchCount, Recipe
from compliance.continuous_vents.models import VentEvaluation
from compliance.control.adequacy import Judge
from compliance.control.verdicts import State
from compliance.jobs.queue import tick
from compliance.monitoring.models import Excursion
from compliance.obligations.models import Obligation
from compliance.records.changes import Rejected
from tests import plants
from tests.averaging import building
from tests.averaging.building import (
    APPROVED,
    CONTROLLED,
    CREDIT_AN_HOUR,
    DEBIT_AN_HOUR,
    JANUARY,
    MG_PER_PPMV_HOUR,
    MONTHS,
    enter,
    enter_both,
    month,
    row,
)
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.plants import save, work

approx = pytest.approx
APRIL = MONTHS[3]


@pytest.fixture(autouse=True)
def little_work(org, clock, monkeypatch):
    """Only four months have ended, and jobs wait until a test reads a month or calls `work`."""
    clock.move_to("2026-05-25")
    monkeypatch.setattr(plants, "work", lambda: None)


def count(vent, batches, first=JANUARY, last=date(2026, 1, 31)):
    recipe = plants.get(Recipe, unit_operation=vent.unit_operation)
    save(
        BatchCount(
            unit_operation=vent.unit_operation, recipe=recipe, first_day=first, last_day=last, batches=batches
        )
    )


def test_a_month_is_incomplete_until_every_point_is_in_and_then_can_be_replayed(average):
    enter(average.debit, JANUARY, hours=100)
    assert (month(average.plan).result.debits_mg, row(average.credit)["lacks"]) == (
        None,
        "Enter the operating hours of the month.",
    )
    enter(average.credit, JANUARY, hours=700)
    result = month(average.plan).result
    assert (result.debits_mg, result.credits_mg) == approx((100 * DEBIT_AN_HOUR, 700 * CREDIT_AN_HOUR))
    replayed = [catalog.run_case(case)["outputs"] for case in result.inputs["cases"]]
    assert sum(each.get("credits_mg", 0) for each in replayed) == approx(700 * CREDIT_AN_HOUR)


def test_only_a_month_that_differs_is_stored_again_and_the_old_result_stays(average):
    enter_both(average, *MONTHS[:2])
    first, stored = month(average.plan).result, AveragingResult.objects.count()
    save(average.plan, other_information="Nothing that counts")
    work()
    assert AveragingResult.objects.count() == stored
    enter(average.debit, JANUARY, hours=50)
    work()
    assert AveragingResult.objects.count() == stored + 1
    assert plants.get(AveragingResult, pk=first.pk).debits_mg == approx(
        2 * month(average.plan).result.debits_mg
    )


def test_a_month_that_ends_gets_its_result_from_the_clock(average, clock, quick_pdfs):
    assert month(average.plan, MONTHS[11]).result is None
    clock.move_to("2027-01-02")
    tick.send(None)
    assert row(average.debit, MONTHS[11])["lacks"]


def test_nonoperating_and_shut_down_units(average):
    enter(average.credit, JANUARY, hours=700, operation="nonoperating")
    enter(average.debit, JANUARY, hours=100, operation="nonoperating")
    assert (row(average.credit)["credit_mg"], row(average.debit)["debit_mg"]) == approx(
        (0, 100 * DEBIT_AN_HOUR)
    )
    enter(average.debit, JANUARY, hours=None, operation="shut_down")
    assert month(average.plan).result.debits_mg == 0


def test_a_stream_that_stops_being_representative_waits_for_its_retest_which_reaches_back(average):
    enter_both(average, MONTHS[2], APRIL, debit=300)
    save(
        AveragingChange(
            point=average.debit, type="unrepresentative", day=date(2026, 4, 11), description="Faster"
        )
    )
    assert "stopped being representative on April 11, 2026" in row(average.debit, APRIL)["lacks"]
    assert plants.get(Obligation, "Retest CV-1").due_on == date(2026, 8, 29)
    continuous.evaluate(average.debit.continuous_vent, 6000, date(2026, 5, 20))
    assert row(average.debit, APRIL)["debit_mg"] == approx((100 + 2 * 200) * DEBIT_AN_HOUR)
    assert row(average.debit, MONTHS[2])["debit_mg"] == approx(300 * DEBIT_AN_HOUR)
    assert not Obligation.objects.filter(name="Retest CV-1").exists()


def test_a_change_of_group_splits_the_month_and_calls_for_an_update(average):
    continuous.changed(average.credit.continuous_vent, date(2026, 4, 16), continuous.GROUP_1)
    enter_both(average, APRIL, credit=600)
    assert row(average.credit, APRIL)["credit_mg"] == approx(300 * CREDIT_AN_HOUR)
    assert plants.get(Obligation, citation="§63.1335(e)(4)(iv)(B)(1)").due_on == date(2026, 7, 15)


def test_a_nominal_efficiency_counts_from_its_approval(average):
    oxidizer, point = control.device(average.source), average.debit
    test = control.trial(oxidizer, "continuous")
    for number in "123":
        control.add_run(test, f"Run {number}", 1000, 1)
    continuous.route(point.continuous_vent, oxidizer)
    save(point, **CONTROLLED)
    request = building.nominal(point, 99.5)
    enter(point, APRIL, hours=600)
    assert (row(point, APRIL)["credit_mg"], row(point, APRIL)["refusals"][0]["citation"]) == (
        0,
        "§63.1332(d)(2)",
    )
    save(request, decided_on=date(2026, 4, 21), **APPROVED)
    assert row(point, APRIL)["credit_mg"] == approx(0.9 * 0.015 * 200 * 3000 * MG_PER_PPMV_HOUR)


def test_excursions_of_the_device_and_an_allowance(average):
    enter_both(average, JANUARY, credit=480)
    for day in (5, 6):
        save(Excursion(device=average.boiler, day=date(2026, 1, day), finding="Cold"))
    assert row(average.credit)["credit_mg"] == approx(432 * CREDIT_AN_HOUR)
    days = {"first_day": date(2026, 1, 6), "last_day": date(2026, 1, 6)}
    allowance = save(ExcursionAllowance(point=average.credit, percent=75, demonstration="Fuel flow", **days))
    assert row(average.credit)["excursion_hours"] == 48
    save(allowance, decided_on=MONTHS[2], **APPROVED)
    assert row(average.credit)["credit_mg"] == approx(450 * CREDIT_AN_HOUR)
    enter(average.credit, JANUARY, hours=20)
    assert row(average.credit)["credit_mg"] == 0


def test_another_rule_takes_credit_away_unless_it_came_after_the_approval(average):
    enter_both(average, APRIL)
    save(average.credit, other_rule="State rule", other_rule_percent=49, other_rule_from=date(1999, 1, 1))
    assert row(average.credit, APRIL)["credit_mg"] == approx(300 * CREDIT_AN_HOUR)
    save(average.credit, other_rule_from=MONTHS[1])
    assert row(average.credit, APRIL)["credit_mg"] == approx(600 * CREDIT_AN_HOUR)


def test_a_batch_vent_takes_its_month_from_the_log_and_is_not_faulted_by_control(average):
    vent = control.vent(average.source)
    control.route(vent, average.boiler, "Charge")
    work()
    assert Judge(average.source).verdict(vent, JANUARY).state is State.FAILS
    point = building.point(average.plan, "batch_vent", batch_vent=vent)
    assert Judge(average.source).verdict(vent, JANUARY).state is State.AVERAGED
    assert "nothing for January 2026" in row(point)["lacks"]
    count(vent, 20)
    assert (row(point)["batches"], row(point)["debit_mg"]) == approx((20, 2 * (1 - 0.8 * 0.98 - 0.1)))


def test_pollution_prevention_is_undiscounted_and_goes_by_the_months_production(average):
    vent = control.vent(average.source, batches_per_year=100)
    point = building.point(average.plan, "batch_vent", batch_vent=vent, baseline_percent=0)
    measure = PreventionMeasure(
        point=point, name="Recycle", description="Recycle", first_day=date(2000, 1, 1)
    )
    save(measure, emissions_before=2000, production_before=900_000)
    count(vent, 8)
    assert row(point)["lacks"] == "Enter the production of the month."
    enter(point, JANUARY, production="700 tonne")
    assert (row(point)["reduction_percent"], row(point)["credit_mg"]) == approx((48.571429, 2 * 7 / 9 - 0.8))
    enter(point, JANUARY, production="300 tonne")
    assert (row(point)["credit_mg"], month(average.plan).remarks[0].key) == (0, "nothing_prevented")


def measure(point, **values):
    made = PreventionMeasure(point=point, name="Recycle", description="Recycle", first_day=JANUARY)
    return save(made, emissions_before=2000, production_before="1000 tonne", **values)


def test_a_vent_under_a_measure_needs_a_later_test_or_a_ratio(average):
    """Before the measure it emitted 2 kg/Mg, so 700 Mg would have given 1.4 Mg. Its boiler leaves 2%."""
    point = average.credit
    made = measure(point)
    enter(point, JANUARY, hours=500, production="700 tonne")
    assert "a test made since “Recycle” began" in row(point)["lacks"]
    building.sampled(point, 400, MONTHS[1])
    assert row(point)["credit_mg"] == approx(1.4 - 0.02 * 500 * 400 * MG_PER_PPMV_HOUR)
    save(made, ratio=0.5, ratio_basis="Design evaluation")
    assert row(point)["credit_mg"] == approx(1.4 - 0.02 * 0.35)


def test_a_ratio_gives_a_process_section_its_emissions_and_leaves_it_its_control(average):
    point = building.point(average.plan, "process_section", name="Recovery", standard="c1")
    building.sampled(point, 1000, reduction=90, polymer_rate=10_000)
    measure(point, ratio=0.5, ratio_basis="Test")
    enter(point, JANUARY, hours=500, production="5000 tonne")
    assert (row(point)["uncontrolled_mg"], row(point)["debit_mg"]) == approx((10, 0.1 * 2.5 - 0.018))


def test_a_ratio_needs_its_basis_and_must_show_a_reduction(average):
    with pytest.raises(Rejected, match="both the ratio and its basis"):
        measure(average.debit, ratio=1)
    with pytest.raises(Rejected, match="must be under the 2"):
        measure(average.debit, ratio=2, ratio_basis="Test")


def test_an_assessed_vent_is_averaged_by_a_stream_test_by_method_25a(average):
    save(plants.get(VentEvaluation, vent=average.debit.continuous_vent), method="assessment")
    enter(average.debit, JANUARY, hours=100)
    assert "must be measured" in row(average.debit)["lacks"]
    conditions = {"largest_hap": control.chemical(), "high_level_response": 100, "zero_deviation": 5}
    building.sampled(average.debit, 1500, method="25A", **conditions)
    assert row(average.debit)["debit_mg"] == approx(50 * DEBIT_AN_HOUR)


def test_an_aggregate_stream_takes_its_flow_from_its_devices_test(average):
    oxidizer = control.device(average.source)
    stream = control.stream(oxidizer, control.vent(average.source), control.vent(average.source, "V-2"))
    point = building.point(average.plan, "aggregate_stream", stream=stream, **CONTROLLED)
    enter(point, JANUARY, hours=500)
    assert row(point)["lacks"] == "No test of its flow and concentrations is on record."
    control.stream_trial(oxidizer, 1000, 10)
    assert row(point)["credit_mg"] == approx(0.9 * 0.09 * 2.494e-9 * 10 * 500 * 1000 * 100)


def test_a_process_section(average):
    point = building.point(average.plan, "process_section", name="Recovery", standard="c1", baseline_level=1)
    test = building.sampled(point, 1000, reduction=0, polymer_rate=10_000)
    enter(point, JANUARY, hours=500, production="5000 tonne")
    emitted = 500 * 1000 * MG_PER_PPMV_HOUR
    assert row(point)["debit_mg"] == approx(emitted - 0.018)
    plants.retire(test)
    building.sampled(point, 1000, reduction=99, polymer_rate=10_000)
    save(point, controlled_on=date(2000, 1, 1))
    assert row(point)["credit_mg"] == approx(0.9 * (0.018 - 0.01 * emitted))


def test_a_storage_vessel_by_the_equations_with_a_floating_roof_as_its_baseline(average):
    """The tank of the equations' tests, with a vapor of 100 g/mol and not 53.06."""
    point, heavier = building.point(average.plan, "storage_vessel", name="T-1", **CONTROLLED), 100 / 53.06
    vessel = building.vessel(point)
    enter(point, JANUARY, throughput="600000 gal")
    assert row(point)["debit_mg"] == approx(0.95 * 0.73073 * heavier, rel=1e-4)
    save(vessel, group="2", roof="conforming")
    assert row(point)["credit_mg"] == approx(0.9 * 0.95 * 0.73073 * heavier, rel=1e-4)
    factors = {"clingage_factor": 0.0015, "liquid_density": 6.7, "seal_factor": 67, "seal_exponent": 0}
    fittings = {"fittings": [VesselFitting(fitting="Hatch", count=1, loss_factor=129)]}
    building.vessel(
        point,
        fittings,
        "Old",
        first_day=date(1985, 1, 1),
        roof="internal",
        columns=0,
        deck_seam_factor=0,
        **factors,
    )
    then = (0.018876 / 1.025 + (2680 + 129) * 7.3911e-4 * heavier) / 12
    assert row(point)["credit_mg"] == approx(0.9 * (then - 0.05 * 0.73073 * heavier), rel=1e-4)


def test_tank_software_is_entered_and_cannot_be_mixed_with_the_equations(average):
    point = building.point(average.plan, "storage_vessel", name="T-1")
    building.vessel(point, method="software", roof="external")
    enter(point, JANUARY, uncontrolled="1000 kg", actual="200 kg")
    assert row(point)["debit_mg"] == approx(0.15)
    building.vessel(building.point(average.plan, "storage_vessel", name="T-2"))
    assert "one method" in row(point)["lacks"]


def test_wastewater_and_its_pollution_prevention(average):
    point = building.point(average.plan, "wastewater", name="WW-1", wastewater="process", baseline_percent=0)
    before = building.water(point)
    enter(point, JANUARY, hours=500, production="1000 tonne")
    reference = 0.6 * (0.8 * 0.01 + 0.05 * 0.99)
    assert row(point)["debit_mg"] == approx(0.48 - reference)
    building.water(point, date(2025, 6, 1), ppmw=1)
    measure = PreventionMeasure(
        point=point, name="Decanter", description="Recycle", first_day=date(2025, 12, 15)
    )
    save(measure, water_before=before, hours_before=500, production_before="500 tonne")
    assert "a test made since “Decanter” began" in row(point)["lacks"]
    building.water(point, date(2025, 12, 20), ppmw=2)
    assert row(point)["credit_mg"] == approx(2 * reference - 0.0048)


def test_a_point_that_joins_in_mid_month_counts_from_then(average):
    point = building.point(average.plan, "storage_vessel", name="T-1", first_day=date(2026, 4, 16))
    building.vessel(point)
    enter(point, APRIL, throughput="300000 gal")
    assert row(point, APRIL)["uncontrolled_mg"] == approx(0.73073 * 100 / 53.06 / 2, rel=1e-4)
    assert [each["name"] for each in month(average.plan, MONTHS[2]).rows] == ["CV-1", "CV-2"]
    assert plants.get(Obligation, citation="§63.1335(e)(4)(iv)(A)(2)").due_on == date(2025, 12, 17)


def test_a_test_of_a_control_does_not_reach_back_past_it_nor_outlast_its_device(average):
    condenser = control.device(average.source, last_day=date(2026, 3, 31))
    point = building.point(
        average.plan, "process_section", name="Recovery", standard="c1", baseline_level=1, device=condenser
    )
    save(point, controlled_on=MONTHS[1])
    building.sampled(point, 1000, date(2026, 3, 10), reduction=99, polymer_rate=10_000)
    enter(point, *MONTHS[:4], hours=500, production="5000 tonne")
    assert "The days before that need a test of their own" in row(point)["lacks"]
    assert row(point, MONTHS[1])["credit_mg"] == approx(0.9 * (0.018 - 0.01 * 500_000 * MG_PER_PPMV_HOUR))
    assert "April 1, 2026, when TO-1 is not in service" in row(point, APRIL)["lacks"]


def test_a_vessel_cannot_be_credited_for_the_roof_that_it_had_in_1990(average):
    point = building.point(average.plan, "storage_vessel", name="T-1", **CONTROLLED)
    building.vessel(point, first_day=date(1985, 1, 1), group="2", roof="conforming")
    enter(point, JANUARY, throughput="600000 gal")
    assert "shows more control on November 15, 1990 than the point's 0%" in row(point)["lacks"]


def test_a_batch_vent_is_not_shut_down_while_its_log_has_batches(average):
    vent = control.vent(average.source)
    point = building.point(average.plan, "batch_vent", batch_vent=vent)
    enter(point, JANUARY, operation="shut_down")
    assert (row(point)["lacks"], row(point)["debit_mg"]) == ("", 0)
    count(vent, 20)
    assert "but the batch log has batches" in row(point)["lacks"]


def test_a_batch_vents_excursion_is_a_share_of_its_own_venting_alone(average):
    """Its one batch falls on the day of the excursion. Another vent uses the device on three other days."""
    ours, other = control.vent(average.source), control.vent(average.source, "V-2")
    for vent, days in ((ours, [5]), (other, [10, 11, 12])):
        control.route(vent, average.boiler, starts_after=0)
        recipe = plants.get(Recipe, unit_operation=vent.unit_operation)
        for day in days:
            batch = Batch(unit_operation=vent.unit_operation, recipe=recipe, name=f"B-{day}")
            save(batch, started=datetime(2026, 1, day, 18, tzinfo=UTC))
    point = building.point(average.plan, "batch_vent", batch_vent=ours)
    work()  # Judging the batches' days would withdraw an excursion that no reading shows.
    save(Excursion(device=average.boiler, day=date(2026, 1, 5), finding="Cold"))
    assert row(point)["debit_mg"] == approx(0.9 * 0.1)


def test_less_production_and_more_hours_are_what_cost_a_process_section(average):
    levels = [
        PlannedRange(parameter="production_mg", minimum=4000, maximum=4500),
        PlannedRange(parameter="hours", minimum=450, maximum=550),
    ]
    point = building.point(average.plan, "process_section", levels, name="Recovery", standard="c1")
    building.sampled(point, 1000, reduction=0, polymer_rate=10_000)
    enter(point, JANUARY, hours=400, production="5000 tonne")
    enter(point, MONTHS[1], hours=600, production="3000 tonne")
    january, february = (month(average.plan, each).remarks for each in MONTHS[:2])
    assert (january, [each.key for each in february]) == ([], ["departure", "departure"])


def test_the_days_of_a_month_before_the_records_start_are_not_days_without_batches(average):
    vent = control.vent(average.source)
    levels = [PlannedRange(parameter="batches", maximum=15)]
    point = building.point(average.plan, "batch_vent", levels, batch_vent=vent)
    save(average.source, records_start=date(2026, 1, 20))
    count(vent, 8, first=date(2026, 1, 20))
    assert "The records start on January 20, 2026, within this month" in row(point)["lacks"]
    count(vent, 12, last=date(2026, 1, 19))
    assert row(point)["debit_mg"] == approx(0.9 * 2)
    assert (
        month(average.plan).remarks[0].message == "Batches a month: the number is above the plan's maximum."
    )


def test_the_inlet_of_a_shared_device_is_not_an_aggregate_streams_flow(average):
    oxidizer = control.device(average.source)
    stream = control.stream(oxidizer, control.vent(average.source), control.vent(average.source, "V-2"))
    point = building.point(average.plan, "aggregate_stream", stream=stream, **CONTROLLED)
    continuous.route(average.debit.continuous_vent, oxidizer)
    control.stream_trial(oxidizer, 1000, 10)
    enter(point, JANUARY, hours=500)
    assert "TO-1 took other gas too" in row(point)["lacks"]
    building.sampled(point, 400)
    assert row(point)["credit_mg"] == approx(0.9 * 0.09 * 500 * 400 * MG_PER_PPMV_HOUR)


def test_an_aggregate_streams_test_does_not_reach_back_past_its_control(average):
    oxidizer = control.device(average.source)
    stream = control.stream(oxidizer, control.vent(average.source), control.vent(average.source, "V-2"))
    point = building.point(average.plan, "aggregate_stream", stream=stream, **CONTROLLED)
    save(point, controlled_on=MONTHS[1])
    test = control.trial(oxidizer, "aggregate", date(2026, 3, 10))
    for number in "123":
        control.add_run(test, f"Run {number}", 1000, 10)
    enter(point, *MONTHS[:2], hours=500)
    assert "The days before that need a test of their own" in row(point)["lacks"]
    assert row(point, MONTHS[1])["credit_mg"] == approx(0.9 * 0.09 * 2 * 500 * 1000 * MG_PER_PPMV_HOUR)


def test_a_batch_vents_entered_excursion_hours_are_a_share_of_its_venting(average):
    """Its one batch vents for an hour."""
    vent = control.vent(average.source)
    control.route(vent, average.boiler, starts_after=0)
    batch = Batch(unit_operation=vent.unit_operation, recipe=plants.get(Recipe), name="B-1")
    save(batch, started=datetime(2026, 1, 5, 18, tzinfo=UTC))
    point = building.point(average.plan, "batch_vent", batch_vent=vent)
    enter(point, JANUARY, excursion_hours=0.5)
    assert row(point)["debit_mg"] == approx(0.5 * 0.9 * 0.1)


def test_a_change_of_group_calls_for_an_update_with_no_month_entered_and_no_notice_given(average):
    continuous.changed(average.debit.continuous_vent, date(2026, 3, 10), continuous.GROUP_2B)
    tank = building.point(average.plan, "storage_vessel", name="T-1")
    building.vessel(tank, group="2")
    building.vessel(tank, name="Refilled", first_day=date(2026, 4, 16))
    work()
    updates = Obligation.objects.filter(citation="§63.1335(e)(4)(iv)(B)(1)")
    assert sorted(each.due_on for each in updates) == [date(2026, 6, 8), date(2026, 7, 15)]


def test_a_vessel_and_wastewater_count_only_what_the_average_counts(average):
    acetone = save(control.chemical("C3H6O"), role="organic")
    tank = building.point(average.plan, "storage_vessel", name="T-1")
    drain = building.point(average.plan, "wastewater", name="WW-1", wastewater="process")
    building.vessel(tank, gas=acetone)
    building.water(drain, gas=acetone)
    enter(tank, JANUARY, throughput="600000 gal")
    enter(drain, JANUARY, hours=500)
    assert {row(each)["lacks"] for each in (tank, drain)} == {
        "The average counts organic HAP, and Solvent C3H6O does not count as that."
    }
    save(average.plan, basis="toc")
    assert {row(each)["lacks"] for each in (tank, drain)} == {""}


def test_a_vessel_of_styrene_is_outside_the_subpart_and_so_the_average(average):
    tank = building.point(average.plan, "storage_vessel", name="T-1", **CONTROLLED)
    building.vessel(tank, gas=save(control.chemical(), cas="100-42-5"), group="2", roof="conforming")
    enter(tank, JANUARY, throughput="600000 gal")
    assert "§63.1314(d)" in row(tank)["lacks"]
