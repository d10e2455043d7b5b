"""A site's actual and potential emissions against the major source thresholds, 40 CFR 70.2."""

import math
from datetime import date
from typing import Any, NamedTuple

from calculations.figures import compare, written
from calculations.permits import potential as rule
from calculations.years import Span
from compliance.emissions.lines import last_complete_month, rolling
from compliance.emissions.pollutants import HAP, VOC, Pollutant
from compliance.permits.coverage import ANY_OTHER_HAP, Bounds, counted, each_hap
from compliance.permits.models import OzoneArea
from compliance.permits.potential import Potential
from compliance.permits.readings import Lack, lacks_of
from compliance.permits.site_emissions import SiteEmissions
from compliance.plant.models import Site
from compliance.records.dates.days import Day


def in_units(kg: Bounds, kg_in_a_unit: float, thresholds: tuple[float, ...] = ()) -> str:
    least, most = (written(own / kg_in_a_unit, thresholds, digits=3) if own < math.inf else "" for own in kg)
    if least == most:
        return least
    return f"{least} to {most}" if most else f"At least {least}" if kg.least else "Not known"


def as_a_range(tons: Bounds) -> str:
    return " to ".join(dict.fromkeys(f"{own:g}" for own in tons))


def area_of(site: Site, day: date) -> OzoneArea | None:
    on = Day(day)
    return next(iter(on.serving(on.shelf.load(OzoneArea, site=site))), None)


def threshold_of(pollutant: Pollutant, area: OzoneArea | None) -> Bounds:
    """In tons a year. That of VOC is a range while the site's ozone area is not on record."""
    if pollutant != VOC:
        tons = [rule.ALL_HAP_TONS if pollutant == HAP else rule.ONE_HAP_TONS]
    elif area:
        tons = [rule.VOC_TONS.get(area.classification, rule.ANY_POLLUTANT_TONS)]
    else:
        tons = [*rule.VOC_TONS.values(), rule.ANY_POLLUTANT_TONS]
    return Bounds(min(tons), max(tons))


class Row(NamedTuple):
    pollutant: Pollutant
    threshold_tons: Bounds
    actual: Bounds
    potential: Bounds

    @property
    def is_major(self) -> bool | None:
        """A source is major at the threshold, and not only above it."""
        least, most = (max(self.actual[end], self.potential[end]) / rule.TON_KG for end in (0, 1))
        if compare(least, self.threshold_tons.most) >= 0:
            return True
        return False if compare(most, self.threshold_tons.least) < 0 else None

    @property
    def cells(self) -> list[str]:
        figures = (in_units(kg, rule.TON_KG, self.threshold_tons) for kg in (self.actual, self.potential))
        return [as_a_range(self.threshold_tons), *figures]


class Comparison(NamedTuple):
    months: Span
    area: OzoneArea | None
    rows: list[Row]
    potential: Potential
    lacks: list[Lack]

    def _of(self, rows: list[Row]) -> bool | None:
        verdicts = [row.is_major for row in rows]
        return True if True in verdicts else None if None in verdicts else False

    @property
    def verdicts(self) -> dict[str, bool | None]:
        """Whether the site is a major source of each."""
        haps, voc = self.rows[:-1], self.rows[-1:]
        return {HAP.name: self._of(haps), VOC.name: self._of(voc)}

    def as_json(self) -> dict[str, Any]:
        return {
            "first_day": self.months.start.isoformat(),
            "last_day": self.months.end.isoformat(),
            "ozone_area": self.area.classification if self.area else None,
            "major": self.verdicts,
            "pollutants": [
                {
                    "pollutant": row.pollutant.name,
                    "threshold_tons": row.threshold_tons.as_json(),
                    "actual_kg": row.actual.as_json(),
                    "potential_kg": row.potential.as_json(),
                    "major": row.is_major,
                }
                for row in self.rows
            ],
            "missing": [lack.sentence for lack in self.lacks],
        }


def compared(site: Site, day: date) -> Comparison:
    """The actual emissions are those of the last twelve complete months."""
    month = last_complete_month(day)
    emissions = SiteEmissions(site, Span(month, day))
    potential, months = Potential(emissions, day), rolling(month)
    entries = [entry for own in months.months() for entry in emissions.entries[own]]
    gaps, area = emissions.ledger.gaps(months), area_of(site, day)
    is_open = bool(gaps) or not emissions.points or emissions.ledger.is_recalculating

    def row(pollutant: Pollutant) -> Row:
        actual = counted(pollutant, entries)
        actual = actual._replace(most=math.inf) if is_open else actual
        return Row(pollutant, threshold_of(pollutant, area), actual, potential.of(pollutant))

    haps = map(row, each_hap([*(entry.substance for entry in entries), *potential.substances]))
    singly = [own for own in haps if own.pollutant != ANY_OTHER_HAP or own.actual.most or own.potential.most]
    rows = [*sorted(singly, key=lambda own: -max(own.actual.least, own.potential.least)), row(HAP), row(VOC)]
    unbounded = potential.lacks if any(compare(*own.potential) for own in rows) else []
    return Comparison(months, area, rows, potential, [*unbounded, *lacks_of(gaps, emissions.points)])
