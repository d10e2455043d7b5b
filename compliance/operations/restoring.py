"""Putting a backup in place of an installation's data: all of it, verified, or none."""

from zipfile import ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DEFAULT_DB_ALIAS, DatabaseError, transaction

from compliance.audit import verification
from compliance.config import data_folder
from compliance.config.storage import replacing
from compliance.history import files, triggers
from compliance.operations import archive, tables
from compliance.operations.archive import Manifest, Unusable
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization, User

FAULTS_SHOWN = 20


def restore(source: ZipFile, manifest: Manifest, *, overwrite: bool, accept_faults: bool) -> list[str]:
    """Gives the faults that were accepted."""
    _require_the_same_version(manifest)
    with transaction.atomic():
        if not overwrite:
            _require_no_data()
        triggers.drop(using=DEFAULT_DB_ALIAS)
        tables.empty()
        for name, model in tables.kept().items():
            with source.open(archive.table_member(name)) as rows:
                try:
                    tables.insert(model, rows)
                except DatabaseError as error:
                    raise Unusable(f"This database refuses a row of {name}: {error}") from error
        tables.finish()
        triggers.install(using=DEFAULT_DB_ALIAS)
        _copy_files(source, manifest)
        faults = _faults()
        if faults and not accept_faults:
            advice = "--accept-faults restores it as it is."
            raise Unusable(
                "\n  ".join([f"The backup's records do not verify. {advice}", *faults[:FAULTS_SHOWN]])
            )
    if manifest.secret_key:
        with replacing(data_folder.path() / "secret_key") as file:
            file.write(manifest.secret_key.encode())
    return faults


def _require_the_same_version(manifest: Manifest) -> None:
    ours = {name: tables.columns(model) for name, model in tables.kept().items()}
    theirs = {name: table.columns for name, table in manifest.tables.items()}
    differing = {name for name in ours | theirs if ours.get(name) != theirs.get(name)}
    if differing := differing or set(manifest.migrations) ^ set(archive.applied_migrations()):
        raise Unusable(
            f"The backup was made by another version of Ventbook ({min(differing)} differs). Restore it with "
            "that version, then upgrade."
        )


def _require_no_data() -> None:
    held = list(Organization.objects.order_by("slug").values_list("slug", flat=True))
    if held or User.objects.exists():
        raise Unusable(
            f"This installation already has data ({', '.join(held) or 'logins'}). --overwrite erases all of "
            "it, with its history."
        )


def _copy_files(source: ZipFile, manifest: Manifest) -> None:
    """A name holds its content's hash, so this harms no file that is there, even if the rest is undone."""
    with files.storage_faults("restored"):
        for name, sha256 in manifest.files.items():
            if name.endswith(sha256) or not default_storage.exists(name):
                with source.open(archive.file_member(name)) as content:
                    default_storage.save(name, File(content))


def _faults() -> list[str]:
    found = []
    for organization in Organization.objects.order_by("slug"):
        with tenant(organization):
            found += [f"{organization.slug}: {fault}" for fault in verification.verify().faults]
    return found
