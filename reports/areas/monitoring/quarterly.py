"""The quarterly report on one device and the emission points that it controls."""

from collections.abc import Iterator

from calculations.jjj import quarterly_reports
from calculations.years import DAY, Span
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.status import vent_statuses
from compliance.control import gas_sources
from compliance.control.models import ControlDevice
from compliance.monitoring import deadlines
from compliance.monitoring.days import current_devices
from compliance.monitoring.models import Malfunction
from compliance.plant.models import Source
from compliance.records.current import current
from compliance.records.models import Record
from compliance.requirements.assessing import assess
from compliance.requirements.model import Requirement
from reports.areas.batch_vents import changes, mass_input
from reports.areas.batch_vents.periodic import groups
from reports.areas.batch_vents.vents import Vents
from reports.areas.entries import state_point
from reports.areas.monitoring import periodic
from reports.builder import ReportBuilder
from reports.snapshot import Section, Text
from reports.subjects import Offer, ReportType, Subject


def _offers(source: Source) -> Iterator[Offer]:
    for device, owed in deadlines.quarters(current_devices(source=source)).items():
        for quarter in reversed(owed):
            if quarter.span.start <= source.place.today():
                subject = Subject(
                    QUARTERLY, source, deadlines.quarterly_key(device, quarter), quarter.span.end, device
                )
                yield Offer(subject, (subject.key,), quarter.span.end + DAY)


def _quarter(subject: Subject) -> Span:
    schedule = subject.source.schedule
    return quarterly_reports.quarter_span(schedule, quarterly_reports.quarter_index(schedule, subject.day))


QUARTERLY = ReportType("quarterly", "Quarterly Report", _offers, _quarter)


def write(subject: Subject, builder: ReportBuilder) -> None:
    device, span = subject.about, subject.span
    assert isinstance(device, ControlDevice)
    points = gas_sources.points_of(device, span)
    for record, kind, location in points:
        if not isinstance(record, BatchVent):
            state_point(builder, record, location=location, vented_to=device)
            builder.cover(str(record), kind, location or "–", f"Vented to {device}")
    builder.include(_requirements(subject, device, [point.record for point in points]))
    keys = [point.record.pk for point in points if isinstance(point.record, BatchVent)]
    if vents := current(BatchVent, pk__in=keys):
        _batch_vents(Vents(subject, builder, vent_statuses(vents, subject.day)))
    periodic.write_devices(
        subject, builder, [own for own in current_devices(pk=device.pk) if own.serves_during(span)], {}
    )


def _requirements(subject: Subject, device: ControlDevice, points: list[Record]) -> list[Requirement]:
    """Those of the device and its emission points, and the failures that name the device."""
    return [
        requirement
        for requirement in assess(subject.source, subject.span)
        if requirement.subject in (device, *points)
        or any(isinstance(record, Malfunction) and record.device == device for record in requirement.evidence)
    ]


def _batch_vents(report: Vents) -> None:
    """§63.1335(e)(6)(xii)(B): all that a semiannual report would say of them."""
    subject, builder = report.subject, report.builder
    report.describe()
    report.include_requirements()
    builder.sections += [groups(report), changes.section(report)]
    if subject.period.span.end == subject.day:
        builder.sections.append(mass_input.section(report))
    elif any(status.limitations for status in report.statuses):
        builder.state("batch.mass_input", due_in_the_next_report=True)
        text = "Any mass input that is due is given for the quarter that ends the semiannual period."
        citation = f"{subject.source.regulation[BatchVents].cites.general_reports}(6)(iv)"
        section = Section(title="Batch mass input limitations", citation=citation, blocks=[Text(text=text)])
        builder.sections.append(section)
