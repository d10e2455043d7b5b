"""What happened at an affected source, whether or not it has a control device."""

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from compliance.monitoring.models.logs import Timed
from compliance.plant.models import Source
from compliance.records.models import Part, natural_key
from compliance.records.quantities import QuantityField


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


class PressureRelease(SourceLog):
    """A release to the atmosphere from a pressure relief device, §63.1335(d)(10)(v)."""

    relief_device = models.CharField(max_length=300, help_text="Its number, and the equipment it protects.")
    nature = models.TextField(max_length=2000, help_text="What was released, and how.")
    cause = models.TextField(max_length=2000)
    hap_emitted = QuantityField(units.MASS, "total HAP emitted", least="zero")
    preventive_actions = models.TextField("actions taken to prevent it", max_length=4000)
    future_measures = models.TextField("measures against future releases", max_length=4000)

    class Meta(SourceLog.Meta):
        constraints = [natural_key("source", "relief_device", "started")]
