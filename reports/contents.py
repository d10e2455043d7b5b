"""Putting a report's content together from what the writers that its rule lists have added."""

from calculations.years import long_date
from compliance.records import query_cache
from compliance.requirements.assessing import assess
from compliance.results import upgrading
from compliance.tenancy.current import org_url
from reports import items, letters, readings, summary, supporting, unsettled
from reports.builder import ReportBuilder
from reports.facts.stating import field_value, topics
from reports.snapshot import Block, Content, Section, Table, Text
from reports.subjects import NOTIFICATION, PERIODIC, Subject


def gather(subject: Subject, *, includes_calculations: bool = False) -> ReportBuilder:
    builder = ReportBuilder(subject, includes_calculations=includes_calculations)
    builder.rely_on([subject.source.site, subject.source])
    if not subject.type.is_site_wide:
        _state_the_cover(subject, builder)
    with query_cache.sharing():
        if subject.type in (PERIODIC, NOTIFICATION):
            builder.include(assess(subject.source, subject.span, continuing=subject.type is PERIODIC))
            builder.questions = items.questions_of(subject)
        for write in subject.outline.writers:
            write(subject, builder)
        # These come last, since they read which records the writers relied on.
        unsettled.check_chemicals(subject, builder)
        unsettled.check_mixtures(subject, builder)
        items.take_in_answers(builder)
    if not subject.type.is_site_wide:
        summary.state(builder)
    if upgrading.is_unfinished():
        message = "After an upgrade, the results that this report rests on have yet to be recomputed."
        builder.block(message, org_url("jobs"))
    if subject.is_running:
        period = "period" if subject.type is PERIODIC or subject.type.is_site_wide else "quarter"
        builder.block(f"The {period} runs to the end of {long_date(subject.day)}.")
    if subject.span.end != subject.day:
        builder.block("The reporting periods have changed, and none ends on this day. Discard this draft.")
    return builder


def compose(builder: ReportBuilder) -> Content:
    subject = builder.subject
    source = subject.source
    sections = [*summary.opening(builder), *builder.sections]
    notes = [*builder.notes, *readings.set_apart([*builder.sections, *builder.appendices])]
    return Content(
        title=subject.named.title,
        regulation=source.terms.regulation,
        citation=subject.named.citation,
        subject=subject.topic,
        source=source.name,
        site=source.site.name,
        cover=[(label, value) for label, value in _cover(builder) if value],
        sections=[_scope(subject, builder), *sections, *items.sections(builder, sections)],
        appendices=[*supporting.of_notes(notes), *summary.appendix(builder), *builder.appendices],
        attachments=builder.attachments,
        letter=letters.letter_of(builder),
        sheets=builder.sheets,
        totals=builder.totals,
        meets=[subject.key, *builder.meets],
        records=list(dict.fromkeys(builder.records)),
        facts=[fact for fact in builder.facts if fact.values],
        topics={key: topic.items for key, topic in topics().items()},
    )


def _state_the_cover(subject: Subject, builder: ReportBuilder) -> None:
    source = subject.source
    stated = builder.state("source", site=source.site, address=source.site.address, name=source)
    for name in ("thermoplastic", "age", "permit", "compliance_date", "operating_year_starts", "agency"):
        stated.add(**{name: field_value(source, name)})
    if subject.span.start < source.records_start:
        stated.add(records_start=source.records_start)
    if subject.has_a_period:
        stated.add(period=subject.span)
    if subject.type is PERIODIC:
        period = subject.period
        stated.add(report_number=period.number, due=period.due, schedule_reference=source.schedule_reference)


def _cover(builder: ReportBuilder) -> list[tuple[str, str]]:
    subject, source = builder.subject, builder.subject.source
    rows = [
        ("Site", "\n".join(filter(None, (source.site.name, source.site.address)))),
        ("Affected source", source.name),
        ("Thermoplastic", source.get_thermoplastic_display()),
        ("New or existing", source.get_age_display()),
        ("Permit", source.permit),
        ("Compliance date", long_date(source.compliance_date)),
        ("Operating year starts", source.operating_year_starts),
    ]
    if subject.type is PERIODIC:
        rows.append(("Report number", str(source.schedule.report_number(subject.period) or "")))
        rows.append(("Due", long_date(subject.period.due)))
        rows.append(("Schedule set by", source.schedule_reference))
    return [*rows, ("Submitted to", builder.addressee or source.agency)]


def _scope(subject: Subject, builder: ReportBuilder) -> Section:
    terms = subject.source.terms
    whole = (
        f"This report is for the whole of the affected source {subject.source} under {terms.regulation}. "
        "The emission points on record are listed here. The rest of the source is reported by the owner "
        f"or operator's answers, in the section “{items.TITLE}”."
    )
    partial = (
        "This report covers only the emission points and matters listed here, at the affected source "
        f"{subject.source} under {terms.regulation}. It makes no statement about any other part of the "
        "source."
    )
    blocks: list[Block] = [Text(text=whole if subject.type in (NOTIFICATION, PERIODIC) else partial)]
    if builder.points:
        headings = ["Point", "Kind", "Location", f"Status on {long_date(subject.day)}"]
        blocks.append(Table(caption="Emission points covered", headings=headings, rows=builder.points))
    elif subject.type in (NOTIFICATION, PERIODIC):
        blocks.append(Text(text="No emission point is on record.", tone="exception"))
    return Section(title="Scope", blocks=blocks)
