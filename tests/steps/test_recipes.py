"""A recipe's steps of every kind: their liquid, their verdicts, what is refused, and the pages."""

from datetime import date
from math import log

import pytest

from compliance.batch_vents.models import Episode, EpisodeChemical
from compliance.imports.loading import NotLoaded
from compliance.plant.models import Chemical, Component, Mixture, Source
from compliance.production.models import Recipe, RecipeCharge
from compliance.records.changes import Rejected, change
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from reports import drafting
from reports.confidentiality.secrets import todays_secrets
from reports.models import ApprovalRequest
from tests import pages
from tests.batch_vents.vents import judged, standing, states
from tests.plants import TESTER, get, save
from tests.reports.reporting import offered, wording
from tests.steps import plant
from tests.steps.plant import partial_kpa, recipe, step, weighed
from tests.steps.reading import emissions, kg_of

JULY = date(2026, 7, 1)
MONOMERS = {"styrene": 10000, "ethylbenzene": 100}


@pytest.fixture
def set_ups():
    return {"org": plant.build}


def charges(**kg):
    """The recipe's lines, with other masses charged."""
    return {
        "charges": [
            RecipeCharge(step=line.step, chemical=line.chemical, change=line.change, mass=line.mass)
            if line.removes or line.chemical.name not in kg
            else RecipeCharge(step=line.step, chemical=line.chemical, mass=kg[line.chemical.name])
            for line in recipe().charges.all()
        ]
    }


def refused(record, parts=None, **values):
    with pytest.raises(Rejected) as rejected:
        save(record, parts, run_jobs=False, **values)
    (problem,) = rejected.value.problems
    return problem.field, problem.message


def determined(name, vent="V-1", on=None):
    (cycle,) = standing(vent, on).determination.outputs["recipes"]
    return next(episode for episode in cycle["episodes"] if episode["name"] == name)


def test_a_steps_liquid_is_what_has_been_charged_by_then(org):
    assert kg_of(step("Charge water")) == pytest.approx(weighed(15 / (8.314 * 300), partial_kpa(300)))
    kpa = partial_kpa(300, **MONOMERS)
    assert kg_of(step("Charge monomer")) == pytest.approx(weighed(11 / (8.314 * 300), kpa))

    save(step("Hold vacuum"), condenser_exit=None, run_jobs=False)
    kpa = partial_kpa(310, **MONOMERS, pentane=700 - 600, acetone=20)
    assert kg_of(step("Hold vacuum")) == pytest.approx(weighed(2 / 28.96 / (30 - sum(kpa.values())), kpa))


def test_a_charge_is_dated_and_the_determination_counts_the_hap_of_a_blowdown(org):
    save(step("Blow down"), condenser_exit=None, corrects=True, run_jobs=False)
    save(recipe(), charges(pentane=900), on=JULY)
    for day, pentane in ((date(2026, 6, 30), 700), (JULY, 900)):
        kpa = partial_kpa(310, **MONOMERS, pentane=pentane, acetone=20)
        vapor = sum(kpa.values())
        kg = weighed(13 / (8.314 * 310) * log((600 - vapor) / (101.325 - vapor)), kpa)
        assert kg_of(step("Blow down"), day) == pytest.approx(kg)
        episode = determined("Blow down", on=day)
        assert episode["emissions_kg"] == pytest.approx(kg["styrene"] + kg["ethylbenzene"])
        assert (episode["citation"], episode["ground"]) == ("§63.1323(b)(6)(ii)", "§63.1323(b)(6)(i)(C)")
    assert standing("V-1").determination.outputs["halogenated"] is False


def test_drying_is_in_proportion_to_a_like_vessels_batch(org):
    styrene_kg = 9000 * (0.1 / 90 - 0.09 / 94.01)
    assert determined("Dry")["emissions_kg"] == pytest.approx(styrene_kg)
    assert determined("Dry", "V-2")["emissions_kg"] == pytest.approx(1.5 * styrene_kg)


def test_the_vent_has_no_group_until_the_assessment_is_approved(org):
    save(step("Blow down"), approval="", corrects=True)
    save(step("Blow down"), approval="Letter of July 1", on=JULY)
    before, after = states("V-1", "group_determination")
    assert (before[0], before[2], after[0], after[1]) == ("undetermined", date(2026, 6, 30), "met", JULY)
    assert "awaits the Administrator's approval" in judged("V-1", "group_determination")[0].detail
    assert kg_of(step("Blow down"), date(2026, 6, 30)) == kg_of(step("Blow down"), JULY)


def test_an_assessed_mass_is_parted_by_its_composition(org):
    values = {
        "ground": "approval",
        "approval": "Letter",
        "documentation": "A trial.",
        "duration": 5,
        "flow": 1,
    }
    leak = Episode(vent=step("Dry").vent, recipe=recipe(), name="Sample", type="engineering_assessment")
    save(leak, assessed_emissions=8, corrects=True, run_jobs=False, **values)
    assert (emissions(leak).chemicals, emissions(leak).unspeciated_hap_kg) == ({}, 8)

    def shares(styrene, pentane):
        named = {"styrene": styrene, "pentane": pentane}.items()
        return {
            "composition": [EpisodeChemical(chemical=get(Chemical, name), percent=own) for name, own in named]
        }

    assert "add up to 90%" in refused(step("Sample"), shares(25, 65))[1]
    save(step("Sample"), shares(25, 75), corrects=True)
    assert kg_of(leak) == {"styrene": 2, "pentane": 6}
    assert determined("Sample")["emissions_kg"] == 2


@pytest.mark.parametrize(
    ("name", "values", "field", "cause"),
    [
        ("Strip", {"condenser_exit": 344}, "condenser_exit", "The condensate would boil"),
        ("Heat", {"condenser_exit": 340, "condenser_pressure": 5}, "condenser_exit", "condensate would boil"),
        ("Sweep", {"saturation": 0.5}, "saturation_basis", "needs this"),
        ("Sweep", {"from_charges": "raoult"}, "from_charges", "The liquid is mostly water"),
        ("Sweep", {"position": 0}, "from_charges", "leave nothing in the vessel at step 0"),
        ("Sweep", {"purge_rate": 1e5}, "purge_rate", "of styrene, but is charged only"),
        ("Dry", {"dry_solids": 9e5}, "dry_solids", "of pentane, but is charged only"),
        ("Blow down", {"ground": "", "approval": ""}, "ground", "needs this"),
        ("Blow down", {"temperature": 380}, "temperature", "The liquid boils"),
    ],
)
def test_a_step_with_no_meaning_is_refused_at_its_field(org, name, values, field, cause):
    found = refused(step(name), **values)
    assert found[0] == field
    assert cause in found[1]


def test_more_emitted_than_charged_is_refused_however_the_edit_arrives(org):
    field, message = refused(recipe(), hap_charged=1, on=JULY)
    assert field == "hap_charged"
    assert message.startswith("From July 1, 2026: A batch of Grade A in R-1 would")
    assert "removes more pentane" in refused(recipe(), charges(pentane=500))[1]
    heel = [Component(chemical=get(Chemical, "acetone"), percent=100)]
    assert "of acetone, but is charged only" in refused(get(Mixture, "Heel"), {"components": heel})[1]
    with pytest.raises(NotLoaded, match=r"(?s)Dry solids.*is charged only"):
        plant.load(episodes=["Vent,Recipe,Episode,Dry solids (kg)", "V-1,Grade A,Dry,900000"])


def test_a_chemicals_edit_that_overdraws_the_charge_leaves_the_vent_undetermined(org, staff):
    save(step("Purge"), volume=2000, corrects=True, run_jobs=False)
    heel = [
        Component(chemical=get(Chemical, name), percent=own)
        for name, own in (("styrene", 99.7), ("acetone", 0.3))
    ]
    save(get(Mixture, "Heel"), {"components": heel}, corrects=True, run_jobs=False)
    assert not any(one.confidential_detail for one in judged("V-1", "group_determination"))
    save(get(Chemical, "acetone"), antoine_a=7.6, confirmation="Measured here.", corrects=True)
    found = [one for one in judged("V-1", "group_determination") if one.state.value == "undetermined"]
    assert any("of acetone, but is charged only" in one.confidential_detail for one in found)
    assert "of acetone, but is charged only" in pages.text(staff.get(recipe().get_absolute_url()))
    save(step("Purge"), volume=1990, run_jobs=False)  # It is still wrong, but less so.


def test_the_recipes_page_has_each_vessels_timeline_and_says_why_the_rule_differs(org, staff):
    text = pages.text(staff.get(recipe().get_absolute_url()))
    styrene_lb = weighed(11 / (8.314 * 300), partial_kpa(300, **MONOMERS))["styrene"] / 0.45359237
    assert "2. Charge monomer V-1 + 22,046 lb styrene + 220 lb ethylbenzene 0:30 to 1:00" in text
    assert f" {styrene_lb:.3g} " in text
    assert f" {1.5 * styrene_lb:.3g} " in text
    assert "so it leaves out acetone and pentane" in text
    assert "average the ends of each interval, where the balance integrates. Heat" in text

    first, second = staff.get(org_url("api-recipe-emissions", pk=recipe().pk)).json()
    dried = next(own for own in second["steps"] if own["name"] == "Dry")
    pentane = next(own for own in dried["chemicals"] if own["name"] == "pentane")
    assert pentane["kg"] == pytest.approx(1.5 * 9000 * (6 / 90 - 5.9 / 94.01))
    assert (pentane["is_hap"], pentane["is_voc"], dried["vent"], first["faults"]) == (False, True, "V-2", [])


def test_the_form_previews_a_steps_chemicals_and_stores_every_kind(org, staff):
    for name in ("Blow down", "Dry"):
        form = staff.get(kind_of(Episode).url("edit", pk=step(name).pk))
        url = f"{org_url('episode-preview')}?vent={step(name).vent_id}"
        text = pages.words(staff.post(url, pages.form_values(form)).text)
        assert f"Pentane {kg_of(step(name))['pentane'] / 0.45359237:.4g} lb" in text
    sent = pages.submit(staff, kind_of(Recipe).url("edit", pk=recipe().pk), charges__3__step="4")
    assert sent.status_code == 302
    assert "pentane" in kg_of(step("Heat"))


@pytest.mark.long
def test_the_precompliance_report_carries_the_balance_and_its_public_version_no_charge(org):
    save(step("Blow down"), approval="", condenser_exit=None, corrects=True)
    (lacking,) = judged("V-1", "assessment_approval")
    assert lacking.remedy.label == "Ask for its approval in a Precompliance Report"
    request = ApprovalRequest(source=get(Source), name="Blowdown", topic="engineering_assessment")
    save(request, episode=step("Blow down"), justification="It is charged with 700 kg of pentane.")
    kg = kg_of(step("Blow down"))
    emitted = f"{kg['styrene'] + kg['ethylbenzene']:.4g} kg of organic HAP in one episode"
    with change(TESTER) as edits:
        drafting.draft(edits, offered("precompliance"))
    assert emitted in wording(offered("precompliance"))
    save(recipe(), confidential=True)
    assert emitted not in wording(offered("precompliance"), public=True)
    assert 700 in todays_secrets().charges_kg
