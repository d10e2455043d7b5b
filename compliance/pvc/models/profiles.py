"""Emission profiles, §63.11945(c)(3), and their dated results."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations import units
from calculations.years import long_date
from compliance.audit.calculated import Calculated
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.plant.models import UnitOperation
from compliance.production.models import Recipe
from compliance.pvc.models.vents import EMPTY, GasLine
from compliance.records.models import DatedRecord, Part, Record, natural_key
from compliance.records.quantities import QuantityField

LONGEST_LOG_DAYS = 366
OWN_FIELDS = {
    "process": ("log_from", "log_to", "schedule"),
    "equipment": ("events",),
    "capture": ("maximum_flow", "capacity_gas"),
}


class PvcProfile(Serving, DatedRecord):
    belongs_to = "device"
    undated = ("first_day", "last_day")
    leaves_service = True

    class Method(models.TextChoices):
        PROCESS = "process", "By process"
        EQUIPMENT = "equipment", "By equipment"
        CAPTURE = "capture", "By capture and control limit"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="+", verbose_name="control device")
    name = models.CharField(max_length=150, help_text="The operating scenario, such as Three reactors.")
    method = models.CharField(
        max_length=10,
        choices=Method,
        default=Method.PROCESS,
        help_text="§63.11945(c)(3). A test at a hypothetical worst case needs one of the last two.",
    )
    log_from = models.DateField(
        "batch log from", **EMPTY, help_text="To lay out real batches in place of a planned schedule."
    )
    log_to = models.DateField("batch log to", **EMPTY)
    maximum_flow = QuantityField(
        units.STANDARD_FLOW, **EMPTY, help_text="The most that the fans and ducts can bring to the device."
    )
    rationale = models.TextField(
        max_length=4000,
        help_text="Why this is the worst case: the scheduling; or the equipment and the volatility of what "
        "it holds; or the limits on flow and concentration.",
    )

    class Meta(Record.Meta):
        verbose_name = "emission profile"
        ordering = ["device__name", "name"]
        constraints = [natural_key("device", "name")]

    def clean(self) -> None:
        super().clean()
        if self.method == self.Method.CAPTURE:
            self.require(["maximum_flow"], "This profile needs this.")
        if self.log_from or self.log_to:
            self.require(["log_from", "log_to"], "Give both days, or neither.")
        if self.log_from and self.log_to and not 0 <= (self.log_to - self.log_from).days < LONGEST_LOG_DAYS:
            raise ValidationError({"log_to": "Give a day from the first to a year after it."})


class ScheduledBatch(Part):
    named_apart = ("vessel",)

    profile = models.ForeignKey(PvcProfile, models.PROTECT, related_name="schedule")
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="+")
    vessel = models.ForeignKey(
        UnitOperation, models.PROTECT, **EMPTY, related_name="+", verbose_name="like vessel"
    )
    starts_at = QuantityField(units.DURATION, least="zero")
    batches = models.PositiveSmallIntegerField(
        **EMPTY, validators=[MinValueValidator(1), MaxValueValidator(10_000)]
    )
    every = QuantityField(units.DURATION, **EMPTY)

    class Meta(Part.Meta):
        verbose_name_plural = "scheduled batches"

    def __str__(self) -> str:
        return str(self.recipe)

    def clean(self) -> None:
        vessel = self.vessel_id or self.recipe.unit_operation_id
        if vessel != self.recipe.unit_operation_id and not self.recipe.like_vessel(vessel, date.max):
            raise ValidationError({"vessel": f"{self.recipe} does not run in {self.vessel}."})
        if ((self.batches or 1) > 1) != (self.every is not None):
            raise ValidationError({"every": "Give this for two or more batches, and only then."})

    @property
    def starts_h(self) -> list[float]:
        return [(self.starts_at + n * (self.every or 0)) / 60 for n in range(self.batches or 1)]


class ProfileEvent(Part):
    profile = models.ForeignKey(PvcProfile, models.PROTECT, related_name="events")
    event = models.CharField("equipment and event", max_length=150)
    emissions = QuantityField(units.MASS, "HAP emitted", least="zero")
    duration = QuantityField(units.DURATION)

    class Meta(Part.Meta):
        verbose_name = "emission event"

    def __str__(self) -> str:
        return self.event


class CapacityGas(GasLine):
    profile = models.ForeignKey(PvcProfile, models.PROTECT, related_name="capacity_gas")

    class Meta(GasLine.Meta):
        verbose_name = "highest concentration"


class ProfileResult(Calculated):
    belongs_to = "profile"

    profile = models.ForeignKey(PvcProfile, models.PROTECT, related_name="results")
    effective_on = models.DateField("in force from")
    load_kg_per_h = models.FloatField("highest hourly load, kg/h", **EMPTY)
    """Empty where the records give no answer."""

    def __str__(self) -> str:
        return f"Result {self.pk}, from {long_date(self.effective_on)}"
