from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations import units
from calculations.years import Span
from compliance.batch_vents.models.calibration import METHOD_25A_FIELDS, Calibrated
from compliance.batch_vents.models.vents import BatchVent
from compliance.plant.models import Chemical
from compliance.production.models.episodes import (
    DISPLACEMENT_INPUTS,
    HEATING_INPUTS,
    EmissionEpisode,
    VesselValue,
    liquid_field,
    numbers_of,
)
from compliance.production.models.processes import NEEDED, CompositionLine, balance_fields, refinements
from compliance.production.models.recipes import Recipe
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

_GROUND = {
    "ground": "ground",
    "test_kg": "test_emissions",
    "estimate_kg": "estimated_emissions",
    "approval": "approval",
}
BY_MASS_BALANCE = ("depressurization", "vacuum", "gas_evolution", "stripping", "drying")
"""The types that the rule has no equation for. Each is an engineering assessment, with a ground."""
# For each type of episode: its fields that are inputs of the calculation, by the input's name there.
INPUTS = {
    "vapor_displacement": DISPLACEMENT_INPUTS,
    "filled_vessel_purge": {
        "temperature_k": "temperature",
        "pressure_kpa": "pressure",
        "purge_rate_m3_per_min": "purge_rate",
    },
    "empty_vessel_purge": {
        "temperature_k": "temperature",
        "vessel_volume_m3": "volume",
        "purge_volumes": "purge_volumes",
    },
    "heating": {
        **HEATING_INPUTS,
        "boiling_point_k": "boiling_point",
        "condenser_exit_temperature_k": "condenser_exit",
    },
    "integrated_sample": {"sampling_method": "sampling_method"},
    "grab_samples": {"sampling_method": "sampling_method"},
    "engineering_assessment": {"emissions_kg": "assessed_emissions", **_GROUND},
    **dict.fromkeys(BY_MASS_BALANCE, _GROUND),
    "no_venting": {},
}
OVER_LIQUID = ("vapor_displacement", "filled_vessel_purge", "empty_vessel_purge", "heating")
SAMPLED = ("integrated_sample", "grab_samples")
# The calculation says when a ground needs the last three.
OPTIONAL = (
    "sampling_method",
    "boiling_point",
    "condenser_exit",
    "test_emissions",
    "estimated_emissions",
    "approval",
)


def fields_of(episode_type: str) -> list[str]:
    """The fields and lines that a type of episode has, beyond those that all have."""
    fields = list(INPUTS[episode_type].values())
    process = Episode.processes.get(episode_type, episode_type)
    fields += balance_fields(process) if episode_type in BY_MASS_BALANCE else refinements(process)
    if episode_type in SAMPLED:
        fields += METHOD_25A_FIELDS
    if episode_type != "no_venting":
        fields += ["starts_after", "duration", "flow", "flow_readings", "concentrations"]
    return fields


class Episode(Calibrated, EmissionEpisode):
    """A batch emission episode: one step of a recipe that sends gas through a vent."""

    belongs_to = "vent"
    named_with = ("recipe", "vent")
    processes = {"engineering_assessment": "assessed"}
    by_mass_balance = BY_MASS_BALANCE

    class Type(models.TextChoices):
        VAPOR_DISPLACEMENT = "vapor_displacement"
        FILLED_VESSEL_PURGE = "filled_vessel_purge"
        EMPTY_VESSEL_PURGE = "empty_vessel_purge"
        HEATING = "heating"
        DEPRESSURIZATION = "depressurization"
        VACUUM = "vacuum"
        GAS_EVOLUTION = "gas_evolution"
        STRIPPING = "stripping"
        DRYING = "drying"
        INTEGRATED_SAMPLE = "integrated_sample"
        GRAB_SAMPLES = "grab_samples"
        ENGINEERING_ASSESSMENT = "engineering_assessment"
        NO_VENTING = "no_venting"

    class Ground(models.TextChoices):
        EPISODE_TEST = "episode_test", "(A) A test of this episode differs from the equations by over 20%"
        HIGHEST_EPISODE_TEST = "highest_episode_test", "(B) So does a test of the cycle's highest episode"
        APPROVAL = "approval", "(C) The Administrator's approval"

    class SamplingMethod(models.TextChoices):
        M18 = "18", "Method 18"
        M25A = "25A", "Method 25A"
        M301 = "301", "Another, validated by Method 301"

    vent = models.ForeignKey(BatchVent, models.PROTECT, related_name="episodes")
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="episodes")
    name = models.CharField(max_length=150, help_text="Such as Charge, or Nitrogen sweep.")
    type = models.CharField(
        max_length=30,
        choices=[(value, value.replace("_", " ").capitalize()) for value in Type.values],
        help_text="{BatchVents.cites.determination}(b). It has no equation for depressurization, vacuum, gas "
        "evolution, stripping or drying: each is a mass balance inside an engineering assessment. Use “No "
        "venting” to say that a recipe sends nothing through this vent.",
    )
    mixture = liquid_field(help_text="The liquid that the gas is saturated with.")
    temperature = QuantityField(
        units.TEMPERATURE, null=True, blank=True, help_text="Of the vapor space. For heating, at the start."
    )
    pressure = QuantityField(
        units.PRESSURE, null=True, blank=True, help_text="Absolute, in the vapor space, at the start."
    )
    volume = QuantityField(
        units.VOLUME,
        null=True,
        blank=True,
        help_text="The gas displaced by a transfer, an empty vessel's volume, or otherwise the free space.",
    )
    purge_volumes = NumberField(
        null=True, blank=True, help_text="How many vessel volumes of purge gas are used."
    )
    purge_rate = QuantityField(
        units.ACTUAL_FLOW, null=True, blank=True, help_text="At the vessel's temperature and pressure."
    )
    boiling_point = QuantityField(
        units.TEMPERATURE,
        null=True,
        blank=True,
        help_text="Of the HAP. If empty, the bubble point of the mixture's counted organics is used.",
    )
    condenser_exit = QuantityField(
        units.TEMPERATURE,
        null=True,
        blank=True,
        help_text="The gas temperature after any primary condenser. The rule's own equations take credit "
        "for it only in heating to boiling.",
    )
    assessed_emissions = QuantityField(
        units.MASS, least="zero", null=True, blank=True, help_text="In one episode."
    )
    ground = models.CharField(
        max_length=30, choices=Ground, blank=True, help_text="{BatchVents.cites.determination}(b)(6)(i)."
    )
    test_emissions = QuantityField(
        units.MASS, least="zero", null=True, blank=True, help_text="What the earlier test measured."
    )
    estimated_emissions = QuantityField(
        units.MASS, null=True, blank=True, help_text="What the equations give for the tested episode."
    )
    approval = models.CharField(
        max_length=300,
        blank=True,
        help_text="The Precompliance Report that asked for it, and the answer. If the rule has no equation "
        "for the episode, leave this empty until then.",
    )
    sampling_method = models.CharField(
        max_length=5,
        choices=SamplingMethod,
        blank=True,
        help_text="{BatchVents.cites.determination}(b)(5)(iii). Under Method 25A, give one concentration, as "
        "the calibration gas.",
    )
    starts_after = QuantityField(
        units.DURATION,
        least="zero",
        null=True,
        blank=True,
        help_text="From the start of a batch. With the duration, the batch log then tells when it vents.",
    )
    duration = QuantityField(units.DURATION, null=True, blank=True)
    flow = QuantityField(
        units.STANDARD_FLOW,
        least="zero",
        null=True,
        blank=True,
        help_text="The episode's average, {BatchVents.cites.determination}(e). With the duration, needed "
        "once the vent reaches {BatchVents.today.group_kg:,} kg/yr.",
    )
    documentation = models.TextField(
        blank=True, max_length=4000, help_text="The assumptions, tests and references behind these values."
    )

    class Meta(Record.Meta):
        ordering = ["vent__name", "recipe__name", "pk"]
        constraints = [natural_key("vent", "recipe", "name")]

    @staticmethod
    def days_of_vent(vent: BatchVent) -> Span:
        return Span(vent.started_on or date.min, vent.shut_down_on or date.max)

    @property
    def equation(self) -> str:
        return self.type

    @property
    def is_measured(self) -> bool:
        return self.type in SAMPLED

    def clean(self) -> None:
        self.check_recipe()
        self.require(self.lacking(), "This type of episode needs this.")

    def lacking(self) -> list[str]:
        """The fields that the episode's type and method need and that are empty."""
        needed = [name for name in INPUTS[self.type].values() if name not in OPTIONAL]
        if self.has_no_equation:
            needed = [*NEEDED[self.type], *needed, "documentation"]
        if self.type in (*SAMPLED, "filled_vessel_purge"):
            needed.append("duration")
        method = self.sampling_method if self.type in SAMPLED else ""
        if method == self.SamplingMethod.M25A:
            needed += METHOD_25A_FIELDS
        if self.type in ("engineering_assessment", "no_venting") or method == self.SamplingMethod.M301:
            needed.append("documentation")
        return self.empty([*self.needed_for_the_balance(), *needed])


POINT = [MinValueValidator(1), MaxValueValidator(9999)]


class FlowReading(Part):
    episode = models.ForeignKey(Episode, models.PROTECT, related_name="flow_readings")
    point = models.PositiveSmallIntegerField(validators=POINT)
    flow = QuantityField(units.STANDARD_FLOW, least="zero")

    def __str__(self) -> str:
        return f"Point {self.point}"


class Concentration(Part):
    episode = models.ForeignKey(Episode, models.PROTECT, related_name="concentrations")
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    concentration = QuantityField(
        units.CONCENTRATION, least="zero", validators=[MaxValueValidator(1_000_000)]
    )
    point = models.PositiveSmallIntegerField(null=True, blank=True, validators=POINT)

    def __str__(self) -> str:
        return str(self.chemical)


class EpisodeChemical(CompositionLine):
    episode = models.ForeignKey(Episode, models.PROTECT, related_name="composition")


def episode_numbers() -> dict[str, str]:
    return numbers_of(Episode)


class EpisodeValue(VesselValue):
    episode = models.ForeignKey(Episode, models.PROTECT, related_name="vessel_values")
    quantity = models.CharField(max_length=40, choices=episode_numbers, blank=True)
    vent = models.ForeignKey(
        BatchVent, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="other vent"
    )

    class Meta(VesselValue.Meta):
        verbose_name = "value by vessel"
        verbose_name_plural = "values by vessel"
