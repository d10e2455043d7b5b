"""The list of a site's deviations."""

from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from calculations.years import Span
from compliance.deviations import rows
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import DeviationRecord
from compliance.history import files, log
from compliance.obligations.requirement_views import REVERSED
from compliance.plant.models import Site
from compliance.records import query_cache, views, workbooks
from compliance.records.changes import change, reject
from compliance.records.forms import DayField
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import WRITERS, MemberRequest


class ChoiceForm(forms.Form):
    site: "forms.ModelChoiceField[Site]" = forms.ModelChoiceField(None, empty_label=None, required=False)
    first_day = DayField(required=False)
    last_day = DayField(required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["site"].queryset = Site.objects.all()  # type: ignore[attr-defined]

    def clean(self) -> None:
        first, last = (self.cleaned_data.get(name) for name in ("first_day", "last_day"))
        if first and last and first > last:
            self.add_error("first_day", REVERSED)

    def listed(self) -> DeviationList | None:
        if not (self.is_valid() and (site := self.cleaned_data["site"] or Site.objects.first())):
            return None
        return rows.listed(site, self.cleaned_data["first_day"], self.cleaned_data["last_day"])


@require_safe
def page(request: MemberRequest) -> HttpResponse:
    form = ChoiceForm(request.GET)
    with query_cache.sharing():
        found = form.listed()
        context = {"form": form, "listed": found, "rows": rows.rows(found) if found else []}
        return render(request, "deviations/page.html", context)


@require_safe
def export(request: MemberRequest) -> HttpResponse:
    with query_cache.sharing():
        if not (found := ChoiceForm(request.GET).listed()):
            raise Http404
        content = workbooks.workbook([rows.sheet(found)])
    log.note(request.actor, found.site, "downloaded", reason=f"Export of the deviations of {found.span}")
    return files.download(content, f"deviations-{found.span.end}.xlsx", workbooks.CONTENT_TYPE)


@require_POST
def move(request: MemberRequest, pk: int) -> HttpResponse:
    """Give a record the days of the deviation that a correction has moved."""
    request.actor.require(WRITERS)
    record, day = views.find(DeviationRecord, pk), views.day_asked(request.POST.get("day"))
    if not day:
        raise Http404
    with query_cache.sharing():
        then = DeviationList(record.site, Span(day, day)).deviations
    with views.refusal_as_message(request), change(request.actor, reason="The deviation moved") as edits:
        if not (deviation := next((found for found in then if found.is_named_by(record)), None)):
            raise reject(record, "The records no longer show that deviation.")
        record.first_day, record.last_day = deviation.span
        if record.discovered_on and record.discovered_on < record.first_day:
            raise reject(record, f"“{record}” was discovered before those days. Edit it, and correct that.")
        edits.save(record)
    return redirect(f"{org_url('deviations')}?site={record.site_id}")
