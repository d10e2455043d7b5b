"""§§63.1323(i)(3), (j), 63.1327(b) to (e) and 63.1335(e)(7)(iv): what a process change obliges."""

from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from calculations.jjj.provisions import Citations, Provisions, Thresholds
from calculations.schedules import Schedule
from calculations.years import DAY, operating_year


class Kind(StrEnum):
    ADVANCE_REPORT = "advance_report"
    GROUP_1_COMPLIANCE = "group_1_compliance"
    GROUP_1_REPORT = "group_1_report"
    GROUP_2_COMPLIANCE = "group_2_compliance"
    GROUP_2_NOTICE = "group_2_notice"
    NEW_LIMITATION = "new_limitation"
    LIMITATION_REPORT = "limitation_report"
    PARAGRAPH_F = "paragraph_f"
    PERCENT_REDUCTION = "percent_reduction"


class Status(NamedTuple):
    group: int | None
    """None at a new batch SAN source, which makes no determination, and for a combined vent."""
    below_minimum_level: bool | None
    combined: bool = False
    """Whether it joins a continuous vent, whose rules then say what a change obliges, §63.1322(e)(1)."""
    is_vent: bool = True
    """False for a stream of 225 kg/yr or less, §63.1312. It has no group and no duties."""


class Duty(NamedTuple):
    kind: Kind
    title: str
    citation: str
    due: date | None
    explanation: str


def report_due(changed_on: date, schedule: Schedule, thresholds: Thresholds) -> date:
    """The later of the rule's days after the change and the first Periodic Report due after it."""
    return max(changed_on + timedelta(days=thresholds.report_days), schedule.first_due_after(changed_on).due)


def duties(
    before: Status,
    after: Status,
    rule: Provisions,
    *,
    limit_decreases: bool,
    has_limitation: bool,
    changed_on: date,
    schedule: Schedule,
    year_starts: tuple[int, int],
    has_time: bool = True,
) -> list[Duty]:
    """The duties that follow for one vent, the earliest first. `has_time` is as for `compliance_date`."""
    cites, thresholds = rule.cites, rule.thresholds
    if after.combined or not after.is_vent:
        return []
    if after.group and not before.is_vent:  # The change adds an emission point, §63.1310(i)(2)(iii).
        return start_up_duties(changed_on, schedule, rule, group=after.group, has_time=has_time)
    report = report_due(changed_on, schedule, thresholds)
    later = (
        f"Due {thresholds.report_days} days after the change or with the next Periodic Report, whichever is "
        "later."
    )
    if after.group is None and rule.styrenics:
        title = "Redetermine the source's percent reduction"
        why = (
            f"If it is under {rule.styrenics.new_san_percent} percent, the change must be reported, "
            f"{cites.reports}(d). {later}"
        )
        return [Duty(Kind.PERCENT_REDUCTION, title, f"{cites.determination}(j)", report, why)]
    if (before.group, after.group) == (2, 1):
        notify = Duty(
            Kind.GROUP_1_REPORT, "Report the change to Group 1", f"{cites.reports}(b)", report, later
        )
        starting = start_up_duties(changed_on, schedule, rule, has_time=has_time)
        return sorted([*starting, notify], key=lambda duty: duty.due or date.max)
    if (before.group, after.group) == (1, 2):
        why = "There is no deadline, but the vent keeps its Group 1 duties until the agency is notified."
        title = "Notify the change to Group 2"
        return [Duty(Kind.GROUP_2_NOTICE, title, f"{cites.general_reports}(6)(iii)(D)(2)", None, why)]
    crosses = before.below_minimum_level != after.below_minimum_level
    if after.group != 2 or not (crosses or limit_decreases):
        return []  # §63.1327(e)(2)

    found = []
    if has_limitation:
        why = "The limitation must be redetermined for the changed process."
        title = "Adopt a new batch mass input limitation"
        found.append(Duty(Kind.NEW_LIMITATION, title, f"{cites.determination}(i)(3)", changed_on, why))
    title = "Report the process change" + (" and the new limitation" if has_limitation else "")
    found.append(Duty(Kind.LIMITATION_REPORT, title, f"{cites.reports}(c)", report, later))
    if crosses and before.below_minimum_level and has_limitation:
        month, day = year_starts
        begins = operating_year(report, start_month=month, start_day=day).end + DAY
        why = (
            "From the operating year after the report. This date takes the report's due date; "
            "a report sent in an earlier year brings it forward."
        )
        title = f"Comply with {cites.control}(f)"
        found.append(Duty(Kind.PARAGRAPH_F, title, f"{cites.determination}(i)(3)(ii)(C)", begins, why))
    return found


def compliance_date(started_on: date, schedule: Schedule, *, has_time: bool) -> date:
    """`has_time` if §63.1310(i)(2) applies: to an addition or a process change at an existing source."""
    days = schedule.days_to_comply if has_time else 0
    return max(started_on + timedelta(days=days), schedule.compliance_date)


def compliance_duty(due: date, explanation: str, cites: Citations, *, group: int) -> Duty:
    return Duty(
        Kind.GROUP_1_COMPLIANCE if group == 1 else Kind.GROUP_2_COMPLIANCE,
        "Meet the Group 1 control requirements" if group == 1 else "Meet the Group 2 requirements",
        cites.compliance_dates,
        due,
        explanation,
    )


def start_up_duties(
    started_on: date, schedule: Schedule, rule: Provisions, *, group: int = 1, has_time: bool = True
) -> list[Duty]:
    """§63.1310(i)(2)(ii) and (iii): for a vent that becomes Group 1, or is added in either group."""
    comply = compliance_date(started_on, schedule, has_time=has_time)
    allowed, ahead = schedule.days_to_comply, rule.thresholds.advance_report_days
    if has_time:
        side = "before" if ahead > allowed else "after"
        usually = f"is usually {abs(ahead - allowed)} days {side} start-up"
        why = f"{allowed} days after start-up, or the source's compliance date if that is later."
    else:
        usually = "is the start-up"
        why = (
            f"At start-up. The {allowed} days are only for an existing source's point with no Group 1 duties "
            "yet."
        )
    return [
        Duty(
            Kind.ADVANCE_REPORT,
            "Report the planned change",
            rule.cites.change_report,
            comply - timedelta(days=ahead),
            f"Due {ahead} days before the Group {group} compliance date, which {usually}.",
        ),
        compliance_duty(comply, why, rule.cites, group=group),
    ]
