"""Batch process vents in reports, §63.1327."""

from compliance.batch_vents import determinations
from compliance.batch_vents.standing import standings
from reports.areas.batch_vents import changes, common, notification, periodic, stand_alone
from reports.contents import Contribution, contributor
from reports.subjects import NOTIFICATION, PERIODIC, Subject


@contributor
def contribute(subject: Subject, parts: Contribution) -> None:
    if subject.type not in (NOTIFICATION, PERIODIC, stand_alone.PLANNED, stand_alone.MADE):
        return
    at_source = determinations.current_vents(unit_operation__process_unit__source=subject.source)
    vents = [vent for vent in at_source if vent.in_service_during(subject.span)]
    if subject.about:
        concerned = stand_alone.vents_of(subject)
        vents = [vent for vent in vents if vent.pk in concerned]
    if not vents:
        return
    report = common.Vents(subject, parts, standings(vents, subject.day))
    report.describe()
    if subject.about:
        parts.sections.append(stand_alone.section(report))
    elif subject.type is NOTIFICATION:
        report.note_gaps()
        parts.sections.append(notification.section(report))
    else:
        report.note_gaps()
        parts.sections += [
            periodic.status_section(report),
            periodic.mass_input_section(report),
            changes.section(report),
        ]
    parts.appendices.append(report.calculations())
    parts.sheets.append(report.episode_sheet())
