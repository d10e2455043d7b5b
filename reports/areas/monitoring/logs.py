"""A device's logs: its bypass, its pilot flame or carbon bed, and the times left out of its averages."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from calculations import intervals
from calculations.days import Days
from calculations.years import Span, common, long_date
from compliance.control.models import ControlDevice
from compliance.jobs import queue
from compliance.monitoring import deadlines, operating_requirements
from compliance.monitoring.device_logs import DeviceLogs
from compliance.monitoring.features import (
    DailyAverages,
    Monitoring,
    PilotFlames,
    Regenerations,
)
from compliance.monitoring.models import (
    BypassEvent,
    CanisterExchange,
    ExcludedPeriod,
    Malfunction,
    MonitorOutage,
    PilotOutage,
    RegenerationCycle,
    RequirementLapse,
)
from compliance.monitoring.models.logs import REGENERATION, Timed, lasting
from compliance.monitoring.requirements import KEYS, bypasses, of_devices, regenerations
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import latest_day
from reports.areas import totals
from reports.areas.entries import TIMES, counted, state_entry, times
from reports.builder import ReportBuilder, term_of
from reports.facts.stating import field_value
from reports.facts.values import remark
from reports.snapshot import Block, Facts, Sheet, Table, Text, Total


class Logs(DeviceLogs):
    """A reporting period's entries, with all its days' averages."""

    reads_every_average = True

    @cached_property
    def recalculating(self) -> list[ControlDevice]:
        jobs = queue.unfinished(self.devices)
        return [device for device in self.devices if queue.subject_of(device) in jobs]

    def is_under_the_rule(self, device: ControlDevice) -> bool:
        """A device that only a permit needs throughout the period has no place in the rule's reports."""
        return bool(Days(self.span) & self.under_the_rule(device))

    def minutes_of(self, entries: Iterable[Timed]) -> float:
        """The minutes that some entries cover within the period."""
        return intervals.length(intervals.overlap([self.seconds], (entry.seconds for entry in entries))) / 60

    def include_requirements(self, device: ControlDevice, builder: ReportBuilder) -> None:
        """A report that gives a device's monitoring states its continuing requirements too."""
        if not any(requirement.key in KEYS for requirement in builder.requirements_of(device)):
            reached = Span(device.source.records_start, latest_day(device.source))
            builder.include(of_devices([device], common(self.span, reached), self.span.end))


def blocks(device: ControlDevice, logs: Logs, builder: ReportBuilder) -> Iterator[Block]:
    if not logs.is_under_the_rule(device):
        return
    cites = device.regulation[Monitoring].citations
    logs.include_requirements(device, builder)
    yield from _outages(device, logs, builder)
    if device.operating_requirement:
        yield _requirement(device, logs, builder)
    if device.regulation.has(DailyAverages):
        _unclassed(device, logs, builder, cites.left_out)
    flames, cycles = device.regulation.get(PilotFlames), device.regulation.get(Regenerations)
    for log, citation in (
        (_excluded, cites.left_out),
        (_bypass, cites.bypass),
        (_seals, cites.seals),
        (_pilot_flame, flames and flames.citation),
        (_regenerations, cycles and cycles.citation),
    ):
        if citation:
            yield from log(device, logs, builder, citation)


def _outages(device: ControlDevice, logs: Logs, builder: ReportBuilder) -> Iterator[Block]:
    if outages := logs.of(device, MonitorOutage):
        number, total = counted(len(outages), "monitor outage"), lasting(logs.minutes_of(outages))
        opens = builder.add_up(totals.of_entries(f"Monitor outages of {device}", outages, logs.seconds))
        yield Text(text=f"The records show {number}, of {total} in all within the period.", totals=[opens])


def _requirement(device: ControlDevice, logs: Logs, builder: ReportBuilder) -> Block:
    """The operating requirement of a monitoring plan. Its lapses are listed among the excursions."""
    stated = builder.state("monitoring", device)
    rows = stated.fields(device, "operating_requirement")
    builder.rely_on(logs.of(device, RequirementLapse))
    if device.service_life_days:
        own = CanisterExchange.objects.filter(device=device, exchanged_on__range=logs.span)
        builder.rely_on(exchanges := list(own.order_by("exchanged_on")))
        days = "; ".join(
            long_date(exchange.exchanged_on)
            + (f", for {life} days" if (life := exchange.service_life_days) else "")
            for exchange in exchanges
        )
        fitted = [
            canister
            for canister in operating_requirements.canisters(device)
            if canister.fitted <= logs.span.start
        ]
        life = fitted[-1].life_days if fitted else device.service_life_days
        stated.add(service_life_days=life)
        for exchange in exchanges:
            fact = builder.state("monitoring.canister", device, exchange.exchanged_on)
            fact.add(exchanged=True, service_life_days=exchange.service_life_days)
        rows.append(("Service life of the period's first canister", f"{life} days"))
        rows.append(("Canister exchanged on", days or "No day of the period"))
    return Facts(rows=rows)


def _excluded(device: ControlDevice, logs: Logs, builder: ReportBuilder, citation: str) -> Iterator[Block]:
    if periods := logs.of(device, ExcludedPeriod):
        builder.rely_on(periods)
        state_periods(device, periods, builder)
        yield Table(
            caption="Periods left out of averages",
            citation=citation,
            headings=[*TIMES, "Kind", "Reason"],
            rows=[
                [*times(period, logs.seconds), period.get_kind_display(), _explained(period)]
                for period in periods
            ],
        )


def _explained(period: ExcludedPeriod) -> str:
    measures = period.minimizing_actions and f"Measures to minimize emissions: {period.minimizing_actions}"
    return "\n".join(filter(None, (period.reason, measures)))


def state_periods(device: ControlDevice, periods: Sequence[ExcludedPeriod], builder: ReportBuilder) -> None:
    for period in periods:
        stated = state_entry(builder, "monitoring.period", device, period)
        stated.add(kind=field_value(period, "kind"), reason=_explained(period))


def _unclassed(device: ControlDevice, logs: Logs, builder: ReportBuilder, citation: str) -> None:
    """§63.1326(e)(2)(ii) takes a malfunction's readings out, but not every failure is a malfunction."""
    if failures := logs.of(device, Malfunction):
        venting = logs.venting(device)
        averaged = intervals.without(venting.batch, venting.upsets)
        if unclassed := [failure for failure in failures if intervals.overlap([failure.seconds], averaged)]:
            message = (
                f"The batch averages of {device} include readings from {counted(len(unclassed), 'failure')}. "
                f"If one was a malfunction as §63.2 defines it, log it as an excluded period too, {citation}."
            )
            builder.ask_to_review(message, unclassed[0].get_absolute_url())


def _bypass(device: ControlDevice, logs: Logs, builder: ReportBuilder, citation: str) -> Iterator[Block]:
    if events := logs.of(device, BypassEvent):
        for event in events:
            stated = state_entry(builder, "bypass.event", device, event)
            stated.add(kind=field_value(event, "kind"), description=event.description)
        builder.rely_on(events)
        if others := [event for event in events if event.kind not in bypasses.FAILURES]:
            kinds = "; ".join(dict.fromkeys(event.get_kind_display().lower() for event in others))
            builder.activities.append(
                f"The bypass log of {device} has entries to report, {citation}: {kinds}."
            )
        yield Table(
            caption="Bypass events",
            citation=citation,
            headings=[*TIMES, "Event", "Description"],
            rows=[
                [*times(event, logs.seconds), event.get_kind_display(), event.description] for event in events
            ],
        )
    elif device.bypass != ControlDevice.Bypass.NONE:
        builder.state("monitoring", device, no_bypass_event=True)
        yield Text(text=f"Its log of bypass events has no entry, {citation}.")


def _seals(device: ControlDevice, logs: Logs, builder: ReportBuilder, citation: str) -> Iterator[Block]:
    inspections = [own for own in logs.inspections_of(device) if logs.span.holds(own.inspected_on)]
    stated = builder.state(
        "monitoring", device, seal_inspected_on=[inspection.inspected_on for inspection in inspections]
    )
    if faulty := [inspection for inspection in inspections if not inspection.intact]:
        builder.rely_on(faulty)
        for inspection in faulty:
            builder.state(
                "bypass.seal",
                device,
                inspection.inspected_on,
                not_intact=True,
                description=inspection.description,
            )
        yield Table(
            caption="Inspections that found the seal broken or the valve moved",
            citation=citation,
            headings=["Inspected", "What was found"],
            rows=[[long_date(inspection.inspected_on), inspection.description] for inspection in faulty],
        )
    if months := [month.start for month in deadlines.uninspected_months(device, logs.span)]:
        stated.add(seal_not_inspected_in=[f"{month:%Y-%m}" for month in months])
        missed = ", ".join(f"{month:%B %Y}" for month in months)
        text = f"No inspection of the bypass seal of {device} is on record for {missed}, {citation}."
        yield Text(text=text)
    if inspections:
        yield Text(
            text=f"The seal was inspected on {'; '.join(long_date(e.inspected_on) for e in inspections)}."
        )


def _pilot_flame(device: ControlDevice, logs: Logs, builder: ReportBuilder, citation: str) -> Iterator[Block]:
    if device.type != ControlDevice.Type.FLARE:
        return
    if not (outages := logs.of(device, PilotOutage)):
        builder.state("monitoring", device, no_pilot_outage=True)
        yield Text(text="No time without a pilot flame is on record.")
        return
    builder.rely_on(outages)
    builder.activities.append(f"{device} had {counted(len(outages), 'period')} without a pilot flame.")
    vented = intervals.overlap([logs.seconds], logs.venting(device).vented)
    minutes = {
        outage: intervals.length(intervals.overlap([outage.seconds], vented)) / 60 for outage in outages
    }
    for outage in outages:
        stated = state_entry(builder, "device.pilot_outage", device, outage)
        stated.add(minutes_vented=minutes[outage], description=outage.description)
    yield Table(
        caption="Periods without a pilot flame",
        citation=citation,
        headings=[*TIMES, "Venting on record in it", "Description"],
        rows=[
            [*times(outage, logs.seconds), lasting(minutes[outage]), outage.description] for outage in outages
        ],
    )


def _regenerations(
    device: ControlDevice, logs: Logs, builder: ReportBuilder, citation: str
) -> Iterator[Block]:
    """A cycle belongs to the period in which it ends."""
    if not (parameters := logs.regeneration_parameters_of(device)):
        return
    cycles = [cycle for cycle in logs.of(device, RegenerationCycle) if cycle.seconds[1] <= logs.seconds[1]]
    faulty = {cycle: found for cycle in cycles if (found := list(regenerations.faults(cycle, parameters)))}
    builder.state("monitoring", device, regeneration_cycles=len(cycles))
    unsettled = sum(any(fault.state.is_open for fault in faults) for faults in faulty.values())
    terms = [
        term_of(cycle, [1, any(fault.state.is_open for fault in faulty.get(cycle, ()))]) for cycle in cycles
    ]
    total = Total(
        title=f"Regenerations of {device}", headings=["Cycles", "Not met or undetermined"], terms=terms
    )
    text = f"Regeneration cycles on record: {len(cycles)}; not met or undetermined: {unsettled}."
    yield Text(text=text, totals=[builder.add_up(total)])
    rows = []
    for cycle, faults in faulty.items():
        details = " ".join(fault.detail for fault in faults)
        finding = remark(details, own=map(str, parameters))
        state_entry(builder, "monitoring.regeneration", device, cycle, finding=finding)
        state = min((fault.state for fault in faults), key=lambda state: state.rank)
        rows.append([*times(cycle), state.label, details])
    if rows:
        yield Table(
            caption="Regeneration cycles that are not met or undetermined"
            if unsettled == len(rows)
            else "Regeneration cycles that are past an operating limit or undetermined",
            citation=citation,
            headings=[*TIMES, "Status", "What was found"],
            rows=rows,
        )


def sheets(logs: Logs, builder: ReportBuilder) -> Iterator[Sheet]:
    for topic, model, fields in (
        ("monitoring.outage_rows", MonitorOutage, ("parameter", "kind", "description")),
        ("monitoring.regeneration_rows", RegenerationCycle, REGENERATION),
    ):
        kind = kind_of(model)
        rows = [
            [
                device.name,
                *(
                    at.astimezone(device.place.zone).replace(tzinfo=None).isoformat()
                    for at in (event.started, event.ended)
                ),
                logs.minutes_of([event])
                if model is MonitorOutage
                else intervals.length([event.seconds]) / 60,
                *(_cell(getattr(event, name)) for name in fields),
            ]
            for device in logs.devices
            for event in logs.of(device, model)
            if logs.is_under_the_rule(device)
        ]
        if rows:
            own = [str(kind.field(name).verbose_name).capitalize() for name in fields]
            duration = "Duration within the period (min)" if model is MonitorOutage else "Duration (min)"
            headings = ["Device", "Started", "Ended", duration, *own]
            sheet = Sheet(name=kind.plural.capitalize(), headings=headings, rows=rows, dates=[1, 2])
            yield builder.state_rows(topic, sheet, rows)


def _cell(value: object) -> str | float | None:
    return value if value is None or isinstance(value, float) else str(value)
