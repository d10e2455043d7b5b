"""A source's control records, read once: what goes where on a day, and how efficient each device is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import prefetch_related_objects

from calculations.days import Days
from calculations.figures import compare, written
from calculations.inputs import Refusal
from calculations.jjj.control_provisions import Limits
from calculations.years import Span, common, edges, long_date, spans_from
from compliance.batch_vents.models import BatchVent, Episode
from compliance.control import gas_sources, results
from compliance.control.averaged import DesignEvaluation, design_evaluations
from compliance.control.models import (
    AggregateStream,
    BatchRoutingStatement,
    Combination,
    ContinuousEmission,
    ControlDevice,
    Level,
    Parameter,
    PerformanceTest,
    Run,
    SanRoutingStatement,
)
from compliance.control.models.performance import STREAM_TESTS
from compliance.control.results import Tested
from compliance.control.routed_steps import RoutedStep, routed_steps
from compliance.plant.models import Source
from compliance.records.current import current, current_under
from compliance.records.dates import days
from compliance.records.models import Record

SetAside = tuple[Record, ControlDevice]
"""A record that sends gas to a device for another purpose than to comply, with that device."""


class Efficiency(NamedTuple):
    percent: float
    basis: str
    limits: Limits
    test: Tested | None = None

    def __str__(self) -> str:
        thresholds = [self.limits.reduction_percent, self.limits.continuous_percent, 100]
        return f"{written(self.percent, thresholds)}%"


def runs_of(tested: Tested, episode: Episode) -> Iterator[Run]:
    """A test's runs of the same step, in any recipe and from any vessel."""
    vents, name = (episode.vent_id, episode.written_at), episode.name.casefold()
    for run in tested.runs:
        if run.episode and run.episode.vent_id in vents and run.episode.name.casefold() == name:
            yield run


def needs_test(device: ControlDevice) -> bool:
    return not (device.exemption or device.boiler_exemption)


def exemption_of(device: ControlDevice) -> str:
    if device.boiler_exemption:
        return f"A boiler or process heater under {device.boiler_exemption}"
    return device.get_exemption_display()


class Equipment:
    def __init__(self, source: Source) -> None:
        self.source = source

    def source_on(self, day: date) -> Source:
        return days.on(self.source, day) if self.source.dated_values else self.source

    @cached_property
    def devices(self) -> list[ControlDevice]:
        return current_under(ControlDevice, "source", [self.source])

    @cached_property
    def continuous(self) -> list[ContinuousEmission]:
        return current(ContinuousEmission, source=self.source)

    @cached_property
    def _evaluations(self) -> list[DesignEvaluation]:
        return design_evaluations(self.source)

    def evaluations_of(self, device: ControlDevice, day: date | None = None) -> list[DesignEvaluation]:
        """All of a device's design evaluations, or those that hold on a day."""
        own = (
            []
            if device.combusts
            else [evaluation for evaluation in self._evaluations if evaluation.device == device]
        )
        return [evaluation for evaluation in own if day is None or evaluation.span.holds(day)]

    @cached_property
    def streams(self) -> list[AggregateStream]:
        return current(AggregateStream, device__in=self.devices)

    @cached_property
    def combinations(self) -> list[Combination]:
        return current(Combination, vent__unit_operation__process_unit__source=self.source)

    @cached_property
    def batch_statements(self) -> list[BatchRoutingStatement]:
        own = BatchRoutingStatement.objects.filter(vent__unit_operation__process_unit__source=self.source)
        return list(own.select_related("vent"))

    @cached_property
    def san_statements(self) -> list[SanRoutingStatement]:
        return current_under(SanRoutingStatement, "vent", self.continuous)

    @cached_property
    def routings(self) -> dict[tuple[int, int], list[RoutedStep]]:
        """By vent and episode."""
        found = defaultdict(list)
        for routed in routed_steps(self.devices):
            found[routed.vent.pk, routed.episode.pk].append(routed)
        return found

    @cached_property
    def routed_steps(self) -> list[RoutedStep]:
        return [routed for own in self.routings.values() for routed in own]

    @cached_property
    def parameters(self) -> list[Parameter]:
        prefetch_related_objects(own := current_under(Parameter, "device", self.devices), "levels")
        return own

    @cached_property
    def tests(self) -> list[Tested]:
        """The latest to be completed first."""
        tests = current_under(PerformanceTest, "device", self.devices)
        tests = sorted(tests, key=lambda test: (test.completed_on or date.min, test.pk), reverse=True)
        return results.tested(tests)

    @cached_property
    def routed(self) -> dict[ControlDevice, list[gas_sources.GasSource]]:
        return gas_sources.routed_to(self.devices)

    @cached_property
    def turning_days(self) -> set[date]:
        """The days on which a test or a level begins to count."""
        tests = (day for tested in self.tests for day in (tested.test.starts_on, tested.test.completed_on))
        levels = (level.effective_on for parameter in self.parameters for level in parameter.levels.all())
        return {*filter(None, tests), *levels}

    def runs_of(self, device: ControlDevice, days: Days) -> Iterator[Span]:
        """Those of some days on which a device is used to comply, cut wherever its records differ."""
        routed = self.routed[device]
        starts = sorted({date.min, *self.turning_days, *edges(feed.days for feed in routed)})
        for used in (days & gas_sources.days_used_to_comply(device, routed)).spans:
            yield from (run for span in spans_from(starts) if (run := common(span, used)).length > 0)

    def feeds_on(self, device: ControlDevice, day: date) -> list[gas_sources.GasSource]:
        """The gas that must be controlled, of all that goes to a device on a day."""
        return [feed for feed in self.routed.get(device, ()) if feed.days.holds(day) and not feed.voluntary]

    def in_use(self, span: Span) -> list[ControlDevice]:
        """The devices that are used to comply on any of some days."""
        used = {
            device: gas_sources.days_used_to_comply(device, feeds) for device, feeds in self.routed.items()
        }
        return [device for device in self.devices if used[device] & Days(span)]

    def _streams_of(self, vent: BatchVent, day: date) -> list[AggregateStream]:
        serving = (stream for stream in self.streams if stream.carries_on(day))
        return [stream for stream in serving if any(one.vent_id == vent.pk for one in stream.members.all())]

    def stream_of(self, vent: BatchVent, day: date) -> AggregateStream | None:
        """The vent's stream, if the rule gives credit for it."""
        return next(
            (stream for stream in self._streams_of(vent, day) if not stream.is_outside_the_rule), None
        )

    def set_aside(self, vent: BatchVent, episode_ids: Sequence[int], day: date) -> list[SetAside]:
        """What sends the gas of some of a vent's episodes to a device that the rule gives no credit for."""
        routings = dict.fromkeys(
            one.route for key in episode_ids for one in self._routings_on(vent, key, day)
        )
        routes = (*self._streams_of(vent, day), *routings)
        return [(route, route.device) for route in routes if route.is_outside_the_rule]

    def combination_of(self, vent: BatchVent, day: date) -> Combination | None:
        own = (combination for combination in self.combinations if combination.vent_id == vent.pk)
        return next((combination for combination in own if combination.serves_on(day)), None)

    def _routings_on(self, vent: BatchVent, episode_id: int, day: date) -> list[RoutedStep]:
        """One for each record. A downstream step, which each vessel feeds, is that of the largest batch."""
        own = self.routings.get((vent.pk, episode_id), ())
        serving = (routed for routed in own if routed.days.holds(day) and routed.device.serves_on(day))
        by_size = sorted(serving, key=lambda routed: routed.resolved.batch_size)
        return list({routed.route: routed for routed in by_size}.values())

    def routings_of(self, vent: BatchVent, episode_id: int, day: date) -> list[RoutedStep]:
        """Where an episode's gas goes from a vent, as far as the rule gives credit for that."""
        return [one for one in self._routings_on(vent, episode_id, day) if not one.route.is_outside_the_rule]

    def scrubbers_of(self, device: ControlDevice, day: date) -> list[ControlDevice]:
        return [
            scrubber
            for scrubber in self.devices
            if scrubber.works_with == device.name and scrubber.may_comply_on(day)
        ]

    def parameters_of(self, device: ControlDevice) -> list[Parameter]:
        return [parameter for parameter in self.parameters if parameter.device_id == device.pk]

    def tests_of(self, device: ControlDevice, day: date) -> list[Tested]:
        """A device's tests that were completed by a day, whether or not they count."""
        own = (tested for tested in self.tests if tested.test.device_id == device.pk)
        return [tested for tested in own if (tested.test.completed_on or date.max) <= day]

    def test_for(self, device: ControlDevice, day: date, episode: Episode | None = None) -> Tested | None:
        """The latest test that counts for an episode, or with none, for a continuous flow.

        A run stands for the episodes of its name in all the vent's recipes and their like vessels, but not
        for a larger batch: a test is made at maximum representative conditions, §63.1333(a)(1).
        """
        for tested in self.tests_of(device, day):
            if tested.test.type == PerformanceTest.Type.BATCH:
                covers = episode is not None and any(
                    compare(run.batch_size, episode.batch_size) >= 0 for run in runs_of(tested, episode)
                )
            else:
                covers = episode is None or tested.test.type not in STREAM_TESTS
            if covers and tested.counts:
                return tested
        return None

    def test_of(self, level: Level) -> Tested | None:
        return next((tested for tested in self.tests if tested.test.pk == level.test_id), None)

    def working_of(self, level: Level) -> list[dict[str, Any]]:
        """How the values measured in a level's test work out, where they do."""
        test = self.test_of(level)
        try:
            trace = test.level(level.parameter, level.basis, level.episode).trace if test else []
        except Refusal:
            return []
        return [step.as_json() for step in trace]

    def efficiency(
        self, device: ControlDevice, day: date, episode: Episode | None = None
    ) -> Efficiency | None:
        """§63.1325(c)(2)(i) to (iii). None while it awaits a test."""
        if not (rule := device.test_rule):
            return None
        test, limits, found = self.test_for(device, day, episode), rule.limits.on(day), []
        if test and test.test.completed_on:
            basis = f"{test.test}, completed {long_date(test.test.completed_on)}"
            if test.test.type == PerformanceTest.Type.FLARE:
                percent = limits.assumed_percent if test.result.outputs["complies"] else 0
                return Efficiency(percent, basis, limits, test)
            if (percent := test.result.outputs["efficiency_percent"]) is not None:
                found.append(Efficiency(max(percent, 0), basis, limits, test))
        if not needs_test(device):
            assessed = device.assessed_efficiency
            assumed = limits.assumed_percent if assessed is None else assessed
            found.append(Efficiency(assumed, f"Exempt from testing: {exemption_of(device)}", limits))
        return min(found, key=lambda efficiency: efficiency.percent, default=None)
