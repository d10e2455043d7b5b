"""What one test comes to, and the monitoring levels that it establishes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from calculations import catalog
from calculations.inputs import Refusal
from calculations.trace import Finding, Result, Severity
from calculations.years import DAY
from compliance.control.models import Parameter
from compliance.epoxy import inputs, levels
from compliance.epoxy.models import ResinEpisode, StackRun, StackTest, StackValue
from compliance.records.dates import days
from compliance.records.dates.days import Day, Shelf

CALCULATIONS = {
    "three_runs": "epoxy.three_run_test",
    "episodes": "epoxy.episode_test",
    "dioxins": "epoxy.dioxin_test",
}


def measured_in(test: StackTest, episode: ResinEpisode) -> ResinEpisode | None:
    """The episode as it was when the test began, or as it is if it became a measured one only since."""
    return next(
        (version for version in (days.on(episode, test.starts_on), episode) if version.is_measured), None
    )


def counting(tests: Sequence[StackTest], day: Day) -> StackTest | None:
    """The one that counts on the day, given tests in the order of their completion.

    An initial test shows compliance since the compliance date, so it needs no date of its own for that.
    """
    begun = [test for test in tests if test.counts_from <= day.day]
    day.until = min([day.until, *(test.counts_from - DAY for test in tests if test not in begun)])
    initial = (test for test in tests[:1] if not test.represents_from and test.is_initial)
    return begun[-1] if begun else next(initial, None)


def result_of(test: StackTest) -> Result:
    """For a test by episode, its outputs hold each episode's under `episodes`."""
    shelf = Shelf()
    day = Day(test.starts_on, shelf)
    by_episode: dict[ResinEpisode | None, list[StackRun]] = defaultdict(list)
    for run in shelf.load(StackRun, test=test):
        by_episode[run.episode].append(day(run))
    results = {}
    for episode, its_runs in by_episode.items():
        given = inputs.test(test, its_runs)
        if episode:
            if not (measured := measured_in(test, episode)):
                continue
            given |= inputs.episode(measured)
        try:
            results[episode] = catalog.run(CALCULATIONS[test.type], given)
        except Refusal as refusal:
            finding = Finding("invalid_test", Severity.ERROR, refusal.cause, "§63.525")
            results[episode] = Result({"valid": False}, [], [finding])
    if None in results:
        return results[None]
    named = {f"{episode.recipe}, {episode}": result for episode, result in results.items() if episode}
    valid = bool(named) and all(result.outputs["valid"] for result in named.values())
    return Result(
        {"valid": valid, "episodes": {name: result.outputs for name, result in named.items()}},
        [
            replace(step, title=f"{name}: {step.title}")
            for name, result in named.items()
            for step in result.trace
        ],
        [finding.at(name) for name, result in named.items() for finding in result.findings],
    )


class Established(NamedTuple):
    parameter: Parameter
    test: StackTest
    result: Result

    @property
    def level(self) -> float:
        return float(f"{self.result.outputs['level']:.10g}")

    def unit_operation(self, resin: str | None, day: date) -> int | None:
        """The key of the one whose level this is on a day. None if it is the whole device's."""
        if not levels.is_by_batch(self.parameter, resin):
            return None
        return self.test.point.unit_operation_on(day)


def established(tests: Sequence[int]) -> Iterator[Established]:
    """The level that each of some tests gives each parameter that has values enough in it."""
    values = StackValue.objects.filter(run__test__in=tests, run__retired_at=None, parameter__retired_at=None)
    runs: dict[tuple[StackTest, Parameter], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    related = ("run__test__point", "run__episode__recipe", "parameter__device")
    for reading in values.select_related(*related).order_by("run_id", "pk"):
        name = f"{episode.recipe}, {episode}" if (episode := reading.run.episode) else reading.run.name
        runs[reading.run.test, reading.parameter][name].append(reading.value)
    for (test, parameter), by_run in runs.items():
        given = {
            "bound": str(parameter.bound),
            "procedure": "episodes" if test.type == StackTest.Type.EPISODES else "runs",
            "runs": [{"name": name, "values": numbers} for name, numbers in by_run.items()],
            "unit": parameter.unit,
        }
        try:
            yield Established(parameter, test, catalog.run("epoxy.monitoring_level", given))
        except Refusal:
            continue
