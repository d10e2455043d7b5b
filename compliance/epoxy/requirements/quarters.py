"""§63.10(e)(3)(vi) and §63.526(a)(6): what each quarterly report must state, and no log holds."""

from collections.abc import Iterator
from functools import partial
from itertools import takewhile

from calculations.days import Days
from calculations.years import Span
from compliance.epoxy.models import MonitorAudit, QuarterSummary
from compliance.epoxy.source_records import SourceRecords, records_of
from compliance.plant.models import Source
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

PART_414 = "40 CFR part 414, subpart E"
SUMMARY = RequirementName("quarter_summary", "Quarter summary", "§63.10(e)(3)(vi)")
WASTEWATER = RequirementName("wastewater", "Wastewater under part 414, subpart E", "§63.526(a)(6), (b)(6)")
AUDITS = RequirementName(
    "monitor_audits", "Make, model and audit of each monitor", "§63.10(e)(3)(vi)(F), (G)"
)


def periods_of(scope: Scope) -> list[Span]:
    """The whole of each reporting period that reaches into the scope."""
    periods = (period.span for period in scope.source.schedule.periods_from(scope.span.start))
    return list(takewhile(lambda period: period.start <= scope.span.end, periods))


def _lacking(source: Source, period: Span) -> State:
    """What a period's report needs is not due until the period has ended."""
    return State.UNDETERMINED if period.end < source.place.today() else State.NOT_YET_DUE


def quarter_summaries(scope: Scope) -> Iterator[Requirement]:
    records = records_of(scope.source)
    summaries = {
        summary.period_end: summary for summary in QuarterSummary.objects.filter(source=scope.source)
    }
    for period in periods_of(scope):
        if days := records.limited_days(period):
            yield _summary(records, period, days, summaries.get(period.end))
            yield from _wastewater(records, period, days, summaries.get(period.end))


def _completing(label: str, source: Source, period: Span, summary: QuarterSummary | None) -> Remedy:
    if summary:
        return Remedy.edit(label, summary)
    return Remedy.add(label, QuarterSummary, source=source, period_end=period.end)


def _summary(records: SourceRecords, period: Span, days: Days, summary: QuarterSummary | None) -> Requirement:
    source = records.source
    requirement = partial(SUMMARY.of, source, days)
    if not summary:
        detail = "The source's operating time, and its changes in the period, are not on record."
        remedy = _completing("Add the quarter summary", source, period, summary)
        return requirement(_lacking(source, period), detail, remedy)
    if summary.heat_exchange_systems is None and records.amended_days(period):
        detail = "The number of heat exchange systems monitored is not on record, §63.528(a)(6)."
        remedy = Remedy.edit("Enter that number in the quarter summary", summary)
        return requirement(_lacking(source, period), detail, remedy, [summary])
    return requirement(State.MET, "The operating time and the changes are on record.", evidence=[summary])


def _wastewater(
    records: SourceRecords, period: Span, days: Days, summary: QuarterSummary | None
) -> Iterator[Requirement]:
    source, requirement = records.source, partial(WASTEWATER.of, records.source)
    drained = days & Days(
        *(stretch.span for stretch in records.stretches(period) if stretch.standards.has_wastewater)
    )
    if summary and summary.wastewater == QuarterSummary.Wastewater.NOT_MET:
        detail = f"In this period the source was found out of compliance with {PART_414}."
        yield requirement(days, State.NOT_MET, detail, evidence=[summary])
    elif not drained:
        return
    elif summary and summary.wastewater and period.end < source.place.today():
        detail = f"The quarter summary states that the source complied with {PART_414}."
        yield requirement(drained, State.MET, detail, evidence=[summary])
    elif _lacking(source, period) is State.NOT_YET_DUE:
        yield requirement(drained, State.NOT_YET_DUE, "The quarter summary states this once the period ends.")
    else:
        remedy = _completing("State it in the quarter summary", source, period, summary)
        detail = f"Whether the source complied with {PART_414} is not on record."
        yield requirement(drained, State.UNDETERMINED, detail, remedy)


def monitor_audits(scope: Scope) -> Iterator[Requirement]:
    records = records_of(scope.source)
    audits = list(MonitorAudit.objects.filter(parameter__device__source=scope.source).order_by("audited_on"))
    devices = [device for device in scope.among(records.devices.values()) if not device.is_outside_the_rule]
    for period in periods_of(scope):
        latest = {audit.parameter_id: audit for audit in audits if audit.audited_on <= period.end}
        limited = records.limited_days(period)
        for device in devices:
            requirement = partial(AUDITS.of, device, limited & Days(device.days))
            for parameter in records.parameters_of(device):
                if audit := latest.get(parameter.pk):
                    yield requirement(State.MET, "They are on record.", evidence=[audit])
                elif parameter.measures in device.required_measures or parameter.levels_during(period):
                    label = f"Enter the latest certification or audit of the monitor of {parameter}"
                    detail = f"The monitor of {parameter} has no make, model or audit on record."
                    remedy = Remedy.add(label, MonitorAudit, parameter=parameter)
                    yield requirement(_lacking(scope.source, period), detail, remedy)
