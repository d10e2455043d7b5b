from datetime import date

import pytest

from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.process_changes import outcome_of
from compliance.control.models import Combination, ContinuousEmission, Level, Parameter
from compliance.control.verdicts import TITLES
from compliance.monitoring import deadlines
from compliance.plant.models import ProcessUnit, UnitOperation
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from compliance.requirements.model import State
from demo import control
from reports import contents, drafting
from reports.models import ApprovalRequest
from tests import plants
from tests.batch_vents.vents import apply, tried
from tests.continuous_vents import building as continuous
from tests.control import building
from tests.control.building import START, batch_trial, route
from tests.control.test_records import level, measured
from tests.pages import text
from tests.plants import save
from tests.reports.reporting import MAY_15, drafted, offered, periodic, wording


def test_the_notification_defines_the_cycle_the_test_and_the_level(vent, source, oxidizer):
    save(source, operating_day_starts="6 AM")
    route(vent, oxidizer, "Charge", "Strip")
    firebox, test = measured(vent, oxidizer)
    level(firebox, test=test, value=1487)
    said = wording(offered("notification"))
    for words in (
        "Batch cycle of Grade A: 94.05% reduction",
        "Charge 80 TO-1 99% Test of 2025-11-16, completed November 16, 2025",
        "Purge 5 Not on record",
        "Halogen atoms 0 kg/yr",
        "Level Minimum 1,487 °F",
        "The operating day begins at 06:00",
        "Eq. 25",
        "1480, 1490, 1490",
    ):
        assert words in said

    save(plants.get(Recipe), confidential=True)
    public = wording(offered("notification"), public=True)
    assert "94.05% reduction; 90% required" in public
    assert not any(secret in public for secret in ("Grade A", "Strip", "Full rate"))


@pytest.mark.long
def test_a_period_reports_the_days_of_a_failure_and_later_records_leave_it_alone(vent, oxidizer):
    route(vent, oxidizer)
    batch_trial(oxidizer, vent)
    batch_trial(oxidizer, vent, percent=85, on=date(2026, 7, 1))
    batch_trial(oxidizer, vent, percent=97, on=date(2026, 7, 11))
    parts = contents.gather(periodic())
    (failure,) = (one for one in parts.in_state(State.NOT_MET) if one.key in TITLES)
    assert str(failure) == (
        "V-1: Organic HAP reduction, §63.1322(a)(2). Not met for July 1, 2026 to July 10, 2026. "
        "The reduction for the batch cycle is 85%, under the 90% required. This concerns Grade A."
    )
    assert "A performance test of TO-1 was completed: Test of 2026-07-11." in parts.activities
    assert "A required parameter is not on record: Firebox temperature." in wording(periodic())

    before = drafting.read(periodic()).content
    batch_trial(oxidizer, vent, percent=50, on=date(2026, 11, 16))
    oxygen = save(Parameter(device=oxidizer, name="Oxygen", measures="other", unit="%", bound="minimum"))
    level(oxygen, basis="supplemented", value=3, effective_on=date(2026, 11, 16))
    assert drafting.read(periodic()).content == before


def test_an_untested_vent_is_given_no_figure(vent, oxidizer):
    route(vent, oxidizer)
    for said in (wording(periodic(MAY_15)), wording(offered("notification"))):
        assert "No valid performance test of TO-1 covers 3 routed episodes of V-1" in said
        assert "0% reduction" not in said
    save(plants.get(Recipe), confidential=True)
    assert "Strip" in wording(periodic(MAY_15))
    assert "Strip" not in wording(periodic(MAY_15), public=True)


@pytest.mark.long
def test_what_needs_approval_goes_in_the_precompliance_report(vent, source, oxidizer, staff, quick_pdfs):
    def unapproved():
        undetermined = contents.gather(periodic()).in_state(State.UNDETERMINED)
        return [one.detail for one in undetermined if "needs approval" in one.detail]

    route(vent, oxidizer)
    oxygen = save(Parameter(device=oxidizer, name="Oxygen", measures="other", unit="%", bound="minimum"))
    save(Level(parameter=oxygen, basis="supplemented", value=3, effective_on=START, rationale="Maker"))
    assert len(unapproved()) == 2
    assert "Oxygen has an operating limit under §63.1334(c), which needs approval" in text(
        staff.get("/o/acme/details/")
    )

    request = ApprovalRequest(source=source, name="Level", topic="monitoring_levels", parameter=oxygen)
    save(request, procedure="supplemented", justification="The maker's curve.")
    drafted(offered("precompliance"))
    said = wording(offered("precompliance"))
    assert "V-1 Batch process vent Reactor of V-1" in said
    assert (
        "Control device TO-1 (Thermal incinerator) Parameter Oxygen (%) Operating limit Minimum"
        " Procedure A test, with" in said
    )
    save(plants.get(ApprovalRequest), decision="approved", decided_on=START, reference="Letter")
    assert unapproved() == [
        "Oxygen is an alternative parameter, which needs approval. None is on record for these days."
    ]

    save(plants.get(Parameter, "Oxygen"), compressed_from=START)
    assert "is recorded with data compression" in unapproved()[1]
    request = ApprovalRequest(source=source, name="Historian", topic="monitoring", parameter=oxygen)
    save(request, justification="Deadband", decision="approved", decided_on=START, reference="Letter")
    assert len(unapproved()) == 1


@pytest.mark.long
def test_a_process_change_at_a_new_san_source_is_redetermined(org, staff):
    source = building.source(thermoplastic="SAN", age="new")
    route(building.vent(source), building.device(source, exemption="prior_test", exemption_basis="HON test"))
    building.vent(source, "V-2", batches_per_year=40)
    expansion = tried(date(2026, 6, 1), (plants.get(BatchVent, "V-2"), {"batches_per_year": 100}))
    assert (
        "the reduction is at most 73.5%, and 84% is required" in staff.get(expansion.get_absolute_url()).text
    )
    assert plants.get(BatchVent, "V-2").batches_per_year == 40
    apply(expansion)
    said = wording(periodic())
    assert "Reduction before 86.47% Reduction after 73.5%" in said  # 98 × 30/34, and 98 × 30/40
    assert "the records do not show the 84 percent reduction, §63.1327(d)" in said
    assert "No process change that must be reported" not in said
    assert "All process vents of the source: 73.5% reduction" in wording(offered("notification"))


def test_the_demo_oxidizer_closes_the_sample_plants_gap(plant):
    gap = "Control requirements apply, but no control device is on record for the gas."
    assert gap in wording(periodic(MAY_15))
    with change(plants.TESTER) as edits:
        control.add_oxidizer(edits)
    said = wording(periodic(MAY_15))
    assert gap not in said
    minutes_and_scfm = [(40, 23), (25, 70), (60, 4), (90, 6), (45, 94)]
    inlet, outlet = (
        sum(
            minutes * (scfm + air) * (104.15 * found[side][0] + 53.06 * found[side][1])
            for (minutes, scfm), found in zip(minutes_and_scfm, control.MEASURED.values(), strict=True)
        )
        for side, air in enumerate((0, control.COMBUSTION_SCFM))
    )
    assert f"TO-1 {100 * (1 - outlet / inlet):.2f}% reduction; 90% required Met" in said
    assert plants.get(Level).value == (1483 + 1487) / 2


def test_a_new_san_source_under_84_percent_has_an_excursion_and_then_quarterly_reports(org):
    source = building.source(thermoplastic="SAN", age="new")
    oxidizer = building.device(source, exemption="prior_test", exemption_basis="HON test")
    route(building.vent(source), oxidizer)
    dryer = ContinuousEmission(source=source, name="Dryer", documentation="Method 18", hours_per_year=5000)
    plants.save(dryer, rate_kg_per_hour=2, first_day=date(2026, 5, 16), last_day=date(2026, 6, 30))
    # 98 × 30,000 / 40,000
    assert "May 16, 2026 to June 30, 2026 The reduction for the source's process vents is 73.5%" in wording(
        periodic()
    )
    assert "That is an excursion" not in wording(periodic(MAY_15))
    assert not deadlines.quarters([oxidizer])[oxidizer]
    plants.save(dryer, first_day=date(2026, 5, 15))
    assert deadlines.quarters([oxidizer])[oxidizer][0].span.start == date(2026, 11, 16)


def test_a_stream_that_is_no_batch_process_vent_does_not_count_in_the_84_percent(org):
    source = building.source(thermoplastic="SAN", age="new")
    oxidizer = building.device(source, exemption="prior_test", exemption_basis="HON test")
    route(building.vent(source, batches_per_year=10), oxidizer)
    small = building.vent(source, "V-2", batches_per_year=2)  # 100 kg a batch
    assert "All process vents of the source: 98% reduction" in wording(offered("notification"))
    save(small, batches_per_year=3)
    # 98 × 1,000 / 1,300
    assert "All process vents of the source: 75.38% reduction" in wording(offered("notification"))


def test_a_vent_that_joins_a_continuous_vent_leaves_the_batch_rules(source, staff):
    reactor = save(UnitOperation(process_unit=save(ProcessUnit(source=source, name="Line")), name="R-1"))
    vent = save(BatchVent(unit_operation=reactor, name="V-1", option="control"))
    joined = Combination(vent=vent, continuous_vent="CV-9", joins="group_1", first_day=START)
    with pytest.raises(Rejected, match="First set the compliance option"):
        save(joined, documentation="Hard piped, P&ID 12")
    save(vent, option="combined", confirmed=True)
    assert "No continuous vent is on record for it to join" in text(staff.get(vent.get_absolute_url()))

    save(joined)
    assert "Not subject to" not in wording(offered("notification"))

    continuous.vent(source, None, "CV-9")
    page = staff.get(vent.get_absolute_url())
    assert ("joins CV-9" in page.text, page.context["findings"]) == (True, [])
    parts = contents.gather(periodic())
    assert {one.state for one in parts.requirements_of(vent)} == {State.DOES_NOT_APPLY}
    said = wording(offered("notification"))
    assert "No group determination is made" in said
    assert "Subject to §63.1315(a)(13)(i)" in said
    save(joined, last_day=date(2026, 11, 14))
    assert "November 15, 2026 No continuous vent is on record for it to join" in wording(periodic())


def test_joining_a_continuous_vent_brings_no_duty_of_a_batch_vent(vent):
    (effect,) = outcome_of(tried(date(2027, 4, 1), (vent, {"option": "combined"}))).effects
    assert (effect.before.status, effect.after.status, effect.duties) == ("Group 1", "No group", [])
