from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from compliance.accounts import invitations, organizations
from compliance.accounts.access import founder, memberships
from compliance.accounts.forms import NewOrganizationForm, NewUserForm, OrganizationForm
from compliance.records.changes import Stale, change
from compliance.records.views import form_view, posted
from compliance.tenancy.current import org_url, tenant
from compliance.tenancy.models import Organization, User
from compliance.tenancy.roles import ADMINISTRATORS, Actor, MemberRequest, Role


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    if not isinstance(request.user, User):
        return redirect("account_login" if User.objects.exists() else "setup")
    members = memberships(request.user)
    if len(members) == 1 and "all" not in request.GET:
        return redirect("dashboard", org=members[0].organization.slug)
    may_found = any(member.role == Role.ADMINISTRATOR for member in members)
    return render(request, "accounts/home.html", {"members": members, "may_found": may_found})


@form_view
def setup(request: HttpRequest) -> HttpResponse:
    """The first start. Whoever gets here first owns the installation, so it answers only this machine."""
    if User.objects.exists():
        return redirect("home")
    proxied = {"X-Forwarded-For", "Forwarded", "X-Real-Ip"} & set(request.headers)
    if proxied or request.META.get("REMOTE_ADDR") not in ("127.0.0.1", "::1"):
        return render(request, "accounts/setup_elsewhere.html", status=403)
    loaded = list(Organization.objects.all())  # By `ventbook load --create`, and so far without members.
    person = NewUserForm(posted(request), prefix="user")
    new = None if loaded else NewOrganizationForm(posted(request))
    if all([person.is_valid(), new is None or new.is_valid()]):
        with transaction.atomic():
            user = organizations.create_user(**person.cleaned_data)
            actor = Actor(str(user), Role.ADMINISTRATOR, "web", user)
            if new:
                organizations.found(actor, new.instance)
            for organization in loaded:
                with tenant(organization), change(actor) as edits:
                    organizations.add_member(edits, user, Role.ADMINISTRATOR)
        login(request, user)
        return redirect("home")
    return render(request, "accounts/setup.html", {"person": person, "new": new, "loaded": loaded})


@login_required
@form_view
def new_organization(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    actor = founder(request.user, "web")
    form = NewOrganizationForm(posted(request))
    if form.is_valid():
        return redirect("dashboard", org=organizations.found(actor, form.instance).slug)
    return render(request, "forms/page.html", {"form": form, "title": "Add an organization", "verb": "Add"})


@form_view
def organization_settings(request: MemberRequest) -> HttpResponse:
    form = OrganizationForm(posted(request), instance=Organization.objects.get(pk=request.organization.pk))
    may_edit = request.actor.role in ADMINISTRATORS
    if form.is_bound:
        request.actor.require(ADMINISTRATORS)
    if form.is_valid():
        organizations.update(request.actor, form.instance)
        messages.success(request, "Saved the settings.")
        return redirect(org_url("settings"))
    for field in form.fields.values():
        field.disabled = not may_edit
    context = {"verb": "Save"} if may_edit else {"explanation": "Only an administrator can change these."}
    return render(request, "forms/page.html", {"form": form, "title": "Settings"} | context)


@form_view
def accept_invitation(request: HttpRequest, token: str) -> HttpResponse:
    if (invitation := invitations.open_invitation(token)) is None:
        return render(request, "accounts/invitation_closed.html", status=404)
    with tenant(invitation.organization):
        if not invitation.is_open:
            return render(request, "accounts/invitation_closed.html", status=404)
        user = User.objects.filter(email=invitation.email).first()
        if user and not request.user.is_authenticated:
            return redirect_to_login(request.path)
        if user and request.user != user:
            raise PermissionDenied(
                f"This invitation is for {invitation.email}. Sign out, then open it again."
            )
        form = None if user else NewUserForm(posted(request), initial={"email": invitation.email})
        if form:
            form.fields["email"].disabled = True
        if request.method == "POST" and (form is None or form.is_valid()):
            try:
                with transaction.atomic():
                    user = user or organizations.create_user(**form.cleaned_data)  # type: ignore[union-attr]
                    invitations.accept(invitation, user)
            except (Stale, ValidationError, IntegrityError):  # The form was sent twice, and the other won.
                return render(request, "accounts/invitation_closed.html", status=404)
            if request.user != user:
                login(request, user)
            return redirect(org_url("dashboard"))
        title = f"Join {invitation.organization} as {invitation.get_role_display().lower()}"
        return render(request, "forms/page.html", {"form": form, "title": title, "verb": "Join"})
