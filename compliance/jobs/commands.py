from typing import Any

from django.core.management import CommandError

from compliance.config.commands import DatabaseCommand
from compliance.jobs.queue import JobFailed


class JobsCommand(DatabaseCommand):
    """A command that runs jobs itself, and so must say when one fails."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except JobFailed as failure:
            raise CommandError(str(failure)) from failure
