"""The page on which a month's hours, throughputs and amounts are entered."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from calculations.jjj.averaging.periods import month_name
from calculations.years import DAY
from compliance.emissions import choosing, points
from compliance.emissions.lines import last_complete_month, month_of
from compliance.emissions.site_points import provider
from compliance.emissions.site_points.grid import Grid
from compliance.emissions.site_points.models import OperatingMonth, OtherSource
from compliance.emissions.site_points.setups import Lacking
from compliance.emissions.site_points.site_records import Occasion, SiteRecords
from compliance.emissions.site_points.usage import month_url
from compliance.records import confirming, grids, query_cache, views
from compliance.records.changes import change
from compliance.records.dates.days import Day
from compliance.records.forms import WhyForm, errors_of
from compliance.tenancy.roles import WRITERS, MemberRequest


@views.form_view
def month_page(request: MemberRequest) -> HttpResponse:
    sites, site = choosing.site_asked(request)
    if not site:
        return render(request, "emissions/monthly_operation.html")
    latest, data = last_complete_month(site.today()), views.posted(request)
    month = month_of(min(views.day_asked(request.GET.get("month")) or latest, latest))
    with query_cache.sharing():
        grid = Grid(site, month, data)
    why, context = WhyForm(OperatingMonth(), data), dict[str, Any]()
    if data is not None:
        request.actor.require(WRITERS)
        if all([grid.is_valid(), why.is_valid()]) and _saved(request, grid, why, context):
            messages.success(request, f"Saved {month_name(month)}.")
            return redirect(month_url(site, month))
    asked = {name for row in grid.rows for name in row.operation.names}
    context |= {
        "site": site,
        "sites": [(other, month_url(other, month)) for other in sites],
        "month": month_name(month),
        "before": month_url(site, month_of(month.start - DAY)) if grid.rows else "",
        "after": month_url(site, month_of(month.end + DAY)) if month.start < latest else "",
        "grid": grid,
        "asks_for_lost_hours": "uncontrolled_hours" in asked,
        "may_edit": request.actor.role in WRITERS,
        "why": why,
        "errors": grid.errors + errors_of(why),
    }
    return render(request, "emissions/monthly_operation.html", context)


@query_cache.sharing()
def other_source_page(request: MemberRequest, source: OtherSource) -> dict[str, Any]:
    """How its emissions are found today, or what is lacking for that."""
    site, today = source.site, source.site.today()
    if not (point := next((point for point in points.at(site) if point.record == source), None)):
        return {}
    records = SiteRecords(site)
    setup = provider.setup_of(Occasion(records, point, Day(min(today, source.days.end), records.shelf)))
    url = month_url(site, month_of(last_complete_month(today)))
    return {"lacking" if isinstance(setup, Lacking) else "setup": setup, "month_url": url}


def _saved(request: MemberRequest, grid: Grid, why: WhyForm, context: dict[str, Any]) -> bool:
    def save() -> None:
        with change(request.actor, **why.details()) as edits:
            grid.save(edits)

    def save_if_confirmed() -> None:
        with confirming.confirmed(request, save):
            save()

    return grids.saved(grid, save_if_confirmed, context)
