"""Which emission points are in an emissions average. The averaging app, which comes later, supplies them.

Such a point need not reach its own standard, §63.1332(a), but whatever its group, its devices are tested
and monitored as a Group 1 point's are, §63.1332(m).
"""

from collections.abc import Callable, Iterable
from datetime import date

from calculations.years import Span
from compliance.plant.models import Source
from compliance.records.models import Record

Supplier = Callable[[Source], Iterable[tuple[Record, Span]]]
_SUPPLIERS: list[Supplier] = []


def supplier(function: Supplier) -> Supplier:
    """Register a function that gives a source's averaged vents and streams, each with its days."""
    _SUPPLIERS.append(function)
    return function


class Averaged:
    """A source's averaged points, read once."""

    def __init__(self, source: Source) -> None:
        self._spans = [pair for function in _SUPPLIERS for pair in function(source)]

    def holds(self, point: Record | None, day: date) -> bool:
        return any(each == point and span.holds(day) for each, span in self._spans)

    def spans(self, point: Record) -> list[Span]:
        return [span for each, span in self._spans if each == point]
