"""§63.11985(b): the semiannual compliance report."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from calculations import intervals
from calculations.figures import written
from calculations.years import Span, common, long_date
from compliance.control.gas_sources import Timing, feeds_of
from compliance.control.models import ControlDevice
from compliance.monitoring.models import DeviceDay, ExcludedPeriod, Malfunction, MonitorOutage
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import monitored_days
from compliance.monitoring.venting import Venting, longest, overlapping
from compliance.production.models import Batch
from compliance.pvc import loads, validity
from compliance.pvc.loads import rate
from compliance.pvc.models import Discharge, OperatingChange
from compliance.records import display
from compliance.records.current import current
from reports.areas import totals
from reports.areas.entries import TIMES, logged, seconds_of, state_entry, times
from reports.areas.monitoring import excursions, logs
from reports.areas.pvc import adsorbers
from reports.areas.pvc.stand_alone import discharge
from reports.areas.pvc.writer import Writer, writes
from reports.builder import claimed, term_of
from reports.facts.values import remark
from reports.snapshot import Block, Facts, Heading, Section, Table, Text, Total

MOST_IN_A_SECTION = 40
"""A longer log of batches is an appendix."""
FAILURE = "§63.11890(d)(1)"


@writes
def write(report: Writer) -> Iterator[Section]:
    records, span, builder = report.records, report.subject.span, report.builder
    devices = records.in_use(span)
    report.cover(records.routes_during(span))
    report.ask_to_review(devices)
    entries = logs.Logs(devices, span)
    for device in devices:
        blocks = [
            *report.elections(device, span),
            *excursions.blocks(device, entries, builder),
            *_summary(report, device, entries.days[device]),
            *_batch_log(report, device),
            *_periods(report, device),
            *logs.blocks(device, entries, builder),
            *adsorbers.blocks(report, device),
        ]
        yield Section(title=f"Monitoring of {device}", citation="§63.11985(b)(4) and (5)", blocks=blocks)
    builder.sheets += [*excursions.sheets(entries, builder), *logs.sheets(entries, builder)]
    yield Section(title="Performance tests", citation="§63.11925(e)(4)(i)", blocks=list(_tests(report)))
    yield Section(
        title="Operating scenarios and process changes",
        citation="§63.11985(b)(4)(ii) and (iii)",
        blocks=list(_changes(report, devices)),
    )
    yield Section(
        title="Discharges to the atmosphere", citation="§63.11985(b)(10)", blocks=list(_discharges(report))
    )
    yield Section(title="Other failures to meet a standard", citation=FAILURE, blocks=list(_failures(report)))


def _summary(report: Writer, device: ControlDevice, days: list[DeviceDay]) -> Iterator[Block]:
    """Durations as shares of the operating time, §63.10(e)(3)(vi)."""
    if not (operating := sum(day.vented_minutes for day in days)):
        return
    venting = Venting(device, common(report.subject.span, monitored_days(device)))
    outages = [
        outage.seconds for outage in overlapping(MonitorOutage.objects.filter(device=device), venting.seconds)
    ]

    def spans(key: str) -> list[intervals.Interval]:
        own = ((venting.days.start(day.day), result) for day in days for result in day.results)
        times = [(start + 60 * a, start + 60 * b) for start, result in own for a, b in result.get(key, ())]
        return intervals.overlap(times, [venting.seconds])  # An operating block may begin in the last period.

    flow = intervals.overlap(venting.vented, [venting.seconds])
    times = {
        "With flow": flow,
        "Past an operating limit": intervals.union(spans("flow_minutes")),
        "Without data": intervals.union([*spans("gap_minutes"), *intervals.overlap(flow, outages)]),
    }
    _, past, down = (intervals.length(own) / 60 for own in times.values())
    report.builder.state("pvc.device", device, minutes_past_a_limit=past, minutes_without_data=down)
    durations = {"Past an operating limit": past, "A monitor was down, or collected no data": down}
    yield Table(
        caption=f"Summary of the {lasting(operating)} with flow",
        citation="§63.10(e)(3)(vi)",
        headings=["Condition", "Duration", "Share of that time"],
        rows=[
            [name, lasting(minutes), f"{written(100 * minutes / operating, [1, 5], 2)}%"]
            for name, minutes in durations.items()
        ],
        numbers=[1, 2],
        totals=[report.builder.add_up(totals.of_times(device, f"Durations at {device}", times))],
    )


def _periods(report: Writer, device: ControlDevice) -> Iterator[Block]:
    """The limits apply at all times, so only a time with no flow leaves the averages."""
    if periods := logged(ExcludedPeriod, report.subject.span, device.place.zone, device=device):
        logs.state_periods(device, periods, report.builder)
        report.builder.rely_on(periods)
        yield Table(
            caption="Non-operation, start-ups, shutdowns and malfunctions",
            citation="§63.11890(a)",
            headings=[*TIMES, "Kind", "Readings", "Reason"],
            rows=[
                [
                    *times(period, seconds_of(report.subject.span, device.place.zone)),
                    period.get_kind_display(),
                    "Left out" if period.kind == ExcludedPeriod.Kind.NON_OPERATION else "Averaged",
                    period.reason,
                ]
                for period in periods
            ],
        )


def _batch_log(report: Writer, device: ControlDevice) -> Iterator[Block]:
    """The batches that vented on each day with a deviation."""
    judged = DeviceDay.objects.filter(device=device, day__range=report.subject.span)
    if not (days := list(judged.filter(verdict=DeviceDay.Verdict.EXCURSION).values_list("day", flat=True))):
        return
    venting = Venting(device, Span(days[0], days[-1]))
    timings = [feed for feed in feeds_of(device) if isinstance(feed, Timing)]
    log = Batch.objects.filter(
        recipe__in={timing.recipe_id for timing in timings},
        started__range=(
            venting.days.local(venting.seconds[0]) - longest(timings),
            venting.days.local(venting.seconds[1]),
        ),
    )
    named = defaultdict(list)
    for batch in log.select_related("recipe", "unit_operation").order_by("started", "pk"):
        named[batch.name.casefold()].append(batch)
    vented: dict[tuple[date, Batch], None] = {}
    for episode in venting.episodes:  # A recorded period of venting names its batch, but no recipe.
        start, end = episode.span
        own = Span(venting.days.day_containing(start), venting.days.day_containing(max(start, end - 1)))
        began = start - 60 * ((episode.timing.starts_after or 0) if episode.timing else 0)
        for batch in _last_uses(named[episode.batch.casefold()], began):
            if episode.timing is None or episode.timing.is_of(batch.recipe_id, batch.unit_operation_id):
                vented |= {(day, batch): None for day in own.days() if day in days}
    rows = [
        [
            long_date(day),
            batch.name,
            batch.unit_operation.name,
            batch.recipe.name,
            display.moment(batch.started, device.place.zone),
        ]
        for day, batch in sorted(vented, key=lambda dated_batch: dated_batch[0])
    ]
    if not rows:
        return
    for day, batch in vented:
        report.builder.state(
            "pvc.batch", day, batch, batch.unit_operation, recipe=batch.recipe, started=batch.started
        )
    headings = ["Day of the deviation", "Batch", "Unit operation", "Recipe", "Started"]
    claims = claimed(batch.recipe_id for _, batch in vented)
    scenarios = (profile for profile, _ in report.records.profiles_during(Span(days[0], days[-1]), device))
    if names := "; ".join(scenario.name for scenario in scenarios if any(map(scenario.serves_on, days))):
        report.builder.state("pvc.device", device, operating_scenarios=names)
        yield Facts(rows=[("Operating scenarios on those days", names)])
    caption, citation = "Batches that vented on the days of deviations", "§63.11985(b)(4)(i)(E)"
    table = Table(caption=caption, citation=citation, headings=headings, rows=rows, claims=claims)
    if len(rows) > MOST_IN_A_SECTION:
        title = f"Batch log of {device}"
        report.builder.appendices.append(Section(title=title, blocks=[table]))
        yield Text(text=f"The {len(rows):,} batches of those days are in the appendix “{title}”.")
    else:
        yield table


def _tests(report: Writer) -> Iterator[Block]:
    span = report.subject.span
    for result in reversed(report.records.completed(span.end)):
        if span.holds(result.test.days.end):
            state = validity.overall_state(report.records, result)
            completed = f"“{result.test}” of {result.test.device} was completed."
            report.builder.activities.append(f"{completed} Emission limits: {state.label.lower()}.")
            yield from report.test(result)


def _changes(report: Writer, devices: list[ControlDevice]) -> Iterator[Block]:
    records, span, builder = report.records, report.subject.span, report.builder
    changes = current(OperatingChange, source=report.subject.source, starts_on__range=span)
    for change in reversed(changes):
        builder.activities.append(
            f"{change.get_type_display()} from {long_date(change.starts_on)}: {change}."
        )
        yield Heading(text=change.name)
        names = "type", "starts_on", "description", "verification", "profile"
        yield Facts(rows=report.facts(builder.state("pvc.change", change), change, *names))
    if not changes:
        yield Text(text="No new operating scenario and no process change is on record.")
    recorded = Span(max(span.start, records.source.records_start), span.end)
    named = {change.profile_id for change in changes}
    for device in devices:
        for profile, result in records.profiles_during(span, device):
            since = max(span.start, report.subject.source.compliance_date)
            is_new = (
                result and since <= result.effective_on <= span.end and result.effective_on > device.first_day
            )
            if is_new and profile.pk not in named:
                message = f"The profile “{profile}” is new or revised, and no operating change names it."
                builder.ask_to_review(message, profile.get_absolute_url())
                builder.state("pvc.profile", profile, device, new_or_revised=True)
                builder.activities.append(f"The emission profile “{profile}” of {device} is new or revised.")
            if is_new or profile.pk in named:
                yield from report.profile(profile, result)
        if peak := loads.logged_peak(records, device, recorded):
            load, profiled = peak.load_kg_per_h, peak.profiled_kg_per_h
            text = (
                f"The logged batches give {device} a highest load of {rate(load, device.place, profiled)}, "
                "in the "
                f"hour from {peak.starts}; its highest profile gives {rate(profiled, device.place, load)}."
            )
            builder.state(
                "pvc.peak",
                device,
                load_kg_per_h=load,
                hour_starts=remark(peak.starts),
                profile_kg_per_h=profiled,
            )
            yield Heading(text=f"Batches made, against the profile of {device}")
            yield Text(text=text, totals=[builder.add_up(_loads_of(peak, device))])
        if untimed := loads.left_out_of_the_peak(records, device, recorded):
            builder.ask_to_review(untimed, device.get_absolute_url())
            yield Text(text=untimed)
        for parameter in records.parameters_of(device):
            for level in (level for level in parameter.levels_during(span) if span.holds(level.effective_on)):
                builder.activities.append(
                    f"{parameter} of {device} has a new operating limit: {level.stated}."
                )
                yield from report.level(level)
    for request in records.requests:
        if span.holds(request.requested_on) or span.holds(request.approved_on or date.min):
            yield from report.request(request)


def _loads_of(peak: loads.Peak, device: ControlDevice) -> Total:
    terms = [term_of(load.record, [load.kg_per_h], load.name) for load in peak.loads()]
    profiled = written(peak.profiled_kg_per_h)
    method = f"Each batch has the episodes of the highest profile, whose own load is {profiled} kg/h."
    title = f"Load to {device} in the hour from {peak.starts}"
    return Total(title=title, method=method, headings=["Load (kg/h)"], terms=terms)


def _discharges(report: Writer) -> Iterator[Block]:
    source = report.subject.source
    if found := logged(Discharge, report.subject.span, source.place.zone, source=source):
        yield from (block for release in found for block in discharge(report, release))
    else:
        yield Text(text="None is on record.")


def _failures(report: Writer) -> Iterator[Block]:
    source = report.subject.source
    if failures := logged(Malfunction, report.subject.span, source.place.zone, source=source):
        for failure in failures:
            stated = state_entry(report.builder, "malfunction", None, failure, equipment=failure.equipment)
            stated.add(standard=failure.standard, corrective_action=failure.corrective_action)
        report.builder.rely_on(failures)
        period = seconds_of(report.subject.span, source.place.zone)
        yield Table(
            caption="Failures on record",
            headings=[*TIMES, "Equipment", "Standard not met", "Corrective action"],
            rows=[
                [*times(failure, period), failure.equipment, failure.standard, failure.corrective_action]
                for failure in failures
            ],
        )


def _last_uses(namesakes: list[Batch], at: float) -> list[Batch]:
    """Each unit operation's last batch to start by a moment, or else its first. They come in time order."""
    last: dict[int, Batch] = {}
    for batch in namesakes:
        if batch.unit_operation_id not in last or batch.started.timestamp() <= at + 1:
            last[batch.unit_operation_id] = batch
    return list(last.values())
