"""Rate limits, password resets, the idle time-out, and the end of a member's access."""

import re
from datetime import timedelta

import pytest
from django.test import Client

from compliance.jobs.models import Job
from compliance.obligations import feeds
from compliance.plant.models import Site
from tests import plants
from tests.api.conftest import with_token
from tests.operations.servers import free_port
from tests.pages import form_values, submit, text
from tests.plants import PASSWORD

LOGIN, RESET, HOME, ADD = "/accounts/login/", "/accounts/password/reset/", "/o/acme/", "/o/acme/sites/add/"
NEW = {"password1": "a new long password", "password2": "a new long password"}


@pytest.fixture
def email(org):
    return plants.member("staff").email


def gets_in(email, password=PASSWORD, **origin):
    return Client().post(LOGIN, {"login": email, "password": password}, **origin).status_code == 302


def test_five_wrong_passwords_lock_a_login_for_five_minutes_from_anywhere(email, clock):
    for attempt in range(5):
        assert not gets_in(
            email.upper(), "wrong", REMOTE_ADDR=f"192.0.2.{attempt}", HTTP_HOST=f"localhost:{attempt}"
        )
    assert not gets_in(email)
    assert gets_in(plants.member("staff").email)
    clock.shift(timedelta(seconds=301))
    assert gets_in(email)


def test_behind_a_proxy_ten_failures_lock_out_one_address(email, settings):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    for attempt in range(10):
        gets_in(f"nobody{attempt}@example.test", HTTP_X_FORWARDED_FOR=f"198.51.100.{attempt}, 192.0.2.1")
    assert not gets_in(email, HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert gets_in(email, HTTP_X_FORWARDED_FOR="192.0.2.2")


def test_the_limit_holds_while_redis_is_down(email, settings):
    nowhere = f"redis://127.0.0.1:{free_port()}"
    settings.CACHES = {"default": {"BACKEND": "compliance.config.cache.FallbackCache", "LOCATION": nowhere}}
    assert gets_in(email)
    assert not any(gets_in(email, "wrong") for _ in range(5))
    assert not gets_in(email)


def reset_link(email, mailoutbox):
    submit(Client(), RESET, email=email)
    assert "key/" not in str(Job.objects.values())
    plants.work()
    return re.search(r"http://127.0.0.1:8000(/\S+)", mailoutbox[-1].body)[1]


def test_a_reset_link_works_once_and_ends_the_old_sessions(staff, client, mailoutbox):
    link = reset_link(staff.member.email, mailoutbox)
    submit(client, client.get(link).url, **NEW)
    assert gets_in(staff.member.email, NEW["password1"])
    assert staff.get(HOME).status_code == 302
    assert "link was invalid" in text(Client().get(link, follow=True))


def test_a_reset_link_lasts_two_hours(email, client, mailoutbox, clock):
    link = reset_link(email, mailoutbox)
    clock.shift(timedelta(minutes=121))
    assert "link was invalid" in text(client.get(link, follow=True))


def test_a_reset_does_not_tell_who_has_a_login(email, client, mailoutbox):
    answers = [submit(client, RESET, email=each).url for each in (email, email, "nobody@example.test")]
    plants.work()
    assert (len(set(answers)), [mail.to for mail in mailoutbox]) == (1, [[email]])


def test_removing_a_member_ends_their_session_token_and_calendar_at_once(staff, client):
    program, feed = with_token(staff.member, "staff"), feeds.link(staff.member)

    def answers():
        got = [staff.get(HOME), staff.get("/api/v1/acme/sites/"), program.get("sites/"), client.get(feed)]
        return [each.status_code for each in got]

    assert answers() == [200, 200, 200, 200]
    plants.retire(staff.member)
    assert answers() == [404, 404, 401, 404]


@pytest.fixture
def wait(settings, clock):
    settings.IDLE_MINUTES = 30
    return lambda minutes: clock.shift(timedelta(minutes=minutes))


def test_activity_keeps_a_session_and_idleness_ends_it(staff, wait):
    for _ in range(3):
        wait(29)
        assert staff.get(HOME).status_code == 200
    wait(31)
    assert "signed out after 30 minutes" in text(staff.get(HOME, follow=True))
    assert staff.get(HOME).status_code == 302


def test_a_page_that_polls_does_not_keep_it(staff, wait):
    wait(20)
    assert "HX-Refresh" not in staff.get(HOME, headers={"HX-Request": "true"})
    wait(20)
    assert staff.get(HOME, headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_the_api_times_out_a_session_but_not_a_token(staff, wait):
    program = with_token(staff.member, "staff")
    wait(31)
    assert (staff.get("/api/v1/acme/sites/").status_code, program.get("sites/").status_code) == (401, 200)


def test_another_sessions_cookie_does_not_keep_it(sign_in, wait):
    idle, active = sign_in(), sign_in()
    wait(29)
    idle.cookies["last_active"] = active.get(HOME).cookies["last_active"].value
    wait(2)
    assert idle.get(HOME).status_code == 302


@pytest.mark.parametrize("same_person", [True, False])
def test_a_form_sent_too_late_is_kept_for_its_author(staff, wait, same_person):
    typed = form_values(staff.get(ADD)) | {"name": "North <&> works", "time_zone": "UTC"}
    wait(31)
    login = staff.post(ADD, typed).url
    email = staff.member.email if same_person else plants.member("staff").email
    kept = staff.get(submit(staff, login, login=email, password=PASSWORD).url, follow=True)
    assert not Site.objects.exists()
    assert ("North" in kept.text) is same_person
    if same_person:
        staff.post(ADD, form_values(kept))
        assert Site.objects.get().name == "North <&> works"
