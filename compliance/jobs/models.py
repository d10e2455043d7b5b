from django.db import models
from django.utils import timezone

from compliance.history.documents import DocumentField
from compliance.jobs import progress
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
