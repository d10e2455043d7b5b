"""The gate on every route that names an organization."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from rest_framework.permissions import SAFE_METHODS

from compliance.accounts.models import Member, Token
from compliance.config import waiting
from compliance.history import log
from compliance.jobs import queue
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization, User
from compliance.tenancy.roles import WRITERS, Actor, Role


def memberships(user: User, **filters: Any) -> list[Member]:
    """The organizations that a user may enter today."""
    members = Member.everything.across_tenants().filter(user=user, **filters).select_related("organization")
    return [
        member
        for member in members.order_by("organization__name")
        if member.has_access(member.organization.today())
    ]


def acting(member: Member, user: User, origin: str) -> Actor:
    """Under the name that the organization has for them, which an administrator can change."""
    return Actor(member.name_in_the_history, Role(member.role), origin, user)


def founder(user: User, origin: str) -> Actor:
    """A user as they add an organization, which takes an administrator of another."""
    if not memberships(user, role=Role.ADMINISTRATOR):
        raise PermissionDenied("Only an administrator can add an organization.")
    return Actor(str(user), Role.ADMINISTRATOR, origin, user)


def note_everywhere(user: User, action: str, actor: Actor | None = None, **fields: Any) -> None:
    """Log what a person did to their login, or an operator did to it, wherever it gives access."""
    for member in memberships(user):
        with tenant(member.organization):
            log.note(actor or acting(member, user, "web"), member, action, **fields)


def has_authenticator(user: User) -> bool:
    return bool(Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists())


class NeedsAuthenticator(PermissionDenied):
    pass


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
        if member.organization.requires_two_factor and not has_authenticator(user):
            raise NeedsAuthenticator(
                f"{member.organization} requires two-factor authentication. Set it up first."
            )
        vars(self.request)["member"] = member
        self._enter(member.organization, acting(member, user, origin), writes=writes)

    def admit_token(self, token: Token, *, writes: bool) -> None:
        if token.organization.slug != self.slug:
            raise Http404
        name = f"{token.member.name_in_the_history}, by the token “{token}”"
        actor = Actor(name, token.role_now, "API", token.member.user)
        self._enter(token.organization, actor, writes=writes)

    def _enter(self, organization: Organization, actor: Actor, *, writes: bool) -> None:
        self.exits.enter_context(tenant(organization))
        if self.request.method in SAFE_METHODS:
            self.exits.enter_context(queue.remembering())
        vars(self.request).update(organization=organization, actor=actor)
        if writes:
            actor.require(WRITERS)


def reads_only(view: Any) -> Any:
    """Mark a view that takes a POST but changes no record, so that auditors may use it."""
    view.reads_only = getattr(view, "cls", view).reads_only = True  # DRF makes a class of a function.
    return view


def is_write(request: HttpRequest, view: object) -> bool:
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
        if is_write(request, view):  # On SQLite, a session or a login waits for the write lock too.
            request.gate.exits.enter_context(waiting.among_writers())
        if request.gate.slug is None or hasattr(view, "cls"):
            return None  # A DRF view, which authenticates later; `IsMember` then opens the gate.
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        try:
            request.gate.admit(request.user, "web", writes=is_write(request, view))
        except NeedsAuthenticator as refusal:
            messages.warning(request, str(refusal))
            return redirect("mfa_activate_totp")
        return None
