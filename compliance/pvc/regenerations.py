"""An adsorber's logged regenerations, with the readings taken in them, §63.11940(d)(3) to (5)."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from calculations import catalog, intervals
from calculations.days import Days
from calculations.figures import compare
from calculations.inputs import Refusal
from calculations.trace import Severity
from calculations.years import Span
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring import readings
from compliance.monitoring.models import MonitorOutage, RegenerationCycle
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import OperatingDays, monitored_days
from compliance.monitoring.series import MINUTE_MS
from compliance.monitoring.venting import Venting
from compliance.pvc import devices
from compliance.records import display
from compliance.requirements.model import Remedy, State
from compliance.tenancy.current import org_url

MINUTES = {"min": 1, "h": 60}
TIMED = (devices.INTERVAL, devices.DURATION, devices.HEATED, devices.AT_VACUUM)
"""The measures that are judged here. A cycle's total flow and last temperature are in its own log."""


class Fault(NamedTuple):
    days: Days
    state: State
    detail: str
    remedy: Remedy | None
    cycle: RegenerationCycle | None = None


class Regenerations:
    """The cycles that ended in some days, and the service that was running at their end."""

    def __init__(self, device: ControlDevice, span: Span) -> None:
        self.device, self.span, self.days = device, span, OperatingDays(device.source)
        own = Parameter.objects.filter(device=device).prefetch_related("levels")
        self.parameters = {parameter.measures: parameter for parameter in own}
        self.stored: dict[str, readings.Stored | readings.Calculated] = {}
        start, self.end = self.days.seconds(span)
        log = RegenerationCycle.objects.filter(device=device).order_by("started")
        opens, closes = self.days.local(start), self.days.local(self.end)
        self.cycles = list(log.filter(ended__gte=opens, ended__lt=closes))
        before, running = (
            log.filter(ended__lt=opens).last(),
            log.filter(started__lt=closes, ended__gte=closes),
        )
        self.since = before.seconds[0] if before else self.days.start(monitored_days(device).start)
        self.until = min([self.end, *(cycle.seconds[0] for cycle in running)])
        outages = MonitorOutage.objects.filter(device=device)
        self.outages = [(outage.parameter_id, outage.seconds) for outage in outages if outage.is_left_out]
        venting = Venting(device, Span(min(self.days.day_containing(self.since), span.start), span.end))
        self.flow = intervals.union([*venting.batch, *venting.continuous])

    def faults(self) -> Iterator[Fault]:
        since, zone = self.since, self.days.zone
        load = Remedy(f"Load the readings of that regeneration of {self.device}", org_url("datafile-load"))
        for cycle in self.cycles:
            day = Days(self.days.day_containing(cycle.seconds[1]))
            for finding in catalog.run("pvc.regeneration", self._inputs(cycle, since)).findings:
                detail = f"Regeneration of {display.moment(cycle.started, zone)}: {finding.message}"
                state = State.NOT_MET if finding.severity is Severity.ERROR else State.UNDETERMINED
                yield Fault(day, state, detail, None if finding.key == "past_limit" else load, cycle)
            since = cycle.seconds[0]
        most = self._minutes(devices.INTERVAL, self.span.end)
        if most is not None and (passed := self._passes(most, since)) is not None:
            detail = (
                f"It has had over {lasting(most)} of flow, which is its limit, since "
                f"{display.moment(self.days.local(since), zone)}, with no regeneration on record."
            )
            remedy = Remedy.add(
                f"Log the regenerations of {self.device}", RegenerationCycle, device=self.device
            )
            days = Days(Span(self.days.day_containing(passed), self.days.day_containing(self.until - 1)))
            yield Fault(days, State.NOT_MET, detail, remedy)

    def _passes(self, minutes: float, since: float) -> float | None:
        """The moment at which the service that began at `since` had lasted that long, if it went on."""
        left = 60 * minutes
        for start, end in intervals.overlap([(since, self.until)], self.flow):
            if compare(end - start, left) > 0:
                return start + left
            left -= end - start
        return None

    def _service(self, since: float, until: float) -> float:
        return intervals.length(intervals.overlap([(since, until)], self.flow)) / 60

    def _minutes(self, measure: str, day: date) -> float | None:
        if not (parameter := self.parameters.get(measure)) or not (level := parameter.level_on(day)):
            return None
        if parameter.unit not in MINUTES:
            raise Refusal(f"The unit of {parameter} must be min or h.")
        return level.value * MINUTES[parameter.unit]

    def _inputs(self, cycle: RegenerationCycle, since: float) -> dict[str, Any]:
        start, end = cycle.seconds
        day = self.days.day_containing(end)
        inputs: dict[str, Any] = {
            "minutes": (end - start) / 60,
            "least_minutes": self._minutes(devices.DURATION, day),
            "service_minutes": self._service(since, start),
            "most_service_minutes": self._minutes(devices.INTERVAL, day),
            "temperature": self._recorded(devices.HEATED, cycle, day),
        }
        least = self._minutes(devices.AT_VACUUM, day)
        if least is not None and (vacuum := self._recorded(devices.FLOW_OR_VACUUM, cycle, day)):
            bound = str(self.parameters[devices.FLOW_OR_VACUUM].bound)
            inputs["vacuum"] = vacuum | {"least_minutes": least, "bound": bound}
        return inputs

    def _recorded(self, measure: str, cycle: RegenerationCycle, day: date) -> dict[str, Any] | None:
        if not (parameter := self.parameters.get(measure)) or not (level := parameter.level_on(day)):
            return None
        start, end = cycle.seconds
        if measure not in self.stored:
            self.stored[measure] = readings.of(parameter, (self.cycles[0].seconds[0], self.end))
        times, values = self.stored[measure].between(1000 * start, 1000 * end)
        minutes, good = ((times - 1000 * start) / MINUTE_MS).clip(min=0), np.isfinite(values)
        return {
            "level": level.value,
            "unit": parameter.unit,
            "readings": np.column_stack([minutes[good], values[good]]).tolist(),
            "outages": [
                [(a - start) / 60, (b - start) / 60]
                for key, (a, b) in self.outages
                if key in (None, parameter.pk) and a < end and start < b
            ],
        }
