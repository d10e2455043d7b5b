"""What a report says of compliance as a whole. All of it comes from the report's requirements."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calculations.days import Days
from calculations.years import long_date
from compliance.monitoring import calibrations
from compliance.report_items.questions import is_of_an_item
from compliance.requirements.model import Requirement, State
from reports import supporting
from reports.builder import ReportBuilder, term_of
from reports.snapshot import Audience, Block, Opens, Section, Table, Text, Total
from reports.subjects import NOTIFICATION, PERIODIC

HEADINGS = ["Subject", "Requirement", "Days"]


def is_all_clear(builder: ReportBuilder) -> bool:
    """Whether nothing is open at the whole source: at the points on record, or in staff's answers."""
    return (
        _points_are_clear(builder)
        and not any(requirement.state.is_open for requirement in builder.requirements)
        and not any(question.reports_an_activity for question in builder.questions)
    )


def _of_the_records(builder: ReportBuilder) -> list[Requirement]:
    return [requirement for requirement in builder.requirements if not is_of_an_item(requirement)]


def _points_are_clear(builder: ReportBuilder) -> bool:
    subject = builder.subject
    return (
        subject.type is PERIODIC
        and not subject.is_running
        and bool(builder.points)
        and not builder.activities
        and not any(
            requirement.state.is_open and requirement.key != calibrations.KEY
            for requirement in _of_the_records(builder)
        )
    )


def state(builder: ReportBuilder) -> None:
    """Note the facts by which the summary is compared with that of a certified report.

    The first release spoke only for the points on record, so its two facts leave the questions out. Its
    all-clear did not speak for calibrations either.
    """
    subject, requirements = builder.subject, _of_the_records(builder)
    is_whole_period = subject.source.records_start <= subject.span.start
    builder.state(
        "source",
        exceptions=any(requirement.state is State.NOT_MET for requirement in requirements),
        all_clear=_points_are_clear(builder) and is_whole_period,
    )
    builder.state("whole_source", all_clear=is_all_clear(builder))
    open_days: dict[tuple[str, str, str], Days] = defaultdict(Days)
    for requirement in (requirement for requirement in requirements if requirement.state.is_open):
        name = getattr(requirement.subject, "name", "") or str(requirement.subject)
        open_days[name, requirement.key.replace("_", " "), requirement.state.value] |= requirement.days
    for (name, key, item), days in open_days.items():
        builder.state("requirement", name, key, **{item: list(days.spans)})


def opening(builder: ReportBuilder) -> list[Section]:
    subject, blocks = builder.subject, list(_blocks(builder))
    if subject.type is PERIODIC:
        citation = subject.source.terms.summary_citation
        return [Section(title="Summary of compliance", citation=citation, blocks=blocks)]
    is_open = any(requirement.state.is_open for requirement in builder.requirements)
    return [Section(title="Open matters" if is_open else "Matters to note", blocks=blocks)] if blocks else []


def _blocks(builder: ReportBuilder) -> Iterator[Block]:
    subject, source = builder.subject, builder.subject.source
    if is_all_clear(builder):
        text = f"For the whole affected source, {source.terms.all_clear.format(subject.recorded)}."
        yield Text(text=text, tone="statement")
    if subject.is_running:
        yield Text(text="The period has not ended. This preview shows what the records hold so far.")
    if not_met := builder.in_state(State.NOT_MET):
        yield Text(
            text=f"The records show that {_counted(not_met)} not met.",
            tone="exception",
            totals=[_listed(builder, not_met)],
        )
        yield from tables("Requirements not met", not_met, builder.summary_totals)
    if undetermined := builder.in_state(State.UNDETERMINED):
        yield neither_met_nor_failed(builder, undetermined)
        if judged := [requirement for requirement in undetermined if not is_of_an_item(requirement)]:
            yield from tables("Compliance undetermined", judged, builder.summary_totals)
        if len(judged) < len(undetermined):
            listed = "; ".join(
                question.item.title for question in builder.questions if not question.is_answered
            )
            yield Text(text=f"These items are undetermined because they have no answer: {listed}.")
    yield from (Text(text=text, tone="statement") for text in builder.activities)
    if reported := [question.item.title for question in builder.questions if question.reports_an_activity]:
        yield Text(text=f"The owner or operator reports on: {'; '.join(reported)}.", tone="statement")
    if subject.span.start < source.records_start:
        start = long_date(source.records_start)
        yield Text(text=f"The records behind this report start on {start}; it says nothing of earlier days.")


def neither_met_nor_failed(builder: ReportBuilder, undetermined: Sequence[Requirement]) -> Text:
    text = (
        f"The records do not show whether {_counted(undetermined)} met. This report states neither "
        "compliance nor a failure for what is undetermined."
    )
    return Text(text=text, tone="statement", totals=[_listed(builder, undetermined)])


def _counted(requirements: Sequence[Requirement]) -> str:
    count = len({(requirement.subject, requirement.key) for requirement in requirements})
    return "1 requirement was" if count == 1 else f"{count:,} requirements were"


def _listed(builder: ReportBuilder, requirements: Sequence[Requirement]) -> Opens:
    """What `_counted` counts."""
    distinct = {(requirement.subject, requirement.key): requirement for requirement in requirements}
    terms = [
        term_of(requirement.subject, [1], f"{requirement.subject}: {requirement.title}")
        for requirement in distinct.values()
    ]
    title = f"Requirements: {requirements[0].state.label.lower()}"
    return builder.add_up(Total(title=title, headings=["Requirements"], terms=terms))


def audiences(requirements: Sequence[Requirement]) -> tuple[Audience, ...]:
    """For whom a block with the details of some requirements must be written."""
    has_secrets = any(requirement.confidential_detail for requirement in requirements)
    return ("full", "public") if has_secrets else ("all",)


def tables(caption: str, requirements: Sequence[Requirement], totals: list[Opens]) -> Iterator[Table]:
    for audience in audiences(requirements):
        rows = [
            [*_cells(requirement), requirement.detail if audience == "public" else requirement.full_detail]
            for requirement in requirements
        ]
        headings = [*HEADINGS, "What the records show"]
        yield Table(caption=caption, headings=headings, rows=rows, audience=audience, totals=totals)


def _cells(requirement: Requirement) -> list[str]:
    return [str(requirement.subject), f"{requirement.title}, {requirement.citation}", str(requirement.days)]


def _status(requirement: Requirement) -> str:
    if requirement.state is State.UNDETERMINED and requirement.remedy:
        return f"{requirement.state.label}\nTo settle it: {requirement.remedy.label}."
    return requirement.state.label


def appendix(builder: ReportBuilder) -> list[Section]:
    requirements = _of_the_records(builder)  # The questions have their own list.
    if not (requirements and builder.subject.type in (PERIODIC, NOTIFICATION)):
        return []
    return [every_requirement(requirements)]


def every_requirement(requirements: Sequence[Requirement]) -> Section:
    """Every check that was made, so that a reader can tell what an all-clear rests on."""
    days: dict[tuple[str, ...], Days] = defaultdict(Days)
    for requirement in requirements:
        days[(*_cells(requirement)[:2], _status(requirement))] |= requirement.days
    rows = [[name, title, str(own), status] for (name, title, status), own in days.items()]
    table = Table(caption="Each requirement and its status", headings=[*HEADINGS, "Status"], rows=rows)
    return supporting.section("Requirements judged", [table])
