"""Closing a month, and the restatements that later changes make of it."""

from collections import defaultdict
from datetime import date
from math import fsum, isclose
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from compliance.emissions.lines import month_of
from compliance.emissions.models import ClosedMonth
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.totals import Ledger

LEAST_CHANGE = 1e-6
"""Relative. Anything smaller is the arithmetic's own, as when a span is cut in two."""


class Figure(NamedTuple):
    """Closed months store these in this order."""

    point_key: str
    point: str
    chemical_id: int | None
    chemical: str
    is_hap: bool | None
    is_voc: bool | None
    uncontrolled_kg: float
    emitted_kg: float

    @property
    def key(self) -> tuple[str, int | str]:
        return self.point_key, self.chemical_id or self.chemical


class Change(NamedTuple):
    """A point's chemical as it was closed, and as it is. None where there is no figure."""

    point: str
    chemical: str
    closed: Figure | None
    now: Figure | None

    @property
    def is_reclassified(self) -> bool:
        closed, now = self.closed, self.now
        return bool(closed and now and (closed.is_hap, closed.is_voc) != (now.is_hap, now.is_voc))

    @property
    def is_real(self) -> bool:
        if not ((closed := self.closed) and (now := self.now)):
            return True
        masses = (closed.uncontrolled_kg, now.uncontrolled_kg), (closed.emitted_kg, now.emitted_kg)
        return self.is_reclassified or not all(isclose(*pair, rel_tol=LEAST_CHANGE) for pair in masses)


class Restatement(NamedTuple):
    closing: ClosedMonth
    changes: list[Change]
    hap_emitted_kg: float
    voc_emitted_kg: float
    has_gaps: bool
    """These three are as the month now stands. The closing has them as it was closed."""


def _figures(ledger: Ledger, month: date) -> list[Figure]:
    alike = defaultdict(list)
    for entry in ledger.entries_of(month_of(month)):
        alike[entry.point, entry.substance.chemical_id or entry.substance.name].append(entry)
    return [
        Figure(
            point.key,
            point.label,
            *own[-1].substance,
            fsum(entry.uncontrolled_kg for entry in own),
            fsum(entry.emitted_kg for entry in own),
        )
        for (point, _), own in alike.items()
    ]


def _headline(ledger: Ledger, month: date) -> tuple[float, float, bool]:
    hap, voc = (ledger.total(pollutant, month_of(month)) for pollutant in (HAP, VOC))
    return hap.emitted_kg, voc.emitted_kg, hap.at_least or voc.at_least


def take_the_figures(closing: ClosedMonth, **signal: Any) -> None:
    """Fill in a month that is being closed, or refuse it."""
    if closing.pk:
        return
    site, days = closing.site, month_of(closing.month)
    closing.month = days.start
    if days.end >= site.today():
        raise ValidationError({"month": "This month has not ended."})
    ledger = Ledger(site, days)
    if ledger.is_recalculating:
        raise ValidationError("The emissions are being recalculated. Close the month once that is done.")
    if not (ledger.entries or ledger.gaps()):
        raise ValidationError({"month": f"{site} had no emission point in service in this month."})
    if closings(ledger):
        if not restatements(ledger):
            raise ValidationError({"month": "This month is closed, and has not changed since."})
        closing.require(["note"], "This month was closed with other figures. Say why they changed.")
    closing.figures = [list(figure) for figure in _figures(ledger, closing.month)]
    closing.hap_emitted, closing.voc_emitted, closing.has_gaps = _headline(ledger, closing.month)


def closings(ledger: Ledger) -> dict[date, ClosedMonth]:
    """The latest closing of each of a ledger's months that is closed."""
    own = ClosedMonth.objects.filter(site=ledger.site, month__range=ledger.span).order_by("month", "pk")
    return {closing.month: closing for closing in own}


def restatements(ledger: Ledger) -> dict[date, Restatement]:
    """Those of a ledger's closed months that no longer stand as they were last closed."""
    found = (restatement(ledger, closing) for closing in closings(ledger).values())
    return {own.closing.month: own for own in found if own}


def restatement(ledger: Ledger, closing: ClosedMonth) -> Restatement | None:
    closed = {figure.key: figure for figure in map(Figure._make, closing.figures)}
    now = {figure.key: figure for figure in _figures(ledger, closing.month)}
    pairs = (
        Change(own.point, own.chemical, closed.get(key), now.get(key)) for key, own in (closed | now).items()
    )
    changes = [change for change in pairs if change.is_real]
    hap, voc, has_gaps = _headline(ledger, closing.month)
    return (
        Restatement(closing, changes, hap, voc, has_gaps) if changes or has_gaps != closing.has_gaps else None
    )
