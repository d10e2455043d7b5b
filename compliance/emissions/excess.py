"""What a control device's lapses added to a site's emissions."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from calculations.figures import compare
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions import batch_points, batches, lapses, points
from compliance.emissions.control import LONGEST_BATCH, Controls
from compliance.emissions.lines import Gap, Line, Mass, summed, whole_months
from compliance.emissions.per_batch import PerBatch
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Substance
from compliance.emissions.site_points import listing, provider
from compliance.emissions.site_points.site_records import SiteRecords
from compliance.emissions.site_points.usage import RunningThroughout
from compliance.emissions.stacks.discharges import Discharges
from compliance.plant.models import Site


class Added(NamedTuple):
    kg: dict[Substance, float]
    """The most first."""
    at_least: bool
    """Whether something that the device serves is missing from those months."""
    at_most: bool
    """Whether it rests on a worst case, or on an efficiency that is not on record."""


class _Emitted(NamedTuple):
    masses: tuple[Mass, ...]
    has_gaps: bool


class Excess:
    """The ledger's own arithmetic for some days, once with some lapses and once with none."""

    def __init__(self, site: Site, span: Span) -> None:
        self.site, self.controls = site, Controls(site, _reach(span))
        self._served, self._batches = cache(self._serves), cache(self._months)
        self._usual = cache(self._unlapsed)

    def of(self, device: ControlDevice, times: lapses.Times, days: Span) -> Added:
        """Of some of a device's lapses, which lie in those days."""
        usual = self._usual(device, _reach(days), whole_months(days))
        lapsed = self._emitted(device, _reach(days), whole_months(days), {device: times})
        most, least = defaultdict[Substance, float](float), defaultdict[Substance, float](float)
        for masses, sign in ((lapsed.masses, 1), (usual.masses, -1)):
            for mass in masses:
                most[mass.substance] += sign * mass.emitted_kg
                least[mass.substance] += sign * (mass.emitted_kg - mass.unshown_kg)
        # Rounding drops what subtracting two months' totals leaves over.
        added = {own: kg for own in most if (kg := round(max(most[own], least[own]), 6)) > 0}
        is_bound = any(compare(round(most[own], 6), round(least[own], 6)) for own in added)
        ordered = dict(sorted(added.items(), key=lambda item: -item[1]))
        return Added(ordered, lapsed.has_gaps, is_bound)

    @cached_property
    def _per_batch(self) -> PerBatch:
        return PerBatch(self.site, credits=self.controls)

    @cached_property
    def _records(self) -> SiteRecords:
        return SiteRecords(self.site)

    @cached_property
    def _discharges(self) -> Discharges:
        return Discharges(self.site)

    def _serves(self, device: ControlDevice) -> list[Point]:
        return [point for point in points.at(self.site) if device.pk in self._discharges.devices_of(point)]

    def _months(self, device: ControlDevice, span: Span) -> batches.Months | None:
        parts = (part for point in self._served(device) for part in point.parts or [point])
        if not (vents := [point for point in parts if point.provider == batch_points.PROVIDER]):
            return None
        months = batches.Months(vents, span, self.controls)
        months.per_batch = self._per_batch
        return months

    def _unlapsed(self, device: ControlDevice, span: Span, own: Span) -> _Emitted:
        return self._emitted(device, span, own, {})

    def _emitted(
        self, device: ControlDevice, span: Span, own: Span, times: dict[ControlDevice, lapses.Times]
    ) -> _Emitted:
        """Batches of all the span may vent in the lapses, but only the gaps of their `own` months count."""
        controls, keys = self.controls.supposing(times), {point.key for point in self._served(device)}
        found = list(self._steady(device, own, controls))
        if months := self._batches(device, span):
            months.controls = controls
            found += months
        return _Emitted(
            summed(mass for line in found if isinstance(line, Line) for mass in line.masses),
            any(isinstance(gap, Gap) and gap.point in keys and own.holds(gap.month) for gap in found),
        )

    def _steady(self, device: ControlDevice, span: Span, controls: Controls) -> Iterator[Line | Gap]:
        """A prompt report falls due before the month's hours are known, and lost hours do not need them."""
        parts = (part for point in self._served(device) for part in point.parts or [point])
        for point in (point for point in parts if point.provider == listing.PROVIDER):
            for usage, setup in provider.periods(self._records, point, span):
                running = RunningThroughout(self._records, point, usage.days, usage.member)
                for found in provider.of_a_period(running, setup, controls):
                    yield found if isinstance(found, Line) else Gap(point.key, usage.month.start, "")


def _reach(days: Span) -> Span:
    """The months of the batches that may vent on some days."""
    return whole_months(Span(days.start - LONGEST_BATCH, days.end))
