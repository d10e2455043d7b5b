"""The equations and thresholds. Expected values are worked here from the printed coefficients."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations import catalog
from calculations.inputs import Refusal
from tests.continuous_vents.examples import K2, compound, stream
from tests.plants import CASES, close_to

K1 = 1.740e-7
JUST = 1e-9


def status(*gas, **inputs):
    return catalog.run("part65.group_status", stream(*gas, **inputs)).outputs


@pytest.mark.parametrize(
    "case", json.loads((CASES / "part65.json").read_text()), ids=lambda case: case["name"]
)
def test_shared_case(case):
    outputs = catalog.run(case["calculation"], case["inputs"]).outputs
    assert {name: outputs[name] for name in case["expected"]} == close_to(case["expected"], case["tolerance"])


def test_every_candidate_is_given_and_the_lowest_stands():
    rate, heat = K2 * 1000 * 100 * 5, K1 * 1000 * 1000
    expected = {
        "existing_flare": (1.935 + 0.366 * 5 - 7.687e-3 * heat - 7.333e-4 * rate) / rate,
        "existing_incinerator_0": (1.492 + 6.267e-2 * 5 + 3.177e-2 * heat - 1.159e-3 * rate) / rate,
        "existing_incinerator_70": (2.519 + 1.183e-2 * 5 + 1.3e-2 * heat + 4.79e-2 * rate) / rate,
    }
    outputs = status()
    assert {each["row"]: each["tre_index"] for each in outputs["candidates"]} == pytest.approx(expected)
    assert outputs["tre_index"] == pytest.approx(expected["existing_incinerator_0"])


def ppmv_for(index):
    """Inverts the 0% recovery equation of an existing source, for a gas with no heat at 5 scmm."""
    return (1.492 + 6.267e-2 * 5) / (index + 1.159e-3) / (K2 * 100 * 5)


@pytest.mark.parametrize(
    ("regulated_by", "index", "at", "above"),
    [
        ("part_63", 1.0, "1", "2A"),
        ("part_63", 4.0, "2A", "2B"),
        ("jjj", 1.0, "1", "2A"),
        ("jjj", 4.0, "2A", "2B"),
        ("jjj_mbs", 3.7, "1", "2A"),
        ("jjj_mbs", 6.7, "2A", "2B"),
    ],
)
def test_both_sides_of_each_tre_threshold(regulated_by, index, at, above):
    found = [
        status(compound(ppmv=ppmv_for(each), heat=0), regulated_by=regulated_by)
        for each in (index, index + JUST)
    ]
    assert [each["group"] for each in found] == [at, above]
    assert f"of {index}00000001 is over" in found[1]["reason"]


def test_a_new_mbs_source_has_the_ordinary_thresholds():
    outputs = status(compound(ppmv=200), regulated_by="jjj_mbs", source="new")
    assert (1 < outputs["tre_index"] < 3.7, outputs["group"]) == (True, "2A")


@pytest.mark.parametrize(("regulated_by", "least"), [("part_63", 0.011), ("part_60", 0.011), ("jjj", 0.005)])
def test_both_sides_of_the_flow_threshold(regulated_by, least):
    rich = compound(ppmv=900_000, weight=200)
    at, under = (status(rich, flow=flow, regulated_by=regulated_by) for flow in (least, least - JUST))
    assert (at["group"], under["group"], under["grounds"]) == ("1", "2B", ["flow"])


@pytest.mark.parametrize(
    ("rule", "least", "role"),
    [({}, 50, "hap"), ({"regulated_by": "part_60", "toc_criterion_ppmv": 300}, 300, "organic")],
)
def test_both_sides_of_the_concentration_threshold(rule, least, role):
    at, under = (
        status(compound(ppmv=ppmv, role=role, weight=300), flow=900, **rule) for ppmv in (least, least - JUST)
    )
    assert (at["group"], under["group"], under["grounds"]) == ("1", "2B", ["concentration"])


def test_part_60_exempts_no_concentration_until_a_criterion_is_given():
    assert status(compound(ppmv=200, weight=300), flow=900, regulated_by="part_60")["group"] == "1"


def test_both_sides_of_the_halogen_threshold():
    ppmv = 0.45 / (K2 * 5 * 2 * 35.453)
    at, under = (status(compound(ppmv=each, halogen_atoms={"Cl": 2})) for each in (ppmv, ppmv * (1 - JUST)))
    assert [each["row"] for each in at["candidates"]] == ["existing_scrubber"]
    assert (at["halogenated"], under["halogenated"], len(under["candidates"])) == (True, False, 3)


def test_inorganic_halogens_and_methane_count_in_no_rate_but_methane_burns():
    acid = compound("HCl", 90_000, "inorganic_hap", heat=0, halogen_atoms={"Cl": 1})
    outputs = status(
        compound(), acid, compound("methane", 5000, "methane_ethane", heat=200), moisture_percent=10
    )
    assert (outputs["halogen_kg_per_h"], outputs["toc_ppmv"]) == (0, 1000)
    assert outputs["heating_value_mj_per_scm"] == pytest.approx(K1 * 0.9 * (1000 * 1000 + 5000 * 200))


def test_a_steam_jet_is_taken_at_2_3_percent_moisture_whatever_was_measured():
    outputs = status(moisture_percent=60, steam_jet=True)
    assert outputs["flow_scmm"] == pytest.approx(5 / 0.977)
    assert outputs["heating_value_mj_per_scm"] == pytest.approx(K1 * 0.977 * 1e6)
    assert outputs["hap_kg_per_h"] == pytest.approx(K2 * 1000 * 100 * 5)


def test_a_stream_with_no_hap_has_no_index_and_is_group_2b():
    outputs = status(compound(role="organic"))
    assert (outputs["tre_index"], outputs["group"]) == (None, "2B")


def part_60(flow, heat, *, halogenated=False):
    """A stream of 100,000 ppmv with a given heating value."""
    atoms = {"Cl": 1} if halogenated else {}
    gas = compound(ppmv=100_000, heat=heat / K1 / 100_000, halogen_atoms=atoms)
    return status(gas, flow=flow, regulated_by="part_60")["candidates"], K2 * 100_000 * 100 * flow


@pytest.mark.parametrize(
    ("row", "flow", "heat", "coefficients"),
    [
        ("a1_2", 100, 2, (20.00563, 0.27580, 0.30387, -0.13064, 0, 0.01025)),
        ("a2_1", 14.2, 5, (18.84466, 0.26742, -0.20044, 0, 0, 0.01025)),
        ("b_3", 3000, 0.3, (25.34528, 0.12042, 0.09030, -0.17109, 0, 0.01775)),
        ("c_1", 100, 1, (9.25233, 0.06105, 0.31937, -0.16181, 0, 0.01025)),
        ("d_3", 3000, 3, (19.75398, 0.07922, 0.02582, 0, 0, 0.01755)),
        ("e_2", 600, 9, (13.21633, 0, 0, -0.00707, 0.02412, 0.01449)),
    ],
)
def test_each_part_60_category(row, flow, heat, coefficients):
    (incinerator, *flare), toc = part_60(flow, heat, halogenated=row[0] == "a")
    a, b, c, d, e, f = coefficients
    y = flow * heat / 3.6 if row[0] == "e" else flow
    expected = (
        a + b * flow**0.88 + c * flow + d * flow * heat + e * (flow * heat) ** 0.88 + f * y**0.5
    ) / toc
    assert (incinerator["row"], incinerator["tre_index"]) == (row, pytest.approx(expected))
    assert len(flare) == (row[0] != "a")


@pytest.mark.parametrize(
    ("heat", "halogenated", "rows"),
    [(0.48, False, "b c"), (1.9, False, "c d"), (3.6, False, "d e"), (3.5, True, "a1 a2")],
)
def test_both_sides_of_each_category(heat, halogenated, rows):
    found = [part_60(100, each, halogenated=halogenated)[0][0]["row"] for each in (heat, heat + JUST)]
    assert " ".join(each.partition("_")[0] for each in found) == rows


@pytest.mark.parametrize(
    ("category", "heat", "ends"),
    [
        ("a1", 1, (18.8, 699, 1400, 2100, 2800, 3500)),
        ("a2", 4, (18.8, 699, 1400, 2100, 2800, 3500)),
        ("b", 0.2, (1340, 2690, 4040)),
        ("c", 1, (1340, 2690, 4040)),
        ("d", 2, (1180, 2370, 3550)),
        ("e", 7.2, (590, 1185, 1775)),  # Y is twice the flow.
    ],
)
def test_both_sides_of_each_row_and_past_the_last(category, heat, ends):
    def row(flow):
        return part_60(flow, heat, halogenated=category[0] == "a")[0][0]["row"]

    assert [row(end) for end in ends] == [f"{category}_{n + 1}" for n in range(len(ends))]
    assert [row(end + 1e-6) for end in ends[:-1]] == [f"{category}_{n + 2}" for n in range(len(ends) - 1)]
    with pytest.raises(Refusal, match=f"category {category.upper()} end at"):
        row(ends[-1] + 1e-6)


def test_a_small_flow_is_diluted_for_the_incinerator_but_not_for_the_flare():
    (incinerator, flare), toc = part_60(1.42, 10)  # Diluted tenfold, to 1 MJ/scm: category C.
    expected = 9.25233 + 0.06105 * 14.2**0.88 + 0.31937 * 14.2 - 0.16181 * 14.2 + 0.01025 * 14.2**0.5
    assert (incinerator["row"], incinerator["tre_index"]) == ("c_1", pytest.approx(expected / toc))
    assert flare["tre_index"] == pytest.approx(
        (2.25 * 1.42 + 0.288 * 1.42**0.8 - 0.193 * 14.2 + 2.08) / toc - 0.0051
    )


def test_both_sides_of_the_flare_threshold():
    (_, rich), toc = part_60(20, 11.2)
    assert rich["tre_index"] == pytest.approx(
        (0.309 * 20 + 0.0619 * 20**0.8 - 0.0043 * 224 + 2.08) / toc - 0.0034
    )
    assert part_60(20, 11.2 - JUST)[0][1]["row"] == "flare_lean"


def test_each_result_names_where_its_coefficients_come_from():
    replaced = {"new_flare": {"values": {"a": 1, "b": 0, "c": 0, "d": 0}, "source": "Table 3"}}
    shipped, own = (
        catalog.run("part65.group_status", stream(source="new", coefficients=each)) for each in ({}, replaced)
    )
    (flare, *_), (own_flare, *_) = (
        next(s for s in each.trace if s.key == "tre").steps for each in (shipped, own)
    )
    assert "printed in §63.1104" in flare.note
    assert [each.key for each in shipped.findings] == ["coefficient"]
    assert (own_flare.value, own.findings) == (pytest.approx(1 / (K2 * 5e5)), [])
    assert own_flare.note.endswith("from: Table 3")


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        (stream(compound(heat=None)), "No heat of combustion is on record for solvent"),
        (stream(compound(halogen_atoms=None)), "formula of solvent"),
        (stream(moisture_percent=None), "needs the moisture"),
        (stream(compound(), compound()), "listed twice"),
        (stream(compound(role="water")), "no part of a dry gas"),
        (stream(source=None), "existing or new"),
        (stream(coefficients={"b_1": {"values": {"a": 1}, "source": "x"}}), "exactly the coefficients a, b"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(Refusal, match=cause):
        catalog.run("part65.group_status", inputs)


@given(
    st.sampled_from(["part_63", "part_60", "jjj", "jjj_mbs"]),
    st.floats(1, 1e5),
    st.floats(1, 5),
    st.floats(0.001, 60),
)
def test_more_of_a_compound_never_gives_a_laxer_group(regulated_by, ppmv, factor, flow):
    lean, rich = (
        status(compound(ppmv=each), flow=flow, regulated_by=regulated_by) for each in (ppmv, ppmv * factor)
    )
    assert rich["group"] <= lean["group"]


@given(st.floats(1, 1e5), st.floats(0.02, 1000))
def test_a_new_source_has_three_elevenths_of_an_existing_ones_index(ppmv, flow):
    existing, new = (
        status(compound(ppmv=ppmv), flow=flow, source=age)["tre_index"] for age in ("existing", "new")
    )
    assert new == pytest.approx(existing * 3 / 11, rel=0.01, abs=1e-4)
