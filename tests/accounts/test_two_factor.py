import re
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from compliance.history.models import Entry
from compliance.tenancy.current import tenant
from tests import plants
from tests.accounts.factors import code
from tests.api.conftest import with_token
from tests.pages import submit, text
from tests.plants import PASSWORD

HOME, TWO_FACTOR = "/o/acme/", "/accounts/two-factor/"
SET_UP = f"{TWO_FACTOR}totp/activate/"


def with_password(member, password=PASSWORD):
    submit(client := Client(), "/accounts/login/", login=member.email, password=password)
    return client


def confirmed(client, url):
    """A page that asks for the password again first."""
    return client.post(client.get(url).url, {"password": PASSWORD}, follow=True)


def is_in(client):
    return client.get(HOME).status_code == 200


def shown(response):
    return re.findall(r'class="secret">(\w+)<', response.text)


@pytest.fixture
def member(org):
    return plants.member("staff")


@pytest.fixture
def required(sign_in):
    assert submit(sign_in("administrator"), f"{HOME}settings/", requires_two_factor="on").status_code == 302


@pytest.fixture
def enrolled(member, clock):
    """A client that has just set up an authenticator, with its `key` and `recovery_codes`."""
    client = with_password(member)
    (client.key,) = shown(confirmed(client, SET_UP))
    client.recovery_codes = shown(client.post(SET_UP, {"code": code(client.key)}, follow=True))
    clock.shift(timedelta(minutes=2))
    return client


def with_code(member, typed):
    (client := with_password(member)).post(f"{TWO_FACTOR}authenticate/", {"code": typed})
    return client


def test_an_organization_that_requires_it_lets_nobody_in_without(org, member, required):
    client, program = with_password(member), with_token(member, "staff")
    assert client.get(HOME).url == client.post(f"{HOME}sites/add/").url == SET_UP
    assert "Acme requires two-factor authentication" in text(client.get(SET_UP, follow=True))
    assert client.get("/api/v1/acme/sites/").status_code == 403
    assert program.get("sites/").status_code == 200
    assert Entry.objects.filter(action="changed").get().after["requires_two_factor"] == "True"


def test_it_binds_only_the_organization_that_requires_it(member, required):
    with tenant(plants.organization("other")), plants.change(plants.TESTER) as edits:
        plants.organizations.add_member(edits, member.user, "staff")
    assert with_password(member).get("/o/other/").status_code == 200


def test_signing_in_takes_a_code_and_each_works_once(member, required, enrolled):
    assert is_in(enrolled)
    assert Entry.objects.filter(action="set up two-factor authentication", user=member.user).exists()
    assert not is_in(with_password(member))
    now = code(enrolled.key)
    assert [is_in(with_code(member, each)) for each in (code(enrolled.key, at=59), now, now)] == [
        False,
        True,
        False,
    ]


def test_guessing_codes_is_limited(member, enrolled):
    client = with_password(member)
    for guess in range(1, 7):
        client.post(f"{TWO_FACTOR}authenticate/", {"code": code(enrolled.key, at=30 * guess)})
    client.post(f"{TWO_FACTOR}authenticate/", {"code": code(enrolled.key)})
    assert not is_in(client)


def test_recovery_codes_are_shown_once_and_work_once(member, enrolled):
    first, *_ = enrolled.recovery_codes
    assert (len(enrolled.recovery_codes), shown(enrolled.get(f"{TWO_FACTOR}recovery-codes/"))) == (10, [])
    assert [is_in(with_code(member, first)) for _ in range(2)] == [True, False]
    assert "do not have the app: 9." in text(enrolled.get(TWO_FACTOR))


def test_replacing_the_recovery_codes_says_what_becomes_of_the_old_ones(member, enrolled):
    url = f"{TWO_FACTOR}recovery-codes/generate/"
    assert "will stop working" in text(enrolled.get(url))
    new = shown(enrolled.post(url, follow=True))
    assert [is_in(with_code(member, each[0])) for each in (enrolled.recovery_codes, new)] == [False, True]


def test_setting_it_up_ends_the_sessions_that_did_not_pass_it(member, request):
    earlier = with_password(member)
    assert is_in(earlier)
    request.getfixturevalue("enrolled")
    assert not is_in(earlier)


def test_it_can_be_turned_off_unless_it_is_required(org, member, required, enrolled):
    assert "requires two-factor" in text(enrolled.post(f"{TWO_FACTOR}totp/deactivate/"))
    org.requires_two_factor = False
    org.save()
    assert "authentication is off." in text(enrolled.post(f"{TWO_FACTOR}totp/deactivate/", follow=True))
    assert is_in(with_password(member))
    assert Entry.objects.filter(action="turned off two-factor authentication").count() == 1


def test_the_operator_lets_back_in_someone_who_has_lost_everything(member, enrolled, capsys):
    call_command("resetlogin", member.email.upper())
    assert not is_in(enrolled)
    assert is_in(with_password(member, capsys.readouterr().out.split()[-1]))
    assert Entry.objects.get(action="reset a login").context == {"login": member.email}
    with pytest.raises(CommandError, match="no login"):
        call_command("resetlogin", "nobody@example.test")
