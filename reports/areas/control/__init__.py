"""Control devices, performance tests and monitoring levels in reports, §63.1327(a)(1)."""

from compliance.control.adequacy import Judge
from compliance.records.rules import Rule
from reports.areas.control import approvals, notification, periodic
from reports.areas.control.common import Controls
from reports.contents import Contribution, contributor
from reports.subjects import NOTIFICATION, PERIODIC, Subject


@contributor(Rule.JJJ, Rule.PART_65)
def contribute(subject: Subject, parts: Contribution) -> None:
    if subject.type not in (NOTIFICATION, PERIODIC):
        return
    report = Controls(subject, parts, Judge(subject.source))
    report.note_matters()
    if subject.type is PERIODIC and (changes := periodic.san_changes(report)):
        parts.sections.append(changes)
    if not report.devices:
        return
    if subject.source.rule == Rule.JJJ:
        parts.checks += approvals.checks(report.judge.equipment, report.devices, subject.span)
    parts.sections += (notification if subject.type is NOTIFICATION else periodic).sections(report)
    if appendix := report.calculations():
        parts.appendices.append(appendix)
