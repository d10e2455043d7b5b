"""Turning the rows of sheets into edits."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from django.utils import timezone

from calculations.figures import compare
from calculations.units import Measured
from calculations.years import long_date
from compliance.history.models import Entry
from compliance.imports import hooks, interference
from compliance.imports.answers import Answers
from compliance.imports.cells import RowReader
from compliance.imports.faults import Question, Remark, Remarks
from compliance.imports.layouts import identity
from compliance.imports.lines import Given, Line, Resolver, Skip
from compliance.imports.matching.asking import RowQuestions
from compliance.imports.matching.later_edits import GivenLines, LaterEdits
from compliance.imports.matching.matcher import Matcher
from compliance.imports.matching.subjects import Subject, joined
from compliance.imports.outcomes import Tally
from compliance.imports.sheets import Sheet
from compliance.records import defaults, display, merging, states, validation
from compliance.records.changes import Change, Prepared, Rejected
from compliance.records.dates import steps
from compliance.records.dates.days import Shelf, for_editing, set_values
from compliance.records.kinds import KINDS, Kind, Problem, kind_of
from compliance.records.models import Part, Record, Row

TODAYS_VALUES = {
    "keep": "Such cells are no edits: the records keep their values of that day",
    "set": "Such cells give the values of that day",
}
CHUNK = 5000
MOST_READY = 120_000
"""Rows that may wait in memory for the lock. A large plant's log of five years has 110,000."""

Parts = dict[str, list[Part]]


class Unlocked(NamedTuple):
    """How a load that does not hold the write lock goes on."""

    take_lock: Callable[[Callable[[Entry], bool]], None]
    """Given a function that says whether another's edit may alter what has been made of the rows."""
    try_out: Callable[[Prepared], Prepared] | None
    """Lets later rows see some edits. Without it, they are stored for that, under the lock."""


class _Ready(NamedTuple):
    prepared: Prepared
    records: list[Record]
    """With those that it leaves unchanged."""


class Storer:
    """Stores every row that can be, so that all faults come to light. The caller rolls back if any do.

    It writes as late as it can: when all rows are checked, or the next need what cannot be tried out.
    """

    def __init__(
        self,
        edits: Change,
        answers: Answers,
        remarks: Remarks,
        advance: Callable[[int], None],
        unlocked: Unlocked | None,
    ) -> None:
        self.edits, self.answers, self.remarks, self.advance = edits, answers, remarks, advance
        self.tally = Tally()
        self.resolver = Resolver(remarks, self._describe)
        self.questions = RowQuestions(answers, remarks)
        self._unlocked = unlocked
        """None once the lock is held."""
        self._ready: deque[_Ready] = deque()
        self._matchers: dict[str, Matcher] = {}
        self._meanings = {name.casefold(): answer for name, answer in answers.meanings.items()}
        self._origins: dict[int, tuple[Row, Line]] = {}
        self._todays: dict[int, Record] = {}
        """By the `id()` of a copy that has another day's values: the record with today's."""

    def run(self, sheets: Sequence[Sheet]) -> None:
        # Records that Ventbook derives, and people only complete, exist once the others are settled.
        for kind in sorted(KINDS.values(), key=lambda kind: not kind.addable):
            own = sorted((s for s in sheets if s.layout.kind is kind), key=lambda s: bool(s.layout.lines))
            if own and not kind.addable:
                self._store()
                self._settle()
            if own:
                self._reveal()
                self._run(kind, own)
        self._store()
        self._settle()

    def _is_affected_by(self, entry: Entry) -> bool:
        if interference.is_of_prose_alone(entry):
            return False
        matcher = self._matchers.get(entry.record_type)
        return not matcher or any(map(matcher.may_concern, filter(None, (entry.before, entry.after))))

    def _run(self, kind: Kind, sheets: Sequence[Sheet]) -> None:
        matcher = self._matchers[kind.label] = Matcher(kind, self.resolver, self.questions)
        lines = self._lines(kind, sheets)
        # What feeds a calculation is stored whole, so that none is made from half of a table.
        if kind.dated or kind.lines:
            self._prepare(matcher, matcher.match(list(lines)) + matcher.finish())
            return
        while chunk := list(islice(lines, CHUNK)):
            self._prepare(matcher, matcher.match(chunk))
            if not self._unlocked or sum(len(ready.records) for ready in self._ready) >= MOST_READY:
                self._store()
        # Together, since one of these may take the key that another gives up.
        self._prepare(matcher, matcher.finish())

    def _reveal(self, *, may_settle: bool = True) -> None:
        """Let the rows to come see those that are ready."""
        if not (self._unlocked and (try_out := self._unlocked.try_out)):
            self._store(may_settle=may_settle)
            return
        for place, (prepared, records) in enumerate(list(self._ready)):
            if not prepared.keeps_keys:
                self._ready[place] = _Ready(try_out(prepared), records)
                self.resolver.forget(prepared.kind)

    def _store(self, *, may_settle: bool = True) -> None:
        if self._ready and self._unlocked:
            self._unlocked.take_lock(self._is_affected_by)
            self._unlocked = None
        while self._ready:
            prepared, records = self._ready.popleft()
            kind = prepared.kind
            interference.store(self.edits, prepared)
            self.resolver.forget(kind)
            self.tally.count(kind, records, prepared.edits)
            for edit in prepared.edits:
                if edit.before:
                    self._doubt(kind, edit.record, edit.before)
            if may_settle and not (kind.dated or kind.lines) and len(self.edits.edits) >= CHUNK:
                self._settle()

    def _settle(self) -> None:
        try:
            self.edits.check() if self.remarks.blocking else self.edits.settle()
        except Rejected as rejected:
            self._report(problem for problem in rejected.problems if not self._is_broken(problem.row))
        self._forget(edit.record for edit in self.edits.edits)
        self.edits.forget()
        self._todays.clear()

    def _forget(self, records: Iterable[Record]) -> None:
        for record in records:
            self._origins.pop(id(record), None)

    def _lines(self, kind: Kind, sheets: Sequence[Sheet]) -> Iterator[Line]:
        for sheet in sheets:
            reader, done = RowReader(sheet, self.remarks), 0
            for column, slot in sheet.used:
                if slot in sheet.layout.read_only.values():
                    self.remarks.note(
                        sheet.remark("Ventbook works this out itself, so it was not read.", column)
                    )
            for number, cells in sheet.rows(self.remarks):
                values, whole = reader.read(number, cells)
                line = Line(sheet, number, cells, values)
                if whole:
                    yield line
                else:
                    with suppress(Skip):  # Its names may be wrong as well.
                        self.resolver.given(line, kind.model, sheet.layout.record_fields)
                    self.resolver.mark_broken(kind, line)
                if (done := done + 1) % 1000 == 0:
                    self.advance(1000)
            if not done:
                self.remarks.note(sheet.remark("There are no rows below the headings."))
            self.advance(max(sheet.table.length - done // 1000 * 1000, 0))

    def _prepare(self, matcher: Matcher, subjects: list[Subject]) -> None:
        kind, subjects = matcher.kind, joined(subjects)
        matcher.fetch(subjects)
        later_edits = LaterEdits(kind, subjects, self.questions, has_a_day=bool(self.edits.effective_on))
        records, parts = [], []
        for subject in subjects:
            try:
                lines = self._given_lines(kind, subject)
                later_edits.spare(subject, lines)
                record = self._record(kind, subject, lines)
            except Skip:
                self.resolver.mark_broken(kind, subject.line)
                continue
            if record:
                records.append(record)
                parts.append(self._parts(kind, record, subject, lines))
        if not kind.imports.table:  # A mixture that lacks a component would bring faults on all that use it.
            parts = [own for record, own in zip(records, parts, strict=True) if not self._is_broken(record)]
            records = [record for record in records if not self._is_broken(record)]
        self._check(kind, records, parts)
        for subject in subjects:
            subject.line.values.clear()  # They are large, and a remark needs only the cells.

    def _given_lines(self, kind: Kind, subject: Subject) -> GivenLines:
        found: GivenLines = {}
        for line, _ in subject.rows:
            if lines := line.sheet.layout.lines:
                try:
                    given = self.resolver.given(line, lines.model, lines.fields)
                except Skip:
                    self.resolver.mark_broken(kind, line)
                else:
                    found.setdefault(lines.name, []).append((line, given))
        return found

    def _parts(self, kind: Kind, record: Record, subject: Subject, given_lines: GivenLines) -> Parts:
        for line, given in subject.rows[1:]:
            if line.sheet.layout.defines_records:
                self._check_agreement(record, given, line)
        return {
            lines.name: [self._fill(lines.model(), given, line) for line, given in given_lines[lines.name]]
            for lines in kind.lines
            if lines.name in given_lines
        }

    def _record(self, kind: Kind, subject: Subject, lines: GivenLines) -> Record | None:
        line, given, stored = subject.line, subject.given, subject.stored
        if stored and subject.exported and bool(stored.retired_at) != bool(subject.exported["retired_at"]):
            self._leave_out(kind, stored, line, is_edited=bool(given or lines))
            return None
        if line.retired:
            return self._retired(kind, line, given, stored)
        if stored and stored.retired_at:
            self._leave_out(kind, stored, line, is_edited=bool(given or lines))
            return None
        if stored:
            # Otherwise a file's letter case would rename a record.
            unread = set(identity(kind)) - set(kind.fields if subject.corrects_key else ())
            given = {name: value for name, value in given.items() if name not in unread}
            if kind.dated or kind.lines or any(_is_news(kind, stored, *cell) for cell in given.items()):
                return self._filled(kind, self._on_the_day(stored), given, line)
            self.tally.count(kind, [stored], ())
            return None
        if kind.addable and line.sheet.layout.defines_records:
            return self._clarified(self._filled(kind, kind.model(**kind.imports.defaults), given, line), line)
        last = identity(kind)[-1]
        if self.resolver.is_broken(kind.model, given[last]):
            raise Skip
        if not kind.addable and self.edits.carried_over:
            message = f"Nothing in the workbook gives rise to this {kind.noun}, so it was left out."
            self.questions.warn(line.remark(kind.model, last, message))
            return None
        message = self.resolver.directory.why_unknown(kind, given[last])
        raise self._skip(line.remark(kind.model, last, message))

    def _leave_out(self, kind: Kind, stored: Record, line: Line, *, is_edited: bool) -> None:
        """An exported row neither brings back what has been retired, nor retires what has been restored."""
        fate = "is retired" if stored.retired_at else "has been restored"
        if is_edited:
            advice = "Restore it to change it." if stored.retired_at else "Export it again to change it."
            raise self._skip(line.sheet.remark(f"The {kind.noun} {stored} {fate}. {advice}", row=line.number))
        self.remarks.note(
            line.sheet.remark(f"This {kind.noun} {fate}, so its row was left out.", row=line.number)
        )

    def _on_the_day(self, stored: Record) -> Record:
        """A file that has a day gives the values of that day, so it is compared with those."""
        if not (self.edits.effective_on and getattr(stored, "dated_values", None)):
            return stored
        record = for_editing(stored, self.edits.effective_on)
        self._todays[id(record)] = stored
        return record

    def _settle_todays_values(self, kind: Kind, record: Record, parts: Parts) -> None:
        """A cell with today's value may be meant for the import's day, or only be left from an export."""
        if not (day := self.edits.effective_on) or not (stored := self._todays.pop(id(record), None)):
            return
        today = states.state_of(stored)
        then = steps.state_on(today, day)
        asked = states.state_of(record, {**states.stored_parts(record), **parts})
        news = merging.differing(kind, today, asked)
        for name in (name for name in merging.differing(kind, then, asked) if name not in news):
            if not self.answers.todays_values:
                message = (
                    f"{display.label_of(kind, name)} of {record} has today's value in the file, but another "
                    f"is on record for {long_date(day)}."
                )
                remark = self._origins[id(record)][1].remark(kind.model, name, message)
                self.remarks.ask(Question(remark, "todays_values", TODAYS_VALUES))
            if self.answers.todays_values != "set":
                set_values(record, {name: then[name]}, Shelf())
                parts.pop(name, None)

    def _clarified(self, record: Record, line: Line) -> Record:
        name = getattr(record, "name", "")
        if ambiguity := hooks.clarify(record, self._meanings.get(name.casefold(), "")):
            remark = line.remark(type(record), "name", ambiguity.question)
            self.remarks.ask(Question(remark, "meanings", ambiguity.choices, name))
            raise Skip
        return record

    def _retired(self, kind: Kind, line: Line, given: Given, stored: Record | None) -> Record:
        """A record that is out of use, but that others still point at."""
        if stored and not stored.retired_at:
            message = f"This {kind.noun} is in use here. An import retires nothing; do that on its page."
            raise self._skip(line.remark(kind.model, "retired_at", message))
        if stored:
            return stored
        record = self._filled(kind, kind.model(**kind.imports.defaults), given, line)
        if problems := validation.field_problems(record, may_be_retired=kind.fields):
            self._report(problems)
            raise Skip
        record.retired_at = timezone.now()
        return record

    def _check_agreement(self, record: Record, given: Given, line: Line) -> None:
        """Each line of a mixture may repeat what is true of the mixture, but not contradict it."""
        for name, value in given.items():
            if name != "name" and value is not None and value != getattr(record, name):
                message = f"This differs from an earlier row of {record}."
                self.remarks.fault(line.remark(type(record), name, message))
                self.resolver.mark_broken(kind_of(record), line)

    def _filled(self, kind: Kind, record: Record, given: Given, line: Line) -> Record:
        if record.pk:
            given = {name: value for name, value in given.items() if _is_news(kind, record, name, value)}
        else:
            given = {name: value for name, value in given.items() if value is not None}
        self._fill(record, given, line)
        for variants in kind.variants:
            if chosen := getattr(record, variants.switch):  # With none, the write path says what is wrong.
                self._drop(kind, record, variants.unused(chosen) & set(kind.fields), line)
        return record

    def _fill(self, row: Any, given: Given, line: Line) -> Any:
        for name, value in given.items():
            setattr(row, name, row._meta.get_field(name).get_default() if value is None else value)
        self._origins[id(row)] = row, line
        return row

    def _drop(self, kind: Kind, record: Record, unused: set[str], line: Line) -> None:
        """Leave out, and say so, what the record's type has no use for."""
        for name in sorted(unused):
            if getattr(record, (field := kind.field(name)).attname) not in (None, ""):
                setattr(record, name, None if field.null else "")
                if (column := line.sheet.column_of(kind.model, name)) and line.cells[column.index] != "":
                    message = f"This does not apply to such a {kind.noun}, and was left out."
                    self.remarks.note(line.remark(kind.model, name, message))

    def _describe(self, kind: Kind, record: Record | None, given: Given, line: Line) -> Record:
        if record:
            given = {name: value for name, value in given.items() if name not in identity(kind)}
        record = self._filled(kind, self._on_the_day(record) if record else kind.model(), given, line)
        waiting = len(self._ready)
        if not self._check(kind, [record], [{}]):
            raise Skip
        if len(self._ready) > waiting:  # The row needs its key.
            self._reveal(may_settle=False)
        return record

    def _check(self, kind: Kind, records: list[Record], parts: list[Parts]) -> bool:
        """Make ready those that can be stored, so that later tables are checked against them."""
        for record, lines in zip(records, parts, strict=True) if self._todays else ():
            self._settle_todays_values(kind, record, lines)
        live = [
            (record, lines)
            for record, lines in zip(records, parts, strict=True)
            if not (record.pk and record.retired_at)
        ]
        try:
            prepared = live and self.edits.prepare(
                [record for record, _ in live], [lines for _, lines in live], of_the_past=True
            )
        except Rejected as rejected:
            self._report(rejected.problems)
            bad = {id(problem.row) for problem in rejected.problems}
            good = []
            for record, lines in live:
                if id(record) in bad or any(id(part) in bad for own in lines.values() for part in own):
                    self.resolver.mark_broken(kind, self._origins[id(record)][1])
                else:
                    good.append((record, lines))
            if good and len(good) < len(live):
                self._check(kind, [record for record, _ in good], [lines for _, lines in good])
            return False
        finally:
            self.resolver.forget(kind)
        if prepared and prepared.edits:
            self._ready.append(_Ready(prepared, records))
        else:
            self.tally.count(kind, records, ())
            self._forget(records)
        return True

    def _doubt(self, kind: Kind, record: Record, before: states.State) -> None:
        _, line = self._origins[id(record)]
        for name, message in (
            kind.imports.import_warnings(record, before) if kind.imports.import_warnings else ()
        ):
            self.questions.warn(line.remark(kind.model, name, message))

    def _is_broken(self, row: Row) -> bool:
        return self.resolver.is_broken(type(row), getattr(row, "name", ""))

    def _report(self, problems: Iterable[Problem]) -> None:
        for row, name, message in problems:
            if origin := self._origins.get(id(row)):
                about = f"{label}: " if not name and (label := getattr(row, "name", "")) else ""
                self.remarks.fault(origin[1].remark(type(row), name, about + message))
            else:
                self.remarks.fault(Remark(str(row), message=message))

    def _skip(self, fault: Remark) -> Skip:
        self.remarks.fault(fault)
        return Skip()


def _is_news(kind: Kind, record: Record, name: str, value: Any) -> bool:
    """Whether a cell says something that the stored record does not."""
    held = default.value if (default := defaults.of(record, name)) else getattr(record, name)
    if value is None:
        is_cleared = name not in kind.imports.filled_in and not kind.field(name).has_default()
        return is_cleared and held not in (None, "")
    if isinstance(value, Measured):
        return held is None or compare(value, held) != 0  # The same amount in another unit is no news.
    return bool(value != held)
