"""Use cases: exporting a list, and exporting the whole organization."""

import csv
import io
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from typing import Any

from django.db import models
from django.utils import timezone

from compliance.config import database
from compliance.history import log
from compliance.imports import hooks
from compliance.imports.faults import Remark
from compliance.imports.layouts import (
    Layout,
    Slot,
    layouts,
    layouts_of,
    rules_offered,
    slot_for,
)
from compliance.imports.listing import Listing
from compliance.imports.loading import ABOUT, EXPORT_MARK
from compliance.imports.reading.delimited import FORMULA
from compliance.imports.references import retired_name
from compliance.records import display, workbooks
from compliance.records.dates import steps
from compliance.records.kinds import KINDS, Kind, kind_of, kinds_under
from compliance.records.models import DatedRecord, Record
from compliance.tenancy.current import current_organization
from compliance.tenancy.models import target_of, tenant_relations
from compliance.tenancy.roles import Actor

CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "xlsx": workbooks.CONTENT_TYPE}
NAMES_SHOWN = 10
NEVER_CARRIED = (
    "The workbook has the records as they stand today. It does not carry their history, earlier results, "
    "closed months, reports, attached files, members or the organization's settings; a backup does."
)


@dataclass(frozen=True)
class Export:
    name: str
    content: bytes
    caveats: list[str] = field(default_factory=list)

    @property
    def content_type(self) -> str:
        return CONTENT_TYPES[self.name.rpartition(".")[2]]


def _slots(layout: Layout, *, retired: bool, derived: Sequence[Slot] = ()) -> list[Slot]:
    marked = [layout.retired] if retired and layout.defines_records else []
    own = own_slots(layout, rules_offered())
    twins = [layout.default_slots[slot.field.name] for slot in own if slot.field.name in layout.default_slots]
    row_id = [layout.row_id] if layouts_of(layout.kind) else []
    return [*layout.qualifiers(), *own, *twins, *marked, *derived, *row_id]


def own_slots(layout: Layout, rules: Collection[str]) -> list[Slot]:
    """A table's own columns, without those that only other rules have."""
    foreign = layout.kind.foreign_to(rules)
    return [
        slot
        for slot in layout.own
        if (field := slot.link or slot.field).model is not layout.kind.model or field.name not in foreign
    ]


def of_list(actor: Actor, kind: Kind, records: models.QuerySet[Any], suffix: str) -> Export:
    """Some records of one kind. A workbook has further sheets for their lines; a CSV file has no room."""
    found = list(records.prefetch_related(None).values_list("pk", "retired_at"))
    keys, retired = [key for key, _ in found], any(at for _, at in found)
    main, *others = layouts_of(kind) or [Layout(kind)]
    derived = [slot_for(kind.model, name) for name in main.read_only]
    sheet = Listing(main, _slots(main, retired=retired, derived=derived), keys).sheet()
    if suffix == "csv":
        content = _csv(sheet)
    else:
        lines = (Listing(other, _slots(other, retired=False), keys).sheet() for other in others)
        content = workbooks.workbook([sheet, *lines])
    log.note(actor, current_organization(), "downloaded", reason=f"Export of {kind.plural} ({len(keys):,})")
    return Export(f"{main.name}.{suffix}", content)


def of_faults(faults: Iterable[Remark]) -> Export:
    rows = ([fault.table, fault.row or None, fault.column, fault.value, fault.message] for fault in faults)
    return Export("errors.csv", _csv(("errors", ["Sheet", "Row", "Column", "Value", "What is wrong"], rows)))


def _csv(sheet: workbooks.Sheet) -> bytes:
    def written(cell: workbooks.Cell) -> str:
        if isinstance(cell, str):
            return f"'{cell}" if FORMULA.match(cell) else cell
        return "" if cell is None else str(cell) if isinstance(cell, date) else repr(cell).removesuffix(".0")

    _, headings, rows = sheet
    writer = csv.writer(output := io.StringIO())
    writer.writerow(headings)
    writer.writerows(map(written, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")  # Without the mark, Excel reads °F as Windows-1252.


def of_organization(actor: Actor) -> Export:
    """Every record that people enter, as one workbook that loads into an empty organization."""
    organization = current_organization()
    with database.snapshot():  # So that all the sheets are of one moment.
        keys, retired = _carried()
        renamed = _told_apart(retired)
        left_behind = [*caveats(), *(_renaming(record, name) for record, name in renamed.items())]
        taken = f"{organization}, {display.moment(timezone.now(), organization.zone)}. Times are each site's."
        sheets: list[workbooks.Sheet] = [(ABOUT, [EXPORT_MARK], [[line] for line in (taken, *left_behind)])]
        for layout in (layout for layout in layouts().values() if keys[layout.kind]):
            slots = _slots(layout, retired=bool(retired[layout.kind]))
            listing = Listing(layout, slots, keys[layout.kind], as_entered=True, renamed=renamed)
            name, headings, rows = listing.sheet()
            if first := next(rest := iter(rows), None):
                sheets.append((name, headings, chain([first], rest)))
        content = workbooks.workbook(sheets)
    log.note(actor, organization, "downloaded", reason="Export of all records")
    return Export(f"{organization.slug}-{organization.today()}.xlsx", content, left_behind)


def _carried() -> tuple[dict[Kind, list[int]], dict[Kind, set[int]]]:
    """The records to export, and which of them are retired ones that others still point at."""
    keys: dict[Kind, list[int]] = {}
    retired: dict[Kind, set[int]] = defaultdict(set)
    for kind in (kind for kind in reversed(KINDS.values()) if layouts_of(kind)):
        wanted = kind.model.everything.filter(models.Q(retired_at=None) | models.Q(pk__in=retired[kind]))
        keys[kind] = list(
            wanted.filter(**kind.imports.exported_if).order_by("pk").values_list("pk", flat=True)
        )
        for relation in tenant_relations(kind.model):
            if relation.name in kind.fields and layouts_of(target := kind_of(target_of(relation))):
                gone = wanted.filter(**{f"{relation.name}__retired_at__isnull": False}).order_by()
                retired[target] |= set(gone.values_list(relation.attname, flat=True).distinct())
    return keys, retired


def _told_apart(retired: dict[Kind, set[int]]) -> dict[Record, str]:
    """Other names for retired records whose own have been used again."""
    renamed = {}
    for kind, keys in retired.items():
        exported = kind.model.everything.filter(models.Q(retired_at=None) | models.Q(pk__in=keys))
        for record in kind.model.everything.filter(pk__in=keys):
            same = {name: getattr(record, name) for name in kind.key[:-1]} | {"name__iexact": str(record)}
            if exported.filter(**same).exclude(pk=record.pk).exists():
                renamed[record] = retired_name(record)
    return renamed


def _renaming(record: Record, name: str) -> str:
    return f"The retired {kind_of(record).noun} {record} shares its name, so the workbook calls it “{name}”."


def caveats() -> Iterator[str]:
    """What the organization's workbook would not carry. A page shows this, so it reads no long log."""
    yield NEVER_CARRIED
    yield from _other_days()
    yield from hooks.current_caveats()
    for kind in (kind for kind in KINDS.values() if layouts_of(kind)):
        for relation in (link for link in tenant_relations(kind.model) if link.name in kind.fields):
            target = kind_of(target_of(relation))
            if not layouts_of(target) and kind.model.objects.exclude(**{relation.name: None}).exists():
                yield (
                    f"The {relation.verbose_name} of {kind.plural} is left empty unless that {target.noun} "
                    "is already there when the workbook is loaded."
                )


def _other_days() -> Iterator[str]:
    """A table has one value a field, so loading it gives every day today's values."""
    for kind in (kind for kind in kinds_under(rules_offered()) if kind.dated and layouts_of(kind)):
        named = defaultdict(list)
        for record in kind.queryset().exclude(dated_values={}):
            for loss in _losses(record):
                named[loss].append(record.full_name)
        for loss, names in named.items():
            more = f"; and {len(names) - NAMES_SHOWN:,} more" if names[NAMES_SHOWN:] else ""
            yield f"{loss.format(kind.plural)}: {'; '.join(names[:NAMES_SHOWN])}{more}."


def _losses(record: DatedRecord) -> Iterator[str]:
    days, today = steps.days_of(record.dated_values)[1:], record.place.today()
    if record.retired_at:
        yield "These {} have left service, and the days on which they counted are not carried"
        return
    if any(day <= today for day in days):
        yield "Past values and first days of these {} are not carried, so today's will cover all days"
    if any(day > today for day in days):
        yield "What is planned for these {} is not carried, and one that is yet to start will count at once"
