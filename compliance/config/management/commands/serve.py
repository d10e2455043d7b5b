import os
import signal
import socket
import sys
import time
from argparse import ArgumentParser
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from compliance.config import pango, parts, schema
from compliance.config.commands import DatabaseCommand
from compliance.config.parts import Part, run_module

CELERY = ("celery", "--quiet", "--skip-checks", "--app", "compliance.config.celery")
GUNICORN = (
    "gunicorn",
    "--config=python:compliance.config.web_server",
    f"--graceful-timeout={parts.STOP_SECONDS - 2}",
)


class Command(DatabaseCommand):
    help = "Run the web server, the workers and the scheduler, restart any that dies, and stop them together."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="add the fictional demo plants")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")

    def handle(self, *, demo: bool, host: str, port: int, **options: Any) -> None:
        self.started: list[Part] = []
        with _listen(host, port) as listener, suppress(KeyboardInterrupt):
            _answer_to(host, listener.getsockname()[1])
            for stop in parts.STOP_SIGNALS:
                signal.signal(stop, signal.default_int_handler)
            try:
                self._prepare(demo)
                self._serve(listener, demo)
            finally:
                parts.stop(self.started)

    def _start(self, name: str, *arguments: str, queue: str = "") -> Part:
        self.started.append(part := Part(name, partial(run_module, *arguments), queue))
        return part

    def _prepare(self, demo: bool) -> None:
        self.started.append(Part("check for Pango", pango.exit_if_missing))
        if demo:
            self._start("demo", "django", "demo", "--first")
        import_module(settings.ROOT_URLCONF)  # Meanwhile, so that the first page need not.
        if not all(part.succeeds() for part in self.started):
            sys.exit(1)  # The part has said why.

    def _serve(self, listener: socket.socket, demo: bool) -> None:
        services = [
            self._start("web server", *GUNICORN, f"--bind=fd://{listener.fileno()}"),
            self._start("scheduler", *CELERY, "beat"),
            *(
                self._start(
                    f"{name} worker", *CELERY, "worker", "--pool=solo", f"--queues={name}", queue=name
                )
                for name in settings.CELERY_TASK_QUEUES
            ),
        ]
        self.stdout.write(f"Data folder: {settings.DATA_FOLDER}")
        self.stdout.write(f"Ventbook is at {settings.BASE_URL}/ (Ctrl-C stops it)")
        self.stdout.flush()
        if demo:
            self._start("demo", "django", "demo", "--keep-passwords")
        while True:
            for part in services:
                if part.process.exitcode == schema.FAILED_TO_BOOT:
                    raise CommandError(f"The {part.name} cannot start, so Ventbook has stopped.")
                part.keep_running()
            time.sleep(0.2)


def _listen(host: str, port: int) -> socket.socket:
    """Bind before anything slow, so that a busy port is reported at once and early visitors wait."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port}: {error}. Try --port.") from None


def _answer_to(host: str, port: int) -> None:
    """The address is known only once the port is bound, so the settings could not default to it."""
    shown_host = f"[{host}]" if ":" in host else host
    if not os.environ.get("BASE_URL"):
        settings.BASE_URL = f"http://{shown_host}:{port}"
        settings.CSRF_TRUSTED_ORIGINS = [settings.BASE_URL]
    if not os.environ.get("ALLOWED_HOSTS"):
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, shown_host]
