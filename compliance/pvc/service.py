"""When vents, episodes and profiles are in service, and which devices each vent's gas then passes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Q

from calculations.years import DAY, Span, common, spans_from
from compliance.control.models import ControlDevice
from compliance.pvc.models import PvcEpisode, PvcProfile, PvcVent
from compliance.records.current import current
from compliance.records.dates import steps
from compliance.records.dates.steps import IN_SERVICE
from compliance.records.query_cache import shared

NOT_VOID = Q(retired_at=None) | Q(dated_values__has_key=IN_SERVICE)


def spans(record: PvcVent | PvcProfile | PvcEpisode, *names: str) -> Iterator[tuple[Span, dict[str, Any]]]:
    """Each span of days in service in which some fields are constant, with those of them that ever vary.

    A vent or a profile has a first day of its own. It serves from then, however late it was entered.
    """
    varying = {name: own for name, own in record.dated_values.items() if name in (IN_SERVICE, *names)}
    if record.retired_at and IN_SERVICE not in varying:
        return
    is_entered = isinstance(record, PvcEpisode)
    for days in spans_from(steps.days_of(varying)):
        values = {name: steps.value_on(own, days.start) for name, own in varying.items()}
        serves = values.pop(IN_SERVICE, True)
        is_entered |= serves
        if serves or not is_entered:
            yield days, values


def days_in_service(record: PvcVent | PvcProfile | PvcEpisode, during: Span) -> list[Span]:
    """A record's spans in service, in order. Its own `first_day` and `last_day` do not bound them."""
    return [days for span, _ in spans(record) if (days := common(span, during)).length > 0]


class Route(NamedTuple):
    """Where a vent's gas goes on some days."""

    vent: PvcVent
    days: Span
    device_ids: list[int]
    """In the order that the gas passes them."""

    def serves_during(self, span: Span) -> bool:
        return common(self.days, span).length > 0


@shared
def routes_at(source_id: int) -> list[Route]:
    """A source's routes of the past, the present and the future, by vent and then by day."""
    vents = PvcVent.everything.filter(NOT_VOID, device__source=source_id, device__retired_at=None)
    vents = vents.select_related("device__source__site", "unit_operation__process_unit__source__site")
    return [route for vent in vents.prefetch_related("later_devices") for route in _routes(vent)]


def _routes(vent: PvcVent) -> list[Route]:
    routes: list[Route] = []
    for span, values in spans(vent, "later_devices"):
        device_ids, days = vent.device_ids, common(span, vent.days)
        if "later_devices" in values:
            device_ids = [vent.device_id, *(line["device"]["id"] for line in values["later_devices"])]
        if days.length < 1:
            continue
        if routes and routes[-1].device_ids == device_ids and routes[-1].days.end + DAY == days.start:
            days = Span(routes.pop().days.start, days.end)
        routes.append(Route(vent, days, device_ids))
    return routes


def routes_through(device: ControlDevice) -> list[Route]:
    return [route for route in routes_at(device.source_id) if device.pk in route.device_ids]


def train_of(device: ControlDevice, span: Span) -> list[ControlDevice]:
    """A device, and those that its vents' gas goes on to."""
    own = (route for route in routes_at(device.source_id) if route.vent.device_id == device.pk)
    keys = list(
        dict.fromkeys(key for route in own if route.serves_during(span) for key in route.device_ids[1:])
    )
    later = sorted(current(ControlDevice, pk__in=keys), key=lambda member: keys.index(member.pk))
    return [device, *later]
