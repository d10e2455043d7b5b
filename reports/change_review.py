"""A process change's effect on emissions and permit limits, as a PDF for the management-of-change file."""

import io

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponseBase
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import path
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from compliance.config import waiting
from compliance.permits import change_preview
from compliance.plant.models.sources import source_of
from compliance.records import views
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.tenancy.roles import MemberRequest
from reports import typesetting


@require_safe
def download(request: MemberRequest, model: type[Record], pk: int) -> HttpResponseBase:
    if (change := views.find(model, pk)).retired_at:
        raise Http404
    impact, outcome = change_preview.with_its_outcome(change)
    if not impact:
        messages.error(request, change_preview.CANNOT_BE_MADE)
        return redirect(change)
    context = {
        "change": change,
        "source": source_of(change),
        "start_up": impact.start_up,
        "author": request.actor.name,
        "outcome": outcome,
        "impact": impact,
    }
    with waiting.making_a_file():
        content = typesetting.lay_out(render_to_string("reports/change_review.html", context)).write_pdf()
    return FileResponse(io.BytesIO(content), filename=f"air-review-{slugify(change)[:60]}.pdf")


urlpatterns = [
    path(
        f"{kind.slug}/<int:pk>/air-review.pdf",
        download,
        {"model": kind.model},
        name=f"{kind.name}-air-review",
    )
    for kind in map(kind_of, change_preview.START_UPS)
]
