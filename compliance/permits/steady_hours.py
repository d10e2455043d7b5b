"""What the points that have no batches add to an hour.

Their hours are on record only by the month. So some points are sure to have run together on certain days
only if all their idle hours in the month would not fill those days.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import NamedTuple

from calculations import intervals
from calculations.figures import compare
from calculations.years import Span, common
from compliance.control.models import ControlDevice
from compliance.emissions.lines import month_of
from compliance.emissions.points import Point
from compliance.permits.coverage import Bounds, Coverage, counted, no_inlet, unshown_control, worst_case
from compliance.permits.days import Highest
from compliance.permits.models import PermitLimit
from compliance.permits.readings import Lack
from compliance.requirements.model import Remedy
from compliance.tenancy.current import org_url


class Together(NamedTuple):
    kg_per_h: float
    hours: float
    """The fewest for which they all ran."""
    points: list[Point]


class SteadyHours:
    def __init__(self, coverage: Coverage) -> None:
        self.coverage, self.emissions = coverage, coverage.emissions
        self.points = [point for point in self.emissions.steady.points if point in coverage.points]
        self.idle, self.rates, self.undated = cache(self._idle), cache(self._rates), cache(self._undated)

    def _idle(self, month: date) -> dict[Point, float]:
        """The hours of the month in which each point did not run. Infinite if they are not on record."""
        idle = {}
        for point in self.points:
            usages = self.emissions.usage(point, month_of(month))
            ran = [0 if usage.idle_by else usage.get("hours") for usage in usages]
            hours = 24 * sum(usage.days.length for usage in usages) - math.fsum(filter(None, ran))
            if not ran or None in ran:
                idle[point] = math.inf
            elif any(ran):
                idle[point] = max(round(hours, 6), 0)
        return idle

    def _rates(self, day: date) -> dict[Point, Bounds]:
        """Of the points that may have run. A worst case bounds an hour, and does not show what any held."""
        rates, found = self.emissions.rates_on(day) if self.points else {}, {}
        for point in (point for point in self.idle(day.replace(day=1)) if point.key in rates):
            bounds = self.coverage.in_an_hour(point, day)
            found[point] = bounds._replace(least=0) if rates[point.key].is_worst_case else bounds
        return found

    def throughout(self, day: date) -> float:
        """What is sure to be in each of a day's hours."""
        idle = self.idle(day.replace(day=1))
        return math.fsum(bounds.least for point, bounds in self.rates(day).items() if not idle[point])

    def _together(self, day: date, days: int) -> Together:
        """The most that is sure to have been in an hour of some days of the month that are like this one."""
        idle = self.idle(day.replace(day=1))
        rates = {point: bounds.least for point, bounds in self.rates(day).items() if bounds.least}
        options = (_joined(first, rates, idle, 24 * days) for first in rates if idle[first] <= 24 * days - 1)
        return max(options, key=lambda option: option[:2], default=Together(0, 0, []))

    def _undated(self, month: date) -> dict[date, tuple[Together, PermitLimit]]:
        """For each day, what some day of the month with the same rates and the same limit is sure to hold."""
        alike = defaultdict(list)
        if any(0 < hours < math.inf for hours in self.idle(month).values()):
            for span, limit in self.coverage.limit.in_force():
                for day in common(span, month_of(month)).days():
                    alike[limit.allowed, *self.rates(day).items()].append((day, limit))
        found: dict[date, tuple[Together, PermitLimit]] = {}
        for days in alike.values():
            together = self._together(days[0][0], len(days))
            found |= {day: (together, limit) for day, limit in days}
        return found

    def highest(self, day: date) -> Highest:
        least, most, lacks, parts = self._together(day, 1).kg_per_h, 0.0, list[Lack](), []
        together, limit = self.undated(day.replace(day=1)).get(day, (Together(0, 0, []), self.coverage.limit))
        if compare(together.kg_per_h, limit.allowed) > 0 >= compare(least, limit.allowed):
            lacks.append(_on_unknown_days(together, limit, day))
        for point, own in self.rates(day).items():
            rate = self.emissions.rates_on(day)[point.key]
            if rate.lacking:
                lacks.append(
                    Lack(
                        f"{point}: {rate.lacking}",
                        Remedy(f"Estimate {point} by the hour", point.record.get_absolute_url()),
                    )
                )
            elif self._lost_control(point, day):
                masses = (
                    mass._replace(emitted_kg=mass.uncontrolled_kg)
                    for flow in rate.flows
                    for mass in flow.masses
                )
                own = own._replace(most=counted(self.coverage.pollutant, masses).most)
                if not all(flow.has_an_inlet for flow in rate.flows):
                    own = own._replace(most=math.inf)
                    lacks.append(no_inlet(point))
            if own.least < own.most < math.inf:
                lacks.append((worst_case if rate.is_worst_case else unshown_control)(point))
            most += own.most
            parts.append((f"{point}, in each hour that it ran", own.least))
        return Highest(least, most, lacks, parts, together.kg_per_h)

    def _lost_control(self, point: Point, day: date) -> bool:
        controls, shelf = self.emissions.controls, self.emissions.per_batch.shelf
        flows = self.emissions.rates_on(day)[point.key].flows
        keys = {
            *self.emissions.discharges.devices_of(point),
            *(flow.device.pk for flow in flows if flow.device),
        }
        times = [controls.seconds(Span(day, day))]
        return any(
            intervals.overlap(controls.lost_times(shelf.get(ControlDevice, key)), times) for key in keys
        )


def _joined(
    first: Point, rates: Mapping[Point, float], idle: Mapping[Point, float], hours: float
) -> Together:
    """One point, and then the least idle of the others while an hour is left in which all must have run."""
    points = []
    for point in sorted(rates, key=lambda point: (point != first, idle[point])):
        if hours - idle[point] >= 1:
            hours -= idle[point]
            points.append(point)
    return Together(math.fsum(rates[point] for point in points), hours, points)


def _on_unknown_days(together: Together, limit: PermitLimit, day: date) -> Lack:
    days, points = math.ceil(together.hours / 24), " and ".join(map(str, together.points))
    sentence = (
        f"The limit was exceeded on at least {days} day{'s' * (days > 1)} in {day:%B %Y}, when {points} "
        f"emitted {limit.amount(together.kg_per_h)}. The month's operating hours do not show which days."
    )
    return Lack(sentence, Remedy("Record those days as a deviation", org_url("deviations")))
