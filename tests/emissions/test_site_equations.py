"""Tanks, wastewater and emission factors, against calculations written out here."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations import catalog
from calculations.inputs import Refusal
from tests.calculations.examples import STYRENE
from tests.emissions.examples import ANSWERABLE, PENTANE, named

approx = pytest.approx


def run(name, **changes):
    return catalog.run(f"emissions.{name}", ANSWERABLE[f"emissions.{name}"] | changes)


def masses(result, output="chemicals"):
    return [chemical["kg"] for chemical in result.outputs[output]]


def test_a_tank_loses_its_other_organics_with_its_hap():
    psia = [
        x * 10 ** (a - b / (20 + c)) * 14.6959 / 760
        for x, (a, b, c) in ((0.9, STYRENE["antoine"]), (0.1, PENTANE["antoine"]))
    ]
    weights = [psia[0] * STYRENE["molecular_weight"], psia[1] * 72.15]
    p, mv = sum(psia), sum(weights) / sum(psia)
    breathing = 1.02e-5 * mv * (p / (14.6959 - p)) ** 0.68 * 30**1.73 * 10**0.51 * 20**0.5
    working = 1.089e-8 * mv * p * 1_200_000
    month_kg = 1000 * (breathing + working) / 12
    assert masses(run("tank")) == approx([month_kg * weight / sum(weights) for weight in weights], rel=1e-4)
    assert run("tank", months=0.5).outputs["organic_kg"] == approx(month_kg / 2, rel=1e-4)


def test_wastewater_gives_off_its_fraction_of_what_treatment_leaves():
    load_kg = 50 * 60 * 700 * 200e-6  # Liters weigh a kilogram.
    assert masses(run("wastewater")) == approx([load_kg * 0.80])
    treated = run("wastewater", compounds=[named(STYRENE, cas="100-42-5", ppmw=200, removed=0.9)])
    assert masses(treated) == approx([load_kg * 0.1 * 0.80])
    assert masses(treated, "stripped") == approx([load_kg * 0.9])


def test_a_chemical_with_no_fraction_emitted_is_named_and_not_taken_as_zero():
    result = run("wastewater", compounds=[named(PENTANE, ppmw=10)])
    assert masses(result) == []
    assert [str(finding) for finding in result.findings] == [
        "Table 34 to subpart G has no fractions for pentane."
    ]


@given(removed=st.floats(0, 1), fe=st.floats(0, 1), ppmw=st.floats(0, 1e5))
def test_no_more_leaves_the_water_than_was_in_it(removed, fe, ppmw):
    result = run("wastewater", compounds=[named(PENTANE, ppmw=ppmw, removed=removed, fe=fe)])
    assert sum(masses(result) + masses(result, "stripped")) <= 50 * 60 * 700 * ppmw * 1e-6 * (1 + 1e-12)


@pytest.mark.parametrize(
    ("unit", "activity", "kg"),
    [
        ("lb/ton", 9071.8474, 2.26796),
        ("lb/1,000 lb", 453.59237, 0.226796),
        ("lb/1,000 gal", 3.785412, 0.226796),
        ("lb/gal", 3.785412, 226.796),
        ("lb/million ft³", 28316.85, 0.226796),
        ("lb/h", 10, 2.26796),
        ("kg/Mg", 4000, 2),
    ],
)
def test_a_factor_of_a_half_in_each_unit(unit, activity, kg):
    assert masses(run("factors", unit=unit, activity=activity)) == approx([kg], rel=1e-5)


def test_an_unknown_unit_is_refused_with_the_known_ones():
    with pytest.raises(Refusal, match="lb/ton"):
        run("factors", unit="lb/tonne")
