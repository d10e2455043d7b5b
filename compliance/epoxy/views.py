"""The compliance page of a source, and what the pages of its records add."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.days import Days
from calculations.epoxy.standards import KG_PER_LB
from calculations.years import long_date
from compliance.audit import provenance
from compliance.control import upsets
from compliance.control.models import Level
from compliance.epoxy import demonstrations, stack_tests
from compliance.epoxy.features import ResinStandards
from compliance.epoxy.models import (
    ComplianceBasis,
    Demonstration,
    ExcursionAccount,
    ResinPoint,
    StackRun,
    StackTest,
)
from compliance.epoxy.models.sources import RESINS
from compliance.epoxy.models.stack_tests import HAP_TESTS
from compliance.epoxy.source_records import compliance_url, records_of
from compliance.epoxy.standards import Standard, Standards
from compliance.epoxy.status import SourceStatus, judging
from compliance.monitoring.models import Excursion
from compliance.obligations import dashboard
from compliance.plant.models import Source
from compliance.records import query_cache, regulations, sections, views
from compliance.records.forms import DayField
from compliance.records.kinds import add_url, kind_of
from compliance.records.menu import Link
from compliance.requirements.assessing import latest_day
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest


class DayForm(forms.Form):
    on = DayField(label="Status on", required=False)


def resin_source(pk: int) -> Source:
    source: Source = views.find(Source, pk)
    if not source.regulation.has(ResinStandards):
        raise Http404("This source is not under subpart W.")
    return source


def _status(source: Source, day: date | None = None) -> SourceStatus:
    return SourceStatus(source, day or latest_day(source))


@require_safe
@query_cache.sharing()
def overview_page(request: MemberRequest) -> HttpResponse:
    sources = Source.objects.filter(rule__in=regulations.having(ResinStandards))
    statuses = [_status(source) for source in sources.select_related("site")]
    return render(request, "epoxy/overview.html", {"statuses": statuses})


@require_safe
@query_cache.sharing()
def compliance_page(request: MemberRequest, pk: int) -> HttpResponse:
    source, form = resin_source(pk), DayForm(request.GET)
    status = _status(source, form.cleaned_data["on"] if form.is_valid() else None)
    context: dict[str, Any] = {
        "source": source,
        "status": status,
        "form": form,
        "is_today": status.on == source.place.today(),
        "may_edit": request.actor.may_write and not source.retired_at,
        "back": urlencode({"next": request.path}),
        "crumbs": [Link("Resin compliance", org_url("resin-compliance"))],
    }
    if standards := status.standards:
        options = (
            standard
            for standard in standards.listed
            if standard.required or standard.key in standards.open_to_it
        )
        context |= {
            "standards": standards,
            "resin": RESINS[standards.snapshot.resin],
            "options": [_standard_row(standard, status) for standard in options],
            "coming": [_standard_row(standard, status) for standard in standards.coming],
            "de_minimis": [row for row in standards.points if row.figures["de_minimis"]],
            "recipes": [_recipe_row(recipe, status) for recipe in standards.demonstration.inputs["recipes"]],
            "retests": list(standards.retests()),
        }
    return render(request, "epoxy/compliance.html", context)


def _standard_row(standard: Standard, status: SourceStatus) -> dict[str, Any]:
    remedies = (requirement.remedy for requirement in judging(standard, status.requirements, Days(status.on)))
    state = status.state_of(standard) if status.is_judged else None
    return {"standard": standard, "state": state, "remedy": next(filter(None, remedies), None)}


def _recipe_row(recipe: dict[str, Any], status: SourceStatus) -> dict[str, Any]:
    kg = recipe.get("product_kg_per_batch")
    return recipe | {"product_lb": kg and kg / KG_PER_LB, "logged": status.logged[recipe["id"]]}


@views.form_view
def confirm_page(request: MemberRequest, pk: int) -> HttpResponse:
    basis = views.find(ComplianceBasis, pk)
    explanation = (
        f"This says that the points and production of {basis.source} are on record as they were on "
        f"{long_date(basis.source.records_start)}. An edit with no date then counts from its own day, and "
        "reports can be certified. It cannot be undone."
    )
    return views.confirm(
        request, basis, demonstrations.confirm, verb="Confirm", explanation=explanation, dated=False
    )


def point_page(request: MemberRequest, point: ResinPoint) -> dict[str, Any]:
    status = _status(point.source)
    context = {"status": status, "compliance_url": compliance_url(point.source_id)}
    standards = status.standards
    if not (standards and (row := standards.row_of(point.pk))):
        return context
    steps = [step for step in standards.demonstration.trace if step.get("key") == f"point:{point.pk}"]
    return context | {"row": row, "steps": steps, "findings": standards.findings_at(row.point)}


def test_page(request: MemberRequest, test: StackTest) -> dict[str, Any]:
    levels, basis = [], demonstrations.basis_of(test.point.source)
    for found in stack_tests.established([test.pk]):
        proposal = {
            "parameter": found.parameter.pk,
            "unit_operation": found.unit_operation(basis.resin if basis else None, test.starts_on) or "",
            "value": found.level,
            "rationale": f"Established by “{test}” of {test.point}, {found.result.trace[0].citation}.",
            "effective_on": test.completed_on or "",
            "next": request.path,
        }
        levels.append((found, found.result.as_json()["trace"], add_url(Level, **proposal)))
    result = stack_tests.result_of(test)
    spoiling = records_of(test.point.source).upsets_during(test)
    upset = upsets.explanation(test.point.source, spoiling) if spoiling else ""
    return {"result": result, "steps": result.as_json()["trace"], "levels": levels, "upset": upset}


def demonstration_page(request: MemberRequest, demonstration: Demonstration) -> dict[str, Any]:
    return {
        "standards": Standards(demonstration, demonstration.effective_on),
        "point": provenance.point_of(demonstration),
        "inputs": provenance.inputs_of(demonstration),
        "compliance_url": compliance_url(demonstration.source_id),
    }


def proposed_test(request: MemberRequest) -> dict[str, Any]:
    point = getattr(views.blank(request, kind_of(StackTest)), "point", None)
    return {"type": request.GET.get("type") or HAP_TESTS.get(point.type if point else "")}


def proposed_run(request: MemberRequest) -> dict[str, Any]:
    if not (test := getattr(views.blank(request, kind_of(StackRun)), "test", None)):
        return {}
    return {"type": test.type, "name": f"Run {StackRun.objects.filter(test=test).count() + 1}"}


def on_the_source(source: Source) -> sections.Section | None:
    if not source.regulation.has(ResinStandards):
        return None
    return sections.Section("epoxy/source.html", {"statuses": [_status(source)]})


def on_an_excursion(excursion: Excursion) -> sections.Section | None:
    if not excursion.regulation.has(ResinStandards):
        return None
    account = ExcursionAccount.objects.filter(device=excursion.device_id, day=excursion.day).first()
    return sections.Section("epoxy/excursion.html", {"account": account})


def panel(sources: Sequence[Source]) -> dashboard.Panel:
    statuses = [_status(source) for source in sources]
    points = sum(len(status.standards.points) for status in statuses if status.standards)
    busy = any(status.recalculating for status in statuses)
    return dashboard.Panel("epoxy/panel.html", {"statuses": statuses}, [], points, busy)
