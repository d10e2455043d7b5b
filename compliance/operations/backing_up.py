"""Writing a backup while people go on working."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.files.storage import default_storage
from django.utils import timezone

from compliance.config import data_folder, database, schema
from compliance.config.storage import replacing
from compliance.history import files
from compliance.operations import archive, tables
from compliance.operations.archive import Manifest, Table
from compliance.tenancy.models import Organization


def write(path: Path) -> tuple[Manifest, list[str]]:
    """Gives what is wrong with the stored files, too. They are copied as they are: the rest must be saved."""
    with replacing(path) as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as target:
        with database.snapshot():
            made_at, migrations = timezone.now(), sorted(map(".".join, schema.applied()))
            organizations = list(Organization.objects.order_by("slug").values_list("slug", flat=True))
            copied = {name: _copy_table(target, name, model) for name, model in tables.kept().items()}
            on_record = set(_on_record())
        # A file is stored before the row that names it and is never erased, so listing them now misses none.
        with files.storage_faults("copied"):
            stored = {name: _copy_file(target, name) for name in _stored()}
        manifest = Manifest(
            made_at=made_at,
            migrations=migrations,
            organizations=organizations,
            tables=copied,
            files=stored,
            secret_key=settings.SECRET_KEY if data_folder.secret_key() == settings.SECRET_KEY else "",
            key_fingerprint=archive.key_fingerprint(),
        )
        target.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))
    faults = [f"The stored file {name} is missing." for name in sorted(on_record - stored.keys())]
    faults += [
        f"The stored file {name} has been altered."
        for name, sha256 in stored.items()
        if not name.endswith(sha256)
    ]
    return manifest, faults


def _copy(target: ZipFile, member: str, pieces: Iterable[bytes]) -> tuple[int, str]:
    count, sha256 = 0, hashlib.sha256()
    with target.open(member, "w", force_zip64=True) as content:
        for piece in pieces:
            content.write(piece)
            sha256.update(piece)
            count += 1
    return count, sha256.hexdigest()


def _copy_table(target: ZipFile, name: str, model: tables.Model) -> Table:
    rows, sha256 = _copy(target, archive.table_member(name), tables.lines(model))
    return Table(columns=tables.columns(model), rows=rows, sha256=sha256)


def _copy_file(target: ZipFile, name: str) -> str:
    with default_storage.open(name) as file:
        return _copy(target, archive.file_member(name), file.chunks())[1]


def _on_record() -> Iterator[str]:
    for model in tables.kept().values():
        for field in model._meta.fields:
            if isinstance(field, files.FileField):
                for organization, sha256 in tables.everything(model).values_list("organization", field.name):
                    if sha256:
                        yield files.name_of(organization, sha256)


def _stored(folder: str = "") -> Iterator[str]:
    """Those that only the history names as well, such as an earlier draft's PDF."""
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:  # Nothing has been stored yet.
        return
    yield from (folder + name for name in sorted(names) if re.match(archive.FILE_NAME, folder + name))
    for inner in sorted(folders):
        if re.fullmatch("[0-9a-f]+", inner):  # Not the likes of lost+found.
            yield from _stored(f"{folder}{inner}/")
