"""Files kept under their own SHA-256, so that an altered one shows."""

import hashlib
import io
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from typing import IO, Any

from django.core.files.base import File
from django.core.files.storage import default_storage
from django.db import models
from django.http import FileResponse, HttpResponse
from django.utils.http import content_disposition_header

from compliance.tenancy.current import current_organization


class DamagedFile(Exception):
    """A stored file is missing, or is not what was stored."""


class StorageFault(OSError):
    """The disk is full or failing, or the object store does not answer."""


class FileField(models.CharField):
    """The SHA-256 of a file kept with `store`. Declaring it is how a record says that it has one."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"max_length": 64, "editable": False})


def name_of(organization_id: int, sha256: str) -> str:
    return f"{organization_id}/{sha256[:2]}/{sha256}"


def _name(sha256: str) -> str:
    return name_of(current_organization().pk, sha256)


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def store(content: bytes) -> str:
    """Keep a file for the current organization, and return its SHA-256."""
    _keep(io.BytesIO(content), sha256 := sha256_of(content))
    return sha256


@contextmanager
def storing(stream: IO[bytes]) -> Iterator[str]:
    """As `store`, for a large file. It is written while the block runs, and is kept once that has ended."""
    sha256 = _digest(stream)
    with ThreadPoolExecutor(1) as aside:
        kept = aside.submit(copy_context().run, _keep, stream, sha256)
        yield sha256
        kept.result()


def _keep(stream: IO[bytes], sha256: str) -> None:
    try:
        opened(sha256).close()
    except DamagedFile:
        with storage_faults("stored"):
            default_storage.save(_name(sha256), File(stream))


def _digest(stream: IO[bytes]) -> str:
    sha256 = hashlib.sha256()
    stream.seek(0)
    while piece := stream.read(2**20):
        sha256.update(piece)
    return sha256.hexdigest()


def opened(sha256: str) -> IO[bytes]:
    """A stored file at its start, once it is found to be intact. The caller closes it."""
    with storage_faults("read"), ExitStack() as unless_intact:
        try:
            file: IO[bytes] = unless_intact.enter_context(default_storage.open(_name(sha256)))
        except FileNotFoundError:
            raise DamagedFile("The file is missing.") from None
        if _digest(file) != sha256:
            raise DamagedFile("The file has been altered: its SHA-256 is not the one on record.")
        file.seek(0)
        unless_intact.pop_all()
    return file


def read(sha256: str) -> bytes:
    with opened(sha256) as file:
        return file.read()


@contextmanager
def storage_faults(done: str) -> Iterator[None]:
    """Raise `StorageFault` for whatever the disk or the object store raises."""
    try:
        yield
    except Exception as error:
        # By name, so that an installation without S3 never spends the time to import these.
        if isinstance(error, OSError) or type(error).__module__.startswith(("boto", "s3transfer")):
            cause = getattr(error, "strerror", None) or error
            raise StorageFault(f"A file could not be {done}: {cause}.") from error
        raise


def download(content: bytes, filename: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """A response that a browser saves and never runs."""
    return HttpResponse(content, content_type, headers=_to_save_as(filename))


def download_stored(sha256: str, filename: str) -> FileResponse:
    """As `download`, without holding the file."""
    return download_open(opened(sha256), filename)


def download_open(file: IO[bytes], filename: str) -> FileResponse:
    """The response closes the file."""
    response = FileResponse(file, content_type="application/octet-stream")
    for header, value in _to_save_as(filename).items():  # Afterwards, or it would name the file by its hash.
        response[header] = value
    return response


def _to_save_as(filename: str) -> dict[str, str]:
    name = "".join(
        character if character.isprintable() and character not in "/\\" else "_" for character in filename
    )
    disposition = str(content_disposition_header(as_attachment=True, filename=name or "file"))
    return {"Content-Disposition": disposition, "Cache-Control": "private, no-store"}
