"""Which emission points are in an emissions average. The averaging app, which comes later, supplies them.

Such a point need not reach its own standard, §63.1332(a), but whatever its group, its devices are tested
and monitored as a Group 1 point's are, §63.1332(m).
"""

from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.plant.models import Source
from compliance.records.models import Record

Supplier = Callable[[Source], Iterable[tuple[Record, Span]]]
_SUPPLIERS: list[Supplier] = []


def supplier(function: Supplier) -> Supplier:
    """Register a function that gives a source's averaged vents and streams, each with its days."""
    _SUPPLIERS.append(function)
    return function


class DesignEvaluation(NamedTuple):
    """It stands in for the test of a device, at one averaged continuous vent, §63.1332(g)(2)(iii)(B)(1)."""

    point: Record
    vent: Record | None
    device: ControlDevice
    percent: float
    span: Span


Evaluator = Callable[[Source], Iterable[DesignEvaluation]]
_EVALUATORS: list[Evaluator] = []


def evaluator(function: Evaluator) -> Evaluator:
    """Register a function that gives a source's design evaluations."""
    _EVALUATORS.append(function)
    return function


def design_evaluations(source: Source) -> list[DesignEvaluation]:
    return [each for function in _EVALUATORS for each in function(source)]


class Averaged:
    """A source's averaged points, read once."""

    def __init__(self, source: Source) -> None:
        self._spans = [pair for function in _SUPPLIERS for pair in function(source)]

    def holds(self, point: Record | None, day: date) -> bool:
        return any(each == point and span.holds(day) for each, span in self._spans)

    def holds_any(self, day: date) -> bool:
        return any(span.holds(day) for _, span in self._spans)

    @property
    def all_spans(self) -> list[Span]:
        return [span for _, span in self._spans]

    def spans(self, point: Record) -> list[Span]:
        return [span for each, span in self._spans if each == point]
