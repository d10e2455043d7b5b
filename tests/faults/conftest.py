"""One stack serves every fault in turn, as one installation would. It must be whole after each."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.operations.clients import Program
from tests.operations.servers import until
from tests.operations.stack import LONG_RUNNING, Stack
from tests.system.conftest import installed, real  # noqa: F401


class Trap:
    def __init__(self, stack, name):
        self.stack = stack
        self.armed, self.sprung = (stack.folder / "data" / f"{name}.{state}" for state in ("armed", "sprung"))

    def catch(self):
        """Wait for a process to get there, and give its id."""
        return int(until(lambda: self.sprung.exists() and self.sprung.read_text(), self.stack.logs))


class TrappedStack(Stack):
    @contextmanager
    def trap(self, name):
        with self.condition(f"{name}.armed"):
            trap = Trap(self, name)
            try:
                yield trap
            finally:
                trap.sprung.unlink(missing_ok=True)

    @contextmanager
    def condition(self, name):
        (flag := self.folder / "data" / name).touch()
        try:
            yield
        finally:
            flag.unlink(missing_ok=True)


@pytest.fixture(scope="package")
def stack(tmp_path_factory):
    with installed(tmp_path_factory.mktemp("faults")) as installation:
        stack = TrappedStack(installation)
        stack.environment["DJANGO_SETTINGS_MODULE"] = "tests.faults.settings"
        with stack.running():
            for org in stack.tokens:
                Program(stack, org).wait_for_jobs()
            yield stack


@pytest.fixture
def slug():
    return "acme"


@pytest.fixture
def program(stack, slug):
    """Checks, when the test has ended, what must hold after any fault."""
    yield (program := Program(stack, slug))
    stack.start(*(name for name in LONG_RUNNING if name not in stack.processes))
    stack.wait_until_ready()
    program.wait_for_jobs()
    assert {
        (path, name): program.get(path)[name] for path, name in program.acknowledged
    } == program.acknowledged
    stored, fresh = stack.inside("inspect")
    assert len(stored) > 4
    assert stored == fresh


@pytest.fixture
def episode(program):
    """The path of an episode of V-101."""
    return program.path_of(
        "episodes", name="Charge", vent=program.get(program.path_of("vents", name="V-101"))["id"]
    )


@pytest.fixture
def meanwhile():
    """Starts a call that will have to wait, and gives its future."""
    with ThreadPoolExecutor() as threads:
        yield threads.submit
