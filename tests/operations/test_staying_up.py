"""Jobs that kill their worker or overrun, and a `serve` that goes on."""

import os
import sys
from contextlib import ExitStack

import pytest

from tests.operations.stack import Stack, session
from tests.system.conftest import installed

SETTINGS = """
from compliance.config.settings import *
INSTALLED_APPS += ["tests.operations.misbehaving.Misbehaving"]
CELERY_WORKER_LOST_WAIT = 0.1
"""


@pytest.fixture
def real(tmp_path):
    (tmp_path / "misbehaving.py").write_text(SETTINGS)
    with installed(tmp_path) as installation:
        installation.environment.pop("REDIS_URL", None)
        installation.environment |= {
            "DJANGO_SETTINGS_MODULE": "misbehaving",
            "PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path]),
            "JOB_SECONDS": "3",
            "SWEEP_SECONDS": "1",
        }
        installation.run("migrate", "--skip-checks")
        yield installation


def failures(real, *ways):
    code = f"from tests.operations.misbehaving import report_on; report_on(*{ways})"
    return real.run("shell", "--no-imports", "-c", code).stdout.splitlines()


@pytest.mark.slow
def test_serve_outlives_its_worker_and_each_job_fails_with_its_cause(real):
    with real.serving(expecting_tracebacks=True) as (address, _):
        killed, slow, stuck = failures(real, "killed", "slow", "stuck")
        assert session().get(f"{address}/healthz").ok
    assert "was killed (SIGKILL), as happens when the machine runs out of memory" in killed
    assert killed.endswith("The job had reached: Halfway.")
    assert slow == "slow It was stopped at the limit of 3 s (JOB_SECONDS)."
    assert "exited with status 1" in stuck
    assert (real.folder / "serve.log").read_text().count("It starts again") == 2


@pytest.mark.slow
def test_the_same_in_a_deployments_process_pool(real):
    stack = Stack(real)
    stack.environment |= {"PYTHONPATH": os.pathsep.join([str(real.folder), *sys.path]), "ATTEMPTS": "5"}
    with ExitStack() as started:
        if stack.broker:
            stack.broker.start()
            started.callback(stack.broker.stop)
        stack.start("calculations", "beat")
        started.callback(stack.kill, "calculations", "beat")
        killed, slow = failures(real, "killed", "slow")
    assert ("SIGKILL" in killed, "limit of 3 s" in slow) == (True, True)
