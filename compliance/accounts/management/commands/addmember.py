import secrets
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import transaction

from compliance.accounts import organizations
from compliance.config.commands import DatabaseCommand
from compliance.records.changes import Rejected, change
from compliance.tenancy.commands import add_organization_argument, operator, organization_named
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization, User
from compliance.tenancy.roles import Role


class Command(DatabaseCommand):
    help = "Add a person to an organization, printing a generated password if they have no login yet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        add_organization_argument(parser)
        parser.add_argument("--role", choices=Role.values, required=True)
        parser.add_argument("--name", default="")
        parser.add_argument("--create", action="store_true", help="create the organization if there is none")

    def handle(self, *, email: str, org: str, role: str, name: str, create: bool, **options: Any) -> None:
        password = ""
        try:
            with transaction.atomic():
                if create and not Organization.objects.filter(slug=org).exists():
                    organizations.found(operator(), Organization(slug=org, name=org))
                if (user := User.objects.filter(email=email.lower()).first()) is None:
                    user = organizations.create_user(email, name, password := secrets.token_urlsafe(12))
                with tenant(organization_named(org, "--create makes it.")), change(operator()) as edits:
                    organizations.add_member(edits, user, role)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        except Rejected as rejected:
            raise CommandError(str(rejected)) from None
        self.stdout.write(f"{user.email} is a member of {org}." + (password and f" Password: {password}"))
