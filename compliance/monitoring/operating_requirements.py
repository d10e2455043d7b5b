"""§63.1334(f)(3)(ii): a storage vessel's device that its plan holds to an operating requirement."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from calculations import intervals
from calculations.intervals import Interval
from calculations.years import DAY, long_date
from compliance.control.models import ControlDevice
from compliance.monitoring.features import (
    Monitoring,
)
from compliance.monitoring.models import CanisterExchange, RequirementLapse
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.venting import overlapping


def citation(device: ControlDevice) -> str:
    return f"{device.regulation[Monitoring].citations.excursion}(3)(ii)"


class Canister(NamedTuple):
    fitted: date
    life_days: int

    @property
    def last_day(self) -> date:
        return self.fitted + self.life_days * DAY


def canisters(device: ControlDevice) -> list[Canister]:
    """A device's canisters in order, if it has a service life. The first was new on its first day."""
    if not device.service_life_days:
        return []
    found = [Canister(device.first_day, device.service_life_days)]
    for exchange in CanisterExchange.objects.filter(device=device).order_by("exchanged_on"):
        found.append(Canister(exchange.exchanged_on, exchange.service_life_days or found[-1].life_days))
    return found


class OperatingRequirement:
    """A device's lapses and canisters over some time, in seconds since 1970."""

    def __init__(self, device: ControlDevice, seconds: Interval) -> None:
        self.lapses = list(overlapping(RequirementLapse.objects.filter(device=device), seconds))
        self.canisters, self.records_start = canisters(device), device.source.records_start

    def _spent(self, day: date) -> Canister | None:
        """The day of a late exchange began with the spent canister."""
        in_place = next((canister for canister in reversed(self.canisters) if canister.fitted < day), None)
        return in_place if in_place and in_place.last_day < day else None

    def may_have_been_exchanged(self, day: date) -> bool:
        """Whether the first canister would be spent, but one fitted before the records start would not."""
        spent = self._spent(day)
        if not spent or spent is not self.canisters[0] or spent.fitted >= self.records_start:
            return False
        return day < self.records_start + spent.life_days * DAY

    def breaches(self, day: date, vented: Sequence[Interval]) -> Iterator[str]:
        """What makes a day an excursion."""
        if vented and (spent := self._spent(day)) and not self.may_have_been_exchanged(day):
            fitted, ended = long_date(spent.fitted), long_date(spent.last_day)
            yield f"The service life of the canister fitted on {fitted} ended on {ended}."
        for lapse in self.lapses:
            if seconds := intervals.length(intervals.overlap([lapse.seconds], vented)):
                what = lapse.description.rstrip(".")
                yield f"The operating requirement was not met for {lasting(seconds / 60)}: {what}."
