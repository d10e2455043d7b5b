from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from compliance.config.commands import check_workbook_path, write_whole
from compliance.imports import exporting
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.tenancy.commands import add_organization_argument, operator, organization_named
from compliance.tenancy.current import tenant


class Command(JobsCommand):
    help = "Write an organization's records as a workbook that `load` reads back."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_organization_argument(parser)
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="FILE.xlsx")

    def handle(self, *, org: str, output: Path, **options: Any) -> None:
        check_workbook_path(output)
        with tenant(organization_named(org)):
            with in_this_process(backlog=True):
                pass  # The caveats speak of determinations, which must be up to date.
            export = exporting.of_organization(operator())
        write_whole(output, export.content)
        self.stdout.write("\n".join([f"Wrote {output}.", *export.caveats]))
