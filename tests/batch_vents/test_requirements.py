"""The determination and the limitation of the sample plant's vents, as requirements."""

from datetime import UTC, date, datetime

import pytest

from calculations.days import Days
from calculations.years import Span
from compliance.batch_vents.models import BatchVent, Episode, FlowReading, Limitation, SuspectedChange
from compliance.batch_vents.timelines import timelines
from compliance.plant.models import Chemical, Source
from compliance.production.models import Recipe
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import assess
from reports import checklists, drafting
from reports.snapshot import Heading
from tests import plants
from tests.batch_vents.logs import count
from tests.batch_vents.vents import apply, judged, standing, states, tried, vent
from tests.pages import form_values, submit
from tests.reports.reporting import certified, drafted, offered, periodic

START, MAY_16, JUNE_1 = date(2025, 11, 16), date(2026, 5, 16), date(2026, 6, 1)
MAY_31, TODAY = date(2026, 5, 31), date(2026, 12, 21)
DETERMINED, LIMITED = "group_determination", "mass_input_limitation"


def limitation():
    return plants.get(Limitation, vent__name="V-201")


def checklist(subject):
    return [(check.label, check.message) for check in drafting.read(subject).builder.checklist()]


def test_a_described_vent_has_a_determination_and_only_one_that_needs_it_has_a_limitation(plant):
    assert states("V-201", DETERMINED) == states("V-201", LIMITED) == [("met", MAY_16, TODAY)]
    assert judged("V-201", DETERMINED)[0].evidence == (standing("V-201").determination,)
    assert states("V-101", LIMITED) == states("V-401", LIMITED) == []


def test_a_vent_with_no_determination_to_make_is_asked_for_none(plant):
    plants.save(vent("V-101"), option="control_undetermined", corrects=True)
    assert states("V-101", DETERMINED) == [("does_not_apply", MAY_16, TODAY)]


def test_a_recipe_with_no_episodes_leaves_its_days_undetermined_and_is_not_named_in_public(plant, staff):
    made = plants.get(Recipe, "BA-30")
    secret = Recipe(unit_operation=made.unit_operation, product=made.product, name="XR-9")
    plants.save(secret, hap_charged="20000 lb", material_charged="22000 lb", on=JUNE_1)
    assert states("V-201", DETERMINED) == [("met", MAY_16, MAY_31), ("undetermined", JUNE_1, TODAY)]
    lacking = judged("V-201", DETERMINED)[0]
    assert "XR-9" in lacking.confidential_detail
    assert "XR-9" not in lacking.detail + lacking.remedy.label
    assert form_values(staff.get(lacking.remedy.url))["recipe"] == str(secret.pk)


def test_an_unconfirmed_description_shows_nothing_until_it_is_confirmed(plant, staff):
    plants.retire(limitation())
    plants.save(vent("V-201"), confirmed=False)
    assert states("V-201", DETERMINED) == states("V-201", LIMITED) == [("undetermined", MAY_16, TODAY)]
    assert submit(staff, judged("V-201", DETERMINED)[0].remedy.url).status_code == 302
    assert states("V-201", DETERMINED) == [("met", MAY_16, TODAY)]


def test_an_open_suspicion_leaves_the_days_from_its_cause_undetermined(plant):
    plants.save(vent("V-201"), batches_per_year=744, on=JUNE_1)
    assert states("V-201", DETERMINED) == [("met", MAY_16, MAY_31), ("undetermined", JUNE_1, TODAY)]
    plants.save(plants.get(SuspectedChange), dismissal="An upset")
    assert {state for state, *_ in states("V-201", DETERMINED)} == {"met"}


def test_one_flow_reading_in_eight_hours_decides_no_group(plant):
    drying = plants.get(Episode, vent__name="V-301", recipe__name="SAN beads")

    def read(times):
        readings = [plants.fill(FlowReading(point=n + 1), flow="2450 scfm") for n in range(times)]
        episode = plants.get(Episode, pk=drying.pk)
        plants.save(episode, {"flow_readings": readings}, flow=None, duration="8 h", corrects=True)

    read(1)
    (broken,) = judged("V-301", DETERMINED)
    assert (broken.state, standing("V-301").determination.group) == ("undetermined", None)
    assert "fewer flow readings than one every 15 minutes, §63.1323(e)(1)(ii)" in broken.detail
    assert broken.remedy.url == kind_of(Episode).url("edit", pk=drying.pk)
    assert ("Undetermined", str(judged("V-301", DETERMINED, periodic().span)[0])) in checklist(periodic())
    read(32)
    assert states("V-301", DETERMINED) == [("met", MAY_16, TODAY)]


def test_an_assessment_from_a_test_of_a_small_episode_decides_no_group(plant):
    plants.save(
        plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30"),
        type="engineering_assessment",
        ground="highest_episode_test",
        **{"assessed_emissions": "0.01 kg", "test_emissions": "0.01 kg", "estimated_emissions": "0.02 kg"},
        **dict.fromkeys(("mixture", "temperature", "pressure", "purge_rate")),
        corrects=True,
    )
    (broken,) = judged("V-201", DETERMINED)
    assert (broken.state, standing("V-201").determination.status) == ("undetermined", "Incomplete")
    assert "§63.1323(b)(6)(i)(B)" in broken.detail
    assert states("V-201", "limitation_ceiling") == []


def test_a_determinations_warnings_are_on_the_checklist(plant):
    for subject in (periodic(), offered("notification")):
        reviews = [message for label, message in checklist(subject) if label == "Review"]
        assert any(message.startswith("V-101: GP-30 short emits more in a batch") for message in reviews)


def test_a_limitation_that_was_due_before_the_records_start_may_only_be_unrecorded(plant, staff):
    plants.retire(limitation())
    assert states("V-201", LIMITED) == [("undetermined", MAY_16, TODAY)]
    assert submit(staff, judged("V-201", LIMITED)[0].remedy.url).status_code == 302
    assert states("V-201", LIMITED, Span(START, TODAY)) == [("met", START, TODAY)]


def test_a_limitation_that_ends_with_none_to_follow_is_not_met(plant):
    plants.save(limitation(), ends_on=MAY_31)
    assert states("V-201", LIMITED) == [("met", MAY_16, MAY_31), ("not_met", JUNE_1, TODAY)]


def test_a_vent_that_leaves_design_capacity_needs_a_limitation_from_that_day(plant):
    plants.save(vent("V-401"), option="mass_input_limitation", design_capacity="", on=JUNE_1)
    assert states("V-401", LIMITED) == [("not_met", JUNE_1, TODAY)]


@pytest.mark.parametrize(
    ("age", "expected"),
    [
        ("existing", [("not_yet_due", JUNE_1, date(2026, 9, 28)), ("not_met", date(2026, 9, 29), TODAY)]),
        ("new", [("not_met", JUNE_1, TODAY)]),
    ],
)
def test_only_an_existing_sources_added_vent_has_120_days(plant, age, expected):
    plants.save(plants.get(Source), age=age, thermoplastic="ABS", corrects=True)
    plants.retire(limitation())
    plants.save(vent("V-201"), started_on=JUNE_1)
    assert states("V-201", LIMITED) == expected


def test_a_vent_added_shortly_before_the_records_start_keeps_its_120_days(plant):
    plants.save(vent("V-201"), started_on=date(2025, 11, 1))
    assert timelines([vent("V-201")])[vent("V-201").pk].compliance_date(TODAY) == date(2026, 3, 1)


def test_a_vent_that_awaits_its_first_calculation_is_undetermined(plant):
    plants.save(BatchVent(unit_operation=vent("V-201").unit_operation, name="V-202"), run_jobs=False)
    assert states("V-202", DETERMINED) == [("undetermined", MAY_16, TODAY)]
    plants.work()
    assert judged("V-202", DETERMINED)[0].remedy.label == "Enter the batches a year of V-202"


@pytest.mark.parametrize("batches", [620, 4], ids=["Group 2", "small stream"])
def test_constants_used_outside_their_range_show_no_status_that_spares_a_vent_control(plant, batches):
    plants.save(vent("V-201"), batches_per_year=batches, corrects=True)
    plants.save(plants.get(Chemical, "acrylonitrile"), maximum_temperature="0 °C", corrects=True)
    assert states("V-201", DETERMINED) == [("undetermined", MAY_16, TODAY)]
    (doubt,) = judged("V-201", DETERMINED)
    assert "outside their range" in doubt.detail
    assert "acrylonitrile" in doubt.confidential_detail
    assert "acrylonitrile" not in doubt.detail
    assert states("V-101", DETERMINED) == [("met", MAY_16, TODAY)]  # It is controlled in either group.


def test_a_vent_at_design_capacity_is_exempt_from_a_limitation_only_with_its_documentation(plant):
    assert states("V-401", "design_capacity") == [("undetermined", MAY_16, TODAY)]
    assert states("V-201", "design_capacity") == []
    plants.save(vent("V-401"), design_capacity="Four fillings a day, by the pump's rating.", corrects=True)
    assert states("V-401", "design_capacity") == [("met", MAY_16, TODAY)]
    plants.save(vent("V-401"), option="mass_input_limitation", design_capacity="", on=JUNE_1)
    assert states("V-401", "design_capacity") == [("met", MAY_16, MAY_31)]


def test_a_limitation_that_is_only_tracked_is_not_judged(plant):
    plants.save(vent("V-201"), option="design_capacity", corrects=True)
    assert states("V-201", LIMITED) == states("V-201", "mass_input") == []
    assert standing("V-201").mass_input.state == "does_not_apply"


def test_a_log_far_beyond_the_design_capacity_leaves_the_group_undetermined(plant):
    """1,460 batches emit 1,105.14 kg, so it takes 15,589 to pass 11,800 kg."""
    count("2026-12-01", "2026-12-01", 15_588, recipe="Recycle blend")
    assert states("V-401", DETERMINED) == [("met", MAY_16, TODAY)]
    count("2026-12-21", "2026-12-21", 1, recipe="Recycle blend")
    assert states("V-401", DETERMINED)[-1] == ("undetermined", TODAY, TODAY)


def test_batches_after_the_last_day_in_service_are_undetermined_until_another_vent_takes_them(plant):
    plants.save(vent("V-201"), shut_down_on=MAY_31)
    count("2026-05-31", "2026-06-10", 11)
    count("2026-06-11", "2026-11-15", 0)
    assert states("V-201", DETERMINED) == [
        ("met", MAY_16, MAY_31),
        ("undetermined", JUNE_1, date(2026, 6, 10)),
    ]
    plants.save(BatchVent(unit_operation=vent("V-201").unit_operation, name="V-202", started_on=JUNE_1))
    assert states("V-201", DETERMINED) == [("met", MAY_16, MAY_31)]


@pytest.mark.parametrize(
    ("how", "first_day"),
    [
        ("correction", START),
        ("dismissed edit", JUNE_1),
        ("change at a new source", JUNE_1),
        ("change", date(2026, 9, 29)),
    ],
)
def test_only_a_process_change_at_an_existing_source_gives_a_group_1_vent_120_days(plant, how, first_day):
    if how == "change at a new source":
        plants.save(plants.get(Source), age="new", thermoplastic="ABS", corrects=True)
    if how == "correction":
        plants.save(vent("V-201"), batches_per_year=744, corrects=True)
    elif how == "dismissed edit":
        plants.save(vent("V-201"), batches_per_year=744, on=JUNE_1)
        plants.save(plants.get(SuspectedChange), dismissal="A mistake")
    else:
        apply(tried(JUNE_1, (vent("V-201"), {"batches_per_year": 744})))
    found = assess(plants.get(Source), Span(START, TODAY), only=vent("V-201"), continuing=False)
    assert Days.union(each.days for each in found if each.state.is_open) == Days(Span(first_day, TODAY))


def test_the_report_of_a_change_admits_a_limitation_that_it_leaves_too_high(plant):
    apply(
        tried(JUNE_1, (plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30"), {"duration": "28 min"}))
    )
    builder = drafting.read(offered("process_change")).builder
    assert [each.key for each in builder.requirements if each.state.is_open] == ["limitation_ceiling"]


@pytest.mark.long
def test_a_notifications_draft_has_the_group_of_the_day_on_which_it_is_certified(plant, clock):
    def headings(report):
        blocks = (block for section in report.document.content.sections for block in section.blocks)
        return [block.text for block in blocks if isinstance(block, Heading)]

    draft = drafted(offered("notification"))
    assert "V-201: Group 2" in headings(draft)
    clock.move_to(datetime(2026, 12, 22, 18, tzinfo=UTC))
    apply(tried(date(2026, 12, 22), (vent("V-201"), {"batches_per_year": 744})))
    assert checklists.checklist(draft)[0].blocks
    report = certified(drafted(offered("notification")))
    assert (report.pk, report.day) == (draft.pk, date(2026, 12, 22))
    assert "V-201: Group 1" in headings(report)
