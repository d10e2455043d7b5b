"""The excess emissions of an excursion, a bypass or a lost pilot flame, from the hours that it lost."""

from collections.abc import Sequence

from calculations import intervals
from calculations.days import Days
from calculations.figures import written
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.deviations import accounts
from compliance.deviations.accounts import Account
from compliance.deviations.deviation import Deviation
from compliance.emissions import lapses
from compliance.emissions.control import Controls
from compliance.emissions.excess import Added, Excess
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.requirements import bypasses, excursions, flares
from compliance.plant.models import Site

KEYS = (bypasses.KEY, excursions.KEY, flares.KEY)


def add_the_excess(site: Site, deviations: Sequence[Deviation]) -> None:
    """To those for which no record has an estimate. Finding none does not show that there was none."""
    own = [
        (found, found.subject)
        for found in deviations
        if isinstance(found.subject, ControlDevice)
        and found.requirement.key in KEYS
        and not any(account.excess for account in (*found.logged, *found.written))
    ]
    if not (days := Days.union(deviation.days for deviation, _ in own)):
        return
    excess = Excess(site, Span(days.first, days.last + DAY))
    for deviation, device in own:
        if times := _lapses(deviation, device, excess.controls):
            last_moment = max(end for spans in times.values() for _, end in spans)
            runs_over = last_moment > excess.controls.seconds(deviation.span)[1]
            added = excess.of(device, times, Span(deviation.span.start, deviation.span.end + runs_over * DAY))
            if added.kg and not (added.at_least and added.at_most):
                deviation.calculated = [_account(device, added, times)]


def _lapses(deviation: Deviation, device: ControlDevice, controls: Controls) -> lapses.Times:
    """A diversion is a deviation of its own, so its hours are no part of that day's excursion."""
    is_a_bypass, clock = deviation.requirement.key == bypasses.KEY, OperatingDays(device.source)
    events = [] if deviation.requirement.key == excursions.KEY else deviation.events
    logged = [event.seconds for event in events]
    unlogged = deviation.days - Days(*map(accounts.days_of, events))
    during = [*logged, *map(clock.seconds, unlogged.spans)]
    times: lapses.Times = {lapses.DIVERTED: []}
    for lapse, spans in controls.lapses(device).items():
        if lapse.is_diverted:
            times[lapses.DIVERTED] += intervals.overlap(spans, during if is_a_bypass else ())
        elif lapse.is_shown:
            partly = logged if lapse.percent else ()
            times[lapse] = intervals.overlap(spans, partly if is_a_bypass else during)
    return {lapse: intervals.union(spans) for lapse, spans in times.items() if spans}


def _account(device: ControlDevice, added: Added, times: lapses.Times) -> Account:
    hours = written(sum(map(intervals.length, times.values())) / 3600, digits=3)
    method = (
        f"Calculated from the production records: what was vented in the {hours} h for which {device} earns "
        "less than its usual credit, less what would have been emitted with it."
    )
    if added.at_least:
        method += " It may be more, since the records of those months have gaps."
    if added.at_most:
        method += " It is an upper bound."
    masses = [accounts.Excess(substance.name, kg) for substance, kg in added.kg.items()]
    return Account(device, excess=masses, method=method)
