"""How long `ventbook serve --demo` takes to give its first page, in an empty data folder and again."""

import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.plant import Plant
from tests.operations.servers import until
from tests.operations.stack import session
from tests.system.conftest import Installation

PATIENCE_SECONDS = 1200


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    """The first start is left to finish every plant before the second begins."""
    installation = Installation(scratch, os.environ | {"VENTBOOK_DATA": str(scratch / "demo")})
    log = (scratch / "serve.log").read_text
    for work, target in (("`serve --demo` to its first page", 10), ("`serve --demo` a second time", 4)):
        began = time.perf_counter()
        with installation.serving("--demo") as (address, _):
            assert "Sign in" in session().get(address).text
            seconds = time.perf_counter() - began
            if "Demo plant 1 of" in log():
                until(lambda: re.search(r"Demo plant (\d+) of \1 ", log()), log, PATIENCE_SECONDS)
        yield Figure(work, seconds, "s waited", target)
