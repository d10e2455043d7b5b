"""The ledger as plain rows, for the command and the API."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from math import fsum
from typing import Any

from calculations.years import Span
from compliance.emissions import closing
from compliance.emissions.lines import month_of, rolling
from compliance.emissions.points import Point
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site

MOST_MONTHS = 240


def month_in(text: str) -> date:
    """
    >>> month_in("2026-11")
    datetime.date(2026, 11, 1)
    """
    if not (found := re.fullmatch(r"(19[7-9]\d|2[01]\d\d)-(0?[1-9]|1[0-2])", text.strip())):
        raise ValueError(f"“{text[:20]}” is not a month like 2026-11.")
    return date(int(found[1]), int(found[2]), 1)


def months_asked(site: Site, first: date | None, last: date | None) -> Span:
    """By default, the 12 that end with the running month."""
    last = last or max(site.today(), first or date.min)
    span = Span(first or rolling(last).start, month_of(last).end)
    if span.end < span.start:
        raise ValueError("The last month is before the first.")
    if len(list(span.months())) > MOST_MONTHS:
        raise ValueError(f"Ask for {MOST_MONTHS} months at most.")
    return span


def rows(ledger: Ledger) -> Iterator[dict[str, Any]]:
    """One for each chemical of a point's month, and one more that says what that month lacks, if anything."""
    closed, restated = closing.closings(ledger), closing.restatements(ledger)
    for month in ledger.months:
        status = "restated" if month in restated else "closed" if month in closed else "open"
        for point in ledger.points:
            cell: dict[str, Any] = {"month": f"{month:%Y-%m}", "point": point.label, "site": ledger.site.name}
            cell |= {"source": point.source and point.source.name, "status": status}
            for figures in _figures(ledger, point, month):
                yield cell | figures | {"recalculating": ledger.is_recalculating}


def _figures(ledger: Ledger, point: Point, month: date) -> Iterator[dict[str, Any]]:
    alike = defaultdict(list)
    for entry in ledger.entries_of(month_of(month), [point]):
        alike[entry.substance].append(entry)
    for substance, own in alike.items():
        masses = ("uncontrolled_kg", "emitted_kg", "unshown_kg")
        flags = {"chemical": substance.name, "hap": substance.is_hap, "voc": substance.is_voc}
        yield flags | {name: fsum(getattr(entry, name) for entry in own) for name in masses}
    if gaps := ledger.gaps(month_of(month), [point]):
        yield {"missing": " ".join(gap.what for gap in gaps)}
