"""A point's throughput and operating hours in a year, as far as they may be made public."""

from collections import defaultdict
from math import fsum
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span
from compliance.emissions import throughput
from compliance.emissions.points import Point
from compliance.emissions.site_points import listing, provider
from compliance.emissions.site_points.models import EmissionEstimate
from compliance.emissions.site_points.setups import Setup
from compliance.emissions.site_points.site_records import SiteRecords
from compliance.production.models import Recipe

WITHHELD = "Withheld: confidential"
MATERIALS: dict[throughput.Measure, str] = {
    "product_kg": "Product made",
    "material_kg": "Material charged",
    "hap_kg": "HAP charged",
}
"""A batch vent's throughput is the first of these that the log gives in full."""


class Activity(NamedTuple):
    mass_kg: float | None = None
    volume_m3: float | None = None
    material: str = ""
    hours: float | None = None
    is_complete: bool = True


def of(point: Point, year: Span, records: SiteRecords, confidential: set[str]) -> Activity:
    """`confidential` has the names of the confidential recipes, in lower case."""
    if point.provider == listing.PROVIDER:
        return _of_its_months(point, year, records)
    if not point.steady:
        return Activity()
    made = throughput.made(point.site, year, [point])
    # A year with one batch would give the charge itself, and so would any year whose batches can be counted.
    recipes = Recipe.everything.filter(pk__in={row.recipe_id for row in made.rows})
    if confidential & {recipe.name.casefold() for recipe in recipes}:
        return Activity(material=WITHHELD)
    known = [name for name in MATERIALS if all(getattr(row, name) is not None for row in made.rows)]
    name: throughput.Measure = known[0] if known else "material_kg"
    amount = made.total(name)
    return Activity(
        amount.value if made.rows or not amount.gaps else None,
        material=MATERIALS[name],
        is_complete=not amount.gaps,
    )


def _of_its_months(point: Point, year: Span, records: SiteRecords) -> Activity:
    figures, material, is_complete = (
        defaultdict[str, list[float]](list),
        "",
        not Days(year) & point.earlier_days,
    )
    for usage, setup in provider.periods(records, point, year):
        needs = setup.needs if isinstance(setup, Setup) else ()
        for name in () if usage.idle_by else ("hours", "throughput", "mass_throughput"):
            if (value := usage.get(name)) is not None:
                figures[name].append(value)
            elif name in needs:
                is_complete = False
        if isinstance(setup, Setup) and isinstance(estimate := setup.records[0], EmissionEstimate):
            material = estimate.material or material
    total = {name: fsum(values) for name, values in figures.items()}
    if "throughput" in total and point.noun == listing.TANK:
        material = material or "Liquid stored"
    return Activity(
        total.get("mass_throughput"), total.get("throughput"), material, total.get("hours"), is_complete
    )
