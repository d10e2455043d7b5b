"""The Celery tasks. Each enters its organization itself."""

from typing import Any

from celery.signals import worker_ready
from django.utils import timezone

from compliance.config.celery import app
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization


@app.task(name="jobs.run")
def run(organization_id: int, subject: str) -> None:
    if organization := Organization.objects.filter(pk=organization_id).first():
        with tenant(organization):
            queue.run(subject)


@app.task(name="jobs.sweep")
def sweep() -> None:
    """Wake a worker for every job whose message or worker was lost, or whose pause is over."""
    due = (
        Job.objects.across_tenants().filter(available_at__lte=timezone.now()).exclude(state=Job.State.FAILED)
    )
    for organization_id, subject in due.values_list("organization_id", "subject").distinct():
        queue.wake(organization_id, subject)


@app.task(name="jobs.tick")
def tick() -> None:
    for organization in Organization.objects.order_by("pk"):
        with tenant(organization):
            queue.tick.send_robust(None)  # Django logs a receiver's error, and the others still run.


@worker_ready.connect
def catch_up(**signal: Any) -> None:
    """After downtime, do not wait for the scheduler's first beat."""
    sweep.delay()
    tick.delay()
