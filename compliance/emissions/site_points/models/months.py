"""What a point did, or emitted, in a calendar month."""

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.years import long_date
from compliance.emissions.fields import PollutantField, clean_pollutant
from compliance.emissions.lines import month_of
from compliance.emissions.site_points.models.estimates import OfAPoint
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

FIGURES = ("hours", "throughput", "mass_throughput", "uncontrolled_hours")


class OfAMonth(OfAPoint):
    month = models.DateField(help_text="Any day of it.")

    class Meta(Record.Meta):
        abstract = True

    def clean(self) -> None:
        super().clean()
        month = month_of(self.month)
        self.month = month.start
        if month.end > self.place.today():
            raise ValidationError({"month": f"This month runs until {long_date(month.end)}."})


class OperatingMonth(OfAMonth):
    hours = NumberField("operating hours", null=True, blank=True)
    throughput = QuantityField(units.VOLUME, "volume throughput", least="zero", null=True, blank=True)
    mass_throughput = QuantityField(units.MASS, least="zero", null=True, blank=True)
    uncontrolled_hours = NumberField(
        "other hours without control",
        null=True,
        blank=True,
        help_text="Only those that Ventbook's excursions, bypasses and pilot outages do not show.",
    )
    idle = models.BooleanField(
        default=False,
        help_text="It emitted nothing all month. A tank that holds liquid breathes, and is not idle.",
    )

    class Meta(Record.Meta):
        ordering = ["-month", "point"]
        constraints = [natural_key("site", "point", "month")]

    def __str__(self) -> str:
        return f"{self.point}, {self.month:%B %Y}"

    def clean(self) -> None:
        super().clean()
        if self.idle and any(getattr(self, name) for name in FIGURES):
            raise ValidationError({"idle": "An idle point has no hours and no throughput."})
        if self.hours is not None and (self.uncontrolled_hours or 0) > self.hours:
            raise ValidationError({"uncontrolled_hours": "This is more than the point operated."})


class MonthlyAmount(OfAMonth):
    pollutant = PollutantField()
    emitted = QuantityField(units.MASS, least="zero", help_text="After any control.")

    class Meta(Record.Meta):
        ordering = ["-month", "point", "pollutant"]
        constraints = [natural_key("site", "point", "month", "pollutant")]

    def __str__(self) -> str:
        return f"{self.pollutant} from {self.point}, {self.month:%B %Y}"

    def clean(self) -> None:
        super().clean()
        self.pollutant = clean_pollutant(self.pollutant)
