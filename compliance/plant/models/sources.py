import re
from datetime import date, datetime, time
from functools import cached_property

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations import schedules, units
from calculations.years import Span, operating_year
from compliance.plant.features import AffectedSources, Terms
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import QuantityField
from compliance.records.regulations import installed
from compliance.tenancy.models import Place


class Site(Record, Place):
    name = models.CharField(max_length=150)
    address = models.TextField(blank=True, max_length=500)

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("name")]


def month_and_day(text: str, field: str = "operating_year_starts") -> date:
    """Read "November 16", "16-Nov" or "11/16" as a day of a year that has no February 29."""
    words = " ".join(re.split(r"[\s/.,-]+", text.strip()))
    for pattern in ("%B %d", "%b %d", "%d %B", "%d %b", "%m %d"):
        try:
            return datetime.strptime(f"2001 {words} +0000", f"%Y {pattern} %z").date()
        except ValueError:
            continue
    message = "Give a month and a day that every year has, such as January 1."
    raise ValidationError({field: message})


def time_of_day(text: str, field: str = "operating_day_starts") -> time:
    """Read "06:00", "6:00:00" or "6 AM". Empty is midnight."""
    for pattern in ("%H:%M", "%H:%M:00", "%I:%M %p", "%I %p"):
        try:
            return datetime.strptime(f"{text.strip() or '00:00'} +0000", f"{pattern} %z").time()
        except ValueError:
            continue
    raise ValidationError({field: "Give a time of day, such as 06:00."})


def rule_choices() -> list[tuple[str, str]]:
    return [(code, regulation.label) for code, regulation in installed().items()]


def default_rule() -> str:
    return next(iter(installed()))


class Source(DatedRecord):
    """An affected source: what one set of reports is about."""

    belongs_to = "site"
    undated = (
        "compliance_date",
        "demonstrated_on",
        "operating_year_starts",
        "operating_day_starts",
        "records_start",
        "first_period_start",
        "days_to_report",
        "schedule_reference",
    )

    class Thermoplastic(models.TextChoices):
        ABS = "ABS", "ABS"
        ASA_AMSAN = "ASA/AMSAN", "ASA/AMSAN"
        EPS = "EPS", "EPS"
        MABS = "MABS", "MABS"
        MBS = "MBS", "MBS"
        NITRILE = "nitrile", "Nitrile resin"
        PET = "PET", "PET"
        POLYSTYRENE = "polystyrene", "Polystyrene"
        SAN = "SAN", "SAN, batch process"
        SAN_CONTINUOUS = "SAN continuous", "SAN, continuous process"

    class Age(models.TextChoices):
        EXISTING = "existing"
        NEW = "new"

    site = models.ForeignKey(Site, models.PROTECT, related_name="sources")
    name = models.CharField(max_length=150)
    rule = models.CharField(
        max_length=20,
        choices=rule_choices,
        default=default_rule,
        help_text="{AffectedSources.every_rule_covers}. The forms and reports follow from it.",
    )
    thermoplastic = models.CharField(max_length=20, choices=Thermoplastic, blank=True)
    age = models.CharField(
        "new or existing",
        max_length=10,
        choices=Age,
        help_text="As the rule defines it. Under {regulation.code}, new if {AffectedSources.new_if}.",
    )
    compliance_date = models.DateField(
        help_text="Usually start-up for a new source. Under {regulation.code}, "
        "{PrimaryProducts.existing_compliance_date} for most existing ones, "
        "{PrimaryProducts.compliance_dates}."
    )
    demonstrated_on = models.DateField(
        "initial demonstration completed",
        null=True,
        blank=True,
        help_text="The day of the last initial test or determination. The status report is due 60 days "
        "later.",
    )
    operating_year_starts = models.CharField(
        max_length=20,
        blank=True,
        help_text="Such as January 1. Mass input limitations are judged on this year, "
        "{PrimaryProducts.operating_year}.",
    )
    operating_day_starts = models.CharField(
        max_length=20,
        blank=True,
        default="00:00",
        help_text="On the site's clock, such as 06:00. Daily averages run from it.",
    )
    records_start = models.DateField(
        help_text="The first day that Ventbook's records cover. Nothing is overdue from before it."
    )
    first_period_start = models.DateField(
        "first reporting period starts",
        null=True,
        blank=True,
        help_text="Only if a permit sets its own periods. For calendar halves or quarters, give a January 1. "
        "Every second report from this day states the mass input, {BatchVents.cites.general_reports}(6)(iv).",
    )
    days_to_report = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(366)],
        help_text="After a period ends. Only if a permit allows other than the rule does.",
    )
    schedule_reference = models.CharField(
        max_length=300,
        blank=True,
        help_text="The permit condition, extension or agreement behind any date that is not the rule's own.",
    )
    permit = models.CharField("permit number", max_length=100, blank=True)
    agency = models.TextField(
        "reports go to", blank=True, max_length=500, help_text="The agency and its address."
    )

    class Meta(Record.Meta):
        verbose_name = "affected source"
        ordering = ["name"]
        constraints = [natural_key("name")]

    def clean(self) -> None:
        required = self.regulation[AffectedSources].required_fields
        if lacking := [name for name in required if not getattr(self, name)]:
            raise ValidationError(dict.fromkeys(lacking, "This is required."))
        if "operating_year_starts" in required:
            start = month_and_day(self.operating_year_starts)
            self.operating_year_starts = f"{start:%B} {start.day}"
        self.operating_day_starts = f"{self.day_starts:%H:%M}"
        if (self.first_period_start or self.days_to_report) and not self.schedule_reference:
            raise ValidationError({"schedule_reference": "Say what allows a schedule other than the rule's."})

    @property
    def source_rule(self) -> str:
        return self.rule

    @property
    def source_records_start(self) -> date:
        return self.records_start

    @classmethod
    def path_to_rule(cls) -> str:
        return "rule"

    @property
    def terms(self) -> Terms:
        return self.regulation[Terms]

    @property
    def year_starts(self) -> tuple[int, int]:
        start = month_and_day(self.operating_year_starts or "January 1")
        return start.month, start.day

    @property
    def day_starts(self) -> time:
        return time_of_day(self.operating_day_starts)

    def operating_year(self, on: date) -> Span:
        month, day = self.year_starts
        return operating_year(on, start_month=month, start_day=day)

    @property
    def schedule(self) -> schedules.Schedule:
        rule = self.regulation[AffectedSources]
        schedule = (self.age == self.Age.NEW and rule.new_source_schedule) or rule.schedule
        return schedule(**{name: value for name in schedule.model_fields if (value := getattr(self, name))})


def source_of(record: Record | None) -> Source | None:
    """The one that a record belongs to. A chemical or a site belongs to none."""
    return record if record is None or isinstance(record, Source) else source_of(record.parent)


class ProcessUnit(Record):
    belongs_to = "source"

    source = models.ForeignKey(
        Source, models.PROTECT, related_name="process_units", verbose_name="affected source"
    )
    name = models.CharField(max_length=150)
    description = models.TextField(blank=True, max_length=2000)

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("source", "name")]


class UnitOperation(Record):
    belongs_to = "process_unit"

    process_unit = models.ForeignKey(ProcessUnit, models.PROTECT, related_name="unit_operations")
    name = models.CharField(max_length=150, help_text="Its tag, such as R-101.")
    volume = QuantityField(
        units.VOLUME,
        null=True,
        blank=True,
        help_text="Of the empty vessel. A like vessel's batch size and free space follow from it.",
    )
    description = models.TextField(blank=True, max_length=2000)

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("process_unit", "name")]
        # For sorting the batch log by unit operation.
        indexes = [models.Index(fields=["organization", "name", "process_unit"], name="unit_operation_name")]

    @cached_property
    def source(self) -> Source:
        """It cannot move to another, and an import asks several times for each of its batches."""
        return self.process_unit.source

    @property
    def place(self) -> Place:
        return self.source.site if self.pk else super().place

    @property
    def source_rule(self) -> str:
        return self.source.rule if self.pk else super().source_rule
