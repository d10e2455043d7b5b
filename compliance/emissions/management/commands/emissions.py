import json
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from calculations import units
from compliance.config.commands import check_workbook_path, write_whole
from compliance.emissions import closing, listing, updating
from compliance.emissions.lines import Total, month_of
from compliance.emissions.pages import workbook
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.totals import Ledger
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.plant.models import Site
from compliance.records import display, query_cache
from compliance.records.current import current
from compliance.tenancy.commands import add_organization_argument, organization_named
from compliance.tenancy.current import tenant


def month(text: str) -> date:
    try:
        return listing.month_in(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


class Command(JobsCommand):
    help = "Print what each site emitted, by month, point and chemical, or write it as a workbook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_organization_argument(parser)
        months: dict[str, Any] = {"type": month, "metavar": "YYYY-MM"}
        parser.add_argument("--from", dest="first", help="by default, 11 months before the last", **months)
        parser.add_argument("--to", dest="last", help="by default, the running month", **months)
        parser.add_argument("--json", action="store_true", dest="as_json")
        parser.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx", help="write a workbook")

    def handle(
        self,
        *,
        org: str,
        first: date | None,
        last: date | None,
        as_json: bool,
        output: Path | None,
        **options: Any,
    ) -> None:
        if output:
            check_workbook_path(output)
        with tenant(organization_named(org)):
            with in_this_process(backlog=True):
                updating.begin_the_month()  # No worker may be running to notice it.
            with query_cache.sharing():
                try:
                    spans = {site: listing.months_asked(site, first, last) for site in current(Site)}
                except ValueError as error:
                    raise CommandError(str(error)) from None
                if output:
                    write_whole(output, workbook.content(spans))
                    if not as_json:
                        self.stdout.write(f"Wrote {output}.")
                        return
                ledgers = [Ledger(site, span) for site, span in spans.items()]
                if as_json:
                    self.stdout.write(
                        json.dumps([row for own in ledgers for row in listing.rows(own)], indent=1)
                    )
                else:
                    lines = (line for own in ledgers if own.points for line in _text(own))
                    self.stdout.write("\n".join(lines) or "There are no emission points.")


def _text(ledger: Ledger) -> Iterator[str]:
    def told(total: Total) -> str:
        mass = display.amount(total.emitted_kg, units.MASS, ledger.site.units)
        if total.unshown_kg:
            unshown = display.amount(total.unshown_kg, units.MASS, ledger.site.units)
            mass += f" ({unshown} of it is a worst case, or control that is not shown)"
        return f"at least {mass}" if total.at_least else mass

    def both(*within: Any) -> str:
        return "; ".join(f"{pollutant} {told(ledger.total(pollutant, *within))}" for pollutant in (HAP, VOC))

    closed, restated = closing.closings(ledger), closing.restatements(ledger)
    yield f"{ledger.site}, {ledger.span}: {both()}"
    for first in ledger.months:
        days, status = (
            month_of(first),
            " (restated)" if first in restated else " (closed)" * (first in closed),
        )
        yield f"{first:%B %Y}{status}: {both(days)}"
        for point in ledger.points:
            if chemicals := ledger.by_chemical(days, [point]):
                yield f"  {point}: " + "; ".join(f"{name} {told(total)}" for name, total in chemicals.items())
            yield from (f"  {point}: missing. {gap.what}" for gap in ledger.gaps(days, [point]))
