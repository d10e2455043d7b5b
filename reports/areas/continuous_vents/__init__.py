"""Continuous process vents in reports, §§65.67 and 63.1315, and the equipment leak matters of §63.1331."""

from compliance.continuous_vents.standing import Vents
from compliance.records.rules import Rule
from reports.areas.continuous_vents import changes, equipment_leaks, identification, initial, periodic
from reports.areas.continuous_vents.common import Reported
from reports.areas.monitoring.quarterly import QUARTERLY
from reports.contents import Contribution, contributor
from reports.subjects import NOTIFICATION, PERIODIC, Subject


@contributor(Rule.JJJ, Rule.PART_65)
def contribute(subject: Subject, parts: Contribution) -> None:
    if subject.source.rule == Rule.PART_65:
        parts.sections.insert(0, identification.section(subject, parts))
    else:
        equipment_leaks.contribute(subject, parts)
    if subject.type is QUARTERLY:
        periodic.quarterly(Reported(subject, parts, Vents(subject.source)))
    if subject.type not in (NOTIFICATION, PERIODIC, changes.PLANNED, changes.MADE):
        return
    report = Reported(subject, parts, Vents(subject.source))
    if not report.timelines:
        return
    report.describe()
    if subject.about:
        parts.sections.append(changes.stand_alone(report))
    else:
        report.note_matters()
        parts.sections += (initial if subject.type is NOTIFICATION else periodic).sections(report)
    if report.workings:
        parts.appendices.append(report.calculations())
    if (sheet := report.sample_sheet()).rows:
        parts.sheets.append(sheet)
