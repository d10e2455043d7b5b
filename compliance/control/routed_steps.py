"""Which steps go to which device: by their own routings, or by those of their vents.

The more particular record governs. A step's own routings come first, then its vent's routing for steps of its
name, and then the routing of the whole vent.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span, common
from compliance.batch_vents.models import BatchVent, Episode
from compliance.control.models import ControlDevice, Routing, VentRouting
from compliance.production.steps import Steps, Venting, in_trains
from compliance.production.trains import Trains
from compliance.records.dates.days import Shelf
from compliance.records.dates.spans import own_values
from compliance.records.query_cache import shared


class RoutedStep(NamedTuple):
    """One step of the batches from one vessel, on some days when it goes to a device."""

    route: Routing | VentRouting
    vent: BatchVent
    episode: Episode
    """As it is stored, which is how a test's run names it."""
    resolved: Episode
    """With the values of those days, and of that vessel."""
    vessel_id: int
    days: Span

    @property
    def device(self) -> ControlDevice:
        return self.route.device

    @property
    def share(self) -> float:
        return self.route.share

    @property
    def starts_after(self) -> float | None:
        """A portion's timing is not its episode's."""
        if isinstance(self.route, Routing) and (self.route.starts_after is not None or self.share < 100):
            own: float | None = self.route.starts_after
            return own
        return self.resolved.starts_after

    @property
    def minutes(self) -> float | None:
        route = self.route
        return route.minutes_of(self.resolved) if isinstance(route, Routing) else self.resolved.duration


@shared
def routed_steps(devices: Sequence[ControlDevice]) -> list[RoutedStep]:
    return [*_by_their_own_routings(devices), *_by_their_vents(devices)]


def _by_their_own_routings(devices: Sequence[ControlDevice]) -> Iterator[RoutedStep]:
    """An episode's routing is of its own vent. A like vessel's vent may be piped elsewhere."""
    related = "device", "episode__vent__unit_operation", "episode__recipe"
    routings = list(Routing.objects.filter(device__in=devices).select_related(*related))
    trains = in_trains(Episode, {routing.episode.operation_id for routing in routings})
    for routing in routings:
        stored = routing.episode
        if stored.recipe_id in trains:
            own = (
                one for one in trains[stored.recipe_id] if (one.step, one.step.vent) == (stored, stored.vent)
            )
            spans = [(one.days, one.run.vessel.pk, one.step) for one in own]
        else:
            spans = [(span, stored.recipe.unit_operation_id, step) for span, step in own_values(stored)]
        for span, vessel, step in spans:
            if (days := common(span, routing.days)).length > 0:
                yield RoutedStep(routing, stored.vent, stored, step, vessel, days)


def _by_their_vents(devices: Sequence[ControlDevice]) -> Iterator[RoutedStep]:
    related = "device", "vent__unit_operation"
    if not (routings := list(VentRouting.objects.filter(device__in=devices).select_related(*related))):
        return
    vents = {routing.vent for routing in routings}
    operations = sorted({vent.unit_operation_id for vent in vents})
    shelf, by_vent = Shelf(), defaultdict[BatchVent, list[Venting[Episode]]](list)
    for venting in Steps(Episode, Trains(shelf, operations)).over_time(operations):
        if venting.step.type != Episode.Type.NO_VENTING:
            by_vent[venting.step.vent].append(venting)
    by_episode, by_name = _particular(vents)
    for routing in routings:
        vent, only = routing.vent, routing.only_for.casefold()
        for span, run, step in by_vent[vent]:
            if only in ("", name := step.name.casefold()):
                overruled = by_episode[vent.pk, step.pk] | (Days() if only else by_name[vent.pk, name])
                for days in ((Days(span) & Days(routing.days)) - overruled).spans:
                    yield RoutedStep(routing, vent, shelf.get(Episode, step.pk), step, run.vessel.pk, days)


def _particular(vents: set[BatchVent]) -> tuple[dict[tuple[int, int], Days], dict[tuple[int, str], Days]]:
    """By vent, the days on which an episode has its own routing, and on which a name has one."""
    by_episode, by_name = defaultdict[tuple[int, int], Days](Days), defaultdict[tuple[int, str], Days](Days)
    for own in Routing.objects.filter(episode__vent__in=vents).select_related("device", "episode"):
        by_episode[own.episode.vent_id, own.episode_id] |= Days(own.days) & Days(own.device.days)
    for named in VentRouting.objects.filter(vent__in=vents).exclude(only_for="").select_related("device"):
        by_name[named.vent_id, named.only_for.casefold()] |= Days(named.days) & Days(named.device.days)
    return by_episode, by_name
