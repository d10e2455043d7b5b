from datetime import date, timedelta

import pytest

from compliance.batch_vents import determinations
from compliance.batch_vents.models import (
    BatchVent,
    Concentration,
    Determination,
    Episode,
    FlowReading,
    SuspectedChange,
)
from compliance.history.models import Entry
from compliance.jobs.models import Job
from compliance.plant.models import Chemical, Component, Mixture, Source, UnitOperation
from compliance.production.copying import copy_recipe
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from compliance.records.current import current
from compliance.records.dates.days import for_editing
from compliance.results import updating
from compliance.tenancy.current import org_url
from tests import plants
from tests.batch_vents.vents import V201_ANNUAL_KG, V201_CYCLE_KG, finding_keys, standing, vent
from tests.pages import text

TODAY = date(2026, 12, 21)


def annual(name, on=None):
    return standing(name, on).outputs["annual_emissions_kg"]


@pytest.mark.parametrize(
    ("model", "name", "values", "affected"),
    [
        (Chemical, "methyl methacrylate", {"antoine_a": 8.2}, {"V-101"}),
        (Chemical, "acetone", {"molecular_weight": 58.1}, {"V-401"}),
        (Chemical, "styrene", {"molecular_weight": 104.2}, {"V-101", "V-201", "V-301", "V-401"}),
        (Chemical, "styrene", {"role_basis": "Checked"}, set()),
        (Mixture, "Feed 30", {"basis": "mole"}, {"V-101", "V-201"}),
        (Recipe, "SAN beads", {"material_charged": "52500 lb"}, {"V-301"}),
        (BatchVent, "V-201", {"description": "Renamed"}, set()),
        (Source, "SAN resins", {"permit": "O-1"}, set()),
    ],
)
def test_exactly_the_affected_vents_are_recomputed(plant, model, name, values, affected):
    newest = Determination.objects.first().pk
    plants.save(plants.get(model, name), run_jobs=False, **values)
    assert {each.name for each in current(BatchVent) if standing(each.name).recalculating} >= affected
    plants.work()
    assert {each.vent.name for each in Determination.objects.filter(pk__gt=newest)} == affected


def test_the_page_says_recalculating_until_the_worker_is_done(plant, staff):
    plants.save(vent("V-201"), batches_per_year=310, run_jobs=False)
    assert "Recalculating" in text(staff.get(vent("V-201").get_absolute_url()))
    plants.work()
    page = text(staff.get(vent("V-201").get_absolute_url()))
    assert "Recalculating" not in page
    assert "Annual emissions of 5,250 kg are below the level" in page


def test_a_job_is_safe_to_run_twice(plant):
    plants.save(vent("V-201"), batches_per_year=310, run_jobs=False)
    arguments = Job.objects.get(handler="results.update").arguments
    plants.work()
    plants.save(vent("V-201"), batches_per_year=155)
    entries = Entry.objects.count()
    updating.update([arguments])
    assert Entry.objects.count() == entries
    assert annual("V-201") == pytest.approx(V201_ANNUAL_KG / 4)


def test_a_late_worker_gives_each_edit_its_own_day(plant, clock):
    plants.save(vent("V-201"), batches_per_year=310, run_jobs=False)
    clock.shift(timedelta(days=2))
    plants.save(vent("V-201"), batches_per_year=620, run_jobs=False)
    plants.work()
    shares = [annual("V-201", TODAY + timedelta(days)) / V201_ANNUAL_KG for days in (-1, 0, 1, 2)]
    assert shares == pytest.approx([1, 0.5, 0.5, 1])


def test_an_edit_reaches_back_to_its_date(plant):
    plants.save(vent("V-201"), batches_per_year=310, on=date(2026, 6, 1))
    assert annual("V-201", date(2026, 5, 31)) == pytest.approx(V201_ANNUAL_KG)
    assert annual("V-201", date(2026, 6, 1)) == pytest.approx(V201_ANNUAL_KG / 2)


def test_a_plain_edit_can_be_dated_ahead(plant):
    plants.save(vent("V-201"), batches_per_year=310, on=date(2027, 1, 1))
    assert annual("V-201", date(2026, 12, 31)) == pytest.approx(V201_ANNUAL_KG)
    assert annual("V-201", date(2027, 1, 1)) == pytest.approx(V201_ANNUAL_KG / 2)


def test_a_vent_being_set_up_is_corrected_from_its_start(plant):
    recipe = plants.get(Recipe, "Recycle blend")
    new = plants.save(BatchVent(unit_operation=recipe.unit_operation, name="V-402", batches_per_year=1000))
    assert standing("V-402").as_json() == {
        "vent": "V-402",
        "group": None,
        "incomplete": ["Recycle blend: No episode is described for this recipe at this vent."],
    }
    for name in ("First", "Second"):
        episode = Episode(
            vent=new,
            recipe=recipe,
            name=name,
            type="engineering_assessment",
            ground="approval",
            approval="Letter",
            documentation="Balance",
        )
        plants.save(episode, assessed_emissions="10 kg", duration="1 h", flow="1 scmm")
    assert standing("V-402", date(2025, 11, 16)).as_json()["group"] == 1
    assert not SuspectedChange.objects.exists()


def test_an_edit_that_makes_a_liquid_boil_leaves_the_vent_without_a_group(plant):
    propane = plants.save(Chemical(name="propane"))
    plants.save(
        plants.get(Mixture, "Recycled monomer"), {"components": [Component(chemical=propane, percent=100)]}
    )
    status = standing("V-401").as_json()
    assert status["group"] is None
    assert status["incomplete"][0].startswith("Recycle blend, Charge: The liquid boils")


def test_a_missing_flow_matters_only_above_the_level(plant):
    plants.save(plants.get(Episode, "Charge", recipe__name="BA-30"), flow=None)
    assert standing("V-201").outputs["group"] == 2
    plants.save(vent("V-201"), batches_per_year=800)
    assert "BA-30, Charge" in standing("V-201").as_json()["incomplete"][0]


@pytest.mark.parametrize(
    ("name", "option", "paragraph"),
    [
        ("V-201", "mass_input_limitation", "§63.1322(g)(1)"),
        ("V-201", "group_2_limitation", "§63.1322(g)(2)"),
        ("V-201", "control", "§63.1322(g)(3)"),
        ("V-201", "design_capacity", "§63.1322(h)"),
        ("V-201", "control_undetermined", "§63.1323(a)(3)"),
        ("V-301", "mass_input_limitation", "§63.1322(f)(1)"),
        ("V-301", "control", "§63.1322(f)(2)"),
    ],
)
def test_each_compliance_option(plant, staff, name, option, paragraph):
    plants.save(vent(name), option=option)
    assert f"It is subject to {paragraph}" in text(staff.get(vent(name).get_absolute_url()))


def test_design_capacity_needs_the_highest_hap_recipe(plant):
    with pytest.raises(Rejected, match="needs the highest-HAP recipe"):
        plants.save(vent("V-301"), option="design_capacity")


@pytest.mark.parametrize(
    ("values", "group", "words"),
    [({"thermoplastic": "ASA/AMSAN"}, 1, "98 percent"), ({"age": "new"}, None, "84 percent")],
)
def test_sources_that_make_no_determination(plant, staff, values, group, words):
    plants.save(plants.get(Source), **values)
    for name in ("V-101", "V-201", "V-301", "V-401"):
        assert standing(name).outputs["group"] == group
        assert words in text(staff.get(vent(name).get_absolute_url()))


def test_the_higher_emitter_is_pointed_out(plant):
    assert "higher_emitter" in finding_keys("V-101")
    assert "higher_emitter" not in finding_keys("V-201")


def test_grab_samples_and_halogens_from_the_records(plant):
    solvent = plants.save(Chemical(name="methylene chloride", molecular_weight=84.93))
    lines = {
        "concentrations": [
            Concentration(chemical=solvent, concentration=ppmv, point=n) for n, ppmv in ((1, 3000), (2, 1000))
        ],
        "flow_readings": [FlowReading(point=n, flow=flow) for n, flow in ((1, 4.0), (2, 2.0))],
    }
    unused = dict.fromkeys(("mixture", "temperature", "pressure", "volume", "flow"))
    plants.save(
        plants.get(Episode, vent__name="V-401"), lines, type="grab_samples", duration="30 min", **unused
    )
    outputs = standing("V-401").outputs
    assert outputs["annual_emissions_kg"] == pytest.approx(
        1460 * 0.5 * 2.494e-6 * 84.93 * (3000 * 4 + 1000 * 2) / 2
    )
    assert outputs["halogen_kg_per_year"] == pytest.approx(0.022 * 2000 * 2 * 35.453 * 3)
    assert outputs["halogenated"]


def test_an_assessment_needs_its_ground(plant):
    unused = dict.fromkeys(("mixture", "temperature", "pressure", "volume"))
    assessed = {
        "type": "engineering_assessment",
        "ground": "episode_test",
        "assessed_emissions": "1 kg",
        "estimated_emissions": "10 lb",
    }
    with pytest.raises(Rejected, match="differs from the estimate by 20%") as refusal:
        plants.save(plants.get(Episode, vent__name="V-401"), test_emissions="12 lb", **assessed, **unused)
    assert refusal.value.problems[0].field == "test_emissions"
    plants.save(plants.get(Episode, vent__name="V-401"), test_emissions="12.1 lb", **assessed, **unused)
    assert annual("V-401") == 1460


def test_a_copied_recipe_has_every_episode_and_counts_only_in_production(plant):
    made = Determination.objects.count()
    with change(plants.TESTER) as edits:
        copy_recipe(edits, plants.get(Recipe, "SAN beads"), "Fine beads")
        twin = copy_recipe(edits, plants.get(Recipe, "BA-30"), "BA-31")
    plants.work()
    assert Determination.objects.count() == made
    for recipe in ("SAN beads", "Fine beads"):
        assert [
            each.concentration for each in plants.get(Episode, recipe__name=recipe).concentrations.all()
        ] == [82, 37]

    plants.save(twin, in_production=True, hap_charged="20000 lb")
    (used,) = (each for each in standing("V-201").outputs["recipes"] if each["batches_per_year"])
    assert (used["name"], used["cycle_emissions_kg"]) == ("BA-31", pytest.approx(V201_CYCLE_KG))


def test_two_vents_of_one_unit_operation_share_its_recipes(plant):
    second = plants.save(
        BatchVent(unit_operation=plants.get(UnitOperation, "R-201"), name="V-202", batches_per_year=620)
    )
    plants.save(
        Episode(
            vent=second,
            recipe=plants.get(Recipe, "BA-30"),
            name="None",
            type="no_venting",
            documentation="Valved off",
        )
    )
    assert (annual("V-202"), annual("V-201")) == (0, pytest.approx(V201_ANNUAL_KG))


def test_an_edit_saved_without_its_date_can_be_made_from_an_earlier_day(plant):
    plants.save(vent("V-201"), batches_per_year=310)
    plants.save(for_editing(vent("V-201"), date(2026, 6, 1)), batches_per_year=310, on=date(2026, 6, 1))
    assert annual("V-201", date(2026, 5, 31)) == pytest.approx(V201_ANNUAL_KG)
    assert annual("V-201", date(2026, 6, 1)) == pytest.approx(V201_ANNUAL_KG / 2)


def test_taking_back_a_slip_closes_its_suspicion(plant, staff):
    plants.save(vent("V-201"), batches_per_year=6200)
    assert "V-201 Group 1" in text(staff.get(org_url("batchvent-list")))
    plants.save(vent("V-201"), batches_per_year=620)
    assert "V-201 Group 2" in text(staff.get(org_url("batchvent-list")))
    assert [each.state for each in SuspectedChange.everything.all()] == ["Closed"]
    assert "notice_pending" not in finding_keys("V-201")


def test_a_history_decodes_only_the_outputs_that_are_read(plant):
    plants.save(vent("V-201"), batches_per_year=744)
    earlier, newest = determinations.histories([vent("V-201")])[vent("V-201").pk]
    assert determinations.last_complete([earlier, newest], date.max) == newest
    assert newest.outputs["annual_emissions_kg"] == pytest.approx(V201_ANNUAL_KG * 744 / 620, rel=1e-4)
    assert isinstance(vars(earlier)["outputs"], str)
    assert Determination.objects.defer("outputs").get(pk=newest.pk).outputs == newest.outputs
