import re
from datetime import UTC, date, datetime

import pytest
from django.test import Client

from compliance.accounts import invitations
from compliance.accounts.models import Invitation, Member
from compliance.history.models import Entry
from compliance.obligations.models import Task
from compliance.plant.models import Source
from compliance.tenancy.current import org_url, tenant
from compliance.tenancy.models import User
from tests import plants
from tests.pages import submit, text

EMAIL = "inspector@agency.test"
ACCOUNT = {"name": "Inspector", "password": plants.PASSWORD, "password_again": plants.PASSWORD}


@pytest.fixture
def admin(sign_in):
    return sign_in("administrator")


@pytest.fixture
def invite(admin, mailoutbox):
    """A function that invites someone on the page, and gives the path of the link that was mailed."""

    def invited(email=EMAIL, role="auditor", **more):
        assert submit(admin, org_url("invitation-add"), email=email, role=role, **more).status_code == 302
        plants.work()
        return re.search(r"/invitations/\S+", mailoutbox[-1].body)[0]

    return invited


def joined(link):
    client = Client()
    assert submit(client, link, **ACCOUNT).url == org_url("dashboard")
    return client


def test_an_invited_auditor_joins_and_the_history_tells_of_it(invite, mailoutbox):
    link = invite("Inspector@Agency.test", access_ends="2027-01-31")
    (mail,) = mailoutbox
    assert mail.to == [EMAIL]
    assert "as auditor" in mail.body
    assert "January 31, 2027" in mail.body

    auditor = joined(link)
    member = Member.objects.get(email=EMAIL)
    assert (member.role, member.access_ends, member.name) == ("auditor", date(2027, 1, 31), "Inspector")
    assert auditor.get(org_url("history")).status_code == 200
    assert auditor.get(org_url("site-add")).status_code == 403
    own = Entry.objects.filter(user=member.user).order_by("sequence")
    assert [entry.action for entry in own] == ["accepted", "added", "signed in"]
    plants.work()
    assert len(mailoutbox) == 1


def test_access_ends_at_midnight_in_the_organizations_zone_and_can_be_extended(invite, admin, clock):
    auditor = joined(invite(access_ends="2026-12-23"))
    urls = (org_url("history"), org_url("api-history"))
    clock.move_to(datetime(2026, 12, 24, 5, 59, tzinfo=UTC))  # 23:59 in Chicago.
    assert [auditor.get(url).status_code for url in urls] == [200, 200]
    clock.move_to(datetime(2026, 12, 24, 6, 1, tzinfo=UTC))
    assert [auditor.get(url).status_code for url in urls] == [404, 404]
    assert "Acme" not in text(auditor.get("/"))

    again = submit(admin, org_url("invitation-add"), email=EMAIL, role="auditor")
    assert "ended on December 23, 2026" in text(again)
    submit(admin, org_url("member-edit", pk=Member.objects.get(email=EMAIL).pk), access_ends="2026-12-31")
    assert auditor.get(urls[0]).status_code == 200


def test_a_link_works_once(invite):
    joined(link := invite())
    assert submit(Client(), link, **ACCOUNT).status_code == 404


def test_a_link_used_twice_at_once_makes_one_member(invite, monkeypatch):
    user = plants.member("staff").user
    plants.retire(Member.objects.get(user=user))
    link, client = invite(user.email), Client()
    client.force_login(user)
    read_by_both = invitations.open_invitation(link.split("/")[2])
    client.post(link)
    monkeypatch.setattr(invitations, "open_invitation", lambda token: read_by_both)
    assert client.post(link).status_code == 404
    assert Member.objects.filter(user=user).count() == 1


def test_a_link_lasts_fourteen_days(invite, clock):
    link = invite()
    clock.move_to(datetime(2027, 1, 4, 18, tzinfo=UTC))
    assert Client().get(link).status_code == 200
    clock.move_to(datetime(2027, 1, 5, 18, tzinfo=UTC))
    assert Client().get(link).status_code == 404


def test_a_link_closes_with_the_access_that_it_offers(invite, clock):
    link = invite(access_ends="2026-12-23")
    clock.move_to(datetime(2026, 12, 24, 18, tzinfo=UTC))
    assert Client().get(link).status_code == 404


def test_an_edit_or_a_withdrawal_closes_the_link(invite, admin, mailoutbox):
    first, pk = invite(role="administrator"), Invitation.objects.get().pk
    submit(admin, org_url("invitation-edit", pk=pk), role="staff")
    plants.work()
    second = re.search(r"/invitations/\S+", mailoutbox[-1].body)[0]
    assert Client().get(first).status_code == 404
    assert "as staff" in text(Client().get(second))
    submit(admin, org_url("invitation-retire", pk=pk))
    assert Client().get(second).status_code == 404


def test_a_mistyped_link_is_closed(invite):
    assert Client().get(invite()[:-3] + "/").status_code == 404


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"email": "new@agency.test", "access_ends": "2026-12-20"}, "This is in the past"),
        ({"email": EMAIL.upper()}, "already has an open invitation"),
        ({"email": "not an address"}, "valid email"),
    ],
)
def test_a_bad_invitation_is_refused(invite, admin, typed, message):
    invite()
    assert message in text(submit(admin, org_url("invitation-add"), role="auditor", **typed))
    assert Invitation.objects.count() == 1


def test_a_member_is_not_invited_again(admin):
    response = submit(admin, org_url("invitation-add"), email=admin.member.email, role="auditor")
    assert "already a member" in text(response)


def test_the_address_cannot_be_changed_and_a_weak_password_makes_no_account(invite):
    link = invite()
    assert "too short" in text(submit(Client(), link, **ACCOUNT | {"password": "a", "password_again": "a"}))
    assert not User.objects.filter(email=EMAIL).exists()
    submit(Client(), link, email="other@agency.test", **ACCOUNT)
    assert User.objects.get(name="Inspector").email == EMAIL


def test_someone_with_an_account_signs_in_to_accept(invite, staff):
    with tenant(plants.organization("other")):
        user = plants.member("administrator").user
    link = invite(user.email)
    assert Client().post(link, ACCOUNT).url.startswith("/accounts/login/")
    assert staff.post(link).status_code == 403
    assert not Member.objects.filter(user=user).exists()

    client = Client()
    client.force_login(user)
    client.post(link)
    assert Member.objects.get(user=user).role == "auditor"


@pytest.mark.parametrize("role", ["staff", "official", "auditor"])
def test_only_an_administrator_invites_or_sees_the_link(invite, admin, sign_in, role):
    token, pk = invite().split("/")[2], Invitation.objects.get().pk
    assert token in admin.get(org_url("invitation-detail", pk=pk)).text
    client, body = sign_in(role), {"email": "friend@agency.test", "role": "administrator"}
    for route in ("invitation-detail", "invitation-history", "invitation-as-of", "api-invitation-detail"):
        assert token not in client.get(org_url(route, pk=pk)).text
    assert client.post(org_url("invitation-add"), body).status_code == 403
    assert (
        client.post(org_url("api-invitation-list"), body, content_type="application/json").status_code == 403
    )
    assert client.post(org_url("member-edit", pk=client.member.pk), body).status_code == 403


def test_the_last_administrator_cannot_be_given_an_end_date(admin):
    response = submit(admin, org_url("member-edit", pk=admin.member.pk), access_ends="2027-06-30")
    assert "needs an administrator whose access does not end" in text(response)


def test_owning_a_task_does_not_keep_a_member_in(plant, admin, staff):
    task = Task(source=plants.get(Source), name="Stack test", first_due=date(2027, 1, 15), owner=staff.member)
    plants.save(task)
    assert submit(admin, org_url("member-retire", pk=staff.member.pk)).status_code == 302
    assert staff.get(org_url("history")).status_code == 404
