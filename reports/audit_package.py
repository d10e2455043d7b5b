"""One zip for a source and a period: an overview, reports, records, history, evidence, and their hashes.

Rows are written as they are read and stored files one at a time, so only the overview grows with the period.
"""

import csv
import hashlib
import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, tzinfo
from functools import partial
from itertools import chain, compress, count, islice
from pathlib import PurePosixPath
from typing import IO, Any

from django.db import models
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import capfirst, slugify

from calculations.years import Span
from compliance.audit.models import Evidence
from compliance.history import files, log
from compliance.history.documents import DocumentField
from compliance.history.models import Entry
from compliance.imports.reading.delimited import FORMULA
from compliance.jobs import downloads, progress
from compliance.monitoring.models import DataFile
from compliance.plant.models import Source
from compliance.records import display, timeline
from compliance.records.events import Event, noun_of
from compliance.records.kinds import Kind, kind_of
from compliance.records.states import state_of, with_parts
from compliance.tenancy.roles import Actor
from reports.audit_overview import Overview
from reports.audit_package_records import Chosen, chosen, logged_span
from reports.confidentiality import public_files
from reports.models import Attachment, FiledReport, Report, Submission

OVERVIEW = "00-overview.pdf"
"""Named to come first in a listing."""
MANIFEST = "manifest.sha256"
AT_ONCE = 500
WITH_DOCUMENTS_AT_ONCE = 10


def filename(source: Source, span: Span) -> str:
    return safe_name(f"{source.name[:40]} audit {span.start} to {span.end}.zip")


def safe_name(name: str) -> str:
    """A name that unpacks to one plain file on any system.

    >>> safe_name("../Stack test: Nº 2 (final).PDF"), safe_name("試験")
    ('stack-test-no-2-final.pdf', 'file')
    """
    path = PurePosixPath(name.replace("/", " ").strip(". "))
    stem, suffix = slugify(path.stem)[:80] or "file", slugify(path.suffix)[:10]
    return f"{stem}.{suffix}" if suffix else stem


class Archive:
    """A zip that keeps the hash of each file written to it."""

    def __init__(self, zip_file: zipfile.ZipFile) -> None:
        self.zip_file = zip_file
        self.hashes: dict[str, str] = {}
        self.left_out: list[tuple[str, str]] = []

    def add(self, name: str, chunks: Iterable[str | bytes]) -> None:
        progress.report(f"Adding {name}")
        progress.give_way()
        sha256 = hashlib.sha256()
        details = zipfile.ZipInfo(name, timezone.now().timetuple()[:6])
        details.compress_type, details.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        with self.zip_file.open(details, "w", force_zip64=True) as member:
            for chunk in chunks:
                content = chunk.encode() if isinstance(chunk, str) else chunk
                sha256.update(content)
                member.write(content)
        self.hashes[name] = sha256.hexdigest()

    def add_stored(self, name: str, sha256: str) -> None:
        """A damaged file is named and left out, or the manifest would vouch for it."""
        try:
            with files.opened(sha256) as file:
                self.add(name, iter(partial(file.read, 2**20), b""))
        except files.DamagedFile as damage:
            self.left_out.append((name, str(damage)))


def prepare(*, download: int, source: int, days: list[str]) -> None:
    """The job that makes a package for a `Download`."""
    found, span = kind_of(Source).queryset().get(pk=source), Span(*map(date.fromisoformat, days))

    def write_it(actor: Actor, output: IO[bytes]) -> str:
        write(actor, found, span, output)
        return filename(found, span)

    downloads.fill(download, write_it)


def write(actor: Actor, source: Source, span: Span, output: IO[bytes]) -> None:
    """Write the package, and log its download with the hash of its manifest."""
    progress.report("Reading the records")
    records, zone = chosen(source, span), source.place.zone
    with zipfile.ZipFile(output, "w") as zip_file:
        archive, overview = Archive(zip_file), Overview(source, span)
        archive.add(OVERVIEW, [overview.pdf()])
        for name, rows in overview.tables().items():
            archive.add(name, _csv(rows))
        for name, sha256 in _stored_files(records):
            if sha256:
                archive.add_stored(name, sha256)
        for kind, some in records.items():
            if some.exists():
                archive.add(f"records/{kind.slug}.jsonl", _json_lines(_exact_records(kind, some)))
                archive.add(f"records/{kind.slug}.csv", _csv(_worded_records(kind, some, zone)))
        end = log.chain()  # Read after the records, so that the history holds the state of each.
        wanted = _entry_marks(records, end.length)
        archive.add("history/history.jsonl", _json_lines(_exact_entries(wanted)))
        archive.add("history/history.csv", _csv(_worded_entries(wanted, zone)))
        context = {
            "source": source,
            "span": span,
            "logged_span": logged_span(source, span),
            "actor": actor,
            "now": timezone.now(),
            "end": end,
            "left_out": archive.left_out,
        }
        archive.add("README.txt", [render_to_string("reports/audit_package.txt", context)])
        archive.add(MANIFEST, [f"{sha256}  {name}\n" for name, sha256 in sorted(archive.hashes.items())])
    details = {"file": filename(source, span), "hash_of_its_manifest": archive.hashes[MANIFEST]}
    log.note(actor, source, "downloaded", context=details)


def _stored_files(records: Chosen) -> Iterator[tuple[str, str]]:
    """Each file's name in the zip, and its hash. The record's number keeps namesakes apart."""
    for report in records[kind_of(Report)].defer("snapshot"):
        folder = f"reports/{report.pk}-{slugify(report.type)}-{report.day}-r{report.revision}"
        yield f"{folder}/report.pdf", report.pdf
        yield f"{folder}/supporting.pdf", report.supporting_pdf
        for name, field in (("public", "public_pdf"), ("public-supporting", "public_supporting_pdf")):
            with suppress(files.DamagedFile):  # The attachment at fault is listed as left out.
                if (sha256 := public_files.current(report, field)) not in (report.pdf, report.supporting_pdf):
                    yield f"{folder}/{name}.pdf", sha256
        yield f"{folder}/workbook.xlsx", report.workbook
        for attachment in Attachment.objects.filter(report=report):
            yield f"{folder}/appendix-{attachment.pk}-{safe_name(f'{attachment.name}.pdf')}", attachment.file
        for submission in Submission.objects.filter(report=report):
            yield f"{folder}/receipt-{submission.pk}-{safe_name(submission.receipt_name)}", submission.receipt
    for filed in records[kind_of(FiledReport)].filter(retired_at=None):
        yield f"reports/filed-{filed.pk}-{safe_name(filed.filename)}", filed.file
    for export in records[kind_of(DataFile)]:
        yield f"readings/{export.pk}-{safe_name(export.name)}", export.file
    for evidence in records[kind_of(Evidence)]:
        yield f"evidence/{evidence.pk}-{safe_name(evidence.filename)}", evidence.sha256


def _documents(kind: Kind) -> list[str]:
    return [field.name for field in kind.model._meta.fields if isinstance(field, DocumentField)]


def _read(kind: Kind, some: models.QuerySet[Any]) -> Iterator[Any]:
    size, last = WITH_DOCUMENTS_AT_ONCE if _documents(kind) else AT_ONCE, 0
    while keys := list(some.filter(pk__gt=last).order_by("pk").values_list("pk", flat=True)[:size]):
        yield from with_parts(kind.queryset()).filter(pk__in=keys).order_by("pk")
        last = keys[-1]


def _exact_records(kind: Kind, some: models.QuerySet[Any]) -> Iterator[dict[str, Any]]:
    for record in _read(kind, some):
        documents = {name: getattr(record, name) for name in _documents(kind)}
        yield {"type": kind.label, "id": record.pk, "state": state_of(record), "documents": documents}


def _worded_records(kind: Kind, some: models.QuerySet[Any], zone: tzinfo) -> Iterator[Sequence[object]]:
    fields = [kind.field(name) for name in (*kind.fields, *kind.derived, "retired_at")]
    yield ["Number", *(capfirst(str(f.verbose_name)) for f in fields), *(lines.title for lines in kind.lines)]
    for record in _read(kind, some):
        state = state_of(record)
        yield [
            record.pk,
            *(display.in_words(field, state[field.name], zone, record.pk) for field in fields),
            *(display.lines_text(lines, state, zone) for lines in kind.lines),
        ]


def _entry_marks(records: Chosen, length: int) -> bytearray:
    """A byte for each entry of the history, set if it is about one of the records."""
    marks = bytearray(length + 1)
    for number in timeline.numbers_about([(kind, some.values("pk")) for kind, some in records.items()]):
        if number <= length:
            marks[number] = 1
    return marks


def _entries(marks: bytearray) -> Iterator[list[Entry]]:
    numbers = compress(count(), marks)
    while some := list(islice(numbers, AT_ONCE)):
        yield list(Entry.objects.filter(sequence__in=some).order_by("sequence"))


def _exact_entries(marks: bytearray) -> Iterator[dict[str, Any]]:
    """Each entry's fields in the order that its hash takes them, and then that hash."""
    for entries in _entries(marks):
        earlier = Entry.objects.filter(sequence__in=[entry.sequence - 1 for entry in entries])
        hashes = dict(earlier.values_list("sequence", "hash"))
        for entry in entries:
            yield entry.hashed(hashes.get(entry.sequence - 1, "")) | {"hash": entry.hash}


def _worded_entries(marks: bytearray, zone: tzinfo) -> Iterator[Sequence[object]]:
    yield [
        *("Entry", "When", "Who", "Action", "Kind", "Number", "Record", "Reason", "Takes effect", "Changes"),
        "Meaning",
    ]
    for entry in chain.from_iterable(_entries(marks)):
        event = Event(entry, zone)
        changes = [
            f"{edit.label}: " + (f"{edit.before or '–'} → " if entry.before else "") + (edit.after or "–")
            for edit in event.differences
        ]
        yield [
            *(entry.sequence, event.when, entry.actor_name, entry.action, noun_of(entry.record_type)),
            *(entry.record_id, entry.record_name, entry.reason, event.effective_on, "\n".join(changes)),
            event.timing,
        ]


def _json_lines(documents: Iterable[object]) -> Iterator[str]:
    return (json.dumps(document) + "\n" for document in documents)


def _csv(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\ufeff"  # Without it, Excel does not read the file as UTF-8.
    for row in rows:
        csv.writer(line := io.StringIO()).writerow(map(_inert, row))
        yield line.getvalue()


def _inert(cell: object) -> object:
    """Keep a spreadsheet from taking text for a formula."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell
