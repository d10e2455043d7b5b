import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.inputs import Refusal
from tests.calculations.control_examples import VALUES, flare, method_25a, point, sampled, scrubbed
from tests.calculations.examples import keys, run


def emitted(kg, percent=None):
    return {"emissions_kg": kg, "control_efficiency_percent": percent}


@pytest.mark.parametrize(
    ("percent", "kind", "complies"),
    [
        (90, "ordinary", True),
        (89.999, "ordinary", False),
        (98, "asa_amsan", True),
        (97.99, "asa_amsan", False),
    ],
)
def test_a_cycle_at_its_standard(percent, kind, complies):
    result = run("cycle_reduction", episodes=[emitted(0.1, percent), emitted(0.7, percent)], source_kind=kind)
    assert result.outputs["complies"] is complies
    assert keys(result) == ([] if complies else ["reduction_too_low"])


@given(st.lists(st.tuples(st.floats(0.01, 1e4), st.floats(0, 100)), min_size=1, max_size=6), st.floats(0, 1))
def test_the_reduction_is_a_mass_balance_however_an_episode_is_split(episodes, share):
    released = sum(kg * (1 - percent / 100) for kg, percent in episodes) + 5
    expected = 100 * (1 - released / (sum(kg for kg, _ in episodes) + 5))
    split = [emitted(kg * part, percent) for kg, percent in episodes for part in (share, 1 - share)]
    found = run("cycle_reduction", episodes=[*split, emitted(5)]).outputs["reduction_percent"]
    assert found == pytest.approx(expected, abs=1e-9)


def test_a_cycle_that_emits_nothing_has_no_reduction():
    with pytest.raises(Refusal, match="Nothing is emitted"):
        run("cycle_reduction", episodes=[emitted(0, 98)])


@pytest.mark.parametrize(("uncontrolled", "complies"), [(1000, True), (1001, False)])
def test_a_new_san_source_needs_84_percent(uncontrolled, complies):
    result = run("source_reduction", streams=[emitted(6000, 98), emitted(uncontrolled)])  # 5,880 / 7,000
    assert result.outputs["complies"] is complies


def test_efficiency_weights_episodes_by_mass():
    grabs = sampled(hours=2, inlet=0) | {"inlet": [point(1000), point(1000, 30)], "outlet": [point(100, 20)]}
    result = run("batch_test", episodes=[sampled(1000, 10, hours=0.5), grabs])
    # In units of 2.494 kg: 0.5 + 2 × (1 + 3) / 2 enter, and 0.005 + 2 × 0.2 leave.
    assert result.outputs == {
        "inlet_kg": pytest.approx(4.5 * 2.494),
        "outlet_kg": pytest.approx(0.405 * 2.494),
        "efficiency_percent": pytest.approx(91),
        "valid": True,
    }
    assert [step.citation[-2:] for step in result.trace[0].steps] == ["19", "20", "23", "20"]


def test_only_the_basis_counts():
    episodes = [sampled() | {"inlet": [point(1000, role="organic")]}]
    assert run("batch_test", episodes=episodes, basis="toc").outputs["efficiency_percent"] == pytest.approx(
        98
    )
    with pytest.raises(Refusal, match="nothing that counts was found at the inlet"):
        run("batch_test", episodes=episodes)


@pytest.mark.parametrize(
    ("changes", "valid"),
    [({}, True), ({"high_level_response": 39.9}, False), ({"calibration_gas": "propane"}, False)],
)
def test_method_25a(changes, valid):
    result = run("batch_test", episodes=[sampled()], basis="toc", method_25a=method_25a(**changes))
    assert result.outputs["valid"] is valid


@pytest.mark.parametrize(
    ("inlet", "outlet", "more", "complies"),
    [
        (1000, 100, {}, True),
        (1000, 101, {}, False),
        (50, 20, {}, True),
        (50, 20.1, {}, False),
        (50, 10, {"supplemental_air": True}, True),  # 11.95% oxygen doubles it.
        (50, 10.1, {"supplemental_air": True}, False),
        (500, 11, {"source_kind": "asa_amsan"}, False),
        (500, 10, {"source_kind": "asa_amsan"}, True),
    ],
)
def test_an_aggregate_stream_takes_the_less_stringent_standard(inlet, outlet, more, complies):
    result = run("aggregate_test", runs=[sampled(inlet, outlet, oxygen_percent=11.95)] * 3, **more)
    assert (result.outputs["complies"], result.outputs["valid"]) == (complies, True)


def test_runs_are_averaged_and_the_outlet_alone_can_do():
    runs = [sampled(1000, 10), sampled(100, 10), sampled(200, 40)]
    assert run("aggregate_test", runs=runs).outputs["efficiency_percent"] == pytest.approx((99 + 90 + 80) / 3)
    outputs = run("aggregate_test", runs=[each | {"inlet": []} for each in runs]).outputs
    assert (outputs["efficiency_percent"], outputs["outlet_ppmv"], outputs["complies"]) == (None, 20, True)


def test_runs_that_break_the_procedure_do_not_count():
    result = run("aggregate_test", runs=[sampled(hours=0.9), sampled() | {"outlet": [point(1)] * 3}])
    assert keys(result) == ["too_few_runs", "short_run", "too_few_samples"]
    assert not result.outputs["valid"]
    with pytest.raises(Refusal, match="needs the outlet's oxygen"):
        run("aggregate_test", runs=[sampled()], supplemental_air=True)


@pytest.mark.parametrize(("outlet", "complies"), [(10, True), (10.1, False)])
def test_a_scrubber_after_combustion(outlet, complies):
    assert (
        run("halogen_test", position="after", runs=[scrubbed(1000, outlet)]).outputs["complies"] is complies
    )


@pytest.mark.parametrize(("hours", "complies"), [(2499, True), (2500, False)])
def test_a_scrubber_before_combustion(hours, complies):
    outputs = run(
        "halogen_test", position="before", runs=[scrubbed(outlet=500)], hours_per_year=hours
    ).outputs
    assert (outputs["outlet_kg_per_year"], outputs["complies"]) == (pytest.approx(1.5 * hours), complies)


HYDROGEN = {"design": "non_assisted", "hydrogen_percent": 10, "diameter_inches": 3}


@pytest.mark.parametrize(
    ("inputs", "limit", "faults"),
    [
        (flare(11.2, 18.29), 18.3, []),
        (flare(11.2, 18.3), 18.3, ["exit_velocity"]),
        (flare(11.1), 18.3, ["heating_value"]),
        (flare(7.45, design="non_assisted"), 18.3, []),
        (flare(34.6, 99), 100, []),  # (34.6 + 28.8) / 31.7 = 2
        (flare(38, 122), 122, ["exit_velocity"]),
        (flare(20, 23, design="air_assisted"), 22.87, ["exit_velocity"]),
        (flare(2, 15, **HYDROGEN), 15.6, []),
        (flare(2, 16, **HYDROGEN), 18.3, ["heating_value"]),
        (flare(2, 15, **HYDROGEN | {"diameter_inches": 2}), 18.3, ["heating_value"]),
        (flare(11.2, visible_minutes=5.1), 18.3, ["visible_emissions"]),
        (flare(11.2, observed_minutes=119), 18.3, ["short_observation"]),
    ],
)
def test_flare(inputs, limit, faults):
    result = run("flare", **inputs)
    assert result.outputs["maximum_velocity_m_per_s"] == pytest.approx(limit)
    assert (keys(result), result.outputs["complies"]) == (faults, not faults)


@pytest.mark.parametrize(
    ("bound", "procedure", "level"),
    [
        ("minimum", "episodes", 18),
        ("maximum", "episodes", 4),
        ("minimum", "cycle_average", 88 / 6),
        ("minimum", "runs", 10),
        ("maximum", "runs", 15),
    ],
)
def test_monitoring_level(bound, procedure, level):
    assert run("monitoring_level", bound=bound, procedure=procedure, runs=VALUES).outputs == {
        "level": pytest.approx(level)
    }
