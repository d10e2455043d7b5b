"""What goes into a batch, step by step."""

from collections import defaultdict
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.figures import compare
from compliance.plant.models import Chemical
from compliance.records.models import Part
from compliance.records.quantities import QuantityField

NOTHING_LEFT = 1e-9
"""The share of a chemical that binary arithmetic may leave when all of it is removed."""


class RecipeCharge(Part):
    class Change(models.TextChoices):
        CHARGED = "charged"
        FORMED = "formed", "Formed by reaction"
        REMOVED = "removed", "Reacted or removed"

    recipe = models.ForeignKey("batch_vents.Recipe", models.PROTECT, related_name="charges")
    step = models.PositiveSmallIntegerField("step number")
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    mass = QuantityField(units.MASS)
    change = models.CharField(max_length=10, choices=Change, default=Change.CHARGED)

    class Meta(Part.Meta):
        app_label = "batch_vents"
        verbose_name = "charge"

    def __str__(self) -> str:
        return f"{self.chemical} at step {self.step}"

    @property
    def removes(self) -> bool:
        return self.change == self.Change.REMOVED


def supplied(charges: Iterable[RecipeCharge]) -> dict[Chemical, float]:
    """The kg of each chemical that are charged or formed."""
    masses: dict[Chemical, float] = defaultdict(float)
    for charge in charges:
        masses[charge.chemical] += 0 if charge.removes else charge.mass
    return dict(masses)


def contents_at(charges: Iterable[RecipeCharge], step: int) -> dict[Chemical, float]:
    """The kg in the vessel during a step: with what it adds, and still with what it removes."""
    so_far = [
        charge for charge in charges if charge.step < step or (charge.step == step and not charge.removes)
    ]
    added = supplied(so_far)
    left = dict(added)
    for charge in so_far:
        left[charge.chemical] -= charge.mass if charge.removes else 0
    return {chemical: kg for chemical, kg in left.items() if kg > NOTHING_LEFT * added[chemical]}


def check_removals(charges: list[RecipeCharge]) -> None:
    for removal in (charge for charge in charges if charge.removes):
        own = [one for one in charges if one.chemical == removal.chemical and one.step <= removal.step]
        if compare(sum(one.mass for one in own if one.removes), supplied(own)[removal.chemical]) > 0:
            raise ValidationError(
                f"Step {removal.step} removes more {removal.chemical} than is charged or formed by then."
            )
