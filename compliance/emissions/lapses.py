"""The hours in which a control device earns no credit. Times are seconds since 1970.

An excursion, a diversion and a lost pilot flame earn none. Nor do hours that the rule has monitored and whose
records show neither control nor an excursion, but what those add to a total is kept apart as unshown. So is
what the hours of a malfunction add, since its own estimate may be of the same emissions.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from calculations import intervals
from calculations.days import Days
from calculations.intervals import Floats, Interval
from calculations.years import Span, common
from compliance.averaging import device_times
from compliance.control import gas_sources
from compliance.control.equipment import Equipment
from compliance.control.models import ControlDevice
from compliance.emissions.credits import Lapse, Lapses
from compliance.emissions.models import PartialControl
from compliance.monitoring import judging
from compliance.monitoring.models import (
    BypassEvent,
    DeviceDay,
    ExcludedPeriod,
    Malfunction,
    PilotOutage,
    PilotReview,
    VentingPeriod,
)
from compliance.monitoring.operating_days import OperatingDays, days_under_the_rule, monitored_days
from compliance.monitoring.venting import overlapping

Times = dict[Lapse, list[Interval]]
"""No two of them overlap."""
LOST, UNSHOWN, DIVERTED = Lapse(), Lapse(is_shown=False), Lapse(is_diverted=True)


def of_device(equipment: Equipment, device: ControlDevice, span: Span) -> Times:
    clock = OperatingDays(device.source)
    seconds = clock.seconds(span)
    diverted, lost, unshown = list[Interval](), list[Interval](), list[Interval]()
    for event in overlapping(BypassEvent.objects.filter(device=device), seconds):
        if event.kind != BypassEvent.Kind.KEY_OUT:  # The others leave open whether gas was diverted.
            (diverted if event.kind == BypassEvent.Kind.DIVERSION else unshown).append(event.seconds)
    if device.is_flare:
        lost += [own.seconds for own in overlapping(PilotOutage.objects.filter(device=device), seconds)]
    judged = DeviceDay.objects.filter(device=device, day__range=span)
    for day in judged.exclude(verdict__in=(DeviceDay.Verdict.WITHIN, DeviceDay.Verdict.IDLE)):
        diverted += clock.in_seconds(day.day, day.bypass.get("diversions", ()))
        lost += [clock.seconds(Span(day.day, day.day))] if day.breaches else []
        lost += _averages(day, clock, "past_level")
        unshown += _averages(day, clock, "excursion")  # One for lack of data shows nothing of the control.
        unshown += clock.in_seconds(day.day, day.bypass.get("outages", ()))
        unshown += [clock.seconds(Span(day.day, day.day))] if device_times.is_in_doubt(day) else []
    unshown += _unwatched(equipment, device, span, clock)
    unshown += _upsets(device, seconds)
    if not (diverted or lost or unshown):
        return {}
    estimated = estimated_times(device, seconds)
    times: Times = {}
    for lapse, own in (
        (DIVERTED, intervals.without(diverted, estimated)),
        (DIVERTED._replace(is_shown=False), diverted),
        (LOST, intervals.without(lost, estimated)),
        (UNSHOWN, [*lost, *unshown]),
    ):
        times[lapse] = intervals.without(own, (span for spans in times.values() for span in spans))
    without_credit = list(times)
    for period in overlapping(PartialControl.objects.filter(device=device), seconds):
        covered = intervals.overlap([period.seconds], (span for own in without_credit for span in times[own]))
        times |= {lapse: intervals.without(times[lapse], covered) for lapse in without_credit}
        times[Lapse(period.percent)] = intervals.union([*times.get(Lapse(period.percent), ()), *covered])
    return {lapse: own for lapse, own in times.items() if own}


def estimated_times(device: ControlDevice, seconds: Interval) -> list[Interval]:
    """Those of its malfunctions that have an estimate of their emissions."""
    logged = Malfunction.objects.filter(device=device, emissions__isnull=False).distinct()
    return [malfunction.seconds for malfunction in overlapping(logged, seconds)]


def with_lost(times: Times, lost: Sequence[Interval]) -> Times:
    others = {lapse: intervals.without(spans, lost) for lapse, spans in times.items()}
    return others | {LOST: intervals.union([*times.get(LOST, ()), *lost])}


def _averages(day: DeviceDay, clock: OperatingDays, flag: str) -> list[Interval]:
    """The times of those with a flag. A daily average takes the whole operating day."""
    failed = [result for result in day.results if result["excursion"] and result[flag]]
    if any(not own["minutes"] or judging.is_alone(own, day.results) for own in failed):
        return [clock.seconds(Span(day.day, day.day))]
    return clock.in_seconds(day.day, (result["minutes"] for result in failed))


def _unwatched(
    equipment: Equipment, device: ControlDevice, span: Span, clock: OperatingDays
) -> list[Interval]:
    """The times under the rule that no judged day, pilot flame review or regeneration accounts for."""
    monitored, days = common(monitored_days(device), span), Days()
    if device.is_outside_the_rule or monitored.length < 1:
        return []
    if device.is_flare:
        days |= Days(monitored) - Days(*(own.span for own in PilotReview.objects.filter(device=device)))
    if judging.has_days(device):
        judged = DeviceDay.objects.filter(device=device, day__range=monitored).values_list("day", flat=True)
        days |= Days(monitored) - Days(*judged)
    times = [clock.seconds(own) for own in days.spans]
    if device.test_rule:
        times += device_times.not_regenerated(equipment, device, clock.seconds(monitored))
    if not times:
        return []
    routed = gas_sources.routed_to([device])[device]
    owed = days_under_the_rule(device, routed) & gas_sources.days_used_to_comply(device, routed)
    return intervals.overlap(times, map(clock.seconds, (owed & Days(monitored)).spans))


def _upsets(device: ControlDevice, seconds: Interval) -> list[Interval]:
    """An upset's readings leave the averages, so nothing shows control. A malfunction has its estimate."""
    periods = ExcludedPeriod.objects.filter(device=device).exclude(kind=ExcludedPeriod.Kind.NON_OPERATION)
    if not (times := [period.seconds for period in overlapping(periods, seconds)]):
        return []
    estimated = overlapping(Malfunction.objects.filter(device=device), seconds)
    return intervals.without(times, (malfunction.seconds for malfunction in estimated))


class RecordedVenting:
    """The times that a device's own log gives for its venting."""

    def __init__(self, device: ControlDevice, seconds: Interval) -> None:
        periods = list(overlapping(VentingPeriod.objects.filter(device=device), seconds))
        self.times = intervals.union(period.seconds for period in periods)
        self._by_batch = defaultdict(list)
        for period in periods:
            self._by_batch[period.batch.casefold()].append(period)

    def of_a_batch(self, name: str, episode: str, during: Interval) -> list[Interval]:
        """Those that name it, and name the episode or none."""
        named = self._by_batch.get(name.casefold(), ())
        own = (period.seconds for period in named if period.episode.casefold() in ("", episode.casefold()))
        return [period for period in own if during[0] <= period[0] < during[1]]


class Series:
    """The lapses of devices that gas passes one after another."""

    def __init__(self, devices: Sequence[Times]) -> None:
        self.usual: Lapses = (None,) * len(devices)
        moments = sorted(
            {edge for own in devices for spans in own.values() for span in spans for edge in span}
        )
        middles = np.array([(start + end) / 2 for start, end in pairwise(moments)])
        states: list[list[Lapse | None]] = [[None] * len(devices) for _ in middles]
        for place, own in enumerate(devices):
            for lapse, spans in own.items():
                for piece in np.flatnonzero(intervals.holds(spans, middles)).tolist():
                    states[piece][place] = lapse
        pieces = defaultdict(list)
        for piece, state in enumerate(states):
            pieces[tuple(state)].append(piece)
        pieces.pop(self.usual, None)
        self._moments, lengths = np.array(moments), np.diff(moments)
        self._elapsed: dict[Lapses, Floats] = {}
        """For each state but the usual, its seconds up to each of the moments."""
        for lapses, places in pieces.items():
            own_lengths = np.zeros(len(moments))
            own_lengths[np.array(places) + 1] = lengths[places]
            self._elapsed[lapses] = own_lengths.cumsum()

    def seconds(self, starts: Floats, ends: Floats) -> Iterator[tuple[Lapses, Floats]]:
        """For each state but the usual, how long it lasts within each of some times."""
        for lapses, elapsed in self._elapsed.items():
            yield lapses, np.interp(ends, self._moments, elapsed) - np.interp(starts, self._moments, elapsed)

    def shares(self, times: Sequence[Interval]) -> dict[Lapses, float]:
        """Of some times taken together, the share in each state."""
        if not self._elapsed:
            return {self.usual: 1.0}
        starts, ends = np.array(times).T
        return self._with_the_rest(
            {lapses: own.sum() / (ends - starts).sum() for lapses, own in self.seconds(starts, ends)}, 1
        )

    def counts(self, starts: Floats, seconds: float) -> dict[Lapses, float]:
        """Of some episodes that each last as long, how many were in each state, with fractions."""
        found = {lapses: own.sum() / seconds for lapses, own in self.seconds(starts, starts + seconds)}
        return self._with_the_rest(found, len(starts))

    def _with_the_rest(self, found: dict[Lapses, float], whole: float) -> dict[Lapses, float]:
        """Rounding drops what subtracting large times leaves over."""
        found = found | {self.usual: whole - sum(found.values())}
        return {lapses: float(share) for lapses, share in found.items() if round(share, 9) > 0}
