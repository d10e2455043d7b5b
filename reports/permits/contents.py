"""What both of a permit's reports have: the cover, the scope, the summary and the deviations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from calculations.days import Days
from calculations.schedules import Period
from calculations.years import long_date
from compliance.deviations.deadlines import CERTIFICATION, RoutineReport
from compliance.deviations.deviation import name_of
from compliance.deviations.terms import PermitStatus
from compliance.permits import requirements as of_limits
from compliance.permits.models import Condition, Permit
from compliance.plant.models.sources import source_of
from compliance.records.dates import days
from compliance.requirements.model import Requirement, State
from reports import letters, summary
from reports.builder import ReportBuilder, term_of
from reports.facts.stating import topics
from reports.permits import deviations
from reports.snapshot import Block, Content, Section, Table, Text, Total
from reports.subjects import Subject

OwnSections = Callable[[PermitStatus, ReportBuilder], Iterable[Section]]


def permit_of(subject: Subject) -> Permit:
    assert isinstance(subject.about, Permit)
    return subject.about


def period_of(report: RoutineReport, subject: Subject) -> Period | None:
    begun = takewhile(lambda period: period.span.start <= subject.day, report.periods(permit_of(subject)))
    return next((period for period in begun if period.span.holds(subject.day)), None)


def write(report: RoutineReport, own_sections: OwnSections, subject: Subject, builder: ReportBuilder) -> None:
    permit, period = permit_of(subject), period_of(report, subject)
    status = PermitStatus(permit, subject.span)
    builder.rely_on([permit, *status.listed.sources, *permit.conditions.filter(retired_at=None)])
    builder.include(status.requirements)
    builder.rely_on(requirement.subject for requirement in status.requirements)
    builder.addressee = permit.agency
    if permit.retired_at or not (period and permit.is_title_v):
        builder.block(f"Permit {permit} no longer calls for this report. Discard this draft.")
    if not permit.agency:
        builder.ask_to_review(
            "The permit names no agency for the report to go to.", permit.get_absolute_url()
        )
    builder.sections += [
        _scope(status, builder),
        Section(title="Summary of compliance", blocks=list(_summary(report, status, builder))),
        *deviations.sections(status, builder),
        *own_sections(status, builder),
    ]
    site, due = permit.site, period.due if period else None
    stated = builder.state("permit", site=site, address=site.address, name=permit, agency=permit.agency)
    stated.add(period=subject.span, due=due, all_clear=_is_all_clear(builder))
    _state_what_is_undetermined(builder)


def compose(report: RoutineReport, builder: ReportBuilder) -> Content:
    subject = builder.subject
    permit, period, site = permit_of(subject), period_of(report, subject), subject.source.site
    cover = [
        ("Site", "\n".join(filter(None, (site.name, site.address)))),
        ("Permit", permit.name),
        ("Permit effective", long_date(permit.effective_on)),
        ("Period", str(subject.span)),
        ("Due", long_date(period.due) if period else ""),
        ("Submitted to", permit.agency),
        ("Also to be submitted to", "The EPA Administrator, §70.6(c)(5)(iv)" * (report is CERTIFICATION)),
    ]
    return Content(
        title=report.title,
        regulation="40 CFR part 70",
        citation=report.citation,
        subject=subject.topic,
        source=site.name,
        site=site.name,
        permit=permit.name,
        cover=[(label, value) for label, value in cover if value],
        sections=builder.sections,
        appendices=[summary.every_requirement(builder.requirements)],
        letter=letters.letter_of(builder),
        sheets=builder.sheets,
        totals=builder.totals,
        meets=[subject.key],
        records=list(dict.fromkeys(builder.records)),
        facts=[fact for fact in builder.facts if fact.values],
        topics={key: topic.items for key, topic in topics().items()},
    )


def _scope(status: PermitStatus, builder: ReportBuilder) -> Section:
    permit = status.permit
    text = (
        f"This report is for the whole of {permit.site} under permit {permit}. Limits, and the requirements "
        "of the rules below, are judged from the site's records. For the permit's other terms it gives the "
        "findings of the owner or operator."
    )
    sources = [days.on(source, builder.subject.day) for source in status.listed.sources]
    rows = [[source.name, source.terms.regulation] for source in sources]
    for source in sources:
        builder.state("permit.source", source, rule=source.rule)
    table = Table(caption="Affected sources at the site", headings=["Affected source", "Rule"], rows=rows)
    return Section(title="Scope", blocks=[Text(text=text), table])


def _is_all_clear(builder: ReportBuilder) -> bool:
    return not (builder.subject.is_running or any(found.state.is_open for found in builder.requirements))


def _summary(report: RoutineReport, status: PermitStatus, builder: ReportBuilder) -> Iterator[Block]:
    span, count = builder.subject.span, len(status.listed.deviations)
    if builder.subject.is_running:
        yield Text(text="The period has not ended. This preview shows what the records hold so far.")
    if _is_all_clear(builder):
        clear = f"There was no deviation from the permit's terms from {span}."
        continuous = " Compliance was continuous with each term that applied and had come due."
        yield Text(text=clear + continuous * (report is CERTIFICATION), tone="statement")
    if count:
        counted = "1 deviation" if count == 1 else f"{count:,} deviations"
        terms = [
            term_of(found.subject, [1], f"{found.name}, {found.days}") for found in status.listed.deviations
        ]
        listed = builder.add_up(Total(title="Deviations", headings=["Deviations"], terms=terms))
        yield Text(text=f"The records show {counted} in the period.", tone="exception", totals=[listed])
        yield deviations.in_brief(status)
    if undetermined := builder.in_state(State.UNDETERMINED):
        yield summary.neither_met_nor_failed(builder, undetermined)
        yield from summary.tables("Compliance undetermined", list(_in_brief(undetermined)), [])


def _in_brief(requirements: Iterable[Requirement]) -> Iterator[Requirement]:
    """A limit is judged month by month, and one gap in the records leaves a year of months undetermined."""
    months: dict[tuple[object, str], list[Requirement]] = defaultdict(list)
    for requirement in requirements:
        if requirement.key == of_limits.KEY:
            months[requirement.subject, requirement.title].append(requirement)
        else:
            yield requirement
    for own in months.values():
        latest = max(own, key=lambda requirement: requirement.days.last)
        detail = f"For the last of these months: {latest.detail}" if len(own) > 1 else latest.detail
        yield replace(latest, days=Days.union(requirement.days for requirement in own), detail=detail)


def _state_what_is_undetermined(builder: ReportBuilder) -> None:
    undetermined: dict[tuple[str, str, str], Days] = defaultdict(Days)
    for requirement in builder.in_state(State.UNDETERMINED):
        subject = requirement.subject
        where = "Condition" if isinstance(subject, Condition) else str(source_of(subject) or "")
        undetermined[where, name_of(subject), requirement.key.replace("_", " ")] |= requirement.days
    for named, own in undetermined.items():
        builder.state("requirement", *named, undetermined=list(own.spans))
