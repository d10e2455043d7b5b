"""The first release kept no reach for each table of a zip or a workbook. An upgrade works those out."""

import io
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from calculations.intervals import Interval
from compliance.control import ranges
from compliance.history import files
from compliance.imports.faults import Remarks, Unloadable
from compliance.imports.reading.files import COMPOUND_FILE, ZIP
from compliance.monitoring import loading, readings
from compliance.monitoring.historian.interview import Interview
from compliance.monitoring.models import DataFile
from compliance.monitoring.outcomes import Options
from compliance.monitoring.series import CONTINUOUS_MS, unpack
from compliance.monitoring.spool import Spool
from compliance.records.changes import change
from compliance.tenancy.roles import Actor

Gaps = dict[str, list[Interval]]


def find_the_gaps(**signal: Any) -> None:
    """Each parameter gets its list, even an empty one, so that no later upgrade reads the file again."""
    for record in list(DataFile.everything.order_by("pk")):
        was_loaded_since = "remembered" in record.outcome
        if not (was_loaded_since or record.between_tables) and (gaps := _gaps(record)):
            with change(Actor.system(), reason="An upgrade found the times between its tables") as edits:
                current = DataFile.everything.get(pk=record.pk)
                current.between_tables = gaps
                edits.save(current)


def _gaps(record: DataFile) -> Gaps:
    """Where the file no longer reads as it did, any break in its readings may lie between two tables."""
    keys = sorted(set(record.blocks.values_list("parameter", flat=True)))
    try:
        with files.opened(record.file) as stream:
            if (start := stream.read(len(ZIP))) not in (ZIP, COMPOUND_FILE):
                return {}
            found = _read_again(record, start + stream.read())
    except (files.DamagedFile, Unloadable):
        found = {}
    return {str(key): found[key] if key in found else list(_breaks(record, key)) for key in keys}


def _read_again(record: DataFile, content: bytes) -> dict[int, list[Interval]]:
    """Nothing if its times come out differently, since the answers that it was loaded with were not kept."""
    from compliance.monitoring.historian import exports  # Polars is slow to load.

    parameters = {parameter.pk: parameter for parameter in loading.monitored()}
    interview = Interview(Options(), loading.remembered(), Remarks())
    with tempfile.TemporaryFile() as scratch:
        spool = Spool(scratch, {key: ranges.of(parameter) for key, parameter in parameters.items()})
        exports.read(record.name, io.BytesIO(content), parameters, interview, spool)
    if [*map(readings.moment, spool.extent_ms)] != [record.first_reading, record.last_reading]:
        return {}
    return {key: spool.between_tables(key) for key in spool.parameters}


def _breaks(record: DataFile, parameter: int) -> Iterator[Interval]:
    """The runs of 15-minute periods in which a file has no reading of a parameter, in seconds since 1970."""
    blocks = record.blocks.filter(parameter=parameter).order_by("day").values_list("day", "content")
    periods = (
        period
        for day, content in blocks.iterator()
        for period in np.unique(unpack(day, content).times // CONTINUOUS_MS).tolist()
    )
    seconds = CONTINUOUS_MS // 1000
    return (((last + 1) * seconds, first * seconds) for last, first in pairwise(periods) if first > last + 1)
