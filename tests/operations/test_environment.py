"""Where Ventbook refuses to run, and how it reads its settings."""

import json
import os
import runpy
import sqlite3
import sys
import tomllib
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from kombu.utils.url import parse_url

import compliance
from compliance.config import cli, environment, platforms, web_server
from tests.operations.stack import SERVICES
from tests.plants import ROOT


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A function that runs a command's start on a machine, and gives its refusal."""
    monkeypatch.setattr(os, "environ", {"VENTBOOK_DATA": str(tmp_path / "shared drive" / "data")})
    monkeypatch.setattr(sys, "argv", ["ventbook", "verify"])
    monkeypatch.setattr("django.core.management.execute_from_command_line", lambda: None)

    def start(processor="flags : sse4_2 avx2", mounts=()):
        lines = ["/dev/sda / ext4 rw 0 0", *(f"x {tmp_path}/{mount} 0 0" for mount in mounts)]
        for name, content in {"PROCESSORS": processor, "MOUNTS": "\n".join(lines)}.items():
            (tmp_path / name).write_text(content)
            monkeypatch.setattr(platforms, name, tmp_path / name)
        try:
            cli.main()
        except SystemExit as refusal:
            return refusal.code
        return ""

    return start


def test_windows_is_told_to_use_wsl_before_anything_is_made(machine, monkeypatch, tmp_path):
    with monkeypatch.context() as patched:
        patched.setattr(sys, "platform", "win32")
        assert "wsl --install" in machine()
    assert not (tmp_path / "shared drive").exists()


def test_an_old_sqlite_is_refused_unless_the_database_is_elsewhere(machine, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 35, 0))
    assert machine() == ""
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert "needs 3.35" in machine()
    os.environ["DATABASE_URL"] = "postgres://localhost/ventbook"
    assert machine() == ""


def test_a_processor_without_avx2_needs_the_other_polars(machine, monkeypatch):
    assert machine("Features : fp asimd") == ""
    monkeypatch.setattr("importlib.metadata.distributions", lambda name: [])
    assert "polars[rtcompat]" in machine("flags : sse4_2 avx")
    monkeypatch.setattr("importlib.metadata.distributions", lambda name: [name])
    assert machine("flags : sse4_2 avx") == ""


@pytest.mark.parametrize(
    ("mounts", "refused"),
    [
        ([r"shared\040drive nfs4 rw"], True),
        ([r"shared\040drive autofs rw", r"shared\040drive cifs rw"], True),
        ([r"shared\040drive 9p rw,aname=drvfs;path=C:"], True),
        ([r"shared\040drive nfs4 rw", r"shared\040drive/data xfs rw"], False),
        (["shared nfs4 rw"], False),
    ],
)
def test_sqlite_is_kept_off_network_drives(machine, mounts, refused):
    assert ("move it to a local disk" in machine(mounts=mounts)) == refused


@pytest.mark.parametrize("arguments", [["--version"], ["version"], ["serve", "--version"]])
def test_the_version_is_ventbooks(machine, capsys, arguments):
    sys.argv[1:] = arguments
    machine()
    assert capsys.readouterr().out == f"Ventbook {compliance.__version__}\n"


@pytest.fixture
def read(monkeypatch):
    """A function that gives the settings that some variables lead to."""

    def settings(**variables):
        monkeypatch.setattr(os, "environ", variables)
        return runpy.run_path(str(ROOT / "compliance" / "config" / "settings.py"))

    return settings


@pytest.mark.parametrize("password", ["a#b", "12/x", "a?b", "p@ss/w:rd", "[x]+ y;z", "$HOME", "100%", "007"])
@pytest.mark.parametrize("written", [str, lambda password: quote(password, safe="")])
def test_a_password_may_hold_any_character(read, password, written):
    login = f"me@example.test:{written(password)}@localhost"
    found = read(
        EMAIL_URL=f"smtp+tls://{login}:587",
        DATABASE_URL=f"postgres://{login}/ventbook?sslmode=require",
        REDIS_URL=f"redis://{login}/0",
        SECRET_KEY="$key",
    )
    mail = [found[f"EMAIL_{name}"] for name in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")]
    assert mail == ["me@example.test", password, "localhost", 587]
    database = found["DATABASES"]["default"]
    assert (database["PASSWORD"], database["OPTIONS"]["sslmode"]) == (password, "require")
    assert parse_url(found["CELERY_BROKER_URL"])["password"] == password
    assert (found["SECRET_KEY"], found["CONFIGURED_SECRETS"].count(password)) == ("$key", 3)


@given(st.text(st.characters(codec="utf-8"), min_size=1))
def test_a_login_that_is_escaped_already_is_left_alone(password):
    address = f"smtp://me:{quote(password, safe='')}@mail:25"
    assert environment.escape_login(address) == address


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EMAIL_URL", "user:hunter2@mail"),
        ("EMAIL_URL", "smtp://user:hunter2@mail:port"),
        ("DATABASE_URL", "postgress://user:hunter2@db/x"),
        ("REDIS_URL", "localhost:6379"),
        ("BASE_URL", "ventbook.example.test"),
        ("IDLE_MINUTES", "half an hour"),
        ("SWEEP_SECONDS", "0"),
        ("LOG_LEVEL", "loud"),
        ("OIDC_ISSUER", "https://login.example.test"),
    ],
)
def test_a_setting_that_cannot_be_used_is_named_without_its_password(read, name, value):
    with pytest.raises(SystemExit, match=f"^{name} ") as refusal:
        read(**{name: value})
    assert "hunter2" not in refusal.value.code


def test_the_image_is_built_from_everything_that_the_wheel_holds():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    allowed = (ROOT / "docker" / "Dockerfile.dockerignore").read_text().split()
    assert [name for name in (*wheel["packages"], *wheel["force-include"]) if f"!{name}" not in allowed] == []


def test_compose_keeps_what_is_in_the_env_file():
    example = (ROOT / "docker" / "example.env").read_text().splitlines()
    assert [line for line in example if line[:1].isalpha() and not line.endswith("'")] == []
    own = SERVICES["web"]["environment"]
    assert [name for name, value in own.items() if not value.startswith(f"${{{name}:")] == [
        "POSTGRES_PASSWORD"
    ]


def test_compose_lets_requests_finish_and_needs_no_readable_checkout():
    assert (SERVICES["web"]["stop_grace_period"], 100 < web_server.graceful_timeout < 120) == ("2m", True)
    assert '"./' not in json.dumps([service.get("volumes") for service in SERVICES.values()])
