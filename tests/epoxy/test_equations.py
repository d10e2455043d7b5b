import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations import catalog
from calculations.inputs import Refusal
from tests.epoxy.examples import ANSWERABLE, SHARED, SOLVENT, TANK, dioxin_run, gas, profile, run, site
from tests.plants import close_to

HEATING = ANSWERABLE["epoxy.heating"]


def outputs(name, **inputs):
    return catalog.run(f"epoxy.{name}", inputs).outputs


def faults(name, **inputs):
    return " ".join(each.message for each in catalog.run(f"epoxy.{name}", inputs).findings)


@pytest.mark.parametrize("case", SHARED, ids=lambda case: case["name"])
def test_shared_case(case):
    result = catalog.run(case["calculation"], case["inputs"])
    assert {name: result.outputs[name] for name in case["expected"]} == close_to(case["expected"], rel=1e-5)
    assert all(step.citation.startswith("§63.52") for step in result.trace)


def test_an_inorganic_hap_counts_and_another_organic_does_not():
    liquid = [
        SOLVENT[0] | {"name": name, "role": role, "mole_fraction": 0.5}
        for name, role in (("acid", "inorganic_hap"), ("ketone", "organic"))
    ]
    found = outputs("vapor_displacement", liquid=liquid, temperature_k=300, displaced_volume_m3=3)
    assert found["by_hap_kg"] == {"acid": pytest.approx(0.5)}  # 4.157 kPa × 3 × 100 / (8.314 × 300)


@given(st.floats(1, 100), st.floats(20, 200))
def test_a_purge_is_the_displacement_of_its_expanded_gas(scfm, kpa):
    state = {"liquid": SOLVENT, "temperature_k": 300, "pressure_kpa": kpa}
    volume = scfm * 10 * 0.028316846592 * (300 / 293.15) * (101.325 / kpa)
    expected = outputs("vapor_displacement", displaced_volume_m3=volume, **state)["emissions_kg"]
    assert outputs("purge", purge_rate_scfm=scfm, minutes=10, **state)["emissions_kg"] == pytest.approx(
        expected
    )


@given(st.floats(299, 345), st.floats(0.1, 10))
def test_heating_further_emits_more(final, further):
    less, more = (
        outputs("heating", **HEATING | {"final_temperature_k": t}) for t in (final, final + further)
    )
    assert 0 < less["emissions_kg"] < more["emissions_kg"]


@pytest.mark.parametrize(
    ("name", "inputs", "cause"),
    [
        ("heating", HEATING | {"final_temperature_k": 290}, "^final_temperature_k: .*above the initial"),
        ("heating", HEATING | {"final_temperature_k": 380}, "^final_temperature_k: The liquid boils"),
        ("heating", HEATING | {"liquid": SOLVENT}, "needs vapor pressure constants for solvent"),
        ("purge", ANSWERABLE["epoxy.purge"] | {"pressure_kpa": 5}, "^temperature_k: The liquid boils"),
        ("storage_tank", TANK | {"liquid": [SOLVENT[0] | {"role": "organic"}]}, "^liquid: .*no HAP"),
        ("dioxin_test", {"runs": [dioxin_run(oxygen=20.9)]}, "^oxygen_percent: .*is air"),
        ("dioxin_test", {"runs": [dioxin_run(teq=None)]}, "congeners, or else their sum"),
        ("episode_test", {"minutes": 120, "runs": [run(1)]}, "^profile: .*needs an emission profile"),
        ("episode_test", {"minutes": 30, "runs": [run(1)]}, "ends after the episode"),
        (
            "episode_test",
            {"minutes": 120, "profile": profile((60, 1)), "runs": [run(1)]},
            "covers 60 minutes",
        ),
        (
            "episode_test",
            {"minutes": 120, "profile": profile((60, 0), (60, 1)), "runs": [run(1)]},
            "predicts no",
        ),
    ],
)
def test_refusal(name, inputs, cause):
    with pytest.raises(Refusal, match=cause):
        outputs(name, **inputs)


def test_three_runs_are_averaged():
    found = outputs("three_run_test", runs=[run(ppmv, inlet=site(1000)) for ppmv in (10, 20, 60)])
    assert found["valid"]
    assert (found["emissions_kg_per_hour"], found["uncontrolled_kg_per_hour"]) == pytest.approx(
        (0.07482, 2.494)
    )


def test_each_grab_sample_is_weighted_by_its_own_flow():
    grabs = [{"gas": [gas(ppmv)], "flow_scmm": flow} for ppmv, flow in ((1000, 10), (0, 30))] * 2
    found = outputs("three_run_test", runs=[run(0, outlet={"grabs": grabs})] * 3)
    assert found["emissions_kg_per_hour"] == pytest.approx(1.247)
    assert found["uncontrolled_kg_per_hour"] is None


def test_toc_counts_as_hap_only_under_method_25a():
    runs = [run(0, outlet={"gas": [gas(1000, "propane", "organic")], "flows_scmm": [10]})] * 3
    rates = [
        outputs("three_run_test", runs=runs, basis=basis)["emissions_kg_per_hour"] for basis in ("hap", "toc")
    ]
    assert rates == pytest.approx([0, 2.494])


@pytest.mark.parametrize(
    ("last", "fault"),
    [
        ([], "needs three runs"),
        ([run(1, 59)], "not an hour"),
        ([run(1, outlet=site(1, readings=3))], "needs 4 flow"),
    ],
)
def test_a_test_that_is_not_three_full_runs_does_not_count(last, fault):
    runs = [run(1), run(1), *last]
    assert not outputs("three_run_test", runs=runs)["valid"]
    assert fault in faults("three_run_test", runs=runs)


def test_an_episode_measured_twice_takes_the_mean():
    found = outputs("episode_test", minutes=30, runs=[run(1000, 30), run(3000, 30)])
    assert found["emissions_kg"] == pytest.approx(2.494)


@pytest.mark.parametrize(
    ("how", "start", "kg", "valid"),
    [
        ("peak", 0, 4.988, True),
        ("scaled", 0, 4.988 / 1.5, True),
        ("scaled", 60, 9.976, True),
        ("peak", 60, 4.988, False),
    ],
)
def test_a_partial_test(how, start, kg, valid):
    runs = [run(1000, starts_after_minutes=start)]
    found = outputs(
        "episode_test", minutes=120, profile=profile((60, 3), (60, 1)), partial_test=how, runs=runs
    )
    assert (found["emissions_kg"], found["valid"]) == (pytest.approx(kg), valid)


@pytest.mark.parametrize(
    ("parts", "start", "minutes", "valid"),
    [
        ([(540, 1), (180, 4)], 240, 480, True),
        ([(540, 1), (180, 4)], 540, 180, True),
        ([(540, 1), (180, 4)], 200, 480, False),
        ([(600, 4), (120, 1)], 60, 480, True),  # Ten hours are above average, and eight of them will do.
        ([(600, 4), (120, 1)], 60, 420, False),
    ],
)
def test_an_episode_over_eight_hours_is_tested_while_above_average(parts, start, minutes, valid):
    inputs = {
        "minutes": 720,
        "profile": profile(*parts),
        "runs": [run(1, minutes, starts_after_minutes=start)],
    }
    assert outputs("episode_test", partial_test="scaled", **inputs)["valid"] is valid


def test_a_tank_has_the_losses_of_a_fixed_roof():
    psia, atmosphere = 8.314 / 6.894757, 101.325 / 6.894757
    breathing = 1.02e-5 * 100 * (psia / (atmosphere - psia)) ** 0.68 * 30**1.73 * 10**0.51 * 20**0.5
    working = 1.089e-8 * 100 * psia * 100_000 * 10
    assert outputs("storage_tank", **TANK)["by_hap_kg_per_year"] == {
        "solvent": pytest.approx(1000 * (breathing + working))
    }


@pytest.mark.parametrize(("teq", "complies"), [(0.027, True), (0.02701, False)])
def test_dioxins_are_corrected_and_may_equal_the_limit(teq, complies):
    found = outputs("dioxin_test", runs=[dioxin_run(teq)] * 3)  # 11.95% oxygen doubles it.
    assert (found["teq_ng_per_dscm"], found["complies"]) == (pytest.approx(2 * teq), complies)


def test_a_congener_under_its_detection_limit_is_zero():
    congeners = [
        {"name": "A", "ng_per_dscm": 0.2, "factor": 0.1, "detection_limit_ng_per_dscm": 0.2},
        {"name": "B", "ng_per_dscm": 0.1, "factor": 1, "detection_limit_ng_per_dscm": 0.2},
    ]
    runs = [dioxin_run(None, 3, congeners=congeners)] * 3
    assert outputs("dioxin_test", runs=runs)["teq_ng_per_dscm"] == pytest.approx(0.02)


def test_a_small_dioxin_sample_shows_nothing():
    assert (
        outputs("dioxin_test", runs=[dioxin_run(), dioxin_run(), dioxin_run(sample_dscm=2.9)])["complies"]
        is None
    )


@pytest.mark.parametrize(
    ("bound", "procedure", "level"),
    [("minimum", "runs", 3), ("maximum", "runs", 7), ("minimum", "episodes", 8), ("maximum", "episodes", 2)],
)
def test_levels(bound, procedure, level):
    runs = [{"name": "Run", "values": values} for values in ([1, 3], [2, 8], [6, 10])]
    assert outputs("monitoring_level", bound=bound, procedure=procedure, runs=runs)["level"] == level


@pytest.mark.parametrize(("excess", "down", "full"), [(19.9, 99.9, False), (20, 0, True), (0, 100, True)])
def test_when_the_full_report_is_needed(excess, down, full):
    assert (
        outputs("summary", operating_hours=2000, excess_hours=excess, downtime_hours=down)["full_report"]
        is full
    )


def test_a_congener_that_one_run_leaves_out_is_not_zero():
    both = [{"name": name, "ng_per_dscm": 0.03, "factor": 1} for name in ("TCDD", "PeCDD")]
    runs = [dioxin_run(None, 3, congeners=each) for each in (both, both, both[:1])]
    result = catalog.run("epoxy.dioxin_test", {"runs": runs})  # 0.06 in full, and 0.05 with the zero.
    assert result.outputs["complies"] is None
    assert "no result for PeCDD" in result.findings[0].message
