"""What earns a control device its credit in actual emissions, where no performance test does."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from calculations.years import long_date
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.emissions.fields import PollutantField, clean_pollutant
from compliance.emissions.pollutants import Pollutant
from compliance.monitoring.models.logs import DeviceLog
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

CONDENSER = "condenser"
"""The key of that type of device under every rule."""


class StatedEfficiency(Serving):
    belongs_to = "device"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="+")
    percent = NumberField(
        "efficiency, %", validators=[MaxValueValidator(100)], help_text="Capture and removal together."
    )
    pollutant = PollutantField(
        "chemical",
        blank=True,
        help_text="If empty, every organic. An inorganic, such as hydrogen chloride, needs its own.",
    )
    basis = models.TextField(max_length=2000, help_text="The guarantee, design evaluation or permit.")

    class Meta(Record.Meta):
        verbose_name_plural = "stated efficiencies"
        ordering = ["device__name", "pollutant", "-first_day"]
        constraints = [natural_key("device", "pollutant", "first_day")]

    def __str__(self) -> str:
        chemical = f" for {self.pollutant}" if self.pollutant else ""
        return f"Efficiency of {self.device}{chemical} from {long_date(self.first_day)}"

    @property
    def full_name(self) -> str:
        return str(self)

    def clean(self) -> None:
        super().clean()
        self.pollutant = clean_pollutant(self.pollutant)
        if self.pollutant and not Pollutant.named(self.pollutant).chemical_id:
            raise ValidationError({"pollutant": "Name one chemical, or leave this empty for every organic."})


class CondenserExit(Serving):
    belongs_to = "device"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="+", verbose_name="condenser")
    temperature = QuantityField(
        units.TEMPERATURE, "exit temperature", help_text="The highest at which the gas usually leaves."
    )
    pressure = QuantityField(
        units.PRESSURE,
        "exit pressure",
        null=True,
        blank=True,
        help_text="Absolute. If empty, one atmosphere.",
    )
    miscible = models.BooleanField(
        "the condensate mixes with water", default=False, help_text="As alcohols and acetone do."
    )
    basis = models.TextField(max_length=2000, help_text="Where the exit temperature comes from.")

    class Meta(Record.Meta):
        verbose_name = "condenser exit condition"
        ordering = ["device__name", "-first_day"]
        constraints = [natural_key("device", "first_day")]

    def __str__(self) -> str:
        return f"Exit of {self.device} from {long_date(self.first_day)}"

    @property
    def full_name(self) -> str:
        return str(self)

    def likely(self, relation: str) -> models.Q:
        return models.Q(type=CONDENSER) if relation == "device" else models.Q()

    def clean(self) -> None:
        super().clean()
        if self.device.type != CONDENSER:
            raise ValidationError({"device": f"{self.device} is not a condenser."})


class PartialControl(DeviceLog):
    """What a device still removed in hours that would otherwise earn no credit."""

    percent = NumberField(
        "efficiency in that time, %",
        validators=[MaxValueValidator(100)],
        help_text="The device never earns more than its usual efficiency.",
    )
    basis = models.TextField(max_length=2000, help_text="The measurements or the calculation that show it.")

    class Meta(DeviceLog.Meta):
        verbose_name = "period of partial control"
        verbose_name_plural = "periods of partial control"
        constraints = [natural_key("device", "started")]
