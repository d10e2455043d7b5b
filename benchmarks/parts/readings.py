"""From a historian's export to stored excursions, against `pandas.read_csv` with a daily mean.

Five devices with four parameters each are vented all day, so every one-minute reading is averaged.
"""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from benchmarks.figures import Figure
from benchmarks.plant import SIZES, ZONE, Plant
from benchmarks.processes import python, ventbook
from benchmarks.waits import Neighbor
from compliance.control.models import ContinuousEmission, ControlDevice, Level, Parameter
from compliance.jobs.queue import in_this_process
from compliance.monitoring.models import Excursion
from compliance.plant.models import Site, Source
from compliance.records.changes import change
from compliance.tenancy.current import tenant
from tests import plants

FIRST_DAY, MINIMUM = date(2025, 1, 1), 1400
DEVICES = {f"TO-{device}": [f"TI-{device}0{n}.PV" for n in range(4)] for device in range(5)}
WITH_PANDAS = f"""
import sys, pandas
cold = pandas.read_csv(sys.argv[1], parse_dates=["Timestamp"], index_col=0).resample("D").mean() < {MINIMUM}
for name, tags in {DEVICES}.items():
    for day in cold.index[cold[tags].any(axis=1)]:
        print(name, day.date())
"""


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    """The large size has a year, which is 10.5 million readings."""
    days, export = 365 * plant.vents // SIZES["large"], scratch / "export.csv"
    _write(export, days, plant.seed)
    baseline = sorted(python("-c", WITH_PANDAS, export) for _ in range(3))[1]
    work = "`load` of readings, to stored excursions"
    with tenant(plants.organization("readings")):
        _add_devices(FIRST_DAY + timedelta(days=days - 1))
        with (neighbor := Neighbor()).during(work):
            cost = ventbook("load", export, "--org=readings")
        stored = {f"{name} {day}" for name, day in Excursion.objects.values_list("device__name", "day")}
    assert stored == set(baseline.printed.splitlines())
    yield baseline.figure("pandas: `read_csv` and daily means of the readings")
    yield cost.figure(work)
    if plant.is_large:
        yield Figure("`load` of readings, against pandas", cost.seconds / baseline.seconds, "times", 1.5)
    yield from neighbor.figures("a load of readings")


def _write(path: Path, days: int, seed: int) -> None:
    """On the local clock, with about one cold day in 200 for each parameter."""
    chance, first = np.random.default_rng(seed), datetime.combine(FIRST_DAY, time(), ZoneInfo(ZONE))
    times = pl.datetime_range(first, first + timedelta(days=days), "1m", closed="left", eager=True)
    day = times.dt.ordinal_day().to_numpy()
    columns = {
        tag: chance.normal(1450, 6, len(times)) - 80 * (chance.random(367) < 0.005)[day]
        for tags in DEVICES.values()
        for tag in tags
    }
    frame = pl.DataFrame({"Timestamp": times.dt.strftime("%Y-%m-%d %H:%M:%S"), **columns})
    frame.write_csv(path, float_precision=1)


def _add_devices(last_day: date) -> None:
    with in_this_process(), change(plants.TESTER) as edits:
        site = edits.save(Site(name="Works", time_zone=ZONE))
        starts = {
            "compliance_date": FIRST_DAY,
            "records_start": FIRST_DAY,
            "operating_year_starts": "January 1",
        }
        source = edits.save(Source(site=site, name="Resins", thermoplastic="SAN", age="new", **starts))
        for name, tags in DEVICES.items():
            serving = {"source": source, "name": name, "first_day": FIRST_DAY, "last_day": last_day}
            device = edits.save(ControlDevice(type="thermal_incinerator", **serving))
            rate = {"hours_per_year": 8760, "rate_kg_per_hour": 1, "documentation": "Benchmark"}
            edits.save(ContinuousEmission(device=device, **serving, **rate))
            for tag in tags:
                measured = {"name": tag, "tag": tag, "measures": "firebox_temperature", "unit": "°F"}
                parameter = edits.save(Parameter(device=device, **measured))
                assessed = {"basis": "assessment", "rationale": "Benchmark", "effective_on": FIRST_DAY}
                edits.save(Level(parameter=parameter, value=MINIMUM, **assessed))
