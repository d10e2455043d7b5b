from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from compliance.audit import verification
from compliance.audit.checks.chain import head_fault
from compliance.audit.forms import HeadForm
from compliance.config.commands import DatabaseCommand
from compliance.history.models import Entry
from compliance.tenancy.commands import organization_named
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization


class Command(DatabaseCommand):
    help = "Check the history, the records and the stored files, and name whatever has been altered."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--org", metavar="SLUG", help="check only this organization")
        parser.add_argument(
            "--head",
            nargs=2,
            metavar=("ENTRY", "HASH"),
            help="also check the head printed in a certified PDF",
        )

    def handle(self, *, org: str | None, head: list[str] | None, **options: Any) -> None:
        printed = HeadForm({"entry": head[0], "hash": head[1]}) if head else None
        if printed and not (org and printed.is_valid()):
            raise CommandError("--head needs --org, an entry's number, and a hash of 64 digits and letters.")
        organizations = [organization_named(org)] if org else list(Organization.objects.order_by("slug"))
        count = 0 if org else self._erased_organizations()
        for organization in organizations:
            with tenant(organization):
                count += self._verify(organization)
                if printed and (
                    fault := head_fault(printed.cleaned_data["entry"], printed.cleaned_data["hash"])
                ):
                    self.stdout.write(f"  FAILED The head given: {fault}")
                    count += 1
        if count:
            raise CommandError(f"Found {count} fault{'s' if count > 1 else ''}.")
        self.stdout.write(
            "Nothing has been altered." if organizations else "There is no organization to verify."
        )

    def _verify(self, organization: Organization) -> int:
        result = verification.verify()
        self.stdout.write(f"{organization.slug}: entry {result.history_length}, head {result.history_head}")
        for outcome in result.outcomes:
            counts = "".join(f" ({name}: {count:,})" for name, count in outcome.examined.items())
            self.stdout.write(f"  {'FAILED' if outcome.faults else 'ok':6} {outcome.title}{counts}")
            for fault in outcome.faults:
                self.stdout.write(f"    {fault}")
            if outcome.cut_short:
                self.stdout.write("    The check stopped here. There may be more.")
        return len(result.faults)

    def _erased_organizations(self) -> int:
        orphans = Entry.objects.across_tenants().exclude(organization__in=Organization.objects.all())
        keys = list(orphans.values_list("organization_id", flat=True).distinct())
        for key in keys:
            self.stdout.write(f"FAILED Organization {key} has been erased, and its history left behind.")
        return len(keys)
