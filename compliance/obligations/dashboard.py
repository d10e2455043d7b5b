"""The panels that rule areas add to the dashboard."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculations.trace import Finding
from compliance.plant.models import Source
from compliance.records.rules import Registry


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


_panels: Registry[Callable[[Sequence[Source]], Panel]] = Registry()
panel = _panels.register
"""For a function that is given the sources under its rules, if there are any, and speaks of those alone."""


def panels_of(sources: Sequence[Source]) -> list[Panel]:
    return [
        make(own)
        for make, rules in _panels.entries
        if (own := [each for each in sources if each.rule in rules])
    ]
