"""The units that people may type, and their conversion to the units of the rule.

The table of spellings is closed. Pint does the arithmetic but never reads what a user typed: it
would take "deg F" for degree × farad, and it does not know psia, scfm or ppmv.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from calculations.inputs import LARGEST, Refusal

if TYPE_CHECKING:
    from pint import UnitRegistry


@dataclass(frozen=True)
class Unit:
    symbol: str
    definition: str
    """The unit in the words of data/units.txt."""
    spellings: str = ""
    """Other ways to write it, separated by commas."""

    def __hash__(self) -> int:
        return hash(self.symbol)


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity. The first unit is the one it is stored and calculated in."""

    name: str
    units: tuple[Unit, ...]
    us: str
    si: str
    advice: str = ""

    def __hash__(self) -> int:
        return hash(self.name)  # Hashing every unit on each look-up would slow an import by a tenth.

    @property
    def base(self) -> str:
        return self.units[0].symbol

    @property
    def symbols(self) -> list[str]:
        return [unit.symbol for unit in self.units]

    def usual(self, system: str) -> str:
        """The symbol that people who work in "us" or "si" units expect."""
        return self.us if system == "us" else self.si

    def unit(self, spelling: str) -> Unit:
        try:
            return _spellings(self)[_folded(spelling)]
        except KeyError:
            known = ", ".join(self.symbols)
            cause = f"“{spelling}” is not a unit of {self.name}. Use one of: {known}. {self.advice}"
            raise Refusal(cause.strip()) from None

    def to_base(self, number: float, symbol: str) -> float:
        """
        >>> TEMPERATURE.to_base(86, "deg F")
        303.15
        """
        scale, offset = _line(self.unit(symbol), self.units[0])
        return float(f"{number * scale + offset:.15g}")

    def from_base(self, value: float, symbol: str) -> float:
        scale, offset = _line(self.unit(symbol), self.units[0])
        return (value - offset) / scale


class Measured(float):
    """A value in its dimension's base unit that remembers how it was entered.

    >>> mass = Measured.parse("16,329 lbs", MASS)
    >>> round(mass, 1), mass.entered
    (7406.7, '16329 lb')
    """

    __slots__ = ("entered",)
    entered: str

    @classmethod
    def parse(cls, text: str, dimension: Dimension, unit: str = "") -> Self:
        """Read a number with its unit; `unit` applies where the text has none."""
        match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
        if match is None:
            raise Refusal(f"“{text}” is not a number.")
        digits = match["number"].replace(",", "").lstrip("+")
        if not (spelling := match["unit"] or unit):
            raise Refusal(f"“{text}” has no unit. Use one of: {', '.join(dimension.symbols)}.")
        if abs(float(digits)) > LARGEST:
            raise Refusal(f"“{text}” is too large.")
        measured = cls(dimension.to_base(float(digits), spelling))
        measured.entered = f"{digits} {dimension.unit(spelling).symbol}"
        return measured


_QUANTITY = re.compile(
    r"(?P<number>[-+]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?)"
    r"\s*(?P<unit>[^\d\s.,+-].*)?",
    re.ASCII,
)


@lru_cache(maxsize=256)
def _folded(spelling: str) -> str:
    degrees = re.sub("[º˚∘]", "°", spelling)  # Keyboards offer these in place of the degree sign.
    return re.sub(r"[\s.^]", "", unicodedata.normalize("NFKC", degrees).casefold())


@cache
def _spellings(dimension: Dimension) -> dict[str, Unit]:
    return {
        _folded(spelling): unit
        for unit in dimension.units
        for spelling in (unit.symbol, *unit.spellings.split(","))
        if spelling
    }


@cache
def _registry() -> "UnitRegistry[Any]":
    from fractions import Fraction

    from pint import UnitRegistry  # A run in SI units need not spend the time.

    return UnitRegistry(Path(__file__).parent / "data" / "units.txt", non_int_type=Fraction)


@cache
def _line(unit: Unit, base: Unit) -> tuple[float, float]:
    """The scale and offset that take `unit` to `base`."""
    if unit == base:
        return 1.0, 0.0
    zero, one = (_registry().Quantity(x, unit.definition).m_as(base.definition) for x in (0, 1))
    return float(one - zero), float(zero)


TEMPERATURE = Dimension(
    "temperature",
    (
        Unit("K", "kelvin", "kelvin"),
        Unit("°C", "degC", "C,deg C,degrees C,celsius"),
        Unit("°F", "degF", "F,deg F,degrees F,fahrenheit"),
    ),
    us="°F",
    si="°C",
)
PRESSURE = Dimension(
    "absolute pressure",
    (
        Unit("kPa", "kPa"),
        Unit("psia", "psi"),
        Unit("mmHg", "torr", "torr"),
        Unit("inHg", "inch_Hg"),
        Unit("atm", "atm"),
        Unit("bar", "bar", "bara"),
    ),
    us="psia",
    si="kPa",
    advice="For a gauge pressure, add the atmosphere's.",
)
VOLUME = Dimension(
    "volume",
    (
        Unit("m³", "m**3", "cubic meters"),
        Unit("L", "liter", "liters,litres"),
        Unit("gal", "gallon", "gals,gallon,gallons,US gal"),
        Unit("ft³", "ft**3", "cu ft,cf,cubic feet"),
    ),
    us="gal",
    si="m³",
)
MASS = Dimension(
    "mass",
    (
        Unit("kg", "kg", "kgs,kilograms"),
        Unit("lb", "lb", "lbs,lbm,pounds"),
        Unit("tonne", "metric_ton", "tonnes,metric ton,metric tons"),
        Unit("short ton", "short_ton", "short tons"),
    ),
    us="lb",
    si="kg",
)
DURATION = Dimension(
    "time",
    (Unit("min", "minute", "mins,minute,minutes"), Unit("h", "hour", "hr,hrs,hour,hours")),
    us="min",
    si="min",
)
ACTUAL_FLOW = Dimension(
    "actual flow",
    (
        Unit("m³/min", "m**3/min", "acmm"),
        Unit("m³/h", "m**3/hour", "m3/hr"),
        Unit("ft³/min", "ft**3/min", "acfm,cfm"),
        Unit("ft³/h", "ft**3/hour", "ft3/hr,acfh,cfh"),
    ),
    us="ft³/min",
    si="m³/min",
    advice="This is the flow at the vessel's own temperature and pressure, not a standard flow.",
)
# Standard gas is at 20 °C and 101.325 kPa in both systems, so these convert by volume alone.
STANDARD_FLOW = Dimension(
    "standard flow",
    (
        Unit("scmm", "m**3/min", "dscmm"),
        Unit("scmh", "m**3/hour", "dscmh"),
        Unit("scfm", "ft**3/min", "dscfm"),
        Unit("scfh", "ft**3/hour", "dscfh"),
    ),
    us="scfm",
    si="scmm",
)
CONCENTRATION = Dimension(
    "concentration by volume",
    (Unit("ppmv", "ppm", "ppm,ppmvd"), Unit("vol %", "percent", "% vol,%")),
    us="ppmv",
    si="ppmv",
    advice="Give it as measured: one that is already corrected for oxygen would be corrected twice.",
)
LENGTH = Dimension(
    "length",
    (Unit("m", "meter", "meters,metres"), Unit("ft", "foot", "feet,foot"), Unit("in", "inch", "inch,inches")),
    us="ft",
    si="m",
)
GAP = Dimension(
    "size of a gap",
    (Unit("cm", "centimeter", "centimeters,centimetres"), *LENGTH.units),
    us="in",
    si="cm",
)
AREA = Dimension(
    "area",
    (Unit("m²", "m**2", "m2,sq m,square meters"), Unit("ft²", "ft**2", "ft2,sq ft,square feet")),
    us="ft²",
    si="m²",
)
VELOCITY = Dimension(
    "velocity",
    (
        Unit("m/s", "meter/second", "m/sec"),
        Unit("ft/s", "foot/second", "ft/sec,fps"),
        Unit("ft/min", "foot/minute", "fpm"),
    ),
    us="ft/s",
    si="m/s",
)
LIQUID_FLOW = Dimension(
    "liquid flow",
    (
        Unit("L/min", "liter/min", "lpm"),
        Unit("gal/min", "gallon/min", "gpm"),
        Unit("m³/h", "m**3/hour", "m3/hr"),
    ),
    us="gal/min",
    si="L/min",
)
MASS_RATE = Dimension(
    "mass rate",
    (Unit("kg/h", "kg/hour", "kg/hr"), Unit("lb/h", "lb/hour", "lb/hr,lbs/hr"), Unit("kg/min", "kg/min")),
    us="lb/h",
    si="kg/h",
)
