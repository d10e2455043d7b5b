"""What the batch emission episodes of every rule have in common."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.inputs import without_blanks
from compliance.plant.models import Mixture
from compliance.records.models import DatedRecord
from compliance.records.quantities import QuantityField

DISPLACEMENT_INPUTS = {
    "temperature_k": "temperature",
    "pressure_kpa": "pressure",
    "displaced_volume_m3": "volume",
}
HEATING_INPUTS = {
    "initial_temperature_k": "temperature",
    "final_temperature_k": "final_temperature",
    "free_space_m3": "volume",
}
"""By each input that every rule's equation for it takes, the episode's field that gives it."""


def liquid_field(**wording: Any) -> "models.ForeignKey[Mixture | None, Mixture | None]":
    return models.ForeignKey(Mixture, models.PROTECT, null=True, blank=True, related_name="+", **wording)


class EmissionEpisode(DatedRecord):
    """One step of a recipe that sends gas through the vent that it belongs to.

    Each rule has its own table, with the fields that its equations take and its own help for them.
    """

    leaves_service = True
    recipe: Any
    duration: Any

    final_temperature = QuantityField(units.TEMPERATURE, null=True, blank=True)

    class Meta(DatedRecord.Meta):
        abstract = True

    def likely(self, relation: str) -> models.Q:
        vent = getattr(self, self.belongs_to)
        return models.Q(unit_operation=vent.unit_operation_id) if relation == "recipe" else models.Q()

    def check_recipe(self) -> None:
        vent = getattr(self, self.belongs_to)
        if self.recipe.unit_operation_id != vent.unit_operation_id:
            raise ValidationError(
                {"recipe": f"{vent} vents {vent.unit_operation}, which has no such recipe."}
            )

    def as_inputs(self, fields: Mapping[str, str]) -> dict[str, Any]:
        """The inputs of its calculation that are on record. `fields` has the field that gives each."""
        return without_blanks({name: getattr(self, field) for name, field in fields.items()})
