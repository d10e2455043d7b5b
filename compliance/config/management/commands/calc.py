import json
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from calculations.catalog import CALCULATIONS, run_case

LARGEST_MB = 50


class Command(BaseCommand):
    help = f"Run the calculations in a JSON file and print their results. Known: {', '.join(CALCULATIONS)}."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="one case or a list of cases; - reads standard input")

    def handle(self, *, file: str, **options: Any) -> None:
        try:
            with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
                content = stream.read(LARGEST_MB * 2**20 + 1)
            if len(content) > LARGEST_MB * 2**20:
                raise CommandError(f"{file} is larger than the limit of {LARGEST_MB} MB. Split it.")
            cases = json.loads(content)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        except (ValueError, RecursionError) as error:
            raise CommandError(f"{file} is not JSON in UTF-8 or UTF-16: {error}") from None
        answers = [run_case(case) for case in (cases if isinstance(cases, list) else [cases])]
        self.stdout.write(json.dumps(answers, indent=1))
        if refused := sum("error" in answer for answer in answers):
            raise CommandError(f"{refused} of {len(answers)} cases were refused.")
