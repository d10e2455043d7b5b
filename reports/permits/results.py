"""What only one of a permit's reports has: the results of monitoring, or the status of each term."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calculations.days import Days
from compliance.deviations.terms import PermitStatus, TermStatus
from compliance.emissions.lines import month_of
from compliance.emissions.points import in_tag_order
from compliance.monitoring.models import Excursion
from compliance.permits import requirements as of_limits
from compliance.plant.models import Source
from compliance.requirements.model import Requirement, State
from reports import summary
from reports.builder import ReportBuilder
from reports.facts.values import Labeled, remark
from reports.permits.deviations import number_of
from reports.snapshot import Block, Section, Table, Text

TERM_HEADINGS = ["Term", "What it requires", "Method used to determine compliance", "Status", "Compliance"]
MEANINGS = (
    "Compliance was continuous where the method shows the term met on every day on which it applied, and "
    "intermittent where there was a deviation. Where it is undetermined, this certification states neither "
    "compliance nor a deviation."
)


def of_monitoring(status: PermitStatus, builder: ReportBuilder) -> Iterator[Section]:
    """§70.6(a)(3)(iii)(A)."""
    blocks: list[Block] = [*_limits(builder)]
    for source, requirements in status.of_the_sources.items():
        if rows := _days_by_state(requirements):
            headings = ["Subject", "Requirement", "Days met", "Days not met", "Days undetermined"]
            blocks.append(Table(caption=_under(source), headings=headings, rows=rows, numbers=[2, 3, 4]))
    rows = [[term.label, term.text, _status(status, term)] for term in status.terms]
    blocks.append(
        Table(caption="Terms of the permit", headings=["Term", "What it requires", "Status"], rows=rows)
    )
    _state(status.terms, builder)
    yield Section(title="Results of monitoring", citation="§70.6(a)(3)(iii)(A)", blocks=blocks)


def of_each_term(status: PermitStatus, builder: ReportBuilder) -> Iterator[Section]:
    """§70.6(c)(5)(iii)(A) to (C)."""
    blocks: list[Block] = [
        Text(text=MEANINGS),
        _table(f"Terms of permit {status.permit}", status, status.terms),
    ]
    _state(status.terms, builder, with_methods=True)
    for source in status.listed.sources:
        if terms := status.under_the_rule(source):
            blocks.append(_table(_under(source), status, terms))
    yield Section(title="Status of each term", citation="§70.6(c)(5)(iii)", blocks=blocks)
    yield from _possible_exceptions(builder)


def _under(source: Source) -> str:
    return f"Requirements of {source.terms.regulation}, at {source}"


def _table(caption: str, status: PermitStatus, terms: Sequence[TermStatus]) -> Table:
    rows = [
        [term.label, term.text, term.method or "None on record.", _status(status, term), term.compliance]
        for term in terms
    ]
    return Table(caption=caption, headings=TERM_HEADINGS, rows=rows)


def _status(status: PermitStatus, term: TermStatus) -> str:
    said = []
    if numbers := sorted(number_of(status, deviation) for deviation in term.deviations):
        said.append(f"Deviation{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}.")
    if undetermined := term.days_in(State.UNDETERMINED):
        is_whole = undetermined == Days(status.period)
        whole = "Something else that it requires is undetermined." if said else "Undetermined."
        said.append(whole if is_whole else f"Undetermined for {undetermined}.")
    if term.state is State.MET and (to_come := term.days_in(State.NOT_YET_DUE) - term.days_in(State.MET)):
        return f"In compliance. Not yet due for {to_come}."
    return " ".join(said) or ("In compliance." if term.state is State.MET else f"{term.state.label}.")


def _state(terms: Sequence[TermStatus], builder: ReportBuilder, *, with_methods: bool = False) -> None:
    for term in terms:
        status = Labeled(value=term.state.value, label=term.compliance)
        stated = builder.state("permit.term", term.label, status=status, text=term.text)
        if with_methods:
            stated.add(method=term.method)


def _limits(builder: ReportBuilder) -> Iterator[Table]:
    """What each limit's records show, month by month."""
    by_limit: dict[str, list[Requirement]] = defaultdict(list)
    for requirement in (found for found in builder.requirements if found.key == of_limits.KEY):
        by_limit[str(requirement.subject)].append(requirement)
        named = str(requirement.subject), requirement.days.first
        builder.state("permit.limit", *named, shown=remark(requirement.full_detail))
    for limit, own in by_limit.items():
        own.sort(key=lambda found: found.days.first)
        for audience in summary.audiences(own):
            details = [found.detail if audience == "public" else found.full_detail for found in own]
            rows = [
                [_month_or_days(found.days), detail, found.state.label]
                for found, detail in zip(own, details, strict=True)
            ]
            headings = ["Period", "What the records show", "Status"]
            yield Table(caption=limit, headings=headings, rows=rows, audience=audience)


def _month_or_days(days: Days) -> str:
    return f"{days.first:%B %Y}" if days == Days(month_of(days.first)) else str(days)


def _days_by_state(requirements: Sequence[Requirement]) -> list[list[str]]:
    states = (State.MET, State.NOT_MET, State.UNDETERMINED)
    days: dict[tuple[str, str], dict[State, Days]] = defaultdict(lambda: defaultdict(Days))
    for found in (requirement for requirement in requirements if requirement.state in states):
        days[str(found.subject), f"{found.title}, {found.citation}"][found.state] |= found.days
    ordered = sorted(days, key=lambda named: in_tag_order(named[0]))
    return [[*named, *(f"{len(days[named][state]):,}" for state in states)] for named in ordered]


def _possible_exceptions(builder: ReportBuilder) -> Iterator[Section]:
    """Excursions that a rule excuses are no deviations, yet the certification must not hide them."""
    excused = [
        requirement
        for requirement in builder.requirements
        if not requirement.state.is_open
        and any(isinstance(record, Excursion) for record in requirement.evidence)
    ]
    for requirement in excused:
        builder.state("permit.excursion", requirement.subject, days=list(requirement.days.spans))
    if excused:
        blocks = [*summary.tables("Excursions that are not deviations under their rule", excused, [])]
        yield Section(
            title="Possible exceptions to compliance", citation="§70.6(c)(5)(iii)(C)", blocks=blocks
        )
