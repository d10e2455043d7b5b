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


def in_tons(kg: Bounds, thresholds: tuple[float, ...] = ()) -> str:
    least, most = (written(own / rule.TON_KG, thresholds, digits=3) if own < math.inf else "" for own in kg)
    if least == most:
        return least
    return f"{least} to {most}" if most else f"At least {least}" if kg.least else "Not known"


class Row(NamedTuple):
    pollutant: Pollutant
    threshold_tons: Bounds
    """A range while the site's ozone area is not on record."""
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
        threshold = " to ".join(dict.fromkeys(f"{tons:g}" for tons in self.threshold_tons))
        return [
            threshold,
            in_tons(self.actual, self.threshold_tons),
            in_tons(self.potential, self.threshold_tons),
        ]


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
    gaps, on = emissions.ledger.gaps(months), Day(day)
    area = next(iter(on.serving(on.shelf.load(OzoneArea, site=site))), None)
    is_open = bool(gaps) or not emissions.points or emissions.ledger.is_recalculating

    def row(pollutant: Pollutant, tons: Bounds) -> Row:
        actual = counted(pollutant, entries)
        return Row(
            pollutant, tons, actual._replace(most=math.inf) if is_open else actual, potential.of(pollutant)
        )

    haps = each_hap([*(entry.substance for entry in entries), *potential.substances])
    singly = [row(pollutant, Bounds(rule.ONE_HAP_TONS, rule.ONE_HAP_TONS)) for pollutant in haps]
    singly = [
        own for own in singly if own.pollutant != ANY_OTHER_HAP or own.actual.most or own.potential.most
    ]
    voc_tons = [rule.VOC_TONS.get(area.classification, rule.ANY_POLLUTANT_TONS)] if area else []
    voc_tons = voc_tons or [*rule.VOC_TONS.values(), rule.ANY_POLLUTANT_TONS]
    rows = [
        *sorted(singly, key=lambda own: -max(own.actual.least, own.potential.least)),
        row(HAP, Bounds(rule.ALL_HAP_TONS, rule.ALL_HAP_TONS)),
        row(VOC, Bounds(min(voc_tons), max(voc_tons))),
    ]
    return Comparison(months, area, rows, potential, [*potential.lacks, *lacks_of(gaps, emissions.points)])
