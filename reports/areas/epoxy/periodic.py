"""The quarterly report: the summary of §63.10(e)(3)(vi), and what §63.528(a) adds to it."""

from collections.abc import Iterator

from calculations.epoxy import summary
from calculations.figures import written
from calculations.years import long_date
from compliance.epoxy.models import ExcursionAccount, MonitorAudit, QuarterSummary, ResinPoint
from compliance.epoxy.models.sources import RESINS
from compliance.epoxy.requirements import production
from compliance.plant.models import ProcessUnit
from compliance.production.models import Recipe
from compliance.tenancy.current import current_organization
from reports.areas import totals
from reports.areas.epoxy import events, excursions
from reports.areas.epoxy.durations import DOWNTIME_CAUSES, Durations, in_hours
from reports.areas.epoxy.listings import Cell, Listing
from reports.areas.epoxy.writer import Writer
from reports.areas.monitoring import excursions as days
from reports.areas.monitoring import logs
from reports.builder import ReportBuilder, term_of, typed_in
from reports.snapshot import Block, Facts, Section, Sheet, Text, Total
from reports.subjects import Subject

ROUNDING_HOURS = 1
SUMMARY_TITLE = (
    "Summary Report—Gaseous and Opacity Excess Emission and Continuous Monitoring System Performance"
)
NOT_THE_TEMPLATE = (
    "This workbook is not EPA's template and cannot be uploaded to CEDRI. It holds the values that "
    "§63.528(a) and §63.10(e)(3)(vi) ask for, to be copied into EPA's electronic form."
)


def write(subject: Subject, builder: ReportBuilder) -> None:
    if not (report := Writer(subject, builder)).describe():
        return
    span = report.span
    quarter = QuarterSummary.objects.filter(source=report.source, period_end=span.end).first()
    builder.rely_on([quarter])
    durations = [Durations(device, span) for device in report.devices]
    blocks = [*_facts(report, quarter), *_limits(report), *_performance(report, quarter, durations)]
    builder.sections.append(Section(title=SUMMARY_TITLE, citation="§63.10(e)(3)(vi)", blocks=blocks))
    _add_up_the_logged_year(report)
    if quarter:
        _compare_the_operating_time(report, quarter, durations)
    entries = logs.Logs(report.devices, span)
    for device in report.devices:
        blocks = [*days.blocks(device, entries, builder), *logs.blocks(device, entries, builder)]
        builder.sections.append(Section(title=f"Monitoring of {device}", citation="§63.526", blocks=blocks))
    excursions.write(report, durations)
    events.write(report, quarter)
    builder.sheets += [*days.sheets(entries, builder), *logs.sheets(entries, builder)]


def _add_up_the_logged_year(report: Writer) -> None:
    """Support the summary's emission rate of the batches that were really made, where it gives one."""
    if not any(
        requirement.detail.startswith(production.AS_LOGGED) for requirement in report.builder.requirements
    ):
        return
    year = production.year_to(min(report.span.end, report.source.place.today()))
    batches = production.logged(report.source, year)
    recipes = Recipe.everything.filter(pk__in=batches).order_by("name", "pk")
    total = Total(
        title=f"Batches logged from {year}",
        method="The demonstration in force is worked out again with these as its recipes' batches a year.",
        headings=["Batches"],
        terms=[term_of(recipe, [batches[recipe.pk]]) for recipe in recipes],
    )
    report.builder.summary_totals.append(
        report.builder.add_up(total, str(report.source), production.AS_LOGGED)
    )


def _compare_the_operating_time(report: Writer, quarter: QuarterSummary, durations: list[Durations]) -> None:
    """A vent can stop while its source runs, so a difference is only for the official to look at."""
    continuous = {
        point.device_id
        for point in report.standards.snapshot.points
        if point.type == ResinPoint.Type.CONTINUOUS_VENT
    }
    for duration in durations:
        longer = duration.vented_hours - quarter.operating_hours
        if longer > ROUNDING_HOURS or (duration.device.pk in continuous and -longer > ROUNDING_HOURS):
            message = (
                f"The source operated for {written(quarter.operating_hours)} hours, but gas went to "
                f"{duration.device} for {written(duration.vented_hours)}. Check its non-operation."
            )
            report.builder.ask_to_review(message, quarter.get_absolute_url())


def _facts(report: Writer, quarter: QuarterSummary | None) -> Iterator[Block]:
    source, standards = report.source, report.standards
    units = ProcessUnit.objects.filter(source=source)
    described = "\n".join(": ".join(filter(None, (unit.name, unit.description))) for unit in units)
    hap = ", ".join(sorted(standards.demonstration.outputs["by_hap_lb_per_year"]))
    fact = report.builder.state(
        "resin.source",
        company=current_organization().name,
        resin=standards.snapshot.resin,
        hap=hap,
        process_units=described,
    )
    if quarter:
        fact.add(operating_hours=quarter.operating_hours, changes=quarter.changes)
    rows = [
        ("Company", current_organization().name),
        ("Address", "\n".join(filter(None, (source.site.name, source.site.address)))),
        ("Affected source", f"{source}: {RESINS[standards.snapshot.resin].lower()}"),
        ("HAP", hap or "Not on record"),
        ("Period begins", long_date(report.span.start)),
        ("Period ends", long_date(report.span.end)),
        ("Process units", described or "Not on record"),
        ("Operating time", f"{written(quarter.operating_hours)} hours" if quarter else "Not on record"),
        (
            "Changes in monitors, processes or controls",
            (quarter.changes or "None") if quarter else "Not on record",
        ),
    ]
    report.builder.sheets.append(
        Sheet(name="About", headings=["Item", "Value"], rows=[["Note", NOT_THE_TEMPLATE], *map(list, rows)])
    )
    yield Facts(rows=rows, record=typed_in(quarter) if quarter else None)


def _limits(report: Writer) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    for stretch in report.stretches:
        if (span := report.recorded(stretch.span)).length < 1:
            continue
        yield report.standards_table(stretch)
        rows += [
            [*span, standard.name, standard.citation, standard.result, report.state_of(standard, span).label]
            for standard in stretch.standards.in_force
        ]
    headings = ["From", "To", "Standard", "Paragraph", "Result", "Status"]
    report.builder.sheets += [Listing("Standards", "", headings, rows).sheet(), report.emissions().sheet()]
    yield from report.add(report.levels(), "No parameter is monitored.")
    audits = MonitorAudit.objects.filter(parameter__in=report.parameters, audited_on__lte=report.span.end)
    latest = {audit.parameter_id: audit for audit in audits.order_by("audited_on")}
    report.builder.rely_on(latest.values())
    rows = []
    for parameter in report.parameters:
        stated = report.builder.state("resin.monitor", parameter.device, parameter, listed=True)
        if audit := latest.get(parameter.pk):
            stated.add(manufacturer=audit.manufacturer, model=audit.model_number, audited_on=audit.audited_on)
            known = [audit.manufacturer, audit.model_number, long_date(audit.audited_on)]
        else:
            known = ["Not on record"] * 3
        rows.append([parameter.device.name, parameter.name, *known])
    headings = ["Device", "Parameter", "Manufacturer", "Model", "Last certified or audited"]
    yield from report.add(Listing("Monitoring equipment", "§63.10(e)(3)(vi)(F), (G)", headings, rows))


def _performance(
    report: Writer, quarter: QuarterSummary | None, durations: list[Durations]
) -> Iterator[Block]:
    hours = quarter.operating_hours if quarter else 0
    excess, downtime, full = list[list[Cell]](), list[list[Cell]](), False
    times = {duration.device: (duration.excess_times(), duration.downtimes()) for duration in durations}
    for of_device in durations:
        over, down = map(in_hours, times[of_device.device])
        percents = {}
        if hours:
            given = summary.Period(
                operating_hours=hours, excess_hours=sum(over.values()), downtime_hours=sum(down.values())
            )
            percents = summary.summary(given).outputs
            full |= percents["full_report"]
        fact = report.builder.state(
            "resin.durations",
            of_device.device,
            excess_percent=percents.get("excess_percent"),
            downtime_percent=percents.get("downtime_percent"),
        )
        fact.add(**{f"excess_hours_{cause}": spent for cause, spent in over.items()})
        fact.add(**{f"downtime_hours_{cause}": spent for cause, spent in down.items()})
        excess.append(
            [of_device.device.name, sum(over.values()), percents.get("excess_percent"), *over.values()]
        )
        downtime.append(
            [of_device.device.name, sum(down.values()), percents.get("downtime_percent"), *down.values()]
        )
    first = ["Device", "Total (h)", "Of operating time (%)"]
    tables = (
        ("Exceedances by cause", "I", ExcursionAccount.Cause.labels, excess, summary.EXCESS_PERCENT),
        ("Monitor downtime by cause", "J", DOWNTIME_CAUSES.values(), downtime, summary.DOWNTIME_PERCENT),
    )
    for number, (name, paragraph, causes, rows, threshold) in enumerate(tables):
        headings = [*first, *(f"{cause} (h)" for cause in causes)]
        listing = Listing(name, f"§63.10(e)(3)(vi)({paragraph})", headings, rows, {2: threshold})
        for table in report.add(listing):
            for device, own in times.items():
                total = totals.of_times(
                    device, f"{name} at {device}", dict(zip(causes, own[number].values(), strict=True))
                )
                table.totals.append(report.builder.add_up(total, device.name))
            yield table
    awaiting = [duration for duration in durations if duration.unloaded_days]
    for of_device in awaiting:
        yield Text(
            text=f"The readings of {of_device.device} have not all been loaded for "
            f"{of_device.unloaded_days}. The totals leave that time out, so they may be too low."
        )
    if durations and not (awaiting or any(row[1] for row in downtime)):
        text = "No monitor is on record as inoperative, repaired or adjusted while gas flowed."
        yield Text(text=text, tone="statement")
    if full:
        yield Text(
            text="Exceedances reach 1%, or downtime 5%, of the operating time, so §63.10(e)(3)(viii) asks "
            "for the full report that follows."
        )
