"""The annual inventory's page, its download and its API."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from calculations import units
from compliance.emissions import choosing
from compliance.emissions.inventory import workbook
from compliance.emissions.inventory.figures import NO_AGENCY_FORM, Inventory, usual_year
from compliance.emissions.inventory.serializers import AnnualInventory, as_json
from compliance.emissions.lines import Total
from compliance.emissions.pollutants import HAP, VOC
from compliance.history import files
from compliance.plant.models import Site
from compliance.records import query_cache, views, workbooks
from compliance.records.api import valid_query
from compliance.records.rest.endpoints import A_FILE, endpoint
from compliance.records.serializers import Strict
from compliance.records.validation import YEARS
from compliance.tenancy.roles import MemberRequest


class InventoryYear(Strict):
    year = serializers.IntegerField(
        required=False,
        min_value=YEARS[0],
        help_text="If left out, last year, unless the records are newer.",
    )


def _asked_of_the_api(request: Request, pk: int) -> Inventory:
    site = views.find(Site, pk)
    year = valid_query(InventoryYear, request).validated_data.get("year") or usual_year(site)
    if year > site.today().year:
        raise ValidationError({"year": "This year has not begun."})
    return Inventory(site, year)


def _asked_of_a_page(request: MemberRequest, site: Site) -> Inventory:
    years = {str(year): year for year in range(YEARS[0], site.today().year + 1)}
    if not (year := years.get(request.GET.get("year") or str(usual_year(site)))):
        raise Http404
    return Inventory(site, year)


def _download(inventory: Inventory) -> HttpResponse:
    return files.download(workbook.content(inventory), workbook.name_of(inventory), workbooks.CONTENT_TYPE)


@require_safe
@query_cache.sharing()
def page(request: MemberRequest) -> HttpResponse:
    sites, site = choosing.site_asked(request)
    if not site:
        return render(request, "emissions/inventory.html")
    inventory = _asked_of_a_page(request, site)
    by_point = [inventory.ledger.by("point", pollutant) for pollutant in (HAP, VOC)]
    by_stack = [inventory.by_stack(pollutant) for pollutant in (HAP, VOC)]
    first_year = min([inventory.year, *(point.records_start.year for point in inventory.ledger.points)])
    context = {
        "inventory": inventory,
        "site": site,
        "sites": sites,
        "years": range(site.today().year, first_year - 1, -1),
        "notice": NO_AGENCY_FORM,
        "totals": inventory.totals.items(),
        "processes": [
            (point, inventory.codes(point), [own[point] for own in by_point]) for point in inventory.points
        ],
        "stacks": [
            (stack, [own.get(stack, Total()) for own in by_stack]) for stack in by_stack[0] | by_stack[1]
        ],
        "tri": [
            (
                row,
                inventory.cas(row.substance),
                [(units.MASS.from_base(kg, "lb"), code) for kg, code in (row.fugitive, row.stack)],
            )
            for row in inventory.tri
        ],
    }
    return render(request, "emissions/inventory.html", context)


@require_safe
@query_cache.sharing()
def download(request: MemberRequest, pk: int) -> HttpResponse:
    return _download(_asked_of_a_page(request, views.find(Site, pk)))


@endpoint("GET", parameters=[InventoryYear], responses=AnnualInventory)
def api_figures(request: Request, pk: int) -> Response:
    """A site's calendar year by process, release point and chemical, with TRI's pounds and the gaps."""
    with query_cache.sharing():
        return Response(as_json(_asked_of_the_api(request, pk)))


@endpoint("GET", parameters=[InventoryYear], responses=A_FILE)
def api_workbook(request: Request, pk: int) -> HttpResponse:
    """The annual inventory as a workbook."""
    with query_cache.sharing():
        return _download(_asked_of_the_api(request, pk))
