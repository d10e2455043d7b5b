"""What sends gas to a control device. Each rule area says so of its own emission points.

Only a device that is used to comply is judged, and only for gas that must be controlled, §63.1324(a).

- `feeds_of` and `points_of` give that gas alone, cut to those days. Averages and excursions come from it.
- `voluntary_feeds_of` gives the rest, whose venting must stay out of a shared device's average.
- `days_outside_the_rule` are those on which nothing of a device is judged, not even recorded venting.
- `days_used_to_comply` are those on which it needs its parameters, operating limits and inspections.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Purpose
from compliance.records.models import Record
from compliance.records.query_cache import shared
from compliance.records.regulations import Registry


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
    voluntary: bool = False
    """Whether the gas goes to the device for a permit, or for some other reason than this rule."""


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
    vessel_id: int | None = None
    """Where those batches start, and then where they vent. A recipe of one vessel needs neither."""
    operation_id: int | None = None
    voluntary: bool = False

    def is_of(self, recipe: int, vessel: int) -> bool:
        """Whether it times the log's entries of a recipe in a vessel."""
        return self.recipe_id == recipe and self.vessel_id in (None, vessel)


GasSource = Stream | Timing
Routed = tuple[int | None, GasSource]
"""With the key of the device that takes it."""
Provider = Callable[[Sequence[ControlDevice]], Iterable[Routed]]
"""It is given one or more devices of one source. What it says of any other is ignored."""
_providers: Registry[Provider] = Registry()
add_provider = _providers.add
"""For what goes to devices, past and present. Name its records to `monitoring.affected_days.follow` too."""


def is_a_vessels(feed: GasSource) -> bool:
    return isinstance(feed, Stream) and feed.of_a_vessel


def fed_through(device: ControlDevice) -> list[ControlDevice]:
    """The devices whose gas it takes: itself, and for a scrubber its combustion device."""
    return [device, *filter(None, [device.combustion_device])]


def routed_to(devices: Sequence[ControlDevice]) -> dict[ControlDevice, list[GasSource]]:
    """All that the rule areas send to each of a source's devices, whatever the device's own purpose."""
    through = {device: fed_through(device) for device in devices}
    asked = list(dict.fromkeys(feeder for own in through.values() for feeder in own))
    taken = defaultdict(list)
    for key, feed in _provided(asked) if asked else ():
        taken[key].append(feed)
    return {
        device: [
            feed._replace(voluntary=True) if feeder != device and feeder.is_outside_the_rule else feed
            for feeder in own
            for feed in taken[feeder.pk]
        ]
        for device, own in through.items()
    }


@shared
def _provided(devices: Sequence[ControlDevice]) -> list[Routed]:
    providers = _providers.under(devices[0].source.regulation)
    return [routed for provide in providers for routed in provide(devices)]


def _is_judged(device: ControlDevice, feed: GasSource) -> bool:
    return not (feed.voluntary or device.is_outside_the_rule)


def _feeds(devices: Sequence[ControlDevice]) -> dict[ControlDevice, list[GasSource]]:
    return {
        device: [feed for feed in routed if _is_judged(device, feed)]
        for device, routed in routed_to(devices).items()
    }


def feeds_of(device: ControlDevice) -> list[GasSource]:
    """The gas that the device controls to comply with the rule, on the days when it does."""
    return _feeds([device])[device]


def voluntary_feeds_of(device: ControlDevice) -> list[GasSource]:
    """The gas that it takes for any other reason."""
    return [feed for feed in routed_to([device])[device] if not _is_judged(device, feed)]


def days_used_to_comply(device: ControlDevice, routed: Sequence[GasSource] | None = None) -> Days:
    """Its days of service with gas that must be controlled, or all of them if its record says so.

    A caller that has read `routed_to` for several devices passes this one's part.
    """
    if device.purpose == Purpose.COMPLY:
        return Days(device.days)
    routed = routed_to([device])[device] if routed is None else routed
    return Days(device.days) & Days(*(feed.days for feed in routed if _is_judged(device, feed)))


def days_outside_the_rule(device: ControlDevice, routed: Sequence[GasSource] | None = None) -> Days:
    """Its days of service on which its record, or all the gas that it takes, puts it outside the rule.

    A day with no emission point on record is not among them: venting that is recorded then is judged.
    """
    if device.is_outside_the_rule:
        return Days(device.days)
    routed = routed_to([device])[device] if routed is None else routed
    return (Days(device.days) & Days(*(feed.days for feed in routed))) - days_used_to_comply(device, routed)


def points_of_each(devices: Sequence[ControlDevice], span: Span) -> dict[ControlDevice, list[Point]]:
    """The emission points that each of a source's devices controls to comply, on any of some days."""
    points: dict[ControlDevice, list[Point]] = {device: [] for device in devices}
    for device, own in _feeds([device for device in devices if device.serves_during(span)]).items():
        feeding = (feed for feed in own if feed.days.start <= span.end and span.start <= feed.days.end)
        points[device] = list(dict.fromkeys(feed.point for feed in feeding))
    return points


def points_of(device: ControlDevice, span: Span) -> list[Point]:
    return points_of_each([device], span)[device]
