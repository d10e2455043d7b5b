"""What all of Ventbook's commands that use the database share."""

import fcntl
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, connection

from compliance.config.database import create_tables, is_migrated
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
        except (OSError, PangoMissing) as error:
            raise CommandError(str(error)) from error

    def may_migrate(self) -> bool:
        """Other machines may share a database server, so its operator says when to migrate it."""
        return connection.vendor == "sqlite"

    def _migrate(self) -> None:
        if is_migrated():
            return
        if not self.may_migrate():
            raise CommandError("The database is not up to date. Run: ventbook migrate")
        with (settings.DATA_FOLDER / "migrate.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            create_tables()
            call_command("migrate", verbosity=0, skip_checks=True)
