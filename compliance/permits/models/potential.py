"""What only the plant can say about its place among major sources."""

from django.core.exceptions import ValidationError
from django.db import models

from calculations.permits.amounts import HOURLY, PERMITTED_MASS
from compliance.emissions import batch_points, points
from compliance.emissions.fields import PointsField, PollutantField, clean_points, clean_pollutant
from compliance.plant.models import Site
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField


class OzoneArea(DatedRecord):
    belongs_to = "site"

    class Classification(models.TextChoices):
        ATTAINMENT = "attainment", "Attainment or unclassifiable"
        MARGINAL = "marginal", "Marginal"
        MODERATE = "moderate", "Moderate"
        SERIOUS = "serious", "Serious"
        SEVERE = "severe", "Severe"
        EXTREME = "extreme", "Extreme"
        TRANSPORT_REGION = "transport_region", "Ozone transport region"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    classification = models.CharField(
        max_length=20,
        choices=Classification,
        help_text="In a transport region, choose that unless the area is severe or extreme.",
    )
    reference = models.CharField(max_length=300, blank=True, help_text="Where the designation is stated.")

    class Meta(Record.Meta):
        ordering = ["site__name"]
        constraints = [natural_key("site")]

    def __str__(self) -> str:
        return f"Ozone area of {self.site}"

    @property
    def full_name(self) -> str:
        return str(self)


class Capacity(DatedRecord):
    """The most that a point can do in a year under its physical and operational design, 40 CFR 70.2."""

    belongs_to = "site"
    leaves_service = True
    undated = ("documentation",)

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    point = PointsField("emission point", help_text="Its tag, such as V-201.")
    batches_per_year = NumberField(
        null=True, blank=True, help_text="For a batch vent: the most that its unit operation could make."
    )
    pollutant = PollutantField(blank=True, help_text="For any other point: HAP, VOC or one chemical.")
    amount = QuantityField(
        PERMITTED_MASS,
        "most emitted in a year",
        least="zero",
        null=True,
        blank=True,
        help_text="The point's other chemicals keep their proportion to it, as in the last 12 months.",
    )
    documentation = models.TextField(max_length=2000, help_text="How the capacity was found.")

    class Meta(Record.Meta):
        verbose_name = "design capacity"
        verbose_name_plural = "design capacities"
        ordering = ["point"]
        constraints = [natural_key("site", "point")]

    def __str__(self) -> str:
        return f"Capacity of {self.point}"

    def clean(self) -> None:
        self.point = clean_points(self.site, self.point, field="point", one=True)
        self.pollutant = clean_pollutant(self.pollutant)
        (point,) = points.named(self.site, self.point).points
        in_batches, by_mass = ("batches_per_year",), ("pollutant", "amount")
        own, others = (
            (in_batches, by_mass) if point.provider == batch_points.PROVIDER else (by_mass, in_batches)
        )
        self.require(own, f"This is required for a {point.noun}.")
        if given := [name for name in others if getattr(self, name) not in (None, "")]:
            raise ValidationError(dict.fromkeys(given, f"This does not apply to a {point.noun}."))
        if self.amount and str(self.entered("amount")).split(" ", 1)[1] in HOURLY:
            raise ValidationError({"amount": "Give the mass of a whole year."})
