"""Batch process vents in reports, §63.1327."""

from compliance.batch_vents import determinations
from compliance.batch_vents.standing import standings
from reports.areas.batch_vents import changes, common, notification, periodic
from reports.contents import Contribution, ReportType, Subject, contributor


@contributor
def contribute(subject: Subject, parts: Contribution) -> None:
    at_source = determinations.current_vents(unit_operation__process_unit__source=subject.source)
    vents = standings([vent for vent in at_source if vent.in_service_during(subject.span)], subject.day)
    if not vents:
        return
    report = common.Vents(subject, parts, vents)
    report.describe()
    if subject.type == ReportType.NOTIFICATION:
        parts.sections.append(notification.section(report))
    else:
        parts.sections += [
            periodic.status_section(report),
            periodic.mass_input_section(report),
            changes.section(report),
        ]
    parts.appendices.append(report.calculations())
