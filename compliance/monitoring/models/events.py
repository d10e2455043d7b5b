"""What happened at an affected source, whether or not it has a control device."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.years import long_date
from compliance.control.models.devices import Serving
from compliance.monitoring.models.logs import Timed
from compliance.plant.models import Source
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField


class SourceLog(Timed):
    belongs_to = "source"

    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name="affected source")
    method = models.TextField(
        "method of the estimate", max_length=4000, help_text="How the quantity emitted was found."
    )

    class Meta(Timed.Meta):
        abstract = True


class Malfunction(SourceLog):
    """A failure to meet a standard, §63.1335(b)(1)."""

    equipment = models.CharField("affected equipment", max_length=300)
    device = models.ForeignKey(
        "control.ControlDevice",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="If it concerns one, so that the device's quarterly reports have it too.",
    )
    standard = models.CharField("standard not met", max_length=300, help_text="Its paragraph.")
    minimizing_actions = models.TextField("actions to minimize emissions", max_length=4000)
    corrective_action = models.TextField(max_length=4000)

    class Meta(SourceLog.Meta):
        constraints = [natural_key("source", "equipment", "started")]

    def clean(self) -> None:
        super().clean()
        if self.device and self.device.source_id != self.source_id:
            raise ValidationError({"device": f"This is not a device of {self.source}."})


class ExcessEmission(Part):
    malfunction = models.ForeignKey(Malfunction, models.PROTECT, related_name="emissions")
    pollutant = models.CharField(max_length=150)
    quantity = QuantityField(units.MASS, "quantity over the limit", least="zero")

    def __str__(self) -> str:
        return self.pollutant


class ReliefDevice(Serving):
    """A pressure relief device in organic HAP service, as §63.1335(d)(10)(i) to (iii) list them."""

    belongs_to = "source"

    class Service(models.TextChoices):
        GAS = "gas", "Gas or vapor"
        LIQUID = "liquid"

    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name="affected source")
    name = models.CharField(max_length=150, help_text="Its identification number.")
    description = models.CharField("what it protects", max_length=300, blank=True)
    service = models.CharField(max_length=10, choices=Service)
    rupture_disk = models.BooleanField("has a rupture disk", default=False)
    routed_to = models.CharField(
        max_length=300,
        blank=True,
        help_text="The control device, process or drain that takes all its releases, §63.1331(a)(9)(iv).",
    )
    release_monitor = models.CharField(
        max_length=300,
        blank=True,
        help_text="Otherwise, what detects, times and announces a release, §63.1331(a)(9)(iii)(A).",
    )

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("source", "name")]


class PressureRelease(SourceLog):
    """A release to the atmosphere from a pressure relief device, §63.1335(d)(10)(v)."""

    relief_device = models.CharField(
        max_length=300, help_text="Its number, as in the list of relief devices."
    )
    nature = models.TextField(max_length=2000, help_text="What was released, and how.")
    cause = models.TextField(max_length=2000)
    hap_emitted = QuantityField(units.MASS, "total HAP emitted", least="zero")
    preventive_actions = models.TextField("actions taken to prevent it", max_length=4000)
    future_measures = models.TextField("measures against future releases", max_length=4000)
    disk_replaced_on = models.DateField(
        "rupture disk replaced", null=True, blank=True, help_text="Within 5 days, §63.1331(a)(9)(ii)(B)."
    )
    delay_of_repair = models.TextField(
        blank=True, max_length=2000, help_text="Why §63.171 allows longer than 5 days, if it does."
    )

    class Meta(SourceLog.Meta):
        constraints = [natural_key("source", "relief_device", "started")]

    def __str__(self) -> str:
        """Two devices can lift at once."""
        return f"{super().__str__()}, from {self.relief_device}"

    def clean(self) -> None:
        super().clean()
        if self.disk_replaced_on and not self.day <= self.disk_replaced_on <= self.place.today():
            raise ValidationError({"disk_replaced_on": "This must be from the day of the release to today."})

    @property
    def day(self) -> date:
        """On which it ended."""
        return self.ended.astimezone(self.place.zone).date()


class ReliefReading(Part):
    """By Method 21, after a release, §63.1335(d)(10)(iv)."""

    release = models.ForeignKey(PressureRelease, models.PROTECT, related_name="readings")
    read_on = models.DateField()
    background_ppm = NumberField("background, ppm")
    highest_ppm = NumberField("highest reading, ppm")

    class Meta(Part.Meta):
        verbose_name = "Method 21 reading"

    def __str__(self) -> str:
        return f"Reading of {long_date(self.read_on)}"

    def clean(self) -> None:
        if not self.release.day <= self.read_on <= self.release.place.today():
            raise ValidationError({"read_on": "This must be from the day of the release to today."})
