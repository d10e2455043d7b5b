"""The routes that belong to no organization."""

from allauth.account import views as allauth
from django.urls import include, path, re_path

from compliance.accounts import api, idle, single_sign_on, views

urlpatterns = [
    path("", views.home, name="home"),
    path("setup/", views.setup, name="setup"),
    path("organizations/add/", views.new_organization, name="organization-add"),
    path("invitations/<str:token>/", views.accept_invitation, name="accept-invitation"),
    path("api/v1/", api.Organizations.as_view(), name="api-organizations"),
    # Not all of allauth's routes: an unverified change of address would let one person take another's
    # invitation.
    path("accounts/login/", allauth.login, name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/password/change/", allauth.password_change, name="account_change_password"),
    path("accounts/password/reset/", allauth.password_reset, name="account_reset_password"),
    path("accounts/password/reset/done/", allauth.password_reset_done, name="account_reset_password_done"),
    path(
        "accounts/password/reset/key/done/",
        allauth.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        allauth.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("accounts/reauthenticate/", allauth.reauthenticate, name="account_reauthenticate"),
    path("accounts/resume/", idle.resume, name="account_resume"),
    path("accounts/two-factor/", include("allauth.mfa.urls")),
    path("accounts/oidc/<slug:provider_id>/login/", single_sign_on.start, name="openid_connect_login"),
    path("accounts/oidc/<slug:provider_id>/callback/", single_sign_on.finish, name="openid_connect_callback"),
]
