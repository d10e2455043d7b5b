import pytest

from calculations import catalog
from calculations.inputs import Refusal
from tests.calculations.examples import CASES
from tests.plants import close_to

BUILT = [
    "jjj.batch_day",
    "jjj.continuous_day",
    "jjj.empty_vessel_purge",
    "jjj.filled_vessel_purge",
    "jjj.vapor_displacement",
    "jjj.heating",
    "jjj.integrated_sample",
    "jjj.grab_samples",
    "jjj.group_status",
    "jjj.halogen_mass",
    "jjj.mass_input_limit",
    "jjj.report_period",
    "jjj.cycle_reduction",
]
AVERAGING = ["jjj.averaging_month", "jjj.pollution_prevention"]  # In tests/averaging.
CAUSES = {
    "a boiling liquid is refused": "^temperature_k: The liquid boils",
    "a negative volume is refused": "^displaced_volume_m3: .*greater than or equal to 0",
    "fractions that add to 0.8 are refused": "^liquid: The fractions add up to 80%",
    "cooling is refused": "^final_temperature_k: .*above the initial",
    "a start within 5 K of boiling is refused": "^initial_temperature_k: .*engineering assessment",
    "a stated boiling point that the liquid cannot reach is refused": "^boiling_point_k: .*boils before",
    "above the level a missing flow is refused": "flow of every episode.*cycle 1, episode 2",
}


def cases_with(key):
    chosen = [case for case in CASES if case["calculation"] in BUILT and key in case]
    return pytest.mark.parametrize("case", chosen, ids=lambda case: case["name"])


def steps_in(trace):
    for step in trace:
        yield step
        yield from steps_in(step.steps)


def test_every_case_is_run():
    assert {case["calculation"] for case in CASES} == {*BUILT, *AVERAGING}


@cases_with("expected")
def test_answer(case):
    result = catalog.run(case["calculation"], case["inputs"])
    found = {name: result.outputs[name] for name in case["expected"]}
    assert found == close_to(case["expected"], rel=case.get("tolerance", 1e-5))
    assert result.trace
    assert all(step.citation.startswith("§63.13") for step in steps_in(result.trace))


@cases_with("refused")
def test_refusal(case):
    with pytest.raises(Refusal, match=CAUSES[case["name"]]):
        catalog.run(case["calculation"], case["inputs"])
