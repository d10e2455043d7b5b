"""What a point with no batches would emit in a year, with one day's records and its actual operation."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from calculations.inputs import Refusal
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions.lines import Mass, summed
from compliance.emissions.points import Point
from compliance.emissions.site_points import credit, provider
from compliance.emissions.site_points.setups import Flow, Lacking, Setup
from compliance.emissions.site_points.site_records import Occasion
from compliance.emissions.site_points.usage import Usage
from compliance.permits.site_emissions import SiteEmissions
from compliance.records.dates.days import Day


class SteadyYear(NamedTuple):
    masses: list[tuple[Mass, ControlDevice | None]]
    """Each with the last device that its gas passes."""
    is_complete: bool
    """False if a month's hours or throughput, or the point's description, is missing."""


def of(emissions: SiteEmissions, point: Point, day: date, months: Span) -> SteadyYear:
    """A point that was on record for only some of the months keeps their pace for the rest."""
    records, controls = emissions.steady.records, emissions.steady.controls
    if day not in point.days:
        return SteadyYear([], True)
    setup = provider.setup_of(Occasion(records, point, Day(day, records.shelf)))
    if isinstance(setup, Lacking) or not (usages := emissions.usage(point, months)):
        return SteadyYear([], False)
    flows = [flow for usage in usages if not usage.idle_by for flow in _flows(setup, usage)]
    pace = months.length / sum(usage.days.length for usage in usages)
    masses: list[tuple[Mass, ControlDevice | None]] = []
    for flow in filter(None, flows):
        emitted = (
            controls.normally(flow.control.devices, flow.gas, day, **credit.known(flow))
            if flow.control.devices and not flow.is_final
            else credit.without_a_device(flow)
        )
        masses += [(mass, flow.control.last_device) for mass in summed(emitted, pace)]
    return SteadyYear(masses, all(flows))


def _flows(setup: Setup, usage: Usage) -> Iterator[Flow | None]:
    """None stands for one that cannot be worked out."""
    try:
        for flow in setup.flows(usage):
            yield from [None] if isinstance(flow, Lacking) else credit.parts_of(flow)
    except Refusal:
        yield None
