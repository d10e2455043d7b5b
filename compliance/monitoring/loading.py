"""Use case: loading a historian export, all of it or nothing."""

import io
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone

from compliance.control import ranges
from compliance.control.models import Parameter
from compliance.history import files, log
from compliance.imports.answers import Answers
from compliance.imports.faults import Remarks
from compliance.imports.reading import files as tables
from compliance.imports.uploads import KEPT_FOR
from compliance.monitoring import readings
from compliance.monitoring.historian.interview import Interview, NotAnExport
from compliance.monitoring.models import Block, DataFile, KeptExport
from compliance.monitoring.outcomes import Marker, MonitoringOutcome, Options, ParameterTally, Remembered
from compliance.monitoring.series import overlay, unpack
from compliance.monitoring.spool import Spool
from compliance.records.changes import change
from compliance.records.kinds import kind_of
from compliance.tenancy import bulk
from compliance.tenancy.roles import WRITERS, Actor

BLOCKS_AT_ONCE = 400


def monitored() -> QuerySet[Parameter]:
    """The parameters that can have readings of their own."""
    return kind_of(Parameter).queryset().filter(retired_at=None, calculation="")


def remembered() -> Remembered:
    """Each file hands on the answers of those before it, so retiring the last takes back its own."""
    outcome = DataFile.objects.values_list("outcome", flat=True).first() or {}
    return Remembered.model_validate(outcome.get("remembered", {}))


def load(
    actor: Actor, name: str, stream: IO[bytes], options: Options, *, dry_run: bool = False
) -> MonitoringOutcome:
    """Store a file's readings and keep the file, or raise `Unloadable` with every fault.

    The file is read, compared and kept before the write lock is taken, so a long one holds nobody up.
    """
    # Polars is slow to load, and must not be in use when a worker forks.
    from compliance.monitoring.historian import exports

    actor.require(WRITERS)
    name, remarks = tables.printable(name), Remarks()
    parameters = {parameter.pk: parameter for parameter in monitored()}
    interview = Interview(options, remembered(), remarks)
    with tempfile.TemporaryFile(buffering=2**20) as scratch:
        spool = Spool(scratch, {key: ranges.of(parameter) for key, parameter in parameters.items()})
        markers = exports.read(name, stream, parameters, interview, spool)
        position = log.chain().length
        outcome = MonitoringOutcome(
            parameters=_tallies(parameters, spool),
            markers=[Marker(text=text, readings=count) for text, count in markers.most_common()],
            notes=list(map(str, remarks.notes)),
            warnings=list(map(str, remarks.warnings)),
            remembered=interview.remembered(),
        )
        if dry_run or not outcome.changes_something:
            return outcome
        with files.storing(stream) as sha256:
            digest = readings.digest(spool.blocks())
        with change(actor, reason=options.reason) as edits:
            if log.edits_since(position).filter(record_type=kind_of(DataFile).label).exists():
                outcome.parameters = _tallies(parameters, spool)
            if outcome.changes_something:
                record = edits.save(_record(actor, name, sha256, digest, spool, outcome), action="loaded")
                _store_blocks(record, spool)
                outcome.data_file = record.pk
    return outcome


def _store_blocks(record: DataFile, spool: Spool) -> None:
    rows = ((record.organization_id, record.pk, *block) for block in spool.blocks())
    while some := list(islice(rows, BLOCKS_AT_ONCE)):
        bulk.insert(Block, some, ("organization", "data_file", "parameter", "day", "content"))


def _tallies(parameters: Mapping[int, Parameter], spool: Spool) -> list[ParameterTally]:
    return [_tally(parameters[key], spool) for key in spool.parameters]


def _tally(parameter: Parameter, spool: Spool) -> ParameterTally:
    tally = ParameterTally(parameter=parameter.full_name, tag=parameter.tag)
    tally.readings, tally.missing = spool.counts(parameter.pk)
    days = spool.days(parameter.pk)
    for start in range(0, len(days), BLOCKS_AT_ONCE):
        some = days[start : start + BLOCKS_AT_ONCE]
        stored = readings.Stored(parameter, some[0], some[-1])
        for day in stored.packed.keys() & some:
            _, replaced, repeated = overlay(stored.on(day), unpack(day, spool.content(parameter.pk, day)))
            tally.replaced += replaced.size
            tally.repeated += repeated
    return tally


def _record(
    actor: Actor, name: str, sha256: str, digest: str, spool: Spool, outcome: MonitoringOutcome
) -> DataFile:
    first, last = map(readings.moment, spool.extent_ms)
    return DataFile(
        name=name,
        file=sha256,
        loaded_by=actor.name,
        first_reading=first,
        last_reading=last,
        readings=sum(parameter.readings for parameter in outcome.parameters),
        missing=sum(parameter.missing for parameter in outcome.parameters),
        replaced=sum(parameter.replaced for parameter in outcome.parameters),
        digest=digest,
        between_tables={str(key): gaps for key in spool.parameters if (gaps := spool.between_tables(key))},
        outcome=outcome.model_dump(mode="json"),
    )


def erase_old_exports(**signal: Any) -> None:
    KeptExport.objects.filter(at__lt=timezone.now() - KEPT_FOR).only("pk").delete()


def download(actor: Actor, record: DataFile) -> FileResponse:
    """The file, with its download logged. Raises `DamagedFile` if it is not what was loaded."""
    response = files.download_stored(record.file, record.name)
    log.note(actor, record, "downloaded", context={"file": record.name})
    return response


def load_path(actor: Actor, path: Path, answers: Answers, time_zone: str, dry_run: bool) -> list[str] | None:
    """Load a file for `ventbook load`. It returns None if the file is no historian export."""
    if not monitored().exists():
        return None
    options = Options(time_zone=time_zone, **answers.model_dump())
    folder = tables.at(path) if not path.is_file() else None
    with suppress(NotAnExport), io.BytesIO(folder.content) if folder else path.open("rb") as stream:
        outcome = load(actor, folder.name if folder else path.name, stream, options, dry_run=dry_run)
        return [*outcome.lines(), *_ending(outcome, dry_run=dry_run)]
    return None


def _ending(outcome: MonitoringOutcome, *, dry_run: bool) -> Iterator[str]:
    if dry_run:
        yield "This was a dry run: nothing was stored."
    elif not outcome.changes_something:
        yield "Nothing changed."
