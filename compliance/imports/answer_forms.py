"""The form of an import's preview: its questions, and each choice that it made, open to correction."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict

from compliance.imports import mappings, sums, unit_columns
from compliance.imports.answers import LEAVE_OUT, SHEET_NAME, SKIP, Answers
from compliance.imports.cells import MARKS, NON_DETECTS, ORDERS
from compliance.imports.faults import Question, quoted
from compliance.imports.forms import MappingNameField, table_choices
from compliance.imports.headings import subject
from compliance.imports.layouts import Layout, Slot, layouts, layouts_offered, rules_offered, usual_layouts
from compliance.imports.matching.asking import ONLY_ROW
from compliance.imports.models import Upload
from compliance.imports.outcomes import Cause, ColumnRead, TableRead
from compliance.imports.reading.text import CODE_PAGES
from compliance.imports.storing import TODAYS_VALUES
from compliance.records.forms import DayField
from compliance.records.kinds import choices_of
from compliance.records.quantities import QuantityField
from compliance.records.questions import EDITING, CorrectsField

WHY = ("corrects", "effective_on", "reason")
IMPORTING = EDITING._replace(
    label="Why do the records change?",
    wrong="The records were wrong. The new values replace the wrong ones for as long as those stood.",
)
CHOOSE = {"": "Choose"}
MOST_CAUSES = 200
FEW_TABLES = 20


@dataclass
class SheetRow:
    table: TableRead
    holds: forms.BoundField
    is_open: bool


@dataclass
class ColumnRow:
    column: ColumnRead
    read_as: forms.BoundField
    unit: forms.BoundField | None
    question: Question | None


@dataclass
class ConstantRow:
    label: str
    chosen: forms.BoundField
    typed: forms.BoundField | None
    is_needed: bool
    is_given: bool


@dataclass
class ColumnsPart:
    """The columns of all the sheets that hold one table under the same headings."""

    tables: list[TableRead]
    layout: Layout
    heading_rows: forms.BoundField | None
    columns: list[ColumnRow]
    constants: list[ConstantRow]
    rest: forms.BoundField | None
    has_errors: bool

    @property
    def open_questions(self) -> int:
        return sum(bool(row.question) for row in self.columns)

    @property
    def may_need_a_sum(self) -> bool:
        return self.open_questions > 1 and any(map(sums.is_additive, self.layout.own))

    @property
    def shown_constants(self) -> list[ConstantRow]:
        return [row for row in self.constants if row.is_needed or row.is_given]

    @property
    def other_constants(self) -> list[ConstantRow]:
        return [row for row in self.constants if not (row.is_needed or row.is_given)]


class AnswersForm(forms.Form):
    corrects = CorrectsField(
        IMPORTING,
        required=False,
        help_text="For vents, recipes, chemicals and the like. With no answer the plant changed, except that "
        "a record which is still being set up is corrected.",
    )
    effective_on = DayField(label="Day", required=False, help_text=IMPORTING.day_help)
    reason = forms.CharField(
        label="Reason for the import", required=False, max_length=500, help_text="Kept in the history."
    )
    save_as = MappingNameField(
        label="Save the mapping as",
        required=False,
        help_text="Your choices are saved as you make them. Choose this name for next month's file.",
    )

    def __init__(self, upload: Upload, data: QueryDict | None = None, *, tables: str = "") -> None:
        """`tables` is "all", or the code of a rule whose usual tables to offer."""
        self.told, self.outcome = upload.told, upload.preview
        super().__init__(data, initial=self.told.model_dump(include=set(WHY)))
        if self.told.mapping:
            del self.fields["save_as"]
        else:
            self.initial["save_as"] = mappings.free_name(upload.name)
        self._about: dict[str, tuple[str, Sequence[str]]] = {}
        """By field, the topic and the subjects that it answers for."""
        self._open = {(question.topic, question.subject): question for question in self.outcome.questions}
        self._shown: set[tuple[str, str]] = set()
        offered = usual_layouts([tables]) or layouts_offered()
        self._offered = {layout.name: layout.title for layout in offered}
        self._offered |= dict(table_choices()) if tables == "all" else {}

        self.sheets = [self._sheet(table) for table in self.outcome.tables if table.words or table.holds]
        alike = defaultdict(list)
        for table in (table for table in self.outcome.tables if table.holds):
            alike[table.holds, tuple(table.headings)].append(table)
        self.parts = [self._part(same, few=len(alike) <= FEW_TABLES) for same in alike.values()]
        self.spellings = list(self._spellings())
        self.answered = [
            self._question(answer.question, answer.answer, blank="Forget this answer")
            for answer in self.outcome.answered
        ]
        self.causes: list[tuple[Cause, forms.BoundField | None]] = [
            (cause, self._question(cause.question) if cause.question else None)
            for cause in self.outcome.causes[:MOST_CAUSES]
        ]
        # A question about all such rows says no more than the row's own, if there is just one row.
        self._open = {key: q for key, q in self._open.items() if not q.remark.message.endswith(ONLY_ROW)}
        self.open_questions = len(self._open)
        self.questions = [
            self._question(question) for key, question in self._open.items() if key not in self._shown
        ]
        """Those that have no place of their own among the sheets and columns."""

    @property
    def has_open_sheets(self) -> bool:
        return any(row.is_open for row in self.sheets)

    @property
    def has_open_columns(self) -> bool:
        return any(part.open_questions for part in self.parts)

    def _add(self, topic: str, subjects: Sequence[str], field: forms.Field) -> forms.BoundField:
        name = f"{topic}-{len(self._about)}"
        self._about[name], self.fields[name] = (topic, subjects), field
        self._shown.update((topic, about) for about in subjects)
        field.required = False
        field.widget.attrs["aria-label"] = field.label
        return self[name]

    def _select(
        self, topic: str, subjects: Sequence[str], label: str, choices: Mapping[str, str], now: str = ""
    ) -> forms.BoundField:
        offered = {**choices} if now in choices else {now: now, **choices}
        return self._add(
            topic, subjects, forms.ChoiceField(label=label, choices=offered.items(), initial=now)
        )

    def _question(self, question: Question, now: str = "", blank: str = "Choose") -> forms.BoundField:
        choices = {"": blank} | question.choices
        field = self._select(question.topic, [question.subject], question.remark.message, choices, now)
        field.help_text = question.remark.place
        return field

    def _spellings(self) -> Iterator[forms.BoundField]:
        given = mappings.recalled(self.told)
        for topic, label, choices, always in (
            ("date_order", "Order of dates", ORDERS, True),
            ("decimal", "Decimal mark", MARKS, True),
            ("encoding", "Encoding", CODE_PAGES, True),
            ("non_detects", "Results below detection", NON_DETECTS, False),
            ("todays_values", "Cells that have today's value", TODAYS_VALUES, False),
        ):
            now = getattr(given, topic)
            if (now or always) and (topic, "") not in self._open:
                # A saved answer would come back, so it is taken out on the mapping's own page.
                blank = {} if now and self.told.mapping else {"": "As the file shows"}
                yield self._select(topic, [""], label, blank | choices, now)

    def _sheet(self, table: TableRead) -> SheetRow:
        question = self._open.get(("tables", table.name))
        now = "" if table.like else SKIP if table.left_out else table.holds
        choices = dict(CHOOSE) if not now else {}
        if table.like:
            choices[""] = f"Same as {next(t.title for t in self.outcome.tables if t.name == table.like)}"
        choices |= question.choices if question else {}
        choices |= {table.holds: layouts()[table.holds].title} if table.holds else {}
        choices |= self._offered | LEAVE_OUT
        holds = self._select("tables", [table.name], f"What {table.title} holds", choices, now)
        return SheetRow(table, holds, bool(question))

    def _part(self, tables: list[TableRead], *, few: bool) -> ColumnsPart:
        first, names = tables[0], [table.name for table in tables]
        layout = layouts()[first.holds]
        columns = [self._column(layout, first, column) for column in first.columns]
        faults = [cause.first[0] for cause in self.outcome.causes if cause.first[0].table in names]
        rows = rest = None
        if first.top_rows:
            choices = {
                numbers: f"{'Rows' if '-' in numbers else 'Row'} {numbers.replace('-', ' and ')}: {begins}"
                for numbers, begins in first.top_rows.items()
            }
            same = [table.name for table in tables if table.heading_rows == first.heading_rows]
            rows = self._select(
                "heading_rows", same, f"Headings of {first.title}", choices, first.heading_rows
            )
        unknown = [row for row in columns if row.question]
        if len(unknown) > 1:
            label = f"Leave out the columns of {first.title} that I have not chosen for"
            subjects = [subject(layout, row.column.heading) for row in unknown]
            rest = self._add("rest", subjects, forms.BooleanField(label=label))
        # A column that seems to be missing is most often among those still to be chosen.
        needs = "" if unknown else " ".join(fault.message for fault in faults if not fault.row)
        constants = [
            self._constant(layout, first, slot, is_needed=f"column “{slot.label}”." in needs)
            for slot in (_lacking(layout, first) if few or faults or unknown else ())
        ]
        return ColumnsPart(tables, layout, rows, columns, constants, rest, any(not f.row for f in faults))

    def _column(self, layout: Layout, table: TableRead, column: ColumnRead) -> ColumnRow:
        about = subject(layout, column.heading)
        question = self._open.get(("columns", about))
        now = "" if question else column.read_as or SKIP
        choices = (
            CHOOSE | question.choices if question else LEAVE_OUT | {label: label for label in layout.labels}
        )
        choices |= sums.both_choices(layout)
        if any(isinstance(slot.field, QuantityField) for slot in layout.own):
            choices |= unit_columns.CHOICE
        read_as = self._select("columns", [about], f"Read {column.heading} as", choices, now)
        unit = None
        if column.possible_units and ("units", about) not in self._open:
            units = {"": "In each cell"} | {symbol: symbol for symbol in column.possible_units}
            units |= dict(
                unit_columns.choice(c.heading) for c in table.columns if c.read_as == unit_columns.ANSWER
            )
            unit = self._select("units", [about], f"Unit of {column.heading}", units, column.unit)
        return ColumnRow(column, read_as, unit, question)

    def _constant(self, layout: Layout, table: TableRead, slot: Slot, *, is_needed: bool) -> ConstantRow:
        about, now = [subject(layout, slot.label)], table.constants.get(slot.label, "")
        values = {str(value): str(label).split(", §")[0] for value, label in choices_of(slot.field) if value}
        choices = {"": "Not given" if values else "The value typed here, if any"} | values
        choices |= {SHEET_NAME: "The sheet's name"}
        choices |= {f"{{{heading}}}": f"The column {quoted(heading)}" for heading in table.headings}
        text = "" if values or now in choices else now
        chosen = self._select("constants", about, f"Take {slot.label} from", choices, "" if text else now)
        box = forms.CharField(label=f"{slot.label} of every row", initial=text, max_length=200)
        return ConstantRow(
            slot.label, chosen, None if values else self._add("constants", about, box), is_needed, bool(now)
        )

    def clean_save_as(self) -> str:
        name: str = self.cleaned_data["save_as"]
        if name and mappings.named(name) and name.casefold() != mappings.DEFAULT.casefold():
            raise forms.ValidationError(f"There is already a mapping {quoted(name)}. Give another name.")
        return name

    def answers(self) -> Answers:
        """What was told before, with what has been changed on this page."""
        answers, topics = self.told.model_dump(), set()
        for topic, about, answer in self._changes():
            answers[topic] = answers[topic] | {about: answer} if about else answer
            topics.add(topic)
        maps = topics & {"tables", "heading_rows", *mappings.OF_ANY_FILE, *mappings.OF_LIKE_FILES}
        if not answers["mapping"] and (maps or "save_as" in self.changed_data):
            answers["mapping"] = self.cleaned_data["save_as"]
        return Answers(**answers | {name: self.cleaned_data[name] for name in WHY})

    def _changes(self) -> Iterator[tuple[str, str, Any]]:
        """Topics, subjects and answers. Of two for one subject, the later prevails."""
        changed = [name for name in self.changed_data if name in self._about and name in self.data]
        for name in changed:
            topic, subjects = self._about[name]
            if topic == "rest":
                yield from (("columns", about, SKIP) for about in subjects)
            elif topic == "tables":
                # Tabs that follow go on following, but none is left out unless that is said of it.
                answer = SKIP if self.cleaned_data[name] == SKIP else ""
                yield from (("tables", t.name, answer) for t in self.outcome.tables if t.like in subjects)
        for name in sorted(changed, key=lambda name: bool(self.cleaned_data[name])):
            topic, subjects = self._about[name]
            if topic != "rest":
                yield from ((topic, about, self.cleaned_data[name]) for about in subjects)


def _lacking(layout: Layout, table: TableRead) -> list[Slot]:
    """The columns that a constant could supply, without those of other rules than the organization's."""
    by_label = {slot.label: slot for slot in layout.mappable}
    read_as = (label for column in table.columns for label in column.read_as.split(sums.PLUS))
    given = {by_label[label].target for label in read_as if label in by_label}
    foreign = {(layout.kind.model, name) for name in layout.kind.foreign_to(rules_offered())}
    return [slot for slot in layout.mappable if slot.target not in given | foreign]
