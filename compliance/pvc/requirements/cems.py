"""§63.11925(d)(4) and (e)(3): an emission limit that a CEMS shows in place of a test."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from calculations.days import Days
from calculations.years import Span, common, long_date
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring import unloaded
from compliance.monitoring.models import DeviceDay
from compliance.production import log_gaps
from compliance.pvc import devices, operating_limits, retests
from compliance.pvc.models import PvcVent, VentClassification
from compliance.pvc.source_records import SourceRecords
from compliance.records.models import Record
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName
from compliance.tenancy.current import org_url

EMISSION_LIMITS = RequirementName("emission_limits", "Emission limits", "§63.11925(a)")


def classify(device: ControlDevice) -> Remedy:
    label = f"Classify the process vent of {device} as PVC-only or PVC-combined"
    return Remedy.add(label, VentClassification, device=device)


def _load_data(parameter: Parameter) -> Remedy:
    return Remedy(f"Load the readings of {parameter.full_name}", org_url("datafile-load"))


def _days(parameter: Parameter, span: Span) -> Iterator[tuple[date, list[dict[str, Any]]]]:
    """Each judged day, with the parameter's averages. A day without flow has none."""
    judged = DeviceDay.objects.filter(device=parameter.device_id, day__range=span)
    for day, results in judged.values_list("day", "results").iterator():
        yield day, [result for result in results if result["parameter"] == parameter.pk]


def _exceeded(
    records: SourceRecords, parameter: Parameter, day: date, averages: list[dict[str, Any]]
) -> operating_limits.Exceeded | None:
    values = [result["average"] for result in averages if result["average"] is not None]
    limits = operating_limits.limits_at(records, parameter.device, day) if values else ()
    over = filter(None, (operating_limits.exceeded_by(max(values), parameter, own) for own in limits))
    return max(over, key=lambda exceeded: exceeded.is_certain, default=None)


def _lacks_data(averages: list[dict[str, Any]]) -> bool:
    return any(result["insufficient_data"] or unloaded.KEY in result for result in averages)


def demonstration(
    records: SourceRecords, device: ControlDevice, pollutant: str, parameter: Parameter, span: Span
) -> Iterator[Requirement]:
    """Initial compliance is shown by the first whole day of averages within the limit."""
    idle, shown = [], Days()
    for day, averages in _days(parameter, Span(records.source.records_start, span.end)):
        if not averages:
            idle.append(day)
        elif any(result["average"] is not None for result in averages) and not (
            _lacks_data(averages) or _exceeded(records, parameter, day, averages)
        ):
            shown = Days(common(span, Span(day, span.end)))
            break
    detail = f"For {pollutant}: the averages of {parameter.full_name} are within the limit."
    yield EMISSION_LIMITS.of(device, shown, State.MET, detail, evidence=[parameter])
    state = State.UNDETERMINED
    detail = f"For {pollutant}: no day of averages of {parameter.full_name} within the limit is on record."
    if span.start <= (due := records.first_test_due(device)) and not records.has_stood_in(device, span.start):
        state, detail = State.NOT_YET_DUE, f"{detail} The first is due by {long_date(due)}."
    awaited = Days(span) - shown - Days(*idle)
    yield EMISSION_LIMITS.of(device, awaited, state, detail, _load_data(parameter), [parameter])


def averages(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    """The averages are held against the emission limit itself, whatever level the parameter has."""
    if not any(parameter.measures in devices.CEMS for parameter in records.parameters):
        return
    vents = (route.vent for route in records.routes if route.vent.type == PvcVent.Type.BATCH)
    gaps = log_gaps.unlogged(scope.source, (vent.unit_operation_id for vent in vents), scope.span)
    for span in records.steady_spans(scope.span):
        for device in (device for device in records.devices if records.needs_tests(device, span.start)):
            fed = records.vents_during(span, device)
            subjects: list[Record] = [*fed] or [device]
            for pollutant, parameter in retests.cems_of(records, device, span.start).items():
                for day, state, detail, remedy in _faults(records, device, parameter, span):
                    said = f"For {pollutant}: {detail}"
                    for subject in subjects:
                        yield EMISSION_LIMITS.of(subject, Days(day), state, said, remedy, [parameter])
                for vent in (vent for vent in fed if vent.type == PvcVent.Type.BATCH):
                    if gap := gaps[vent.unit_operation_id] & Days(span):
                        said = (
                            f"For {pollutant}: the batch log does not show when the CEMS had gas to measure."
                        )
                        remedy = log_gaps.remedy(vent.unit_operation, gap)
                        yield EMISSION_LIMITS.of(vent, gap, State.UNDETERMINED, said, remedy)


def _faults(
    records: SourceRecords, device: ControlDevice, parameter: Parameter, span: Span
) -> Iterator[tuple[date, State, str, Remedy | None]]:
    for day, found in _days(parameter, span):
        if exceeded := _exceeded(records, parameter, day, found):
            detail = f"an average of {parameter.full_name} was over the limit of {exceeded.limit}."
            if exceeded.is_certain:
                yield day, State.NOT_MET, detail, None
            else:
                yield day, State.UNDETERMINED, detail, classify(device)
        elif _lacks_data(found):
            detail = f"{parameter.full_name} lacks data for some of the flow."
            yield day, State.UNDETERMINED, detail, _load_data(parameter)
