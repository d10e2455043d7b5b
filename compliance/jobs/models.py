from django.conf import settings
from django.db import models
from django.utils import timezone

from compliance.history.documents import DocumentField
from compliance.jobs import progress
from compliance.tenancy.current import org_url
from compliance.tenancy.models import TenantModel


class Job(TenantModel):
    """Work that is still to be done. A finished job is deleted; what it did is in the history."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        FAILED = "failed"

    handler = models.CharField(max_length=200)
    subject = models.CharField(max_length=100)
    """Jobs with the same subject run one at a time, in the order they were made."""
    title = models.TextField()
    arguments = DocumentField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    available_at = models.DateTimeField(default=timezone.now)
    """When a worker may next take it: after a pause if it failed. If it is running, when it began."""
    error = models.TextField(blank=True)
    request_id = models.CharField(max_length=64, blank=True)
    """Of the request that brought it about, for the log."""

    class Meta(TenantModel.Meta):
        indexes = [models.Index(fields=["organization", "subject"])]

    def __str__(self) -> str:
        return self.title

    @property
    def step(self) -> str:
        """How far it has come, for those who await it."""
        if self.state == self.State.RUNNING:
            return progress.step_of(self.pk) or "Starting"
        return "Waiting for its turn" if self.state == self.State.WAITING else ""


class Download(TenantModel):
    """A file that the worker makes for one user. It is no record: the records give it again."""

    title = models.TextField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    asked_by = models.TextField()
    """As the history names them."""
    role = models.CharField(max_length=20)
    asked_at = models.DateTimeField(default=timezone.now)
    filename = models.TextField(blank=True)
    """Empty until the file is ready."""

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return org_url("download-detail", pk=self.pk)

    @property
    def stored_as(self) -> str:
        """Apart from the files that records have, which are kept for good and backed up."""
        return f"downloads/{self.organization_id}/{self.pk}"
