"""A source's operating days, §63.1324(f)(3). One is named for the date on which it starts."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from django.utils import timezone

from calculations.days import Days
from calculations.intervals import Interval
from calculations.years import DAY, Span, common
from compliance.control import gas_sources
from compliance.control.models import ControlDevice
from compliance.plant.models import Source


class OperatingDays:
    def __init__(self, source: Source) -> None:
        self.zone, self.starts = source.place.zone, source.day_starts

    def start(self, day: date) -> float:
        """In seconds since 1970, so that a day has the 23 or 25 hours that really passed."""
        return datetime.combine(day, self.starts, self.zone).timestamp()

    def seconds(self, span: Span) -> Interval:
        return self.start(span.start), self.start(span.end + DAY)

    def in_seconds(self, day: date, minutes: Iterable[Sequence[float]]) -> list[Interval]:
        """Convert times in minutes since a day began, as judged days store them."""
        start = self.start(day)
        return [(start + 60 * first, start + 60 * last) for first, last in minutes]

    def local(self, seconds: float) -> datetime:
        return datetime.fromtimestamp(seconds, self.zone)

    def day_containing(self, seconds: float) -> date:
        day = self.local(seconds).date()
        return day if self.start(day) <= seconds else day - DAY


def monitored_days(device: ControlDevice) -> Span:
    """The days that the device must be monitored, as far as the records reach. It may be empty."""
    source = device.source
    return Span(
        max(device.first_day, source.records_start, source.compliance_date), device.last_day or date.max
    )


def days_under_the_rule(device: ControlDevice, routed: Sequence[gas_sources.GasSource] | None = None) -> Days:
    """The monitored days, less those on which a device serves only a permit or takes voluntary venting."""
    return Days(monitored_days(device)) - gas_sources.days_outside_the_rule(device, routed)


def judged_days(device: ControlDevice) -> Span:
    """A device's monitored days that have ended."""
    yesterday = OperatingDays(device.source).day_containing(timezone.now().timestamp()) - DAY
    return common(monitored_days(device), Span(date.min, yesterday))
