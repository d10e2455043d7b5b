"""The calendar, as a page and as a feed."""

from itertools import groupby

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from compliance.accounts.models import Member
from compliance.obligations import feeds
from compliance.obligations.models import Obligation
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url, tenant
from compliance.tenancy.roles import MemberRequest

RECENTLY_CLOSED = 10


def _heading(obligation: Obligation) -> str:
    if obligation.due_on is None:
        return "No deadline"
    return "Overdue" if obligation.is_overdue else f"{obligation.due_on:%B %Y}"


@require_safe
def calendar_page(request: MemberRequest) -> HttpResponse:
    member = Member.objects.get(user=request.actor.user)
    obligations = kind_of(Obligation).queryset().filter(retired_at=None)
    if "mine" in request.GET:
        obligations = obligations.filter(owner=member)
    context = {
        "months": [
            (heading, list(some)) for heading, some in groupby(obligations.filter(closed_on=None), _heading)
        ],
        "closed": obligations.exclude(closed_on=None).order_by("-closed_on")[:RECENTLY_CLOSED],
        "feed": feeds.link(member),
    }
    return render(request, "obligations/calendar.html", context)


@require_POST
def replace_feed(request: MemberRequest) -> HttpResponse:
    feeds.replace_link(request.actor, Member.objects.get(user=request.actor.user))
    messages.success(request, "The old calendar link no longer works. Subscribe with the new one.")
    return redirect(org_url("calendar"))


@require_safe
def feed(request: HttpRequest, token: str) -> HttpResponse:
    if (member := feeds.holder(token)) is None:
        raise Http404
    with tenant(member.organization):
        return HttpResponse(
            feeds.icalendar(), "text/calendar; charset=utf-8", headers={"Cache-Control": "private"}
        )
