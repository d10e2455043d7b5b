import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from compliance.config.commands import DatabaseCommand
from compliance.operations import archive, restoring


class Command(DatabaseCommand):
    help = "Verify a backup and load it, into SQLite or PostgreSQL. Stop the server first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="erase the data that is here now")
        parser.add_argument(
            "--accept-faults",
            action="store_true",
            help="restore it even if its history or files do not verify",
        )

    def may_migrate(self) -> bool:
        return super().may_migrate() or not connection.introspection.table_names()

    def handle(self, *, file: Path, overwrite: bool, accept_faults: bool, **options: Any) -> None:
        try:
            with archive.opened(file) as (source, manifest):
                faults = restoring.restore(source, manifest, overwrite=overwrite, accept_faults=accept_faults)
        except archive.Unusable as error:
            raise CommandError(f"Nothing was restored. {error}") from error
        self.stdout.write(f"Restored {manifest}.")
        self.stdout.write(
            "\n  ".join(["Accepted faults:", *faults]) if faults else "The history and the files verify."
        )
        adopted = manifest.secret_key and not os.environ.get("SECRET_KEY")
        if not adopted and manifest.key_fingerprint != archive.key_fingerprint():
            kept_at = settings.DATA_FOLDER / "secret_key"
            self.stdout.write(
                "SECRET_KEY is not the one that the backup was made with, so open invitations and calendar "
                "addresses will not work."
                + (f" That one is now in {kept_at}." if manifest.secret_key else "")
            )
