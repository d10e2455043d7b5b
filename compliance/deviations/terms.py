"""Where each term of a permit stood in a period, §70.6(c)(5)(iii)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from urllib.parse import urlencode

from django.utils.text import capfirst

from calculations.days import Days
from calculations.years import DAY, Span, common, long_date
from compliance.deviations import prompt_reports
from compliance.deviations.deviation import Deviation
from compliance.deviations.incorporation import Incorporation, Wording
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import TermAnswer
from compliance.emissions.points import in_tag_order
from compliance.permits import terms
from compliance.permits.models import Condition, Permit, PermitLimit
from compliance.permits.terms import Term
from compliance.plant.models import Source
from compliance.records.current import current
from compliance.records.kinds import kind_of
from compliance.report_items.questions import is_of_an_item
from compliance.requirements.model import Remedy, Requirement, State, merged, worst
from compliance.requirements.names import RequirementName
from compliance.tenancy.current import org_url

OTHER_TERMS = "All other terms"
ANSWER_KEY, RECORDS_KEY = "term_answer", "records_for_the_permit"


@dataclass(frozen=True)
class TermStatus:
    label: str
    text: str
    method: str
    requirements: Sequence[Requirement]
    deviations: Sequence[Deviation]

    @property
    def state(self) -> State:
        """What is still to come due takes nothing from the days that were met."""
        if self.deviations:
            return State.NOT_MET
        state = worst(self.requirements)
        return State.MET if state is State.NOT_YET_DUE and self.days_in(State.MET) else state

    def days_in(self, state: State) -> Days:
        return Days.union(found.days for found in self.requirements if found.state is state)

    @property
    def compliance(self) -> str:
        return {State.MET: "Continuous", State.NOT_MET: "Intermittent"}.get(self.state, self.state.label)


@dataclass(frozen=True)
class Question:
    """A term that staff answer for, on some days. With no condition, it is all that are not on record."""

    permit: Permit
    condition: Condition | None
    days: Days
    period: Span

    @property
    def label(self) -> str:
        return f"Condition {self.condition}" if self.condition else OTHER_TERMS

    @property
    def text(self) -> str:
        unlisted = "Every term of the permit that is not listed by itself, its general conditions included."
        return self.condition.text if self.condition else unlisted

    @cached_property
    def all_answers(self) -> list[TermAnswer]:
        """For any period, the latest first."""
        own = (
            answer for answer in current(TermAnswer, permit=self.permit) if answer.condition == self.condition
        )
        return sorted(own, key=lambda answer: (answer.last_day, answer.pk), reverse=True)

    @property
    def answers(self) -> list[TermAnswer]:
        return [answer for answer in reversed(self.all_answers) if self.days & Days(answer.span)]

    @property
    def said_of_the_rules(self) -> TermAnswer | None:
        """The answer that says which rule it incorporates, if any does. The period's own come first."""
        answers = (*reversed(self.answers), *self.all_answers)
        return next((answer for answer in answers if answer.source or answer.only_as_cited), None)

    @property
    def applying(self) -> Days:
        idle = (answer for answer in self.answers if answer.answer == TermAnswer.Answer.DOES_NOT_APPLY)
        return self.days - Days(*(answer.span for answer in idle))

    @property
    def unanswered(self) -> Days:
        return self.days - Days(*(answer.span for answer in self.answers))

    @property
    def method(self) -> str:
        usual = self.condition.method if self.condition else ""
        given = [answer.basis or usual for answer in self.answers]
        return "\n".join(dict.fromkeys(given or [usual]))

    def requirements(self) -> Iterator[Requirement]:
        subject = self.condition or self.permit
        duty = RequirementName(ANSWER_KEY, "Term that staff answer for", self.label)
        for answer in self.answers:
            complied, days = answer.answer == TermAnswer.Answer.COMPLIED, self.days & Days(answer.span)
            detail = "Staff found no other deviation than any that is listed." if complied else answer.basis
            yield duty.of(
                subject, days, State.MET if complied else State.DOES_NOT_APPLY, detail, None, [answer]
            )
        is_running = self.period.end >= self.permit.place.today()
        state = State.NOT_YET_DUE if is_running else State.UNDETERMINED
        remedy = Remedy("Answer for the permit's terms", questions_url(self.permit, self.period))
        yield duty.of(subject, self.unanswered, state, "No answer for this term is on record.", remedy)


def questions_url(permit: Permit, period: Span) -> str:
    query = {"permit": permit.pk, "first_day": period.start, "last_day": period.end}
    return f"{org_url('permit-terms')}?{urlencode(query)}"


def questions(permit: Permit, period: Span) -> list[Question]:
    """Each condition is asked about on the days when no limit of its number held."""
    asked = []
    for term in terms.of(permit, period):
        limited = Days(*(span for limit in term.limits for span, _ in limit.in_force()))
        if term.condition and (days := Days(common(term.condition.span, period)) - limited):
            asked.append(Question(permit, term.condition, days, period))
    return [*asked, Question(permit, None, Days(common(permit.span, period)), period)]


class PermitStatus:
    """All that a permit's reports say of one period. Read it within `query_cache.sharing()`."""

    def __init__(self, permit: Permit, period: Span) -> None:
        self.permit, self.period = permit, period
        self.listed = DeviationList(permit.site, period, permit)
        self.questions = questions(permit, period)

    @cached_property
    def terms(self) -> list[TermStatus]:
        """The permit's own conditions, and then its other terms.

        A permit has every applicable requirement, §70.6(a)(1), so those have what no condition takes in.
        """
        asked = {question.condition: question for question in self.questions}
        found = [
            self._of_a_condition(term, asked.get(term.condition) if term.condition else None)
            for term in terms.of(self.permit, self.period)
        ]
        if prompt := self.listed.prompt_requirements:
            text = f"Under {self.permit}, report each deviation within {prompt_reports.allowed(self.permit)}."
            method = "Comparison of the days of each deviation, its discovery and its report."
            found.append(TermStatus("Prompt reports", text, method, prompt, self._deviations_from(prompt)))
        numbered = {deviation for status in found for deviation in status.deviations}
        rest = [own for own in self.listed.deviations if not own.source and own not in numbered]
        other = asked[None]
        ruled = self._taken_in_by_none(found)
        judged = [*other.requirements(), *ruled, *self._failures_of(rest)]
        deviations = [*rest, *self._deviations_from(ruled)]
        return [*found, TermStatus(other.label, other.text, other.method, merged(judged), deviations)]

    def under_the_rule(self, source: Source) -> list[TermStatus]:
        """One for each requirement of a source's rule, whatever its subjects."""
        alike: dict[tuple[str, str], list[Requirement]] = defaultdict(list)
        for requirement in self.of_the_sources[source]:
            alike[requirement.citation, requirement.title].append(requirement)
        return [
            TermStatus(citation, f"{title}: {_subjects(own)}", _method(own), own, self._deviations_from(own))
            for (citation, title), own in alike.items()
        ]

    @cached_property
    def of_the_sources(self) -> dict[Source, list[Requirement]]:
        return {source: list(self._of_a_source(source)) for source in self.listed.sources}

    @cached_property
    def requirements(self) -> list[Requirement]:
        ruled = (requirement for own in self.of_the_sources.values() for requirement in own)
        return merged([*(requirement for term in self.terms for requirement in term.requirements), *ruled])

    def _of_a_source(self, source: Source) -> Iterator[Requirement]:
        """A question for the rule's own report counts once it is overdue an answer, or tells of a failure."""
        judged = self.listed.requirements_of(source)
        running = next(source.schedule.periods_from(self.period.end + DAY)).span
        for requirement in judged:
            if not is_of_an_item(requirement) or requirement.state is State.NOT_MET:
                yield requirement
            elif requirement.state.is_open and (days := requirement.days - Days(running)):
                yield replace(requirement, days=days)
        duty = RequirementName(RECORDS_KEY, "Records of the affected source", "§70.6(a)(3)(ii)")
        due = Days(Span(max(source.compliance_date, self.period.start), self.listed.span.end))
        recorded = due & Days(Span(source.records_start, self.period.end))
        if earlier := due - recorded:
            detail = f"The records behind this report start on {long_date(source.records_start)}."
            remedy = Remedy.edit("Enter the earlier records, and move their start", source)
            yield duty.of(source, earlier, State.UNDETERMINED, detail, remedy)
        if recorded and all(is_of_an_item(requirement) for requirement in judged):
            remedy = Remedy("Enter the source's emission points", source.get_absolute_url())
            yield duty.of(source, recorded, State.UNDETERMINED, "No emission point is on record.", remedy)

    def _of_a_condition(self, term: Term, question: Question | None) -> TermStatus:
        condition = term.condition
        judged = [requirement for limit in term.limits for requirement in self._of_a_limit(limit)]
        if question and condition:
            judged += [*question.requirements(), *self._incorporated(question, condition)]
        named = [deviation for deviation in self.listed.deviations if condition in deviation.conditions]
        deviations = list(dict.fromkeys([*self._deviations_from(judged), *named]))
        limits = [f"{capfirst(limit.counts)} at {limit.where}: {limit.wording}." for limit in term.limits]
        method = [condition.method if condition else "", question.method if question else ""]
        if term.limits and not method[0]:
            method[0] = "Calculation from the production and emission records, compared with the limit."
        return TermStatus(
            f"Condition {term.number}",
            "\n".join([condition.text, *limits] if condition else limits),
            "\n".join(dict.fromkeys(line for text in method for line in text.splitlines())),
            merged([*judged, *self._failures_of(named)]),
            deviations,
        )

    def _of_a_limit(self, limit: PermitLimit) -> Iterator[Requirement]:
        """A day on which it held, and that nothing judged, shows no compliance."""
        judged = [found for found in self.listed.requirements_of(None) if found.subject == limit]
        yield from judged
        held = Days(*(span for span, _ in limit.in_force())) & Days(self.listed.span)
        if unjudged := held - Days.union(found.days for found in judged):
            remedy = Remedy("Enter the records of those days", limit.get_absolute_url())
            duty = RequirementName(RECORDS_KEY, "Records for the limit", limit.citation)
            yield duty.of(limit, unjudged, State.UNDETERMINED, "The records do not reach these days.", remedy)

    def _open(self, days: Days) -> Iterator[tuple[Source, Requirement]]:
        """What rules out an all-clear under the sources' rules, on some days."""
        for source, own in self.of_the_sources.items():
            for requirement in own:
                if requirement.state.is_open and (shared := requirement.days & days):
                    yield source, replace(requirement, days=shared)

    def _incorporated(self, question: Question, condition: Condition) -> Iterator[Requirement]:
        """What is open under the rules that it takes in. One that it may take in leaves it undetermined."""
        wording, said = Wording(condition.text, self.listed.sources), question.said_of_the_rules
        linked = {answer.source for answer in (*question.answers, said) if answer and answer.source}
        in_doubt = Days()
        for source, requirement in self._open(question.applying):
            reach = wording.reach(source, requirement.citation, only_as_cited=bool(said and not linked))
            is_settled = source.rule in {own.rule for own in linked}
            if source in linked or (reach is Incorporation.TAKES_IT_IN and not is_settled):
                yield requirement
            elif reach is Incorporation.MAY and not linked:
                in_doubt |= requirement.days
        if question.answers and in_doubt:
            detail = "It mentions a rule, of which something was not met or is undetermined."
            remedy = Remedy.edit("Say which rule the condition incorporates", question.answers[-1])
            duty = RequirementName(ANSWER_KEY, "Term that staff answer for", question.label)
            yield duty.of(condition, in_doubt, State.UNDETERMINED, detail, remedy)

    def _taken_in_by_none(self, conditions: Sequence[TermStatus]) -> list[Requirement]:
        taken: dict[tuple[object, str], Days] = defaultdict(Days)
        for requirement in (own for condition in conditions for own in condition.requirements):
            taken[requirement.subject, requirement.key] |= requirement.days
        return [
            replace(requirement, days=days)
            for _, requirement in self._open(Days(self.period))
            if (days := requirement.days - taken[requirement.subject, requirement.key])
        ]

    def _failures_of(self, deviations: Sequence[Deviation]) -> list[Requirement]:
        failures = (failure for deviation in deviations for failure in deviation.requirements)
        return [replace(failure, days=failure.days & Days(self.period)) for failure in failures]

    def _deviations_from(self, requirements: Sequence[Requirement]) -> list[Deviation]:
        failed: dict[tuple[object, str], Days] = defaultdict(Days)
        for failure in (requirement for requirement in requirements if requirement.state is State.NOT_MET):
            failed[failure.subject, failure.key] |= failure.days
        listed = self.listed.deviations
        return [found for found in listed if found.days & failed[found.subject, found.requirement.key]]


def _subjects(requirements: Sequence[Requirement]) -> str:
    return ", ".join(sorted({str(requirement.subject) for requirement in requirements}, key=in_tag_order))


def _method(requirements: Sequence[Requirement]) -> str:
    evidence = [record for requirement in requirements for record in requirement.evidence]
    kinds = {kind_of(record).plural for record in evidence or [found.subject for found in requirements]}
    return f"Review of the records of {', '.join(sorted(kinds, key=str.casefold))}."
