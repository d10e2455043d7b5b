import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from datetime import UTC, datetime, timedelta
from itertools import count, islice

import pytest

from compliance.config import waiting
from tests.operations.clients import Person, Program
from tests.operations.servers import until
from tests.operations.stack import LONG_RUNNING, needs_postgresql, probe
from tests.pages import form_values, text

pytestmark = pytest.mark.slow

ROWS = 300
OCTOBER = datetime(2026, 10, 1, tzinfo=UTC)
_lots = count(1)


@pytest.fixture
def upload(program):
    """The path of new batches that are ready to load."""
    starts = {lot: OCTOBER + timedelta(minutes=10 * lot) for lot in islice(_lots, ROWS)}
    rows = [f"L-{lot},R-101,GP-24,{start:%Y-%m-%d %H:%M}" for lot, start in starts.items()]
    return program.preview("batches.csv", "\n".join(["Batch,Unit operation,Recipe,Started", *rows]))


def batches(program):
    return program.get("batches/")["count"]


def test_the_server_killed_mid_import(stack, program, upload):
    before, imports = batches(program), program.get("imports/")["count"]
    with stack.trap("batch uncommitted") as trap:
        program.post(f"{upload}load/")
        assert stack.service_of(trap.catch()) == "documents"
        stack.kill(*LONG_RUNNING)
    stack.start("web")
    until(stack.readiness, stack.logs)
    assert batches(program) == before

    stack.start("calculations", "documents", "beat")
    program.wait_for_jobs()
    assert program.get(upload)["state"] == "loaded"
    assert (batches(program), program.get("imports/")["count"]) == (before + ROWS, imports + 1)


def test_a_writer_that_times_out_behind_an_import_keeps_what_was_typed(stack, program, upload):
    site, person = program.path_of("sites"), Person(stack, "administrator")
    with stack.another_web_server(LOCK_WAIT_SECONDS="1") as person.address:
        with stack.trap("batch uncommitted") as trap:
            program.post(f"{upload}load/")
            trap.catch()
            busy = person.submit(f"/o/acme/{site}edit/", address='7 "Resin" <Row>')
            answer = program.send("PATCH", site, person.address, json={"address": "Lost"})
        assert (busy.status_code, "Ventbook is busy" in text(busy)) == (503, True)
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "10")
    program.wait_for_jobs()
    assert person.session.post(f"{stack.address}/o/acme/{site}edit/", form_values(busy)).ok
    assert program.get(site)["address"] == '7 "Resin" <Row>'


def test_pages_are_served_while_more_saves_wait_than_there_are_threads(stack, program, upload):
    site, saves = program.path_of("sites"), 2 * waiting.THREADS + 8
    with ThreadPoolExecutor(saves) as threads, stack.trap("batch uncommitted") as trap:
        program.post(f"{upload}load/")
        trap.catch()
        sent = [
            threads.submit(program.send, "PATCH", site, json={"address": f"{number} Resin Row"})
            for number in range(saves)
        ]
        assert next(as_completed(sent)).result().status_code == 503
        assert program.get("sites/")["count"] > 0
        assert not all(save.done() for save in sent)
    assert 200 in {save.result().status_code for save in sent}
    program.wait_for_jobs()


@needs_postgresql
def test_an_import_does_not_hold_up_another_organizations_recomputation(stack, program, upload):
    other = Program(stack, "second")
    stack.kill("calculations")
    for vent in program.get("vents/")["results"][:3]:  # More than the worker has processes.
        episodes = program.get("episodes/", vent=vent["id"])["results"]
        program.edit(f"episodes/{episodes[0]['id']}/", duration=f"{next(_lots)} min")
    with stack.trap("batch uncommitted") as trap:
        program.post(f"{upload}load/")
        trap.catch()
        stack.start("calculations")
        before = other.get("determinations/")["count"]
        other.enlarge(other.path_of("episodes", name="Charge"))
        until(lambda: other.get("determinations/")["count"] > before, stack.logs, seconds=55)
        held = [job for job in program.jobs() if job["title"].startswith("Recalculate")]
        assert len(held) == 3
        assert {job["error"] for job in held} == {""}
    other.wait_for_jobs()


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux tells a process that its parent has died")
@pytest.mark.skipif("DATABASE_URL" in os.environ, reason="The run on SQLite covers it")
def test_serve_killed_outright_takes_its_parts_with_it(real):
    options = {"env": real.environment, "stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    server = subprocess.Popen([*real.command, "serve", "--port=0"], **options)
    try:
        address = next(found[1] for line in server.stdout if (found := re.search(r"is at (\S+)/", line)))
        until(lambda: set(probe(f"{address}/readyz").values()) == {"ok"}, "the server")
        server.kill()
        server.communicate(timeout=120)  # Its output stays open for as long as any of its parts lives.
        assert probe(f"{address}/healthz") == {}
    except BaseException:
        os.killpg(server.pid, signal.SIGKILL)
        raise
