"""A site's records, read once, and what they say of one point on one day."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Q

from calculations.years import DAY, Span, edges
from compliance.averaging.models import AveragedPoint, StreamTest
from compliance.continuous_vents.models import ContinuousVent
from compliance.control.models.devices import Serving
from compliance.emissions import points
from compliance.emissions.points import Point
from compliance.plant.models import Site
from compliance.plant.models.sources import source_of
from compliance.points.models import VesselOrStream
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import R

S = TypeVar("S", bound=Serving)
T = TypeVar("T")


def plain_tag(text: str) -> str:
    """Without the case, spaces and hyphens that a test report may write otherwise.

    >>> plain_tag("DV 301") == plain_tag("dv-301")
    True
    """
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", text.casefold())


class SiteRecords:
    """Each kind of record is read when it is first asked for."""

    def __init__(self, site: Site) -> None:
        self.site, self.shelf = site, Shelf()
        self._loaded: dict[Any, Any] = {}

    def load(self, model: type[R]) -> list[R]:
        """The site's records of a kind that count on some day."""
        if model not in self._loaded:
            self._loaded[model] = self.shelf.load(model, Q((model.path_to_place(), self.site)))
        found: list[R] = self._loaded[model]
        return found

    def under(self, model: type[R], owner: Any) -> list[R]:
        """Those that belong to one record."""
        if (model, "under") not in self._loaded:
            grouped = self._loaded[model, "under"] = defaultdict(list)
            for record in self.load(model):
                grouped[record.serializable_value(model.belongs_to)].append(record)
        found: list[R] = self._loaded[model, "under"][owner.pk]
        return found

    def naming(self, model: type[R], point: Point) -> list[R]:
        """Those whose field `point` has a point's tag."""
        if (key := (model, "naming")) not in self._loaded:
            grouped = self._loaded[key] = defaultdict(list)
            for record in self.load(model):
                grouped[self.directory.find(record.serializable_value("point"))].append(record)
        found: list[R] = self._loaded[key][point]
        return found

    @cached_property
    def directory(self) -> points.Directory:
        return points.Directory(self.site)

    def in_averages(self, record: Any) -> list[AveragedPoint]:
        """The points of emissions averages that stand for a vent, vessel or stream."""
        if not isinstance(record, ContinuousVent | VesselOrStream | AveragedPoint):
            return []
        source = source_of(record)
        own = [member for member in self.load(AveragedPoint) if member.plan.source == source]
        if not isinstance(record, ContinuousVent):
            return [member for member in own if member.has_the_tag_of(record)]
        tag = plain_tag(record.name)
        return [
            member
            for member in own
            if member.continuous_vent_id == record.pk or tag in self.sampled_at(member)
        ]

    def sampled_at(self, member: AveragedPoint) -> set[str]:
        """The plain tags of the vents that the tests of some averaged process sections list."""
        tests = self.under(StreamTest, member) if member.type == member.Type.PROCESS_SECTION else []
        return {plain_tag(sample.vent) for test in tests for sample in test.samples.all()}


@dataclass
class Occasion:
    """A point on a day. Its `Day` notes for how long all that was read stays the same."""

    records: SiteRecords
    point: Point
    day: Day

    @property
    def record(self) -> Any:
        """The point's own record, with the day's values."""
        stored = self.point.record
        return self.day(self.records.shelf.get(type(stored), stored.pk))

    def changes_on(self, days: Iterable[date | None]) -> None:
        later = (day - DAY for day in days if day and day > self.day.day)
        self.day.until = min([self.day.until, *later])

    def has_come(self, day: date | None) -> bool:
        self.changes_on([day])
        return day is not None and day <= self.day.day

    def holds(self, span: Span) -> bool:
        self.changes_on(edges([span]))
        return span.holds(self.day.day)

    def serving(self, records: Iterable[S]) -> list[S]:
        return [self.day(record) for record in records if self.holds(record.days)]

    def latest(
        self, records: Iterable[R], start: Callable[[R], date], *, reaches_back: bool = False
    ) -> R | None:
        """The last to have started. With `reaches_back`, the first also stands for the days before it."""
        ordered = sorted(records, key=start)
        begun = [record for record in ordered if self.has_come(start(record))]
        found = begun[-1:] or (ordered[:1] if reaches_back else [])
        return self.day(found[0]) if found else None

    def own(self, model: type[R]) -> R | None:
        """The estimate or the description that names the point, if one is in service."""
        return next(iter(self.day.serving(self.records.naming(model, self.point))), None)

    @cached_property
    def averaged(self) -> AveragedPoint | None:
        """What stands for the point in an emissions average, if it is in one on the day."""
        members = self.records.in_averages(self.point.record)
        return next(iter([member for member in members if self.holds(member.recorded)]), None)
