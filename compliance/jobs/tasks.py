"""The Celery tasks. Each enters its organization itself."""

from typing import Any

from celery.exceptions import WorkerLostError
from celery.signals import task_failure, task_prerun, worker_init, worker_ready
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore

from compliance.config import database, deaths, schema
from compliance.config.celery import app
from compliance.jobs import heartbeat, queue, time_limits, turns
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization


@app.task(name="jobs.run")
def run(organization_id: int, subject: str) -> None:
    """A message only wakes a worker, which takes whichever of that queue's jobs is next."""
    lane = queue.queue_of(subject)
    if turns.take_next(waiting := turns.line(lane)):
        if waiting := turns.line(lane):  # Its message may be the one that was just spent on another.
            queue.wake(waiting[0].organization, waiting[0].subject)
    elif turns.is_held_up(waiting):
        run.apply_async((organization_id, subject), queue=lane, countdown=turns.BUSY_SECONDS)


@app.task(name="jobs.sweep")
def sweep(lane: str) -> None:
    """Announce each of a queue's jobs whose message or worker may be lost, or whose pause is over."""
    for turn in turns.line(lane):
        queue.wake(turn.organization, turn.subject)


@app.task(name="jobs.tick")
def tick() -> None:
    """In a new order each time, so that workers who cannot keep up do not always leave out the same ones."""
    for organization_id in Organization.objects.order_by("?").values_list("pk", flat=True):
        tick_for.apply_async((organization_id,), expires=settings.TICK_SECONDS)
    SessionStore.clear_expired()
    database.refresh_statistics()


@app.task(name="jobs.tick_for")
def tick_for(organization_id: int) -> None:
    with tenant(Organization.objects.get(pk=organization_id)), time_limits.limited():
        queue.tick.send_robust(None)  # Django logs a receiver's error, and the others still run.


@worker_init.connect
def check_the_database(**signal: Any) -> None:
    schema.exit_if_too_new()


@task_prerun.connect
def limit_the_jobs(**signal: Any) -> None:
    """Not as the process starts, after which Celery's pool sets signal handlers of its own."""
    time_limits.enforce()


@task_failure.connect
def note_a_death(exception: BaseException, **signal: Any) -> None:
    """Celery's process pool replaces a process that dies, and tells its parent how it ended."""
    if isinstance(exception, WorkerLostError):
        for lane in app.amqp.queues.consume_from:
            deaths.note(lane, f"died ({str(exception).rstrip('.')})")


@worker_ready.connect
def begin(**signal: Any) -> None:
    """After downtime, do not wait for the scheduler's first beat."""
    queues = list(app.amqp.queues.consume_from)
    heartbeat.keep_giving(queues)
    for lane in queues:
        sweep.apply_async((lane,), queue=lane)
    if "documents" in queues:
        tick.delay()
