from django.db import models
from django.utils import timezone
from django.utils.text import capfirst

from compliance.history.documents import DocumentField
from compliance.history.files import FileField
from compliance.history.triggers import ALWAYS
from compliance.records.kinds import KINDS
from compliance.records.models import Record
from compliance.tenancy.models import TenantModel


def record_types() -> list[tuple[str, str]]:
    return sorted(
        ((kind.label, capfirst(kind.noun)) for kind in KINDS.values()), key=lambda choice: choice[1]
    )


class Evidence(Record):
    """A file that supports a record of any kind. Its title can be edited, its contents never."""

    refuse_update_when = (
        "NEW.sha256 <> OLD.sha256 OR NEW.record_type <> OLD.record_type OR NEW.record_id <> OLD.record_id"
    )

    name = models.CharField("title", max_length=255)
    description = models.TextField(
        blank=True, max_length=2000, help_text="What it shows, and where it came from."
    )
    record_type = models.CharField("kind of record", max_length=80, choices=record_types, editable=False)
    record_id = models.BigIntegerField("record number", editable=False)
    record_name = models.TextField("attached to", editable=False)
    """What the record was called when the file was attached."""
    filename = models.CharField("file name", max_length=255, editable=False)
    size = models.PositiveBigIntegerField("size, bytes", editable=False)
    sha256 = FileField("SHA-256")

    class Meta(Record.Meta):
        verbose_name = "evidence file"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organization", "record_type", "record_id"])]

    @property
    def subject_url(self) -> str:
        return KINDS[self.record_type].url("evidence", pk=self.record_id)


class Supersession(TenantModel):
    """A stored result is no longer in force on any day."""

    refuse_delete_when = refuse_update_when = ALWAYS

    result_type = models.CharField(max_length=80)
    result_id = models.BigIntegerField()
    position = models.PositiveBigIntegerField()
    """The first history entry of the change that superseded it."""

    class Meta(TenantModel.Meta):
        constraints = [models.UniqueConstraint(fields=["result_type", "result_id"], name="one_supersession")]

    def __str__(self) -> str:
        return f"Supersession {self.pk}"


class Recomputation(TenantModel):
    """A stored result was worked out again by a later version of the calculations."""

    refuse_delete_when = refuse_update_when = ALWAYS

    result_type = models.CharField(max_length=80)
    result_id = models.BigIntegerField()
    calculation_version = models.PositiveSmallIntegerField()
    made_at = models.DateTimeField(default=timezone.now)
    digest = models.CharField(max_length=64)
    """The inputs' digest under that version, so that an edit which leaves them alone makes no new result."""
    replacement_id = models.BigIntegerField(null=True)
    """The result that supersedes it. Empty if it came out the same, and so stands."""
    cause = models.TextField(blank=True)

    class Meta(TenantModel.Meta):
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["result_type", "result_id", "calculation_version"], name="one_recomputation"
            )
        ]

    def __str__(self) -> str:
        return f"Recomputation {self.pk}"


class Verification(TenantModel):
    """One run of the checks. It is no record, so an auditor may ask for one."""

    refuse_delete_when = ALWAYS
    refuse_update_when = "OLD.finished_at IS NOT NULL"

    requested_by = models.TextField()
    requested_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    result = DocumentField(null=True)
    """A `verification.Result`."""

    class Meta(TenantModel.Meta):
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Verification {self.pk}"
