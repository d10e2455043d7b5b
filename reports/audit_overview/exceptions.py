"""The requirements that were not met or are undetermined, and the causes of excursions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from calculations.days import Days
from calculations.years import Span
from compliance.monitoring.models import Excursion
from compliance.plant.models import Source
from compliance.records.models import Record
from compliance.requirements.model import Requirement, State
from reports.snapshot import Block, Section, Table, Text

FILE = "requirements.csv"
MOST_FINDINGS = 12
"""The most rows that one requirement of one subject gets. Further findings share the last."""
CAPTIONS = {State.NOT_MET: "Requirements not met", State.UNDETERMINED: "Compliance undetermined"}


def section(source: Source, span: Span, requirements: Sequence[Requirement]) -> Section:
    blocks: list[Block] = [
        Text(
            text="A requirement is not met where the records show a failure, and undetermined where they "
            f"show neither compliance nor a failure. {FILE} lists every requirement that was judged."
        )
    ]
    for state, caption in CAPTIONS.items():
        if found := list(
            _findings([requirement for requirement in requirements if requirement.state is state])
        ):
            headings = ["Subject", "Requirement", "Days", "What the records show"]
            blocks.append(Table(caption=caption, headings=headings, rows=found))
        else:
            blocks.append(Text(text=f"No requirement that was judged is {state.label.lower()}."))
    if causes := _causes(source, span):
        headings = ["Device", "Operating days", "Cause", "Corrective action"]
        blocks.append(Table(caption="Causes of excursions and deviations", headings=headings, rows=causes))
    return Section(title="Exceptions", blocks=blocks)


def _findings(requirements: Sequence[Requirement]) -> Iterator[list[str]]:
    alike: dict[tuple[Record, str], list[Requirement]] = defaultdict(list)
    for requirement in sorted(requirements, key=lambda requirement: requirement.days.first):
        alike[requirement.subject, f"{requirement.title}, {requirement.citation}"].append(requirement)
    for (subject, title), own in alike.items():
        listed = own if len(own) <= MOST_FINDINGS else own[: MOST_FINDINGS - 1]
        yield from ([str(subject), title, str(finding.days), finding.full_detail] for finding in listed)
        if rest := own[len(listed) :]:
            days = Days.union(finding.days for finding in rest)
            yield [str(subject), title, str(days), f"{len(rest):,} more findings, each given in {FILE}."]


def _causes(source: Source, span: Span) -> list[list[str]]:
    excursions = Excursion.objects.filter(device__source=source, day__range=span).order_by("day")
    days: dict[tuple[str, str, str], list[date]] = defaultdict(list)
    for device, cause, action, day in excursions.values_list(
        "device__name", "cause", "corrective_action", "day"
    ):
        days[device, cause or "Not on record", action or "Not on record"].append(day)
    return [[device, str(Days(*own)), cause, action] for (device, cause, action), own in days.items()]


def rows(requirements: Sequence[Requirement]) -> Iterator[Sequence[object]]:
    yield ["Subject", "Requirement", "Citation", "State", "First day", "Last day", "What the records show"]
    for requirement in requirements:
        named = (str(requirement.subject), requirement.title, requirement.citation, requirement.state.label)
        yield from ([*named, *span, requirement.full_detail] for span in requirement.days.spans)
