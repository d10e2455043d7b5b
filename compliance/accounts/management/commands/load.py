from argparse import ArgumentParser
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import transaction

from compliance.accounts import organizations
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.records.changes import change
from compliance.records.importing import tables
from compliance.records.importing.loading import Summary, load
from compliance.tenancy.commands import add_organization_argument, operator, organization_named
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization


class Command(JobsCommand):
    help = "Load a folder of tables, or one table, into an organization: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path)
        add_organization_argument(parser)
        parser.add_argument("--create", action="store_true", help="create the organization if there is none")
        parser.add_argument("--dry-run", action="store_true", help="check and count, but store nothing")
        parser.add_argument(
            "--date-order", choices=["mdy", "dmy"], default="", help="for dates like 03/04/2026"
        )

    def handle(
        self, *, path: Path, org: str, create: bool, dry_run: bool, date_order: str, **options: Any
    ) -> None:
        try:
            found = tables.read(path)
            # The jobs run after the transaction, but inside the tenant that it may have created.
            with ExitStack() as afterwards, transaction.atomic():
                afterwards.enter_context(tenant(_organization(org, create=create)))
                afterwards.enter_context(in_this_process())
                with change(operator(), reason=f"Loaded from {path.resolve().name}") as edits:
                    summary = load(edits, found, date_order=date_order)
                transaction.set_rollback(dry_run)
        except tables.Unloadable as unloadable:
            raise CommandError(f"Nothing was loaded.\n{unloadable}") from None
        self._report(summary, dry_run=dry_run)

    def _report(self, summary: Summary, *, dry_run: bool) -> None:
        for note in summary.notes:
            self.stdout.write(str(note))
        for plural in dict.fromkeys([*summary.added, *summary.changed, *summary.unchanged]):
            counts = (
                f"{summary.added[plural]} added, {summary.changed[plural]} changed, "
                f"{summary.unchanged[plural]} unchanged"
            )
            self.stdout.write(f"{plural}: {counts}")
        if dry_run:
            self.stdout.write("This was a dry run: nothing was stored.")


def _organization(slug: str, *, create: bool) -> Organization:
    if not create or Organization.objects.filter(slug=slug).exists():
        return organization_named(slug, "--create makes it.")
    try:
        return organizations.found(operator(), Organization(slug=slug, name=slug))
    except ValidationError as error:
        raise CommandError(f"--org {slug}: {error.messages[0]}") from None
