"""Whether this process answers, and whether everything that Ventbook depends on does."""

import logging
import shutil
import tempfile
from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.core.cache import cache
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils import timezone

from compliance.config import schema
from compliance.config.celery import app
from compliance.jobs import heartbeat, queue, turns

logger = logging.getLogger(__name__)

OK = "ok"
LONGEST_WAIT = timedelta(minutes=15)
LEAST_FREE_BYTES = 100 * 2**20
TRIAL_FILE = "readiness"
SECONDS_BETWEEN_TRIALS = 900
"""A bucket may keep every version of the trial file."""


def _database() -> str:
    try:
        return "not migrated" if schema.pending() else OK
    except schema.TooNew:
        return "newer than this version of Ventbook"


def _broker() -> str:
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
    return OK


def _files() -> str:
    folder = settings.DATA_FOLDER
    if not isinstance(default_storage, FileSystemStorage):
        default_storage.listdir("no such folder")  # Unlike `exists`, this fails if the bucket is missing.
        cache.get_or_set("the bucket took a file", _try_the_bucket, SECONDS_BETWEEN_TRIALS)
    elif settings.MEDIA_ROOT.exists():
        folder = settings.MEDIA_ROOT
    if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
        return "the disk is nearly full"
    tempfile.TemporaryFile(dir=folder).close()  # The disk may have become read-only.
    return OK


def _try_the_bucket() -> str:
    """A store that lists its files may still refuse a new one, or a reading."""
    name = default_storage.save(TRIAL_FILE, ContentFile(b"Ventbook checks that it can store a file."))
    with default_storage.open(name) as file:
        file.read()
    return name


def _scheduler() -> str:
    return f"stalled: {silence}" if (silence := heartbeat.silence(heartbeat.SCHEDULER)) else OK


def _worker(name: str) -> str:
    if silence := heartbeat.silence(name):
        return f"stalled: {silence}"
    overdue = turns.due().filter(available_at__lt=timezone.now() - LONGEST_WAIT)
    if any(queue.queue_of(subject) == name for subject in overdue.values_list("subject", flat=True)):
        return f"stalled: a job has waited or run for over {LONGEST_WAIT.seconds // 60} minutes"
    return OK


PARTS: dict[str, Callable[[], str]] = {
    "database": _database,
    "broker": _broker,
    "files": _files,
    "scheduler": _scheduler,
    **{name: partial(_worker, name) for name in settings.CELERY_TASK_QUEUES},
}


def states(parts: Iterable[str]) -> dict[str, str]:
    return {part: _state(part) for part in parts}


def _state(part: str) -> str:
    try:
        return PARTS[part]()
    except Exception as error:  # Each client has its own errors. They name hosts, so only the log gets them.
        logger.warning("The check of “%s” failed: %s", part, error)
        return "unreachable"


def middleware(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Not views: a probe comes by address and without TLS, so the other middleware would turn it away."""

    def answer(request: HttpRequest) -> HttpResponseBase:
        match request.path.rstrip("/"):
            case "/healthz":
                found = {"web": OK}
            case "/readyz":
                found = states(PARTS)
            case _:
                return get_response(request)
        status = 200 if set(found.values()) == {OK} else 503
        return JsonResponse(found, status=status, headers={"Cache-Control": "no-store"})

    return answer
