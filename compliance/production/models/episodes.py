"""What the batch emission episodes of every rule have in common."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from calculations import units
from calculations.inputs import Refusal, without_blanks
from calculations.years import Span
from compliance.plant.models import Mixture, UnitOperation
from compliance.production.models.processes import MassBalanced
from compliance.production.models.recipes import reaching
from compliance.records.dates.days import Shelf
from compliance.records.kinds import Lines, model_field
from compliance.records.models import DatedRecord, Part
from compliance.records.quantities import NumberField, QuantityField
from compliance.tenancy.models import target_of

if TYPE_CHECKING:
    from compliance.production.trains import Run

DISPLACING = ("vapor_displacement", "displacement")
OF_AN_EMPTY_VESSEL = ("empty_vessel_purge",)
"""The types of episode whose volume is the gas displaced, or the vessel's. Any other's is a free space."""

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


class EmissionEpisode(MassBalanced):
    """One step of a recipe that sends gas through the vent that it belongs to.

    Each rule has its own table, with the fields that its equations take and its own help for them.
    """

    leaves_service = True
    points_elsewhere = ("recipe",)
    recipe_id: int
    name: Any
    volume: Any
    starts_after: Any
    duration: Any
    documentation: Any
    approval: Any
    vessel_values: Any
    batch_size = 1.0
    """Of the batch that `Steps` has given it the values of, relative to one in the recipe's own vessel."""
    written_at: int | None = None
    """The key of the vent that it is stored with, if `Steps` has moved it to a like vessel's."""

    position = models.PositiveSmallIntegerField(
        "step number", null=True, blank=True, help_text="Its place in the recipe. Those with none come last."
    )
    final_temperature = QuantityField(units.TEMPERATURE, null=True, blank=True)

    class Meta(DatedRecord.Meta):
        abstract = True

    @classmethod
    def load_vents(cls, shelf: Shelf, operations: Collection[int]) -> list[Any]:
        """The rule's vents that some unit operations have on any day, and perhaps others."""
        return shelf.load(target_of(model_field(cls, cls.belongs_to)), unit_operation__in=operations)

    @staticmethod
    def days_of_vent(vent: Any) -> Span | None:
        """The days on which a vent takes batch emission episodes. None if it is of another type."""
        raise NotImplementedError

    @property
    def equation(self) -> str:
        """Its type or method, in its rule's words."""
        raise NotImplementedError

    @property
    def by_batch_size(self) -> tuple[str, ...]:
        """The fields that are in proportion to the batch, beside a displaced volume. An air leak is not."""
        return "assessed_emissions", "dry_solids", *(["gas_rate"] if self.process == "gas_evolution" else [])

    def lacking(self) -> list[str]:
        """The fields that its type needs and that are empty."""
        raise NotImplementedError

    @property
    def is_measured(self) -> bool:
        return False

    @property
    def leaves_by(self) -> Any:
        """Its vent, whatever its rule calls one."""
        return getattr(self, self.belongs_to)

    @property
    def is_at_a_batch_vent(self) -> bool:
        """On some of its days its vent may be of another type."""
        return self.days_of_vent(self.leaves_by) is not None

    @property
    def operation_id(self) -> int:
        key: int = self.leaves_by.unit_operation_id
        return key

    @property
    def order(self) -> tuple[bool, int, int]:
        return self.position is None, self.position or 0, self.pk

    def likely(self, relation: str) -> models.Q:
        return reaching([self.operation_id]) if relation == "recipe" else models.Q()

    def check_recipe(self) -> None:
        if not self.recipe.reaches(self.operation_id):
            vent = self.leaves_by
            message = f"{vent} vents {vent.unit_operation}, which has no such recipe."
            raise ValidationError({"recipe": f"{message} Add it to the recipe's equipment first."})

    def scaled_to(self, run: "Run") -> dict[str, float]:
        """Its values that differ for a batch of another size, or in a vessel of another volume."""
        given = {name: getattr(self, name) for name in self.by_batch_size if run.size != 1}
        values = {name: value * run.size for name, value in given.items() if value is not None}
        if self.volume is not None and (volume := self._volume_for(run)) != self.volume:
            values["volume"] = volume
        return values

    def _volume_for(self, run: "Run") -> float:
        volume: float = self.volume
        if self.equation in DISPLACING:
            return volume * run.size
        written_for, here = self.leaves_by.unit_operation.volume, run.operation.volume
        if not (written_for and here):
            return volume if run.is_downstream else volume * run.size
        if self.equation in OF_AN_EMPTY_VESSEL:
            return volume * (here / written_for)
        # A free space: the contents are in proportion to the batch, and the gas has the rest.
        return volume * run.size + (here - written_for * run.size)

    def as_inputs(self, fields: Mapping[str, str]) -> dict[str, Any]:
        """The inputs of its calculation that are on record. `fields` has the field that gives each."""
        return without_blanks({name: getattr(self, field) for name, field in fields.items()})


def numbers_of(model: type[EmissionEpisode]) -> dict[str, str]:
    """The fields of a step that can differ by vessel, with their labels."""
    fields = (field for field in model._meta.fields if isinstance(field, NumberField))
    return {field.name: capfirst(str(field.verbose_name)) for field in fields}


class VesselValue(Part):
    """How a step differs for the batches that start in one vessel: by a value, or by its vent.

    Each rule's table adds `episode`, `vent` and `quantity`.
    """

    named_apart = ("vessel", "vent")
    episode: Any
    vent: Any
    quantity: Any

    vessel = models.ForeignKey(
        UnitOperation, models.PROTECT, related_name="+", verbose_name="starting vessel"
    )
    value = models.CharField(max_length=40, blank=True, help_text="With its unit, such as 9000 gal.")

    class Meta(Part.Meta):
        abstract = True

    def __str__(self) -> str:
        return str(self.vessel)

    @classmethod
    def lines(cls, table: str) -> Lines:
        return Lines(
            "vessel_values",
            cls,
            ("vessel", "quantity", "value", "vent"),
            table=table,
            help="Only for a recipe with like vessels. Volumes and masses follow a vessel's batch size, and "
            "the step leaves by the vessel's only vent. List what differs from that.",
        )

    @property
    def _field(self) -> NumberField:
        field = model_field(target_of(model_field(type(self), "episode")), self.quantity)
        assert isinstance(field, NumberField)
        return field

    @property
    def amount(self) -> float:
        if isinstance(field := self._field, QuantityField):
            return units.Measured.parse(self.value, field.dimension)
        number: float = field.to_python(self.value)
        return number

    def clean(self) -> None:
        step = self.episode
        recipe, is_downstream = step.recipe, step.operation_id != step.recipe.unit_operation_id
        is_like = any(member.is_a_vessel for member in recipe.members_at(self.vessel_id))
        if not (is_like or (is_downstream and self.vessel_id == recipe.unit_operation_id)):
            raise ValidationError({"vessel": f"This is not a like vessel of {recipe}."})
        if any(member.is_a_vessel for member in recipe.members_at(step.operation_id)):
            raise ValidationError({"vessel": f"This step runs only in {step.leaves_by.unit_operation}."})
        if self.vent and is_downstream:
            raise ValidationError({"vent": "A downstream step has the same vent for every batch."})
        if self.vent and not (self.vent.unit_operation_id == self.vessel_id and step.days_of_vent(self.vent)):
            raise ValidationError({"vent": f"This is not a batch vent of {self.vessel}."})
        if self.quantity or self.value or not self.vent:
            self.require(["quantity", "value"], "Give a quantity with its value, or a vent.")
            try:
                self._field.clean(self.amount, step)
            except Refusal as refusal:
                raise ValidationError({"value": refusal.cause}) from None
            except ValidationError as error:
                raise ValidationError({"value": error.messages}) from None
