"""The pages of a permit, a limit and a site's place among major sources."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.years import Span
from compliance.permits import charts, major_source, status, terms
from compliance.permits.coverage import Coverage
from compliance.permits.models import Condition, Permit, PermitLimit
from compliance.permits.site_emissions import SiteEmissions
from compliance.plant.models import Site
from compliance.records import query_cache, views
from compliance.records.current import current
from compliance.tenancy.roles import MemberRequest


@require_safe
def overview(request: MemberRequest) -> HttpResponse:
    with query_cache.sharing():
        sites = [(site, current(Permit, site=site), status.statuses(site)) for site in current(Site)]
    busy = any(own.reading.is_stale for *_, statuses in sites for own in statuses)
    return render(request, "permits/overview.html", {"sites": sites, "busy": busy})


def at_the_only_site(request: MemberRequest) -> dict[str, Any]:
    sites = Site.objects.values_list("pk", flat=True)[:2]
    return {"site": sites[0]} if len(sites) == 1 else {}


def numbered_as_asked(request: MemberRequest) -> dict[str, Any]:
    return {"name": request.GET.get("name", "")}


def of_the_point_asked(request: MemberRequest) -> dict[str, Any]:
    return at_the_only_site(request) | {"point": request.GET.get("point", "")}


def permit_page(request: MemberRequest, permit: Permit) -> dict[str, Any]:
    today = permit.site.today()
    with query_cache.sharing():
        in_force = [] if permit.retired_at else terms.of(permit, Span(today, today))
        own = {limit for term in in_force for limit in term.limits}
        statuses = [found for found in status.statuses(permit.site) if found.limit in own] if own else []
    return {"statuses": statuses, "unworded": [term.number for term in in_force if not term.condition]}


def _covered(limit: PermitLimit) -> Coverage:
    return Coverage(SiteEmissions(limit.site, status.last_twelve_months(limit.site.today())), limit)


def limit_page(request: MemberRequest, limit: PermitLimit) -> dict[str, Any]:
    with query_cache.sharing():
        if not (found := status.status_of(_covered(limit), limit.site.today())):
            return {}
        conditions = filter(limit.is_under, current(Condition, permit__site=limit.site))
        return {
            "status": found,
            "last_day": found.last_day_of_the_period,
            "conditions": [condition for condition in conditions if condition.span.holds(found.on)],
            "calculation": [step.as_json() for step in found.reading.trace],
        }


@require_safe
def chart(request: MemberRequest, pk: int) -> HttpResponse:
    with query_cache.sharing():
        coverage = _covered(views.find(PermitLimit, pk))
        if not (found := status.status_of(coverage, coverage.emissions.today)):
            raise Http404
        svg = charts.against_the_limit(status.readings(coverage, coverage.emissions.span), found.forecast)
    return HttpResponse(svg, content_type="image/svg+xml")


@require_safe
def major_source_page(request: MemberRequest, pk: int) -> HttpResponse:
    site = views.find(Site, pk)
    with query_cache.sharing():
        comparison = major_source.compared(site, site.today())
    context = {"site": site, "comparison": comparison, "capacities": comparison.potential.capacities}
    return render(request, "permits/major_source.html", context)
