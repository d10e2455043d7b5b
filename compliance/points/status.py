"""A source's vessels and wastewater streams, read once, and the status of each through time."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from calculations.days import Days
from calculations.years import Span, common, edges, split
from compliance.averaging.models import AveragedPoint
from compliance.inspections.logbook import Logbook
from compliance.inspections.point_records import PointRecords
from compliance.plant.models import Source
from compliance.points import groups
from compliance.points.groups import Group
from compliance.points.models import (
    ComplianceOption,
    PointInspection,
    PointUnit,
    StreamDetermination,
    VesselDetermination,
    VesselOrStream,
)
from compliance.records.current import current
from compliance.records.models import Record
from compliance.records.query_cache import shared
from compliance.requirements import time_to_comply

Determination = VesselDetermination | StreamDetermination


@dataclass(frozen=True)
class Status:
    """A point, on days on which its group and the records behind it stay the same."""

    point: VesselOrStream
    span: Span
    determination: Determination | None
    group: Group
    held_to: Group | None
    """Its Group 1 result, or its last one while the agency has not been told that it left Group 1."""
    averaged: bool
    option: ComplianceOption | None
    compliance_date: date
    """The source's, or the later one of a point that was added or became Group 1, §63.1310(i)(2)."""
    rises_by_a_change: bool
    """Whether a process change makes it Group 1 on the first of these days."""
    time_in_doubt: Record | None
    """The point or the determination that gives it time to comply only if something not on record is so."""

    @property
    def needs_control(self) -> bool:
        return bool(self.held_to) and not self.averaged

    def __str__(self) -> str:
        if self.held_to and self.group.known and self.group.number != 1:
            return f"{self.group}; held to Group 1 until the agency is told"
        return str(self.group)


class Inventory(PointRecords[VesselOrStream]):
    unit_model, inspection_model = PointUnit, PointInspection

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._statuses: dict[int, list[Status]] = {}

    @cached_property
    def points(self) -> list[VesselOrStream]:
        return current(VesselOrStream, process_unit__source=self.source)

    def points_during(self, span: Span) -> list[VesselOrStream]:
        return [point for point in self.points if point.serves_during(span)]

    @cached_property
    def averaged(self) -> list[AveragedPoint]:
        return current(AveragedPoint, plan__source=self.source, type__in=tuple(VesselOrStream.Type.values))

    def own_record_of(self, averaged: AveragedPoint) -> VesselOrStream | None:
        return next((point for point in self.points if averaged.has_the_tag_of(point)), None)

    def statuses(self, point: VesselOrStream, span: Span | None = None) -> list[Status]:
        """All of a point's in order, or those that reach into a span. Each keeps its own days."""
        if point.pk not in self._statuses:
            self._statuses[point.pk] = list(self._timeline(point))
        return [own for own in self._statuses[point.pk] if not span or common(own.span, span).length > 0]

    def status_on(self, point: VesselOrStream, day: date) -> Status | None:
        return next(iter(self.statuses(point, Span(day, day))), None)

    def days_of_control(self, point: VesselOrStream) -> Days:
        """The days on which it must itself be controlled and inspected as a Group 1 point."""
        return Days.union(
            Days(status.span) & Days(Span(status.compliance_date, date.max))
            for status in self.statuses(point)
            if status.needs_control
        )

    def is_added(self, point: VesselOrStream) -> bool:
        """Unless staff say so, one that is there when the records start, or leaves an average, is not."""
        if point.origin:
            return point.origin == point.Origin.ADDED
        return point.first_day > self.source.records_start and not self._was_averaged(point)

    def _may_be_added(self, point: VesselOrStream) -> bool:
        """Whether a first day shortly before the records may be a start-up, which nothing says."""
        source, day = self.source, point.first_day
        recent = day < source.records_start and time_to_comply.reaches_the_records(source, day)
        return recent and not point.origin and not self._was_averaged(point)

    def _was_averaged(self, point: VesselOrStream) -> bool:
        return any(
            member.has_the_tag_of(point) and member.first_day < point.first_day for member in self.averaged
        )

    def start_ups(self, point: VesselOrStream) -> dict[str, Status]:
        """§63.1310(i)(2) and (6): its addition in either group, and each change that makes it Group 1.

        Each is the status that begins then, under a name that stays the same if an addition is put off.
        """
        statuses = self.statuses(point)
        found = {str(status.span.start): status for status in statuses if status.rises_by_a_change}
        if self.is_added(point) and (statuses[0].group.number or not statuses[0].group.known):
            found["added"] = statuses[0]
        return found

    def _timeline(self, point: VesselOrStream) -> Iterator[Status]:
        determinations: list[Determination] = [*self.of(point, determination_model(point))]
        options = self.of(point, ComplianceOption)
        averaged = Days(*(member.span for member in self.averaged if member.has_the_tag_of(point)))
        turns = [
            *self.source_changes,
            self.source.compliance_date,
            *(day for own in determinations for day in (own.first_day, own.notified_on) if day),
            *edges([*averaged.spans, *(option.days for option in options)]),
        ]
        held_to, was_outside_group_1, was_unknown = None, False, False
        due = self.source.compliance_date
        in_doubt: Record | None = point if self._may_be_added(point) else None
        if in_doubt or self.is_added(point):
            due = time_to_comply.after_start_up(self.source, point.first_day)
        for span in split(point.days, turns):
            begun = (own for own in determinations if own.first_day <= span.start)
            determination = max(begun, key=lambda own: own.first_day, default=None)
            group = self._group(point, determination, span.start)
            if span.start == self.source.compliance_date:
                held_to = None  # No duty arose before this day.
            changed = bool(
                determination and determination.process_change and determination.first_day == span.start
            )
            rises = changed and was_outside_group_1 and group.number == 1
            if rises or (changed and was_unknown and group.number == 1):
                due = time_to_comply.after_start_up(self.source, span.start)
                in_doubt = None if rises else determination
            if group.number == 1:
                held_to = group
            elif determination and group.known and (determination.notified_on or date.max) <= span.start:
                held_to = None
            was_outside_group_1 = group.known and not held_to
            was_unknown = not (group.known or held_to)
            option = next((option for option in options if option.serves_on(span.start)), None)
            is_averaged = span.start in averaged
            yield Status(
                point, span, determination, group, held_to, is_averaged, option, due, rises, in_doubt
            )

    def _group(self, point: VesselOrStream, determination: Determination | None, day: date) -> Group:
        if not point.is_a_vessel and (exempt := groups.wastewater_exemption(self.source_on(day))):
            return exempt
        if not determination:
            return groups.unknown("No group determination is on record for these days.")
        return self.group_by(determination, day)

    def source_on(self, day: date) -> Source:
        return self.on(day)(self.source)

    def group_by(self, record: Any, day: date) -> Group:
        """What a record comes to with the source and the chemicals as they were on a day."""
        return groups.worked_out(self.on(day)(record), self.source_on(day), self.definition_on(day))

    def days_served(self, unit: PointUnit) -> Days:
        """The days on which a point that a unit serves must be controlled, by an option that can need it."""
        return Days.union(
            self.days_of_control(point)
            - Days(*(own.days for own in self.of(point, ComplianceOption) if own.does_without(unit.design)))
            for point in self.points
            if unit.serves(point)
        )

    def logbooks(self, unit: PointUnit) -> list[Logbook]:
        """One for each run of days in Group 1. A unit of a Group 2 point has none."""
        recorded = Span(self.source.records_start, date.max)
        return [
            Logbook(unit, self.inspections_of(unit), common(run, unit.days), common(run, recorded))
            for run in self.days_served(unit).spans
            if unit.serves_during(run)
        ]


@shared
def _inventories(source: Source) -> list[Inventory]:
    return [Inventory(source)]


def inventory(source: Source) -> Inventory:
    """A source's inventory, read once for all the parts of a report or a calendar."""
    return _inventories(source)[0]


def determination_model(point: VesselOrStream) -> type[VesselDetermination] | type[StreamDetermination]:
    return VesselDetermination if point.is_a_vessel else StreamDetermination
