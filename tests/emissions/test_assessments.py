"""A mass balance as the calculation inside each rule's engineering assessment, and two liquid phases."""

from math import log

import pytest

from calculations import catalog
from calculations.epoxy import points
from calculations.inputs import Refusal
from calculations.pvc import episodes as pvc
from tests.calculations.examples import STYRENE, WATER
from tests.emissions.examples import PENTANE
from tests.emissions.test_episodes import ATMOSPHERE, pure_kpa

SUSPENSION = {
    "liquid": [
        STYRENE | {"mole_fraction": 0.09},
        PENTANE | {"mole_fraction": 0.01},
        WATER | {"mole_fraction": 0.9},
    ],
    "partial_pressure_method": "two_phases",
    "temperature_k": 310,
}
BLOWDOWN = {
    "process": "depressurization",
    "inputs": SUSPENSION | {"free_space_m3": 10, "initial_pressure_kpa": 600},
}
KPA = [0.9 * pure_kpa(STYRENE, 310), 0.1 * pure_kpa(PENTANE, 310), pure_kpa(WATER, 310)]
"""Raoult's law among the organics, over water at its whole vapor pressure."""
KMOL_PER_KPA = 10 / (8.314 * 310) * log((600 - sum(KPA)) / (ATMOSPHERE - sum(KPA)))
STYRENE_KG, PENTANE_KG, WATER_KG = (
    KMOL_PER_KPA * kpa * chemical["molecular_weight"]
    for kpa, chemical in zip(KPA, SUSPENSION["liquid"], strict=True)
)


def test_two_liquid_phases():
    chemicals = catalog.run("emissions.depressurization", BLOWDOWN["inputs"]).outputs["chemicals"]
    assert [row["kg"] for row in chemicals] == pytest.approx([STYRENE_KG, PENTANE_KG, WATER_KG])


@pytest.mark.parametrize("name", ["jjj", "epoxy", "pvc"])
def test_each_rules_own_equation_takes_two_phases(name):
    given = SUSPENSION | {"displaced_volume_m3": 10, "pressure_kpa": ATMOSPHERE}
    kg = catalog.run(f"{name}.vapor_displacement", given).outputs["emissions_kg"]
    assert kg == pytest.approx(KPA[0] * 10 / (8.314 * 310) * STYRENE["molecular_weight"])


@pytest.mark.parametrize(("basis", "kg"), [("hap", STYRENE_KG), ("toc", STYRENE_KG + PENTANE_KG)])
def test_a_group_determination_counts_its_own_basis_of_the_balance(basis, kg):
    given = {"balance": BLOWDOWN, "basis": basis, "ground": "approval", "approval": "Letter of May 4"}
    assert catalog.run("jjj.engineering_assessment", given).outputs["emissions_kg"] == pytest.approx(kg)


def test_no_test_can_differ_from_an_equation_that_the_rule_lacks():
    given = {"balance": BLOWDOWN, "ground": "episode_test", "test_kg": 2, "estimate_kg": 1}
    with pytest.raises(Refusal, match="no equation for this episode"):
        catalog.run("jjj.engineering_assessment", given)


def test_the_resin_and_pvc_rules_count_the_hap_and_want_approval():
    resin = points.METHODS["assessment"]({"balance": BLOWDOWN}).outputs
    assert (resin["by_hap_kg"], resin["awaits_approval"]) == (pytest.approx({"styrene": STYRENE_KG}), True)
    given = pvc.EngineeringAssessment(balance=BLOWDOWN, ground="no_equation", documentation="Design data")
    result = pvc.engineering_assessment(given)
    assert result.outputs["emissions_kg"] == pytest.approx(STYRENE_KG)
    assert [finding.key for finding in result.findings] == ["unapproved_assessment"]
