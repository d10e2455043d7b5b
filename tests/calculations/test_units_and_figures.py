import pint
import pytest
from django.apps import apps

from calculations import units
from calculations.figures import compare, written, written_pair
from calculations.inputs import Refusal
from calculations.units import Measured

POUND_KG, INCH_M, GRAVITY = 0.45359237, 0.0254, 9.80665
CUBIC_FOOT = (12 * INCH_M) ** 3


@pytest.mark.parametrize(
    ("dimension", "text", "base"),
    [
        (units.TEMPERATURE, "212 °F", 373.15),
        (units.TEMPERATURE, "−40 deg F", 233.15),
        (units.TEMPERATURE, "-40ºC", 233.15),
        (units.PRESSURE, "1 psia", POUND_KG * GRAVITY / INCH_M**2 / 1000),
        (units.PRESSURE, "760 mm Hg", 101.325),
        (units.PRESSURE, "1 inHg", 25.4 * 101.325 / 760),
        (units.PRESSURE, "1 atm", 101.325),
        (units.PRESSURE, ".5 bar", 50),
        (units.VOLUME, "1,000 gal", 231_000 * INCH_M**3),
        (units.VOLUME, "1 ft^3", CUBIC_FOOT),
        (units.VOLUME, "1e3 L", 1),
        (units.MASS, "1\N{NO-BREAK SPACE}LBS.", POUND_KG),
        (units.MASS, "1 short ton", 2000 * POUND_KG),
        (units.MASS, "1 tonne", 1000),
        (units.DURATION, "1.5 hr", 90),
        (units.ACTUAL_FLOW, "60 m3/hr", 1),
        (units.ACTUAL_FLOW, "1 acfm", CUBIC_FOOT),
        (units.ACTUAL_FLOW, "60 cfh", CUBIC_FOOT),
        (units.STANDARD_FLOW, "1 scfm", CUBIC_FOOT),
        (units.STANDARD_FLOW, "60 scfh", CUBIC_FOOT),
        (units.STANDARD_FLOW, "60 scmh", 1),
        (units.CONCENTRATION, "2%", 20_000),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_conversions(dimension, text, base):
    assert Measured.parse(text, dimension) == pytest.approx(base, rel=1e-6)


def test_a_typed_unit_overrides_the_columns():
    assert Measured.parse("5", units.MASS, "lbs").entered == "5 lb"
    assert Measured.parse("5 kg", units.MASS, "lbs").entered == "5 kg"


@pytest.mark.parametrize(
    ("dimension", "text", "cause"),
    [
        (units.PRESSURE, "5 psig", "gauge pressure"),
        (units.PRESSURE, "5 psi", "not a unit of absolute pressure"),
        (units.MASS, "5 ton", "not a unit of mass"),
        (units.ACTUAL_FLOW, "5 scfm", "not a standard flow"),
        (units.STANDARD_FLOW, "5 acfm", "not a unit of standard flow"),
        (units.MASS, "5", "has no unit"),
        (units.MASS, "1e999 kg", "too large"),
        *(
            (units.MASS, text, "not a number")
            for text in ("", "NaN kg", "inf kg", "1,5 kg", "0,500 kg", "1 2 kg")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_could_be_misread_is_refused(dimension, text, cause):
    with pytest.raises(Refusal, match=cause):
        Measured.parse(text, dimension)


def test_only_binary_noise_counts_as_equal():
    assert [compare(11_800 * (1 + off), 11_800) for off in (-1e-11, -1e-14, 1e-14, 1e-11)] == [-1, 0, 0, 1]


@pytest.mark.parametrize(
    ("value", "thresholds", "text"),
    [
        (1_234_567.8, [], "1,234,568"),
        (100.0, [], "100"),
        (-0.034, [], "-0.034"),
        (11_799.6, [], "11,800"),
        (11_799.6, [11_800], "11,799.6"),
        (11_800.004, [225, 11_800], "11,800.004"),
        (11_800, [11_800], "11,800"),
    ],
)
def test_written(value, thresholds, text):
    assert written(value, thresholds) == text


def test_a_pair_gets_the_digits_that_tell_it_apart():
    assert written_pair(35.80001, 35.8) == ("35.80001", "35.8")


def test_every_unit_converts_as_it_does_by_pints_own_definitions():
    registry = pint.UnitRegistry()
    dimensions = {
        field.dimension
        for model in apps.get_models()
        for field in model._meta.fields
        if hasattr(field, "dimension")
    }
    assert units.TEMPERATURE in dimensions
    for dimension in dimensions:
        for unit in dimension.units:
            expected = registry.Quantity(7, unit.definition).m_as(dimension.units[0].definition)
            assert dimension.to_base(7, unit.symbol) == pytest.approx(expected, rel=1e-12), unit
