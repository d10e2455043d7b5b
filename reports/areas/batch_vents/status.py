"""Each vent's group during a period, and whether it had what its group requires."""

from collections.abc import Iterator
from datetime import date

from calculations.jjj.process_changes import start_up_duties
from calculations.years import DAY, Span, long_date
from compliance.batch_vents import limitations
from compliance.batch_vents.standing import Standing, needs_limitation
from reports.areas.batch_vents.common import RESULT_HEADINGS, Vents, in_force_during, result_cells
from reports.snapshot import Block, Section, Table, Text


def section(report: Vents) -> Section:
    blocks: list[Block] = [Text(text="The determinations in force during the period, at planned production.")]
    for standing in report.standings:
        blocks += [
            Table(
                caption=f"{standing.vent}, {span}",
                headings=["Status", "Subject to", *RESULT_HEADINGS],
                rows=[[each.status, each.outputs.get("requirement", "–"), *result_cells(each.outputs)]],
                numbers=[2, 3, 4],
                determination=each.pk,
            )
            for span, each in in_force_during(standing, report.subject.span)
        ]
    return Section(title="Group status of batch process vents", citation="§63.1323", blocks=blocks)


def exceptions(standing: Standing, span: Span) -> Iterator[str]:
    """Day by day, since a fault that was mended before the last day is an exception all the same."""
    uncontrolled, unlimited, too_high = [], [], []
    for days, determination in in_force_during(standing, span):
        outputs = determination.outputs
        chose_group_2 = any(finding.key == "option_not_open" for finding in determination.found)
        comply_by = _compliance_date(standing, days.start)
        for day in days.days():
            limitation = limitations.in_force(standing.limitations, day)
            if chose_group_2 and day > comply_by:
                uncontrolled.append(day)
            if limitation and outputs["group"] == 2 and limitations.excess(limitation, outputs):
                too_high.append(day)
            if (
                not limitation
                and needs_limitation(outputs)
                and day > comply_by
                and not standing.keeps_group_1_duties(day)
            ):
                unlimited.append(day)
    vent = standing.vent
    if uncontrolled:
        yield (
            f"{vent} was Group 1 and past its compliance date {_on(uncontrolled)}, and its records show no "
            "control under §63.1322(a)."
        )
    if unlimited:
        yield f"{vent} needed a batch mass input limitation, and had none {_on(unlimited)}."
    if too_high:
        yield (
            f"The batch mass input limitation of {vent} was above the largest that §63.1325(g) allows "
            f"{_on(too_high)}."
        )


def _compliance_date(standing: Standing, day: date) -> date:
    """The last day before the requirements of the vent's group on a day apply to it, §63.1310(i)(2)."""
    vent, source = standing.vent, standing.vent.source
    before = [pair for pair in in_force_during(standing, Span(vent.first_day, day)) if pair[1].complete]
    group_2_until = max((days.end for days, each in before if each.group == 2), default=None)
    became_group_1 = next(
        (days.start for days, _ in before if group_2_until and days.start > group_2_until), None
    )
    started = became_group_1 or (vent.first_day if vent.first_day > source.records_start else None)
    if started is None:
        return source.compliance_date - DAY
    _, comply = start_up_duties(started, source.schedule)
    return comply.due or started


def _on(days: list[date]) -> str:
    if len(days) == 1:
        return f"on {long_date(days[0])}"
    return f"on {len(days)} days between {long_date(days[0])} and {long_date(days[-1])}"
