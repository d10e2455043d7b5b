import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management import CommandError

from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.permits.status import LimitStatus, statuses
from compliance.permits.status_output import as_json
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.tenancy.commands import add_organization_argument, day, organization_named
from compliance.tenancy.current import tenant


class Command(JobsCommand):
    help = "Print how each permit limit stands: its total, its headroom and its forecast."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_organization_argument(parser)
        parser.add_argument("--on", type=day, metavar="DATE", help="by default, today at each site")
        parser.add_argument("--json", action="store_true", dest="in_json")

    def handle(self, *, org: str, on: date | None, in_json: bool, **options: Any) -> None:
        with tenant(organization_named(org)):
            with in_this_process(backlog=True):
                pass  # Entering it finishes the calculations that are waiting.
            sites = list(Site.objects.all())
            if on and sites and all(on > site.today() for site in sites):
                raise CommandError(f"{on} is in the future. Each limit's forecast gives the coming months.")
            with query_cache.sharing():
                found = [status for site in sites for status in statuses(site, on)]
                if in_json:
                    self.stdout.write(json.dumps(list(map(as_json, found)), indent=1))
                else:
                    self.stdout.write("\n".join(map(_text, found)) or "No permit limit is in force.")


def _text(status: LimitStatus) -> str:
    limit, reading = status.limit, status.reading
    lines = [f"{limit.site} › {limit}: {status.label.lower()}, {reading.headroom_in_words}", reading.detail]
    if status.forecast:
        lines.append(status.forecast.in_words)
    if fits := [f"{fit.recipe.full_name} {fit.in_words}" for fit in status.fits if fit.batches]:
        lines.append(f"More batches that fit, of any one recipe: {'; '.join(fits)}.")
    return "\n  ".join(lines)
