"""The compose file's commands and settings, against PostgreSQL, Redis, S3 and SMTP."""

import os
import re
import secrets
import signal
import subprocess
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.operations.clients import Program
from tests.operations.servers import object_store, until
from tests.operations.stack import (
    COMPOSE,
    LONG_RUNNING,
    SERVICES,
    Stack,
    needs_postgresql,
    needs_redis,
    session,
)
from tests.pages import pdf_text
from tests.system.conftest import installed

pytestmark = [pytest.mark.slow, needs_postgresql, needs_redis]

FROM_THE_PROXY = {
    "Host": "ventbook.example.test",
    "X-Forwarded-Proto": "https",
    "X-Forwarded-For": "192.0.2.7",
}


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with installed(tmp_path_factory.mktemp("deployed")) as installation, object_store() as (s3, bucket):
        stack = Stack(installation)
        stack.bucket = bucket
        stack.environment |= s3 | {
            "BASE_URL": "https://ventbook.example.test",
            "SECRET_KEY": secrets.token_hex(32),
        }
        assert set(SERVICES["web"]["environment"]) - {"POSTGRES_PASSWORD", "CA_FILE"} <= set(
            stack.environment
        )
        with stack.running():
            yield stack


@pytest.fixture
def program(stack):
    program = Program(stack)
    program.headers |= FROM_THE_PROXY
    return program


def test_the_deployment_checks_and_the_health_checks_pass(stack):
    checked = stack.installation.run("check", "--deploy", "--database=default", "--fail-level=DEBUG")
    assert "no issues (0 silenced)" in checked.stdout
    assert [stack.check_health(name).wait() for name in LONG_RUNNING] == [0] * 4, stack.logs()


def test_it_insists_on_tls(stack):
    plain = session().get(
        f"{stack.address}/", headers={"Host": FROM_THE_PROXY["Host"]}, allow_redirects=False
    )
    assert plain.headers["Location"] == "https://ventbook.example.test/"
    page = session().get(f"{stack.address}/accounts/login/", headers=FROM_THE_PROXY)
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    assert session().get(f"{stack.address}/static/ventbook.css", headers=FROM_THE_PROXY).ok


def test_an_edit_can_be_followed_from_its_request_into_the_worker(stack, program):
    program.headers["X-Request-Id"] = identifier = uuid.uuid4().hex
    program.enlarge(program.path_of("episodes", name="Charge"))

    def lines(name):
        return [line for line in stack.log_lines(name) if line.get("request_id") == identifier]

    until(lambda: any(line["job"] == "results.update" for line in lines("calculations")), stack.logs)
    (patch,) = (line for line in lines("web") if line["method"] == "PATCH")
    assert (patch["status"], patch["organization"]) == (200, "acme")


def test_both_web_processes_answer(stack, program):
    def answered():
        program.get("")
        return len({line["process"] for line in stack.log_lines("web") if "status" in line}) == 2

    until(answered, "a second process")


def test_a_report_goes_by_the_documents_worker_into_the_bucket(stack, program):
    offer = next(
        each
        for each in program.get(f"{program.path_of('affected-sources')}report-offers/")
        if "Notification of Compliance" in each["name"]
    )
    key = program.post("reports/draft/", offer=offer["offer"])["id"]
    program.wait_for_jobs()
    pdf = program.send("GET", f"reports/{key}/files/pdf/").content
    assert "V-101: Group 1" in pdf_text(pdf)
    assert pdf in [each.get()["Body"].read() for each in stack.bucket.objects.all()]
    assert not (stack.folder / "data" / "files").exists()
    assert "reports.prepare" in {line.get("job") for line in stack.log_lines("documents")}


def test_the_logs_hold_no_secret(stack, program):
    program.post("invitations/", email="new@acme.test", role="staff")
    (mail,) = until(lambda: stack.mail.to("new@acme.test"), stack.logs)
    path = re.search(r"https://ventbook.example.test(/invitations/(\S+)/)", mail.get_content())
    assert session().get(stack.address + path[1], headers=FROM_THE_PROXY).ok
    written = "".join(log.read_text() for log in stack.folder.glob("*.log"))
    assert "/invitations/[hidden]/" in written
    hidden = [path[2].rpartition(":")[2], *stack.tokens.values(), stack.broker.password]
    hidden += [stack.environment[name] for name in ("SECRET_KEY", "AWS_SECRET_ACCESS_KEY")]
    hidden.append(urlsplit(stack.environment["DATABASE_URL"]).password)
    assert [secret for secret in hidden if secret in written] == []


def test_readiness_names_the_worker_and_the_scheduler_that_have_stalled(stack):
    def stalled():
        return {part for part, state in stack.readiness().items() if state.startswith("stalled")}

    for name in ("documents", "beat"):
        stack.signal(name, signal.SIGSTOP)
    until(lambda: stalled() == {"documents", "scheduler"}, stack.readiness)
    assert session().get(f"{stack.address}/readyz").status_code == 503
    assert session().get(f"{stack.address}/healthz").status_code == 200
    assert stack.check_health("beat").wait() == 1
    for name in ("documents", "beat"):
        stack.signal(name, signal.SIGCONT)
    stack.wait_until_ready()


def test_every_service_stops_cleanly_when_asked(stack):
    for process in stack.processes.values():
        process.terminate()
    assert [process.wait(120) for process in stack.processes.values()] == [0] * 4, stack.logs()


def test_the_databases_first_start_makes_a_role_that_row_security_binds():
    url, role = os.environ["DATABASE_URL"], f"ventbook_{uuid.uuid4().hex}"
    given = os.environ | {"VENTBOOK_ROLE": role, "VENTBOOK_PASSWORD": "it's secret"}
    with psycopg.connect(url, autocommit=True) as server:
        try:
            script = COMPOSE["configs"]["create-role"]["content"].encode()
            subprocess.run(
                ["psql", url, "-q", "-v", "ON_ERROR_STOP=1"],
                input=script,
                env=given,
                check=True,
            )
            rights = server.execute(
                "SELECT rolcanlogin, rolsuper, rolbypassrls FROM pg_roles "
                "JOIN pg_database ON datdba = pg_roles.oid WHERE datname = %s",
                [role],
            )
            assert rights.fetchall() == [(True, False, False)]
        finally:
            server.execute(f"DROP DATABASE IF EXISTS {role}")
            server.execute(f"DROP ROLE IF EXISTS {role}")
