"""A site's year in the ledger, by process, release point and chemical."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import fsum
from typing import NamedTuple

from calculations.days import Days
from calculations.figures import compare
from compliance.control.models import ControlDevice
from compliance.emissions import lacks, points
from compliance.emissions.inventory import activity
from compliance.emissions.inventory.codes import TRI_BASIS_CODES, method_code
from compliance.emissions.inventory.models import FacilityCodes, PointCodes
from compliance.emissions.lacks import Lack
from compliance.emissions.lines import Gap, Method, Origin, Total, calendar_year
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP, VOC, Pollutant, Substance
from compliance.emissions.site_points import listing
from compliance.emissions.site_points.site_records import SiteRecords
from compliance.emissions.stacks.discharges import Discharges, by_stack
from compliance.emissions.stacks.models import PointDischarge, Stack
from compliance.emissions.totals import Ledger
from compliance.plant.models import Chemical, Site, Source
from compliance.production.models import Recipe
from compliance.records.dates.days import Day
from compliance.records.kinds import add_url, kind_of

NO_AGENCY_FORM = (
    "This is no agency's form, and nothing here has been submitted. Copy its figures into your state's "
    "inventory and into Form R, and check the codes against their instructions."
)


@dataclass
class Emission:
    """One chemical from one point, through one device and release point, found in one way."""

    point: Point
    substance: Substance
    stack: Stack | None
    device: ControlDevice | None
    origin: Origin
    method: Method
    uncontrolled_kg: float = 0
    emitted_kg: float = 0
    unshown_kg: float = 0

    @property
    def reduction_percent(self) -> float | None:
        """Over the whole year, with the hours that earned no credit."""
        is_reduced = compare(self.emitted_kg, self.uncontrolled_kg) < 0
        return 100 * (1 - self.emitted_kg / self.uncontrolled_kg) if is_reduced else None

    @property
    def method_code(self) -> str:
        return method_code(self.method, is_reduced=self.reduction_percent is not None)

    @property
    def is_fugitive(self) -> bool:
        """By its release point, or with none on record, by its kind of point."""
        if self.stack:
            return self.stack.type == Stack.Type.FUGITIVE
        return listing.is_fugitive(self.point) and not self.device


class Release(NamedTuple):
    kg: float
    basis_code: str
    """That of the method behind the largest share."""


class TriRow(NamedTuple):
    substance: Substance
    fugitive: Release
    stack: Release
    total: Total


class Inventory:
    def __init__(self, site: Site, year: int) -> None:
        self.site, self.year, self.span = site, year, calendar_year(year)
        self.ledger, self.discharges, self.records = (
            Ledger(site, self.span),
            Discharges(site),
            SiteRecords(site),
        )
        self.totals = {pollutant: self.ledger.total(pollutant) for pollutant in (HAP, VOC)}
        self.by_chemical = self.ledger.by_chemical()
        self.facility = FacilityCodes.objects.filter(site=site).first() or FacilityCodes(site=site)
        self._devices = ControlDevice.everything.filter(source__site=site).in_bulk()
        self._cas = dict(Chemical.everything.values_list("pk", "cas"))
        names = Recipe.everything.filter(confidential=True).values_list("name", flat=True)
        self._confidential = {name.casefold() for name in names}

    def cas(self, substance: Substance) -> str:
        return self._cas[substance.chemical_id] if substance.chemical_id else ""

    def public(self, text: str) -> str:
        """Someone's own words, unless they name a confidential recipe."""
        return activity.WITHHELD if any(name in text.casefold() for name in self._confidential) else text

    def codes(self, point: Point) -> PointCodes:
        return next(iter(self.records.naming(PointCodes, point)), PointCodes())

    def activity(self, point: Point) -> activity.Activity:
        found = activity.of(point, self.span, self.records, self._confidential)
        return found._replace(material=self.public(found.material))

    def at_year_end(self, stack: Stack) -> Stack:
        return Day(self.span.end, self.records.shelf)(stack)

    def by_stack(self, pollutant: Pollutant) -> dict[Stack | None, Total]:
        return by_stack(self.ledger, pollutant, self.discharges)

    @cached_property
    def gaps(self) -> list[Gap]:
        """Those of HAP and VOC, and one for any other month of a point that leaves a chemical in doubt."""
        gaps = list(dict.fromkeys(gap for total in self.totals.values() for gap in total.gaps))
        others = {(gap.point, gap.month): gap for total in self.by_chemical.values() for gap in total.gaps}
        listed = {(gap.point, gap.month) for gap in gaps}
        return gaps + [gap for month, gap in others.items() if month not in listed]

    @cached_property
    def points(self) -> list[Point]:
        """Those that emitted in the year, or may have."""
        keys = {gap.point for gap in self.gaps} | {row.point.key for row in self.emissions}
        return [
            point
            for point in self.ledger.points
            if point.key in keys or point.recorded_days & Days(self.span)
        ]

    @cached_property
    def incomplete(self) -> set[str]:
        """The keys of the points that lack something of every pollutant."""
        return {gap.point for gap in self.ledger.gaps()}

    @cached_property
    def emissions(self) -> list[Emission]:
        """A chemical that came to count otherwise during the year has a row for each way that it counted."""
        rows: dict[tuple[object, ...], Emission] = {}
        for entry in self.ledger.entries:
            device = self._devices[entry.device_id] if entry.device_id else None
            for stack, share in self.discharges.shares_during(
                entry.point, entry.days, entry.device_id
            ).items():
                key = entry.point, entry.substance, stack, device, entry.origin, entry.method
                row = rows.setdefault(key, Emission(*key))
                row.uncontrolled_kg += share * entry.uncontrolled_kg
                row.emitted_kg += share * entry.emitted_kg
                row.unshown_kg += share * entry.unshown_kg
        return sorted(
            rows.values(),
            key=lambda row: (
                points.in_tag_order(row.point.label),
                row.substance.name.casefold(),
                points.in_tag_order(str(row.stack)),
            ),
        )

    @cached_property
    def tri(self) -> list[TriRow]:
        """Every chemical, whether or not it is listed, the most emitted first."""
        rows = defaultdict(list)
        for row in self.emissions:
            rows[row.substance.chemical_id or row.substance].append(row)
        found = []
        for substance, total in self.by_chemical.items():
            own = rows[substance.chemical_id or substance]
            found.append(
                TriRow(substance, _release(own, fugitive=True), _release(own, fugitive=False), total)
            )
        return found

    @cached_property
    def missing_emissions(self) -> list[Lack]:
        found = lacks.missing(self.gaps, self.ledger.points)
        return [lack._replace(what=self.public(lack.what)) for lack in found]

    @cached_property
    def unshown(self) -> list[Lack]:
        return lacks.unshown(self.ledger.entries, self.site)

    @property
    def in_doubt(self) -> list[Lack]:
        """All that could still change a figure."""
        return [*self.missing_emissions, *self.unshown]

    @cached_property
    def missing_labels(self) -> list[Lack]:
        return list(self._missing_labels())

    def _missing_labels(self) -> Iterator[Lack]:
        if not self.facility.agency_id:
            yield Lack(
                str(self.site), "Give the agency's facility identifier.", _form(self.facility, site=self.site)
            )
        unplaced = {row.point for row in self.emissions if row.emitted_kg and not row.stack}
        for point in (point for point in self.points if point.steady):
            if not (codes := self.codes(point)).scc:
                yield Lack(point.label, "Give its SCC.", _form(codes, site=self.site, point=point.label))
            if point in unplaced:
                url = (
                    add_url(PointDischarge, point=point.label)
                    if self.discharges.stacks
                    else add_url(Stack, site=self.site)
                )
                yield Lack(point.label, "Give the release point of all of its gas, for the whole year.", url)
        for substance in self.by_chemical:
            if substance.chemical_id and not self.cas(substance):
                yield Lack(
                    substance.name,
                    "Give its CAS number.",
                    kind_of(Chemical).url("edit", pk=substance.chemical_id),
                )


def _form(record: FacilityCodes | PointCodes, **given: object) -> str:
    return kind_of(record).url("edit", pk=record.pk) if record.pk else add_url(type(record), **given)


def _release(rows: list[Emission], *, fugitive: bool) -> Release:
    by_code = defaultdict[str, float](float)
    for row in rows:
        if row.is_fugitive == fugitive and row.emitted_kg:
            by_code[TRI_BASIS_CODES[row.method]] += row.emitted_kg
    return Release(fsum(by_code.values()), max(by_code, key=by_code.__getitem__, default=""))


def usual_year(site: Site) -> int:
    """Last year, if the records cover all of it, or any of it until Form R is due. Or else this one."""
    today = site.today()
    last_year = calendar_year(today.year - 1)
    started_by = last_year.end if today <= date(today.year, 7, 1) else last_year.start
    return today.year - Source.objects.filter(site=site, records_start__lte=started_by).exists()
