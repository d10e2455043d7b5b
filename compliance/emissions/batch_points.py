"""The vents of every rule that take batch emission episodes, and the devices that each episode goes to."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from calculations.days import Days
from calculations.years import edges
from compliance.batch_vents.models import BatchVent, Episode
from compliance.continuous_vents.models import VentRoute
from compliance.control import joining
from compliance.control.equipment import Equipment
from compliance.control.models import ControlDevice, Routing
from compliance.emissions.credits import Credit
from compliance.emissions.points import Point, rules_at
from compliance.epoxy.models import ResinEpisode, ResinPoint
from compliance.plant.models import Site, UnitOperation
from compliance.production.models import RecipeEquipment
from compliance.production.models.episodes import EmissionEpisode
from compliance.pvc.models import PvcEpisode, PvcVent
from compliance.records.dates.spans import own_values
from compliance.records.kinds import kind_of
from compliance.records.regulations import concerns

PROVIDER = "batches"


class Path(NamedTuple):
    """Where some of a step's gas goes."""

    share: float = 1.0
    devices: Sequence[ControlDevice] = ()
    """In the order that it passes them."""
    stated: Credit | None = None
    starts_after: float | None = None
    minutes: float | None = None
    """These two, where its routing has other times than the step."""


def _of_an_episode(step: Episode, equipment: Equipment, day: date, turning: set[date]) -> list[Path]:
    """As under the rule, an aggregate stream takes all of its vents' gas."""
    if not equipment.devices:
        return [Path()]
    vent = step.vent
    streams = [own for own in equipment.streams if any(one.vent_id == vent.pk for one in own.members.all())]
    routed = equipment.routings.get((vent.pk, step.pk), ())
    turning |= edges(days for own in (*streams, *routed) for days in (own.days, own.device.days))
    if stream := next((stream for stream in streams if stream.carries_on(day)), None):
        return [Path(devices=[stream.device])]
    onward = _of_the_joined_vent(vent, equipment, day, turning)
    paths = []
    for route in dict.fromkeys(
        own.route for own in routed if own.days.holds(day) and own.device.serves_on(day)
    ):
        timing = (route.starts_after, route.duration) if isinstance(route, Routing) else ()
        paths.append(Path(route.share / 100, list(dict.fromkeys([route.device, *onward])), None, *timing))
    rest = round(1 - sum(path.share for path in paths), 9)
    return [*paths, Path(rest, onward)] if rest > 0 else paths


def _of_the_joined_vent(
    vent: BatchVent, equipment: Equipment, day: date, turning: set[date]
) -> list[ControlDevice]:
    turning |= edges(own.days for own in equipment.combinations if own.vent_id == vent.pk)
    if not (combination := equipment.combination_of(vent, day)):
        return []
    joinable = joining.joinable(equipment.source)
    joined = joining.named_by(combination, joinable, day)
    routes = list(VentRoute.objects.filter(vent__in=joined).select_related("device__source").order_by("pk"))
    turning |= edges([*(route.days for route in routes), *(own.service for own in joinable)])
    serving = (route.device for route in routes if route.serves_on(day))
    return list(dict.fromkeys(serving)) if len(joined) == 1 else []


def _of_a_resin_episode(step: ResinEpisode, *_: Any) -> list[Path]:
    vent = step.point
    if not (vent.device and vent.is_controlled):
        return [Path()]
    stated = None if vent.efficiency is None else Credit(vent.efficiency, f"Stated: {vent.documentation}")
    return [Path(devices=[vent.device], stated=stated)]


def _of_a_pvc_episode(step: PvcEpisode, *_: Any) -> list[Path]:
    return [Path(devices=[step.vent.device, *(line.device for line in step.vent.later_devices.all())])]


class Family(NamedTuple):
    """One rule area's batch vents."""

    vents: type[BatchVent | ResinPoint | PvcVent]
    episodes: type[EmissionEpisode]
    paths: Callable[[Any, Equipment, date, set[date]], list[Path]]
    """It adds the days on which they may change to the set."""
    site: str
    """The lookup from a vent to its site."""
    lists_every_recipe: bool = False
    """Whether a vent's episodes say so when a recipe sends nothing through it."""


_BY_OPERATION = "unit_operation__process_unit__source__site"
FAMILIES = {
    family.vents: family
    for family in (
        Family(BatchVent, Episode, _of_an_episode, _BY_OPERATION, lists_every_recipe=True),
        Family(ResinPoint, ResinEpisode, _of_a_resin_episode, "source__site"),
        Family(PvcVent, PvcEpisode, _of_a_pvc_episode, _BY_OPERATION),
    )
}


def family_of(point: Point) -> Family:
    model: Any = type(point.record)
    return FAMILIES[model]


def venting(point: Point) -> dict[int, Days]:
    """The keys of the unit operations whose batches it takes, each with its days."""
    return _venting(family_of(point), point.record)


def by_operation(points: Sequence[Point]) -> dict[int, list[tuple[Point, Days]]]:
    """By the key of each unit operation, its vents with their days."""
    found = defaultdict(list)
    for point in points:
        for operation, days in venting(point).items():
            found[operation].append((point, days))
    return found


def _venting(family: Family, vent: Any) -> dict[int, Days]:
    found = defaultdict[int, Days](Days)
    for span, then in own_values(vent):
        if days := family.episodes.days_of_vent(then):
            found[then.unit_operation_id] |= Days(span) & Days(days)
    return found


def points(site: Site) -> Iterator[Point]:
    trains, rules = None, rules_at(site)
    for family in FAMILIES.values():
        rows = family.vents.everything.filter(**{family.site: site})
        if not (concerns(kind_of(family.vents).needs, rules) and rows.exists()):
            continue
        trains = _sharing_a_train(site) if trains is None else trains
        paths = ["unit_operation__process_unit__source", *(["source"] * (family.vents is ResinPoint))]
        for vent in rows.select_related(*paths).order_by("pk"):
            if not (vented := _venting(family, vent)):
                continue
            operation = vent.unit_operation or UnitOperation.everything.get(pk=next(iter(vented)))
            fed_by = frozenset(vented).union(*(trains.get(key, ()) for key in vented))
            yield Point(
                vent, "batch vent", site, vent.source, operation, Days.union(vented.values()), fed_by=fed_by
            )


def _sharing_a_train(site: Site) -> dict[int, set[int]]:
    """By unit operation, those that any of its recipes reaches on any day."""
    members = RecipeEquipment.everything.filter(equipment__process_unit__source__site=site)
    trains, found = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
    for recipe, *operations in members.values_list("recipe", "recipe__unit_operation", "equipment"):
        trains[recipe].update(operations)
    for train in trains.values():
        for operation in train:
            found[operation] |= train
    return found
