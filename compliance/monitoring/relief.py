"""§63.1331(a)(9): whether each relief device is watched, and was seen to after a release."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from calculations.figures import compare
from calculations.years import Span, long_date
from compliance.monitoring.models import PressureRelease, ReliefDevice, ReliefReading
from compliance.obligations import calendar
from compliance.plant.models import Source
from compliance.records.current import current

LEAK_PPM = 500
FOLLOW_UP = timedelta(days=5)


def leaks(reading: ReliefReading) -> bool:
    return compare(reading.highest_ppm - reading.background_ppm, LEAK_PPM) >= 0


class FollowUp(NamedTuple):
    release: PressureRelease
    device: ReliefDevice | None
    """None if it is not on the list. Then either a reading or a new disk will do."""

    @property
    def due(self) -> date:
        return self.release.day + FOLLOW_UP

    @property
    def done_on(self) -> date | None:
        read = [reading.read_on for reading in self.release.readings.all() if not leaks(reading)]
        replaced = [self.release.disk_replaced_on] if self.release.disk_replaced_on else []
        if self.device:
            return min(replaced if self.device.rupture_disk else read, default=None)
        return min(read + replaced, default=None)

    @property
    def task(self) -> str:
        if self.device and self.device.rupture_disk:
            return f"Replace the rupture disk of {self.device}"
        return f"Show {self.release.relief_device} to read under {LEAK_PPM} ppm above background"

    @property
    def late_leaks(self) -> list[ReliefReading]:
        """The readings of 500 ppm or more that were taken after it fell due, §63.1335(e)(6)(xiii)(B)."""
        return [
            reading
            for reading in self.release.readings.all()
            if leaks(reading) and reading.read_on > self.due
        ]

    def is_late(self, on: date) -> bool:
        return self.due <= on and (self.done_on or date.max) > self.due


def devices_of(source: Source, span: Span) -> list[ReliefDevice]:
    return [device for device in ReliefDevice.objects.filter(source=source) if device.serves_during(span)]


def unwatched(devices: Sequence[ReliefDevice]) -> list[ReliefDevice]:
    return [device for device in devices if not (device.routed_to or device.release_monitor)]


def follow_ups(source: Source) -> Iterator[FollowUp]:
    """Paragraph (ii) asks for one after each release from a device in gas or vapor service."""
    listed = {device.name.casefold(): device for device in ReliefDevice.objects.filter(source=source)}
    for release in sorted(
        current(PressureRelease, source=source), key=lambda release: (release.started, release.pk)
    ):
        device = listed.get(release.relief_device.casefold())
        if not device or device.service == ReliefDevice.Service.GAS:
            yield FollowUp(release, device)


def follow_ups_due(source: Source, horizon: date) -> Iterator[calendar.Due]:
    for follow_up in follow_ups(source):
        if not follow_up.done_on:
            why = (
                f"5 days after the release of {long_date(follow_up.release.day)}. It leaves the calendar "
                "once the release's record shows it."
            )
            key = f"relief:{follow_up.release.pk}"
            yield calendar.Due(
                key, follow_up.task[:300], "§63.1331(a)(9)(ii)", follow_up.due, why, follow_up.release
            )
