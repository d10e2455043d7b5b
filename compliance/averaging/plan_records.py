"""Everything on record about one average, read once."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import TypeVar

from django.db import models

from calculations.days import Days
from calculations.inputs import Missing
from calculations.years import DAY, Span, common, long_date, split
from compliance.averaging import device_times
from compliance.averaging.models import (
    AveragedPoint,
    AveragingChange,
    AveragingEntry,
    AveragingPlan,
    ExcursionAllowance,
    HazardDemonstration,
    InspectedUnit,
    Inspection,
    NominalEfficiency,
    PreventionMeasure,
    StreamTest,
    VesselDescription,
    WaterTest,
)
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.status import VentStatus, vent_statuses
from compliance.continuous_vents.status import Vents
from compliance.control.equipment import Equipment
from compliance.control.models import ControlDevice
from compliance.inspections.point_records import PointRecords
from compliance.monitoring.models import Excursion
from compliance.production import batch_log, log_gaps, received_lots
from compliance.production.trains import Trains
from compliance.records.current import current, current_under
from compliance.records.dates.days import Shelf
from compliance.records.models import Record

T = TypeVar("T")

DATED = (
    AveragingChange,
    InspectedUnit,
    NominalEfficiency,
    PreventionMeasure,
    StreamTest,
    VesselDescription,
    WaterTest,
)


class Unrepresentative(Missing):
    """The last test no longer holds, and no new one is on record."""


class PlanRecords(PointRecords[AveragedPoint]):
    unit_model, inspection_model = InspectedUnit, Inspection

    def __init__(self, plan: AveragingPlan) -> None:
        super().__init__(plan.source)
        self.plan = plan
        self._device_times: dict[int, device_times.DeviceTimes] = {}

    @cached_property
    def points(self) -> list[AveragedPoint]:
        return current_under(AveragedPoint, "plan", [self.plan])

    def points_during(self, span: Span) -> list[AveragedPoint]:
        return [point for point in self.points if common(point.span, span).length > 0]

    def units_serving(self, point: AveragedPoint, day: date) -> list[InspectedUnit]:
        """A point's own inspected units, and those that it shares with another stream."""
        return [unit for unit in self.units if unit.serves(point, day)]

    def entry(self, point: AveragedPoint, month: Span) -> AveragingEntry | None:
        return next((entry for entry in self.of(point, AveragingEntry) if entry.month == month.start), None)

    def measure(self, point: AveragedPoint, day: date) -> PreventionMeasure | None:
        return next((own for own in self.of(point, PreventionMeasure) if own.serves_on(day)), None)

    def nominal(self, point: AveragedPoint, day: date, of: str, *, hoped: bool) -> NominalEfficiency | None:
        """The latest one approved by a day. With `hoped`, as the plan projects: any that is not denied."""
        own = [request for request in self.of(point, NominalEfficiency) if request.of == of]
        if hoped:
            own = [request for request in own if request.decision != request.Decision.DENIED]
        else:
            own = [
                request for request in own if request.is_approved and (request.decided_on or date.max) <= day
            ]
        return max(own, key=lambda request: (request.decided_on or date.max, request.pk), default=None)

    def allowance(self, point: AveragedPoint, day: date) -> ExcursionAllowance | None:
        approved = (allowance for allowance in self.of(point, ExcursionAllowance) if allowance.is_approved)
        return next((allowance for allowance in approved if allowance.span.holds(day)), None)

    def retests(self, point: AveragedPoint) -> list[AveragingChange]:
        kind = AveragingChange.Type.UNREPRESENTATIVE
        return [change for change in self.of(point, AveragingChange) if change.type == kind]

    def representative(
        self,
        point: AveragedPoint,
        tests: Iterable[tuple[date, T]],
        day: date,
        other_changes: Sequence[date] = (),
    ) -> T:
        """The test whose values hold on a day, §63.1332(g)(2)(ii)(B).

        That is the last one made; but the first of all, and the first after a change, also reach back.
        """
        changes = [*other_changes, *(change.day for change in self.retests(point))]
        since = max((change for change in changes if change <= day), default=date.min)
        until = min((change for change in changes if change > day), default=date.max)
        valid = sorted((pair for pair in tests if since <= pair[0] < until), key=lambda pair: pair[0])
        if valid:
            return next((test for made, test in reversed(valid) if made <= day), valid[0][1])
        if since > date.min:
            raise Unrepresentative(
                f"It needs a new test: its last stopped being representative on {long_date(since)}."
            )
        raise Missing("No test of its flow and concentrations is on record.")

    @cached_property
    def demonstrations(self) -> list[HazardDemonstration]:
        """The earliest first."""
        return sorted(current(HazardDemonstration, plan=self.plan), key=lambda made: (made.made_on, made.pk))

    def demonstration_on(self, day: date) -> HazardDemonstration | None:
        """The latest that had been made by a day. The first of all also reaches back."""
        made = [shown for shown in self.demonstrations if shown.made_on <= day] or self.demonstrations[:1]
        return made[-1] if made else None

    @cached_property
    def equipment(self) -> Equipment:
        return Equipment(self.source)

    @cached_property
    def batch_vents(self) -> dict[int, VentStatus]:
        """The batch vents that are points, or are in a stream that is one."""
        keys = [vent.pk for point in self.points for vent in self.batch_vents_of(point)]
        return {status.vent.pk: status for status in vent_statuses(current(BatchVent, pk__in=keys))}

    @cached_property
    def continuous_vents(self) -> Vents:
        return Vents(self.source)

    def batch_vents_of(self, point: AveragedPoint) -> list[BatchVent]:
        """The vents whose batches make a point's emissions. Only a batch vent or a stream has any."""
        if not point.stream_id:
            return [point.batch_vent] if point.batch_vent else []
        streams = (stream for stream in self.equipment.streams if stream.pk == point.stream_id)
        return [member.vent for stream in streams for member in stream.members.all()]

    @cached_property
    def _first_month(self) -> Span:
        return self.plan.calendar.containing(self.plan.recorded_from)

    @cached_property
    def _operations(self) -> list[int]:
        return [vent.unit_operation_id for point in self.points for vent in self.batch_vents_of(point)]

    @cached_property
    def _downstream(self) -> set[int]:
        return received_lots.downstream(self._operations)

    @cached_property
    def _trains(self) -> Trains:
        return Trains(Shelf(), self._downstream)

    @cached_property
    def charges(self) -> dict[int, list[batch_log.Charge]]:
        """Of the points' unit operations, and of the vessels that feed them."""
        operations = [*self._operations, *(self._trains.operations if self._downstream else ())]
        return batch_log.charges(operations, self._first_month.start - log_gaps.LONGEST_PAUSE)

    def unlogged(self, point: AveragedPoint, month: Span) -> Days:
        """A batch vent's days of a month that lie in a long silence of its log.

        An average's months are not the source's reporting periods, so a silence is measured to the month's
        own end: no later batch may alter a month that has been reported.
        """
        if not (point.batch_vent and (own := point.days_in(month))):
            return Days()
        if (operation := point.batch_vent.unit_operation_id) in self._downstream:
            feeding = self._trains.vessels_upstream(operation)
            gaps = (self._silent(vessel.pk, point.batch_vent, own) & days for vessel, days in feeding.items())
            needs_no_log = Days.union(feeding.values()) - self._trains.days_with_own_batches(operation)
            return Days.union([self._silent(operation, point.batch_vent, own) - needs_no_log, *gaps])
        return self._silent(operation, point.batch_vent, own)

    def _silent(self, operation: int, vent: BatchVent, own: Span) -> Days:
        earliest = max(self.source.records_start, vent.started_on or date.min)
        watched = Span(min(own.start, max(own.start - log_gaps.LONGEST_PAUSE, earliest)), own.end)
        log = [charge for charge in self.charges[operation] if charge.vessel_id == operation]
        silent = Days(watched) - Days(*(charge.day for charge in log if watched.holds(charge.day)))
        long = (run for run in silent.spans if run.length > log_gaps.LONGEST_PAUSE.days or run == watched)
        return Days(*long) & Days(own)

    def times_of(self, device: ControlDevice) -> device_times.DeviceTimes:
        if device.pk not in self._device_times:
            last_day = min(self.plan.place.today(), self.plan.span.end)
            ended = Span(self._first_month.start, max(last_day, self._first_month.end))
            self._device_times[device.pk] = device_times.read(self.equipment, device, ended)
        return self._device_times[device.pk]

    @cached_property
    def excursions(self) -> list[Excursion]:
        return list(Excursion.objects.filter(device__source=self.source).order_by("day", "pk"))

    @cached_property
    def _turning_days(self) -> list[date]:
        """Every day that a record names, and the day after: on no other can a point's setup change."""
        days = set(_days_in(self._dated_records()))
        for status in self.batch_vents.values():
            days.update(day for span in status.timeline.unnotified for day in span if day < date.max)
        for timeline in self.continuous_vents.timelines.values():
            days.update(timeline.closed.values())
        return sorted(days | {day + DAY for day in days} | self.source_changes)

    def _dated_records(self) -> Iterator[Record]:
        equipment = self.equipment
        yield from (*self.points, *equipment.devices, *equipment.streams, *equipment.combinations)
        yield from (tested.test for tested in equipment.tests)
        yield from dict.fromkeys(routed.route for routed in equipment.routed_steps)
        yield from (made for status in self.batch_vents.values() for made in status.history)
        for key, timeline in self.continuous_vents.timelines.items():
            yield from (*timeline.changes, *timeline.evaluations)
            yield from self.continuous_vents.routes[key]
        yield from (record for model in DATED for point in self.points for record in self.of(point, model))

    def pieces(self, span: Span) -> list[Span]:
        """A span, cut wherever something may have changed."""
        return split(span, self._turning_days)


def _days_in(records: Iterable[Record]) -> Iterator[date]:
    for record in records:
        names = (field.name for field in record._meta.fields if type(field) is models.DateField)
        yield from filter(None, (getattr(record, name) for name in names))
