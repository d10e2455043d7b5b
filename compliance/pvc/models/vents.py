"""Process vents, and the emission episodes of those that serve batch operations."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from calculations.pvc.episodes import GROUNDS
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.plant.models import Chemical, Source, UnitOperation
from compliance.production.models import Recipe
from compliance.production.models.episodes import (
    DISPLACEMENT_INPUTS,
    HEATING_INPUTS,
    EmissionEpisode,
    VesselValue,
    liquid_field,
    numbers_of,
)
from compliance.records.models import DatedRecord, Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

EMPTY: dict[str, Any] = {"null": True, "blank": True}
PERCENT = [MaxValueValidator(100)]


class PvcVent(Serving, DatedRecord):
    belongs_to = "unit_operation"
    undated = ("first_day", "last_day")
    leaves_service = True

    class Type(models.TextChoices):
        BATCH = "batch", "Batch process vent"
        CONTINUOUS = "continuous", "Continuous process vent"
        MISCELLANEOUS = "miscellaneous", "Miscellaneous vent"

    class Basis(models.TextChoices):
        MEASURED = "measured", "Measured, §63.11925(g)(2)(i) to (iii)"
        ASSESSED = "assessed", "Engineering assessment, §63.11925(g)(2)(iv)"

    unit_operation = models.ForeignKey(UnitOperation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150, help_text="Its tag, such as V-201.")
    type = models.CharField(max_length=15, choices=Type)
    device = models.ForeignKey(
        ControlDevice,
        models.PROTECT,
        related_name="+",
        verbose_name="control device",
        help_text="The first that its gas reaches. Every vent in HAP service needs one, §63.11925(b).",
    )
    flow = QuantityField(
        units.STANDARD_FLOW, least="zero", **EMPTY, help_text="Dry, before any other vent joins."
    )
    basis = models.CharField("flow and gas found by", max_length=10, choices=Basis, blank=True)
    documentation = models.TextField(
        blank=True,
        max_length=4000,
        help_text="The methods, or the data and assumptions, behind these values.",
    )

    class Meta(Record.Meta):
        verbose_name = "PVC process vent"
        ordering = ["name"]
        constraints = [natural_key("unit_operation", "name")]

    @property
    def source(self) -> Source:
        return self.unit_operation.source

    @property
    def device_ids(self) -> list[int]:
        """In the order that the gas passes them. Prefetch `later_devices` to ask about many."""
        return [self.device_id, *(device.device_id for device in self.later_devices.all())]

    def likely(self, relation: str) -> models.Q:
        return models.Q(source=self.source) if relation == "device" else models.Q()

    def clean(self) -> None:
        super().clean()
        if self.device.source_id != self.source.pk:
            raise ValidationError({"device": f"This is not a device of {self.source}."})
        if self.type != self.Type.BATCH:
            self.require(["flow", "basis", "documentation"], "This type of vent needs this, §63.11925(g).")
        if (self.type, self.basis) == (self.Type.MISCELLANEOUS, self.Basis.MEASURED):
            message = "A miscellaneous vent is described by engineering assessment, §63.11925(g)(3)."
            raise ValidationError({"basis": message})


class GasLine(Part):
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    concentration = QuantityField(
        units.CONCENTRATION, least="zero", validators=[MaxValueValidator(1_000_000)]
    )

    class Meta(Part.Meta):
        abstract = True

    def __str__(self) -> str:
        return str(self.chemical)


class PvcVentGas(GasLine):
    vent = models.ForeignKey(PvcVent, models.PROTECT, related_name="gas")

    class Meta(GasLine.Meta):
        verbose_name = "gas component"


class LaterDevice(Part):
    vent = models.ForeignKey(PvcVent, models.PROTECT, related_name="later_devices")
    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="+", verbose_name="next device")

    def __str__(self) -> str:
        return str(self.device)


# For each type of episode: its fields that are inputs of the calculation, by the input's name there.
_GAS_FLOW = {
    "temperature_k": "temperature",
    "pressure_kpa": "pressure",
    "gas_rate_kg_per_h": "gas_rate",
    "gas_molecular_weight": "gas_molecular_weight",
}
INPUTS = {
    "vapor_displacement": DISPLACEMENT_INPUTS,
    "gas_sweep": {
        "temperature_k": "temperature",
        "pressure_kpa": "pressure",
        "purge_rate_m3_per_min": "purge_rate",
        "liquid_surface_m2": "liquid_surface",
    },
    "heating": {
        **HEATING_INPUTS,
        "pressure_kpa": "pressure",
        "boiling_point_k": "boiling_point",
        "condenser_exit_temperature_k": "condenser_exit",
        "demonstration": "demonstration",
        "demonstrated_temperature_k": "demonstrated_temperature",
        "condensed_percent": "condensed_percent",
    },
    "depressurization": {
        "temperature_k": "temperature",
        "free_space_m3": "volume",
        "initial_pressure_kpa": "pressure",
        "final_pressure_kpa": "final_pressure",
    },
    "vacuum": _GAS_FLOW,
    "gas_evolution": _GAS_FLOW,
    "air_drying": {"dry_solids_kg": "dry_solids", "hap_in_percent": "hap_in", "hap_out_percent": "hap_out"},
    "empty_vessel_purge": {
        "temperature_k": "temperature",
        "pressure_kpa": "pressure",
        "vessel_volume_m3": "volume",
        "purge_rate_m3_per_min": "purge_rate",
    },
    "engineering_assessment": {
        "emissions_kg": "assessed_emissions",
        "ground": "ground",
        "documentation": "documentation",
        "approval": "approval",
    },
}
WITHOUT_LIQUID = ("air_drying", "engineering_assessment")
DEMONSTRATED_BY = {"temperature": ("demonstrated_temperature",), "balance": ("condensed_percent",)}
OPTIONAL = {
    "heating": (
        "boiling_point",
        "condenser_exit",
        "demonstration",
        "demonstrated_temperature",
        "condensed_percent",
    ),
    "empty_vessel_purge": ("purge_rate",),
    "engineering_assessment": ("approval",),
}


def fields_of(episode_type: str) -> list[str]:
    """The fields that a type of episode has, beyond those that all have."""
    own = [name for name in INPUTS[episode_type].values() if name != "documentation"]
    return own if episode_type in WITHOUT_LIQUID else ["mixture", *own]


class PvcEpisode(EmissionEpisode):
    """One step of a recipe that sends gas through a batch process vent, §63.11950."""

    belongs_to = "vent"
    named_with = ("recipe", "vent")
    by_batch_size = ("assessed_emissions", "dry_solids", "gas_rate")

    class Demonstration(models.TextChoices):
        TEMPERATURE = "temperature", "The receiver's or the exit gas's temperature"
        BALANCE = "balance", "A material balance"
        CONTROL_CONDENSER = "control_condenser", "Not required: a control condenser follows"
        CEMS = "cems", "Not required: the control device has a CEMS"

    vent = models.ForeignKey(PvcVent, models.PROTECT, related_name="episodes")
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150, help_text="Such as Charge, or Blow down.")
    type = models.CharField(
        max_length=30,
        choices={key: key.replace("_", " ").capitalize() for key in INPUTS},
        help_text="§63.11950.",
    )
    starts_after = QuantityField(units.DURATION, least="zero", help_text="From the start of the batch.")
    duration = QuantityField(units.DURATION)
    mixture = liquid_field(help_text="The liquid under the gas.")
    temperature = QuantityField(
        units.TEMPERATURE,
        **EMPTY,
        help_text="Of the vapor space, at the start. For a vacuum, of the receiver or the ejector outlet.",
    )
    pressure = QuantityField(units.PRESSURE, **EMPTY, help_text="Absolute, at the same place and time.")
    final_pressure = QuantityField(units.PRESSURE, **EMPTY, help_text="Absolute.")
    volume = QuantityField(
        units.VOLUME,
        **EMPTY,
        help_text="The gas displaced by a transfer, an empty vessel's volume, or otherwise the free space.",
    )
    purge_rate = QuantityField(
        units.ACTUAL_FLOW,
        **EMPTY,
        help_text="At the vessel's temperature and pressure. Without it, an empty vessel is purged wholly.",
    )
    liquid_surface = QuantityField(units.AREA, **EMPTY)
    gas_rate = QuantityField(
        units.MASS_RATE, least="zero", **EMPTY, help_text="Of the air that leaks in, or the gas that evolves."
    )
    gas_molecular_weight = NumberField(least="positive", **EMPTY, help_text="kg/kmol; 28.97 for air.")
    boiling_point = QuantityField(
        units.TEMPERATURE, **EMPTY, help_text="If empty, the bubble point of the mixture's HAP alone is used."
    )
    condenser_exit = QuantityField(
        units.TEMPERATURE, **EMPTY, help_text="After the process condenser, which a boiling vessel needs."
    )
    demonstration = models.CharField(
        "condenser shown to work by",
        max_length=20,
        choices=Demonstration,
        blank=True,
        help_text="While boiling, §63.11950(c)(2)(ii).",
    )
    demonstrated_temperature = QuantityField(units.TEMPERATURE, "temperature measured", **EMPTY)
    condensed_percent = NumberField("HAP condensed, %", **EMPTY, validators=PERCENT)
    dry_solids = QuantityField(units.MASS, **EMPTY)
    hap_in = NumberField("HAP entering the dryer, weight %", **EMPTY, validators=PERCENT)
    hap_out = NumberField("HAP leaving the dryer, weight %", **EMPTY, validators=PERCENT)
    assessed_emissions = QuantityField(units.MASS, least="zero", **EMPTY, help_text="HAP, in one episode.")
    ground = models.CharField(max_length=20, choices=GROUNDS, blank=True, help_text="§63.11950(i).")
    approval = models.CharField(
        "preapproval", max_length=300, blank=True, help_text="The Administrator's letter, once it has come."
    )
    documentation = models.TextField(
        blank=True, max_length=4000, help_text="The data, assumptions and procedures behind these values."
    )

    class Meta(Record.Meta):
        verbose_name = "PVC emission episode"
        ordering = ["vent__name", "recipe__name", "starts_after", "pk"]
        constraints = [natural_key("vent", "recipe", "name")]

    @staticmethod
    def days_of_vent(vent: PvcVent) -> Span | None:
        return vent.days if vent.type == PvcVent.Type.BATCH else None

    @property
    def equation(self) -> str:
        return self.type

    def clean(self) -> None:
        if self.vent.type != PvcVent.Type.BATCH:
            raise ValidationError({"vent": "Only a batch process vent has episodes."})
        self.check_recipe()
        own = dict.fromkeys([*fields_of(self.type), *INPUTS[self.type].values()])
        needed = [name for name in own if name not in OPTIONAL.get(self.type, ())]
        self.require([*needed, *DEMONSTRATED_BY.get(self.demonstration, ())], "This episode needs this.")


def episode_numbers() -> dict[str, str]:
    return numbers_of(PvcEpisode)


class PvcEpisodeValue(VesselValue):
    episode = models.ForeignKey(PvcEpisode, models.PROTECT, related_name="vessel_values")
    quantity = models.CharField(max_length=40, choices=episode_numbers, blank=True)
    vent = models.ForeignKey(
        PvcVent, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="leaves by"
    )

    class Meta(VesselValue.Meta):
        verbose_name = "PVC value by vessel"
        verbose_name_plural = "PVC values by vessel"
