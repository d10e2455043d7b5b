"""Suspicions, limitations, duties and compliance dates follow the dated records, and so agree."""

from datetime import date

import pytest

from compliance.batch_vents import process_changes
from compliance.batch_vents.models import Episode, Limitation, ProcessChange, SuspectedChange
from compliance.obligations.models import Notice
from compliance.plant.models import Chemical, Source
from compliance.production.copying import copy_recipe
from compliance.production.models import Batch, Recipe
from compliance.records.changes import Change, Rejected, change
from compliance.records.dates.days import for_editing
from compliance.tenancy.current import org_url
from tests import plants
from tests.batch_vents.logs import edit_url
from tests.batch_vents.vents import (
    apply,
    duties,
    finding_keys,
    groups,
    log,
    open_suspicions,
    standing,
    tried,
    vent,
)
from tests.pages import submit, text

START, JUNE, OCTOBER_21 = date(2025, 11, 16), date(2026, 6, 1), date(2026, 10, 21)
TODAY, APRIL_1 = date(2026, 12, 21), date(2027, 4, 1)
COMPLY = "§63.1310(i)(2)"


def styrene():
    return plants.get(Chemical, "styrene")


def volatile():
    """Ten times styrene's vapor pressure, which takes V-201 well over 11,800 kg/yr."""
    return {"antoine_a": styrene().antoine_a + 1, "confirmation": "Measured"}


def page(client):
    return text(client.get(vent("V-201").get_absolute_url()))


def notices():
    return [
        (each.name, each.body) for each in Notice.objects.filter(name__startswith="V-201 is").order_by("pk")
    ]


@pytest.mark.parametrize("starts_on", [OCTOBER_21, APRIL_1])
def test_a_correction_reaches_the_days_before_an_applied_change(plant, starts_on):
    apply(tried(starts_on, (vent("V-201"), {"batches_per_year": 744})))
    plants.save(styrene(), corrects=True, **volatile())
    assert groups("V-201") == [(START, 1), (starts_on, 1)]
    assert COMPLY not in duties()
    assert standing("V-201").timeline.compliance_date(APRIL_1) <= START


def test_a_chemicals_form_corrects_the_days_before_a_planned_change(plant, staff):
    apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744})))
    typed = volatile() | {"corrects": "True", "effective_on": "2026-06-01"}
    assert submit(staff, edit_url(styrene()), **typed).status_code == 302
    plants.work()
    assert groups("V-201") == [(START, 1), (APRIL_1, 1)]
    assert "more batches" not in page(staff)


def test_a_suspicion_closes_when_the_form_takes_its_cause_back(plant, staff):
    right = styrene().antoine_a
    submit(staff, edit_url(styrene()), corrects="False", effective_on="2026-06-01", **volatile())
    plants.work()
    assert [each.first_day for each in standing("V-201").suspected_changes] == [JUNE]
    submit(staff, edit_url(styrene()), corrects="True", antoine_a=right)
    plants.work()
    assert (groups("V-201"), open_suspicions()) == ([(START, 2)], [])
    assert "Group 1 duties" not in page(staff)


def test_the_history_shows_a_dated_change_that_came_with_a_new_name(plant, staff):
    recipe = plants.get(Recipe, "BA-30")
    submit(staff, edit_url(recipe), name="BA-31", hap_charged="19000", effective_on="2026-10-21")
    history = text(staff.get(org_url("recipe-history", pk=recipe.pk)))
    for words in ("takes effect October 21, 2026", "Name BA-30 BA-31", "HAP charged 19,800 lb 19,000 lb"):
        assert words in history


def test_an_edit_can_be_dated_before_an_applied_change(plant):
    apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744})))
    plants.save(vent("V-201"), batches_per_year=600, on=JUNE)
    assert groups("V-201") == [(START, 2), (JUNE, 2), (APRIL_1, 1)]
    assert duties()[COMPLY] == date(2027, 7, 30)


def test_a_correction_gets_a_notice_but_no_suspicion_and_no_time(plant, staff):
    plants.save(vent("V-201"), batches_per_year=744, corrects=True)
    assert (groups("V-201"), open_suspicions(), duties()) == ([(START, 1)], [], {})
    assert standing("V-201").timeline.compliance_date(TODAY) <= START
    assert "more batches" not in page(staff)
    ((name, body),) = notices()
    assert name == "V-201 is Group 1 from November 16, 2025"
    assert body.startswith("It was Group 2. The records were corrected.")


def test_a_suspected_edit_that_is_recorded_holds_from_the_start_up(plant, staff):
    plants.save(vent("V-201"), batches_per_year=744)
    recorded = staff.post(org_url("suspectedchange-record", pk=plants.get(SuspectedChange).pk))
    submit(staff, recorded.url, starts_on="2026-10-21")
    submit(staff, org_url("processchange-apply", pk=plants.get(ProcessChange).pk))
    plants.work()
    due = date(2027, 2, 18)  # 120 days after October 21.
    assert (groups("V-201"), open_suspicions()) == ([(START, 2), (OCTOBER_21, 1)], [])
    assert duties()[COMPLY] == standing("V-201").timeline.compliance_date(TODAY) == due
    assert "Group 1 since October 21, 2026. Its compliance date is February 18, 2027." in page(staff)


def test_a_suspected_edit_can_be_put_down_to_a_change_that_is_already_applied(plant):
    made = apply(tried(OCTOBER_21, (vent("V-201"), {"description": "Three shifts"})))
    plants.save(vent("V-201"), batches_per_year=744)
    plants.save(plants.get(SuspectedChange), process_change=made)
    assert (groups("V-201"), duties()[COMPLY]) == ([(START, 2), (OCTOBER_21, 1)], date(2027, 2, 18))


def test_a_suspected_edit_does_not_move_past_another_of_its_field(plant):
    plants.save(vent("V-201"), batches_per_year=630, on=date(2026, 11, 1))
    plants.save(vent("V-201"), batches_per_year=744)
    with change(plants.TESTER) as edits:
        process_changes.start_from(edits, plants.get(SuspectedChange))
    with pytest.raises(Rejected, match="V-201 changed again on November 1, 2026"):
        apply(plants.save(plants.get(ProcessChange), starts_on=OCTOBER_21))


def test_a_trial_sees_that_a_suspected_edit_cannot_move_to_an_applied_change(plant):
    made = apply(tried(OCTOBER_21, (vent("V-201"), {"description": "Three shifts"})))
    plants.save(vent("V-201"), batches_per_year=630, on=date(2026, 11, 1))
    plants.save(vent("V-201"), batches_per_year=744)
    edits = Change(plants.TESTER)
    edits.save(plants.fill(plants.get(SuspectedChange), process_change=made))
    with pytest.raises(Rejected, match="V-201 changed again on November 1, 2026"):
        edits.check()


def test_suspicions_close_when_an_edit_is_dated_back_and_then_undone(plant):
    right, wrong = styrene().antoine_a, volatile()
    plants.save(styrene(), **wrong)
    plants.save(for_editing(styrene(), JUNE), on=JUNE, **wrong | {"confirmation": "Measured in June"})
    assert [each.first_day for each in standing("V-201").suspected_changes] == [JUNE]
    plants.save(styrene(), antoine_a=right, corrects=True)
    assert (groups("V-201"), open_suspicions(), duties()) == ([(START, 2)], [], {})
    assert "notice_pending" not in finding_keys("V-201")


def test_a_suspicion_follows_the_batches_that_raised_it(plant):
    with change(plants.TESTER) as edits:
        twin = copy_recipe(edits, plants.get(Recipe, "BA-30"), "BA-31")
    plants.save(twin, hap_charged="19801 lb", corrects=True)
    first, _ = log("BA-31", "2026-12-03T08:00"), log("BA-31", "2026-12-04T08:00")
    plants.retire(first)
    assert [each.first_day for each in standing("V-201").suspected_changes] == [date(2026, 12, 4)]
    plants.save(plants.get(Recipe, "BA-31"), hap_charged="19000 lb", corrects=True)
    assert open_suspicions() == []
    plants.save(plants.get(Recipe, "BA-31"), hap_charged="19801 lb", on=date(2026, 12, 4))
    assert len(open_suspicions()) == 1
    plants.retire(plants.get(Batch))
    assert open_suspicions() == []


@pytest.mark.parametrize("dismissal", ["", "An upset"])
def test_a_suspicion_keeps_its_state_and_points_at_a_determination_in_force(plant, dismissal):
    plants.save(vent("V-201"), batches_per_year=744, on=JUNE)
    plants.save(plants.get(SuspectedChange), dismissal=dismissal)
    plants.save(for_editing(vent("V-201"), START), batches_per_year=600, on=START, corrects=True)
    suspicion = plants.get(SuspectedChange)
    assert (suspicion.dismissal, suspicion.determination) == (dismissal, standing("V-201").history[0])


def test_adopting_the_lower_limitation_does_not_answer_the_suspicion(plant):
    plants.save(plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30"), duration="28 min")
    plants.save(Limitation(vent=vent("V-201"), counts="hap", effective_on=TODAY), limit="12000000 lb")
    assert open_suspicions() == ["The limitation of V-201 has to decrease"]


def test_a_dismissed_rise_has_no_time_to_comply_and_no_limitation(plant, staff):
    plants.save(vent("V-201"), batches_per_year=744, on=OCTOBER_21)
    plants.save(plants.get(SuspectedChange), dismissal="An upset")
    assert duties() == {COMPLY: OCTOBER_21}
    assert standing("V-201").timeline.compliance_date(TODAY) == OCTOBER_21
    shown = page(staff)
    assert "Its compliance date is October 21, 2026, because no process change is on record" in shown
    assert "later batches count against none" in shown
    assert "more batches" not in shown


def test_a_limitation_adopted_after_the_start_up_allows_no_batches(plant, staff):
    plants.save(Limitation(vent=vent("V-201"), counts="hap", effective_on=date(2026, 11, 16)), limit="1e7 lb")
    apply(tried(OCTOBER_21, (vent("V-201"), {"batches_per_year": 744})))
    assert standing("V-201").limitation is None
    assert standing("V-201", date(2026, 10, 20)).limitation
    assert "more batches" not in page(staff)


def test_a_new_source_complies_at_start_up(plant):
    plants.save(plants.get(Source), age="new", thermoplastic="ABS", corrects=True)
    apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744})))
    assert duties()[COMPLY] == APRIL_1
    assert standing("V-201").timeline.compliance_date(APRIL_1) == APRIL_1


def test_a_vent_that_kept_its_group_1_duties_gains_no_time_by_rising_again(plant):
    plants.save(vent("V-201"), batches_per_year=744, corrects=True)
    apply(tried(OCTOBER_21, (vent("V-201"), {"batches_per_year": 620}), name="Slowdown"))
    apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744})))
    assert duties()[COMPLY] == standing("V-201").timeline.compliance_date(APRIL_1) == APRIL_1
