"""Redis, mail and S3 as companies run them: with their own authority's certificates, from other makers."""

import json
import shutil
import ssl
import subprocess
import sys
import threading
from contextlib import ExitStack

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from moto.server import DomainDispatcherApplication, create_backend_app
from werkzeug.serving import make_server

from compliance.operations import health
from tests.operations.servers import PATIENCE_SECONDS, MailServer, free_port, until

PASSWORD = "a#b/c"
TRY_EACH = """
import json, os, requests
from compliance.config import cli
cli.prepare()
import django
django.setup()
from django.core.mail import send_mail
from compliance.operations import health

def state(attempt):
    try:
        attempt()
    except OSError as error:
        return "untrusted" if "CERTIFICATE_VERIFY_FAILED" in str(error) else str(error)
    return "ok"

print(json.dumps(health.states(["broker", "files"]) | {
    "mail": state(lambda: send_mail("A test", "", None, ["someone@example.test"])),
    "sign-on": state(lambda: requests.get(os.environ["S3_ENDPOINT_URL"])),
}))
"""


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """For 127.0.0.1, and its own authority."""
    folder = tmp_path_factory.mktemp("authority")
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=Test -addext subjectAltName=IP:127.0.0.1"
    files = ["-out", str(folder / "certificate.pem"), "-keyout", str(folder / "key.pem")]
    subprocess.run(["openssl", *request.split(), *files], check=True, capture_output=True)
    return files[1], files[3]


def refusing_checksums(application):
    def store(request, respond):
        if any("CHECKSUM" in name or name == "HTTP_X_AMZ_TRAILER" for name in request):
            respond("400 Bad Request", [("Connection", "close")])
            return [b"<Error><Code>InvalidArgument</Code><Message>Unsupported header</Message></Error>"]
        return application(request, respond)

    return store


@pytest.fixture(scope="module")
def servers(certificate, tmp_path_factory):
    """A function that tries each server from a new process, with some more settings."""
    import boto3

    folder, redis_port, mail = tmp_path_factory.mktemp("servers"), free_port(), MailServer()
    with ExitStack() as running:
        options = f"--bind 127.0.0.1 --port 0 --tls-port {redis_port} --tls-auth-clients no --logfile log"
        files = ["--tls-cert-file", certificate[0], "--tls-key-file", certificate[1]]
        redis = subprocess.Popen(
            ["redis-server", *options.split(), *files, "--requirepass", PASSWORD], cwd=folder
        )
        running.enter_context(redis)
        running.callback(redis.kill)
        until(
            lambda: (folder / "log").exists() and "Ready to accept" in (folder / "log").read_text(), "Redis"
        )

        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(*certificate)
        smtp = Controller(
            mail,
            "127.0.0.1",
            mail.port,
            ready_timeout=PATIENCE_SECONDS,
            tls_context=context,
            auth_required=True,
            authenticator=lambda *given: AuthResult(success=given[-1].password == PASSWORD.encode()),
        )
        smtp.start()
        running.callback(smtp.stop)

        application = refusing_checksums(DomainDispatcherApplication(create_backend_app))
        store = make_server("127.0.0.1", 0, application, threaded=True, ssl_context=certificate)
        threading.Thread(target=store.serve_forever, args=[0.01]).start()
        running.callback(store.shutdown)
        endpoint = f"https://127.0.0.1:{store.port}"
        client = boto3.Session("test", "test", region_name="us-east-1").client
        client("s3", endpoint_url=endpoint, verify=certificate[0]).create_bucket(Bucket="records")

        def attempt(**more):
            environment = {
                "PYTHONPATH": ":".join(sys.path),
                "VENTBOOK_DATA": str(folder / "data"),
                "REDIS_URL": f"rediss://:{PASSWORD}@127.0.0.1:{redis_port}/0",
                "EMAIL_URL": f"smtp+tls://me:{PASSWORD}@127.0.0.1:{mail.port}",
                "S3_BUCKET": "records",
                "S3_ENDPOINT_URL": endpoint,
                "AWS_ACCESS_KEY_ID": "test",
                "AWS_SECRET_ACCESS_KEY": "test",
                "AWS_EC2_METADATA_DISABLED": "true",
                "AWS_MAX_ATTEMPTS": "1",
            }
            return json.loads(
                subprocess.check_output([sys.executable, "-c", TRY_EACH], env=environment | more)
            )

        attempt.redis_port = redis_port
        yield attempt


needs_programs = pytest.mark.skipif(
    not all(map(shutil.which, ("redis-server", "openssl"))), reason="There is no redis-server or openssl"
)


@pytest.mark.slow
@needs_programs
def test_a_certificate_is_refused_until_its_authority_is_named(servers, certificate):
    refused = {"broker": "unreachable", "files": "unreachable", "mail": "untrusted", "sign-on": "untrusted"}
    assert servers() == refused
    assert servers(CA_FILE=certificate[0]) == dict.fromkeys(refused, "ok")


@pytest.mark.slow
@needs_programs
def test_readiness_finds_a_brokers_wrong_name_and_a_store_that_lists_but_takes_no_file(servers, certificate):
    found = servers(
        CA_FILE=certificate[0],
        REDIS_URL=f"rediss://:{PASSWORD}@localhost:{servers.redis_port}/0",
        AWS_REQUEST_CHECKSUM_CALCULATION="when_supported",
    )
    assert (found["broker"], found["files"], found["mail"]) == ("unreachable", "unreachable", "ok")


def test_readiness_finds_a_disk_that_takes_no_file(installation, monkeypatch):
    def refuse(**options):
        raise OSError("Read-only file system")

    assert health.states(["files"]) == {"files": "ok"}
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    assert health.states(["files"]) == {"files": "unreachable"}
