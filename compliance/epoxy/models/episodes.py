"""The batch emission episodes of a vent, §63.525(e)."""

from collections.abc import Collection
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.years import Span
from compliance.epoxy.models.points import ResinPoint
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
from compliance.records.dates.days import Shelf
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

INPUTS = {
    "displacement": DISPLACEMENT_INPUTS,
    "purge": {
        "temperature_k": "temperature",
        "pressure_kpa": "pressure",
        "purge_rate_scfm": "purge_rate",
        "minutes": "duration",
    },
    "heating": HEATING_INPUTS,
    "measured": {"minutes": "duration", "partial_test": "partial_test"},
}
"""For each method, the field that gives each input of its calculation."""
PROCESSES = {"displacement": "vapor_displacement", "purge": "filled_vessel_purge"}
BY_MASS_BALANCE = (
    *("empty_vessel_purge", "depressurization", "vacuum", "gas_evolution", "stripping", "drying", "assessed"),
)
"""The methods that the subpart does not have. Each needs the Administrator's approval."""
OPTIONAL = {"pressure", "partial_test"}


def _fields_of(method: str) -> tuple[str, ...]:
    if method in BY_MASS_BALANCE:
        return *balance_fields(method), "approval", "documentation"
    own = ("profile", "profile_basis") if method == "measured" else refinements(PROCESSES.get(method, method))
    return *INPUTS[method].values(), *own


USES = {
    method: tuple(name for name in _fields_of(method) if name != "duration")
    for method in (*INPUTS, *BY_MASS_BALANCE)
}


class ResinEpisode(EmissionEpisode):
    belongs_to = "point"
    named_with = ("recipe", "point")
    processes = PROCESSES
    by_mass_balance = BY_MASS_BALANCE

    class Method(models.TextChoices):
        DISPLACEMENT = "displacement", "Vapor displacement, §63.525(e)(1)(i)"
        PURGE = "purge", "Purging, §63.525(e)(1)(ii)"
        HEATING = "heating", "Heating, §63.525(e)(1)(iii)"
        MEASURED = "measured", "Measured, §63.525(e)(2)"
        EMPTY_VESSEL_PURGE = "empty_vessel_purge", "Empty vessel purge, by mass balance"
        DEPRESSURIZATION = "depressurization", "Depressurization, by mass balance"
        VACUUM = "vacuum", "Vacuum, by mass balance"
        GAS_EVOLUTION = "gas_evolution", "Gas evolution, by mass balance"
        STRIPPING = "stripping", "Stripping, by mass balance"
        DRYING = "drying", "Drying, by mass balance"
        ASSESSED = "assessed", "Assessed, with a composition"

    class PartialTest(models.TextChoices):
        PEAK = "peak", "An above-average rate, taken for the whole episode"
        SCALED = "scaled", "A rate that the profile scales to the whole episode"

    point = models.ForeignKey(ResinPoint, models.PROTECT, related_name="episodes", verbose_name="vent")
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150, help_text="Such as Charge epichlorohydrin.")
    method = models.CharField(max_length=20, choices=Method)
    mixture = liquid_field(verbose_name="liquid in the vessel")
    temperature = QuantityField(
        units.TEMPERATURE, null=True, blank=True, help_text="Of the vapor space; for heating, at the start."
    )
    pressure = QuantityField(units.PRESSURE, null=True, blank=True, help_text="If empty, one atmosphere.")
    volume = QuantityField(
        units.VOLUME,
        least="zero",
        null=True,
        blank=True,
        help_text="The gas displaced by a transfer, an empty vessel's volume, or otherwise the free space.",
    )
    purge_volumes = NumberField(
        null=True, blank=True, help_text="How many vessel volumes of purge gas are used."
    )
    purge_rate = QuantityField(
        units.STANDARD_FLOW, null=True, blank=True, help_text="Above 100 scfm the gas is 25% saturated."
    )
    assessed_emissions = QuantityField(
        units.MASS, least="zero", null=True, blank=True, help_text="In one episode."
    )
    approval = models.CharField(
        max_length=300,
        blank=True,
        help_text="The subpart has only its three equations and measurement, so this method needs the "
        "Administrator's approval, §63.7(e)(2). Until you enter it, the vent's compliance is undetermined.",
    )
    documentation = models.TextField(
        blank=True, max_length=4000, help_text="The data and assumptions behind these values."
    )
    starts_after = QuantityField(
        units.DURATION,
        least="zero",
        null=True,
        blank=True,
        help_text="From the start of a batch. With the duration, the batch log then tells when the vent "
        "must be monitored.",
    )
    duration = QuantityField(units.DURATION, null=True, blank=True)
    partial_test = models.CharField(
        "a partial test measures",
        max_length=10,
        choices=PartialTest,
        blank=True,
        help_text="§63.525(e)(2)(iv). If empty, an above-average rate.",
    )
    profile_basis = models.TextField(
        "basis of the emission profile",
        blank=True,
        max_length=2000,
        help_text="The process knowledge or the test data that it rests on.",
    )

    class Meta(Record.Meta):
        verbose_name = "batch emission episode"
        ordering = ["recipe__name", "starts_after", "pk"]
        constraints = [natural_key("point", "recipe", "name")]

    @classmethod
    def load_vents(cls, shelf: Shelf, operations: Collection[int]) -> list[ResinPoint]:
        moved = models.Q(dated_values__has_key="unit_operation")
        return shelf.load(ResinPoint, models.Q(unit_operation__in=operations) | moved)

    @staticmethod
    def days_of_vent(vent: ResinPoint) -> Span | None:
        return Span(date.min, date.max) if vent.type == ResinPoint.Type.BATCH_VENT else None

    @property
    def equation(self) -> str:
        return self.method

    @property
    def is_measured(self) -> bool:
        return self.method == self.Method.MEASURED

    def lacking(self) -> list[str]:
        if self.has_no_equation:
            own = [*NEEDED[self.method], "documentation"]
        else:
            own = [name for name in INPUTS[self.method].values() if name not in OPTIONAL]
        return self.empty([*self.needed_for_the_balance(), *own])

    def clean(self) -> None:
        if self.point.type != ResinPoint.Type.BATCH_VENT:
            raise ValidationError({"point": "Only a batch or intermittent vent has episodes."})
        if not self.recipe.reaches(self.point.unit_operation_id):
            raise ValidationError({"recipe": f"This is not a recipe of {self.point.unit_operation}."})
        self.require(self.lacking(), "This method needs this.")
        if self.starts_after is not None and not self.duration:
            raise ValidationError({"duration": "Say how long it lasts."})


class ProfileStretch(Part):
    episode = models.ForeignKey(ResinEpisode, models.PROTECT, related_name="profile")
    lasts = QuantityField(units.DURATION)
    relative_rate = NumberField("relative emission rate")

    class Meta(Part.Meta):
        verbose_name = "part of the emission profile"
        verbose_name_plural = "emission profile"

    def __str__(self) -> str:
        return f"{self.entered('lasts')} at {self.relative_rate:g}"


class ResinEpisodeChemical(CompositionLine):
    episode = models.ForeignKey(ResinEpisode, models.PROTECT, related_name="composition")


def episode_numbers() -> dict[str, str]:
    return numbers_of(ResinEpisode)


class ResinEpisodeValue(VesselValue):
    episode = models.ForeignKey(ResinEpisode, models.PROTECT, related_name="vessel_values")
    quantity = models.CharField(max_length=40, choices=episode_numbers, blank=True)
    vent = models.ForeignKey(
        ResinPoint, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="other vent"
    )

    class Meta(VesselValue.Meta):
        verbose_name = "resin value by vessel"
        verbose_name_plural = "resin values by vessel"
