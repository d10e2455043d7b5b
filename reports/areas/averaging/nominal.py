"""§63.1335(e)(7)(ii): a request for a nominal efficiency, with the plan or on its own."""

from collections.abc import Iterator

from compliance.averaging.models import NominalEfficiency
from compliance.plant.models import Source
from compliance.records.current import current
from compliance.requirements.assessing import assess, latest_day
from reports.areas.averaging.plan_report import PlanReport, writer
from reports.areas.entries import state_point
from reports.snapshot import Block, Facts, Heading, Section, Text
from reports.subjects import Offer, ReportType, Subject

CITATION = "§63.1335(e)(7)(ii)"
CONTENTS = (
    "of",
    "percent",
    "applications",
    "stream_characteristics",
    "design",
    "documentation",
    "parameters",
)


def _offers(source: Source) -> Iterator[Offer]:
    """It is sent at the owner's discretion, so no obligation calls for it."""
    day = latest_day(source)
    for efficiency in current(
        NominalEfficiency, point__plan__source=source, decision=NominalEfficiency.Decision.PENDING
    ):
        yield Offer(Subject(REQUEST, source, f"nominal_efficiency:{efficiency.pk}", day, efficiency), (), day)


REQUEST = ReportType("nominal_efficiency", "Request for a Nominal Efficiency", _offers, as_of_today=True)


def blocks(report: PlanReport, request: NominalEfficiency) -> Iterator[Block]:
    report.builder.rely_on([request])
    stated = report.builder.state("average.nominal", request.point, request)
    yield Heading(text=f"{request.point}: {request}")
    yield Text(
        text=f"The owner or operator requests a nominal efficiency of {request.percent:g}% for this control "
        f"technology at {request.point}, for use in calculating emissions averaging credits.",
        tone="statement",
    )
    yield Facts(rows=[("Addressed to", request.goes_to), *stated.fields(request, *CONTENTS)])


@writer
def write(report: PlanReport) -> None:
    request = report.subject.about
    assert isinstance(request, NominalEfficiency)
    point, report.builder.addressee = request.point, request.national_office
    state_point(report.builder, point, location=point.location)
    report.builder.cover(point.name, point.get_type_display(), point.location, "Nominal efficiency requested")
    report.builder.include(assess(report.subject.source, report.subject.span, only=point, continuing=False))
    section = Section(
        title="The control technology", citation="§63.1332(i)(1)", blocks=list(blocks(report, request))
    )
    report.builder.sections.append(section)
