import pytest
from allauth.mfa.models import Authenticator
from django.test import Client

from compliance.history.models import Entry
from compliance.tenancy.models import User
from tests import plants
from tests.accounts.factors import CLIENT_ID, CLIENT_SECRET, Provider
from tests.operations.servers import free_port
from tests.operations.stack import session
from tests.pages import text

START, HOME = "/accounts/oidc/company/login/", "/o/acme/"


@pytest.fixture(scope="module")
def server():
    with Provider().serving() as provider:
        yield provider


@pytest.fixture
def provider(org, server, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server.member, server.claims = plants.member("staff"), {}
    server.person = {"sub": "1", "email": server.member.email.upper(), "email_verified": True}
    server.options = {"server_url": server.issuer, "oauth_pkce_enabled": True}
    app = {"provider_id": "company", "name": "Acme ID", "client_id": CLIENT_ID, "secret": CLIENT_SECRET}
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app | {"settings": server.options}]}}
    return server


def callback_for(client):
    address = client.post(START)["Refresh"].removeprefix("0; url=")
    return session().get(address, allow_redirects=False).headers["Location"]


def attempt():
    """Where signing in through the provider ends."""
    return (client := Client()).get(callback_for(client), follow=True)


def is_in(response):
    return response.client.get(HOME).status_code == 200


def test_it_is_not_offered_unless_configured(org, client):
    assert "Sign in with" not in text(client.get("/accounts/login/"))
    assert client.post(START).status_code == 404


def test_a_member_signs_in_and_keeps_their_password_for_certifying(provider, client):
    assert "Sign in with Acme ID" in text(client.get("/accounts/login/"))
    assert is_in(attempt())
    assert is_in(attempt())
    assert User.objects.get().check_password(plants.PASSWORD)
    assert Entry.objects.filter(action="tied their login to single sign-on").count() == 1


@pytest.mark.parametrize(
    ("person", "claims", "why"),
    [
        ({"email_verified": False}, {}, "did not vouch"),
        ({"email": "stranger@example.test"}, {}, "has no login here"),
        ({}, {"aud": "another application"}, "did not succeed"),
        ({}, {"iss": "another provider"}, "did not succeed"),
        ({}, {"exp": 1}, "did not succeed"),
    ],
)
def test_who_is_refused(provider, person, claims, why):
    provider.person |= person
    provider.claims = claims
    assert why in text(refused := attempt())
    assert (is_in(refused), User.objects.count()) == (False, 1)


def test_a_provider_that_never_says_verified_can_be_trusted(provider):
    del provider.person["email_verified"]
    assert not is_in(attempt())
    provider.options["verified_email"] = True
    assert is_in(attempt())


@pytest.mark.parametrize("denial", [False, "false"])
@pytest.mark.parametrize("where", ["person", "claims"])
def test_trust_does_not_overrule_a_provider_that_says_unverified(provider, where, denial):
    provider.options["verified_email"] = True
    getattr(provider, where).update(email=provider.member.email, email_verified=denial)
    assert "did not vouch" in text(refused := attempt())
    assert not is_in(refused)


def test_the_address_may_be_in_the_id_token_alone(provider):
    provider.person, provider.claims = {"sub": "1"}, {"email": provider.member.email}
    assert not is_in(attempt())
    provider.options["verified_email"] = True
    assert is_in(attempt())
    provider.options["verified_email"], provider.claims["email_verified"] = False, True
    assert is_in(attempt())


def test_a_claim_about_another_address_or_person_vouches_for_nothing(provider):
    provider.claims = {"sub": "2"}
    assert not is_in(attempt())
    del provider.person["email_verified"]
    provider.claims = {"email": "other@example.test", "email_verified": True}
    assert not is_in(attempt())


def test_an_address_given_to_someone_new_does_not_open_the_old_login(provider):
    assert is_in(attempt())
    provider.person["sub"] = "2"
    assert "tied to another identity" in text(refused := attempt())
    assert not is_in(refused)


def test_an_answer_meant_for_another_browser_is_refused(provider):
    assert not is_in(Client().get(callback_for(Client()), follow=True))


def test_it_does_not_skip_the_authenticator_or_outlast_the_membership(provider):
    authenticator = Authenticator(user=provider.member.user, type="totp", data={"secret": "A" * 32})
    Authenticator.objects.bulk_create([authenticator])
    assert "Enter your code" in text(attempt())
    authenticator.delete()
    plants.retire(provider.member)
    assert not is_in(attempt())


def test_a_provider_that_is_down(provider, client):
    provider.options["server_url"] = f"http://127.0.0.1:{free_port()}"
    assert "cannot be reached" in text(client.post(START, follow=True))
