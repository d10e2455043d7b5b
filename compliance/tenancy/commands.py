"""Commands that work inside one organization."""

import getpass
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date

from django.core.management import CommandError

from compliance.tenancy.models import Organization
from compliance.tenancy.roles import Actor, Role


def add_organization_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--org", required=True, metavar="SLUG", help="the organization's short name")


def organization_named(slug: str, advice: str = "") -> Organization:
    if organization := Organization.objects.filter(slug=slug).first():
        return organization
    known = ", ".join(Organization.objects.order_by("slug").values_list("slug", flat=True)) or "none"
    raise CommandError(f"There is no organization “{slug}” (known: {known}). {advice}".strip())


def operator() -> Actor:
    """Whoever runs a command has the database itself, and so every right."""
    try:
        name = getpass.getuser()
    except (KeyError, OSError):
        name = "unknown"
    return Actor(f"System user {name}", Role.ADMINISTRATOR, "command line")


def day(text: str) -> date:
    """The type of a date argument."""
    try:
        parsed = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a date like 2026-11-15") from None
    if not 1970 <= parsed.year < 2200:
        raise ArgumentTypeError(f"“{text}” is not between 1970 and 2199")
    return parsed
