"""Having the worker make an export."""

from collections.abc import Callable
from typing import IO, Any

from django.db.models import QuerySet
from django.http import QueryDict

from compliance.imports import exporting
from compliance.jobs import downloads, progress
from compliance.jobs.models import Download
from compliance.records import lists, tables
from compliance.records.kinds import KINDS, Kind
from compliance.tenancy.roles import Actor


def listed(kind: Kind, query: QueryDict) -> QuerySet[Any] | None:
    """A list's records, by the filters and the order in its address. None if a filter is not valid."""
    filters = lists.filterset_class(kind)(query, lists.listed(kind))
    return None if filters.errors else tables.ordered(kind, filters.qs, query.get("sort", ""))


def ask_for_list(actor: Actor, kind: Kind, query: QueryDict, suffix: str) -> Download:
    title = f"Export of {kind.plural}"
    return downloads.ask(actor, title, prepare_list, kind=kind.label, query=query.urlencode(), suffix=suffix)


def ask_for_workbook(actor: Actor) -> Download:
    return downloads.ask(actor, "Export of all records", prepare_workbook)


def prepare_list(*, download: int, kind: str, query: str, suffix: str) -> None:
    if (records := listed(KINDS[kind], QueryDict(query))) is None:
        raise ValueError("A record that the list was filtered by is gone. Filter the list again.")
    _fill(download, lambda actor: exporting.of_list(actor, KINDS[kind], records, suffix))


def prepare_workbook(*, download: int) -> None:
    _fill(download, exporting.of_organization)


def _fill(download: int, export: Callable[[Actor], exporting.Export]) -> None:
    def write(actor: Actor, output: IO[bytes]) -> str:
        progress.report("Reading the records")
        made = export(actor)
        output.write(made.content)
        return made.name

    downloads.fill(download, write)
