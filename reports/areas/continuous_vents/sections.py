"""§§63.1319 and 63.1320: PET and polystyrene process sections in reports."""

from collections.abc import Iterator

from calculations.jjj import quarterly_reports
from calculations.jjj.process_sections import THRESHOLD_KG_PER_MG
from calculations.years import DAY, Span, common, long_date
from compliance.continuous_vents import excursions, thresholds
from compliance.continuous_vents.models import ProcessSection, SectionTest
from compliance.continuous_vents.models.section_tests import NEEDED
from compliance.continuous_vents.requirements import sections
from compliance.continuous_vents.status import vents_of
from compliance.continuous_vents.thresholds import ThresholdChange
from compliance.plant.models import Source
from compliance.requirements.assessing import assess
from compliance.requirements.model import State
from reports.areas.continuous_vents.vent_report import DEEMED, VentReport, figure, writer
from reports.areas.monitoring.quarterly import QUARTERLY
from reports.snapshot import Block, Facts, Heading, Section, Table, Text
from reports.subjects import NOTIFICATION, Offer, ReportType, Subject

TITLE = "PET and polystyrene process sections"
START_UP = (
    "A test of emissions per mass of product does not cover start-up and shutdown. The records that §63.1316 "
    "allows for those periods are not part of this report."
)


def _passed_thresholds(source: Source) -> Iterator[Offer]:
    for found in thresholds.changes(vents_of(source)):
        if found.passes_the_threshold:
            subject = Subject(THRESHOLD, source, found.key, found.change.made_on, found.change)
            yield Offer(subject, (found.key,), found.known_on)


def _quarters(source: Source) -> Iterator[Offer]:
    vents = vents_of(source)
    for section in vents.sections.vents:
        for quarter in reversed(excursions.quarters(vents, section)):
            if quarter.span.start <= source.place.today():
                key = excursions.quarterly_key(section, quarter)
                subject = Subject(SECTION_QUARTERLY, source, key, quarter.span.end, section)
                yield Offer(subject, (key,), quarter.span.end + DAY)


THRESHOLD = ReportType(
    "section_threshold", "Report of a Process Change in Methanol Recovery", _passed_thresholds
)
SECTION_QUARTERLY = ReportType(
    "section_quarterly", "Quarterly Report on a Process Section", _quarters, QUARTERLY.covers
)


def routine(report: VentReport) -> Iterator[Section]:
    """The section on process sections in a Notification or a Periodic Report."""
    blocks = [block for section in report.vents.sections.vents for block in _section(report, section)]
    if report.subject.type is not NOTIFICATION:
        blocks += _threshold_changes(report)
    if blocks:
        yield Section(title=TITLE, citation="§63.1320", blocks=blocks)


@writer
def write_quarterly(report: VentReport) -> Iterator[Section]:
    subject, builder = report.subject, report.builder
    section = subject.about
    assert isinstance(section, ProcessSection)
    own = report.vents.sections.vents.get(section, [])
    for record in (section, *own):
        builder.include(assess(subject.source, subject.span, only=record))
    blocks = list(_section(report, section)) or [
        Text(text=f"{section} had no limit of its own in the quarter.")
    ]
    yield Section(title=TITLE, citation=quarterly_reports.CITATION, blocks=blocks)


@writer
def write_threshold(report: VentReport) -> Iterator[Section]:
    blocks: list[Block] = []
    for found in thresholds.changes(report.vents):
        if found.change == report.subject.about and found.passes_the_threshold:
            blocks += _threshold_change(report, found)
    if not blocks:
        message = "By the records as they now stand, this report is not owed."
        report.builder.block(message)
        blocks.append(Text(text=message))
    yield Section(title="The process change", citation=thresholds.CITATION, blocks=blocks)


def _section(report: VentReport, section: ProcessSection) -> Iterator[Block]:
    subject, builder = report.subject, report.builder
    span = common(subject.span, Span(subject.source.records_start, subject.day))
    if not (spans := list(sections.spans_of(report.vents, section, span))):
        return
    options = list(dict.fromkeys(own.option for own in spans if own.option))
    names = list(dict.fromkeys(vent.name for own in spans for vent in own.vents))
    builder.rely_on([section, *options])
    stated = builder.state("section", section, vents=names, location=section.process_unit)
    rows = [*stated.fields(section, "process", "type"), ("Continuous vents", ", ".join(names))]
    for option in options:
        days = common(option.days, span)
        builder.state("section.option", section, days, way=option.way)
        rows.append(("Complies by" if days == span else f"Complies by, {days}", option.get_way_display()))
    yield Heading(text=f"{section} ({section.process_unit}), {spans[-1].limit.citation}")
    yield Facts(rows=rows)
    yield report.requirements_table(section, f"Requirements for {section}")
    report.show_traces(section)
    showings = filter(None, (sections.showing_of(report.vents, own) for own in spans))
    tests = [
        test for test in dict.fromkeys(showing.test for showing in showings) if isinstance(test, SectionTest)
    ]
    for test in tests:
        yield from _test(report, test)
    if subject.type is not NOTIFICATION:
        yield from [Text(text=START_UP)] if any(own.way in sections.LIMITS for own in spans) else []
        yield from _over_the_limit(report, section, span)
        yield from _over_the_temperature(report, section, span)


def _test(report: VentReport, test: SectionTest) -> Iterator[Block]:
    """§63.1320(b)(2), with the way that the polymer was weighed, §63.1318(b)(1)(ii)."""
    report.builder.rely_on([test])
    stated = report.builder.state("section.test", test)
    yield Heading(text=f"Test or assessment: {test.name}")
    yield Facts(
        rows=[
            *stated.fields(test, "method", "tested_on"),
            *stated.labeled(test, first_day="Represents operation from"),
            *stated.fields(test, "basis", *NEEDED[test.method], "documentation"),
        ]
    )


def _over_the_limit(report: VentReport, section: ProcessSection, span: Span) -> Iterator[Block]:
    rows = []
    for excess in sections.excesses(report.vents, section, report.subject.last_day_so_far):
        if (days := common(excess.span, span)).length > 0 and excess.result:
            limit = excess.result.outputs["limit_kg_per_mg"]
            report.builder.state(
                "section.excursion", section, days, test=excess.test, kg_per_mg=excess.kg_per_mg
            )
            rows.append([str(days), str(excess.test), figure(excess.kg_per_mg, limit), f"{limit:g}"])
    if rows:
        headings = ["Days", "Test", "Emissions, kg/Mg", "Limit, kg/Mg"]
        caption = f"Excursions of {section}"
        yield Table(caption=caption, citation="§63.1334(f)(4)", headings=headings, rows=rows, numbers=[2, 3])
        yield Text(text=DEEMED, tone="exception")


def _over_the_temperature(report: VentReport, section: ProcessSection, span: Span) -> Iterator[Block]:
    rows = []
    for day in sections.condenser_days(report.vents, section, span):
        if day.state is State.NOT_MET:
            limit, average = day.limit.condenser_celsius, day.average_celsius
            report.builder.state(
                "section.excursion", section, day.condenser, day.day, average_celsius=average
            )
            rows.append([long_date(day.day), day.condenser.name, figure(average, limit), f"{limit:g}"])
    if rows:
        headings = ["Operating day", "Final condenser", "Daily average, °C", "Limit, °C"]
        caption = f"Excursions of the final condensers of {section}"
        yield Table(caption=caption, citation="§63.1334(f)(5)", headings=headings, rows=rows, numbers=[2, 3])
        yield Text(text=DEEMED, tone="exception")


def _threshold_changes(report: VentReport) -> Iterator[Block]:
    """§63.1320(b)(1): in the period of each change, and again in that of its test if that came later."""
    span = report.subject.span
    for found in thresholds.changes(report.vents):
        if span.holds(found.change.made_on) or span.holds(found.known_on):
            known = found if found.known_on <= span.end else ThresholdChange(found.change, None, None)
            report.builder.activities.append(
                f"The process change “{found.change}” was made in methanol recovery, §63.1320(b)(1)."
            )
            yield from _threshold_change(report, known)


def _threshold_change(report: VentReport, found: ThresholdChange) -> Iterator[Block]:
    change, builder = found.change, report.builder
    builder.rely_on([change])
    yield Heading(text=f"{change.vent}: {change}")
    yield Facts(rows=builder.state("change", change.vent, change).fields(change, "description", "made_on"))
    if not (found.test and found.result):
        yield Text(
            text="No valid test or assessment shows what the changed process emits per mass of product."
        )
        return
    rate = found.result.outputs["kg_per_mg"]
    builder.state("section.change", change.vent, change, test=found.test, kg_per_mg=rate)
    emitted = figure(rate, THRESHOLD_KG_PER_MG)
    text = f"“{found.test}” shows that methanol recovery now emits {emitted} kg/Mg of product."
    if found.passes_the_threshold:
        text += (
            f" That exceeds the threshold of {THRESHOLD_KG_PER_MG:g} kg/Mg, and is reported under "
            f"{thresholds.CITATION}."
        )
        builder.meets.append(found.key)
    yield Text(text=text, tone="statement")
    yield from _test(report, found.test)
    report.show_trace(f"{change.vent}: {found.test}", [step.as_json() for step in found.result.trace])
