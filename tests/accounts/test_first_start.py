import pytest
from django.core.management import CommandError, call_command

from compliance.accounts.models import Member
from compliance.records.changes import Rejected
from compliance.tenancy.current import org_url
from compliance.tenancy.models import Organization, User
from tests import plants
from tests.pages import submit, text
from tests.plants import PASSWORD

ACCOUNT = {
    "user__email": "First@example.test",
    "user__name": "Engineer",
    "user__password": PASSWORD,
    "user__password_again": PASSWORD,
}


def test_the_first_start_makes_an_administrator_once(installation, client):
    assert client.get("/").url == "/setup/"
    organization = {"name": "Acme", "slug": "acme", "time_zone": "UTC"}
    assert "too short" in text(
        submit(client, "/setup/", **ACCOUNT | {"user__password": "short"}, **organization)
    )
    assert not Organization.objects.exists()
    submit(client, "/setup/", **ACCOUNT, **organization)
    assert "Set up the plant" in text(client.get("/", follow=True))

    client.logout()
    client.post(
        "/setup/",
        {name.replace("__", "-"): value for name, value in ACCOUNT.items()}
        | {"user-email": "b@example.test"},
    )
    assert [user.email for user in User.objects.all()] == ["first@example.test"]
    assert submit(client, "/accounts/login/", login="FIRST@example.test", password=PASSWORD).url == "/"


@pytest.mark.parametrize("origin", [{"REMOTE_ADDR": "192.0.2.1"}, {"HTTP_X_FORWARDED_FOR": "192.0.2.1"}])
def test_it_answers_only_the_machine_itself(installation, client, origin):
    assert client.get("/setup/", **origin).status_code == 403


def test_addmember_prints_a_password_that_works(installation, client, capsys):
    call_command("addmember", "a@example.test", "--org=acme", "--create", "--role=administrator")
    assert client.login(email="a@example.test", password=capsys.readouterr().out.split()[-1])
    with pytest.raises(CommandError, match="Another member has the same email"):
        call_command("addmember", "a@example.test", "--org=acme", "--role=staff")


def test_a_password_is_reset_by_mail(org, client, mailoutbox):
    user = plants.member("staff").user
    submit(client, "/accounts/password/reset/", email=user.email)
    plants.work()
    link = next(word for word in mailoutbox[0].body.split() if "/key/" in word)
    submit(client, client.get(link).url, password1="a new long password", password2="a new long password")
    assert client.login(email=user.email, password="a new long password")


def test_the_last_administrator_stays(org):
    first = plants.member("administrator")
    with pytest.raises(Rejected, match="needs an administrator"):
        plants.retire(first)
    plants.member("administrator")
    plants.save(plants.get(Member, pk=first.pk), role="staff")


def test_only_an_administrator_manages_members_and_settings(staff):
    for url in (
        org_url("member-edit", pk=staff.member.pk),
        org_url("invitation-add"),
        org_url("settings"),
        "/organizations/add/",
    ):
        assert staff.post(url, {"role": "administrator", "version": 1}).status_code == 403


def test_a_retired_member_is_out_at_once(staff):
    assert staff.get(org_url("dashboard")).status_code == 200
    plants.retire(staff.member)
    assert staff.get(org_url("dashboard")).status_code == 404
