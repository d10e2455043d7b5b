"""What each point that runs by the hour emits in one, while its control works as it should."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from calculations.inputs import Refusal
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions import points
from compliance.emissions.control import Controls
from compliance.emissions.lines import Mass
from compliance.emissions.site_points import credit, listing, provider
from compliance.emissions.site_points.setups import Flow, Lacking, Setup
from compliance.emissions.site_points.site_records import Occasion, SiteRecords
from compliance.emissions.site_points.usage import OneHour
from compliance.plant.models import Site
from compliance.records.dates.days import Day

NO_HOURLY_RATE = "Its emissions are not estimated by the hour."


class HourlyFlow(NamedTuple):
    masses: Sequence[Mass]
    """In one hour."""
    device: ControlDevice | None
    """The last that the gas passes."""
    has_an_inlet: bool
    """Whether it is known what it carries when its control or its recovery fails."""


class HourlyRate(NamedTuple):
    flows: list[HourlyFlow]
    lacking: str
    """Why the flows are not all that it emits in an hour. Empty if they are."""
    until: date
    """The last day on which it is sure to hold."""
    is_worst_case: bool


class Rates:
    """Of a site's points that have no batches, on any day, past or future."""

    def __init__(self, site: Site) -> None:
        self.records, self.controls = SiteRecords(site), Controls(site, Span(site.today(), site.today()))
        self.points = [point for point in points.at(site) if point.provider == listing.PROVIDER]

    def on(self, day: date) -> dict[str, HourlyRate]:
        """By the key of each point that is in service."""
        occasions = (Occasion(self.records, point, Day(day, self.records.shelf)) for point in self.points)
        return {
            own.point.key: self._rate(own)
            for own in occasions
            if any([*map(own.holds, own.point.days.spans)])
        }

    def _rate(self, occasion: Occasion) -> HourlyRate:
        day, flows, lacking = occasion.day.day, list[HourlyFlow](), list[str]()
        setup = provider.setup_of(occasion)
        for found in _an_hour(occasion, setup):
            if isinstance(found, str):
                lacking.append(found)
                continue
            if devices := found.control.devices:
                occasion.changes_on(self.controls.turning_days(devices))
                masses = self.controls.normally(devices, found.gas, day, **credit.known(found))
            else:
                masses = tuple(credit.without_a_device(found))
            has_an_inlet = found.inlet is not None and not found.control.monitored
            flows.append(HourlyFlow(masses, found.control.last_device, has_an_inlet))
        is_worst_case = isinstance(setup, Setup) and bool(setup.worst_case)
        return HourlyRate(flows, " ".join(lacking), occasion.day.until, is_worst_case)


def _an_hour(occasion: Occasion, setup: Setup | Lacking) -> Iterator[Flow | str]:
    """A point's flows in an hour, and a sentence for whatever they lack."""
    if isinstance(setup, Lacking) or list(setup.needs) != ["hours"]:
        yield setup.cause if isinstance(setup, Lacking) else NO_HOURLY_RATE
        return
    try:
        for flow in setup.flows(
            OneHour(occasion.records, occasion.point, Span(occasion.day.day, occasion.day.day), None)
        ):
            yield from [flow.cause] if isinstance(flow, Lacking) else credit.parts_of(flow)
    except Refusal as refusal:
        yield refusal.cause
