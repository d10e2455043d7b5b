"""The timeline of a record, and of the organization."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from compliance.records import events
from compliance.records.history_filters import HistoryFilters
from compliance.records.kinds import Kind
from compliance.records.views import PAGE_SIZE, about, find
from compliance.tenancy.roles import MemberRequest


@require_safe
def history_page(request: MemberRequest, kind: Kind | None = None, pk: int = 0) -> HttpResponse:
    record = find(kind.model, pk) if kind else None
    filters = HistoryFilters(request.GET, record)
    filters.offer_choices()
    page = filters.page(PAGE_SIZE) if filters.is_valid() else None
    context = {"filters": filters, "page": page, "events": page and events.told(page.entries, filters.zone)}
    return render(request, "records/history.html", context | (about(request, record) if record else {}))
