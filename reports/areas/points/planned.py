"""§63.1335(e)(7)(iv): the advance report of a vessel or stream that is added, or is made Group 1."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from calculations.jjj.process_changes import Kind
from calculations.years import long_date
from compliance.plant.models import Source
from compliance.points.deadlines import duty_key
from compliance.points.models import VesselOrStream
from compliance.points.status import Status, inventory
from reports.areas.points.notification import described
from reports.areas.points.point_report import TOPIC, PointReport, coded
from reports.builder import ReportBuilder
from reports.snapshot import Block, Facts, Heading, Text
from reports.subjects import Offer, ReportType, Subject

TITLE = "The planned change"


def _key(point: VesselOrStream, occasion: str) -> str:
    return f"{PLANNED.name}:{point.pk}:{occasion}"


def _offers(source: Source) -> Iterator[Offer]:
    """The schedule waits for the group, which is most of what the report says."""
    points = inventory(source)
    for point in points.points:
        for occasion, status in points.start_ups(point).items():
            subject = Subject(PLANNED, source, _key(point, occasion), status.span.start, point)
            ready_on = date.min if status.group.known else status.span.start
            yield Offer(subject, (duty_key(Kind.ADVANCE_REPORT, point, occasion),), ready_on)


PLANNED = ReportType(
    "planned_point_change", "Report of a Planned Change at a Vessel or Wastewater Stream", _offers
)


def write(subject: Subject, builder: ReportBuilder) -> None:
    point = subject.about
    assert isinstance(point, VesselOrStream)
    report = PointReport(builder, VesselOrStream.Type(point.type))
    builder.rely_on([point])
    start_ups = {} if point.retired_at else report.inventory.start_ups(point)
    if occasion := next((name for name in start_ups if _key(point, name) == subject.key), None):
        builder.meets.append(duty_key(Kind.ADVANCE_REPORT, point, occasion))
        blocks = list(_start_up(report, start_ups[occasion]))
    else:
        message = "By the records as they now stand, this report is not owed."
        builder.block(message, point.get_absolute_url())
        blocks = [Text(text=message)]
    report.add_section(subject.named.citation, blocks, title=TITLE)


def _start_up(report: PointReport, status: Status) -> Iterator[Block]:
    builder, point, day = report.builder, status.point, status.span.start
    kind = point.get_type_display()
    if not status.group.known:
        message = f"The report must give the group of {point}. {status.group.basis}"
        builder.block(message, point.get_absolute_url())
    if status.rises_by_a_change:
        assert status.determination
        description = status.determination.process_change
    else:
        description = f"{kind} {point} is added at {point.process_unit}."
    builder.cover(point.name, kind, str(point.process_unit), f"{status.group} from {long_date(day)}")
    builder.state(
        "change", point, description=description, starts_on=day, compliance_date=status.compliance_date
    )
    builder.state(TOPIC, point, group=coded(status.group))
    yield Facts(
        rows=[
            ("Addition or change", description),
            ("Planned start-up", long_date(day)),
            ("Group after start-up", str(status.group)),
            (f"Compliance date of {point}, §63.1310(i)(2)", long_date(status.compliance_date)),
        ]
    )
    yield Heading(text=f"{point} after start-up")
    later = report.inventory.status_on(point, status.compliance_date)
    # Control that is in place only by the compliance date is still the control that is planned.
    yield from described(report, replace(status, option=later.option) if later else status)
    if status.needs_control:
        builder.ask_to_review(
            f"If the control of {point} needs an approval, such as of another monitored parameter, a "
            "Precompliance Report is due with this one, §63.1335(e)(7)(iv)(A)(4)."
        )
