"""§63.528(a)(3), (5) and (6), and wastewater: what a quarterly report says apart from monitoring."""

from collections.abc import Iterator

from calculations import units
from calculations.years import long_date
from compliance.epoxy.models import AtmosphericRelease, CoolingWaterLeak, QuarterSummary
from compliance.epoxy.requirements.quarters import PART_414
from reports.areas.entries import counted, logged
from reports.areas.epoxy.listings import Cell, Listing, started
from reports.areas.epoxy.writer import Writer
from reports.snapshot import Block, Facts, Section, Text


def write(report: Writer, quarter: QuarterSummary | None) -> None:
    for title, citation, blocks in (
        ("Wastewater", "§63.526(a)(6), (b)(6)", _wastewater(report, quarter)),
        ("Points that are no longer de minimis", "§63.528(a)(3)", _de_minimis(report)),
        ("Pressure releases", "§63.528(a)(5)", _releases(report)),
        ("Heat exchange systems", "§63.528(a)(6)", _leaks(report, quarter)),
    ):
        if written := list(blocks):
            report.builder.sections.append(Section(title=title, citation=citation, blocks=written))


def _wastewater(report: Writer, quarter: QuarterSummary | None) -> Iterator[Block]:
    if quarter and quarter.wastewater:
        met, details = quarter.wastewater == QuarterSummary.Wastewater.MET, quarter.wastewater_details
        report.builder.state("resin.wastewater", met=met, not_met=not met, details=details)
        if met:
            yield Text(text=f"The source was in compliance with {PART_414}. {details}".strip())
        else:
            text = f"The source was found out of compliance with {PART_414}, and so with subpart W."
            yield Text(text=f"{text}\n{details}", tone="exception")
    elif any(in_force.has_wastewater and in_force.limits_emissions for _, in_force in report.stretches):
        report.builder.state("resin.wastewater", unknown=True)
        yield Text(text=f"Whether the source complied with {PART_414} is not on record.")


def _de_minimis(report: Writer) -> Iterator[Block]:
    rises = [rise for rise in report.status.rises if rise.is_reported and report.span.holds(rise.known_on)]
    rows: list[list[Cell]] = []
    for rise in rises:
        report.builder.activities.append(f"{rise.name} ceased to be de minimis on {long_date(rise.on)}.")
        if rise.account:  # Without the description, this is not the report that is owed.
            report.builder.meets.append(rise.key)
            report.builder.rely_on([rise.account])
        described = rise.account.description if rise.account else "Not on record"
        stated = report.builder.state(
            "resin.de_minimis", rise.name, rise.on, description=rise.account and rise.account.description
        )
        stated.add(before_lb_per_year=rise.before_lb, after_lb_per_year=rise.after_lb)
        rows.append([rise.name, rise.on, described, rise.before_lb, rise.after_lb])
    headings = ["Point", "Changed on", "Process change", "Before (lb/yr)", "After (lb/yr)"]
    yield from report.add(Listing("De minimis changes", "", headings, rows, {3: 1, 4: 1}))
    for rise in rises:
        steps = [step for step in rise.demonstration.trace if step.get("key") == f"point:{rise.point_id}"]
        yield from report.working(rise.demonstration, steps)


def _releases(report: Writer) -> Iterator[Block]:
    zone, amended_on = report.source.place.zone, report.standards.snapshot.amended_on
    if not report.standards.amended:
        return
    logs = logged(
        AtmosphericRelease, report.span, zone, source=report.source, type=AtmosphericRelease.Type.PRESSURE
    )
    releases = [release for release in logs if release.ended.astimezone(zone).date() >= amended_on]
    report.builder.rely_on(releases)
    if releases:
        report.builder.activities.append(
            f"There {'was' if len(releases) == 1 else 'were'} {counted(len(releases), 'pressure release')} "
            "to the atmosphere."
        )
    report.builder.state("resin.source", pressure_releases=len(releases) or None)
    rows: list[list[Cell]] = []
    for release in releases:
        named = release.opening, *started(release.started.astimezone(zone))
        minutes = (release.seconds[1] - release.seconds[0]) / 60
        for hap in release.released.select_related("chemical"):
            name, pounds = hap.chemical.name, units.MASS.from_base(hap.quantity, "lb")
            report.builder.state("resin.release", *named, name, minutes=minutes, released_lb=pounds)
            rows.append([*named, minutes, name, pounds])
    headings = ["Relief device", "Start date", "Start time", "Duration (min)", "HAP", "Released (lb)"]
    yield from report.add(Listing("Pressure releases", "", headings, rows), "None is on record.")


def _leaks(report: Writer, quarter: QuarterSummary | None) -> Iterator[Block]:
    if not report.standards.amended:
        return
    span = report.span
    at_source = CoolingWaterLeak.objects.filter(source=report.source, detected_on__lte=span.end)
    leaks = list(at_source.exclude(repaired_on__lt=span.start).order_by("detected_on", "pk"))
    report.builder.rely_on(leaks)
    if quarter and quarter.heat_exchange_systems is not None:
        leaking = len({leak.system.casefold() for leak in leaks if span.holds(leak.detected_on)})
        counts = [("Systems monitored", quarter.heat_exchange_systems), ("Systems found leaking", leaking)]
        report.builder.state(
            "resin.source", heat_exchange_systems=quarter.heat_exchange_systems, systems_leaking=leaking
        )
        report.builder.sheets.append(Listing("Heat exchange systems", "", ["Item", "Number"], counts).sheet())
        yield Facts(rows=[(label, str(count)) for label, count in counts])
    else:
        yield Text(text="The number of heat exchange systems monitored is not on record.")
    rows = [_leak(report, leak) for leak in leaks]
    headings = ["System", "Detected", "Result", "Traced", "Repair", "Delay of repair"]
    yield from report.add(
        Listing("Cooling water leaks", "§63.104(f)(2)", headings, rows), "No leak is on record."
    )


def _leak(report: Writer, leak: CoolingWaterLeak) -> list[Cell]:
    """A leak's row, as things stood at the end of the period."""

    traced, repaired, delayed = (
        day if day and day <= report.span.end else None
        for day in (leak.traced_on, leak.repaired_on, leak.delayed_on)
    )
    stated = report.builder.state(
        "resin.leak", leak.system, leak.detected_on, listed=True, measured=leak.measured, traced_on=traced
    )
    stated.add(
        repaired_on=repaired,
        remeasured=repaired and leak.remeasured,
        delayed_on=delayed,
        delay=delayed and leak.delay,
    )
    repair = f"Repaired {long_date(repaired)}: {leak.remeasured}" if repaired else "Not repaired"
    if delayed and leak.expected_on and not repaired:
        stated.add(expected_on=leak.expected_on)
        repair += f"; expected {long_date(leak.expected_on)}"
    report.builder.activities.append(f"{leak.system} had a leak, detected on {long_date(leak.detected_on)}.")
    return [
        leak.system,
        leak.detected_on,
        leak.measured,
        traced and long_date(traced),
        repair,
        delayed and f"From {long_date(delayed)}. {leak.delay}",
    ]
