from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from compliance.config import database
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.plant.models import Source
from compliance.tenancy.commands import add_organization_argument, day, organization_named
from compliance.tenancy.current import tenant
from reports import drafting, fonts, pdf, subjects, supporting
from reports.subjects import NOTIFICATION, PERIODIC


class Command(JobsCommand):
    help = "Write a report's PDF from the records as they stand. Nothing is stored or certified."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("type", choices=[NOTIFICATION.name, PERIODIC.name])
        add_organization_argument(parser)
        parser.add_argument("--source", required=True, metavar="NAME")
        parser.add_argument("--period-ending", type=day, metavar="DATE", help="a Periodic Report's last day")
        parser.add_argument("--on", type=day, metavar="DATE", help="a Notification's day; by default today")
        parser.add_argument("--public", action="store_true", help="leave out confidential recipes")
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--calculations", action="store_true", help="include every calculation")
        which.add_argument(
            "--supporting", dest="support", action="store_true", help="write the supporting document instead"
        )
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.pdf")

    def handle(
        self,
        *,
        type: str,
        org: str,
        source: str,
        period_ending: date | None,
        on: date | None,
        public: bool,
        calculations: bool,
        support: bool,
        output: Path,
        **options: Any,
    ) -> None:
        if (type == PERIODIC.name) != bool(period_ending) or (period_ending and on):
            raise CommandError("A periodic report needs --period-ending; a notification takes only --on.")
        with tenant(organization_named(org)):
            with in_this_process(backlog=True):
                found = _source_named(source)
            subject = (
                subjects.periodic(found, period_ending)
                if period_ending
                else subjects.notification(found, on or found.place.today())
            )
            report = drafting.unsaved(subject)
            try:
                report.clean()
            except ValidationError as error:
                raise CommandError(error.messages[0]) from None
            with database.snapshot():
                content = drafting.read(subject, includes_calculations=calculations).content
                snapshot = drafting.snapshot_of(report, content)
            if not (document := supporting.document(snapshot) if support else snapshot):
                raise CommandError("This report has no supporting document: nothing in it is calculated.")
            output.write_bytes(pdf.render(document, public=public))
        if objection := fonts.objection(document):
            self.stderr.write(objection)
        self.stdout.write(f"Wrote {output}")


def _source_named(name: str) -> Source:
    if source := Source.objects.select_related("site").filter(name__iexact=name).first():
        return source
    known = ", ".join(Source.objects.values_list("name", flat=True)) or "none"
    raise CommandError(f"There is no affected source “{name}” (known: {known}).")
