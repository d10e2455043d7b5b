import secrets
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from compliance.accounts import organizations
from compliance.accounts.models import Member
from compliance.jobs.commands import JobsCommand
from compliance.records.changes import change
from compliance.tenancy.current import tenant
from compliance.tenancy.models import User
from compliance.tenancy.roles import Role
from demo import plants
from demo.author import AUTHOR

ACCOUNTS = [
    *(
        (
            f"{role}@example.test",
            role,
            plants.SLUGS if role is Role.AUDITOR else ("example", *plants.OTHER_PLANTS),
        )
        for role in Role
    ),
    ("administrator@second.test", Role.ADMINISTRATOR, ("second",)),
]


class Command(JobsCommand):
    help = "Add the fictional demo plants, bring their batch logs up to now, and print new passwords."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--only", choices=plants.SLUGS, help="just this organization")

    def handle(self, only: str | None, **options: Any) -> None:
        self.stdout.write("Setting up the demo. The first time takes about half a minute.")
        self.stdout.flush()
        try:
            installed = {slug: plants.install(slug) for slug in ([only] if only else plants.SLUGS)}
        except ValidationError:
            raise CommandError(
                f"The demo needs the short names {', '.join(plants.SLUGS)}, and one is in use."
            ) from None
        self.stdout.write("Demo accounts, with new passwords at each start:")
        for email, role, slugs in ACCOUNTS:
            password = secrets.token_urlsafe(12)
            user = User.objects.filter(email=email).first() or User(email=email, name=role.label)
            user.set_password(password)
            user.save()
            for slug in installed.keys() & slugs:
                with tenant(installed[slug]), change(AUTHOR) as edits:
                    if not Member.everything.filter(user=user).exists():
                        organizations.add_member(edits, user, role)
            self.stdout.write(f"  {role.label:<22}{email:<28}{password}")
