"""The gas that batch vents, their aggregate streams and continuous SAN vents send to each device."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from calculations.days import Days
from compliance.batch_vents.models import BatchVent, Episode
from compliance.control.gas_sources import GasSource, Point, Routed, Stream, Timing
from compliance.control.models import AggregateStream, ContinuousEmission, ControlDevice, Routing, VentRouting
from compliance.control.models.devices import Purpose
from compliance.control.purposes import ControlledDays
from compliance.control.routed_steps import routed_steps


def _point(vent: BatchVent) -> Point:
    return Point(vent, "Batch process vent", vent.unit_operation.name)


def _by_purpose(
    route: Routing | VentRouting | AggregateStream, feed: GasSource, controlled: Callable[[], ControlledDays]
) -> Iterator[Routed]:
    """Cut a feed into the days on which it is to comply, and the rest."""
    days = Days(feed.days)
    if route.is_outside_the_rule:
        complying = Days()
    else:
        complying = days if route.purpose == Purpose.COMPLY else days & controlled().of(route)
    for span in complying.spans:
        yield route.device.pk, feed._replace(days=span)
    for span in (days - complying).spans:
        yield route.device.pk, feed._replace(days=span, voluntary=True)


def batch_vents(devices: Sequence[ControlDevice]) -> Iterator[Routed]:
    controlled = cache(lambda: ControlledDays(devices[0].source))
    for routed in routed_steps(devices):
        step, operation = routed.resolved, routed.vent.unit_operation_id
        if step.type != Episode.Type.NO_VENTING:
            timed = step.recipe_id, step.name, routed.starts_after, routed.minutes
            timing = Timing(_point(routed.vent), routed.days, *timed, routed.vessel_id, operation)
            yield from _by_purpose(routed.route, timing, controlled)
    streams = AggregateStream.objects.filter(device__in=devices).select_related("device")
    for stream in streams.prefetch_related("members__vent__unit_operation"):
        for member in stream.members.all():
            yield from _by_purpose(stream, Stream(_point(member.vent), stream.days), controlled)
    for vent in ContinuousEmission.objects.filter(device__in=devices).select_related("device"):
        voluntary = bool(vent.device and vent.device.is_outside_the_rule)
        yield vent.device_id, Stream(Point(vent, "Continuous process vent"), vent.days, voluntary=voluntary)
