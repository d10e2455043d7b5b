from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from calculations.jjj.averaging.periods import month_name
from calculations.years import Span, common, long_date
from compliance.audit.calculated import Calculated
from compliance.averaging.models.plans import AveragingPlan
from compliance.averaging.models.points import OWN_FIELDS, Activity, AveragedPoint
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField

FIGURES = ("hours", "production", "throughput", "uncontrolled", "actual")


class AveragingEntry(Activity):
    """One point's actual operating data for one month, §63.1332(e)(3)(ii)."""

    belongs_to = "point"

    class Operation(models.TextChoices):
        OPERATING = "operating", "Operating"
        NONOPERATING = "nonoperating", "Nonoperating"
        SHUT_DOWN = "shut_down", "Shut down"

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="entries")
    month = models.DateField("month starting")
    operation = models.CharField(
        "its process unit is",
        max_length=20,
        choices=Operation,
        default=Operation.OPERATING,
        help_text="For the whole month. Nonoperating earns no credit; shut down, no debit either, "
        "§63.1332(d)(3).",
    )
    excursion_hours = NumberField(
        "other excursion hours",
        null=True,
        blank=True,
        help_text="Only those that Ventbook's monitoring of a control device does not show.",
    )

    class Meta(Record.Meta):
        verbose_name_plural = "averaging entries"
        ordering = ["-month", "point__name"]
        constraints = [natural_key("point", "month")]

    def __str__(self) -> str:
        return f"{self.point}, month starting {long_date(self.month)}"

    @property
    def full_name(self) -> str:
        return str(self)

    def clean(self) -> None:
        point = self.point
        month = point.plan.calendar.holding(self.month)
        if month.start != self.month:
            raise ValidationError({"month": f"This average's month starts on {long_date(month.start)}."})
        if month.end >= self.place.today():
            raise ValidationError({"month": f"This month runs to the end of {long_date(month.end)}."})
        if (days := common(month, point.span).length) < 1:
            raise ValidationError({"month": f"{point} is not in the average in this month."})
        for name in FIGURES:
            if getattr(self, name) is not None and name not in (*OWN_FIELDS[point.type], "production"):
                raise ValidationError({name: "This kind of point does not use this."})
        self._clean_hours(days)
        if (self.actual or 0) > (self.uncontrolled or 0):
            raise ValidationError({"actual": "This is more than under a fixed roof."})

    def _clean_hours(self, days: int) -> None:
        most = 24 * days + 1  # The clocks may go back.
        if (self.hours or 0) > most:
            raise ValidationError({"hours": f"Its {days} days in this month have {most - 1} hours."})
        if (self.excursion_hours or 0) > (most if self.hours is None else self.hours):
            raise ValidationError({"excursion_hours": "This is more than the point operated."})
        if self.operation == self.Operation.SHUT_DOWN and (self.hours or self.production):
            raise ValidationError({"operation": "A unit that is shut down has no hours and no production."})


class AveragingResult(Calculated):
    """A month's debits and credits, with everything that gave them. Never changed: a later one takes over."""

    belongs_to = "plan"

    plan = models.ForeignKey(AveragingPlan, models.PROTECT, related_name="results")
    first_day = models.DateField()
    last_day = models.DateField()
    debits_mg = models.FloatField("debits, Mg", null=True, blank=True)
    credits_mg = models.FloatField("credits, Mg", null=True, blank=True)
    """Both are empty unless the month is complete."""

    class Meta(Record.Meta):
        ordering = ["-first_day", "-pk"]

    def __str__(self) -> str:
        return f"Debits and credits, {month_name(self.span)}"

    @property
    def effective_on(self) -> date:
        return self.first_day

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day)

    @property
    def complete(self) -> bool:
        return self.debits_mg is not None
