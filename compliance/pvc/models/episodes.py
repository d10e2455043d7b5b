"""The emission episodes of the vents that serve batch operations, §63.11950."""

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.pvc.episodes import GROUNDS
from calculations.years import Span
from compliance.plant.models import Chemical
from compliance.production.models import Recipe
from compliance.production.models.episodes import (
    DISPLACEMENT_INPUTS,
    HEATING_INPUTS,
    EmissionEpisode,
    VesselValue,
    liquid_field,
    numbers_of,
)
from compliance.production.models.processes import NEEDED, CompositionLine, balance_fields, refinements
from compliance.pvc.models.vents import EMPTY, PERCENT, GasLine, PvcVent
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

# For each type of episode: its fields that are inputs of the calculation, by the input's name there.
_GAS_FLOW = {
    "temperature_k": "temperature",
    "pressure_kpa": "pressure",
    "gas_rate_kg_per_h": "gas_rate",
    "gas_molecular_weight": "gas_molecular_weight",
}
_ASSESSMENT = {"ground": "ground", "documentation": "documentation", "approval": "approval"}
BY_MASS_BALANCE = ("stripping", "sampled")
"""The types that the section has no equation for. Each is an engineering assessment, §63.11950(i)."""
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
    **dict.fromkeys(BY_MASS_BALANCE, _ASSESSMENT),
    "engineering_assessment": {"emissions_kg": "assessed_emissions", **_ASSESSMENT},
}
PROCESSES = {"gas_sweep": "filled_vessel_purge", "air_drying": "drying", "engineering_assessment": "assessed"}
ASSESSED = (*BY_MASS_BALANCE, "engineering_assessment")
LUMPED_HAP = ("hap_in", "hap_out")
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
    "air_drying": LUMPED_HAP,
    **dict.fromkeys(ASSESSED, ("approval",)),
}


def fields_of(episode_type: str) -> list[str]:
    """The fields that a type of episode has, beyond those that all have."""
    process = PROCESSES.get(episode_type, episode_type)
    own = [
        *INPUTS[episode_type].values(),
        *(balance_fields(process) if episode_type in BY_MASS_BALANCE else refinements(process)),
        *(["gas"] if episode_type == "sampled" else []),
    ]
    return [name for name in own if name not in ("documentation", "duration")]


class PvcEpisode(EmissionEpisode):
    """One step of a recipe that sends gas through a batch process vent, §63.11950."""

    belongs_to = "vent"
    named_with = ("recipe", "vent")
    processes = PROCESSES
    by_mass_balance = BY_MASS_BALANCE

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
        units.MASS_RATE,
        least="zero",
        **EMPTY,
        help_text="Of the air that leaks in, or the gas that evolves or strips.",
    )
    gas_molecular_weight = NumberField(least="positive", **EMPTY, help_text="kg/kmol; 28.97 for air.")
    boiling_point = QuantityField(
        units.TEMPERATURE, **EMPTY, help_text="If empty, the bubble point of the mixture's HAP alone is used."
    )
    condenser_exit = QuantityField(
        units.TEMPERATURE,
        **EMPTY,
        help_text="After the process condenser, which a boiling vessel needs. The section's equations "
        "take credit for it only in heating.",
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
    flow = QuantityField(
        units.STANDARD_FLOW, least="zero", **EMPTY, help_text="Dry, as the episode's average."
    )
    hap_in = NumberField(
        "HAP entering the dryer, weight %",
        **EMPTY,
        validators=PERCENT,
        help_text="Leave this and the next empty if you list the composition.",
    )
    hap_out = NumberField("HAP leaving the dryer, weight %", **EMPTY, validators=PERCENT)
    assessed_emissions = QuantityField(
        units.MASS,
        least="zero",
        **EMPTY,
        help_text="In one episode: the HAP, or else all of its composition.",
    )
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
        self.require(self.lacking(), "This episode needs this.")

    @property
    def is_measured(self) -> bool:
        return self.type == "sampled"

    @property
    def needs_solvents(self) -> bool:
        return False

    @property
    def chemicals(self) -> list[Chemical]:
        return [line.chemical for line in self.gas.all()] if self.is_measured else super().chemicals

    def lacking(self) -> list[str]:
        own = [name for name in INPUTS[self.type].values() if name not in OPTIONAL.get(self.type, ())]
        balanced = NEEDED[self.type] if self.has_no_equation else ()
        demonstration = DEMONSTRATED_BY.get(self.demonstration, ())
        timing = ("starts_after", "duration")
        return self.empty([*timing, *self.needed_for_the_balance(), *balanced, *own, *demonstration])

    def check_balance(self) -> None:
        super().check_balance()
        if self.type == "air_drying" and not self.composition.all():
            self.require(LUMPED_HAP, "Give this, or list the composition.")
        elif stated := [name for name in LUMPED_HAP if getattr(self, name) is not None]:
            raise ValidationError(dict.fromkeys(stated, "The composition gives this, so leave it empty."))


class PvcEpisodeChemical(CompositionLine):
    episode = models.ForeignKey(PvcEpisode, models.PROTECT, related_name="composition")


class PvcEpisodeGas(GasLine):
    episode = models.ForeignKey(PvcEpisode, models.PROTECT, related_name="gas")

    class Meta(GasLine.Meta):
        verbose_name = "sampled chemical"


def episode_numbers() -> dict[str, str]:
    return numbers_of(PvcEpisode)


class PvcEpisodeValue(VesselValue):
    episode = models.ForeignKey(PvcEpisode, models.PROTECT, related_name="vessel_values")
    quantity = models.CharField(max_length=40, choices=episode_numbers, blank=True)
    vent = models.ForeignKey(
        PvcVent, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="other vent"
    )

    class Meta(VesselValue.Meta):
        verbose_name = "PVC value by vessel"
        verbose_name_plural = "PVC values by vessel"
