"""Emissions that people enter, since no other record gives them by chemical."""

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.days import Days
from calculations.figures import compare
from calculations.mixtures import HAP_ROLES
from calculations.years import long_date
from compliance.emissions import points
from compliance.emissions.fields import PointsField, PollutantField, clean_points, clean_pollutant
from compliance.emissions.lines import month_of
from compliance.monitoring.models import PressureRelease
from compliance.plant.models import Chemical, Site
from compliance.records.models import Record, natural_key
from compliance.records.quantities import QuantityField


class OpeningBalance(Record):
    """What a point emitted in a month before the records start."""

    belongs_to = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    point = PointsField(max_length=400, help_text="Its tag, such as V-201.")
    month = models.DateField(
        help_text="Any day of it. For the month in which the records start, give only the days before them."
    )
    pollutant = PollutantField(
        help_text="A chemical, HAP or VOC. A total of HAP or VOC includes the chemicals that you also enter."
    )
    emitted = QuantityField(units.MASS, least="zero", help_text="Zero records that there was none.")
    uncontrolled = QuantityField(
        units.MASS, least="zero", null=True, blank=True, help_text="Before control. If empty, as emitted."
    )
    reference = models.CharField(
        max_length=300, blank=True, help_text="Where it comes from, such as the earlier spreadsheet."
    )

    class Meta(Record.Meta):
        ordering = ["-month", "point", "pollutant"]
        constraints = [natural_key("site", "point", "pollutant", "month")]

    def __str__(self) -> str:
        return f"{self.pollutant} from {self.point}, {self.month:%B %Y}"

    def clean(self) -> None:
        self.month = self.month.replace(day=1)
        self.point = clean_points(self.site, self.point, field="point", one=True)
        self.pollutant = clean_pollutant(self.pollutant)
        (point,) = points.named(self.site, self.point).points
        if not point.earlier_days & Days(month_of(self.month)):
            start = long_date(point.records_start)
            is_later = self.month >= point.records_start
            message = f"The records start on {start}, and give the emissions from then."
            raise ValidationError({"month": message if is_later else f"{point} was not in service then."})
        if self.uncontrolled is not None and compare(self.emitted, self.uncontrolled) > 0:
            raise ValidationError({"uncontrolled": "This cannot be less than what was emitted."})


class ReleasedChemical(Record):
    """One chemical of a pressure release, whose own record gives only the total HAP."""

    belongs_to = "release"

    release = models.ForeignKey(PressureRelease, models.PROTECT, related_name="+")
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    mass = QuantityField(units.MASS, "mass released", least="zero")

    class Meta(Record.Meta):
        ordering = ["-release__started", "chemical__name"]
        constraints = [natural_key("release", "chemical")]

    def __str__(self) -> str:
        return str(self.chemical)

    @property
    def hap_kg(self) -> float:
        return self.mass if self.chemical.role in HAP_ROLES else 0
