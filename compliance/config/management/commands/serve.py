import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from argparse import ArgumentParser
from contextlib import ExitStack, suppress
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection

from compliance.config import pango
from compliance.config.commands import DatabaseCommand

CELERY = ["celery", "--quiet", "--app", "compliance.config.celery"]
GUNICORN = ["gunicorn", "--config=python:compliance.config.web_server"]
STOP_SECONDS = 15
PR_SET_PDEATHSIG = 1


class Command(DatabaseCommand):
    help = "Run the web server, the workers and the scheduler, and stop them together."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="add the fictional demo plants")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")

    def handle(self, *, demo: bool, host: str, port: int, **options: Any) -> None:
        pango.weasyprint()
        with _listen(host, port) as listener, ExitStack() as running:
            shown_host = f"[{host}]" if ":" in host else host
            address = os.environ.setdefault("BASE_URL", f"http://{shown_host}:{listener.getsockname()[1]}")
            os.environ.setdefault("ALLOWED_HOSTS", ",".join([*settings.ALLOWED_HOSTS, shown_host]))
            settings.BASE_URL = address
            if demo:
                call_command("demo", stdout=self.stdout)
            connection.close()

            for stop in (signal.SIGTERM, signal.SIGHUP):
                signal.signal(stop, signal.default_int_handler)
            descriptor = listener.fileno()
            parts = {
                "web server": _start(running, [*GUNICORN, f"--bind=fd://{descriptor}"], descriptor),
                "scheduler": _start(running, [*CELERY, "beat"]),
            }
            for queue in settings.CELERY_TASK_QUEUES:
                parts[f"{queue} worker"] = _start(
                    running, [*CELERY, "worker", "--pool=solo", f"--queues={queue}"]
                )
            self.stdout.write(f"Data folder: {settings.DATA_FOLDER}")
            self.stdout.write(f"Ventbook is at {address}/ (Ctrl-C stops it)")
            self.stdout.flush()
            with suppress(KeyboardInterrupt):
                while not (ended := [name for name, part in parts.items() if part.poll() is not None]):
                    time.sleep(0.2)
                raise CommandError(f"The {ended[0]} stopped, so Ventbook has stopped.")
            for part in parts.values():
                part.terminate()


def _listen(host: str, port: int) -> socket.socket:
    """Bind before anything slow, so that a busy port is reported at once and early visitors wait."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port}: {error}. Try --port.") from None


def _start(running: ExitStack, arguments: list[str], *descriptors: int) -> subprocess.Popen[bytes]:
    process = subprocess.Popen(
        [sys.executable, "-m", *arguments], pass_fds=descriptors, preexec_fn=_end_with_parent
    )
    running.callback(_stop, process)
    return process


def _end_with_parent() -> None:
    """If `serve` is killed outright, its parts must not live on and keep the port."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(STOP_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()  # Its job is still in the table, and will be taken up again.
        process.wait()
