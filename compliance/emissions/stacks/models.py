import math

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations import units
from calculations.figures import compare, written
from calculations.years import long_date
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.emissions.fields import PointsField, clean_points
from compliance.epoxy.devices import UNCONTROLLED
from compliance.plant.models import Site
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

EXIT_FIELDS = ("diameter", "temperature", "velocity", "flow")
FLOW_TOLERANCE = 0.05
MONITORS_ONLY = ("process", UNCONTROLLED)
"""The types of device record that only hold monitored parameters, and that no gas passes."""


def _degrees(limit: int) -> NumberField:
    limits = [MinValueValidator(-limit), MaxValueValidator(limit)]
    return NumberField(least="any", null=True, blank=True, validators=limits, help_text="In decimal degrees.")


class Stack(DatedRecord):
    """Where gas reaches the atmosphere."""

    belongs_to = "site"
    undated = ("type", "agency_id", "description")

    class Type(models.TextChoices):
        STACK = "stack", "Stack"
        FUGITIVE = "fugitive", "Fugitive"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150, help_text="Its tag, such as S-1.")
    type = models.CharField(
        max_length=10,
        choices=Type,
        default=Type.STACK,
        help_text="A stack is any confined air stream, such as a vent, a duct or a tank's breather. It "
        "decides the column in which the inventory gives the pounds for TRI.",
    )
    agency_id = models.CharField(
        "agency's identifier", max_length=50, blank=True, help_text="As your permit or last inventory has it."
    )
    description = models.CharField(max_length=300, blank=True)
    height = QuantityField(units.LENGTH, least="zero", null=True, blank=True, help_text="Above the ground.")
    diameter = QuantityField(units.LENGTH, null=True, blank=True, help_text="Inside, at the exit.")
    temperature = QuantityField(units.TEMPERATURE, "exit temperature", null=True, blank=True)
    velocity = QuantityField(
        units.VELOCITY,
        "exit velocity",
        null=True,
        blank=True,
        help_text="Give this or the flow. With the diameter, either gives the other.",
    )
    flow = QuantityField(
        units.ACTUAL_FLOW, "exit flow", null=True, blank=True, help_text="At the exit temperature."
    )
    latitude = _degrees(90)
    longitude = _degrees(180)

    class Meta(Record.Meta):
        verbose_name = "release point"
        ordering = ["name"]
        constraints = [natural_key("site", "name")]

    def clean(self) -> None:
        if self.flow and self.velocity and self.area:
            implied = self.velocity * self.area * 60
            if compare(abs(self.flow / implied - 1), FLOW_TOLERANCE) > 0:
                unit = units.ACTUAL_FLOW.usual(self.place.units)
                flow = f"{written(units.ACTUAL_FLOW.from_base(implied, unit))} {unit}"
                message = f"The diameter and the velocity give {flow}. Correct one, or leave this empty."
                raise ValidationError({"flow": message})

    @property
    def area(self) -> float | None:
        return self.diameter and math.pi * self.diameter**2 / 4

    @property
    def exit_velocity(self) -> float | None:
        """In m/s: as entered, or from the flow and the diameter."""
        return self.velocity or (self.flow / 60 / self.area if self.flow and self.area else None)

    @property
    def exit_flow(self) -> float | None:
        """In m³/min: as entered, or from the velocity and the diameter."""
        return self.flow or (self.velocity * 60 * self.area if self.velocity and self.area else None)


class Discharge(Serving):
    """That some gas leaves by a release point, on some days."""

    belongs_to = "stack"

    stack = models.ForeignKey(Stack, models.PROTECT, related_name="+", verbose_name="release point")
    share = NumberField(
        "share of its emissions, %",
        least="positive",
        default=100,
        validators=[MaxValueValidator(100)],
        help_text="Under 100 where the gas is split among release points.",
    )

    class Meta(Serving.Meta):
        abstract = True

    @property
    def full_name(self) -> str:
        return str(self)

    def check_shares(self, link: str) -> None:
        """Refuse to send more than all of the gas, on any day. `link` is the field that says whose."""
        others = [other for other in self.overlapping(link) if other.stack.site_id == self.stack.site_id]
        for day in sorted({max(own.first_day, self.first_day) for own in others}):
            sharing = [other for other in others if other.serves_on(day)]
            if compare(total := self.share + sum(other.share for other in sharing), 100) > 0:
                stacks = ", ".join(str(other.stack) for other in sharing)
                raise ValidationError(
                    f"On {long_date(day)}, {getattr(self, link)} also discharges at {stacks}, which makes "
                    f"{total:g}%. Give the other record a last day, or lower a share."
                )


class PointDischarge(Discharge):
    point = PointsField("emission point", help_text="Its tag, such as V-201.")

    class Meta(Discharge.Meta):
        verbose_name = "emission point discharge"
        ordering = ["stack__name", "point", "first_day"]
        constraints = [natural_key("stack", "point", "first_day")]

    def __str__(self) -> str:
        return f"{self.point} at {self.stack}"

    def clean(self) -> None:
        super().clean()
        self.point = clean_points(self.stack.site, self.point, field="point", one=True)


class DeviceDischarge(Discharge):
    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="+", verbose_name="control device")

    class Meta(Discharge.Meta):
        verbose_name = "control device discharge"
        ordering = ["stack__name", "device__name", "first_day"]
        constraints = [natural_key("stack", "device", "first_day")]

    def __str__(self) -> str:
        return f"{self.device} at {self.stack}"

    def likely(self, relation: str) -> models.Q:
        return models.Q(source__site=self.stack.site_id) if relation == "device" else models.Q()

    def clean(self) -> None:
        super().clean()
        if self.device.source.site_id != self.stack.site_id:
            raise ValidationError({"device": f"This is not a device at {self.stack.site}."})
        if self.device.type in MONITORS_ONLY:
            raise ValidationError(
                {"device": f"No gas passes {self.device}. Add a discharge of its vent instead."}
            )
