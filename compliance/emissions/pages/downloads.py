"""Handing over the workbook. The worker makes one with many batches."""

from collections.abc import Mapping
from datetime import date
from typing import IO

from django.http import HttpResponse
from django.shortcuts import redirect

from calculations.years import Span
from compliance.accounts.access import reads_only
from compliance.emissions import choosing
from compliance.emissions.pages import asking, workbook
from compliance.history import files
from compliance.jobs import downloads
from compliance.plant.models import Site
from compliance.production.models import Batch
from compliance.records import workbooks
from compliance.records.views import form_view
from compliance.tenancy.roles import Actor, MemberRequest

MOST_BATCHES_AT_ONCE = 5_000


def is_long(site: Site, span: Span) -> bool:
    batches = Batch.objects.filter(unit_operation__process_unit__source__site=site, day__range=span)
    return batches.order_by()[MOST_BATCHES_AT_ONCE:].exists()


def response(spans: Mapping[Site, Span]) -> HttpResponse:
    return files.download(workbook.content(spans), workbook.name_of(spans), workbooks.CONTENT_TYPE)


@reads_only
@form_view
def download(request: MemberRequest) -> HttpResponse:
    _, site = choosing.site_asked(request)
    spans = {site: asking.months(request, site)} if site else {}
    if site and request.method == "POST":
        days, title = [day.isoformat() for day in spans[site]], f"Emissions of {site}"[:100]
        return redirect(downloads.ask(request.actor, title, prepare, site=site.pk, days=days))
    return response(spans)


def prepare(*, download: int, site: int, days: list[str]) -> None:
    spans = {Site.everything.get(pk=site): Span(*map(date.fromisoformat, days))}

    def write(actor: Actor, output: IO[bytes]) -> str:
        output.write(workbook.content(spans))
        return workbook.name_of(spans)

    downloads.fill(download, write)
