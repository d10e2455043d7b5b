"""Seeing what a process change would do, applying it, and taking it back."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from calculations.jjj import process_changes as rule
from compliance.batch_vents import amendments, more_production, process_changes, proposals
from compliance.batch_vents.deadlines import duty_key
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, ProcessChange, SuspectedChange
from compliance.obligations.models import Obligation
from compliance.records import views
from compliance.records.changes import Change, Rejected, Stale, change
from compliance.records.forms import DayField
from compliance.records.kinds import Kind
from compliance.records.sections import Section, sections_of
from compliance.records.widgets import NumberFormField
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import WRITERS, MemberRequest

LEAD_TIME = timedelta(days=90)
"""Offered as a start-up, since it leaves time for any report that is due beforehand."""


def process_change_page(request: MemberRequest, process_change: ProcessChange) -> dict[str, Any]:
    sections: list[Section] = []

    def look(trial: process_changes.Trial) -> None:
        sections[:] = sections_of(trial)  # A trial may be made twice.

    outcome = process_changes.outcome_of(process_change, look)
    today = process_change.place.today()
    obligations = Obligation.objects.filter(
        origin_type=process_change._meta.label_lower, origin_id=process_change.pk
    )
    by_key = {obligation.key: obligation for obligation in obligations.select_related("source__site")}
    duties = [
        (effect, duty, by_key.get(duty_key(duty.kind, effect.vent_id, process_change.pk)))
        for effect, duty in outcome.duties
    ]
    advance = next((duty for _, duty, _ in duties if duty.kind is rule.Kind.ADVANCE_REPORT), None)
    notice = process_change.starts_on - advance.due if advance and advance.due else timedelta()
    # Once it is applied there is no trial, and the page keeps the record's own sections.
    return ({} if process_change.applied_at else {"sections": sections}) | {
        "outcome": outcome,
        "duties": duties,
        "regrouped": [effect for effect in outcome.effects if effect.before.status != effect.after.status],
        "today": today,
        "provisions": process_change.regulation[BatchVents].on(process_change.starts_on),
        "earliest_start": today + notice,
        "advance": advance,
        "withdrawn_only": bool(process_change.applied_at),  # It has no Void or Restore button.
        "proposals": [] if process_change.applied_at else process_change.proposals.all(),
        "choices": [] if process_change.retired_at else _choices(process_change),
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
        f"would be due when. It is kept as a process change, {vent.cites.determination}(i). Nothing else "
        "changes unless you apply it.",
    }
    return render(request, "forms/page.html", views.about(request, vent) | context)


class ApplyForm(forms.Form):
    reason = forms.CharField(required=False, max_length=500, help_text="Kept in the history.")
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


@views.form_view
def apply(request: MemberRequest, pk: int) -> HttpResponse:
    """Shows the edits and their outcome, and applies those or nothing."""
    request.actor.require(WRITERS)
    process_change, form = views.find(ProcessChange, pk), ApplyForm(views.posted(request))
    unseen = False
    if form.is_valid():
        try:
            with change(request.actor, reason=form.cleaned_data["reason"]) as edits:
                process_changes.apply(edits, process_change, seen=form.cleaned_data["seen"])
        except Rejected as rejected:
            form.add_error(None, str(rejected))
        except Stale:
            unseen = True
        else:
            return redirect(process_change)
    process_change = views.find(ProcessChange, pk)
    if process_change.applied_at:
        messages.info(request, "This process change has already been applied.")
        return redirect(process_change)
    context = views.about(request, process_change) | process_change_page(request, process_change)
    context |= {"form": form, "unseen": unseen}
    return render(request, "batch_vents/processchange_apply.html", context, status=409 if unseen else 200)


@views.form_view
def withdraw(request: MemberRequest, pk: int) -> HttpResponse:
    explanation = (
        "Every edit that it made is taken back: what it added is void, and what it took out of service "
        "returns. Its open duties leave the calendar. It stays in the history, and cannot be restored."
    )
    process_change = views.find(ProcessChange, pk)
    return _confirm(request, process_change, Change.retire, verb="Withdraw", explanation=explanation)


@views.form_view
def take_back(request: MemberRequest, pk: int, slug: str, record: int) -> HttpResponse:
    process_change = views.find(ProcessChange, pk)
    if (kind := amendments.dated_kinds().get(slug)) is None:
        raise Http404
    edited = views.find(kind.model, record)
    explanation = (
        f"The {kind.noun} {edited.full_name} is left as it would be without this process change. The "
        "vents and their duties follow."
    )
    act = partial(amendments.take_back, record=edited)
    return _confirm(request, process_change, act, verb="Amend", explanation=explanation)


def _confirm(
    request: MemberRequest,
    process_change: ProcessChange,
    act: Callable[[Change, ProcessChange], object],
    *,
    verb: str,
    explanation: str,
) -> HttpResponse:
    if process_change.has_started:
        explanation += " The change has started, so this is a correction and needs a reason."
    return views.confirm(request, process_change, act, verb=verb, explanation=explanation)


@require_POST
def record_suspected(request: MemberRequest, pk: int) -> HttpResponse:
    """Start a process change from a suspected one."""
    suspected_change = views.find(SuspectedChange, pk)
    with views.refusal_as_message(request), change(request.actor) as edits:
        process_change = process_changes.start_from(edits, suspected_change)
        return redirect(org_url("processchange-edit", pk=process_change.pk))
    return redirect(suspected_change)
