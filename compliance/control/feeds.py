"""What sends gas to a control device. Each rule area says so of its own emission points."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import NamedTuple

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.records.models import Record
from compliance.records.rules import Rule


class Point(NamedTuple):
    """An emission point, as pages and reports name it."""

    record: Record
    kind: str
    location: str = ""


class Stream(NamedTuple):
    """Gas that flows all day on some days, but for the non-operation that is on record."""

    point: Point
    days: Span
    of_a_vessel: bool = False
    """Whether it is a storage vessel's, which a device may instead be monitored for as it fills."""


class Timing(NamedTuple):
    """Gas from one episode of each logged batch of a recipe that starts on some days.

    Without `starts_after` and `minutes`, its batches need recorded venting periods.
    """

    point: Point
    days: Span
    recipe_id: int
    episode: str
    starts_after: float | None
    """In minutes from the start of the batch."""
    minutes: float | None
    until: datetime | None = None
    """When the episode left the recipe."""


Feed = Stream | Timing
Provider = Callable[[ControlDevice], Iterable[Feed]]
_providers: dict[str, list[Provider]] = defaultdict(list)


def provider(*rules: Rule) -> Callable[[Provider], Provider]:
    """Register what goes to a device, past and present. Name its records to `monitoring.reach.follow` too."""

    def register(function: Provider) -> Provider:
        for rule in rules:
            _providers[rule].append(function)
        return function

    return register


def fed_through(device: ControlDevice) -> list[ControlDevice]:
    """The devices whose gas it takes: itself, and for a scrubber its combustion device."""
    return [device, *filter(None, [device.combustion_device])]


def feeds_of(device: ControlDevice) -> list[Feed]:
    providers = _providers[device.source.rule]
    return [feed for each in fed_through(device) for provide in providers for feed in provide(each)]


def points_of(device: ControlDevice, span: Span) -> list[Point]:
    """The emission points that go to it on any of some days."""
    feeding = (
        each for each in feeds_of(device) if each.days.start <= span.end and span.start <= each.days.end
    )
    return list(dict.fromkeys(each.point for each in feeding)) if device.serves_during(span) else []
