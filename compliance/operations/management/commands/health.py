from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from compliance.operations import health


class Command(BaseCommand):
    help = "Print what /readyz shows, and fail if a part is not well."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("part", nargs="?", choices=list(health.PARTS), help="check only this one")

    def handle(self, *, part: str | None, **options: Any) -> None:
        states = health.states([part] if part else health.PARTS)
        for name, state in states.items():
            self.stdout.write(f"{name}: {state}")
        if unwell := [name for name, state in states.items() if state != health.OK]:
            raise CommandError(f"Not well: {', '.join(unwell)}.")
