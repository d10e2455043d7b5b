"""Which part of a site's ledger a figure stands for, and the address of the page that opens it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from urllib.parse import urlencode

from calculations.years import Span
from compliance.emissions.lines import Total, month_of
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Pollutant
from compliance.emissions.stacks.models import Stack
from compliance.plant.models import Site, Source
from compliance.tenancy.current import org_url

NONE = "none"
"""In an address, for the points with no affected source, or the gas with no release point."""
NO_SOURCE, NO_STACK = "Outside the affected sources", "No release point on record"


def key_of(pollutant: Pollutant) -> str:
    return str(pollutant.chemical_id or pollutant.name)


def key_or_none(record: Source | Stack | None) -> str:
    return str(record.pk) if record else NONE


def months_query(span: Span) -> str:
    return f"from={span.start:%Y-%m}&to={span.end:%Y-%m}"


@dataclass(frozen=True)
class Selection:
    """`point`, `source` and `stack` are keys. One that is empty leaves nothing out."""

    site: Site
    pollutant: Pollutant
    point: str = ""
    source: str = ""
    stack: str = ""

    def among(self, points: Iterable[Point]) -> list[Point]:
        return [
            point
            for point in points
            if self.point in ("", point.key) and self.source in ("", key_or_none(point.source))
        ]

    def url(self, span: Span) -> str:
        return f"{self.address}&{months_query(span)}"

    @cached_property
    def address(self) -> str:
        """It lacks only the months."""
        asked = {"site": self.site.pk, "pollutant": key_of(self.pollutant)}
        asked |= {"point": self.point, "source": self.source, "stack": self.stack}
        return f"{org_url('emissions-detail')}?{urlencode({name: own for name, own in asked.items() if own})}"


def has_figures(totals: Iterable[Total]) -> bool:
    return any(total.uncontrolled_kg or total.emitted_kg or total.gaps for total in totals)


def is_in_service(point: Point, months: Iterable[date]) -> bool:
    """The point that only gathers a source's events never is."""
    spans = point.recorded_days.spans if point.steady else ()
    return any(days.start <= month_of(month).end and month <= days.end for month in months for days in spans)
