"""Use cases: a file's way from the browser or the API, through its preview, into the records.

The worker does the reading. Its progress goes through the cache, because nothing that it writes to the
database can be seen until it has finished.
"""

from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from django.core.cache import cache
from django.db import transaction
from django.utils import timezone

from compliance.history import log
from compliance.imports import importing, mappings
from compliance.imports.answers import Answers
from compliance.imports.loading import NotLoaded
from compliance.imports.models import Import, Upload
from compliance.imports.outcomes import ImportOutcome
from compliance.imports.reading.files import File
from compliance.jobs import queue
from compliance.tenancy.roles import WRITERS, Actor

KEPT_FOR = timedelta(days=7)


class NotNow(Exception):
    """The upload is not in a state that allows this."""


class Done(NamedTuple):
    rows: int = 0
    of: int = 0
    """Zero until the worker has read the file."""


def _progress_key(upload: Upload) -> str:
    return f"upload:{upload.organization_id}:{upload.pk}"


def progress_of(upload: Upload) -> Done:
    return Done(*cache.get(_progress_key(upload), ()))


def _report(upload: Upload, rows: int, of: int) -> None:
    cache.set(_progress_key(upload), (rows, of), 3600)


@transaction.atomic
def receive(actor: Actor, file: File, answers: Answers, *, at_once: bool = False) -> Upload:
    actor.require(WRITERS)
    upload = Upload(
        name=file.name, content=file.content, answers=answers.model_dump(mode="json"), at_once=at_once
    )
    _queue(actor, upload, Upload.State.CHECKING)
    return upload


def answer(actor: Actor, upload: Upload, answers: Answers) -> None:
    """Make the preview again, with these answers."""
    actor.require(WRITERS)
    with log.exclusive():
        _require(upload, Upload.State.BLOCKED, Upload.State.READY)
        upload.answers, upload.at_once = answers.model_dump(mode="json"), False
        _queue(actor, upload, Upload.State.CHECKING)


def accept(actor: Actor, upload: Upload, reason: str | None = None) -> None:
    """Load what the preview shows."""
    actor.require(WRITERS)
    with log.exclusive():
        _require(upload, Upload.State.READY)
        upload.answers |= {} if reason is None else {"reason": reason}
        _queue(actor, upload, Upload.State.LOADING)


def discard(actor: Actor, upload: Upload) -> None:
    actor.require(WRITERS)
    with log.exclusive():
        _require(upload, *(state for state in Upload.State if state != Upload.State.LOADED))
        upload.delete()


def _require(upload: Upload, *states: Upload.State) -> None:
    state = Upload.objects.filter(pk=upload.pk).values_list("state", flat=True).first()
    if state not in states:
        now = Upload.State(state).label.lower() if state else "discarded"
        raise NotNow(f"That cannot be done while {upload} is in the state “{now}”.")


def _queue(actor: Actor, upload: Upload, state: Upload.State) -> None:
    upload.actor, upload.state, upload.overtaken = actor, state, False
    upload.save()
    cache.delete(_progress_key(upload))
    queue.enqueue(work_on, upload, f"{state.label} {upload}", upload=upload.pk)


def work_on(*, upload: int) -> None:
    if not (subject := Upload.objects.filter(pk=upload).first()) or not subject.is_busy:
        return
    file, progress = File(subject.name, bytes(subject.content)), partial(_report, subject)
    if subject.state == Upload.State.CHECKING:
        outcome = importing.preview(subject.actor, file, subject.told, progress)
        with log.exclusive():
            mappings.keep(subject.actor, subject.told, outcome)
            shown = _show(subject, outcome)
            if shown and subject.at_once and outcome.needs_no_review:
                subject.outcome = outcome.model_dump(mode="json")
                _queue(subject.actor, subject, Upload.State.LOADING)
        return
    try:
        with suppress(NotNow):
            importing.load(
                subject.actor, file, subject.told, progress, subject.preview, partial(_end, subject)
            )
    except NotLoaded as refusal:
        _show(subject, refusal.outcome, overtaken=True)


def _end(upload: Upload, record: Import | None) -> None:
    """Raises `NotNow`, which takes the load back, if the upload was discarded while its rows were checked."""
    with log.exclusive():
        _require(upload, Upload.State.LOADING)
        upload.loaded_as, upload.state, upload.content = record, Upload.State.LOADED, b""
        upload.save()


def _show(upload: Upload, outcome: ImportOutcome, *, overtaken: bool = False) -> int:
    """Gives 0 if the upload has been discarded meanwhile."""
    return Upload.objects.filter(pk=upload.pk, state=upload.state).update(
        state=Upload.State.READY if outcome.loadable else Upload.State.BLOCKED,
        outcome=outcome.model_dump(mode="json"),
        overtaken=overtaken,
    )


def erase_old_uploads(**signal: Any) -> None:
    Upload.objects.filter(at__lt=timezone.now() - KEPT_FOR).only("pk").delete()
