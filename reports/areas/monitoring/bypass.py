"""What a bypass flow indicator read, §63.1327(g)(1), with its hourly records in the workbook."""

from collections.abc import Iterator, Mapping, Sequence

from calculations import intervals
from compliance.control.models import ControlDevice
from compliance.monitoring.models import DeviceDay
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.procedures import procedure_of
from compliance.records import display
from reports.areas.entries import TIMES, counted
from reports.contents import Contribution
from reports.snapshot import Block, Sheet, Table, Text

FINDINGS = ("diversion", "indicator_out")
"""The findings of a day that these tables give."""


def _periods(clock: OperatingDays, days: Sequence[DeviceDay], name: str) -> list[list[str]]:
    """One that runs through the start of a day is one period."""
    spans = intervals.union(
        (clock.start(day.day) + 60 * start, clock.start(day.day) + 60 * end)
        for day in days
        for start, end in day.bypass[name]
    )
    return [
        [*(display.moment(clock.local(at), clock.zone) for at in span), lasting((span[1] - span[0]) / 60)]
        for span in spans
    ]


def blocks(device: ControlDevice, days: Sequence[DeviceDay], parts: Contribution) -> Iterator[Block]:
    if not (days := [each for each in days if each.bypass]):
        if device.bypass == ControlDevice.Bypass.FLOW_INDICATOR:
            parts.gaps.append(f"No readings of the bypass flow indicator of {device} are on record.")
        return
    clock, citation = OperatingDays(device.source), procedure_of(device).citations.bypass
    if rows := _periods(clock, days, "diversions"):
        parts.exceptions.append(
            f"The flow indicator of {device} shows {counted(len(rows), 'diversion')}, {citation}."
        )
        yield Table(
            caption="Diversions that the flow indicator shows", citation=citation, headings=TIMES, rows=rows
        )
    else:
        yield Text(text="The bypass flow indicator shows no diversion.")
    if rows := _periods(clock, days, "outages"):
        parts.gaps.append(
            f"The bypass flow indicator of {device} has no readings for {counted(len(rows), 'period')}."
        )
        yield Table(
            caption="Periods in which the flow indicator was not operating", headings=TIMES, rows=rows
        )


def sheets(days: Mapping[ControlDevice, Sequence[DeviceDay]]) -> Iterator[Sheet]:
    rows: list[list[str | float | None]] = []
    for device, own in days.items():
        clock = OperatingDays(device.source)
        for day in own:
            for hour, record in enumerate(day.bypass.get("hours", ())):
                at = clock.local(clock.start(day.day) + 3600 * hour).replace(tzinfo=None).isoformat()
                rows.append([device.name, at, *("Yes" if each else "No" for each in record)])
    if rows:
        headings = ["Device", "Hour from", "Indicator operating", "Diversion detected"]
        yield Sheet(name="Bypass hours", headings=headings, rows=rows, dates=[1])
