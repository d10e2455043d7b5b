from datetime import date, time

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.years import Span, common, long_date
from compliance.history.documents import DocumentField
from compliance.permits.models import Condition, Permit
from compliance.plant.models import Site, Source
from compliance.plant.models.sources import time_of_day
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import QuantityField
from compliance.tenancy.models import TenantModel

TIMES = {
    "start_time": "first_day",
    "end_time": "first_day",
    "discovered_time": "discovered_on",
    "reported_time": "reported_on",
}
"""Each time of day, with the day that it needs."""


def clock_time(text: str) -> time | None:
    return time.fromisoformat(text) if text else None


class DeviationRecord(Record):
    """What staff write of a deviation.

    One that names a `requirement` only adds to a deviation that the other records show, and admits nothing
    by itself. Any other is staff's own finding.
    """

    belongs_to = "site"
    past_fields = ("first_day", "last_day", "discovered_on", "reported_on")

    class PromptReport(models.TextChoices):
        NOT_REQUIRED = "not_required", "The permit requires none for this deviation"
        ON_TIME = "on_time", "It was on time, for the reason below"
        MISSED = "missed", "It was late, or was not sent"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    source = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="affected source",
        help_text="Only if it concerns one.",
    )
    subject = models.CharField("emission point or equipment", max_length=400)
    requirement = models.CharField(
        "requirement key",
        max_length=200,
        blank=True,
        help_text="Only for a deviation that the records show. The export of the deviations gives it.",
    )
    condition = models.ForeignKey(
        Condition,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="permit condition",
        help_text="The annual certification gives this condition's compliance as intermittent.",
    )
    description = models.TextField(
        "what happened",
        blank=True,
        max_length=4000,
        help_text="Required unless the records show it. Reports print it.",
    )
    first_day = models.DateField()
    start_time = models.CharField(max_length=20, blank=True, help_text="On the site's clock, such as 14:30.")
    last_day = models.DateField(null=True, blank=True, help_text="Leave this empty if it lasted one day.")
    end_time = models.CharField(max_length=20, blank=True)
    continuing = models.BooleanField("it has not ended", default=False)
    cause = models.TextField("probable cause", blank=True, max_length=4000)
    corrective_action = models.TextField("corrective action", blank=True, max_length=4000)
    discovered_on = models.DateField(
        "discovered",
        null=True,
        blank=True,
        help_text="The time for a prompt report runs from this day. If the permit counts from the start of "
        "a deviation, give its first day.",
    )
    discovered_time = models.CharField("time discovered", max_length=20, blank=True)
    reported_on = models.DateField(
        "reported", null=True, blank=True, help_text="The day of the prompt report to the agency."
    )
    reported_time = models.CharField("time reported", max_length=20, blank=True)
    reported_to = models.CharField(max_length=300, blank=True, help_text="The office, and how it was told.")
    prompt_report = models.CharField(
        max_length=20,
        choices=PromptReport,
        blank=True,
        help_text="Leave this empty to have it judged from the days above.",
    )
    prompt_report_reason = models.CharField(
        "reason", max_length=500, blank=True, help_text="Such as the permit's condition, or a holiday."
    )
    method = models.TextField(
        "method of the estimate", blank=True, max_length=2000, help_text="Of the excess emissions below."
    )

    class Meta(Record.Meta):
        ordering = ["-first_day", "subject"]
        constraints = [
            natural_key("site", "source", "requirement", "condition", "subject", "start_time", "first_day")
        ]

    def __str__(self) -> str:
        return f"{self.subject} on {long_date(self.first_day)}"

    @property
    def is_own_finding(self) -> bool:
        return not self.requirement

    @property
    def span(self) -> Span:
        return Span(self.first_day, date.max if self.continuing else self.last_day or self.first_day)

    def likely(self, relation: str) -> models.Q:
        paths = {"source": "site", "condition": "permit__site"}
        return models.Q(**{paths[relation]: self.site_id}) if relation in paths else models.Q()

    def clean(self) -> None:
        if self.retired_at:
            return
        if self.source and self.source.site_id != self.site_id:
            raise ValidationError({"source": f"This is not a source of {self.site}."})
        if self.is_own_finding:
            self.require(["description"], "Say what happened, and what was required. Reports print it.")
        self._clean_times()
        self._clean_days()
        if self.condition and self.condition.permit.site_id != self.site_id:
            raise ValidationError({"condition": f"This is not a condition of a permit of {self.site}."})
        if self.condition and common(self.span, self.condition.span).length < 1:
            raise ValidationError({"condition": "This condition was not in force on those days."})
        if self.prompt_report in (self.PromptReport.NOT_REQUIRED, self.PromptReport.ON_TIME):
            self.require(["prompt_report_reason"], "Say why. Reports print it.")
        if self.prompt_report == self.PromptReport.ON_TIME or self.reported_to:
            self.require(["reported_on"], "Give the day of the report.")

    def _clean_times(self) -> None:
        for name, day in TIMES.items():
            if text := getattr(self, name).strip():
                self.require([day], "Give the day with the time.")
                setattr(self, name, f"{time_of_day(text, name):%H:%M}")
            else:
                setattr(self, name, "")

    def _clean_days(self) -> None:
        if self.continuing and not self.is_own_finding:
            raise ValidationError({"continuing": "The records show how long this deviation lasts."})
        if self.continuing and (self.last_day or self.end_time):
            raise ValidationError({"continuing": "It has an end. Clear either that or this."})
        in_order = (
            ("first_day", "start_time", "last_day", "end_time", "it began"),
            ("first_day", "start_time", "discovered_on", "discovered_time", "it began"),
            ("first_day", "start_time", "reported_on", "reported_time", "it began"),
            ("discovered_on", "discovered_time", "reported_on", "reported_time", "it was discovered"),
        )
        days = {**vars(self), "last_day": self.span.end}
        for day, at, later_day, later_at, what in in_order:
            first, then = (days[day], getattr(self, at)), (days[later_day], getattr(self, later_at) or "24")
            if days[day] and days[later_day] and then < first:
                wrong = later_at if days[later_day] == days[day] else later_day
                raise ValidationError({wrong: f"This is before {what}."})


class ExcessEstimate(Part):
    record = models.ForeignKey(DeviationRecord, models.PROTECT, related_name="emissions")
    pollutant = models.CharField(max_length=150)
    quantity = QuantityField(units.MASS, "quantity over the limit", least="zero")

    class Meta(Part.Meta):
        verbose_name = "excess emission"

    def __str__(self) -> str:
        return self.pollutant


class TermAnswer(Record):
    """What staff found of a permit's term that Ventbook does not judge.

    No answer says "intermittent": that follows from the deviations, each of which a report must identify.
    """

    belongs_to = "permit"
    past_fields = ("last_day",)

    class Answer(models.TextChoices):
        COMPLIED = "complied", "Complied, apart from any deviations on the list"
        DOES_NOT_APPLY = "does_not_apply", "Did not apply"

    permit = models.ForeignKey(Permit, models.PROTECT, related_name="+")
    condition = models.ForeignKey(
        Condition,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="permit condition",
        help_text="Leave this empty to answer for all of the permit's terms that are not on record.",
    )
    first_day = models.DateField()
    last_day = models.DateField()
    answer = models.CharField(max_length=20, choices=Answer)
    basis = models.TextField(
        "method or reason",
        blank=True,
        max_length=2000,
        help_text="How compliance was determined, if not by the condition's own method; or why it did not "
        "apply. The certification prints it.",
    )
    source = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="incorporates the rule of",
        help_text="Only if its wording does not name that rule. The source's deviations, and whatever is "
        "undetermined there, then count against it.",
    )
    only_as_cited = models.BooleanField(
        "it incorporates no rule beyond any sections that it cites",
        default=False,
        help_text="For a condition that only mentions a rule.",
    )

    class Meta(Record.Meta):
        ordering = ["-last_day", "condition"]
        constraints = [natural_key("permit", "condition", "first_day", "last_day")]

    def __str__(self) -> str:
        return f"{f'Condition {self.condition}' if self.condition else 'All other terms'}, {self.span}"

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day)

    def likely(self, relation: str) -> models.Q:
        here = {"condition": models.Q(permit=self.permit_id), "source": models.Q(site=self.permit.site_id)}
        return here.get(relation, models.Q())

    def clean(self) -> None:
        if self.last_day < self.first_day:
            raise ValidationError({"last_day": "This is before the first day."})
        if self.condition and self.condition.permit_id != self.permit_id:
            raise ValidationError({"condition": f"This is not a condition of {self.permit}."})
        if self.source and self.source.site_id != self.permit.site_id:
            raise ValidationError({"source": f"This is not a source of {self.permit.site}."})
        if self.source and self.only_as_cited:
            raise ValidationError({"only_as_cited": "It incorporates a rule. Clear either that or this."})
        if self.answer == self.Answer.DOES_NOT_APPLY:
            self.require(["basis"], "Say why it did not apply. The certification prints it.")
        elif not (self.retired_at or (self.condition and self.condition.method)):
            self.require(["basis"], "Say how compliance was determined, §70.6(c)(5)(iii)(B).")


class PromptDeadlines(TenantModel):
    """A site's deadlines for prompt reports, as the worker last found them. The records give them again."""

    site = models.OneToOneField(Site, models.PROTECT, related_name="+")
    deadlines = DocumentField(default=list)

    def __str__(self) -> str:
        return f"Prompt reports of {self.site}"
