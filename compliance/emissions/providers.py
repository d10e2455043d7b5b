"""The registry by which each kind of emission point adds its months to the ledger."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from calculations.years import Span
from compliance.plant.models import Site
from compliance.records.models import Record
from compliance.records.states import State

if TYPE_CHECKING:
    from compliance.emissions.lines import Gap, Line
    from compliance.emissions.points import Point

Lines = Callable[[Sequence["Point"], Span], Iterable["Line | Gap"]]


@dataclass(frozen=True)
class Provider:
    name: str
    """Queued work stores it."""
    points: Callable[[Site], Iterable["Point"]]
    lines: Lines
    """What some of its points, all of one site, emitted in some whole months.

    A month of a point's `recorded_days` that has neither a line nor a gap becomes a gap, so a true zero needs
    a line with no masses. Any other month is left out.
    """
    follows: tuple[type[Record], ...]
    """An edit of one of these recomputes its points under the record's unit operation, source or site."""
    models: tuple[type[Record], ...]
    """The records that are its points. They are followed too."""


REGISTERED: dict[str, Provider] = {}
DAYS_AFFECTED: dict[type[Record], Callable[[State], Span]] = {}


def add(provider: Provider) -> None:
    REGISTERED[provider.name] = provider


def is_a_point(record: Record) -> bool:
    return any(type(record) in provider.models for provider in REGISTERED.values())


def affects_only(model: type[Record], days: Callable[[State], Span]) -> None:
    """Say which days a followed record can alter, given its state. Otherwise an edit recomputes them all."""
    DAYS_AFFECTED[model] = days
