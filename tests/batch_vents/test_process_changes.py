from datetime import date

import pytest

from compliance.batch_vents import process_changes
from compliance.batch_vents.models import (
    BatchVent,
    Episode,
    Limitation,
    PlannedProduction,
    ProcessChange,
    SuspectedChange,
)
from compliance.history.models import Entry
from compliance.jobs.models import Job
from compliance.obligations.models import Obligation
from compliance.plant.models import Mixture
from compliance.production.copying import copy_recipe
from compliance.production.models import Product, Recipe
from compliance.records.changes import Rejected, change
from compliance.tenancy.current import org_url
from tests import plants
from tests.batch_vents.vents import (
    V201_ANNUAL_KG,
    apply,
    duties,
    finding_keys,
    log,
    open_suspicions,
    standing,
    tried,
    vent,
)
from tests.pages import submit, text

APRIL_1 = date(2027, 4, 1)
DECEMBER_1 = date(2026, 12, 1)


def test_trying_shows_the_effect_and_changes_nothing(plant, staff):
    expansion = tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744}))
    entries = Entry.objects.count()
    page = text(staff.get(expansion.get_absolute_url()))
    assert page.index("A report is due before start-up, by January 31, 2027") < page.index(
        "Before Group 2 10,500"
    )
    assert "After Group 1 12,600" in page
    assert (Entry.objects.count(), Job.objects.count(), duties()) == (entries, 0, {})
    assert vent("V-201").batches_per_year == 620


def test_becoming_group_1(plant):
    apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744})))
    assert duties() == {
        "§63.1335(e)(7)(iv)": date(2027, 1, 31),  # 60 days before start-up
        "§63.1310(i)(2)": date(2027, 7, 30),  # 120 days after
        "§63.1327(b)": date(2027, 9, 28),  # 180 days after, which is later than July 14
    }
    day_before, from_then = standing("V-201", date(2027, 3, 31)), standing("V-201", APRIL_1)
    assert (day_before.outputs["group"], from_then.outputs["group"]) == (2, 1)
    assert from_then.outputs["annual_emissions_kg"] == pytest.approx(1.2 * V201_ANNUAL_KG)
    assert (bool(day_before.limitation), bool(from_then.limitation)) == (True, False)
    assert open_suspicions() == []


def test_crossing_the_level_as_group_2(plant):
    apply(
        tried(DECEMBER_1, (vent("V-201"), {"batches_per_year": 698}))
    )  # 11,821 kg; the cutoff is 0.06 scmm.
    assert standing("V-201").outputs["group"] == 2
    assert duties() == {
        "§63.1323(i)(3)": DECEMBER_1,
        "§63.1327(c)": date(2027, 5, 30),
        "§63.1323(i)(3)(ii)(C)": date(2027, 11, 16),
    }


def test_a_lower_limit_is_reported_and_adopting_it_closes_that_duty(plant):
    sweep = plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30")
    apply(tried(DECEMBER_1, (sweep, {"duration": "28 min"})))
    assert set(duties()) == {"§63.1323(i)(3)", "§63.1327(c)"}
    plants.save(Limitation(vent=vent("V-201"), counts="hap", effective_on=DECEMBER_1), limit="12000000 lb")
    assert [each.citation for each in Obligation.objects.exclude(closed_on=None)] == ["§63.1323(i)(3)"]


def test_no_report_when_nothing_that_matters_changes(plant, staff):
    small = apply(tried(DECEMBER_1, (vent("V-201"), {"batches_per_year": 650})))
    assert duties() == {}
    assert "No report is due" in text(staff.get(small.get_absolute_url()))


def test_falling_to_group_2_keeps_the_duties_until_notice(plant):
    plan = plants.get(PlannedProduction, unit_operation__name="R-101", product__name="SAN")
    apply(tried(DECEMBER_1, (plan, {"batches_per_year": 100})))
    assert duties() == {"§63.1335(e)(6)(iii)(D)(2)": None}
    assert "notice_pending" in finding_keys("V-101")
    plants.save(plants.get(Obligation, due_on=None), closed_on=date(2026, 12, 20), closed_by="Letter")
    assert "notice_pending" not in finding_keys("V-101")


def test_a_shared_mixture_reaches_each_vent_that_uses_it(plant):
    outcome = process_changes.outcome_of(tried(APRIL_1, (plants.get(Mixture, "Feed 30"), {"basis": "mole"})))
    assert [effect.vent for effect in outcome.effects] == ["V-101", "V-201"]


def test_it_cannot_be_applied_twice(plant):
    done = apply(tried(DECEMBER_1, (vent("V-201"), {"batches_per_year": 650})))
    with pytest.raises(Rejected, match="already been applied"):
        apply(done)


def test_an_earlier_change_takes_over_the_duties_that_it_brings(plant):
    later = apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 800})))
    apply(tried(DECEMBER_1, (vent("V-201"), {"batches_per_year": 744}), name="Earlier"))
    assert duties()["§63.1310(i)(2)"] == date(2027, 3, 31)
    (effect,) = process_changes.outcome_of(later).effects
    assert (effect.before.group, effect.after.group, effect.duties) == (1, 1, [])


def test_changes_of_one_day_have_each_duty_once(plant):
    first = apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744})))
    apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 800}), name="More"))
    made = Obligation.objects.filter(origin_type__startswith="batch_vents")
    assert [each.origin_id for each in made] == [first.pk] * 3


def test_the_trial_foretells_the_outcome(plant):
    expansion = tried(
        APRIL_1,
        (vent("V-201"), {"batches_per_year": 744}),
        (plants.get(Mixture, "Feed 30"), {"basis": "mole"}),
    )
    foretold = process_changes.outcome_of(expansion)
    found = process_changes.outcome_of(apply(expansion))
    assert found.effects == foretold.effects
    assert [step.differences for step in found.steps] == [step.differences for step in foretold.steps]


def test_the_upcoming_determination_is_the_next_with_another_group(plant):
    for day, batches in ((date(2027, 2, 1), 630), (APRIL_1, 744), (date(2027, 6, 1), 800)):
        plants.save(vent("V-201"), batches_per_year=batches, on=day)
    assert standing("V-201").upcoming.effective_on == APRIL_1


def test_one_that_leaves_a_vent_incomplete_is_not_applied(plant):
    charge = plants.get(Episode, "Charge", recipe__name="BA-30")
    with pytest.raises(Rejected, match="V-201 would be incomplete"):
        apply(tried(APRIL_1, (vent("V-201"), {"batches_per_year": 744}), (charge, {"flow": None})))
    assert vent("V-201").batches_per_year == 620


def test_proposing_through_the_records_own_form(plant, staff):
    expansion, charge = tried(APRIL_1), plants.get(Episode, "Charge", recipe__name="BA-30")
    url = org_url("processchange-propose", pk=expansion.pk, slug="episodes", record=charge.pk)
    assert "boils" in submit(staff, url, temperature="400").context["editor"].form.errors["temperature"][0]
    submit(staff, url, volume="3000")
    submit(staff, url, temperature="90")  # The form opens with the earlier proposal in it.
    page = text(staff.get(expansion.get_absolute_url()))
    assert "Temperature 86 °F 90 °F Volume 2800 gal 3000 gal" in page
    assert plants.get(Episode, pk=charge.pk).version == charge.version

    staff.post(org_url("proposededit-withdraw", pk=expansion.proposals.get().pk))
    assert process_changes.outcome_of(expansion).effects == []


def test_proposing_to_add_and_to_retire(plant, staff):
    expansion, recipe = tried(APRIL_1), plants.get(Recipe, "Recycle blend")
    propose = {"pk": expansion.pk, "slug": "episodes"}
    assessed = {
        "type": "engineering_assessment",
        "ground": "approval",
        "approval": "Letter",
        "documentation": "Balance",
    }
    submit(
        staff,
        org_url("processchange-propose", **propose),
        vent=vent("V-401").pk,
        recipe=recipe.pk,
        name="Clean",
        assessed_emissions="2 kg",
        **assessed,
    )
    submit(
        staff,
        org_url("processchange-propose", record=plants.get(Episode, recipe=recipe).pk, **propose),
        retire="1",
    )
    apply(expansion)
    assert standing("V-401", APRIL_1).outputs["annual_emissions_kg"] == 2 * 1460


def test_an_edit_that_changes_the_group_is_suspected_and_can_be_recorded(plant, staff):
    plants.save(vent("V-201"), batches_per_year=744)
    assert open_suspicions() == ["V-201 went from Group 2 to Group 1"]
    staff.post(org_url("suspectedchange-record", pk=plants.get(SuspectedChange).pk))
    assert len(open_suspicions()) == 1
    apply(plants.get(ProcessChange))
    assert open_suspicions() == []
    assert duties()["§63.1310(i)(2)"] == date(2027, 4, 20)


def test_a_batch_with_more_hap_than_the_recipe_used_is_suspected(plant):
    with change(plants.TESTER) as edits:
        twin = copy_recipe(edits, plants.get(Recipe, "BA-30"), "BA-31")
    log("OP-24", "2026-12-01T08:00")
    log("BA-31", "2026-12-02T08:00")
    assert open_suspicions() == []
    plants.save(twin, hap_charged="19801 lb", corrects=True)
    log("BA-31", "2026-12-03T08:00")
    log("BA-31", "2026-12-04T08:00")
    assert open_suspicions() == ["BA-31 charges more HAP than the recipe in the determination"]

    plants.save(plants.get(SuspectedChange), dismissal="A wrong recipe code")
    log("OP-24", "2026-12-03T20:00")  # The log is screened again from that day.
    assert open_suspicions() == []
    log("BA-31", "2026-12-10T08:00")
    assert len(open_suspicions()) == 1


def test_a_batch_of_a_product_outside_the_mix_is_suspected(plant):
    recipe = Recipe(
        unit_operation=vent("V-301").unit_operation,
        product=plants.save(Product(name="ABS")),
        name="ABS beads",
    )
    plants.save(recipe, hap_charged="1 lb", material_charged="50000 lb")
    assert open_suspicions() == []
    log("ABS beads", "2026-12-03T08:00")
    assert open_suspicions() == ["ABS is outside the expected mix"]


def test_an_edit_dated_back_screens_each_vents_log_from_that_day(plant):
    for recipe in ("TP-25", "Terpolymer beads"):
        log(recipe, "2026-11-30T08:00")
    log("TP-25", "2026-12-01T08:00")
    log("Terpolymer beads", "2026-12-05T08:00")
    log("Terpolymer beads", "2026-12-07T08:00")
    with change(plants.TESTER, effective_on=DECEMBER_1) as edits:
        for share in PlannedProduction.objects.filter(product__name="MMA-SAN terpolymer"):
            edits.retire(share)
    plants.work()
    found = SuspectedChange.objects.exclude(recipe=None)
    assert sorted(found.values_list("vent__name", "recipe__name", "first_day", "last_day")) == [
        ("V-101", "TP-25", DECEMBER_1, DECEMBER_1),
        ("V-301", "Terpolymer beads", date(2026, 12, 5), date(2026, 12, 7)),
    ]
    assert all(each.determination == standing(each.vent.name).determination for each in found)


def test_an_added_group_1_vent_brings_the_report_before_start_up(plant):
    recipe = plants.get(Recipe, "Recycle blend")
    added = BatchVent(
        unit_operation=recipe.unit_operation, name="V-402", option="control_undetermined", started_on=APRIL_1
    )
    plants.save(added)
    assert duties() == {"§63.1335(e)(7)(iv)": date(2027, 1, 31), "§63.1310(i)(2)": date(2027, 7, 30)}
    plants.retire(vent("V-402"))
    assert duties() == {}


def test_an_added_group_2_vent_brings_it_too(plant):
    plants.save(vent("V-401"), started_on=APRIL_1)
    assert duties()["§63.1335(e)(7)(iv)"] == date(2027, 1, 31)


def test_lowering_the_limit_ahead_of_the_change_does_not_cancel_its_report(plant):
    plants.save(
        Limitation(vent=vent("V-201"), counts="hap", effective_on=date(2026, 11, 25)), limit="12000000 lb"
    )
    apply(
        tried(
            DECEMBER_1, (plants.get(Episode, "Nitrogen sweep", recipe__name="BA-30"), {"duration": "28 min"})
        )
    )
    assert "§63.1327(c)" in duties()


def test_coming_under_a_limitation_is_reported(plant):
    apply(tried(DECEMBER_1, (vent("V-401"), {"option": "mass_input_limitation"})))
    assert set(duties()) == {"§63.1323(i)(3)", "§63.1327(c)"}


def test_an_edit_cannot_shed_the_group_1_duties(plant):
    plants.save(
        plants.get(PlannedProduction, unit_operation__name="R-101", product__name="SAN"), batches_per_year=100
    )
    assert "notice_pending" in finding_keys("V-101")
    assert standing("V-101").suspected_changes
