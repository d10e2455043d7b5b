"""A source's emission points: process vents, storage tanks and wastewater systems."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from calculations.mixtures import HAP_ROLES
from compliance.control.models import ControlDevice
from compliance.epoxy.devices import UNCONTROLLED
from compliance.plant.models import Chemical, Source, UnitOperation
from compliance.plant.tanks import (
    FLOATING_ROOF,
    INTERNAL_ROOF_FIELDS,
    SIZE_FIELDS,
    TANK_OPTIONS,
    MixtureTank,
    MixtureTankFitting,
)
from compliance.records.dates import steps
from compliance.records.models import DatedRecord, Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

VENT = ("unit_operation", "chlorinated", "dioxin_exemption")
DEVICE = ("device", "efficiency")
SIZE = (*SIZE_FIELDS, "turnovers")
TANK = ("mixture", "color", "ambient_temperature", "temperature", *SIZE, "paint", "paint_factor")
ANY_TANK = (*DEVICE, *TANK, *TANK_OPTIONS, "factor_source")
USES = {
    "continuous_vent": (*VENT, "device", "device_role"),
    "batch_vent": (*VENT, *DEVICE, "device_role"),
    "assessed_vent": (*VENT, "loads"),
    "fixed_roof": ANY_TANK,
    "internal_roof": (*ANY_TANK, *FLOATING_ROOF, "wind_speed", *INTERNAL_ROOF_FIELDS, "fittings"),
    "external_roof": (*ANY_TANK, *FLOATING_ROOF, "wind_speed", "fittings"),
    "wastewater": ("loads",),
}
"""The fields and lines that each type of point calls for."""
NEEDED = {"unit_operation", "chlorinated", "mixture", *SIZE, "liquid_density"}


def check_hap(chemical: Chemical) -> None:
    if chemical.role not in HAP_ROLES:
        raise ValidationError({"chemical": f"{chemical} does not count as a HAP."})


class ResinPoint(MixtureTank, DatedRecord):
    belongs_to = "source"
    leaves_service = True
    calculation = "epoxy.storage_tank"

    class Type(models.TextChoices):
        CONTINUOUS_VENT = "continuous_vent", "Continuous process vent"
        BATCH_VENT = "batch_vent", "Batch or intermittent process vent"
        ASSESSED_VENT = "assessed_vent", "De minimis process vent, by assessment"
        FIXED_ROOF = "fixed_roof", "Storage tank, fixed roof"
        INTERNAL_ROOF = "internal_roof", "Storage tank, internal floating roof"
        EXTERNAL_ROOF = "external_roof", "Storage tank, external floating roof"
        WASTEWATER = "wastewater", "Wastewater system"

    class DeviceRole(models.TextChoices):
        CONTROL = "control", "Control"
        RECOVERY = "recovery", "Recovery of material for use"

    class Chlorinated(models.TextChoices):
        YES = "yes"
        NO = "no"

    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name="affected source")
    name = models.CharField(max_length=150, help_text="Its tag, such as V-201.")
    type = models.CharField(max_length=20, choices=Type, help_text="It decides the method, §63.525.")
    description = models.CharField(max_length=300, blank=True)
    unit_operation = models.ForeignKey(UnitOperation, models.PROTECT, null=True, blank=True, related_name="+")
    chlorinated = models.CharField(
        "contains a chlorinated compound",
        max_length=3,
        choices=Chlorinated,
        blank=True,
        help_text="Chlorine, hydrogen chloride or any other, such as epichlorohydrin. The vent then has a "
        "limit on dioxins and furans, §63.523(e) and §63.524(a)(3).",
    )
    dioxin_exemption = models.TextField(
        "exemption from the dioxin test",
        blank=True,
        max_length=2000,
        help_text="Only for a hazardous waste boiler, heater or incinerator: what meets §63.525(m)(7).",
    )
    device = models.ForeignKey(
        ControlDevice,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The last one before the atmosphere; for an uncontrolled vent, its concentration monitor.",
    )
    device_role = models.CharField(
        "the device is for",
        max_length=10,
        choices=DeviceRole,
        blank=True,
        help_text="Control, if this is empty. What a recovery device removes does not count towards 98 "
        "percent, §63.523(b)(1).",
    )
    efficiency = NumberField(
        "efficiency of the device, %",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="Applied to calculated emissions, not to measured ones. Document it below.",
    )
    turnovers = NumberField("turnovers a year", null=True, blank=True)
    documentation = models.TextField(
        blank=True,
        max_length=4000,
        help_text="Where its figures come from: an efficiency, the appendix C forms, or "
        "the data, assumptions and procedures of an assessment, §63.526(a)(1)(ii).",
    )

    class Meta(Record.Meta):
        verbose_name = "resin emission point"
        ordering = ["name"]
        constraints = [natural_key("source", "name")]

    def likely(self, relation: str) -> models.Q:
        path = {"device": "source", "unit_operation": "process_unit__source"}.get(relation)
        return models.Q(**{path: self.source_id}) if path else models.Q()

    def clean(self) -> None:
        lacking = [name for name in USES[self.type] if name in NEEDED and getattr(self, name) in (None, "")]
        errors = dict.fromkeys(lacking, "This type of point needs this.")
        errors |= self.unchosen(USES[self.type])
        for name in ("device", "unit_operation"):
            if (other := getattr(self, name)) and other.source != self.source:
                errors[name] = f"This does not belong to {self.source}."
        if self.efficiency is not None and not self.is_controlled:
            errors["efficiency"] = "Only a point with a control or recovery device has an efficiency."
        if self.dioxin_exemption and self.chlorinated != self.Chlorinated.YES:
            errors["dioxin_exemption"] = "Only a vent with a chlorinated compound needs the test."
        stated = self.efficiency is not None or "loads" in USES[self.type]
        if stated and not self.documentation:
            errors["documentation"] = "Say where the figures that you state come from."
        if errors:
            raise ValidationError(errors)

    def unit_operation_on(self, day: date) -> int | None:
        """The key of the one that it vents on a day."""
        return self._key_on("unit_operation", day)

    def device_on(self, day: date) -> int | None:
        """The key of the one that it goes to on a day."""
        return self._key_on("device", day)

    def _key_on(self, name: str, day: date) -> int | None:
        """Unlike `days.on`, this takes no query."""
        if name not in self.dated_values:
            key: int | None = self.serializable_value(name)
            return key
        named = steps.value_on(self.dated_values[name], day)
        return named["id"] if named else None

    @property
    def is_vent(self) -> bool:
        return "chlorinated" in USES[self.type]

    @property
    def is_tank(self) -> bool:
        return "mixture" in USES[self.type]

    @property
    def is_controlled(self) -> bool:
        return self.device is not None and self.device.type != UNCONTROLLED


class AnnualLoad(Part):
    point = models.ForeignKey(ResinPoint, models.PROTECT, related_name="loads")
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    mass = QuantityField(units.MASS, "mass a year", least="zero")
    percent_emitted = NumberField(null=True, blank=True, validators=[MaxValueValidator(100)])

    class Meta(Part.Meta):
        verbose_name = verbose_name_plural = "HAP in a year"

    def __str__(self) -> str:
        return str(self.chemical)

    def clean(self) -> None:
        check_hap(self.chemical)
        if (self.point.type == ResinPoint.Type.WASTEWATER) != (self.percent_emitted is not None):
            raise ValidationError({"percent_emitted": "A wastewater system needs this, and a vent has none."})


class RoofFitting(MixtureTankFitting):
    point = models.ForeignKey(ResinPoint, models.PROTECT, related_name="fittings")
