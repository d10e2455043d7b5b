"""What lets a point count for more than its reference technology would: §63.1332(i), (j) and (l)."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.figures import compare, written
from calculations.jjj.averaging.eligibility import BASELINE_DATE
from calculations.jjj.averaging.month import reference_percent
from calculations.jjj.averaging.vents import COMBUSTION_PERCENT
from calculations.jjj.averaging.wastewater import REFERENCE_VAPOR_PERCENT
from calculations.years import Span
from compliance.averaging.models.points import AveragedPoint, percent_field
from compliance.averaging.models.streams import WaterTest
from compliance.control.models.devices import Serving
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

MOST_LOCAL_APPLICATIONS = 3
TIME_TO_ANSWER = timedelta(days=120)


class Request(Record):
    """Something asked of the agency for one point, which counts only once it is approved."""

    belongs_to = "point"

    class Decision(models.TextChoices):
        PENDING = "pending", "Not decided"
        APPROVED = "approved", "Approved"
        DENIED = "denied", "Denied"

    submitted_on = models.DateField(null=True, blank=True)
    decision = models.CharField(max_length=10, choices=Decision, default=Decision.PENDING)
    decided_on = models.DateField(null=True, blank=True)
    reference = models.CharField(
        max_length=300, blank=True, help_text="The letter, permit condition or Federal Register notice."
    )

    class Meta(Record.Meta):
        abstract = True

    def clean(self) -> None:
        if self.decision == self.Decision.PENDING:
            return
        self.require(
            ("submitted_on", "decided_on", "reference"), "A request that has been decided needs this."
        )
        if (self.decided_on or date.max) < (self.submitted_on or date.min):
            raise ValidationError({"decided_on": "This is before it was submitted."})

    @property
    def is_approved(self) -> bool:
        return self.decision == self.Decision.APPROVED


class NominalEfficiency(Request):
    """§63.1332(i). It counts from the day of its approval."""

    class Of(models.TextChoices):
        DEVICE = "device", "The control of air emissions or vapors"
        TREATMENT = "treatment", "The treatment of the wastewater"

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="nominal_efficiencies")
    name = models.CharField("technology", max_length=150)
    of = models.CharField("efficiency of", max_length=10, choices=Of, default=Of.DEVICE)
    percent = percent_field("percent reduction", "As asked for; once approved, as assigned.", blank=False)
    applications = models.PositiveSmallIntegerField(
        "applications at the site",
        default=1,
        help_text="More than three go to EPA's own office, §63.1332(i)(1).",
    )
    stream_characteristics = models.TextField(max_length=4000, help_text="Flow, concentration and the rest.")
    design = models.TextField(max_length=4000, help_text="How it differs from the reference technology.")
    documentation = models.TextField(max_length=4000, help_text="The test data, or the design evaluation.")
    parameters = models.TextField("parameters to monitor", max_length=4000, help_text="And why those.")
    sufficient_on = models.DateField(
        "sufficient data submitted on",
        null=True,
        blank=True,
        help_text="Once the agency finds the data sufficient: the day the last of them were sent. Its "
        "120 days to decide run from then, §63.1332(i)(3).",
    )
    conditions = models.TextField(blank=True, max_length=4000, help_text="Any that the approval imposes.")

    class Meta(Record.Meta):
        verbose_name_plural = "nominal efficiencies"
        ordering = ["point__name", "name"]
        constraints = [natural_key("point", "name")]

    def clean(self) -> None:
        super().clean()
        if self.sufficient_on and self.sufficient_on < (self.submitted_on or date.max):
            raise ValidationError({"sufficient_on": "The request must have been submitted by this day."})
        if self.sufficient_on and self.sufficient_on > (self.decided_on or date.max):
            raise ValidationError({"sufficient_on": "This is after it was decided."})
        point = self.point
        if self.of == self.Of.TREATMENT:
            point.must_be("wastewater")
            return
        point.must_be("continuous_vent", "storage_vessel", "wastewater", "process_section")
        others = {"wastewater": REFERENCE_VAPOR_PERCENT, "process_section": COMBUSTION_PERCENT}
        reference = reference_percent(point.type, "ordinary") or others[point.type]
        if self.percent <= reference:
            raise ValidationError({"percent": f"This must be above the reference technology's {reference}%."})

    @property
    def answer_due(self) -> date | None:
        """The last day of the agency's present period: §63.1332(i)(2), then (i)(3)."""
        start = self.sufficient_on or self.submitted_on
        return start + TIME_TO_ANSWER if start and self.decision == self.Decision.PENDING else None

    @property
    def national_office(self) -> str:
        """Empty if the request goes to the source's own agency."""
        is_local = self.applications <= MOST_LOCAL_APPLICATIONS
        return "" if is_local else "Director of the EPA Office of Air Quality Planning and Standards"

    @property
    def goes_to(self) -> str:
        if self.national_office:
            return f"The {self.national_office}, §63.1332(i)(1)"
        return "The Administrator, or the permitting authority with a permit application, §63.1332(i)(5)"


class ExcursionAllowance(Request):
    """§63.1332(l): full or partial credits and debits for days of excursion."""

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="allowances")
    first_day = models.DateField()
    last_day = models.DateField()
    percent = percent_field(
        "share counted as controlled, %", "100 where full credits and debits are assigned.", blank=False
    )
    demonstration = models.TextField(
        max_length=4000,
        help_text="The excursion, and the other data or calculations that show the device worked.",
    )

    class Meta(Record.Meta):
        ordering = ["-first_day"]
        constraints = [natural_key("point", "first_day")]

    def __str__(self) -> str:
        return f"{self.point}, {self.span}"

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day)

    def clean(self) -> None:
        super().clean()
        if self.last_day < self.first_day:
            raise ValidationError({"last_day": "This is before the first day."})


class PreventionMeasure(Serving):
    """§63.1332(j), for one point. Emissions after it are the point's own, or go by an established ratio."""

    belongs_to = "point"

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="measures")
    name = models.CharField(max_length=150, help_text="The same at every point that the measure affects.")
    description = models.TextField(
        max_length=4000,
        help_text="How it lowers emissions for each unit of the same product, and how the figures before it "
        "were found. A production cutback does not qualify.",
    )
    production_before = QuantityField(units.MASS, help_text="In a month before the measure.")
    emissions_before = QuantityField(
        units.MASS,
        null=True,
        blank=True,
        help_text="In that month, ahead of any control device. Not for wastewater.",
    )
    water_before = models.ForeignKey(
        WaterTest,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="wastewater test before",
        help_text="For wastewater, Eq. 47.",
    )
    hours_before = NumberField(
        least="positive", null=True, blank=True, help_text="For wastewater: its discharge in that month."
    )
    ratio = NumberField(
        "emissions after, kg/Mg of product",
        null=True,
        blank=True,
        help_text="Ahead of any control device. Only to estimate each month's emissions from its production, "
        "§63.1332(j)(2)(ii)(D). Not for wastewater.",
    )
    ratio_basis = models.TextField(
        "basis of that ratio",
        blank=True,
        max_length=4000,
        help_text="The performance test, or the design evaluation and its calculations.",
    )

    class Meta(Record.Meta):
        verbose_name = "pollution prevention measure"
        ordering = ["point__name", "first_day"]
        constraints = [natural_key("point", "name")]

    def likely(self, relation: str) -> models.Q:
        return models.Q(point=self.point_id) if relation == "water_before" else models.Q()

    def clean(self) -> None:
        super().clean()
        if self.first_day <= BASELINE_DATE:
            raise ValidationError(
                {"first_day": "Only a measure after November 15, 1990 counts, §63.1332(j)(2)."}
            )
        water = self.point.type == AveragedPoint.Type.WASTEWATER
        for name, needed in (
            ("emissions_before", not water),
            ("water_before", water),
            ("hours_before", water),
        ):
            if needed != (getattr(self, name) is not None):
                raise ValidationError(
                    {name: f"This kind of point {'needs' if needed else 'does not use'} this."}
                )
        if self.water_before and self.water_before.point_id != self.point_id:
            raise ValidationError({"water_before": f"This is not a test of {self.point}."})
        if (self.hours_before or 0) > 745:
            raise ValidationError({"hours_before": "No month has so many hours."})
        self._clean_ratio()

    def _clean_ratio(self) -> None:
        if (self.ratio is None) == bool(self.ratio_basis):
            raise ValidationError({"ratio_basis": "Give both the ratio and its basis, or neither."})
        if self.ratio is None:
            return
        if self.emissions_before is None:
            raise ValidationError({"ratio": "Wastewater takes Eq. 48 instead, §63.1332(j)(2)(ii)(E)."})
        before = 1000 * self.emissions_before / self.production_before
        if compare(self.ratio, before) >= 0:
            message = f"This must be under the {written(before, [self.ratio])} kg/Mg before the measure."
            raise ValidationError({"ratio": message})
