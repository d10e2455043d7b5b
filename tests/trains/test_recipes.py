"""One recipe through several vessels and a train, as each vent's determination reads it."""

from datetime import date

import pytest

from compliance.batch_vents.models import BatchVent, Episode, EpisodeValue
from compliance.imports import exporting
from compliance.imports.answers import Answers
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.production.models import Recipe, RecipeEquipment
from compliance.records.changes import Rejected, change
from compliance.tenancy.current import tenant
from tests import plants
from tests.batch_vents.vents import apply, tried
from tests.trains import plant
from tests.trains.plant import cycles, operation, step, vent

pytestmark = pytest.mark.usefixtures("train")
MARCH = date(2026, 3, 1)


def in_vessel(name, **values):
    return {"vessel_values": [EpisodeValue(vessel=operation(name), **values)]}


def member(name):
    return plants.get(RecipeEquipment, equipment__name=name)


def refusal(record, parts=None, **values):
    with pytest.raises(Rejected) as rejected:
        plants.save(record, parts, **values)
    return rejected.value.problems[0][1:]


def test_each_vent_has_its_own_steps_at_its_vessels_size():
    assert [cycles(name) for name in ("V-1", "V-2", "V-3")] == [{"Grade A": m3} for m3 in (20, 20, 30)]
    assert cycles("V-T") == {"Grade A": 22, "Grade A from R-3": 33}


def test_downstream_charges_are_the_whole_batch_until_the_train_says_less():
    def charges(name):
        outputs = vent(name).determinations.get().outputs
        return [(own["hap_charged_kg"], own["material_charged_kg"]) for own in outputs["recipes"]]

    assert charges("V-T") == [(10_000, 20_000), (15_000, 30_000)]
    assert charges("V-D") == [(50, 9500), (75, 14_250)]


def test_one_edit_of_a_step_reaches_every_vessel_from_its_day():
    plants.save(step("Charge"), volume="24 m3", on=MARCH)
    assert [cycles(name) for name in ("V-2", "V-3")] == [{"Grade A": 24}, {"Grade A": 36}]
    assert cycles("V-3", date(2026, 2, 28)) == {"Grade A": 30}


def test_a_process_change_of_a_step_is_that_of_each_vent_it_reaches():
    made = apply(tried(MARCH, (step("Charge"), {"volume": "24 m3"})))
    assert sorted(own.vent.name for own in made.determinations.all()) == ["V-1", "V-2", "V-3"]


def test_a_value_can_differ_by_vessel():
    plants.save(step("Charge"), in_vessel("R-3", quantity="volume", value="25 m3"))
    plants.save(step("Transfer"), in_vessel("R-2", quantity="volume", value="21 m3"))
    assert (cycles("V-2"), cycles("V-3")) == ({"Grade A": 20}, {"Grade A": 25})
    assert cycles("V-T") == {"Grade A": 22, "Grade A from R-2": 21, "Grade A from R-3": 33}


def test_a_vessels_volume_and_batch_size_reach_the_whole_train():
    plants.save(operation("R-3"), volume="80 m3")
    assert cycles("V-D")["Grade A from R-3"] == 24
    plants.save(member("R-3"), batch_size=125)
    assert cycles("V-D")["Grade A from R-3"] == 15


def test_a_vessel_with_two_vents_is_incomplete_until_the_step_names_one():
    second = plants.save(BatchVent(unit_operation=operation("R-2"), name="V-2B", batches_per_year=500))
    assert cycles("V-2") == {"Grade A": None}
    plants.save(step("Charge"), in_vessel("R-2", vent=second))
    assert (cycles("V-2"), cycles("V-2B")) == ({"Grade A": None}, {"Grade A": 20})


def test_equipment_that_leaves_the_train_keeps_its_past():
    plants.retire(member("R-3"), on=MARCH)
    assert (cycles("V-3"), cycles("V-T")) == ({}, {"Grade A": 22})
    assert cycles("V-3", date(2026, 2, 28)) == {"Grade A": 30}


@pytest.mark.parametrize("again", ["R-1", "R-2", "T-1"])
def test_a_train_that_loops_is_refused_at_the_field(again):
    stage = RecipeEquipment(recipe=plants.get(Recipe), equipment=operation(again), role="downstream")
    assert refusal(stage, position=3) == (
        "equipment",
        f"Grade A is already in {again}, so its train would loop.",
    )


@pytest.mark.parametrize(
    ("vessel", "values", "field"),
    [
        ("T-1", {"quantity": "volume", "value": "1 m3"}, "vessel"),
        ("R-2", {"quantity": "volume", "value": "25"}, "value"),
        ("R-2", {"quantity": "volume", "value": "-1 m3"}, "value"),
        ("R-2", {"value": "25 m3"}, "quantity"),
        ("R-2", {"quantity": "purge_volumes", "value": "3"}, ""),
    ],
)
def test_a_value_with_no_meaning_is_refused_at_its_field(vessel, values, field):
    assert refusal(step("Charge"), in_vessel(vessel, **values))[0] == field


def test_a_vessel_has_one_value_of_a_quantity():
    lines = [EpisodeValue(vessel=operation("R-2"), quantity="volume", value=f"{m3} m3") for m3 in (18, 19)]
    assert refusal(step("Charge"), {"vessel_values": lines}) == ("", "The volume for R-2 is given twice.")


@pytest.mark.long
def test_the_workbook_carries_a_train():
    lines = [*in_vessel("R-3", quantity="volume", value="25 m3")["vessel_values"]]
    lines.append(EpisodeValue(vessel=operation("R-2"), vent=vent("V-2")))
    plants.save(step("Charge"), {"vessel_values": lines})
    plants.save(step("Load"), in_vessel("R-2", quantity="volume", value="11 m3"))
    plant.log("L1", "R-3", "2026-12-01 08:00", product_yield="13000 kg")
    before = {name: cycles(name) for name in ("V-2", "V-3", "V-D")}
    workbook = exporting.of_organization(plants.TESTER)
    with tenant(plants.organization("other")):
        with change(plants.TESTER) as edits:
            Loader(files.File(workbook.name, workbook.content)).load(edits)
        plants.work()
        assert {name: cycles(name) for name in before} == before
        assert plants.get(Episode, "Charge").vessel_values.get(vessel__name="R-2").vent.name == "V-2"


def test_a_process_change_of_a_vessels_batch_size_reaches_its_train():
    made = apply(tried(MARCH, (member("R-3"), {"batch_size": 125})))
    assert sorted(own.vent.name for own in made.determinations.all()) == ["V-3", "V-D", "V-T"]
    assert (cycles("V-3", date(2026, 2, 28)), cycles("V-3", MARCH)) == ({"Grade A": 30}, {"Grade A": 25})


def test_a_step_number_names_the_episode_where_nothing_else_does(train):
    """As the first release read that heading."""
    rest = "Type,Mixture,Temperature (K),Pressure (kPa),Volume (m3)", "vapor displacement,Feed,300,101.325,5"
    plant.load(episodes=[f"Vent,Recipe,Step number,{rest[0]}", f"V-1,Grade A,4a,{rest[1]}"])
    plant.load(episodes=[f"Vent,Recipe,Step,Step number,{rest[0]}", f"V-1,Grade A,Rinse,5,{rest[1]}"])
    assert (plant.step("4a").position, plant.step("Rinse").position) == (None, 5)
    plant.load(sheet=[f"Vent,Recipe,Step number,{rest[0]}", f"V-1,Grade A,7,{rest[1]}"])
    assert plant.step("7").position is None


@pytest.mark.parametrize(("told", "name"), [("skip", "Rinse"), ("Episode", "5")])
def test_what_a_saved_mapping_says_of_a_step_number_still_holds(train, told, name):
    columns = {"episodes:Step number": told} | ({"episodes:Step": "skip"} if name == "5" else {})
    table = (
        "Vent,Recipe,Step,Step number,Type,Documentation\nV-T,Grade A,Rinse,5,engineering assessment,A log"
    )
    table = table.replace("Documentation", "Documentation,Assessed emissions (kg),Ground,Approval")
    bundle = files.bundle("tables", [files.File("episodes.csv", f"{table},1,approval,A letter".encode())])
    with change(plants.TESTER) as edits:
        Loader(bundle, Answers(columns=columns)).load(edits)
    assert plant.step(name).position is None
