import secrets
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from django.contrib.auth.hashers import make_password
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
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--only", choices=plants.SLUGS, help="just this organization")
        which.add_argument("--first", action="store_true", help="just enough to sign in to the first plant")
        parser.add_argument("--keep-passwords", action="store_true", help="leave the accounts as they are")

    def handle(self, only: str | None, first: bool, keep_passwords: bool, **options: Any) -> None:
        slugs = [only] if only else plants.SLUGS[:1] if first else plants.SLUGS
        if first and Member.everything.across_tenants().filter(user__email=ACCOUNTS[0][0]).exists():
            slugs = ()
        if slugs and not keep_passwords:
            self.stdout.write("Setting up the demo.")
            self.stdout.flush()
        passwords = {} if keep_passwords else {email: secrets.token_urlsafe(12) for email, _, _ in ACCOUNTS}
        with ThreadPoolExecutor() as aside:  # Hashing a password is slow on purpose.
            hashes = {email: aside.submit(make_password, password) for email, password in passwords.items()}
            for slug in slugs:
                self._install(slug, drafts=not first)
        if passwords:
            self.stdout.write("Demo accounts, with new passwords at each start:")
            for email, role, _ in ACCOUNTS:
                User.objects.filter(pk=_user(email, role).pk).update(password=hashes[email].result())
                self.stdout.write(f"  {role.label:<22}{email:<28}{passwords[email]}")

    def _install(self, slug: str, *, drafts: bool) -> None:
        """Its members come last, so that nobody sees half a plant."""
        try:
            organization = plants.install(slug, drafts=drafts)
        except ValidationError:
            raise CommandError(
                f"The demo needs the short names {', '.join(plants.SLUGS)}, and one is in use."
            ) from None
        with tenant(organization), change(AUTHOR) as edits:
            is_new = not Member.everything.exists()
            for user, role in ((_user(email, role), role) for email, role, own in ACCOUNTS if slug in own):
                if not Member.everything.filter(user=user).exists():
                    organizations.add_member(edits, user, role)
        if is_new:
            number = plants.SLUGS.index(slug) + 1
            self.stdout.write(f"Demo plant {number} of {len(plants.SLUGS)} is ready: {organization}")
            self.stdout.flush()


def _user(email: str, role: Role) -> User:
    new = {"name": role.label, "password": make_password(None)}
    return User.objects.get_or_create(email=email, defaults=new)[0]
