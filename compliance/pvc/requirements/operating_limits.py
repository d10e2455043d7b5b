"""§63.11925(c) and §63.11935(d): each parameter that the rule asks for has a limit, and each limit stands."""

from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.years import Span, long_date
from compliance.control.models import ControlDevice, Level, Parameter
from compliance.monitoring.models import DeviceDay
from compliance.monitoring.requirements import excursions
from compliance.pvc import devices
from compliance.pvc.models import MonitoringRequest, PvcTest
from compliance.pvc.operating_limits import exceeded_by, is_an_emission_limit, limits_at, support_of
from compliance.pvc.source_records import SourceRecords
from compliance.records.models import Record
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

OPERATING_LIMITS = RequirementName("operating_limits", "Operating limits established", "§63.11935(d)")
DEVIATIONS = RequirementName(excursions.KEY, "Operating limits and data availability", "§63.11890(d)")
Lack = tuple[str, Remedy, Record | None]


def operating_limits(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    for device in scope.among(records.devices):
        for span in records.steady_spans(scope.span):
            if records.is_used(device, span.start):
                yield from _established(records, device, span)


def days_within_doubtful_limits(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    """Averages within a limit that does not stand do not show that there was no deviation."""
    for found in operating_limits(records, scope):
        if found.state is State.UNDETERMINED:
            judged = DeviceDay.objects.filter(device=found.subject.pk, verdict=DeviceDay.Verdict.WITHIN)
            within = judged.filter(day__range=found.days.spans[0]).values_list("day", flat=True)
            detail = "The averages were within limits that are not all established."
            yield DEVIATIONS.of(found.subject, Days(*within), State.UNDETERMINED, detail, found.remedy)


def _established(records: SourceRecords, device: ControlDevice, span: Span) -> Iterator[Requirement]:
    day = span.start
    levels = [level for own in records.parameters_of(device) for level in own.levels_on(day).values()]
    stated = "; ".join(f"{level.parameter}, {level.stated}" for level in levels if not level.episode)
    detail = f"Each rests on a passed test or is an emission limit: {stated}."
    lacks = [*_unmonitored(records, device, levels, day), *_unsupported(records, levels, day)]
    if not lacks:
        yield OPERATING_LIMITS.of(device, span, State.MET, detail, evidence=levels)
    due = _awaited_until(records, device, day)
    for detail, remedy, record in lacks:
        if due:
            said = f"{detail} The limits are to be established by {long_date(due)}."
            yield OPERATING_LIMITS.of(device, span, State.NOT_YET_DUE, said, remedy, [record])
        else:
            yield OPERATING_LIMITS.of(device, span, State.UNDETERMINED, detail, remedy, [record])
    for detail, remedy, record in _mistaken(records, levels, day):
        yield OPERATING_LIMITS.of(device, span, State.UNDETERMINED, detail, remedy, [record])


def _awaited_until(records: SourceRecords, device: ControlDevice, day: date) -> date | None:
    """The limits are set in the first test, for which a vent has 180 days, §63.11900."""
    firsts = records.first_devices(device, day)
    if records.has_stood_in(device, day) or any(r.test.device in firsts for r in records.completed(day)):
        return None
    due = min(map(records.first_test_due, firsts))
    return due if day <= due else None


def _is_approved(records: SourceRecords, parameter: Parameter, day: date) -> bool:
    return any(own.parameter_id == parameter.pk and own.is_approved_on(day) for own in records.requests)


def _unmonitored(
    records: SourceRecords, device: ControlDevice, levels: list[Level], day: date
) -> Iterator[Lack]:
    """An approved alternative stands in only for the parameter that it replaces."""
    limited = list(dict.fromkeys(level.parameter for level in levels))
    given = {parameter.measures for parameter in limited if not parameter.is_reversed}
    alternatives = [parameter for parameter in limited if parameter.is_alternative]
    approved = [parameter for parameter in alternatives if _is_approved(records, parameter, day)]
    lacking = [
        measure
        for measure in device.device_type.lacking(given)
        if not any(parameter.stands_in_for(measure) for parameter in approved)
    ]
    is_unlisted = not (device.device_type.monitors or given & devices.CEMS.keys() or approved)
    if not (lacking or is_unlisted):
        return
    unapproved = [
        parameter
        for parameter in alternatives
        if parameter not in approved and (is_unlisted or any(map(parameter.stands_in_for, lacking)))
    ]
    names = "; ".join(device.device_rule.measures[measure].name for measure in lacking)
    detail = f"No operating limit is in force for: {names}."
    if is_unlisted:
        detail = "The rule lists no parameter for this type of device, and no approved one has a limit."
    unlimited = (
        own for own in records.parameters_of(device) if own.measures in lacking and own not in limited
    )
    if unapproved:
        parameter = unapproved[0]
        label = f"Record the approval of {parameter.full_name} as an alternative"
        request = next((own for own in records.requests if own.parameter_id == parameter.pk), None)
        asked = Remedy.add(label, MonitoringRequest, device=device, parameter=parameter)
        detail += f" {parameter} is not approved in its place, §63.11940(h)(2)."
        yield detail, Remedy.edit(label, request) if request else asked, parameter
    elif waiting := next(unlimited, None):
        label = f"Enter the operating limit of {waiting.full_name}"
        yield detail, Remedy.add(label, Level, parameter=waiting), waiting
    elif unassigned := next((own for own in approved if not own.replaces), None):
        label = f"Say which parameter {unassigned.full_name} stands in for"
        yield detail, Remedy.edit(label, unassigned), unassigned
    else:
        label = f"Add the monitored parameters of {device}, with their operating limits"
        yield detail, Remedy.add(label, Parameter, device=device, measures=next(iter(lacking), "other")), None


def _unsupported(records: SourceRecords, levels: list[Level], day: date) -> Iterator[Lack]:
    """A parameter that is kept beside the rule's, and is not approved, needs no test."""
    for level in levels:
        parameter = level.parameter
        is_extra = parameter.is_alternative and not _is_approved(records, parameter, day)
        if is_extra or is_an_emission_limit(parameter) or (support := support_of(records, level, day)).stands:
            continue
        first = records.first_devices(parameter.device, day)[0]
        label = f"Enter a passed test of {first} that records {parameter}, and set the limit from it"
        detail = f"The {level.stated} of {parameter} is not established. {support.words}"
        yield detail, Remedy.add(label, PvcTest, device=first), level


def _mistaken(records: SourceRecords, levels: list[Level], day: date) -> Iterator[Lack]:
    """Readings are judged against the level, so one that is too loose or the wrong way hides deviations."""
    given = {(level.parameter.measures, level.parameter.bound) for level in levels}
    for level in levels:
        parameter, device = level.parameter, level.parameter.device
        bound = parameter.usual_bound
        if bound and (parameter.measures, bound) not in given and not _is_approved(records, parameter, day):
            detail = f"{parameter} has only a {parameter.bound}, and Table 5 asks for a {bound}."
            label = f"Add a parameter of {device} for the {bound}, with its limit"
            remedy = Remedy.add(label, Parameter, device=device, measures=parameter.measures, bound=bound)
            yield detail, remedy, level
        for limits in limits_at(records, device, day) if is_an_emission_limit(parameter) else ():
            if exceeded := exceeded_by(level.value, parameter, limits):
                detail = f"{parameter} is judged against a {level.stated}, but the limit is {exceeded.limit}."
                if not exceeded.is_certain:
                    detail += " The kind of vent is not on record."
                label = f"Give {parameter.full_name} a level that is no higher than the emission limit"
                yield detail, Remedy.edit(label, level), level
