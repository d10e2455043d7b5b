"""Loading a file's tables through a change, all or nothing."""

from collections.abc import Callable
from dataclasses import replace

from compliance.imports import (
    causes,
    columns,
    heading_rows,
    identifying,
    sheets,
    stack_tests,
    sums,
    unit_columns,
)
from compliance.imports.answers import Answers
from compliance.imports.faults import Remark, Remarks, Unloadable
from compliance.imports.layouts import layouts
from compliance.imports.outcomes import ColumnRead, ImportOutcome, TableRead
from compliance.imports.reading import files, hidden
from compliance.imports.reading.tables import Table
from compliance.imports.storing import Storer, Unlocked
from compliance.records.changes import Change

Progress = Callable[[int, int], None]
"""Told how many rows are done, and of how many."""

ABOUT = "About"
"""The sheet in which a workbook of Ventbook's own explains itself."""
GUIDE = "Guide"
"""The sheet in which a starter workbook explains its columns."""
EXPORT_MARK = "Records exported from Ventbook"


class NotLoaded(Exception):
    """Raised through the change, so that none of it is stored."""

    def __init__(self, outcome: ImportOutcome) -> None:
        super().__init__("\n".join(map(str, [*outcome.questions, *outcome.faults])))
        self.outcome = outcome


class Loader:
    """A file, read and understood. Nothing is written until `load`."""

    def __init__(self, file: files.File, answers: Answers | None = None) -> None:
        self.answers, self.remarks = answers or Answers(), Remarks()
        self.sheets: list[sheets.Sheet] = []
        self.placed: list[identifying.Placed] = []
        self.is_export = False
        try:
            self._understand(file.name, files.read(file, self.remarks, self.answers.encoding))
        except Unloadable as error:
            self.remarks.take(error)
        # Without one of its tables, the rest of a file would show faults that it does not have.
        if not self.sheets or any(topic == "tables" for topic, _ in self.remarks.questions):
            raise NotLoaded(self._outcome())

    def _understand(self, name: str, tables: list[Table]) -> None:
        about = [table for table in tables if table.title in (ABOUT, GUIDE) and not table.separator]
        about = [table for table in about if "Ventbook" in str(next(table.rows())[1][0])]
        self.is_export = any(next(table.rows())[1][0] == EXPORT_MARK for table in about)
        tables = [table for table in tables if table not in about]
        order, alone = [table.name for table in tables], len(tables) == 1
        skipped = [table for table in tables if identifying.is_left_out(table, self.answers, alone=alone)]
        tables = hidden.settle(
            [table for table in tables if table not in skipped], self.answers, self.remarks
        )
        alone = len(tables) + len(skipped) == 1
        tables = [
            unfolded
            for table in tables
            for unfolded in stack_tests.unfolded(table, self.answers, self.remarks, alone=alone)
        ]
        placed = identifying.Identifier(self.answers, self.remarks, alone=alone).place(tables)
        found = [
            columns.understand(sheet.table, sheet.header, sheet.layout, self.answers, self.remarks)
            for sheet in placed
            if sheet.layout
        ]
        placed += [identifying.left_out(table, self.remarks) for table in skipped]
        self.placed = sorted(placed, key=lambda sheet: [*order, sheet.table.name].index(sheet.table.name))
        if not found and not self.remarks.blocking:
            self.remarks.fault(
                Remark(name, message="Everything in this was left out, so there is nothing to load.")
            )
        sheets.settle_spellings(found, self.answers)
        self.sheets = found

    def load(
        self, edits: Change, progress: Progress | None = None, unlocked: Unlocked | None = None
    ) -> ImportOutcome:
        """Store the rows and settle the change, or raise `NotLoaded` with every fault.

        A caller that does not hold the write lock gives `unlocked`.
        """
        done, total = 0, sum(sheet.table.length for sheet in self.sheets)

        def advance(rows: int) -> None:
            nonlocal done
            done += rows
            if progress:
                progress(done, total)

        edits.carried_over = self.is_export and not any(
            layout.kind.model.objects.exists() for layout in layouts().values()
        )
        storer = Storer(edits, self.answers, self.remarks, advance, unlocked)
        try:
            advance(0)
            storer.run(self.sheets)
        except Unloadable as error:
            self.remarks.take(error)
        if self.remarks.blocking:
            raise NotLoaded(self._outcome())
        return self._outcome().model_copy(update={"tallies": storer.tally.totals()})

    def _notes(self) -> list[Remark]:
        """What the mapping did is said once for all the tabs that are alike."""
        leads = {sheet.table.name: sheet.like for sheet in self.placed if sheet.like}
        notes: dict[Remark, Remark] = {}
        for note in self.remarks.notes:
            shared = note.table in leads and not note.row and note.message.endswith("as you asked.")
            notes.setdefault(replace(note, table=leads[note.table]) if shared else note, note)
        return list(notes.values())

    def _outcome(self) -> ImportOutcome:
        faults, read = sorted(self.remarks.faults), {id(sheet.table): sheet for sheet in self.sheets}
        return ImportOutcome(
            faults=faults,
            causes=causes.grouped(faults, self.sheets),
            questions=list(self.remarks.questions.values()),
            answered=list({k: v for sheet in self.sheets for k, v in sheet.answered.items()}.values()),
            warnings=self.remarks.warnings,
            notes=self._notes(),
            tables=[_as_read(sheet, read.get(id(sheet.table))) for sheet in self.placed],
        )


def _as_read(placed: identifying.Placed, sheet: sheets.Sheet | None) -> TableRead:
    table, header = placed.table, placed.header
    found = sheet.columns if sheet else columns.unmatched(table, header)
    return TableRead(
        name=table.name,
        title=table.name if table.origin else table.title,
        holds=placed.layout.name if placed.layout else "",
        left_out=placed.left_out,
        like=placed.like,
        words=[] if table.origin else header.words,
        heading_rows=header.numbers,
        top_rows={} if table.origin else heading_rows.described(table, header),
        columns=[
            _column_as_read(column) for column in found if column.slot or column.samples or column.own_heading
        ],
        constants={column.heading: column.samples[0] for column in (sheet.supplied if sheet else ())},
    )


def _column_as_read(column: sheets.Column) -> ColumnRead:
    read_as, unit = (column.slot.label, column.unit) if column.slot else ("", "")
    if column.twin and column.twin.slot:
        read_as += f"{sums.PLUS}{column.twin.slot.label}"
    return ColumnRead(
        heading=column.heading,
        sample=column.samples[0] if column.samples else "",
        more_samples=column.samples[1:],
        read_as=unit_columns.ANSWER if column.holds_units else read_as,
        unit=unit_columns.reference(column.units.heading) if column.units else unit,
        possible_units=column.possible_units,
        by_hand=column.by_hand,
    )
