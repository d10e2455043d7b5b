"""Proposing a process change's edits, seeing what they would do, and applying them."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calculations.jjj import process_changes as rule
from compliance.batch_vents import more_production, process_changes, proposals
from compliance.batch_vents.models import BatchVent, ProcessChange, ProposedEdit, SuspectedChange
from compliance.obligations.models import Obligation
from compliance.records import views
from compliance.records.changes import Rejected, change
from compliance.records.forms import DayField, Editor
from compliance.records.guide.breadcrumbs import lineage
from compliance.records.kinds import Kind
from compliance.records.sections import Section, sections_of
from compliance.records.widgets import NumberFormField
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import WRITERS, MemberRequest

LEAD_TIME = timedelta(days=90)
"""Offered as a start-up, since it leaves time for any report that is due beforehand."""


def process_change_page(request: MemberRequest, process_change: ProcessChange) -> dict[str, Any]:
    sections: list[Section] = []
    outcome = process_changes.outcome_of(process_change, lambda trial: sections.extend(sections_of(trial)))
    today = process_change.place.today()
    obligations = Obligation.objects.filter(
        origin_type=process_change._meta.label_lower, origin_id=process_change.pk
    )
    by_key = {each.key: each for each in obligations.select_related("source__site")}
    duties = [
        (effect, duty, by_key.get(process_changes.duty_key(duty.kind, effect.vent_id, process_change.pk)))
        for effect, duty in outcome.duties
    ]
    return {
        "outcome": outcome,
        "sections": sections,
        "duties": duties,
        "regrouped": [each for each in outcome.effects if each.before.status != each.after.status],
        "today": today,
        "earliest_start": today + timedelta(days=rule.ADVANCE_REPORT_DAYS - rule.COMPLIANCE_DAYS),
        "advance": next((duty for _, duty, _ in duties if duty.kind is rule.Kind.ADVANCE_REPORT), None),
        "proposals": process_change.proposals.all(),
        "choices": [] if process_change.is_final else _choices(process_change),
    }


def _choices(process_change: ProcessChange) -> list[tuple[Kind, list[tuple[int, str]], bool]]:
    """For each kind that can be changed: its records at this source, and whether one can be added."""
    choices = []
    for kind in proposals.changeable_kinds().values():
        path = kind.model.path_to_place().removesuffix("__site")
        here = Q(**{path: process_change.source_id}) if path else Q()
        names = kind.model.full_names(kind.queryset().filter(here, retired_at=None))
        choices.append((kind, names, kind.model in proposals.ADDABLE))
    return choices


class MoreProductionForm(forms.Form):
    percent = NumberFormField(
        label="Increase, in percent",
        initial=20,
        min_value=more_production.LEAST_PERCENT,
        max_value=more_production.MOST_PERCENT,
    )
    starts_on = DayField(label="Start-up", help_text="The day it would begin. Every deadline counts from it.")
    whole_process_unit = forms.BooleanField(required=False)


@views.form_view
def try_more_production(request: MemberRequest, pk: int) -> HttpResponse:
    request.actor.require(WRITERS)
    vent = views.find(BatchVent, pk)
    operation = vent.unit_operation
    form = MoreProductionForm(views.posted(request), initial={"starts_on": vent.place.today() + LEAD_TIME})
    form.fields["whole_process_unit"].label = f"At all of {operation.process_unit}, not only {operation}"
    if form.is_valid():
        try:
            with change(request.actor) as edits:
                return redirect(more_production.try_more(edits, vent, **form.cleaned_data))
        except Rejected as rejected:
            form.add_error(None, str(rejected))
    context = {
        "form": form,
        "title": f"Try more production at {vent}",
        "verb": "Show what would follow",
        "explanation": f"See the group of each vent on {operation} with more batches a year, and what "
        "would be due when. It is kept as a process change, §63.1323(i). Nothing else changes unless you "
        "apply it.",
    }
    return render(request, "forms/page.html", views.about(request, vent) | context)


@require_safe
def choose(request: MemberRequest, pk: int) -> HttpResponse:
    """Turn the page's choice, "recipes/3" or "episodes/", into the form for it."""
    slug, _, record = request.GET.get("record", "").partition("/")
    process_change = views.find(ProcessChange, pk)
    if slug not in proposals.changeable_kinds():
        return redirect(process_change)
    target = {"record": int(record)} if record.isdecimal() and len(record) < 19 else {}
    return redirect(org_url("processchange-propose", pk=pk, slug=slug, **target))


@views.form_view
def propose(request: MemberRequest, pk: int, slug: str, record: int | None = None) -> HttpResponse:
    """A record's own form, whose Save proposes the edit and leaves the record as it is."""
    from compliance.records.serializers import differing_values  # DRF would slow the start of every command.

    request.actor.require(WRITERS)
    process_change = views.find(ProcessChange, pk)
    if (kind := proposals.changeable_kinds().get(slug)) is None:
        raise Http404
    stored = views.find(kind.model, record) if record else None
    draft = views.find(kind.model, record) if record else kind.model()
    parts: dict[str, Any] = {}
    earlier = process_change.proposals.filter(record_type=slug, record_id=record).first() if record else None
    if earlier and earlier.values:
        with suppress(Rejected):
            draft, parts = proposals.filled(earlier)
    editor = Editor(draft, views.posted(request), parts=parts)
    retiring = "retire" in request.POST
    if request.method == "POST" and (editor.is_valid() or retiring):
        try:
            with change(request.actor) as edits:
                values = None if retiring else differing_values(draft, editor.parts(), stored)
                proposals.propose(edits, process_change, kind, stored, values)
        except Rejected as rejected:
            editor.show(rejected)
        else:
            return redirect(process_change)
    context = {
        "kind": kind,
        "record": draft,
        "editor": editor,
        "title": f"Propose a change to {stored}" if stored else f"Propose to add {kind.noun}",
        "proposing": process_change,
        "crumbs": list(lineage(process_change)),
    }
    return render(request, views.templates_for(kind, "form"), context)


@require_POST
def withdraw(request: MemberRequest, pk: int) -> HttpResponse:
    proposal = views.find(ProposedEdit, pk)
    try:
        with change(request.actor) as edits:
            edits.retire(proposal)
    except Rejected as rejected:
        messages.error(request, str(rejected))
    return redirect(proposal.process_change)


@views.form_view
def apply(request: MemberRequest, pk: int) -> HttpResponse:
    explanation = (
        "The proposed edits are made, the vents are redetermined from the start-up date, and the duties go "
        "on the calendar. This cannot be undone, except by another process change."
    )
    return views.confirm(
        request, views.find(ProcessChange, pk), process_changes.apply, verb="Apply", explanation=explanation
    )


@require_POST
def record_suspected(request: MemberRequest, pk: int) -> HttpResponse:
    """Start a process change from a suspected one."""
    suspicion = views.find(SuspectedChange, pk)
    try:
        with change(request.actor) as edits:
            process_change = process_changes.start_from(edits, suspicion)
    except Rejected as rejected:
        messages.error(request, str(rejected))
        return redirect(suspicion)
    return redirect(org_url("processchange-edit", pk=process_change.pk))
