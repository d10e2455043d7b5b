"""What each rule asks of a control device. A rule area registers its `Regime` from its declarations."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from compliance.records.rules import Rule


class Measure(NamedTuple):
    name: str
    citation: str
    bound: Literal["minimum", "maximum", "either"] | None
    """Which way its level limits it. None where it has no level, as a pilot flame has none."""
    unit: str = ""
    """The unit to propose. "temperature" stands for the site's scale."""
    continuous: bool = True
    """Whether it has readings to average. Otherwise a log keeps it."""


class DeviceType(NamedTuple):
    name: str
    monitors: tuple[str, ...] = ()
    """The measures that it must monitor. With none, it needs approved parameters of its own."""
    instead: tuple[str, ...] = ()
    """Measures of which any one stands in for all of those."""
    optional: tuple[str, ...] = ()
    """Other measures that the rule names for it, and that so need no approval."""
    combusts: bool = False


class Basis(NamedTuple):
    """A way to establish a level."""

    name: str
    citation: str
    needs_approval: bool = False


class Testing(NamedTuple):
    """How a rule uses the shared performance tests."""

    types: Mapping[str, str]
    """Each `PerformanceTest.Type` with the paragraph that its working cites; "" keeps the calculation's."""
    citation: str
    notice: str
    """The paragraph that asks for 30 days' notice."""
    results: str
    """The paragraph that asks for the results within 60 days, or ""."""
    large_boiler: str = ""
    """The paragraph that frees a boiler of 44 MW from testing and monitoring, or ""."""
    primary_fuel: str = ""
    """The same for one that takes the gas with its primary fuel."""


@dataclass(frozen=True)
class Regime:
    """A key that two rules share must have the same name in both. Keys have 30 characters at most."""

    rule: Rule
    types: Mapping[str, DeviceType]
    measures: Mapping[str, Measure]
    bases: Mapping[str, Basis]
    devices_citation: str
    alternatives_citation: str
    """For parameters that the rule does not name."""
    levels_citation: str
    testing: Testing | None = None
    """None if the rule area keeps tests of its own."""
    episode_levels: str = ""
    """The paragraph that allows a level for each batch emission episode, or ""."""


REGIMES: dict[Rule, Regime] = {}
OTHER = "other"
"""The key of a measure that the rule does not name."""


def register(regime: Regime) -> Regime:
    REGIMES[regime.rule] = regime
    return regime


class Having(Collection[Rule]):
    """The rules whose regime passes a test. It is read late, since areas register after kinds are declared."""

    def __init__(self, test: Callable[[Regime], object]) -> None:
        self._test = test

    def __iter__(self) -> Iterator[Rule]:
        return (rule for rule, regime in REGIMES.items() if self._test(regime))

    def __contains__(self, rule: object) -> bool:
        return any(each == rule for each in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _of(rules: Iterable[Rule] | None) -> list[Regime]:
    return [REGIMES[rule] for rule in (REGIMES if rules is None else rules) if rule in REGIMES]


def device_types(rules: Iterable[Rule] | None = None) -> dict[str, str]:
    return {key: each.name for regime in _of(rules) for key, each in regime.types.items()}


def measures(rules: Iterable[Rule] | None = None) -> dict[str, str]:
    named = {key: each.name for regime in _of(rules) for key, each in regime.measures.items()}
    return named | {OTHER: "Something else"}


def bases(rules: Iterable[Rule] | None = None) -> dict[str, str]:
    return {key: each.name for regime in _of(rules) for key, each in regime.bases.items()}


def test_types(rules: Iterable[Rule]) -> set[str]:
    return {key for regime in _of(rules) if regime.testing for key in regime.testing.types}
