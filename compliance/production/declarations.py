from collections.abc import Iterator, Mapping
from typing import Any

from calculations.emissions.vented import MOST_COMPONENTS
from compliance.production import batch_log
from compliance.production.features import BatchesShared, MassesCharged
from compliance.production.models import Batch, BatchCount, Product, Recipe, RecipeCharge, RecipeEquipment
from compliance.production.models.recipes import AMOUNTS, CHARGES
from compliance.records.kinds import Imports, Kind, Lines, Listing, Variants, each

CHARGE_SYNONYMS = {
    "hap_charged": ("HAP", "HAP charge", "HAP input", "total HAP", "total HAP charged"),
    "material_charged": ("material charge", "total charge", "total charged", "total material"),
    "product_yield": ("batch yield", "lot yield", "product made"),
}


def _import_warnings(batch: Batch, before: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    charged = before["hap_charged"]
    if charged and batch.recipe_id != before["recipe"]["id"] and batch.typed("hap_charged") == charged["si"]:
        yield "recipe", f"Batch {batch} keeps the HAP charged that it had as {before['recipe']['name']}."


PRODUCTS = Kind(
    Product,
    about="What a source makes. Its grades are recipes, not products. A product is a polymer of the same "
    "monomers, {BatchVents.cites.definitions}.",
    section="Production",
    fields=("name", "monomers"),
    listing=Listing(("monomers",)),
    only={"monomers": MassesCharged},
    imports=Imports("products", synonyms={"name": ("polymer", "product family")}),
)
RECIPES = Kind(
    Recipe,
    about="One way of making a product: its charges, and its steps through a train of equipment.",
    section="Production",
    fields=(
        "unit_operation",
        "product",
        "name",
        "hap_charged",
        "material_charged",
        "product_yield",
        "in_production",
        "confidential",
        "lots",
    ),
    fixed=("unit_operation",),
    lines=(
        Lines(
            "charges",
            RecipeCharge,
            ("step", "chemical", "mass", "change"),
            table="charges",
            most=MOST_COMPONENTS,
            help="Optional, for a batch in the recipe's own vessel. A step's liquid can then follow from "
            "what is listed up to its step number. What reacts or is removed is gone from the next step.",
        ),
    ),
    check=each(Recipe.check_charges),
    listing=Listing(
        ("unit_operation", "product", "hap_charged", "material_charged", "in_production"),
        filters=("unit_operation", "product", "in_production"),
    ),
    owned_by=("unit_operation",),
    only=dict.fromkeys(CHARGES, MassesCharged),
    imports=Imports(
        "recipes",
        synonyms={"name": ("grade", "product code", "grade code", "product grade", "formulation")}
        | CHARGE_SYNONYMS,
        creates=("product",),
    ),
)
RECIPE_EQUIPMENT = Kind(
    RecipeEquipment,
    about="The like vessels that a recipe also runs in, and the equipment that its batches go to next.",
    fields=("recipe", "equipment", "role", "position", "batch_size", "share", *CHARGES),
    fixed=("recipe", "equipment", "role"),
    variants=(Variants("role", {"vessel": ("batch_size", "share"), "downstream": ("position",)}),),
    listing=Listing(
        ("role", "position", "batch_size", *CHARGES),
        filters=("recipe", "equipment", "role"),
        search=("recipe__name", "equipment__name"),
    ),
    owned_by=("recipe",),
    only={"share": BatchesShared, **dict.fromkeys(CHARGES, MassesCharged)},
    imports=Imports("recipe_equipment"),
)
BATCHES = Kind(
    Batch,
    about="The batch log, a row for each batch. A batch counts on the day that it starts.",
    section="Production",
    fields=("unit_operation", "recipe", "name", "started", "time_unknown", *AMOUNTS),
    derived=("day",),
    fixed=("unit_operation",),
    listing=Listing(
        ("unit_operation", "recipe", "started", "hap_charged", "material_charged"),
        filters=("unit_operation", "recipe", "day"),
    ),
    outlives=("recipe",),
    check=batch_log.check_batches,
    only=dict.fromkeys(CHARGES, MassesCharged),
    imports=Imports(
        "batches",
        synonyms={
            "name": ("lot", "work order", "WO", "batch ticket"),
            "started": (
                "charge date",
                "charge time",
                "batch date",
                "batch start",
                "date started",
                "time started",
                "date charged",
            ),
        }
        | CHARGE_SYNONYMS,
        filled_in=AMOUNTS,
        matched_by=("unit_operation", "name"),
        import_warnings=_import_warnings,
    ),
    happened="started",
)
BATCH_COUNTS = Kind(
    BatchCount,
    about="The batch log as a count for a period, where batches are not logged one by one. The masses are "
    "totals, {BatchVents.cites.records}(d).",
    section="Production",
    fields=(
        "unit_operation",
        "recipe",
        "first_day",
        "last_day",
        "batches",
        "hap_charged",
        "material_charged",
        "product_yield",
    ),
    fixed=("unit_operation",),
    listing=Listing(
        ("unit_operation", "batches", "hap_charged", "material_charged"),
        filters=("unit_operation", "recipe", "first_day"),
        search=("recipe__name",),
    ),
    outlives=("recipe",),
    check=batch_log.check_counts,
    only=dict.fromkeys(CHARGES, MassesCharged),
    imports=Imports(
        "batch_counts",
        synonyms={
            "batches": ("number of batches", "batch count", "lots"),
            "first_day": ("from", "start date", "period start"),
            "last_day": ("to", "end date", "period end"),
        }
        | CHARGE_SYNONYMS,
        filled_in=AMOUNTS,
    ),
)
