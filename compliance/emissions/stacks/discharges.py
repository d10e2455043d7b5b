"""Where each point's gas reaches the atmosphere, and the ledger's totals by release point."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache, cached_property
from math import fsum

from calculations.days import Days
from calculations.figures import compare
from calculations.years import Span, edges, split
from compliance.control import gas_sources
from compliance.control.models import ControlDevice
from compliance.emissions import points
from compliance.emissions.lines import Gap, Mass, Total, month_of, summed
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Pollutant
from compliance.emissions.stacks.models import DeviceDischarge, Discharge, PointDischarge, Stack
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.records.current import current


class Discharges:
    """A site's release points and what discharges at them, read once.

    Gas that passes a control device leaves where that device discharges. Other gas, and that of a device with
    no release point on record, leaves where its point does.
    """

    def __init__(self, site: Site) -> None:
        self.site = site
        self.stacks = sorted(current(Stack, site=site), key=lambda stack: points.in_tag_order(stack.name))
        self.of_points, self.of_devices = (
            defaultdict[str, list[Discharge]](list),
            defaultdict[int, list[Discharge]](list),
        )
        if not self.stacks:
            return
        for own in current(DeviceDischarge, stack__site=site):
            self.of_devices[own.device_id].append(own)
        directory = points.Directory(site)
        for discharge in current(PointDischarge, stack__site=site):
            if point := directory.find(discharge.point):
                self.of_points[point.key].append(discharge)

    def shares(self, point: Point, day: date, device_id: int | None = None) -> dict[Stack, float]:
        """The fraction of some gas that leaves by each release point. They may add up to less than one."""
        for candidates in self._candidates(point, device_id):
            if serving := [own for own in candidates if own.serves_on(day)]:
                shares = defaultdict[Stack, float](float)
                for own in serving:
                    shares[own.stack] += own.share / 100
                return dict(shares)
        return {}

    @cached_property
    def shares_during(self) -> Callable[..., dict[Stack | None, float]]:
        """A ledger's entries ask again for each recipe and chemical."""
        return cache(self._shares_during)

    def _shares_during(
        self, point: Point, days: Span, device_id: int | None = None
    ) -> dict[Stack | None, float]:
        """The mean of some days' shares. They add up to one: None has what no release point takes."""
        turning = edges(own.days for candidates in self._candidates(point, device_id) for own in candidates)
        shares = defaultdict[Stack | None, float](float)
        for piece in split(days, turning):
            for stack, share in self.shares(point, piece.start, device_id).items():
                shares[stack] += share * piece.length / days.length
        if compare(placed := fsum(shares.values()), 1) < 0:
            shares[None] = 1 - placed
        return dict(shares)

    def reached(self, point: Point, days: Span) -> set[Stack]:
        """The release points by which any of a point's gas may leave on some days."""
        routes = self.devices_of(point) if self.of_devices else {}
        devices = (key for key, routed in routes.items() if (routed & Days(days)).spans)
        ways = (self._candidates(point, key) for key in (None, *devices))
        return {
            own.stack for way in ways for candidates in way for own in candidates if own.serves_during(days)
        }

    def devices_of(self, point: Point) -> dict[int, Days]:
        """By each device's key, the days on which it takes some of a point's gas."""
        own = getattr(point.record, "device_id", None)
        return ({own: point.days} if own else {}) | self._routes.get(point.key, {})

    def _candidates(self, point: Point, device_id: int | None) -> list[Sequence[Discharge]]:
        """The first of these that has a record on a day decides."""
        devices = [*self._scrubbers[device_id], device_id] if device_id else []
        return [*(self.of_devices.get(key, ()) for key in devices), self.of_points.get(point.key, ())]

    @cached_property
    def _devices(self) -> list[ControlDevice]:
        return current(ControlDevice, source__site=self.site)

    @cached_property
    def _scrubbers(self) -> defaultdict[int, list[int]]:
        """By a combustion device's key, the halogen scrubbers that its gas goes on to."""
        following = defaultdict(list)
        for device in self._devices:
            if device.position == device.Position.AFTER and (combustion := device.combustion_device):
                following[combustion.pk].append(device.pk)
        return following

    @cached_property
    def _routes(self) -> dict[str, dict[int, Days]]:
        routes = defaultdict[str, dict[int, Days]](dict)
        for source in {device.source_id for device in self._devices}:
            devices = [device for device in self._devices if device.source_id == source]
            for device, feeds in gas_sources.routed_to(devices).items():
                for feed in feeds:
                    own = routes[points.key_of(feed.point.record)]
                    own[device.pk] = own.get(device.pk, Days()) | Days(feed.days)
        return routes


def by_stack(
    ledger: Ledger,
    pollutant: Pollutant,
    discharges: Discharges | None = None,
    span: Span | None = None,
    among: Sequence[Point] | None = None,
) -> dict[Stack | None, Total]:
    """A ledger's months and points by release point. None has the emissions with no release point on record.

    A gap in a point's month is a gap of each release point that its gas may reach.
    """
    discharges = discharges or Discharges(ledger.site)
    masses = defaultdict[Stack | None, list[Mass]](list)
    for entry in ledger.entries_of(span, among):
        if pollutant.counts(entry.substance):
            whole = Mass(entry.substance, entry.uncontrolled_kg, entry.emitted_kg, entry.unshown_kg)
            for stack, share in discharges.shares_during(entry.point, entry.days, entry.device_id).items():
                masses[stack] += [whole] if share == 1 else summed([whole], share)
    gaps, by_key = defaultdict[Stack | None, list[Gap]](list), {point.key: point for point in ledger.points}
    for gap in ledger.total(pollutant, span, among).gaps:
        reached: Iterable[Stack | None] = discharges.reached(by_key[gap.point], month_of(gap.month)) or [None]
        for stack in reached:
            gaps[stack].append(gap)
    unplaced = [None] if masses[None] or gaps[None] else []
    return {
        stack: Total(
            fsum(mass.uncontrolled_kg for mass in masses[stack]),
            fsum(mass.emitted_kg for mass in masses[stack]),
            tuple(gaps[stack]),
            fsum(mass.unshown_kg for mass in masses[stack]),
        )
        for stack in (*discharges.stacks, *unplaced)
    }
