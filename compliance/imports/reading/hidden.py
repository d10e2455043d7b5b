"""What a workbook hides or strikes through, which counts or not as its user says."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from compliance.imports.faults import Question, Remark, Remarks, Topic
from compliance.imports.reading.tables import Row, Table, Unclear

CHOICES = {"read": "They count: read them", "skip": "They do not count: leave them out"}
MOST_NAMED = 8
STRUCK = Unclear(
    "#STRUCK!", "This cell is struck through, but much of its row is not. Correct it or clear it."
)


class Told(Protocol):
    """Each answer is one of `CHOICES`, or empty."""

    @property
    def hidden_sheets(self) -> str: ...
    @property
    def hidden_rows(self) -> str: ...
    @property
    def struck_rows(self) -> str: ...


def settle(tables: Sequence[Table], told: Told, remarks: Remarks) -> list[Table]:
    """The tables without what the user leaves out. Asks about whatever the user has not spoken of."""
    sheets = [(table, "") for table in tables if table.hidden]
    _ask("hidden_sheets", told.hidden_sheets, "Hidden sheets", sheets, remarks)
    shown = [table for table in tables if told.hidden_sheets == "read" or not table.hidden]
    hidden = [(table, _listed(sorted(table.hidden_rows))) for table in shown if table.hidden_rows]
    _ask("hidden_rows", told.hidden_rows, "Hidden or filtered rows", hidden, remarks)
    struck = [(table, _listed(sorted(table.struck))) for table in shown if table.struck]
    _doubt_conditions([table for table in shown if table.struck_by_condition], told.struck_rows, remarks)
    _ask("struck_rows", told.struck_rows, "Rows with struck-through cells", struck, remarks)
    settled = (replace(table, rows=partial(_counted, table, told)) for table in shown)
    return [table for table in settled if next(table.rows(), None)]


def _listed(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - MOST_NAMED:,} more" if len(rows) > MOST_NAMED else ""
    return f" ({'rows' if rows[1:] else 'row'} {', '.join(map(str, rows[:MOST_NAMED]))}{more})"


def _ask(topic: Topic, answer: str, what: str, found: Sequence[tuple[Table, str]], remarks: Remarks) -> None:
    if answer:
        done = "read" if answer == "read" else "left out"
        for table, rows in found:
            remarks.note(Remark(table.name, message=f"{what}{rows} were {done}, as you asked."))
    elif found:
        # One answer serves the whole import, so the question names every place that it applies to.
        places = "; ".join(f"{table.title}{rows}" for table, rows in found)
        message = f"{what} hold data: {places}. Do they count?"
        remarks.ask(Question(Remark(found[0][0].name, message=message), topic, CHOICES))


def _doubt_conditions(tables: Sequence[Table], answer: str, remarks: Remarks) -> None:
    """A workbook keeps a conditional format's formula, but not the cells for which it came out true."""
    if not tables:
        return
    places = "; ".join(f"{t.title} ({', '.join(t.struck_by_condition[:MOST_NAMED])})" for t in tables)
    cause = f"A conditional format may strike cells through, and the file does not say which: {places}."
    remedy = "Delete any rows that do not count, and that format, or save the rest as CSV."
    if answer == "read":
        remarks.note(Remark(tables[0].name, message=f"{cause} All were read, as you asked."))
    elif answer:
        remarks.fault(Remark(tables[0].name, message=f"{cause} {remedy}"))
    else:
        remark = Remark(
            tables[0].name, message=f"{cause} Do all struck-through cells count? If not: {remedy}"
        )
        remarks.ask(Question(remark, "struck_rows", {"read": CHOICES["read"]}))


def _counted(table: Table, told: Told) -> Iterator[Row]:
    hidden = table.hidden_rows if told.hidden_rows == "skip" else frozenset()
    struck = table.struck if told.struck_rows == "skip" else {}
    for number, cells in table.rows():
        if number in hidden:
            continue
        if not (columns := struck.get(number)):
            yield number, cells
        elif 2 * len(columns) <= sum(cell != "" for cell in cells):
            # Much of the row stands. Without it a record is lost, and an empty cell would be filled in.
            yield number, [STRUCK if index in columns else cell for index, cell in enumerate(cells)]
