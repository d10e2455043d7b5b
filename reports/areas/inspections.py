"""§63.122, §63.146(c) and §63.148(j): the inspections of storage vessels and wastewater units."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.utils.text import capfirst

from calculations.days import Days
from calculations.figures import written
from calculations.years import Span, long_date
from compliance.inspections import maintenance
from compliance.inspections.logbook import Logbook
from compliance.inspections.models import DELAYS, PROCEDURES, MaintenancePeriod, UnitInspection
from compliance.records.display import grouped
from compliance.records.models import Record
from reports.areas.entries import TIMES, seconds_of, state_entry, times
from reports.builder import ReportBuilder
from reports.facts.stating import field_value
from reports.facts.values import Labeled, remark
from reports.snapshot import Block, Facts, Table, Text, Working


class Writing(NamedTuple):
    builder: ReportBuilder
    topic: str
    """The facts go under this topic and its subtopics."""


def schedule(report: Writing, books: Sequence[Logbook]) -> Iterator[Block]:
    """For the plan and the Notification: what will be inspected, and how often."""
    report.builder.rely_on(book.unit for book in books)
    rows = []
    for book in books:
        unit = book.unit
        for duty in unit.duties:
            when = f"{capfirst(duty.when)}, {duty.citation}"
            stated = report.builder.state(f"{report.topic}.duty", unit, unit.point, duty.procedure)
            stated.add(design=field_value(unit, "design"), when=remark(when))
            rows.append([str(book), unit.get_design_display(), PROCEDURES[duty.procedure], when])
    if rows:
        yield Table(caption="Inspections", headings=["Unit", "Kind", "Inspection", "When"], rows=rows)


def findings(
    report: Writing, point: Record, books: Sequence[Logbook], span: Span, since: date | None
) -> Iterator[Block]:
    """A point's inspections and defects. With `since`, the list of inspections reaches back to that day."""
    books = [book for book in books if book.unit.first_day <= span.end]
    report.builder.rely_on(book.unit for book in books)
    yield from _made(report, point, books, Span(since or span.start, span.end))
    for book in books:
        for inspection in book.inspections:
            yield from _defect(report, book, inspection, span)


def _made(report: Writing, point: Record, books: Sequence[Logbook], span: Span) -> Iterator[Block]:
    logged = (inspection for book in books for inspection in book.inspections)
    made, rows = [inspection for inspection in logged if span.holds(inspection.inspected_on)], []
    report.builder.rely_on(made)
    for inspection in sorted(made, key=lambda inspection: inspection.inspected_on):
        day, unit = inspection.inspected_on, inspection.unit
        stated = report.builder.state(report.topic, point, day, unit, inspection.procedure)
        stated.add(made=True, defect=field_value(inspection, "defect"))
        rows.append([long_date(day), str(unit), inspection.get_procedure_display(), inspection.outcome])
    if rows:
        yield Table(
            caption=f"Inspections of {point}", headings=["Date", "Unit", "Inspection", "Result"], rows=rows
        )
    elif any(book.unit.duties and book.unit.serves_during(span) for book in books):
        yield Text(text="No inspection is on record for these days.")


def _defect(report: Writing, book: Logbook, inspection: UnitInspection, span: Span) -> Iterator[Block]:
    """It is in each report while the unit is in service unrepaired, and in the one that holds its repair.

    What was done after the report's last day is left for the next.
    """
    repair = book.repair_of(inspection)
    if not repair or inspection.inspected_on > span.end:
        return
    was_settled = (repair.settled_on or date.max) < span.start and not repair.is_open_on(span.end)
    in_doubt = any(deadline.in_doubt & Days(span) for deadline in book.deadlines(inspection))
    if was_settled and not (in_doubt or span.holds(repair.repaired_on or date.min)):
        return
    report.builder.rely_on([inspection])
    defect = f"{inspection.outcome} at {book}, found on {long_date(inspection.inspected_on)}"
    repaired = repair.repaired_on or date.max
    outcome = f" and repaired on {long_date(repaired)}" if repaired <= span.end else ""
    report.builder.activities.append(f"{defect}{outcome}, {repair.rule.citation}.")
    names = ["procedure", "part", "inspected_by", "instrument", "reading", "background", "description"]
    for day, *details in (("attempted_on",), ("repaired_on", "repair", "reading_after"), ("emptied_on",)):
        names += [day, *details] if (getattr(inspection, day) or date.max) <= span.end else []
    if repair.needs_repair_once_refilled and (repair.refilled_on or date.max) <= span.end:
        names.append("refilled_on")
    stated = report.builder.state(
        f"{report.topic}.defect",
        book.unit,
        book.unit.point,
        inspection.inspected_on,
        defect=field_value(inspection, "defect"),
    )
    rows = [("Defect", defect), *stated.fields(inspection, *names)]
    if delay := repair.delay_on(span.end):
        ended = ["shutdown_ended_on"] if (inspection.shutdown_ended_on or date.max) <= span.end else []
        stated.add(delay=Labeled(value=delay, label=DELAYS[delay]))
        rows.append(("Extension or delay", DELAYS[delay]))
        rows += stated.fields(inspection, "delayed_on", "delay_reason", "expected_on", *ended)
    if (repair.measured_on or date.max) <= span.end and repair.measured_on:
        stated.add(gaps_measured_on=repair.measured_on)
        rows.append(("Gaps measured on", long_date(repair.measured_on)))
    if repair.is_open_on(span.end):
        stated.add(open=True)
        rows.append(("Status", f"{'Repair delayed' if delay else 'Open'} on {long_date(span.end)}"))
    yield Facts(rows=rows)
    if span.holds(inspection.inspected_on) and (measured := inspection.measured):
        gaps, sizes = [], ("width", "length")
        for gap in inspection.gaps.all():
            gaps.append([str(gap), *(grouped(gap.entered(name) or "") for name in sizes)])
            values = {name: field_value(gap, name) for name in sizes}
            report.builder.state(f"{report.topic}.gap", book.unit.point, gap.location, **values)
        if gaps:
            yield Table(
                caption="Seal gaps", headings=["Location", "Width", "Length"], rows=gaps, numbers=[1, 2]
            )
        yield Working(steps=measured.as_json()["trace"])


def routine_maintenance(
    report: Writing, point: Record, every: Sequence[MaintenancePeriod], span: Span, expected: str | None
) -> Iterator[Block]:
    """§63.122(g)(1): what was performed, and what is `expected`, which is None without a device."""
    periods = sorted(
        (period for period in every if maintenance.hours_in(span, period)), key=lambda e: e.started
    )
    if not periods and expected is None:
        return
    report.builder.rely_on(periods)
    topic, hours = f"{report.topic}.maintenance", maintenance.hours_in(span, *periods)
    for period in periods:
        state_entry(report.builder, topic, point, period, description=period.description)
    report.builder.state(topic, point, hours=hours, expected=expected)
    if periods:
        seconds = seconds_of(span, point.place.zone)
        rows = [[*times(period, seconds), period.description] for period in periods]
        caption = "Planned routine maintenance of its device"
        yield Table(caption=caption, citation="§63.122(g)(1)", headings=[*TIMES, "Maintenance"], rows=rows)
    yield Facts(
        rows=[
            ("Hours of routine maintenance", written(hours)),
            ("Expected in the next six months", expected or "None is on record"),
        ]
    )
