from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property, lru_cache
from math import fsum

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from calculations.figures import compare
from compliance.plant.models import Chemical, UnitOperation
from compliance.production.features import MassesCharged
from compliance.production.models.charges import check_removals, contents_at
from compliance.records.dates import steps
from compliance.records.dates.days import for_editing
from compliance.records.dates.spans import is_in_service
from compliance.records.kinds import model_field
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField
from compliance.records.states import value_from, value_of

CHARGES = ("hap_charged", "material_charged")
AMOUNTS = (*CHARGES, "product_yield")
APP_LABEL = "batch_vents"


@lru_cache(maxsize=1024)
def times(amount: str, factor: float) -> units.Measured:
    """A multiple of a mass as it was entered, in its own unit."""
    number, unit = amount.split(" ", 1)
    return units.Measured.parse(f"{float(number) * factor:.15g}", units.MASS, unit)


def check_charge(hap_kg: float, material_kg: float) -> None:
    if compare(hap_kg, material_kg) > 0:
        raise ValidationError({"hap_charged": "This is more than all the material charged."})


def check_yield(product_kg: float | None, material_kg: float | None) -> None:
    if product_kg is not None and material_kg is not None and compare(product_kg, material_kg) > 0:
        raise ValidationError({"product_yield": "This is more than all the material charged."})


class Product(DatedRecord):
    name = models.CharField(
        max_length=150,
        help_text="Its grades are recipes. A product is a polymer of the same monomers, "
        "{BatchVents.cites.definitions}: SAN is one product, and entering grades as products understates an "
        "expected mix.",
    )
    monomers = models.CharField(max_length=300, blank=True)

    class Meta(Record.Meta):
        app_label = APP_LABEL
        ordering = ["name"]
        constraints = [natural_key("name")]


class Recipe(DatedRecord):
    belongs_to = "unit_operation"
    undated = ("confidential", "lots")
    leaves_service = True

    class Lots(models.TextChoices):
        RECEIVED = "received", "The lots that a train brings, logged again"
        SEPARATE = "separate", "Other lots, which no train brings"

    unit_operation = models.ForeignKey(
        UnitOperation,
        models.PROTECT,
        related_name="recipes",
        help_text="The vessel that it is written for. Add like vessels and downstream equipment on its page.",
    )
    product = models.ForeignKey(
        Product,
        models.PROTECT,
        related_name="+",
        help_text="A polymer's grades are all recipes of it, {BatchVents.cites.definitions}.",
    )
    name = models.CharField(max_length=150)
    hap_charged = QuantityField(
        units.MASS,
        "HAP charged",
        least="zero",
        null=True,
        blank=True,
        help_text="In one batch. It decides the highest-HAP recipe, {BatchVents.cites.definitions}.",
    )
    material_charged = QuantityField(
        units.MASS, null=True, blank=True, help_text="Everything charged in one batch, the HAP included."
    )
    product_yield = QuantityField(
        units.MASS, "yield", null=True, blank=True, help_text="The product from a usual batch."
    )
    in_production = models.BooleanField(
        default=True,
        help_text="Clear this to describe a recipe without counting it. A process change can then bring it "
        "in, {BatchVents.cites.determination}(i).",
    )
    confidential = models.BooleanField(default=False, help_text="Left out of the public version of reports.")
    lots = models.CharField(
        "its batches are",
        max_length=10,
        choices=Lots,
        blank=True,
        help_text="Only where its unit operation is also downstream in another recipe's train, as a dryer "
        "with a log of its own is.",
    )

    class Meta(Record.Meta):
        app_label = APP_LABEL
        ordering = ["name"]
        constraints = [natural_key("unit_operation", "name")]
        # For sorting the batch log by recipe.
        indexes = [models.Index(fields=["organization", "name", "unit_operation"], name="recipe_name")]

    @property
    def gives_charges(self) -> bool:
        return self.regulation.has(MassesCharged)

    def clean(self) -> None:
        if self.gives_charges:
            if lacking := [name for name in CHARGES if getattr(self, name) is None]:
                raise ValidationError(dict.fromkeys(lacking, "This is required."))
            check_charge(self.hap_charged, self.material_charged)
        check_yield(self.product_yield, self.material_charged)

    def contents_at(self, step: int) -> dict[Chemical, float]:
        """The kg of each chemical that its charges leave in the vessel during a step."""
        return contents_at(self.charges.all(), step)

    def check_charges(self) -> None:
        check_removals(list(self.charges.all()))

    @cached_property
    def _equipment(self) -> list["RecipeEquipment"]:
        """Of all days. An import asks for each of its batches."""
        members = RecipeEquipment.everything.filter(recipe=self.pk).select_related("equipment")
        return list(members.order_by("pk"))

    def members_at(self, operation: int) -> list["RecipeEquipment"]:
        """The records that put a unit operation in its train, whether or not they are still in service."""
        if not any(member.equipment_id == operation for member in self._equipment):
            del self._equipment  # It may have been added since.
        return [member for member in self._equipment if member.equipment_id == operation]

    def reaches(self, operation: int | None) -> bool:
        """Whether it runs in a unit operation or passes through it, or ever did."""
        return operation == self.unit_operation_id or bool(operation and self.members_at(operation))

    def goes_with(self, named: Sequence[Record]) -> bool:
        """The row has named a unit operation, or a vent of one."""
        keys = (getattr(record, "unit_operation_id", record.pk) for record in named)
        return any(map(self.reaches, keys))

    def like_vessel(self, operation: int, day: date) -> "RecipeEquipment | None":
        """The log outlives a vessel's service, so the latest record stands in on other days."""
        members = [member for member in self.members_at(operation) if member.is_a_vessel]
        return max(members, key=lambda member: (is_in_service(member, day), member.pk), default=None)

    def amount_on(self, name: str, day: date, vessel: int) -> units.Measured | None:
        """One of `AMOUNTS`, for a batch of that day in one of its vessels."""
        if vessel != self.unit_operation_id and (member := self.like_vessel(vessel, day)):
            recipe = for_editing(self, day) if self.dated_values else self
            return (for_editing(member, day) if member.dated_values else member).amount(name, recipe)
        own = self.dated_values.get(name)
        return value_from(model_field(Recipe, name), steps.value_on(own, day)) if own else _typed(self, name)


def _typed(record: Record, name: str) -> units.Measured | None:
    field = model_field(type(record), name)
    amount: units.Measured | None = value_from(field, value_of(record, field))
    return amount


class RecipeEquipment(DatedRecord):
    """A unit operation of a recipe's train, beside the vessel that the recipe is written for."""

    belongs_to = "recipe"
    leaves_service = True
    named_apart = ("equipment",)

    class Role(models.TextChoices):
        VESSEL = "vessel", "Like vessel"
        DOWNSTREAM = "downstream", "Downstream"

    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="equipment")
    equipment = models.ForeignKey(UnitOperation, models.PROTECT, related_name="recipe_equipment")
    role = models.CharField(
        max_length=10,
        choices=Role,
        help_text="A batch can start in a like vessel instead of the recipe's own. Every batch then passes "
        "through the downstream equipment, which needs no log of its own.",
    )
    position = models.PositiveSmallIntegerField(
        "place in the train", null=True, blank=True, help_text="1 for the first after the vessel."
    )
    batch_size = NumberField(
        "batch size, %",
        least="positive",
        null=True,
        blank=True,
        help_text="Of a batch in the recipe's own vessel. If empty, it goes by the material charged, or else "
        "by the two vessels' volumes.",
    )
    share = NumberField(
        "share of the batches, %",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="In a normal year. The other vessels share the rest equally.",
    )
    hap_charged = QuantityField(
        units.MASS,
        "HAP charged",
        least="zero",
        null=True,
        blank=True,
        help_text="If empty, a like vessel is charged in proportion to its batch size, and downstream "
        "equipment receives all that the equipment before it did.",
    )
    material_charged = QuantityField(
        units.MASS,
        null=True,
        blank=True,
        help_text="Downstream, give both masses for a usual batch from the recipe's own vessel. A lot's are "
        "in proportion to its yield, or else to its material.",
    )

    class Meta(Record.Meta):
        app_label = APP_LABEL
        verbose_name_plural = "recipe equipment"
        ordering = ["recipe__name", "-role", "position", "equipment__name"]
        constraints = [natural_key("recipe", "equipment")]

    def __str__(self) -> str:
        return f"{self.equipment} for {self.recipe}"

    @property
    def full_name(self) -> str:
        return str(self)

    @property
    def is_a_vessel(self) -> bool:
        return self.role == self.Role.VESSEL

    def likely(self, relation: str) -> models.Q:
        nearby = models.Q(process_unit=self.recipe.unit_operation.process_unit_id)
        return nearby if relation == "equipment" else models.Q()

    def size(self, recipe: Recipe) -> float:
        """A like vessel's batch, relative to one in the recipe's own. Both records are of the same day."""
        ratios = (
            (self.batch_size, 100),
            (self.material_charged, recipe.material_charged),
            (self.equipment.volume, recipe.unit_operation.volume),
        )
        return next((own / usual for own, usual in ratios if own and usual), 1.0)

    def amount(self, name: str, recipe: Recipe) -> units.Measured | None:
        """One of `AMOUNTS`, for a batch in a like vessel."""
        if name in CHARGES and (own := _typed(self, name)) is not None:
            return own
        usual = _typed(recipe, name)
        return None if usual is None else times(usual.entered, self.size(recipe))

    def clean(self) -> None:
        vessel = self.recipe.unit_operation
        if self.equipment.process_unit_id != vessel.process_unit_id:
            raise ValidationError({"equipment": f"This is not in {vessel.process_unit}, as {vessel} is."})
        others = RecipeEquipment.objects.filter(recipe=self.recipe_id).exclude(pk=self.pk)
        again = None if self.retired_at else others.filter(equipment=self.equipment_id).first()
        if again or self.equipment == vessel:
            loops = not self.is_a_vessel or (again and not again.is_a_vessel)
            effect = ", so its train would loop" if loops else ""
            raise ValidationError({"equipment": f"{self.recipe} is already in {self.equipment}{effect}."})
        if self.share and compare(fsum([self.share, *(other.share or 0 for other in others)]), 100) > 0:
            raise ValidationError({"share": "The like vessels would make more than all of the batches."})
        if not self.is_a_vessel:
            self.require(["position"], "Say where it comes in the train.")
        if self.hap_charged is not None or self.material_charged is not None:
            self.require(CHARGES, "Give both masses, or neither.")
            check_charge(self.hap_charged, self.material_charged)


def reaching(operations: Iterable[int]) -> models.Q:
    """Picks the recipes that run in some unit operations or pass through them, on any day."""
    keys = list(operations)
    through = RecipeEquipment.everything.filter(equipment__in=keys)
    return models.Q(unit_operation__in=keys) | models.Q(pk__in=through.values("recipe"))
