"""A stack tester's table, with a column for each run and a row for each thing measured.

It becomes the ordinary tables of the runs and of their lines, and is then read like any other. The runs are
records of their own, or, as in a vent's evaluation, numbered lines of one record.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from django.db import models

from compliance.imports import headings
from compliance.imports.answers import SKIP, Answers
from compliance.imports.faults import Question, Remark, Remarks, quoted, unloadable
from compliance.imports.layouts import Layout, Slot, folded, layouts, layouts_of, rules_offered, suggestion
from compliance.imports.reading import numbers
from compliance.imports.reading.tables import Cell, Formatted, Origin, Row, Table, Unclear, as_text
from compliance.imports.references import Directory, plain
from compliance.records import regulations
from compliance.records.kinds import choices_of, kind_of

RUN = re.compile(r"(test )?run\W*(no\W*)?\d+\w?", re.IGNORECASE)
AVERAGE = re.compile(r"(.*\W)?(average|avg|mean)\W*", re.IGNORECASE)
CORRECTED = re.compile(r"\s*,?\s*(@|at|corrected to)\s*[\d.]+\s*%\s*(O2|O₂|oxygen)", re.IGNORECASE)
OXYGEN = re.compile(r"(outlet )?(O2|O₂|oxygen)( content| concentration)?\W*%.*", re.IGNORECASE)
GRAB = re.compile(r"\bgrab(?: sample)?\W*(\d+)", re.IGNORECASE)
MOST_ROWS = 300


@dataclass(frozen=True)
class Measure:
    """A row of the tester's table."""

    number: int
    heading: str
    cells: list[Cell]
    """One for each run."""
    under: str = ""
    """The last row above it that had a label and no values, such as “Outlet”."""


class Reading(NamedTuple):
    """A measure that gives one line to each run."""

    layout: Layout
    names: dict[str, str]
    """What tells the line from the run's others, by column: its side, its chemical."""
    value: Slot
    unit: str


def unfolded(table: Table, answers: Answers, remarks: Remarks, *, alone: bool) -> list[Table]:
    """The tables that a tester's table stands for. Any other table is itself."""
    top = islice(table.rows(), headings.TOP_ROWS)
    header = next((row for row in top if len(_run_columns(row)) > 1), None)
    told = headings.told_of(table, answers, alone=alone)
    if header is None or told == SKIP:
        return [table]
    if table.length > MOST_ROWS:
        raise unloadable(table.name, f"A table with runs as columns can have up to {MOST_ROWS} rows.")
    if layout := _layout(table, header, told, remarks):
        return _Unfolding(table, header, layout, answers, remarks).tables()
    return []


def _run_columns(row: Row) -> list[int]:
    return [n for n, cell in enumerate(row[1][: headings.WIDEST]) if n and RUN.fullmatch(as_text(cell))]


def _in_unit(cell: Cell, unit: str) -> Cell:
    """A cell with its row's unit, unless it shows one of its own."""
    if not unit or isinstance(cell, Unclear) or (isinstance(cell, Formatted) and cell.unit):
        return cell
    if isinstance(cell, float):
        return Formatted(cell, unit, as_text)
    has_own = any((found := numbers.split(as_text(cell), mark)) and found[1] for mark in numbers.MARKS)
    return cell if has_own else f"{as_text(cell)} {unit}"


def _title(cells: list[Cell], layout: Layout) -> tuple[Slot, str] | None:
    """What a row above the runs names for all of them, such as “Test: Initial test”."""
    texts = dict.fromkeys(as_text(cell).rstrip(":") for cell in cells if cell != "")  # Merged cells repeat.
    label, _, value = ":".join(texts).partition(":")
    slot = headings.recognize(label, layout)[0] if value else None
    return (slot, value.strip()) if slot and slot.field.name == "name" else None


def _layout(table: Table, header: Row, told: str, remarks: Remarks) -> Layout | None:
    """As told; else of those in use, the one whose records the titles name. Lines need such a title."""
    above = [cells for number, cells in islice(table.rows(), headings.TOP_ROWS) if number < header[0]]

    def titled(layout: Layout) -> tuple[int, bool]:
        titles = filter(None, (_title(cells, layout) for cells in above))
        count = sum(any(slot.target == own.target for own in layout.own) for slot, _ in titles)
        return count, bool(count or not layout.lines)

    shown, name = rules_offered(), folded(told or table.title)
    runs = [layout for layout in layouts().values() if str(layout.model._meta.verbose_name).endswith("run")]
    named = [layout for layout in runs if name in ({folded(layout.name)} if layout.lines else layout.titles)]
    in_use = [layout for layout in runs if regulations.concerns(layout.kind.needs, shown)]
    fitting = named or [layout for layout in in_use if titled(layout) == max(map(titled, in_use))]
    if len(fitting) == 1:
        return fitting[0]
    choices = {layout.name: layout.kind.plural.capitalize() for layout in fitting or runs} | {
        SKIP: "Leave it out"
    }
    remark = Remark(table.name, message="Its columns are runs. Which kind of run are they?")
    remarks.ask(Question(remark, "tables", choices, table.name))
    return None


class _Unfolding:
    def __init__(self, table: Table, header: Row, layout: Layout, answers: Answers, remarks: Remarks) -> None:
        self.table, self.header, self.layout = table, header, layout
        self.answers, self.remarks, self.directory = answers, remarks, Directory()
        self.columns = _run_columns(header)
        self.runs = [as_text(header[1][n]) for n in self.columns]

    def tables(self) -> list[Table]:
        own = [self._run_names()]
        readings: list[tuple[Reading, Measure]] = []
        corrected: list[tuple[Reading, Measure]] = []
        for measure in self._measures():
            as_measured = replace(measure, heading=CORRECTED.sub("", measure.heading))
            known = self._told(measure) or headings.recognize(measure.heading, self.layout)[0]
            if not known and (reading := self._reading(as_measured)):
                (readings if measure == as_measured else corrected).append((reading, measure))
            else:
                own.append(measure)
        for reading, measure in corrected:
            self._leave_out_corrected(
                measure, measured=any(reading[:2] == other[:2] for other, _ in readings)
            )
        self._note("Its columns are runs, so each row was read as a column.")
        for n, cell in enumerate(self.header[1]):
            if n > self.columns[0] and n not in self.columns and cell != "":
                self._leave_out_column(as_text(cell))
        by_columns = defaultdict(list)
        for reading, measure in readings:
            if all(self._is_known(reading, column, measure) for column in reading.names):
                by_columns[reading.layout].append((reading, measure))
        return [self._of_runs(own), *(self._of_lines(own, found) for found in by_columns.values())]

    def _leave_out_column(self, heading: str) -> None:
        """Ventbook works out the average itself. Any other column may be a run under another name."""
        if (
            AVERAGE.fullmatch(heading)
            or headings.answer_for(self.answers.columns, self.layout, heading) == SKIP
        ):
            self._note(f"The column {quoted(heading)} is no run, and was left out.")
            return
        message = f"The column {quoted(heading)} is no run. If it is one, head it like “Run 4”."
        remark, about = Remark(self.table.name, message=message), headings.subject(self.layout, heading)
        self.remarks.ask(Question(remark, "columns", {SKIP: "Leave it out"}, about))

    def _run_names(self) -> Measure:
        model, numbered = self.layout.model, bool(self.layout.lines)
        slot = next(slot for slot in self.layout.own if slot.target == (model, "run" if numbered else "name"))
        names: list[Cell] = [re.sub(r"^\D+", "", run) if numbered else run for run in self.runs]
        return Measure(self.header[0], slot.label, names)

    def _measures(self) -> Iterator[Measure]:
        under, first = "", self.columns[0]
        for number, cells in self.table.rows():
            if number < self.header[0]:
                if title := _title(cells, self.layout):
                    yield Measure(number, title[0].label, [title[1]] * len(self.runs))
                else:
                    self._note("This is above the runs, and was left out.", number)
            elif number > self.header[0]:
                texts = dict.fromkeys(as_text(cell) for cell in cells[:first] if cell != "")
                label, *unit = list(texts) or ["No heading"]
                values: list[Cell] = [cells[n] if n < len(cells) else "" for n in self.columns]
                if any(cell != "" for cell in values):
                    heading = f"{label} ({unit[-1].strip('()[]')})" if unit else label
                    yield Measure(number, self._as_oxygen(heading, under), values, under)
                else:
                    under = label

    def _as_oxygen(self, heading: str, under: str) -> str:
        slot = next((slot for slot in self.layout.own if slot.field.name.startswith("oxygen")), None)
        return slot.label if slot and OXYGEN.fullmatch(heading) and "inlet" not in under.lower() else heading

    def _told(self, measure: Measure) -> str:
        return headings.answer_for(self.answers.columns, self.layout, measure.heading)

    def _reading(self, measure: Measure) -> Reading | None:
        for layout in (layout for layout in layouts_of(self.layout.kind)[1:] if layout is not self.layout):
            slots = [slot for slot in layout.own if (slot.link or slot.field).model is layout.model]
            value = next((slot for slot in slots if isinstance(slot.field, models.FloatField)), None)
            for words, unit in headings.splits(measure.heading) if value else ():
                assert value
                if (names := self._names(slots, value, words, unit, measure.under)) is not None:
                    return Reading(layout, names, value, headings.unit_in(value, unit))
        return None

    def _names(
        self, slots: Sequence[Slot], value: Slot, words: str, unit: str, under: str
    ) -> dict[str, str] | None:
        """A line's other columns, out of a heading such as “Outlet styrene concentration”."""
        names = {}
        if self.layout.lines and (grab := next((slot for slot in slots if slot.field.name == "grab"), None)):
            number = GRAB.search(words) or GRAB.search(under)
            names[grab.label], words = number[1] if number else "", GRAB.sub("", words)
        for slot in (slot for slot in slots if slot.required and slot.field.choices):
            among = re.compile(rf"\b({'|'.join(key for key, _ in choices_of(slot.field))})\b", re.IGNORECASE)
            if not (found := among.search(words) or among.search(under)):
                return None
            names[slot.label], words = found[0], among.sub("", words)
        if not (link := next((slot for slot in slots if slot.link and slot.required), None)):
            return names if headings.unit_in(value, unit) else None
        name = re.sub(rf"\b{value.field.name}\b", "", words, flags=re.IGNORECASE).strip(" ,-")
        if headings.unit_in(value, unit) and "%" not in unit:
            return names | {link.label: name}
        # Moisture comes in percent too, and a parameter has a unit of its own: these count only if on record.
        for record in self.directory.current(kind_of(link.owner)):
            own_unit = getattr(record, "unit", None)
            fits = headings.unit_in(value, unit) if own_unit is None else folded(own_unit) == folded(unit)
            if fits and plain(record) == plain(name):
                return names | {link.label: name}
        return None

    def _is_known(self, reading: Reading, column: str, measure: Measure) -> bool:
        """A concentration is never left out unasked, though its row may only be a total."""
        slot, name = reading.layout.by_heading[folded(column)], reading.names[column]
        kind = kind_of(slot.owner) if slot.link else None
        known = [str(record) for record in self.directory.current(kind)] if kind else []
        if not kind or plain(name) in map(plain, known):
            return True
        message = (
            f"There is no {kind.noun} {quoted(name)}.{suggestion(name, known)} Add it, or leave this out."
        )
        about = headings.subject(self.layout, measure.heading)
        remark = Remark(self.table.name, measure.number, message=message)
        self.remarks.ask(Question(remark, "columns", {SKIP: "Leave it out"}, about))
        return False

    def _leave_out_corrected(self, measure: Measure, *, measured: bool) -> None:
        cause = f"{quoted(measure.heading)} is already corrected for oxygen, which Ventbook does itself."
        if measured:
            self._note(f"{cause} It was left out, and the measured value used.", measure.number)
        else:
            message = f"{cause} Add a row with the concentration as measured, or it would be corrected twice."
            self.remarks.fault(Remark(self.table.name, measure.number, message=message))

    def _of_runs(self, own: list[Measure]) -> Table:
        rows: list[list[Cell]] = [[measure.heading for measure in own]]
        rows += [[measure.cells[n] for measure in own] for n in range(len(self.runs))]

        def origin(row: int, column: int | None) -> tuple[int, str]:
            return 0 if column is None else own[column].number, self.runs[row - 2] if row > 1 else ""

        return self._table(self.table.name, self.layout, rows, origin)

    def _of_lines(self, own: list[Measure], found: list[tuple[Reading, Measure]]) -> Table:
        first = found[0][0]
        naming = [measure for measure in own if headings.recognize(measure.heading, first.layout)[0]]
        rows: list[list[Cell]] = [[*(measure.heading for measure in naming), *first.names, first.value.label]]
        places = [(0, ""), (0, "")]
        for n, run in enumerate(self.runs):
            for reading, measure in (pair for pair in found if pair[1].cells[n] != ""):
                cell = _in_unit(measure.cells[n], reading.unit)
                rows.append([*(column.cells[n] for column in naming), *reading.names.values(), cell])
                places.append((measure.number, run))
        name = f"{self.table.name} ({first.layout.model._meta.verbose_name_plural})"
        return self._table(name, first.layout, rows, lambda row, column: places[row])

    def _table(self, name: str, layout: Layout, rows: list[list[Cell]], origin: Origin) -> Table:
        separator, epoch = self.table.separator, self.table.epoch
        return Table(name, layout.name, lambda: enumerate(rows, 1), len(rows), separator, origin, epoch=epoch)

    def _note(self, message: str, row: int = 0) -> None:
        self.remarks.note(Remark(self.table.name, row, message=message))
