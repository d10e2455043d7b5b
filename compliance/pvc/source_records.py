"""A PVC source's vents, devices, profiles and tests, read once for all that judges or shows them."""

from collections import defaultdict
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from calculations.days import Days
from calculations.years import DAY, Span, common, spans_from
from compliance.audit.calculated import in_force
from compliance.control import upsets
from compliance.control.equipment import Equipment
from compliance.control.models import ControlDevice, Parameter
from compliance.control.models.devices import Purpose
from compliance.control.upsets import Upset
from compliance.monitoring.models import BypassEvent, VentingPeriod
from compliance.monitoring.operating_days import OperatingDays
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.pvc import batch_episodes, results, service
from compliance.pvc.limits import SourceLimits
from compliance.pvc.models import (
    BlockElection,
    MonitoringRequest,
    ProfileResult,
    PvcEpisode,
    PvcProfile,
    PvcRun,
    PvcTest,
    PvcTestResult,
    PvcVent,
)
from compliance.pvc.service import Route
from compliance.records.current import current, current_under
from compliance.records.dates.days import Day, Shelf
from compliance.records.kinds import kind_of
from compliance.records.query_cache import shared

FIRST_TEST = timedelta(days=180)
"""§63.11900(a) and (c)."""
RETEST = relativedelta(years=5)
"""§63.11925(e)(4)(i)."""


class StandBy(NamedTuple):
    """A device that is used to comply on days when no vent names it."""

    since: date
    days: Days
    """The days on which it stood by and took gas."""
    takes_batches: bool


class SourceRecords:
    def __init__(self, source: Source) -> None:
        self.source, self._equipment = source, Equipment(source)
        self.devices = self._equipment.devices
        self.routes = service.routes_at(source.pk)
        profiles = kind_of(PvcProfile).queryset().filter(service.NOT_VOID, device__in=self.devices)
        self.profiles: list[PvcProfile] = list(profiles)
        """This includes profiles that have left service, and those that are only planned."""
        self._shelf = Shelf()
        self.tests: list[PvcTest] = current_under(PvcTest, "device", self.devices)

    @cached_property
    def histories(self) -> dict[int, list[ProfileResult]]:
        return results.histories(self.profiles)

    @cached_property
    def results(self) -> dict[int, PvcTestResult]:
        found = results.latest_results(self.tests)
        for test in self.tests:
            if test.pk in found:
                found[test.pk].test = test
        return found

    @cached_property
    def runs(self) -> list[PvcRun]:
        return current_under(PvcRun, "test", self.tests)

    @cached_property
    def upsets(self) -> list[Upset]:
        """The source's upsets, with its diversions, in which the outlet did not carry all the gas."""
        diversions = BypassEvent.objects.filter(device__in=self.devices, kind=BypassEvent.Kind.DIVERSION)
        return [
            *upsets.on_record(self.source),
            *(Upset(event, "bypass", event.device_id, event.started, event.ended) for event in diversions),
        ]

    @property
    def parameters(self) -> list[Parameter]:
        return self._equipment.parameters

    def parameters_of(self, device: ControlDevice) -> list[Parameter]:
        return self._equipment.parameters_of(device)

    @cached_property
    def limits(self) -> SourceLimits:
        return SourceLimits(self.source)

    @cached_property
    def requests(self) -> list[MonitoringRequest]:
        return current_under(MonitoringRequest, "device", self.devices)

    @cached_property
    def episodes(self) -> list[PvcEpisode]:
        """The emission episodes that are in service on any day."""
        vents = {route.vent for route in self.routes}
        return list(PvcEpisode.everything.filter(service.NOT_VOID, vent__in=vents))

    @cached_property
    def vented(self) -> dict[int, list[batch_episodes.Vented]]:
        """By vent, with the episodes that a like vessel takes from its recipe's own."""
        return batch_episodes.by_vent({route.vent for route in self.routes})

    @cached_property
    def _plans_submitted(self) -> dict[str, date | None]:
        duties = Obligation.objects.filter(source=self.source, key__in=[test.plan_key for test in self.tests])
        return dict(duties.values_list("key", "closed_on"))

    def plan_came_first(self, test: PvcTest) -> bool:
        """A submittal is enough: if the agency does not answer, the test goes ahead, §63.7(c)(3)(ii)."""
        if (test.plan_approved_on or date.max) <= test.starts_on:
            return True
        return (self._plans_submitted.get(test.plan_key) or date.max) <= test.starts_on

    def routed_days(self, device: ControlDevice) -> Days:
        """The days on which some vent names a device, first or later."""
        return Days(*(route.days for route in self.routes if device.pk in route.device_ids))

    @cached_property
    def stand_bys(self) -> dict[ControlDevice, StandBy]:
        """One stands by from the first venting period that shows it, or always if its record says so."""
        recorded, clock = Span(self.source.records_start, date.max), OperatingDays(self.source)
        unnamed = {
            device: days
            for device in self.devices
            if not device.is_outside_the_rule
            and (days := Days(common(device.days, recorded)) - self.routed_days(device))
        }
        periods = defaultdict(list)
        for period in VentingPeriod.objects.filter(device__in=list(unnamed)):
            periods[period.device_id].append(period)
        only_batches = all(route.vent.type == PvcVent.Type.BATCH for route in self.routes)
        found = {}
        for device, days in unnamed.items():
            own = periods[device.pk]
            spans = (period.seconds for period in own)
            used = (
                Days(
                    *(
                        Span(clock.day_containing(start), clock.day_containing(end - 1))
                        for start, end in spans
                    )
                )
                & days
            )
            takes_batches = only_batches or any(period.batch or period.episode for period in own)
            if device.purpose == Purpose.COMPLY and not self.routed_days(device):
                found[device] = StandBy(device.first_day, used, takes_batches)
            elif used:
                found[device] = StandBy(used.first, used, takes_batches)
        return found

    def stands_by(self, device: ControlDevice, day: date) -> bool:
        has_begun = device in self.stand_bys and self.stand_bys[device].since <= day
        return has_begun and device.serves_on(day) and day not in self.routed_days(device)

    def has_stood_in(self, device: ControlDevice, day: date) -> bool:
        """Whether a stand-by has taken gas by a day. The 180 days for a first test are then no excuse."""
        return self.stands_by(device, day) and bool(self.stand_bys[device].days & Days(Span(date.min, day)))

    def routes_during(self, span: Span, device: ControlDevice | None = None) -> list[Route]:
        """Each vent's last route in a span: of all vents, or of those whose gas reaches a device first."""
        own = (route for route in self.routes if device in (None, route.vent.device))
        return list({route.vent: route for route in own if route.serves_during(span)}.values())

    def vents_during(self, span: Span, device: ControlDevice | None = None) -> list[PvcVent]:
        return [route.vent for route in self.routes_during(span, device)]

    def vents_through(self, device: ControlDevice, span: Span) -> list[PvcVent]:
        """The vents whose gas passes a device, first or later."""
        passing = (route for route in self.routes if device.pk in route.device_ids)
        return list(dict.fromkeys(route.vent for route in passing if route.serves_during(span)))

    def devices_of(self, route: Route) -> list[ControlDevice]:
        by_key = {device.pk: device for device in self.devices}
        return [by_key[key] for key in route.device_ids if key in by_key]

    def train_of(self, device: ControlDevice, span: Span) -> list[ControlDevice]:
        """A device, and those that its vents' gas goes on to."""
        later = (passed for route in self.routes_during(span, device) for passed in self.devices_of(route))
        return list(dict.fromkeys([device, *later]))

    def first_devices(self, device: ControlDevice, day: date) -> list[ControlDevice]:
        """The first device of each series that a device is in. Tests and emission limits go by those."""
        firsts = {vent.device_id for vent in self.vents_through(device, Span(day, day))}
        return [first for first in self.devices if first.pk in firsts] or [device]

    def in_use(self, span: Span) -> list[ControlDevice]:
        """The devices that are used to comply on any day of a span, with those that stand by at its end."""
        return [
            device
            for device in self.devices
            if (self.vents_through(device, span) and not device.is_outside_the_rule)
            or self.stands_by(device, span.end)
            or (device in self.stand_bys and self.stand_bys[device].days & Days(span))
        ]

    def is_used(self, device: ControlDevice, day: date) -> bool:
        """Whether the rule asks anything of a device on a day."""
        return device.serves_on(day) and device in self.in_use(Span(day, day))

    def needs_tests(self, device: ControlDevice, day: date) -> bool:
        """A later device in series is tested with the first, and has no profile or test of its own."""
        is_first = bool(self.routes_during(Span(day, day), device)) or self.stands_by(device, day)
        return is_first and self.is_used(device, day)

    def first_test_due(self, device: ControlDevice) -> date:
        fed = [route.days.start for route in self.routes if route.vent.device_id == device.pk]
        return max(self.source.compliance_date, device.first_day, min(fed, default=date.min)) + FIRST_TEST

    def elections(self, device: ControlDevice, span: Span) -> list[BlockElection]:
        own = current(BlockElection, device=device, first_day__lte=span.end)
        return [election for election in own if election.days.end >= span.start]

    def profiles_during(
        self, span: Span, device: ControlDevice
    ) -> list[tuple[PvcProfile, ProfileResult | None]]:
        """A device's profiles with their results, as of the span's end or of when each left service."""
        return [
            self.profile_on(profile, served[-1].end)
            for profile in self.profiles
            if profile.device_id == device.pk
            and (served := service.days_in_service(profile, span))
            and any(map(profile.serves_during, served))
        ]

    def profile_on(self, profile: PvcProfile, day: date) -> tuple[PvcProfile, ProfileResult | None]:
        if profile.dated_values:
            profile = Day(day, self._shelf)(self._shelf.get(PvcProfile, profile.pk))
        return profile, in_force(self.histories[profile.pk], day)

    def highest_profile(self, span: Span, device: ControlDevice) -> ProfileResult | None:
        answered = (result for _, result in self.profiles_during(span, device) if result and result.outputs)
        return max(answered, key=lambda result: result.load_kg_per_h or 0, default=None)

    def completed(self, day: date) -> list[PvcTestResult]:
        """The results of the tests completed by a day, the latest first."""
        done = [result for result in self.results.values() if (result.test.completed_on or date.max) <= day]
        return sorted(done, key=lambda result: (result.test.completed_on, result.test_id), reverse=True)

    @cached_property
    def _change_days(self) -> set[date]:
        spans = [
            *(route.days for route in self.routes),
            *(record.days for records in (self.devices, self.profiles) for record in records),
            *(span for profile in self.profiles for span, _ in service.spans(profile)),
            *(span for episode in self.episodes for span, _ in service.spans(episode)),
        ]
        tested = [test.completed_on for test in self.tests if test.completed_on]
        last_days = [
            *(span.end for span in spans),
            *map(self.first_test_due, self.devices),
            *(day + RETEST for day in (*tested, self.source.records_start)),
        ]
        return {
            *(span.start for span in spans),
            *(day + DAY for day in last_days if day < date.max),
            *tested,
            *self.limits.change_days,
            *(stand_by.days.first for stand_by in self.stand_bys.values() if stand_by.days),
            *(result.effective_on for history in self.histories.values() for result in history),
            *(level.effective_on for parameter in self.parameters for level in parameter.levels.all()),
            *(request.approved_on for request in self.requests if request.approved_on),
        }

    def steady_spans(self, span: Span) -> list[Span]:
        """A span, cut wherever one of these records takes effect or ends, or a test falls due."""
        if span.length < 1:
            return []
        starts = sorted({span.start, *filter(span.holds, self._change_days)})
        return [common(part, span) for part in spans_from(starts)]


@shared
def _read(source: Source) -> list[SourceRecords]:
    return [SourceRecords(source)]


def records_of(source: Source) -> SourceRecords:
    """The assessors and the sections of one report all get the same."""
    return _read(source)[0]
