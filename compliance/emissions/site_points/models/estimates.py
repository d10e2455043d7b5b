"""Sources that no rule area keeps, and how to estimate a point that its rule's records do not describe."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations.emissions.factors import UNITS
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.emissions.fields import PointsField, PollutantField, clean_points, clean_pollutant
from compliance.emissions.lines import Method
from compliance.plant import tanks
from compliance.plant.models import ProcessUnit, Site
from compliance.records.models import DatedRecord, Part, Record, natural_key
from compliance.records.quantities import NumberField

ANY_TANK = (
    *("mixture", "color", "ambient_temperature", "temperature", *tanks.SIZE_FIELDS, "paint", "paint_factor"),
    *(*tanks.TANK_OPTIONS, "factor_source"),
)
FLOATING = (*tanks.FLOATING_ROOF, "wind_speed", "fittings")
TANK_USES = {
    "fixed_roof": ANY_TANK,
    "internal_roof": (*ANY_TANK, *FLOATING, *tanks.INTERNAL_ROOF_FIELDS),
    "external_roof": (*ANY_TANK, *FLOATING),
}
"""The fields and lines that each roof calls for."""


class OtherSource(Serving, DatedRecord):
    belongs_to = "site"
    undated = ("type", "description", "process_unit", "first_day", "last_day")

    class Type(models.TextChoices):
        LEAKS = "leaks", "Equipment leaks"
        FUGITIVE = "fugitive", "Other fugitive source"
        WASTEWATER = "wastewater", "Wastewater system"
        COOLING_TOWER = "cooling_tower", "Cooling tower"
        TANK = "tank", "Tank"
        LOADING = "loading", "Loading rack"
        COMBUSTION = "combustion", "Combustion unit"
        VENT = "vent", "Other vent"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150, help_text="Its tag, such as FUG-1.")
    type = models.CharField("kind of source", max_length=20, choices=Type)
    process_unit = models.ForeignKey(
        ProcessUnit,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="If its emissions belong in the totals of an affected source.",
    )
    description = models.CharField(max_length=300, blank=True)
    device = models.ForeignKey(
        ControlDevice,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="control device",
        help_text="Its excursions and bypasses then count against this source.",
    )
    capture = NumberField(
        "captured, %",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="If this is empty, all of the gas reaches the control.",
    )
    efficiency = NumberField(
        "control efficiency, %",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="Of the gas that is captured. A device that has an efficiency on record needs none.",
    )
    efficiency_basis = models.CharField("basis of those percents", max_length=300, blank=True)

    class Meta(Record.Meta):
        verbose_name = "other emission source"
        ordering = ["name"]
        constraints = [natural_key("site", "name")]

    def likely(self, relation: str) -> models.Q:
        return models.Q() if relation == "site" else models.Q(source__site=self.site_id)

    def clean(self) -> None:
        super().clean()
        for name in ("process_unit", "device"):
            if (other := getattr(self, name)) and other.source.site_id != self.site_id:
                raise ValidationError({name: f"This is not at {self.site}."})
        if self.capture is not None and not self.device:
            self.require(["efficiency"], "Give this, or the device that the captured gas goes to.")
        if (self.capture, self.efficiency) != (None, None):
            self.require(["efficiency_basis"], "Say where the percents come from.")


class OfAPoint(Record):
    belongs_to = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    point = PointsField("emission point", help_text="Its tag, such as T-101.")

    class Meta(Record.Meta):
        abstract = True

    def clean(self) -> None:
        self.point = clean_points(self.site, self.point, field="point", one=True)


class EmissionEstimate(OfAPoint, DatedRecord):
    leaves_service = True

    class Way(models.TextChoices):
        FACTORS = "factors", "Factors before control, times hours or throughput"
        OUTLET = "outlet", "Factors after control, times hours or throughput"
        AMOUNTS = "amounts", "Amounts emitted, entered each month"

    way = models.CharField("estimated by", max_length=10, choices=Way, default=Way.FACTORS)
    unit = models.CharField(
        "unit of the factors", max_length=20, choices={unit: unit for unit in UNITS}, blank=True
    )
    material = models.CharField(
        "throughput of", max_length=100, blank=True, help_text="Such as resin loaded, or natural gas burned."
    )
    method = models.CharField(
        "basis",
        max_length=20,
        choices=[choice for choice in Method.choices if choice[0] != Method.OUTLET_TEST],
        help_text="It gives the inventory's method code.",
    )
    reference = models.TextField(
        max_length=4000, help_text="The test report, publication or calculation that the figures come from."
    )

    class Meta(Record.Meta):
        ordering = ["point"]
        constraints = [natural_key("site", "point")]

    def __str__(self) -> str:
        return f"Estimate for {self.point}"

    def clean(self) -> None:
        super().clean()
        if self.way != self.Way.AMOUNTS:
            self.require(["unit"], "Choose the unit that the factors are in.")


class EstimatedPollutant(Part):
    estimate = models.ForeignKey(EmissionEstimate, models.PROTECT, related_name="pollutants")
    pollutant = PollutantField()
    factor = NumberField(null=True, blank=True)

    class Meta(Part.Meta):
        verbose_name = "pollutant"

    def __str__(self) -> str:
        return str(self.pollutant)

    def clean(self) -> None:
        self.pollutant = clean_pollutant(self.pollutant)
        if self.estimate.way != EmissionEstimate.Way.AMOUNTS:
            self.require(["factor"], "Give its factor.")
        elif self.factor is not None:
            raise ValidationError({"factor": "Leave this empty: the amounts are entered each month."})


class TankDescription(OfAPoint, tanks.MixtureTank, DatedRecord):
    leaves_service = True
    calculation = "emissions.tank"

    class Type(models.TextChoices):
        FIXED_ROOF = "fixed_roof", "Fixed roof"
        INTERNAL_ROOF = "internal_roof", "Internal floating roof"
        EXTERNAL_ROOF = "external_roof", "External floating roof"

    type = models.CharField("roof", max_length=20, choices=Type, default=Type.FIXED_ROOF)

    class Meta(Record.Meta):
        ordering = ["point"]
        constraints = [natural_key("site", "point")]

    def __str__(self) -> str:
        return f"Description of {self.point}"

    def clean(self) -> None:
        super().clean()
        used = TANK_USES[self.type]
        needed = (name for name in ("mixture", *tanks.SIZE_FIELDS, "liquid_density") if name in used)
        errors = {name: "The equations need this." for name in needed if getattr(self, name) is None}
        if errors := errors | self.unchosen(used):
            raise ValidationError(errors)


class TankFitting(tanks.MixtureTankFitting):
    tank = models.ForeignKey(TankDescription, models.PROTECT, related_name="fittings")

    class Meta(tanks.MixtureTankFitting.Meta):
        verbose_name = "deck fitting"
