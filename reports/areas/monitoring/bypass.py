"""What a bypass flow indicator read, §63.1327(g)(1), with its hourly records in the workbook."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from calculations import intervals
from calculations.days import Days
from calculations.intervals import Interval
from compliance.control.models import ControlDevice
from compliance.monitoring import unloaded
from compliance.monitoring.features import Monitoring
from compliance.monitoring.models import DeviceDay
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import OperatingDays
from compliance.records import display
from reports.areas.entries import TIMES, counted
from reports.builder import ReportBuilder
from reports.snapshot import Block, Sheet, Table, Text


def _unloaded(day: DeviceDay) -> list[Interval]:
    return [(start, end) for start, end in day.bypass.get(unloaded.KEY, ())]


def _periods(
    device: ControlDevice, days: Sequence[DeviceDay], name: str, builder: ReportBuilder
) -> list[list[str]]:
    """The rows of the diversions or the outages. One that runs into the next day is one row."""
    clock = OperatingDays(device.source)
    spans: list[Interval] = []
    for day in days:
        minutes = intervals.without(map(tuple, day.bypass[name]), _unloaded(day) if name == "outages" else ())
        spans += clock.in_seconds(day.day, minutes)
    spans = intervals.union(spans)
    for start, end in spans:
        builder.state(
            f"bypass.{name}", device, clock.local(start), ended=clock.local(end), minutes=(end - start) / 60
        )
    return [
        [*(display.moment(clock.local(at), clock.zone) for at in span), lasting((span[1] - span[0]) / 60)]
        for span in spans
    ]


def blocks(device: ControlDevice, days: Sequence[DeviceDay], builder: ReportBuilder) -> Iterator[Block]:
    if not (days := [day for day in days if day.bypass]):
        return
    citation = device.regulation[Monitoring].citations.bypass
    if rows := _periods(device, days, "diversions", builder):
        yield Table(
            caption="Diversions that the flow indicator shows", citation=citation, headings=TIMES, rows=rows
        )
    else:
        yield Text(text="No reading of the bypass flow indicator shows a diversion.")
    if rows := _periods(device, days, "outages", builder):
        builder.activities.append(
            f"The bypass flow indicator of {device} has no readings for {counted(len(rows), 'period')}."
        )
        yield Table(
            caption="Periods in which the flow indicator was not operating", headings=TIMES, rows=rows
        )
    if awaited := Days(*(day.day for day in days if _unloaded(day))):
        text = (
            f"The readings of the bypass flow indicator of {device} have not all been loaded for {awaited}."
        )
        builder.activities.append(text)
        yield Text(text=text)


def sheets(days: Mapping[ControlDevice, Sequence[DeviceDay]], builder: ReportBuilder) -> Iterator[Sheet]:
    hours: list[list[Any]] = []
    for device, own in days.items():
        clock = OperatingDays(device.source)
        for day in own:
            for hour, record in enumerate(day.bypass.get("hours", ())):
                if not record[1] and intervals.overlap([(60 * hour, 60 * hour + 60)], _unloaded(day)):
                    continue  # Nothing is known of that hour yet.
                at = clock.local(clock.start(day.day) + 3600 * hour).replace(tzinfo=None).isoformat()
                hours.append([device.name, at, *map(bool, record)])
    if hours:
        rows = [[*hour[:2], *("Yes" if answer else "No" for answer in hour[2:])] for hour in hours]
        headings = ["Device", "Hour from", "Indicator operating", "Diversion detected"]
        sheet = Sheet(name="Bypass hours", headings=headings, rows=rows, dates=[1])
        yield builder.state_rows("bypass.hour_rows", sheet, hours)
