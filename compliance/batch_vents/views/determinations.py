"""A determination with its inputs as they stood, and two determinations side by side."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from compliance.audit import provenance
from compliance.audit.calculated import WORKINGS
from compliance.batch_vents import comparing, determinations
from compliance.batch_vents.models import Determination
from compliance.batch_vents.views.vents import why
from compliance.records import events, views
from compliance.records.history_filters import LARGEST_NUMBER
from compliance.tenancy.roles import MemberRequest

EDITS_SHOWN = 200


def determination_page(request: MemberRequest, determination: Determination) -> dict[str, Any]:
    own = Determination.everything.filter(vent=determination.vent_id).only("effective_on")
    in_force = determinations.in_force(
        determinations.histories([determination.vent])[determination.vent_id], determination.effective_on
    )
    return {
        "why": why(determination),
        "superseded_by": in_force if in_force != determination else None,
        "previous": own.filter(pk__lt=determination.pk).first(),
        "point": provenance.point_of(determination),
        "inputs": provenance.inputs_of(determination),
    }


class CompareForm(forms.Form):
    other = forms.IntegerField(
        label="Compare with determination number", min_value=1, max_value=LARGEST_NUMBER
    )

    def clean_other(self) -> int:
        if not Determination.everything.filter(pk=(key := self.cleaned_data["other"])).exists():
            raise forms.ValidationError(f"There is no determination {key}.")
        return int(key)


@require_safe
def compare_page(request: MemberRequest, pk: int) -> HttpResponse:
    determination = views.find(Determination, pk)
    form = CompareForm(request.GET or None)
    context = views.about(request, determination) | {"form": form}
    if form.is_valid():
        pair = determination, views.find(Determination, form.cleaned_data["other"])
        first, second = sorted(pair, key=lambda determination: determination.pk)
        edits = provenance.edits_between(first, second).page(EDITS_SHOWN)
        context |= {
            "pair": [first, second],
            "figures": comparing.figures(first, second),
            "inputs": list(provenance.input_differences(first, second)),
            "events": events.told(edits.entries, second.place.zone),
            "earlier_edits": edits.older,
        }
    else:
        others = Determination.everything.exclude(pk=pk).select_related(
            "vent__unit_operation__process_unit__source"
        )
        others = others.defer(*WORKINGS, "records")
        context["choices"] = {
            f"Of {determination.vent}": others.filter(vent=determination.vent)[: views.PAGE_SIZE],
            "The latest of other vents": others.exclude(vent=determination.vent)[: views.PAGE_SIZE],
        }
    return render(request, "batch_vents/determination_compare.html", context)
