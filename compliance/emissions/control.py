"""What is emitted of the gas that goes to a site's control devices, with the hours that earn no credit."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from datetime import date, timedelta
from functools import cache
from typing import Any, NamedTuple, Self

from calculations import intervals
from calculations.figures import written
from calculations.intervals import Interval
from calculations.years import DAY, Span, split
from compliance.control import models as control
from compliance.control.models import ControlDevice
from compliance.emissions import lapses
from compliance.emissions.credits import Credit, Credits, Lapses, Passage, by_way_out
from compliance.emissions.lines import Mass, summed
from compliance.emissions.models import CondenserExit, PartialControl, StatedEfficiency
from compliance.emissions.pollutants import Substance
from compliance.monitoring import models as monitoring
from compliance.plant.models import ImpurityStatement, Site
from compliance.records.models import Record

LOGS: tuple[type[Record], ...] = (
    PartialControl,
    monitoring.BypassEvent,
    monitoring.ExcludedPeriod,
    monitoring.PilotOutage,
    monitoring.VentingPeriod,
)
"""Those that alter only their own times."""
FOLLOWED: tuple[type[Record], ...] = (
    *LOGS,
    *(ControlDevice, control.PerformanceTest, control.Run, control.Parameter, control.Level),
    *(StatedEfficiency, CondenserExit, ImpurityStatement),
    *(monitoring.PilotReview, monitoring.RegenerationCycle, monitoring.Malfunction),
)
"""For a provider that asks `Controls`. Newly judged operating days reach whatever follows the devices."""
DIVERTED = "This gas was diverted from its control device, and earns no credit."
LONGEST_BATCH = timedelta(days=14)
"""A step that starts later than this after its batch is taken as one whose timing is not known."""


class Outflow(NamedTuple):
    """The part of some gas that leaves in one way."""

    masses: tuple[Mass, ...]
    how: str
    """The sentences that say what credit it earned."""


class Controls(Credits):
    """Of some days."""

    def __init__(self, site: Site, span: Span) -> None:
        super().__init__(site)
        self._read = Span(span.start - DAY, span.end + LONGEST_BATCH)
        self.lapses, self.venting = cache(self._lapses), cache(self._venting)
        self.in_series: dict[tuple[ControlDevice, ...], lapses.Series] = {}

    def _lapses(self, device: ControlDevice) -> lapses.Times:
        return lapses.of_device(self.equipment(device.source), device, self._read)

    def _venting(self, device: ControlDevice) -> lapses.RecordedVenting:
        return lapses.RecordedVenting(device, self.seconds(self._read))

    def supposing(self, times: Mapping[ControlDevice, lapses.Times]) -> Self:
        """The same devices, if these had been their only lapses."""
        supposed = copy(self)
        supposed.lapses, supposed.in_series = cache(lambda device: times.get(device, {})), {}
        return supposed

    def seconds(self, days: Span) -> Interval:
        """Since 1970, from midnight to midnight on the site's clock."""
        start, end = days.midnights(self.site.zone)
        return start.timestamp(), end.timestamp()

    def series(self, devices: Sequence[ControlDevice]) -> lapses.Series:
        if (key := tuple(devices)) not in self.in_series:
            self.in_series[key] = lapses.Series([self.lapses(device) for device in devices])
        return self.in_series[key]

    def lost_times(self, device: ControlDevice, *, shown_only: bool = False) -> list[Interval]:
        """In which it does not earn its usual credit."""
        own = (spans for lapse, spans in self.lapses(device).items() if lapse.is_shown or not shown_only)
        return intervals.union(span for spans in own for span in spans)

    def normally(
        self, devices: Sequence[ControlDevice], gas: Mapping[Substance, float], day: date, **known: Any
    ) -> tuple[Mass, ...]:
        """While the devices work as they should. `known` is as for `through`."""
        return tuple(self.through(devices, gas, day, **known).masses())

    def steady(
        self,
        devices: Sequence[ControlDevice],
        gas: Mapping[Substance, float],
        days: Span,
        *,
        stated: Credit | None = None,
        measured: Mapping[Substance, float] | None = None,
        **hours: Any,
    ) -> dict[ControlDevice | None, Outflow]:
        """Gas that flows evenly through some days, by the last device that it passes.

        `hours` is as for `exposure`.
        """
        ways = defaultdict[ControlDevice | None, list[tuple[Passage, dict[Lapses, float]]]](list)
        for run, exposure in self.exposure(devices, days, **hours).items():
            passage = self.through(devices, gas, run.start, stated=stated, measured=measured)
            for device, own in by_way_out(devices, exposure).items():
                ways[device] += [(passage, own)] if any(own.values()) else []
        return {
            device: Outflow(
                summed(mass for passage, own in parts for mass in passage.masses(own)),
                how_it_left(device, (passage.how for passage, _ in parts), added(own for _, own in parts)),
            )
            for device, parts in ways.items()
            if parts
        }

    def exposure(
        self,
        devices: Sequence[ControlDevice],
        days: Span,
        *,
        hours: float | None = None,
        lost_times: Sequence[Interval] = (),
        lost_hours: float = 0,
    ) -> dict[Span, dict[Lapses, float]]:
        """For each run of days with the same credits, the share of a steady flow's gas in each state.

        If the gas flowed for only some `hours`, the lapses are taken to fall in those. `lost_times` and
        `lost_hours` are those of the point's own records, in which no device earns credit.
        """
        series = self.series(devices)
        if lost_times:
            series = lapses.Series([lapses.with_lost(self.lapses(device), lost_times) for device in devices])
        first, last = self.seconds(days)
        hours = hours or (last - first) / 3600
        runs = split(days, self.turning_days(devices))
        lapsed = {}
        for run in runs:
            start, end = self.seconds(run)
            own = series.shares([(start, end)])
            own = {state: share * (end - start) / 3600 / hours for state, share in own.items() if any(state)}
            all_lost: Lapses = (lapses.LOST,) * len(devices)
            entered = {all_lost: lost_hours / hours * run.length / days.length}
            lapsed[run] = added([own, entered]) if devices and lost_hours else own
        whole = sum(added(lapsed.values()).values())
        usual = {run: max(run.length / days.length - sum(own.values()), 0) for run, own in lapsed.items()}
        rest = max(1 - whole, 0) / (sum(usual.values()) or 1)
        return {
            run: {state: share / max(whole, 1) for state, share in own.items()}
            | {series.usual: usual[run] * rest}
            for run, own in lapsed.items()
        }

    def has_lapses(self, devices: Sequence[ControlDevice], days: Span, **hours: Any) -> bool:
        return any(any(state) for own in self.exposure(devices, days, **hours).values() for state in own)


def added(exposures: Iterable[Mapping[Lapses, float]]) -> dict[Lapses, float]:
    total = dict[Lapses, float]()
    for exposure in exposures:
        for state, times in exposure.items():
            total[state] = total.get(state, 0) + times
    return total


def how_it_left(
    device: ControlDevice | None, usually: Iterable[str], exposure: Mapping[Lapses, float]
) -> str:
    """Of the gas that last passed a device, or that was diverted from the first."""
    return " ".join([*dict.fromkeys(usually), *_in_words(exposure)]) if device else DIVERTED


def _in_words(exposure: Mapping[Lapses, float]) -> list[str]:
    """A sentence for each way in which some of the gas earned less than the usual credit."""
    shares = dict[str, float]()
    for state, times in exposure.items():
        if lapse := min(filter(None, state), key=lambda own: (own.percent, not own.is_shown), default=None):
            if lapse.percent:
                why = f"in a period of partial control, and earns {written(lapse.percent)}% at most"
            elif lapse.is_shown:
                why = "while it was not controlled, as in an excursion, and earns no credit"
            else:
                why = "at times for which the monitoring records do not show control, and earns no credit"
            shares[why] = shares.get(why, 0) + 100 * times / sum(exposure.values())
    return [
        f"{written(percent, [100], digits=3)}% of the gas was vented {why}."
        for why, percent in shares.items()
    ]
