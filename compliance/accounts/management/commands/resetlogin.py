import secrets
from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.core.management import CommandError
from django.db import transaction

from compliance.accounts.access import note_everywhere
from compliance.config.commands import DatabaseCommand
from compliance.tenancy.commands import operator
from compliance.tenancy.models import User


class Command(DatabaseCommand):
    help = (
        "For someone who is locked out: end their sessions, remove their authenticator and their tie to "
        "single "
        "sign-on, and print a new password."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *, email: str, **options: Any) -> None:
        with transaction.atomic():
            if (user := User.objects.filter(email=email.lower()).first()) is None:
                raise CommandError(f"There is no login for {email}.")
            Authenticator.objects.filter(user=user).delete()
            SocialAccount.objects.filter(user=user).delete()
            user.set_password(password := secrets.token_urlsafe(12))
            user.save()
            note_everywhere(user, "reset a login", operator(), context={"login": user.email})
        self.stdout.write(f"The login of {user.email} is reset. Password: {password}")
