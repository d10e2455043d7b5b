"""The services of docker/compose.yaml, each as a plain process with the command that the file gives it."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest
import requests
import yaml

from tests.operations.servers import PATIENCE_SECONDS, Broker, MailServer, free_port, until
from tests.plants import ROOT

COMPOSE = yaml.safe_load((ROOT / "docker" / "compose.yaml").read_text())
SERVICES = COMPOSE["services"]
LONG_RUNNING = ("web", "calculations", "documents", "beat")

needs_postgresql = pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="DATABASE_URL is not set")
HAS_REDIS = bool(os.environ.get("REDIS_URL") and shutil.which("redis-server"))
needs_redis = pytest.mark.skipif(not HAS_REDIS, reason="REDIS_URL is not set, or there is no redis-server")


class Stack:
    def __init__(self, installation):
        self.installation, self.folder = installation, installation.folder
        self.environment, self.port, self.processes = installation.environment, free_port(), {}
        self.address = f"http://127.0.0.1:{self.port}"
        self.mail, self.broker = MailServer(), Broker(self.folder) if HAS_REDIS else None
        self.environment.pop("REDIS_URL", None)
        self.environment |= {"REDIS_URL": self.broker.url} if self.broker else {}
        self.environment |= {
            "LOG_FORMAT": "json",
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT),
            "BASE_URL": self.address,
            "EMAIL_URL": self.mail.url,
            "LOG_LEVEL": "info",
            "SWEEP_SECONDS": "2",
            "API_REQUESTS_PER_MINUTE": "100000",  # The tests poll.
        }

    def _spawn(self, name, command, port, settings):
        words = [
            word.replace("0.0.0.0:8000", "127.0.0.1:8000").replace(":8000", f":{port}") for word in command
        ]
        with (self.folder / f"{name}.log").open("a") as log:
            return subprocess.Popen(
                words,
                env=self.environment | settings,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def start(self, *names):
        for name in names:
            self.processes[name] = self._spawn(name, SERVICES[name]["command"], self.port, {})

    def migrate(self):
        if "DATABASE_URL" not in self.environment:
            self.installation.run("verify")  # Any command sets up an embedded database.
            return
        assert self._spawn("migrate", SERVICES["migrate"]["command"], None, {}).wait() == 0, self.logs()

    def check_health(self, name):
        """Start a service's health check."""
        return self._spawn("checks", SERVICES[name]["healthcheck"]["test"][1:], self.port, {})

    @contextmanager
    def another_web_server(self, **settings):
        command, port = [*SERVICES["web"]["command"], "--workers=1"], free_port()
        self.processes["other"] = self._spawn("other", command, port, settings)
        try:
            until(lambda: probe(f"http://127.0.0.1:{port}/healthz"), self.logs)
            yield f"http://127.0.0.1:{port}"
        finally:
            self.kill("other")

    def signal(self, name, number):
        with suppress(ProcessLookupError):
            os.killpg(self.processes[name].pid, number)

    def kill(self, *names):
        """With no chance to finish anything, and with all of their children."""
        for name in names:
            self.signal(name, signal.SIGKILL)
        for name in names:
            self.processes.pop(name).wait()

    def service_of(self, pid):
        return next(name for name, process in self.processes.items() if process.pid == os.getpgid(pid))

    def readiness(self):
        return probe(f"{self.address}/readyz")

    def wait_until_ready(self):
        def ready():
            assert all(process.poll() is None for process in self.processes.values()), self.logs()
            return set(self.readiness().values()) == {"ok"}

        until(ready, lambda: f"{self.readiness()}\n{self.logs()}")

    def logs(self):
        return "\n".join(f"{log.name}:\n{log.read_text()[-3000:]}" for log in self.folder.glob("*.log"))

    def log_lines(self, name):
        """Less Celery's warning against running as root, which the image does not."""
        lines = (self.folder / f"{name}.log").read_text().splitlines(keepends=True)
        return [json.loads(line) for line in lines if line.startswith("{") and line.endswith("\n")]

    def inside(self, name):
        """Call a function of `inside.py` in a process with the stack's settings, and give its result."""
        print(name, file=self.insider.stdin, flush=True)
        answer = json.loads(self.insider.stdout.readline())
        assert "error" not in answer, answer["error"]
        return answer["result"]

    @contextmanager
    def running(self):
        """Migrated, with the sample plant and its people."""
        with ExitStack() as started:
            for server in filter(None, (self.broker, self.mail)):
                server.start()
                started.callback(server.stop)
            started.callback(lambda: self.kill(*self.processes))
            self.migrate()
            code = "from tests.operations import inside; inside.answer_calls()"
            command = [*self.installation.command, "shell", "--no-imports", "-c", code]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            self.insider = started.enter_context(subprocess.Popen(command, env=self.environment, **pipes))
            self.tokens = self.inside("set_up")
            self.start(*LONG_RUNNING)
            self.wait_until_ready()
            yield self


def session():
    made = requests.Session()
    made.trust_env, made.headers["Connection"] = False, "close"
    return made


def probe(url):
    try:
        return session().get(url, timeout=PATIENCE_SECONDS).json()
    except requests.ConnectionError:
        return {}
