"""§63.1323(b)(5), (b)(6) and (e)(1)."""

import pytest

from calculations.inputs import Refusal
from tests.calculations.examples import keys, run


def gas(name, ppmv, role="hap"):
    return {"name": name, "molecular_weight": 100, "role": role, "ppmv": ppmv}


@pytest.mark.parametrize(("basis", "kg"), [("hap", 4.988), ("toc", 14.964)])
def test_a_sample_counts_its_basis(basis, kg):
    sample = [gas("a", 1000), gas("b", 2000, "organic"), gas("c", 4000, "methane_ethane")]
    result = run("integrated_sample", gas=sample, flow_scmm=10, hours=2, basis=basis)
    assert result.outputs["emissions_kg"] == pytest.approx(kg)


def test_a_gas_cannot_be_more_than_whole():
    whole = run("integrated_sample", gas=[gas("a", 600_000), gas("b", 400_000)], flow_scmm=1, hours=1)
    assert whole.outputs["emissions_kg"] == pytest.approx(249.4)
    with pytest.raises(Refusal, match="more than 1,000,000 ppmv"):
        run("integrated_sample", gas=[gas("a", 600_000), gas("b", 400_001)], flow_scmm=1, hours=1)


def test_measured_flow_is_the_mean():
    assert run("measured_flow", readings_scmm=[1, 2, 6]).outputs == {"flow_scmm": 3}


@pytest.mark.parametrize(("minutes", "warned"), [(45, False), (59.9, False), (60, True)])
def test_three_readings_cover_less_than_an_hour(minutes, warned):
    result = run("measured_flow", readings_scmm=[1, 2, 6], hours=minutes / 60)
    assert keys(result) == ["too_few_flow_readings"] * warned


def test_measured_flow_needs_a_reading():
    with pytest.raises(Refusal, match=r"^readings_scmm: .*at least 1 item"):
        run("measured_flow", readings_scmm=[])


@pytest.mark.parametrize(("ground", "letter"), [("episode_test", "A"), ("highest_episode_test", "B")])
@pytest.mark.parametrize("test_kg", [12.01, 7.99])
def test_a_discrepancy_over_20_percent_of_the_estimate_is_a_ground(ground, letter, test_kg):
    outputs = run(
        "engineering_assessment", emissions_kg=9, ground=ground, test_kg=test_kg, estimate_kg=10
    ).outputs
    assert (outputs["emissions_kg"], outputs["discrepancy_percent"]) == pytest.approx((9, 20.1))
    assert outputs["ground"] == f"§63.1323(b)(6)(i)({letter})"


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"test_kg": 12, "estimate_kg": 10}, "by 20%.*needs more than 20%"),
        ({"test_kg": 8, "estimate_kg": 10}, "by 20%"),
        ({"test_kg": 0.84, "estimate_kg": 0.7}, "by 20%"),
        ({"estimate_kg": 10}, "^test_kg: This ground needs"),
        ({"test_kg": 10}, "^estimate_kg: This ground needs"),
        ({"test_kg": 1e15, "estimate_kg": 1e-320}, "^estimate_kg: .*greater than"),
        ({"ground": "approval", "approval": " "}, "^approval: Name the Administrator's approval"),
        ({"ground": "judgment"}, "^ground: .*not 'judgment'"),
    ],
)
def test_an_assessment_without_a_ground_is_refused(inputs, cause):
    with pytest.raises(Refusal, match=cause):
        run("engineering_assessment", **{"emissions_kg": 9, "ground": "episode_test"} | inputs)
