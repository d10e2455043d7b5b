"""The gate on every route that names an organization."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponseBase
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from compliance.accounts.models import Member
from compliance.tenancy.current import tenant
from compliance.tenancy.models import User
from compliance.tenancy.roles import WRITERS, Actor, Role


def memberships(user: User, **filters: Any) -> list[Member]:
    """The organizations that a user may enter today."""
    members = Member.everything.across_tenants().filter(user=user, **filters).select_related("organization")
    return [
        each for each in members.order_by("organization__name") if each.has_access(each.organization.today())
    ]


class Gate:
    """Lets one request into one organization, until the response is made."""

    def __init__(self, request: HttpRequest, exits: ExitStack) -> None:
        self.request, self.exits = request, exits
        self.slug: str | None = None

    def admit(self, user: User, origin: str, *, writes: bool) -> None:
        # An outsider gets the same answer as for an organization that does not exist.
        if not (found := memberships(user, organization__slug=self.slug)):
            raise Http404
        (member,) = found
        self.exits.enter_context(tenant(member.organization))
        actor = Actor(str(user), Role(member.role), origin, user)
        vars(self.request).update(organization=member.organization, actor=actor)
        if writes:
            actor.require(WRITERS)


def reads_only(view: Any) -> Any:
    """Mark a view that takes a POST but changes no record, so that auditors may use it."""
    view.reads_only = True
    return view


def _writes(request: HttpRequest | Request, view: object) -> bool:
    return request.method not in SAFE_METHODS and not getattr(view, "reads_only", False)


class TenantMiddleware:
    """Takes `org` from the route, so that no view can forget the check or do its own."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        with ExitStack() as exits:
            request.gate = Gate(request, exits)
            return self.get_response(request)

    def process_view(
        self, request: Any, view: Any, args: Any, kwargs: dict[str, Any]
    ) -> HttpResponseBase | None:
        request.gate.slug = kwargs.pop("org", None)
        if request.gate.slug is None or hasattr(view, "cls"):
            return None  # A DRF view, which authenticates later; `IsMember` then opens the gate.
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        request.gate.admit(request.user, "web", writes=_writes(request, view))
        return None


class IsMember(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        if not isinstance(request.user, User):
            return False
        gate: Gate = vars(request._request)["gate"]
        if gate.slug is not None:
            gate.admit(request.user, "API", writes=_writes(request, view))
        return True
