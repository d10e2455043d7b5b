"""Finding the stored record, if any, that each row of one kind is about."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property, partial

from django.db import models

from compliance.history.models import Entry
from compliance.imports.faults import Remark
from compliance.imports.layouts import ROW_ID, identity
from compliance.imports.lines import Given, Line, Resolver, Skip
from compliance.imports.matching import row_ids
from compliance.imports.matching.asking import ADD, CORRECT, LEAVE_OUT, RowQuestions
from compliance.imports.matching.comparing import agrees
from compliance.imports.matching.lookalikes import Likeness, Lookalike, Register, outline_in
from compliance.imports.matching.outlines import Key, Outline, apart, is_damaged_copy, shape_of
from compliance.imports.matching.repeats import Place, Repeats
from compliance.imports.matching.subjects import Subject
from compliance.imports.matching.unclear_times import UnclearTimes
from compliance.records import clock_changes, merging
from compliance.records.kinds import Kind
from compliance.records.states import State, state_of, stored_copies
from compliance.tenancy.current import current_organization
from compliance.tenancy.roles import Actor

FOREIGN_ID = "This is no ID of this organization's records, so the row was matched by its key."
A_CORRECTION_MOVES = timedelta(days=7)
A_SLIP_OF_THE_DAY = timedelta(days=3)
NAMESAKES = (Likeness.CLOSE, Likeness.LEFT_OUT)


class Matcher:
    """A row that only the rest of the file can explain is held back until `finish`."""

    def __init__(self, kind: Kind, resolver: Resolver, questions: RowQuestions) -> None:
        self.kind, self.resolver, self.questions, self.remarks = kind, resolver, questions, resolver.remarks
        self.shape = shape_of(kind)
        self.register = Register(self.shape, kind.model.everything.all())
        self.repeats = Repeats(self.shape)
        self.unclear_times = UnclearTimes(kind, questions.answers, self.remarks)
        self._held: list[Subject] = []
        self._has_untimed_rows = False
        self._claims: dict[int, Place] = {}
        self._zones: dict[int | None, tzinfo] = {}
        self._states: dict[int, State] = {}

    def match(self, lines: Sequence[Line]) -> list[Subject]:
        subjects = self._subjects(lines)
        exported = stored_copies(self.kind, list({s.row_id.pk for s in subjects if s.row_id}))
        for subject in subjects:
            if subject.row_id:
                subject.stored = exported[subject.row_id.pk]
                subject.exported = merging.state_at(subject.stored, subject.row_id.version)
        return self._each(self._match, subjects)

    def finish(self) -> list[Subject]:
        """Match the rows that were held back."""
        rekeyed = [subject for subject in self._held if subject.row_id]
        self._held = [subject for subject in self._held if not subject.row_id]
        rows_of = Counter(
            s.row_id.pk for s in rekeyed if s.row_id and s.row_id.pk not in self.register.claimed
        )
        return self._each(partial(self._rekey, rows_of), rekeyed) + self._each(self._decide, self._held)

    def fetch(self, subjects: Sequence[Subject]) -> None:
        """Give matched subjects their stored records."""
        wanted = [subject for subject in subjects if subject.outline.pk and not subject.stored]
        copies = stored_copies(self.kind, [subject.outline.pk for subject in wanted])
        for subject in wanted:
            subject.stored = copies[subject.outline.pk]

    def may_concern(self, state: State) -> bool:
        """Whether a record in this state may be, or look like, one of the rows so far."""
        if not self.shape.reuses_names or self._has_untimed_rows:
            return True
        return self.repeats.has_one_like(outline_in(self.shape, state))

    def _each(self, step: Callable[[Subject], bool], subjects: Iterable[Subject]) -> list[Subject]:
        passed = []
        for subject in subjects:
            try:
                if step(subject):
                    passed.append(subject)
            except Skip:
                self.resolver.mark_broken(self.kind, subject.line)
        return passed

    def _subjects(self, lines: Sequence[Line]) -> list[Subject]:
        kind, texts = self.kind, [line.values[self.kind.model].get(ROW_ID) or "" for line in lines]
        ids = row_ids.read(kind, texts)
        subjects: dict[Key, Subject] = {}
        for line, text in zip(lines, texts, strict=True):
            if row_id := ids.get(text):
                self.resolver.follow_renamings(line)
            elif text:
                self.remarks.note(line.sheet.remark(FOREIGN_ID, row=line.number))
            try:
                given = self._given(line)
            except Skip:
                self.resolver.mark_broken(kind, line)
                continue
            key = self.shape.key(outline := self.shape.outline(given))
            self._has_untimed_rows |= not outline.when
            place = self.repeats.places.setdefault(key, own := Place(line.sheet, line.number))
            if place is not own and not line.sheet.layout.lines:
                self._refuse_twice(line, place)
                self.resolver.mark_broken(kind, line)
            elif subject := subjects.get(key):
                subject.rows.append((line, given))
                if line.sheet is subject.line.sheet:
                    subject.row_id = subject.row_id or row_id
            else:
                subjects[key] = Subject([(line, given)], outline, row_id)
        return list(subjects.values())

    def _given(self, line: Line) -> Given:
        kind = self.kind
        given = self.resolver.given(line, kind.model, line.sheet.layout.record_fields)
        for name in identity(kind):
            if given.get(name) is None and not (field := kind.field(name)).null:
                if not (field.blank and isinstance(field, models.CharField)):
                    raise self._refuse(line.remark(kind.model, name, "This is required."))
                given[name] = ""
        for name in [name for name, value in given.items() if isinstance(value, datetime)]:
            if given[name].tzinfo is None:
                if clock_changes.is_unclear(local := given[name].replace(tzinfo=(zone := self._zone(given)))):
                    self.unclear_times.settle(line, given, name, zone)
                elif name in (self.shape.when, self.shape.until):
                    given[name] = local
            if given[name].tzinfo:  # It must compare with the stored one.
                given[name] = given[name].astimezone(UTC)
        return given

    def _zone(self, given: Given) -> tzinfo:
        parent = given.get(self.kind.model.belongs_to)
        if (key := parent and parent.pk) not in self._zones:
            self._zones[key] = (parent.place if parent else current_organization()).zone
        return self._zones[key]

    def _match(self, subject: Subject) -> bool:
        if self.register.current:
            self.register.cover(subject.outline)
        if subject.stored and subject.exported:
            if self._has_key_of(subject, subject.exported) or self._has_key_of(
                subject, state_of(subject.stored)
            ):
                subject.corrects_key = subject.defines_record
                return self._claim(subject, subject.stored.pk)
            if subject.defines_record:
                self._held.append(subject)
                return False
            _forget_id(subject)  # A line that has been copied or moved to another record.
        if stored := self._by_key(subject):
            return self._claim(subject, stored.pk)
        if self._may_be_new(subject) and (
            self.register.may_have_lookalike(subject.outline) or self._voided(subject)
        ):
            self._held.append(subject)
            return False
        return self._add(subject)

    def _has_key_of(self, subject: Subject, state: State) -> bool:
        assert subject.stored
        names = [name for name in (*identity(self.kind), *self.kind.key) if name in subject.given]
        return all(agrees(subject.given[name], state[name], subject.stored) for name in names)

    def _may_be_new(self, subject: Subject) -> bool:
        is_whole = subject.outline.when or not self.shape.is_timed
        return bool(self.kind.addable and is_whole and subject.defines_record and not subject.line.retired)

    def _by_key(self, subject: Subject) -> Outline | None:
        shape, row = self.shape, subject.outline
        if shape.reuses_names and not row.when:
            found = [
                other for other in self.register.namesakes(row) if shape.key(other)[1] == shape.key(row)[1]
            ]
            if len(found) > 1:
                message = f"More than one {self.kind.noun} has this name. Give the time at which it started."
                raise self._refuse(self._remark(subject, message))
            return found[0] if found else None
        key = shape.key(row)
        stored = self.register.current.get(key)
        if stored and row.when and stored.when and apart(row.when, stored.when) > A_CORRECTION_MOVES:
            message = self._sentence(subject, Lookalike(stored, Likeness.SAME_NAME))
            advice = "If this row is another one, give it a name of its own."
            remark = self._remark(subject, f"{message} {advice}", shape.when)
            self.questions.answer(subject.line, "moved_rows", remark, (CORRECT,))
        return stored or (self.register.retired.get(key) if subject.line.retired else None)

    def _claim(self, subject: Subject, pk: int) -> bool:
        line = subject.line
        if subject.defines_record:
            if (place := self._claims.setdefault(pk, own := Place(line.sheet, line.number))) is not own:
                self._refuse_twice(line, place)
                raise Skip
            self.register.claimed.add(pk)
            if self.shape.reuses_names and subject.outline.when:
                self.repeats.add(subject.outline, line, self._zone(subject.given))
        subject.outline = subject.outline._replace(pk=pk)
        return True

    def _add(self, subject: Subject) -> bool:
        """Whether to add a row that no stored record is like. Another row of the file may be."""
        row, line = subject.outline, subject.line
        if not (self.shape.reuses_names and row.when):
            return True
        if not (repeat := self.repeats.add(row, line, zone := self._zone(subject.given))):
            return True
        place = self.repeats.place_of(repeat.outline).seen_from(line)
        message = f"{place} is the {self.shape.described(repeat.outline, zone)}, which may be the same one."
        if not repeat.is_likely:
            self.questions.warn(self._remark(subject, message))
            return True
        return (
            self.questions.answer(line, "similar_rows", self._remark(subject, message), (ADD, LEAVE_OUT))
            == ADD
        )

    def _rekey(self, rows_of: Mapping[int, int], subject: Subject) -> bool:
        """An exported row whose key has been edited corrects its record, unless it is a copy of a row."""
        assert subject.stored
        assert subject.exported
        pk, was = subject.stored.pk, outline_in(self.shape, subject.exported)
        if rows_of.get(pk, 0) > 1:
            message = (
                f"Several rows have the Ventbook ID of {subject.stored}, and none has its key. Empty the ID "
                "in each row that is a copy."
            )
            raise self._refuse(subject.line.sheet.remark(message, row=subject.line.number))
        answer = CORRECT if pk in rows_of else ADD
        if answer == CORRECT and self._is_overtyped(subject, was):
            described = self.shape.described(was, self._zone(subject.given))
            message = f"This row was exported as the {described}, but now looks like another."
            answer = self._ask_if_same(subject, self._remark(subject, message, self.shape.when), moves=True)
        if answer == CORRECT:
            subject.corrects_key = True
            return self._claim(subject, pk)
        _forget_id(subject)
        return answer == ADD and self._match(subject)

    def _is_overtyped(self, subject: Subject, was: Outline) -> bool:
        row, shape = subject.outline, self.shape
        if not (row.when and was.when) or row.when == was.when or (row.until and row.until == was.until):
            return False
        is_renamed = shape.reuses_names and shape.loose_key(row) != shape.loose_key(was)
        return is_renamed or apart(row.when, was.when) > A_CORRECTION_MOVES

    def _decide(self, subject: Subject) -> bool:
        """Ask about a row that looks like a stored record, which no other row has turned out to be."""
        row, zone = subject.outline, self._zone(subject.given)
        found = self._voided(subject) or self.register.lookalike(row, zone) or self._with_same_values(subject)
        if not found:
            return self._add(subject)
        moves = self.shape.is_timed and found.stored.when != row.when
        remark = self._remark(subject, self._sentence(subject, found), self.shape.when if moves else "")
        if found.likeness is Likeness.VOIDED:
            answer = self.questions.answer(subject.line, "similar_rows", remark, (ADD, LEAVE_OUT))
        elif found.likeness is Likeness.SAME_NAME:
            answer = self.questions.answer(subject.line, "moved_rows", remark, (CORRECT, ADD, LEAVE_OUT))
        else:
            answer = self._ask_if_same(subject, remark, moves=found.likeness in NAMESAKES)
        if answer != CORRECT:
            return answer == ADD and self._add(subject)
        subject.corrects_key = True
        for name, text, original in zip(self.shape.names, row.names, found.stored.names, strict=True):
            if is_damaged_copy(text, original) or text.casefold() == original.casefold():
                subject.given[name] = original
        return self._claim(subject, found.stored.pk)

    def _ask_if_same(self, subject: Subject, remark: Remark, *, moves: bool) -> str:
        """If all moved rows are corrections, so is one that `moves`. That they are added says less."""
        corrects = moves and self.shape.reuses_names and self.questions.answers.moved_rows == CORRECT
        choices = CORRECT, ADD, LEAVE_OUT
        return self.questions.answer(
            subject.line, "similar_rows", remark, choices, CORRECT if corrects else ""
        )

    def _voided(self, subject: Subject) -> Lookalike | None:
        if self.shape.is_timed and self.register.retired:
            stored = self.register.retired.get(self.shape.key(subject.outline))
            if stored and stored.pk in self._voided_by_hand:
                return Lookalike(stored, Likeness.VOIDED)
        return None

    @cached_property
    def _voided_by_hand(self) -> set[int]:
        """What an undone import or Ventbook itself took back may be loaded again with no question."""
        entries = Entry.objects.filter(record_type=self.kind.label, action="retired")
        entries = entries.exclude(origin=Actor.system().origin)
        return {pk for pk, context in entries.values_list("record_id", "context") if "cause" not in context}

    def _with_same_values(self, subject: Subject) -> Lookalike | None:
        """A logged record that is the row in all but its time, unless the log's entries are all alike."""
        if not self.shape.is_timed or self.shape.reuses_names:
            return None
        row, register = subject.outline, self.register
        is_resent = bool(register.claimed)
        neighbors = register.neighbors(row)
        close = [
            stored
            for stored in neighbors
            if apart(stored.when, row.when) <= A_SLIP_OF_THE_DAY or (is_resent and register.covers(stored))
        ]
        alike = list(self._alike(subject, neighbors)) if close else []
        if len(alike) == 1 and alike[0] in close and (is_resent or self._has_particulars(subject.given)):
            return Lookalike(alike[0], Likeness.SAME_VALUES)
        return None

    def _alike(self, subject: Subject, outlines: Sequence[Outline]) -> Iterator[Outline]:
        cells = {name: cell for name, cell in subject.given.items() if cell and name not in self.shape.fields}
        unread = [outline.pk for outline in outlines if outline.pk not in self._states]
        self._states |= {pk: state_of(record) for pk, record in stored_copies(self.kind, unread).items()}
        parent = subject.given[self.kind.model.belongs_to]
        for outline in outlines:
            if all(agrees(cell, self._states[outline.pk][name], parent) for name, cell in cells.items()):
                yield outline

    def _has_particulars(self, given: Given) -> bool:
        """Whether a row has a text or a measurement, which two events would seldom share."""
        return any(
            cell and isinstance(cell, str | float) and not self.kind.field(name).choices
            for name, cell in given.items()
            if name not in self.shape.fields
        )

    def _sentence(self, subject: Subject, found: Lookalike) -> str:
        return found.likeness.value.format(self.shape.described(found.stored, self._zone(subject.given)))

    def _remark(self, subject: Subject, message: str, name: str = "") -> Remark:
        return subject.line.remark(self.kind.model, name or identity(self.kind)[-1], message)

    def _refuse_twice(self, line: Line, place: Place) -> None:
        message = f"{place.seen_from(line)} is the same {self.kind.noun}."
        self.remarks.fault(line.remark(self.kind.model, identity(self.kind)[-1], message))

    def _refuse(self, fault: Remark) -> Skip:
        self.remarks.fault(fault)
        return Skip()


def _forget_id(subject: Subject) -> None:
    subject.row_id = subject.stored = subject.exported = None
