"""The timeline of a record, and of the organization."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from compliance.history.models import Entry
from compliance.records import timeline
from compliance.records.kinds import Kind
from compliance.records.views import PAGE_SIZE, about, find
from compliance.tenancy.roles import MemberRequest


@require_safe
def history_page(request: MemberRequest, kind: Kind | None = None, pk: int = 0) -> HttpResponse:
    record = find(kind.model, pk) if kind else None
    entries = timeline.entries_of(record) if record else Entry.objects.order_by("-sequence")
    page = Paginator(entries, PAGE_SIZE).get_page(request.GET.get("page"))
    zone = (record.place if record else request.organization).zone
    context = {"page": page, "events": timeline.events(page, zone)}
    return render(request, "records/history.html", context | (about(request, record) if record else {}))
