"""When a source's process vents send gas to its devices."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from calculations.years import common
from compliance.control import gas_sources
from compliance.control.gas_sources import GasSource, Point, Stream, Timing
from compliance.control.models import ControlDevice
from compliance.monitoring.days import current_devices, request
from compliance.pvc import batch_episodes, service
from compliance.pvc.models import PvcVent
from compliance.records.changes import Edit, edited


def process_vents(devices: Sequence[ControlDevice]) -> Iterator[gas_sources.Routed]:
    routes = service.routes_at(devices[0].source_id)
    episodes = batch_episodes.by_vent({route.vent for route in routes})
    for route in routes:
        yield from product(route.device_ids, _feeds(route, episodes[route.vent.pk]))


def _feeds(route: service.Route, episodes: Sequence[batch_episodes.Vented]) -> Iterator[GasSource]:
    vent = route.vent
    point = Point(vent, vent.get_type_display(), vent.unit_operation.name)
    if vent.type != PvcVent.Type.BATCH:
        yield Stream(point, route.days)
    for span, then, vessel in episodes:
        if (days := common(span, route.days)).length > 0:
            timed = then.recipe_id, then.name, then.starts_after, then.duration
            yield Timing(point, days, *timed, vessel, vent.unit_operation_id)


def follow_voided_vents(edits: Sequence[Edit], **signal: Any) -> None:
    """A vent that was entered late served before the days that its dates of service show."""
    for vent in edited([edit for edit in edits if edit.action in ("retired", "restored")], PvcVent):
        for device in current_devices(source=vent.source):
            request(device, [vent.days])
