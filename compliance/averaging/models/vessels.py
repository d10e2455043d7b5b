from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from compliance.averaging.models.points import AveragedPoint, Group, percent_field
from compliance.plant.models import Chemical
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

CONFORMING_ROOF_PERCENT = 95
"""§63.150(h)(3)(iii)(A)(3)."""
TANK_FIELDS = (
    "chemical",
    "vapor_pressure",
    "atmospheric_pressure",
    "diameter",
    "height",
    "capacity",
    "paint_factor",
)
FLOATING_FIELDS = ("clingage_factor", "liquid_density", "seal_factor", "seal_exponent")
INTERNAL_FIELDS = ("columns", "column_diameter", "deck_seam_factor")
OPTIONAL_FIELDS = ("vapor_space", "diurnal_change", "wind_speed")


def _factor(name: str, help_text: str, least: str = "zero") -> Any:
    return NumberField(name, least=least, null=True, blank=True, help_text=help_text)


class VesselDescription(Record):
    """A storage vessel from some day on, as §63.150(g)(3) needs it."""

    belongs_to = "point"

    class Method(models.TextChoices):
        EQUATIONS = "equations", "The equations of §63.150(g)(3)"
        SOFTWARE = "software", "API 2518 or tank software, entered each month"

    class Roof(models.TextChoices):
        FIXED = "fixed", "Fixed roof"
        CONFORMING = "conforming", "Floating roof that meets §63.119(b), (c) or (d)"
        INTERNAL = "internal", "Internal floating roof that does not"
        EXTERNAL = "external", "External floating roof that does not"

    class Device(models.TextChoices):
        ORDINARY = "ordinary", "A control device"
        OLDER = "older", "A device that need only reach 90 percent, §63.119(e)(2)"

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="vessels")
    name = models.CharField(max_length=150, help_text="Such as “As built” or “With its condenser”.")
    first_day = models.DateField(
        help_text="It holds until the next description. A floating roof in force on November 15, 1990 is the "
        "baseline."
    )
    group = models.CharField(max_length=1, choices=Group)
    group_basis = models.TextField(
        "data behind the group", max_length=2000, help_text="Ventbook does not make this determination."
    )
    roof = models.CharField(max_length=20, choices=Roof, default=Roof.FIXED)
    vented_to = models.CharField(
        max_length=10, choices=Device, blank=True, help_text="Empty if uncontrolled."
    )
    reduction = percent_field("reduction by the device, %", "By its design evaluation, §63.120(d).")
    maintenance_plan = models.TextField(
        "planned routine maintenance",
        blank=True,
        max_length=2000,
        help_text="Any in which the device will not reach that reduction: its type, frequency and length. "
        "Each report gives it as what is expected in the next six months, §63.122(g)(1)(i). To change it for "
        "later reports alone, add a new description.",
    )
    method = models.CharField("emissions found by", max_length=10, choices=Method, default=Method.EQUATIONS)
    documentation = models.TextField(
        max_length=4000,
        help_text="The source of each table factor, or the software and its inputs; and any design "
        "evaluation.",
    )
    chemical = models.ForeignKey(
        Chemical, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="organic HAP"
    )
    vapor_pressure = QuantityField(
        units.PRESSURE, null=True, blank=True, help_text="The HAP's true vapor pressure as it is stored."
    )
    atmospheric_pressure = QuantityField(units.PRESSURE, null=True, blank=True)
    diameter = QuantityField(units.LENGTH, null=True, blank=True)
    height = QuantityField(units.LENGTH, null=True, blank=True)
    vapor_space = QuantityField(units.LENGTH, null=True, blank=True, help_text="If empty, half the height.")
    capacity = QuantityField(units.VOLUME, null=True, blank=True)
    paint_factor = _factor("paint factor", "Table 22 of subpart G; 1 indoors.", "positive")
    diurnal_change = _factor("daily temperature change, °F", "If empty, the rule's typical 20.")
    clingage_factor = _factor("clingage factor", "Table 23, in barrels per 1,000 ft².", "positive")
    liquid_density = _factor("liquid density, lb/gal", "", "positive")
    seal_factor = _factor("seal factor", "Table 26 or 29.")
    seal_exponent = _factor("seal wind speed exponent", "Table 26 or 29.")
    wind_speed = _factor("wind speed, mph", "If empty, the rule's 10.", "positive")
    columns = _factor("number of columns", "Table 24; 0 for a self-supporting roof.")
    column_diameter = QuantityField(units.LENGTH, null=True, blank=True, help_text="Table 25.")
    deck_seam_factor = _factor("deck seam length factor", "Table 28, in ft/ft²; 0 for a welded deck.")

    class Meta(Record.Meta):
        ordering = ["point__name", "first_day"]
        constraints = [natural_key("point", "name")]

    def clean(self) -> None:
        self.point.must_be("storage_vessel")
        if self.vented_to and self.reduction is None:
            raise ValidationError({"reduction": "Give the reduction that the design evaluation shows."})
        needed = [*TANK_FIELDS, *(FLOATING_FIELDS if self.floats_freely else ())]
        if self.method == self.Method.EQUATIONS and (
            lacking := [n for n in needed if getattr(self, n) is None]
        ):
            raise ValidationError(dict.fromkeys(lacking, "The equations need this."))

    @property
    def floats_freely(self) -> bool:
        """Whether its roof floats without meeting §63.119, so that its losses must be worked out."""
        return self.roof in (self.Roof.INTERNAL, self.Roof.EXTERNAL)

    @property
    def reduction_percent(self) -> float:
        return CONFORMING_ROOF_PERCENT if self.roof == self.Roof.CONFORMING else self.reduction or 0

    def _in(self, name: str, unit: str) -> float | None:
        field = self._meta.get_field(name)
        assert isinstance(field, QuantityField)
        value = getattr(self, name)
        return None if value is None else float(f"{field.dimension.from_base(value, unit):.12g}")

    def _tank(self, gallons_per_year: float, own: dict[str, Any]) -> dict[str, Any]:
        capacity = self._in("capacity", "gal")
        inputs = own | {
            "vapor_molecular_weight": self.chemical and self.chemical.molecular_weight,
            "vapor_pressure_psia": self._in("vapor_pressure", "psia"),
            "atmospheric_pressure_psia": self._in("atmospheric_pressure", "psia"),
            "diameter_ft": self._in("diameter", "ft"),
            "capacity_gal": capacity,
            "turnovers_per_year": capacity and gallons_per_year / capacity,
        }
        return {name: value for name, value in inputs.items() if value is not None}

    def fixed_roof(self, gallons_per_year: float) -> dict[str, Any]:
        """The inputs of `tanks.fixed_roof`."""
        own = {
            "paint_factor": self.paint_factor,
            "height_ft": self._in("height", "ft"),
            "vapor_space_height_ft": self._in("vapor_space", "ft"),
            "diurnal_change_f": self.diurnal_change,
        }
        return self._tank(gallons_per_year, own)

    def floating_roof(self, gallons_per_year: float) -> dict[str, Any]:
        """The inputs of `tanks.floating_roof`."""
        names = ("count", "loss_factor", "wind_factor", "wind_exponent")
        own = {
            "roof": str(self.roof),
            "clingage_factor": self.clingage_factor,
            "liquid_density_lb_per_gal": self.liquid_density,
            "seal_factor": self.seal_factor,
            "seal_wind_exponent": self.seal_exponent,
            "wind_speed_mph": self.wind_speed,
            "columns": self.columns,
            "column_diameter_ft": self._in("column_diameter", "ft"),
            "deck_seam_factor": self.deck_seam_factor,
            "fittings": [
                {"name": each.fitting}
                | {name: value for name in names if (value := getattr(each, name)) is not None}
                for each in self.fittings.all()
            ],
        }
        return self._tank(gallons_per_year, own)


class VesselFitting(Part):
    vessel = models.ForeignKey(VesselDescription, models.PROTECT, related_name="fittings")
    fitting = models.CharField(max_length=100)
    count = NumberField("number")
    loss_factor = NumberField("KF or KFa")
    wind_factor = NumberField("KFb", null=True, blank=True)
    wind_exponent = NumberField("exponent m", null=True, blank=True, validators=[MaxValueValidator(10)])

    class Meta(Part.Meta):
        verbose_name = "deck fitting"

    def __str__(self) -> str:
        return self.fitting

    def clean(self) -> None:
        external = self.vessel.roof == VesselDescription.Roof.EXTERNAL
        for name in ("wind_factor", "wind_exponent"):
            if external != (getattr(self, name) is not None):
                raise ValidationError({name: "An external roof's fitting needs this, and no other has it."})
