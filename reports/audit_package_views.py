"""Asking for an audit package, on a page or by API. Anyone who may read the records may have one."""

import tempfile
from typing import Any

from django import forms
from django.conf import settings
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import redirect, render
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from calculations.years import Span
from compliance.accounts.access import reads_only
from compliance.config import waiting
from compliance.jobs import downloads
from compliance.plant.models import Source
from compliance.records.api import actor_of
from compliance.records.forms import DayField
from compliance.records.kinds import kind_of
from compliance.records.rest.endpoints import endpoint
from compliance.records.rest.filters import refuse_unknown
from compliance.records.views import form_view, posted
from compliance.records.widgets import RecordChoiceField
from compliance.tenancy.roles import Actor, MemberRequest
from reports import audit_package


class PackageForm(forms.Form):
    source = RecordChoiceField(kind_of(Source).queryset(), label="Affected source", empty_label=None)
    first_day = DayField()
    last_day = DayField()

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", "This is before the first day.")


def _leave_to_the_worker(actor: Actor, asked: dict[str, Any]) -> HttpResponseBase:
    source, span = asked["source"], Span(asked["first_day"], asked["last_day"])
    title, days = f"Audit package of {source}, {span}", [span.start.isoformat(), span.end.isoformat()]
    return redirect(downloads.ask(actor, title, audit_package.prepare, source=source.pk, days=days))


def _download(actor: Actor, asked: dict[str, Any]) -> HttpResponseBase:
    source, span = asked["source"], Span(asked["first_day"], asked["last_day"])
    with waiting.making_a_file():
        # Not in /tmp, which may be held in memory. The response closes the file, and that deletes it.
        output = tempfile.TemporaryFile(dir=settings.DATA_FOLDER)  # noqa: SIM115
        audit_package.write(actor, source, span, output)
    output.seek(0)
    name, headers = audit_package.filename(source, span), {"Cache-Control": "private, no-store"}
    return FileResponse(
        output, as_attachment=True, filename=name, content_type="application/zip", headers=headers
    )


@reads_only
@form_view
def page(request: MemberRequest) -> HttpResponseBase:
    """The form leaves the package to the worker. An address that holds its values answers with the zip."""
    first = Source.objects.first()
    initial = (
        {"source": first, "first_day": first.records_start, "last_day": first.place.today()} if first else {}
    )
    form = PackageForm(posted(request) or request.GET or None, initial=initial)
    if form.is_valid():
        answer = _leave_to_the_worker if request.method == "POST" else _download
        return answer(request.actor, form.cleaned_data)
    return render(request, "reports/audit_package.html", {"form": form})


@endpoint(
    "GET",
    parameters=[
        OpenApiParameter("source", int, required=True),
        OpenApiParameter("first_day", OpenApiTypes.DATE, required=True),
        OpenApiParameter("last_day", OpenApiTypes.DATE, required=True),
    ],
    responses={(200, "application/zip"): OpenApiTypes.BINARY},
)
def api(request: Request) -> HttpResponseBase:
    """One zip of a source's reports, records, history and evidence for a period. The download is logged."""
    form = PackageForm(request.query_params)
    refuse_unknown(request, list(form.fields))
    if not form.is_valid():
        raise ValidationError({name: list(map(str, errors)) for name, errors in form.errors.items()})
    return _download(actor_of(request), form.cleaned_data)
