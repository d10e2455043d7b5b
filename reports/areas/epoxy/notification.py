"""The Notification of Compliance Status, in the order of §63.9(h)(2)(i)."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from calculations.years import long_date
from compliance.epoxy import deadlines, demonstrations, stack_tests
from compliance.epoxy.models import StackTest
from compliance.epoxy.models.sources import RESINS
from compliance.epoxy.source_records import Stretch
from compliance.epoxy.standards import HEAT_EXCHANGE, SUBPART_H, amount
from compliance.epoxy.status import overall
from compliance.plant.models import Source
from compliance.requirements.assessing import assess
from compliance.requirements.model import State, worst
from reports.areas.entries import state_operating_day
from reports.areas.epoxy.listings import Cell, Listing
from reports.areas.epoxy.writer import Writer
from reports.builder import ReportBuilder, claimed, linked
from reports.facts.values import Labeled, remark
from reports.snapshot import Block, Facts, Heading, Section, Table, Text, Working
from reports.subjects import NOTIFICATION, Offer, ReportType, Subject

STATEMENTS = {
    State.MET: "has complied with the standards in this table",
    State.NOT_MET: "has not met every requirement that this report covers",
    State.UNDETERMINED: "is not shown by its records to have met every requirement that this report covers",
    State.NOT_YET_DUE: "is not yet required to comply with the standards in this table",
}
METHODS = {
    "continuous_vent": "Three 1-hour runs, §63.525(a)(1)",
    "assessed_vent": "Engineering assessment, §63.526(a)(1)(i)",
    "wastewater": "Part 63, appendix C",
    "displacement": "Vapor displacement, §63.525(e)(1)(i)",
    "purge": "Purging, §63.525(e)(1)(ii)",
    "heating": "Heating, §63.525(e)(1)(iii)",
    "assessment": "Mass balance, approved under §63.7(e)(2)",
    "measured": "Direct measurement, §63.525(e)(2)",
}


def _offers_after_tests(source: Source) -> Iterator[Offer]:
    """A Notification for each day on which tests that came too late for the first one began to count."""
    waiting = {test.pk for test in deadlines.later_tests(source)}
    for _, demonstration in demonstrations.effective_periods(source) if waiting else ():
        tests = (test for point in demonstration.snapshot.points for test in point.tests)
        if new := {test.id: test.completed_on for test in tests if test.id in waiting}:
            waiting -= new.keys()
            day = max(demonstration.effective_on, *new.values())
            subject = Subject(AFTER_TEST, source, f"{AFTER_TEST.name}:{day}", day)
            yield Offer(subject, tuple(map(deadlines.notification_key, sorted(new))), date.min)


AFTER_TEST = ReportType("resin_retest", "Notification of Compliance Status after a Test", _offers_after_tests)


def write_after_test(subject: Subject, builder: ReportBuilder) -> None:
    builder.include(assess(subject.source, subject.span, continuing=False))
    write(subject, builder)


def write(subject: Subject, builder: ReportBuilder) -> None:
    if not (report := Writer(subject, builder)).describe():
        return
    made = report.standards.demonstration
    builder.meets += map(deadlines.notification_key, report.status.tests)
    builder.sections.append(
        Section(title="Statement of compliance", citation="§63.9(h)(2)(i)(G)", blocks=[*_statement(report)])
    )
    if report.standards.limits_emissions:
        builder.sections += [
            Section(title="HAP emitted", citation="§63.9(h)(2)(i)(D)", blocks=[*_emissions(report)]),
            Section(
                title="Methods, tests and control",
                citation="§63.9(h)(2)(i)(A), (B), (F)",
                blocks=[*_methods(report)],
            ),
            Section(
                title="Continuing compliance", citation="§63.9(h)(2)(i)(C)", blocks=[*_monitoring(report)]
            ),
        ]
        blocks = [report.identity(made), *report.working(made, made.trace)]
        builder.add_calculations(Section(title="Calculations", citation="§63.525", blocks=blocks))
    else:
        builder.sheets.append(report.emissions().sheet())


def _state(report: Writer) -> State:
    """Before the compliance date, compliance is stated only if every standard is met already."""
    if (state := overall(report.builder.requirements)).is_open:
        return state
    states = {report.state_of(standard, report.span) for standard in report.standards.in_force}
    return State.NOT_YET_DUE if State.NOT_YET_DUE in states else State.MET


def _statement(report: Writer) -> Iterator[Block]:
    standards, snapshot = report.standards, report.standards.snapshot
    state = _state(report)
    fact = report.builder.state("resin.source", age=snapshot.age, resin=snapshot.resin)
    fact.add(standing=Labeled(value=state.value, label=state.label))
    fact.add(amended_on=snapshot.amended_on, amended_by=snapshot.amended_reference or "§63.521(c)")
    fact.add(
        subpart_h_program=snapshot.subpart_h_program, heat_exchange_program=snapshot.heat_exchange_program
    )
    # The limit is on the whole source, so the statement also needs what staff answer about the rest of it.
    if answers := report.builder.open_answers():
        state = min(state, worst(answers), key=lambda answer: answer.rank)
    basis = "" if report.subject.type is NOTIFICATION else " and counting the emission points listed above"
    yield Text(
        text=f"As of {long_date(standards.on)}{basis}, this {snapshot.age} source of "
        f"{RESINS[snapshot.resin].lower()} {STATEMENTS[state]}.",
        tone="exception" if state.is_open else "statement",
    )
    yield report.standards_table(Stretch(report.span, standards))
    amended = f"{long_date(snapshot.amended_on)}, by {snapshot.amended_reference or '§63.521(c)'}"
    rows = [
        ("The 2024 amendments apply from", amended),
        ("Subpart H program, §63.525(i)", snapshot.subpart_h_program),
        ("Heat exchange program", snapshot.heat_exchange_program),
    ]
    yield Facts(rows=[row for row in rows if row[1]], **linked(standards.demonstration))
    if any(standard.key in (SUBPART_H, HEAT_EXCHANGE) for standard in standards.in_force):
        yield Text(
            text="A program is as the owner or operator describes it. Its own records are not in this report."
        )


def _emissions(report: Writer) -> Iterator[Block]:
    standards = report.standards
    outputs, own = standards.demonstration.outputs, linked(standards.demonstration)
    stated = report.builder.state("resin.source", production_lb_per_year=outputs["production_lb_per_year"])
    stated.add(
        production_basis=standards.snapshot.production_basis, emitted_lb_per_year=outputs["lb_per_year"]
    )
    yield Facts(
        rows=[
            ("Production in a normal year", f"{amount(outputs['production_lb_per_year'])} lb"),
            ("Basis of that year", standards.snapshot.production_basis or "Not on record"),
            (
                "HAP emitted",
                f"{amount(outputs['lb_per_year'], 5000)} lb/yr; {standards.rate} lb per million lb",
            ),
        ],
        **own,
    )
    yield from (block.model_copy(update=own) for block in report.add(report.emissions()))
    by_hap = sorted(outputs["by_hap_lb_per_year"].items(), key=lambda hap: -hap[1])
    for name, pounds in by_hap:
        report.builder.state("resin.hap", name, emitted_lb_per_year=pounds)
    rows: list[list[Cell]] = []
    for point, figures in standards.points:
        for episode in figures["episodes"]:
            named, method = (point.name, episode["recipe"], episode["name"]), episode["method"]
            per_batch, per_year = episode["lb_per_batch"], episode["lb_per_year"]
            stated = report.builder.state("resin.episode", *named, method=method)
            stated.add(per_batch_lb=per_batch, emitted_lb_per_year=per_year)
            rows.append([*named, METHODS[method], per_batch, per_year])
    each_hap = Listing("Each HAP", "", ["HAP", "Emitted (lb/yr)"], by_hap)
    yield from (block.model_copy(update=own) for block in report.add(each_hap))
    headings = ["Vent", "Recipe", "Episode", "Method", "Per batch (lb)", "A year (lb)"]
    episodes = Listing("Batch emission episodes", "§63.525(e)", headings, rows)
    claims = claimed(report.builder.recipes())
    yield from (block.model_copy(update=own | {"claims": claims}) for block in report.add(episodes))


def _methods(report: Writer) -> Iterator[Block]:
    for point, figures in sorted(report.standards.points, key=lambda row: row.point.name):
        used = {episode["method"] for episode in figures["episodes"]}
        episodes = (name for key, name in METHODS.items() if key in used)
        method = "\n".join(episodes) if point.is_vent else "The equations of §63.150(g)(3)"
        rows = [
            ("Emissions by", METHODS.get(point.type, method)),
            ("Control", point.control or "None"),
            ("Control efficiency", _efficiency(point.efficiency_percent, figures)),
            ("Exempt from the dioxin test, §63.525(m)(7)", point.dioxin_exemption),
        ]
        described = [("Documentation", point.documentation)]
        stated = report.builder.state("resin.point", point.name, documentation=point.documentation)
        stated.add(dioxin_exemption=point.dioxin_exemption)
        if figures["uncontrolled_lb_per_year"] is None:
            stated.add(stated_efficiency_percent=point.efficiency_percent)
        for test in point.tests:
            rows.append((f"Test: {test.name}", f"Completed {long_date(test.completed_on)}. {test.methods}."))
            described.append((f"Conditions of {test.name}", test.conditions))
            stated = report.builder.state("resin.test", point.name, test.name, completed_on=test.completed_on)
            stated.add(methods=test.methods, conditions=test.conditions)
        yield Heading(text=f"{point.name}: {point.kind.lower()}")
        yield Facts(
            rows=[row for row in (*rows, *described) if row[1]],
            claims=claimed(report.builder.recipes(), dict(described)) if point.venting else [],
            **linked(report.standards.demonstration),
        )
    if tested := [standard for standard in report.standards.listed if standard.point_id and standard.result]:
        for standard in tested:
            vent = standard.point_id and report.standards.points_by_key[standard.point_id].name
            report.builder.state("resin.point", vent, dioxins=remark(standard.result))
        yield Table(
            caption="Dioxins and furans",
            citation="§63.525(m)",
            headings=["Limit", "Result", "Margin"],
            rows=[[standard.name, standard.result, standard.margin] for standard in tested],
            numbers=[1, 2],
            **linked(report.standards.demonstration),
        )


def _efficiency(stated: float | None, figures: dict[str, Any]) -> str:
    before, after = figures["uncontrolled_lb_per_year"], figures["lb_per_year"]
    if before is None:
        return "Not determined" if stated is None else f"{stated:g}% of its calculated emissions"
    return (
        f"{amount(100 * (1 - after / before), 100)}% of its uncontrolled emissions" if before > after else ""
    )


def _monitoring(report: Writer) -> Iterator[Block]:
    source, standards = report.source, report.standards
    state_operating_day(report.builder, source)
    averaged = (
        "over each batch in a unit operation, §63.526(b), or by operating day for sorbent injection and "
        "for a continuous flow"
        if standards.snapshot.resin == "wsr"
        else "by operating day, §63.527(a)"
    )
    yield Text(
        text=f"Each parameter is measured at least every 15 minutes and averaged {averaged}. The operating "
        "day "
        f"begins at {source.day_starts:%H:%M} by the site's clock ({source.place.time_zone}), §63.527(a)(2). "
        "Excursions are reported quarterly, §63.528(a)."
    )
    yield from report.add(report.levels(), "No parameter is monitored.")
    for level in stack_tests.established(report.status.tests):
        yield Heading(text=f"{level.parameter} of {level.parameter.device}, in “{level.test}”")
        report.builder.state(
            "resin.level", level.parameter, level.parameter.device, established_in=level.test
        )
        steps = level.result.as_json()["trace"]
        if level.test.type == StackTest.Type.EPISODES:
            titles = (step["title"] for step in steps)
            yield Working(steps=steps, claims=claimed(report.builder.recipes(), titles, keeps_results=True))
        else:
            yield Working(steps=steps)
    if standards.has_wastewater:
        yield Text(text="Wastewater is monitored under 40 CFR part 414, subpart E, §63.526(a)(6) and (b)(6).")
    retests = [(point.name, test.name, due) for point, test, due in standards.retests()]
    for point, test, due in retests:
        report.builder.state("resin.test", point, test, repeat_by=due)
    yield from report.add(Listing("Tests to be repeated", "§63.525", ["Vent", "Test", "By"], retests))
