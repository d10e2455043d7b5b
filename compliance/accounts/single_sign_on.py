"""Signing in through the company's OpenID Connect provider. It makes no login and grants no access."""

import logging
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.providers.openid_connect import views as allauth
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from requests import RequestException

from compliance.accounts.access import note_everywhere
from compliance.tenancy.models import User

logger = logging.getLogger(__name__)

UNREACHABLE = "The sign-in provider cannot be reached. Try again later, or use your password."


def _refusal(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("account_login")


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """The first sign-in ties an identity to the login with its address. Later ones need both to match."""
        vouched = self._address_vouched_for(sociallogin)
        user = User.objects.filter(email=vouched).first()
        if not vouched:
            message = "The provider did not vouch for your email address."
        elif user is None:
            message = f"{vouched} has no login here. Ask an administrator to invite you."
        elif sociallogin.is_existing and sociallogin.user == user:
            return
        elif sociallogin.is_existing or SocialAccount.objects.filter(user=user).exists():
            message = f"{user.email} is tied to another identity at the provider. Ask whoever runs Ventbook."
        else:
            sociallogin.connect(request, user)
            note_everywhere(user, "tied their login to single sign-on")
            return
        raise ImmediateHttpResponse(_refusal(request, message))

    def _address_vouched_for(self, sociallogin: SocialLogin) -> str:
        """Allauth reads only the userinfo, where AD FS has no address, and lets trust overrule a denial."""
        answers = sociallogin.account.extra_data
        sources = [claims for name in ("userinfo", "id_token") if (claims := answers.get(name))]
        addresses = [str(claims.get("email") or "").lower() for claims in sources]
        address = next(filter(None, addresses), "")
        if not address or len({str(claims.get("sub")) for claims in sources}) > 1:
            return ""
        verdicts = {
            str(claims["email_verified"]).lower()  # Some providers send it as a string.
            for claims, own in zip(sources, addresses, strict=True)
            if own == address and claims.get("email_verified") is not None
        }
        if verdicts:
            return address if verdicts <= {"true", "1"} else ""
        return address if self.is_email_verified(sociallogin.provider, address) else ""

    def on_authentication_error(
        self, request: HttpRequest, provider: object, *args: Any, **details: Any
    ) -> None:
        logger.warning("Single sign-on failed: %s", details.get("exception") or details.get("error"))
        raise ImmediateHttpResponse(_refusal(request, "Single sign-on did not succeed. Try again."))


@never_cache
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    """Hands over by a page: after a form, the content security policy forbids a redirect to another site."""
    if request.method != "POST":
        return redirect("account_login")
    try:
        address = allauth.login(request, provider_id)["Location"]
    except RequestException as error:
        logger.warning("The sign-in provider cannot be reached: %s", error)
        return _refusal(request, UNREACHABLE)
    response = render(request, "accounts/handing_over.html", {"address": address})
    response["Refresh"] = f"0; url={address}"
    return response


def finish(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        response: HttpResponse = allauth.callback(request, provider_id)
    except RequestException as error:
        logger.warning("The sign-in provider cannot be reached: %s", error)
        return _refusal(request, UNREACHABLE)
    return response
