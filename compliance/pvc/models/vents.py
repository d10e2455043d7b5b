"""Process vents, and the gas of those that flow steadily."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.plant.models import Chemical, Source, UnitOperation
from compliance.records.models import DatedRecord, Part, Record, natural_key
from compliance.records.quantities import QuantityField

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
