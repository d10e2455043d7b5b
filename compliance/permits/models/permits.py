from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations.schedules import Period
from calculations.years import DAY, Span, common
from compliance.plant.models import Site
from compliance.plant.models.sources import month_and_day
from compliance.records.models import Record, natural_key

WITHIN_A_YEAR = [MinValueValidator(1), MaxValueValidator(366)]
SCHEDULES = (("monitoring_starts", "days_to_report"), ("certification_starts", "days_to_certify"))


class Permit(Record):
    """A site's air permit, and the schedule of the reports that it asks for."""

    belongs_to = "site"
    past_fields = ("issued_on",)

    class Type(models.TextChoices):
        TITLE_V = "title_v", "Title V"
        SYNTHETIC_MINOR = "synthetic_minor", "Synthetic minor"
        MINOR = "minor", "Minor source"
        CONSTRUCTION = "construction", "Construction"
        OTHER = "other", "Other"

    class Clock(models.TextChoices):
        HOURS = "hours", "hours"
        DAYS = "days", "calendar days"
        WORKING_DAYS = "working_days", "working days"

    site = models.ForeignKey(Site, models.PROTECT, related_name="permits")
    name = models.CharField("permit number", max_length=100)
    type = models.CharField(max_length=20, choices=Type)
    agency = models.TextField(
        blank=True, max_length=500, help_text="The permitting authority and its address."
    )
    issued_on = models.DateField("issued", null=True, blank=True)
    effective_on = models.DateField("effective")
    expires_on = models.DateField(
        "expires",
        null=True,
        blank=True,
        help_text="Its conditions still count after this day, as they do while a renewal is pending.",
    )
    last_day = models.DateField(
        "last day in force", null=True, blank=True, help_text="Only once it is replaced or withdrawn."
    )
    prompt_report_within = models.PositiveSmallIntegerField(
        "report a deviation within",
        null=True,
        blank=True,
        validators=WITHIN_A_YEAR,
        help_text="What the permit defines as prompt, §70.6(a)(3)(iii)(B).",
    )
    prompt_report_clock = models.CharField("counted in", max_length=20, choices=Clock, blank=True)
    monitoring_starts = models.CharField(
        "semiannual periods start",
        max_length=20,
        blank=True,
        help_text="The first day of either period of the monitoring report, such as January 1, "
        "§70.6(a)(3)(iii)(A).",
    )
    days_to_report = models.PositiveSmallIntegerField(
        "days to send the semiannual report",
        null=True,
        blank=True,
        validators=WITHIN_A_YEAR,
        help_text="After its period ends.",
    )
    certification_starts = models.CharField(
        "certification year starts",
        max_length=20,
        blank=True,
        help_text="The first day that the annual compliance certification covers, such as January 1, "
        "§70.6(c)(5).",
    )
    days_to_certify = models.PositiveSmallIntegerField(
        "days to send the certification",
        null=True,
        blank=True,
        validators=WITHIN_A_YEAR,
        help_text="After its year ends.",
    )

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("site", "name")]

    def clean(self) -> None:
        for name in ("expires_on", "last_day"):
            if (day := getattr(self, name)) and day < self.effective_on:
                raise ValidationError({name: "This is before the permit takes effect."})
        if self.prompt_report_within or self.prompt_report_clock:
            self.require(("prompt_report_within", "prompt_report_clock"), "Give the number with its unit.")
        if self.is_title_v:
            names = [name for schedule in SCHEDULES for name in schedule]
            self.require(names, "A Title V permit sets this. See its general conditions.")
        for starts, days in SCHEDULES:
            if getattr(self, starts) or getattr(self, days):
                self.require((starts, days), "Give both the first day and the days allowed.")
                start = month_and_day(getattr(self, starts), starts)
                setattr(self, starts, f"{start:%B} {start.day}")

    @property
    def is_title_v(self) -> bool:
        return self.type == self.Type.TITLE_V

    @property
    def span(self) -> Span:
        """The days on which it is in force. Expiry alone does not end them, §70.4(b)(10)."""
        return Span(self.effective_on, self.last_day or date.max)

    def monitoring_periods(self) -> Iterator[Period]:
        """The semiannual periods. They have no end while the permit has none."""
        return self._periods(self.monitoring_starts, 6, self.days_to_report)

    def certification_periods(self) -> Iterator[Period]:
        """The years of the compliance certification. They have no end while the permit has none."""
        return self._periods(self.certification_starts, 12, self.days_to_certify)

    def _periods(self, starts: str, months: int, days_allowed: int | None) -> Iterator[Period]:
        """The first and last are cut to the days in force, and are due when the whole period would be."""
        if not days_allowed:
            return
        anchor, numbers = month_and_day(starts).replace(year=self.effective_on.year - 1), count(1)
        for passed in count(0, months):
            start, following = (anchor + relativedelta(months=passed + more) for more in (0, months))
            if start > self.span.end:
                return
            if following > self.effective_on:
                due = following - DAY + timedelta(days=days_allowed)
                yield Period(next(numbers), common(Span(start, following - DAY), self.span), due)


class Condition(Record):
    """A term of a permit. The limits that it sets give its number."""

    belongs_to = "permit"

    permit = models.ForeignKey(Permit, models.PROTECT, related_name="conditions")
    name = models.CharField("number", max_length=50, help_text="As the permit numbers it, such as 4.1.")
    text = models.TextField(max_length=5000, help_text="What it requires, quoted or in short.")
    method = models.TextField(
        "compliance method",
        blank=True,
        max_length=2000,
        help_text="How compliance with it is judged. The annual certification states this, "
        "§70.6(c)(5)(iii)(B).",
    )
    first_day = models.DateField(null=True, blank=True, help_text="Only if a revision added it.")
    last_day = models.DateField(null=True, blank=True, help_text="Only if a revision removed it.")

    class Meta(Record.Meta):
        verbose_name = "permit condition"
        ordering = ["name"]
        constraints = [natural_key("permit", "name")]

    def clean(self) -> None:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValidationError({"last_day": "This is before the first day."})

    @property
    def span(self) -> Span:
        """The days on which it is in force."""
        return common(Span(self.first_day or date.min, self.last_day or date.max), self.permit.span)
