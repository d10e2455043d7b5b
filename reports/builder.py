"""What the rule areas fill in to make one report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cached_property
from typing import Any

from compliance.audit.calculated import Calculated
from compliance.production.models import Recipe, RecipeEquipment
from compliance.records.display import Difference
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.report_items.questions import Question
from compliance.requirements.model import Requirement, State, merged
from reports.facts.stating import Stated, plain
from reports.facts.values import Fact, rows_of
from reports.snapshot import Attachment, Claim, Opens, Section, Sheet, Term, Text, Total
from reports.subjects import Subject


@dataclass(frozen=True)
class Check:
    """Something that the official must see before certifying."""

    message: str
    url: str = ""
    blocks: bool = False
    """Whether it forbids certifying. Otherwise the official must acknowledge it."""
    state: str = ""
    """The state of the requirement that it is about, if any."""

    @property
    def label(self) -> str:
        return "Must fix" if self.blocks else State(self.state).label if self.state else "Review"

    @property
    def tone(self) -> str:
        return "error" if self.blocks or self.state == State.NOT_MET else "warning"


@dataclass
class ReportBuilder:
    subject: Subject
    points: list[list[str]] = field(default_factory=list)
    """For each emission point covered: its name, kind, location and status."""
    requirements: list[Requirement] = field(default_factory=list)
    """The summary and the checklist come from these. The two routine reports have all of the source's."""
    activities: list[str] = field(default_factory=list)
    """What the rule wants reported though it is no failure, such as a process change."""
    questions: list[Question] = field(default_factory=list)
    """The items of a routine report that the records do not give."""
    attachments: list[Attachment] = field(default_factory=list)
    """The attachments that answer such questions."""
    sections: list[Section] = field(default_factory=list)
    appendices: list[Section] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    addressee: str = ""
    """The office that the rule sends it to, if that is not the source's agency."""
    includes_calculations: bool = False
    """Whether the user wants every calculation in the report."""
    sheets: list[Sheet] = field(default_factory=list)
    totals: list[Total] = field(default_factory=list)
    summary_totals: list[Opens] = field(default_factory=list)
    """The totals that the summary's rows open, where their requirements quote one."""
    meets: list[str] = field(default_factory=list)
    """The keys of the obligations that submitting it closes, beside its own."""
    records: list[tuple[str, int]] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    since: list[Difference] = field(default_factory=list)
    """How the results of today's records differ from those reported."""
    facts: list[Fact] = field(default_factory=list)

    @property
    def zone(self) -> tzinfo:
        return self.subject.source.place.zone

    def cover(self, name: str, kind: str, location: str, status: str) -> None:
        """List an emission point in the report's scope."""
        self.points.append([name, kind, location, status])

    def include(self, requirements: Iterable[Requirement]) -> None:
        added = merged(requirements)
        self.requirements = merged([*self.requirements, *added])
        for requirement in added:
            self.rely_on(requirement.evidence)

    def in_state(self, state: State) -> list[Requirement]:
        return [requirement for requirement in self.requirements if requirement.state is state]

    def open_answers(self) -> list[Requirement]:
        """The items with no answer, and the failures that answers report.

        A rule area asks before it prints a statement of compliance: `requirements` has these only afterwards.
        """
        found = (requirement for question in self.questions for requirement in question.requirements())
        return [requirement for requirement in found if requirement.state.is_open]

    def requirements_of(self, subject: Record) -> list[Requirement]:
        return [requirement for requirement in self.requirements if requirement.subject == subject]

    def rely_on(self, records: Iterable[Record | None]) -> None:
        """A later edit to one of these is shown on the certified report's page."""
        self.records += [(record._meta.label_lower, record.pk) for record in records if record]

    def rely_on_inputs(self, result: Calculated) -> None:
        self.records += [(label, key) for label, key in result.records]

    def block(self, message: str, url: str = "") -> None:
        """Forbid certifying."""
        self.checks.append(Check(message, url, blocks=True))

    def ask_to_review(self, message: str, url: str = "") -> None:
        """Point out something that is no requirement and leaves the report right, yet may be a surprise."""
        self.checks.append(Check(message, url))

    def add_calculations(self, section: Section, *, required: bool = False) -> None:
        """They go in the supporting document, and in the report too if the rule requires them there."""
        places = {"in_report": required or self.includes_calculations, "in_supporting": True}
        self.appendices.append(section.model_copy(update=places))

    def add_up(self, total: Total, *row: str) -> Opens:
        """Keep what a figure was added up from. Give the result to its block, among its `totals`."""
        if total not in self.totals:
            self.totals.append(total)
        return Opens(self.totals.index(total), row)

    def note(self, text: str, claims: Sequence[Claim] = ()) -> None:
        """How the rule was read. The official sees it before certifying, and the report does not print it."""
        self.notes.append(Text(text=text, claims=list(claims)))

    def checklist(self) -> list[Check]:
        """What forbids certifying, then every admission, everything undetermined, and the rest."""
        of_requirements = [
            Check(
                str(requirement),
                requirement.remedy.url if requirement.remedy else requirement.subject.get_absolute_url(),
                state=state.value,
            )
            for state in (State.NOT_MET, State.UNDETERMINED)
            for requirement in self.in_state(state)
        ]
        return sorted(dict.fromkeys([*of_requirements, *self.checks]), key=lambda check: not check.blocks)

    @cached_property
    def _recipes(self) -> dict[int, tuple[int, str]]:
        own = Recipe.everything.filter(unit_operation__process_unit__source=self.subject.source)
        rows = own.order_by("pk").values_list("pk", "unit_operation", "name")
        return {key: (operation, name) for key, operation, name in rows}

    def recipe_name(self, key: int) -> str:
        return self._recipes[key][1]

    def recipes(self, operation: int | None = None) -> list[int]:
        """The keys of a unit operation's recipes, or of the whole source's, for `claimed`."""
        return [
            key
            for key, (own, _) in self._recipes.items()
            if operation in (None, own) or (key, operation) in self._equipment
        ]

    @cached_property
    def _equipment(self) -> set[tuple[int, int]]:
        """Each recipe with each other unit operation of its train."""
        members = RecipeEquipment.everything.filter(equipment__process_unit__source=self.subject.source)
        return set(members.values_list("recipe", "equipment"))

    def state(self, topic: str, /, *subject: object, **values: object) -> Stated:
        """Note what the report says of a subject, by the items that `facts/topics/` lists."""
        parts = [plain(part, self.zone) for part in subject]
        named = [str(getattr(part, "value", part)) for part in parts if part is not None]
        self.facts.append(fact := Fact(topic=topic, subject=named, values={}))
        return Stated(fact, self.zone).add(**values)

    def state_rows(self, topic: str, sheet: Sheet, rows: Iterable[Sequence[object]]) -> Sheet:
        """Note the values that a long sheet shows: codes for our own words, and always the same units."""
        self.state(topic, rows=rows_of(rows, sheet.name))
        return sheet


def claimed(
    recipes: Iterable[int | None], parts: Iterable[str] | None = None, *, keeps_results: bool = False
) -> list[Claim]:
    """The claims of a block that would give some recipes away, or whose named rows or steps would.

    Claim it whether or not they are confidential, since one may be marked after the report is certified.
    """
    keys, named = sorted(set(filter(None, recipes))), None if parts is None else list(parts)
    return [Claim(recipes=keys, parts=named, keeps_results=keeps_results)] if keys and named != [] else []


def typed_in(record: Record) -> tuple[str, int]:
    """The `record` of a block or a term whose figures were typed in this record."""
    return record._meta.label_lower, record.pk


def term_of(record: Record, values: Iterable[float | None], label: str = "") -> Term:
    return Term(label or str(record), list(values), typed_in(record))


def linked(result: Calculated | None) -> dict[str, Any]:
    """The fields that make a block's figures open the stored result that they come from."""
    return {"determination": result.pk, "determination_kind": kind_of(result).name} if result else {}
