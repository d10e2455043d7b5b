"""What all the continuing requirements of one control device start from."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from calculations import intervals
from calculations.days import Days
from calculations.intervals import Interval
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.monitoring import excusing
from compliance.monitoring.device_logs import DeviceLogs
from compliance.monitoring.features import Monitoring
from compliance.monitoring.models import DeviceDay, Malfunction, VentingPeriod
from compliance.monitoring.operating_days import OperatingDays, judged_days
from compliance.production import log_gaps
from compliance.records.models import Record
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName
from compliance.tenancy.current import org_url

UNTIMED = "Batches that go to the device were made, but their times of venting are not on record."


class MonitoredDevice:
    def __init__(self, device: ControlDevice, logs: DeviceLogs) -> None:
        self.device, self.logs, self.monitoring = device, logs, device.regulation[Monitoring]
        self.clock = OperatingDays(device.source)
        self.days = Days(logs.span) & logs.under_the_rule(device)
        """The days asked for on which the rule has it monitored."""
        self.ended = self.days & Days(judged_days(device))
        self.calendar_url = org_url("controldevice-calendar", pk=device.pk)

    @cached_property
    def judged(self) -> list[DeviceDay]:
        return [row for row in self.logs.days[self.device] if row.day in self.ended]

    def days_of(self, times: Iterable[Interval]) -> Days:
        """The device's monitored days that contain any of some times."""
        day = self.clock.day_containing
        return self.days & Days(*(Span(day(start), day(max(start, end - 1))) for start, end in times))

    def vented_in(self, time: Interval) -> list[Interval]:
        venting = self.logs.venting(self.device)
        return intervals.overlap(intervals.overlap([time], [venting.seconds]), venting.vented)

    def failure(
        self,
        duty: RequirementName,
        times: Sequence[Interval],
        detail: str,
        evidence: Sequence[Record] = (),
        *,
        needs_no_gas: bool = False,
    ) -> Iterator[Requirement]:
        """Not met, except when the rule excuses it. Non-operation excuses only what needs no gas."""
        if not times:
            return
        periods = excusing.excusing_periods(self.device, self.logs.seconds, non_operation=needs_no_gas)
        unexcused = intervals.without(times, (period.seconds for period in periods))
        yield duty.of(self.device, self.days_of(unexcused), State.NOT_MET, detail, None, evidence)
        for period in excusing.reaching(periods, times):
            excuse = excusing.excused_by([period])
            days, excused = (
                self.days_of(intervals.overlap(times, [period.seconds])),
                f"{detail} {excuse.reason}",
            )
            yield duty.of(self.device, days, excuse.state, excused, excuse.remedy, [*evidence, period])

    def not_ended(self, duty: RequirementName) -> Requirement:
        return duty.of(
            self.device, self.days - self.ended, State.NOT_YET_DUE, "The operating day has not ended."
        )

    def not_judged(self, duty: RequirementName) -> Requirement:
        waiting = self.ended - Days(*(row.day for row in self.judged))
        remedy = Remedy("Wait for the worker to judge those days, or see that it runs", self.calendar_url)
        return duty.of(
            self.device, waiting, State.UNDETERMINED, "The readings have not been judged yet.", remedy
        )

    def unlogged(self, duty: RequirementName, days: Days) -> Iterator[Requirement]:
        """Among some days, those on which nobody can tell what went to the device."""
        for operation, gap in self.logs.unlogged[self.device].items():
            if gap := gap & days:
                detail = f"The batch log of {operation} has a gap, so the times of venting are not known."
                yield duty.of(self.device, gap, State.UNDETERMINED, detail, log_gaps.remedy(operation, gap))

    def venting_unknown(self, duty: RequirementName, days: Days) -> Iterator[Requirement]:
        """A lapse that is a failure only during venting is undetermined on days whose venting is unknown."""
        yield from self.unlogged(duty, days)
        untimed = days & Days(*self.logs.venting(self.device).unknown)
        yield duty.of(self.device, untimed, State.UNDETERMINED, UNTIMED, self.log_the_venting)

    @property
    def log_the_venting(self) -> Remedy:
        label = f"Log the periods in which those batches vented to {self.device}"
        return Remedy.add(label, VentingPeriod, device=self.device)

    @property
    def record_the_failure(self) -> Remedy:
        label = "Record the failure, with an estimate of its excess emissions"
        return Remedy.add(label, Malfunction, source=self.device.source, device=self.device)
