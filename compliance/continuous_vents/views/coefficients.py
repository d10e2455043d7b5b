"""The coefficients in use, and the form that replaces a row of them."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.part65 import coefficients
from compliance.continuous_vents.models import TreCoefficients
from compliance.continuous_vents.models.constants import LETTERS
from compliance.records.kinds import kind_of
from compliance.tenancy.roles import MemberRequest


@require_safe
def table(request: MemberRequest) -> HttpResponse:
    kind, replaced = kind_of(TreCoefficients), {each.row: each for each in TreCoefficients.objects.all()}
    rows = []
    for key, row in coefficients.rows().items():
        values = replaced[key].values if key in replaced else row.values
        cells = [f"{values[letter]:.10g}" if letter in values else "" for letter in LETTERS]
        rows.append({"row": row, "cells": cells, "replacement": replaced.get(key)})
    context = {
        "kind": kind,
        "letters": LETTERS,
        "rows": rows,
        "may_replace": request.actor.role in kind.writers,
    }
    return render(request, "continuous_vents/coefficients.html", context)


def as_shipped(request: MemberRequest) -> dict[str, Any]:
    row = coefficients.rows().get(request.GET.get("row", ""))
    return {"row": row.key, **row.values} if row else {}
