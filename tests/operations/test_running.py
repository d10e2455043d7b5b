"""The content security policy, health, logs, locks, and the answers to faults."""

import json
import logging
import re
import sqlite3
from datetime import timedelta
from queue import Empty

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection
from django.test import Client

from compliance.config import logs
from compliance.config.celery import app
from compliance.history import log
from compliance.jobs import heartbeat, locks, queue, tasks
from compliance.jobs.models import Job
from compliance.operations import health
from compliance.plant.models import Site
from tests import plants
from tests.pages import form_values, text

ADD = "/o/acme/sites/add/"


@pytest.mark.parametrize("path", ["/o/acme/", "/o/acme/nothing/", "/api/v1/acme/", "/static/ventbook.js"])
def test_every_answer_forbids_what_is_inline_or_from_elsewhere(staff, path):
    policy = dict(each.split(" ", 1) for each in staff.get(path)["Content-Security-Policy"].split("; "))
    assert (policy["default-src"], policy["script-src"], policy["style-src"]) == (
        "'none'",
        "'self'",
        "'self'",
    )


def test_no_page_holds_what_the_policy_would_block():
    inline = re.compile(r"<style|<script(?![^>]*\ssrc=)|\s(style|on[a-z]+|hx-on[:\w-]*)=[\"']|javascript:")
    pages = [path for path in (plants.ROOT / "templates").rglob("*.html") if path.name != "parts.html"]
    assert len(pages) > 100
    assert [str(path) for path in pages if inline.search(path.read_text())] == []


@pytest.fixture
def unwell(org, client, monkeypatch):
    """A function that gives the parts that readiness finds fault with."""
    monkeypatch.setitem(health.PARTS, "broker", lambda: health.OK)

    def ask():
        response = client.get("/readyz", HTTP_HOST="10.0.0.7")
        found = {part: state for part, state in response.json().items() if state != "ok"}
        assert response.status_code == (503 if found else 200)
        return found

    return ask


def beat(*parts):
    for part in parts or ("scheduler", "calculations", "documents"):
        heartbeat.give(part)


def test_readiness_names_whatever_has_gone_silent(unwell, clock):
    assert set(unwell().values()) == {"stalled: never heard from"}
    beat()
    assert unwell() == {}
    clock.shift(timedelta(seconds=121))
    beat("calculations")
    assert set(unwell()) == {"scheduler", "documents"}


def fails(*, cause):
    raise OperationalError(cause) from locked() if cause == "locked" else None


queue.add_handler("tests.fails", fails)


def locked():
    error = sqlite3.OperationalError("database is locked")
    error.sqlite_errorname = "SQLITE_BUSY"
    return error


def test_a_worker_that_lives_but_takes_no_job_is_stalled(org, unwell, clock):
    for _ in range(2):
        queue.enqueue(fails, org, "Work", cause="")
    clock.shift(timedelta(minutes=16))
    beat()
    assert list(unwell()) == ["documents"]
    Job.objects.filter(pk=Job.objects.earliest("pk").pk).update(
        state="failed"
    )  # That is not the worker's fault.
    assert unwell() == {}


def test_readiness_gives_no_cause_to_strangers(unwell, monkeypatch):
    beat()
    monkeypatch.setitem(health.PARTS, "database", lambda: fails(cause="db.internal refused"))
    assert unwell() == {"database": "unreachable"}


def test_a_job_that_only_met_a_busy_database_spends_no_attempt(org, monkeypatch):
    later = []
    monkeypatch.setattr(
        tasks.run, "apply_async", lambda *message, **options: later.append(options["countdown"])
    )
    queue.enqueue(fails, org, "Work", cause="locked")
    tasks.run(org.pk, queue.subject_of(org))
    assert (later, *Job.objects.values_list("state", "attempts", "error")) == ([3], ("waiting", 0, ""))


@pytest.mark.skipif(connection.vendor != "sqlite", reason="A session can take its own advisory lock again")
def test_a_job_that_another_worker_holds_is_left_alone(org):
    queue.enqueue(fails, org, "Work", cause="broken")
    with locks.attempt(queue.subject_of(org)):
        tasks.run(org.pk, queue.subject_of(org))
    assert Job.objects.get().attempts == 0
    tasks.run(org.pk, queue.subject_of(org))
    assert Job.objects.get().attempts == 1


def test_a_torn_message_does_not_stop_the_embedded_worker(tmp_path):
    options = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(tmp_path))
    (tmp_path / "0_torn.work.msg").write_text('{"bo')
    with app.connection_for_write("folder://localhost//", transport_options=options) as broker:
        broker.default_channel._put("work", {"body": 1})
        with pytest.raises(Empty):
            broker.default_channel._get("work")
        assert broker.default_channel._get("work") == {"body": 1}


@pytest.mark.parametrize(
    "line",
    [
        "Bearer ventbook_{}",
        "GET /invitations/WzEsMV0:{}/",
        "GET /calendars/1-0.{}.ics",
        "Internal Server Error: /accounts/password/reset/key/1-{}/",
        "Error handling request /accounts/oidc/company/callback/?code={}&state=1",
        "cannot reach postgres://ventbook:{}@db/ventbook",
        "DETAIL: Failing row contains (1, pbkdf2_sha256${}).",
    ],
)
@pytest.mark.parametrize("formatter", [logs.PlainFormatter(), logs.JSONFormatter()])
def test_secrets_are_kept_out_of_messages_and_tracebacks(line, formatter):
    error = ValueError(line.format("s" * 43))
    record = logging.makeLogRecord({"msg": "%s", "args": (error,), "exc_info": (ValueError, error, None)})
    written = formatter.format(record)
    assert ("sssss" in written, written.count("[hidden]") >= 2) == (False, True)


def test_a_failed_jobs_cause_holds_no_configured_secret(org, settings):
    queue.enqueue(fails, org, "Work", cause=f"The key {settings.SECRET_KEY} is wrong")
    tasks.run(org.pk, queue.subject_of(org))
    assert Job.objects.get().error == "The key [hidden] is wrong"


@pytest.mark.parametrize(("offered", "kept"), [("from-the-proxy", True), ('a"} {"level": "x', False)])
def test_a_request_is_logged_with_its_id_and_without_its_query(staff, caplog, offered, kept):
    caplog.set_level(logging.INFO, "ventbook.requests")
    caplog.handler.setFormatter(logs.JSONFormatter())
    identifier = staff.get("/o/acme/sites/?q=private", headers={"X-Request-Id": offered})["X-Request-Id"]
    line = json.loads(caplog.text.splitlines()[-1])
    assert (line["request_id"], line["path"], line["status"]) == (identifier, "/o/acme/sites/", 200)
    assert (line["organization"], line["user"], identifier == offered) == ("acme", staff.member.user_id, kept)
    assert "private" not in caplog.text


def test_a_busy_database_keeps_the_form_but_no_password_or_file(staff, monkeypatch):
    staff.raise_request_exception = False
    typed = form_values(staff.get(ADD)) | {"name": '"North" <works>', "time_zone": "UTC"}
    extra = {"password": "not for the page", "file": SimpleUploadedFile("permit.pdf", b"%PDF")}
    with monkeypatch.context() as patched:
        patched.setattr(log, "append", lambda *arguments: fails(cause="locked"))
        busy = staff.post(ADD, typed | extra)
    assert (busy.status_code, Site.objects.exists(), "not for the page" in busy.text) == (503, False, False)
    assert re.search("Ventbook is busy.*The password, once more Choose permit.pdf again", text(busy))
    staff.post(ADD, form_values(busy))
    assert Site.objects.get().name == '"North" <works>'


def test_a_form_from_another_site_is_not_offered_again(org, monkeypatch):
    monkeypatch.setattr("compliance.accounts.idle.IdleMiddleware.__call__", lambda *_: fails(cause="away"))
    answer = Client(enforce_csrf_checks=True, raise_request_exception=False).post(ADD, {"name": "Forged"})
    assert (answer.status_code, "database is full or away" in text(answer)) == (503, True)
    assert "Forged" not in answer.text


@pytest.mark.parametrize("path", ["/o/acme/sites/", "/api/v1/acme/sites/"])
def test_a_fault_of_our_own_names_its_request(staff, monkeypatch, path):
    staff.raise_request_exception = False
    monkeypatch.setattr("compliance.accounts.access.memberships", lambda *arguments, **filters: 1 / 0)
    answer = staff.get(path)
    assert (answer.status_code, answer["X-Request-Id"] in answer.text) == (500, True)
