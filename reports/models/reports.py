"""A report, its attachments and the worker's review of it."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models

from calculations.years import long_date
from compliance.history.documents import DocumentField
from compliance.history.files import FileField
from compliance.plant.models import Source
from compliance.records.kinds import KINDS
from compliance.records.models import Record, natural_key
from compliance.requirements.assessing import latest_day
from compliance.tenancy.models import TenantModel
from reports.snapshot import Snapshot
from reports.subjects import PERIODIC, SITE_WIDE, Subject, type_choices, types


def site_wide(**filters: object) -> models.Q:
    """The reports that speak for a whole site."""
    return models.Q(type__in=[outline.type.name for outline in SITE_WIDE], **filters)


def speaking_for(sources: Collection[Source | int | None]) -> models.Q:
    """The reports of some sources, and those of their whole sites."""
    keys = [getattr(source, "pk", source) for source in sources]
    sites = Source.everything.filter(pk__in=keys).values("site")
    return models.Q(source__in=keys) | site_wide(source__site__in=sites)


class Report(Record):
    """One revision of a report: a draft until it is certified, and then never changed."""

    belongs_to = "source"
    refuse_update_when = "OLD.certified_at IS NOT NULL"

    source = models.ForeignKey(Source, models.PROTECT, related_name="reports", verbose_name="affected source")
    type = models.CharField(max_length=30, choices=type_choices)
    key = models.CharField(max_length=150)
    name = models.TextField()
    day = models.DateField("as of")
    about_type = models.CharField(max_length=80, blank=True)
    about_id = models.BigIntegerField(null=True, blank=True)
    revision = models.PositiveSmallIntegerField(default=1)
    revision_reason = models.TextField("reason for this revision", blank=True, max_length=2000)
    includes_calculations = models.BooleanField(
        "includes every calculation", default=False, help_text="Otherwise only those that the rule asks for."
    )
    snapshot = DocumentField(null=True, editable=False)
    pdf = FileField("SHA-256 of the PDF", blank=True)
    public_pdf = FileField("SHA-256 of the public PDF", blank=True)
    supporting_pdf = FileField("SHA-256 of the supporting document", blank=True)
    public_supporting_pdf = FileField("SHA-256 of the public supporting document", blank=True)
    workbook = FileField("SHA-256 of the workbook", blank=True)
    certified_at = models.DateTimeField("certified", null=True, editable=False)
    certified_by = models.TextField(blank=True)

    class Meta(Record.Meta):
        ordering = ["-day", "-revision"]
        constraints = [natural_key("source", "key", "revision")]

    def __str__(self) -> str:
        return f"{self.name}, revision {self.revision}" if self.revision > 1 else self.name

    def clean(self) -> None:
        source = self.source
        if self.pk is not None or self.revision > 1:
            return
        if self.day < (start := self.subject.records_start):
            raise ValidationError(f"The records of {self.subject.owner} start on {long_date(start)}.")
        if self.type == PERIODIC.name and (span := self.subject.span).end != self.day:
            raise ValidationError(
                f"No reporting period of {source} ends on {long_date(self.day)}. The next to end runs "
                f"from {span}."
            )

    @property
    def is_final(self) -> bool:
        return self.certified_at is not None

    @property
    def subject(self) -> Subject:
        about = KINDS[self.about_type].queryset().get(pk=self.about_id) if self.about_type else None
        report_type = types([self.source.rule])[self.type]
        follows = report_type.as_of_today and self.revision == 1 and not self.is_final
        day = latest_day(self.source) if follows else self.day
        return Subject(report_type, self.source, self.key, day, about)

    @property
    def document(self) -> Snapshot | None:
        return self.prepared if self.snapshot else None

    @property
    def prepared(self) -> Snapshot:
        """The document of a report that is known to have one, as every certified report has."""
        return Snapshot.model_validate(self.snapshot)

    @property
    def revisions(self) -> models.QuerySet["Report"]:
        return (
            Report.objects.filter(source=self.source_id, key=self.key).defer("snapshot").order_by("revision")
        )

    @property
    def state(self) -> str:
        if not self.certified_at:
            return "Draft"
        state = "Submitted" if self.submissions.all() else "Certified"
        return f"{state}, flagged" if any(flag.is_raised for flag in self.flags.all()) else state


class Attachment(Record):
    """A PDF that goes at the end of a report, for a part of the source that Ventbook does not keep."""

    belongs_to = "report"

    report = models.ForeignKey(Report, models.PROTECT, related_name="attachments")
    name = models.CharField("title", max_length=150)
    file = FileField("SHA-256")
    pages = models.PositiveIntegerField()
    confidential = models.BooleanField(default=False, help_text="Left out of the public version.")

    class Meta(Record.Meta):
        ordering = ["pk"]

    @property
    def is_final(self) -> bool:
        return self.report.is_final


class Review(TenantModel):
    """Whether a report has been read against the records as they stand. It is no record itself."""

    report = models.OneToOneField(Report, models.PROTECT, related_name="+")
    changes = models.PositiveBigIntegerField(default=1)
    """Counts the changes that may have altered the report."""
    changes_read = models.PositiveBigIntegerField(default=0)
    """That count when the worker last read it."""
    read_on = models.DateField(null=True)
    checks = DocumentField(default=list)
    """A draft's checklist, as it was then."""

    def __str__(self) -> str:
        return f"Review of {self.report}"
