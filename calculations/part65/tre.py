"""§65.64(h): the TRE index, as the lowest of the equations that apply."""

from collections.abc import Mapping
from math import sqrt
from typing import NamedTuple

from calculations.figures import compare
from calculations.part65 import coefficients
from calculations.part65.coefficients import Replacement, Row
from calculations.part65.regimes import Regime
from calculations.trace import Figure, Step

LEAST_INCINERATOR_SCMM = 14.2
RICH_FLARE_MJ_PER_SCM = 11.2
CATEGORY_E_MJ_PER_SCM = 3.6
CATEGORIES = {
    True: (("A1", 3.5), ("A2", float("inf"))),
    False: (("B", 0.48), ("C", 1.9), ("D", CATEGORY_E_MJ_PER_SCM), ("E", float("inf"))),
}
"""By halogen status: each part 60 category, with the highest heating value that it takes."""


class Stream(NamedTuple):
    flow_scmm: float
    heat_mj_per_scm: float
    toc_kg_per_h: float
    hap_kg_per_h: float
    halogenated: bool


class Candidate(NamedTuple):
    row: Row
    step: Step


def part_63(
    stream: Stream, age: str, regime: Regime, replacements: Mapping[str, Replacement]
) -> list[Candidate]:
    flow, heat, toc, hap, halogenated = stream
    figures = [*_figures(flow, heat, toc), Figure("EHAP", hap, "kg/h")]
    found = []
    for printed in coefficients.rows_of(f"{age}, halogenated" if halogenated else age):
        row = printed.replaced(replacements)
        a, b, c, d = (row.values[letter] for letter in "abcd")
        index = (a + b * flow + c * heat + d * toc) / hap
        found.append(_candidate(row, "TRE = (a + b × Q + c × H + d × ETOC) / EHAP", figures, index, regime))
    return found


def part_60(stream: Stream, regime: Regime, replacements: Mapping[str, Replacement]) -> list[Candidate]:
    incinerator = _incinerator(stream, regime, replacements)
    return [incinerator] if stream.halogenated else [incinerator, _flare(stream, regime, replacements)]


def lowest(candidates: list[Candidate], regime: Regime) -> Step:
    best = min(candidates, key=lambda each: each.step.value)
    return Step(
        "TRE index",
        regime.cites["tre"],
        "The lowest of the equations that apply",
        [Figure("Lowest", best.row.name)],
        best.step.result,
        [each.step for each in candidates],
        key="tre",
    )


def _incinerator(stream: Stream, regime: Regime, replacements: Mapping[str, Replacement]) -> Candidate:
    flow, heat, toc, _, halogenated = stream
    note = ""
    if compare(flow, LEAST_INCINERATOR_SCMM) < 0:
        flow, heat = LEAST_INCINERATOR_SCMM, flow * heat / LEAST_INCINERATOR_SCMM
        note = (
            "The flow is under 14.2 scmm, so Q is 14.2 and H is the stream's own flow × heating value / 14.2."
        )
    category = next(name for name, highest in CATEGORIES[halogenated] if compare(heat, highest) <= 0)
    y = flow * heat / CATEGORY_E_MJ_PER_SCM if category == "E" else flow
    row = coefficients.row_for_flow(category, y).replaced(replacements)
    a, b, c, d, e, f = (row.values[letter] for letter in "abcdef")
    index = (a + b * flow**0.88 + c * flow + d * flow * heat + e * (flow * heat) ** 0.88 + f * sqrt(y)) / toc
    formula = (
        "TRE = (a + b × Q^0.88 + c × Q + d × Q × H + e × (Q × H)^0.88 + f × Y^0.5) / ETOC, where "
        f"Y = {'Q × H / 3.6' if category == 'E' else 'Q'}"
    )
    return _candidate(row, formula, [*_figures(flow, heat, toc), Figure("Y", y, "scmm")], index, regime, note)


def _flare(stream: Stream, regime: Regime, replacements: Mapping[str, Replacement]) -> Candidate:
    flow, heat, toc, *_ = stream
    key = "flare_lean" if compare(heat, RICH_FLARE_MJ_PER_SCM) < 0 else "flare_rich"
    row = coefficients.rows()[key].replaced(replacements)
    a, b, c, d, e = (row.values[letter] for letter in "abcde")
    index = (a * flow + b * flow**0.8 + c * flow * heat + d * toc + e) / toc
    formula = "TRE = (a × Q + b × Q^0.8 + c × Q × H + d × ETOC + e) / ETOC"
    return _candidate(row, formula, _figures(flow, heat, toc), index, regime)


def _figures(flow: float, heat: float, toc: float) -> list[Figure]:
    return [Figure("Q", flow, "scmm"), Figure("H", heat, "MJ/scm"), Figure("ETOC", toc, "kg/h")]


def _candidate(
    row: Row, formula: str, figures: list[Figure], index: float, regime: Regime, note: str = ""
) -> Candidate:
    # As text, since a figure is shown to four digits and a coefficient has up to seven.
    printed = [Figure(letter, f"{value:.10g}") for letter, value in row.values.items()]
    result = Figure("TRE", index, "", regime.tre_thresholds)
    notes = " ".join(filter(None, (note, row.origin, row.doubt)))
    step = Step(row.name, regime.cites["tre"], formula, [*printed, *figures], result, note=notes)
    return Candidate(row, step)
