"""Every requirement of a source, and of its site's permits, for any days."""

from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.years import Span
from compliance.obligations.unreported import current_site_span, current_span
from compliance.plant.models import Site, Source
from compliance.records.forms import DayField
from compliance.requirements.assessing import assess
from compliance.requirements.model import Requirement, State
from compliance.requirements.sites import assess_site
from compliance.tenancy.roles import MemberRequest

REVERSED = "The first day is after the last."


class Assessed(NamedTuple):
    owner: Source | Site
    span: Span
    requirements: list[Requirement]


def assessed(
    owner: Source | Site, first_day: date | None = None, last_day: date | None = None, state: str = ""
) -> Assessed:
    """A day that is not given is the dashboard's."""
    usual = current_site_span(owner, last_day) if isinstance(owner, Site) else current_span(owner, last_day)
    span = Span(first_day or usual.start, max(usual.end, first_day or usual.end))
    every = assess_site(owner, span) if isinstance(owner, Site) else assess(owner, span)
    return Assessed(owner, span, [found for found in every if state in ("", found.state)])


class ChoiceForm(forms.Form):
    source: "forms.ModelChoiceField[Source]" = forms.ModelChoiceField(
        None, label="Affected source", empty_label=None, required=False
    )
    first_day = DayField(required=False)
    last_day = DayField(required=False)
    state = forms.ChoiceField(label="Status", required=False, choices=[("", "Any"), *State.choices])

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["source"].queryset = Source.objects.select_related("site")  # type: ignore[attr-defined]

    def clean(self) -> None:
        first, last = (self.cleaned_data.get(name) for name in ("first_day", "last_day"))
        if first and last and first > last:
            self.add_error("first_day", REVERSED)


@require_safe
def requirements_page(request: MemberRequest) -> HttpResponse:
    form, shown, permits = ChoiceForm(request.GET), [], None
    if form.is_valid() and (source := form.cleaned_data.pop("source") or Source.objects.first()):
        shown = [assessed(source, **form.cleaned_data)]
        permits = assessed(source.site, **form.cleaned_data)
    return render(request, "requirements/page.html", {"form": form, "assessed": shown, "permits": permits})
