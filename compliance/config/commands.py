"""What all of Ventbook's commands that use the database share."""

from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, connection

from compliance.config import schema
from compliance.config.pango import PangoMissing


class DatabaseCommand(BaseCommand):
    """Migrates an embedded database first, and reports the machine's faults without a traceback."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            self._migrate()
            return super().execute(*args, **options)
        except DatabaseError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
        except (OSError, PangoMissing, schema.TooNew) as error:
            raise CommandError(str(error)) from error

    def may_migrate(self) -> bool:
        """Other machines may share a database server, so its operator says when to migrate it."""
        return connection.vendor == "sqlite"

    def _migrate(self) -> None:
        if not schema.pending():
            return
        if not self.may_migrate():
            raise CommandError("The database is not up to date. Run: ventbook migrate")
        call_command("migrate", verbosity=0, skip_checks=True)


def check_workbook_path(output: Path) -> None:
    """Refuse a workbook's path before the work of making it."""
    if output.suffix.lower() != ".xlsx":
        raise CommandError(f"The export is a workbook: end the name {output} with .xlsx.")
    if not output.parent.is_dir():
        raise CommandError(f"There is no folder {output.parent}.")


def write_whole(output: Path, content: bytes) -> None:
    """A full disk must not cost an earlier file of the same name."""
    unfinished = output.with_name(f".{output.name}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(output)
    finally:
        unfinished.unlink(missing_ok=True)
