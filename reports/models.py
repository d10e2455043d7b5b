from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from calculations.years import long_date
from compliance.history.documents import DocumentField
from compliance.history.files import FileField
from compliance.plant.models import Source
from compliance.records.models import Record
from reports.contents import ReportType, Subject
from reports.snapshot import Snapshot


def check_period_end(source: Source, day: date) -> None:
    period = next(source.schedule.periods_from(day))
    if period.span.end != day:
        raise ValidationError(
            f"No reporting period of {source} ends on {long_date(day)}. The next to end runs from "
            f"{period.span}."
        )


class Report(Record):
    belongs_to = "source"

    source = models.ForeignKey(Source, models.PROTECT, related_name="reports", verbose_name="affected source")
    type = models.CharField(max_length=20, choices=ReportType)
    day = models.DateField("as of")
    snapshot = DocumentField(null=True, editable=False)
    pdf = FileField("SHA-256 of the PDF", blank=True)

    class Meta(Record.Meta):
        ordering = ["-day", "-pk"]

    def __str__(self) -> str:
        when = "for the period ending" if self.type == ReportType.PERIODIC else "as of"
        return f"{self.get_type_display()} {when} {long_date(self.day)}"

    def clean(self) -> None:
        if self.day < self.source.records_start:
            raise ValidationError(
                {"day": f"The records of {self.source} start on {long_date(self.source.records_start)}."}
            )
        if self.type == ReportType.PERIODIC and self.pk is None:
            check_period_end(self.source, self.day)

    @property
    def subject(self) -> Subject:
        return Subject(ReportType(self.type), self.source, self.day)

    @property
    def document(self) -> Snapshot | None:
        return Snapshot.model_validate(self.snapshot) if self.snapshot else None
