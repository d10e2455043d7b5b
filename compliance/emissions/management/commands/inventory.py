import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from calculations import units
from compliance.config.commands import check_workbook_path, write_whole
from compliance.emissions import updating
from compliance.emissions.inventory import workbook
from compliance.emissions.inventory.figures import NO_AGENCY_FORM, Inventory, usual_year
from compliance.emissions.inventory.serializers import as_json
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.plant.models import Site
from compliance.records import display, query_cache
from compliance.records.validation import YEARS
from compliance.tenancy.commands import add_organization_argument, organization_named
from compliance.tenancy.current import tenant


class Command(JobsCommand):
    help = "Print a site's annual emissions inventory, or write it as a workbook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_organization_argument(parser)
        parser.add_argument("--site", metavar="NAME", help="needed if the organization has several")
        parser.add_argument("--year", type=int, help="by default last year, unless the records are newer")
        parser.add_argument("--json", action="store_true", dest="in_json")
        parser.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx")

    def handle(
        self,
        *,
        org: str,
        site: str | None,
        year: int | None,
        in_json: bool,
        output: Path | None,
        **options: Any,
    ) -> None:
        if output:
            check_workbook_path(output)
        with tenant(organization_named(org)):
            chosen = _site_named(site)
            if year is not None and not YEARS[0] <= year <= chosen.today().year:
                raise CommandError(f"Give a year from {YEARS[0]} to {chosen.today().year}.")
            with in_this_process(backlog=True):
                updating.begin_the_month()  # No worker may be running to notice it.
            with query_cache.sharing():
                inventory = Inventory(chosen, year or usual_year(chosen))
                if output:
                    write_whole(output, workbook.content(inventory))
                told = [*_summary(inventory), *([f"Wrote {output}."] if output else [])]
                self.stdout.write(json.dumps(as_json(inventory), indent=1) if in_json else "\n".join(told))


def _site_named(name: str | None) -> Site:
    sites = list(Site.objects.all())
    chosen = [site for site in sites if name is None or site.name.casefold() == name.casefold()]
    if len(chosen) != 1:
        raise CommandError(f"Name one site with --site (known: {', '.join(map(str, sites)) or 'none'}).")
    return chosen[0]


def _summary(inventory: Inventory) -> list[str]:
    lines = [f"{inventory.site}, {inventory.year}. {NO_AGENCY_FORM}"]
    for name, total in (*inventory.totals.items(), *inventory.by_chemical.items()):
        mass = display.amount(total.emitted_kg, units.MASS, inventory.site.units)
        lines.append(f"{name}: {'at least ' if total.at_least else ''}{mass}")
    return lines + [f"Missing at {lack.subject} ({lack.when}): {lack.what}" for lack in inventory.in_doubt]
