"""§63.150(g)(3): a storage vessel's losses, in the paragraph's own US units.

Subpart JJJ's emissions averaging and subpart W both send their storage vessels here.
"""

from math import fsum, sqrt
from typing import Annotated, Literal

from pydantic import Field

from calculations.inputs import Inputs, Missing, NotNegative, Positive, Refusal
from calculations.trace import Figure, Result, Step

POUNDS_PER_MG = 2205
TYPICAL_DIURNAL_CHANGE_F = 20
TYPICAL_WIND_MPH = 10
LARGE_DIAMETER_FT = 30
FULL_TURNOVERS = 36
UNWELDED_SEAM_LOSS = 0.34

RECALLED = "The equation is recalled, and checked against the paragraph's list of variables."
FOR_GALLONS = "Its constant is the one for a throughput in gallons, as that list has it."

Exponent = Annotated[float, Field(strict=True, ge=0, le=10)]


class Tank(Inputs):
    vapor_molecular_weight: Positive
    vapor_pressure_psia: Positive
    """The HAP's true vapor pressure at the storage temperature."""
    atmospheric_pressure_psia: Positive
    diameter_ft: Annotated[Positive, Field(ge=0.01)]
    capacity_gal: Positive
    turnovers_per_year: NotNegative


class FixedRoof(Tank):
    paint_factor: Positive
    """From table 22 of subpart G; 1 indoors."""
    vapor_space_height_ft: Positive | None = None
    height_ft: Positive | None = None
    """Half of it stands in for the vapor space."""
    diurnal_change_f: NotNegative = TYPICAL_DIURNAL_CHANGE_F


class Fitting(Inputs):
    name: str = ""
    count: NotNegative
    loss_factor: NotNegative
    """KF of table 27, or KFa of table 30, lb-mol/yr."""
    wind_factor: NotNegative = 0
    """KFb of table 30, for an external roof."""
    wind_exponent: Exponent = 0


class FloatingRoof(Tank):
    roof: Literal["internal", "external"]
    clingage_factor: Positive
    """From table 23, barrels per 1,000 ft²."""
    liquid_density_lb_per_gal: Positive
    seal_factor: NotNegative
    seal_wind_exponent: Exponent
    wind_speed_mph: Positive = TYPICAL_WIND_MPH
    fittings: Annotated[list[Fitting], Field(min_length=1)]
    columns: NotNegative | None = None
    column_diameter_ft: Positive | None = None
    deck_seam_factor: NotNegative | None = None
    """From table 28, ft/ft²; 0 for a welded deck."""


def fixed_roof(given: FixedRoof) -> Result:
    """Paragraph (i): the uncontrolled emissions of any vessel are those it would have under a fixed roof."""
    _refuse_boiling(given)
    losses = [_breathing(given), _working(given)]
    return _month("Uncontrolled emissions of the vessel", "§63.150(g)(3)(i)", "ESu", losses)


def floating_roof(given: FloatingRoof) -> Result:
    """Paragraphs (iii) and (iv): a floating roof that does not meet the specifications of §63.119."""
    _refuse_boiling(given)
    internal = given.roof == "internal"
    cited = "§63.150(g)(3)(iii)" if internal else "§63.150(g)(3)(iv)"
    ratio = given.vapor_pressure_psia / given.atmospheric_pressure_psia
    function = Step(
        "Vapor pressure function",
        "§63.150(g)(3)(iii)(B)",
        "P* = (P/PA) / (1 + √(1 − P/PA))²",
        _pressures(given),
        Figure("P*", ratio / (1 + sqrt(1 - ratio)) ** 2),
        note=RECALLED,
    )
    losses = [_withdrawal(given, cited), _rim_seal(given, cited, function), _fittings(given, cited, function)]
    if internal:
        losses.append(_deck_seams(given, cited, function))
    return _month(f"Emissions under an {given.roof} floating roof", cited, "ESactual", losses)


def _refuse_boiling(tank: Tank) -> None:
    if tank.vapor_pressure_psia >= tank.atmospheric_pressure_psia:
        cause = "The liquid would boil: its vapor pressure must be under the atmosphere's."
        raise Refusal(cause, "vapor_pressure_psia")


def _pressures(tank: Tank) -> list[Figure]:
    return [
        Figure("P", tank.vapor_pressure_psia, "psia"),
        Figure("PA", tank.atmospheric_pressure_psia, "psia"),
    ]


def _weight(tank: Tank) -> Figure:
    return Figure("Mv", tank.vapor_molecular_weight, "lb/lb-mol")


def _month(title: str, citation: str, symbol: str, losses: list[Step]) -> Result:
    annual_mg = fsum(each.value for each in losses)
    formula = f"{symbol} = ({' + '.join(each.result.name for each in losses)}) / 12"
    result = Figure(symbol, annual_mg / 12, "Mg/month")
    step = Step(title, citation, formula, [each.result for each in losses], result, losses)
    parts = {f"{each.key}_mg_per_year": each.value for each in losses}
    return Result({"emissions_mg_per_month": step.value, "emissions_mg_per_year": annual_mg, **parts}, [step])


def _breathing(tank: FixedRoof) -> Step:
    space_ft = tank.vapor_space_height_ft or (tank.height_ft or 0) / 2
    if not space_ft:
        raise Missing("Give the height of the vapor space, or the vessel's.", "vapor_space_height_ft")
    diameter = tank.diameter_ft
    small = 1 if diameter >= LARGE_DIAMETER_FT else 0.0771 * diameter - 0.0013 * diameter**2 - 0.1334
    if small <= 0:
        raise Refusal("The rule's factor for small tanks is not positive at this diameter.", "diameter_ft")
    ratio = tank.vapor_pressure_psia / (tank.atmospheric_pressure_psia - tank.vapor_pressure_psia)
    shape = diameter**1.73 * space_ft**0.51 * tank.paint_factor * small
    loss = 1.02e-5 * tank.vapor_molecular_weight * ratio**0.68 * shape * sqrt(tank.diurnal_change_f)
    return Step(
        "Breathing loss",
        "§63.150(g)(3)(i)(A)",
        "LB = 1.02e-5 × Mv × (P/(PA − P))^0.68 × D^1.73 × H^0.51 × ΔT^0.5 × Fp × C × KC, with KC = 1",
        [
            _weight(tank),
            *_pressures(tank),
            Figure("D", diameter, "ft", (LARGE_DIAMETER_FT,)),
            Figure("H", space_ft, "ft"),
            Figure("ΔT", tank.diurnal_change_f, "°F"),
            Figure("Fp", tank.paint_factor),
            Figure("C", small),
        ],
        Figure("LB", loss, "Mg/yr"),
        note=RECALLED + ("" if tank.vapor_space_height_ft else " H is half the vessel's height."),
        key="breathing",
    )


def _working(tank: FixedRoof) -> Step:
    turnovers = tank.turnovers_per_year
    factor = 1 if turnovers <= FULL_TURNOVERS else (180 + turnovers) / (6 * turnovers)
    vapor = tank.vapor_molecular_weight * tank.vapor_pressure_psia
    return Step(
        "Working loss",
        "§63.150(g)(3)(i)(B)",
        "LW = 1.089e-8 × Mv × P × V × N × KN × KC, with KC = 1",
        [
            _weight(tank),
            Figure("P", tank.vapor_pressure_psia, "psia"),
            Figure("V", tank.capacity_gal, "gal"),
            Figure("N", turnovers, "turnovers/yr", (FULL_TURNOVERS,)),
            Figure("KN", factor),
        ],
        Figure("LW", 1.089e-8 * vapor * tank.capacity_gal * turnovers * factor, "Mg/yr"),
        note="KN = (180 + N)/(6N) above 36 turnovers, and 1 otherwise; this is recalled.",
        key="working",
    )


def _withdrawal(tank: FloatingRoof, cited: str) -> Step:
    gallons = tank.capacity_gal * tank.turnovers_per_year
    loss = 1.018e-5 * gallons * tank.clingage_factor * tank.liquid_density_lb_per_gal / tank.diameter_ft
    formula = "LW = 1.018e-5 × Q × C × WL / D"
    figures = [
        Figure("Q", gallons, "gal/yr"),
        Figure("C", tank.clingage_factor, "bbl/1,000 ft²"),
        Figure("WL", tank.liquid_density_lb_per_gal, "lb/gal"),
        Figure("D", tank.diameter_ft, "ft"),
    ]
    if tank.roof == "internal":
        if tank.columns is None:
            raise Missing("Give the number of columns: 0 for a self-supporting roof.", "columns")
        if tank.columns and tank.column_diameter_ft is None:
            raise Missing("Give the columns' effective diameter.", "column_diameter_ft")
        column_ft = tank.column_diameter_ft or 0
        loss *= 1 + tank.columns * column_ft / tank.diameter_ft
        formula += " × (1 + Nc × Fc / D)"
        figures += [Figure("Nc", tank.columns), Figure("Fc", column_ft, "ft")]
    result, note = Figure("LW", loss, "Mg/yr"), f"{RECALLED} {FOR_GALLONS}"
    return Step("Withdrawal loss", f"{cited}(A)", formula, figures, result, note=note, key="withdrawal")


def _as_megagrams(pound_moles: float, tank: Tank, function: Step) -> float:
    return pound_moles * function.value * tank.vapor_molecular_weight / POUNDS_PER_MG


def _rim_seal(tank: FloatingRoof, cited: str, function: Step) -> Step:
    pound_moles = tank.seal_factor * tank.wind_speed_mph**tank.seal_wind_exponent * tank.diameter_ft
    return Step(
        "Rim seal loss",
        f"{cited}(B)",
        "LR = Ks × V^n × P* × D × Mv × Kc / 2,205, with Kc = 1",
        [
            Figure("Ks", tank.seal_factor),
            Figure("V", tank.wind_speed_mph, "mph"),
            Figure("n", tank.seal_wind_exponent),
            function.result,
            Figure("D", tank.diameter_ft, "ft"),
            _weight(tank),
        ],
        Figure("LR", _as_megagrams(pound_moles, tank, function), "Mg/yr"),
        [function],
        note=RECALLED,
        key="rim_seal",
    )


def _fittings(tank: FloatingRoof, cited: str, function: Step) -> Step:
    if tank.roof == "internal" and any(each.wind_factor for each in tank.fittings):
        raise Refusal("Only an external roof's fittings have a wind factor.", "fittings")
    factors = [
        Figure(
            f"NF × KF: {each.name or f'no. {number}'}",
            each.count * (each.loss_factor + each.wind_factor * tank.wind_speed_mph**each.wind_exponent),
            "lb-mol/yr",
        )
        for number, each in enumerate(tank.fittings, start=1)
    ]
    total = fsum(float(each.value) for each in factors)
    return Step(
        "Fitting loss",
        f"{cited}(C)",
        "LF = Σ(NF × KF) × P* × Mv × Kc / 2,205"
        + (", KF = KFa + KFb × V^m" if tank.roof == "external" else ""),
        [*factors, function.result, _weight(tank)],
        Figure("LF", _as_megagrams(total, tank, function), "Mg/yr"),
        note=RECALLED,
        key="fitting",
    )


def _deck_seams(tank: FloatingRoof, cited: str, function: Step) -> Step:
    if tank.deck_seam_factor is None:
        raise Missing("Give the deck seam length factor: 0 for a welded deck.", "deck_seam_factor")
    pound_moles = UNWELDED_SEAM_LOSS * tank.deck_seam_factor * tank.diameter_ft**2
    return Step(
        "Deck seam loss",
        f"{cited}(D)",
        "LD = KD × SD × D² × P* × Mv × Kc / 2,205",
        [
            Figure("KD", UNWELDED_SEAM_LOSS if tank.deck_seam_factor else 0, "lb-mol/ft·yr"),
            Figure("SD", tank.deck_seam_factor, "ft/ft²"),
            Figure("D", tank.diameter_ft, "ft"),
            function.result,
            _weight(tank),
        ],
        Figure("LD", _as_megagrams(pound_moles, tank, function), "Mg/yr"),
        note=RECALLED,
        key="deck_seam",
    )
