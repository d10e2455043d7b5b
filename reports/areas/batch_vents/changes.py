"""§§63.1327(b), (c) and 63.1335(e)(6)(iii)(D): process changes and added vents."""

from collections.abc import Iterator
from itertools import groupby

from calculations.jjj.process_changes import Kind
from calculations.years import Span, long_date
from compliance.batch_vents import process_changes
from compliance.batch_vents.deadlines import REPORTED_AFTERWARDS, duty_key
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, ProcessChange
from compliance.batch_vents.outcomes import Effect
from compliance.batch_vents.status import VentStatus, in_force_during
from reports.areas.batch_vents.notification import limit_in_words, limit_values
from reports.areas.batch_vents.vents import RESULT_HEADINGS, Vents, group_values, result_cells, result_values
from reports.snapshot import Block, Facts, Heading, Section, Table, Text


def section(report: Vents) -> Section:
    span, blocks = report.subject.span, list[Block]()
    applied = process_changes.applied_at(report.subject.source)
    own = {status.vent.pk for status in report.statuses}
    for process_change, pairs in groupby(applied, key=lambda pair: pair[0]):
        effects = [
            effect
            for _, effect in pairs
            if any(duty.kind in REPORTED_AFTERWARDS for duty in effect.duties)
            and (effect.vent_id in own or not report.subject.about)
        ]
        if effects and span.holds(process_change.starts_on):
            blocks += described(report, process_change, effects)
            names = ", ".join(effect.vent for effect in effects)
            report.builder.state("change", process_change, affected=names)
            report.builder.activities.append(
                f"A process change on {long_date(process_change.starts_on)} affected {names}: "
                f"{process_change}."
            )
    styrenics = report.subject.source.regulation[BatchVents].styrenics
    if styrenics and any(
        span.holds(process_change.starts_on) and duty.kind is Kind.PERCENT_REDUCTION
        for process_change, effect in applied
        for duty in effect.duties
    ):
        text = f"See the section on process changes and the {styrenics.new_san_percent} percent reduction."
        blocks.append(Text(text=text))
    for status in report.statuses:
        blocks += _added(report, status)
        blocks += _outgrown(report, status)
        blocks += _unexplained(report, status)
    none = Text(text="No process change that must be reported was made in the period, and no vent was added.")
    return Section(
        title="Process changes and added vents",
        citation=f"{report.cites.reports}(b), (c)",
        blocks=blocks or [none],
    )


def described(report: Vents, process_change: ProcessChange, effects: list[Effect]) -> Iterator[Block]:
    report.builder.rely_on([process_change])
    report.builder.state(
        "change", process_change, description=process_change.description, starts_on=process_change.starts_on
    )
    yield Heading(text=process_change.name)
    yield Facts(
        rows=[("Description", process_change.description), ("Start-up", long_date(process_change.starts_on))]
    )
    by_vent = {status.vent.pk: status for status in report.statuses}
    for effect in (effect for effect in effects if effect.vent_id in by_vent):
        status = by_vent[effect.vent_id]
        thresholds = status.vent.provisions_on(process_change.starts_on).thresholds
        made = next(
            (
                determination
                for determination in status.history
                if determination.process_change_id == process_change.pk
            ),
            None,
        )
        rows = []
        for when, side in zip(("before", "after"), effect.sides, strict=True):
            stated = report.builder.state("batch.effect", process_change, effect.vent, when, group=side.group)
            stated.add(**result_values(side.model_dump()))
            rows.append([when.capitalize(), side.status, *result_cells(side.model_dump(), thresholds)])
        yield Table(
            caption=f"Effect on {effect.vent}",
            citation=f"{report.cites.determination}(i)(2)",
            headings=["", "Status", *RESULT_HEADINGS],
            rows=rows,
            numbers=[2, 3, 4],
            determination=made and made.pk,
        )
        yield from _consequences(report, status, process_change, effect)


def _consequences(
    report: Vents, status: VentStatus, process_change: ProcessChange, effect: Effect
) -> Iterator[Block]:
    duties = {duty.kind: duty for duty in effect.duties}
    met = [kind for kind in duties if kind in REPORTED_AFTERWARDS]
    stated = report.builder.state(
        "batch.consequence", process_change, effect.vent, group_2_notice=Kind.GROUP_2_NOTICE in duties
    )
    if (comply := duties.get(Kind.GROUP_1_COMPLIANCE)) and comply.due:
        stated.add(compliance_date=comply.due)
        text = (
            f"{effect.vent} changes from Group 2 to Group 1. Its compliance date under "
            f"{comply.citation} is {long_date(comply.due)}."
        )
        yield Text(text=text, tone="statement")
    if notice := duties.get(Kind.GROUP_2_NOTICE):
        text = (
            f"This is notice under {notice.citation} that {effect.vent} has changed from Group 1 to Group 2."
        )
        yield Text(text=text, tone="statement")
    if Kind.NEW_LIMITATION in duties:
        if new := next(
            (
                limitation
                for limitation in status.limitations
                if limitation.effective_on >= process_change.starts_on
            ),
            None,
        ):
            stated.add(effective_on=new.effective_on, **limit_values(new))
            report.builder.rely_on([new])
            text = (
                f"The batch mass input limitation of {effect.vent} is {limit_in_words(new)} a year from "
                f"{long_date(new.effective_on)}, {report.cites.reports}(c)(2)."
            )
            yield Text(text=text, tone="statement")
        else:
            stated.add(no_new_limitation=True)
            met.remove(Kind.LIMITATION_REPORT)
            text = (
                f"{effect.vent} has not adopted the new limitation that {report.cites.reports}(c)(2) asks "
                "this report to give."
            )
            report.builder.ask_to_review(text, status.vent.get_absolute_url())
            yield Text(text=text, tone="statement")
    if process_change.starts_on <= report.subject.day:
        report.builder.meets += [duty_key(kind, effect.vent_id, process_change.pk) for kind in met]


def _added(report: Vents, status: VentStatus) -> Iterator[Block]:
    vent, day = status.vent, status.vent.started_on
    if not (day and day > vent.source.records_start and report.subject.span.holds(day)):
        return
    first = next((made for _, made in in_force_during(status, Span(day, day))), None)
    if first and not first.is_vent:
        return
    report.builder.state("added_vent", vent, started_on=day, **group_values(first))
    text = (
        f"{vent} was added at {vent.unit_operation} and started up on {long_date(day)}; its "
        f"status was {first.status if first else 'not yet determined'}."
    )
    report.builder.activities.append(text)
    yield from _addition(vent, f"{text} {vent.description}".strip())


def _outgrown(report: Vents, status: VentStatus) -> Iterator[Block]:
    """A process change that makes a small stream a batch process vent adds an emission point."""
    vent = status.vent
    for shift in status.timeline.shifts:
        in_period = report.subject.span.holds(shift.day) and shift.day in status.days_in_service
        if in_period and shift.adds_a_vent and shift.process_change:
            report.builder.rely_on([shift.process_change])
            report.builder.state("added_vent", vent, started_on=shift.day, **group_values(shift.after))
            text = (
                f"{vent} became a batch process vent on {long_date(shift.day)}, by the process change "
                f"“{shift.process_change}”; its status was {shift.after.status}."
            )
            report.builder.activities.append(text)
            yield from _addition(vent, text, shift.after.pk)


def _addition(vent: BatchVent, text: str, determination: int | None = None) -> Iterator[Block]:
    yield Heading(text=f"Added vent {vent}")
    cited = f"{text} ({vent.cites.general_reports}(6)(iii)(D)(3))"
    yield Text(text=cited, tone="statement", determination=determination)


def _unexplained(report: Vents, status: VentStatus) -> Iterator[Block]:
    """A change of group with no process change behind it is reported all the same."""
    for shift in status.timeline.shifts:
        (before, after, process_change), day = shift, shift.day
        in_period = report.subject.span.holds(day) and day in status.days_in_service
        if in_period and before.group != after.group and not process_change:
            stated = report.builder.state("batch.unexplained", status.vent, day)
            stated.add(group_before=before.group, group_after=after.group)
            why = (
                "as the rule's thresholds changed"
                if shift.by_amendment
                else "with no process change on record"
            )
            text = f"{status.vent} went from {before.status} to {after.status} on {long_date(day)}, {why}."
            report.builder.activities.append(text)
            yield Text(text=text, tone="statement", determination=after.pk)
