"""Reading every table of an export into a spool."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import IO

from compliance.control.models import Parameter
from compliance.imports.faults import Remark, Unloadable, unloadable
from compliance.monitoring.historian import layout, sheets
from compliance.monitoring.historian.channels import Layout
from compliance.monitoring.historian.interview import LEAVE_OUT, Interview, NotAnExport
from compliance.monitoring.historian.reader import Reader
from compliance.monitoring.historian.tags import Tags, name_of
from compliance.monitoring.spool import Spool

NOT_AN_EXPORT = (
    "No heading of an export was found. An export needs a column of times, and either a column for each tag, "
    "columns of tags and values, or a column of values and the tag in its name."
)


def read(
    name: str, stream: IO[bytes], parameters: Mapping[int, Parameter], interview: Interview, spool: Spool
) -> Counter[str]:
    """Gives the count of missing readings by cause, or raises `Unloadable` with every fault and question."""
    remarks, tags, markers = interview.remarks, Tags(parameters.values(), interview), Counter[str]()
    found = list(_tables(sheets.read(name, stream, interview), tags))
    if not found and all(topic == "tables" for topic, _ in remarks.questions):
        interview.close(name)
        raise NotAnExport([Remark(name, message=NOT_AN_EXPORT), *remarks.notes])
    for number, (sheet, columns) in enumerate(found):
        try:
            mended = sheets.mended(sheet, columns, interview.options, remarks)
            for parameter, readings in Reader(mended, columns, tags, markers):
                spool.add(parameter.pk, readings, number)
        except Unloadable as error:
            remarks.take(error)
    if not remarks.blocking:
        spool.close_days()
        _settle_conflicts(name, {parameters[key]: count for key, count in spool.conflicts.items()}, interview)
    interview.close(name)
    if remarks.blocking:
        refusal = Unloadable if any(columns.is_evident for _, columns in found) else NotAnExport
        raise refusal(sorted(remarks.faults), remarks.questions.values())
    if not spool.parameters:
        notes = "".join(f" {note.message}" for note in remarks.notes)
        raise unloadable(name, f"This has no readings of a monitored parameter.{notes}")
    for logged in (parameters[key] for key in spool.parameters if parameters[key].is_logged):
        message = (
            f"The readings of {logged.full_name} are kept, but not judged. Reports go by the device's "
            "logs, so enter its outages, cycles or readings there too."
        )
        remarks.warnings.append(Remark(name, message=message))
    return markers


def _tables(given: list[sheets.Sheet], tags: Tags) -> Iterator[tuple[sheets.Sheet, Layout]]:
    """Those that may have readings. One of several is left out only when the user says so."""
    for sheet in given:
        if columns := layout.find(sheet.top, sheet.name, sheet.title, tags):
            yield sheet, columns
        elif given[1:]:
            tags.interview.ask("tables", sheet.title, Remark(sheet.name, message=NOT_AN_EXPORT), LEAVE_OUT)


def _settle_conflicts(name: str, conflicts: Mapping[Parameter, int], interview: Interview) -> None:
    for parameter, count in conflicts.items():
        found = (
            f"Readings of {parameter.full_name} with the time of another and a different value: {count:,}."
        )
        message = f"{found} The times may lack their seconds or their zone, or two columns may name one tag."
        choices = {"last": "The last of them in the file counts"}
        if interview.ask(
            "meanings", f"{name_of(parameter)}: two values", Remark(name, message=message), choices
        ):
            interview.remarks.warnings.append(Remark(name, message=f"{found} The last counts."))
