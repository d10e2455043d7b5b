"""§63.525(b) to (d) and (h): a whole source against each standard that is open to it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from calculations.epoxy import dioxins, points, standards
from calculations.epoxy.points import Emissions, Point, Recipe
from calculations.epoxy.standards import (
    ANNUAL_LB,
    DE_MINIMIS_LB_PER_YEAR,
    KG_PER_LB,
    REDUCTION_PERCENT,
    Option,
)
from calculations.epoxy.vapor import added
from calculations.figures import compare, written
from calculations.inputs import SMALLEST_KG, DivisorKg, Inputs, Positive, Refusal
from calculations.trace import Figure, Finding, Result, Severity, Step

RATE_UNIT = "lb/million lb"
SYMBOLS = {"storage_tank": "ΣST", "wastewater": "ΣWW"}


class Source(Inputs):
    resin: standards.Resin
    age: standards.Age
    production_kg_per_year: DivisorKg | None = None
    """Of liquid resin. That of wet strength resin comes from its recipes."""
    hours_per_year: Annotated[Positive, Field(le=8784)] | None = None
    recipes: list[Recipe] = []
    points: list[Point]

    @model_validator(mode="after")
    def _recipes_are_known(self) -> Self:
        known = {recipe.id for recipe in self.recipes}
        if any(episode.recipe not in known for point in self.points for episode in point.episodes):
            raise ValueError("An episode names a recipe that is not among the recipes")
        return self


def demonstration(given: Source) -> Result:
    """Each point's contribution, and each numerical option's margin. Anything missing leaves it open."""
    production = _production(given)
    findings = [_incomplete(lack) for lack in _lacking(given, production)]
    recipes, rows, steps = {recipe.id: recipe for recipe in given.recipes}, [], []
    for point in given.points:
        row, its_steps, its_findings = _point(point, given, recipes, production)
        rows.append(row)
        steps += its_steps
        findings += [finding.at(point.name) for finding in its_findings]
    complete = not any(finding.key == "incomplete" for finding in findings)
    known = [row for row in rows if row["lb_per_year"] is not None]
    total = sum(row["lb_per_year"] for row in known)
    options, totals = [], []
    for option, citation in standards.OPTIONS[given.resin, given.age].items():
        if option is not Option.SUBPART_H:
            step = _total(option, given, known, production) if complete else None
            options.append(_judged(option, citation, given, step))
            totals += [step] if step else []
    outputs = {
        "complete": complete,
        "production_lb_per_year": production and production.value,
        "lb_per_year": total if complete else None,
        "by_hap_lb_per_year": added(row["by_hap_lb_per_year"] for row in known),
        "options": options,
        "points": [row | {"percent": _share(row, total) if complete else None} for row in rows],
    }
    return Result(outputs, [*totals, *filter(None, [production]), *steps], findings)


def _share(row: dict[str, Any], total: float) -> float:
    return 100 * row["lb_per_year"] / total if total else 0


def _incomplete(message: str) -> Finding:
    return Finding("incomplete", Severity.ERROR, message, "§63.525")


def _production(given: Source) -> Step | None:
    figures = []
    if given.resin == "blr":
        kg, citation, formula = given.production_kg_per_year or 0, "§63.525(b)", "As stated"
    else:
        kg, citation, formula = 0, "§63.525(h)", "Σ(batches × product per batch)"
        for recipe in given.recipes:
            if recipe.batches_per_year is None or recipe.product_kg_per_batch is None:
                return None
            kg += recipe.batches_per_year * recipe.product_kg_per_batch
            figures.append(Figure(f"Batches of {recipe.name}", recipe.batches_per_year, "a year"))
            figures.append(Figure(f"Product of {recipe.name}", recipe.product_kg_per_batch / KG_PER_LB, "lb"))
    if kg < SMALLEST_KG:
        return None
    return Step(
        "Production in a normal year",
        citation,
        formula,
        figures,
        Figure("P", kg / KG_PER_LB, "lb/yr"),
        key="production",
    )


def _lacking(given: Source, production: Step | None) -> Iterator[str]:
    if not given.points:
        yield "No emission point is on record."
    if production is None:
        by_recipe = ": each recipe needs its batches a year and its product" if given.resin == "wsr" else ""
        yield f"The production of a normal year is not on record{by_recipe}."
    vented = {episode.recipe for point in given.points for episode in point.episodes}
    for recipe in given.recipes:
        if recipe.batches_per_year != 0 and recipe.id not in vented:
            yield f"{recipe.name} has no emission episode at any vent."
        elif recipe.batches_per_year != 0 and recipe.lacking:
            yield f"{recipe.name}: {recipe.lacking}"


def _point(
    point: Point, given: Source, recipes: dict[int, Recipe], production: Step | None
) -> tuple[dict[str, Any], list[Step], list[Finding]]:
    row: dict[str, Any] = {"id": point.id, "name": point.name, "type": point.type}
    row |= {"episodes": [], "by_hap_lb_per_year": {}}
    row |= dict.fromkeys(
        ("lb_per_year", "uncontrolled_lb_per_year", "lb_per_million_lb", "de_minimis", "dioxins")
    )
    steps, findings = [], []
    try:
        emissions = points.annual(point, recipes, given.hours_per_year)
    except Refusal as refusal:
        findings.append(_incomplete(refusal.cause))
    else:
        row |= _figures(point, emissions, production)
        result = Figure("E", row["lb_per_year"], "lb/yr", (DE_MINIMIS_LB_PER_YEAR,))
        kg = [Figure("E", emissions.total, "kg/yr")]
        steps.append(
            Step(
                point.name,
                "§63.525(c)",
                "1 lb = 0.45359237 kg",
                kg,
                result,
                emissions.steps,
                key=f"point:{point.id}",
            )
        )
        findings += emissions.findings
        if point.type == "assessed_vent" and not row["de_minimis"]:
            lb = written(row["lb_per_year"], [DE_MINIMIS_LB_PER_YEAR])
            findings.append(_incomplete(f"At {lb} lb/yr it is not de minimis, so an assessment will not do."))
    if point.dioxin_test:
        try:
            test = dioxins.dioxin_test(dioxins.DioxinTest.parse(point.dioxin_test))
        except Refusal as refusal:
            findings.append(Finding("invalid_test", Severity.WARNING, refusal.cause, "§63.525(m)"))
        else:
            row["dioxins"] = test.outputs
            (mean,) = test.trace
            steps.append(replace(mean, title=f"{mean.title} at {point.name}", key=f"point:{point.id}"))
            findings += [replace(finding, severity=Severity.WARNING) for finding in test.findings]
    return row, steps, findings


def _figures(point: Point, emissions: Emissions, production: Step | None) -> dict[str, Any]:
    lb, before = emissions.total / KG_PER_LB, emissions.uncontrolled
    uncontrolled = None if before is None else before / KG_PER_LB
    # What a device, a roof or treatment holds under a pound is not an "uncontrolled emission point".
    bare = uncontrolled if point.device in points.UNCONTROLLED else None
    return {
        "lb_per_year": lb,
        "uncontrolled_lb_per_year": uncontrolled,
        "lb_per_million_lb": production and 1e6 * lb / production.value,
        "by_hap_lb_per_year": added([emissions.by_hap], 1 / KG_PER_LB),
        "de_minimis": bare is not None and compare(bare, DE_MINIMIS_LB_PER_YEAR) < 0,
        "episodes": list(emissions.episodes),
    }


def _total(option: Option, given: Source, rows: list[dict[str, Any]], production: Step | None) -> Step | None:
    emitted, limit = sum(row["lb_per_year"] for row in rows), (_limit(option, given),)
    if option is Option.RATE:
        assert production is not None
        sums = dict.fromkeys(("ΣPV", "ΣST", "ΣWW"), 0.0)
        for row in rows:
            sums[SYMBOLS.get(row["type"], "ΣPV")] += row["lb_per_million_lb"]
        return Step(
            "HAP per million lb of product",
            "§63.525(c)" if given.resin == "blr" else "§63.525(h)(2)",
            "E = ΣPV + ΣST + ΣWW, each point being its emissions over the production",
            [Figure(symbol, value, RATE_UNIT) for symbol, value in sums.items()],
            Figure("E", sum(sums.values()), RATE_UNIT, limit),
            note="The source complies if E is less than the limit; equal to it does not.",
            key="total",
        )
    if option is Option.ANNUAL:
        figures, result = (
            [Figure(r["name"], r["lb_per_year"], "lb/yr") for r in rows],
            Figure("E", emitted, "lb/yr", limit),
        )
        return Step(
            "HAP in a year", "§63.525(d)(2)(ii)", "The sum of all points", figures, result, key="total"
        )
    before = [row["uncontrolled_lb_per_year"] for row in rows]
    if None in before or not sum(before):
        return None
    return Step(
        "Reduction of all points together",
        "§63.525(d)(1)(iv)",
        "100 × (1 − emitted / uncontrolled)",
        [Figure("Emitted", emitted, "lb/yr"), Figure("Uncontrolled", sum(before), "lb/yr")],
        Figure("Reduction", 100 * (1 - emitted / sum(before)), "%", (*limit, 100)),
        key="total",
    )


def _limit(option: Option, given: Source) -> int:
    if option is Option.RATE:
        return standards.LB_PER_MILLION_LB[given.resin, given.age]
    return ANNUAL_LB if option is Option.ANNUAL else REDUCTION_PERCENT


def _judged(option: Option, citation: str, given: Source, step: Step | None) -> dict[str, Any]:
    limit, unit = _limit(option, given), {Option.RATE: RATE_UNIT, Option.ANNUAL: "lb/yr"}.get(option, "%")
    judged: dict[str, Any] = {"option": option.value, "citation": citation, "limit": limit, "unit": unit}
    if step is None:
        return judged | dict.fromkeys(("value", "margin", "complies"))
    room = compare(step.value, limit) * (1 if option is Option.REDUCTION else -1)
    complies = room > 0 if option is Option.RATE else room >= 0
    return judged | {"value": step.value, "margin": room * abs(step.value - limit), "complies": complies}
