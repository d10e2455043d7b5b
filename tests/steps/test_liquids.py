"""Liquids for which a mass balance has no answer until more is entered."""

from datetime import date

import pytest

from compliance.emissions.per_batch import PerBatch
from compliance.plant.models import Chemical, Component, Mixture, Source
from compliance.production.models import RecipeCharge
from compliance.records.changes import Rejected
from tests import pages
from tests.plants import get, save
from tests.steps import plant
from tests.steps.plant import pure_kpa, recipe, step
from tests.steps.reading import emissions, kg_of

pytestmark = pytest.mark.usefixtures("org")


@pytest.fixture
def set_ups():
    return {"org": plant.build}


@pytest.fixture
def polymer(org):
    return save(Chemical(name="Beads", molecular_weight=200_000, role="solid"), run_jobs=False)


def beads(polymer, **pentane):
    lines = [
        Component(chemical=polymer, percent=94),
        Component(chemical=get(Chemical, "pentane"), percent=6, **pentane),
    ]
    return save(Mixture(name=f"Beads {pentane}"), {"components": lines}, run_jobs=False)


def test_charges_that_leave_a_solvent_in_a_polymer_are_refused(polymer):
    charges = [
        RecipeCharge(step=own.step, chemical=own.chemical, mass=own.mass, change=own.change)
        for own in recipe().charges.all()
    ]
    charges += [
        RecipeCharge(step=5, chemical=get(Chemical, "styrene"), mass=9990, change="removed"),
        RecipeCharge(step=5, chemical=polymer, mass=9990, change="formed"),
    ]
    with pytest.raises(
        Rejected, match=r"mostly polymer.* Give the step a mixture in which each has an activity"
    ):
        save(recipe(), {"charges": charges}, corrects=True)


def test_a_blowdown_of_beads_needs_an_activity_coefficient(polymer):
    with pytest.raises(Rejected, match="pentane in what is mostly polymer") as rejected:
        save(step("Blow down"), from_charges="", mixture=beads(polymer), corrects=True)
    assert rejected.value.problems[0].field == "mixture"


def test_a_rules_own_equation_keeps_raoults_law_but_actual_emissions_wait(polymer):
    save(step("Charge water"), from_charges="", mixture=beads(polymer), corrects=True, run_jobs=False)
    assert "give each an activity coefficient" in emissions(step("Charge water")).lacking
    save(
        step("Charge water"), mixture=beads(polymer, activity_coefficient=0.4), corrects=True, run_jobs=False
    )
    x = 6 / 72.15 / (6 / 72.15 + 94 / 200_000)
    kg = 0.4 * x * pure_kpa("pentane", 300) * 15 / (8.314 * 300) * 72.15
    assert kg_of(step("Charge water"))["pentane"] == pytest.approx(kg)


@pytest.mark.long
def test_heating_past_boiling_with_no_condenser_says_what_to_enter(staff):
    save(step("Heat"), final_temperature=380, condenser_exit=None, corrects=True)
    causes = PerBatch(get(Source).site).on(recipe(), date(2026, 7, 1)).causes
    remedy = "Enter the exit temperature of its condenser. If it has none, end this step below boiling"
    assert remedy in str(causes)
    assert remedy in pages.text(staff.get(recipe().get_absolute_url()))
