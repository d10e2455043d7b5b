import hashlib
import json
import re
from datetime import date, timedelta

import pytest
from django.apps import apps
from django.core.cache.backends.locmem import LocMemCache
from redis import RedisError

from compliance.accounts.models import Member, Token
from compliance.history.models import Entry
from compliance.records.changes import change
from compliance.tenancy.current import tenant
from tests import plants
from tests.api.conftest import Caller, signed_in, with_token

ISSUE_PAGE = "/o/acme/api-tokens/issue/"


def bearing(secret):
    return Caller(headers={"Authorization": f"Bearer {secret}"})


def adds_a_product(caller, name="ABS"):
    return caller.post("products/", {"name": name}).status_code


def test_the_page_shows_the_secret_once_and_nothing_keeps_it(staff):
    page = staff.post(ISSUE_PAGE, {"name": "Historian", "role": "staff", "expires_on": "2027-03-01"})
    (secret,) = re.findall(r"ventbook_[\w-]{43}", page.text)
    assert "no-store" in page["Cache-Control"]
    assert adds_a_product(bearing(secret)) == 201

    digest = hashlib.sha256(secret.encode()).hexdigest()
    tables = {
        model.__name__: json.dumps(list(model._base_manager.values()), default=str)
        for model in apps.get_models()
    }
    assert [name for name, rows in tables.items() if secret[9:] in rows] == []
    assert [name for name, rows in tables.items() if digest in rows] == ["TokenSecret"]
    detail = staff.get(Token.objects.get().get_absolute_url())
    assert "Last used on December 21, 2026" in detail.text
    assert "Historian" in staff.get("/o/acme/api-tokens/").text


def test_the_history_names_the_person_and_the_token(api):
    adds_a_product(api)
    entry = Entry.objects.latest("sequence")
    assert (entry.user, entry.origin) == (api.member.user, "API")
    assert entry.actor_name == f"{api.member.user}, by the token “Feed”"


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer ventbook_wrong", "Bearer é", "Basic dXNlcg=="])
def test_no_token_no_entry(api, header):
    answer = Caller().get("products/", headers={"Authorization": header})
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")


def test_a_token_opens_no_page(api):
    assert api.get("/o/acme/products/").status_code == 302


def test_a_session_needs_the_csrf_token_to_write(org):
    caller = signed_in("staff", enforce_csrf_checks=True)
    assert caller.get("products/").status_code == 200
    assert adds_a_product(caller) == 403


def test_a_token_works_to_the_end_of_its_last_day_on_the_organizations_clock(api, clock):
    assert api.token.expires_on == date(2027, 1, 20)
    clock.move_to("2027-01-21T05:59:00Z")
    assert api.get("products/").status_code == 200
    clock.move_to("2027-01-21T06:00:00Z")
    assert api.get("products/").status_code == 401


def test_a_token_is_bound_to_one_of_its_members_organizations(api):
    with tenant(plants.organization("other")), change(plants.TESTER) as edits:
        edits.save(Member(user=api.member.user, email=api.member.email, role="administrator"))
    assert api.get("/api/v1/other/products/").status_code == 404
    assert [each["slug"] for each in api.get("/api/v1/").json()["results"]] == ["acme"]
    assert api.post("/api/v1/", {"slug": "new", "name": "New", "time_zone": "UTC"}).status_code == 403


def test_a_token_has_no_more_than_its_own_role(org):
    member = plants.member("administrator")
    assert adds_a_product(with_token(member, "auditor", "Reader")) == 403
    assert with_token(member, "staff", "Writer").patch("", {"name": "New"}).status_code == 403
    assert with_token(member, "administrator").patch("", {"name": "New"}).status_code == 200


@pytest.mark.parametrize(("now", "adding"), [("official", 201), ("staff", 201), ("auditor", 403)])
def test_a_token_has_no_more_than_its_member_has_now(org, now, adding):
    plants.member("administrator")
    caller = with_token(plants.member("administrator"), "administrator")
    plants.save(caller.member, role=now)
    assert caller.patch("", {"name": "New"}).status_code == 403
    assert adds_a_product(caller) == adding
    assert Token.objects.get().role_now != "official"


def test_restoring_a_member_does_not_revive_their_token(api):
    plants.retire(api.member)
    assert api.get("products/").status_code == 401
    with change(plants.TESTER) as edits:
        edits.restore(api.member)
    assert api.get("products/").status_code == 401
    assert Entry.objects.filter(record_type="accounts.token", action="revoked").count() == 1


def test_renewing_access_revives_a_token_only_if_it_had_not_ended(api, clock):
    plants.save(api.member, access_ends=date(2026, 12, 21))
    plants.save(api.member, access_ends=date(2026, 12, 22))
    assert api.get("products/").status_code == 200
    clock.shift(timedelta(days=2))
    assert api.get("products/").status_code == 401
    plants.save(api.member, access_ends=None)
    assert api.get("products/").status_code == 401


@pytest.mark.parametrize(
    ("role", "asked", "field"),
    [
        ("staff", {"role": "administrator"}, "role"),
        ("official", {"role": "official"}, "role"),
        ("staff", {"expires_on": "2026-12-20"}, "expires_on"),
        ("staff", {"expires_on": "2027-12-23"}, "expires_on"),
    ],
)
def test_what_cannot_be_issued(org, role, asked, field):
    answer = signed_in(role).post("api-tokens/issue/", {"name": "Feed"} | asked)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert not Token.everything.exists()


def test_the_page_puts_a_refusal_at_its_field(staff):
    page = staff.post(ISSUE_PAGE, {"name": "Feed", "role": "administrator", "expires_on": "2027-03-01"})
    assert list(page.context["form"].errors) == ["role"]


def test_a_token_cannot_certify_even_with_the_officials_password(org):
    official = signed_in("official")
    signature = {"version": 1, "title": "Manager", "password": plants.PASSWORD}
    answer = with_token(official.member, "staff").post("reports/1/certify/", signature)
    assert (answer.status_code, answer.json()["detail"]) == (403, "A token cannot do this. Sign in.")
    assert official.post("reports/1/certify/", signature).status_code == 404  # The person gets further.


def test_a_token_cannot_make_another(org):
    caller = with_token(plants.member("administrator"), "administrator")
    assert caller.post("api-tokens/issue/", {"name": "Another"}).status_code == 403


def test_an_auditor_gets_a_token_from_an_administrator(org):
    auditor, administrator = signed_in("auditor"), signed_in("administrator")
    asked = {"name": "Audit", "member": auditor.member.pk}
    assert auditor.post("api-tokens/issue/", asked).status_code == 403
    assert auditor.get(ISSUE_PAGE).status_code == 403
    assert signed_in("staff").post("api-tokens/issue/", asked).status_code == 403

    issued = administrator.post("api-tokens/issue/", asked).json()
    assert issued["token"]["expires_on"] == "2027-03-21"
    reader = bearing(issued["secret"])
    assert reader.get("history/").status_code == 200
    assert adds_a_product(reader) == 403


def test_an_administrator_cannot_write_under_anothers_name(org):
    asked = {"name": "Feed", "member": plants.member("staff").pk, "role": "staff"}
    answer = signed_in("administrator").post("api-tokens/issue/", asked)
    assert answer.json() == {"role": ["A token for someone else can only read."]}


def test_who_may_revoke(api, sign_in):
    page, route = f"/o/acme/api-tokens/{api.token.pk}/revoke/", f"api-tokens/{api.token.pk}/revoke/"
    assert sign_in("staff").post(page, {"version": 1}).status_code == 403
    assert signed_in("official").post(route).status_code == 403
    assert api.get("products/").status_code == 200

    administrator = sign_in("administrator")
    detail = administrator.post(page, {"version": 1, "reason": "Leaked"}, follow=True)
    assert "Revoked" in detail.text
    assert api.get("products/").status_code == 401
    entry = Entry.objects.latest("sequence")
    assert (entry.action, entry.reason) == ("revoked", "Leaked")
    assert administrator.post(f"/api/v1/acme/api-tokens/{api.token.pk}/restore/").status_code == 404


def test_a_token_can_revoke_itself(api):
    assert api.post(f"api-tokens/{api.token.pk}/revoke/").json()["state"] == "Revoked"
    assert api.get("products/").status_code == 401


def test_each_token_has_its_own_rate_limit(api, settings, clock):
    settings.API_REQUESTS_PER_MINUTE = 3
    answers = [api.get("products/") for _ in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429]
    assert with_token(api.member, "staff", "Another").get("products/").status_code == 200
    clock.shift(int(answers[-1]["Retry-After"]) + 1)
    assert api.get("products/").status_code == 200


def test_the_api_outlives_its_cache(api, monkeypatch, caplog):
    def down(*args):
        raise RedisError("Connection refused")

    monkeypatch.setattr(LocMemCache, "get", down)
    assert adds_a_product(api) == 201
    assert "no rate limit" in caplog.text
