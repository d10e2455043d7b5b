"""The ledger, and the grid for one month."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from calculations.jjj.averaging.periods import month_name
from calculations.years import DAY, Span
from compliance.averaging import charts
from compliance.averaging.grid import COLUMNS, Grid
from compliance.averaging.ledger import Ledger, Period
from compliance.averaging.models import AveragingEntry, AveragingPlan
from compliance.averaging.plan_records import PlanRecords
from compliance.jobs import queue
from compliance.records import confirming, events, grids, timeline, views
from compliance.records.forms import DayField, WhyForm, errors_of
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest


class YearForm(forms.Form):
    year = DayField(required=False)


def _frame(request: MemberRequest, plan: AveragingPlan) -> dict[str, Any]:
    return views.about(request, plan) | {"busy": bool(queue.unfinished([plan]))}


def _year(request: MemberRequest, ledger: Ledger) -> Period:
    """The year that holds the day asked for; otherwise the one with the latest month that has ended."""
    asked = YearForm(request.GET)
    latest = [ledger.present, *(month.start for month in ledger.plan.months_ended())][-1]
    year = ledger.year((asked.cleaned_data["year"] if asked.is_valid() else None) or latest)
    if year.span not in ledger.years:
        raise Http404
    return year


@require_safe
def ledger_page(request: MemberRequest, pk: int) -> HttpResponse:
    ledger = Ledger(plan := views.find(AveragingPlan, pk))
    year = _year(request, ledger)
    quarters = ledger.quarters_of(year.span)
    context = {
        "ledger": ledger,
        "year": year,
        "quarters": quarters,
        "findings": [finding for period in (*quarters, year) for finding in period.findings],
        "steps": [step for period in (*quarters, year) for step in period.working],
        "points": year.by_point(),
    }
    return render(request, "averaging/ledger.html", _frame(request, plan) | context)


@require_safe
def chart(request: MemberRequest, pk: int, name: str) -> HttpResponse:
    ledger = Ledger(views.find(AveragingPlan, pk))
    year = _year(request, ledger)
    if name not in ("quarters", "year") or not year.begun:
        raise Http404
    svg = charts.year(year) if name == "year" else charts.quarters(ledger.quarters_of(year.span))
    return HttpResponse(svg, content_type="image/svg+xml")


def month_containing(plan: AveragingPlan, day: date) -> Span:
    if not (month := next((month for month in plan.months_ended() if month.holds(day)), None)):
        raise Http404("No month of this average that has ended holds this day.")
    return month


@views.form_view
def month_page(request: MemberRequest, pk: int, day: date) -> HttpResponse:
    plan = views.find(AveragingPlan, pk)
    span, data = month_containing(plan, day), views.posted(request)
    grid, why, conflict = Grid(PlanRecords(plan), span, data), WhyForm(AveragingEntry(), data), []
    context: dict[str, Any] = {}
    if data is not None and all([grid.is_valid(), why.is_valid()]):
        if stale := grid.accept_stale():
            theirs = [timeline.own_entries(row.form.instance).first() for row in stale if row.was_stored]
            conflict = events.told(filter(None, theirs), plan.place.zone)
            grid.problems += [
                f"The entry of {row.point} was retired meanwhile." for row in stale if not row.was_stored
            ]
        elif _saved(request, grid, why, context):
            messages.success(request, f"Saved {month_name(span)}.")
            return redirect(plan.month_url(span))
    ledger = Ledger(plan)
    before, month, after = (
        next(iter(ledger.months(plan.calendar.containing(day))), None)
        for day in (span.start - DAY, span.start, span.end + DAY)
    )
    context |= {
        "month": month,
        "before": before,
        "after": after,
        "periods": [ledger.quarter(span.start), ledger.year(span.start)],
        "ledger_url": f"{org_url('averagingplan-ledger', pk=plan.pk)}?year={span.start}",
        "grid": grid,
        "columns": COLUMNS,
        "why": why,
        "errors": grid.errors + (errors_of(why) if why.is_bound else []),
        "conflict": conflict,
    }
    return render(
        request, "averaging/month.html", _frame(request, plan) | context, status=409 if conflict else 200
    )


def _saved(request: MemberRequest, grid: Grid, why: WhyForm, context: dict[str, Any]) -> bool:
    return grids.saved(grid, lambda: confirming.save_all(request, grid.entries, **why.details()), context)
