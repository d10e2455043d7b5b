from argparse import ArgumentParser
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

from django.core.management import CommandError

from compliance.config.commands import DatabaseCommand
from compliance.operations import backing_up


class Command(DatabaseCommand):
    help = "Write every organization's records, history and files to one file. The server can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE")

    def handle(self, *, output: Path, **options: Any) -> None:
        if output.exists() and not (output.is_file() and (is_zipfile(output) or not output.stat().st_size)):
            raise CommandError(f"{output} exists and is not an earlier backup. Name another file.")
        try:
            manifest, faults = backing_up.write(output)
        except OSError as error:
            raise CommandError(f"{output} was not written: {error.strerror or error}") from error
        self.stdout.write(f"Wrote {output}: {manifest}.")
        if faults:
            raise CommandError("\n  ".join(["The backup holds all that there is, but:", *faults]))
