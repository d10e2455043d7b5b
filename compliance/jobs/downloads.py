"""Files that take too long to make in a request. The worker makes each, and it is kept for a day."""

import tempfile
from collections.abc import Callable
from datetime import timedelta
from typing import IO, Any

from django.conf import settings
from django.core.files.base import File
from django.core.files.storage import default_storage
from django.utils import timezone

from compliance.history import files, log
from compliance.jobs import queue
from compliance.jobs.models import Download, Job
from compliance.tenancy.roles import Actor, Role

KEPT_FOR = timedelta(days=1)


def ask(actor: Actor, title: str, handler: Callable[..., None], /, **arguments: Any) -> Download:
    """Queue a job handler, which is given `download` as well as the arguments, and must `fill` that."""
    assert actor.user is not None
    with log.exclusive():
        download = Download.objects.create(title=title, user=actor.user, asked_by=actor.name, role=actor.role)
        queue.enqueue(handler, download, title, download=download.pk, **arguments)
    return download


def fill(pk: int, write: Callable[[Actor, IO[bytes]], str]) -> None:
    """`write` is given whoever asked and an empty file. It returns the name to save the file as."""
    if not (download := Download.objects.filter(pk=pk, filename="").first()):
        return
    with tempfile.TemporaryFile(dir=settings.DATA_FOLDER) as output:  # /tmp may be held in memory.
        filename = write(Actor(download.asked_by, Role(download.role), "web", download.user), output)
        with files.storage_faults("stored"):
            default_storage.delete(download.stored_as)  # What a worker that died may have left.
            default_storage.save(download.stored_as, File(output))
    Download.objects.filter(pk=pk).update(filename=filename)


def erase_the_old(**signal: Any) -> None:
    for download in Download.objects.filter(asked_at__lt=timezone.now() - KEPT_FOR):
        default_storage.delete(download.stored_as)
        Job.objects.filter(subject=queue.subject_of(download)).delete()
        download.delete()
