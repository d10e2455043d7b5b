"""From a historian export to stored excursions, against `pandas.read_csv` with a daily mean.

Five devices with four parameters each are vented all day, so every one-minute reading is averaged.
Each measurement runs in a process of its own, once its imports are done. `--years 1` skips the long file.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

ZONE, LAST_YEAR, MINIMUM = "America/Chicago", 2025, 1400
DEVICES = {f"TO-{device}": [f"TI-{device}0{n}.PV" for n in range(4)] for device in range(5)}
MOST_TIMES_PANDAS, MOST_MB, MOST_TIMES_AS_LONG = 1.5, 600, 1.2


def write(path: Path, years: int) -> None:
    """On the local clock, with about one cold day in 200 for each parameter."""
    import numpy as np
    import polars as pl

    chance = np.random.default_rng(63)
    with path.open("wb") as file:
        for year in range(LAST_YEAR - years + 1, LAST_YEAR + 1):
            ends = (datetime(number, 1, 1, 6, tzinfo=UTC) for number in (year, year + 1))
            times = pl.datetime_range(*ends, "1m", closed="left", eager=True).dt.convert_time_zone(ZONE)
            day = times.dt.ordinal_day().to_numpy()
            columns = {
                tag: chance.normal(1450, 6, len(times)) - 80 * (chance.random(367) < 0.005)[day]
                for tags in DEVICES.values()
                for tag in tags
            }
            frame = pl.DataFrame({"Timestamp": times.dt.strftime("%Y-%m-%d %H:%M:%S"), **columns})
            frame.write_csv(file, include_header=year == LAST_YEAR - years + 1, float_precision=1)


def timed(work: Callable[[], list[str]]) -> dict[str, Any]:
    wall, cpu = time.perf_counter(), time.process_time()
    excursions = work()
    return {
        "wall": time.perf_counter() - wall,
        "cpu": time.process_time() - cpu,
        "mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "excursions": sorted(excursions),
    }


def with_pandas(path: Path, years: int) -> dict[str, Any]:
    import pandas as pd

    def work() -> list[str]:
        cold = pd.read_csv(path, parse_dates=["Timestamp"], index_col=0).resample("D").mean() < MINIMUM
        return [
            f"{name} {day:%F}" for name, tags in DEVICES.items() for day in cold.index[cold[tags].any(axis=1)]
        ]

    return timed(work)


def with_ventbook(path: Path, years: int) -> dict[str, Any]:
    import django
    from django.core.management import call_command
    from django.urls import reverse

    from compliance.config import data_folder

    os.environ["DJANGO_SETTINGS_MODULE"] = "compliance.config.settings"
    data_folder.prepare()
    django.setup()
    call_command("migrate", verbosity=0)
    reverse("home")  # Imports the views, which a running worker has long since done.

    from compliance.accounts import organizations
    from compliance.jobs.queue import in_this_process
    from compliance.monitoring import loading
    from compliance.monitoring.historian import exports  # noqa: F401 (as pandas is, before the clock starts)
    from compliance.monitoring.models import Excursion
    from compliance.monitoring.outcomes import Options
    from compliance.tenancy.commands import operator
    from compliance.tenancy.current import tenant
    from compliance.tenancy.models import Organization

    def work() -> list[str]:
        with in_this_process(backlog=True), path.open("rb") as stream:
            loading.load(operator(), path.name, stream, Options())
        return [f"{name} {day}" for name, day in Excursion.objects.values_list("device__name", "day")]

    with tenant(organizations.found(operator(), Organization(slug="bench", name="Bench"))):
        _build_plant(date(LAST_YEAR - years + 1, 1, 1), date(LAST_YEAR, 12, 31))
        return timed(work)


def _build_plant(first: date, last: date) -> None:
    from compliance.control.models import ContinuousEmission, ControlDevice, Level, Parameter
    from compliance.jobs.models import Job
    from compliance.jobs.queue import in_this_process
    from compliance.plant.models import Site, Source
    from compliance.records.changes import change
    from compliance.tenancy.commands import operator

    with in_this_process(), change(operator()) as edits:
        site = edits.save(Site(name="Works", time_zone=ZONE))
        starts = {"compliance_date": first, "records_start": first, "operating_year_starts": "January 1"}
        source = edits.save(Source(site=site, name="Resins", thermoplastic="SAN", age="new", **starts))
        for name, tags in DEVICES.items():
            serving = {"source": source, "name": name, "first_day": first, "last_day": last}
            device = edits.save(ControlDevice(type="thermal_incinerator", **serving))
            rate = {"hours_per_year": 8760, "rate_kg_per_hour": 1, "documentation": "Benchmark"}
            edits.save(ContinuousEmission(device=device, **serving, **rate))
            for tag in tags:
                measured = {"name": tag, "tag": tag, "measures": "firebox_temperature", "unit": "°F"}
                parameter = edits.save(Parameter(device=device, **measured))
                level = {
                    "basis": "assessment",
                    "value": MINIMUM,
                    "effective_on": first,
                    "rationale": "Benchmark",
                }
                edits.save(Level(parameter=parameter, **level))
        edits.settle()
        Job.objects.all().delete()  # No day is judged before the clock starts.


STEPS = {"write": write, "pandas": with_pandas, "ventbook": with_ventbook}


def run(step: str, path: Path, years: int) -> Any:
    with tempfile.TemporaryDirectory() as data:
        command = [
            sys.executable,
            "-m",
            "benchmarks.readings",
            "--step",
            step,
            str(path),
            "--years",
            str(years),
        ]
        environment = os.environ | {"VENTBOOK_DATA": data}
        found = json.loads(
            subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout
        )
    if found:
        figures = "{wall:6.2f} s wall {cpu:6.2f} s CPU {mb:5.0f} MB".format(**found)
        print(f"{step:<9}{years:>3} yr {figures} {len(found['excursions'])} excursions", flush=True)
    return found


def compare(years: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        run("write", path := Path(folder, "export.csv"), 1)
        print(f"One year: {path.stat().st_size / 1e6:.0f} MB")
        run("write", long_path := Path(folder, "long.csv"), years)
        # A shared machine's speed drifts, so the three take turns and each one's median run counts.
        turns = [
            (run("pandas", path, 1), run("ventbook", path, 1), run("ventbook", long_path, years))
            for _ in range(3)
        ]
        theirs, ours, long = (
            sorted(runs, key=lambda run: run["wall"])[1] for runs in zip(*turns, strict=True)
        )
        wall, cpu = (ours[clock] / theirs[clock] for clock in ("wall", "cpu"))
        print(
            f"Times pandas: {wall:.1f} wall, {cpu:.1f} CPU; the same excursions: "
            f"{ours['excursions'] == theirs['excursions']}"
        )
        met = (
            ours["excursions"] == theirs["excursions"] and cpu <= MOST_TIMES_PANDAS and ours["mb"] <= MOST_MB
        )
        if years > 1:
            wall, cpu = (long[clock] / ours[clock] for clock in ("wall", "cpu"))
            print(f"Times one year: {wall:.1f} wall, {cpu:.1f} CPU")
            met &= wall <= MOST_TIMES_AS_LONG * years and long["mb"] <= MOST_MB
    return met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.step:
        print(json.dumps(STEPS[given.step[0]](Path(given.step[1]), given.years)))
    elif not compare(given.years):
        sys.exit("A target was missed.")
