"""The panels that rule areas add to the dashboard."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculations.trace import Finding
from compliance.plant.models import Source
from compliance.records.rules import EVERY_RULE, Rule


class Alert(NamedTuple):
    finding: Finding
    url: str


@dataclass(frozen=True)
class Panel:
    template: str
    context: Mapping[str, Any]
    alerts: Sequence[Alert]
    points: int
    """How many emission points it speaks for."""
    busy: bool = False


Maker = Callable[[Sequence[Source]], Panel]
_panels: list[tuple[Maker, tuple[Rule, ...]]] = []


def panel(*rules: Rule) -> Callable[[Maker], Maker]:
    """Register a function that is given the sources under the rules named, or all, if there are any.

    It must speak of those sources alone.
    """

    def register(function: Maker) -> Maker:
        _panels.append((function, rules or EVERY_RULE))
        return function

    return register


def panels_of(sources: Sequence[Source]) -> list[Panel]:
    return [make(own) for make, rules in _panels if (own := [each for each in sources if each.rule in rules])]
