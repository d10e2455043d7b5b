"""§63.1331(a)(13), (b) and (c) in reports."""

from collections.abc import Iterator

from calculations.years import long_date
from compliance.continuous_vents import equipment_leaks
from compliance.continuous_vents.gas_sources import LEAKS
from compliance.continuous_vents.models import LeakExemption
from compliance.continuous_vents.requirements.equipment_leaks import DEMONSTRATION
from compliance.plant.models import Source
from reports.areas.continuous_vents.vent_report import state_verdict
from reports.builder import ReportBuilder
from reports.snapshot import Block, Facts, Heading, Section, Text
from reports.subjects import NOTIFICATION, Offer, ReportType, Subject


def _offers(source: Source) -> Iterator[Offer]:
    for exemption in equipment_leaks.exemptions(source):
        if exemption.lost_on:
            key = equipment_leaks.report_key(exemption)
            yield Offer(Subject(LOST, source, key, exemption.lost_on, exemption), (key,), exemption.lost_on)


LOST = ReportType("leak_exemption_lost", "Report of a Lost Equipment Leak Exemption", _offers)


def write(subject: Subject, builder: ReportBuilder) -> None:
    _add_section(builder, [*_exemptions(subject, builder), *_flares(subject, builder)])


def write_loss(subject: Subject, builder: ReportBuilder) -> None:
    if (
        isinstance(exemption := subject.about, LeakExemption)
        and exemption.lost_on
        and not exemption.retired_at
    ):
        _add_section(builder, [*_loss(subject, builder, exemption)])
    else:
        builder.block("By the records as they now stand, the exemption is not lost.")


def _add_section(builder: ReportBuilder, blocks: list[Block]) -> None:
    if blocks:
        builder.sections.append(Section(title=LEAKS, citation="§63.1331", blocks=blocks))


def _exemptions(subject: Subject, builder: ReportBuilder) -> Iterator[Block]:
    span = subject.span
    for exemption in equipment_leaks.exemptions(subject.source):
        unit, lost_on = exemption.process_unit, exemption.lost_on
        if lost_on and lost_on <= span.end and span.start <= (exemption.known_on or lost_on):
            builder.activities.append(f"{unit} lost its equipment leak exemption on {long_date(lost_on)}.")
            yield from _loss(subject, builder, exemption)
        elif exemption.days.holds(subject.day):
            builder.rely_on([exemption])
            builder.cover(unit.name, LEAKS, "–", f"Exempt, {exemption.citation}")
            names = ["ground", "first_day", "showing", *["documentation"] * (subject.type is NOTIFICATION)]
            yield Heading(text=str(exemption))
            yield Facts(rows=builder.state("leaks.exemption", unit).fields(exemption, *names))


def _loss(subject: Subject, builder: ReportBuilder, exemption: LeakExemption) -> Iterator[Block]:
    unit, lost_on = exemption.process_unit, exemption.lost_on
    assert lost_on
    builder.rely_on([exemption])
    builder.cover(unit.name, LEAKS, "–", f"Not exempt since {long_date(lost_on)}")
    builder.meets.append(equipment_leaks.report_key(exemption))
    if lost_on > subject.source.place.today():
        builder.block(f"The change at {unit} is not made until {long_date(lost_on)}.")
    text = (
        f"Since {long_date(lost_on)}, the components of {unit} are no longer all in vacuum or heavy liquid "
        "service, so §63.1331 applies to all of them. This is reported under §63.1331(b)(2)."
    )
    yield Heading(text=f"{unit} is no longer exempt")
    yield Text(text=text, tone="statement")
    stated = builder.state("leaks.lost_exemption", unit)
    rows = stated.labeled(exemption, first_day="It had been exempt since")
    yield Facts(rows=[*rows, *stated.fields(exemption, "change", "lost_on", "known_on")])


def _flares(subject: Subject, builder: ReportBuilder) -> Iterator[Block]:
    for flare in equipment_leaks.flares(subject.source):
        own = (
            requirement for requirement in builder.requirements_of(flare) if requirement.key == DEMONSTRATION
        )
        if last := max(own, key=lambda requirement: requirement.days.last, default=None):
            builder.rely_on([flare])
            builder.cover(flare.device.name, "Flare for equipment leaks", flare.equipment, last.state.label)
            state_verdict(builder, last, detail=True)
            rows = builder.state("leaks.flare", flare.device).fields(flare, "equipment")
            yield Heading(text=str(flare))
            yield Facts(rows=[*rows, (f"Demonstration, {last.citation}", last.detail)])
