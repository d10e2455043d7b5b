"""Which operating days of a control device must be judged again when a record is edited."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple

from calculations.years import DAY, Span, common
from compliance.control import gas_sources
from compliance.control.models import AggregateStream, ControlDevice, Level, Routing, VentRouting
from compliance.monitoring import venting
from compliance.monitoring.models import DataFile, VentingPeriod
from compliance.monitoring.operating_days import OperatingDays
from compliance.plant.models import Site, Source
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.production.models.recipes import reaching
from compliance.records.changes import Edit
from compliance.records.dates import steps
from compliance.records.dates.steps import DATED_VALUES, IN_SERVICE
from compliance.records.models import DatedRecord, Record
from compliance.records.states import State
from compliance.results.superseding import SUPERSEDED

EVERY_DAY = Span(date.min, date.max)


class Target:
    """A device, with what it takes to tell if a record bears on it."""

    def __init__(self, device: ControlDevice) -> None:
        self.device, self.days = device, OperatingDays(device.source)
        self.devices = {feeder.pk for feeder in gas_sources.fed_through(device)}

    @cached_property
    def _routed(self) -> list[gas_sources.GasSource]:
        """This includes voluntary venting, since a recorded period that names such a batch is left out."""
        return gas_sources.routed_to([self.device])[self.device]

    @cached_property
    def timings(self) -> list[gas_sources.Timing]:
        return [feed for feed in self._routed if isinstance(feed, gas_sources.Timing)]

    @cached_property
    def aggregated(self) -> set[int]:
        return {operation for operation, _ in venting.aggregated(self._routed)}

    @cached_property
    def recipes(self) -> set[int]:
        return {timing.recipe_id for timing in self.timings}

    @cached_property
    def episodes(self) -> set[int]:
        """Those that are routed to it one by one."""
        return set(Routing.objects.filter(device__in=self.devices).values_list("episode", flat=True))

    @cached_property
    def operations_routed_whole(self) -> set[int]:
        """The unit operations that have a whole vent routed to it."""
        routings = VentRouting.objects.filter(device__in=self.devices)
        return set(routings.values_list("vent__unit_operation", flat=True))

    @cached_property
    def recipes_routed_whole(self) -> set[int]:
        recipes = Recipe.everything.filter(reaching(self.operations_routed_whole))
        return set(recipes.values_list("pk", flat=True))

    @cached_property
    def vents_with_no_purpose(self) -> set[int]:
        """Those whose routing to it states none."""
        unstated = {"device__in": self.devices, "purpose": ""}
        return {
            *Routing.objects.filter(**unstated).values_list("episode__vent", flat=True),
            *VentRouting.objects.filter(**unstated).values_list("vent", flat=True),
            *AggregateStream.objects.filter(**unstated).values_list("members__vent", flat=True),
        }

    @cached_property
    def has_several_vents(self) -> bool:
        return len({timing.point for timing in self.timings}) > 1

    @cached_property
    def batch_days(self) -> int:
        return venting.longest(self.timings).days + 1

    def between(self, first: str, last: str, before: int = 0, after: int = 0) -> Span:
        """The operating days from one time of a record's state to another."""
        start, end = (
            self.days.day_containing(max(datetime.fromisoformat(t).timestamp(), 0)) for t in (first, last)
        )
        return Span(start - before * DAY, end + after * DAY)


AffectedDays = Callable[[Target, Any, State], Span | None]
"""Given a device, a record, and that record's state before or after an edit, it returns the days affected.

A dated record's state is that of a day which the edit changed, and no earlier day is judged again.
"""


def of_its_source(target: Target, record: Record | None, state: State) -> Span | None:
    while record and not isinstance(record, Source):
        record = record.parent
    return EVERY_DAY if record == target.device.source else None


def of_its_device(target: Target, record: Record, state: State) -> Span | None:
    return EVERY_DAY if state["device"] and state["device"]["id"] in target.devices else None


def of_its_recipe(target: Target, record: Record, state: State) -> Span | None:
    if state["recipe"]["id"] in target.recipes:
        return EVERY_DAY
    # The device's last episode of that recipe may be this one, which is now void.
    return of_its_source(target, record, state) if state["retired_at"] else None


class Followed(NamedTuple):
    fields: tuple[str, ...]
    days: AffectedDays

    def states(self, edit: Edit) -> Iterator[tuple[Span, State]]:
        """The record before and after an edit that matters, each with the days that it can bear on."""
        both = [state for state in (edit.before, edit.after) if state]
        if not isinstance(edit.record, DatedRecord):
            if edit.action == SUPERSEDED or edit.touches(*(self.fields or edit.after)):
                yield from ((EVERY_DAY, state) for state in both)
            return
        for day in steps.days_changed(edit.before and self._part(edit.before), self._part(edit.after)):
            # An operating day can start on the eve of that day, and a batch can vent long after it.
            days = Span(max(day, date.min + DAY) - DAY, date.max)
            yield from ((days, steps.state_on(state, day)) for state in both)

    def _part(self, state: State) -> State:
        """Return only the followed fields of a dated record's state."""
        names = {*(self.fields or state), "retired_at", IN_SERVICE}
        dated = {name: own for name, own in state[DATED_VALUES].items() if name in names}
        return {name: state[name] for name in names & state.keys()} | {DATED_VALUES: dated}


FOLLOWED: dict[type[Record], Followed] = {}


def follow(model: type[Record], *fields: str, days: AffectedDays = of_its_source) -> None:
    """Judge days again when such a record is edited. If `fields` are named, no other field matters."""
    FOLLOWED[model] = Followed(fields, days)


def of_site(target: Target, site: Site, state: State) -> Span | None:
    return EVERY_DAY if site.pk == target.device.source.site_id else None


def of_device(target: Target, device: ControlDevice, state: State) -> Span | None:
    return EVERY_DAY if device == target.device or target.device.works_with == state["name"] else None


def of_level(target: Target, level: Level, state: State) -> Span | None:
    ours = level.parameter.device_id == target.device.pk
    return Span(date.fromisoformat(state["effective_on"]), date.max) if ours else None


def of_file(target: Target, file: DataFile, state: State) -> Span | None:
    ours = file.blocks.filter(parameter__device=target.device).exists()  # They are stored by now.
    return target.between(state["first_reading"], state["last_reading"]) if ours else None


def of_log_entry(target: Target, entry: Record, state: State) -> Span | None:
    return (
        target.between(state["started"], state["ended"]) if state["device"]["id"] in target.devices else None
    )


def of_canister_exchange(target: Target, exchange: Record, state: State) -> Span | None:
    ours = state["device"]["id"] == target.device.pk
    return Span(date.fromisoformat(state["exchanged_on"]), date.max) if ours else None


def of_excluded_period(target: Target, period: Record, state: State) -> Span | None:
    """Non-operation may cut short a batch, which then ends on an earlier day."""
    span = of_log_entry(target, period, state)
    return span and Span(span.start - 2 * DAY, span.end + 2 * DAY)


def of_venting_period(target: Target, period: VentingPeriod, state: State) -> Span | None:
    """A venting period may stand in for a batch's timing, or account for batches that are only counted."""
    if state["device"]["id"] not in target.devices:
        return None
    days = 2 * target.batch_days + 1 if state["batch"] else target.batch_days
    span = target.between(state["started"], state["ended"], days, days)
    counts = BatchCount.objects.filter(recipe__in=target.recipes) if target.recipes else ()
    spans = [span, *(count.span for count in counts if common(count.span, span).length > 0)]
    return Span(min(span.start for span in spans), max(span.end for span in spans))


def of_batch(target: Target, batch: Batch, state: State) -> Span | None:
    if state["recipe"]["id"] not in target.recipes and state["unit_operation"]["id"] not in target.aggregated:
        return None
    # It may take a named period from another unit operation's batch of the same number.
    more = 2 * target.batch_days + 2 if target.has_several_vents else 0
    return target.between(state["started"], state["started"], more, target.batch_days + more)


def of_batch_count(target: Target, count: BatchCount, state: State) -> Span | None:
    if state["recipe"]["id"] not in target.recipes:
        return None
    return Span(date.fromisoformat(state["first_day"]), date.fromisoformat(state["last_day"]))
