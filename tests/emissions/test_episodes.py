"""Each episode by chemical, against its mass balance worked out apart from the product."""

from itertools import pairwise
from math import log

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations import catalog
from calculations.inputs import Refusal
from tests.calculations.examples import STYRENE, WATER
from tests.emissions.examples import ANSWERABLE, CHILLED, MONOMERS, PENTANE, SLURRY, named

ATMOSPHERE = 101.325


def masses(name, **changes):
    result = catalog.run(name := f"emissions.{name}", ANSWERABLE[name] | changes)
    return [chemical["kg"] for chemical in result.outputs["chemicals"]]


def pure_kpa(chemical, kelvin):
    a, b, c = chemical["antoine"]
    return 10 ** (a - b / (kelvin - 273.15 + c)) * ATMOSPHERE / 760


def partial_kpa(kelvin):
    return [monomer["mole_fraction"] * pure_kpa(monomer, kelvin) for monomer in MONOMERS]


def weighed(kmol_per_kpa, kelvin=300):
    pairs = zip(partial_kpa(kelvin), MONOMERS, strict=True)
    return [kmol_per_kpa * kpa * monomer["molecular_weight"] for kpa, monomer in pairs]


VAPOR, RT = sum(partial_kpa(300)), 8.314 * 300


@pytest.mark.parametrize(
    ("name", "kmol_per_kpa"),
    [
        ("vapor_displacement", 20 / RT),
        ("empty_vessel_purge", 30 / RT * (1 - 0.37**2)),
        ("filled_vessel_purge", ATMOSPHERE * 15 / RT / (ATMOSPHERE - VAPOR)),
        ("gas_evolution", 0.5 / (ATMOSPHERE - VAPOR)),
        ("vacuum", 6 / 28.96 / (20 - VAPOR)),
        ("depressurization", 10 / RT * log((600 - VAPOR) / (ATMOSPHERE - VAPOR))),
    ],
)
def test_an_episode_at_one_temperature(name, kmol_per_kpa):
    assert masses(name) == pytest.approx(weighed(kmol_per_kpa))


def test_gas_that_is_less_than_saturated_needs_its_basis():
    with pytest.raises(Refusal, match="saturation_basis"):
        masses("gas_evolution", saturation=0.25)
    found = masses("gas_evolution", saturation=0.25, saturation_basis="Sampled in May")
    assert found == pytest.approx(weighed(0.5 * 0.25 / (ATMOSPHERE - 0.25 * VAPOR)))


@pytest.mark.parametrize("final_k", [296, 350, 374])
def test_heating_is_integrated_to_a_tenth_of_a_percent(final_k):
    """The liquid boils at 374.9 K. The expected value is a plain sum over 5,000 steps."""

    def carrier_kmol(kelvin):
        return (ATMOSPHERE - sum(partial_kpa(kelvin))) * 10 / (8.314 * kelvin)

    expected = [0, 0]
    for low, high in pairwise(295 + (final_k - 295) * step / 5000 for step in range(5001)):
        middle = (low + high) / 2
        left = (carrier_kmol(low) - carrier_kmol(high)) / (ATMOSPHERE - sum(partial_kpa(middle)))
        expected = [total + kg for total, kg in zip(expected, weighed(left, middle), strict=True)]
    assert masses("heating", final_temperature_k=final_k) == pytest.approx(expected, rel=1e-3)


def test_a_boiling_slurry_loses_what_saturates_the_gas_at_the_condensers_exit():
    """Styrene and water condense as two liquids, so each has its whole vapor pressure there."""
    styrene, water = pure_kpa(STYRENE, 278), pure_kpa(WATER, 278)
    per_kpa = 0.1 / (20 - styrene - water)
    assert masses("stripping") == pytest.approx([per_kpa * styrene * 104.15, per_kpa * water * 18.015])


def test_heating_to_boiling_drives_all_the_air_through_the_condenser():
    air = (ATMOSPHERE - pure_kpa(STYRENE, 295) - pure_kpa(WATER, 295)) * 10 / (8.314 * 295)
    styrene, water = pure_kpa(STYRENE, 278), pure_kpa(WATER, 278)
    found = masses("heating", **SLURRY, final_temperature_k=380, condenser=CHILLED)
    assert found[0] == pytest.approx(air * styrene / (ATMOSPHERE - styrene - water) * 104.15, rel=1e-3)


def test_gas_that_is_colder_than_the_condenser_passes_unchanged():
    assert masses("vapor_displacement", condenser={"exit_temperature_k": 310}) == masses("vapor_displacement")


def test_drying_sampling_and_assessment():
    # 1,000 kg hold 50 kg of each. Afterwards 900 kg of solids are 96% of the weight.
    assert masses("drying") == pytest.approx([50 - 900 * 4 / 96, 50])
    assert masses("sampled") == pytest.approx([2.494e-6 * 1000 * 104.15 * 10 * 2])
    outputs = catalog.run("emissions.assessed", ANSWERABLE["emissions.assessed"]).outputs
    assert (outputs["hap_kg"], outputs["organic_kg"]) == (2, 8)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("vacuum", {"pressure_kpa": 5}, "^temperature_k: The liquid boils"),
        ("heating", {"final_temperature_k": 380}, "^final_temperature_k: The liquid boils"),
        ("heating", {"final_temperature_k": 290}, "^final_temperature_k: This must be above"),
        ("depressurization", {"final_pressure_kpa": 5}, "^final_pressure_kpa: The liquid boils"),
        ("depressurization", {"final_pressure_kpa": 700}, "^final_pressure_kpa: This must be below"),
        ("stripping", {"condenser": {"exit_temperature_k": 331}}, "^condenser.exit.*condensate would boil"),
        ("drying", {"solvents": [named(PENTANE, initial_percent=1, final_percent=2)]}, "more pentane after"),
        ("assessed", {"composition": [named(PENTANE, weight_percent=80)]}, "^composition: .*80%"),
        ("vapor_displacement", {"liquid": [STYRENE | {"mole_fraction": 1 / 101}] * 101}, "at most 100"),
        ("vapor_displacement", {"liquid": SLURRY["liquid"]}, "mostly water"),
    ],
)
def test_inputs_with_no_meaning_are_refused(name, changes, cause):
    with pytest.raises(Refusal, match=cause):
        masses(name, **changes)


@given(middle_k=st.floats(296, 349))
def test_heating_in_two_steps_emits_what_one_does(middle_k):
    steps = masses("heating", final_temperature_k=middle_k), masses("heating", initial_temperature_k=middle_k)
    assert list(map(sum, zip(*steps, strict=True))) == pytest.approx(masses("heating"), rel=1e-3)


BEHIND_A_CONDENSER = st.sampled_from(
    ["vapor_displacement", "filled_vessel_purge", "gas_evolution", "vacuum", "depressurization", "heating"]
)


@settings(max_examples=20)
@given(BEHIND_A_CONDENSER, st.floats(255, 300), st.floats(0.5, 20))
def test_a_process_condenser_only_lessens_and_a_colder_one_more(name, exit_k, colder_by):
    warm, cold = (masses(name, condenser={"exit_temperature_k": k}) for k in (exit_k, exit_k - colder_by))
    for without, after_warm, after_cold in zip(masses(name), warm, cold, strict=True):
        assert 0 < after_cold <= after_warm * (1 + 1e-9) <= without * (1 + 1e-8)


@given(st.floats(0, 40), st.floats(0, 40), st.floats(0, 1))
def test_what_a_dryer_emits_is_what_the_solids_lose(pentane, water, kept):
    wet_kg = 900 / (1 - (pentane + water) / 100)
    left = [kept * wet_kg * percent / 100 for percent in (pentane, water)]
    dried_kg = 900 + sum(left)
    solvents = [
        named(chemical, initial_percent=percent, final_percent=100 * kg / dried_kg)
        for chemical, percent, kg in zip((PENTANE, WATER), (pentane, water), left, strict=True)
    ]
    assert sum(masses("drying", solvents=solvents)) == pytest.approx(wet_kg - dried_kg, abs=1e-6)
