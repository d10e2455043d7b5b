"""Signing in with a password, and resetting one."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.core.mail import send_mail
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from compliance.accounts.models import Member
from compliance.jobs import queue
from compliance.tenancy.current import tenant
from compliance.tenancy.models import User


class Adapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False  # Accounts come from invitations.

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """Allauth adds the Host header, so each port named in it would have five attempts of its own."""
        return str(credentials.get("email", "")).lower()

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        """By a job: the page then answers alike for every address, even while the mail server is down."""
        members = Member.everything.across_tenants().filter(user=user).select_related("organization")
        if member := max(
            members, key=lambda member: member.has_access(member.organization.today()), default=None
        ):
            with tenant(member.organization):
                if unsent := queue.unfinished([user]).get(queue.subject_of(user)):
                    queue.retry(unsent)
                else:
                    queue.enqueue(
                        mail_reset_link, user, f"Mail a password reset link to {user.email}", pk=user.pk
                    )


def mail_reset_link(pk: int) -> None:
    """The link is made here, so that it is never stored."""
    user = User.objects.get(pk=pk)
    key = [user_pk_to_url_str(user), default_token_generator.make_token(user)]
    context = {
        "link": settings.BASE_URL + reverse("account_reset_password_from_key", args=key),
        "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
    }
    body = render_to_string("accounts/reset_mail.txt", context)
    send_mail("[Ventbook] Reset your password", body, None, [user.email])
