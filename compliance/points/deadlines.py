"""What vessels and wastewater streams put on the calendar: an addition or a change, and their inspections."""

from collections.abc import Iterator
from datetime import date

from calculations.jjj import process_changes
from calculations.jjj.process_changes import Kind
from calculations.years import long_date
from compliance.batch_vents.features import BatchVents
from compliance.inspections.deadlines import of_the_unit
from compliance.obligations.calendar import Due
from compliance.plant.models import Source
from compliance.points.models import VesselOrStream
from compliance.points.status import Inventory, inventory
from compliance.requirements import time_to_comply


def deadlines(source: Source, horizon: date) -> Iterator[Due]:
    points = inventory(source)
    for point in points.points:
        yield from _of_the_start_ups(points, point)
    for unit in points.units:
        for book in points.logbooks(unit):
            yield from of_the_unit(book, horizon)


def duty_key(kind: Kind, point: VesselOrStream, occasion: str) -> str:
    return f"point_{kind}:{point.pk}:{occasion}"


def _of_the_start_ups(points: Inventory, point: VesselOrStream) -> Iterator[Due]:
    """The records do not answer for the report of a start-up that came before them."""
    source = points.source
    for occasion, status in points.start_ups(point).items():
        day = status.span.start
        report, comply = process_changes.start_up_duties(
            day,
            source.schedule,
            source.regulation[BatchVents].on(day),
            has_time=time_to_comply.has_time(source, day),
        )
        why = f"Due 180 days before the point's compliance date, {long_date(status.compliance_date)}."
        duties = [report._replace(explanation=why)] if day >= source.records_start else []
        if status.needs_control and status.compliance_date >= source.records_start:
            duties.append(comply)
        for duty in duties:
            key, name = duty_key(duty.kind, point, occasion), f"{point}: {duty.title}"
            yield Due(key, name, duty.citation, duty.due, duty.explanation, point)
